//! The files that a run reads, and their hashes.

use std::collections::{BTreeSet, VecDeque};
use std::ffi::OsStr;
use std::fs;
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, OnceLock};
use std::time::SystemTime;

use glob::{MatchOptions, Pattern};
use sha2::{Digest, Sha256};

use super::bytes::Bytes;
use super::fence::{self, is_kept};
use super::limits;
use crate::base::message::Message;
use crate::base::names::hex;
use crate::base::problem::{Code, Place, Problem};
use crate::base::wording::thousands;

const DATA_ENDINGS: [&str; 10] = ["csv", "tsv", "txt", "dat", "prn", "xlsx", "xlsm", "xlsb", "xls", "ods"];
/// PP19.CSV is a payroll too: skipping it for its case would drop a pay period.
pub(super) const OPTIONS: MatchOptions =
    MatchOptions { case_sensitive: false, require_literal_separator: true, require_literal_leading_dot: true };

#[derive(Clone, Debug)]
pub struct InputFile {
    /// Named as the book names it, with `/` on every system.
    pub place: Place,
    pub path: PathBuf,
    pub source: Bytes,
    pub bytes: u64,
    modified: Option<SystemTime>,
    hash: OnceLock<String>,
}

impl InputFile {
    pub fn new(path: &Path, name: &str) -> Result<InputFile, Problem> {
        let place = Place::file(name);
        let about = fs::metadata(path).map_err(|error| Problem::unreadable(&place, &error))?;
        if !about.is_file() {
            return Err(Problem::error(
                Code::UnreadableFile,
                &place,
                "is not a file",
                "name a file, or a pattern such as \"payroll/*.csv\"",
            ));
        }
        Ok(InputFile {
            place,
            path: path.to_owned(),
            source: Bytes::OnDisk(path.to_owned()),
            bytes: about.len(),
            modified: about.modified().ok(),
            hash: OnceLock::new(),
        })
    }

    pub fn in_memory(name: &str, bytes: impl Into<Arc<[u8]>>) -> InputFile {
        let bytes: Arc<[u8]> = bytes.into();
        InputFile {
            place: Place::file(name),
            path: PathBuf::from(name),
            bytes: bytes.len() as u64,
            source: Bytes::InMemory(bytes),
            modified: None,
            hash: OnceLock::new(),
        }
    }

    pub fn read_all(&self) -> Result<Vec<u8>, Problem> {
        self.source.read_all().map_err(|error| Problem::unreadable(&self.place, &error))
    }

    /// The files that a name or pattern gives, relative to `folder`, in order of name.
    pub fn matching(folder: &Path, pattern: &str, place: &Place) -> Result<Vec<InputFile>, Problem> {
        let pattern = with_slashes(pattern);
        check_size(&pattern, place)?;
        fence::admit(folder, &pattern, place)?;
        let files = InputFile::found(folder, &pattern, place)?;
        for file in &files {
            fence::admit(folder, &file.place.file, place)?;
        }
        Ok(files)
    }

    fn found(folder: &Path, pattern: &str, place: &Place) -> Result<Vec<InputFile>, Problem> {
        let folder = &absolute(folder).map_err(|error| Problem::unreadable(place, &error))?;
        if folder.join(pattern).exists() && !is_kept(&folder.join(pattern)) {
            return Ok(vec![InputFile::new(&folder.join(pattern), pattern)?]);
        }
        let search = FolderSearch::new(folder, pattern, Spelling::Exact);
        if let Some(error) = &search.unreadable {
            return Err(Problem::unreadable(place, error));
        }
        let paths = search.files().map_err(|error| Problem::unreadable(place, &error))?;
        let mut files = paths.iter().map(|path| InputFile::within(folder, path)).collect::<Result<Vec<_>, _>>()?;
        files.sort_by(|a, b| a.place.cmp(&b.place));
        if files.is_empty() { Err(no_match(pattern, place)) } else { Ok(files) }
    }

