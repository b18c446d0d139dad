//! The last stage for a general ledger's own export: its trial balance or its journal lines, in the ledger's own codes.

use std::collections::{BTreeMap, BTreeSet};

use super::balances::{self, BalanceRow, Origin};
use super::doubts::doubles::second_copy;
use super::files::InputFile;
use super::folder::Folder;
use super::journal_lines::Adder;
use super::keys::FILE;
use super::layout::{Found, Header, Matcher, Needs, Table, fit, warn_of_missed_files};
use super::preview::Preview;
use super::proof::prove;
use super::rows::{self, Cells, Data, Inventory, Pace, Sink, check_together};
use super::shape::{ColumnKey, Holds, Shape};
use super::sides::{BALANCE, Sides};
use super::value::cell;
use crate::base::calendar::Date;
use crate::base::dimension::Dimension;
use crate::base::message::{Reading, RecordKind, say};
use crate::base::money::Money;
use crate::base::names::EntryId;
use crate::base::problem::{Code, Place, Problems};
use crate::base::record::{Key, Record};
use crate::ledger::journal::find_entry_id;

pub const POSTED: Key<Vec<String>> = Key::new("posted", "Words for a line that is posted")
    .not_in_form()
    .help("Give them if the file has a column of statuses in the ledger's own words.");

pub(super) const ACCOUNT: usize = 0;
pub(super) const FUND: usize = 1;
pub(super) const COST_CENTER: usize = 2;
pub(super) const ENTRY: usize = 3;
const DEBIT: usize = 4;
pub(super) const CREDIT: usize = 5;
const AMOUNT: usize = 6;
pub(super) const STATUS: usize = 7;
pub(super) const DATE: usize = 8;
/// What else a ledger calls its column of accounts, in its trial balance of any day.
pub const ACCOUNT_HEADINGS: &str = "accountnumber accountno glaccount ussgl ussglaccount sglaccount";
const KEYS: [ColumnKey; 12] = [
    ColumnKey::new("account", Holds::Account).required().or(ACCOUNT_HEADINGS),
    ColumnKey::new("fund", Holds::Text).grouping().or("fundcode fundid"),
    ColumnKey::new("cost_center", Holds::Text).grouping().or("costcentre"),
    ColumnKey::new("entry", Holds::Text).grouping().or("entryid"),
    ColumnKey::new("debit", Holds::Dollars).or("debits dr debitamount entereddr accounteddr"),
    ColumnKey::new("credit", Holds::Dollars).or("credits cr creditamount enteredcr accountedcr"),
    BALANCE,
    ColumnKey::new("status", Holds::Text).or("postingstatus"),
    ColumnKey::new("date", Holds::Date),
    // Like the book's dimensions, the party only tells one balance from another.
    ColumnKey::new("federal", Holds::Text),
    ColumnKey::new("partner", Holds::Text),
    ColumnKey::SIGN,
];

#[derive(Clone, Debug)]
pub struct Export {
    files: Vec<InputFile>,
    missed: Vec<InputFile>,
    shape: Shape,
    /// The book's own words for the status of a line that is posted.
    posted: Vec<String>,
}

/// In the ledger's own codes. `None` where the file has no such column.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Coded {
    pub entry: Option<EntryId>,
    pub account: String,
    pub fund: Option<String>,
    pub cost_center: Option<String>,
    pub date: Option<Date>,
    /// The status of a journal line that is not posted.
    pub unposted: Option<String>,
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
    /// The earliest date of any journal line, ours or not.
    pub first_day: Option<Date>,
    pub inventories: Vec<Inventory>,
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

    /// The id of each line that was posted by that day.
    pub fn counted_entries(&self, last: Date) -> impl Iterator<Item = &EntryId> {
        let counted = self.sums.keys().filter(move |coded| coded.unposted.is_none() && coded.date <= Some(last));
        counted.filter_map(|coded| coded.entry.as_ref())
    }
}

impl Sums {
    pub(super) fn of(net: Money) -> Sums {
        Sums { debits: net.at_least_zero(), net }
    }

