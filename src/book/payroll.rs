//! The `[payroll]` table.

use std::collections::BTreeMap;
use std::path::Path;

use super::heading::Regime;
use super::{category, pers};
use crate::calendar::Date;
use crate::input::payroll::{Class, Coded, Source};
use crate::names::words;
use crate::record::Record;

words! {
    /// What is done with the pay period that straddles a fund's expiry.
    Straddling { AsCoded = "as-coded", Split = "split" }
}

#[derive(Clone, Debug)]
pub struct Payroll {
    pub source: Source,
    pub post: bool,
    straddling: Straddling,
    /// Funds that expired before this day keep their straddling period as it is coded.
    straddling_from: Option<Date>,
    /// The employer's own codes, in upper case.
    codes: BTreeMap<String, Class>,
}

impl Payroll {
    pub(super) fn read(record: &Record, folder: &Path, regime: Regime) -> Payroll {
        let federal = regime == Regime::Ussgl;
        let codes = record.pairs("codes").iter().filter_map(|field| {
            let name: String = field.read(record.problems)?;
            let class = if federal { category::named_class(&name) } else { pers::named_class(&name) };
            Some((field.key.trim().to_uppercase(), field.check(class, "unknown-code", record.problems)?))
        });
        Payroll {
            codes: codes.collect(),
            source: Source::read(record, folder),
            post: !federal || record.optional("post").unwrap_or(true),
            straddling: federal.then(|| record.optional("straddling")).flatten().unwrap_or(Straddling::AsCoded),
            straddling_from: federal.then(|| record.optional("straddling_from")).flatten(),
        }
    }

    /// Whether the period that straddles this expiry is divided by weekdays.
    pub fn splits_at(&self, expiry: Date) -> bool {
        self.straddling == Straddling::Split && self.straddling_from.is_none_or(|from| from <= expiry)
    }

    pub fn own_code(&self, code: &str) -> Option<Coded> {
        self.codes.get(&code.to_uppercase()).map(|&class| Coded { class, caution: None })
    }
}
