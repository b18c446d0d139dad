//! Finds a grid's delimiter, and its headings below its titles.

use super::headings::{Found, is_hours, is_percentage};
use crate::base::message::{Reading, say};
use crate::base::privacy::names_a_person;
use crate::base::problem::{Code, Place, Problem, Spot};
use crate::base::wording::some;
use crate::input::container::{Epoch, Merge};
use crate::input::grid::{Broken, Grid, Splitter, Start};
use crate::input::limits;
use crate::input::shape::Shape;
use crate::input::value::cell;
use crate::input::value::label::TotalLabel;
use crate::input::value::spelling::{has_cents, is_amount, is_date, is_value};

pub const DELIMITERS: [u8; 4] = [b',', b'\t', b';', b'|'];
/// Stands for a `sep=` that is longer than one byte.
const UNIT_SEPARATOR: u8 = 0x1F;
const SAMPLE_ROWS: usize = 40;

/// How well a row of headings fits what is wanted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Fit {
    /// It has all that is required.
    pub complete: bool,
    pub known: usize,
}

#[derive(Clone, Debug)]
pub struct Header {
    pub place: Place,
    pub headings: Vec<String>,
    /// The cells whose headings could be people, and so are in no message.
    pub withheld: Vec<usize>,
    pub start: Start,
    pub in_workbook: bool,
    pub epoch: Epoch,
    pub fit: Fit,
    /// The rows above the headings.
    pub titles: Vec<Vec<String>>,
    /// The one or two rows of headings, as they are written.
    pub written: Vec<Vec<String>>,
    /// The first rows below them that have more than one cell filled.
    pub sample: Vec<Vec<String>>,
}

/// The rows at the top of a grid, as one delimiter divides them.
struct Top {
    pub delimiter: u8,
    /// Each with the offset of the next.
    pub rows: Vec<(Vec<String>, usize)>,
    broken: Option<(u64, Broken)>,
    /// The first row that is past a limit of size.
    oversize: Option<(u64, Broken)>,
}

pub(super) fn filled(cells: &[String]) -> impl Iterator<Item = &String> {
    cells.iter().filter(|text| !text.is_empty())
}

/// As a row of data has, and a title or a row of headings seldom does.
pub fn has_date_and_number(cells: &[String]) -> bool {
    filled(cells).any(|text| is_date(text)) && filled(cells).any(|text| is_amount(text))
}

impl Top {
    pub fn read(head: &[u8], delimiter: u8, most: usize) -> Top {
        let mut top = Top { delimiter, rows: Vec::new(), broken: None, oversize: None };
        let mut splitter = Splitter::new(delimiter);
        let mut start = 0;
        while start < head.len() && top.rows.len() < most {
            top.rows.push(match splitter.row(head, start) {
                Ok((row, next)) => (row.cells().map(|cell| cell::text(cell).into_owned()).collect(), next),
                // A title may hold a stray quote.
                Err(why) => {
                    let row = top.rows.len() as u64 + 1;
                    top.broken.get_or_insert((row, why));
                    if matches!(why, Broken::ManyColumns | Broken::LongCell | Broken::LongRow) {
                        top.oversize.get_or_insert((row, why));
                    }
                    let line_end = memchr::memchr(b'\n', &head[start..]).or(memchr::memchr(b'\r', &head[start..]));
                    (Vec::new(), line_end.map_or(head.len(), |end| start + end + 1))
                }
            });
            start = top.rows[top.rows.len() - 1].1;
        }
        top
    }

    /// The refusal of a row that is too large, and so may hide the headings. Under a delimiter that is not the file's a
    /// whole row is one cell, so a long cell counts only if this one `is_likely`.
    pub fn oversize(&self, is_likely: bool, place: &Place) -> Option<Problem> {
        let (row, why) = self.oversize.filter(|&(_, why)| is_likely || why == Broken::ManyColumns)?;
        Some(why.problem(place, row))
    }

