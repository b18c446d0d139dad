//! A ledger may print an account's sum beside its subaccounts, with no word to say so.

use std::collections::BTreeMap;

use super::account::lineage;
use super::{BalanceRow, Origin};
use crate::base::message::{Reading, say};
use crate::base::money::Money;
use crate::base::problem::{Code, Problems};
use crate::input::rows::At;

/// An account in a fund.
type Name<'a> = (Option<&'a str>, Vec<&'a str>);

/// The balances that are counted below an account.
#[derive(Clone, Copy, Default)]
struct Below {
    net: Money,
    subaccounts: usize,
}

/// The rows of each account that is the sum of its subaccounts, in order. A parent with any other amount has a balance
/// of its own.
pub fn find(rows: &[BalanceRow], origin: &Origin, problems: &Problems) -> Vec<At> {
    let mut accounts: BTreeMap<Name, Vec<&BalanceRow>> = BTreeMap::new();
    for row in rows {
        accounts.entry((row.fund.as_deref(), lineage(&row.account))).or_default().push(row);
    }
    let mut below: BTreeMap<(Option<&str>, &[&str]), Below> = BTreeMap::new();
    let mut parents = Vec::new();
    let mut of_one_subaccount = Vec::new();
    let mut prints_sums = false;
    // Backwards, so that each account comes after its subaccounts.
    for ((fund, parts), own) in accounts.iter().rev() {
        let net: Money = own.iter().map(|row| row.net).sum();
        if net.is_zero() {
            continue;
        }
        let under = below.remove(&(*fund, &parts[..])).unwrap_or_default();
        if under.net == net {
            parents.extend(own.iter().map(|row| row.at));
            if under.subaccounts == 1 {
                of_one_subaccount.push((own[0].at, net));
            } else {
                prints_sums = true;
            }
            continue;
        }
        for depth in 1..parts.len() {
            let above = below.entry((*fund, &parts[..depth])).or_default();
            above.net += net;
            above.subaccounts += 1;
        }
    }
    // Two equal balances may be chance, unless the file shows elsewhere that it prints such sums.
    if !prints_sums {
        for (at, net) in of_one_subaccount {
            let cause = say!(
                parent_of_one_subaccount = "this balance of {balance} equals that of its one subaccount, so it is taken \
                     for the sum of its subaccounts",
                balance = net.abs()
            );
            let remedy =
                say!("`exclude` it if it is their total; if not, write the subaccount under the account's own number")
                    .leading_to(Reading::Exclusions);
            problems.warn(Code::Duplicate, &origin.place(at, None), cause, remedy);
        }
    }
    parents.sort();
    parents
}
