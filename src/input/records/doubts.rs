//! Puts one kind of record, and its table files, in the forms that `input::doubts` takes, and words what it finds.

use std::collections::{BTreeMap, BTreeSet};

use super::gather::Records;
use super::given::Given;
use crate::base::calendar::Date;
use crate::base::message::say;
use crate::base::money::Money;
use crate::base::problem::{Code, Problem, Problems};
use crate::input::doubts::dates::{Day, Days};
use crate::input::doubts::doubles::{self, Double, Kind, Sign};
use crate::input::doubts::list::{Coding, List, Row, Sum, hash_cells};
use crate::input::doubts::{changes, main_amount, raise, raise_between};
use crate::input::proof::Doubt;
use crate::input::value::person::Person;

/// Compares all the records of one kind, and the files that some of them came from.
pub fn compare(tables: &mut [Records], records: &[Given], problems: &Problems) {
    warn_of_changes(tables, records, problems);
    if !refuse_copies(tables, problems) {
        warn_of_doubles(tables, records, problems);
    }
}

/// A pension plan has contributions that a health plan has not, so only the files of the same plans are compared.
fn warn_of_changes(tables: &mut [Records], records: &[Given], problems: &Problems) {
    let mut plans: Vec<BTreeSet<&str>> = vec![BTreeSet::new(); tables.len()];
    for record in records {
        if let Some(source) = record.source {
            plans[source].extend(record.gist.plan.as_deref());
        }
    }
    let mut series: BTreeMap<BTreeSet<&str>, Vec<changes::File>> = BTreeMap::new();
    for ((number, table), plans) in tables.iter().enumerate().zip(plans) {
        let supplied = table.rows.iter().take(1).flat_map(|row| row.codes.keys().copied()).collect();
        let file = changes::File { number, inventory: &table.inventory, shape: &table.shape, supplied };
        series.entry(plans).or_default().push(file);
    }
    let doubts: Vec<(usize, Doubt)> = series.into_values().flat_map(changes::find).collect();
    for (number, doubt) in doubts {
        let Records { inventory, shape, .. } = &mut tables[number];
        raise(doubt, inventory, shape, problems);
    }
}

/// Refuses each file that repeats another, and says whether any does.
fn refuse_copies(tables: &[Records], problems: &Problems) -> bool {
    let errors = problems.errors();
    let mut seen = BTreeMap::new();
    for table in tables.iter().filter(|table| !table.rows.is_empty()) {
        let place = &table.inventory.place;
        let mut contents: Vec<_> = table.rows.iter().map(|row| (&row.codes, &row.amounts)).collect();
        contents.sort();
        if let Some(twin) = seen.insert(contents, place) {
            let cause = say!("holds the same rows as {twin}, which would double them", twin);
            problems.error(Code::Duplicate, place, cause, "let the book name only one of the two");
        }
    }
    problems.errors() > errors
}

fn warn_of_doubles(tables: &mut [Records], records: &[Given], problems: &Problems) {
    let has_accounts = records.iter().any(|record| record.gist.account.is_some());
    let kind = if has_accounts { Kind::Accounts } else { Kind::Records };
    let matters = lists_by_matter(records);

    // One warning for two sources, however many days they share.
    let mut found: BTreeMap<[Option<usize>; 2], Double> = BTreeMap::new();
    for lists in matters.values() {
        // The book's own records are compared with each other as they are typed.
        let of_files = lists.iter().filter(|list| records[list.first_row as usize].source.is_some());
        let pasted = of_files.filter_map(|list| doubles::within(list, kind));
        for double in pasted.chain(doubles::between(lists, kind)) {
            let sources = double.rows.map(|row| records[row as usize].source);
            found.entry(sources).and_modify(|known| known.amount += double.amount).or_insert(double);
        }
    }

    for (sources, double) in found {
        let warning = given_twice(&double, kind, records);
        let [Some(first), Some(again)] = sources else {
            problems.add(warning);
            continue;
        };
        if first == again {
            let Records { inventory, shape, .. } = &mut tables[again];
            raise(Doubt { warning, column: main_amount(inventory, shape) }, inventory, shape, problems);
        } else {
            let [first, again] = [first, again].map(|source| (&tables[source].inventory, &tables[source].shape));
            raise_between(warning, first, again, problems);
        }
    }
}

