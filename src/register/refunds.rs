//! Tells a refund from a payment that has only moved.
//!
//! Pay of 5,000 that was disbursed last August comes back in October. One late entry takes back its cost, and another
//! its payment; together they are a refund. A payment is taken back too when its date is corrected, but then no cost is.

use std::collections::BTreeMap;

use super::record::Voucher;
use crate::journal::Entry;
use crate::money::Money;
use crate::names::FundId;
use crate::problem::{Code, Problem};
use crate::run::Run;

/// Gives a refund's accounts to the prior-year payments that a batch takes back, as far as it takes back their cost.
pub fn mark<'a>(run: &Run, batch: impl Iterator<Item = &'a mut Voucher>) -> Result<(), Problem> {
    let (late, chart) = (&run.book.rules.late, &run.book.rules.chart);
    let prior_year: Vec<&mut Voucher> =
        batch.filter(|voucher| voucher.is_prior_year(run.book.heading.calendar)).collect();
    let mut recovered: BTreeMap<FundId, Money> = BTreeMap::new();
    for Voucher { entry, .. } in &prior_year {
        *recovered.entry(entry.fund().clone()).or_default() += late.recovered(chart, entry.lines());
    }
    for voucher in prior_year {
        let entry = &voucher.entry;
        let left = recovered.entry(entry.fund().clone()).or_default();
        let refund = late.returned(chart, entry.lines()).min(*left);
        if refund.is_zero() {
            continue;
        }
        *left -= refund;
        let mut lines = entry.lines().to_vec();
        late.refund(chart, &mut lines, refund);
        let refunded =
            Entry::new(entry.id().clone(), entry.date(), entry.fund().clone(), entry.purpose().clone(), lines);
        voucher.entry = refunded.map_err(|fault| {
            fault.of(format!("the refund in entry {}", voucher.original), Code::BadEntry, &run.book.file.place)
        })?;
    }
    Ok(())
}
