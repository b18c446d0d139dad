//! The `[export]` settings. A batch keeps a copy, so their serialized form is part of the register's format.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::gtas::GtasAttributes;
use super::scope::Scope;
use super::section::{Records, Section};
use crate::base::dimension::Dimension;
use crate::base::message::{RecordKind, say};
use crate::base::names::{AccountNumber, CostCenter, FundId};
use crate::base::problem::{Code, Fault};
use crate::base::record::{Key, Record, ValueKind, keys};
use crate::base::wording::{list, suggest_or};

const ACCOUNTS: Key =
    Key::pairs("accounts", "The ledger's code for each account").help("One to a line, as 640000 = 640010.");
const FUNDS: Key = Key::pairs("funds", "The ledger's code for each fund").help("One to a line, as SAL = 0100.");
const COST_CENTERS: Key =
    Key::pairs("cost_centers", "The ledger's code for each cost center").help("One to a line, as AUDIT = 410.");
const ORACLE: Key = Key::table("oracle", "Oracle");
const LEDGER: Key<String> = Key::new("ledger", "Oracle: name of the ledger").within(ORACLE);
const LEDGER_ID: Key<String> = Key::new("ledger_id", "Oracle: numeric id of the ledger").within(ORACLE);
const SOURCE: Key<String> = Key::new("source", "Oracle: journal source").within(ORACLE);
const CATEGORY: Key<String> = Key::new("category", "Oracle: journal category").within(ORACLE);
const CREATED_BY: Key<String> =
    Key::new("created_by", "Oracle: numeric id of the user who loads the journal").within(ORACLE);
const SEGMENTS: Key<Vec<String>> = Key::new("segments", "Oracle: segments").kind(ValueKind::Lines).within(ORACLE).help(
    "One to a line, in order. Type a segment that never changes as it is, and any other as {{ \
     fund }}, {{ cost_center }} or {{ account }}.",
);
const SAP: Key = Key::table("sap", "SAP");
const COMPANY_CODE: Key<String> = Key::new("company_code", "SAP: company code").within(SAP);
const DOCUMENT_TYPE: Key<String> = Key::new("document_type", "SAP: document type").within(SAP);
const PARTNERS: Key = Key::pairs("partners", "SAP: the company for each trading partner")
    .help("One to a line, as 024 = OPM.")
    .within(SAP);
const FIELDS: Key = Key::pairs("fields", "SAP: the dimension that fills each field")
    .help("One to a line, as FIPEX = object_class.")
    .within(SAP);

pub(super) fn section() -> Section {
    Section {
        title: "Export settings",
        one: "the export settings",
        about: "Your general ledger's own codes, and what its import files need.",
        keys: keys![
            ACCOUNTS,
            FUNDS,
            COST_CENTERS,
            ORACLE,
            LEDGER,
            LEDGER_ID,
            SOURCE,
            CATEGORY,
            CREATED_BY,
            SEGMENTS,
            SAP,
            COMPANY_CODE,
            DOCUMENT_TYPE,
            PARTNERS,
            FIELDS
        ],
        records: Records::One,
        ..Section::of(RecordKind::Export)
    }
}

/// A field of SAP's lines that can take a dimension.
pub struct SapField {
    pub name: &'static str,
    pub label: &'static str,
    pub width: usize,
}

pub const SAP_FIELDS: [SapField; 11] = [
    SapField { name: "PRCTR", label: "Profit Center", width: 10 },
    SapField { name: "AUFNR", label: "Order Number", width: 12 },
    SapField { name: "PS_POSID", label: "WBS Element", width: 24 },
    SapField { name: "SEGMENT", label: "Segment", width: 10 },
    SapField { name: "FISTL", label: "Funds Center", width: 16 },
    SapField { name: "FIPEX", label: "Commitment Item", width: 24 },
    SapField { name: "FKBER", label: "Functional Area", width: 16 },
    SapField { name: "GRANT_NBR", label: "Grant", width: 20 },
    SapField { name: "XREF1", label: "Reference Key 1", width: 12 },
    SapField { name: "XREF2", label: "Reference Key 2", width: 12 },
    SapField { name: "XREF3", label: "Reference Key 3", width: 20 },
];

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
    /// Those that the segments may name. They go with the settings, which may be later than a batch's lines.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub dimensions: Vec<Dimension>,
    /// The E-Business Suite's GROUP_ID has 15 digits. A batch that was stored without this keeps the 18 that it had.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub has_short_group: bool,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Sap {
    pub company_code: Option<String>,
    pub document_type: Option<String>,
    /// The site's company for each trading partner's agency identifier.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub partners: BTreeMap<String, String>,
    /// The dimension that fills each of `SAP_FIELDS`.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub fields: BTreeMap<String, Dimension>,
}

