//! One zip file of a book's folder, as it stood at one moment.

use std::fs;
use std::io;
use std::path::Path;

use crate::base::problem::{Code, Place, Problem};
use crate::book::saving::Turn;
use crate::input::{KEPT_FOLDER, inside};
use crate::output::{Archive, REGISTER_NAMES, folder_of};
use crate::register::{receipts_folder, snapshot};

/// The zip file is made in memory.
const MOST_BYTES: u64 = 2 << 30;

pub fn backup(book: &Path) -> Result<Vec<u8>, Problem> {
    let folder = folder_of(book);
    let unreadable = |error: io::Error| Problem::unreadable(&Place::file(folder.to_string_lossy()), &error);
    // No save comes between the book and its files. A folder that cannot be written to has no saves to wait for.
    let _turn = Turn::take(folder).ok();
    // An approval writes its files, then the register, then its receipt. Read the other way round, no part is ever
    // without what came before it.
    let receipts = receipts_folder(book);
    let is_receipt = |name: &String| folder.join(name).starts_with(&receipts);
    let mut names = Vec::from_iter(files_in(folder).map_err(unreadable)?.into_iter().filter(is_receipt));
    let register = snapshot(book)?;
    names.extend(files_in(folder).map_err(unreadable)?.into_iter().filter(|name| !is_receipt(name)));

    let size: u64 = names.iter().filter_map(|name| folder.join(name).metadata().ok()).map(|about| about.len()).sum();
    if size > MOST_BYTES {
        let cause = "holds more than the limit of 2 GiB for a backup";
        let remedy = "stop the workbench, and copy the folder itself";
        return Err(Problem::error(Code::Limit, &Place::file(folder.to_string_lossy()), cause, remedy));
    }
    let mut archive = Archive::default();
    for name in &names {
        let bytes = fs::read(folder.join(name)).map_err(|error| Problem::unreadable(&Place::file(&**name), &error))?;
        archive.add(name, &[bytes])?;
    }
    if let Some(register) = register {
        archive.add(REGISTER_NAMES[0], &[register])?;
    }
    archive.finish()
}

/// By their names from the folder. The register is left out, as are drafts, and links that lead outside or to a folder.
fn files_in(folder: &Path) -> io::Result<Vec<String>> {
    let mut names = Vec::new();
    let mut waiting = vec![String::new()];
    while let Some(way) = waiting.pop() {
        for entry in fs::read_dir(folder.join(&way))? {
            let entry = entry?;
            let own = entry.file_name().to_string_lossy().into_owned();
            let name = format!("{way}{own}");
            let is_passing = own.starts_with(".fedjournal-") || own.starts_with("~$");
            if is_passing || REGISTER_NAMES.contains(&name.as_str()) || name == format!("{KEPT_FOLDER}/lock") {
                continue;
            }
            if entry.file_type()?.is_dir() {
                waiting.push(name + "/");
            } else if inside(folder, &name).is_some_and(|path| path.is_file()) {
                names.push(name);
            }
        }
    }
    names.sort();
    Ok(names)
}