    /// The row below, if it could be a second row of headings: it has words, and no date or amount.
    pub fn second_row(&self, first: usize) -> Option<&[String]> {
        let (cells, _) = self.rows.get(first + 1)?;
        let is_word = |text: &String| {
            text.contains(char::is_alphabetic) || matches!(text.trim_matches(['(', ')']), "$" | "#" | "%")
        };
        let is_heading = |text: &String| {
            is_word(text) && !is_value(text) && !has_cents(text) && TotalLabel::of(text) < TotalLabel::Yes
        };
        (filled(cells).count() > 1 && filled(cells).all(is_heading) && *cells != self.rows[first].0).then_some(cells)
    }

    /// The headings that begin in a row, their fit, and how many rows they take.
    fn headings_at(&self, first: usize, merges: &[Merge], fit: &dyn Fn(&[String]) -> Fit) -> (Vec<String>, Fit, usize) {
        let upper = &self.rows[first].0;
        let alone = (upper.clone(), fit(upper), 1);
        if filled(upper).next().is_none() {
            return alone;
        }
        let Some(lower) = self.second_row(first) else { return alone };
        let row = first as u64 + 1;
        let is_merged = |cell: usize| is_merged(merges, row, cell);
        let has_merges = (0..lower.len()).any(is_merged);
        // Text has no merged cells, but a heading that was merged leaves blanks to its right.
        let joins = [
            join(upper, lower, &is_merged),
            join(upper, lower, &|cell| !has_merges && lower.get(cell).is_some_and(|text| !text.is_empty())),
        ];
        let (joined, joined_fit) =
            joins.map(|joined| (fit(&joined), joined)).into_iter().fold((Vec::new(), None), |best, (fit, joined)| {
                if best.1 < Some(fit) { (joined, Some(fit)) } else { best }
            });
        // "Hours" and "Amount" under "Base Pay" show that the upper row alone would misname its column.
        let is_divided = (1..lower.len()).any(|cell| {
            let is_under = |cell: usize| upper.get(cell).is_none_or(String::is_empty) && !lower[cell].is_empty();
            is_under(cell) && !lower[cell - 1].is_empty() && !is_under(cell - 1)
        });
        let has_units = lower.iter().any(|text| is_percentage(text) || is_hours(text));
        let joined_fit = joined_fit.unwrap_or_default();
        match joined_fit > alone.1.max(fit(lower)) || (alone.1.complete && (is_divided || has_units)) {
            true => (joined, joined_fit, 2),
            false => alone,
        }
    }

    fn header(&self, grid: &Grid, rows: std::ops::Range<usize>, fit: &dyn Fn(&[String]) -> Fit) -> Option<Header> {
        let merges = grid.sheet.as_ref().map_or(&[][..], |sheet| &sheet.merges);
        let merges = &merges[..merges.partition_point(|merge| *merge.rows.start() <= rows.end as u64)];
        let mut best: Option<(_, usize, Vec<String>, usize)> = None;
        for first in rows.take_while(|&row| row < self.rows.len()) {
            let (headings, found, depth) = self.headings_at(first, merges, fit);
            let is_settled = found.complete || (depth == 2 && fit(&self.rows[first].0).complete);
            let rank = (found, filled(&headings).filter(|text| !is_value(text)).count());
            if filled(&headings).next().is_some() && (is_settled || best.as_ref().is_none_or(|best| rank > best.0)) {
                best = Some((rank, first, headings, depth));
            }
            if is_settled {
                break;
            }
        }
        let ((fit, _), first, headings, depth) = best?;
        let below = first + depth;
        let cells = |rows: &[(Vec<String>, usize)]| rows.iter().map(|(cells, _)| cells.clone()).collect::<Vec<_>>();
        let mut sample = cells(&self.rows[below..self.rows.len().min(below + SAMPLE_ROWS)]);
        sample.retain(|row| filled(row).count() > 1);
        Some(Header {
            place: grid.place.clone(),
            headings,
            withheld: Vec::new(),
            start: Start { offset: self.rows[below - 1].1 as u64, row: below as u64 + 1, delimiter: self.delimiter },
            in_workbook: grid.sheet.is_some(),
            epoch: grid.sheet.as_ref().map(|sheet| sheet.epoch).unwrap_or_default(),
            fit,
            titles: cells(&self.rows[..first]),
            written: cells(&self.rows[first..below]),
            sample,
        })
    }
}

