//! Oregon PERS employer contributions, by pay date.

mod accrual;
mod assess;
mod dues;
mod runs;
mod sheet;

use std::sync::Arc;

use super::accrual::Accruals;
use super::made::Made;
use super::standing::Standing;
use crate::base::calendar::Date;
use crate::base::message::{Fact, say};
use crate::base::money::{Money, Rounding, allocate};
use crate::base::problem::{Code, Problems};
use crate::book::Book;
use crate::book::pers::{Pers, Remittance};
use crate::input::payroll::Extract;
use crate::ledger::event::Event;
use assess::{Assessment, assess, divided};
use runs::{PayRun, pay_runs};

/// What one fund and cost center owes PERS for a pay date.
#[derive(Clone, Debug)]
pub struct Owed {
    pub pay_date: Date,
    pub amount: Money,
    pub payments: Vec<(Date, Money)>,
}

impl Owed {
    pub fn paid(&self, on: impl Fn(Date) -> bool) -> Money {
        self.payments.iter().filter(|&&(date, _)| on(date)).map(|&(_, amount)| amount).sum()
    }
}

pub fn measure(
    book: &Book,
    pers: &Pers,
    extract: &Extract,
    standing: &Standing,
    problems: &Problems,
) -> (Made, Vec<Owed>, Accruals) {
    let mut made = Made::default();
    let mut owed = Vec::new();
    let mut lacks_rates = false;
    for (pay_date, run) in
        pay_runs(pers, extract, problems).into_iter().filter(|&(pay_date, _)| pay_date <= book.through())
    {
        if pers.rates_on(pay_date).is_none() && std::mem::replace(&mut lacks_rates, true) {
            continue;
        }
        if let Some(assessed) = problems.keep(assess(pay_date, &run, pers, book.heading.rounding)) {
            let own = post(pay_date, run, assessed, &mut made);
            warn_of_a_second_payment(pay_date, own.iter().map(|owed| owed.amount).sum(), pers, problems);
            owed.extend(own);
        }
    }
    warn_of_late_years(pers, book.through(), problems);
    let accruals = accrual::measure(book, pers, extract, standing, &mut made, problems);
    (made, owed, accruals)
}

/// A payment that is dated about a year after its pay date, and after `through`, would be left out for its year.
fn warn_of_late_years(pers: &Pers, through: Date, problems: &Problems) {
    const NEARLY_A_YEAR: i32 = 330;
    let is_late = |paid: &&Remittance| paid.date > through && paid.date.days_since(paid.pay_date) > NEARLY_A_YEAR;
    for paid in pers.remittances.iter().filter(is_late) {
        let amount = paid.amount.map_or(Fact::Message(say!(the_payment = "the payment")), Fact::Amount);
        let cause = say!(
            remittance_a_year_late = "{amount} for {pay_date} is dated {date}, a year or so later, and is not posted",
            amount,
            pay_date = paid.pay_date,
            date = paid.date
        );
        problems.warn(
            Code::StrayDate,
            &paid.place,
            cause,
            "check its year; if it is only planned, take it out until it is made",
        );
    }
}

/// Two equal payments may be the two halves of what is due. They are a double if one of them is all too much.
fn warn_of_a_second_payment(pay_date: Date, due: Money, pers: &Pers, problems: &Problems) {
    let own = pers.remittances.iter().filter(|paid| paid.pay_date == pay_date);
    let payments = Vec::from_iter(own.filter_map(|paid| Some((paid.amount?, &paid.place))));
    let paid: Money = payments.iter().map(|&(amount, _)| amount).sum();
    let largest = payments.iter().filter(|(amount, _)| *amount > Money::ZERO && *amount <= (paid - due).times_whole(2));
    let Some(&(amount, place)) = largest.max() else { return };
    let others = || payments.iter().filter(|(_, other)| *other != place);
    let mut first = others().find(|(other, _)| other.is_about(amount));
    if first.is_none() && (paid - amount).is_about(amount) {
        first = others().next();
    }
    if let Some((_, first)) = first {
        let cause = say!(
            remittance_twice = "{amount} seems to be given twice, here and at {first}: {paid} is remitted for \
                 {pay_date}, and {due} is due",
            amount,
            first,
            paid,
            pay_date,
            due
        );
        let remedy =
            "take out the one that was replaced; if PERS was paid twice, record its refund as a negative amount";
        problems.warn(Code::Duplicate, place, cause, remedy);
    }
}

/// The pay runs that are earned by a day and paid after it.
pub fn unpaid_pay_dates(date: Date, pers: &Pers, extract: &Extract) -> Vec<Date> {
    runs::unpaid_on(date, pers, extract, &|_| true).into_keys().collect()
}

fn post(pay_date: Date, mut run: PayRun, assessed: Assessment, made: &mut Made) -> Vec<Owed> {
    let Assessment { rates, iap, dues, amounts } = assessed;
    made.worksheets.push(sheet::lay_out(pay_date, rates, iap, &dues, &run.place, &mut run.support));
    // Each payment is spread by what is due, or equally if nothing is.
    let owing: Vec<i128> = amounts.iter().map(|amounts| amounts.values().map(|amount| amount.cents()).sum()).collect();
    let spread = |amount| {
        allocate(amount, &owing, Rounding::Cents).or_else(|| allocate(amount, &vec![1; owing.len()], Rounding::Cents))
    };
    let paid: Vec<(Date, Vec<Money>)> =
        run.payments.iter().filter_map(|&(date, amount)| Some((date, spread(amount)?))).collect();

    let support = Arc::new(run.support);
    let owed = run.units.into_iter().zip(amounts).enumerate().map(|(index, ((unit, (_, remitted)), amounts))| {
        let amount = amounts.values().copied().sum();
        let in_part = paid.iter().map(|(date, parts)| (*date, parts[index]));
        let payments: Vec<(Date, Money)> = remitted.map(|date| (date, amount)).into_iter().chain(in_part).collect();
        let event = |kind, date| Event::new(kind, date, unit.clone(), &run.place).supported_by(support.clone());
        let due = amounts
            .into_iter()
            .fold(event("contributions_due", pay_date), |event, (name, amount)| event.with(name, amount));
        let remitted = payments.iter().map(|&(date, amount)| {
            event("contributions_remitted", date).with("amount", amount).memo(format!("pay date {pay_date}"))
        });
        made.events.extend([due].into_iter().chain(remitted).map(|event| divided(event, run.parts.get(&unit), &dues)));
        Owed { pay_date, amount, payments }
    });
    owed.collect()
}
