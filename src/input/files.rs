//! The files that a run reads, and their hashes.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::time::SystemTime;

use sha2::{Digest, Sha256};

use crate::names::hex;
use crate::problem::{Place, Problem};

#[derive(Clone, Debug)]
pub struct InputFile {
    /// Named as the book names it, with `/` on every system.
    pub place: Place,
    pub path: PathBuf,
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
                "unreadable-file",
                &place,
                "is not a file",
                "name a file, or a pattern such as \"payroll/*.csv\"",
            ));
        }
        Ok(InputFile {
            place,
            path: path.to_owned(),
            bytes: about.len(),
            modified: about.modified().ok(),
            hash: OnceLock::new(),
        })
    }

    /// The files that a name or pattern gives, relative to `folder`, in order of name.
    pub fn matching(folder: &Path, pattern: &str, place: &Place) -> Result<Vec<InputFile>, Problem> {
        let pattern = pattern.replace('\\', "/");
        // A file's name must not depend on how the book's folder was spelt.
        let folder = &std::path::absolute(folder.join(".")).map_err(|error| Problem::unreadable(place, &error))?;
        if folder.join(&pattern).exists() {
            return Ok(vec![InputFile::new(&folder.join(&pattern), &pattern)?]);
        }
        let none = |why: String| {
            Problem::error("no-such-file", place, why, "paths are relative to the book; `*` stands for any text")
        };
        let escaped = Path::new(&glob::Pattern::escape(&folder.to_string_lossy())).join(&pattern);
        // PP19.CSV is a payroll too: skipping it for its case would drop a pay period.
        let options =
            glob::MatchOptions { case_sensitive: false, require_literal_leading_dot: true, ..Default::default() };
        let paths = glob::glob_with(&escaped.to_string_lossy(), options)
            .map_err(|error| none(format!("{pattern:?} is not a pattern: {}", error.msg)))?;
        let mut files = Vec::new();
        for path in paths {
            let path = path.map_err(|error| Problem::unreadable(place, &error))?;
            // Excel keeps a `~$` file beside each workbook that is open.
            if path.is_file() && !path.file_name().is_some_and(|name| name.to_string_lossy().starts_with("~$")) {
                let name = path.strip_prefix(folder).unwrap_or(&path).to_string_lossy().replace('\\', "/");
                files.push(InputFile::new(&path, &name)?);
            }
        }
        files.sort_by(|a, b| a.place.cmp(&b.place));
        if files.is_empty() { Err(none(format!("no file matches {pattern:?}"))) } else { Ok(files) }
    }

    /// SHA-256 in hexadecimal. Most runs print no hash, so it is worked out only when asked for.
    pub fn sha256(&self) -> Result<&str, Problem> {
        if let Some(hash) = self.hash.get() {
            return Ok(hash);
        }
        let hash = hash_file(&self.path).map_err(|error| Problem::unreadable(&self.place, &error))?;
        let now = InputFile::new(&self.path, &self.place.file)?;
        if (now.bytes, now.modified) != (self.bytes, self.modified) {
            return Err(Problem::error(
                "file-changed",
                &self.place,
                "changed while it was being read",
                "run the command again",
            ));
        }
        Ok(self.hash.get_or_init(|| hash))
    }
}

fn hash_file(path: &Path) -> io::Result<String> {
    let (mut file, mut hash, mut buffer) = (File::open(path)?, Sha256::new(), vec![0; 1 << 16]);
    loop {
        match file.read(&mut buffer)? {
            0 => return Ok(hex(&hash.finalize())),
            length => hash.update(&buffer[..length]),
        }
    }
}

/// The files that the pattern misses only by their ending.
pub fn nearly_matching(folder: &Path, pattern: &str) -> Vec<InputFile> {
    let place = Place::file("");
    let stem = pattern.rsplit_once('.').map_or(pattern, |(stem, _)| stem);
    let read = InputFile::matching(folder, pattern, &place).unwrap_or_default();
    let endings = ["csv", "tsv", "txt", "dat", "prn", "xlsx", "xlsm", "xlsb", "xls", "ods"];
    let found = endings.iter().flat_map(|ending| InputFile::matching(folder, &format!("{stem}.{ending}"), &place));
    found.flatten().filter(|file| read.iter().all(|other| other.path != file.path)).collect()
}
