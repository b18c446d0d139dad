//! The `[cas412]` plans, their cost accounting periods and the deposits for them.

use super::factors::share_of_pay;
use super::payroll::{self, Accrue};
use super::scope::{AMOUNT, FUND, Scope, not_negative, refuse_repeats};
use super::section::{Season, Section};
use crate::base::calendar::Date;
use crate::base::message::{RecordKind, give, say};
use crate::base::money::{Money, Rate};
use crate::base::names::{Unit, words};
use crate::base::problem::{Code, Place};
use crate::base::record::{Key, KeyName, Record, Regime, ValueKind, keys, labelled};
use crate::base::wording::{list, suggest_or};

pub const MONTHS_IN_YEAR: i32 = 12;

const ID: Key<String> = Key::new("id", "Code").required();
const TYPE: Key<PlanType> = Key::new("type", "Type").required().one_of(|| {
    labelled(&[
        (PlanType::Qualified, "Qualified"),
        (PlanType::Nonqualified, "Nonqualified"),
        (PlanType::PayAsYouGo, "Pay as you go"),
    ])
});
const ACCRUE: Key<Accrue> = payroll::ACCRUE.label("Accrue the expected cost").blank("No, only at each period's end");
const FUNDING_AGENCY_BALANCE: Key<Money> = Key::new("funding_agency_balance", "Funding agency balance");
const UNFUNDED_ACCRUALS: Key<Money> = Key::new("permitted_unfunded_accruals", "Permitted unfunded accruals");
const PREPAYMENT_CREDIT: Key<Money> = Key::new("prepayment_credit", "Prepayment credit");
const SEPARATELY_IDENTIFIED: Key<Money> = Key::new("separately_identified", "Separately identified cost");

pub(super) fn plan_section() -> Section {
    Section {
        id: "cas412-plan",
        title: "Plans",
        one: "a plan",
        about: "Each pension plan, with its balances before its first period.",
        regimes: &[Regime::Cas412],
        keys: keys![
            ID,
            TYPE,
            ACCRUE,
            FUND,
            FUNDING_AGENCY_BALANCE,
            UNFUNDED_ACCRUALS,
            PREPAYMENT_CREDIT,
            SEPARATELY_IDENTIFIED
        ],
        ..Section::of(RecordKind::Cas412Plan)
    }
}

pub const PLAN: Key<String> =
    Key::new("plan", "Plan").kind(ValueKind::Among { kind: RecordKind::Cas412Plan, key: "id" }).required();
const END: Key<Date> = Key::new("end", "Last day").required();
const EXPECTED_COST: Key<Money> = Key::new("expected_cost", "Expected cost")
    .help("What is accrued during the period, if not the assigned cost. Nothing else is needed until the period ends.");
const ASSIGNED_COST: Key<Money> =
    Key::new("assigned_cost", "Assigned cost").help("Give this, or the measured cost with its limits.");
const MEASURED_COST: Key<Money> = Key::new("measured_cost", "Measured cost");
const COST_LIMITATION: Key<Money> = Key::new("cost_limitation", "Assignable cost limitation");
const TAX_MAXIMUM: Key<Money> = Key::new("tax_maximum", "Tax-deductible maximum");
const FUNDED: Key<Money> = Key::new("funded", "Funded")
    .help("Count only what was deposited by the filing date. Leave it blank if you record each deposit.");
const FILING_DATE: Key<Date> =
    Key::new("filing_date", "Tax filing date, with extensions").help("It is needed if you record each deposit.");
const TAX_RATE: Key<Rate> = Key::new("tax_rate", "Top corporate tax rate")
    .help("It is needed for a nonqualified plan. Type rates with a % sign.");
const BENEFITS: Key<Money> = Key::new("benefits", "Benefits paid");
const ASSUMED_RATE: Key<Rate> = Key::new("assumed_rate", "Assumed rate of interest");
const ACTUAL_RETURN: Key<Rate> = Key::new("actual_return", "Actual return");
const PREPAYMENT_RETURN: Key<Rate> = Key::new("prepayment_return", "Return on prepayment credits")
    .rare()
    .help("The return net of expenses, if it is not the actual return.");
