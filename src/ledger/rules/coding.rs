//! The dimensions that rule data sets, by the element of cost that a line is for.
//!
//! A rule debits `retirement + fehb` to one account. The data says that each name is an element with its own codes,
//! and which accounts and parties carry which dimension. So the one line becomes two, whose total is the same.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::chart::{Chart, keyed};
use super::expr::Expr;
use crate::base::dimension::{Dimension, Dimensions};
use crate::base::message::{RecordKind, say};
use crate::base::money::Money;
use crate::base::problem::{Code, Fault, Problems};
use crate::base::record::{self, Record};
use crate::base::wording::suggest;
use crate::ledger::event::{Amounts, Event, Quantity, quantity};
use crate::ledger::journal::Party;

#[derive(Clone, Debug)]
pub struct Element {
    pub name: String,
    /// The amount that this element is part of. With `is_rest`, the element is what that amount's other elements leave.
    within: Option<String>,
    is_rest: bool,
    /// The flag of events whose whole amount is for this element.
    flag: Option<String>,
}

/// A dimension whose codes are set by rule data.
#[derive(Clone, Debug)]
pub struct Coded {
    pub dimension: Dimension,
    /// The table in which a book gives its own codes.
    table: Dimension,
    /// A line carries the dimension if it has one of these roles or parties.
    roles: Vec<String>,
    parties: Vec<String>,
    /// The code of each element of cost.
    pub codes: BTreeMap<String, Arc<str>>,
    /// The element for which a payroll's column, if one is mapped, gives each row's own code.
    from_payroll: Option<String>,
    pub source: String,
    pub unconfirmed: Option<String>,
}

#[derive(Clone, Debug, Default)]
pub struct Coding {
    elements: Vec<Element>,
    pub coded: Vec<Coded>,
    /// The book's dimensions, in its order.
    pub declared: Vec<Dimension>,
}

/// How one rule line is coded.
#[derive(Clone, Debug, Default)]
pub struct LineCodes {
    /// The codes that the rule line itself gives.
    fixed: Dimensions,
    /// By element, for the dimensions that the line carries.
    by_element: BTreeMap<String, Dimensions>,
}

impl Coding {
    /// What every federal edition has, before any book.
    pub fn federal() -> Coding {
        let mut coding = Coding::default();
        record::shipped("dimensions.toml", &Problems::default(), |file| {
            coding.read_layer(file);
            Some(())
        });
        coding
    }

    /// The dimensions that rules set, and that a payroll may have a column for.
    pub fn of_payroll(&self) -> impl Iterator<Item = Dimension> {
        self.coded.iter().filter(|coded| coded.from_payroll.is_some()).map(|coded| coded.dimension)
    }

    /// An event's codes without those that only some of its lines may carry.
    pub(super) fn on_every_line(&self, own: &Dimensions) -> Dimensions {
        if self.of_payroll().all(|dimension| own.get(dimension).is_empty()) {
            return own.clone();
        }
        own.only(&self.own())
    }

    /// The payroll's own codes that take the place of an element's usual ones.
    fn given_for(&self, element: &str, usual: &Dimensions, own: &Dimensions) -> Dimensions {
        let given = self.coded.iter().filter(|coded| coded.from_payroll.as_deref() == Some(element));
        let carried = given.map(|coded| coded.dimension).filter(|&dimension| !usual.get(dimension).is_empty());
        own.only(&Vec::from_iter(carried))
    }

    pub(super) fn read_layer(&mut self, file: &Record) {
        self.elements.extend(file.tables("element", |record| {
            let is_rest = record.optional("rest").unwrap_or(false);
            Some(Element {
                within: record.optional("within"),
                is_rest,
                flag: record.optional("flag"),
                name: record.required("name")?,
            })
        }));
        self.coded.extend(file.tables("dimension", |record| {
            Some(Coded {
                roles: record.optional("roles").unwrap_or_default(),
                parties: record.optional("parties").unwrap_or_default(),
                codes: keyed::<String>(record, "codes")
                    .into_iter()
                    .map(|(element, code)| (element, code.into()))
                    .collect(),
                from_payroll: record.optional("from_payroll"),
                unconfirmed: record.optional("unconfirmed"),
                source: record.required("source")?,
                table: Dimension::named(&record.required::<String>("table")?),
                dimension: Dimension::named(&record.required::<String>("name")?),
            })
        }));
    }

