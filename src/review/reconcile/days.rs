//! Which days a ledger's file speaks for.

use std::cell::OnceCell;
use std::collections::HashSet;
use std::ops::RangeInclusive;

use crate::base::calendar::Date;
use crate::base::names::EntryId;
use crate::base::problem::{Problem, Problems};
use crate::book::Book;
use crate::book::outside::LedgerFile;
use crate::input::ledger::Lines;
use crate::ledger::journal::Entry;

/// The book's ledger files. Each is read once, when it is compared or another needs it.
pub struct Files<'a> {
    book: &'a Book,
    pub all: Vec<File<'a>>,
}

pub struct File<'a> {
    pub record: &'a LedgerFile,
    read: OnceCell<(Option<Lines>, Vec<Problem>)>,
}

/// The days and the fund whose entries a file should hold.
pub struct Cover<'a> {
    pub record: &'a LedgerFile,
    pub days: RangeInclusive<Date>,
}

impl Cover<'_> {
    pub fn holds(&self, entry: &Entry) -> bool {
        self.days.contains(&entry.date()) && self.record.fund.as_ref().is_none_or(|fund| fund == entry.fund())
    }
}

impl File<'_> {
    fn read(&self) -> &(Option<Lines>, Vec<Problem>) {
        self.read.get_or_init(|| {
            let problems = Problems::default();
            (self.record.export.read(&problems), problems.sorted())
        })
    }

    /// `None` if it is refused.
    pub fn lines(&self) -> Option<&Lines> {
        self.read().0.as_ref()
    }

    pub fn problems(&self) -> &[Problem] {
        &self.read().1
    }

    pub fn journal(&self) -> Option<&Lines> {
        self.lines().filter(|lines| lines.has_entries)
    }
}

impl<'a> Files<'a> {
    pub fn new(book: &'a Book) -> Files<'a> {
        let all = book.outside.ledgers.iter().map(|record| File { record, read: OnceCell::new() });
        Files { book, all: all.collect() }
    }

    /// As the record alone gives it: from `from`, or else from the start of the year.
    pub fn stated_cover(&self, file: &File<'a>) -> Cover<'a> {
        let record = file.record;
        let calendar = self.book.heading.calendar;
        Cover { record, days: record.from.unwrap_or(calendar.start(calendar.year_of(record.date)))..=record.date }
    }

    /// Without `from`, journal lines that hold nothing of an earlier file begin where that one ended.
    pub fn cover(&self, file: &File<'a>) -> Cover<'a> {
        let stated = self.stated_cover(file);
        let record = file.record;
        let (None, Some(lines)) = (record.from, file.journal()) else { return stated };
        let own: HashSet<&EntryId> = lines.counted_entries(record.date).collect();
        let mut ends = Vec::new();
        let mut first_shared = record.date;
        for other in &self.all {
            let end = other.record.date;
            let is_other_fund =
                other.record.fund.is_some() && record.fund.is_some() && other.record.fund != record.fund;
            if end < *stated.days.start() || end >= record.date || is_other_fund {
                continue;
            }
            let Some(earlier) = other.journal() else { continue };
            let reaches_back = lines.first_day.is_some_and(|day| day <= end);
            if reaches_back || earlier.counted_entries(end).any(|id| own.contains(id)) {
                first_shared = first_shared.min(end);
            }
            ends.push(end);
        }
        match ends.into_iter().filter(|&end| end < first_shared).max() {
            Some(end) => Cover { record, days: end.plus_days(1)..=record.date },
            None => stated,
        }
    }
}
