//! Splits a block of delimited text into rows and cells.
//!
//! The csv crate reads past an unclosed quote without a word and cannot start in the middle of a file, so the
//! splitting is done here. A property test holds it equal to that crate on well-formed text.
//!
//! Delimiters, quotes and line breaks are found 64 bytes at a time, one bit for each. In `1,"Doe, J",5` the bits from
//! each opening quote to its closing one mask out the comma in the name, and the cells are used where they lie. Only
//! a row with a doubled or stray quote, or a line break in a cell, is copied out byte by byte.

use std::ops::{ControlFlow, Range};

use memchr::memchr;
use wide::u8x16;

use super::row::{Row, STRETCH_ROWS, Stretch};
use crate::base::problem::{Code, Fault, Place, Problem, Spot};
use crate::input::limits;

/// Bytes looked at in one step of the quick path.
const WINDOW: usize = 64;
/// Room for the edges of any row that is split in place.
const ROW_EDGES: usize = limits::COLUMNS + 1;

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
    pub fn problem(self, file: &Place, row: u64) -> Problem {
        let (code, fault) = self.fault();
        fault.of("this row", code, &file.at(Spot::Row(row, None)))
    }

    pub fn fault(self) -> (Code, Fault) {
        let save = "check that this is the right file, and save it again as CSV";
        match self {
            Broken::UnclosedQuote => (
                Code::UnclosedQuote,
                Fault::new(
                    "has a quote that is not closed where its cell ends",
                    "close the quote; a quote within a quoted cell is written twice",
                ),
            ),
            Broken::LongCell => {
                (Code::Limit, Fault::new("has a cell longer than the limit of 128 KiB, or an unclosed quote", save))
            }
            Broken::LongRow => (Code::Limit, Fault::new("is longer than the limit of 512 KiB", save)),
            Broken::ManyColumns => (Code::Limit, Fault::new("has more than the limit of 2,000 columns", save)),
            Broken::NotText => (Code::UnreadableFile, Fault::new("holds bytes that are not text", save)),
        }
    }
}

pub struct Splitter {
    delimiter: u8,
    /// Off only in the test that holds the two ways of splitting equal.
    quick: bool,
    /// Of the rows that were split in place. It is longer than they need.
    in_place: Vec<usize>,
    /// Of a row that was copied out to `unquoted`.
    edges: Vec<usize>,
    unquoted: Vec<u8>,
}

impl Splitter {
    pub fn new(delimiter: u8) -> Splitter {
        Splitter { delimiter, quick: true, in_place: Vec::new(), edges: Vec::new(), unquoted: Vec::new() }
    }

    #[cfg(test)]
    pub fn plain(delimiter: u8) -> Splitter {
        Splitter { quick: false, ..Splitter::new(delimiter) }
    }

    /// Gives each stretch with the index of its first row, and then the number of rows; or the index of the row that
    /// is broken.
    pub fn stretches(
        &mut self,
        block: &[u8],
        mut take: impl FnMut(u64, Stretch) -> ControlFlow<()>,
    ) -> Result<u64, (u64, Broken)> {
        let zero = memchr(0, block).unwrap_or(block.len());
        let mut start = 0;
        let mut index = 0;
        while start < block.len() {
            let (stretch, next) = self.stretch(block, start..zero, STRETCH_ROWS).map_err(|broken| (index, broken))?;
            if zero < next.min(block.len()) {
                return Err((index, Broken::NotText));
            }
            if take(index, stretch).is_break() {
                break;
            }
            start = next;
            index += stretch.len() as u64;
        }
        Ok(index)
    }

    /// The same, a row at a time.
    pub fn rows(
        &mut self,
        block: &[u8],
        mut take: impl FnMut(u64, Row) -> ControlFlow<()>,
    ) -> Result<u64, (u64, Broken)> {
        self.stretches(block, |first, stretch| {
            (first..).zip(stretch.rows()).try_for_each(|(index, row)| take(index, row))
        })
    }

