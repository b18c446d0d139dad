//! A table file's rows as records, read by the same code as the book's own.

use std::borrow::Cow;
use std::ops::ControlFlow;

use super::cell;
use super::files::InputFile;
use super::header::{Header, Table};
use super::limits;
use super::row_kind::{RowKind, TotalLabel};
use super::spelling::{Spelling, Stated, Unread, is_value};
use crate::money::Money;
use crate::names::squashed;
use crate::problem::{Fault, Problem, Problems};
use crate::record::{Field, Value};
use crate::wording::list;

const MOST_PROBLEMS: usize = 20;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Text,
    Amount,
    Date,
    YesOrNo,
}

/// A key of the record, and what its column holds.
pub type Key = (&'static str, Kind);

type Rows = Vec<(u64, Vec<String>)>;

/// One table for each data row, with a field for each cell that is not blank. `columns` gives the file's own headings.
pub fn read(
    file: &InputFile,
    stated: &Stated,
    keys: &[Key],
    columns: &[(String, String)],
    problems: &Problems,
) -> Vec<Field> {
    let key_of = |heading: &String| {
        let named =
            |key: &str| columns.iter().find(|(known, _)| known == key).map_or(key.to_owned(), |(_, own)| own.clone());
        keys.iter().copied().find(|(key, _)| squashed(&named(key)) == squashed(heading))
    };
    let fit = |headings: &[String]| {
        let known = headings.iter().filter_map(key_of).count();
        (known >= 2, known)
    };
    let opened = Table::open(file, stated.sheet.as_deref(), &fit)
        .and_then(|mut table| Ok((rows(&mut table, problems)?, table.header)));
    let Some((rows, header)) = problems.keep(opened) else { return Vec::new() };
    let found: Vec<Option<Key>> = header.headings.iter().map(key_of).collect();
    let wanted = list(keys.iter().map(|(key, _)| key), ", ");
    let remedy =
        format!("the columns are {wanted}; give the file's own headings as columns = {{ {} = \"...\" }}", keys[0].0);
    if !fit(&header.headings).0 {
        problems.error("missing-column", &file.place, "has no row with this table's headings", remedy);
        return Vec::new();
    }
    for (index, key) in found.iter().enumerate().filter(|&(index, _)| !header.headings[index].is_empty()) {
        match key {
            None => {
                problems.warn("unread-column", &header.at(header.row, Some(index)), "this column is not read", &remedy)
            }
            Some(_) if found[..index].contains(key) => {
                problems.error(
                    "which-column",
                    &header.at(header.row, Some(index)),
                    "this heading is given twice",
                    "keep one",
                );
            }
            Some(_) => {}
        }
    }
    let mut spelling = Spelling::new(stated, header.in_workbook);
    loop {
        let mut reader = Reader { header: &header, keys: &found, spelling, faults: Vec::new(), doubtful: None };
        match reader.records(&rows) {
            Err(respelt) => spelling = respelt,
            Ok(records) => {
                reader.faults.extend(reader.doubtful.filter(|_| !reader.spelling.mark_shown));
                reader.faults.into_iter().take(MOST_PROBLEMS).for_each(|problem| problems.add(problem));
                return records;
            }
        }
    }
}

fn rows(table: &mut Table, problems: &Problems) -> Result<Rows, Problem> {
    table.warn_of_other_sheets(problems);
    let header = table.header.clone();
    let unreadable = |error| Problem::unreadable(&header.place, &error);
    let (mut blocks, mut splitter) = (table.blocks(1 << 20).map_err(unreadable)?, header.splitter(true));
    let (mut rows, mut first, mut buffer, mut refusal) = (Vec::new(), header.row + 1, Vec::new(), None);
    while let block @ [_, ..] = blocks.next(&mut buffer).map_err(unreadable)? {
        let split = splitter.rows(block, |index, row| {
            let (cells, place): (Vec<Cow<str>>, _) =
                (row.cells().map(cell::text).collect(), header.at(first + index, None));
            match header.kind_of(&cells) {
                RowKind::Layout => {}
                RowKind::Remark if !states_a_total(&cells) => problems.note(
                    "remark",
                    &place,
                    "a line of text is not read as data",
                    "nothing to do if it is a title or a footer",
                ),
                RowKind::Misshapen(fault) => refusal = Some(fault.of("this row", "bad-row", &place)),
                _ if rows.len() == limits::TABLE_FILE_ROWS => {
                    refusal =
                        Some(Problem::error("limit", &place, "a table file has at most 200,000 rows", "summarize it"));
                }
                _ => rows.push((first + index, cells.into_iter().map(Cow::into_owned).collect())),
            }
            if refusal.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        first += split.map_err(|(index, broken)| broken.problem(&header.place, first + index))?;
        refusal.take().map_or(Ok(()), Err)?;
    }
    Ok(rows)
}

fn states_a_total(cells: &[Cow<str>]) -> bool {
    cells.iter().any(|text| TotalLabel::of(text) != TotalLabel::No) && cells.iter().any(|text| is_value(text))
}

struct Reader<'a> {
    header: &'a Header,
    keys: &'a [Option<Key>],
    spelling: Spelling,
    faults: Vec<Problem>,
    doubtful: Option<Problem>,
}

impl Reader<'_> {
    /// A row that has its own date or code is data, whatever its description says.
    fn is_total(&self, cells: &[String]) -> bool {
        let coded = |(text, key): (&String, &Option<Key>)| {
            key.is_some_and(|(_, kind)| kind != Kind::Amount)
                && !text.is_empty()
                && TotalLabel::of(text) == TotalLabel::No
        };
        let in_a_column =
            |(text, key): (&String, &Option<Key>)| key.is_some() && TotalLabel::of(text) >= TotalLabel::Likely;
        let label = cells.iter().map(|text| TotalLabel::of(text)).max();
        label == Some(TotalLabel::Yes)
            || cells.iter().zip(self.keys).any(in_a_column)
            || (label == Some(TotalLabel::Likely) && !cells.iter().zip(self.keys).any(coded))
    }

    fn records(&mut self, rows: &Rows) -> Result<Vec<Field>, Spelling> {
        let mut records = Vec::new();
        let (mut sums, mut at_last_total) = (vec![Money::ZERO; self.keys.len()], vec![Money::ZERO; self.keys.len()]);
        for (row, cells) in rows {
            let is_total = self.is_total(cells);
            let (mut fields, faults) = (Vec::new(), self.faults.len());
            for (index, (text, key)) in cells.iter().zip(self.keys).enumerate() {
                let skipped =
                    |kind: Kind| is_total && (kind != Kind::Amount || TotalLabel::of(text) >= TotalLabel::Likely);
                let Some((key, kind)) = key.filter(|&(_, kind)| !text.is_empty() && !skipped(kind)) else { continue };
                let place = self.header.at(*row, Some(index));
                if kind == Kind::Amount && self.spelling.is_doubtful(text) && self.doubtful.is_none() {
                    self.doubtful = Some(Spelling::doubtful_amount().of(cell::shown(text), "bad-amount", &place));
                }
                let value = match kind {
                    Kind::Text => cell::intact(cell::code(text))
                        .map(|text| Value::Text(text.into()))
                        .map_err(|fault| Unread::Bad("bad-value", fault)),
                    Kind::YesOrNo => {
                        cell::yes_or_no(text).map(Value::Bool).map_err(|fault| Unread::Bad("bad-value", fault))
                    }
                    Kind::Date => self.spelling.date(text).map(|date| Value::Bare(date.to_string())),
                    Kind::Amount => self.spelling.cents(text).map(Money::from_cents).and_then(|amount| {
                        if !is_total {
                            sums[index] += amount;
                        } else if amount != sums[index] && amount != sums[index] - at_last_total[index] {
                            return Err(Unread::Bad("total-row", wrong_total(sums[index])));
                        }
                        Ok(Value::Bare(amount.to_string()))
                    }),
                };
                match value {
                    Ok(value) => fields.push(Field { key: key.to_owned(), place, value }),
                    Err(Unread::Bad(code, fault)) => self.faults.push(fault.of(cell::shown(text), code, &place)),
                    Err(Unread::Respell(spelling)) => return Err(spelling),
                }
            }
            if is_total {
                at_last_total.clone_from(&sums);
            } else if self.faults.len() == faults {
                records.push(Field {
                    key: String::new(),
                    place: self.header.at(*row, None),
                    value: Value::Table(fields),
                });
            }
        }
        Ok(records)
    }
}

pub(super) fn wrong_total(sum: Money) -> Fault {
    Fault::new(
        format!("is a total, but the rows above it add up to {}", sum.grouped()),
        "rows may be missing or added: export the file again, or correct the total",
    )
}
