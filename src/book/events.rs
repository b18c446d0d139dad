//! The `[[event]]` records, which go to the rules as they are.

use super::scope::{COST_CENTER, FUND, Scope};
use super::section::{Only, Records, Season, Section};
use crate::base::calendar::Date;
use crate::base::message::RecordKind;
use crate::base::money::Money;
use crate::base::names::EventKind;
use crate::base::record::{Key, KeyName, Record, Regime, choice, keys};
use crate::ledger::event::{Event, Quantity, Support};
use crate::ledger::rules::keys::PARTNER;

const KIND: Key<EventKind> = Key::new("kind", "Kind").required();
const DATE: Key<Date> = Key::new("date", "Date").required();
const AMOUNTS: Key = Key::table("amounts", "Amounts").help("Each under the name by which the rules know it.");
const MEMO: Key<String> = Key::new("memo", "Memo");

pub(super) fn section() -> Section {
    Section {
        title: "Events",
        one: "an event",
        about: "Anything else that a rule posts.",
        season: Season::Month,
        keys: keys![KIND, DATE, FUND, AMOUNTS, MEMO, PARTNER, COST_CENTER],
        records: Records::AsText,
        ..Section::of(RecordKind::Event)
    }
}

pub(super) fn appropriation_section() -> Section {
    Section {
        id: "appropriation",
        title: "Appropriations",
        one: "an appropriation",
        about: "Budget authority that was enacted, or brought forward, and allotted.",
        season: Season::Year,
        regimes: Regime::FEDERAL,
        keys: keys![
            KIND.one_of(|| vec![
                choice("appropriation", "A new appropriation"),
                choice("allotment", "A balance brought forward")
            ]),
            DATE,
            FUND,
            Key::<Money>::new("amount", "Amount").within(AMOUNTS).required_in_form(),
            MEMO.help("Such as the public law.")
        ],
        only: Only::Where(KIND.name(), &["appropriation", "allotment"]),
        ..Section::of(RecordKind::Event)
    }
}

pub(super) fn read(book: &Record, scope: &Scope) -> Vec<Event> {
    book.tables(RecordKind::Event, |record| {
        let (kind, date, unit) = (record.get(KIND), record.get(DATE), scope.unit(record));
        let (partner, memo) = (record.get(PARTNER), record.get(MEMO));
        // Every amount is read before any is given up on, so that all their problems are reported.
        let mut amounts = Vec::new();
        for field in record.pairs(AMOUNTS) {
            amounts.push(field.read::<Quantity>(record.problems).map(|amount| (field.key.clone().into(), amount)));
        }
        let event = Event::new(kind?.as_str(), date?, unit?, record.place).supported_by(Support::given(record.place));
        Some(Event {
            amounts: amounts.into_iter().collect::<Option<_>>()?,
            partner,
            memo: memo.map(Into::into),
            ..event
        })
    })
}
