//! The `[[opening]]` balances, typed or from a trial balance.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::scope::{ACCOUNT, COST_CENTER, CREDIT, DEBIT, FUND, Scope, dimension_column, dimensions_of};
use super::section::{Records, Section};
use crate::base::dimension::Dimension;
use crate::base::message::RecordKind;
use crate::base::money::Money;
use crate::base::names::FundId;
use crate::base::problem::{Code, Fault, Place, Spot};
use crate::base::record::{Key, Record, keys};
use crate::input::ledger::ACCOUNT_HEADINGS;
use crate::input::records::Gist;
use crate::input::{BALANCE, Holds, account_in, column};
use crate::ledger::journal::{Account, Line, TrialBalance, check_lines};
use crate::ledger::rules::Chart;
use crate::ledger::rules::keys::{FEDERAL, PARTNER};

/// Only a file's row may have it, in place of a debit or a credit.
const SIGNED_BALANCE: Key<Money> = Key::new(BALANCE.name, "Balance").not_in_form().help("A debit is positive.");

pub(super) fn section() -> Section {
    Section {
        title: "Opening balances",
        one: "an opening balance",
        about: "The ledger's balances at the start of the first year. Each fund's must balance, so add them as a file.",
        keys: keys![ACCOUNT, FUND.optional(), COST_CENTER, DEBIT, CREDIT, FEDERAL, PARTNER.rare(), SIGNED_BALANCE],
        records: Records::FromFiles,
        columns: vec![
            column(ACCOUNT).holding(Holds::Account).or(ACCOUNT_HEADINGS),
            column(DEBIT),
            column(CREDIT),
            BALANCE,
            column(FUND).grouping(),
            column(COST_CENTER).grouping(),
            column(FEDERAL),
            column(PARTNER),
        ],
        ..Section::of(RecordKind::Opening)
    }
}

struct Balance {
    fund: FundId,
    line: Line,
    place: Place,
}

/// The account that a file's cell counts toward. Only a whole cell may be a role.
fn ledger_account<'a>(cell: &str, chart: &'a Chart) -> Result<&'a Arc<Account>, Fault> {
    let numbered = |number: &str| chart.numbered(&number.into());
    chart.account(cell).or_else(|fault| account_in(cell, numbered, numbered).ok_or(fault))
}

/// A path such as `Liabilities:LAB:222000` may name a fund, which is not read from there.
fn refuse_another_fund(record: &Record, path: &str, fund: &FundId, scope: &Scope) {
    let mut named = path.rsplit(':').skip(1).filter_map(|step| scope.funds.named(step.trim()).ok());
    if let Some(other) = named.find(|&other| other != fund) {
        let cause = format!("names the fund {:?}, but the row is read for {:?}", other.as_str(), fund.as_str());
        record.refuse(ACCOUNT, cause, "give the file a `fund` column");
    }
}

impl Balance {
    fn read(record: &Record, scope: &Scope, declared: &[Dimension]) -> Option<Balance> {
        let is_row = matches!(record.place.spot, Spot::Row(..));
        let has_sides = record.has(DEBIT) || record.has(CREDIT);
        let signed: Option<Money> = if is_row { record.get(SIGNED_BALANCE) } else { None };
        // A trial balance lists the accounts that have no balance too.
        if is_row && !has_sides && signed.is_none() {
            record.pass_over();
            return None;
        }
        let name: Option<String> = record.get(ACCOUNT);
        let account = name.as_ref().and_then(|name| {
            let found = if is_row { ledger_account(name, scope.chart) } else { scope.chart.account(name) };
            record.check(ACCOUNT, Code::UnknownAccount, found)
        });
        let party = scope.chart.read_party(record, account);
        let fund = scope.fund(record);
        if let (Some(name), Some(fund)) = (&name, &fund) {
            refuse_another_fund(record, name, fund, scope);
        }
        let cost_center = record.get(COST_CENTER).unwrap_or_default();
        let dimensions = dimensions_of(record, declared);
        let [debit, credit] = [DEBIT, CREDIT].map(|side| record.get(side).unwrap_or_default());
        if !has_sides && !is_row {
            record.missing(DEBIT, "add `debit` or `credit`, with the balance");
        } else if !debit.is_zero() && !credit.is_zero() {
            let remedy =
                "give the account's net balance, on one side; in a file, name it as columns = { amount = \"...\" }";
            record.refuse(CREDIT, "is given beside a debit", remedy);
        }
        let line =
            Line { dimensions, ..Line::new(account?.clone(), cost_center, party, signed.unwrap_or(debit - credit)) };
        Some(Balance { fund: fund?, line, place: record.place.clone() })
    }

    fn gist(&self) -> Gist {
        let mut gist = Gist {
            matter: self.fund.to_string(),
            account: Some(self.line.account().clone()),
            amount: self.line.amount,
            ..Gist::default()
        };
        for (dimension, code) in self.line.dimensions.iter() {
            gist = gist.coded(dimension.name(), code);
        }
        let gist = gist.coded("cost_center", self.line.cost_center.as_str());
        gist.coded("federal", self.line.party.federal_mark()).coded("partner", self.line.party.partner_code())
    }
}

/// A balance takes every `declared` dimension, even those that rules set on an entry's lines.
pub fn read(book: &Record, scope: &Scope, declared: &[Dimension]) -> TrialBalance {
    let set_by_rules = declared.iter().filter(|dimension| !scope.dimensions.contains(dimension));
    let mut section = section();
    section.columns.extend(set_by_rules.map(dimension_column));
    let errors = book.problems.errors();
    let balances = scope.records(book, &section, |record| Balance::read(record, scope, declared), Balance::gist);
    let complete = book.problems.errors() == errors;
    let mut opening = TrialBalance::default();
    let mut by_fund: BTreeMap<FundId, (Place, Vec<Line>)> = BTreeMap::new();
    for Balance { fund, line, place } in balances {
        by_fund.entry(fund).or_insert((place, Vec::new())).1.push(line);
    }
    for (fund, (place, lines)) in by_fund {
        match check_lines(&lines) {
            Err(fault) if complete => book.problems.add(fault.of(
                format!("the opening balance of fund {:?}", fund.as_str()),
                Code::OpeningBalance,
                &place,
            )),
            _ => lines.iter().for_each(|line| opening.add_with_codes(&fund, line)),
        }
    }
    opening
}
