//! Where a grid's rows are kept: in its own file, or written out as delimited text in a temporary one.

use std::io::{self, BufRead, BufReader, BufWriter, Read, Seek, Write};
use std::ops::{ControlFlow, RangeInclusive};

use tempfile::SpooledTempFile;

use super::blocks::{Blocks, Cut};
use super::split::Splitter;
use crate::base::problem::{Code, Place, Problem};
use crate::input::container::{self, Container, Epoch, Merge, Text};
use crate::input::files::InputFile;
use crate::input::limits;
use crate::input::value::cell;

const IN_MEMORY_BYTES: usize = 16 << 20;
const REWRITE_BLOCK_BYTES: usize = 64 << 10;

pub struct Grid {
    /// Its file, and its sheet too where several of the file's are read.
    pub place: Place,
    pub sheet: Option<SheetFacts>,
    pub bytes: u64,
    content: Content,
}

pub struct SheetFacts {
    pub name: String,
    /// Its number, if messages give that in place of a name that could be a person's.
    pub shown_as: Option<usize>,
    pub visible: bool,
    pub epoch: Epoch,
    pub hidden_rows: Vec<RangeInclusive<u64>>,
    pub merges: Vec<Merge>,
}

enum Content {
    Text(Text),
    Written(SpooledTempFile),
}

/// Where the rows of data begin, and how they are divided.
#[derive(Clone, Copy, Debug)]
pub struct Start {
    pub offset: u64,
    /// The number that a spreadsheet shows beside the first of them.
    pub row: u64,
    pub delimiter: u8,
}

impl Grid {
    /// A text file's one grid, or one for each sheet. Only the top of a sheet is read unless it is wanted `whole`.
    pub fn open(file: &InputFile, whole: &dyn Fn(&str, bool) -> bool) -> Result<Vec<Grid>, Problem> {
        let grid = |sheet, bytes, content| Grid { place: file.place.clone(), sheet, bytes, content };
        Ok(match container::open(file, whole)? {
            Container::Text(text) => vec![grid(None, file.bytes, Content::Text(text))],
            Container::Workbook(sheets) => {
                let grids = sheets.into_iter().map(
                    |container::Sheet { name, visible, epoch, mut csv, hidden_rows, merges }| {
                        let bytes = csv.seek(io::SeekFrom::End(0)).unwrap_or(file.bytes);
                        grid(
                            Some(SheetFacts { name, shown_as: None, visible, epoch, hidden_rows, merges }),
                            bytes,
                            Content::Written(csv),
                        )
                    },
                );
                grids.collect()
            }
        })
    }