const EARNINGS: Key<Money> = Key::new("earnings", "Funding agency's earnings");
const EXPENSES: Key<Money> = Key::new("expenses", "Funding agency's expenses").rare();
const BENEFITS_FROM_FUND: Key<Money> = Key::new("benefits_from_fund", "Benefits paid from the fund").rare();
const BENEFITS_DIRECT: Key<Money> = Key::new("benefits_direct", "Benefits paid directly").rare();
const REPLACED: Key<Money> = Key::new("replaced", "Overdraw replaced").rare();
const WAIVER_FUNDING: Key<Money> = Key::new("waiver_funding", "Funding required under a waiver").rare();
const FUND_SEPARATELY_IDENTIFIED: Key<Money> =
    Key::new("fund_separately_identified", "Funding applied to separately identified cost").rare();
const USE_PREPAYMENT: Key<bool> =
    Key::new("use_prepayment", "Prepayment credits cover a shortfall").rare().blank("Yes, as usual");
const START: Key<Date> =
    Key::new("start", "First day").rare().help("Give it only for a plan's first period, if that is short.");
const SETTLEMENT_INSTALLMENTS: Key<Money> =
    Key::new("settlement_installments", "Installments on settlements").rare().help("Only for a pay-as-you-go plan.");

pub(super) fn period_section() -> Section {
    Section {
        id: "cas412-period",
        title: "Cost accounting periods",
        one: "a period",
        about: "The actuary's cost for each period of a plan, and how it was funded. Add them earliest first.",
        season: Season::Year,
        regimes: &[Regime::Cas412],
        keys: keys![
            PLAN,
            END,
            EXPECTED_COST,
            ASSIGNED_COST,
            MEASURED_COST,
            COST_LIMITATION,
            TAX_MAXIMUM,
            FUNDED,
            FILING_DATE,
            TAX_RATE,
            BENEFITS,
            ASSUMED_RATE,
            ACTUAL_RETURN,
            PREPAYMENT_RETURN,
            EARNINGS,
            EXPENSES,
            BENEFITS_FROM_FUND,
            BENEFITS_DIRECT,
            REPLACED,
            WAIVER_FUNDING,
            FUND_SEPARATELY_IDENTIFIED,
            USE_PREPAYMENT,
            START,
            SETTLEMENT_INSTALLMENTS
        ],
        ..Section::of(RecordKind::Cas412Period)
    }
}

const PERIOD: Key<Date> = Key::new("period", "Last day of the period that it funds").required();
const DEPOSITED_ON: Key<Date> = Key::new("date", "Deposited on").required();

pub(super) fn deposit_section() -> Section {
    Section {
        id: "cas412-deposit",
        title: "Deposits",
        one: "a deposit",
        about: "Each deposit with the funding agency, on the day that it was made.",
        season: Season::Month,
        regimes: &[Regime::Cas412],
        keys: keys![PLAN, PERIOD, DEPOSITED_ON, AMOUNT],
        ..Section::of(RecordKind::Cas412Deposit)
    }
}

words! {
    PlanType { Qualified = "qualified", Nonqualified = "nonqualified", PayAsYouGo = "pay-as-you-go" }
}

