//! A trial balance as rows to merge into a GTAS submission.

use std::collections::{BTreeMap, BTreeSet};

use tera::Value;

use super::engine::{Engine, fields};
use super::{Output, Style};
use crate::book::export::GTAS_ATTRIBUTES;
use crate::calendar::Year;
use crate::journal::{Account, Fund, Party, Tas};
use crate::money::Money;
use crate::problem::{Code, Problem, Problems};
use crate::run::{Ledger, Run};
use crate::wording::list;

/// Symbol, beginning before ending, account, party, attributes.
type Key<'a> = (String, &'static str, String, Party, Vec<&'a str>);

pub fn gtas(run: &Run, ledger: &Ledger, style: &Style, problems: &Problems) -> Result<Output, Problem> {
    let (book, mut blank) = (&run.book, BTreeMap::<_, BTreeSet<&str>>::new());
    // Funds that share a symbol are reported together.
    let mut rows: BTreeMap<Key, (&Tas, Money)> = BTreeMap::new();
    for fund in &book.funds.0 {
        for (when, line) in [("B", &ledger.beginning), ("E", &ledger.balances)]
            .into_iter()
            .flat_map(|(when, balances)| balances.of(&fund.id).map(move |line| (when, line)))
        {
            let tas = fund.tas.as_ref().ok_or_else(|| {
                let cause = format!("the gtas format needs a `tas` for fund {:?}", fund.id.as_str());
                Problem::error(
                    Code::MissingSetting,
                    &fund.place,
                    cause,
                    "add it to this federal fund, as tas = \"030-2026/2026-0100-000\"",
                )
            })?;
            let attributes = GTAS_ATTRIBUTES.map(|(name, _, budgetary)| {
                let applies = if budgetary { line.account.is_budgetary() } else { line.account.is_nominal() };
                let given = book.export.gtas.get(&fund.id).and_then(|given| given.get(name)).filter(|_| applies);
                if applies && given.is_none() {
                    blank.entry(&fund.place).or_default().insert(name);
                }
                given.map_or("", String::as_str)
            });
            let key =
                (tas.to_string(), when, six_digits(&line.account, fund, problems)?, line.party, attributes.to_vec());
            rows.entry(key).or_insert((tas, Money::ZERO)).1 += line.amount;
        }
    }
    for (place, names) in blank {
        let cause =
            format!("these GTAS attributes are left blank, as is the partner's main account: {}", list(names, ", "));
        problems.warn(
            Code::MissingSetting,
            place,
            cause,
            "give those that apply as gtas = { reimbursable = \"D\", ... } on the fund, or fill them in when merging",
        );
    }
    let (calendar, through) = (book.heading.calendar, book.through());
    let rows: Vec<_> = rows.into_iter().filter(|(_, (_, amount))| !amount.is_zero()).collect();
    let view = |((_, when, account, party, attributes), (tas, amount)): &(Key, (&Tas, Money))| {
        let year = |pick: fn((_, _)) -> Year| tas.years.map(|years| pick(years).to_string()).unwrap_or_default();
        let attributes = GTAS_ATTRIBUTES
            .iter()
            .zip(attributes)
            .map(|((name, ..), value)| (tera::value::Key::Str(name), Value::from(*value)));
        fields! {
            "allocation_agency" => tas.allocation_agency.as_deref().unwrap_or_default(), "agency" => tas.agency.as_str(),
            "first_year" => year(|years| years.0), "last_year" => year(|years| years.1),
            "availability_type" => String::from_iter(tas.availability_type),
            "main_account" => tas.main_account.as_str(), "sub_account" => tas.sub_account.as_str(),
            "account" => account.as_str(), "amount" => amount.abs().to_string(), "side" => if amount.is_negative() { "C" } else { "D" },
            "begin_end" => *when, "federal" => party.federal_mark(), "partner" => party.partner_code(),
            "attributes" => attributes.collect::<tera::Map>(),
        }
    };
    let (year, period) = (|| Value::from(calendar.year_of(through).number()), || Value::from(calendar.period(through)));
    Engine::new("gtas.txt", style)?.render(&[("fiscal_year", &year), ("period", &period)], ("rows", &rows), |_| 1, view)
}

fn six_digits(account: &Account, fund: &Fund, problems: &Problems) -> Result<String, Problem> {
    match account.number.as_str() {
        number if !number.bytes().all(|byte| byte.is_ascii_digit()) || ![4, 6].contains(&number.len()) => {
            Err(Problem::error(
                Code::DoesNotFit,
                &fund.place,
                format!("account {number:?} is not a USSGL number, which GTAS needs"),
                "use a six-digit account",
            ))
        }
        number if number.len() == 4 => {
            problems.warn(
                Code::FourDigitAccounts,
                &fund.place,
                "this edition's four-digit accounts are written with 00 after them",
                "GTAS has six-digit accounts only",
            );
            Ok(format!("{number}00"))
        }
        number => Ok(number.to_owned()),
    }
}
