//! The records of an xls workbook, and the text in them ([MS-XLS] 2.1.4 and 2.5.293).
//!
//! A record holds at most 8,224 bytes, and the rest follows in Continue records. Where that break falls inside a text,
//! the next record starts with a byte that says anew whether characters take one byte or two.

use encoding_rs::Encoding;

use super::binary::{Fields, cut_short, utf16_units};
use super::failure::Failure;

const CONTINUE: u16 = 0x3C;

/// The unread part of the workbook's stream.
pub struct Records<'a>(pub Fields<'a>);

pub struct Record<'a> {
    pub kind: u16,
    pub fields: Fields<'a>,
    following: Records<'a>,
}

#[derive(Clone, Copy)]
pub enum Characters {
    Unicode,
    /// Before Excel 97.
    CodePage(&'static Encoding),
}

impl<'a> Records<'a> {
    pub fn next(&mut self) -> Result<Record<'a>, Failure> {
        let kind = self.0.u16()?;
        let length = self.0.u16()?;
        let fields = Fields(self.0.take(length.into())?);
        Ok(Record { kind, fields, following: Records(Fields(self.0.0)) })
    }
}

impl Record<'_> {
    /// Whether anything is left, here or in a continuation.
    pub fn has_more(&mut self) -> bool {
        !self.fields.0.is_empty() || self.go_on().is_ok()
    }

    /// Moves to the next continuation that holds anything.
    fn go_on(&mut self) -> Result<(), Failure> {
        loop {
            let next = self.following.next()?;
            if next.kind != CONTINUE {
                return Err(cut_short());
            }
            if !next.fields.0.is_empty() {
                self.fields = next.fields;
                return Ok(());
            }
        }
    }

    /// A text that starts with its length in two bytes.
    pub fn text(&mut self, characters: Characters) -> Result<String, Failure> {
        let length = self.fields.u16()?;
        self.text_of(length.into(), characters)
    }

    /// A text that starts with its length in one byte.
    pub fn short_text(&mut self, characters: Characters) -> Result<String, Failure> {
        let length = self.fields.u8()?;
        self.text_of(length.into(), characters)
    }

    /// The number and code of a format. Some programs overstate the code's length, so it ends with its record at most.
    pub fn format(&mut self, characters: Characters) -> Result<(u16, String), Failure> {
        let id = self.fields.u16()?;
        let (length, room) = match characters {
            Characters::CodePage(_) => (self.fields.u8()?.into(), self.fields.0.len()),
            Characters::Unicode => {
                let length = usize::from(self.fields.u16()?);
                let (flags, bytes) = self.fields.0.split_first().ok_or_else(cut_short)?;
                (length, if flags & 1 == 1 { bytes.len() / 2 } else { bytes.len() })
            }
        };
        Ok((id, self.text_of(length.min(room), characters)?))
    }

    fn text_of(&mut self, length: usize, characters: Characters) -> Result<String, Failure> {
        if let Characters::CodePage(encoding) = characters {
            return Ok(encoding.decode_without_bom_handling(self.fields.take(length)?).0.into_owned());
        }
        if length == 0 && self.fields.0.is_empty() {
            return Ok(String::new());
        }
        let flags = self.fields.u8()?;
        let run_bytes = if flags & 8 == 0 { 0 } else { 4 * usize::from(self.fields.u16()?) };
        let phonetic_bytes = if flags & 4 == 0 { 0 } else { self.fields.u32()? as usize };
        let mut is_wide = flags & 1 == 1;
        let mut units = Vec::with_capacity(length);
        loop {
            let width = 1 + usize::from(is_wide);
            let here = (length - units.len()).min(self.fields.0.len() / width);
            let bytes = self.fields.take(here * width)?;
            if is_wide {
                units.extend(utf16_units(bytes));
            } else {
                units.extend(bytes.iter().map(|&byte| u16::from(byte)));
            }
            if units.len() == length {
                break;
            }
            self.go_on()?;
            is_wide = self.fields.u8()? & 1 == 1;
        }
        self.skip(run_bytes.saturating_add(phonetic_bytes))?;
        Ok(String::from_utf16_lossy(&units))
    }

    fn skip(&mut self, mut length: usize) -> Result<(), Failure> {
        while length > self.fields.0.len() {
            length -= self.fields.0.len();
            self.go_on()?;
        }
        self.fields.take(length).map(drop)
    }
}
