//! The sections in which a book adds to the shipped rules and accounts. `ledger::rules` declares and reads their keys.

use super::section::{Records, Section};
use crate::base::message::RecordKind;
use crate::ledger::rules::keys;

pub(super) fn rule_section() -> Section {
    Section {
        title: "Your own rules",
        one: "a rule",
        about: "The lines that an event of some kind posts.",
        keys: keys::of_rule(),
        records: Records::AsText,
        ..Section::of(RecordKind::Rule)
    }
}

pub(super) fn closing_section() -> Section {
    Section {
        title: "Your own closing rules",
        one: "a closing rule",
        about: "The accounts that are closed at the end of a year, and where to.",
        keys: keys::of_closing_rule(),
        records: Records::AsText,
        ..Section::of(RecordKind::Closing)
    }
}

pub(super) fn account_section() -> Section {
    Section {
        title: "Your own accounts",
        one: "an account",
        about: "Accounts that the shipped chart does not have.",
        keys: keys::of_account(),
        records: Records::AsText,
        ..Section::of(RecordKind::Account)
    }
}
