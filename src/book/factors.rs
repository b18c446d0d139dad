//! OPM's cost factors: those shipped, under those that the book gives.

use std::collections::BTreeMap;
use std::fmt;

use super::category::{Category, Occupation};
use super::scope::{SOURCE, YEAR, not_negative, refuse_repeats};
use super::section::{Season, Section};
use crate::base::calendar::{Calendar, Date, Year};
use crate::base::message::RecordKind;
use crate::base::money::{Money, Rate};
use crate::base::problem::{Code, Fault, Place, Problems};
use crate::base::record::{self, Field, FromField, Key, Need, Record, Regime, ValueKind, keys};

const LETTER: Key<String> = SOURCE.required().help("The number and date of OPM's letter. Worksheets cite it.");
const FEHB: Key<Money> = Key::new("fehb", "Health insurance (FEHB)").help("Dollars a year for each enrolled employee.");
const FEGLI: Key<Rate> =
    Key::new("fegli", "Life insurance (FEGLI)").help("A share of basic pay. Type this and those below with a % sign.");
const FROM: Key<Date> =
    Key::new("from", "Revised from").rare().help("For a revision: the first measurement that it applies to.");
const FEHB_QUARTERS: Key<Vec<Money>> = Key::new("fehb_quarters", "FEHB by quarter")
    .kind(ValueKind::Amounts)
    .rare()
    .help("Four amounts, with semicolons between them.");
const PENSION: Key<Rate> = Key::new("pension", "Pension").kind(ValueKind::RateForEach(categories));

fn categories() -> Vec<(String, Need)> {
    let mut names = Vec::new();
    for category in Category::all() {
        let need = if category.occupation == Occupation::Regular { Need::Optional } else { Need::Rare };
        names.push((category.to_string(), need));
    }
    names
}

pub(super) fn section() -> Section {
    Section {
        title: "OPM's cost factors",
        one: "a year's factors",
        about: "The factors in OPM's yearly letter on imputed costs. They are not the normal cost percentages in the \
                Federal Register, which look alike.",
        season: Season::Year,
        regimes: Regime::FEDERAL,
        keys: keys![YEAR, LETTER, FEHB, FEGLI, FROM, FEHB_QUARTERS, PENSION],
        ..Section::of(RecordKind::Factors)
    }
}

/// Who published a figure, and where it is typed.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Attribution {
    pub text: String,
    pub place: Place,
}

impl fmt::Display for Attribution {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{} ({})", self.text, self.place)
    }
}

#[derive(Clone, Debug)]
pub struct FactorSet {
    pub year: Year,
    /// Revised factors apply to measurements from this date.
    pub from: Option<Date>,
    pub source: Attribution,
    pub pension: BTreeMap<Category, Rate>,
    pub fehb: Option<Money>,
    pub fehb_quarters: Option<[Money; 4]>,
    pub fegli: Option<Rate>,
}

/// In rising order of precedence.
#[derive(Clone, Debug, Default)]
pub struct Factors(Vec<FactorSet>);

impl Factors {
    pub fn shipped(problems: &Problems) -> Factors {
        Factors(
            record::shipped("opm/factors.toml", problems, |file| Some(file.tables("factors", FactorSet::read)))
                .unwrap_or_default(),
        )
    }

    pub(super) fn read(book: &Record) -> Factors {
        let mut own = book.tables(RecordKind::Factors, FactorSet::read);
        own.sort_by_key(|set| set.from);
        let given = own.iter().flat_map(|set| {
            let others = [
                ("FEHB", set.fehb.is_some()),
                ("FEHB quarters", set.fehb_quarters.is_some()),
                ("FEGLI", set.fegli.is_some()),
            ];
            let names = set
                .pension
                .keys()
                .map(Category::to_string)
                .chain(others.into_iter().filter(|other| other.1).map(|other| other.0.to_owned()));
            names.map(|name| ((set.year, set.from, name), &set.source.place))
        });
        refuse_repeats(given, "one of these factors, for the same year and with the same `from`,", book.problems);
        let mut factors = Factors::shipped(book.problems);
        factors.0.extend(own);
        factors
    }

    pub fn sets(&self) -> &[FactorSet] {
        &self.0
    }

    /// A year's factor as it stood on `date`. Another year's is never used.
    pub fn find<T>(&self, year: Year, date: Date, pick: impl Fn(&FactorSet) -> Option<T>) -> Option<(T, &Attribution)> {
        let in_force = self.0.iter().rev().filter(|set| set.year == year && set.from.is_none_or(|from| from <= date));
        in_force.into_iter().find_map(|set| Some((pick(set)?, &set.source)))
    }
}

/// A rate of pay from 0% to 100%.
pub(super) fn share_of_pay(field: &Field, problems: &Problems) -> Option<Rate> {
    let rate = Rate::from_field(&field.value).and_then(|rate| match (Rate::ZERO..=Rate::WHOLE).contains(&rate) {
        true => Ok(rate),
        false => Err(Fault::new("is not between 0% and 100%", "check it against its source")),
    });
    field.check(rate, Code::BadValue, problems)
}

impl FactorSet {
    fn read(record: &Record) -> Option<FactorSet> {
        let problems = record.problems;
        let (year, from): (Option<Year>, Option<Date>) = (record.get(YEAR), record.get(FROM));
        if let (Some(year), Some(from)) = (year, from)
            && Calendar::FEDERAL.year_of(from) != year
        {
            let remedy = format!("give the first measurement to revise, at the latest {}", Calendar::FEDERAL.end(year));
            record.refuse(FROM, format!("is not in fiscal year {year}"), remedy);
        }
        let pension = record.pairs(PENSION).iter().filter_map(|field| {
            let category = field.check(Category::read(&field.key), Code::Unmapped, problems);
            Some(((category?, share_of_pay(field, problems)?), &field.place))
        });
        let pension: Vec<_> = pension.collect();
        refuse_repeats(
            pension.iter().map(|&((category, _), place)| (category, place)),
            "this category's factor",
            problems,
        );
        let quarters = record.get(FEHB_QUARTERS).and_then(|quarters| {
            let four =
                <[Money; 4]>::try_from(quarters).ok().filter(|four| !four.iter().any(|factor| factor.is_negative()));
            let fault = || {
                Fault::new("is not four positive amounts", "give each quarter's own factor, October to December first")
            };
            record.check(FEHB_QUARTERS, Code::BadValue, four.ok_or_else(fault))
        });
        let (fehb, fegli) =
            (not_negative(record, FEHB), record.field(FEGLI).and_then(|field| share_of_pay(field, problems)));
        let source = Attribution { text: record.get(LETTER).unwrap_or_default(), place: record.place.clone() };
        let pension = pension.into_iter().map(|(factor, _)| factor).collect();
        Some(FactorSet { year: year?, from, source, pension, fehb, fehb_quarters: quarters, fegli })
    }
}

/// The lines to add to a book. The blanks are refused until they are filled in.
pub fn block_to_fill(year: Year, pension: &[Category], fehb: bool, fegli: bool) -> String {
    let mut lines = vec![
        "# OPM's cost factors for imputed cost, not the Federal Register's normal cost percentages.".to_owned(),
        "[[factors]]".to_owned(),
        format!("year = {year}"),
        "source = \"\"   # OPM's letter: its number and date".to_owned(),
    ];
    if fehb {
        lines.push("fehb = \"?\"   # dollars a year for each enrolled employee".to_owned());
    }
    if fegli {
        lines.push("fegli = \"?%\"".to_owned());
    }
    lines.extend(pension.iter().map(|category| format!("pension.\"{category}\" = \"?%\"")));
    lines.join("\n")
}
