//! The zip archive that holds an xlsx, xlsb or ods workbook, unpacked a part at a time within the limits.

use std::collections::{HashMap, HashSet};
use std::io::{self, BufReader, Read, Seek, SeekFrom};

use zip::{ZipArchive, ZipReadOptions};

use super::binary::Fields;
use super::failure::Failure;
use super::foreign::Foreign;
use crate::input::bytes::{Bytes, Opened};
use crate::input::limits;

/// What begins an entry in the archive's directory, and the length of its fixed fields (APPNOTE 4.3.12).
const ENTRY_MARK: &[u8] = b"PK\x01\x02";
const ENTRY_BYTES: usize = 46;

pub struct Package {
    archive: ZipArchive<BufReader<Box<dyn Opened>>>,
    indexes: HashMap<String, usize>,
    /// Names that two different parts have.
    contested: HashSet<String>,
    bytes_left: u64,
}

/// A part's bytes, held to the size that the archive declares for them.
pub struct ZipPart<'a> {
    bytes: Box<dyn Read + 'a>,
    left: u64,
}

impl Package {
    pub fn open(source: &Bytes) -> Result<Package, Failure> {
        let archive = ZipArchive::new(BufReader::with_capacity(1 << 16, source.open()?))?;
        let names = archive.file_names_raw().map(|name| key(&String::from_utf8_lossy(name)));
        let indexes: HashMap<String, usize> = names.zip(0..).collect();
        let contested = if archive.has_duplicate_names() || indexes.len() < archive.len() {
            contested_names(source, archive.central_directory_start())?
        } else {
            HashSet::new()
        };
        Ok(Package { archive, indexes, contested, bytes_left: limits::UNPACKED_WORKBOOK_BYTES })
    }

    pub fn has(&self, name: &str) -> bool {
        self.indexes.contains_key(&key(name))
    }

    /// A part that is read as it is unpacked.
    pub fn streamed(&mut self, name: &str) -> Result<ZipPart<'_>, Failure> {
        let index = *self.indexes.get(&key(name)).ok_or_else(|| Failure::damaged("one of its parts is missing"))?;
        if self.contested.contains(&key(name)) {
            return Err(part_twice());
        }
        let entry = self.archive.by_index_data(index)?;
        if entry.encrypted() {
            return Err(Failure::Foreign(Foreign::Encrypted));
        }
        let size = entry.size();
        self.bytes_left = self.bytes_left.checked_sub(size).ok_or(Failure::Limit("unpacks to more than 1 GiB"))?;
        // Some programs stamp a part's two headers with different times. Its checksum still proves its content.
        let options = ZipReadOptions::new().enforce_header_consistency(false);
        Ok(ZipPart { bytes: Box::new(self.archive.by_index_with_options(index, options)?), left: size })
    }

    /// A part whose content stays in memory.
    pub fn held(&mut self, name: &str) -> Result<ZipPart<'_>, Failure> {
        let part = self.streamed(name)?;
        if part.left > limits::HELD_WORKBOOK_BYTES {
            return Err(Failure::Limit("has more than 128 MiB of shared text or of styles"));
        }
        Ok(part)
    }
}

pub fn part_twice() -> Failure {
    Failure::Twice("one of its parts".to_owned())
}

/// `ZipArchive` keeps only the last entry of a name, so the others are looked for in the directory itself.
fn contested_names(source: &Bytes, directory_start: u64) -> Result<HashSet<String>, Failure> {
    let mut directory = BufReader::new(source.open()?);
    directory.seek(SeekFrom::Start(directory_start))?;
    let mut checksums = HashMap::new();
    let mut contested = HashSet::new();
    let mut entry = [0; ENTRY_BYTES];
    while directory.read_exact(&mut entry).is_ok() && entry.starts_with(ENTRY_MARK) {
        let mut fields = Fields(&entry);
        let _versions_method_and_time = fields.take(16)?;
        let checksum = fields.u32()?;
        let _sizes = fields.take(8)?;
        let mut name = vec![0; fields.u16()?.into()];
        let extra_and_comment = i64::from(fields.u16()?) + i64::from(fields.u16()?);
        directory.read_exact(&mut name)?;
        directory.seek_relative(extra_and_comment)?;
        let name = key(&String::from_utf8_lossy(&name));
        if checksums.insert(name.clone(), checksum).is_some_and(|earlier| earlier != checksum) {
            contested.insert(name);
        }
    }
    Ok(contested)
}

/// Programs differ in the slashes and the letter case of a part's name.
pub fn key(name: &str) -> String {
    name.replace('\\', "/").trim_start_matches('/').to_ascii_lowercase()
}

impl Read for ZipPart<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.bytes.read(buffer)?;
        let left = self.left.checked_sub(length as u64);
        self.left = left.ok_or_else(|| io::Error::other("a part is larger than it declares"))?;
        Ok(length)
    }
}