    /// The row at `start`, and where the next one starts.
    pub fn row<'a>(&'a mut self, block: &'a [u8], start: usize) -> Result<(Row<'a>, usize), Broken> {
        self.stretch(block, start..block.len(), 1).map(|(stretch, next)| (stretch.row(0), next))
    }

    /// As many rows of one width as can be split in place `within` the block, or else one row that is copied out.
    fn stretch<'a>(
        &'a mut self,
        block: &'a [u8],
        within: Range<usize>,
        most_rows: usize,
    ) -> Result<(Stretch<'a>, usize), Broken> {
        let after = |end: usize| end + 1 + usize::from(block.get(end..end + 2) == Some(b"\r\n"));
        let text = if self.quick { &block[..within.end] } else { &[] };
        let mut next = within.start;
        let mut filled = 0;
        let mut width = None;
        let mut quoted = false;
        for _ in 0..most_rows {
            if self.in_place.len() < filled + ROW_EDGES {
                self.in_place.resize(filled + 2 * ROW_EDGES, 0);
            }
            let Some(edges) = self.in_place[filled..].first_chunk_mut() else { break };
            let Some(row) = split_in_place(text, next, self.delimiter, edges) else { break };
            if *width.get_or_insert(row.width) != row.width {
                break;
            }
            filled += row.width + 1;
            quoted |= row.quoted;
            next = after(row.end);
        }
        if let Some(width) = width {
            let edges = &self.in_place[..filled];
            return Ok((Stretch { bytes: block, edges, width, quoted }, next));
        }
        let end = self.split_plainly(block, within.start)?;
        let Splitter { edges, unquoted: bytes, .. } = self;
        Ok((Stretch { bytes, edges, width: edges.len() - 1, quoted: false }, after(end)))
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
                self.unquote(&block[inner]);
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

    fn unquote(&mut self, mut inner: &[u8]) {
        while let Some(quote) = memchr(b'"', inner) {
            self.unquoted.extend_from_slice(&inner[..=quote]);
            inner = &inner[quote + 2..];
        }
        self.unquoted.extend_from_slice(inner);
    }
}

/// A row that was split where it lies.
struct InPlace {
    end: usize,
    width: usize,
    quoted: bool,
}

/// `None` unless each quote begins or ends a cell.
#[inline]
fn split_in_place(text: &[u8], start: usize, delimiter: u8, edges: &mut [usize; ROW_EDGES]) -> Option<InPlace> {
    edges[0] = start;
    let mut width = 1;
    let mut at = start;
    let mut quoted = false;
    // What the window before left: all ones if it ended within quotes, and whether a cell began or a quote closed.
    let mut within = 0_u64;
    let mut cell_begins = 1;
    let mut just_closed = 0;
    // Fewer bytes than this cannot pass any limit.
    while at - start + WINDOW < limits::COLUMNS {
        let Marks { mut delimiters, breaks, mut quotes } = Marks::of(text.get(at..)?.first_chunk()?, delimiter);
        let line_end = breaks & breaks.wrapping_neg();
        let in_row = line_end.wrapping_sub(1);
        delimiters &= in_row;
        quotes &= in_row;
        if quotes | within | just_closed != 0 {
            quoted = true;
            let inside = between_quotes(quotes) ^ within;
            delimiters &= !inside;
            let closing = quotes & !inside;
            let opens_badly = quotes & inside & !(delimiters << 1 | cell_begins);
            let closes_badly = (closing << 1 | just_closed) & !(delimiters | line_end);
            if opens_badly | closes_badly | (inside & line_end) != 0 {
                return None;
            }
            within = (inside >> 63).wrapping_neg();
            just_closed = closing >> 63;
        }
        cell_begins = delimiters >> 63;
        let mut ends = delimiters | line_end;
        while ends != 0 {
            edges[width] = at + ends.trailing_zeros() as usize + 1;
            width += 1;
            ends &= ends - 1;
        }
        if line_end != 0 {
            return Some(InPlace { end: at + line_end.trailing_zeros() as usize, width: width - 1, quoted });
        }
        at += WINDOW;
    }
    None
}

/// One bit for each byte of a window.
struct Marks {
    delimiters: u64,
    breaks: u64,
    quotes: u64,
}

impl Marks {
    #[inline]
    fn of(window: &[u8; WINDOW], delimiter: u8) -> Marks {
        let mut marks = Marks { delimiters: 0, breaks: 0, quotes: 0 };
        for (index, lane) in window.as_chunks::<16>().0.iter().enumerate() {
            let is = |byte: u8| u8x16::from_array(*lane).simd_eq(u8x16::splat(byte));
            marks.delimiters |= u64::from(is(delimiter).to_bitmask()) << (16 * index);
            marks.breaks |= u64::from((is(b'\n') | is(b'\r')).to_bitmask()) << (16 * index);
            marks.quotes |= u64::from(is(b'"').to_bitmask()) << (16 * index);
        }
        marks
    }
}

/// The bits from each odd quote up to, and not including, the next.
#[inline]
fn between_quotes(quotes: u64) -> u64 {
    [1, 2, 4, 8, 16, 32].into_iter().fold(quotes, |bits, shift| bits ^ bits << shift)
}

fn after_spaces(block: &[u8], at: usize) -> usize {
    at + block[at..].iter().take_while(|&&byte| byte == b' ').count()
}

pub(super) fn closing_quote(block: &[u8], open: usize) -> Option<usize> {
    let mut at = open + 1;
    loop {
        at += memchr(b'"', &block[at..])?;
        if block.get(at + 1) != Some(&b'"') {
            return Some(at);
        }
        at += 2;
    }
}
