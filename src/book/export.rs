//! The `[export]` settings. A batch keeps a copy, so their serialized form is part of the register's format.

use crate::problem::Code;
use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::scope::Scope;
use crate::names::{AccountNumber, CostCenter, FundId};
use crate::record::Record;

/// The GTAS attributes that a fund may set, with their widths. The flag is true for those of budgetary accounts, and
/// false for those of revenue and expenses.
pub const GTAS_ATTRIBUTES: [(&str, usize, bool); 17] = [
    ("authority_type", 1, true),
    ("reimbursable", 1, true),
    ("apportionment_category", 1, true),
    ("category_b_program", 4, true),
    ("program_report_category", 2, true),
    ("year_of_budget_authority", 3, true),
    ("availability_time", 1, true),
    ("bea_category", 1, true),
    ("borrowing_source", 1, true),
    ("exchange", 1, false),
    ("custodial", 1, false),
    ("budget_impact", 1, false),
    ("prior_year_adjustment", 1, true),
    ("credit_cohort", 4, true),
    ("disaster_emergency_fund", 3, true),
    ("reduction_type", 3, true),
    ("object_class", 4, true),
];

/// The attributes that have two values.
const GTAS_CHOICES: [(&str, [&str; 2]); 4] = [
    ("reimbursable", ["D", "R"]),
    ("year_of_budget_authority", ["BAL", "NEW"]),
    ("availability_time", ["A", "S"]),
    ("bea_category", ["D", "M"]),
];

pub type GtasAttributes = BTreeMap<String, String>;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Settings {
    pub oracle: Option<Oracle>,
    pub sap: Option<Sap>,
    pub accounts: BTreeMap<AccountNumber, String>,
    pub funds: BTreeMap<FundId, String>,
    pub cost_centers: BTreeMap<CostCenter, String>,
    #[serde(skip)]
    pub gtas: BTreeMap<FundId, GtasAttributes>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Oracle {
    pub ledger: Option<String>,
    pub ledger_id: Option<String>,
    pub source: Option<String>,
    pub category: Option<String>,
    pub created_by: Option<String>,
    /// Tera templates, one for each segment.
    pub segments: Vec<String>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Sap {
    pub company_code: Option<String>,
    pub document_type: Option<String>,
}

impl Settings {
    pub(super) fn read(book: &Record, scope: &Scope, gtas: BTreeMap<FundId, GtasAttributes>) -> Settings {
        let problems = book.problems;
        let read = book.table("export", |export| {
            let accounts = export.pairs("accounts").iter().filter_map(|field| {
                let account = field.check(scope.chart.account(&field.key), Code::UnknownAccount, problems)?;
                Some((account.number.clone(), field.read(problems)?))
            });
            let funds = export.pairs("funds").iter().filter_map(|field| {
                Some((
                    field.check(scope.funds.named(&field.key), Code::UnknownFund, problems)?.clone(),
                    field.read(problems)?,
                ))
            });
            let cost_centers = export
                .pairs("cost_centers")
                .iter()
                .filter_map(|field| Some((field.key.as_str().into(), field.read(problems)?)));
            let sap = export.table("sap", |sap| {
                Some(Sap { company_code: sap.optional("company_code"), document_type: sap.optional("document_type") })
            });
            let (accounts, funds, cost_centers) = (accounts.collect(), funds.collect(), cost_centers.collect());
            Some(Settings {
                oracle: export.table("oracle", Oracle::read),
                sap,
                accounts,
                funds,
                cost_centers,
                gtas: BTreeMap::new(),
            })
        });
        Settings { gtas, ..read.unwrap_or_default() }
    }
}

impl Oracle {
    fn read(record: &Record) -> Option<Oracle> {
        let number = |key| {
            let text: String = record.optional(key)?;
            if text.len() > 18 || !text.bytes().all(|byte| byte.is_ascii_digit()) {
                record.refuse(key, "is not a number of up to 18 digits", "give Oracle's numeric id");
            }
            Some(text)
        };
        // An empty template leaves its segment blank.
        let segments = record
            .items("segments")
            .iter()
            .filter_map(|item| item.check(item.value.text().map(str::to_owned), Code::BadValue, record.problems));
        Some(Oracle {
            ledger: record.optional("ledger"),
            ledger_id: number("ledger_id"),
            source: record.optional("source"),
            category: record.optional("category"),
            created_by: number("created_by"),
            segments: segments.collect(),
        })
    }
}

pub(super) fn read_gtas(record: &Record) -> GtasAttributes {
    let given = GTAS_ATTRIBUTES.iter().filter_map(|&(key, width, _)| {
        let value: String = record.optional(key)?;
        if value.len() > width || !value.bytes().all(|byte| byte.is_ascii_alphanumeric()) {
            record.refuse(key, "does not fit its GTAS field", format!("give up to {width} letters or digits"));
        }
        let choices = GTAS_CHOICES.iter().find(|(name, _)| *name == key).map(|(_, choices)| choices);
        if let Some([first, second]) = choices.filter(|choices| !choices.contains(&&*value)) {
            record.refuse(key, "is not a value that GTAS takes", format!("give {first:?} or {second:?}"));
        }
        let numeric = value.bytes().all(|byte| byte.is_ascii_digit());
        Some((key.to_owned(), if numeric { format!("{value:0>width$}") } else { value }))
    });
    given.collect()
}
