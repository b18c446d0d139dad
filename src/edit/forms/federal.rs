//! The forms of a federal book.

use super::form::{Form, Only, Records, Season, cost_center, date, fund, money, rate, remeasure, text, year};
use crate::book::category::{Category, Occupation};
use crate::edit::question::{Choice, Kind, Question, ask, choice, one_of};

pub fn forms() -> Vec<Form> {
    let monthly = [accrual(), own_accrual(), leave(), head_counts(), chargeback(), payment(), cost()];
    monthly
        .into_iter()
        .chain([appropriation(), factors(), rates(), estimate(), ratios(), wage_base(), imputed()])
        .collect()
}

pub fn categories() -> Vec<Choice> {
    Category::all().map(|category| choice(category.to_string(), category.to_string())).collect()
}

pub fn leave_benefits() -> Question {
    rate("benefits", "Employer's taxes on it").help("Give a rate, as 7.65%, to include them.")
}

fn accrual() -> Form {
    let about =
        "Pay that was earned by a day and not yet paid. It is computed from the payroll, and reversed the next day.";
    Form::new("accrual", "accrual", Season::Month, ["Accruals", "an accrual"], about)
        .only(Only::Without("amounts"))
        .asks([
            date("date", "Accrue through").required().help("The date is usually all that is needed."),
            date("base", "Pay period to scale")
                .rare()
                .help("Its last day. If it is blank, the latest regular period is used."),
            rate("percent", "Share of that period").rare().help("As 80%. If it is blank, the weekdays are counted."),
            ask("source", "Payroll that these are for", Kind::Among { table: "payroll", key: "name" }).rare(),
            remeasure(),
        ])
}

fn own_accrual() -> Form {
    let about = "Your own figures for a day and a fund, which take the place of the computed accrual.";
    Form::new("own-accrual", "accrual", Season::Month, ["Accruals in your own figures", "an accrual"], about)
        .asks([
            date("date", "Accrue through").required(),
            fund().required(),
            money("amounts.gross", "Gross pay").required(),
            money("amounts.retirement", "Agency's retirement contributions"),
            money("amounts.fehb", "Health insurance (FEHB)"),
            money("amounts.fegli", "Life insurance (FEGLI)"),
            money("amounts.fica", "Social Security and Medicare"),
            money("amounts.tsp", "Thrift Savings Plan"),
            cost_center(),
        ])
        .only(Only::With("amounts"))
}

fn leave() -> Form {
    let about = "The liability for unused annual leave. Give the balance; the entry is the change.";
    Form::new("leave", "leave", Season::Month, ["Annual leave", "a leave liability"], about).asks([
        date("date", "As of").required(),
        fund().required(),
        money("liability", "Liability").required().help("A fund's records of one date are its whole liability."),
        leave_benefits(),
        cost_center(),
    ])
}

fn head_counts() -> Form {
    let about = "The number of employees enrolled in health insurance. Without any, the payroll's own counts are used.";
    Form::new("fehb", "fehb", Season::Month, ["FEHB head counts", "a head count"], about).asks([
        date("date", "Counted on").required(),
        ask("enrolled", "Employees enrolled", Kind::Count).required(),
        fund().blank("The whole entity"),
    ])
}

fn chargeback() -> Form {
    let about = "Labor's reports of the workers' compensation that it paid for you.";
    Form::new("feca-chargeback", "feca.chargeback", Season::Month, ["FECA bills", "a FECA bill"], about).asks([
        date("period_end", "Last day of the report").required(),
        ask("quarters", "Quarters that it covers", Kind::Count).help("If it is blank, one. A year's bill covers 4."),
        money("medical", "Medical").required().help("A credit is negative."),
        money("compensation", "Compensation").required(),
        fund(),
        cost_center(),
    ])
}

fn payment() -> Form {
    Form::new(
        "feca-payment",
        "feca.payment",
        Season::Month,
        ["FECA payments", "a FECA payment"],
        "What you have paid Labor for its bills.",
    )
    .asks([
        date("date", "Paid on").required(),
        money("amount", "Amount").required(),
        fund().required(),
        date("funded", "Funded on").help("Give it if the bill stood as a funded liability before it was paid."),
        cost_center(),
    ])
}

fn cost() -> Form {
    let about = "Imputed costs that someone else has computed, for the year to date.";
    let plans = [("CSRS", "CSRS"), ("FERS", "FERS"), ("FEHB", "FEHB"), ("FEGLI", "FEGLI")];
    Form::new("cost", "cost", Season::Month, ["Costs computed elsewhere", "a cost"], about).asks([
        date("date", "Year to date through").required(),
        ask("plan", "Plan", one_of(&plans)).required(),
        fund().required(),
        money("service_cost", "Service cost").required(),
        money("employee", "Employees' contributions"),
        money("employer", "Agency's contributions"),
        cost_center(),
        ask("record_payment", "Also post the agency's contributions as paid", Kind::YesOrNo).rare(),
        ask("revision", "This revises an estimate of the same date", Kind::YesOrNo).rare(),
    ])
}

