//! What one pay date's payroll owes each program.

use crate::base::money::{Money, Rate, Rounding, allocate};
use crate::book::pers::{Floor, Method, Rates};

pub const IAP: &str = "iap";
const TIER: &[usize] = &[0];
const OPSRP: &[usize] = &[1, 2];
const ALL: &[usize] = &[0, 1, 2];

/// One rate on the payroll of some classes, rounded once.
#[derive(Clone, Debug)]
pub struct Charge {
    pub label: &'static str,
    /// The amount of the event that it goes to.
    pub posts_as: &'static str,
    pub classes: &'static [usize],
    pub payroll: Money,
    pub rate: Rate,
    pub amount: Money,
    /// The part of a credit that the floor takes back.
    pub unused: Money,
}

#[derive(Clone, Debug)]
pub struct Dues {
    /// Tier One/Two's two, OPSRP's three, retiree health's two, and the IAP.
    pub charges: [Charge; 8],
    pub tier_due: Money,
    pub opsrp_due: Money,
    pub unused_credit: Money,
    /// Each class's whole rate, and its payroll at that rate.
    pub budget: [(Rate, Money); 3],
    pub pay: [Money; 3],
    pub rounding: Rounding,
}

const TIER_UAL: usize = 1;
const OPSRP_UAL: usize = 4;

impl Dues {
    pub fn new(pay: [Money; 3], rates: &Rates, iap: Rate, rounding: Rounding) -> Dues {
        let charge = |label, posts_as, classes: &'static [usize], rate| {
            let payroll: Money = classes.iter().map(|&class| pay[class]).sum();
            Charge {
                label,
                posts_as,
                classes,
                payroll,
                rate,
                amount: payroll.times(rate, rounding),
                unused: Money::ZERO,
            }
        };
        let (tier_base, opsrp_base) = if rates.method == Method::Combined { (ALL, ALL) } else { (TIER, OPSRP) };
        let mut charges = [
            charge("Tier One/Two normal cost", "tier_normal_cost", TIER, rates.normal_cost[0]),
            charge("Tier One/Two UAL", "tier_ual", tier_base, rates.tier_ual),
            charge("OPSRP general service normal cost", "opsrp_normal_cost", &[1], rates.normal_cost[1]),
            charge("OPSRP police and fire normal cost", "opsrp_normal_cost", &[2], rates.normal_cost[2]),
            charge("OPSRP UAL", "opsrp_ual", opsrp_base, rates.opsrp_ual),
            charge("Retiree health, Tier One/Two", "health", TIER, rates.health_tier),
            charge("Retiree health, OPSRP", "health", OPSRP, rates.health_opsrp),
            charge("Individual Account Program", IAP, ALL, iap),
        ];
        // Credits cross between the pension programs, and never reach retiree health or the IAP.
        let pension = &charges[..=OPSRP_UAL];
        let unfloored: Money = pension.iter().map(|charge| charge.amount).sum();
        let whole_rates = [0, 1, 2].map(|class| {
            pension
                .iter()
                .filter(|charge| charge.classes.contains(&class))
                .fold(Rate::ZERO, |sum, charge| sum + charge.rate)
        });
        let floored = |rate: Rate| if rates.floor == Floor::PerClass { rate.max(Rate::ZERO) } else { rate };
        let budget = [0, 1, 2]
            .map(|class| (floored(whole_rates[class]), pay[class].times(floored(whole_rates[class]), rounding)));
        let class_floored = (0..3).any(|class| budget[class].0 != whole_rates[class] && !pay[class].is_zero());
        let due =
            if class_floored { budget.iter().map(|&(_, amount)| amount).sum() } else { unfloored.at_least_zero() };

        let unused_credit = due - unfloored;
        let credits = [TIER_UAL, OPSRP_UAL].map(|ual| (-charges[ual].amount).at_least_zero().cents());
        let unused = allocate(unused_credit, &credits, rounding).unwrap_or(vec![unused_credit, Money::ZERO]);
        (charges[TIER_UAL].unused, charges[OPSRP_UAL].unused) = (unused[0], unused[1]);
        let tier: Money = charges[..=TIER_UAL].iter().map(|charge| charge.amount + charge.unused).sum();
        let tier_due = tier.clamp(Money::ZERO, due);
        Dues { charges, tier_due, opsrp_due: due - tier_due, unused_credit, budget, pay, rounding }
    }

    pub fn pension_due(&self) -> Money {
        self.tier_due + self.opsrp_due
    }

    /// The statement's "UAL Contribution Amount", before any floor.
    pub fn ual_amount(&self) -> Money {
        self.charges[TIER_UAL].amount + self.charges[OPSRP_UAL].amount
    }

    pub fn total_of(&self, posts_as: &str) -> Money {
        self.charges.iter().filter(|charge| charge.posts_as == posts_as).map(|charge| charge.amount).sum()
    }
}
