//! PERS's statements, and its limits on a person's salary.

use crate::base::calendar::{Date, Year};
use crate::base::message::RecordKind;
use crate::base::money::Money;
use crate::base::names::FundId;
use crate::base::problem::Place;
use crate::base::record::{Key, Record, Regime, keys};
use crate::book::scope::{self, AMOUNT, SOURCE, Scope, YEAR, not_negative};
use crate::book::section::{Season, Section};
use crate::input::column;
use crate::input::records::Gist;

const DATE: Key<Date> = Key::new("date", "Date of the statement")
    .required()
    .help("It covers the pay dates up to this day that no earlier statement or payment does.");
const TOTAL: Key<Money> = Key::new("total", "Total").required();
const OTHER: Key<Money> = Key::new("other", "Of that, other charges")
    .help("The part that belongs to no pay date, such as earnings on a late report.");
const REASON: Key<String> = scope::REASON.optional().label("What the other charges are for");
const FUND: Key<String> = scope::FUND.rare().label("Fund that bears them").blank("Each, by what it owes");
const PAID: Key<Date> = Key::new("paid", "Paid on").help("Leave it blank until it is paid.");

pub fn section() -> Section {
    Section {
        id: "pers-statement",
        title: "PERS statements",
        one: "a statement",
        about: "What PERS invoiced, and when that was paid.",
        season: Season::Month,
        regimes: &[Regime::OregonPers],
        keys: keys![DATE, TOTAL, PAID, OTHER, REASON, FUND],
        columns: vec![column(DATE), column(TOTAL), column(PAID), column(OTHER), column(REASON), column(FUND)],
        ..Section::of(RecordKind::PersStatement)
    }
}

pub fn salary_limit_section() -> Section {
    Section {
        id: "pers-salary-limit",
        title: "Salary limits",
        one: "a salary limit",
        about: "The most pay that is subject to PERS in a year. You are warned of anyone who passes it.",
        season: Season::Year,
        regimes: &[Regime::OregonPers],
        keys: keys![YEAR.label("Calendar year"), AMOUNT, SOURCE],
        ..Section::of(RecordKind::PersSalaryLimit)
    }
}

#[derive(Clone, Debug)]
pub struct Statement {
    pub date: Date,
    pub total: Money,
    pub other: Money,
    pub reason: Option<String>,
    pub fund: Option<FundId>,
    pub paid: Option<Date>,
    pub place: Place,
}

#[derive(Clone, Debug)]
pub struct SalaryLimit {
    pub year: Year,
    pub amount: Money,
    pub place: Place,
}

impl Statement {
    pub(super) fn read(record: &Record, scope: &Scope) -> Option<Statement> {
        let (date, total, paid) = (record.get(DATE), record.get(TOTAL), record.get(PAID));
        if paid.is_some() && paid < date {
            record.refuse(PAID, "is before the statement's date", "give the day that PERS was paid");
        }
        let other = record.get(OTHER).unwrap_or_default();
        if !other.is_zero() && !record.has(REASON) {
            record.missing(REASON, "say what `other` is for, as reason = \"Prior-year earnings\"");
        }
        let (reason, fund) = (record.get(REASON), scope.optional_fund(record));
        Some(Statement { date: date?, total: total?, other, reason, fund, paid, place: record.place.clone() })
    }

    pub(super) fn gist(&self) -> Gist {
        Gist::on(self.date, self.total)
    }

    /// For pay dates.
    pub fn invoiced(&self) -> Money {
        self.total - self.other
    }

    pub fn memo(&self) -> String {
        Statement::memo_of(self.date)
    }

    pub fn memo_of(date: Date) -> String {
        format!("statement of {date}")
    }
}

impl SalaryLimit {
    pub(super) fn read(record: &Record) -> Option<SalaryLimit> {
        let (year, amount) = (record.get(YEAR), not_negative(record, AMOUNT));
        // The source is for whoever reads the book.
        record.get(SOURCE);
        Some(SalaryLimit { year: year?, amount: amount?, place: record.place.clone() })
    }
}