#[derive(Clone, Debug)]
pub struct Plan {
    /// Its fund, with its id as the cost center.
    pub unit: Unit,
    pub kind: PlanType,
    pub accrue: Option<Accrue>,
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
    pub expected_cost: Option<Money>,
    /// While the period lacks its own, this is the expected one.
    pub cost: Cost,
    /// The keys that it must have once it has ended. Only a plan that accrues may lack any before.
    pub lacking: Vec<&'static str>,
    /// Deposits given as one sum, which leaves cash on the period's last day.
    pub funded: Option<Money>,
    pub filing_date: Option<Date>,
    pub deposits: Vec<Deposit>,
    pub tax_rate: Rate,
    pub assumed_rate: Option<Rate>,
    pub actual_return: Option<Rate>,
    pub prepayment_return: Option<Rate>,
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
    let mut plans = section.tables(RecordKind::Cas412Plan, |record| {
        let plan = Plan::read(record, scope);
        if plan.is_none() {
            refused.extend(record.get(ID.optional()));
        }
        plan
    });
    refuse_repeats(plans.iter().map(|plan| (plan.id(), &plan.place)), "a plan with this id", section.problems);
    let errors = section.problems.errors();
    section.tables(RecordKind::Cas412Period, |record| {
        let Some(plan) = named_plan(record, &mut plans, &refused) else {
            // Which keys a period has depends on its plan.
            record.pass_over();
            return None;
        };
        let period = Period::read(record, plan)?;
        plan.add_period(period, record);
        Some(())
    });
    let periods_are_whole = section.problems.errors() == errors;
    section.tables(RecordKind::Cas412Deposit, |record| {
        let plan = named_plan(record, &mut plans, &refused);
        let end = record.get(PERIOD);
        let deposit = Deposit::read(record);
        // A deposit is not blamed for naming a period that was itself refused.
        if periods_are_whole {
            plan?.add_deposit(end?, deposit?, record);
        }
        Some(())
    });
    let deposits_are_whole = section.problems.errors() == errors;
    for plan in plans.iter().filter(|plan| plan.accrue.is_none() && deposits_are_whole) {
        for period in plan.periods.iter().filter(|period| plan.lacks_funding(period)) {
            let cause = say!(
                "plan {plan:?}, period ending {end}, has no `funded` and no deposit",
                plan = plan.id(),
                end = period.end
            );
            let remedy = say!(
                "add a {deposit} for each deposit, or funded = \"0\" if there were none",
                deposit = give(RecordKind::Cas412Deposit)
                    .with(PLAN.declaration.name, plan.id())
                    .with(PERIOD.declaration.name, period.end)
            );
            section.problems.error(Code::MissingKey, &period.place, cause, remedy);
        }
    }
    plans
}

fn named_plan<'a>(record: &Record, plans: &'a mut [Plan], refused: &[String]) -> Option<&'a mut Plan> {
    let id: String = record.get(PLAN)?;
    if plans.iter().all(|plan| plan.id() != id) && !refused.contains(&id) {
        let remedy = suggest_or(&id, plans.iter().map(Plan::id), say!("add a {plan}", plan = RecordKind::Cas412Plan));
        record.refuse(PLAN, "is not a plan in this book", remedy);
    }
    plans.iter_mut().find(|plan| plan.id() == id)
}

/// Refuses amounts that only another type of plan can have. A zero is harmless.
fn refuse_for(kind: PlanType, keys: &[Key<Money>], record: &Record) {
    for &key in keys {
        if record.get(key).is_some_and(|amount| !amount.is_zero()) {
            record.refuse(key, format!("does not apply to a {kind} plan"), "take it out, or check the plan's `type`");
        }
    }
}

impl Plan {
    pub fn id(&self) -> &str {
        self.unit.cost_center.as_str()
    }

