//! Oregon's rates and contributions beside the ones before.

use std::collections::{BTreeMap, BTreeSet};

use super::doubt::{Doubt, Figure};
use crate::base::calendar::Date;
use crate::base::message::{RecordKind, say};
use crate::base::money::Money;
use crate::book::Costs;
use crate::review::checklist::pers::add_payroll;
use crate::review::checklist::year::YearEnd;

/// A pay date is doubted only if it is far from each of so many before it, so a return to the usual is no doubt.
const DATES_BEFORE: usize = 3;

pub fn rates(at: &YearEnd) -> Vec<Doubt> {
    let Costs::Pers(pers) = &at.run.book.costs else { return Vec::new() };
    let remedy =
        say!("check the {rates} against PERS's notice, and their decimal points", rates = RecordKind::PersRates);
    let mut doubts = Vec::new();
    for (before, now) in pers.rates.iter().zip(pers.rates.iter().skip(1)).filter(|(_, now)| at.contains(now.from)) {
        let earlier = BTreeMap::from_iter(before.named());
        for (key, rate) in now.named() {
            let Some(&earlier) = earlier.get(key) else { continue };
            let what = say!(pers_rate_from = "The rate `{key}` from {from}", key, from = now.from);
            let whence = say!(figure_of_earlier_rates = "from {from}", from = before.from);
            let doubt = Figure::Rate(rate).doubt(what, Figure::Rate(earlier), &whence, &remedy);
            doubts.extend(doubt.map(|doubt| doubt.typed_at(&now.source.place)));
        }
    }
    doubts
}

/// What the whole employer owes, for the pay dates on which the same sources have their regular pay.
/// Typed totals have no source.
fn like_pay_dates(at: &YearEnd) -> Vec<Vec<(Date, Money)>> {
    let measured = &at.run.measured;
    let mut sources: BTreeMap<Date, BTreeSet<usize>> = BTreeMap::new();
    for key in measured.extract.groups.iter().map(|group| &group.key) {
        let schedule = &measured.payroll.schedules[key.source];
        let is_usual = schedule.periods[&key.period_end].usual_pay_date == key.pay_date;
        let is_regular = is_usual && schedule.is_near_regular(key.period_end);
        sources.entry(key.pay_date).or_default().extend(is_regular.then_some(key.source));
    }
    let mut alike: BTreeMap<_, BTreeMap<Date, Money>> = BTreeMap::new();
    for owed in &measured.pers {
        let regular = sources.get(&owed.pay_date);
        if regular.is_none_or(|regular| !regular.is_empty()) {
            *alike.entry(regular).or_default().entry(owed.pay_date).or_default() += owed.amount;
        }
    }
    alike.into_values().map(Vec::from_iter).collect()
}

pub fn contributions(at: &YearEnd) -> Vec<Doubt> {
    let Costs::Pers(_) = &at.run.book.costs else { return Vec::new() };
    let remedy = say!("check that pay date's payroll against the payroll register").leading_to(add_payroll(at));
    let mut doubts = Vec::new();
    for dates in like_pay_dates(at) {
        for (index, &(pay_date, amount)) in dates.iter().enumerate().filter(|(_, (pay_date, _))| at.contains(*pay_date))
        {
            let due = Figure::Amount(amount);
            let before = &dates[index.saturating_sub(DATES_BEFORE)..index];
            let is_far = before.iter().all(|&(_, earlier)| due.far_from(Figure::Amount(earlier)).is_some());
            let Some(&(last_date, last)) = before.last().filter(|_| is_far) else { continue };
            let what = say!(pers_due_for_pay_date = "What is due for pay date {pay_date}", pay_date);
            let whence = say!(figure_of_earlier_pay_date = "for {pay_date}", pay_date = last_date);
            doubts.extend(due.doubt(what, Figure::Amount(last), &whence, &remedy));
        }
    }
    doubts
}
