//! Whether a book's pattern would read a file, once that file is there.
//!
//! Listing the pattern's files would miss an output that is yet to be written, and comparing text would miss
//! `../extracts/*.csv` and a `payroll` folder that is a link. So the pattern is followed on disk, a part at a time, as far
//! as its last folder, and only the last part is compared as text. The search is the one that finds inputs.

use std::fs::{self, DirEntry};
use std::path::Path;

use super::whole::resolved;
use crate::input::InputFile;

/// `pattern` is relative to `folder`, and `target` has no links in it.
pub fn reads(folder: &Path, pattern: &str, target: &Path) -> bool {
    let search = InputFile::search(folder, pattern);
    let is_link_to_target = |entry: DirEntry| {
        entry.file_type().is_ok_and(|kind| kind.is_symlink())
            && search.name.matches(&entry.file_name())
            && resolved(&entry.path()) == target
    };
    let has_the_name = target.file_name().is_some_and(|name| search.name.matches(name));
    let mut folders = search.folders.iter().flat_map(fs::canonicalize);
    folders.any(|folder| (has_the_name && target.parent() == Some(&folder)) || entries(&folder).any(is_link_to_target))
}

fn entries(folder: &Path) -> impl Iterator<Item = DirEntry> {
    fs::read_dir(folder).into_iter().flatten().flatten()
}
