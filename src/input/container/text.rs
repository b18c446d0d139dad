//! Text files, in the encodings that people save them in.

use std::io::{self, Read, Seek};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;

use super::foreign::Foreign;
use crate::base::problem::{Code, Place, Problem};
use crate::input::bytes::Bytes;
use crate::input::files::InputFile;
use crate::input::limits;

/// How much of a file is looked at to tell what it is.
pub const HEAD_BYTES: usize = 4096;

/// Text that can be read more than once.
pub struct Text {
    source: Bytes,
    encoding: Option<&'static Encoding>,
    mark_length: u64,
}

impl Text {
    pub(super) fn new(file: &InputFile, head: &[u8]) -> Result<Text, Problem> {
        if let Some(kind) = Foreign::of_bytes(head) {
            return Err(kind.at(&file.place));
        }
        let (encoding, mark_length) = encoding_of(head, &file.place)?;
        let (start, _) = encoding.unwrap_or(UTF_8).decode_without_bom_handling(&head[mark_length..]);
        if let Some(kind) = Foreign::of_text(&start) {
            return Err(kind.at(&file.place));
        }
        Ok(Text { source: file.source.clone(), encoding, mark_length: mark_length as u64 })
    }

    /// From the start, without any byte-order mark. UTF-16 arrives as UTF-8; other text is decoded cell by cell.
    pub fn stream(&self) -> io::Result<Box<dyn Read + Send>> {
        let mut file = self.source.open()?;
        file.seek(io::SeekFrom::Start(self.mark_length))?;
        Ok(match self.encoding.filter(|&encoding| encoding != UTF_8) {
            Some(wide) => Box::new(DecodeReaderBytesBuilder::new().encoding(Some(wide)).build(file)),
            None => Box::new(file),
        })
    }
}

/// The encoding that the first bytes show, if any, and the length of its mark.
fn encoding_of(head: &[u8], place: &Place) -> Result<(Option<&'static Encoding>, usize), Problem> {
    let zeros = |offset: usize| head.iter().skip(offset).step_by(2).filter(|&&byte| byte == 0).count();
    let half = head.len() / 4;
    match Encoding::for_bom(head) {
        Some((encoding, length)) if !head.starts_with(&[0xFF, 0xFE, 0, 0]) => Ok((Some(encoding), length)),
        _ if !head.contains(&0) && !head.starts_with(b"%PDF") => Ok((None, 0)),
        None if zeros(1) > half && zeros(0) <= half / 8 => Ok((Some(UTF_16LE), 0)),
        None if zeros(0) > half && zeros(1) <= half / 8 => Ok((Some(UTF_16BE), 0)),
        _ => Err(not_text(place)),
    }
}

fn not_text(place: &Place) -> Problem {
    let cause = "is not text in UTF-8, UTF-16 or Windows-1252, nor an xlsx, xlsb, xls or ods workbook";
    Problem::error(Code::UnreadableFile, place, cause, "save it again as UTF-8 text or, if it is a table, as xlsx")
}

/// A whole text file, such as a book or a template, with its own line endings.
pub fn read_text(file: &InputFile) -> Result<String, Problem> {
    if file.bytes > limits::BOOK_BYTES {
        return Err(Problem::error(
            Code::Limit,
            &file.place,
            "is larger than the limit of 16 MiB",
            "move long lists to table files",
        ));
    }
    let bytes = file.read_all()?;
    let (marked, mark_length) = encoding_of(&bytes[..bytes.len().min(HEAD_BYTES)], &file.place)?;
    let encoding = marked.unwrap_or(if str::from_utf8(&bytes).is_ok() { UTF_8 } else { WINDOWS_1252 });
    let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark_length..]);
    Ok(text.ok_or_else(|| not_text(&file.place))?.into_owned())
}
