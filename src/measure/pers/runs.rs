//! Each pay date's payroll, from the extract and from the book, with its remittances.

use std::collections::BTreeMap;

use crate::base::calendar::Date;
use crate::base::dimension::Dimensions;
use crate::base::message::{RecordKind, say};
use crate::base::money::Money;
use crate::base::names::Unit;
use crate::base::problem::{Code, Place, Problems};
use crate::book::pers::Pers;
use crate::input::payroll::{Extract, Group, Item};
use crate::ledger::event::Support;

/// One pay date's payroll.
pub struct PayRun {
    /// Pay by class, and the day that its contributions were remitted.
    pub units: BTreeMap<Unit, ([Money; 3], Option<Date>)>,
    /// An extract's pay for each unit, by the book's own dimensions and by class.
    pub parts: BTreeMap<Unit, BTreeMap<Dimensions, [Money; 3]>>,
    /// Remittances of a stated amount.
    pub payments: Vec<(Date, Money)>,
    pub support: Support,
    pub place: Place,
}

impl PayRun {
    fn add(&mut self, index: usize, group: &Group) {
        let class = group.key.class.0;
        self.units.entry(group.key.unit.clone()).or_default().0[class] += group.pay.of(Item::BasicPay);
        for (dimensions, pay) in &group.parts {
            self.parts.entry(group.key.unit.clone()).or_default().entry(dimensions.clone()).or_default()[class] +=
                pay.of(Item::BasicPay);
        }
        self.support.groups.push(index);
    }

    pub fn new(place: Place) -> PayRun {
        PayRun {
            units: BTreeMap::new(),
            parts: BTreeMap::new(),
            payments: Vec::new(),
            support: Support::of(&["pers.pension_due", "pers.health_due", "pers.iap_due"]),
            place,
        }
    }
}

pub fn pay_runs(pers: &Pers, extract: &Extract, problems: &Problems) -> BTreeMap<Date, PayRun> {
    let mut runs = BTreeMap::new();
    for (index, group) in extract.groups.iter().enumerate().filter(|(_, group)| group.key.class.0 < 3) {
        let run = runs.entry(group.key.pay_date).or_insert_with(|| PayRun::new(extract.place_of(index)));
        run.add(index, group);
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
        run.units.insert(payroll.unit.clone(), (payroll.pay, payroll.remitted));
        run.support.places.push(payroll.place.clone());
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
            Some(run)
                if run.units.values().any(|(_, remitted)| remitted.is_some())
                    || (remittance.amount.is_none() && !run.payments.is_empty()) =>
            {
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
                None => run.units.values_mut().for_each(|(_, remitted)| *remitted = Some(remittance.date)),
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
        if key.class.0 < 3 && is_for(key.source) && (key.period_end..key.pay_date).contains(&date) {
            let run = runs.entry(key.pay_date).or_insert_with(|| PayRun::new(extract.place_of(index)));
            run.add(index, group);
        }
    }
    for payroll in pers
        .payrolls
        .iter()
        .filter(|payroll| payroll.period_end.is_some_and(|end| (end..payroll.pay_date).contains(&date)))
    {
        let run = runs.entry(payroll.pay_date).or_insert_with(|| PayRun::new(payroll.place.clone()));
        run.units.insert(payroll.unit.clone(), (payroll.pay, None));
        run.support.places.push(payroll.place.clone());
    }
    runs
}
