//! Balances whose account cannot be told. A trial balance is full of accounts that are not ours, which are passed over;
//! but one that is damaged, mistyped or no account at all may be ours, and so nothing can be said to agree.

use super::codes::LedgerTranslations;
use super::finding::{Check, Comparison, Outcome};
use crate::base::message::{Message, Reading, say};
use crate::base::money::Money;
use crate::base::names::AccountNumber;
use crate::base::privacy::shown;
use crate::base::problem::{Code, Problems};
use crate::book::outside::LedgerFile;
use crate::input::ledger::{Coded, Lines};

const MOST_WARNINGS: usize = 10;

/// The number that was meant, if letters that look like digits were typed, or a spreadsheet grouped its thousands.
fn as_digits(cell: &str) -> String {
    cell.replace(['O', 'o'], "0").replace(['I', 'l'], "1").replace([',', ' '], "")
}

pub fn compare(
    ledger: &LedgerFile,
    lines: &Lines,
    codes: &LedgerTranslations,
    is_compared: &dyn Fn(&AccountNumber) -> bool,
    problems: &Problems,
) -> Vec<Comparison> {
    let has_number = |coded: &Coded| coded.account.contains(|letter: char| letter.is_ascii_digit());
    let are_numbered = lines.sums.keys().filter(|coded| has_number(coded)).count() * 2 > lines.sums.len();
    let could_be_ours = |coded: &Coded| {
        let is_mistyped = || codes.accounts.theirs(&as_digits(&coded.account)).is_some_and(|own| is_compared(&own));
        codes.accounts.theirs(&coded.account).is_none()
            && (coded.has_damaged_account() || (are_numbered && !has_number(coded)) || is_mistyped())
    };
    let mut comparisons = Vec::new();
    for (coded, sums) in lines.sums.iter().filter(|(coded, sums)| !sums.net.is_zero() && could_be_ours(coded)) {
        let place = lines.places.get(coded).unwrap_or(ledger.export.place());
        if comparisons.len() < MOST_WARNINGS {
            let cause = say!(
                ledger_account_unreadable = "{account} is no account, so its balance of {amount} cannot be compared",
                account = shown(&coded.account),
                amount = sums.net
            );
            let remedy =
                "correct the row, or export the file again with this column as text; if it is not ours, `exclude` it";
            problems.warn(Code::UnknownAccount, place, cause, Message::from(remedy).leading_to(Reading::Exclusions));
        }
        comparisons.push(Comparison {
            outcome: Outcome::Unknown,
            note: format!("the account in {place} cannot be read"),
            ..Comparison::new(Check::Balance, ledger.date, ledger.export.place(), Money::ZERO, sums.net)
        });
    }
    comparisons
}
