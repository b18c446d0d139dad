//! Splits delimited text into blocks of whole rows, and rows into cells.
//!
//! The csv crate reads past an unclosed quote without a word and cannot start in the middle of a file, so the
//! splitting is done here. A property test holds it equal to that crate on well-formed text.

use std::io::{self, Read};
use std::ops::{ControlFlow, Range};

use memchr::{memchr, memchr2, memrchr2};
use wide::u8x16;

use super::limits;
use crate::problem::Fault;

/// Bytes looked at in one step of the quick path.
const WINDOW: usize = 64;

/// The cells of one row. Cell `i` runs from `edges[i]` to one byte before `edges[i + 1]`.
#[derive(Clone, Copy)]
pub struct Row<'a> {
    bytes: &'a [u8],
    edges: &'a [usize],
}

impl<'a> Row<'a> {
    #[inline]
    pub fn width(&self) -> usize {
        self.edges.len() - 1
    }

    /// Empty past the row's end.
    #[inline]
    pub fn cell(&self, index: usize) -> &'a [u8] {
        self.span(index..index + 1)
    }

    /// Neighbouring cells with what separates them.
    #[inline]
    pub fn span(&self, cells: Range<usize>) -> &'a [u8] {
        self.edges.get(cells.end).map_or(&[], |end| &self.bytes[self.edges[cells.start]..end - 1])
    }

    /// The eight bytes that end with a cell, first byte lowest. Those before the cell are its neighbours'.
    #[inline]
    pub fn tail(&self, index: usize) -> Option<u64> {
        self.bytes.get(..self.edges.get(index + 1)? - 1)?.last_chunk().copied().map(u64::from_le_bytes)
    }

    pub fn cells(self) -> impl Iterator<Item = &'a [u8]> {
        (0..self.width()).map(move |index| self.cell(index))
    }
}

/// Why the rest of a file cannot be split.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Broken {
    UnclosedQuote,
    LongCell,
    LongRow,
    ManyColumns,
    NotText,
}

impl Broken {
    pub fn fault(self) -> (&'static str, Fault) {
        let save = "check that this is the right file, and save it again as CSV";
        match self {
            Broken::UnclosedQuote => (
                "unclosed-quote",
                Fault::new(
                    "has a quote that is not closed where its cell ends",
                    "close the quote; a quote within a quoted cell is written twice",
                ),
            ),
            Broken::LongCell => {
                ("limit", Fault::new("has a cell longer than the limit of 128 KiB, or an unclosed quote", save))
            }
            Broken::LongRow => ("limit", Fault::new("is longer than the limit of 512 KiB", save)),
            Broken::ManyColumns => ("limit", Fault::new("has more than the limit of 2,000 columns", save)),
            Broken::NotText => ("unreadable-file", Fault::new("holds bytes that are not text", save)),
        }
    }
}

pub struct Splitter {
    delimiter: u8,
    /// A quoted cell that spans lines and holds this many delimiters has swallowed a row.
    row_delimiters: usize,
    quick: bool,
    edges: Vec<usize>,
    unquoted: Vec<u8>,
}

impl Splitter {
    /// `width` is the number of cells in the header, if that is known yet.
    pub fn new(delimiter: u8, width: Option<usize>, quick: bool) -> Splitter {
        let row_delimiters = width.map_or(usize::MAX, |width| width.saturating_sub(1));
        Splitter { delimiter, row_delimiters, quick, edges: Vec::new(), unquoted: Vec::new() }
    }

    /// Gives each row with its index, and then the number of rows; or the index of the row that is broken.
    #[inline]
    pub fn rows(
        &mut self,
        block: &[u8],
        mut take: impl FnMut(u64, Row) -> ControlFlow<()>,
    ) -> Result<u64, (u64, Broken)> {
        let zero = memchr(0, block).unwrap_or(usize::MAX);
        let (mut start, mut index) = (0, 0);
        while start < block.len() {
            let (row, next) = self.row(block, start).map_err(|broken| (index, broken))?;
            if zero < next {
                return Err((index, Broken::NotText));
            }
            if take(index, row).is_break() {
                break;
            }
            (start, index) = (next, index + 1);
        }
        Ok(index)
    }

