//! The `[cas412]` plans, their cost accounting periods and the deposits for them.

use super::factors::share_of_pay;
use super::scope::{Scope, not_negative, refuse_repeats};
use crate::base::calendar::Date;
use crate::base::money::{Money, Rate};
use crate::base::names::{Unit, words};
use crate::base::problem::{Code, Fault, Place};
use crate::base::record::Record;
use crate::base::wording::{list, suggest_or};

pub const MONTHS_IN_YEAR: i32 = 12;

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
    /// The day after the plan's previous period; for its first, as the book gives it.
    pub start: Option<Date>,
    pub end: Date,
    pub cost: Cost,
    /// Deposits given as one sum, which leaves cash on the period's last day.
    pub funded: Option<Money>,
    pub filing_date: Option<Date>,
    pub deposits: Vec<Deposit>,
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

#[derive(Clone, Debug)]
pub struct Deposit {
    pub date: Date,
    pub amount: Money,
    pub place: Place,
}

/// Deposits that, at the end of a day, lie between their own date and their period's end.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Unsettled {
    /// Made, for a period that has not ended.
    pub ahead: Money,
    /// Counted in a period that has ended, and not yet made.
    pub owed: Money,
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
    let errors = section.problems.errors();
    section.tables("period", |record| {
        let Some(plan) = named_plan(record, &mut plans, &refused) else {
            // Which keys a period has depends on its plan.
            record.pass_over();
            return None;
        };
        let period = Period::read(record, plan.kind)?;
        plan.add_period(period, record);
        Some(())
    });
    let periods_are_whole = section.problems.errors() == errors;
    section.tables("deposit", |record| {
        let plan = named_plan(record, &mut plans, &refused);
        let end = record.required("period");
        let deposit = Deposit::read(record);
        // A deposit is not blamed for naming a period that was itself refused.
        plan.filter(|_| periods_are_whole)?.add_deposit(end?, deposit?, record);
        Some(())
    });
    let deposits_are_whole = section.problems.errors() == errors;
    for plan in plans.iter().filter(|plan| plan.kind != PlanType::PayAsYouGo && deposits_are_whole) {
        for period in plan.periods.iter().filter(|period| period.funded.is_none() && period.deposits.is_empty()) {
            let cause = format!("plan {:?}, period ending {}, has no `funded` and no deposit", plan.id(), period.end);
            let remedy = "add a [[cas412.deposit]] for each deposit, or funded = \"0\" if there were none";
            section.problems.error(Code::MissingKey, &period.place, cause, remedy);
        }
    }
    plans
}

fn named_plan<'a>(record: &Record, plans: &'a mut [Plan], refused: &[String]) -> Option<&'a mut Plan> {
    let id: String = record.required("plan")?;
    if plans.iter().all(|plan| plan.id() != id) && !refused.contains(&id) {
        let remedy = suggest_or(&id, plans.iter().map(Plan::id), "add a [[cas412.plan]]");
        record.refuse("plan", "is not a plan in this book", remedy);
    }
    plans.iter_mut().find(|plan| plan.id() == id)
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

    pub fn unsettled_on(&self, day: Date) -> Unsettled {
        let mut unsettled = Unsettled::default();
        for period in &self.periods {
            for deposit in &period.deposits {
                if (deposit.date..period.end).contains(&day) {
                    unsettled.ahead += deposit.amount;
                } else if (period.end..deposit.date).contains(&day) {
                    unsettled.owed += deposit.amount;
                }
            }
        }
        unsettled
    }

    fn add_period(&mut self, mut period: Period, record: &Record) {
        if let Some(last) = self.periods.last() {
            if last.end >= period.end {
                let cause = format!(
                    "is out of order: plan {:?} already has a period that ends {} ({})",
                    self.id(),
                    last.end,
                    last.place
                );
                return record.refuse("end", cause, "list each plan's periods once, earliest first");
            }
            let start = last.end.plus_days(1);
            if period.start.is_some_and(|given| given != start) {
                let cause = format!("is not the day after the previous period, which ends {}", last.end);
                return record.refuse("start", cause, "take it out: only a plan's first period needs it");
            }
            period.start = Some(start);
        }
        self.periods.push(period);
    }

    fn add_deposit(&mut self, end: Date, deposit: Deposit, record: &Record) {
        if self.kind == PlanType::PayAsYouGo {
            let remedy = "give what it paid as the period's `benefits`, or check the plan's `type`";
            return record.refuse("plan", "is a pay-as-you-go plan, which takes no deposits", remedy);
        }
        let Some(period) = self.periods.iter_mut().find(|period| period.end == end) else {
            let ends = list(self.periods.iter().map(|period| period.end), ", ");
            let known = if ends.is_empty() { ends } else { format!(", or name one of {ends}") };
            let cause = format!("is not the end of a period of plan {:?}", self.id());
            return record.refuse("period", cause, format!("add its [[cas412.period]]{known}"));
        };
        if period.funded.is_some() {
            let cause = format!("also has `funded` ({}), so the deposit could be counted twice", period.place);
            return record.refuse("period", cause, "take `funded` out, and give each deposit as a [[cas412.deposit]]");
        }
        match period.filing_date {
            None => record.problems.error(
                Code::MissingKey,
                &period.place,
                format!("the period ending {end} has deposits and no `filing_date`"),
                "add filing_date, the day that the period's corporate tax return is due, with extensions",
            ),
            Some(filing_date) if deposit.date > filing_date => record.refuse(
                "date",
                format!("is after {filing_date}, the tax filing date of the period ending {end}"),
                "count it in a later period, as 9904.412-50(d)(4) requires; or correct `filing_date` if it was extended",
            ),
            Some(_) => period.deposits.push(deposit),
        }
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
        Some(Plan { unit: Unit::new(fund?, id?), kind, opening, periods: Vec::new(), place: record.place.clone() })
    }
}