    /// The files that a pattern misses only by their ending or by letter case, in order of name. None is opened.
    pub fn nearly_matching(folder: &Path, pattern: &str) -> Vec<InputFile> {
        let (Ok(folder), Ok(())) = (absolute(folder), fence::admit(folder, pattern, &Place::file(pattern))) else {
            return Vec::new();
        };
        let read = InputFile::matching(&folder, pattern, &Place::file(pattern)).unwrap_or_default();
        let read: BTreeSet<PathBuf> = read.iter().flat_map(|file| file.path.canonicalize()).collect();
        let search = InputFile::search(&folder, pattern);
        let all = search.folders.iter().flat_map(|folder| entries(folder).unwrap_or_default());
        let near = all.filter(|path| path.file_name().is_some_and(|name| search.name.nearly_matches(name)));
        let missed = near.filter(|path| path.canonicalize().is_ok_and(|path| !read.contains(&path)));
        let mut files: Vec<InputFile> = missed.flat_map(|path| InputFile::within(&folder, &path)).collect();
        files.sort_by(|a, b| a.place.cmp(&b.place));
        files
    }

    /// Where a pattern could lead on any system, whether or not its files are there yet.
    pub fn search(folder: &Path, pattern: &str) -> FolderSearch {
        FolderSearch::new(folder, &with_slashes(pattern), Spelling::Loose)
    }

    fn within(folder: &Path, path: &Path) -> Result<InputFile, Problem> {
        InputFile::new(path, &with_slashes(&path.strip_prefix(folder).unwrap_or(path).to_string_lossy()))
    }

    /// SHA-256 in hexadecimal. Most runs print no hash, so it is worked out only when asked for.
    pub fn sha256(&self) -> Result<&str, Problem> {
        if let Some(hash) = self.hash.get() {
            return Ok(hash);
        }
        let hash = hash_of(&self.source).map_err(|error| Problem::unreadable(&self.place, &error))?;
        if let Bytes::OnDisk(path) = &self.source {
            let now = InputFile::new(path, &self.place.file)?;
            if (now.bytes, now.modified) != (self.bytes, self.modified) {
                return Err(self.changed_meanwhile());
            }
        }
        Ok(self.hash.get_or_init(|| hash))
    }

    pub fn changed_meanwhile(&self) -> Problem {
        let again = Message::by_reader("run the command again", "load this page again");
        Problem::error(Code::FileChanged, &self.place, "changed while it was being read", again)
    }
}

pub(super) fn no_match(pattern: &str, place: &Place) -> Problem {
    let pattern = &with_slashes(pattern);
    let cause = match Pattern::new(pattern) {
        Ok(_) => format!("no file matches {pattern:?}"),
        Err(error) => format!("{pattern:?} is not a pattern: {}", error.msg),
    };
    Problem::error(Code::NoSuchFile, place, cause, "paths are relative to the book; `*` stands for any text")
}

/// Each `**` searches every folder again.
fn check_size(pattern: &str, place: &Place) -> Result<(), Problem> {
    let cause = if pattern.len() > limits::PATTERN_BYTES {
        format!("a file's name or pattern is longer than the limit of {} characters", thousands(limits::PATTERN_BYTES))
    } else if pattern.matches("**").count() > limits::PATTERN_DEPTHS {
        format!("a pattern has `**` more often than the limit of {} times", limits::PATTERN_DEPTHS)
    } else {
        return Ok(());
    };
    Err(Problem::error(Code::Limit, place, cause, "shorten it; one ** already stands for folders at any depth"))
}

fn hash_of(source: &Bytes) -> io::Result<String> {
    let (mut file, mut hash, mut buffer) = (source.open()?, Sha256::new(), vec![0; 1 << 16]);
    loop {
        match file.read(&mut buffer)? {
            0 => return Ok(hex(&hash.finalize())),
            length => hash.update(&buffer[..length]),
        }
    }
}

/// A file's name must not depend on how the book's folder was spelt.
fn absolute(folder: &Path) -> io::Result<PathBuf> {
    std::path::absolute(folder.join("."))
}