/// Whether a cell continues a merged one to its left.
fn is_merged(merges: &[Merge], row: u64, cell: usize) -> bool {
    merges
        .iter()
        .any(|merge| merge.rows.contains(&row) && merge.columns.contains(&cell) && *merge.columns.start() < cell)
}

/// "Base Pay" over "Amount" is "Base Pay Amount". `spreads` says which blank upper cells continue the one before.
fn join(upper: &[String], lower: &[String], spreads: &dyn Fn(usize) -> bool) -> Vec<String> {
    let mut above = "";
    let joined = (0..upper.len().max(lower.len())).map(|cell| {
        let own = upper.get(cell).map_or("", String::as_str);
        above = if own.is_empty() && spreads(cell) { above } else { own };
        format!("{above} {}", lower.get(cell).map_or("", String::as_str)).trim().to_owned()
    });
    joined.collect()
}

/// The delimiter that a first line such as `sep=;` declares.
fn declared_delimiter(head: &[u8]) -> Option<&[u8]> {
    let line = head.split(|&byte| byte == b'\n' || byte == b'\r').next()?;
    let line = line.strip_prefix(b"\"").and_then(|inner| inner.strip_suffix(b"\"")).unwrap_or(line);
    let (word, delimiter) = line.split_at_checked(4)?;
    (word.eq_ignore_ascii_case(b"sep=") && cell::decoded(delimiter).chars().count() == 1).then_some(delimiter)
}

/// The top of a grid, and the delimiters that it may have.
fn delimiters(grid: &mut Grid) -> Result<(Vec<u8>, Vec<u8>), Problem> {
    let mut head = grid.head()?;
    let delimiters = match declared_delimiter(&head) {
        _ if grid.sheet.is_some() => vec![b','],
        Some(&[delimiter]) => vec![delimiter],
        Some(wide) => {
            grid.narrow_delimiter(wide, UNIT_SEPARATOR)?;
            head = grid.head()?;
            vec![UNIT_SEPARATOR]
        }
        None => DELIMITERS.to_vec(),
    };
    Ok((head, delimiters))
}

/// The refusal of headings that lie below the rows that are searched for them.
fn too_far_down(head: &[u8], delimiter: u8, fit: &dyn Fn(&[String]) -> Fit, place: &Place) -> Option<Problem> {
    let top = Top::read(head, delimiter, usize::MAX);
    let is_words = |cells: &[String]| filled(cells).count() > 1 && !filled(cells).any(|text| is_value(text));
    let mut below = limits::ROWS_ABOVE_HEADER as usize + 1..top.rows.len();
    let first = below.find(|&first| is_words(&top.rows[first].0) && top.headings_at(first, &[], fit).1.complete)?;
    let row = first as u64 + 1;
    Some(Problem::error(
        Code::Limit,
        &place.at(Spot::Row(row, None)),
        "these headings have more than the limit of 100 rows above them",
        say!("add header_row = {row}, or delete the rows above the headings", row).leading_to(Reading::Shape),
    ))
}

