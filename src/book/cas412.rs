//! The `[cas412]` plans and their cost accounting periods.

use super::factors::share_of_pay;
use super::scope::{Scope, not_negative, refuse_repeats};
use crate::calendar::Date;
use crate::money::{Money, Rate};
use crate::names::{Unit, words};
use crate::problem::{Fault, Place};
use crate::record::Record;
use crate::wording::suggest_or;

words! {
    PlanType { Qualified = "qualified", Nonqualified = "nonqualified", PayAsYouGo = "pay-as-you-go" }
}

#[derive(Clone, Debug)]
pub struct Plan {
    /// Its fund, with its id as the cost center.
    pub unit: Unit,
    pub kind: PlanType,
    pub opening: Balances,
    /// In order.
    pub periods: Vec<Period>,
    pub place: Place,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Balances {
    pub funding_agency: Money,
    pub unfunded_accruals: Money,
    pub prepayment_credit: Money,
    pub separately_identified: Money,
}

#[derive(Clone, Debug)]
pub struct Period {
    pub end: Date,
    pub cost: Cost,
    pub funded: Money,
    pub tax_rate: Rate,
    pub assumed_rate: Option<Rate>,
    pub actual_return: Option<Rate>,
    pub earnings: Option<Money>,
    pub expenses: Money,
    pub benefits: Benefits,
    pub replaced: Money,
    pub fund_separately_identified: Money,
    pub use_prepayment: bool,
    pub place: Place,
}

#[derive(Clone, Copy, Debug)]
pub enum Cost {
    Assigned(Money),
    Measured { cost: Money, limitation: Option<Money>, tax_maximum: Option<Money>, waiver_funding: Option<Money> },
    PayAsYouGo { benefits: Money, installments: Money },
}

#[derive(Clone, Copy, Debug)]
pub enum Benefits {
    /// To be split at the minimum share that must be paid directly.
    Total(Money),
    Paid {
        from_fund: Money,
        direct: Money,
    },
}

pub(super) fn read(section: &Record, scope: &Scope) -> Vec<Plan> {
    let mut refused = Vec::new();
    let mut plans = section.tables("plan", |record| {
        let plan = Plan::read(record, scope);
        refused.extend(record.optional::<String>("id").filter(|_| plan.is_none()));
        plan
    });
    refuse_repeats(plans.iter().map(|plan| (plan.id(), &plan.place)), "a plan with this id", section.problems);
    section.tables("period", |record| {
        let id: Option<String> = record.required("plan");
        let Some(plan) = plans.iter_mut().find(|plan| Some(plan.id()) == id.as_deref()) else {
            if let Some(id) = id.filter(|id| !refused.contains(id)) {
                record.refuse(
                    "plan",
                    "is not a plan in this book",
                    suggest_or(&id, plans.iter().map(Plan::id), "add a [[cas412.plan]]"),
                );
            }
            // Which keys a period has depends on its plan.
            record.pass_over();
            return None;
        };
        let period = Period::read(record, plan.kind)?;
        match plan.periods.last().filter(|last| last.end >= period.end) {
            Some(last) => {
                let cause = format!(
                    "is out of order: plan {:?} already has a period that ends {} ({})",
                    plan.id(),
                    last.end,
                    last.place
                );
                record.refuse("end", cause, "list each plan's periods once, earliest first");
            }
            None => plan.periods.push(period),
        }
        Some(())
    });
    plans
}

/// Refuses a key that only another type of plan can use. A zero is harmless.
fn only_for(record: &Record, keys: &[&'static str], kind: PlanType, allowed: bool) {
    for &key in
        keys.iter().filter(|&&key| !allowed && record.optional::<Money>(key).is_some_and(|amount| !amount.is_zero()))
    {
        record.refuse(key, format!("does not apply to a {kind} plan"), "take it out, or check the plan's `type`");
    }
}

impl Plan {
    pub fn id(&self) -> &str {
        self.unit.cost_center.as_str()
    }

    fn read(record: &Record, scope: &Scope) -> Option<Plan> {
        let (id, kind, fund) = (record.required("id"), record.required("type"), scope.fund(record));
        let keys =
            ["funding_agency_balance", "permitted_unfunded_accruals", "prepayment_credit", "separately_identified"];
        let [funding_agency, unfunded_accruals, prepayment_credit, separately_identified] =
            keys.map(|key| not_negative(record, key).unwrap_or_default());
        let kind = kind?;
        only_for(record, &keys, kind, kind != PlanType::PayAsYouGo);
        only_for(record, &keys[1..2], kind, kind != PlanType::Qualified);
        let opening = Balances { funding_agency, unfunded_accruals, prepayment_credit, separately_identified };
        Some(Plan {
            unit: Unit { fund: fund?, cost_center: id? },
            kind,
            opening,
            periods: Vec::new(),
            place: record.place.clone(),
        })
    }
}

impl Period {
    fn read(record: &Record, kind: PlanType) -> Option<Period> {
        let errors = record.problems.errors();
        let funded = kind != PlanType::PayAsYouGo;
        // A pay-as-you-go period is not asked for the other keys, so they are refused as unknown.
        let amount = |key| funded.then(|| not_negative(record, key)).flatten();
        let rate = |key| funded.then(|| growth_rate(record, key)).flatten();
        let (end, cost) = (record.required("end"), Cost::read(record, kind));
        if funded && !record.has("funded") {
            record.missing(
                "funded",
                "add the deposits made by the tax filing date, as funded = \"0\" if there were none",
            );
        }
        if kind == PlanType::Nonqualified && !record.has("tax_rate") {
            let remedy = "add the top federal corporate rate on the period's first day, as tax_rate = \"21%\"; \"0%\" if no federal income tax is paid";
            record.missing("tax_rate", remedy);
        }
        let tax_rate = funded.then(|| share_of_pay(record.field("tax_rate")?, record.problems)).flatten();
        let benefits = match (amount("benefits"), amount("benefits_from_fund"), amount("benefits_direct")) {
            (Some(total), None, None) => Benefits::Total(total),
            (total, from_fund, direct) => {
                let (from_fund, direct) = (from_fund.unwrap_or_default(), direct.unwrap_or_default());
                if total.is_some() {
                    record.refuse(
                        "benefits",
                        "is given beside its parts",
                        "give `benefits`, or `benefits_from_fund` and `benefits_direct`",
                    );
                }
                Benefits::Paid { from_fund, direct }
            }
        };
        only_for(record, &["benefits_direct", "replaced"], kind, kind != PlanType::Qualified);
        let (assumed_rate, actual_return) = (rate("assumed_rate"), rate("actual_return"));
        let (earnings, use_prepayment) =
            if funded { (record.optional("earnings"), record.optional("use_prepayment")) } else { (None, None) };
        let [funded, expenses, replaced, fund_separately_identified] =
            ["funded", "expenses", "replaced", "fund_separately_identified"].map(|key| amount(key).unwrap_or_default());
        (record.problems.errors() == errors).then_some(Period {
            end: end?,
            cost: cost?,
            tax_rate: tax_rate.filter(|_| kind == PlanType::Nonqualified).unwrap_or_default(),
            use_prepayment: use_prepayment.unwrap_or(true),
            place: record.place.clone(),
            funded,
            assumed_rate,
            actual_return,
            earnings,
            expenses,
            benefits,
            replaced,
            fund_separately_identified,
        })
    }
}

fn growth_rate(record: &Record, key: &'static str) -> Option<Rate> {
    let rate: Rate = record.optional(key)?;
    let fault = || Fault::new("would lose more than the whole balance", "give a rate of -100% or more");
    record.check(key, "bad-value", if (rate + Rate::WHOLE).is_negative() { Err(fault()) } else { Ok(rate) })
}

impl Cost {
    fn read(record: &Record, kind: PlanType) -> Option<Cost> {
        if kind == PlanType::PayAsYouGo {
            let [benefits, installments] = ["benefits", "settlement_installments"].map(|key| not_negative(record, key));
            if !record.has("benefits") && !record.has("settlement_installments") {
                record.missing("benefits", "add the benefits paid in the period");
            }
            return Some(Cost::PayAsYouGo {
                benefits: benefits.unwrap_or_default(),
                installments: installments.unwrap_or_default(),
            });
        }
        let limits = ["cost_limitation", "tax_maximum", "waiver_funding"];
        let [limitation, tax_maximum, waiver_funding] = limits.map(|key| not_negative(record, key));
        if kind == PlanType::Nonqualified {
            record.refuse(
                "tax_maximum",
                "does not apply to a nonqualified plan",
                "take it out: 9904.412-50(c)(2)(iii) caps only qualified plans",
            );
        }
        let measured = record.optional("measured_cost");
        if record.has("assigned_cost") {
            for key in limits.into_iter().chain(["measured_cost"]) {
                record.refuse(
                    key,
                    "is given beside `assigned_cost`",
                    "give the cost as assigned, or as measured with its limits",
                );
            }
            return not_negative(record, "assigned_cost").map(Cost::Assigned);
        }
        if !record.has("measured_cost") {
            record.missing("assigned_cost", "add the actuary's `assigned_cost`, or `measured_cost` with its limits");
        }
        Some(Cost::Measured { cost: measured?, limitation, tax_maximum, waiver_funding })
    }
}
