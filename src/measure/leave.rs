//! Unfunded annual leave: the hours that employees have earned and not taken, at today's rates of pay.

use std::collections::BTreeMap;

use rust_decimal::Decimal;

use super::made::Made;
use super::unfunded;
use super::worksheet::Worksheet;
use crate::base::calendar::Date;
use crate::base::money::{Money, Rounding, Unrounded};
use crate::base::names::{CostCenter, Unit};
use crate::base::table::RowSubject;
use crate::base::table::{Table, cells};
use crate::base::wording::count;
use crate::book::Book;
use crate::book::federal::Federal;
use crate::book::leave::Leave;
use crate::ledger::event::{Event, Support};

/// What one fund and cost center owes on one day.
#[derive(Debug)]
pub struct Liability<'a> {
    pub date: Date,
    pub unit: Unit,
    pub pay: Money,
    pub benefits: Money,
    /// At least one.
    pub records: Vec<&'a Leave>,
}

impl Liability<'_> {
    pub fn total(&self) -> Money {
        self.pay + self.benefits
    }

    /// `None` if the liability was given outright.
    pub fn hours(&self) -> Option<Decimal> {
        self.records.iter().map(|record| record.hours()).sum()
    }

    fn has_benefits(&self) -> bool {
        self.records.iter().any(|record| record.benefits.is_some())
    }
}

/// By date, fund and cost center. Each row is rounded by itself, and the benefits on them once.
pub fn liabilities(records: &[Leave], rounding: Rounding) -> Vec<Liability<'_>> {
    let mut groups: BTreeMap<_, Vec<&Leave>> = BTreeMap::new();
    for record in records {
        groups.entry((record.date, record.unit.with(Default::default()))).or_default().push(record);
    }
    let liabilities = groups.into_iter().map(|((date, unit), records)| {
        let pay = records.iter().map(|record| record.owed.value()).sum();
        let taxes = records.iter().filter_map(|record| Some(Unrounded::product(record.owed.value(), record.benefits?)));
        let benefits = taxes.sum::<Unrounded>().round(rounding);
        Liability { date, unit, pay, benefits, records }
    });
    liabilities.collect()
}

pub fn measure(book: &Book, federal: &Federal) -> Made {
    let liabilities = liabilities(&federal.leave, book.heading.rounding);
    Made {
        events: unfunded::for_whole_funds(book, federal, liabilities.iter().map(event).collect(), &["liability"]),
        worksheets: liabilities.chunk_by(|a, b| a.date == b.date).map(worksheet).collect(),
        ..Made::default()
    }
}

fn event(liability: &Liability) -> Event {
    let Liability { date, unit, records, .. } = liability;
    let places = records.iter().map(|record| record.place.clone()).collect();
    let mut support = Support { places, ..Support::of(&["leave.liability"]) };
    if let Some(hours) = liability.hours() {
        let working = format!("{hours} hours in {}, each at its own hourly rate", count(records.len(), "row"));
        support.step(format!("Leave, {unit}"), working, liability.pay);
    }
    let mut taxed = BTreeMap::new();
    for (rate, record) in records.iter().filter_map(|record| Some((record.benefits?, record))) {
        *taxed.entry(rate).or_insert(Money::ZERO) += record.owed.value();
    }
    if !taxed.is_empty() {
        let products: Vec<String> = taxed.iter().map(|(rate, pay)| format!("{} x {rate}", pay.grouped())).collect();
        support.step(format!("Benefits, {unit}"), products.join(" + "), liability.benefits);
    }
    let mut by_codes = BTreeMap::new();
    records
        .iter()
        .for_each(|record| *by_codes.entry(&record.unit.dimensions).or_insert(Money::ZERO) += record.owed.value());
    Event::new("leave_measured", *date, unit.clone(), &records[0].place)
        .with("liability", liability.total())
        .divided(by_codes.iter().map(|(codes, owed)| (*codes, owed)), |owed, _| *owed, Rounding::Cents)
        .supported_by(support)
}

fn worksheet(day: &[Liability]) -> Worksheet {
    let sum = |part: &dyn Fn(&Liability) -> Money| day.iter().map(part).sum::<Money>();
    let total = sum(&|owed| owed.total());
    let is_plain = |owed: &Liability| {
        owed.hours().is_none() && !owed.has_benefits() && owed.unit.cost_center == CostCenter::default()
    };
    let mut sheet = Worksheet::new("leave", "Unfunded annual leave", day[0].date, &day[0].records[0].place);
    let mut table;
    if day.iter().all(is_plain) {
        table = Table::new("", &["Fund", "Liability"]);
        day.iter().for_each(|owed| {
            table.row_about(RowSubject::unit(&owed.unit.fund), cells![owed.unit.fund.as_str(), owed.total()])
        });
        table.total(cells!["Total", total]);
    } else {
        table = Table::new("", &["Fund", "Cost center", "Hours", "Leave", "Benefits", "Liability"]);
        for owed in day {
            let Unit { fund, cost_center, .. } = &owed.unit;
            table.row_about(
                RowSubject::unit(fund),
                cells![fund.as_str(), cost_center.as_str(), owed.hours(), owed.pay, owed.benefits, owed.total()],
            );
        }
        let hours: Option<Decimal> = day.iter().map(Liability::hours).sum();
        table.total(cells!["Total", "", hours, sum(&|owed| owed.pay), sum(&|owed| owed.benefits), total]);
    }
    sheet.figure("liability", total);
    sheet.tables.push(table);
    sheet
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::money::Rate;
    use crate::base::problem::Place;
    use crate::book::leave::{Owed, Pay};

    fn hours(hours: &str, pay: Pay) -> Owed {
        Owed::Hours { hours: hours.parse().unwrap(), pay }
    }

    #[test]
    fn a_salary_becomes_an_hourly_rate_in_cents_first() {
        // 62,000 / 2,087 is 29.7077, which would give 512.46.
        assert_eq!(hours("17.25", Pay::Annual(Money::from_cents(6_200_000))).value(), Money::from_cents(51_250));
    }

    #[test]
    fn hours_and_an_hourly_rate_keep_their_decimals_and_half_a_cent_rounds_away_from_zero() {
        assert_eq!(hours("100.125", Pay::Hourly("29.7077".parse().unwrap())).value(), Money::from_cents(297_448));
        assert_eq!(hours("-0.5", Pay::Hourly("20.01".parse().unwrap())).value(), Money::from_cents(-1_001));
    }

    #[test]
    fn benefits_are_rounded_once_for_a_cost_center() {
        let row = Leave {
            date: Date::read("2026-09-30").unwrap(),
            unit: Unit::of(&"SAL".into()),
            owed: hours("1", Pay::Hourly("10.05".parse().unwrap())),
            benefits: Some(Rate::percent(10)),
            place: Place::file("leave.csv"),
        };
        let rows = [row.clone(), row];
        let found = liabilities(&rows, Rounding::Cents);
        assert_eq!((found.len(), found[0].total()), (1, Money::from_cents(2_010 + 201)));
    }
}