    /// Lays the book's own codes over the shipped ones.
    pub(super) fn read_book(&mut self, book: &Record) {
        for coded in &mut self.coded {
            for field in book.pairs(coded.table) {
                let names = || self.elements.iter().map(|element| element.name.as_str());
                let fault = || Fault::new("is not an element of cost", suggest(&field.key, names()));
                let known = field.check(
                    names().find(|name| *name == field.key).ok_or_else(fault),
                    Code::UnknownKey,
                    book.problems,
                );
                coded.codes.extend(
                    known.and(field.read::<String>(book.problems)).map(|code| (field.key.clone(), code.into())),
                );
            }
            if !self.declared.contains(&coded.dimension) && book.has(coded.table) {
                let cause = say!(
                    dimension_codes_unused =
                        "these codes are not used, since {dimension} is not among the book's `dimensions`",
                    dimension = coded.dimension.name()
                );
                let remedy = say!(
                    "add dimensions = [{dimension:?}] under {book}",
                    dimension = coded.dimension.name(),
                    book = RecordKind::Book
                );
                book.problems.warn(Code::BadValue, book.place_of(coded.table), cause, remedy);
            }
        }
    }

    /// The declared dimensions that come from payroll columns and records.
    pub fn own(&self) -> Vec<Dimension> {
        let is_own = |dimension: &Dimension| self.coded.iter().all(|coded| coded.dimension != *dimension);
        self.declared.iter().copied().filter(is_own).collect()
    }

    /// A line may give a dimension itself, as a code or as the name of an element.
    pub(super) fn read_line(&self, record: &Record, chart: &Chart, role: &str, party: Option<Party>) -> LineCodes {
        let mut fixed = Vec::new();
        let mut carried = Vec::new();
        for coded in &self.coded {
            let given: Option<String> = record.optional(coded.dimension);
            let is_role = |own: &String| {
                own == role
                    || (chart.role(role).is_none()
                        && chart.all_of(own).iter().any(|account| account.number.as_str() == role))
            };
            let is_party = |name: &String| chart.named_party(name).is_ok_and(|own| Some(own) == party);
            if !self.declared.contains(&coded.dimension) {
                continue;
            }
            if let Some(code) = given {
                fixed.push((coded.dimension, coded.codes.get(&code).cloned().unwrap_or(code.into())));
            } else if coded.roles.iter().any(is_role) || coded.parties.iter().any(is_party) {
                carried.push(coded);
            }
        }
        fixed.extend(self.own().into_iter().filter_map(|own| Some((own, record.optional::<String>(own)?.into()))));
        let codes = |element: &Element| {
            carried
                .iter()
                .filter_map(|coded| Some((coded.dimension, coded.codes.get(&element.name)?.clone())))
                .collect()
        };
        let mut by_element = BTreeMap::new();
        if !carried.is_empty() {
            by_element.extend(self.elements.iter().map(|element| (element.name.clone(), codes(element))));
        }
        LineCodes { by_element, fixed: fixed.into_iter().collect() }
    }

    /// A line's amount by its codes. `whole` is that amount, for these amounts of the event or of a part of it.
    pub(super) fn pieces(
        &self,
        (line, amount): (&LineCodes, &Expr),
        event: &Event,
        of_kind: Option<&str>,
        (own, amounts): (&Dimensions, &Amounts),
        whole: Money,
    ) -> Vec<(Dimensions, Money)> {
        let LineCodes { fixed, by_element } = line;
        let everywhere = self.on_every_line(own);
        let codes = |element: Option<&str>| match element.and_then(|element| by_element.get_key_value(element)) {
            Some((element, usual)) => everywhere.and(usual).and(&self.given_for(element, usual, own)).and(fixed),
            None => everywhere.and(fixed),
        };
        let flagged = self
            .elements
            .iter()
            .find(|element| element.flag.as_deref().is_some_and(|flag| event.flags.contains(&flag)));
        let usual = flagged.map(|element| element.name.as_str()).or(of_kind);
        let names = if by_element.is_empty() || usual.is_some() { None } else { amount.signed_names() };
        let Some(names) = names else { return vec![(codes(usual), whole)] };
        let money =
            |name: &str| if let Some(Quantity::Money(amount)) = quantity(amounts, name) { amount } else { Money::ZERO };
        let mut pieces = Vec::new();
        for (name, sign) in names {
            let within = || self.elements.iter().filter(|element| element.within.as_deref() == Some(name));
            let mut rest = money(name);
            for element in within().filter(|element| !element.is_rest) {
                pieces.push((codes(Some(&element.name)), money(&element.name).times_whole(sign)));
                rest -= money(&element.name);
            }
            let element = within().find(|element| element.is_rest).map_or(name, |element| &element.name);
            pieces.push((codes(Some(element)), rest.times_whole(sign)));
        }
        pieces
    }
}

impl LineCodes {
    pub fn is_empty(&self) -> bool {
        self.fixed.is_empty() && self.by_element.is_empty()
    }
}