    pub fn add(&mut self, more: Sums) {
        self.debits += more.debits;
        self.net += more.net;
    }
}

/// A file as that record would have it read.
pub fn preview(record: &Record, file: &InputFile, wanted: &BTreeSet<u64>) -> Preview {
    let export = Export::without_files(record, &[]);
    Preview::of(file, &export.shape, &export, wanted)
}

impl Export {
    fn without_files(record: &Record, dimensions: &[Dimension]) -> Export {
        let mut keys = KEYS.to_vec();
        for name in dimensions.iter().map(|dimension| dimension.name()) {
            if KEYS.iter().all(|key| key.name != name) {
                keys.push(ColumnKey::new(name, Holds::Text).grouping());
            }
        }
        let shape = Shape::read(record, &keys);
        Export { files: Vec::new(), missed: Vec::new(), shape, posted: record.get(POSTED).unwrap_or_default() }
    }

    pub fn describe(
        record: &Record,
        folder: Folder,
        dimensions: &[Dimension],
        ignored_by_kind: &[String],
    ) -> Option<Export> {
        let mut export = Export::without_files(record, dimensions);
        export.shape.ignored_by_kind = ignored_by_kind.to_vec();
        let pattern: String = record.get(FILE)?;
        let files = record.problems.keep(folder.matching(&pattern, record.place_of(FILE)))?;
        Some(Export { files, missed: folder.nearly_matching(&pattern), ..export })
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
            if !lines.inventories.is_empty() && has_entries != lines.has_entries {
                let cause = "one of these files has an `entry` column and another has none";
                problems.error(
                    Code::MissingColumn,
                    &table.file,
                    cause,
                    say!("give journal lines and balances each their own {ledger}", ledger = RecordKind::Ledger),
                );
            }
            lines.has_entries = has_entries;
            if has_entries {
                self.read_journal(&mut table, &mut lines, problems);
            } else {
                self.read_balances(&mut table, &mut lines, &mut earlier, problems);
            }
        }
        let is_whole = problems.errors() == errors;
        check_together(&Vec::from_iter(&lines.inventories), shape, is_whole, problems);
        if is_whole {
            prove(&mut Vec::from_iter(&mut lines.inventories), shape, problems);
        }
        (problems.errors() == errors).then_some(lines)
    }

    fn read_journal(&self, table: &mut Table, lines: &mut Lines, problems: &Problems) {
        let read = rows::read(table, &self.shape, Pace::default(), &|_| Adder::new(&self.posted), problems);
        let Some(read) = read else { return };
        for adder in read.sinks {
            lines.first_day = lines.first_day.into_iter().chain(adder.first_day).min();
            for (coded, sums) in adder.sums {
                lines.sums.entry(coded).or_default().add(sums);
            }
        }
        lines.inventories.push(read.inventory);
    }

    fn read_balances(&self, table: &mut Table, lines: &mut Lines, earlier: &mut Copies, problems: &Problems) {
        let read = rows::read(table, &self.shape, Pace::default(), &|_| Balances::default(), problems);
        let Some(mut read) = read else { return };
        let origin = Origin { layout: &table.layout, shape: &self.shape, numbering: &read.numbering };
        let mut rows: Vec<BalanceRow> = read.sinks.into_iter().flat_map(|sink| sink.0).collect();
        balances::settle(&mut rows, &origin, &mut read.inventory, problems);
        rows.retain(|row| !row.net.is_zero());
        warn_of_copies(&rows, &origin, earlier, problems);
        for row in rows {
            let coded = Coded { account: row.account, fund: row.fund, ..Coded::default() };
            lines.places.entry(coded.clone()).or_insert_with(|| origin.place(row.at, None));
            lines.sums.entry(coded).or_default().add(Sums::of(row.net));
        }
        lines.inventories.push(read.inventory);
    }

    /// Only journal lines have these. In a trial balance such a column may tell two balances apart.
    fn settle_status_and_date(&self, header: &Header, found: &mut Found, problems: &Problems) {
        let place = header.at(header.row(), None);
        for column in [STATUS, DATE] {
            if found.has(ENTRY) || !found.has(column) {
                continue;
            }
            let said = &self.shape.columns[column];
            if said.headings.is_some() {
                let cause =
                    say!("`{key}` is for journal lines, and this file has no `entry` column", key = said.key.name);
                let remedy =
                    say!("take it out of `columns`, and leave out the rows that are not wanted with `exclude`")
                        .leading_to(Reading::Columns)
                        .leading_to(Reading::Exclusions);
                problems.error(Code::MissingColumn, &place, cause, remedy);
            }
            found.cells[column].clear();
        }
        if !self.posted.is_empty() && !found.has(STATUS) {
            let cause = "the book gives `posted`, but no column is read as the status of journal lines";
            let remedy = say!("name its heading with columns = {{ status = \"...\" }}, or take `posted` out")
                .leading_to(Reading::Columns);
            problems.error(Code::MissingColumn, &place, cause, remedy);
        }
    }
}

