//! The last stage for a general ledger's own export: its lines, summed as they are written.
//!
//! Of journal lines only those with one of our entry ids are kept, so memory does not grow with other people's.

use std::collections::{BTreeMap, BTreeSet};

use foldhash::HashMap;

use super::files::InputFile;
use super::folder::Folder;
use super::grid::Row;
use super::layout::{Found, Header, Layout, Matcher, Needs, Table, fit, warn_of_missed_files};
use super::pasted;
use super::preview::Preview;
use super::proof::prove;
use super::rows::{self, Account, At, Cells, Data, Pace, Sink, check_together};
use super::shape::{Holds, Key, Shape};
use super::sides::{BALANCE, Sides};
use super::value::cell;
use crate::journal::find_entry_id;
use crate::money::Money;
use crate::names::EntryId;
use crate::problem::{Code, Place, Problems};
use crate::record::Record;

const ACCOUNT: usize = 0;
const FUND: usize = 1;
const COST_CENTER: usize = 2;
const ENTRY: usize = 3;
const DEBIT: usize = 4;
const CREDIT: usize = 5;
const AMOUNT: usize = 6;
const KEYS: [Key; 8] = [
    Key::new("account", Holds::Account).vital().or("accountnumber accountno glaccount ussgl ussglaccount sglaccount"),
    Key::new("fund", Holds::Text).grouping().or("fundcode fundid"),
    Key::new("cost_center", Holds::Text).grouping().or("costcentre"),
    Key::new("entry", Holds::Text).grouping().or("entryid"),
    Key::new("debit", Holds::Dollars).or("debits dr debitamount entereddr accounteddr"),
    Key::new("credit", Holds::Dollars).or("credits cr creditamount enteredcr accountedcr"),
    BALANCE,
    Key::SIGN,
];

#[derive(Clone, Debug)]
pub struct Export {
    files: Vec<InputFile>,
    missed: Vec<InputFile>,
    shape: Shape,
}

/// In the ledger's own codes. `None` where the file has no such column.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Coded {
    pub entry: Option<EntryId>,
    pub account: String,
    pub fund: Option<String>,
    pub cost_center: Option<String>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Sums {
    pub debits: Money,
    /// Debits less credits.
    pub net: Money,
}

#[derive(Debug, Default)]
pub struct Lines {
    /// They are journal lines, and not a trial balance.
    pub has_entries: bool,
    pub sums: BTreeMap<Coded, Sums>,
    /// The first row of each balance of a trial balance.
    pub places: BTreeMap<Coded, Place>,
    pub accounts: Vec<Account>,
}

impl Coded {
    /// As a spreadsheet leaves a number that it has rounded: `2.22E+05`.
    pub fn has_damaged_account(&self) -> bool {
        cell::intact(&self.account).is_err()
    }

    pub fn written_fund(&self) -> Option<&str> {
        self.fund.as_deref().filter(|text| !text.is_empty())
    }
}

impl Lines {
    /// The account cells of lines that have no fund beside them, and so may hold it.
    pub fn strings(&self) -> impl Iterator<Item = &str> {
        self.sums.keys().filter(|coded| coded.written_fund().is_none()).map(|coded| coded.account.as_str())
    }
}

impl Sums {
    pub fn add(&mut self, more: Sums) {
        self.debits += more.debits;
        self.net += more.net;
    }
}

/// A file as that record would have it read.
pub fn preview(record: &Record, file: &InputFile, wanted: &BTreeSet<u64>) -> Preview {
    let export = Export { files: Vec::new(), missed: Vec::new(), shape: Shape::read(record, &KEYS, &[]) };
    Preview::of(file, &export.shape, &export, wanted)
}

impl Export {
    pub fn describe(record: &Record, folder: Folder) -> Option<Export> {
        let shape = Shape::read(record, &KEYS, &[]);
        let pattern: String = record.required("file")?;
        let files = record.problems.keep(folder.matching(&pattern, record.place_of("file")))?;
        Some(Export { files, missed: folder.nearly_matching(&pattern), shape })
    }

    pub fn files(&self) -> &[InputFile] {
        &self.files
    }

    pub fn place(&self) -> &Place {
        &self.files[0].place
    }

