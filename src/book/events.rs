//! The `[[event]]` records, which go to the rules as they are.

use super::cas412::{Plan, PlanType};
use super::scope::{COST_CENTER, FUND, Scope};
use super::section::{Only, Records, Season, Section};
use crate::base::calendar::Date;
use crate::base::message::RecordKind;
use crate::base::money::Money;
use crate::base::names::EventKind;
use crate::base::record::{Key, KeyName, Record, Regime, choice, keys};
use crate::ledger::event::{Event, Quantity, Support};
use crate::ledger::rules::RuleBook;
use crate::ledger::rules::keys::PARTNER;

pub const APPROPRIATION: &str = "appropriation";
pub const CONTINUING_RESOLUTION: &str = "continuing_resolution";
pub const WARRANT: &str = "warrant";
pub const JUDGMENT_PAID: &str = "judgment_paid";
pub const SETTLEMENT_PAID: &str = "settlement_paid";
pub const UNEMPLOYMENT_BILLED: &str = "unemployment_billed";
pub const UNEMPLOYMENT_PAID: &str = "unemployment_paid";

const KIND: Key<EventKind> = Key::new("kind", "Kind").required();
const DATE: Key<Date> = Key::new("date", "Date").required();
const AMOUNTS: Key = Key::table("amounts", "Amounts").help("Each under the name by which the rules know it.");
const AMOUNT: Key<Money> = Key::new("amount", "Amount").within(AMOUNTS).required_in_form();
const AWARD: Key<Money> = Key::new("award", "Paid by the Judgment Fund").within(AMOUNTS).required_in_form();
const REIMBURSED: Key<Money> = Key::new("reimbursed", "Of that, what you must repay")
    .within(AMOUNTS)
    .help("It is your own expense, and is not posted here.");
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
        about: "Budget authority that was enacted or brought forward, continuing resolutions, and their warrants.",
        season: Season::Year,
        regimes: Regime::FEDERAL,
        keys: keys![
            KIND.one_of(|| vec![
                choice(APPROPRIATION, "A new appropriation"),
                choice("allotment", "A balance brought forward"),
                choice(CONTINUING_RESOLUTION, "A continuing resolution"),
                choice(WARRANT, "The warrant for what continuing resolutions gave")
            ]),
            DATE,
            FUND,
            AMOUNT.help("After a continuing resolution, the appropriation is only the rest of the year's."),
            MEMO.help("Such as the public law.")
        ],
        only: Only::Where(KIND.name(), &[APPROPRIATION, "allotment", CONTINUING_RESOLUTION, WARRANT]),
        ..Section::of(RecordKind::Event)
    }
}

pub(super) fn unemployment_section() -> Section {
    Section {
        id: "unemployment",
        title: "Unemployment compensation",
        one: "an unemployment bill or payment",
        about: "What Labor bills for former employees' benefits, and what you pay it.",
        season: Season::Month,
        regimes: Regime::FEDERAL,
        keys: keys![
            KIND.one_of(|| vec![choice(UNEMPLOYMENT_BILLED, "A bill"), choice(UNEMPLOYMENT_PAID, "A payment")]),
            DATE,
            FUND,
            AMOUNT,
            MEMO,
            COST_CENTER
        ],
        only: Only::Where(KIND.name(), &[UNEMPLOYMENT_BILLED, UNEMPLOYMENT_PAID]),
        ..Section::of(RecordKind::Event)
    }
}

pub(super) fn judgment_section() -> Section {
    Section {
        id: "judgment",
        title: "Judgment Fund",
        one: "a claim that the Judgment Fund paid",
        about: "Claims that Treasury paid on your behalf, which are an imputed cost.",
        season: Season::Month,
        regimes: Regime::FEDERAL,
        keys: keys![
            KIND.one_of(|| vec![choice(JUDGMENT_PAID, "A claim that was paid")]),
            DATE,
            FUND,
            AWARD,
            REIMBURSED,
            MEMO,
            COST_CENTER
        ],
        only: Only::Where(KIND.name(), &[JUDGMENT_PAID]),
        ..Section::of(RecordKind::Event)
    }
}

pub(super) fn settlement_section() -> Section {
    let plan = COST_CENTER.label("Plan").kind(super::cas412::PLAN.declaration.kind).optional();
    Section {
        id: "settlement",
        title: "Settlements",
        one: "a settlement",
        about: "Lump sums that a pay-as-you-go plan paid, which its periods then amortize.",
        season: Season::Month,
        regimes: &[Regime::Cas412],
        keys: keys![
            KIND.one_of(|| vec![choice(SETTLEMENT_PAID, "A lump sum that was paid")]),
            DATE,
            FUND,
            plan,
            AMOUNT,
            MEMO
        ],
        only: Only::Where(KIND.name(), &[SETTLEMENT_PAID]),
        ..Section::of(RecordKind::Event)
    }
}

/// A settlement that names no plan is the only pay-as-you-go plan's, whose installments are credited to that cost center.
pub(super) fn name_the_only_plan(events: &mut [Event], plans: &[Plan]) {
    let plans = Vec::from_iter(plans.iter().filter(|plan| plan.kind == PlanType::PayAsYouGo));
    let [only] = plans[..] else { return };
    for event in events.iter_mut().filter(|event| event.kind.as_str() == SETTLEMENT_PAID) {
        if event.unit.cost_center.as_str().is_empty() {
            event.unit.cost_center = only.unit.cost_center.clone();
        }
    }
}

/// Whether it gives its fund new budget authority.
pub fn is_appropriation(event: &Event) -> bool {
    [APPROPRIATION, CONTINUING_RESOLUTION].contains(&event.kind.as_str())
}

pub(super) fn read(book: &Record, scope: &Scope, rules: &RuleBook) -> Vec<Event> {
    book.tables(RecordKind::Event, |record| {
        let (kind, date, unit) = (record.get(KIND), record.get(DATE), scope.unit(record));
        let (partner, memo) = (record.get(PARTNER), record.get(MEMO));
        // Every amount is read before any is given up on, so that all their problems are reported.
        let mut amounts = Vec::new();
        for field in record.pairs(AMOUNTS) {
            amounts.push(field.read::<Quantity>(record.problems).map(|amount| (field.key.clone().into(), amount)));
        }
        let event = Event::new(kind?.as_str(), date?, unit?, record.place).supported_by(Support::given(record.place));
        let event = Event {
            amounts: amounts.into_iter().collect::<Option<_>>()?,
            partner,
            memo: memo.map(Into::into),
            ..event
        };
        if rules.ships(event.kind.as_str()) {
            check_shipped(&event, record, scope);
        }
        Some(event)
    })
}

fn check_shipped(event: &Event, record: &Record, scope: &Scope) {
    match event.kind.as_str() {
        JUDGMENT_PAID if event.money(REIMBURSED.name()).abs() > event.money(AWARD.name()).abs() => {
            record.refuse(
                AMOUNTS,
                "has more `reimbursed` than the `award`",
                "give the part of the award that you must repay",
            );
        }
        UNEMPLOYMENT_BILLED | UNEMPLOYMENT_PAID => drop(scope.carrying_fund(record, Some(event.date))),
        _ => {}
    }
}
