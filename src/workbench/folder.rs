//! The book's folder: the fence around it, and whether anything that the book reads has changed.

use std::fs;
use std::path::{Component, Path, PathBuf};
use std::time::SystemTime;

use sha2::{Digest, Sha256};

use crate::base::message::{Action, say};
use crate::base::names::hex;
use crate::base::problem::{Code, Place, Problem};
use crate::book;
use crate::input::InputFile;
use crate::output::{BookOutline, resolved};

const REGISTER_NAMES: [&str; 2] = ["register.db", "register.db-journal"];

pub struct Folder {
    /// The folder, in full and as a person would write it.
    pub path: PathBuf,
    /// The book's file, which need not be there yet.
    pub book: PathBuf,
    /// The folder without links.
    real: PathBuf,
}

/// Differs whenever the book, its register or a file that it names does.
#[derive(Clone, Debug, PartialEq)]
pub struct Stamp(pub String);

impl Folder {
    /// `path` is a folder, or a book's file.
    pub fn of(path: &Path) -> Result<Folder, Problem> {
        let place = Place::file(path.to_string_lossy());
        if !path.exists() {
            return Err(Problem::error(
                Code::NoBook,
                &place,
                "there is no such folder or book",
                "name one that is there",
            ));
        }
        let book = std::path::absolute(book::locate(path)).map_err(|error| Problem::unreadable(&place, &error))?;
        let path = book.parent().unwrap_or(&book).to_owned();
        let real = path.canonicalize().map_err(|error| Problem::unreadable(&place, &error))?;
        Ok(Folder { path, book, real })
    }

    /// What problems call the book's file.
    pub fn book_name(&self) -> String {
        self.book.file_name().unwrap_or_default().to_string_lossy().into_owned()
    }

    /// Tells this book from any other. Each form carries it, since an old tab may outlast the book that was open.
    pub fn mark(&self) -> String {
        hex(&Sha256::digest(self.real.join(self.book_name()).as_os_str().as_encoded_bytes())[..16])
    }

    /// The path of a name in the folder, whether or not it is there yet. It is refused if it leads outside.
    pub fn within(&self, name: &str) -> Result<PathBuf, Problem> {
        let path = self.path.join(name.replace('\\', "/"));
        // Where the path is not there yet, its nearest folder that is says where it would be.
        let is_inside = |part: &Path| resolved(part).starts_with(&self.real);
        let is_plain =
            path.strip_prefix(&self.path).is_ok_and(|rest| !rest.components().any(|part| part == Component::ParentDir));
        if is_plain && path.ancestors().find(|part| part.symlink_metadata().is_ok()).is_some_and(is_inside) {
            return Ok(path);
        }
        Err(Problem::error(
            Code::Outside,
            &Place::file(name),
            "is outside the book's folder, and the workbench reads and writes only within it",
            say!("copy the file into the folder and name it there, or use the commands, which have no such limit")
                .leading_to(Action::EditBook),
        ))
    }

    /// The files that the book names, or would but for their endings. None of them is opened.
    fn named_files(&self) -> Result<Vec<PathBuf>, Problem> {
        let mut paths = Vec::new();
        for pattern in BookOutline::read(&self.book).patterns {
            self.within(&pattern)?;
            let files = InputFile::matching(&self.path, &pattern, &Place::file("")).unwrap_or_default();
            for file in files {
                self.within(&file.place.file)?;
                paths.push(file.path);
            }
            paths.extend(InputFile::nearly_matching(&self.path, &pattern).into_iter().map(|file| file.path));
        }
        Ok(paths)
    }

    pub fn register_files(&self) -> Result<Vec<PathBuf>, Problem> {
        REGISTER_NAMES.into_iter().map(|name| self.within(name)).collect()
    }

    /// Refused if the book would read anything outside the folder.
    pub fn stamp(&self) -> Result<Stamp, Problem> {
        let mut hash = Sha256::new();
        // An edit may keep the book's length and fall within one tick of the clock.
        hash.update(fs::read(self.within(&self.book_name())?).unwrap_or_default());
        let mut paths = self.named_files()?;
        paths.push(self.book.clone());
        paths.extend(self.register_files()?);
        for path in paths {
            let about = fs::metadata(&path).ok();
            let seen: Option<(u64, Option<SystemTime>)> = about.map(|about| (about.len(), about.modified().ok()));
            hash.update(format!("{path:?} {seen:?}\n"));
        }
        Ok(Stamp(hex(&hash.finalize())))
    }
}
