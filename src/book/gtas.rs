//! The GTAS attributes that a fund may set, and the values that each takes. Any other is fatal to a submission.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use crate::base::message::say;
use crate::base::names::AccountNumber;
use crate::base::problem::{Code, Fault, Severity};
use crate::base::record::{Declaration, Key, Record, Regime};
use crate::base::wording::list;

pub(super) const GTAS: Key = Key::table("gtas", "GTAS attributes").only(Regime::FEDERAL);

pub type GtasAttributes = BTreeMap<String, String>;

pub enum Domain {
    OneOf(&'static [&'static str]),
    /// Padded with zeros to the width of the greatest.
    Number(RangeInclusive<u16>),
    /// Up to so many capitals or digits, which are never padded with zeros.
    Text(usize),
    ObjectClass,
    /// Exactly so many digits.
    Digits(usize),
}

pub struct Attribute {
    pub name: &'static str,
    label: &'static str,
    pub domain: Domain,
    /// Otherwise it belongs to revenue and expenses.
    pub budgetary: bool,
    need: Need,
}

/// When a blank is worth a warning. This is our reading: Treasury's attribute table was not seen.
enum Need {
    Always,
    /// Where another attribute has this value.
    With(&'static str, &'static str),
    /// On the accounts whose numbers begin so.
    On(&'static [&'static str]),
    /// Only some programs have it, and only their agency knows which.
    Optional,
}

/// Revenue, gains and losses, but not financing sources (57) or expenses.
const REVENUE: Need = Need::On(&["51", "52", "53", "54", "55", "56", "58", "59", "71", "72"]);
const OBLIGATIONS: Need = Need::On(&["48", "49"]);
const REDUCTIONS: Need = Need::On(&["438", "439"]);

/// The main account on the rows whose partner is the General Fund.
pub const GENERAL_FUND_ACCOUNT: &str = "general_fund_account";
pub const MAIN_ACCOUNT: Domain = Domain::Digits(4);

impl Attribute {
    const fn needed(self, need: Need) -> Attribute {
        Attribute { need, ..self }
    }

    /// Whether a row of this account should have it, in a fund that gives these attributes.
    pub fn is_needed(&self, account: &AccountNumber, given: &GtasAttributes) -> bool {
        match self.need {
            Need::Always => true,
            Need::With(other, value) => given.get(other).is_some_and(|own| own == value),
            Need::On(starts) => starts.iter().any(|start| account.as_str().starts_with(start)),
            Need::Optional => false,
        }
    }
}

/// Each key of a fund's `gtas` table.
pub fn keys() -> impl Iterator<Item = (Key<String>, &'static Domain)> {
    let attributes = ATTRIBUTES.iter().map(|attribute| (Key::new(attribute.name, attribute.label), &attribute.domain));
    let main_account = (Key::new(GENERAL_FUND_ACCOUNT, "The General Fund's main account"), &MAIN_ACCOUNT);
    attributes.chain([main_account]).map(|(key, domain)| (key.within(GTAS).only(Regime::FEDERAL).rare(), domain))
}

pub(super) fn declarations() -> Vec<Declaration> {
    keys().map(|(key, _)| key.declaration).collect()
}

const fn budgetary(name: &'static str, label: &'static str, domain: Domain) -> Attribute {
    Attribute { name, label, domain, budgetary: true, need: Need::Always }
}

const fn nominal(name: &'static str, label: &'static str, domain: Domain) -> Attribute {
    Attribute { name, label, domain, budgetary: false, need: Need::Always }
}

