//! Retirement contributions: their rates, the wage base, and actual ones that miss the rate.

use std::collections::{BTreeMap, BTreeSet};

use super::earnings::Earnings;
use crate::base::calendar::{Calendar, Date, Year};
use crate::base::message::{RecordKind, counted, give, say};
use crate::base::money::{Money, Unrounded};
use crate::base::names::Unit;
use crate::base::problem::{Code, Problems};
use crate::base::wording::list;
use crate::book::Book;
use crate::book::category::{Category, System};
use crate::book::federal::Federal;
use crate::book::rates::{self, Payer};
use crate::input::payroll::{Class, Extract, Gap, Group, Item, OffsetPay};
use crate::ledger::event::Support;

/// Refuses the groups whose contributions had to be computed and have no rate.
pub fn require_rates(
    book: &Book,
    federal: &Federal,
    extract: &Extract,
    groups: impl Iterator<Item = usize>,
    problems: &Problems,
) {
    let mut missing: BTreeMap<(Category, Year), (Date, BTreeSet<Payer>, usize)> = BTreeMap::new();
    for group in groups.map(|group| &extract.groups[group]).filter(|group| !group.pay.of(Item::BasicPay).is_zero()) {
        let (Some(category), day) = (Category::of(group.key.class), group.key.period_start) else {
            continue;
        };
        let offset = group.computed[0] && category.system == System::CsrsOffset;
        for (payer, _) in Payer::BOTH
            .into_iter()
            .zip(group.computed)
            .chain([(Payer::AboveWageBase, offset)])
            .filter(|&(_, needed)| needed)
        {
            if federal.rates.find(category, payer, day).is_none() {
                missing
                    .entry((category, Calendar::FEDERAL.year_of(day)))
                    .or_insert((day, BTreeSet::new(), group.key.source))
                    .1
                    .insert(payer);
            }
        }
    }
    for ((category, year), (day, payers, source)) in missing {
        let payers: Vec<Payer> = payers.into_iter().collect();
        let cause = format!(
            "no {} rate is known for {category} in the pay period that begins {day}, in fiscal year {year}",
            list(&payers, " or ")
        );
        let remedy = say!(
            "give the extract columns of actual contributions, or add the rate to the book: it is \
             needed from {day}",
            day
        )
        .with_lines(rates::block_to_fill(year, category, &payers))
        .leading_to(give(RecordKind::Rates).with("year", year));
        problems.error(Code::MissingRate, &book.payroll[source].source.place, cause, remedy);
    }
}

/// The gaps of these groups as they were read, by category and contribution, with the group of the first.
pub fn gap_summary(extract: &Extract, groups: impl Iterator<Item = usize>) -> Vec<(Gap, &Group)> {
    let mut summary: BTreeMap<(Class, Item), (Gap, &Group)> = BTreeMap::new();
    for group in groups.map(|group| &extract.as_read()[group]) {
        for gap in &group.gaps {
            let (sum, first) = summary
                .entry((group.key.class, gap.item))
                .or_insert((Gap { rows: 0, amount: Money::ZERO, ..*gap }, group));
            (sum.rows, sum.amount) = (sum.rows + gap.rows, sum.amount + gap.amount);
            if gap.first < sum.first {
                (sum.first, *first) = (gap.first, group);
            }
        }
    }
    summary.into_values().collect()
}

pub(super) fn warn_of_gaps(
    federal: &Federal,
    extract: &Extract,
    groups: impl Iterator<Item = usize>,
    problems: &Problems,
) {
    for (gap, group) in gap_summary(extract, groups) {
        let payer = if gap.item == Item::EmployeeRetirement { Payer::Employee } else { Payer::Agency };
        let known = Category::of(group.key.class)
            .and_then(|category| federal.rates.find(category, payer, group.key.period_start));
        let missed = known.map_or(say!(no_plan_covers = "is given for pay that no OPM plan covers"), |known| {
            say!(
                misses_rate = "misses the {category} rate of {rate}",
                category = known.category.to_string(),
                rate = known.rate
            )
        });
        let cause = say!(
            rate_gap = "{item} {missed} in {rows}, this one first, by {amount} in all",
            item = gap.item,
            missed,
            rows = counted(gap.rows, "row"),
            amount = gap.amount
        );
        let remedy = say!(
            "the actual amounts are used: check those rows' retirement codes, or give the right rate in {rates_table}",
            rates_table = RecordKind::Rates
        );
        problems.warn(Code::RateGap, &extract.place(gap.first.0, gap.first.1), cause, remedy);
    }
}

