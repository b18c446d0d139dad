//! The keys of the book's own rules and accounts. The shipped ones are written with the same keys.

use super::expr::{Condition, Expr, Written};
use super::rule::Target;
use crate::base::calendar::Date;
use crate::base::names::{AccountNumber, EventKind, RuleId};
use crate::base::record::{Declaration, Key, ValueKind, keys, labelled};
use crate::ledger::event::Partner;
use crate::ledger::journal::{AccountType, Federal, NormalBalance};

pub const ID: Key<RuleId> = Key::new("id", "Code").required().help("A shipped rule with the same code is replaced.");
pub const DESCRIPTION: Key<String> = Key::new("description", "Description").required().help("Each entry carries it.");
pub const AUTHORITY: Key<String> = Key::new("authority", "Authority").help("The standard or policy that calls for it.");
pub const UNCONFIRMED: Key<String> =
    Key::new("unconfirmed", "What is not confirmed").rare().help("Say what has not been checked against its source.");
pub const WHEN: Key<Written<Condition>> = Key::new("when", "Applies only when");
pub const ON: Key<EventKind> = Key::new("on", "Kind of event that it posts").required();
pub const POST_TO: Key<Target> = Key::new("post_to", "Posts to").rare().one_of(|| {
    labelled(&[
        (Target::Fund, "The event's fund"),
        (Target::Successor, "That fund's successor"),
        (Target::Opening, "The opening balances"),
    ])
});
pub const LIKE: Key<RuleId> = Key::new("like", "Earlier rule whose lines it shares").rare();
pub const LINES: Key = Key::table("lines", "Lines");
pub const DEBIT: Key<String> = Key::new("debit", "Account to debit").within(LINES);
pub const CREDIT: Key<String> = Key::new("credit", "Account to credit").within(LINES);
pub const AMOUNT: Key<Written<Expr>> =
    Key::new("amount", "Amount").within(LINES).required().help("An amount of the event, or a sum of several.");
pub const PARTY: Key<String> = Key::new("party", "Other party").within(LINES).rare();

pub const FEDERAL: Key<Federal> = Key::new("federal", "Federal or non-federal mark").rare();
pub const PARTNER: Key<Partner> =
    Key::new("partner", "Trading partner").help("The partner's three-digit agency code, such as 024 for OPM.");

pub const FROM: Key<Vec<String>> = Key::new("from", "Accounts to close").kind(ValueKind::Accounts);
pub const TYPES: Key<Vec<AccountType>> = Key::new("types", "Types of account to close");
pub const TO: Key<String> = Key::new("to", "Account to close them to").required();
pub const FALLBACK: Key<bool> = Key::new("fallback", "Closes only what no other rule does").rare();

pub const NUMBER: Key<AccountNumber> = Key::new("number", "Account number").required();
pub const TITLE: Key<String> = Key::new("title", "Title").required();
pub const NORMAL_BALANCE: Key<NormalBalance> = Key::new("normal_balance", "Normal balance").required();
pub const TYPE: Key<AccountType> = Key::new("type", "Type").help("If it is blank, the first digit decides.");

pub const ACCOUNTS: Key = Key::table("accounts", "Your own account for each role");
pub const ROLE_ACCOUNT: Key<AccountNumber> = Key::new("account", "Account number").required();
pub const ROLE_FROM: Key<Date> = Key::new("from", "Used from");
pub const PARTIES: Key = Key::table("parties", "Your own mark for a party");

pub fn of_rule() -> Vec<Declaration> {
    keys![
        ID,
        DESCRIPTION,
        AUTHORITY,
        ON,
        WHEN,
        POST_TO,
        LIKE,
        UNCONFIRMED,
        LINES,
        DEBIT,
        CREDIT,
        AMOUNT,
        WHEN.within(LINES),
        PARTY,
        FEDERAL.within(LINES),
        PARTNER.within(LINES),
    ]
}

pub fn of_closing_rule() -> Vec<Declaration> {
    keys![ID, DESCRIPTION, AUTHORITY, FROM, TYPES, TO, WHEN, FALLBACK, UNCONFIRMED]
}

pub fn of_account() -> Vec<Declaration> {
    keys![NUMBER, TITLE, NORMAL_BALANCE, TYPE, UNCONFIRMED]
}

/// The tables at the top of a book whose keys are the names of roles and of parties.
pub fn of_book() -> Vec<Declaration> {
    keys![ACCOUNTS, PARTIES]
}