/// Also drops the `\\?\` that Windows puts before a long path, whose `?` is no wildcard.
fn with_slashes(path: &str) -> String {
    let path = path.replace('\\', "/");
    match path.strip_prefix("//?/") {
        Some(rest) => rest.strip_prefix("UNC/").map_or(rest.to_owned(), |share| format!("//{share}")),
        None => path,
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Spelling {
    /// A name with no wildcard is left to the file system, and one that exists is never taken for a pattern.
    Exact,
    /// Every name is tried in any letter case, both as itself and as a pattern.
    Loose,
}

/// A pattern, followed on disk a part at a time as far as its last folder. The book's own folder is never part of it.
pub struct FolderSearch {
    pub folders: Vec<PathBuf>,
    /// What the files in them are called.
    pub name: PathPattern,
    spelling: Spelling,
    /// Why a folder on the way could not be listed.
    unreadable: Option<io::Error>,
}

impl FolderSearch {
    fn new(folder: &Path, pattern: &str, spelling: Spelling) -> FolderSearch {
        let (way, name) = pattern.split_at(pattern.rfind('/').map_or(0, |slash| slash + 1));
        let mut search = FolderSearch { folders: Vec::new(), name: PathPattern::new(name), spelling, unreadable: None };
        let mut folders = vec![folder.join(".")];
        if check_size(pattern, &Place::file("")).is_err() {
            return search;
        }
        for part in Path::new(way).components() {
            folders = folders.iter().flat_map(|folder| search.step(folder, part)).collect();
            // Links and `..` may lead to one folder by several ways. Its files must count once, and it is searched once.
            let mut seen = BTreeSet::new();
            folders.retain(|folder| seen.insert(folder.canonicalize().unwrap_or_else(|_| folder.clone())));
        }
        folders.retain(|folder| folder.exists() && !is_kept(folder));
        FolderSearch { folders, ..search }
    }

    fn step(&mut self, folder: &Path, part: Component) -> Vec<PathBuf> {
        match part {
            Component::Normal(name) if name == "**" => self.at_any_depth(folder),
            Component::Normal(name) => self.inner_folders(folder, &PathPattern::new(&name.to_string_lossy())),
            Component::CurDir => vec![folder.to_owned()],
            _ => vec![folder.join(part)],
        }
    }

    fn at_any_depth(&mut self, folder: &Path) -> Vec<PathBuf> {
        let any = PathPattern::new("*");
        let mut seen = BTreeSet::new();
        let mut found = Vec::new();
        let mut waiting = VecDeque::from([folder.to_owned()]);
        while let Some(folder) = waiting.pop_front() {
            // A link may lead back to a folder that has been seen.
            if !is_kept(&folder) && folder.canonicalize().is_ok_and(|real| seen.insert(real)) {
                waiting.extend(self.inner_folders(&folder, &any));
                found.push(folder);
            }
        }
        found
    }

    fn inner_folders(&mut self, folder: &Path, part: &PathPattern) -> Vec<PathBuf> {
        let mut found = part.find(folder, self.spelling, Path::is_dir).unwrap_or_else(|error| {
            self.unreadable = Some(error);
            Vec::new()
        });
        // A folder may be entered by its name where its parent cannot be listed.
        if self.spelling == Spelling::Loose && folder.join(&part.text).is_dir() {
            found.insert(0, folder.join(&part.text));
        }
        found
    }

    fn files(&self) -> io::Result<Vec<PathBuf>> {
        // `**` stands for folders alone.
        if self.name.text == "**" {
            return Ok(Vec::new());
        }
        let mut files = Vec::new();
        for folder in &self.folders {
            files.extend(self.name.find(folder, self.spelling, Path::is_file)?);
        }
        Ok(files)
    }
}

/// What stands between two slashes. `Payroll [FY26]` may be a folder's very name, so it is tried both ways.
pub struct PathPattern {
    text: String,
    pattern: Option<Pattern>,
}

impl PathPattern {
    fn new(text: &str) -> PathPattern {
        PathPattern { text: text.to_owned(), pattern: Pattern::new(text).ok() }
    }

    pub fn matches(&self, name: &OsStr) -> bool {
        let name = name.to_string_lossy();
        let fits = self.pattern.as_ref().is_some_and(|pattern| pattern.matches_with(&name, OPTIONS));
        // No pattern reads the `~$` files that Excel keeps beside open workbooks.
        name.to_lowercase() == self.text.to_lowercase() || (fits && !name.starts_with("~$"))
    }

    /// Whether the name matches, or would with a data file's ending changed, dropped or added.
    fn nearly_matches(&self, name: &OsStr) -> bool {
        let text = name.to_string_lossy();
        let stem = match split_ending(&text) {
            Some((stem, ending)) if DATA_ENDINGS.iter().any(|data| data.eq_ignore_ascii_case(ending)) => stem,
            Some(_) => return self.matches(name),
            None => &text,
        };
        let own_ending = split_ending(&self.text).map(|(_, ending)| ending);
        let mut renamed = DATA_ENDINGS.into_iter().chain(own_ending).map(|ending| format!("{stem}.{ending}"));
        self.matches(name) || self.matches(stem.as_ref()) || renamed.any(|name| self.matches(name.as_ref()))
    }

    fn find(&self, folder: &Path, spelling: Spelling, is_wanted: fn(&Path) -> bool) -> io::Result<Vec<PathBuf>> {
        let itself = folder.join(&self.text);
        if spelling == Spelling::Exact && !self.text.contains(['*', '?']) {
            if is_wanted(&itself) {
                return Ok(vec![itself]);
            }
            if !self.text.contains('[') {
                return Ok(Vec::new());
            }
        }
        let mut found = entries(folder)?;
        found.retain(|path| path.file_name().is_some_and(|name| self.matches(name)) && is_wanted(path));
        Ok(found)
    }
}

/// The `15` of `pay 2025.11.15` is no ending.
fn split_ending(name: &str) -> Option<(&str, &str)> {
    name.rsplit_once('.').filter(|(_, ending)| ending.contains(char::is_alphabetic) && !ending.contains(' '))
}

fn entries(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut paths = fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    paths.sort();
    Ok(paths)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn folder_with(names: &[&str]) -> tempfile::TempDir {
        let folder = tempfile::Builder::new().prefix("books [1] ").tempdir().unwrap();
        for path in names.iter().map(|name| folder.path().join(name)) {
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, "").unwrap();
        }
        folder
    }

    fn names(files: Vec<InputFile>) -> Vec<String> {
        files.iter().map(|file| file.place.file.to_string()).collect()
    }

    fn matching(folder: &Path, pattern: &str) -> Vec<String> {
        names(InputFile::matching(folder, pattern, &Place::file("book.toml")).unwrap())
    }

    #[test]
    fn brackets_may_be_a_name_or_a_pattern() {
        let folder = folder_with(&["Pay [FY26]/a.CSV", "Pay [FY26]/~$a.csv", "Pay 2/b.csv", "Pay 2/old/c.csv"]);
        assert_eq!(matching(folder.path(), r".\Pay [FY26]\*.csv"), ["Pay [FY26]/a.CSV"]);
        assert_eq!(matching(folder.path(), "Pay [12]/**/*.csv"), ["Pay 2/b.csv", "Pay 2/old/c.csv"]);
        assert_eq!(matching(&folder.path().join("Pay 2/old"), "../*.csv"), ["../b.csv"]);
    }

    #[test]
    fn the_prefix_of_a_long_path_is_no_wildcard() {
        assert_eq!(with_slashes(r"\\?\C:\pay\*.csv"), "C:/pay/*.csv");
        assert_eq!(with_slashes(r"\\?\UNC\server\pay\*.csv"), "//server/pay/*.csv");
    }

    #[cfg(target_os = "linux")]
    #[test]
    fn names_that_are_not_unicode_and_names_in_another_case() {
        use std::os::unix::ffi::OsStrExt;
        let folder = folder_with(&["Pay/a.csv"]);
        fs::write(folder.path().join(OsStr::from_bytes(b"caf\xE9.csv")), "").unwrap();
        assert_eq!(matching(folder.path(), "*.csv"), ["caf\u{FFFD}.csv"]);
        assert_eq!(names(InputFile::nearly_matching(folder.path(), "pay/*.csv")), ["Pay/a.csv"]);
    }

    #[test]
    fn near_misses_differ_only_in_their_ending() {
        let near = ["pp2.XLSX", "pp3.csv.txt", "pp4"];
        let folder = folder_with(&[&near[..], &["pp1.csv", "pp5.pdf", "pp6.csv.bak", "rates.txt", "pp7/a"]].concat());
        assert_eq!(names(InputFile::nearly_matching(folder.path(), "pp*.csv")), near);
        assert_eq!(names(InputFile::nearly_matching(folder.path(), "pp1")), ["pp1.csv"]);
        assert!(InputFile::nearly_matching(folder.path(), "pp1.csv").is_empty());
    }
}
