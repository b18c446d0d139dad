//! The `[[allocation]]` records, which say what pay is to be divided, and how.

use rust_decimal::Decimal;

use super::cas412::Plan;
use super::scope::{self, COST_CENTER, FUND, Scope, dimensions_of};
use super::section::{Season, Section};
use crate::base::calendar::Date;
use crate::base::dimension::Dimensions;
use crate::base::message::{RecordKind, say};
use crate::base::money::{Money, Rate, Unrounded, spelling};
use crate::base::names::{CostCenter, FundId, Unit};
use crate::base::problem::{Code, Fault, Place, Problem, Problems};
use crate::base::record::{FromField, Key, KeyName, Record, Regime, Value, ValueKind, keys};
use crate::base::table::Cell;
use crate::base::wording::{list, suggest};
use crate::input::payroll::Person;

const WITH_PAYROLL: &[Regime] = &[Regime::Ussgl, Regime::OregonPers];

const WHERE: Key = Key::table("where", "What is divided");
const EMPLOYEE_ID: Key<Person> = Key::new("employee_id", "Pay of this employee")
    .within(WHERE)
    .only(WITH_PAYROLL)
    .help("The id, as the extract has it. Pay must fit every one of these that you give.");
const PLAN: Key<String> = super::cas412::PLAN.within(WHERE).required_in_form().only(&[Regime::Cas412]);
const FROM: Key<Date> = Key::new("from", "Periods that end on or after");
const THROUGH: Key<Date> = Key::new("through", "Periods that end on or before");
const TO: Key = Key::table("to", "Part").kind(ValueKind::Rows);
const SHARE: Key<Rate> = Key::new("share", "Share").within(TO).help("What the shares leave stays where it was.");
const WEIGHT: Key<Weight> =
    Key::new("weight", "Weight").within(TO).help("In place of shares: hours or salaries, by which all is divided.");
const REASON: Key<String> = scope::REASON.required_in_form();

pub(super) fn section() -> Section {
    Section {
        title: "Allocations",
        one: "an allocation",
        about: "Pay that is moved, or spread, to other funds and cost centers than it is coded to.",
        season: Season::Month,
        regimes: WITH_PAYROLL,
        keys: keys![
            REASON,
            WHERE,
            EMPLOYEE_ID,
            FUND.within(WHERE).optional().label("Pay coded to this fund").blank("Any fund"),
            COST_CENTER.within(WHERE).optional().label("Pay coded to this cost center"),
            FROM,
            THROUGH,
            TO,
            FUND.within(TO).optional().blank("As it is coded"),
            COST_CENTER.within(TO).optional(),
            SHARE,
            WEIGHT
        ],
        ..Section::of(RecordKind::Allocation)
    }
}

pub(super) fn segments_section() -> Section {
    let segment = COST_CENTER.within(TO).optional();
    Section {
        about: "How a plan's allocable cost is divided among segments or pools, each of which is a cost center.",
        season: Season::Year,
        regimes: &[Regime::Cas412],
        keys: keys![REASON, WHERE, PLAN, FROM, THROUGH, TO, segment, SHARE, WEIGHT],
        ..section()
    }
}

#[derive(Clone, Debug)]
pub struct Allocation {
    pub codes: Codes,
    /// Its place among the book's `singled_out`.
    pub employee: Option<u32>,
    /// In a contractor's book, the plan whose cost it divides.
    pub plan: Option<String>,
    pub from: Option<Date>,
    pub through: Option<Date>,
    /// What shares leave is a last part, which names no codes.
    pub parts: Vec<Part>,
    pub reason: Option<String>,
    pub place: Place,
}

#[derive(Clone, Debug, Default)]
pub struct Allocations {
    pub all: Vec<Allocation>,
    /// The people whom they name, whose pay the reader must therefore sum apart.
    pub singled_out: Vec<Person>,
}

/// Some of a unit's codes.
#[derive(Clone, Debug, Default)]
pub struct Codes {
    pub fund: Option<FundId>,
    pub cost_center: Option<CostCenter>,
    pub dimensions: Dimensions,
}

#[derive(Clone, Debug)]
pub struct Part {
    pub codes: Codes,
    pub size: Size,
}

#[derive(Clone, Copy, Debug)]
pub enum Size {
    Share(Rate),
    Weight(Weight),
}

#[derive(Clone, Copy, Debug)]
pub struct Weight(pub Decimal);

