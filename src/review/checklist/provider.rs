//! Pay that a provider posts stays in the ledger as it was coded, wherever this book takes it to belong.

use std::collections::BTreeMap;

use super::year::YearEnd;
use super::{Check, Finding};
use crate::base::message::{Step, first_few, say, tabled};
use crate::base::money::Money;
use crate::base::names::Unit;
use crate::measure::payroll::cost;

pub const CHECKS: &[Check] =
    &[Check::always("provider-pay", "Pay that the provider posted is where it belongs", to_transfer)
        .only_if(|at| !misplaced(at).is_empty())];

/// For the year so far: the pay and shares that belong to each unit, less those that are coded to it.
fn misplaced(at: &YearEnd) -> BTreeMap<Unit, Money> {
    let measured = &at.run.measured;
    let is_providers = |source: usize, period_end, pay_date| {
        let payroll = &at.run.book.payroll[source];
        !payroll.post && at.contains(payroll.expensed(period_end, pay_date))
    };
    let mut sums: BTreeMap<Unit, Money> = BTreeMap::new();
    for own in measured.payroll.earnings.iter().filter(|own| is_providers(own.source, own.period_end, own.pay_date)) {
        *sums.entry(own.unit.clone()).or_default() += cost(&own.pay);
    }
    for group in measured.extract.as_read() {
        let key = &group.key;
        if is_providers(key.source, key.period_end, key.pay_date) {
            // A file that names no fund is taken to be posted to the one that is current.
            let fund = match measured.extract.names_its_fund(group) {
                true => &key.unit.fund,
                false => at.run.book.funds.bearing_pay(&key.unit.fund, key.period_start),
            };
            *sums.entry(Unit { fund: fund.clone(), ..key.unit.clone() }).or_default() -= cost(&group.pay);
        }
    }
    sums.retain(|_, amount| !amount.is_zero());
    sums
}

fn to_transfer(at: &YearEnd) -> Finding {
    let sums = misplaced(at);
    let rows = Vec::from_iter(sums.iter().map(|(unit, amount)| say!("{unit} {amount}", unit, amount)));
    let units = tabled(first_few(&rows, 8), &rows, "cost center", &["Fund and cost center", "To add (take out)"]);
    let figures = say!(
        "No entry here moves the pay and shares that the provider posted. For the year to {date}, \
         the ledger should move: {units}",
        date = at.date,
        units
    );
    let remedy = say!(
        "transfer these in your ledger, less what you have moved already; {worksheet} has each \
         period",
        worksheet = Step::Worksheet
    );
    // The amounts grow each month. A sign-off stands until another fund or cost center has one.
    let doubts = sums.keys().map(|unit| say!(provider_pay_to_transfer = "{unit} has pay to transfer", unit));
    Finding::warn(figures, remedy).signable_for(doubts.collect())
}
