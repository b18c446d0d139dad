//! Whether a book's pattern would read a file, once that file is there.
//!
//! Listing the pattern's files would miss an output that is yet to be written, and comparing text would miss
//! `../extracts/*.csv` and a `payroll` folder that is a link. So the pattern is followed on disk, a part at a time, as far
//! as its last folder, and only the last part is compared as text. The rules are those of `InputFile::matching`.

use std::collections::BTreeSet;
use std::ffi::OsStr;
use std::fs::{self, DirEntry};
use std::path::{Component, Path, PathBuf};

use glob::{MatchOptions, Pattern};

use super::whole::resolved;

const OPTIONS: MatchOptions =
    MatchOptions { case_sensitive: false, require_literal_separator: true, require_literal_leading_dot: true };

/// `pattern` is relative to `folder`, and `target` has no links in it.
pub fn reads(folder: &Path, pattern: &str, target: &Path) -> bool {
    let pattern = PathBuf::from(pattern.replace('\\', "/"));
    let (Some(way), Some(last)) = (pattern.parent(), pattern.file_name()) else { return false };
    let mut folders = BTreeSet::from_iter(folder.canonicalize());
    for part in way.components() {
        folders = folders.iter().flat_map(|folder| step(folder, part)).flat_map(fs::canonicalize).collect();
    }
    let last = Part::new(last);
    let is_link_to_target = |entry: DirEntry| {
        entry.file_type().is_ok_and(|kind| kind.is_symlink())
            && last.matches(&entry.file_name())
            && resolved(&entry.path()) == target
    };
    let has_the_name = target.file_name().is_some_and(|name| last.matches(name));
    folders
        .iter()
        .any(|folder| (has_the_name && target.parent() == Some(folder)) || entries(folder).any(is_link_to_target))
}

/// The folders that one part of a pattern leads to.
fn step(folder: &Path, part: Component) -> Vec<PathBuf> {
    match part {
        Component::Normal(name) if name == "**" => at_any_depth(folder),
        Component::Normal(name) => inner_folders(folder, &Part::new(name)).chain([folder.join(name)]).collect(),
        _ => vec![folder.join(part)],
    }
}

fn at_any_depth(folder: &Path) -> Vec<PathBuf> {
    let any = Part::new("*".as_ref());
    let mut found = BTreeSet::new();
    let mut waiting = vec![folder.to_owned()];
    while let Some(folder) = waiting.pop() {
        // A link may lead back to a folder that has been seen.
        if found.insert(folder.clone()) {
            waiting.extend(inner_folders(&folder, &any).flat_map(fs::canonicalize));
        }
    }
    found.into_iter().collect()
}

fn inner_folders(folder: &Path, part: &Part) -> impl Iterator<Item = PathBuf> {
    let named = entries(folder).filter(|entry| part.matches(&entry.file_name()));
    named.map(|entry| entry.path()).filter(|path| path.is_dir())
}

fn entries(folder: &Path) -> impl Iterator<Item = DirEntry> {
    fs::read_dir(folder).into_iter().flatten().flatten()
}

/// What stands between two slashes. `pay[1].csv` may be a file's very name, so it is tried both ways.
struct Part {
    lower_case: String,
    pattern: Option<Pattern>,
}

impl Part {
    fn new(text: &OsStr) -> Part {
        let text = text.to_string_lossy();
        Part { lower_case: text.to_lowercase(), pattern: Pattern::new(&text).ok() }
    }

    fn matches(&self, name: &OsStr) -> bool {
        let name = name.to_string_lossy();
        let fits = self.pattern.as_ref().is_some_and(|pattern| pattern.matches_with(&name, OPTIONS));
        // No pattern reads the `~$` files that Excel keeps beside open workbooks.
        name.to_lowercase() == self.lower_case || (fits && !name.starts_with("~$"))
    }
}