impl Header {
    pub fn find(grid: &mut Grid, shape: &Shape, fit: &dyn Fn(&[String]) -> Fit) -> Result<Header, Problem> {
        let (head, delimiters) = delimiters(grid)?;
        let rows = match shape.header_row.and_then(|row| usize::try_from(row).ok()) {
            Some(row) => row - 1..row,
            None => 0..limits::ROWS_ABOVE_HEADER as usize + 1,
        };
        let mut best: Option<(Header, Option<(u64, Broken)>)> = None;
        let mut limit = None;
        let mut tops = Vec::new();
        for delimiter in delimiters {
            let top = Top::read(&head, delimiter, rows.end + 1 + SAMPLE_ROWS);
            limit = limit.or(top.broken.filter(|&(_, why)| why != Broken::UnclosedQuote || best.is_none()));
            let rank = |header: &Header| (header.fit, filled(&header.headings).filter(|text| !is_value(text)).count());
            let found = top.header(grid, rows.clone(), fit);
            if let Some(found) = found.filter(|found| best.as_ref().is_none_or(|(best, _)| rank(found) > rank(best))) {
                best = Some((found, top.broken));
            }
            if best.as_ref().is_some_and(|(best, _)| best.fit.complete && best.named() > 1) {
                break;
            }
            tops.push(top);
        }
        // A column is not said to be missing where a limit kept it from being seen.
        let nearest = best.as_ref().map(|(header, _)| header);
        if nearest.is_none_or(|header| !header.fit.complete) {
            let is_likely =
                |top: &Top| nearest.is_none_or(|header| header.named() < 2 || header.start.delimiter == top.delimiter);
            if let Some(problem) = tops.iter().find_map(|top| top.oversize(is_likely(top), &grid.place)) {
                return Err(problem);
            }
            if shape.header_row.is_none()
                && let Some(problem) = tops.iter().find_map(|top| too_far_down(&head, top.delimiter, fit, &grid.place))
            {
                return Err(problem);
            }
        }
        match (best, limit) {
            (Some((header, _)), _) if header.fit.known > 0 && shape.header_row.is_some() => Ok(header),
            (Some((header, _)), _) if header.fit.known > 0 => header.without_data_above(),
            (Some((_, Some((row, why)))), _) | (_, Some((row, why))) => Err(why.problem(&grid.place, row)),
            (Some((header, None)), None) => Ok(header),
            (None, None) => Err(match shape.header_row {
                Some(row) => Problem::error(
                    Code::EmptyFile,
                    &grid.place,
                    format!("has no headings in row {row}"),
                    say!("check `header_row`").leading_to(Reading::Shape),
                ),
                None => Problem::error(
                    Code::EmptyFile,
                    &grid.place,
                    "has no headings in its first 100 rows",
                    say!(
                        "give a table with a row of headings above its data, or say which row has \
                         them with `header_row`"
                    )
                    .leading_to(Reading::Shape),
                ),
            }),
        }
    }

    /// Whether a row above the headings is like the first row below them.
    fn is_like_data(&self, title: &[String]) -> bool {
        if filled(title).any(|text| text.ends_with(':') || TotalLabel::of(text) != TotalLabel::No) {
            return false;
        }
        let first_row = self.sample.first().map_or(&[][..], Vec::as_slice);
        // One cell may differ, as the codes K and 1 do.
        let is_alike = title.iter().zip(first_row).filter(|(above, below)| differ_in_kind(above, below)).count() < 2;
        let is_full =
            filled(title).count() >= filled(&self.headings).count() && filled(title).any(|text| is_value(text));
        is_alike && (is_full || has_date_and_number(title))
    }

    fn without_data_above(self) -> Result<Header, Problem> {
        if !self.fit.complete || self.named() <= 2 {
            return Ok(self);
        }
        match (1..).zip(&self.titles).find(|(_, title)| self.is_like_data(title)) {
            Some((row, _)) => {
                let cause = format!("this looks like data, but the headings are below it, in row {}", self.row());
                let remedy = say!(
                    "move the headings above all the data; or, if it is a title, add header_row = {row}",
                    row = self.row()
                )
                .leading_to(Reading::Shape);
                Err(Problem::error(Code::BadRow, &self.at(row, None), cause, remedy))
            }
            None => Ok(self),
        }
    }

    /// The first row of the headings.
    pub fn row(&self) -> u64 {
        self.titles.len() as u64 + 1
    }

    /// The cells through the last heading that is not blank.
    pub fn named(&self) -> usize {
        self.headings.iter().rposition(|text| !text.is_empty()).map_or(0, |last| last + 1)
    }

