//! Tells what a file is from its content, and gives its text or its sheets.

mod text;
mod workbook;

use std::fs::File;
use std::io::Read;
use std::ops::RangeInclusive;

use tempfile::SpooledTempFile;

use super::files::InputFile;
use crate::problem::Problem;
pub use text::{Text, read_text};
pub use workbook::{UNCALCULATED, is_reading_workbook};

pub enum Container {
    Text(Text),
    Workbook(Vec<Sheet>),
}

pub struct Sheet {
    pub name: String,
    pub visible: bool,
    pub csv: SpooledTempFile,
    pub hidden_rows: Vec<RangeInclusive<u64>>,
    pub merges: Vec<Merge>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Merge {
    pub rows: RangeInclusive<u64>,
    pub columns: RangeInclusive<usize>,
}

pub fn open(file: &InputFile, _whole: &dyn Fn(&str, bool) -> bool) -> Result<Container, Problem> {
    let mut head = Vec::new();
    let read = File::open(&file.path).and_then(|opened| opened.take(4096).read_to_end(&mut head));
    read.map_err(|error| Problem::unreadable(&file.place, &error))?;
    match head.as_slice() {
        [b'P', b'K', 3, 4, ..] => workbook::xlsx(file).map(Container::Workbook),
        [0xD0, 0xCF, 0x11, 0xE0, ..] => workbook::xls(file).map(Container::Workbook),
        _ => Text::new(file, &head).map(Container::Text),
    }
}
