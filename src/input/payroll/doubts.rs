//! Puts payroll files in the forms that `input::doubts` takes, and words what it finds.

use std::collections::{BTreeMap, BTreeSet};

use super::extract::GroupKey;
use super::gather::FileSums;
use super::sample::{Sample, coding};
use super::terms::{Class, Reading};
use crate::base::calendar::Date;
use crate::base::message::{self, Fact, RecordKind, first_few, say};
use crate::base::money::Money;
use crate::base::problem::{Code, Fault, Problem, Problems, Spot};
use crate::input::doubts::dates::{Day, Days, Stray};
use crate::input::doubts::doubles::{self, Double, Kind, Sign};
use crate::input::doubts::list::{List, Row, Sum};
use crate::input::doubts::{changes, main_amount, raise, raise_between};
use crate::input::proof::Doubt;
use crate::input::shape::Shape;
use crate::input::thresholds::{LONGEST_LAG_DAYS, YEAR_DAYS};

fn shape_of<'a>(file: &FileSums, readings: &[Reading<'a>]) -> &'a Shape {
    &readings[file.source].source.shape
}

pub fn warn_of_changes(files: &mut [FileSums], reading: &Reading, problems: &Problems) {
    let shape = &reading.source.shape;
    let own = files.iter().enumerate().filter(|(_, file)| file.source == reading.number);
    let own = own.map(|(number, file)| changes::File {
        number,
        inventory: &file.summary.inventory,
        shape,
        supplied: BTreeSet::new(),
    });
    for (number, doubt) in changes::find(own.collect()) {
        raise(doubt, &mut files[number].summary.inventory, shape, problems);
    }
}

/// Refuses two files that are one payroll, and warns of other doubles. Files of different sources are compared too.
pub fn check_doubles(files: &mut [FileSums], readings: &[Reading], problems: &Problems) {
    // Sums by codes cost time, and serve only to find a summary beside another file.
    let mut samples = files.iter().flat_map(|file| file.samples.values());
    let needs_codes = files.len() > 1 && samples.any(|sample| !sample.is_by_person());
    let mut lists: Vec<List> =
        (0..files.len()).flat_map(|number| lists_of(&files[number], number, needs_codes)).collect();
    lists.sort_by_key(|list| (list.day, list.file));

    for double in lists.iter().filter_map(|list| doubles::within(list, Kind::Pay)) {
        let file = &mut files[double.again.file];
        let shape = shape_of(file, readings);
        let doubt = Doubt { warning: pasted_twice(&double, file), column: main_amount(&file.summary.inventory, shape) };
        raise(doubt, &mut file.summary.inventory, shape, problems);
    }

    // One message for two files, however many periods they share.
    let mut found: BTreeMap<(usize, usize, Sign), Vec<Double>> = BTreeMap::new();
    for mut double in doubles::between(&lists, Kind::Pay) {
        if double.first.file > double.again.file && double.sign != Sign::SummaryOfSeveral {
            std::mem::swap(&mut double.first, &mut double.again);
            double.rows.reverse();
        }
        found.entry((double.first.file, double.again.file, double.sign)).or_default().push(double);
    }
    for ((first, again, _), doubles) in found {
        let [first, again] = [&files[first], &files[again]];
        let warning = given_twice(&doubles, first, again);
        let [first, again] = [first, again].map(|file| (&file.summary.inventory, shape_of(file, readings)));
        raise_between(warning, first, again, problems);
    }
}

