//! Each pay date's payroll, from the extract and from the book, with its remittances.

use std::collections::BTreeMap;

use super::salary::Salary;
use crate::base::calendar::Date;
use crate::base::dimension::Dimensions;
use crate::base::message::{RecordKind, say};
use crate::base::money::Money;
use crate::base::names::Unit;
use crate::base::problem::{Code, Place, Problems};
use crate::book::pers::{Member, Payroll, Pers};
use crate::input::payroll::{Extract, Group, Item};
use crate::ledger::event::Support;

/// One pay date's payroll.
pub struct PayRun {
    pub units: BTreeMap<Unit, Salary>,
    /// Each unit's pay by the book's own dimensions, where an extract gives it.
    pub parts: BTreeMap<Unit, BTreeMap<Dimensions, Salary>>,
    /// The day on which all that a unit owes was remitted.
    pub remitted: BTreeMap<Unit, Date>,
    /// Remittances of a stated amount.
    pub payments: Vec<(Date, Money)>,
    pub support: Support,
    pub place: Place,
}

impl PayRun {
    fn add(&mut self, index: usize, member: Member, group: &Group) {
        let unit = &group.key.unit;
        *self.units.entry(unit.clone()).or_default() += &Salary::read(member, group, &group.pay);
        for (dimensions, pay) in &group.parts {
            *self.parts.entry(unit.clone()).or_default().entry(dimensions.clone()).or_default() +=
                &Salary::read(member, group, pay);
        }
        self.support.groups.push(index);
    }

    fn add_typed(&mut self, payroll: &Payroll) {
        *self.units.entry(payroll.unit.clone()).or_default() += &Salary::typed(payroll.pay, payroll.iap);
        self.support.places.push(payroll.place.clone());
    }

    pub fn new(place: Place) -> PayRun {
        PayRun {
            units: BTreeMap::new(),
            parts: BTreeMap::new(),
            remitted: BTreeMap::new(),
            payments: Vec::new(),
            support: Support::of(&["pers.pension_due", "pers.health_due", "pers.iap_due"]),
            place,
        }
    }
}

pub fn pay_runs(pers: &Pers, extract: &Extract, problems: &Problems) -> BTreeMap<Date, PayRun> {
    let mut runs = BTreeMap::new();
    for (index, group) in extract.groups.iter().enumerate() {
        let Some(member) = Member::of(group.key.class) else { continue };
        let run = runs.entry(group.key.pay_date).or_insert_with(|| PayRun::new(extract.place_of(index)));
        run.add(index, member, group);
    }
    if let Some(index) = extract.groups.iter().position(|group| group.pay.gross() != group.pay.of(Item::BasicPay)) {
        let remedy = "count all subject salary, overtime too, in basic_pay";
        problems.warn(
            Code::OtherPay,
            &extract.place_of(index),
            say!(pay_outside_subject_salary = "other_pay and one_time_pay are taken to be outside PERS subject salary"),
            remedy,
        );
    }
    for payroll in &pers.payrolls {
        let run = runs.entry(payroll.pay_date).or_insert_with(|| PayRun::new(payroll.place.clone()));
        if !run.support.groups.is_empty() {
            let cause = format!("pay date {} is also in {}, which would double it", payroll.pay_date, run.place.file);
            problems.error(
                Code::PayrollTwice,
                &payroll.place,
                cause,
                "give each pay date in the book or in the extract, not both",
            );
        }
        if run.units.contains_key(&payroll.unit)
            && run.support.groups.is_empty()
            && run.remitted.get(&payroll.unit) != payroll.remitted.as_ref()
        {
            let cause = say!("another record of this pay date, fund and cost center has a different `remitted`");
            let remedy = say!(
                "give them the same day, or record the payments as {remittance}",
                remittance = RecordKind::PersRemittance
            );
            problems.error(Code::BadValue, &payroll.place, cause, remedy);
        }
        run.remitted.extend(payroll.remitted.map(|date| (payroll.unit.clone(), date)));
        run.add_typed(payroll);
    }
    for remittance in &pers.remittances {
        let (pay_date, place) = (remittance.pay_date, &remittance.place);
        match runs.get_mut(&pay_date) {
            None if extract.incomplete => {}
            None => problems.error(
                Code::BadValue,
                place,
                format!("there is no payroll with pay date {pay_date}"),
                "give the pay date that was remitted for",
            ),
            Some(run) if !run.remitted.is_empty() || (remittance.amount.is_none() && !run.payments.is_empty()) => {
                problems.error(
                    Code::Duplicate,
                    place,
                    format!(
                        "the payroll of {pay_date} already has a remittance, and one of the two pays all that is due"
                    ),
                    say!(
                        "keep one, or make each a {pers_remittance_table} with its `amount`",
                        pers_remittance_table = RecordKind::PersRemittance
                    ),
                );
            }
            Some(run) => match remittance.amount {
                Some(amount) => run.payments.push((remittance.date, amount)),
                None => run.remitted.extend(run.units.keys().map(|unit| (unit.clone(), remittance.date))),
            },
        }
    }
    runs
}

/// The payrolls that are earned by a day and paid after it, by pay date.
pub fn unpaid_on(date: Date, pers: &Pers, extract: &Extract, is_for: &dyn Fn(usize) -> bool) -> BTreeMap<Date, PayRun> {
    let mut runs = BTreeMap::new();
    for (index, group) in extract.groups.iter().enumerate() {
        let key = &group.key;
        if let Some(member) = Member::of(key.class)
            && is_for(key.source)
            && (key.period_end..key.pay_date).contains(&date)
        {
            let run = runs.entry(key.pay_date).or_insert_with(|| PayRun::new(extract.place_of(index)));
            run.add(index, member, group);
        }
    }
    for payroll in pers
        .payrolls
        .iter()
        .filter(|payroll| payroll.period_end.is_some_and(|end| (end..payroll.pay_date).contains(&date)))
    {
        let run = runs.entry(payroll.pay_date).or_insert_with(|| PayRun::new(payroll.place.clone()));
        run.add_typed(payroll);
    }
    runs
}
