//! What the general ledger and the trading partners say, and the differences that are known.

use super::scope::{Scope, refuse_repeats};
use crate::base::calendar::Date;
use crate::base::dimension::Dimension;
use crate::base::message::say;
use crate::base::money::Money;
use crate::base::names::{AccountNumber, FundId};
use crate::base::problem::{Code, Fault, Place};
use crate::base::record::Record;
use crate::input::ignored_by_any;
use crate::input::ledger::Export;
use crate::ledger::event::Partner;

#[derive(Clone, Debug, Default)]
pub struct Outside {
    pub ledgers: Vec<LedgerFile>,
    pub confirmations: Vec<Confirmation>,
    pub items: Vec<Reconciling>,
}

#[derive(Clone, Debug)]
pub struct LedgerFile {
    pub export: Export,
    pub date: Date,
    /// The first day of its journal lines; by default the year's, or the day after an earlier file's last.
    pub from: Option<Date>,
    /// The only fund that it holds, or that of rows which name none.
    pub fund: Option<FundId>,
    /// The balances to compare, in place of the usual ones.
    pub accounts: Option<Vec<AccountNumber>>,
}

#[derive(Clone, Debug)]
pub struct Confirmation {
    pub date: Date,
    pub partner: Partner,
    pub partner_account: Option<String>,
    pub account: AccountNumber,
    /// Debits less credits.
    pub amount: Money,
    pub place: Place,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Whose {
    Fund(FundId),
    Partner(Partner, Option<String>),
}

#[derive(Clone, Debug)]
pub struct Reconciling {
    pub date: Date,
    pub until: Date,
    pub whose: Whose,
    pub account: AccountNumber,
    /// Theirs less ours, debits positive.
    pub amount: Money,
    pub reason: String,
}

impl Outside {
    pub(super) fn read(book: &Record, scope: &Scope, declared: &[Dimension]) -> Outside {
        let confirmations = book.tables("confirmation", |record| Confirmation::read(record, scope));
        let keyed =
            confirmations.iter().map(|own| ((own.date, own.partner, &own.partner_account, &own.account), &own.place));
        refuse_repeats(keyed, "that partner's balance for this day and account", book.problems);
        let ignored = ignored_by_any(book.items("ledger"));
        Outside {
            ledgers: book.tables("ledger", |record| LedgerFile::read(record, scope, declared, &ignored)),
            items: book.tables("reconciling", |record| Reconciling::read(record, scope)),
            confirmations,
        }
    }
}

fn account(record: &Record, scope: &Scope) -> Option<AccountNumber> {
    let name: String = record.required("account")?;
    Some(record.check("account", Code::UnknownAccount, scope.chart.account(&name))?.number.clone())
}

fn in_order(record: &Record, key: &'static str, first: Option<Date>, last: Option<Date>) {
    if first.zip(last).is_some_and(|(first, last)| first > last) {
        record.refuse(key, "is on the wrong side of `date`", "check both dates");
    }
}

impl LedgerFile {
    fn read(record: &Record, scope: &Scope, declared: &[Dimension], ignored: &[String]) -> Option<LedgerFile> {
        let date = record.required("date");
        let from = record.optional("from");
        in_order(record, "from", from, date);
        if date.is_some_and(|date| Some(date) < scope.start) {
            record.problems.note(
                Code::BeforeFirstYear,
                record.place,
                "this ledger file is from before first_year, and is not compared",
                "take it out",
            );
        }
        let accounts = record.optional::<Vec<String>>("accounts").map(|names| {
            if names.is_empty() {
                record.refuse("accounts", "names no account", "list the accounts to compare, or take the key out");
            }
            let unknown = |name: &String, fault: Fault| Fault {
                cause: say!("has {name:?}, which {fault}", name, fault = fault.cause),
                ..fault
            };
            let known = names.iter().filter_map(|name| {
                record.check(
                    "accounts",
                    Code::UnknownAccount,
                    scope.chart.account(name).map_err(|fault| unknown(name, fault)),
                )
            });
            known.map(|account| account.number.clone()).collect()
        });
        let fund = record.has("fund").then(|| scope.fund(record)).flatten();
        let export = Export::describe(record, scope.folder, declared, ignored);
        Some(LedgerFile { export: export?, date: date?, from, fund, accounts })
    }
}

impl Confirmation {
    fn read(record: &Record, scope: &Scope) -> Option<Confirmation> {
        let date = record.required("date");
        let partner = record.required("partner");
        let partner_account = record.optional("partner_account");
        let account = account(record, scope);
        let [debit, credit] = ["debit", "credit"].map(|side| record.optional::<Money>(side).unwrap_or_default());
        if record.has("debit") == record.has("credit") {
            record.missing("credit", "give one of `debit` and `credit`: the side on which our balance should stand");
        }
        Some(Confirmation {
            date: date?,
            partner: partner?,
            partner_account,
            account: account?,
            amount: debit - credit,
            place: record.place.clone(),
        })
    }
}

impl Reconciling {
    fn read(record: &Record, scope: &Scope) -> Option<Reconciling> {
        let date = record.required("date");
        let until = record.optional("until");
        in_order(record, "until", date, until);
        let whose = if record.has("partner") {
            record.refuse(
                "fund",
                "is given beside `partner`",
                "a difference is with the ledger, in a fund, or with a partner",
            );
            let partner_account = record.optional("partner_account");
            record.optional("partner").map(|partner| Whose::Partner(partner, partner_account))
        } else {
            scope.fund(record).map(Whose::Fund)
        };
        let account = account(record, scope);
        let amount = record.required("amount");
        let reason = record.required("reason");
        Some(Reconciling {
            date: date?,
            until: until.or(date)?,
            whose: whose?,
            account: account?,
            amount: amount?,
            reason: reason?,
        })
    }
}