    /// The row at `start`, and where the next one starts.
    #[inline]
    pub fn row<'a>(&'a mut self, block: &'a [u8], start: usize) -> Result<(Row<'a>, usize), Broken> {
        let (bytes, end) = match self.split_unquoted(block, start) {
            Some(end) => (block, end),
            None => {
                let end = self.split_plainly(block, start)?;
                (self.unquoted.as_slice(), end)
            }
        };
        let next = end + 1 + usize::from(block.get(end..end + 2) == Some(b"\r\n"));
        Ok((Row { bytes, edges: &self.edges }, next))
    }

    /// The quick path: an ordinary row without quotes, 64 bytes at a time.
    #[inline]
    fn split_unquoted(&mut self, block: &[u8], start: usize) -> Option<usize> {
        self.edges.clear();
        self.edges.push(start);
        let mut at = start;
        // Fewer bytes than this cannot pass any limit.
        while self.quick && at - start + WINDOW < limits::COLUMNS {
            let (mut delimiters, stops) = marks(block.get(at..)?.first_chunk()?, self.delimiter);
            delimiters &= stops.wrapping_sub(1) & !stops;
            while delimiters != 0 {
                self.edges.push(at + delimiters.trailing_zeros() as usize + 1);
                delimiters &= delimiters - 1;
            }
            if stops != 0 {
                let end = at + stops.trailing_zeros() as usize;
                self.edges.push(end + 1);
                return (block[end] != b'"').then_some(end);
            }
            at += WINDOW;
        }
        None
    }

    /// Any row. Its cells are copied out with a zero byte, which text never holds, after each.
    fn split_plainly(&mut self, block: &[u8], start: usize) -> Result<usize, Broken> {
        self.edges.clear();
        self.edges.push(0);
        self.unquoted.clear();
        let mut at = start;
        loop {
            let cell_start = self.unquoted.len();
            if let Some(inner) = self.quoted(block, at)? {
                at = after_spaces(block, inner.end + 1);
                self.unquote(&block[inner])?;
            } else {
                let length = block[at..].iter().take_while(|&&byte| !self.ends_cell(byte)).count();
                self.unquoted.extend_from_slice(&block[at..at + length]);
                at += length;
            }
            self.unquoted.push(0);
            self.edges.push(self.unquoted.len());
            match block.get(at) {
                _ if self.unquoted.len() - cell_start > limits::CELL_BYTES + 1 => return Err(Broken::LongCell),
                _ if at - start > limits::ROW_BYTES => return Err(Broken::LongRow),
                _ if self.edges.len() > limits::COLUMNS + 1 => return Err(Broken::ManyColumns),
                Some(&byte) if byte == self.delimiter => at += 1,
                _ => return Ok(at),
            }
        }
    }

    fn ends_cell(&self, byte: u8) -> bool {
        byte == self.delimiter || byte == b'\n' || byte == b'\r'
    }

    /// What stands between the quotes of the cell at `at`, if it is a quoted one. `"JJ" Doe` is not.
    fn quoted(&self, block: &[u8], at: usize) -> Result<Option<Range<usize>>, Broken> {
        let open = after_spaces(block, at);
        if block.get(open) != Some(&b'"') {
            return Ok(None);
        }
        let close = closing_quote(block, open).ok_or(Broken::UnclosedQuote)?;
        match block.get(after_spaces(block, close + 1)).is_none_or(|&byte| self.ends_cell(byte)) {
            true => Ok(Some(open + 1..close)),
            false if block[open..close].iter().any(|&byte| self.ends_cell(byte)) => Err(Broken::UnclosedQuote),
            false => Ok(None),
        }
    }

    fn unquote(&mut self, mut inner: &[u8]) -> Result<(), Broken> {
        if memchr2(b'\n', b'\r', inner).is_some()
            && memchr::memchr_iter(self.delimiter, inner).count() >= self.row_delimiters
        {
            return Err(Broken::UnclosedQuote);
        }
        while let Some(quote) = memchr(b'"', inner) {
            self.unquoted.extend_from_slice(&inner[..=quote]);
            inner = &inner[quote + 2..];
        }
        self.unquoted.extend_from_slice(inner);
        Ok(())
    }
}

/// One bit for each delimiter, and one for each line break or quote.
#[inline]
fn marks(window: &[u8; WINDOW], delimiter: u8) -> (u64, u64) {
    let (mut delimiters, mut stops) = (0, 0);
    for (index, lane) in window.as_chunks::<16>().0.iter().enumerate() {
        let is = |byte: u8| u8x16::from_array(*lane).simd_eq(u8x16::splat(byte));
        delimiters |= u64::from(is(delimiter).to_bitmask()) << (16 * index);
        stops |= u64::from((is(b'\n') | is(b'\r') | is(b'"')).to_bitmask()) << (16 * index);
    }
    (delimiters, stops)
}

fn after_spaces(block: &[u8], at: usize) -> usize {
    at + block[at..].iter().take_while(|&&byte| byte == b' ').count()
}

fn closing_quote(block: &[u8], open: usize) -> Option<usize> {
    let mut at = open + 1;
    loop {
        at += memchr(b'"', &block[at..])?;
        if block.get(at + 1) != Some(&b'"') {
            return Some(at);
        }
        at += 2;
    }
}

