//! The trail behind an entry: the worksheets that it posts, and the payroll and records that they rest on.

use std::collections::BTreeSet;

use crate::base::calendar::Date;
use crate::base::problem::{Error, Place, Problems};
use crate::book::Book;
use crate::book::category::Category;
use crate::book::pers::Member;
use crate::input::payroll::{self, Class, Excerpt, GroupKey, Progress};
use crate::ledger::event::Event;
use crate::ledger::journal::Entry;
use crate::measure::run::Run;
use crate::measure::terms::with_readings;
use crate::measure::{Worksheet, allocation};

/// The worksheet of pay earned, which lies behind every event that rests on payroll and names no figure.
const PAYROLL: &str = "payroll";

/// The name of each worksheet behind an event, and the day that it must reach.
fn behind<'a>(run: &Run, event: &'a Event) -> impl Iterator<Item = (&'a str, Date)> {
    event.support.iter().flat_map(move |support| {
        let named = support.figures.iter().filter_map(|figure| Some((figure.split('.').next()?, event.roles_of)));
        let group = if support.figures.is_empty() { support.groups.first() } else { None };
        let extract = &run.measured.extract;
        let allocated = support.groups.iter().filter(|&&group| extract.allocations_behind(group).next().is_some());
        let allocated =
            allocated.map(|&group| (allocation::WORKSHEET, allocation::day_of(&run.book, &extract.groups[group].key)));
        named.chain(group.map(|&group| (PAYROLL, extract.groups[group].key.period_end))).chain(allocated)
    })
}

/// The date of the first worksheet of that name to reach the day, within its year.
fn day_of(run: &Run, name: &str, day: Date) -> Option<Date> {
    let calendar = run.book.heading.calendar;
    let days = run.measured.worksheets.iter().filter(|sheet| sheet.name == name).map(|sheet| sheet.date);
    let days = days.filter(|&date| calendar.year_of(date) == calendar.year_of(day));
    // A payment may follow the last worksheet, which measured what it pays.
    days.clone().filter(|&date| date >= day).min().or_else(|| days.max())
}

/// Each worksheet's name and date. A reversal has those of what it reverses.
pub fn worksheets<'a>(run: &Run, entry: &'a Entry) -> BTreeSet<(&'a str, Date)> {
    let named: BTreeSet<(&str, Date)> = entry.events().iter().flat_map(|event| behind(run, event)).collect();
    named.into_iter().filter_map(|(name, day)| Some((name, day_of(run, name, day)?))).collect()
}

pub fn entries_of<'a>(run: &'a Run, sheet: &Worksheet) -> Vec<&'a Entry> {
    run.entries.iter().filter(|entry| worksheets(run, entry).contains(&(sheet.name, sheet.date))).collect()
}

/// The groups of payroll rows, by their index in the extract.
pub fn groups<'a>(entries: impl IntoIterator<Item = &'a Entry>) -> BTreeSet<usize> {
    entries.into_iter().flat_map(Entry::supports).flat_map(|support| &support.groups).copied().collect()
}

/// The groups as they were read, by their index among those, that these groups have pay from.
pub fn as_read(run: &Run, groups: impl IntoIterator<Item = usize>) -> BTreeSet<usize> {
    groups.into_iter().flat_map(|group| run.measured.extract.read_behind(group)).collect()
}

/// The records of the book and of its table files.
pub fn places<'a>(entries: impl IntoIterator<Item = &'a Entry>) -> BTreeSet<&'a Place> {
    entries.into_iter().flat_map(Entry::supports).flat_map(|support| &support.places).collect()
}

pub fn class_name(book: &Book, class: Class) -> String {
    let name = match book.federal() {
        Some(_) => Category::of(class).map(|category| category.to_string()),
        None => Member::of(class)
            .map(|Member { class, iap }| iap.map_or(class.to_string(), |iap| format!("{class}, IAP {iap}"))),
    };
    name.unwrap_or_else(|| "Not covered".to_owned())
}

/// A group's own rows, for each file or sheet that has any. Only sums are kept of a payroll, so it is read again.
pub fn read_rows(book: &Book, key: &GroupKey, most: usize, progress: Progress) -> Result<Vec<(Place, Excerpt)>, Error> {
    with_readings(book, |readings| {
        let problems = Problems::default();
        let reading = &readings[key.source];
        let extract = payroll::read(readings, Some(&BTreeSet::from([key.clone()])), progress, &problems);
        let files = extract.files.iter().filter(|file| !file.watched.is_empty());
        let excerpts = files
            .map(|file| Some((file.inventory.place.clone(), problems.keep(payroll::excerpt(reading, file, most))?)));
        let excerpts = excerpts.collect();
        problems.finish(excerpts).map(|(excerpts, _)| excerpts)
    })
}
