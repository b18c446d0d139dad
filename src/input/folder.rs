//! The folder in which a book's files are looked for.

use std::path::Path;

use glob::Pattern;

use super::files::{InputFile, OPTIONS, no_match};
use crate::base::problem::{Code, Place, Problem};

#[derive(Clone, Copy)]
pub struct Folder<'a> {
    pub path: &'a Path,
    pub unsaved: Unsaved<'a>,
}

/// What a change that is being tried would do to the folder.
#[derive(Clone, Copy, Default)]
pub struct Unsaved<'a> {
    /// They are read as if they stood there under their names.
    pub added: &'a [InputFile],
    pub removed: &'a [String],
}

impl<'a> Unsaved<'a> {
    pub fn adding(file: &'a InputFile) -> Unsaved<'a> {
        Unsaved { added: std::slice::from_ref(file), removed: &[] }
    }
}

impl Folder<'_> {
    pub fn matching(self, pattern: &str, place: &Place) -> Result<Vec<InputFile>, Problem> {
        let mut files = match InputFile::matching(self.path, pattern, place) {
            Err(problem) if problem.code == Code::NoSuchFile => Vec::new(),
            found => found?,
        };
        files.retain(|file| !self.unsaved.removed.iter().any(|name| **name == *file.place.file));
        files.extend(self.unsaved.added.iter().filter(|added| would_match(pattern, &added.place.file)).cloned());
        files.sort_by(|a, b| a.place.cmp(&b.place));
        if files.is_empty() { Err(no_match(pattern, place)) } else { Ok(files) }
    }

    pub fn nearly_matching(self, pattern: &str) -> Vec<InputFile> {
        InputFile::nearly_matching(self.path, pattern)
    }
}

/// Whether a book's pattern would find a file of that name, once it is there.
pub fn would_match(pattern: &str, name: &str) -> bool {
    let pattern = pattern.replace('\\', "/");
    let pattern = pattern.trim_start_matches("./");
    let same_folder = pattern.rsplit_once('/').zip(name.rsplit_once('/')).filter(|(own, other)| own.0 == other.0);
    let (pattern, name) = same_folder.map_or((pattern, name), |((_, pattern), (_, name))| (pattern, name));
    pattern == name || Pattern::new(pattern).is_ok_and(|pattern| pattern.matches_with(name, OPTIONS))
}
