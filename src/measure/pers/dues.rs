//! What one pay date's payroll owes each program.

use super::salary::{Base, Salary};
use crate::base::money::{Money, Rate, Rounding, Unrounded, allocate};
use crate::base::names::Word;
use crate::book::pers::PayrollClass::{self, OpsrpGeneral, OpsrpPoliceFire, Tier, TierPoliceFire};
use crate::book::pers::{CLASSES, Floor, Iap, Method, Rates};

/// The amounts of an event.
pub const TIER_NORMAL_COST: &str = "tier_normal_cost";
pub const TIER_UAL: &str = "tier_ual";
pub const OPSRP_NORMAL_COST: &str = "opsrp_normal_cost";
pub const OPSRP_UAL: &str = "opsrp_ual";
pub const NET_PENSION: &str = "pension_expense";
pub const HEALTH: &str = "health";
pub const IAP_EMPLOYER: &str = "iap_employer";
pub const IAP_WITHHELD: &str = "iap_withheld";

const TIER: &[PayrollClass] = &[Tier, TierPoliceFire];
const OPSRP: &[PayrollClass] = &[OpsrpGeneral, OpsrpPoliceFire];

/// One rate on some of the payroll, rounded once.
#[derive(Clone, Debug)]
pub struct Charge {
    pub label: &'static str,
    /// The amount of the event that it goes to.
    pub posts_as: &'static str,
    pub base: Base,
    pub payroll: Money,
    pub rate: Rate,
    pub amount: Money,
    /// The part of a credit that the floor takes back.
    pub unused: Money,
}

#[derive(Clone, Debug)]
pub struct Dues {
    pub charges: Vec<Charge>,
    pub tier_due: Money,
    pub opsrp_due: Money,
    pub unused_credit: Money,
    /// Each class's whole rate, and its payroll at that rate.
    pub budget: [(Rate, Money); CLASSES],
    /// By how much the per-class floor raised each class's rate.
    raised: [Rate; CLASSES],
    pub salary: Salary,
    /// What the rates say of the IAP.
    pub iap: Iap,
    pub rounding: Rounding,
}

impl Dues {
    pub fn new(salary: Salary, rates: &Rates, iap_rate: Rate, rounding: Rounding) -> Dues {
        let mut dues = Dues {
            charges: Vec::new(),
            tier_due: Money::ZERO,
            opsrp_due: Money::ZERO,
            unused_credit: Money::ZERO,
            budget: [(Rate::ZERO, Money::ZERO); CLASSES],
            raised: [Rate::ZERO; CLASSES],
            salary,
            iap: rates.iap.unwrap_or(Iap::None),
            rounding,
        };
        if rates.is_net {
            dues.charge_net_rates(rates);
        } else {
            dues.charge_components(rates);
        }
        dues.charge("Retiree health, Tier One/Two", HEALTH, Base::Classes(TIER), rates.health_tier);
        dues.charge("Retiree health, OPSRP", HEALTH, Base::Classes(OPSRP), rates.health_opsrp);
        dues.charge("Individual Account Program, paid by the employer", IAP_EMPLOYER, Base::IapPaid, iap_rate);
        dues.charge("Individual Account Program, withheld", IAP_WITHHELD, Base::IapWithheld, iap_rate);
        let given = salary.under(Iap::Withheld, dues.iap);
        dues.charges.push(Charge {
            label: "Individual Account Program, withheld as the extract gives it",
            posts_as: IAP_WITHHELD,
            base: Base::IapGiven,
            payroll: given.with_actual,
            rate: Rate::WHOLE,
            amount: given.actual,
            unused: Money::ZERO,
        });
        dues
    }

    fn charge(&mut self, label: &'static str, posts_as: &'static str, base: Base, rate: Rate) -> Money {
        let payroll = self.salary.of(base, self.iap);
        let amount = payroll.times(rate, self.rounding);
        self.charges.push(Charge { label, posts_as, base, payroll, rate, amount, unused: Money::ZERO });
        amount
    }

    /// PERS's net rates already hold the UAL rates, any side account, the floor and retiree health.
    fn charge_net_rates(&mut self, rates: &Rates) {
        let classes: [(&str, &[PayrollClass]); CLASSES] = [
            ("Tier One/Two net rate", &[Tier]),
            ("OPSRP general service net rate", &[OpsrpGeneral]),
            ("OPSRP police and fire net rate", &[OpsrpPoliceFire]),
            ("Tier One/Two police and fire net rate", &[TierPoliceFire]),
        ];
        for (label, class) in classes {
            let rate = rates.by_class[class[0] as usize];
            let amount = self.charge(label, NET_PENSION, Base::Classes(class), rate);
            self.budget[class[0] as usize] = (rate, amount);
            *(if TIER.contains(&class[0]) { &mut self.tier_due } else { &mut self.opsrp_due }) += amount;
        }
        let [tier, opsrp] = [rates.health_tier, rates.health_opsrp].map(|rate| Rate::ZERO - rate);
        let within_tier =
            self.charge("Less retiree health within it, Tier One/Two", NET_PENSION, Base::Classes(TIER), tier);
        let within_opsrp =
            self.charge("Less retiree health within it, OPSRP", NET_PENSION, Base::Classes(OPSRP), opsrp);
        self.tier_due += within_tier;
        self.opsrp_due += within_opsrp;
    }

