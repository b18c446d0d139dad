//! The declaration of a key of the book. The parser, the forms and `init` all work from it.

use std::marker::PhantomData;

use serde::Serialize;

use super::field::FromField;
use crate::base::dimension::Dimension;
use crate::base::message::RecordKind;
use crate::base::names::{Word, words};

words! {
    /// The kind of book, which is its `rules`.
    Regime { Ussgl = "ussgl", Cas412 = "cas412", OregonPers = "oregon-pers" }
}

impl Regime {
    pub const FEDERAL: &[Regime] = &[Regime::Ussgl];
    pub const NONFEDERAL: &[Regime] = &[Regime::Cas412, Regime::OregonPers];
}

/// What a key's value is.
#[derive(Clone, Copy, Debug)]
pub enum ValueKind {
    Text,
    Date,
    Year,
    Count,
    Money,
    Rate,
    Ratio,
    YesOrNo,
    Accounts,
    Amounts,
    Files,
    /// A list of texts, which a form takes one to a line.
    Lines,
    /// A table whose names the book chooses. A form takes a name and its text on each line.
    Pairs,
    OneOf(fn() -> Vec<Choice>),
    /// The value that a key has in some record of that kind, such as a fund's id.
    Among {
        kind: RecordKind,
        key: &'static str,
    },
    /// A table with a rate under each of these names.
    RateForEach(fn() -> Vec<(String, Need)>),
    /// A table, or a list of them. Its keys are declared `within` it, unless the book chooses their names.
    Table,
    /// A list of tables, of which a form asks for each in turn.
    Rows,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Choice {
    pub value: String,
    pub label: String,
}

pub fn choice(value: impl Into<String>, label: impl Into<String>) -> Choice {
    Choice { value: value.into(), label: label.into() }
}

pub fn labelled<T: Word>(words: &[(T, &str)]) -> Vec<Choice> {
    words.iter().map(|&(word, label)| choice(word.word(), label)).collect()
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Need {
    Required,
    /// A form insists on it. A book may say the same in another way, so the key's reader decides if it is missing.
    RequiredInForm,
    Optional,
    /// Optional, and folded away in a form until it has an answer.
    Rare,
}

#[derive(Clone, Copy, Debug)]
pub struct Declaration {
    pub name: &'static str,
    /// The key of the table that holds it, if that is not the record itself: `amounts` for `amounts.gross`.
    pub within: Option<&'static str>,
    pub kind: ValueKind,
    pub need: Need,
    pub label: &'static str,
    pub help: &'static str,
    /// What it means to leave the key out, as a list of choices says it.
    pub blank: &'static str,
    /// The kinds of book that have it. In any other it is an unknown key.
    pub regimes: &'static [Regime],
    pub is_in_form: bool,
}

impl Declaration {
    /// Its name from its record, as `amounts.gross`.
    pub fn path(&self) -> String {
        match self.within {
            Some(table) => format!("{table}.{}", self.name),
            None => self.name.to_owned(),
        }
    }
}

/// A declaration, with the type that `Record::get` reads its value as. A table has no such type.
pub struct Key<T = ()> {
    pub declaration: Declaration,
    value_type: PhantomData<fn() -> T>,
}

impl<T> Clone for Key<T> {
    fn clone(&self) -> Key<T> {
        *self
    }
}

impl<T> Copy for Key<T> {}

/// The declarations of keys of any types, as one list.
macro_rules! keys {
    ($($key:expr),* $(,)?) => { vec![$($key.declaration),*] };
}
pub(crate) use keys;

impl Key {
    pub const fn pairs(name: &'static str, label: &'static str) -> Key {
        Key::declared(name, label, ValueKind::Pairs).rare()
    }

    pub const fn table(name: &'static str, label: &'static str) -> Key {
        Key::declared(name, label, ValueKind::Table).not_in_form()
    }
}

impl<T: FromField> Key<T> {
    /// An optional key of every kind of book, which its record's form asks for.
    pub const fn new(name: &'static str, label: &'static str) -> Key<T> {
        Key::declared(name, label, T::KIND)
    }
}

impl<T> Key<T> {
    const fn declared(name: &'static str, label: &'static str, kind: ValueKind) -> Key<T> {
        let declaration = Declaration {
            name,
            within: None,
            kind,
            need: Need::Optional,
            label,
            help: "",
            blank: "",
            regimes: Regime::ALL,
            is_in_form: true,
        };
        Key { declaration, value_type: PhantomData }
    }

    pub const fn required(mut self) -> Key<T> {
        self.declaration.need = Need::Required;
        self
    }

    pub const fn required_in_form(mut self) -> Key<T> {
        self.declaration.need = Need::RequiredInForm;
        self
    }

    pub const fn optional(mut self) -> Key<T> {
        self.declaration.need = Need::Optional;
        self
    }

    pub const fn rare(mut self) -> Key<T> {
        self.declaration.need = Need::Rare;
        self
    }

    pub const fn label(mut self, label: &'static str) -> Key<T> {
        self.declaration.label = label;
        self
    }

    pub const fn help(mut self, help: &'static str) -> Key<T> {
        self.declaration.help = help;
        self
    }

    pub const fn blank(mut self, blank: &'static str) -> Key<T> {
        self.declaration.blank = blank;
        self
    }

    pub const fn kind(mut self, kind: ValueKind) -> Key<T> {
        self.declaration.kind = kind;
        self
    }

    pub const fn only(mut self, regimes: &'static [Regime]) -> Key<T> {
        self.declaration.regimes = regimes;
        self
    }

    pub const fn within(mut self, table: Key) -> Key<T> {
        self.declaration.within = Some(table.declaration.name);
        self
    }

    pub const fn not_in_form(mut self) -> Key<T> {
        self.declaration.is_in_form = false;
        self
    }

    pub const fn one_of(self, choices: fn() -> Vec<Choice>) -> Key<T> {
        self.kind(ValueKind::OneOf(choices))
    }
}

/// Whatever names a key of a record: a declared key, a kind of record, a dimension, or plain text in a file of
/// `ussgl/`.
pub trait KeyName: Copy {
    /// The book chooses such names, so no declaration lists them.
    const IS_CHOSEN_BY_BOOK: bool = false;

    fn name(self) -> &'static str;

    fn is_for(self, _regime: Regime) -> bool {
        true
    }
}

impl KeyName for &'static str {
    fn name(self) -> &'static str {
        self
    }
}

impl<T> KeyName for Key<T> {
    fn name(self) -> &'static str {
        self.declaration.name
    }

    fn is_for(self, regime: Regime) -> bool {
        self.declaration.regimes.contains(&regime)
    }
}

/// The last part of its path, by which the table that holds it knows it.
impl KeyName for RecordKind {
    fn name(self) -> &'static str {
        self.word().rsplit_once('.').map_or(self.word(), |(_, last)| last)
    }
}

impl KeyName for Dimension {
    const IS_CHOSEN_BY_BOOK: bool = true;

    fn name(self) -> &'static str {
        Dimension::name(self)
    }
}