impl Needs for Export {
    fn are_met(&self, found: &Found) -> bool {
        found.has(ACCOUNT) && (found.has(AMOUNT) || (found.has(DEBIT) && found.has(CREDIT)))
    }

    fn settle(&self, header: &Header, found: &mut Found, problems: &Problems) {
        let place = header.at(header.row(), None);
        self.settle_status_and_date(header, found, problems);
        if !self.are_met(found) {
            let seen = header.shown().map(|shown| format!("; its headings are {shown}")).unwrap_or_default();
            let cause = format!("a ledger's file needs the columns account, and debit and credit or amount{seen}");
            problems.error(
                Code::MissingColumn,
                &place,
                cause,
                say!("name its own headings, as columns = {{ account = \"...\", amount = \"...\" }}")
                    .leading_to(Reading::Columns),
            );
        }
        let holds_ids = |cell: &usize| {
            header.sample.iter().any(|row| row.get(*cell).and_then(|text| find_entry_id(text.as_bytes())).is_some())
        };
        if let Some(cell) = (0..header.named()).find(holds_ids)
            && !found.has(ENTRY)
        {
            let remedy = say!(
                "to compare entry by entry, add columns = {{ entry = {heading:?} }}",
                heading = header.headings[cell]
            )
            .leading_to(Reading::Columns);
            problems.warn(
                Code::UnreadColumn,
                &place,
                say!(entry_ids_unread = "this file has our entry ids, but is read as a trial balance"),
                remedy,
            );
        }
        if let Some(sides) = Sides::of(&self.shape) {
            sides.settle_ledger(found.has(ENTRY), header, found, problems);
        }
    }
}

/// The rows of each trial balance read so far, as sorted hashes, and where they begin.
type Copies = BTreeMap<Vec<u64>, Place>;

/// A trial balance's rows are compared cell by cell, since it may be divided by codes that are not read.
fn warn_of_copies(rows: &[BalanceRow], origin: &Origin, earlier: &mut Copies, problems: &Problems) {
    let Some(start) = rows.first().map(|row| origin.place(row.at, None)) else { return };
    let mut written = Vec::from_iter(rows.iter().map(BalanceRow::hash));
    let within = second_copy(&written).map(|index| (start.clone(), origin.place(rows[index].at, None)));
    written.sort_unstable();
    if let Some((first, again)) = earlier.insert(written, start.clone()).map(|first| (first, start)).or(within) {
        let cause = say!(
            trial_balance_twice = "the trial balance seems to be given twice: from here on, and from {first} on",
            first
        );
        problems.warn(Code::Duplicate, &again, cause, "both are counted: take out the one that was replaced");
    }
}

#[derive(Default)]
struct Balances(Vec<BalanceRow>);

impl Sink for Balances {
    fn take(&mut self, data: Data, cells: &mut Cells) {
        data.each(cells, |index, row, cells| {
            self.0.extend(BalanceRow::read(row, data.values.of_row(index).collect(), cells));
        });
    }
}
