//! Subject salary, summed as each charge needs it.

use std::ops::AddAssign;

use crate::base::money::Money;
use crate::book::pers::{CLASSES, Iap, Member, PayrollClass};
use crate::input::payroll::{Group, Item, Pay};

/// What a charge is a rate of.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Base {
    Classes(&'static [PayrollClass]),
    /// The pay on which the employer pays the IAP.
    IapPaid,
    /// The pay from which the IAP is withheld, where no extract says how much.
    IapWithheld,
    /// What extracts say was withheld, which is the charge itself.
    IapGiven,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct IapPay {
    /// Pay that has no actual amount.
    pub bare: Money,
    /// Pay that has one, that amount, and its rows.
    pub with_actual: Money,
    pub actual: Money,
    pub rows: u64,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Salary {
    pub by_class: [Money; CLASSES],
    /// For each way that a code or a record gives its own IAP, and last for those that leave it to the rates.
    by_iap: [IapPay; 4],
}

impl AddAssign for IapPay {
    fn add_assign(&mut self, other: IapPay) {
        self.bare += other.bare;
        self.with_actual += other.with_actual;
        self.actual += other.actual;
        self.rows += other.rows;
    }
}

impl AddAssign<&Salary> for Salary {
    fn add_assign(&mut self, other: &Salary) {
        self.by_class.iter_mut().zip(other.by_class).for_each(|(sum, more)| *sum += more);
        self.by_iap.iter_mut().zip(other.by_iap).for_each(|(sum, more)| *sum += more);
    }
}

const AS_THE_RATES_SAY: usize = 3;

fn slot(iap: Option<Iap>) -> usize {
    iap.map_or(AS_THE_RATES_SAY, |iap| iap as usize)
}

impl Salary {
    pub fn typed(by_class: [Money; CLASSES], iap: Option<Iap>) -> Salary {
        let mut salary = Salary { by_class, ..Salary::default() };
        salary.by_iap[slot(iap)].bare = by_class.into_iter().sum();
        salary
    }

    /// `pay` is the group's, or a part of it.
    pub fn read(member: Member, group: &Group, pay: &Pay) -> Salary {
        let basic_pay = pay.of(Item::BasicPay);
        let mut salary = Salary::default();
        salary.by_class[member.class as usize] = basic_pay;
        let [is_computed, _] = group.computed;
        salary.by_iap[slot(member.iap)] = if is_computed {
            IapPay { bare: basic_pay, ..IapPay::default() }
        } else {
            let rows = group.rows.iter().map(|span| span.count).sum();
            IapPay { bare: Money::ZERO, with_actual: basic_pay, actual: pay.of(Item::EmployeeRetirement), rows }
        };
        salary
    }

    pub fn total(&self) -> Money {
        self.by_class.into_iter().sum()
    }

    pub fn leaves_iap_to_the_rates(&self) -> bool {
        let IapPay { bare, with_actual, .. } = self.by_iap[AS_THE_RATES_SAY];
        !(bare + with_actual).is_zero()
    }

    /// The pay whose IAP is treated in that way. `usual` is what the rates say.
    pub fn under(&self, iap: Iap, usual: Iap) -> IapPay {
        let mut pay = self.by_iap[slot(Some(iap))];
        if iap == usual {
            pay += self.by_iap[AS_THE_RATES_SAY];
        }
        pay
    }

    pub fn of(&self, base: Base, usual: Iap) -> Money {
        match base {
            Base::Classes(classes) => classes.iter().map(|&class| self.by_class[class as usize]).sum(),
            Base::IapPaid => {
                let pay = self.under(Iap::Employer, usual);
                pay.bare + pay.with_actual
            }
            Base::IapWithheld => self.under(Iap::Withheld, usual).bare,
            Base::IapGiven => self.under(Iap::Withheld, usual).actual,
        }
    }
}
