//! What a batch's prior-year adjustments do to each year's statements, so that their materiality can be judged.

use super::changes::Change;
use crate::calendar::{Calendar, Year};
use crate::journal::{AccountType, Line};
use crate::money::Money;
use crate::rules::Chart;

#[derive(Clone, Debug, PartialEq)]
pub struct YearEffect {
    pub year: Year,
    /// The adjustments that belong to it.
    pub adjustments: usize,
    /// What they add to its net cost.
    pub net_cost: Money,
    /// What they, and those of earlier years, add to net position at its end.
    pub net_position: Money,
    /// What is added to its net cost because errors that are not restated run through it.
    pub out_of_period: Money,
}

/// From the first year that is corrected to the year that the corrections post in.
pub fn by_year(changes: &[Change], chart: &Chart, calendar: Calendar) -> Vec<YearEffect> {
    let vouchers = || changes.iter().map(|change| &change.voucher).filter(|voucher| voucher.is_prior_year(calendar));
    let first = vouchers().map(|voucher| calendar.year_of(voucher.belongs)).min();
    let last = vouchers().map(|voucher| calendar.year_of(voucher.entry.date())).max();
    let cost = |line: &Line| if chart.is_net_cost(line.book_account()) { line.amount } else { Money::ZERO };
    let position = |line: &Line| {
        let account = line.book_account();
        if account.is_nominal() || account.kind == AccountType::Equity { -line.amount } else { Money::ZERO }
    };
    let mut net_position = Money::ZERO;
    let effects = first.zip(last).into_iter().flat_map(|(first, last)| first.through(last)).map(|year| {
        let own = || vouchers().filter(|voucher| calendar.year_of(voucher.belongs) == year);
        let lines = || own().flat_map(|voucher| voucher.entry.lines());
        let borne = vouchers().filter(|voucher| !voucher.restated && calendar.year_of(voucher.entry.date()) == year);
        net_position += lines().map(position).sum();
        YearEffect {
            year,
            adjustments: own().count(),
            net_cost: lines().map(cost).sum(),
            net_position,
            out_of_period: borne.flat_map(|voucher| voucher.entry.lines()).map(cost).sum(),
        }
    });
    effects.collect()
}
