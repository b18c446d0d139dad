//! What looks wrong about a payroll's IAP, a person's pay, or a remittance.

use std::collections::BTreeMap;

use super::assess::Assessment;
use crate::base::calendar::Date;
use crate::base::message::{Fact, Reading, RecordKind, say};
use crate::base::money::{Money, Rounding};
use crate::base::problem::{Code, Place, Problems};
use crate::book::pers::{Iap, Member, Pers, Remittance};
use crate::input::payroll::Extract;

pub fn warn_of_the_iap(pay_date: Date, assessed: &Assessment, place: &Place, problems: &Problems) {
    let Assessment { rates, iap, dues, .. } = assessed;
    if rates.iap.is_none() && dues.salary.leaves_iap_to_the_rates() {
        let cause = say!(iap_not_given = "these rates do not say who pays the IAP, so none is recorded");
        let remedy = "add «iap = \"withheld\"» or \"employer\"; or \"none\", if you record it elsewhere";
        problems.warn(Code::MissingKey, &rates.source.place, cause, remedy);
    }
    let withheld = dues.salary.under(Iap::Withheld, dues.iap);
    if let Some((rate, _)) = iap {
        let expected = withheld.with_actual.times(*rate, Rounding::Cents);
        // Each row is rounded by itself.
        if (withheld.actual - expected).abs().cents() * 2 > i128::from(withheld.rows) + 1 {
            let cause = say!(
                iap_misses_rate = "the IAP withheld on {pay_date} is {actual}, and {rate} of its pay is {expected}",
                pay_date,
                actual = withheld.actual,
                rate,
                expected
            );
            let remedy = say!(
                "the actual amount is posted. If some people owe no IAP, give their code iap = \
                 \"none\" under {codes}",
                codes = RecordKind::PayrollCodes
            );
            problems.warn(Code::RateGap, place, cause, remedy);
        }
    }
    let unused: Money = [Iap::None, Iap::Employer].into_iter().map(|iap| dues.salary.under(iap, dues.iap).actual).sum();
    if !unused.is_zero() {
        let cause = say!(
            iap_withheld_unposted = "{unused} of employee_retirement on {pay_date} is not posted, since the book says \
                 that no IAP is withheld from that pay",
            unused,
            pay_date
        );
        problems.warn(Code::RateGap, place, cause, "give those people's code, or the rates, iap = \"withheld\"");
    }
}

pub fn warn_of_pay_above_the_limit(pers: &Pers, extract: &Extract, problems: &Problems) {
    let mut people: BTreeMap<_, (Money, (usize, u64))> = BTreeMap::new();
    for (&(person, year, class), &(pay, first)) in &extract.yearly_pay {
        if Member::of(class).is_some() {
            let known = people.entry((year, person)).or_insert((Money::ZERO, first));
            *known = (known.0 + pay, known.1.min(first));
        }
    }
    for limit in &pers.salary_limits {
        let year = limit.year.number();
        let mut own = people.iter().filter(|((own, _), _)| *own == year).peekable();
        let typed = pers.payrolls.iter().map(|payroll| payroll.pay_date);
        let mut pay_dates = extract.groups.iter().map(|group| group.key.pay_date).chain(typed);
        if own.peek().is_none() && extract.yearly_pay.is_empty() && pay_dates.any(|day| day.year() == year) {
            let cause =
                say!(salary_limit_untested = "no one's pay can be tested against this limit, since no extract has ids");
            let remedy =
                say!("give the extract an employee_id column, or take the limit out").leading_to(Reading::Columns);
            problems.warn(Code::SalaryLimit, &limit.place, cause, remedy);
        }
        for (_, &(pay, (file, row))) in own.filter(|(_, (pay, _))| *pay > limit.amount) {
            let cause = say!(
                above_salary_limit = "this person's pay for {year} is {pay}, which passes the salary limit of \
                     {limit} by {excess}",
                year = limit.year,
                pay,
                limit = limit.amount,
                excess = pay - limit.amount
            );
            let remedy = "all of it is charged. If the limit applies to this member, give the excess a \
                 code that maps to none";
            problems.warn(Code::SalaryLimit, &extract.place(file, row), cause, remedy);
        }
    }
}

/// A payment that is dated about a year after its pay date, and after `through`, would be left out for its year.
pub fn warn_of_late_years(pers: &Pers, through: Date, problems: &Problems) {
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
pub fn warn_of_a_second_payment(pay_date: Date, due: Money, pers: &Pers, problems: &Problems) {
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
