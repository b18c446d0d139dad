//! A computation, laid out for people, with its named figures for programs.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use crate::base::calendar::Date;
use crate::base::names::FundId;
use crate::base::problem::{Code, Place, Problems};
use crate::base::table::{Cell, Table};

#[derive(Clone, Debug)]
pub struct Worksheet {
    pub name: &'static str,
    pub title: String,
    pub date: Date,
    /// Empty for the whole entity.
    pub scope: String,
    /// If it is about one fund only.
    pub fund: Option<FundId>,
    pub figures: Vec<(Cow<'static, str>, Cell)>,
    pub tables: Vec<Table>,
    pub notes: Vec<String>,
    pub place: Place,
}

/// What a worksheet holds. The register keeps an estimate's, so its serialized form is part of the register's format.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Workings {
    pub scope: String,
    pub figures: Vec<(Cow<'static, str>, Cell)>,
    pub tables: Vec<Table>,
    pub notes: Vec<String>,
}

impl Worksheet {
    pub fn new(name: &'static str, title: impl Into<String>, date: Date, place: &Place) -> Worksheet {
        let (figures, tables, notes) = (Vec::new(), Vec::new(), Vec::new());
        Worksheet {
            name,
            title: title.into(),
            date,
            scope: String::new(),
            fund: None,
            figures,
            tables,
            notes,
            place: place.clone(),
        }
    }

    pub fn scoped(self, scope: &str) -> Worksheet {
        Worksheet { scope: scope.to_owned(), ..self }
    }

    pub fn of_fund(self, fund: &FundId) -> Worksheet {
        Worksheet { fund: Some(fund.clone()), ..self }
    }

    pub fn figure(&mut self, name: &'static str, value: impl Into<Cell>) {
        self.figures.push((name.into(), value.into()));
    }

    pub fn workings(&self) -> Workings {
        Workings {
            scope: self.scope.clone(),
            figures: self.figures.clone(),
            tables: self.tables.clone(),
            notes: self.notes.clone(),
        }
    }

    pub fn filled_with(self, workings: &Workings) -> Worksheet {
        let Workings { scope, figures, tables, notes } = workings.clone();
        Worksheet { scope, figures, tables, notes, ..self }
    }

    /// A figure that is never posted would otherwise escape the journal's own check.
    pub(super) fn check_range(&self, problems: &Problems) {
        for (name, _) in
            self.figures.iter().filter(|(_, value)| matches!(value, Cell::Money(amount) if !amount.in_range()))
        {
            let remedy = "an amount has at most 15 digits before the cents; look for a mistyped amount or rate";
            problems.error(
                Code::Overflow,
                &self.place,
                format!("{}.{name} at {} overflows: it is too large", self.name, self.date),
                remedy,
            );
        }
    }
}
