//! The amounts and conditions of rules, and their values for an event.

use std::cmp::Ordering;

use crate::base::money::{Money, Rounding};
use crate::base::problem::Fault;
use crate::ledger::event::{Amounts, Event, Quantity, quantity};

#[derive(Clone, Debug, PartialEq)]
pub enum Expr {
    Constant(Quantity),
    /// An amount of the event. `balance(role)` is one too: the engine adds it before posting.
    Name(String),
    Negated(Box<Expr>),
    Sum(Vec<Expr>),
    Product(Box<Expr>, Box<Expr>),
    Least(Vec<Expr>),
    Greatest(Vec<Expr>),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Condition {
    Always(bool),
    Flag(String),
    /// True when left compares with right in this way.
    Compare(Expr, Ordering, Expr),
    Not(Box<Condition>),
    All(Vec<Condition>),
    Any(Vec<Condition>),
}

/// An expression or condition with the text that it was read from.
#[derive(Clone, Debug)]
pub struct Written<T> {
    pub text: String,
    pub tree: T,
}

/// The account that a name such as `balance(unfunded_leave)` asks about.
pub fn balance_of(name: &str) -> Option<&str> {
    name.strip_prefix("balance(")?.strip_suffix(')')
}

fn mixed() -> Fault {
    Fault::new("mixes money and rates", "add and compare like with like, and multiply money by a rate such as 50%")
}

impl Expr {
    pub fn names<'a>(&'a self, found: &mut Vec<&'a str>) {
        match self {
            Expr::Constant(_) => {}
            Expr::Name(name) => found.push(name),
            Expr::Negated(inner) => inner.names(found),
            Expr::Product(left, right) => [left, right].into_iter().for_each(|side| side.names(found)),
            Expr::Sum(terms) | Expr::Least(terms) | Expr::Greatest(terms) => {
                terms.iter().for_each(|term| term.names(found));
            }
        }
    }

    /// The names that it adds and subtracts, each with its sign. `None` if it is more than a sum of names.
    pub fn signed_names(&self) -> Option<Vec<(&str, i64)>> {
        match self {
            Expr::Name(name) => Some(vec![(name, 1)]),
            Expr::Negated(inner) => Some(inner.signed_names()?.into_iter().map(|(name, sign)| (name, -sign)).collect()),
            Expr::Sum(terms) => Some(terms.iter().map(Expr::signed_names).collect::<Option<Vec<_>>>()?.concat()),
            _ => None,
        }
    }

    pub fn money(&self, amounts: &Amounts, rounding: Rounding) -> Result<Money, Fault> {
        match self.value(amounts, rounding)? {
            Quantity::Money(amount) => Ok(amount),
            Quantity::Rate(_) => Err(mixed()),
        }
    }

    fn value(&self, amounts: &Amounts, rounding: Rounding) -> Result<Quantity, Fault> {
        use Quantity::{Money, Rate};
        type Step = fn(Quantity, Quantity) -> Result<Quantity, Fault>;
        let fold = |terms: &[Expr], step: Step| {
            let mut values = terms.iter().map(|term| term.value(amounts, rounding));
            let first = values.next().ok_or_else(mixed)??;
            values.try_fold(first, |so_far, next| step(so_far, next?))
        };
        let value = match self {
            Expr::Constant(value) => *value,
            Expr::Name(name) => quantity(amounts, name).ok_or_else(|| {
                Fault::new(format!("needs the amount {name:?}"), format!("add {name} to the event's amounts"))
            })?,
            Expr::Negated(inner) => match inner.value(amounts, rounding)? {
                Money(amount) => Money(-amount),
                Rate(rate) => Rate(crate::base::money::Rate::ZERO - rate),
            },
            Expr::Product(left, right) => match (left.value(amounts, rounding)?, right.value(amounts, rounding)?) {
                (Money(amount), Rate(rate)) | (Rate(rate), Money(amount)) => Money(amount.times(rate, rounding)),
                _ => return Err(mixed()),
            },
            Expr::Sum(terms) => fold(terms, |left, right| match (left, right) {
                (Money(left), Money(right)) => Ok(Money(left + right)),
                (Rate(left), Rate(right)) => Ok(Rate(left + right)),
                _ => Err(mixed()),
            })?,
            Expr::Least(terms) => fold(terms, |left, right| {
                compare(left, right)?;
                Ok(left.min(right))
            })?,
            Expr::Greatest(terms) => fold(terms, |left, right| {
                compare(left, right)?;
                Ok(left.max(right))
            })?,
        };
        match value {
            Money(amount) if !amount.in_range() => Err(Fault::new(
                "overflows: the result is too large",
                "an amount has at most 15 digits before the cents",
            )),
            value => Ok(value),
        }
    }
}

fn compare(left: Quantity, right: Quantity) -> Result<Ordering, Fault> {
    match (left, right) {
        (Quantity::Money(_), Quantity::Money(_)) | (Quantity::Rate(_), Quantity::Rate(_)) => Ok(left.cmp(&right)),
        _ => Err(mixed()),
    }
}

impl Condition {
    /// The flags and comparisons that it is made of.
    pub fn tests<'a>(&'a self, found: &mut Vec<&'a Condition>) {
        match self {
            Condition::Always(_) => {}
            Condition::Flag(_) | Condition::Compare(..) => found.push(self),
            Condition::Not(inner) => inner.tests(found),
            Condition::All(parts) | Condition::Any(parts) => parts.iter().for_each(|part| part.tests(found)),
        }
    }

    /// Its truth given that of each test; `None` where it turns on a test that `test` cannot answer.
    pub fn decide(&self, test: &mut dyn FnMut(&Condition) -> Option<bool>) -> Option<bool> {
        let mut join = |parts: &[Condition], decisive: bool| {
            let mut outcome = Some(!decisive);
            for part in parts {
                match part.decide(test) {
                    Some(truth) if truth == decisive => return Some(decisive),
                    Some(_) => {}
                    None => outcome = None,
                }
            }
            outcome
        };
        match self {
            Condition::Always(truth) => Some(*truth),
            Condition::All(parts) => join(parts, false),
            Condition::Any(parts) => join(parts, true),
            Condition::Not(inner) => inner.decide(test).map(|truth| !truth),
            Condition::Flag(_) | Condition::Compare(..) => test(self),
        }
    }

    pub fn holds(&self, event: &Event, flag: &dyn Fn(&str) -> bool, rounding: Rounding) -> Result<bool, Fault> {
        let mut fault = None;
        let truth = self.decide(&mut |test| match test {
            Condition::Flag(name) => Some(flag(name)),
            Condition::Compare(left, wanted, right) => {
                let order = left
                    .value(&event.amounts, rounding)
                    .and_then(|left| compare(left, right.value(&event.amounts, rounding)?));
                order.map(|order| order == *wanted).map_err(|found| fault = Some(found)).ok()
            }
            _ => None,
        });
        fault.map_or(Ok(truth == Some(true)), Err)
    }
}
