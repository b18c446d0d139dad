//! Cuts a stream into blocks that end with a row, so that threads can split them apart.

use std::io::{self, Read};

use memchr::{memchr, memrchr2};

use super::split::closing_quote;
use crate::input::limits;

/// How a block's end is found.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cut {
    /// At the last line break. If that was within quotes, the splitter finds the quote unclosed.
    Hasty,
    /// By following every quote, which only one thread at a time can do.
    Careful,
}

/// Where blocks end depends on the text alone, not on threads.
pub struct Blocks<R> {
    stream: R,
    delimiter: u8,
    size: usize,
    cut: Cut,
    carried: Vec<u8>,
}

impl<R: Read> Blocks<R> {
    pub fn new(stream: R, delimiter: u8, size: usize, cut: Cut) -> Blocks<R> {
        Blocks { stream, delimiter, size, cut, carried: Vec::new() }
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
            let is_spent = length < wanted;
            match self.last_row_end(&buffer[..length]) {
                _ if is_spent => break length,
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
        let mut at = if self.cut == Cut::Careful { 0 } else { text.len() };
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
    use std::ops::ControlFlow;

    use proptest::prelude::*;

    use super::*;
    use crate::input::grid::split::{Broken, Splitter};

    fn split(text: &[u8], block_size: usize, quick: bool) -> (Vec<Vec<Vec<u8>>>, Option<Broken>) {
        let mut blocks = Blocks::new(text, b',', block_size, Cut::Careful);
        let mut buffer = Vec::new();
        let mut rows = Vec::new();
        let mut splitter = if quick { Splitter::new(b',') } else { Splitter::plain(b',') };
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
            block_size in 1..700_usize,
        ) {
            prop_assert_eq!(split(&text, block_size, true), split(&text, 1 << 20, false));
        }

        #[test]
        fn quotes_at_any_place_in_a_window_split_alike(text in "(([a-z]{0,40}|\"[a-z, ]{0,40}\"|[a\" ]{0,3})[,,,\n]){0,30}") {
            prop_assert_eq!(split(text.as_bytes(), 1 << 20, true), split(text.as_bytes(), 1 << 20, false));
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
