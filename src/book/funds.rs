//! The book's funds.

use std::collections::BTreeMap;

use super::gtas::{self, GTAS, GtasAttributes};
use super::scope::{FUND, refuse_repeats};
use super::section::Section;
use crate::base::message::{RecordKind, say};

use crate::base::names::FundId;
use crate::base::problem::{Code, Fault};
use crate::base::record::{Key, Record, Regime, keys};
use crate::ledger::journal::{Fund, Funds, Tas};

/// The fund of a nonfederal book that names none.
pub const ONLY_FUND: &str = "GENERAL";

pub const ID: Key<FundId> =
    Key::new("id", "Code").required().help("Spell it as your payroll extract does, with any leading zeros.");
pub const TAS: Key<Tas> = Key::new("tas", "Treasury account symbol")
    .only(Regime::FEDERAL)
    .help("As 999-2026/2026-0100-000, or 999-X-0100-000 for a no-year fund.");
pub const SUCCESSOR: Key<FundId> = Key::new("successor", "Successor")
    .kind(FUND.declaration.kind)
    .only(Regime::FEDERAL)
    .help("The fund that takes over when this one expires. Add that fund first.");
pub const APPROPRIATED: Key<bool> = Key::new("appropriated", "Uses appropriations")
    .only(Regime::FEDERAL)
    .blank("Yes, as usual")
    .help("Choose No for a revolving fund.");
const LATE_PAY: Key<bool> =
    Key::new("late_pay", "Keeps pay for periods after it expires").rare().only(Regime::FEDERAL).blank("No, as usual");

pub(super) fn section() -> Section {
    Section {
        title: "Funds",
        one: "a fund",
        about: "The funds that bear the costs.",
        keys: [keys![ID, TAS, SUCCESSOR, APPROPRIATED, LATE_PAY, GTAS], gtas::declarations()].concat(),
        ..Section::of(RecordKind::Fund)
    }
}

pub(super) fn read(book: &Record, regime: Regime) -> (Funds, BTreeMap<FundId, GtasAttributes>) {
    let mut gtas = BTreeMap::new();
    let mut funds = book.tables(RecordKind::Fund, |record| {
        let id: Option<FundId> = record.get(ID);
        if regime != Regime::Ussgl {
            return Some(Fund::plain(id?, record.place));
        }
        let (tas, successor) = (record.get(TAS), record.get(SUCCESSOR));
        let (appropriated, late_pay) =
            (record.get(APPROPRIATED).unwrap_or(true), record.get(LATE_PAY).unwrap_or(false));
        gtas.extend(id.clone().zip(record.table(GTAS, |attributes| Some(gtas::read(attributes)))));
        Some(Fund { tas, successor, appropriated, late_pay, ..Fund::plain(id?, record.place) })
    });
    match (book.items(RecordKind::Fund), regime) {
        ([], Regime::Ussgl) => {
            book.missing(RecordKind::Fund, say!("add {fund} with an `id`, such as \"SAL\"", fund = RecordKind::Fund))
        }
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
