//! Rows and their cells, where they lie in a block of text.

use std::ops::Range;

/// The most rows in a [`Stretch`]. Their text, and all that is read from it, then stay in a core's nearest cache.
pub const STRETCH_ROWS: usize = 128;

/// A value for each row of a stretch.
pub type PerRow<T> = [T; STRETCH_ROWS];

/// Rows of one width that follow one another. They are read a column at a time, so that what the column needs is
/// decided once, and not for each row.
#[derive(Clone, Copy)]
pub struct Stretch<'a> {
    pub bytes: &'a [u8],
    /// Those of each row in turn.
    pub(super) edges: &'a [usize],
    pub width: usize,
    /// Some of its cells are still in their quotes.
    pub(super) quoted: bool,
}

/// Enough of a cell to read a short amount or id without a loop over its bytes.
#[derive(Clone, Copy)]
pub struct Glimpse {
    /// Of an empty cell, what follows it.
    pub first: u8,
    pub length: usize,
    /// The eight bytes that end with the cell, first byte lowest. Those before the cell are its neighbours'. It is 0
    /// at the very start of a block.
    pub tail: u64,
}

impl Glimpse {
    #[inline]
    pub fn last(self) -> Option<u8> {
        (self.length > 0).then_some((self.tail >> 56) as u8)
    }

    /// As if the cell stood after the text `before`.
    #[cfg(test)]
    pub fn of(before: &str, cell: &str) -> Glimpse {
        let tail = u64::from_le_bytes(*format!("{before}{cell}").as_bytes().last_chunk().unwrap());
        Glimpse { first: cell.bytes().next().unwrap_or(b','), length: cell.len(), tail }
    }
}

impl<'a> Stretch<'a> {
    #[inline]
    pub fn len(&self) -> usize {
        self.edges.len() / (self.width + 1)
    }

    #[inline]
    pub fn part(self, rows: Range<usize>) -> Stretch<'a> {
        Stretch { edges: &self.edges[rows.start * (self.width + 1)..rows.end * (self.width + 1)], ..self }
    }

    #[inline]
    pub fn row(self, index: usize) -> Row<'a> {
        Row { bytes: self.bytes, edges: self.part(index..index + 1).edges, quoted: self.quoted }
    }

    /// A glimpse of one cell of each row.
    #[inline]
    fn glimpses(self, cell: usize) -> impl Iterator<Item = Glimpse> {
        let quote = if self.quoted { u16::from(b'"') } else { u16::MAX };
        self.spans(cell..cell + 1).map(move |Range { mut start, mut end }| {
            let mut first = self.bytes[start];
            if u16::from(first) == quote {
                start += 1;
                end -= 1;
                first = self.bytes[start];
            }
            let tail = self
                .bytes
                .get(end.wrapping_sub(8)..end)
                .and_then(|tail| tail.try_into().ok())
                .map_or(0, u64::from_le_bytes);
            Glimpse { first, length: end - start, tail }
        })
    }

    /// Fills in each value that a glimpse of one cell gives, and lists the other rows by their indexes.
    ///
    /// The loop stands alone and calls nothing, which lets it keep all that it needs in registers.
    #[inline(never)]
    pub fn fill<T, F: Fn(Glimpse) -> Option<T>>(self, cell: usize, values: &mut PerRow<T>, quickly: F) -> Vec<usize> {
        let mut is_read = [false; STRETCH_ROWS];
        for ((value, is_read), glimpse) in values.iter_mut().zip(&mut is_read).zip(self.glimpses(cell)) {
            if let Some(read) = quickly(glimpse) {
                *value = read;
                *is_read = true;
            }
        }
        match is_read[..self.len()].iter().fold(true, |all, &is_read| all & is_read) {
            true => Vec::new(),
            false => (0..self.len()).filter(|&index| !is_read[index]).collect(),
        }
    }

    /// Where some neighbouring cells lie in `bytes`, for each row. Nothing if the rows lack the first of them.
    #[inline]
    pub fn spans(self, cells: Range<usize>) -> impl Iterator<Item = Range<usize>> {
        let Range { start, end } = cells;
        let end = end.min(self.width);
        let edges = if start < end { self.edges } else { &[] };
        let start = start.min(end);
        edges.chunks_exact(self.width + 1).map(move |edges| edges[start]..edges[end] - 1)
    }

    #[inline]
    pub fn rows(self) -> impl Iterator<Item = Row<'a>> {
        self.edges.chunks_exact(self.width + 1).map(move |edges| Row { bytes: self.bytes, edges, quoted: self.quoted })
    }
}

/// The cells of one row. Cell `i` runs from `edges[i]` to one byte before `edges[i + 1]`.
#[derive(Clone, Copy)]
pub struct Row<'a> {
    bytes: &'a [u8],
    edges: &'a [usize],
    quoted: bool,
}

impl<'a> Row<'a> {
    #[inline]
    pub fn width(&self) -> usize {
        self.edges.len() - 1
    }

    /// Where a cell's text lies. It is empty past the row's end.
    #[inline]
    fn range(&self, index: usize) -> Range<usize> {
        let Some(&[start, next]) = self.edges.get(index..index + 2) else { return 0..0 };
        let quote = usize::from(self.quoted && self.bytes.get(start) == Some(&b'"'));
        start + quote..next - 1 - quote
    }

    #[inline]
    pub fn cell(&self, index: usize) -> &'a [u8] {
        &self.bytes[self.range(index)]
    }

    /// Neighbouring cells as they are written, as far as the row goes.
    #[inline]
    pub fn span(&self, cells: Range<usize>) -> &'a [u8] {
        match self.edges.get(cells.start..=cells.end.min(self.width())) {
            Some(&[start, .., next]) => &self.bytes[start..next - 1],
            _ => &[],
        }
    }

    pub fn cells(self) -> impl Iterator<Item = &'a [u8]> {
        (0..self.width()).map(move |index| self.cell(index))
    }
}
