//! Checks of unfunded leave: at the year's end, and at each measurement before it.

use std::collections::{BTreeMap, BTreeSet};

use super::check::{correct_own_postings, with_warnings};
use super::liabilities::{by_fund, measured_at_year_end};
use super::year::YearEnd;
use super::{Finding, Status, regular};
use crate::base::calendar::Date;
use crate::base::message::{Message, RecordKind, first_few, give, joined, say, tabled};
use crate::base::money::Money;
use crate::base::names::FundId;
use crate::base::pay_calendar::Frequency;
use crate::book::leave::Leave;
use crate::ledger::rules::Role;
use crate::measure::leave::{Liability, liabilities};

pub fn check(at: &YearEnd) -> Finding {
    let records = at.run.book.federal().map_or(&[][..], |federal| &federal.leave);
    let all = liabilities(records, at.run.book.heading.rounding);
    let days: BTreeSet<Date> =
        all.iter().map(|owed| owed.date).filter(|&day| at.contains(day) && day < at.end).collect();
    let own = match days.last() {
        _ if at.is_year_end() => at_year_end(at, &all),
        Some(&day) => {
            let total: Money = measured_on(&all, day).into_values().sum();
            Finding::pass(say!("Measured {total} at {day}", total, day))
        }
        None => Finding::skipped(say!("No leave is measured yet in this year; it is due at {end}", end = at.end)),
    };
    let mut warnings = forgotten(at, &all);
    warnings.extend(left_out(at, &all, &days));
    warnings.extend(recorded_otherwise(at, &all, &days));
    warnings.extend(copied_files(at, records));
    with_warnings(at, own, warnings)
}

fn get_the_whole_file(fund: &FundId, date: Date) -> Message {
    let leave = give(RecordKind::Leave).with("date", date).with("fund", fund);
    say!("get the whole file from the provider, or add a {leave} with liability = 0 for the fund", leave)
}

fn give_each_its_own_file() -> Message {
    say!("give each {leave} the provider's file for its own date", leave = RecordKind::Leave)
}

fn at_year_end(at: &YearEnd, all: &[Liability]) -> Finding {
    let (last, others): (Vec<_>, Vec<_>) = all.iter().partition(|owed| owed.date == at.end);
    let has_pay = at.run.measured.payroll.earnings.iter().any(|earnings| at.contains(earnings.period_end));
    let expected = has_pay || all.iter().any(|owed| at.contains(owed.date));
    let measured = measured_on(all, at.end);
    let unmeasured: Vec<_> = paying(at, at.end).into_iter().filter(|fund| !measured.contains_key(fund)).collect();
    let tie = measured_at_year_end(at, Role::UnfundedLeave, measured, expected, RecordKind::Leave);
    if tie.status != Status::Pass || !has_hours(all, at.end) {
        return tie;
    }
    if let Some(reused) = reused_rows(&last, &others) {
        return reused;
    }
    if unmeasured.is_empty() {
        return tie;
    }
    let figures = say!(
        leave_file_lacks_funds = "The leave file has no row for a fund that had pay this year: {funds}",
        funds = first_few(&unmeasured, 6)
    );
    let doubts = unmeasured.iter().map(|fund| omitted(fund, at.end)).collect();
    Finding::warn(figures, get_the_whole_file(unmeasured[0], at.end)).signable_for(doubts)
}

fn omitted(fund: &FundId, date: Date) -> Message {
    say!(leave_omits_fund = "{fund} at {date}", fund, date)
}

/// A record that was copied from an earlier day may still name that day's file.
fn reused_rows(last: &[&Liability], others: &[&Liability]) -> Option<Finding> {
    let rows: BTreeSet<_> = last.iter().flat_map(|owed| &owed.records).map(|record| &record.place).collect();
    let again = others.iter().flat_map(|owed| &owed.records).find(|record| rows.contains(&record.place))?;
    let figures = say!(
        leave_rows_reused = "The rows of {file} measure leave at {date} too",
        file = again.place.file,
        date = again.date
    );
    Some(Finding::warn(figures, give_each_its_own_file()).signable())
}

fn measured_on<'a>(all: &'a [Liability], day: Date) -> BTreeMap<&'a FundId, Money> {
    by_fund(all.iter().filter(|owed| owed.date == day).map(|owed| (&owed.unit.fund, owed.total())))
}

fn has_hours(all: &[Liability], day: Date) -> bool {
    all.iter().any(|owed| owed.date == day && owed.hours().is_some())
}

/// The funds with pay in the year by that day. One that never had a balance ties at zero, yet its people earn leave.
fn paying<'a>(at: &YearEnd<'a>, day: Date) -> BTreeSet<&'a FundId> {
    let earnings = at.run.measured.payroll.earnings.iter().filter(|pay| (at.start..=day).contains(&pay.period_end));
    earnings.map(|pay| at.run.book.funds.current(&pay.unit.fund, day)).collect()
}

/// Each fund's recorded liability on each of those days.
fn recorded<'a>(at: &YearEnd<'a>, days: &BTreeSet<Date>) -> BTreeMap<(Date, &'a FundId), Money> {
    let mut balances: BTreeMap<_, Money> = BTreeMap::new();
    let Some(account) = at.role(Role::UnfundedLeave) else { return balances };
    for &day in days {
        for fund in at.run.opening.funds() {
            balances.insert((day, fund), at.run.opening.balance(fund, account));
        }
    }
    for entry in &at.run.entries {
        for line in entry.lines().iter().filter(|line| line.account.number == account.number) {
            for &day in days.range(entry.date()..) {
                *balances.entry((day, entry.fund())).or_default() += account.on_normal_side(line.amount);
            }
        }
    }
    balances
}

