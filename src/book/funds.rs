//! The book's funds.

use std::collections::BTreeMap;

use super::gtas::{self, GtasAttributes};
use super::heading::Regime;
use super::scope::refuse_repeats;
use crate::base::names::FundId;
use crate::base::problem::{Code, Fault};
use crate::base::record::Record;
use crate::ledger::journal::{Fund, Funds};

/// The fund of a nonfederal book that names none.
const ONLY_FUND: &str = "GENERAL";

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
