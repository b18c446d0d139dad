//! Gives the accounts of a refund to pay that comes back in a later year than the one that disbursed it.
//!
//! Pay of 5,000 that was disbursed last August comes back in October. One late entry takes back its cost. The extract
//! may give the correction August's pay date, and then a second late entry takes back its payment; or the day on which
//! it was collected, and then it is part of that day's payment. Either way the two together are a refund.

use std::collections::{BTreeMap, HashMap};

use super::history::Register;
use super::record::Voucher;
use crate::base::calendar::Year;
use crate::base::money::Money;
use crate::base::names::{CostCenter, EntryId, FundId};
use crate::base::problem::{Code, Problem};
use crate::ledger::journal::{Entry, Line};
use crate::ledger::rules::Refund;
use crate::measure::run::Run;

/// `batch` has each voucher with the book's entry that it serves.
pub fn mark<'a>(
    run: &Run,
    register: &Register,
    batch: impl Iterator<Item = (Option<&'a Entry>, &'a mut Voucher)>,
) -> Result<(), Problem> {
    let (prior_year, this_year): (Vec<_>, Vec<_>) =
        batch.partition(|(_, voucher)| voucher.is_prior_year(run.book.heading.calendar));
    let mut prior_year: Vec<&mut Voucher> = prior_year.into_iter().map(|(_, voucher)| voucher).collect();
    mark_payments_taken_back(run, &mut prior_year)?;

    let mut collector = Collector { run, uncollected: BTreeMap::new(), collected: HashMap::new() };
    register.vouchers().for_each(|voucher| collector.note(voucher));
    prior_year.iter().for_each(|voucher| collector.note(voucher));
    for (generated, voucher) in this_year {
        collector.note(voucher);
        collector.mark(generated, voucher)?;
    }
    Ok(())
}

/// A payment is taken back too when its date is corrected, so it is a refund only as far as its cost is taken back.
fn mark_payments_taken_back(run: &Run, prior_year: &mut [&mut Voucher]) -> Result<(), Problem> {
    let (late, chart) = (&run.book.rules.late, &run.book.rules.chart);
    let mut recovered: BTreeMap<FundId, Money> = BTreeMap::new();
    for voucher in prior_year.iter() {
        *recovered.entry(voucher.entry.fund().clone()).or_default() += late.recovered(chart, voucher.entry.lines());
    }
    for voucher in prior_year {
        let left = recovered.entry(voucher.entry.fund().clone()).or_default();
        let amount = late.returned(chart, voucher.entry.lines()).min(*left);
        if amount.is_positive() {
            *left -= amount;
            move_to_refund(run, voucher, Refund { paid: amount, unpaid: amount }, |_| true)?;
        }
    }
    Ok(())
}

/// Marks what a day's payment collects.
struct Collector<'a> {
    run: &'a Run,
    /// For each fund and year of posting, the downward adjustments of unpaid obligations that no refund has taken back.
    uncollected: BTreeMap<(FundId, Year), Money>,
    /// For each entry and cost center, what its vouchers already have as a refund.
    collected: HashMap<EntryId, BTreeMap<CostCenter, Refund>>,
}

impl Collector<'_> {
    fn uncollected(&mut self, voucher: &Voucher) -> &mut Money {
        let year = self.run.book.heading.calendar.year_of(voucher.entry.date());
        self.uncollected.entry((voucher.entry.fund().clone(), year)).or_default()
    }

    fn note(&mut self, voucher: &Voucher) {
        let rules = &self.run.book.rules;
        for line in voucher.entry.lines().iter().filter(|line| line.stands_for.is_some()) {
            let refund = rules.late.refunded(&rules.chart, [line]);
            *self.uncollected(voucher) -= refund.unpaid;
            let centers = self.collected.entry(voucher.original.clone()).or_default();
            let known = centers.entry(line.cost_center().clone()).or_default();
            known.paid += refund.paid;
            known.unpaid += refund.unpaid;
        }
    }

    fn mark(&mut self, generated: Option<&Entry>, voucher: &mut Voucher) -> Result<(), Problem> {
        // The book itself gives back pay in an expired fund its accounts.
        if generated.is_some_and(|entry| entry.lines().iter().any(|line| line.stands_for.is_some())) {
            return Ok(());
        }
        let known = self.collected.remove(&voucher.original).unwrap_or_default();
        let mut due: BTreeMap<&CostCenter, Money> = known.iter().map(|(center, known)| (center, -known.paid)).collect();
        for event in generated.iter().flat_map(|entry| entry.events()).filter(|event| !event.collected.is_zero()) {
            *due.entry(&event.unit.cost_center).or_default() += event.collected;
        }
        for (center, paid) in due.into_iter().filter(|(_, paid)| !paid.is_zero()) {
            // If its cost was taken back in its own year, there is no adjustment of unpaid obligations to take back.
            let uncollected = self.uncollected(voucher);
            let unpaid = match known.get(center) {
                Some(known) if paid.is_negative() => paid.max(-known.unpaid),
                _ => paid.min(uncollected.at_least_zero()),
            };
            *uncollected -= unpaid;
            move_to_refund(self.run, voucher, Refund { paid, unpaid }, |line| line.cost_center() == center)?;
        }
        Ok(())
    }
}

fn move_to_refund(
    run: &Run,
    voucher: &mut Voucher,
    refund: Refund,
    is_wanted: impl Fn(&Line) -> bool,
) -> Result<(), Problem> {
    let entry = &voucher.entry;
    let mut lines = entry.lines().to_vec();
    run.book.rules.late.refund(&run.book.rules.chart, &mut lines, refund, is_wanted);
    let moved = Entry::new(entry.id().clone(), entry.date(), entry.fund().clone(), entry.purpose().clone(), lines);
    voucher.entry = moved.map_err(|fault| {
        fault.of(format!("the refund in entry {}", voucher.original), Code::BadEntry, &run.book.file.place)
    })?;
    Ok(())
}
