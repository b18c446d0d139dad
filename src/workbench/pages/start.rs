//! Choosing a book's folder. Nowhere else does the workbench look outside one, and here it sees only names of folders.

use std::fs;
use std::path::{Path, PathBuf};

use tera::Value;

use crate::base::problem::{Code, Error, Place, Problem};
use crate::book::FILE_NAME;
use crate::edit::starter;
use crate::render::fields;
use crate::workbench::message::{Request, Response, address};
use crate::workbench::page::{Answer, Page};
use crate::workbench::state::Workbench;

const MOST_FOLDERS: usize = 500;
const EXAMPLE_FOLDER: &str = "fedjournal example";

/// Beside the open book, or in the empty folder that she started it in, or else among her documents.
fn usual_folder(workbench: &Workbench) -> PathBuf {
    let beside = workbench.desk().and_then(|desk| desk.folder.path.parent().map(Path::to_owned));
    let home = std::env::home_dir();
    let here = std::env::current_dir().ok();
    let empty = here.clone().filter(|here| fs::read_dir(here).is_ok_and(|mut entries| entries.next().is_none()));
    let choices = [beside, empty, home.as_ref().map(|home| home.join("Documents")), home, here];
    choices.into_iter().flatten().find(|folder| folder.is_dir()).unwrap_or_default()
}

/// Explorer's "Copy as path" puts quotes around it.
fn typed_folder(text: &str) -> Result<PathBuf, Problem> {
    let path = Path::new(text.trim_matches('"'));
    let folder =
        if path.file_name().is_some_and(|name| name == FILE_NAME) { path.parent().unwrap_or(path) } else { path };
    std::path::absolute(folder).ok().filter(|folder| folder.is_dir()).ok_or_else(|| {
        let remedy = "choose one from the list, or copy its address from the top of Explorer";
        Problem::error(Code::NoSuchFile, &Place::file("Folder"), format!("there is no folder {text:?}"), remedy)
    })
}

fn link(name: &str, folder: &Path) -> Value {
    let path = folder.to_string_lossy();
    fields! {
        "name" => name,
        "path" => &*path,
        "address" => address("/start", &[("folder", &path)]),
        "has_book" => folder.join(FILE_NAME).is_file(),
    }
}

fn chooser(folder: &Path) -> Page {
    let listing =
        fs::read_dir(folder).map_err(|error| Problem::unreadable(&Place::file(folder.to_string_lossy()), &error));
    let unreadable = Vec::from_iter(listing.as_ref().err().cloned());
    let entries = listing.into_iter().flatten().flatten().filter(|entry| entry.path().is_dir());
    let mut names: Vec<String> = entries.filter_map(|entry| entry.file_name().into_string().ok()).collect();
    names.retain(|name| !name.starts_with(['.', '$']));
    names.sort_by_key(|name| name.to_lowercase());
    let inner = names.iter().take(MOST_FOLDERS).map(|name| link(name, &folder.join(name)));
    let name = |folder: &Path| folder.file_name().unwrap_or(folder.as_os_str()).to_string_lossy().into_owned();
    let mut above: Vec<Value> = folder.ancestors().skip(1).map(|folder| link(&name(folder), folder)).collect();
    above.reverse();
    Page::new("start.html", "Open a book, or start one")
        .problems(&unreadable)
        .with("folder", link(&name(folder), folder))
        .with("above", above)
        .with("inner", inner.collect::<Vec<_>>())
        .with("more_folders", names.len().saturating_sub(MOST_FOLDERS))
}

pub fn start(workbench: &Workbench, request: &Request) -> Answer {
    let fields = if request.is_change { &request.form } else { &request.query };
    let folder = match fields.filled("folder").map(typed_folder) {
        Some(Err(problem)) => return Ok(chooser(&usual_folder(workbench)).refused(&problem.into()).into()),
        Some(Ok(folder)) => folder,
        None => usual_folder(workbench),
    };
    if !request.is_change {
        return Ok(chooser(&folder).into());
    }
    let chosen = match fields.get("to") {
        Some("start") => new_folder(&folder, fields.filled("name").unwrap_or_default()),
        Some("try") => example(&folder, fields.filled("example").unwrap_or(starter::DEFAULT_EXAMPLE)),
        _ => Ok(folder.clone()),
    };
    match chosen.and_then(|chosen| workbench.open(&chosen)) {
        Ok(()) => Ok(Response::redirect("/").into()),
        Err(problem) => Ok(chooser(&folder).refused(&Error::from(problem)).into()),
    }
}

/// The book itself is written when its first extract is added.
fn new_folder(parent: &Path, name: &str) -> Result<PathBuf, Problem> {
    let place = Place::file("Name of the new folder");
    let is_forbidden = |letter: char| letter.is_control() || r#"<>:"/\|?*"#.contains(letter);
    if name.is_empty() || name.contains(is_forbidden) || name.starts_with('.') || name.ends_with('.') {
        let remedy = r#"give a name without < > : " / \ | ? *, and with no dot at either end"#;
        return Err(Problem::error(Code::BadValue, &place, format!("{name:?} cannot be a folder's name"), remedy));
    }
    let folder = parent.join(name);
    if folder.symlink_metadata().is_ok() {
        let remedy = "give another name, or choose that folder from the list";
        return Err(Problem::error(Code::Exists, &place, format!("{name:?} is already there"), remedy));
    }
    fs::create_dir(&folder).map_err(|error| Problem::unwritable(&place, &error))?;
    Ok(folder)
}

/// A fresh copy each time, since she may have changed the last.
fn example(parent: &Path, name: &str) -> Result<PathBuf, Problem> {
    let mut folder = parent.join(EXAMPLE_FOLDER);
    let mut number = 1;
    while folder.symlink_metadata().is_ok() {
        number += 1;
        folder = parent.join(format!("{EXAMPLE_FOLDER} {number}"));
    }
    starter::write_example(&folder, name).map(|_| folder)
}
