//! Finds a table's sheet, and its header below its titles.

use std::collections::HashMap;
use std::io::{self, Read};

use super::cell;
use super::files::InputFile;
use super::limits;
use super::row_kind::TotalLabel;
use super::scan::{Blocks, Broken, Row, Splitter};
use super::source::Source;
use super::spelling::{has_cents, is_date, is_value};
use crate::problem::{Place, Problem, Problems, Spot};
use crate::wording::{list, some};

pub(super) const DELIMITERS: [u8; 4] = [b',', b'\t', b';', b'|'];
const HEAD_BYTES: u64 = 2 * limits::ROW_BYTES as u64;

/// How well a row of headings fits: whether it has all that is required, and how many are known.
pub type Fit = (bool, usize);

/// A table whose header has been found.
pub struct Table {
    source: Source,
    pub header: Header,
    /// Other sheets that seem to hold rows of the same kind.
    passed_over: Vec<String>,
}

#[derive(Clone, Debug)]
pub struct Header {
    pub place: Place,
    pub headings: Vec<String>,
    /// The row that a spreadsheet shows it in.
    pub row: u64,
    pub delimiter: u8,
    /// The cells of a data row: the header's, or more if data rows end with a delimiter.
    pub width: usize,
    pub in_workbook: bool,
    /// Through the last heading that is not blank.
    pub named: usize,
    fit: Fit,
    data_offset: u64,
    pub(super) titles: Vec<Vec<String>>,
}

impl Table {
    /// In a workbook with no sheet named, the one sheet that has the required headings.
    pub fn open(file: &InputFile, sheet: Option<&str>, fit: &dyn Fn(&[String]) -> Fit) -> Result<Table, Problem> {
        let (mut tables, mut refusal) = (Vec::new(), None);
        for mut source in Source::open(file, sheet)? {
            match Header::find(&mut source, fit) {
                Ok(header) => tables.push(Table { source, header, passed_over: Vec::new() }),
                Err(problem) => refusal = refusal.or(Some(problem)),
            }
        }
        let complete: Vec<_> =
            tables.iter().filter(|table| table.header.fit.0).filter_map(|table| table.source.sheet()).collect();
        if complete.len() > 1 {
            let cause = format!(
                "more than one sheet could be meant: {}",
                list(complete.iter().map(|name| format!("{name:?}")), ", ")
            );
            return Err(Problem::error(
                "which-sheet",
                &file.place,
                cause,
                format!("name one in the book, as sheet = {:?}", complete[0]),
            ));
        }
        let Some(best) = (0..tables.len()).rev().max_by_key(|&index| tables[index].header.fit) else {
            return Err(refusal.unwrap_or_else(|| empty(&file.place)));
        };
        let best = tables.remove(best);
        let alike = tables.iter().filter(|table| {
            table.header.fit.1 + 1 >= best.header.fit.1.max(3) || has_date_and_number(&table.header.headings)
        });
        Ok(Table { passed_over: alike.filter_map(|table| table.source.sheet().map(str::to_owned)).collect(), ..best })
    }

    pub fn warn_of_other_sheets(&self, problems: &Problems) {
        if let Some(read) = self.source.sheet().filter(|_| !self.passed_over.is_empty()) {
            let others: Vec<String> = self.passed_over.iter().map(|name| format!("{name:?}")).collect();
            let cause = format!("only sheet {read:?} is read, and not {}", some(&others, 5));
            let remedy = format!("move any rows that count to it; then say so in the book, as sheet = {read:?}");
            problems.warn("which-sheet", &self.header.place, cause, remedy);
        }
    }

    /// The rows below the header.
    pub fn blocks(&mut self, size: usize) -> io::Result<Blocks<impl Read + Send + '_>> {
        let mut stream = self.source.stream()?;
        io::copy(&mut stream.by_ref().take(self.header.data_offset), &mut io::sink())?;
        Ok(Blocks::new(stream, self.header.delimiter, size))
    }
}

fn empty(place: &Place) -> Problem {
    Problem::error(
        "empty-file",
        place,
        "has no headings in its first 100 rows",
        "give a table with a row of headings above its data",
    )
}

fn texts(row: Row) -> Vec<String> {
    row.cells().map(|cell| cell::text(cell).into_owned()).collect()
}

fn filled(cells: &[String]) -> impl Iterator<Item = &String> {
    cells.iter().filter(|text| !text.is_empty())
}

/// As a row of data has, and a title or a row of headings seldom does.
fn has_date_and_number(cells: &[String]) -> bool {
    filled(cells).any(|text| is_date(text)) && filled(cells).any(|text| is_value(text) && !is_date(text))
}

