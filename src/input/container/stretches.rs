//! Cuts a worksheet's XML after the ends of rows, into documents that can be parsed side by side.
//!
//! Each stretch is closed, and the next is opened, with the two elements that rows lie in. The parser still reads every
//! byte, so a cut in the wrong place could only be refused, never misread. From a comment, a CDATA section or anything
//! else in which `</row>` might not be a tag, the rest is left whole.

use std::io::{self, Cursor, Read};

use memchr::memmem;

const OPENING: &[u8] = b"<worksheet><sheetData>";
const CLOSING: &[u8] = b"</sheetData></worksheet>";
const ROW_END: &[u8] = b"</row>";
const STRETCH_BYTES: u64 = 256 * 1024;
const AT_A_TIME: usize = 16;

pub struct Stretches<R> {
    source: R,
    /// Read, and not yet in a stretch.
    held: Vec<u8>,
    is_first: bool,
    is_done: bool,
}

impl<R: Read> Stretches<R> {
    pub fn new(source: R) -> Stretches<R> {
        Stretches { source, held: Vec::new(), is_first: true, is_done: false }
    }

    /// The next few; none once only the rest is left.
    pub fn some(&mut self) -> io::Result<Vec<Vec<u8>>> {
        std::iter::from_fn(|| self.next().transpose()).take(AT_A_TIME).collect()
    }

    fn next(&mut self) -> io::Result<Option<Vec<u8>>> {
        if self.is_done {
            return Ok(None);
        }
        self.held.reserve(STRETCH_BYTES as usize + CLOSING.len());
        self.source.by_ref().take(STRETCH_BYTES).read_to_end(&mut self.held)?;
        let has = |text: &[u8]| memmem::find(&self.held, text).is_some();
        let is_usual = !self.is_first || (has(b"<worksheet") && has(b"<sheetData>"));
        let is_plain = is_usual && !has(b"<!") && !has(b"</sheetData") && (self.is_first || !has(b"<?"));
        let last_row_end = if is_plain { memmem::rfind(&self.held, ROW_END) } else { None };
        let Some(cut) = last_row_end.map(|at| at + ROW_END.len()) else {
            self.is_done = true;
            return Ok(None);
        };
        let rest = [OPENING, &self.held[cut..]].concat();
        let mut stretch = std::mem::replace(&mut self.held, rest);
        stretch.truncate(cut);
        stretch.extend_from_slice(CLOSING);
        self.is_first = false;
        Ok(Some(stretch))
    }

    /// What no stretch holds, as a document.
    pub fn rest(self) -> impl Read {
        Cursor::new(self.held).chain(self.source)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn cut(rows: &str) -> Vec<String> {
        let sheet = format!("<worksheet><sheetData>{rows}</sheetData></worksheet>");
        let mut stretches = Stretches::new(sheet.as_bytes());
        let mut all =
            Vec::from_iter(stretches.some().unwrap().into_iter().map(|part| String::from_utf8(part).unwrap()));
        all.push(io::read_to_string(stretches.rest()).unwrap());
        let inner = |part: &String| part[OPENING.len()..part.len() - CLOSING.len()].to_owned();
        all.iter().map(inner).collect()
    }

    #[test]
    fn each_row_is_in_one_stretch_and_a_comment_ends_the_cutting() {
        let rows = String::from_iter((0..40_000).map(|row| format!("<row><c><v>{row}</v></c></row>")));
        let stretches = cut(&rows);
        assert_eq!((stretches.len(), stretches.concat()), (5, rows.clone()));
        assert!(stretches.iter().all(|stretch| stretch.starts_with("<row>") && stretch.ends_with("</row>")));
        assert_eq!(cut(&format!("<!-- </row> -->{rows}")).len(), 1);
    }
}
