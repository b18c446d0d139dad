//! Where an input's bytes are.

use std::fs::File;
use std::io::{self, Cursor, Read, Seek};
use std::path::PathBuf;
use std::sync::Arc;

#[derive(Clone, Debug)]
pub enum Bytes {
    OnDisk(PathBuf),
    /// A file that waits to be added. No copy of it is written, so a kill leaves none behind.
    InMemory(Arc<[u8]>),
}

pub trait Opened: Read + Seek + Send {}

impl<T: Read + Seek + Send> Opened for T {}

impl Bytes {
    pub fn open(&self) -> io::Result<Box<dyn Opened>> {
        Ok(match self {
            Bytes::OnDisk(path) => Box::new(File::open(path)?),
            Bytes::InMemory(bytes) => Box::new(Cursor::new(bytes.clone())),
        })
    }

    pub fn read_all(&self) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.open()?.read_to_end(&mut bytes)?;
        Ok(bytes)
    }
}