    pub fn lacks_funding(&self, period: &Period) -> bool {
        self.kind != PlanType::PayAsYouGo && period.funded.is_none() && period.deposits.is_empty()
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
                let cause = say!(
                    "is out of order: plan {plan:?} already has a period that ends {end} ({place})",
                    plan = self.id(),
                    end = last.end,
                    place = last.place
                );
                return record.refuse(END, cause, "list each plan's periods once, earliest first");
            }
            let start = last.end.plus_days(1);
            if period.start.is_some_and(|given| given != start) {
                let cause = format!("is not the day after the previous period, which ends {}", last.end);
                return record.refuse(START, cause, "take it out: only a plan's first period needs it");
            }
            period.start = Some(start);
        }
        self.periods.push(period);
    }

    fn add_deposit(&mut self, end: Date, deposit: Deposit, record: &Record) {
        if self.kind == PlanType::PayAsYouGo {
            let remedy = "give what it paid as the period's `benefits`, or check the plan's `type`";
            return record.refuse(PLAN, "is a pay-as-you-go plan, which takes no deposits", remedy);
        }
        let Some(period) = self.periods.iter_mut().find(|period| period.end == end) else {
            let ends = list(self.periods.iter().map(|period| period.end), ", ");
            let known = if ends.is_empty() { ends } else { format!(", or name one of {ends}") };
            let cause = format!("is not the end of a period of plan {:?}", self.id());
            return record.refuse(
                PERIOD,
                cause,
                say!(
                    "add its {period}{known}",
                    period = give(RecordKind::Cas412Period)
                        .with(PLAN.declaration.name, self.id())
                        .with(END.declaration.name, end),
                    known
                ),
            );
        };
        if period.funded.is_some() {
            let cause =
                say!("also has `funded` ({place}), so the deposit could be counted twice", place = period.place);
            let remedy =
                say!("take `funded` out, and give each deposit as a {deposit}", deposit = RecordKind::Cas412Deposit);
            return record.refuse(PERIOD, cause, remedy);
        }
        match period.filing_date {
            None => record.problems.error(
                Code::MissingKey,
                &period.place,
                say!("the period ending {end} has deposits and no `filing_date`", end),
                "add filing_date, the day that the period's corporate tax return is due, with extensions",
            ),
            Some(filing_date) if deposit.date > filing_date => record.refuse(
                DEPOSITED_ON,
                format!("is after {filing_date}, the tax filing date of the period ending {end}"),
                "count it in a later period, as 9904.412-50(d)(4) requires; or correct \
                 `filing_date` if it was extended",
            ),
            Some(_) => period.deposits.push(deposit),
        }
    }

    fn read(record: &Record, scope: &Scope) -> Option<Plan> {
        let (id, kind, fund) = (record.get(ID), record.get(TYPE), scope.fund(record));
        let balances = [FUNDING_AGENCY_BALANCE, UNFUNDED_ACCRUALS, PREPAYMENT_CREDIT, SEPARATELY_IDENTIFIED];
        let [funding_agency, unfunded_accruals, prepayment_credit, separately_identified] =
            balances.map(|key| not_negative(record, key).unwrap_or_default());
        let accrue = record.get(ACCRUE);
        let kind = kind?;
        match kind {
            PlanType::PayAsYouGo => refuse_for(kind, &balances, record),
            PlanType::Qualified => refuse_for(kind, &[UNFUNDED_ACCRUALS], record),
            PlanType::Nonqualified => {}
        }
        let opening = Balances { funding_agency, unfunded_accruals, prepayment_credit, separately_identified };
        Some(Plan {
            unit: Unit::new(fund?, id?.as_str().into()),
            kind,
            accrue,
            opening,
            periods: Vec::new(),
            place: record.place.clone(),
        })
    }
}

impl Deposit {
    fn read(record: &Record) -> Option<Deposit> {
        let date = record.get(DEPOSITED_ON);
        let amount = not_negative(record, AMOUNT);
        Some(Deposit { date: date?, amount: amount?, place: record.place.clone() })
    }
}

/// So that a year of 52 weeks is a whole year.
pub fn nearest_months(start: Date, end: Date) -> i32 {
    let days = end.days_since(start) + 1;
    (days * MONTHS_IN_YEAR + 182) / 365
}

impl Period {
    /// All that counts as deposited for the period, 9904.412-50(d)(4).
    pub fn deposited(&self) -> Money {
        self.funded.unwrap_or_default() + self.deposits.iter().map(|deposit| deposit.amount).sum()
    }

    /// The twelfths of a year's interest that it earns.
    pub fn months(&self) -> i32 {
        self.start.map_or(MONTHS_IN_YEAR, |start| nearest_months(start, self.end).min(MONTHS_IN_YEAR))
    }