    fn stream(&mut self, offset: u64) -> io::Result<Box<dyn Read + Send + '_>> {
        let mut stream: Box<dyn Read + Send> = match &mut self.content {
            Content::Text(text) => text.stream()?,
            Content::Written(written) => written.rewind().map(|()| Box::new(written))?,
        };
        io::copy(&mut stream.by_ref().take(offset), &mut io::sink())?;
        Ok(stream)
    }

    /// Enough of the top to hold the headings and the first rows.
    pub fn head(&mut self) -> Result<Vec<u8>, Problem> {
        let mut head = Vec::new();
        let read = self.stream(0).and_then(|stream| stream.take(2 * limits::ROW_BYTES as u64).read_to_end(&mut head));
        read.map(|_| head).map_err(|error| Problem::unreadable(&self.place, &error))
    }

    pub fn blocks(&mut self, start: Start, size: usize, cut: Cut) -> io::Result<Blocks<impl Read + Send + '_>> {
        // A small file needs only a small buffer.
        let size = size.min(usize::try_from(self.bytes).unwrap_or(size).saturating_add(4_096));
        Ok(Blocks::new(self.stream(start.offset)?, start.delimiter, size, cut))
    }

    /// Writes the grid afresh, and reads from that from then on.
    fn replace(
        &mut self,
        write: impl FnOnce(&mut Grid, &mut dyn Write) -> io::Result<Result<(), Problem>>,
    ) -> Result<(), Problem> {
        let mut out = BufWriter::new(SpooledTempFile::new(IN_MEMORY_BYTES));
        let written = write(self, &mut out).and_then(|outcome| Ok((outcome, out.into_inner()?)));
        let (outcome, written) = written.map_err(|error| {
            let folder = tempfile::env::temp_dir();
            let cause = format!("cannot be copied to the temporary folder {} to be read: {error}", folder.display());
            let remedy = "check the file, and set TMP (on Windows) or TMPDIR to a folder that exists and has room";
            Problem::error(Code::UnreadableFile, &self.place, cause, remedy)
        })?;
        self.content = Content::Written(written);
        outcome
    }

    /// Keeps the rows from `start` on, each as `change` leaves it. They then begin at offset 0.
    pub fn rewrite(&mut self, start: Start, mut change: impl FnMut(u64, &mut Vec<Vec<u8>>)) -> Result<(), Problem> {
        let place = self.place.clone();
        self.replace(|grid, out| {
            let mut blocks = grid.blocks(start, REWRITE_BLOCK_BYTES, Cut::Careful)?;
            let mut splitter = Splitter::new(start.delimiter);
            let mut buffer = Vec::new();
            let mut first = start.row;
            while let block @ [.., last] = blocks.next(&mut buffer)? {
                let mut text = Vec::new();
                let split = splitter.rows(block, |index, row| {
                    let mut cells: Vec<Vec<u8>> = row.cells().map(<[u8]>::to_vec).collect();
                    change(first + index, &mut cells);
                    write_row(&mut text, &cells, start.delimiter);
                    ControlFlow::Continue(())
                });
                match split {
                    Ok(rows) => first += rows,
                    Err((index, broken)) => return Ok(Err(broken.problem(&place, first + index))),
                }
                // A last row without its line break is a sign of a file cut short, which must not be lost.
                out.write_all(&text[..text.len() - usize::from(!matches!(last, b'\n' | b'\r'))])?;
            }
            Ok(Ok(()))
        })
    }

    /// Turns each line into the cells that `divide` finds in its characters, with commas between them.
    pub fn divide_lines(
        &mut self,
        mut divide: impl FnMut(u64, &[char]) -> Result<Vec<String>, Problem>,
    ) -> Result<(), Problem> {
        self.replace(|grid, out| {
            let mut row = 0;
            for line in BufReader::new(grid.stream(0)?).split(b'\n') {
                let line = line?;
                for line in line.strip_suffix(b"\r").unwrap_or(&line).split(|&byte| byte == b'\r') {
                    row += 1;
                    let mut text = Vec::new();
                    match divide(row, &cell::decoded(line).chars().collect::<Vec<char>>()) {
                        Ok(cells) => write_row(&mut text, &cells, b','),
                        Err(problem) => return Ok(Err(problem)),
                    }
                    out.write_all(&text)?;
                }
            }
            Ok(Ok(()))
        })
    }

    /// Puts one byte in the place of a delimiter that takes several, wherever it stands outside quotes.
    pub fn narrow_delimiter(&mut self, wide: &[u8], narrow: u8) -> Result<(), Problem> {
        self.replace(|grid, out| {
            let mut waiting = Vec::new();
            let mut quoted = false;
            for byte in BufReader::new(grid.stream(0)?).bytes() {
                waiting.push(byte?);
                quoted ^= waiting.ends_with(b"\"");
                if waiting == wide && !quoted {
                    waiting = vec![narrow];
                }
                if quoted || !wide.starts_with(&waiting) {
                    out.write_all(&waiting)?;
                    waiting.clear();
                }
            }
            out.write_all(&waiting).map(Ok)
        })
    }
}

fn write_row(out: &mut Vec<u8>, cells: &[impl AsRef<[u8]>], delimiter: u8) {
    for (index, cell) in cells.iter().map(AsRef::as_ref).enumerate() {
        out.extend((index > 0).then_some(delimiter));
        if cell.iter().any(|&byte| byte == delimiter || matches!(byte, b'"' | b'\n' | b'\r')) {
            out.push(b'"');
            cell.iter().for_each(|&byte| out.extend(std::iter::repeat_n(byte, 1 + usize::from(byte == b'"'))));
            out.push(b'"');
        } else {
            out.extend_from_slice(cell);
        }
    }
    out.push(b'\n');
}
