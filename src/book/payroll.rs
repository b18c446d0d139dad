//! The `[payroll]` table, or each `[[payroll]]` of several.

use std::collections::BTreeMap;

use super::heading::Regime;
use super::scope::{Scope, refuse_repeats};
use super::{category, pers};
use crate::base::calendar::Date;
use crate::base::message::{Message, say};
use crate::base::names::{SourceName, words};
use crate::base::pay_calendar::Frequency;
use crate::base::problem::Code;
use crate::base::record::Record;
use crate::input::payroll::{Class, Source};

words! {
    /// What is done with the pay period that straddles a fund's expiry.
    Straddling { AsCoded = "as-coded", Split = "split" }
}

words! {
    Accrue { Monthly = "monthly", Quarterly = "quarterly" }
}

#[derive(Clone, Debug)]
pub struct Payroll {
    /// Empty where the book has one source and does not name it.
    pub name: SourceName,
    pub source: Source,
    pub post: bool,
    /// A federal source is biweekly unless it says otherwise.
    pub frequency: Option<Frequency>,
    /// The end of any regular period.
    pub regular: Option<Date>,
    /// Its last day of work.
    pub until: Option<Date>,
    /// How often it is accrued without a record, and from when.
    pub accrue: Option<Accrue>,
    pub accrue_from: Option<Date>,
    straddling: Straddling,
    /// Funds that expired before this day keep their straddling period as it is coded.
    straddling_from: Option<Date>,
    /// Funds that expire on the day before this, or later, have their last accrual trued up.
    true_up_from: Option<Date>,
    /// The employer's own codes, in upper case.
    codes: BTreeMap<String, Class>,
}

pub(super) fn read(book: &Record, scope: &Scope, regime: Regime) -> Vec<Payroll> {
    let are_several = book.items("payroll").len() > 1;
    let sources = book.tables("payroll", |record| {
        if are_several && !record.has("name") {
            record.missing("name", "the book has several sources of payroll: name each, as name = \"lab\"");
        }
        Some(Payroll::read(record, scope, regime))
    });
    let named = sources.iter().filter(|payroll| !payroll.name.as_str().is_empty());
    refuse_repeats(
        named.map(|payroll| (&payroll.name, &payroll.source.place)),
        "a payroll of this name",
        book.problems,
    );
    sources
}

impl Payroll {
    fn read(record: &Record, scope: &Scope, regime: Regime) -> Payroll {
        let federal = regime == Regime::Ussgl;
        let codes = record.pairs("codes").iter().filter_map(|field| {
            let name: String = field.read(record.problems)?;
            let class = if federal { category::named_class(&name) } else { pers::named_class(&name) };
            Some((field.key.trim().to_uppercase(), field.check(class, Code::Unmapped, record.problems)?))
        });
        let source = Source::read(record, scope.folder, &scope.dimensions);
        let frequency = source.frequency.or(federal.then_some(Frequency::Biweekly));
        if record.has("regular") && !federal && !record.has("frequency") {
            record.missing("frequency", "`regular` is a day of a calendar: say which, as frequency = \"monthly\"");
        }
        let post = !federal || record.optional("post").unwrap_or(true);
        if !post {
            record.refuse(
                "accrue",
                "is given beside post = false",
                "give each [[accrual]] with its `base`, the last period that the provider has expensed",
            );
        }
        if !record.has("accrue") {
            record.refuse("accrue_from", "is given without `accrue`", "add accrue = \"monthly\" or \"quarterly\"");
        }
        let straddling = federal.then(|| record.optional("straddling")).flatten().unwrap_or(Straddling::AsCoded);
        if federal && straddling != Straddling::Split {
            let cause = "needs the period that straddles a fund's expiry to be divided";
            record.refuse("true_up_from", cause, "add straddling = \"split\"");
        }
        Payroll {
            accrue: record.optional("accrue"),
            accrue_from: record.optional("accrue_from"),
            name: record.optional("name").unwrap_or_default(),
            codes: codes.collect(),
            source,
            post,
            frequency,
            regular: record.optional("regular"),
            until: record.optional("until"),
            straddling,
            true_up_from: federal.then(|| record.optional("true_up_from")).flatten(),
            straddling_from: federal.then(|| record.optional("straddling_from")).flatten(),
        }
    }

    /// Whether the period that straddles this expiry is divided by weekdays.
    pub fn splits_at(&self, expiry: Date) -> bool {
        self.straddling == Straddling::Split && self.straddling_from.is_none_or(|from| from <= expiry)
    }

    /// Whether a fund that expires on this day has its last accrual trued up.
    pub fn trues_up_at(&self, expiry: Date) -> bool {
        self.splits_at(expiry) && self.true_up_from.is_some_and(|from| from <= expiry.plus_days(1))
    }

    pub fn own_class(&self, code: &str) -> Option<Class> {
        self.codes.get(&code.to_uppercase()).copied()
    }

    /// " of payroll "lab"", to follow a noun; nothing if it has no name.
    pub fn of(&self) -> Message {
        if self.name.as_str().is_empty() {
            return Message::default();
        }
        say!(of_payroll: " of payroll {name:?}", name = self.name)
    }
}