    fn charge_components(&mut self, rates: &Rates) {
        let own = |class: PayrollClass| rates.by_class[class as usize];
        let all = PayrollClass::ALL;
        let (tier_base, opsrp_base) = if rates.method == Method::Combined { (all, all) } else { (TIER, OPSRP) };
        self.charge("Tier One/Two normal cost", TIER_NORMAL_COST, Base::Classes(&[Tier]), own(Tier));
        self.charge(
            "Tier One/Two police and fire normal cost",
            TIER_NORMAL_COST,
            Base::Classes(&[TierPoliceFire]),
            own(TierPoliceFire),
        );
        self.charge("Tier One/Two UAL", TIER_UAL, Base::Classes(tier_base), rates.tier_ual);
        self.charge(
            "OPSRP general service normal cost",
            OPSRP_NORMAL_COST,
            Base::Classes(&[OpsrpGeneral]),
            own(OpsrpGeneral),
        );
        self.charge(
            "OPSRP police and fire normal cost",
            OPSRP_NORMAL_COST,
            Base::Classes(&[OpsrpPoliceFire]),
            own(OpsrpPoliceFire),
        );
        self.charge("OPSRP UAL", OPSRP_UAL, Base::Classes(opsrp_base), rates.opsrp_ual);
        self.apply_floor(rates.floor);
    }

    /// Credits cross between the pension programs, and never reach retiree health or the IAP, which are charged later.
    fn apply_floor(&mut self, floor: Floor) {
        for &class in PayrollClass::ALL {
            let own =
                self.charges.iter().filter(|charge| matches!(charge.base, Base::Classes(own) if own.contains(&class)));
            let whole = own.fold(Rate::ZERO, |sum, charge| sum + charge.rate);
            let rate = if floor == Floor::PerClass { whole.max(Rate::ZERO) } else { whole };
            let pay = self.salary.by_class[class as usize];
            self.budget[class as usize] = (rate, pay.times(rate, self.rounding));
            self.raised[class as usize] = if pay.is_zero() { Rate::ZERO } else { rate - whole };
        }
        let unfloored: Money = self.charges.iter().map(|charge| charge.amount).sum();
        let due = match self.has_floored_a_class() {
            true => self.budget.iter().map(|&(_, amount)| amount).sum(),
            false => unfloored.at_least_zero(),
        };
        self.unused_credit = due - unfloored;
        let credits = [TIER_UAL, OPSRP_UAL].map(|ual| (-self.total_of(ual)).at_least_zero().cents());
        let unused =
            allocate(self.unused_credit, &credits, self.rounding).unwrap_or(vec![self.unused_credit, Money::ZERO]);
        let uals = self.charges.iter_mut().filter(|charge| [TIER_UAL, OPSRP_UAL].contains(&charge.posts_as));
        uals.zip(&unused).for_each(|(charge, &unused)| charge.unused = unused);
        let tier = self.total_of(TIER_NORMAL_COST) + self.total_of(TIER_UAL) + unused[0];
        self.tier_due = tier.clamp(Money::ZERO, due);
        self.opsrp_due = due - self.tier_due;
    }

    pub fn has_floored_a_class(&self) -> bool {
        self.raised != [Rate::ZERO; CLASSES]
    }

    /// What the per-class floor takes back on a part of the payroll.
    pub fn taken_back_from(&self, salary: &Salary) -> Unrounded {
        salary.by_class.into_iter().zip(self.raised).map(|(pay, rate)| Unrounded::product(pay, rate)).sum()
    }

    pub fn pension_due(&self) -> Money {
        self.tier_due + self.opsrp_due
    }

    pub fn iap_due(&self) -> Money {
        self.total_of(IAP_EMPLOYER) + self.total_of(IAP_WITHHELD)
    }

    /// The statement's "UAL Contribution Amount", before any floor.
    pub fn ual_amount(&self) -> Money {
        self.total_of(TIER_UAL) + self.total_of(OPSRP_UAL)
    }

    pub fn total_of(&self, posts_as: &str) -> Money {
        self.charges.iter().filter(|charge| charge.posts_as == posts_as).map(|charge| charge.amount).sum()
    }
}
