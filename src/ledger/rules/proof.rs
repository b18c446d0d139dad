//! Proves that a rule balances for all amounts, by cancelling terms.

use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::fmt;

use super::expr::{Condition, Expr};
use super::rule::{Rule, Side};
use crate::base::money::Money;
use crate::base::names::Word;
use crate::base::problem::Fault;
use crate::base::wording::list;
use crate::ledger::event::Quantity;
use crate::ledger::journal::AccountSet;

/// Every combination of these is tried.
const MOST_TESTS: usize = 12;
/// The combinations, times the lines or the places where a test is written, whichever are more.
const MOST_TRIALS: usize = 25_000_000;

/// A sum of terms, each so many times, and a constant. `min`, `max` and rounded products are opaque terms.
#[derive(Clone, Default, PartialEq, Eq)]
struct Terms {
    times: BTreeMap<String, i64>,
    constant: Money,
}

impl Terms {
    fn of(expr: &Expr) -> Terms {
        let mut terms = Terms::default();
        terms.add(expr, 1);
        terms
    }

    fn add(&mut self, expr: &Expr, sign: i64) {
        let term = match expr {
            Expr::Constant(Quantity::Money(amount)) => return self.constant += amount.times_whole(sign),
            Expr::Negated(inner) => return self.add(inner, -sign),
            Expr::Sum(parts) => return parts.iter().for_each(|part| self.add(part, sign)),
            Expr::Constant(Quantity::Rate(rate)) => format!("{}%", rate.as_percent().normalize()),
            Expr::Name(name) => name.clone(),
            Expr::Product(left, right) => format!("({})", unordered([&**left, &**right], ") * (")),
            Expr::Least(parts) => format!("min({})", unordered(parts, ", ")),
            Expr::Greatest(parts) => format!("max({})", unordered(parts, ", ")),
        };
        *self.times.entry(term).or_default() += sign;
        self.times.retain(|_, times| *times != 0);
    }

    fn difference(left: &Expr, right: &Expr) -> String {
        let mut terms = Terms::of(left);
        terms.add(right, -1);
        terms.to_string()
    }
}

fn unordered<'a>(parts: impl IntoIterator<Item = &'a Expr>, separator: &str) -> String {
    let mut parts: Vec<String> = parts.into_iter().map(|part| Terms::of(part).to_string()).collect();
    parts.sort();
    parts.join(separator)
}

impl fmt::Display for Terms {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let named = self.times.iter().map(|(term, &times)| match times.abs() {
            1 => (times < 0, term.clone()),
            size => (times < 0, format!("{size} x {term}")),
        });
        let constant = (!self.constant.is_zero() || self.times.is_empty())
            .then(|| (self.constant.is_negative(), self.constant.abs().to_string()));
        for (index, (negative, term)) in named.chain(constant).enumerate() {
            let signs = if index == 0 { ["", "-"] } else { [" + ", " - "] };
            write!(out, "{}{term}", signs[usize::from(negative)])?;
        }
        Ok(())
    }
}

/// What a test's answer turns on: a flag, or the sign of a difference.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Question {
    Flag(String),
    Sign(String),
}

impl Question {
    fn outcomes(&self) -> &'static [Ordering] {
        match self {
            Question::Flag(_) => &[Ordering::Less, Ordering::Greater],
            Question::Sign(_) => &[Ordering::Less, Ordering::Equal, Ordering::Greater],
        }
    }
}

/// What a test turns on, and the outcome that makes it true. `a > b` and `b < a` turn on the same thing.
fn question(test: &Condition) -> (Question, Ordering) {
    match test {
        Condition::Compare(left, order, right) => {
            let (forward, backward) = (Terms::difference(left, right), Terms::difference(right, left));
            if forward > backward {
                (Question::Sign(forward), *order)
            } else {
                (Question::Sign(backward), order.reverse())
            }
        }
        Condition::Flag(name) => (Question::Flag(name.clone()), Ordering::Greater),
        _ => (Question::Sign(String::new()), Ordering::Greater),
    }
}

pub fn prove(rule: &Rule) -> Result<(), Fault> {
    let mut tests = Vec::new();
    rule.conditions().for_each(|condition| condition.tests(&mut tests));
    let asked: Vec<(&Condition, (Question, Ordering))> = tests.into_iter().map(|test| (test, question(test))).collect();
    let mut questions: Vec<&Question> = asked.iter().map(|(_, (question, _))| question).collect();
    questions.sort_unstable();
    questions.dedup();
    if questions.len() > MOST_TESTS {
        return Err(Fault::new("has too many conditions to prove", "a rule has at most 12 different tests: split it"));
    }

    let cases: usize = questions.iter().map(|question| question.outcomes().len()).product();
    if cases.saturating_mul(rule.lines.len().max(asked.len())) > MOST_TRIALS {
        let remedy = "its lines, times the ways that its tests can come out, are at most 25,000,000: split it";
        return Err(Fault::new("has too many conditions to prove for its length", remedy));
    }
    // Each test, by its address, with the number of its question and the answer that makes it true.
    let wanted = asked.iter().map(|(test, (question, answer))| {
        (std::ptr::from_ref(*test), (questions.partition_point(|&other| other < question), *answer))
    });
    let wanted: foldhash::HashMap<_, _> = wanted.collect();
    let mut proved = std::collections::BTreeSet::new();
    for mut case in 0..cases {
        let mut answers = Vec::new();
        for &question in &questions {
            answers.push(question.outcomes()[case % question.outcomes().len()]);
            case /= question.outcomes().len();
        }
        let holds = |when: Option<&Condition>| {
            let mut answer = |test: &Condition| {
                wanted.get(&std::ptr::from_ref(test)).map(|&(question, answer)| answers[question] == answer)
            };
            when.is_none_or(|when| when.decide(&mut answer) == Some(true))
        };
        let applies = holds(rule.condition());
        let live: Vec<bool> = rule.lines.iter().map(|line| applies && holds(line.condition())).collect();
        if !proved.contains(&live) {
            cancel(rule, &live)?;
            proved.insert(live);
        }
    }
    Ok(())
}

/// Cancels the debits against the credits of the lines that post together.
fn cancel(rule: &Rule, live: &[bool]) -> Result<(), Fault> {
    let lines = || rule.lines.iter().zip(live);
    for set in AccountSet::ALL {
        let mut left = Terms::default();
        for (line, _) in lines().filter(|&(line, &live)| live && set.holds(&line.account)) {
            left.add(&line.amount.tree, if line.side == Side::Debit { 1 } else { -1 });
        }
        if left != Terms::default() {
            let mut case: Vec<String> =
                lines().filter_map(|(line, live)| Some(format!("{:?} is {live}", line.when.as_ref()?.text))).collect();
            case.sort();
            case.dedup();
            let when = if case.is_empty() { String::new() } else { format!("when {}, ", list(case, " and ")) };
            return Err(Fault::new(
                format!("does not balance for all amounts: {when}its {set} debits less credits leave `{left}`"),
                "debit and credit the same terms; min, max and products must be written alike on both sides",
            ));
        }
    }
    Ok(())
}
