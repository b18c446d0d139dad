//! The zip archive that holds an xlsx, xlsb or ods workbook, unpacked a part at a time within the limits.

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, BufReader, Read};
use std::path::Path;

use zip::{ZipArchive, ZipReadOptions};

use super::failure::Failure;
use super::foreign::Foreign;
use crate::input::limits;

pub struct Package {
    archive: ZipArchive<BufReader<File>>,
    indexes: HashMap<String, usize>,
    bytes_left: u64,
}

/// A part's bytes, held to the size that the archive declares for them.
pub struct Part<'a> {
    bytes: Box<dyn Read + 'a>,
    left: u64,
}

impl Package {
    pub fn open(path: &Path) -> Result<Package, Failure> {
        let archive = ZipArchive::new(BufReader::with_capacity(1 << 16, File::open(path)?))?;
        let indexes = archive.file_names_raw().map(|name| key(&String::from_utf8_lossy(name))).zip(0..).collect();
        Ok(Package { archive, indexes, bytes_left: limits::UNPACKED_WORKBOOK_BYTES })
    }

    pub fn has(&self, name: &str) -> bool {
        self.indexes.contains_key(&key(name))
    }

    /// A part that is read as it is unpacked.
    pub fn streamed(&mut self, name: &str) -> Result<Part<'_>, Failure> {
        let index = *self.indexes.get(&key(name)).ok_or_else(|| Failure::damaged("one of its parts is missing"))?;
        let entry = self.archive.by_index_data(index)?;
        if entry.encrypted() {
            return Err(Failure::Foreign(Foreign::Encrypted));
        }
        let size = entry.size();
        self.bytes_left = self.bytes_left.checked_sub(size).ok_or(Failure::Limit("unpacks to more than 1 GiB"))?;
        // Some programs stamp a part's two headers with different times. Its checksum still proves its content.
        let options = ZipReadOptions::new().enforce_header_consistency(false);
        Ok(Part { bytes: Box::new(self.archive.by_index_with_options(index, options)?), left: size })
    }

    /// A part whose content stays in memory.
    pub fn held(&mut self, name: &str) -> Result<Part<'_>, Failure> {
        let part = self.streamed(name)?;
        if part.left > limits::HELD_WORKBOOK_BYTES {
            return Err(Failure::Limit("has more than 128 MiB of shared text or of styles"));
        }
        Ok(part)
    }
}

/// Programs differ in the slashes and the letter case of a part's name.
fn key(name: &str) -> String {
    name.replace('\\', "/").trim_start_matches('/').to_ascii_lowercase()
}

impl Read for Part<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.bytes.read(buffer)?;
        let left = self.left.checked_sub(length as u64);
        self.left = left.ok_or_else(|| io::Error::other("a part is larger than it declares"))?;
        Ok(length)
    }
}