/// Cuts a stream into blocks that end with a row. Where they end depends on the text alone, not on threads.
pub struct Blocks<R> {
    stream: R,
    delimiter: u8,
    size: usize,
    carried: Vec<u8>,
}

impl<R: Read> Blocks<R> {
    pub fn new(stream: R, delimiter: u8, size: usize) -> Blocks<R> {
        Blocks { stream, delimiter, size, carried: Vec::new() }
    }

    /// Fills `buffer` and gives the block in it, which is empty at the end of the stream.
    pub fn next<'a>(&mut self, buffer: &'a mut Vec<u8>) -> io::Result<&'a [u8]> {
        let mut length = self.carried.len();
        buffer.resize(buffer.len().max(length), 0);
        buffer[..length].copy_from_slice(&self.carried);
        let end = loop {
            let wanted = length + self.size;
            buffer.resize(buffer.len().max(wanted), 0);
            while let read @ 1.. = self.stream.read(&mut buffer[length..wanted])? {
                length += read;
            }
            match self.last_row_end(&buffer[..length]) {
                _ if length < wanted => break length,
                Some(end) => break end,
                // No row ends in all this: the splitter will say why.
                None if length > limits::ROW_BYTES + 1 => break length,
                None => {}
            }
        };
        self.carried.clear();
        self.carried.extend_from_slice(&buffer[end..length]);
        Ok(&buffer[..end])
    }

    fn last_row_end(&self, text: &[u8]) -> Option<usize> {
        let mut quoted = Vec::new();
        let mut at = 0;
        while let Some(quote) = text.get(at..).and_then(|rest| memchr(b'"', rest)).map(|offset| at + offset) {
            let before = text[..quote].iter().rfind(|&&byte| byte != b' ');
            at = quote + 1;
            if before.is_none_or(|&byte| byte == self.delimiter || byte == b'\n' || byte == b'\r') {
                at = closing_quote(text, quote).map_or(text.len(), |close| close + 1);
                quoted.push(quote..at);
            }
        }
        // A carriage return at the very end may be half of a line ending.
        let mut limit = text.len() - usize::from(text.ends_with(b"\r"));
        loop {
            let line_break = memrchr2(b'\n', b'\r', &text[..limit])?;
            quoted.truncate(quoted.partition_point(|span| span.start < line_break));
            match quoted.last().filter(|span| span.contains(&line_break)) {
                Some(span) => limit = span.start,
                None => return Some(line_break + 1),
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn split(text: &[u8], block_size: usize, quick: bool) -> (Vec<Vec<Vec<u8>>>, Option<Broken>) {
        let (mut blocks, mut buffer, mut rows) = (Blocks::new(text, b',', block_size), Vec::new(), Vec::new());
        let mut splitter = Splitter::new(b',', None, quick);
        loop {
            let block = blocks.next(&mut buffer).unwrap();
            let outcome = splitter.rows(block, |_, row| {
                rows.push(row.cells().map(<[u8]>::to_vec).collect());
                ControlFlow::Continue(())
            });
            if block.is_empty() || outcome.is_err() {
                return (rows, outcome.err().map(|(_, broken)| broken));
            }
        }
    }

    proptest! {
        #![proptest_config(crate::seeded(512))]

        #[test]
        fn any_bytes_split_alike_on_both_paths_and_at_any_block_edge(
            text in prop::collection::vec(prop_oneof![
                30 => prop::sample::select(b"abc12,,, ".to_vec()),
                3 => prop::sample::select(b"\n\r\"".to_vec()),
                1 => any::<u8>(),
            ], 0..600),
            block_size in 1..200_usize,
        ) {
            prop_assert_eq!(split(&text, block_size, true), split(&text, 1 << 20, false));
        }

        #[test]
        fn what_the_csv_crate_writes_reads_back(
            rows in prop::collection::vec(prop::collection::vec("[a-z0-9]{0,30}|[a\",\r\n é]{0,6}", 2..6), 0..30),
            block_size in 1..300_usize,
            crlf: bool,
        ) {
            let ending = if crlf { csv::Terminator::CRLF } else { csv::Terminator::Any(b'\n') };
            let mut writer = csv::WriterBuilder::new().flexible(true).terminator(ending).from_writer(Vec::new());
            rows.iter().for_each(|row| writer.write_record(row).unwrap());
            let rows = rows.into_iter().map(|row| row.into_iter().map(String::into_bytes).collect()).collect();
            prop_assert_eq!(split(&writer.into_inner().unwrap(), block_size, true), (rows, None));
        }
    }
}
