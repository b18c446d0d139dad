//! Oregon PERS employer contributions, by pay date.

mod accrual;
mod assess;
mod doubts;
mod dues;
mod owed;
mod runs;
mod salary;
mod sheet;
mod statements;

use std::collections::BTreeMap;
use std::sync::Arc;

use super::accrual::Accruals;
use super::made::Made;
use super::standing::Standing;
use crate::base::calendar::Date;
use crate::base::money::Money;
use crate::base::problem::Problems;
use crate::book::Book;
use crate::book::pers::{Pers, Statement};
use crate::input::payroll::Extract;
use crate::ledger::event::Event;
use assess::{Assessment, assess, divided};
pub use owed::Owed;
use owed::{Payment, spread};
use runs::{PayRun, pay_runs};

#[derive(Default)]
pub struct Contributed {
    pub made: Made,
    /// In order of pay date.
    pub owed: Vec<Owed>,
    pub accruals: Accruals,
    /// By the date of each statement, for it and those before.
    pub invoiced_less_computed: BTreeMap<Date, Money>,
}

pub fn measure(book: &Book, pers: &Pers, extract: &Extract, standing: &Standing, problems: &Problems) -> Contributed {
    let mut contributed = Contributed::default();
    let Contributed { made, owed, accruals, invoiced_less_computed } = &mut contributed;
    let errors = problems.errors();
    let mut assessed_runs = Vec::new();
    let mut lacks_rates = false;
    for (pay_date, run) in
        pay_runs(pers, extract, problems).into_iter().filter(|&(pay_date, _)| pay_date <= book.through())
    {
        if pers.rates_on(pay_date).is_none() && std::mem::replace(&mut lacks_rates, true) {
            continue;
        }
        let Some(assessed) = problems.keep(assess(pay_date, &run, pers, book.heading.rounding)) else { continue };
        let own = remitted(pay_date, &run, &assessed);
        doubts::warn_of_a_second_payment(pay_date, own.iter().map(|owed| owed.amount).sum(), pers, problems);
        if book.heading.covers(pay_date) {
            doubts::warn_of_the_iap(pay_date, &assessed, &run.place, problems);
        }
        owed.extend(own);
        assessed_runs.push((pay_date, run, assessed));
    }
    // A statement is not blamed for a payroll that was itself refused.
    let is_whole = problems.errors() == errors && !extract.incomplete;
    let mut settler = statements::Settler::default();
    for statement in pers.statements.iter().filter(|statement| is_whole && statement.date <= book.through()) {
        problems.keep(settler.settle(book, statement, owed, made));
        invoiced_less_computed.insert(statement.date, settler.difference);
    }
    let mut each_units = owed.iter();
    for (pay_date, run, assessed) in assessed_runs {
        post(pay_date, run, assessed, &mut each_units, made);
    }
    doubts::warn_of_late_years(pers, book.through(), problems);
    doubts::warn_of_pay_above_the_limit(pers, extract, problems);
    *accruals = accrual::measure(book, pers, extract, standing, made, problems);
    contributed
}

/// The pay runs that are earned by a day and paid after it.
pub fn unpaid_pay_dates(date: Date, pers: &Pers, extract: &Extract) -> Vec<Date> {
    runs::unpaid_on(date, pers, extract, &|_| true).into_keys().collect()
}

/// What each of the run's units owes, with its part of the pay date's own remittances.
fn remitted(pay_date: Date, run: &PayRun, assessed: &Assessment) -> Vec<Owed> {
    let owing = Vec::from_iter(assessed.amounts.iter().map(|amounts| amounts.values().copied().sum::<Money>()));
    let paid = Vec::from_iter(run.payments.iter().map(|&(date, amount)| (date, spread(amount, &owing))));
    let mut owed = Vec::new();
    for (index, (unit, amount)) in run.units.keys().zip(owing).enumerate() {
        let in_full = run.remitted.get(unit).map(|&date| (date, amount));
        let payments = in_full.into_iter().chain(paid.iter().map(|(date, parts)| (*date, parts[index])));
        let payments = payments.map(|(date, amount)| Payment { date: Some(date), amount, statement: None });
        owed.push(Owed { pay_date, unit: unit.clone(), amount, payments: payments.collect() });
    }
    owed
}

/// `owed` goes on with this run's units.
fn post<'a>(
    pay_date: Date,
    mut run: PayRun,
    assessed: Assessment,
    owed: &mut impl Iterator<Item = &'a Owed>,
    made: &mut Made,
) {
    let Assessment { rates, iap, dues, amounts } = assessed;
    made.worksheets.push(sheet::lay_out(pay_date, rates, iap, &dues, &run.place, &mut run.support));
    let support = Arc::new(run.support);
    for (amounts, Owed { unit, payments, .. }) in amounts.into_iter().zip(owed) {
        let event = |kind, date| Event::new(kind, date, unit.clone(), &run.place);
        let due = event("contributions_due", pay_date).supported_by(support.clone());
        let mut events = vec![amounts.into_iter().fold(due, |event, (name, amount)| event.with(name, amount))];
        for Payment { date, amount, statement } in payments {
            let Some(date) = *date else { continue };
            let paid = event("contributions_remitted", date).with("amount", *amount);
            events.push(match statement {
                Some((day, support)) => {
                    Event { roles_of: *day, ..paid }.memo(Statement::memo_of(*day)).supported_by(support.clone())
                }
                None => paid.memo(format!("pay date {pay_date}")).supported_by(support.clone()),
            });
        }
        made.events.extend(events.into_iter().map(|event| divided(event, run.parts.get(unit), &dues)));
    }
}
