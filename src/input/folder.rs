//! The folder in which a book's files are looked for.

use std::path::Path;

use glob::Pattern;

use super::files::{InputFile, OPTIONS};
use crate::base::problem::{Code, Place, Problem};

#[derive(Clone, Copy)]
pub struct Folder<'a> {
    pub path: &'a Path,
    /// A file that is not in the folder yet, and is read as if it stood there under its name.
    pub added: Option<&'a InputFile>,
}

impl Folder<'_> {
    pub fn matching(self, pattern: &str, place: &Place) -> Result<Vec<InputFile>, Problem> {
        let found = InputFile::matching(self.path, pattern, place);
        let Some(added) = self.added.filter(|added| would_match(pattern, &added.place.file)) else { return found };
        let mut files = match found {
            Err(problem) if problem.code == Code::NoSuchFile => Vec::new(),
            found => found?,
        };
        files.push(added.clone());
        files.sort_by(|a, b| a.place.cmp(&b.place));
        Ok(files)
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
