//! Retirement categories, and the SF-50 codes that stand for them.

use std::collections::BTreeMap;
use std::fmt;

use crate::base::message::{RecordKind, say};
use crate::base::names::{Word, squashed, words};
use crate::base::problem::{Code, Fault, Problems};
use crate::base::record::{self, Choice, FromField, Value, ValueKind, choice};
use crate::base::wording::{list, nearest};
use crate::input::payroll::{Class, Coded};

/// The class of pay that no plan covers.
pub const UNCOVERED: Class = Class(usize::MAX);

words! {
    System { Csrs = "CSRS", CsrsOffset = "CSRS-offset", Fers = "FERS", FersRae = "FERS-RAE", FersFrae = "FERS-FRAE" }
}

words! {
    Occupation {
        Regular = "regular", LawEnforcement = "law-enforcement", AirTraffic = "air-traffic", Member = "member",
        Congressional = "congressional", ReserveTechnician = "reserve-technician",
    }
}

words! {
    Plan { Csrs = "CSRS", Fers = "FERS", Fehb = "FEHB", Fegli = "FEGLI" }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Category {
    pub system: System,
    pub occupation: Occupation,
}

impl Category {
    pub fn all() -> impl Iterator<Item = Category> {
        System::ALL
            .iter()
            .flat_map(|&system| Occupation::ALL.iter().map(move |&occupation| Category { system, occupation }))
    }

    pub fn choices() -> Vec<Choice> {
        Category::all().map(|category| choice(category.to_string(), category.to_string())).collect()
    }

    pub fn read(text: &str) -> Result<Category, Fault> {
        let wanted = squashed(text);
        let system =
            System::ALL.iter().rev().find_map(|&system| Some((system, wanted.strip_prefix(&squashed(system.word()))?)));
        let known =
            system.and_then(|(system, rest)| Some(Category { system, occupation: Occupation::from_word(rest).ok()? }));
        known.ok_or_else(|| {
            let names: Vec<String> = Category::all().map(|category| category.to_string()).collect();
            let near = nearest(text, names.iter().map(String::as_str))
                .map(|near| format!("did you mean {near:?}? "))
                .unwrap_or_default();
            let remedy = format!(
                "{near}A category is a system ({}) and a class ({})",
                list(System::ALL, ", "),
                list(Occupation::ALL, ", ")
            );
            Fault::new("is not a retirement category", remedy)
        })
    }

    pub fn plan(self) -> Plan {
        if matches!(self.system, System::Csrs | System::CsrsOffset) { Plan::Csrs } else { Plan::Fers }
    }

    pub fn class(self) -> Class {
        Class(self.system as usize * Occupation::ALL.len() + self.occupation as usize)
    }

    pub fn of(class: Class) -> Option<Category> {
        let system = *System::ALL.get(class.0 / Occupation::ALL.len())?;
        Some(Category { system, occupation: Occupation::ALL[class.0 % Occupation::ALL.len()] })
    }
}

impl fmt::Display for Category {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{} {}", self.system, self.occupation)
    }
}

impl FromField for Category {
    const EXAMPLE: &'static str = "\"FERS regular\"";
    const KIND: ValueKind = ValueKind::OneOf(Category::choices);

    fn from_field(value: &Value) -> Result<Category, Fault> {
        Category::read(value.text()?)
    }
}

/// The class of a category's name, or of `none`.
pub fn named_class(name: &str) -> Result<Class, Fault> {
    if name.eq_ignore_ascii_case("none") { Ok(UNCOVERED) } else { Category::read(name).map(Category::class) }
}

/// A category that is given by name, which cannot tell a firefighter from a law enforcement officer.
pub fn coded(class: Class) -> Coded {
    let has_firefighters =
        Category::of(class).is_some_and(|category| category.occupation == Occupation::LawEnforcement);
    Coded { class, caution: None, has_firefighters }
}

#[derive(Clone, Debug)]
pub struct PlanCode {
    pub meaning: String,
    /// `None` where the code alone does not tell.
    pub class: Option<Class>,
    pub confirmed: bool,
    has_firefighters: bool,
}

#[derive(Clone, Debug, Default)]
pub struct RetirementCodes {
    pub source: String,
    pub shipped: BTreeMap<String, PlanCode>,
}

impl RetirementCodes {
    pub fn shipped(problems: &Problems) -> RetirementCodes {
        let read = record::shipped("opm/codes.toml", problems, |file| {
            let codes = file.tables("code", |code| {
                let class = code
                    .optional::<String>("category")
                    .and_then(|name| code.check("category", Code::BadValue, named_class(&name)));
                let has_firefighters = code.optional("firefighters").unwrap_or(false);
                let confirmed = code.optional("confirmed").unwrap_or(true);
                Some((
                    code.required("code")?,
                    PlanCode { meaning: code.required("meaning")?, class, confirmed, has_firefighters },
                ))
            });
            Some(RetirementCodes { source: file.required("source")?, shipped: codes.into_iter().collect() })
        });
        read.unwrap_or_default()
    }

    /// An SF-50 code or a category's name.
    pub fn class(&self, text: &str) -> Result<Coded, Fault> {
        let map_it = |code: &str, to: &str| {
            say!(
                "say what it stands for under {payroll}, as codes = {{ {code:?} = {to:?} }}",
                payroll = RecordKind::Payroll,
                code,
                to
            )
        };
        let code = text.to_uppercase();
        match self.shipped.get(&code) {
            Some(&PlanCode { class: Some(class), confirmed, has_firefighters, .. }) => {
                let caution = match Category::of(class) {
                    Some(category) if !confirmed => Some(Fault::new(
                        say!(
                            unconfirmed_retirement_code =
                                "is read as {category}, which is not confirmed against an OPM document",
                            category = category.to_string(),
                        ),
                        map_it(&code, &category.to_string()),
                    )),
                    _ => None,
                };
                Ok(Coded { class, caution, has_firefighters })
            }
            Some(PlanCode { meaning, .. }) => Err(Fault::new(
                format!("has no one OPM category: in {} it means {meaning}", self.source),
                say!("{map_it}, or with a category such as \"CSRS regular\"", map_it = map_it(&code, "none")),
            )),
            None => named_class(text).map(coded).map_err(|fault| {
                Fault::new(
                    "is not an SF-50 retirement code or a category",
                    say!("{map_it}. {categories}", map_it = map_it("CODE", "FERS regular"), categories = fault.remedy),
                )
            }),
        }
    }
}