    /// What the first rows have in a cell, where it is not blank.
    pub fn values(&self, cell: usize) -> impl Iterator<Item = &str> + Clone {
        self.sample.iter().filter_map(move |row| row.get(cell)).map(String::as_str).filter(|text| !text.is_empty())
    }

    /// The cells that have a heading and hold no column.
    pub fn unread<'a>(&'a self, found: &'a Found) -> impl Iterator<Item = usize> + 'a {
        (0..self.named()).filter(|&cell| found.column_of(cell).is_none() && !self.headings[cell].is_empty())
    }

    /// The rows just above the headings that label some of the columns, and not the whole report.
    fn upper_rows(&self) -> impl Iterator<Item = &[String]> {
        let is_upper = |row: &&Vec<String>| row.first().is_some_and(String::is_empty) && filled(row).next().is_some();
        self.titles.iter().rev().take_while(is_upper).map(Vec::as_slice)
    }

    /// What stands right over a heading.
    pub fn over(&self, cell: usize) -> impl Iterator<Item = &str> {
        self.upper_rows().filter_map(move |row| row.get(cell)).map(String::as_str)
    }

    /// The same, or else the nearest label to its left, which may span several columns.
    pub fn spread_over(&self, cell: usize) -> impl Iterator<Item = &str> {
        self.upper_rows().filter_map(move |row| filled(&row[..row.len().min(cell + 1)]).last()).map(String::as_str)
    }

    pub fn at(&self, row: u64, cell: Option<usize>) -> Place {
        let heading = cell.map(|cell| self.label(cell)).filter(|heading| !heading.is_empty());
        self.place.at(Spot::Row(row, heading.map(|heading| heading.as_str().into())))
    }

    /// A heading as a message may show it.
    pub fn label(&self, cell: usize) -> String {
        match self.withheld.contains(&cell) {
            true => format!("number {}", cell + 1),
            false => self.headings.get(cell).cloned().unwrap_or_default(),
        }
    }

    /// Whether the row may be somebody's data, in a file that has no headings. It is not if the reader knows it, or
    /// if it is the table's first row, all words, and one of them stands over a column of numbers or dates.
    pub fn could_be_data(&self) -> bool {
        if self.fit.complete || self.fit.known > 1 {
            return false;
        }
        let is_first = self.titles.iter().all(|title| filled(title).count() < filled(&self.headings).count());
        let has_value = filled(&self.headings).any(|text| is_value(text) || has_cents(text));
        let heads_values = (0..self.headings.len()).any(|cell| self.heads_values(cell));
        !is_first || has_value || !(heads_values || self.fit.known > 0)
    }

    fn heads_values(&self, cell: usize) -> bool {
        let values = self.values(cell).filter(|text| is_value(text)).count();
        !self.headings[cell].is_empty() && values * 2 > self.values(cell).count()
    }

    /// Keeps the headings that match no column out of messages, where they could be people.
    pub(super) fn withhold_people(&mut self, found: &Found) {
        let could_be_data = self.could_be_data();
        let withheld = self.unread(found).filter(|&cell| could_be_data || names_a_person(&self.headings[cell]));
        self.withheld = withheld.collect();
    }

    /// The headings for a message, unless their row could be data.
    pub fn shown(&self) -> Option<String> {
        let labels = (0..self.headings.len()).map(|cell| self.label(cell)).filter(|text| !text.is_empty());
        let headings = labels.map(|text| format!("{:?}", text.chars().take(60).collect::<String>()));
        let headings: Vec<String> = headings.collect();
        (!self.could_be_data() && headings.len() > 1).then(|| some(&headings, 40))
    }
}

/// Whether two cells are filled, and are not both dates, both numbers or both words.
fn differ_in_kind(one: &str, other: &str) -> bool {
    !one.is_empty() && !other.is_empty() && (is_date(one), is_value(one)) != (is_date(other), is_value(other))
}
