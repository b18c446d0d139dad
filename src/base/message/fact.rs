//! The typed values that a message is made of.

use std::borrow::Cow;
use std::sync::Arc;

use rust_decimal::Decimal;

use super::Message;
use super::action::{Action, Flag};
use super::tables::Tabled;
use crate::base::calendar::{Date, Year};
use crate::base::money::{Money, Rate};
use crate::base::place::{Place, Spot};
use crate::base::wording::list;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Fact {
    /// A name, a code or a user's own text. Never wording.
    Text(String),
    Amount(Money),
    Date(Date),
    Rate(Rate),
    Number(Decimal),
    /// A number of things, with what one of them is called.
    Count(Decimal, &'static str),
    Place(Place),
    Message(Message),
    /// Only the first `most` are worded, and the rest are counted.
    List {
        items: Vec<Fact>,
        separator: &'static str,
        most: usize,
    },
    Table(Box<Tabled>),
    Action(Action),
    Flag(Flag),
    ByReader {
        terminal: Message,
        workbench: Message,
    },
}

/// "1 row", "2 rows".
pub fn counted(number: impl Into<Decimal>, noun: &'static str) -> Fact {
    Fact::Count(number.into(), noun)
}

pub fn joined<T: ToFact>(items: impl IntoIterator<Item = T>, separator: &'static str) -> Fact {
    Fact::List { items: items.into_iter().map(|item| item.to_fact()).collect(), separator, most: usize::MAX }
}

/// "A, B and 3 more".
pub fn first_few<T: ToFact>(items: impl IntoIterator<Item = T>, most: usize) -> Fact {
    Fact::List { items: items.into_iter().map(|item| item.to_fact()).collect(), separator: ", ", most }
}

impl Fact {
    /// Adds this fact and those within it.
    pub(super) fn gather<'a>(&'a self, found: &mut Vec<&'a Fact>) {
        found.push(self);
        match self {
            Fact::Message(message) | Fact::ByReader { workbench: message, .. } => found.extend(message.all_facts()),
            Fact::List { items, .. } => items.iter().for_each(|item| item.gather(found)),
            Fact::Table(tabled) => tabled.in_words.gather(found),
            _ => {}
        }
    }

    /// See `Message::gist`.
    pub(super) fn gist(&self) -> String {
        match self {
            Fact::Text(text) => format!("{}:{text}", text.len()),
            Fact::Amount(amount) => amount.to_string(),
            Fact::Date(date) => date.to_string(),
            Fact::Rate(rate) => rate.as_percent().normalize().to_string(),
            Fact::Number(number) | Fact::Count(number, _) => number.normalize().to_string(),
            Fact::Place(Place { file, spot: Spot::Row(row, column) }) => {
                format!("{file}:{row}:{}", column.as_deref().unwrap_or_default())
            }
            Fact::Place(place) => place.file.to_string(),
            Fact::Message(message) => message.gist(),
            Fact::List { items, .. } => format!("[{}]", list(items.iter().map(Fact::gist), ",")),
            Fact::Table(tabled) => tabled.in_words.gist(),
            Fact::Action(_) | Fact::Flag(_) | Fact::ByReader { .. } => String::new(),
        }
    }

    pub(super) fn reword(&mut self, wording_of: &dyn Fn(&str) -> Option<&'static str>) {
        match self {
            Fact::Message(message) | Fact::ByReader { terminal: message, .. } => {
                *message = message.reworded(wording_of)
            }
            Fact::List { items, .. } => items.iter_mut().for_each(|item| item.reword(wording_of)),
            Fact::Table(tabled) => tabled.in_words.reword(wording_of),
            _ => {}
        }
    }
}

pub trait ToFact {
    fn to_fact(&self) -> Fact;
}

macro_rules! facts {
    ($($type:ty: $value:ident => $fact:expr;)*) => {$(
        impl ToFact for $type {
            fn to_fact(&self) -> Fact {
                let $value = self;
                $fact
            }
        }
    )*};
}

facts! {
    Fact: fact => fact.clone();
    str: text => Fact::Text(text.to_owned());
    String: text => Fact::Text(text.clone());
    Cow<'_, str>: text => Fact::Text(text.to_string());
    char: letter => Fact::Text(letter.to_string());
    Money: amount => Fact::Amount(*amount);
    Date: date => Fact::Date(*date);
    Year: year => Fact::Number(year.number().into());
    Rate: rate => Fact::Rate(*rate);
    Decimal: number => Fact::Number(*number);
    i32: number => Fact::Number((*number).into());
    i64: number => Fact::Number((*number).into());
    u32: number => Fact::Number((*number).into());
    u64: number => Fact::Number((*number).into());
    usize: number => Fact::Number((*number).into());
    Place: place => Fact::Place(place.clone());
    Message: message => Fact::Message(message.clone());
    Action: action => Fact::Action(action.clone());
    Flag: flag => Fact::Flag(*flag);
}

impl<T: ToFact + ?Sized> ToFact for &T {
    fn to_fact(&self) -> Fact {
        T::to_fact(self)
    }
}

impl<T: ToFact + ?Sized> ToFact for Arc<T> {
    fn to_fact(&self) -> Fact {
        T::to_fact(self)
    }
}

/// What is absent says nothing, as a clause that applies only at times.
impl<T: ToFact> ToFact for Option<T> {
    fn to_fact(&self) -> Fact {
        self.as_ref().map_or_else(|| Fact::Message(Message::default()), T::to_fact)
    }
}