/// OPM letter F-98-07, footnote 2. Gives, by group, the pay that was above the wage base.
pub(super) fn apply_wage_base(
    book: &Book,
    federal: &Federal,
    extract: &mut Extract,
    used: &[bool],
    problems: &Problems,
) -> BTreeMap<usize, Money> {
    let (mut above_base, mut missing) = (BTreeMap::new(), BTreeMap::new());
    let mut base_for = |extract: &Extract, group: usize| {
        let year = extract.groups[group].key.pay_date.year();
        let base = federal.rates.wage_base(year).map(|&(base, _)| base);
        if base.is_none() && used[group] {
            missing.entry(year).and_modify(|first: &mut usize| *first = group.min(*first)).or_insert(group);
        }
        base
    };
    for person in std::mem::take(&mut extract.offset_pay) {
        let (mut year, mut so_far) = (0, Money::ZERO);
        for pay in person {
            let key = &extract.groups[pay.group].key;
            if key.pay_date.year() != year {
                (year, so_far) = (key.pay_date.year(), Money::ZERO);
            }
            let Some(base) = base_for(extract, pay.group) else { continue };
            let above = (so_far + pay.basic_pay - base).at_least_zero() - (so_far - base).at_least_zero();
            so_far += pay.basic_pay;
            if !above.is_zero() {
                let group = &mut extract.groups[pay.group];
                let withheld = withholding(book, federal, group, &pay, above);
                group.pay.add(Item::EmployeeRetirement, withheld - pay.at_offset_rate);
                *above_base.entry(pay.group).or_default() += above;
            }
        }
    }
    if let Some(group) = (0..used.len()).find(|&group| used[group] && extract.groups[group].has_unnamed_offset_pay) {
        problems.warn(
            Code::WageBase,
            &extract.place_of(group),
            say!(unnamed_offset_pay = "CSRS offset rows with no employee_id are taken to be under the wage base"),
            "give the extract an employee_id column, or an employee_retirement column of actual withholding",
        );
    }
    for (year, group) in missing {
        let remedy = say!("add the Social Security wage base to the book")
            .with_lines(format!("[[wage_base]]\nyear = {year}\namount = \"?\""))
            .leading_to(give(RecordKind::WageBase).with("year", year));
        problems.error(
            Code::MissingRate,
            &extract.place_of(group),
            format!("CSRS offset withholding needs the wage base for {year}"),
            remedy,
        );
    }
    above_base
}

fn withholding(book: &Book, federal: &Federal, group: &Group, pay: &OffsetPay, above: Money) -> Money {
    if above == pay.basic_pay {
        return pay.at_full_rate;
    }
    let rate = |payer| {
        Category::of(group.key.class).and_then(|category| federal.rates.find(category, payer, group.key.period_start))
    };
    let parts = [(Payer::Employee, pay.basic_pay - above), (Payer::AboveWageBase, above)];
    let exact: Unrounded =
        parts.into_iter().filter_map(|(payer, part)| Some(Unrounded::product(part, rate(payer)?.rate))).sum();
    exact.round(book.heading.rounding)
}

/// Says how computed contributions, and divided pay, were reached.
pub(super) struct Explainer<'a> {
    pub book: &'a Book,
    pub federal: &'a Federal,
    pub extract: &'a Extract,
    pub above_base: BTreeMap<usize, Money>,
}

impl Explainer<'_> {
    pub fn explain(&self, earnings: &Earnings, support: &mut Support) {
        let group = &self.extract.groups[earnings.group];
        let allocations = Vec::from_iter(
            self.extract.allocations_behind(earnings.group).map(|number| &self.book.allocations.all[number].place),
        );
        for read in self.extract.read_behind(earnings.group) {
            let unit = if allocations.is_empty() { &earnings.unit } else { &self.extract.as_read()[read].key.unit };
            self.explain_contributions(earnings, read, unit, support);
        }
        if !allocations.is_empty() {
            let working = format!("after what is allocated at {}", list(&allocations, " and "));
            support.step(format!("{}, gross pay", group.key.unit), working, group.pay.gross());
            support.places.extend(allocations.into_iter().cloned());
        }
        if earnings.pay != group.pay {
            let working =
                format!("this fund's weekdays of {} coded to {}", group.pay.gross().grouped(), group.key.unit.fund);
            support.step(format!("{}, gross pay", earnings.unit), working, earnings.pay.gross());
        } else if earnings.unit != group.key.unit {
            support.step(
                format!("{}, gross pay", earnings.unit),
                format!("coded to {}, which has expired", group.key.unit.fund),
                earnings.pay.gross(),
            );
        }
    }

    fn explain_contributions(&self, earnings: &Earnings, read: usize, unit: &Unit, support: &mut Support) {
        let (group, rates) = (&self.extract.as_read()[read], &self.federal.rates);
        let day = earnings.period_start;
        for ((payer, item), _) in
            Payer::BOTH.into_iter().zip(Item::CONTRIBUTIONS).zip(group.computed).filter(|&(_, computed)| computed)
        {
            let Some(known) = earnings.category.and_then(|category| rates.find(category, payer, day)) else { continue };
            let mut working =
                format!("{} x {}, rounded row by row", group.pay.of(Item::BasicPay).grouped(), known.rate);
            if let (Payer::Employee, Some(above), Some(full)) =
                (payer, self.above_base.get(&read), rates.find(known.category, Payer::AboveWageBase, day))
            {
                working += &format!("; {} on the {} above the wage base", full.rate, above.grouped());
            }
            support.cited(format!("{unit}, {}, {payer}", known.category), working, group.pay.of(item), &known.source);
        }
    }
}
