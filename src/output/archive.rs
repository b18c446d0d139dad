//! A zip file, made in memory. The same files always give the same bytes.

use std::io::Cursor;

use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, System, ZipWriter};

use super::contents::Contents;
use crate::base::problem::{Place, Problem};

pub struct Archive(ZipWriter<Cursor<Vec<u8>>>);

impl Default for Archive {
    fn default() -> Archive {
        Archive(ZipWriter::new(Cursor::default()))
    }
}

impl Archive {
    /// `name` has `/` between its folders.
    pub fn add(&mut self, name: &str, contents: &dyn Contents) -> Result<(), Problem> {
        let options = SimpleFileOptions::DEFAULT.compression_method(CompressionMethod::Deflated).system(System::Dos);
        let added = self.0.start_file(name, options).and_then(|()| Ok(contents.write_to(&mut self.0)?));
        added.map_err(|error| Problem::unwritable(&Place::file(name), &error))
    }

    pub fn finish(self) -> Result<Vec<u8>, Problem> {
        let finished = self.0.finish().map_err(|error| Problem::unwritable(&Place::file("the zip file"), &error))?;
        Ok(finished.into_inner())
    }
}