/// A list for each period.
fn lists_of(file: &FileSums, number: usize, needs_codes: bool) -> Vec<List> {
    let mut lists: BTreeMap<Date, List> = BTreeMap::new();
    for (&period, sample) in file.samples.iter().filter(|(_, sample)| sample.rows > 0) {
        let list = List {
            file: number,
            day: Some(period),
            first_row: u64::MAX,
            rows: rows_of(sample, file),
            is_named: sample.is_by_person(),
            total: Sum { amount: Money::ZERO, rows: sample.rows },
            by_codes: BTreeMap::new(),
            print: sample.print,
            pay_dates: sample.pay_dates.clone(),
        };
        lists.insert(period, list);
    }
    for group in &file.groups {
        let Some(list) = lists.get_mut(&group.key.period_end) else { continue };
        let span = group.rows[0];
        list.first_row = list.first_row.min(span.first);
        list.total.amount += group.pay.gross();
        if needs_codes {
            let codes = coding(&group.key.unit, Class(0));
            list.by_codes.entry(codes).or_default().add(Sum { amount: group.pay.gross(), rows: span.count });
        }
    }
    lists.into_values().collect()
}

/// In the file's order. Another copy may lack the benefits, so they count only for those who have no pay.
fn rows_of(sample: &Sample, file: &FileSums) -> Vec<Row> {
    let mut rows = Vec::new();
    for person in sample.payments.chunk_by(|a, b| a.who == b.who) {
        let has_pay = person.iter().any(|payment| payment.is_pay);
        for payment in person.iter().filter(|payment| payment.is_pay == has_pay) {
            rows.push(Row {
                who: payment.has_id.then_some(payment.who),
                number: file.numbering.row(payment.at),
                basic: Money::from_cents(payment.basic),
                gross: Money::from_cents(payment.basic) + Money::from_cents(payment.other),
                coding: payment.coding,
                label: 0,
                written: payment.written.into(),
            });
        }
    }
    rows.sort_unstable_by_key(|row| row.number);
    rows
}

fn pasted_twice(double: &Double, file: &FileSums) -> Problem {
    let [first, again] = double.rows;
    let cause = say!(
        payroll_pasted_twice = "the rows from here on pay the same people about the same as those from row {first} \
             on, for the period ending {periods}, whose gross pay is {gross}",
        first,
        periods = periods(std::slice::from_ref(double)),
        gross = double.again.total.amount
    );
    let remedy = say!(
        "both are counted: if a run was pasted twice, or corrected, take one out; \
                  if both were paid, the provider's `control` total in the book settles that"
    )
    .leading_to(message::Reading::ControlTotal);
    Problem::warning(Code::PayrollTwice, &file.place().at(Spot::Row(again, None)), cause, remedy)
}

fn periods(doubles: &[Double]) -> Fact {
    first_few(doubles.iter().filter_map(|double| double.again.day), 4)
}

/// The doubles are of one sign. Their rows are in the remedy, because locks know these warnings by their place and cause.
fn given_twice(doubles: &[Double], first: &FileSums, again: &FileSums) -> Problem {
    let earlier = first.place();
    let periods = periods(doubles);
    let lesser: Money =
        doubles.iter().map(|double| double.first.total.amount.abs().min(double.again.total.amount.abs())).sum();
    let seen: Money = doubles.iter().map(|double| double.amount).sum();
    let sign = doubles[0].sign;
    let cause = match sign {
        Sign::Copy => {
            let cause = say!(
                "holds the same payroll as {earlier} for the period ending {periods}, which would double it",
                earlier,
                periods
            );
            let remedy = "take one out of `files` or `sheet`; if both really were paid, give them different pay dates";
            return Problem::error(Code::PayrollTwice, again.place(), cause, remedy);
        }
        Sign::SamePeople => say!(
            payroll_same_people = "pays the same people about the same as {earlier} for the period ending \
                 {periods}, some {lesser} in all",
            earlier,
            periods,
            lesser
        ),
        Sign::SameAmounts | Sign::Summary => say!(
            payroll_same_sum = "adds up to the same as {earlier} for the period ending {periods}, or nearly: {lesser}",
            earlier,
            periods,
            lesser
        ),
        Sign::SomePeople => say!(
            payroll_some_amounts = "has some amounts that are also in {earlier}, for the period ending {periods}",
            earlier,
            periods
        ),
        Sign::SummaryOfSeveral => say!(
            payroll_summary_of_several = "its pay of {seen} for {periods} adds up to the same as that of {earlier} and the \
                 other detail through that day, or nearly",
            seen,
            periods,
            earlier
        ),
    };
    let [there, here] = doubles[0].rows;
    let overlap = (sign == Sign::SomePeople).then(|| say!("at least {seen} is in both files; ", seen));
    let remedy = say!(
        "compare row {here} with row {there} of {earlier}; {overlap}both are counted: \
         if one replaces or summarizes the other, take one out of `files` or `sheet`; \
         if both were paid, the provider's one `control` total for all the files settles that",
        here,
        there,
        earlier,
        overlap
    );
    Problem::warning(Code::PayrollTwice, again.place(), cause, remedy.leading_to(message::Reading::ControlTotal))
}

