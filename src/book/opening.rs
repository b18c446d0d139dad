//! The `[[opening]]` balances, typed or from a trial balance.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::scope::{Scope, dimensions_of};
use crate::dimension::Dimension;
use crate::input::records::Gist;
use crate::input::{BALANCE, Holds, Key};
use crate::journal::{Account, Line, TrialBalance, check_lines};
use crate::money::Money;
use crate::names::FundId;
use crate::problem::{Code, Fault, Place, Problems, Spot};
use crate::record::Record;
use crate::rules::Chart;

pub(super) const OPENING: [Key; 8] = [
    Key::new("account", Holds::Account).vital(),
    Key::new("debit", Holds::Dollars),
    Key::new("credit", Holds::Dollars),
    BALANCE,
    Key::new("fund", Holds::Text).grouping(),
    Key::new("cost_center", Holds::Text).grouping(),
    Key::new("federal", Holds::Text),
    Key::new("partner", Holds::Text),
];

struct Balance {
    fund: FundId,
    line: Line,
    is_subaccount: bool,
    place: Place,
}

/// The account of a ledger's `101000 Fund Balance With Treasury` or `101000.01`, and whether that is only part of it.
fn ledger_account<'a>(cell: &str, chart: &'a Chart) -> Result<(&'a Arc<Account>, bool), Fault> {
    let titled = cell.split_once([' ', ':']).filter(|(_, title)| title.contains(char::is_alphabetic));
    let number = titled.map(|(number, _)| number).filter(|number| number.starts_with(char::is_numeric)).unwrap_or(cell);
    let parent = number.split_once('.').filter(|(_, part)| part.chars().all(|digit| digit.is_ascii_digit()));
    match chart.account(cell).or_else(|_| chart.account(number)) {
        Ok(account) => Ok((account, false)),
        Err(fault) => parent.and_then(|(parent, _)| Some((chart.account(parent).ok()?, true))).ok_or(fault),
    }
}

impl Balance {
    fn read(record: &Record, scope: &Scope, declared: &[Dimension]) -> Option<Balance> {
        let is_row = matches!(record.place.spot, Spot::Row(..));
        let has_sides = record.has("debit") || record.has("credit");
        let signed: Option<Money> = is_row.then(|| record.optional(BALANCE.name)).flatten();
        // A trial balance lists the accounts that have no balance too.
        if is_row && !has_sides && signed.is_none() {
            record.pass_over();
            return None;
        }
        let named = record.required::<String>("account").and_then(|name| {
            let typed = || scope.chart.account(&name).map(|account| (account, false));
            record.check(
                "account",
                Code::UnknownAccount,
                if is_row { ledger_account(&name, scope.chart) } else { typed() },
            )
        });
        let party = scope.chart.read_party(record, named.map(|(account, _)| account));
        let fund = scope.fund(record);
        let cost_center = record.optional("cost_center").unwrap_or_default();
        let dimensions = dimensions_of(record, declared);
        let [debit, credit] = ["debit", "credit"].map(|side| record.optional::<Money>(side).unwrap_or_default());
        if !has_sides && !is_row {
            record.missing("debit", "add `debit` or `credit`, with the balance");
        } else if !debit.is_zero() && !credit.is_zero() {
            let remedy =
                "give the account's net balance, on one side; in a file, name it as columns = { amount = \"...\" }";
            record.refuse("credit", "is given beside a debit", remedy);
        }
        let (account, is_subaccount) = named?;
        let line =
            Line { dimensions, ..Line::new(account.clone(), cost_center, party, signed.unwrap_or(debit - credit)) };
        Some(Balance { fund: fund?, line, is_subaccount, place: record.place.clone() })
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

/// A ledger may print an account's sum above its subaccounts, with no word to say so.
fn refuse_sums_of_subaccounts(balances: &[Balance], problems: &Problems) {
    let mut parts: BTreeMap<_, Money> = BTreeMap::new();
    for part in balances.iter().filter(|balance| balance.is_subaccount) {
        *parts.entry((&part.fund, part.line.account())).or_default() += part.line.amount;
    }
    for whole in balances.iter().filter(|balance| !balance.is_subaccount && !balance.line.amount.is_zero()) {
        if parts.get(&(&whole.fund, whole.line.account())) == Some(&whole.line.amount) {
            let cause = format!("this balance of {} is the sum of its subaccounts", whole.line.amount.abs().grouped());
            let remedy =
                "`exclude` it if it is their total; if not, write the subaccounts under the account's own number";
            problems.error(Code::Duplicate, &whole.place, cause, remedy);
        }
    }
}

/// A balance takes every `declared` dimension, even those that rules set on an entry's lines.
pub fn read(book: &Record, scope: &Scope, declared: &[Dimension]) -> TrialBalance {
    let set_by_rules = declared.iter().filter(|dimension| !scope.dimensions.contains(dimension));
    let mut keys = OPENING.to_vec();
    keys.extend(set_by_rules.map(|dimension| Key::new(dimension.name(), Holds::Text).grouping()));
    let errors = book.problems.errors();
    let balances =
        scope.records(book, "opening", &keys, |record| Balance::read(record, scope, declared), Balance::gist);
    refuse_sums_of_subaccounts(&balances, book.problems);
    let complete = book.problems.errors() == errors;
    let mut opening = TrialBalance::default();
    let mut by_fund: BTreeMap<FundId, (Place, Vec<Line>)> = BTreeMap::new();
    for Balance { fund, line, place, .. } in balances {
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
