//! The book's folder, and whether anything that the book reads has changed.

use std::path::{Path, PathBuf};
use std::time::SystemTime;
use std::{fs, io};

use sha2::{Digest, Sha256};
use xxhash_rust::xxh3::Xxh3;

use crate::base::names::hex;
use crate::base::problem::{Code, Place, Problem};
use crate::book;
use crate::input::{self, InputFile, KEPT_FOLDER};
use crate::output::{BookOutline, REGISTER_NAMES};
use crate::register::receipts_folder;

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
        input::inside(&self.path, name).ok_or_else(|| input::outside(name, &Place::file(name)))
    }

    /// The files that the book names, and those that it would but for their endings. None of them is opened.
    fn named_files(&self) -> (Vec<InputFile>, Vec<InputFile>) {
        let (mut named, mut missed) = (Vec::new(), Vec::new());
        for pattern in BookOutline::read(&self.book).patterns {
            named.extend(InputFile::matching(&self.path, pattern.trim(), &Place::file("")).unwrap_or_default());
            missed.extend(InputFile::nearly_matching(&self.path, pattern.trim()));
        }
        (named, missed)
    }

    /// The register's files, and the folder of what is kept. Refused if one of them is a link that leads outside.
    pub fn register_files(&self) -> Result<Vec<PathBuf>, Problem> {
        REGISTER_NAMES.into_iter().chain([KEPT_FOLDER]).map(|name| self.within(name)).collect()
    }

    /// Whether a book has been approved or saved here.
    pub fn has_had_book(&self) -> bool {
        self.register_files().is_ok_and(|paths| paths.iter().any(|path| path.exists()))
    }

    /// Quick, since it goes by sizes and times.
    pub fn stamp(&self) -> Result<Stamp, Problem> {
        let mut hash = Sha256::new();
        // An edit may keep the book's length and fall within one tick of the clock.
        hash.update(fs::read(self.within(&self.book_name())?).unwrap_or_default());
        let (named, missed) = self.named_files();
        let mut paths = Vec::from_iter(named.into_iter().chain(missed).map(|file| file.path));
        paths.extend([self.book.clone(), receipts_folder(&self.book)]);
        paths.extend(self.register_files()?.into_iter().take(REGISTER_NAMES.len()));
        for path in paths {
            let about = fs::metadata(&path).ok();
            let seen: Option<(u64, Option<SystemTime>)> = about.map(|about| (about.len(), about.modified().ok()));
            hash.update(format!("{path:?} {seen:?}\n"));
        }
        Ok(Stamp(hex(&hash.finalize())))
    }

    /// The stamp, with every byte of the files too: an edit may keep a file's size and time.
    pub fn seal(&self) -> Result<Stamp, Problem> {
        let mut hash = Xxh3::new();
        hash.update(self.stamp()?.0.as_bytes());
        for file in self.named_files().0 {
            // A file that cannot be read is refused where the book is run.
            let _ = file.source.open().and_then(|mut opened| io::copy(&mut opened, &mut hash));
        }
        Ok(Stamp(format!("{:x}", hash.digest128())))
    }
}