/// In order of day. A row's number is its record's place among the records, and the book itself is file 0.
fn lists_by_matter(records: &[Given]) -> BTreeMap<&str, Vec<List>> {
    let mut rows: BTreeMap<(&str, Option<Date>, usize), Vec<Row>> = BTreeMap::new();
    for (number, record) in (0..).zip(records).filter(|(_, record)| !record.gist.amount.is_zero()) {
        let file = record.source.map_or(0, |source| source + 1);
        rows.entry((&record.gist.matter, record.gist.date, file)).or_default().push(row_of(record, number));
    }
    let mut matters: BTreeMap<&str, Vec<List>> = BTreeMap::new();
    for ((matter, day, file), rows) in rows {
        matters.entry(matter).or_default().push(list_of(rows, day, file));
    }
    matters
}

fn row_of(Given { gist, marks, .. }: &Given, number: u64) -> Row {
    let code = |name: &str| gist.codes.get(name).map_or("", String::as_str);
    let others = gist.codes.iter().filter(|(name, _)| !["fund", "federal", "partner"].contains(*name));
    let who = match &gist.account {
        Some(account) => {
            Some(hash_cells([account.as_str(), code("federal"), code("partner")].map(str::as_bytes).into_iter()))
        }
        None => marks.person.map(Person::scattered),
    };
    Row {
        who,
        number,
        basic: gist.amount,
        gross: gist.amount,
        coding: Coding::new(code("fund"), 0, others.map(|(_, code)| code.as_str())),
        label: marks.label,
        written: marks.written,
    }
}

fn list_of(rows: Vec<Row>, day: Option<Date>, file: usize) -> List {
    let mut total = Sum::default();
    let mut by_codes: BTreeMap<Coding, Sum> = BTreeMap::new();
    let mut print: u64 = 0;
    for row in &rows {
        total.add(Sum { amount: row.gross, rows: 1 });
        by_codes.entry(row.coding).or_default().add(Sum { amount: row.gross, rows: 1 });
        print = print.wrapping_add(row.coding.with_amounts(row.gross.cents() as i64, 0));
    }
    let is_named = rows.iter().filter(|row| row.who.is_some()).count() * 2 > rows.len();
    List { file, day, first_row: rows[0].number, rows, is_named, total, by_codes, print, pay_dates: BTreeSet::new() }
}

fn given_twice(double: &Double, kind: Kind, records: &[Given]) -> Problem {
    let how = match double.sign {
        Sign::Summary | Sign::SummaryOfSeveral => {
            say!(twice_as_summary = "the amounts come to the same, as a summary and its detail do")
        }
        Sign::SomePeople | Sign::SameAmounts if double.first.file == double.again.file => {
            say!(twice_in_every_cell = "some rows are the same in every cell")
        }
        _ if !double.first.is_named || !double.again.is_named => {
            say!(twice_same_amounts = "the rows have the same amounts")
        }
        _ if kind == Kind::Accounts => say!(twice_same_accounts = "the rows have the same accounts"),
        _ => say!(twice_same_people = "the rows have the same people"),
    };
    let [first, again] = double.rows.map(|row| &records[row as usize].place);
    let cause = say!(
        records_twice = "{amount} seems to be given twice: from here on, and from {first} on, {how}",
        amount = double.amount,
        first,
        how
    );
    let remedy = "both are counted: take out the one that was replaced, or correct its date; if both are \
         right, add the two together";
    Problem::warning(Code::Duplicate, again, cause, remedy)
}

/// The dates of the records, to be judged once `through` is settled.
pub fn days_of(records: &[Given]) -> Days {
    let mut files: BTreeMap<usize, BTreeMap<Date, Day>> = BTreeMap::new();
    let mut typed = BTreeSet::new();
    for Given { gist, place, source, .. } in records {
        let Some(date) = gist.date else { continue };
        let Some(source) = *source else {
            typed.insert(date);
            continue;
        };
        let day = files.entry(source).or_default().entry(date);
        let day = day.or_insert_with(|| Day { place: place.clone(), rows: 0, amount: Money::ZERO });
        day.rows += 1;
        day.amount += gist.amount;
    }
    let needs_history = records.iter().any(|record| record.gist.is_history);
    Days { files: files.into_values().collect(), typed, is_pay: false, needs_history }
}
