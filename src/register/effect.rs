//! What a batch's prior-year adjustments do to each year's statements, so that their materiality can be judged.

use super::changes::Change;
use super::history::Register;
use super::opening::OpeningChange;
use crate::base::calendar::Year;
use crate::base::money::Money;
use crate::ledger::journal::{AccountType, Line};
use crate::measure::run::Run;

#[derive(Clone, Debug, PartialEq)]
pub struct YearEffect {
    pub year: Year,
    /// The adjustments that belong to it.
    pub adjustments: usize,
    /// What they add to its net cost.
    pub net_cost: Money,
    /// What they, those of earlier years and corrected opening balances add to net position at its end.
    pub net_position: Money,
    /// What is added to its net cost because errors that are not restated run through it.
    pub out_of_period: Money,
}

/// From the first year that is corrected to the year that the corrections post in.
pub fn by_year(run: &Run, register: &Register, changes: &[Change], opening: Option<&OpeningChange>) -> Vec<YearEffect> {
    let (chart, calendar) = (&run.book.rules.chart, run.book.heading.calendar);
    let vouchers = || changes.iter().map(|change| &change.voucher).filter(|voucher| voucher.is_prior_year(calendar));
    let mut first = vouchers().map(|voucher| calendar.year_of(voucher.belongs)).min();
    let mut last = vouchers().map(|voucher| calendar.year_of(voucher.entry.date())).max();
    // Opening balances are part of every year's net position, so correcting them corrects each year that is locked.
    let corrected = opening.filter(|change| !change.is_first);
    let open_year = register.locked_through().map(|locked| calendar.year_of(locked.plus_days(1)));
    if corrected.is_some() && open_year > Some(run.first_year()) {
        (first, last) = (Some(run.first_year()), open_year);
    }
    let cost = |line: &Line| if chart.is_net_cost(line.book_account()) { line.amount } else { Money::ZERO };
    let position = |line: &Line| {
        let account = line.book_account();
        if account.is_nominal() || account.kind == AccountType::Equity { -line.amount } else { Money::ZERO }
    };
    let mut net_position: Money =
        corrected.iter().flat_map(|change| change.difference.rows()).map(|row| position(row.line)).sum();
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
