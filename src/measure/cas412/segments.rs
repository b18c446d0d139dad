//! A plan's allocable cost, divided among segments or pools. Its cash and balances stay with the plan.

use crate::base::money::{Money, Rounding, allocate};
use crate::base::table::{Table, cells};
use crate::book::Book;
use crate::book::allocation::Allocation;
use crate::book::cas412::{Period, Plan};
use crate::ledger::event::{Event, Support};
use crate::measure::Worksheet;

pub struct Segments<'a> {
    plan: &'a Plan,
    allocation: Option<&'a Allocation>,
    rounding: Rounding,
}

impl<'a> Segments<'a> {
    pub fn of(book: &'a Book, plan: &'a Plan, period: &Period) -> Segments<'a> {
        let is_its = |allocation: &&Allocation| {
            allocation.plan.as_deref() == Some(plan.id()) && allocation.has_period(period.end)
        };
        Segments { plan, allocation: book.allocations.all.iter().find(is_its), rounding: book.heading.rounding }
    }

    pub fn spread(&self, event: Event) -> Event {
        let Some(allocation) = self.allocation else { return event };
        let units = allocation.parts.iter().map(|part| part.codes.laid_over(&self.plan.unit));
        Event { spread: Some(units.zip(allocation.weights()).collect()), ..event }
    }

    /// Adds how an amount is divided, if it is.
    pub fn show(&self, amount: Money, sheet: &mut Worksheet, support: &mut Support) {
        let Some(allocation) = self.allocation else { return };
        let mut table = Table::new("Divided among segments", &["Goes to", "Share or weight", "Amount"]);
        let shares = allocate(amount, &allocation.weights(), self.rounding).unwrap_or_default();
        for (part, share) in allocation.parts.iter().zip(shares) {
            let words = part.codes.words();
            table.row(cells![if words.is_empty() { "Stays with the plan" } else { &words }, part.size, share]);
        }
        table.total(cells!["Total", "", amount]);
        sheet.tables.push(table);
        sheet.notes.extend(allocation.reason.iter().map(|reason| format!("Basis of the division: {reason}")));
        support.places.push(allocation.place.clone());
    }
}
