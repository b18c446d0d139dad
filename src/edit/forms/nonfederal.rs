//! The forms of CAS 412 and Oregon PERS books.

use super::form::{Form, Season, cost_center, date, fund, money, rate, remeasure, text};
use crate::edit::question::{Kind, Question, ask, one_of};

fn plan() -> Question {
    ask("plan", "Plan", Kind::Among { table: "cas412.plan", key: "id" }).required()
}

pub fn cas412() -> Vec<Form> {
    let types = [("qualified", "Qualified"), ("nonqualified", "Nonqualified"), ("pay-as-you-go", "Pay as you go")];
    let about = "Each pension plan, with its balances before its first period.";
    let plans = Form::new("cas412-plan", "cas412.plan", Season::Setup, ["Plans", "a plan"], about).asks([
        text("id", "Code").required(),
        ask("type", "Type", one_of(&types)).required(),
        fund().required(),
        money("funding_agency_balance", "Funding agency balance"),
        money("permitted_unfunded_accruals", "Permitted unfunded accruals"),
        money("prepayment_credit", "Prepayment credit"),
        money("separately_identified", "Separately identified cost"),
    ]);
    let about = "The actuary's cost for each period of a plan, and how it was funded. Add them earliest first.";
    let periods = Form::new(
        "cas412-period",
        "cas412.period",
        Season::Year,
        ["Cost accounting periods", "a period"],
        about,
    )
    .asks([
        plan(),
        date("end", "Last day").required(),
        money("assigned_cost", "Assigned cost").help("Give this, or the measured cost with its limits."),
        money("measured_cost", "Measured cost"),
        money("cost_limitation", "Assignable cost limitation"),
        money("tax_maximum", "Tax-deductible maximum"),
        money("funded", "Funded")
            .help("Count only what was deposited by the filing date. Leave it blank if you record each deposit."),
        date("filing_date", "Tax filing date, with extensions").help("It is needed if you record each deposit."),
        rate("tax_rate", "Top corporate tax rate")
            .help("It is needed for a nonqualified plan. Type rates with a % sign."),
        money("benefits", "Benefits paid"),
        rate("assumed_rate", "Assumed rate of interest"),
        rate("actual_return", "Actual return"),
        money("earnings", "Funding agency's earnings"),
        money("expenses", "Funding agency's expenses").rare(),
        money("benefits_from_fund", "Benefits paid from the fund").rare(),
        money("benefits_direct", "Benefits paid directly").rare(),
        money("replaced", "Overdraw replaced").rare(),
        money("waiver_funding", "Funding required under a waiver").rare(),
        money("fund_separately_identified", "Funding applied to separately identified cost").rare(),
        ask("use_prepayment", "Prepayment credits cover a shortfall", Kind::YesOrNo).blank("Yes, as usual").rare(),
        date("start", "First day").rare().help("Give it only for a plan's first period, if that is short."),
    ]);
    let about = "Each deposit with the funding agency, on the day that it was made.";
    let deposits =
        Form::new("cas412-deposit", "cas412.deposit", Season::Month, ["Deposits", "a deposit"], about).asks([
            plan(),
            date("period", "Last day of the period that it funds").required(),
            date("date", "Deposited on").required(),
            money("amount", "Amount").required(),
        ]);
    vec![deposits, periods, plans]
}

pub fn oregon() -> Vec<Form> {
    let iap =
        [("withheld", "Withheld from employees"), ("employer", "Paid by the employer"), ("none", "Not recorded here")];
    let about = "Your contribution rates from PERS. Add new ones whenever PERS changes them, each with a % sign.";
    let rates = Form::new("pers-rates", "pers.rates", Season::Year, ["PERS rates", "a set of rates"], about).asks([
        date("from", "First pay date").required(),
        text("source", "Source").help("The PERS notice that gives them. Worksheets cite it."),
        rate("tier_normal_cost", "Tier One and Two normal cost"),
        rate("tier_ual", "Tier One and Two unfunded actuarial liability (UAL)").help("It is negative for a surplus."),
        rate("opsrp_general", "OPSRP general service"),
        rate("opsrp_police_fire", "OPSRP police and fire"),
        rate("opsrp_ual", "OPSRP unfunded actuarial liability"),
        rate("health_tier", "Retiree health, Tier One and Two"),
        rate("health_opsrp", "Retiree health, OPSRP"),
        ask("iap", "Individual Account Program (IAP)", one_of(&iap)),
        rate("tier_rate", "Tier One and Two whole rate")
            .rare()
            .help("With a side account, give this in place of the UAL rate."),
        ask("method", "Method", one_of(&[("combined", "Combined"), ("separate", "Separate")])).rare(),
        ask("floor", "Floor", one_of(&[("pooled", "Pooled"), ("per-class", "For each class")])).rare(),
    ]);
    let about = "Subject salary by class for a pay date, if you have no extract.";
    let payroll =
        Form::new("pers-payroll", "pers.payroll", Season::Month, ["Payroll totals", "a payroll's totals"], about).asks(
            [
                date("pay_date", "Pay date").required(),
                date("period_end", "Last day of the period").help("An accrual needs it."),
                fund().required(),
                money("tier", "Tier One and Two"),
                money("opsrp_general", "OPSRP general service"),
                money("opsrp_police_fire", "OPSRP police and fire"),
                date("remitted", "Paid to PERS on").rare(),
                cost_center(),
            ],
        );
    let about = "When each pay date's contributions were paid.";
    let remittances =
        Form::new("pers-remittance", "pers.remittance", Season::Month, ["Payments to PERS", "a payment"], about).asks(
            [
                date("pay_date", "For the pay date").required(),
                date("date", "Paid on").required(),
                money("amount", "Amount").help("If it is blank, the payment is whatever is due."),
            ],
        );
    let about = "Contributions on pay that was earned by a day and paid after it.";
    let accruals = Form::new("accrual", "accrual", Season::Month, ["Accruals", "an accrual"], about)
        .asks([date("date", "Accrue through").required(), remeasure()]);
    vec![remittances, payroll, accruals, rates]
}
