//! What happened, in amounts and without accounts, and the support behind it.

use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::base::calendar::Date;
use crate::base::dimension::Dimensions;
use crate::base::money::{Money, Rate, Rounding, divide};
use crate::base::names::{CostCenter, EventKind, Unit};
use crate::base::problem::{Fault, Place};
use crate::base::record::{FromField, Value};
use crate::base::table::Cell;

#[derive(Clone, Debug)]
pub struct Event {
    pub kind: EventKind,
    pub date: Date,
    /// The day whose roles it takes: its own, or for a reversal that of what it reverses.
    pub roles_of: Date,
    /// It charges a fund that had already expired, so it adjusts that fund's earlier obligations.
    pub adjustment: Option<Adjustment>,
    /// What it collects of an outlay that an earlier year made.
    pub collected: Money,
    pub unit: Unit,
    pub reach: Reach,
    pub amounts: Amounts,
    /// The same amounts divided by dimensions, where one set of codes does not have them all.
    pub parts: Vec<EventPart>,
    /// The units, with their weights, that bear the role which its kind `spreads`. All are in its own fund.
    pub spread: Option<Arc<[(Unit, i128)]>>,
    /// The names that are true of it in a rule's `when`.
    pub flags: Vec<&'static str>,
    /// The other federal entity, for rules that leave it to the event.
    pub partner: Option<Partner>,
    /// Added to the entry's description.
    pub memo: Option<Arc<str>>,
    pub place: Place,
    pub support: Vec<Arc<Support>>,
}

/// When the obligations of an expired fund were adjusted, for the cost that an event records or settles.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Adjustment {
    OfThisYear,
    OfAnEarlierYear,
}

pub type Amounts = Vec<(Cow<'static, str>, Quantity)>;

#[derive(Clone, Debug)]
pub struct EventPart {
    pub dimensions: Dimensions,
    pub amounts: Amounts,
}

pub fn quantity(amounts: &Amounts, name: &str) -> Option<Quantity> {
    amounts.iter().find(|(known, _)| known == name).map(|&(_, quantity)| quantity)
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
    pub fn new(kind: impl Into<EventKind>, date: Date, unit: Unit, place: &Place) -> Event {
        Event {
            kind: kind.into(),
            date,
            roles_of: date,
            adjustment: None,
            collected: Money::ZERO,
            unit,
            reach: Reach::Fund,
            amounts: Vec::new(),
            parts: Vec::new(),
            spread: None,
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
        self.support.reserve_exact(1);
        self.support.push(support.into());
        self
    }

    /// An amount that rules may name, and that the event need not have.
    pub fn with_any(self, name: &'static str, amount: Money) -> Event {
        if amount.is_zero() { self } else { self.with(name, amount) }
    }

    /// Divides each amount among the sets of codes, in proportion to what `like` gives for that amount's name.
    pub fn divided<'a, T: 'a>(
        mut self,
        among: impl IntoIterator<Item = (&'a Dimensions, &'a T)>,
        like: impl Fn(&T, &str) -> Money,
        rounding: Rounding,
    ) -> Event {
        let among: Vec<(&Dimensions, &T)> = among.into_iter().collect();
        if among.iter().all(|(dimensions, _)| dimensions.is_empty()) {
            return self;
        }
        self.parts = among
            .iter()
            .map(|(dimensions, _)| EventPart { dimensions: (*dimensions).clone(), amounts: Vec::new() })
            .collect();
        for (name, whole) in &self.amounts {
            let Quantity::Money(whole) = *whole else { continue };
            let shares = divide(whole, &Vec::from_iter(among.iter().map(|(_, own)| like(own, name))), rounding);
            self.parts
                .iter_mut()
                .zip(shares)
                .for_each(|(part, share)| part.amounts.push((name.clone(), Quantity::Money(share))));
        }
        self
    }

    /// Takes in an event that differs only in its dimensions, so that rules see the two as one.
    pub fn join(&mut self, other: &Event) {
        for event in [&self.clone(), other].into_iter().filter(|event| event.parts.is_empty()) {
            self.parts.push(EventPart { dimensions: event.unit.dimensions.clone(), amounts: event.amounts.clone() });
        }
        self.unit.dimensions = Dimensions::default();
        self.support.extend(other.support.iter().cloned());
        for (name, sum) in &mut self.amounts {
            if let (Quantity::Money(sum), Some(Quantity::Money(more))) = (sum, other.quantity(name)) {
                *sum += more;
            }
        }
    }

    pub fn quantity(&self, name: &str) -> Option<Quantity> {
        quantity(&self.amounts, name)
    }

    /// Zero if it has no such amount of money.
    pub fn money(&self, name: &str) -> Money {
        if let Some(Quantity::Money(amount)) = self.quantity(name) { amount } else { Money::ZERO }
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
        Partner::read(&text).map_err(|fault| fault.cause.to_string())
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