impl Header {
    fn find(source: &mut Source, fit: &dyn Fn(&[String]) -> Fit) -> Result<Header, Problem> {
        let (place, in_workbook) = (source.place.clone(), source.sheet().is_some());
        let mut head = Vec::new();
        let read = source.stream().and_then(|stream| stream.take(HEAD_BYTES).read_to_end(&mut head));
        read.map_err(|error| Problem::unreadable(&place, &error))?;

        let (mut best, mut broken): (Option<Header>, _) = (None, HashMap::new());
        for delimiter in DELIMITERS.into_iter().take(if in_workbook { 1 } else { DELIMITERS.len() }) {
            if best.as_ref().is_some_and(|best| best.fit.0 && best.named > 1) {
                break;
            }
            let mut splitter = Splitter::new(delimiter, None, true);
            let (mut start, mut titles) = (0, Vec::new());
            for row in 1..=limits::ROWS_ABOVE_HEADER + 1 {
                if start >= head.len() {
                    break;
                }
                let headings;
                (headings, start) = match splitter.row(&head, start) {
                    Ok((cells, next)) => (texts(cells), next),
                    // A title may hold a stray quote.
                    Err(why) => {
                        broken.entry(delimiter).or_insert((row, why));
                        let line_end = memchr::memchr(b'\n', &head[start..]).or(memchr::memchr(b'\r', &head[start..]));
                        (Vec::new(), line_end.map_or(head.len(), |end| start + end + 1))
                    }
                };
                let (fit, named) =
                    (fit(&headings), headings.iter().rposition(|text| !text.is_empty()).map_or(0, |last| last + 1));
                let rank =
                    |fit: Fit, headings: &[String]| (fit, filled(headings).filter(|text| !is_value(text)).count());
                if named > 0 && best.as_ref().is_none_or(|best| rank(fit, &headings) > rank(best.fit, &best.headings)) {
                    let (width, data_offset, headings, titles) =
                        (headings.len(), start as u64, headings.clone(), titles.clone());
                    best = Some(Header {
                        place: place.clone(),
                        headings,
                        row,
                        delimiter,
                        width,
                        in_workbook,
                        named,
                        fit,
                        data_offset,
                        titles,
                    });
                }
                if fit.0 {
                    break;
                }
                titles.push(headings);
            }
        }
        let broken = broken.remove(&best.as_ref().map_or(DELIMITERS[0], |best| best.delimiter));
        match (best, broken) {
            (best, Some((row, why))) if best.as_ref().is_none_or(|best| best.fit.1 == 0) => {
                Err(why.problem(&place, row))
            }
            (Some(header), _) => header.checked(&head),
            (None, _) => Err(empty(&place)),
        }
    }

    /// Refuses data above the header, and learns how many cells a data row has.
    fn checked(mut self, head: &[u8]) -> Result<Header, Problem> {
        let (mut splitter, mut start) = (self.splitter(true), usize::try_from(self.data_offset).unwrap_or(usize::MAX));
        let mut first_row = Vec::new();
        while let Some(Ok((row, next))) = (start < head.len()).then(|| splitter.row(head, start)) {
            (first_row, start) = (texts(row), next);
            if filled(&first_row).count() > 1 {
                self.width = self.width.max(row.width());
                break;
            }
        }
        let like_data = |title: &Vec<String>| {
            let has = |test: fn(&str) -> bool| filled(title).any(|text| test(text));
            let full = filled(title).count() >= filled(&self.headings).count() && has(is_value);
            let shape = |text: &str| (is_date(text), is_value(text));
            // One cell may differ, as the codes K and 1 do.
            let differs = |(a, b): &(&String, &String)| !a.is_empty() && !b.is_empty() && shape(a) != shape(b);
            let alike = title.iter().zip(&first_row).filter(differs).count() < 2;
            let labelled = has(|text| text.ends_with(':') || TotalLabel::of(text) != TotalLabel::No);
            !labelled && alike && (full || has_date_and_number(title))
        };
        match (1..).zip(&self.titles).find(|(_, title)| self.fit.0 && self.named > 2 && like_data(title)) {
            Some((row, _)) => {
                let cause = format!("this looks like data, but the headings are below it, in row {}", self.row);
                Err(Problem::error("bad-row", &self.at(row, None), cause, "move the headings above all the data"))
            }
            None => Ok(self),
        }
    }

    /// Whether rows of data have more cells than the header.
    pub fn is_widened(&self) -> bool {
        self.width > self.headings.len()
    }

    pub fn splitter(&self, quick: bool) -> Splitter {
        // A workbook's cells cannot run into each other.
        Splitter::new(self.delimiter, (!self.in_workbook).then_some(self.named), quick)
    }

    pub fn at(&self, row: u64, column: Option<usize>) -> Place {
        self.place.at(Spot::Row(row, column.map(|index| self.headings[index].as_str().into())))
    }

    /// The headings for a message, if this row is known to be a header and not somebody's data.
    pub fn shown(&self) -> Option<String> {
        let like_data = |text: &String| {
            is_date(text)
                || has_cents(text)
                || cell::like_a_social_security_number(text)
                || (self.fit.1 == 0 && is_value(text))
        };
        let safe = !filled(&self.headings).any(like_data);
        let headings: Vec<String> =
            filled(&self.headings).map(|text| format!("{:?}", text.chars().take(60).collect::<String>())).collect();
        (safe && headings.len() > 1).then(|| some(&headings, 40))
    }
}

impl Broken {
    pub fn problem(self, file: &Place, row: u64) -> Problem {
        let (code, fault) = self.fault();
        fault.of("this row", code, &file.at(Spot::Row(row, None)))
    }
}
