//! What every kind of record has in common, so that one set of checks serves them all.

use std::collections::BTreeMap;

use crate::base::calendar::Date;
use crate::base::money::Money;
use crate::base::names::{AccountNumber, Unit};
use crate::base::problem::Place;
use crate::input::value::person::Person;

/// A record's fund, cost center and other codes, by name. A blank code is left out.
pub type RecordCodes = BTreeMap<&'static str, String>;

/// What a record says, whatever its form: hours at a rate are their dollars.
#[derive(Default)]
pub struct Gist {
    pub date: Option<Date>,
    /// What else keeps records from being doubles of each other, such as their plan.
    pub matter: String,
    /// Only the files of the same plans need have the same columns.
    pub plan: Option<String>,
    /// A method needs those of the years before the book's.
    pub is_history: bool,
    pub account: Option<AccountNumber>,
    pub codes: RecordCodes,
    pub amount: Money,
}

/// What tells a file's row from others, beyond what is read of it. Nothing here is ever printed.
#[derive(Clone, Copy, Default)]
pub struct Marks {
    pub(super) person: Option<Person>,
    /// A hash of the names and codes that are not read.
    pub(super) label: u64,
    /// A hash of all its cells.
    pub(super) written: u64,
}

/// A record that was read without fault.
pub struct Given {
    pub gist: Gist,
    pub place: Place,
    /// Its file or sheet, by number; `None` if it is typed in the book.
    pub source: Option<usize>,
    pub marks: Marks,
}

impl Gist {
    pub fn on(date: Date, amount: Money) -> Gist {
        Gist { date: Some(date), amount, ..Gist::default() }
    }

    pub fn coded(mut self, name: &'static str, code: &str) -> Gist {
        if !code.is_empty() {
            self.codes.insert(name, code.to_lowercase());
        }
        self
    }

    pub fn of(self, unit: &Unit) -> Gist {
        let gist = self.coded("fund", unit.fund.as_str()).coded("cost_center", unit.cost_center.as_str());
        unit.dimensions.iter().fold(gist, |gist, (dimension, code)| gist.coded(dimension.name(), code))
    }
}