impl Deposit {
    fn read(record: &Record) -> Option<Deposit> {
        let date = record.required("date");
        if !record.has("amount") {
            record.missing("amount", "add the amount that was deposited");
        }
        let amount = not_negative(record, "amount");
        Some(Deposit { date: date?, amount: amount?, place: record.place.clone() })
    }
}

/// To the nearest month, so that a year of 52 weeks is a whole year; and never more than a year.
fn months_between(start: Date, end: Date) -> i32 {
    let days = end.days_since(start) + 1;
    ((days * MONTHS_IN_YEAR + 182) / 365).min(MONTHS_IN_YEAR)
}

impl Period {
    /// All that counts as deposited for the period, 9904.412-50(d)(4).
    pub fn deposited(&self) -> Money {
        self.funded.unwrap_or_default() + self.deposits.iter().map(|deposit| deposit.amount).sum()
    }

    /// The twelfths of a year's interest that it earns.
    pub fn months(&self) -> i32 {
        self.start.map_or(MONTHS_IN_YEAR, |start| months_between(start, self.end))
    }

    fn read(record: &Record, kind: PlanType) -> Option<Period> {
        let errors = record.problems.errors();
        let funded = kind != PlanType::PayAsYouGo;
        // A pay-as-you-go period is not asked for the other keys, so they are refused as unknown.
        let amount = |key| funded.then(|| not_negative(record, key)).flatten();
        let rate = |key| funded.then(|| growth_rate(record, key)).flatten();
        let (end, cost) = (record.required("end"), Cost::read(record, kind));
        let date = |key| funded.then(|| record.optional::<Date>(key)).flatten();
        let start = date("start");
        if start.zip(end).is_some_and(|(start, end)| start > end) {
            record.refuse("start", "is after the period's end", "give the period's first day");
        }
        let filing_date = date("filing_date");
        if filing_date.zip(end).is_some_and(|(filing_date, end)| filing_date <= end) {
            let remedy = "give the day that the period's corporate tax return is due, with extensions";
            record.refuse("filing_date", "is not after the period's end", remedy);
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
        let funded = amount("funded");
        let [expenses, replaced, fund_separately_identified] =
            ["expenses", "replaced", "fund_separately_identified"].map(|key| amount(key).unwrap_or_default());
        (record.problems.errors() == errors).then_some(Period {
            end: end?,
            cost: cost?,
            tax_rate: tax_rate.filter(|_| kind == PlanType::Nonqualified).unwrap_or_default(),
            use_prepayment: use_prepayment.unwrap_or(true),
            place: record.place.clone(),
            start,
            funded,
            filing_date,
            deposits: Vec::new(),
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
    record.check(key, Code::BadValue, if (rate + Rate::WHOLE).is_negative() { Err(fault()) } else { Ok(rate) })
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
