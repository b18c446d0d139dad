//! The first stage of reading: tells what a file is from its content, and gives its text or its sheets.
//!
//! A sheet is written out as CSV, so that workbooks and text share every later stage. What a cell holds is not enough
//! for that: 100 may be shown as the code 0100, 0.18 as 18%, and a 0 may stand for a formula that nothing has calculated.
//! So each kind of workbook has a parser that sees a cell's value, format and formula together, in one pass, and hands
//! them to `sheet`, which writes all kinds alike.

mod binary;
mod calculation;
mod encoding;
mod epoch;
mod failure;
mod foreign;
mod format;
mod format_code;
mod ods;
mod ods_styles;
mod package;
mod parts;
mod sheet;
mod stretches;
#[cfg(test)]
mod tests;
mod text;
mod xls;
mod xls_records;
mod xlsb;
mod xlsx;
mod xml;

use std::cell::Cell;
use std::io::Read;
use std::panic::{AssertUnwindSafe, catch_unwind};

use super::bytes::Bytes;
use super::files::InputFile;
use crate::base::problem::Problem;
pub use epoch::Epoch;
use failure::Failure;
pub use format::SHOWN_NEGATIVE;
use package::Package;
use sheet::Sheets;
pub use sheet::{Merge, Sheet, UNCALCULATED};
pub use text::{Text, read_text};

pub enum Container {
    Text(Text),
    /// Every worksheet, in order, hidden ones too.
    Workbook(Vec<Sheet>),
}

type Parser = fn(&Bytes, &mut Sheets) -> Result<(), Failure>;

thread_local! {
    static READING: Cell<bool> = const { Cell::new(false) };
}

/// Whether a panic on this thread would be caught and reported as a damaged workbook.
pub fn is_reading_workbook() -> bool {
    READING.get()
}

/// `whole(name, visible)` says which sheets are read whole; of the others only the first 120 rows are read.
pub fn open(file: &InputFile, whole: &dyn Fn(&str, bool) -> bool) -> Result<Container, Problem> {
    let mut head = Vec::new();
    let read = file.source.open().and_then(|opened| opened.take(text::HEAD_BYTES as u64).read_to_end(&mut head));
    read.map_err(|error| Problem::unreadable(&file.place, &error))?;
    let Some(parser) = parser_for(&head) else { return Text::new(file, &head).map(Container::Text) };
    let mut sheets = Sheets::new(whole);
    // The crates that unpack a workbook index into what they parse, and a damaged file could make one panic.
    READING.set(true);
    let read = catch_unwind(AssertUnwindSafe(|| parser(&file.source, &mut sheets)));
    READING.set(false);
    let read = read.unwrap_or(Err(Failure::damaged("it is damaged"))).and_then(|()| sheets.finish());
    read.map(Container::Workbook).map_err(|failure| failure.at(&file.place))
}

fn parser_for(head: &[u8]) -> Option<Parser> {
    match head {
        [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => Some(zipped),
        [0xD0, 0xCF, 0x11, 0xE0, ..] => Some(xls::read),
        _ => None,
    }
}

fn zipped(bytes: &Bytes, sheets: &mut Sheets) -> Result<(), Failure> {
    let mut package = Package::open(bytes)?;
    if package.has("content.xml") || package.has("META-INF/manifest.xml") {
        return ods::read(&mut package, sheets);
    }
    let main_part = parts::main_part(&mut package)?;
    let dialect = if main_part.ends_with(".bin") { xlsb::DIALECT } else { xlsx::DIALECT };
    parts::read(&mut package, &main_part, &dialect, sheets)
}