impl FromField for Weight {
    fn from_field(value: &Value) -> Result<Weight, Fault> {
        let text = value.text()?.trim();
        let with_commas = || spelling::decimal(&Money::read(text).ok()?.to_string());
        let is_in_range = |number: &Decimal| number.scale() <= 6 && (0..10_i128.pow(18)).contains(&number.mantissa());
        let number = spelling::decimal(text).or_else(with_commas).filter(is_in_range);
        number
            .map(Weight)
            .ok_or_else(|| Fault::new("is not a weight", "write a number from 0 up, with at most 6 decimals"))
    }
}

impl FromField for Person {
    fn from_field(value: &Value) -> Result<Person, Fault> {
        let person = Person::read(value.text()?.trim().as_bytes())?;
        person.ok_or_else(|| {
            Fault::new("is a mask or a placeholder, and not one person's", "give the id as the extract has it")
        })
    }
}

impl From<Size> for Cell {
    fn from(size: Size) -> Cell {
        match size {
            Size::Share(share) => share.into(),
            Size::Weight(Weight(weight)) => weight.into(),
        }
    }
}

impl Size {
    fn weight(self) -> i128 {
        let factor = match self {
            Size::Share(share) => share.into(),
            Size::Weight(Weight(weight)) => weight,
        };
        Unrounded::product(Money::from_cents(1), factor).weight()
    }
}

impl Codes {
    fn read(record: &Record, scope: &Scope) -> Option<Codes> {
        let errors = record.problems.errors();
        let fund = record
            .get(FUND.optional().only(WITH_PAYROLL))
            .and_then(|name| record.check(FUND, Code::UnknownFund, scope.funds.named(&name).cloned()));
        let codes =
            Codes { fund, cost_center: record.get(COST_CENTER), dimensions: dimensions_of(record, &scope.dimensions) };
        (record.problems.errors() == errors).then_some(codes)
    }

    pub fn fit(&self, unit: &Unit) -> bool {
        self.fund.as_ref().is_none_or(|fund| *fund == unit.fund)
            && self.cost_center.as_ref().is_none_or(|center| *center == unit.cost_center)
            && self.dimensions.iter().all(|(dimension, code)| unit.dimensions.get(dimension) == &**code)
    }

    /// Whether they fit all that the others do.
    fn cover(&self, others: &Codes) -> bool {
        (self.fund.is_none() || self.fund == others.fund)
            && (self.cost_center.is_none() || self.cost_center == others.cost_center)
            && self.dimensions.iter().all(|(dimension, code)| others.dimensions.get(dimension) == &**code)
    }

    /// The unit keeps the codes that these do not name.
    pub fn laid_over(&self, unit: &Unit) -> Unit {
        Unit {
            fund: self.fund.clone().unwrap_or_else(|| unit.fund.clone()),
            cost_center: self.cost_center.clone().unwrap_or_else(|| unit.cost_center.clone()),
            dimensions: unit.dimensions.and(&self.dimensions),
        }
    }

    /// As "fund LAB, program P2"; empty if there are none.
    pub fn words(&self) -> String {
        let fund = self.fund.iter().map(|fund| format!("fund {fund}"));
        let center = self.cost_center.iter().map(|center| format!("cost center {center}"));
        let dimensions = self.dimensions.iter().map(|(dimension, code)| format!("{dimension} {code}"));
        list(fund.chain(center).chain(dimensions), ", ")
    }
}

impl Allocation {
    pub fn has_period(&self, end: Date) -> bool {
        self.from.is_none_or(|from| from <= end) && self.through.is_none_or(|through| end <= through)
    }

    pub fn weights(&self) -> Vec<i128> {
        self.parts.iter().map(|part| part.size.weight()).collect()
    }

    fn shares_days_with(&self, other: &Allocation) -> bool {
        let is_in_order =
            |from: Option<Date>, through: Option<Date>| from.zip(through).is_none_or(|(from, through)| from <= through);
        is_in_order(self.from, other.through) && is_in_order(other.from, self.through)
    }

    pub fn overlap_with(&self, earlier: &Allocation) -> Problem {
        let cause = say!("this allocation takes some of what the one at {place} takes", place = earlier.place);
        let remedy = "end one with `through` before the other begins with `from`, or narrow `where`";
        Problem::error(Code::Allocation, &self.place, cause, remedy)
    }
}

/// `plans` are those of a contractor's book.
pub(super) fn read(book: &Record, scope: &Scope, plans: Option<&[Plan]>) -> Allocations {
    let mut singled_out = Vec::new();
    let all = book.tables(RecordKind::Allocation, |record| read_one(record, scope, plans, &mut singled_out));
    refuse_certain_overlaps(&all, book.problems);
    Allocations { all, singled_out }
}

