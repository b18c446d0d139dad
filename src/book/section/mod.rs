//! The sections of a book: each kind of record with its keys, as the file that reads it declares them.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use super::{accrual, allocation, cas412, checklist, events, export, factors, feca, federal, funds, heading, leave};
use super::{opening, outside, own_rules, payroll, pers, rates};
use crate::base::message::RecordKind;
use crate::base::names::{Word, words};
use crate::base::record::{Declaration, Field, Regime};
use crate::input;
use crate::ledger::rules;

/// Every section of every kind of book, in the order in which the workbench lists their forms.
pub fn all() -> Vec<Section> {
    vec![
        heading::section(),
        funds::section(),
        pers::statement_section(),
        pers::remittance_section(),
        pers::payroll_section(),
        accrual::section(),
        accrual::own_figures_section(),
        accrual::oregon_section(),
        allocation::section(),
        leave::section(),
        federal::head_count_section(),
        feca::chargeback_section(),
        feca::payment_section(),
        federal::cost_section(),
        events::appropriation_section(),
        events::unemployment_section(),
        events::judgment_section(),
        events::settlement_section(),
        events::section(),
        factors::section(),
        rates::section(),
        feca::estimate_section(),
        feca::ratios_section(),
        rates::wage_base_section(),
        federal::imputed_section(),
        cas412::deposit_section(),
        cas412::period_section(),
        allocation::segments_section(),
        cas412::plan_section(),
        pers::rates_section(),
        pers::salary_limit_section(),
        payroll::section(),
        opening::section(),
        outside::ledger_section(),
        outside::confirmation_section(),
        outside::reconciling_section(),
        checklist::item_section(),
        checklist::signoff_section(),
        checklist::abnormal_section(),
        own_rules::rule_section(),
        own_rules::closing_section(),
        own_rules::account_section(),
        export::section(),
    ]
}

/// The sections of one kind of book, each with only that kind's keys.
pub fn for_regime(regime: Regime) -> Vec<Section> {
    let mut sections = all();
    sections.retain(|section| section.regimes.contains(&regime));
    for section in &mut sections {
        section.keys.retain(|key| key.regimes.contains(&regime));
    }
    sections
}

/// The table of each section, with dots.
pub static TABLES: LazyLock<BTreeSet<&str>> = LazyLock::new(|| all().iter().map(Section::table).collect());

/// Whether a book may have a key or a table at this path, such as `feca.payment.date`.
pub(super) fn declares(path: &str) -> bool {
    static PATHS: LazyLock<BTreeSet<String>> = LazyLock::new(|| {
        let mut paths: BTreeSet<String> = rules::keys::of_book().iter().map(Declaration::path).collect();
        for section in all() {
            paths.extend(section.table().split_once('.').map(|(outer, _)| outer.to_owned()));
            paths.insert(section.table().to_owned());
            for key in section.keys.iter().chain(&section.file_keys()) {
                paths.insert(format!("{}.{}", section.table(), key.path()));
            }
        }
        paths
    });
    PATHS.contains(path)
}

words! {
    /// When she usually needs a section.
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
    /// They have no form, and are written in the book's text.
    AsText,
}

/// Which of its table's records a section is for, where several sections share a table.
#[derive(Clone, Copy, Debug)]
pub enum Only {
    All,
    With(&'static str),
    Without(&'static str),
    /// Those in which the key has one of these values.
    Where(&'static str, &'static [&'static str]),
}

#[derive(Clone, Debug)]
pub struct Section {
    pub kind: RecordKind,
    /// Its form's part of the workbench's address.
    pub id: &'static str,

    pub title: &'static str,
    /// What one record is called, as in "Add a fund".
    pub one: &'static str,
    pub about: &'static str,
    pub season: Season,
    pub regimes: &'static [Regime],
    pub records: Records,
    pub only: Only,
    /// In the order in which its form asks for them.
    pub keys: Vec<Declaration>,
    /// The keys that a table file may give as columns. A section without any takes no table files.
    pub columns: Vec<input::ColumnKey>,
}

impl Section {
    /// A section of every kind of book, whose records are typed into a form.
    pub(super) fn of(kind: RecordKind) -> Section {
        Section {
            kind,
            id: kind.word(),
            title: "",
            one: "",
            about: "",
            season: Season::Setup,
            regimes: Regime::ALL,
            records: Records::Typed,
            only: Only::All,
            keys: Vec::new(),
            columns: Vec::new(),
        }
    }

    /// With dots, as `feca.payment`.
    pub fn table(&self) -> &'static str {
        self.kind.word()
    }

    /// Whether a record of its table is one of this section's.
    pub fn has(&self, record: &Field) -> bool {
        match self.only {
            Only::All => true,
            Only::With(key) => record.inner(key).is_some(),
            Only::Without(key) => record.inner(key).is_none(),
            Only::Where(key, values) => record
                .inner(key)
                .and_then(|field| field.value.text().ok())
                .is_some_and(|own| values.contains(&own.trim())),
        }
    }

    pub fn has_form(&self) -> bool {
        self.records != Records::AsText
    }

    /// The keys with which its records name and describe their files, if they may have any.
    pub fn file_keys(&self) -> Vec<Declaration> {
        let mut keys = Vec::new();
        if !self.columns.is_empty() {
            keys.push(input::keys::FILE.declaration);
        }
        if !self.columns.is_empty() || self.records == Records::FromFiles {
            keys.extend(input::keys::of_shape());
        }
        keys
    }
}

#[cfg(test)]
mod tests;
