//! A form, as data: the table of the book that it writes, and what it asks.

use crate::base::names::words;
use crate::edit::question::{Kind, Question, ask};

words! {
    /// When she usually needs a form.
    Season { Month = "Each month or quarter", Year = "Each year", Close = "Reconciling and closing", Setup = "Setting up" }
}

/// How many records of its table a book may have, and where new ones come from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Records {
    One,
    OneOrNone,
    Typed,
    /// A new one is made by adding a file.
    FromFiles,
}

/// Which of its table's records a form is for.
#[derive(Clone, Copy, Debug)]
pub enum Only {
    All,
    With(&'static str),
    Without(&'static str),
    Kinds(&'static [&'static str]),
}

#[derive(Clone, Debug)]
pub struct Form {
    /// Its part of the address.
    pub id: &'static str,
    pub table: &'static str,
    pub title: &'static str,
    /// What one record is called, as in "Add a fund".
    pub one: &'static str,
    pub about: &'static str,
    pub season: Season,
    pub records: Records,
    pub only: Only,
    pub questions: Vec<Question>,
}

impl Form {
    /// A form of typed records. `names` are its title and what one record is called.
    pub(super) fn new(
        id: &'static str,
        table: &'static str,
        season: Season,
        names: [&'static str; 2],
        about: &'static str,
    ) -> Form {
        let [title, one] = names;
        Form { id, table, title, one, about, season, records: Records::Typed, only: Only::All, questions: Vec::new() }
    }

    pub(super) fn with(self, records: Records) -> Form {
        Form { records, ..self }
    }

    pub(super) fn only(self, only: Only) -> Form {
        Form { only, ..self }
    }

    pub(super) fn asks(mut self, questions: impl IntoIterator<Item = Question>) -> Form {
        self.questions.extend(questions);
        self
    }
}

pub const FUNDS: Kind = Kind::Among { table: "fund", key: "id" };

pub fn date(key: &str, label: &str) -> Question {
    ask(key, label, Kind::Date)
}

pub fn money(key: &str, label: &str) -> Question {
    ask(key, label, Kind::Money)
}

pub fn rate(key: &str, label: &str) -> Question {
    ask(key, label, Kind::Rate)
}

pub fn text(key: &str, label: &str) -> Question {
    ask(key, label, Kind::Text)
}

pub fn fund() -> Question {
    ask("fund", "Fund", FUNDS)
}

pub fn cost_center() -> Question {
    text("cost_center", "Cost center").rare()
}

pub fn year() -> Question {
    ask("year", "Fiscal year", Kind::Year).required()
}

pub fn remeasure() -> Question {
    let help = "Choose Yes only if a figure that is already locked was an error. It is then computed afresh.";
    ask("remeasure", "Measure again", Kind::YesOrNo).rare().help(help)
}
