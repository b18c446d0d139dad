//! The folder `register.files`: each file once, under its fingerprint.

use std::fs;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::whole::{draft_beside, folder_of};
use crate::base::names::hex;
use crate::base::problem::{Place, Problem};
use crate::book::saving::sync_folder;
use crate::input::{InputFile, KEPT_FOLDER, read_text};

/// A file as a book names it, and its SHA-256 in hexadecimal.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Fingerprint {
    pub file: String,
    pub sha256: String,
}

impl Fingerprint {
    pub fn of(file: &InputFile) -> Result<Fingerprint, Problem> {
        Ok(Fingerprint { file: file.place.file.to_string(), sha256: file.sha256()?.to_owned() })
    }
}

pub struct Keep {
    pub path: PathBuf,
}

/// Why a file that was asked for cannot be had.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Lack {
    Missing,
    Damaged,
}

impl Keep {
    /// `file` is the book or its register.
    pub fn beside(file: &Path) -> Keep {
        Keep { path: folder_of(file).join(KEPT_FOLDER) }
    }

    /// The file is safe on disk when this returns. It is refused if it is no longer the one that was fingerprinted.
    pub fn put(&self, file: &InputFile) -> Result<(), Problem> {
        let sha256 = file.sha256()?;
        let path = self.path.join(sha256);
        if path.metadata().is_ok_and(|kept| kept.len() == file.bytes) {
            return Ok(());
        }
        match copy_checked(file, sha256, &path) {
            Ok(true) => Ok(()),
            Ok(false) => Err(file.changed_meanwhile()),
            Err(error) => Err(Problem::unwritable(&Place::file(KEPT_FOLDER), &error)),
        }
    }

    /// Gives the fingerprint.
    pub fn put_bytes(&self, bytes: Vec<u8>) -> Result<String, Problem> {
        let file = InputFile::in_memory("", bytes);
        self.put(&file)?;
        Ok(file.sha256()?.to_owned())
    }

    /// The kept file under that name, once its bytes are found to be the right ones.
    pub fn get(&self, sha256: &str, name: &str) -> Result<InputFile, Lack> {
        // A fingerprint comes from a file on disk, and must not be taken for a path.
        if !sha256.bytes().all(|digit| digit.is_ascii_hexdigit()) {
            return Err(Lack::Missing);
        }
        let file = InputFile::new(&self.path.join(sha256), name).map_err(|_| Lack::Missing)?;
        if file.sha256() == Ok(sha256) { Ok(file) } else { Err(Lack::Damaged) }
    }

    pub fn bytes(&self, sha256: &str) -> Result<Vec<u8>, Lack> {
        self.get(sha256, "")?.source.read_all().map_err(|_| Lack::Damaged)
    }

    /// A book's text, with `\n` for every line ending.
    pub fn text(&self, sha256: &str) -> Result<String, Lack> {
        let text = read_text(&self.get(sha256, "")?).map_err(|_| Lack::Damaged)?;
        Ok(text.replace("\r\n", "\n").replace('\r', "\n"))
    }
}

/// Copies a file whole, making its folder. False, with nothing written, if its bytes do not have that fingerprint.
pub fn copy_checked(file: &InputFile, sha256: &str, to: &Path) -> io::Result<bool> {
    fs::create_dir_all(folder_of(to))?;
    let mut from = file.source.open()?;
    let mut draft = draft_beside(to)?;
    let mut hash = Sha256::new();
    let mut buffer = vec![0; 1 << 16];
    loop {
        let length = from.read(&mut buffer)?;
        if length == 0 {
            break;
        }
        hash.update(&buffer[..length]);
        draft.write_all(&buffer[..length])?;
    }
    if hex(&hash.finalize()) != sha256 {
        return Ok(false);
    }
    draft.as_file().sync_all()?;
    draft.persist(to)?;
    sync_folder(folder_of(to));
    Ok(true)
}

/// A name that lies inside a folder on every system. One that led outside goes under `outside`, with `up` for `..`.
pub fn name_inside(name: &str) -> String {
    let name = name.trim().replace('\\', "/");
    let parts = Vec::from_iter(name.split('/').filter(|part| !["", "."].contains(part)));
    let has_drive = parts.first().is_some_and(|first| first.ends_with(':'));
    if !name.starts_with('/') && !has_drive && !parts.contains(&"..") {
        return parts.join("/");
    }
    let parts = parts.iter().map(|&part| if part == ".." { "up" } else { part.trim_end_matches(':') });
    format!("outside/{}", Vec::from_iter(parts).join("/"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_that_led_outside_is_brought_inside() {
        assert_eq!(name_inside(r".\payroll\*.csv"), "payroll/*.csv");
        assert_eq!(name_inside("../extracts/pp1.csv"), "outside/up/extracts/pp1.csv");
        assert_eq!(name_inside(r"C:\Pay\pp1.csv"), "outside/C/Pay/pp1.csv");
        assert_eq!(name_inside("//server/pay/pp1.csv"), "outside/server/pay/pp1.csv");
    }
}
