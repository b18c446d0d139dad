//! The control totals of the file that is being added.

use std::collections::{BTreeMap, BTreeSet};

use serde::Serialize;

use super::purpose::label;
use crate::base::money::Money;
use crate::base::names::Word;
use crate::base::wording::some;
use crate::edit::trial::Trial;
use crate::input::payroll::Group;
use crate::input::payroll::{Extract, FileSummary, Item};
use crate::input::{Inventory, Proof, RowKind};
use crate::measure::run::Run;

#[derive(Debug, Serialize)]
pub struct Total {
    pub label: String,
    pub figure: String,
}

fn total(label: impl Into<String>, figure: impl ToString) -> Total {
    Total { label: label.into(), figure: figure.to_string() }
}

/// One for the file, or for each of its sheets that is read.
pub fn inventories_of<'a>(trial: &'a Trial, name: &str) -> Vec<&'a Inventory> {
    let Some(run) = trial.entity.as_ref().map(|entity| &entity.run) else { return Vec::new() };
    let payroll = run.measured.extract.files.iter().map(|file| &file.inventory);
    let inventories = payroll.chain(&run.book.inventories).chain(&trial.ledgers);
    inventories.filter(|inventory| *inventory.file.file == *name).collect()
}

fn meaning(proof: Proof) -> &'static str {
    match proof {
        Proof::Agreed => "Agreed with your control total",
        Proof::AddsUp => "Adds up to its own totals",
        Proof::Unproved => "Unproved: no total confirms that it was read whole",
    }
}

/// None if the file could not be read.
pub fn totals(trial: &Trial, name: &str) -> Vec<Total> {
    let Some(run) = trial.entity.as_ref().map(|entity| &entity.run) else { return Vec::new() };
    let extract = &run.measured.extract;
    let inventories = inventories_of(trial, name);
    let Some(proof) = inventories.iter().map(|inventory| inventory.proof).min() else { return Vec::new() };
    let rows = |kind| inventories.iter().map(|inventory| inventory.rows.of(kind)).sum::<u64>();
    let mut totals = vec![total("Proof", meaning(proof)), total("Rows counted", rows(RowKind::Data))];
    let left_out = rows(RowKind::Excluded) + rows(RowKind::Hidden);
    totals.extend((left_out > 0).then(|| total("Rows left out", left_out)));
    totals.extend((rows(RowKind::Total) > 0).then(|| total("Rows of totals, not counted", rows(RowKind::Total))));
    // A federal book goes by the period's end, so a payment may fall within its days though the pay does not.
    let early = match run.book.federal() {
        Some(_) => {
            "Of that, earned before the book's first year. If the book posts pay, a payment within its days posts \
             against opening payables"
        }
        None => "Of that, before the book's first year and not posted",
    };
    totals.extend(pay(extract, name, early, &run.book.through().to_string()));
    totals.extend(begun_last_year(run, name));
    let sums = |pick: fn(&Inventory) -> &BTreeMap<&'static str, Money>| {
        let mut sums: BTreeMap<&str, Money> = BTreeMap::new();
        inventories
            .iter()
            .flat_map(|inventory| pick(inventory))
            .for_each(|(key, sum)| *sums.entry(key).or_default() += *sum);
        let mut sums: Vec<_> =
            sums.into_iter().filter(|(key, _)| !["hourly_rate", "annual_salary"].contains(key)).collect();
        sums.sort_by_key(|(key, _)| Item::from_word(key).ok());
        sums
    };
    // What is computed from rates is no figure of the file's.
    let own_groups = || {
        extract
            .groups
            .iter()
            .filter(|group| group.rows.iter().any(|span| *extract.files[span.file].inventory.file.file == *name))
    };
    let is_computed = |key: &str| {
        let side = Item::CONTRIBUTIONS.iter().position(|item| item.word() == key);
        side.is_some_and(|side| own_groups().any(|group| group.computed[side]))
    };
    let is_column = |key: &str| inventories.iter().any(|inventory| inventory.columns.contains(key));
    let mut kept = sums(|inventory| &inventory.kept);
    kept.retain(|(key, sum)| is_column(key) || !(sum.is_zero() || is_computed(key) || *key == "gross_pay"));
    totals.extend(kept.into_iter().map(|(key, sum)| total(label(key), sum.grouped())));
    let left_out = sums(|inventory| &inventory.left_out).into_iter().filter(|(_, sum)| !sum.is_zero());
    totals.extend(left_out.map(|(key, sum)| total(format!("{}, in the rows left out", label(key)), sum.grouped())));
    totals.extend(
        (!inventories[0].unread.is_empty()).then(|| total("Columns not read", some(&inventories[0].unread, 20))),
    );
    totals
}

/// A federal period is a cost of the year in which it ends, unless last year's accrual of its first days is reversed.
fn begun_last_year(run: &Run, name: &str) -> Option<Total> {
    let (extract, start) = (&run.measured.extract, run.book.federal().and(run.book.heading.start())?);
    let is_own = |group: &&Group| group.rows.iter().any(|span| *extract.files[span.file].inventory.file.file == *name);
    let straddles = |group: &&Group| group.key.period_start < start && start <= group.key.period_end;
    let gross: Money = extract.as_read().iter().filter(is_own).filter(straddles).map(|group| group.pay.gross()).sum();
    let label = "Of that, for a period that began last year. All of it is this year's cost, unless you give last \
        year's accrual and its opening payables";
    (!gross.is_zero() && run.book.accruals.iter().all(|accrual| accrual.date >= start))
        .then(|| total(label, gross.grouped()))
}

fn pay(extract: &Extract, name: &str, early: &str, through: &str) -> Vec<Total> {
    let is_own = |file: &FileSummary| *file.inventory.file.file == *name;
    if !extract.files.iter().any(is_own) {
        return Vec::new();
    }
    let sum =
        |part: fn(&FileSummary) -> Money| extract.files.iter().filter(|file| is_own(file)).map(part).sum::<Money>();
    let groups = extract.groups.iter().filter(|group| group.rows.iter().any(|span| is_own(&extract.files[span.file])));
    let periods: BTreeSet<_> = groups.map(|group| group.key.period_end).collect();
    let mut totals = vec![
        total("Periods ending", some(&Vec::from_iter(periods), 7)),
        total("Gross pay", sum(FileSummary::gross_pay).grouped()),
    ];
    for (label, amount) in [
        (early.to_owned(), sum(|file| file.before)),
        (format!("Of that, after {through} and not posted yet"), sum(|file| file.after)),
    ] {
        totals.extend((!amount.is_zero()).then(|| total(label, amount.grouped())));
    }
    totals
}
