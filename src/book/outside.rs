//! What the general ledger and the trading partners say, and the differences that are known.

use super::scope::{ACCOUNT, AMOUNT, AS_OF, CREDIT, DEBIT, FUND, REASON, Scope, refuse_repeats};
use super::section::{Records, Season, Section};
use crate::base::calendar::Date;
use crate::base::dimension::Dimension;
use crate::base::message::{RecordKind, say};
use crate::base::money::Money;
use crate::base::names::{AccountNumber, FundId};
use crate::base::problem::{Code, Fault, Place};
use crate::base::record::{Key, Record, Regime, ValueKind, keys};
use crate::input::ignored_by_any;
use crate::input::keys::FILE;
use crate::input::ledger::{Export, POSTED};
use crate::ledger::event::Partner;
use crate::ledger::rules::keys::PARTNER;

const FROM: Key<Date> = Key::new("from", "First day of the journal lines")
    .rare()
    .help("If it is blank, they begin with the year, or where the file before ended.");
const ACCOUNTS: Key<Vec<String>> = Key::new("accounts", "Accounts to compare")
    .kind(ValueKind::Accounts)
    .rare()
    .help("If it is blank, those that only this book posts.");
const PARTNER_ACCOUNT: Key<String> = Key::new("partner_account", "Partner's main account").rare();
const UNTIL: Key<Date> =
    Key::new("until", "Stands until").help("If it is blank, the item counts on its own date only.");

pub fn ledger_section() -> Section {
    Section {
        title: "Ledger files",
        one: "a ledger file",
        about: "The general ledger's own trial balances or journal lines, to reconcile with.",
        season: Season::Close,
        keys: keys![
            AS_OF.help("The day of the trial balance, or the last day of the journal lines."),
            FUND.optional().blank("Every fund in the file").help("Choose one only if the file holds a single fund."),
            FROM,
            ACCOUNTS,
            FILE.not_in_form(),
            POSTED
        ],
        records: Records::FromFiles,
        ..Section::of(RecordKind::Ledger)
    }
}

pub(super) fn confirmation_section() -> Section {
    Section {
        title: "Partner balances",
        one: "a partner's balance",
        about: "What a trading partner reports, stated as your own balance should stand.",
        season: Season::Close,
        regimes: Regime::FEDERAL,
        keys: keys![
            AS_OF,
            PARTNER.required(),
            ACCOUNT,
            DEBIT.help("Give the debit or the credit, and not both."),
            CREDIT,
            PARTNER_ACCOUNT
        ],
        ..Section::of(RecordKind::Confirmation)
    }
}

pub(super) fn reconciling_section() -> Section {
    Section {
        title: "Reconciling items",
        one: "a reconciling item",
        about: "Known differences from the ledger or from a partner, each with its reason.",
        season: Season::Close,
        keys: keys![
            AS_OF,
            FUND.optional().help("Choose it for a difference from the ledger."),
            ACCOUNT,
            AMOUNT.label("Difference").help("Theirs less yours. A debit is positive and a credit is negative."),
            REASON,
            UNTIL,
            PARTNER
                .only(Regime::FEDERAL)
                .help("Give its agency code, in place of a fund, for a difference from a partner."),
            PARTNER_ACCOUNT.only(Regime::FEDERAL)
        ],
        ..Section::of(RecordKind::Reconciling)
    }
}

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
        let confirmations = book.tables(RecordKind::Confirmation, |record| Confirmation::read(record, scope));
        let keyed =
            confirmations.iter().map(|own| ((own.date, own.partner, &own.partner_account, &own.account), &own.place));
        refuse_repeats(keyed, "that partner's balance for this day and account", book.problems);
        let ignored = ignored_by_any(book.items(RecordKind::Ledger));
        Outside {
            ledgers: book.tables(RecordKind::Ledger, |record| LedgerFile::read(record, scope, declared, &ignored)),
            items: book.tables(RecordKind::Reconciling, |record| Reconciling::read(record, scope)),
            confirmations,
        }
    }
}

fn in_order(record: &Record, key: Key<Date>, first: Option<Date>, last: Option<Date>) {
    if first.zip(last).is_some_and(|(first, last)| first > last) {
        record.refuse(key, "is on the wrong side of `date`", "check both dates");
    }
}

impl LedgerFile {
    fn read(record: &Record, scope: &Scope, declared: &[Dimension], ignored: &[String]) -> Option<LedgerFile> {
        let date = record.get(AS_OF);
        let from = record.get(FROM);
        in_order(record, FROM, from, date);
        if date.is_some_and(|date| Some(date) < scope.start) {
            record.problems.note(
                Code::BeforeFirstYear,
                record.place,
                say!(early_ledger_file = "this ledger file is from before first_year, and is not compared"),
                "take it out",
            );
        }
        let accounts = record.get(ACCOUNTS).map(|names| {
            if names.is_empty() {
                record.refuse(ACCOUNTS, "names no account", "list the accounts to compare, or take the key out");
            }
            let unknown = |name: &String, fault: Fault| Fault {
                cause: say!("has {name:?}, which {fault}", name, fault = fault.cause),
                ..fault
            };
            let known = names.iter().filter_map(|name| {
                record.check(
                    ACCOUNTS,
                    Code::UnknownAccount,
                    scope.chart.account(name).map_err(|fault| unknown(name, fault)),
                )
            });
            known.map(|account| account.number.clone()).collect()
        });
        let fund = if record.has(FUND) { scope.fund(record) } else { None };
        let export = Export::describe(record, scope.folder, declared, ignored);
        Some(LedgerFile { export: export?, date: date?, from, fund, accounts })
    }
}

impl Confirmation {
    fn read(record: &Record, scope: &Scope) -> Option<Confirmation> {
        let date = record.get(AS_OF);
        let partner = record.get(PARTNER.required());
        let partner_account = record.get(PARTNER_ACCOUNT);
        let account = scope.account(record);
        let [debit, credit] = [DEBIT, CREDIT].map(|side| record.get(side).unwrap_or_default());
        if record.has(DEBIT) == record.has(CREDIT) {
            record.missing(CREDIT, "give one of `debit` and `credit`: the side on which our balance should stand");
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
        let date = record.get(AS_OF);
        let until = record.get(UNTIL);
        in_order(record, UNTIL, date, until);
        let whose = if record.has(PARTNER) {
            record.refuse(
                FUND,
                "is given beside `partner`",
                "a difference is with the ledger, in a fund, or with a partner",
            );
            let partner_account = record.get(PARTNER_ACCOUNT);
            record.get(PARTNER).map(|partner| Whose::Partner(partner, partner_account))
        } else {
            scope.fund(record).map(Whose::Fund)
        };
        let account = scope.account(record);
        let amount = record.get(AMOUNT);
        let reason = record.get(REASON);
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