    /// A first period that does not give it is a year.
    pub fn first_day(&self) -> Date {
        let year_before =
            if self.end.is_month_end() { self.end.month_end_after(-MONTHS_IN_YEAR) } else { self.end.plus_days(-365) };
        self.start.unwrap_or(year_before.plus_days(1))
    }

    fn read(record: &Record, plan: &Plan) -> Option<Period> {
        let (errors, kind) = (record.problems.errors(), plan.kind);
        let expected_cost = not_negative(record, EXPECTED_COST);
        if plan.accrue.is_none() {
            let remedy = say!("add accrue = \"monthly\" or \"quarterly\" to its {plan}", plan = RecordKind::Cas412Plan);
            record.refuse(EXPECTED_COST, "is given for a plan that does not accrue", remedy);
        }
        let mut lacking = Vec::new();
        let cost = match expected_cost {
            Some(expected) if !Cost::is_given(record, kind) => {
                lacking.push(if kind == PlanType::PayAsYouGo { BENEFITS.name() } else { ASSIGNED_COST.name() });
                // The limits may be known before the cost is.
                for key in [COST_LIMITATION, TAX_MAXIMUM, WAIVER_FUNDING] {
                    not_negative(record, key);
                }
                Some(Cost::Assigned(expected))
            }
            _ => Cost::read(record, kind),
        };
        let (start, end) = (record.get(START), record.get(END));
        if start.zip(end).is_some_and(|(start, end)| start > end) {
            record.refuse(START, "is after the period's end", "give the period's first day");
        }
        let assumed_rate = growth_rate(record, ASSUMED_RATE);
        if kind == PlanType::PayAsYouGo {
            // Its other keys are not asked for, so they are refused as unknown.
            let period =
                Period { start, expected_cost, lacking, assumed_rate, ..Period::unfunded(end?, cost?, record.place) };
            return (record.problems.errors() == errors).then_some(period);
        }
        let filing_date = record.get(FILING_DATE);
        if filing_date.zip(end).is_some_and(|(filing_date, end)| filing_date <= end) {
            let remedy = "give the day that the period's corporate tax return is due, with extensions";
            record.refuse(FILING_DATE, "is not after the period's end", remedy);
        }
        if kind == PlanType::Nonqualified && !record.has(TAX_RATE) && plan.accrue.is_some() {
            lacking.push(TAX_RATE.name());
        } else if kind == PlanType::Nonqualified && !record.has(TAX_RATE) {
            let remedy = "add the top federal corporate rate on the period's first day, as tax_rate = \
                 \"21%\"; \"0%\" if no federal income tax is paid";
            record.missing(TAX_RATE, remedy);
        }
        let tax_rate = record.field(TAX_RATE).and_then(|field| share_of_pay(field, record.problems));
        let benefits = Benefits::read(record);
        if kind == PlanType::Qualified {
            refuse_for(kind, &[BENEFITS_DIRECT, REPLACED], record);
        }
        let [actual_return, prepayment_return] = [ACTUAL_RETURN, PREPAYMENT_RETURN].map(|key| growth_rate(record, key));
        let (earnings, use_prepayment) = (record.get(EARNINGS), record.get(USE_PREPAYMENT));
        let funded = not_negative(record, FUNDED);
        let [expenses, replaced, fund_separately_identified] =
            [EXPENSES, REPLACED, FUND_SEPARATELY_IDENTIFIED].map(|key| not_negative(record, key).unwrap_or_default());
        (record.problems.errors() == errors).then_some(Period {
            tax_rate: if kind == PlanType::Nonqualified { tax_rate.unwrap_or_default() } else { Rate::ZERO },
            use_prepayment: use_prepayment.unwrap_or(true),
            start,
            funded,
            filing_date,
            assumed_rate,
            actual_return,
            prepayment_return: prepayment_return.or(actual_return),
            expected_cost,
            lacking,
            earnings,
            expenses,
            benefits,
            replaced,
            fund_separately_identified,
            ..Period::unfunded(end?, cost?, record.place)
        })
    }