/// The authority types and the category B programs are those of Treasury's list for fiscal 2013.
pub static ATTRIBUTES: [Attribute; 17] = [
    budgetary("authority_type", "Authority type", Domain::OneOf(&["B", "C", "D", "E", "F", "P", "R", "S"])),
    budgetary("reimbursable", "Direct or reimbursable", Domain::OneOf(&["D", "R"])),
    budgetary("apportionment_category", "Apportionment category", Domain::OneOf(&["A", "B", "E"])),
    budgetary("category_b_program", "Category B program", Domain::Number(6011..=6159))
        .needed(Need::With("apportionment_category", "B")),
    budgetary("program_report_category", "Program report category", Domain::Number(0..=99)).needed(Need::Optional),
    budgetary("year_of_budget_authority", "Year of budget authority", Domain::OneOf(&["BAL", "NEW"])),
    budgetary("availability_time", "Availability time", Domain::OneOf(&["A", "S"])),
    budgetary("bea_category", "Budget Enforcement Act category", Domain::OneOf(&["D", "M"])),
    budgetary("borrowing_source", "Borrowing source", Domain::OneOf(&["F", "P", "T"]))
        .needed(Need::With("authority_type", "B")),
    nominal("exchange", "Exchange or nonexchange", Domain::OneOf(&["X", "T", "E"])).needed(REVENUE),
    nominal("custodial", "Custodial or noncustodial", Domain::OneOf(&["S", "A"])).needed(REVENUE),
    nominal("budget_impact", "Budget impact", Domain::OneOf(&["D", "E"])),
    budgetary("prior_year_adjustment", "Prior-year adjustment", Domain::OneOf(&["B", "P", "X"])),
    budgetary("credit_cohort", "Credit cohort year", Domain::Text(4)).needed(Need::Optional),
    budgetary("disaster_emergency_fund", "Disaster emergency fund code", Domain::Text(3)),
    budgetary("reduction_type", "Reduction type", Domain::OneOf(&["ATB", "OTR", "SEQ", "XXX"])).needed(REDUCTIONS),
    budgetary("object_class", "Object class", Domain::ObjectClass).needed(OBLIGATIONS),
];

impl Domain {
    /// The value as GTAS writes it.
    pub fn admit(&self, value: &str) -> Result<String, Fault> {
        let is_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
        let (admitted, wanted) = match self {
            Domain::OneOf(choices) => {
                let wanted = list(choices.iter().map(|choice| format!("{choice:?}")), " or ");
                (choices.contains(&value).then(|| value.to_owned()), wanted)
            }
            Domain::Number(range) => {
                let width = range.end().to_string().len();
                let number = value.parse::<u16>().ok().filter(|number| is_digits(value) && range.contains(number));
                let wanted = format!("a number from {} to {}", range.start(), range.end());
                (number.map(|number| format!("{number:0width$}")), wanted)
            }
            Domain::Text(width) => {
                let is_plain = value.bytes().all(|byte| byte.is_ascii_uppercase() || byte.is_ascii_digit());
                (
                    (is_plain && value.len() <= *width).then(|| value.to_owned()),
                    format!("up to {width} capitals or digits"),
                )
            }
            Domain::ObjectClass => {
                let digits = if value.find('.') == Some(2) { value.replacen('.', "", 1) } else { value.to_owned() };
                let is_class = is_digits(&digits) && (3..=4).contains(&digits.len());
                (is_class.then(|| format!("{digits:0<4}")), "an object class, as \"1110\" for 11.1".to_owned())
            }
            Domain::Digits(width) => {
                ((is_digits(value) && value.len() == *width).then(|| value.to_owned()), format!("{width} digits"))
            }
        };
        admitted.ok_or_else(|| {
            Fault::new(say!(not_a_gtas_value = "is not a value that GTAS takes"), format!("give {wanted}"))
        })
    }
}

pub(super) fn read(record: &Record) -> GtasAttributes {
    let given = keys().filter_map(|(key, domain)| {
        let (name, value) = (key.declaration.name, record.get(key)?);
        // Only the GTAS file is refused for it: the book's entries do not depend on it.
        let admitted = domain.admit(&value).unwrap_or_else(|fault| {
            let problem = fault.of(format!("{name} = {value:?}"), Code::BadValue, record.place_of(key));
            record.problems.add(problem.with_severity(Severity::Warning));
            value
        });
        Some((name.to_owned(), admitted))
    });
    given.collect()
}
