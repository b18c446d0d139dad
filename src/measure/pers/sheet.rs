//! The worksheet to reconcile with the PERS statement.

use super::dues::{Dues, HEALTH};
use super::salary::Base;
use crate::base::calendar::Date;
use crate::base::money::{Money, Rate};
use crate::base::problem::Place;
use crate::base::table::{Table, cells};
use crate::book::factors::Attribution;
use crate::book::pers::{Method, PayrollClass, Rates};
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
    let (health, iap_due) = (dues.total_of(HEALTH), dues.iap_due());
    if !rates.is_net {
        sheet.figure("ual_amount", dues.ual_amount());
    }
    sheet.figure("tier_due", dues.tier_due);
    sheet.figure("opsrp_due", dues.opsrp_due);
    sheet.figure("pension_due", dues.pension_due());
    sheet.figure("unused_credit", dues.unused_credit);
    sheet.figure("health_due", health);
    sheet.figure("iap_due", iap_due);

    let mut statement = Table::new("Due to PERS", &["Charge", "Payroll", "Rate", "Amount"]);
    for charge in dues.charges.iter().filter(|charge| charge.rate != Rate::ZERO && !charge.payroll.is_zero()) {
        if charge.base == Base::IapGiven {
            statement.row(cells![charge.label, charge.payroll, "", charge.amount]);
            support.step(charge.label, format!("from pay of {}", charge.payroll.grouped()), charge.amount);
            continue;
        }
        statement.row(cells![charge.label, charge.payroll, charge.rate, charge.amount]);
        let source = match iap {
            Some((_, source)) if !matches!(charge.base, Base::Classes(_)) => source,
            _ => &rates.source,
        };
        support.cited(charge.label, format!("{} x {}", charge.payroll.grouped(), charge.rate), charge.amount, source);
    }
    if !dues.unused_credit.is_zero() {
        statement.row(cells!["Credit that cannot be used", "", "", dues.unused_credit]);
        support.step("Credit that cannot be used", format!("the {} floor", rates.floor), dues.unused_credit);
    }
    statement.total(cells!["Total due", "", "", dues.pension_due() + health + iap_due]);
    sheet.tables.push(statement);
    if rates.is_net {
        sheet.notes.push(format!("Net rates from {}: {}", rates.from, rates.source));
        return sheet;
    }
    let [tier, general, police_fire, tier_police_fire] = dues.budget.map(|(_, amount)| amount);
    sheet.figure("budget_tier", tier + tier_police_fire);
    sheet.figure("budget_opsrp", general + police_fire);
    sheet.tables.extend([methods(rates, dues), budget(dues)]);
    sheet
        .notes
        .push(format!("Rates from {}, {} method, {} floor: {}", rates.from, rates.method, rates.floor, rates.source));
    sheet.notes.extend(rates.tier_rate.map(|whole| {
        format!(
            "The UAL rate is the whole rate less normal cost: {whole} - {} = {}.",
            rates.by_class[PayrollClass::Tier as usize],
            rates.tier_ual
        )
    }));
    sheet
}

fn budget(dues: &Dues) -> Table {
    let mut table =
        Table::new("Budget view, which is never posted", &["Payroll class", "Payroll", "Whole rate", "Amount"]);
    let names = ["Tier One/Two", "OPSRP general service", "OPSRP police and fire", "Tier One/Two police and fire"];
    for (class, (rate, amount)) in dues.budget.into_iter().enumerate() {
        let pay = dues.salary.by_class[class];
        if class != PayrollClass::TierPoliceFire as usize || !pay.is_zero() {
            table.row(cells![names[class], pay, rate, amount]);
        }
    }
    table.total(cells!["Total", dues.salary.total(), "", dues.budget.iter().map(|&(_, amount)| amount).sum::<Money>()]);
    table
}

fn methods(rates: &Rates, dues: &Dues) -> Table {
    let [old, new] = [Method::Separate, Method::Combined]
        .map(|method| Dues::new(dues.salary, &Rates { method, ..rates.clone() }, Rate::ZERO, dues.rounding));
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
