//! What happened, in amounts and without accounts, and the support behind it.

use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::calendar::Date;
use crate::money::{Money, Rate};
use crate::names::{CostCenter, EventKind, Unit};
use crate::problem::{Fault, Place};
use crate::record::{FromField, Value};
use crate::table::Cell;

#[derive(Clone, Debug)]
pub struct Event {
    pub kind: EventKind,
    pub date: Date,
    /// The day whose roles it takes: its own, or for a reversal that of what it reverses.
    pub roles_of: Date,
    /// It charges a fund that had already expired, so it adjusts that fund's earlier obligations.
    pub adjusts_obligations: bool,
    pub unit: Unit,
    pub reach: Reach,
    pub amounts: Vec<(Cow<'static, str>, Quantity)>,
    /// The names that are true of it in a rule's `when`.
    pub flags: Vec<&'static str>,
    /// The other federal entity, for rules that leave it to the event.
    pub partner: Option<Partner>,
    /// Added to the entry's description.
    pub memo: Option<Arc<str>>,
    pub place: Place,
    pub support: Vec<Arc<Support>>,
}

/// Whose balance an event's rules see in `balance(...)`.
#[derive(Clone, Debug, PartialEq)]
pub enum Reach {
    Fund,
    CostCenter,
    /// The event is posted once for each cost center of its fund that has such a balance, except these.
    CostCentersBut(Vec<CostCenter>),
}

impl Event {
    pub fn new(kind: &str, date: Date, unit: Unit, place: &Place) -> Event {
        Event {
            kind: kind.into(),
            date,
            roles_of: date,
            adjusts_obligations: false,
            unit,
            reach: Reach::Fund,
            amounts: Vec::new(),
            flags: Vec::new(),
            partner: None,
            memo: None,
            place: place.clone(),
            support: Vec::new(),
        }
    }

    pub fn with(mut self, name: &'static str, amount: Money) -> Event {
        self.amounts.push((name.into(), Quantity::Money(amount)));
        self
    }

    pub fn memo(self, memo: impl Into<Arc<str>>) -> Event {
        Event { memo: Some(memo.into()), ..self }
    }

    pub fn supported_by(mut self, support: impl Into<Arc<Support>>) -> Event {
        self.support.push(support.into());
        self
    }

    pub fn quantity(&self, name: &str) -> Option<Quantity> {
        self.amounts.iter().find(|(known, _)| known == name).map(|&(_, quantity)| quantity)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Quantity {
    Money(Money),
    Rate(Rate),
}

impl FromField for Quantity {
    fn from_field(value: &Value) -> Result<Quantity, Fault> {
        let text = value.text()?;
        if text.contains('%') { Rate::read(text).map(Quantity::Rate) } else { Money::read(text).map(Quantity::Money) }
    }
}

impl fmt::Display for Quantity {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Quantity::Money(amount) => amount.grouped().fmt(out),
            Quantity::Rate(rate) => rate.fmt(out),
        }
    }
}

/// A trading partner's three-digit agency identifier.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub struct Partner([u8; 3]);

impl Partner {
    pub fn read(text: &str) -> Result<Partner, Fault> {
        let digits = <[u8; 3]>::try_from(text.trim().as_bytes()).ok();
        digits.filter(|digits| digits.iter().all(u8::is_ascii_digit)).map(Partner).ok_or_else(|| {
            Fault::new("is not an agency identifier", "write its three digits in quotes, with any zeros, as \"024\"")
        })
    }

    pub fn as_str(&self) -> &str {
        str::from_utf8(&self.0).unwrap_or_default()
    }
}

impl From<Partner> for String {
    fn from(partner: Partner) -> String {
        partner.as_str().to_owned()
    }
}

impl TryFrom<String> for Partner {
    type Error = String;
    fn try_from(text: String) -> Result<Partner, String> {
        Partner::read(&text).map_err(|fault| fault.cause)
    }
}

impl FromField for Partner {
    fn from_field(value: &Value) -> Result<Partner, Fault> {
        Partner::read(value.text()?)
    }
}

/// How an event's amounts were reached.
#[derive(Clone, Debug, Default)]
pub struct Support {
    /// The worksheet figures that it posts, as `pension.imputed_financing`.
    pub figures: Vec<String>,
    pub steps: Vec<Step>,
    /// The records of the book that it rests on.
    pub places: Vec<Place>,
    /// The groups of payroll rows that it rests on, by their index in the extract.
    pub groups: Vec<usize>,
}

/// One line of arithmetic.
#[derive(Clone, Debug)]
pub struct Step {
    pub label: String,
    pub working: String,
    pub result: Cell,
    /// Who published the factor or rate.
    pub source: Option<String>,
}

impl Support {
    /// Of amounts that a record gives as they are.
    pub fn given(place: &Place) -> Support {
        Support { places: vec![place.clone()], ..Support::default() }
    }

    pub fn of(figures: &[&str]) -> Support {
        Support { figures: figures.iter().map(|&figure| figure.to_owned()).collect(), ..Support::default() }
    }

    pub fn step(&mut self, label: impl Into<String>, working: impl Into<String>, result: impl Into<Cell>) {
        self.steps.push(Step { label: label.into(), working: working.into(), result: result.into(), source: None });
    }

    /// A step that applies a published figure.
    pub fn cited(
        &mut self,
        label: impl Into<String>,
        working: String,
        result: impl Into<Cell>,
        source: impl fmt::Display,
    ) {
        self.steps.push(Step { label: label.into(), working, result: result.into(), source: Some(source.to_string()) });
    }
}
