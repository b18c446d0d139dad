//! Each expense and liability beside the quarter before and the same quarter a year earlier.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::sync::Arc;

use crate::base::calendar::Date;
use crate::base::money::{Money, Rate, Rounding};
use crate::base::names::FundId;
use crate::ledger::journal::{Account, AccountType, Line};
use crate::measure::run::Run;

pub const USUAL_THRESHOLD: &str = "10%";
/// How many months back this quarter, the one before and that of a year earlier lie.
const MONTHS_BACK: [i32; 3] = [0, 3, 12];

/// An expense is the quarter's own, and a liability is its balance at the quarter's end, each on its normal side.
#[derive(Debug)]
pub struct Variance {
    /// A fund and its successors count as one, under the name of the one now in use.
    pub fund: FundId,
    pub account: Arc<Account>,
    pub now: Money,
    /// The quarter before, and a year earlier; `None` where the book does not reach back so far.
    pub earlier: [Option<Money>; 2],
    pub is_marked: bool,
}

#[derive(Debug)]
pub struct Variances {
    /// Of this quarter so far. Earlier quarters are taken equally far.
    pub first_day: Date,
    pub last_day: Date,
    /// The days of the quarter before, and of a year earlier.
    pub earlier: [RangeInclusive<Date>; 2],
    pub threshold: Rate,
    pub rows: Vec<Variance>,
}

impl Variance {
    /// The change from each earlier figure, and its share of that figure.
    pub fn changes(&self) -> [(Option<Money>, Option<Rate>); 2] {
        self.earlier.map(|earlier| {
            (
                earlier.map(|earlier| self.now - earlier),
                earlier.and_then(|earlier| Rate::of(self.now - earlier, earlier.abs())),
            )
        })
    }
}

fn months_before(date: Date, months: i32) -> Date {
    let last = date.month_end_after(-months);
    if date.is_month_end() { last } else { last.plus_days(-last.day().saturating_sub(date.day()).cast_signed()) }
}

pub fn variances(run: &Run, threshold: Rate) -> Variances {
    let book = &run.book;
    let last_day = book.through();
    let calendar = book.heading.calendar;
    let ends = calendar.quarter_ends(calendar.year_of(last_day));
    let eve = ends.into_iter().find(|&end| end >= last_day).map_or(last_day, |end| months_before(end, 3));
    let spans = MONTHS_BACK.map(|months| months_before(eve, months).plus_days(1)..=months_before(last_day, months));
    let start = calendar.start(run.first_year());

    let mut sums: BTreeMap<(&FundId, &Arc<Account>), [Money; 3]> = BTreeMap::new();
    let opening = run.opening.rows().map(|row| (start.plus_days(-1), row.fund, std::slice::from_ref(row.line)));
    for (date, fund, lines) in
        opening.chain(run.entries.iter().map(|entry| (entry.date(), entry.fund(), entry.lines())))
    {
        let fund = book.funds.current(fund, last_day);
        let is_compared = |line: &&Line| matches!(line.account.kind, AccountType::Expense | AccountType::Liability);
        for line in lines.iter().filter(is_compared) {
            let is_balance = line.account.kind == AccountType::Liability;
            for (sum, span) in sums.entry((fund, &line.account)).or_default().iter_mut().zip(&spans) {
                if span.contains(&date) || (is_balance && date <= *span.end()) {
                    *sum += line.account.on_normal_side(line.amount);
                }
            }
        }
    }
    let rows = sums.into_iter().filter(|(_, sums)| *sums != [Money::ZERO; 3]).map(|((fund, account), sums)| {
        let is_known = |index: usize| match account.kind {
            AccountType::Liability => spans[index].end().plus_days(1) >= start,
            _ => *spans[index].start() >= start,
        };
        let earlier = [1, 2].map(|index| is_known(index).then_some(sums[index]));
        let has_moved = |earlier: Money| (sums[0] - earlier).abs() > earlier.abs().times(threshold, Rounding::Cents);
        Variance {
            fund: fund.clone(),
            account: account.clone(),
            now: sums[0],
            earlier,
            is_marked: earlier.into_iter().flatten().any(has_moved),
        }
    });
    Variances {
        first_day: *spans[0].start(),
        last_day,
        earlier: [1, 2].map(|index| spans[index].clone()),
        threshold,
        rows: rows.collect(),
    }
}