/// The dates of one source that make no sense: a mistyped year, pay before its period, back pay that will never post.
pub fn stray_dates(files: &[&FileSums], reading: &Reading) -> Vec<Stray> {
    let by_day = files.iter().map(|file| days_by(file, |key| reading.day_of(key)));
    let days = Days { files: by_day.collect(), is_pay: true, ..Days::default() };
    let mut strays = days.strays(reading.start, reading.through);
    let far: BTreeSet<Date> = strays.iter().map(|stray| stray.date).collect();
    for file in files {
        for ((period_end, pay_date), day) in days_by(file, |key| (key.period_end, key.pay_date)) {
            let Some(Fault { cause: why, remedy }) = odd_pay_date(period_end, pay_date, &far, reading) else {
                continue;
            };
            let cause = say!(
                odd_pay_date = "{pay} for the period ending {period_end} is paid on {pay_date}, {why}",
                pay = days.describe(&day),
                period_end,
                pay_date,
                why
            );
            strays.push(Stray {
                date: period_end,
                warning: Problem::warning(Code::StrayDate, &day.place, cause, remedy),
            });
        }
    }
    strays
}

/// What is odd about a pay date, if anything. The `far` days have a warning already.
fn odd_pay_date(period_end: Date, pay_date: Date, far: &BTreeSet<Date>, reading: &Reading) -> Option<Fault> {
    if pay_date < reading.period_start(period_end) {
        return Some(Fault::new(say!(paid_before_period = "before that period begins"), "check both dates"));
    }
    if far.contains(&period_end) || (reading.terms.goes_by_pay_date() && far.contains(&pay_date)) {
        return None;
    }
    let lag = pay_date.days_since(period_end);
    let is_back_pay = lag > LONGEST_LAG_DAYS.max(reading.source.pay_lag_days.unwrap_or(0));
    let straddles_the_start = Some(period_end) < reading.start && Some(pay_date) >= reading.start;
    if is_back_pay && straddles_the_start && !reading.terms.goes_by_pay_date() {
        return Some(Fault::new(
            say!(
                paid_for_days_before_book =
                    "so it is paid in this book but was earned before first_year, and its cost is never posted"
            ),
            say!(
                "unless {opening} owes it, date back pay in the period that pays it, or move first_year back",
                opening = RecordKind::Opening
            ),
        ));
    }
    if lag > YEAR_DAYS - LONGEST_LAG_DAYS && pay_date > reading.through {
        return Some(Fault::new(
            say!(paid_a_year_later = "about a year later or more, and after `through`"),
            "check its year",
        ));
    }
    None
}

fn days_by<K: Ord>(file: &FileSums, key: impl Fn(&GroupKey) -> K) -> BTreeMap<K, Day> {
    let mut days: BTreeMap<K, (u64, Sum)> = BTreeMap::new();
    for group in &file.groups {
        let span = group.rows[0];
        let (first_row, sum) = days.entry(key(&group.key)).or_insert((span.first, Sum::default()));
        *first_row = span.first.min(*first_row);
        sum.add(Sum { amount: group.pay.gross(), rows: span.count });
    }
    let days = days.into_iter().map(|(key, (first_row, Sum { amount, rows }))| {
        (key, Day { place: file.place().at(Spot::Row(first_row, None)), rows, amount })
    });
    days.collect()
}
