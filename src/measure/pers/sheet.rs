//! The worksheet to reconcile with the PERS statement.

use super::dues::{Dues, IAP};
use crate::base::calendar::Date;
use crate::base::money::{Money, Rate};
use crate::base::problem::Place;
use crate::base::table::{Table, cells};
use crate::book::factors::Attribution;
use crate::book::pers::{Method, Rates};
use crate::ledger::event::Support;
use crate::measure::Worksheet;

pub fn lay_out(
    pay_date: Date,
    rates: &Rates,
    iap: Option<&(Rate, Attribution)>,
    dues: &Dues,
    place: &Place,
    support: &mut Support,
) -> Worksheet {
    let mut sheet = Worksheet::new("pers", "Oregon PERS contributions", pay_date, place);
    let (health, iap_due) = (dues.total_of("health"), dues.total_of(IAP));
    sheet.figure("ual_amount", dues.ual_amount());
    sheet.figure("tier_due", dues.tier_due);
    sheet.figure("opsrp_due", dues.opsrp_due);
    sheet.figure("pension_due", dues.pension_due());
    sheet.figure("unused_credit", dues.unused_credit);
    sheet.figure("health_due", health);
    sheet.figure("iap_due", iap_due);
    sheet.figure("budget_tier", dues.budget[0].1);
    sheet.figure("budget_opsrp", dues.budget[1].1 + dues.budget[2].1);

    let mut statement = Table::new("Due to PERS", &["Charge", "Payroll", "Rate", "Amount"]);
    for charge in dues.charges.iter().filter(|charge| charge.rate != Rate::ZERO && !charge.payroll.is_zero()) {
        statement.row(cells![charge.label, charge.payroll, charge.rate, charge.amount]);
        let source = match iap {
            Some((_, source)) if charge.posts_as == IAP => source,
            _ => &rates.source,
        };
        support.cited(charge.label, format!("{} x {}", charge.payroll.grouped(), charge.rate), charge.amount, source);
    }
    if !dues.unused_credit.is_zero() {
        statement.row(cells!["Credit that cannot be used", "", "", dues.unused_credit]);
        support.step("Credit that cannot be used", format!("the {} floor", rates.floor), dues.unused_credit);
    }
    statement.total(cells!["Total due", "", "", dues.pension_due() + health + iap_due]);

    let mut budget =
        Table::new("Budget view, which is never posted", &["Payroll class", "Payroll", "Whole rate", "Amount"]);
    for ((name, pay), (rate, amount)) in
        ["Tier One/Two", "OPSRP general service", "OPSRP police and fire"].into_iter().zip(dues.pay).zip(dues.budget)
    {
        budget.row(cells![name, pay, rate, amount]);
    }
    budget.total(cells![
        "Total",
        dues.pay.into_iter().sum::<Money>(),
        "",
        dues.budget.iter().map(|&(_, amount)| amount).sum::<Money>()
    ]);
    sheet.tables.extend([statement, methods(rates, dues), budget]);

    sheet
        .notes
        .push(format!("Rates from {}, {} method, {} floor: {}", rates.from, rates.method, rates.floor, rates.source));
    sheet.notes.extend(rates.tier_rate.map(|whole| {
        format!(
            "The UAL rate is the whole rate less normal cost: {whole} - {} = {}.",
            rates.normal_cost[0], rates.tier_ual
        )
    }));
    sheet
}

fn methods(rates: &Rates, dues: &Dues) -> Table {
    let [old, new] = [Method::Separate, Method::Combined]
        .map(|method| Dues::new(dues.pay, &Rates { method, ..rates.clone() }, Rate::ZERO, dues.rounding));
    let mut table =
        Table::new("The two methods", &["Statement line", "Separate (old)", "Combined (new)", "Difference"]);
    let line = |label: &str, figure: fn(&Dues) -> Money| {
        cells![label, figure(&old), figure(&new), figure(&new) - figure(&old)]
    };
    table.row(line("UAL Contribution Amount", Dues::ual_amount));
    table.row(line("Tier One/Two contribution", |dues| dues.tier_due));
    table.row(line("OPSRP contribution", |dues| dues.opsrp_due));
    table.total(line("Total pension contributions", Dues::pension_due));
    table
}
