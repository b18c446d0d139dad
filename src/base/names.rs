//! Identifiers that are text but must not be taken for one another.

use std::cmp::Ordering;
use std::collections::BTreeSet;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::base::dimension::Dimensions;
use crate::base::fault::Fault;
use crate::base::message::{Fact, ToFact};
use crate::base::wording::list;

macro_rules! name {
    ($($(#[$doc:meta])* $name:ident),* $(,)?) => {$(
        $(#[$doc])*
        #[derive(Clone, Debug, Default, Eq, Serialize, Deserialize)]
        pub struct $name(Arc<str>);

        // Equal names are most often one copy, whose letters need not be compared.
        impl PartialEq for $name {
            fn eq(&self, other: &Self) -> bool {
                Arc::ptr_eq(&self.0, &other.0) || self.0 == other.0
            }
        }

        impl Ord for $name {
            fn cmp(&self, other: &Self) -> Ordering {
                if Arc::ptr_eq(&self.0, &other.0) { Ordering::Equal } else { self.0.cmp(&other.0) }
            }
        }

        impl PartialOrd for $name {
            fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
                Some(self.cmp(other))
            }
        }

        impl Hash for $name {
            fn hash<H: Hasher>(&self, hasher: &mut H) {
                self.0.hash(hasher);
            }
        }

        impl $name {
            /// The text as written.
            pub fn as_str(&self) -> &str {
                &self.0
            }
        }

        impl From<&str> for $name {
            fn from(text: &str) -> Self {
                Self(text.into())
            }
        }

        impl ToFact for $name {
            fn to_fact(&self) -> Fact {
                self.0.to_fact()
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
                out.write_str(&self.0)
            }
        }
    )*};
}

name! {
    /// An account's number in the chart. Leading zeros count.
    AccountNumber,
    /// A fund's `id` in the book.
    FundId,
    /// A cost center; empty when there is none.
    CostCenter,
    /// An entry's id, which comes from its rule, date and fund.
    EntryId,
    /// A posting rule's `id`.
    RuleId,
    /// The kind of an event, which rules name with `on`.
    EventKind,
    /// The `name` of a source of payroll; empty when there is one source.
    SourceName,
}

/// The fund and cost center that bear a cost.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Unit {
    pub fund: FundId,
    pub cost_center: CostCenter,
    /// Those that a record gives. Pay is computed without them, and then divided.
    pub dimensions: Dimensions,
}

impl Unit {
    /// A fund as a whole.
    pub fn of(fund: &FundId) -> Unit {
        Unit::new(fund.clone(), CostCenter::default())
    }

    pub fn new(fund: FundId, cost_center: CostCenter) -> Unit {
        Unit { fund, cost_center, dimensions: Dimensions::default() }
    }

    pub fn with(&self, dimensions: Dimensions) -> Unit {
        Unit { dimensions, ..self.clone() }
    }
}

impl ToFact for Unit {
    fn to_fact(&self) -> Fact {
        Fact::Text(self.to_string())
    }
}

impl fmt::Display for Unit {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.cost_center.as_str() {
            "" => self.fund.fmt(out),
            center => write!(out, "{} / {center}", self.fund),
        }?;
        if self.dimensions.is_empty() { Ok(()) } else { write!(out, " ({})", self.dimensions) }
    }
}

/// Letters and digits alone, in lower case: what is left of a heading, code or name however it was typed.
pub fn letters(text: &str) -> impl Iterator<Item = char> {
    text.chars().filter(|letter| letter.is_alphanumeric()).flat_map(char::to_lowercase)
}

pub fn squashed(text: &str) -> String {
    letters(text).collect()
}

/// Declares an enum whose variants are spelt as given in books and output.
macro_rules! words {
    ($(#[$doc:meta])* $name:ident { $($(#[$about:meta])* $variant:ident = $word:literal),* $(,)? }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize, serde::Deserialize)]
        pub enum $name {
            $($(#[$about])* #[serde(rename = $word)] $variant),*
        }

        impl $crate::base::names::Word for $name {
            const ALL: &'static [$name] = &[$($name::$variant),*];

            fn word(self) -> &'static str {
                match self {
                    $($name::$variant => $word),*
                }
            }
        }

        impl $crate::base::message::ToFact for $name {
            fn to_fact(&self) -> $crate::base::message::Fact {
                $crate::base::message::ToFact::to_fact($crate::base::names::Word::word(*self))
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                out.write_str($crate::base::names::Word::word(*self))
            }
        }
    };
}
pub(crate) use words;

/// One of a closed set of words.
pub trait Word: Copy + 'static {
    const ALL: &'static [Self];

    fn word(self) -> &'static str;

    /// The word in any case or spacing.
    fn from_word(text: &str) -> Result<Self, Fault> {
        Self::ALL.iter().copied().find(|choice| letters(choice.word()).eq(letters(text))).ok_or_else(|| {
            let words = list(Self::ALL.iter().map(|choice| choice.word()), ", ");
            Fault::new("is not a known choice", format!("use one of: {words}"))
        })
    }
}

pub fn hex(bytes: &[u8]) -> String {
    list(bytes.iter().map(|byte| format!("{byte:02x}")), "")
}

/// "Doe, Pat" is "Pat Doe".
pub fn is_one_name(a: &str, b: &str) -> bool {
    let parts =
        |name: &str| name.split([' ', ',']).map(squashed).filter(|part| !part.is_empty()).collect::<BTreeSet<_>>();
    squashed(a) == squashed(b) || parts(a) == parts(b)
}