fn read_one(
    record: &Record,
    scope: &Scope,
    plans: Option<&[Plan]>,
    singled_out: &mut Vec<Person>,
) -> Option<Allocation> {
    let errors = record.problems.errors();
    let (from, through, reason) = (record.get(FROM), record.get(THROUGH), record.get(REASON));
    if from.zip(through).is_some_and(|(from, through)| from > through) {
        record.refuse(THROUGH, "is before `from`", "give the ends of the first and the last period");
    }
    if !record.has(WHERE) {
        let example = if plans.is_some() { "plan = \"SALARIED\"" } else { "cost_center = \"ADM\"" };
        record.missing(WHERE, format!("say what is divided, as where = {{ {example} }}"));
    }
    let matching = record.table(WHERE, |own| match plans {
        Some(plans) => Some((None, Some(Codes::default()), Some(read_plan(own, plans)?))),
        None => Some((own.get(EMPLOYEE_ID), Codes::read(own, scope), None)),
    });
    let parts = record.tables(TO, |part| read_part(part, scope));
    if record.items(TO).is_empty() {
        record.missing(TO, "say where it goes, as to = [{ cost_center = \"OPS\", share = \"60%\" }]");
    }
    if record.problems.errors() > errors {
        return None;
    }
    let parts = record.check(TO, Code::Allocation, completed(parts))?;
    let (person, codes, plan) = matching?;
    let employee = person.map(|person| {
        if !singled_out.contains(&person) {
            singled_out.push(person);
        }
        singled_out.iter().take_while(|&&known| known != person).count() as u32
    });
    Some(Allocation { codes: codes?, employee, plan, from, through, parts, reason, place: record.place.clone() })
}

fn read_plan(matching: &Record, plans: &[Plan]) -> Option<String> {
    let id = matching.get(PLAN.required())?;
    if plans.iter().all(|plan| plan.id() != id) {
        matching.refuse(PLAN, "is not a plan in this book", suggest(&id, plans.iter().map(Plan::id)));
    }
    Some(id)
}

fn read_part(part: &Record, scope: &Scope) -> Option<Part> {
    let (codes, share, weight) = (Codes::read(part, scope), part.get(SHARE), part.get(WEIGHT));
    if share.is_some_and(Rate::is_negative) {
        part.refuse(SHARE, "is negative", "give the part of the pay that goes there, as \"60%\"");
    }
    if part.has(SHARE) {
        part.refuse(WEIGHT, "is given beside a `share`", "give each part a share, or each a weight");
    } else if !part.has(WEIGHT) {
        part.missing(SHARE.name(), "give each part a share, as \"60%\", or each a `weight`, such as its hours");
    }
    Some(Part { codes: codes?, size: share.map(Size::Share).or(weight.map(Size::Weight))? })
}

/// With a part for what the shares leave.
fn completed(mut parts: Vec<Part>) -> Result<Vec<Part>, Fault> {
    let mut shares = Vec::new();
    for part in &parts {
        if let Size::Share(share) = part.size {
            shares.push(share);
        }
    }
    if shares.is_empty() {
        if parts.iter().all(|part| part.size.weight() == 0) {
            return Err(Fault::new("has weights that add up to nothing", "give at least one part a weight above 0"));
        }
        return Ok(parts);
    }
    if shares.len() < parts.len() {
        return Err(Fault::new("mixes shares and weights", "give each part a share, or each a weight"));
    }
    let total = shares.into_iter().fold(Rate::ZERO, |total, share| total + share);
    if total > Rate::WHOLE {
        return Err(Fault::new(say!("has shares that add up to {total}", total), "lower them to 100% or less in all"));
    }
    if total < Rate::WHOLE {
        parts.push(Part { codes: Codes::default(), size: Size::Share(Rate::WHOLE - total) });
    }
    Ok(parts)
}

/// Two that name different kinds of code overlap only if some pay has both, which is seen when the pay is read.
fn refuse_certain_overlaps(all: &[Allocation], problems: &Problems) {
    for (index, later) in all.iter().enumerate() {
        let overlaps = |earlier: &&Allocation| {
            earlier.employee == later.employee
                && earlier.plan == later.plan
                && earlier.shares_days_with(later)
                && (earlier.codes.cover(&later.codes) || later.codes.cover(&earlier.codes))
        };
        if let Some(earlier) = all[..index].iter().find(overlaps) {
            problems.add(later.overlap_with(earlier));
        }
    }
}