/// A fund and its successors count as one. Nothing more is asked of one that has ended, or was measured at zero.
fn forgotten(at: &YearEnd, all: &[Liability]) -> Vec<Finding> {
    let funds = &at.run.book.funds;
    let mut lines: BTreeMap<&FundId, Vec<&Liability>> = BTreeMap::new();
    for owed in all.iter().filter(|owed| owed.date <= at.date) {
        lines.entry(funds.last_successor(&owed.unit.fund)).or_default().push(owed);
    }
    let mut asked: BTreeMap<Date, Vec<&FundId>> = BTreeMap::new();
    for line in lines.values() {
        let Some(latest) = line.last() else { continue };
        if line.iter().all(|owed| owed.date < latest.date || owed.total().is_zero()) {
            continue;
        }
        for day in regular::overdue(at, line.iter().map(|owed| owed.date), 0) {
            let fund = funds.current(&latest.unit.fund, day);
            if !funds.get(fund).is_some_and(|fund| fund.expired_on(day)) {
                asked.entry(day).or_default().push(fund);
            }
        }
    }
    let mut warnings = Vec::new();
    for (day, funds) in asked {
        let leave = give(RecordKind::Leave).with("fund", funds[0]);
        let doubts = funds.iter().map(|fund| not_measured(&[fund], day)).collect();
        warnings.push(Finding::warn(not_measured(&funds, day), regular::add_dated(leave, day)).signable_for(doubts));
    }
    warnings
}

fn not_measured(funds: &[&FundId], day: Date) -> Message {
    regular::lacking(&say!(leave_measurement = "measurement of leave for {funds}", funds = joined(funds, ", ")), &[day])
}

/// Funds that have a balance, or pay, and that a measurement passes over. Each is named once, at its first such day.
fn left_out(at: &YearEnd, all: &[Liability], days: &BTreeSet<Date>) -> Option<Finding> {
    let funds = &at.run.book.funds;
    let recorded = recorded(at, days);
    let mut first_days: BTreeMap<&FundId, Date> = BTreeMap::new();
    for &day in days {
        let mut expected = if has_hours(all, day) { paying(at, day) } else { BTreeSet::new() };
        let owing = recorded.iter().filter(|&(&(on, _), balance)| on == day && !balance.is_zero());
        expected.extend(owing.map(|(&(_, fund), _)| fund));
        // Two providers may measure a few days apart.
        let near = all.iter().filter(|owed| owed.date.days_since(day).abs() < Frequency::Biweekly.days());
        let measured: BTreeSet<_> = near.map(|owed| funds.last_successor(&owed.unit.fund)).collect();
        for fund in expected.into_iter().filter(|fund| !measured.contains(funds.last_successor(fund))) {
            first_days.entry(fund).or_insert(day);
        }
    }
    let (&fund, &day) = first_days.first_key_value()?;
    let doubts: Vec<Message> = first_days.iter().map(|(fund, &day)| omitted(fund, day)).collect();
    let figures =
        say!("The measurement of leave omits a fund that has pay or a balance: {funds}", funds = joined(&doubts, ", "));
    Some(Finding::warn(figures, get_the_whole_file(fund, day)).signable_for(doubts))
}

fn recorded_otherwise(at: &YearEnd, all: &[Liability], days: &BTreeSet<Date>) -> Option<Finding> {
    let balances = recorded(at, days);
    let mut doubts = Vec::new();
    for &day in days {
        for (fund, measured) in measured_on(all, day) {
            let recorded = balances.get(&(day, fund)).copied().unwrap_or_default();
            if recorded != measured {
                doubts.push(say!(
                    leave_recorded_otherwise = "{fund} records {recorded} and measures {measured} at {day}",
                    fund,
                    recorded,
                    measured,
                    day
                ));
            }
        }
    }
    if doubts.is_empty() {
        return None;
    }
    let balances = tabled(joined(&doubts, ", "), &doubts, "balance", &["Fund", "Recorded", "Measured", "At"]);
    let figures = say!("Leave is not as measured: {balances}", balances);
    Some(Finding::warn(figures, correct_own_postings()).signable_for(doubts))
}

/// Hours change with every pay period, so a file that repeats an earlier day's rows is that day's, whatever its name.
fn copied_files(at: &YearEnd, records: &[Leave]) -> Vec<Finding> {
    let book = &at.run.book;
    let mut files: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for row in records.iter().filter(|row| row.place.file != book.file.place.file) {
        let value = row.owed.value();
        if !value.is_zero() {
            let fund = book.funds.last_successor(&row.unit.fund);
            files.entry((row.date, &row.place.file)).or_default().push((fund, row.hours(), value));
        }
    }
    let mut first_seen = BTreeMap::new();
    let mut warnings = Vec::new();
    for ((day, file), mut rows) in files {
        rows.sort();
        let (earlier, earlier_file) = *first_seen.entry(rows).or_insert((day, file));
        if earlier < day && at.contains(day) {
            let figures = say!(
                leave_file_copied = "The rows of {file} at {day} are the same as those of {earlier_file} at {earlier}",
                file,
                day,
                earlier_file,
                earlier
            );
            warnings.push(Finding::warn(figures, give_each_its_own_file()).signable());
        }
    }
    warnings
}