fn appropriation() -> Form {
    let about = "Budget authority that was enacted, or brought forward, and allotted.";
    let kinds = [("appropriation", "A new appropriation"), ("allotment", "A balance brought forward")];
    Form::new("appropriation", "event", Season::Year, ["Appropriations", "an appropriation"], about)
        .asks([
            ask("kind", "Kind", one_of(&kinds)).required(),
            date("date", "Date").required(),
            fund().required(),
            money("amounts.amount", "Amount").required(),
            text("memo", "Memo").help("Such as the public law."),
        ])
        .only(Only::Kinds(&["appropriation", "allotment"]))
}

fn factors() -> Form {
    let about = "The factors in OPM's yearly letter on imputed costs. They are not the normal cost percentages in the Federal Register, which look alike.";
    let pension = Category::all().map(|category| {
        let question = rate(&format!("pension.{category}"), &format!("Pension: {category}"));
        if category.occupation == Occupation::Regular { question } else { question.rare() }
    });
    Form::new("factors", "factors", Season::Year, ["OPM's cost factors", "a year's factors"], about)
        .asks([
            year(),
            text("source", "Source").required().help("The number and date of OPM's letter. Worksheets cite it."),
            money("fehb", "Health insurance (FEHB)").help("Dollars a year for each enrolled employee."),
            rate("fegli", "Life insurance (FEGLI)")
                .help("A share of basic pay. Type this and those below with a % sign."),
            date("from", "Revised from").rare().help("For a revision: the first measurement that it applies to."),
            ask("fehb_quarters", "FEHB by quarter", Kind::Amounts)
                .rare()
                .help("Four amounts, with semicolons between them."),
        ])
        .asks(pension)
}

fn rates() -> Form {
    let about = "What the agency and its employees contribute to retirement. These add to the rates that are built in.";
    Form::new("rates", "rates", Season::Year, ["Contribution rates", "a contribution rate"], about).asks([
        ask("category", "Retirement category", Kind::OneOf(categories())).required(),
        date("from", "From").required().help("A pay period takes the rate of the day on which it begins."),
        date("through", "Through").help("If it is blank, the rate ends with that fiscal year."),
        rate("agency", "Agency's rate").help("Type it with a % sign."),
        rate("employee", "Employee's rate"),
        text("source", "Source").help("The notice or letter that gives it. Worksheets cite it."),
        rate("employee_above_wage_base", "Employee's rate above the wage base").rare().help("For CSRS-offset only."),
    ])
}

fn wage_base() -> Form {
    let about = "The Social Security wage base, which CSRS-offset withholding depends on.";
    Form::new("wage-base", "wage_base", Season::Year, ["Wage base", "a wage base"], about).asks([
        ask("year", "Calendar year", Kind::Year).required(),
        money("amount", "Amount").required(),
        text("source", "Source"),
    ])
}

fn estimate() -> Form {
    let about =
        "The liability for future workers' compensation: Labor's own figure for you, or the result of its model.";
    let levels = [("high", "High"), ("overall", "Overall"), ("low", "Low")];
    Form::new("feca-estimate", "feca.estimate", Season::Year, ["FECA actuarial liability", "an estimate"], about).asks(
        [
            date("date", "As of").required(),
            fund().required(),
            money("amount", "Labor's own figure").help("Give this, or choose the model's ratios below."),
            ask("choice", "Ratios of the model", one_of(&levels)).blank("The model is not used"),
            text("reason", "Reason for that choice").help("Labor asks that the choice be documented."),
            ask("young", "The agency has under three years of history", Kind::YesOrNo)
                .blank("As the bills show")
                .rare(),
            cost_center(),
            remeasure(),
        ],
    )
}

fn ratios() -> Form {
    let about = "The ratios of liability to benefits paid in Labor's model for the year.";
    let pairs = [("overall", "Overall"), ("high", "High"), ("low", "Low")].into_iter().flat_map(|(level, name)| {
        ["medical", "compensation"].map(|part| ask(format!("{level}.{part}"), format!("{name}: {part}"), Kind::Ratio))
    });
    Form::new("feca-ratios", "feca.ratios", Season::Year, ["FECA ratios", "a year's ratios"], about)
        .asks([year(), text("source", "Source").required().help("The name and date of Labor's model.")])
        .asks(pairs)
}

fn imputed() -> Form {
    let about = "Whether the imputed cost of pensions, health and life insurance is computed from the payroll.";
    let choices = [("quarterly", "Each quarter"), ("annual", "Once a year")];
    Form::new("imputed", "imputed", Season::Setup, ["Imputed cost", "imputed cost"], about)
        .with(Records::OneOrNone)
        .asks([ask("frequency", "Computed", one_of(&choices)).blank("Each quarter, as usual")])
}