    /// `None` if any of it is refused.
    pub fn read(&self, problems: &Problems) -> Option<Lines> {
        let errors = problems.errors();
        let shape = &self.shape;
        warn_of_missed_files(
            &self.missed,
            &Vec::from_iter(&self.files),
            shape,
            &fit(&Matcher::new(shape), self),
            problems,
        );
        let mut lines = Lines::default();
        let mut earlier = BTreeMap::new();
        for mut table in self.files.iter().flat_map(|file| Table::open(file, shape, self, problems)) {
            let has_entries = table.layout.found.has(ENTRY);
            if !lines.accounts.is_empty() && has_entries != lines.has_entries {
                let cause = "one of these files has an `entry` column and another has none";
                problems.error(
                    Code::MissingColumn,
                    &table.file,
                    cause,
                    "give journal lines and balances each their own [[ledger]]",
                );
            }
            lines.has_entries = has_entries;
            let Some(read) = rows::read(&mut table, shape, Pace::default(), &|_| Adder::default(), problems) else {
                continue;
            };
            let place = |at: At| table.layout.header.at(read.numbering.row(at), None);
            let mut balances = Vec::new();
            for adder in read.sinks {
                balances.extend(adder.balances);
                for (coded, (sums, at)) in adder.sums {
                    if !has_entries {
                        let first = lines.places.entry(coded.clone()).or_insert(place(at));
                        *first = place(at).min(first.clone());
                    }
                    lines.sums.entry(coded).or_default().add(sums);
                }
            }
            warn_of_copies(balances, &place, &mut earlier, problems);
            lines.accounts.push(read.account);
        }
        let is_whole = problems.errors() == errors;
        check_together(&Vec::from_iter(&lines.accounts), shape, is_whole, problems);
        if is_whole {
            prove(&mut Vec::from_iter(&mut lines.accounts), shape, problems);
        }
        (problems.errors() == errors).then_some(lines)
    }
}

impl Needs for Export {
    fn are_met(&self, found: &Found) -> bool {
        found.has(ACCOUNT) && (found.has(AMOUNT) || (found.has(DEBIT) && found.has(CREDIT)))
    }

    fn settle(&self, header: &Header, found: &mut Found, problems: &Problems) {
        let place = header.at(header.row(), None);
        if !self.are_met(found) {
            let seen = header.shown().map(|shown| format!("; its headings are {shown}")).unwrap_or_default();
            let cause = format!("a ledger's file needs the columns account, and debit and credit or amount{seen}");
            problems.error(
                Code::MissingColumn,
                &place,
                cause,
                "name its own headings, as columns = { account = \"...\", amount = \"...\" }",
            );
        }
        let holds_ids = |cell: &usize| {
            header.sample.iter().any(|row| row.get(*cell).and_then(|text| find_entry_id(text.as_bytes())).is_some())
        };
        if let Some(cell) = (0..header.named()).find(holds_ids).filter(|_| !found.has(ENTRY)) {
            let remedy = format!("to compare entry by entry, add columns = {{ entry = {:?} }}", header.headings[cell]);
            problems.warn(
                Code::UnreadColumn,
                &place,
                "this file has our entry ids, but is read as a trial balance",
                remedy,
            );
        }
        if let Some(sides) = Sides::of(&self.shape) {
            sides.settle_ledger(found.has(ENTRY), header, found, problems);
        }
    }
}

/// A trial balance's rows are compared cell by cell, since it may be divided by codes that are not read.
fn warn_of_copies(
    mut rows: Vec<(At, u64)>,
    place: &dyn Fn(At) -> Place,
    earlier: &mut BTreeMap<Vec<u64>, Place>,
    problems: &Problems,
) {
    rows.sort_unstable();
    let Some(start) = rows.first().map(|&(at, _)| place(at)) else { return };
    let mut written = Vec::from_iter(rows.iter().map(|&(_, written)| written));
    let within = pasted::second_copy(&written).map(|index| (start.clone(), place(rows[index].0)));
    written.sort_unstable();
    if let Some((first, again)) = earlier.insert(written, start.clone()).map(|first| (first, start)).or(within) {
        let cause = format!("the trial balance seems to be given twice: from here on, and from {first} on");
        problems.warn(Code::Duplicate, &again, cause, "both are counted: take out the one that was replaced");
    }
}

#[derive(Default)]
struct Adder {
    /// Each with its first row.
    sums: HashMap<Coded, (Sums, At)>,
    /// A hash of each row of a trial balance that has an amount.
    balances: Vec<(At, u64)>,
}

impl Sink for Adder {
    fn take(&mut self, data: Data, cells: &mut Cells) {
        data.each(cells, |index, row, cells| self.add(row, data.values.of_row(index), cells));
    }
}

impl Adder {
    fn add(&mut self, row: Row, cents: impl Iterator<Item = i64>, cells: &mut Cells) {
        let Layout { found, amounts, .. } = cells.layout;
        let entry = found.cells[ENTRY].first().map(|&cell| find_entry_id(row.cell(cell)));
        if entry == Some(None) {
            return;
        }
        let mut text = |column: usize| {
            cells.column(row, column, |_, text| Ok(text.map(|text| cell::composed(text).into_owned()))).flatten()
        };
        let coded = Coded {
            account: text(ACCOUNT).unwrap_or_default(),
            fund: text(FUND),
            cost_center: entry.as_ref().and_then(|_| text(COST_CENTER)),
            entry: entry.flatten(),
        };
        let is_balance = coded.entry.is_none();
        let (sums, _) = self.sums.entry(coded).or_insert((Sums::default(), cells.at));
        let before = *sums;
        for (amount, cents) in amounts.iter().zip(cents) {
            let net = Money::from_cents(if amount.column == CREDIT { -cents } else { cents });
            sums.add(Sums { debits: net.at_least_zero(), net });
        }
        if is_balance && *sums != before {
            self.balances.push((cells.at, pasted::hash(row.cells())));
        }
    }
}
