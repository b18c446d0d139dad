//! The book's funds and their opening balances.

use std::collections::BTreeMap;

use super::gtas::{self, GtasAttributes};
use super::heading::Regime;
use super::scope::{Scope, refuse_repeats};
use crate::input::{Holds, Key};
use crate::journal::{Fund, Funds, Line, TrialBalance, check_lines};
use crate::money::Money;
use crate::names::{CostCenter, FundId};
use crate::problem::{Code, Fault, Place, Spot};
use crate::record::Record;

/// The fund of a nonfederal book that names none.
const ONLY_FUND: &str = "GENERAL";
pub(super) const OPENING: [Key; 6] = [
    Key::new("account", Holds::Account).vital(),
    Key::new("debit", Holds::Dollars),
    Key::new("credit", Holds::Dollars),
    Key::new("fund", Holds::Text).grouping(),
    Key::new("federal", Holds::Text),
    Key::new("partner", Holds::Text),
];

pub fn read(book: &Record, regime: Regime) -> (Funds, BTreeMap<FundId, GtasAttributes>) {
    let mut gtas = BTreeMap::new();
    let mut funds = book.tables("fund", |record| {
        let id: Option<FundId> = record.required("id");
        if regime != Regime::Ussgl {
            return Some(Fund::plain(id?, record.place));
        }
        let (tas, successor) = (record.optional("tas"), record.optional("successor"));
        let (appropriated, late_pay) =
            (record.optional("appropriated").unwrap_or(true), record.optional("late_pay").unwrap_or(false));
        gtas.extend(id.clone().zip(record.table("gtas", |attributes| Some(gtas::read(attributes)))));
        Some(Fund { tas, successor, appropriated, late_pay, ..Fund::plain(id?, record.place) })
    });
    match (book.items("fund"), regime) {
        ([], Regime::Ussgl) => book.missing("fund", "add [[fund]] with an `id`, such as \"SAL\""),
        ([], _) => funds.push(Fund::plain(ONLY_FUND.into(), book.place)),
        _ => {}
    }
    refuse_repeats(
        funds.iter().map(|fund| (fund.id.as_str().to_lowercase(), &fund.place)),
        "a fund with this id",
        book.problems,
    );

    let written = Funds::from_iter(funds.clone());
    for fund in &mut funds {
        if let Some(name) = fund.successor.take() {
            let checked = successor(fund, &name, &written);
            let subject = format!("successor = {:?}", name.as_str());
            fund.successor =
                book.problems.keep(checked.map_err(|fault| fault.of(subject, Code::BadSuccessor, &fund.place)));
        }
    }
    (Funds::from_iter(funds), gtas)
}

/// A successor must outlast its fund, which also rules out a circle of them.
fn successor(fund: &Fund, name: &FundId, funds: &Funds) -> Result<FundId, Fault> {
    let id = funds.named(name.as_str())?;
    let Some(expiry) = fund.expiry() else {
        return Err(Fault::new(
            "is given for a fund that never expires",
            "give the fund a `tas` with its years, as \"030-2026/2026-0100-000\"",
        ));
    };
    if funds.get(id).and_then(Fund::expiry).is_some_and(|theirs| theirs <= expiry) {
        return Err(Fault::new(
            format!("is no longer available after {expiry}, when this fund expires"),
            "name next year's fund",
        ));
    }
    Ok(id.clone())
}

pub fn read_opening(book: &Record, scope: &Scope) -> TrialBalance {
    let errors = book.problems.errors();
    let balances = scope.records(book, "opening", &OPENING, |record| {
        // A trial balance lists the accounts that have no balance too.
        if matches!(record.place.spot, Spot::Row(..)) && !record.has("debit") && !record.has("credit") {
            record.pass_over();
            return None;
        }
        let account = record
            .required::<String>("account")
            .and_then(|name| record.check("account", Code::UnknownAccount, scope.chart.account(&name)));
        let (party, fund) = (scope.chart.read_party(record, account), scope.fund(record));
        let [debit, credit] = ["debit", "credit"].map(|side| record.optional::<Money>(side).unwrap_or_default());
        if !record.has("debit") && !record.has("credit") {
            record.missing("debit", "add `debit` or `credit`, with the balance");
        } else if !debit.is_zero() && !credit.is_zero() {
            record.refuse("credit", "is given beside a debit", "give the account's net balance, on one side");
        }
        let line = Line::new(account?.clone(), CostCenter::default(), party, debit - credit);
        Some((fund?, line, record.place.clone()))
    });
    let complete = book.problems.errors() == errors;
    let mut opening = TrialBalance::default();
    let mut by_fund: BTreeMap<FundId, (Place, Vec<Line>)> = BTreeMap::new();
    for (fund, line, place) in balances {
        by_fund.entry(fund).or_insert((place, Vec::new())).1.push(line);
    }
    for (fund, (place, lines)) in by_fund {
        match check_lines(&lines) {
            Err(fault) if complete => book.problems.add(fault.of(
                format!("the opening balance of fund {:?}", fund.as_str()),
                Code::OpeningBalance,
                &place,
            )),
            _ => opening.add(&fund, &lines),
        }
    }
    opening
}
