//! The types that a field can be read as.

use rust_decimal::Decimal;

use super::key::{ValueKind, choice};
use super::value::Value;
use crate::base::calendar::{Calendar, Date, Year};
use crate::base::money::{Money, Rate, spelling};
use crate::base::names::{AccountNumber, CostCenter, EventKind, FundId, RuleId, SourceName, Word};
use crate::base::problem::Fault;

pub trait FromField: Sized {
    /// A value to show in a remedy.
    const EXAMPLE: &'static str = "\"...\"";
    const KIND: ValueKind = ValueKind::Text;

    fn from_field(value: &Value) -> Result<Self, Fault>;
}

impl Value {
    /// The text of a single value, quoted or not.
    pub fn text(&self) -> Result<&str, Fault> {
        match self {
            Value::Text(text) | Value::Bare(text) => Ok(text),
            _ => Err(Fault::new("must be a single text, number or date", "write one value, in quotes if it is text")),
        }
    }
}

impl FromField for String {
    fn from_field(value: &Value) -> Result<String, Fault> {
        match value.text()?.trim() {
            "" => Err(Fault::new("is blank", "fill it in, or take the key out")),
            text => Ok(text.to_owned()),
        }
    }
}

impl FromField for bool {
    const EXAMPLE: &'static str = "true";
    const KIND: ValueKind = ValueKind::YesOrNo;

    fn from_field(value: &Value) -> Result<bool, Fault> {
        match value {
            Value::Bool(truth) => Ok(*truth),
            _ => Err(Fault::new("is not true or false", "write true or false, without quotes")),
        }
    }
}

impl FromField for u32 {
    const EXAMPLE: &'static str = "12";
    const KIND: ValueKind = ValueKind::Count;

    fn from_field(value: &Value) -> Result<u32, Fault> {
        let text = value.text()?;
        let cents = spelling::cents(text, spelling::DecimalMark::Point).ok();
        cents
            .filter(|cents| cents % 100 == 0)
            .and_then(|cents| u32::try_from(cents / 100).ok())
            .ok_or_else(|| Fault::new("is not a count", "write a whole number from 0 to 4,294,967,295"))
    }
}

impl FromField for Year {
    const EXAMPLE: &'static str = "2026";
    const KIND: ValueKind = ValueKind::Year;

    fn from_field(value: &Value) -> Result<Year, Fault> {
        Year::read(value.text()?)
    }
}

/// A ratio such as Labor's, to six places.
impl FromField for Decimal {
    const EXAMPLE: &'static str = "\"10.7\"";
    const KIND: ValueKind = ValueKind::Ratio;

    fn from_field(value: &Value) -> Result<Decimal, Fault> {
        spelling::decimal(value.text()?.trim())
            .filter(|ratio| (Decimal::ZERO..=Decimal::ONE_THOUSAND).contains(ratio) && ratio.scale() <= 6)
            .ok_or_else(|| Fault::new("is not a ratio", "write a number from 0 to 1000, as \"10.7\""))
    }
}

impl<T: FromField> FromField for Vec<T> {
    const EXAMPLE: &'static str = "[\"...\"]";
    const KIND: ValueKind = T::KIND;

    fn from_field(value: &Value) -> Result<Vec<T>, Fault> {
        match value {
            Value::List(items) => items.iter().map(|item| T::from_field(&item.value)).collect(),
            single => Ok(vec![T::from_field(single)?]),
        }
    }
}

impl<T: Word> FromField for T {
    const KIND: ValueKind = ValueKind::OneOf(|| T::ALL.iter().map(|word| choice(word.word(), word.word())).collect());

    fn from_field(value: &Value) -> Result<T, Fault> {
        T::from_word(value.text()?)
    }
}

macro_rules! read_from_text {
    ($($type:ty: $kind:ident = $example:literal),*) => {$(
        impl FromField for $type {
            const EXAMPLE: &'static str = $example;
            const KIND: ValueKind = ValueKind::$kind;

            fn from_field(value: &Value) -> Result<Self, Fault> {
                <$type>::read(value.text()?)
            }
        }
    )*};
}

read_from_text!(
    Money: Money = "\"1,000.00\"",
    Rate: Rate = "\"8.51%\"",
    Date: Date = "2026-09-30",
    Calendar: Text = "\"06-30\""
);

macro_rules! read_as_name {
    ($($type:ty),*) => {$(
        impl FromField for $type {
            fn from_field(value: &Value) -> Result<Self, Fault> {
                Ok(String::from_field(value)?.as_str().into())
            }
        }
    )*};
}

read_as_name!(AccountNumber, CostCenter, EventKind, FundId, RuleId, SourceName);