    /// A period with a cost and nothing else.
    fn unfunded(end: Date, cost: Cost, place: &Place) -> Period {
        Period {
            start: None,
            end,
            cost,
            funded: None,
            filing_date: None,
            deposits: Vec::new(),
            tax_rate: Rate::ZERO,
            assumed_rate: None,
            actual_return: None,
            prepayment_return: None,
            expected_cost: None,
            lacking: Vec::new(),
            earnings: None,
            expenses: Money::ZERO,
            benefits: Benefits::Paid { from_fund: Money::ZERO, direct: Money::ZERO },
            replaced: Money::ZERO,
            fund_separately_identified: Money::ZERO,
            use_prepayment: true,
            place: place.clone(),
        }
    }
}

impl Benefits {
    fn read(record: &Record) -> Benefits {
        let [total, from_fund, direct] =
            [BENEFITS, BENEFITS_FROM_FUND, BENEFITS_DIRECT].map(|key| not_negative(record, key));
        if let Some(total) = total {
            if from_fund.is_none() && direct.is_none() {
                return Benefits::Total(total);
            }
            let remedy = "give `benefits`, or `benefits_from_fund` and `benefits_direct`";
            record.refuse(BENEFITS, "is given beside its parts", remedy);
        }
        Benefits::Paid { from_fund: from_fund.unwrap_or_default(), direct: direct.unwrap_or_default() }
    }
}

fn growth_rate(record: &Record, key: Key<Rate>) -> Option<Rate> {
    let rate = record.get(key)?;
    if (rate + Rate::WHOLE).is_negative() {
        record.refuse(key, "would lose more than the whole balance", "give a rate of -100% or more");
        return None;
    }
    Some(rate)
}

impl Cost {
    fn is_given(record: &Record, kind: PlanType) -> bool {
        let keys = if kind == PlanType::PayAsYouGo {
            [BENEFITS, SETTLEMENT_INSTALLMENTS]
        } else {
            [ASSIGNED_COST, MEASURED_COST]
        };
        keys.into_iter().any(|key| record.has(key))
    }

    fn read(record: &Record, kind: PlanType) -> Option<Cost> {
        if kind == PlanType::PayAsYouGo {
            let [benefits, installments] = [BENEFITS, SETTLEMENT_INSTALLMENTS].map(|key| not_negative(record, key));
            if !record.has(BENEFITS) && !record.has(SETTLEMENT_INSTALLMENTS) {
                record.missing(BENEFITS, "add the benefits paid in the period");
            }
            return Some(Cost::PayAsYouGo {
                benefits: benefits.unwrap_or_default(),
                installments: installments.unwrap_or_default(),
            });
        }
        let limits = [COST_LIMITATION, TAX_MAXIMUM, WAIVER_FUNDING];
        let [limitation, tax_maximum, waiver_funding] = limits.map(|key| not_negative(record, key));
        if kind == PlanType::Nonqualified {
            record.refuse(
                TAX_MAXIMUM,
                "does not apply to a nonqualified plan",
                "take it out: 9904.412-50(c)(2)(iii) caps only qualified plans",
            );
        }
        let measured = record.get(MEASURED_COST);
        if record.has(ASSIGNED_COST) {
            for key in limits.into_iter().chain([MEASURED_COST]) {
                record.refuse(
                    key,
                    "is given beside `assigned_cost`",
                    "give the cost as assigned, or as measured with its limits",
                );
            }
            return not_negative(record, ASSIGNED_COST).map(Cost::Assigned);
        }
        if !record.has(MEASURED_COST) {
            record.missing(ASSIGNED_COST, "add the actuary's `assigned_cost`, or `measured_cost` with its limits");
        }
        Some(Cost::Measured { cost: measured?, limitation, tax_maximum, waiver_funding })
    }
}