impl Settings {
    pub(super) fn read(
        book: &Record,
        scope: &Scope,
        dimensions: &[Dimension],
        gtas: BTreeMap<FundId, GtasAttributes>,
    ) -> Settings {
        let problems = book.problems;
        let read = book.table(RecordKind::Export, |export| {
            let accounts = export.pairs(ACCOUNTS).iter().filter_map(|field| {
                let account = field.check(scope.chart.account(&field.key), Code::UnknownAccount, problems)?;
                Some((account.number.clone(), field.read(problems)?))
            });
            let funds = export.pairs(FUNDS).iter().filter_map(|field| {
                Some((
                    field.check(scope.funds.named(&field.key), Code::UnknownFund, problems)?.clone(),
                    field.read(problems)?,
                ))
            });
            let cost_centers = export
                .pairs(COST_CENTERS)
                .iter()
                .filter_map(|field| Some((field.key.as_str().into(), field.read(problems)?)));
            let sap = export.table(SAP, |sap| Some(Sap::read(sap, dimensions)));
            let (accounts, funds, cost_centers) = (accounts.collect(), funds.collect(), cost_centers.collect());
            Some(Settings {
                oracle: export.table(ORACLE, |oracle| Oracle::read(oracle, dimensions)),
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
    fn read(record: &Record, dimensions: &[Dimension]) -> Option<Oracle> {
        let number = |key: Key<String>| {
            let text = record.get(key)?;
            if text.len() > 18 || !text.bytes().all(|byte| byte.is_ascii_digit()) {
                record.refuse(key, "is not a number of up to 18 digits", "give Oracle's numeric id");
            }
            Some(text)
        };
        // An empty template leaves its segment blank.
        let segments = record
            .items(SEGMENTS)
            .iter()
            .filter_map(|item| item.check(item.value.text().map(str::to_owned), Code::BadValue, record.problems));
        Some(Oracle {
            ledger: record.get(LEDGER),
            ledger_id: number(LEDGER_ID),
            source: record.get(SOURCE),
            category: record.get(CATEGORY),
            created_by: number(CREATED_BY),
            segments: segments.collect(),
            dimensions: dimensions.to_vec(),
            has_short_group: true,
        })
    }
}

impl Sap {
    fn read(record: &Record, dimensions: &[Dimension]) -> Sap {
        let problems = record.problems;
        let partners = record.pairs(PARTNERS).iter().filter_map(|field| {
            if field.key.len() != 3 || !field.key.bytes().all(|byte| byte.is_ascii_digit()) {
                let fault = Fault::new("is not under an agency identifier", "use its three digits, as 024 = \"OPM\"");
                return field.check(Err(fault), Code::BadValue, problems);
            }
            Some((field.key.clone(), field.read(problems)?))
        });
        let fields = record.pairs(FIELDS).iter().filter_map(|field| {
            let dimension = mapped_dimension(&field.key, &field.read::<String>(problems)?, dimensions);
            Some((field.key.clone(), field.check(dimension, Code::BadValue, problems)?))
        });
        Sap {
            company_code: record.get(COMPANY_CODE),
            document_type: record.get(DOCUMENT_TYPE),
            partners: partners.collect(),
            fields: fields.collect(),
        }
    }
}

fn mapped_dimension(field: &str, name: &str, dimensions: &[Dimension]) -> Result<Dimension, Fault> {
    let fields = SAP_FIELDS.map(|field| field.name);
    if !fields.contains(&field) {
        return Err(Fault::new("is not a field that takes a dimension", format!("use {}", list(fields, ", "))));
    }
    dimensions.iter().copied().find(|dimension| dimension.name() == name).ok_or_else(|| {
        let names = dimensions.iter().map(|dimension| dimension.name());
        Fault::new(
            "is not a dimension of this book",
            suggest_or(name, names, say!("add it to `dimensions` under {book}", book = RecordKind::Book)),
        )
    })
}
