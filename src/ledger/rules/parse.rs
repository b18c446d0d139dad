//! Reads the text of amounts and conditions.

use std::cmp::Ordering;

use super::expr::{Condition, Expr, Written};
use crate::base::money::{Money, Rate};
use crate::base::problem::Fault;
use crate::base::record::{FromField, Value};
use crate::ledger::event::Quantity;

const MOST_DEPTH: usize = 64;
const MOST_LENGTH: usize = 4_000;
const GRAMMAR: &str = "amounts use names, numbers without commas, + and -, money * rate, min(a, b), max(a, b) and \
                       parentheses; conditions add flags, < <= == != >= >, and, or, not";

impl FromField for Written<Expr> {
    const EXAMPLE: &'static str = "\"amount\"";

    fn from_field(value: &Value) -> Result<Self, Fault> {
        whole(value.text()?, Node::amount)
    }
}

impl FromField for Written<Condition> {
    fn from_field(value: &Value) -> Result<Self, Fault> {
        match value {
            Value::Bool(truth) => whole(&truth.to_string(), Node::condition),
            other => whole(other.text()?, Node::condition),
        }
    }
}

fn whole<T>(text: &str, finish: fn(Node) -> Result<T, Fault>) -> Result<Written<T>, Fault> {
    if text.len() > MOST_LENGTH {
        return Err(Fault::new(
            "is too long",
            "an expression has at most 4,000 characters: split it over lines of the rule",
        ));
    }
    let mut parser = Parser { rest: text.trim_start(), depth: 0 };
    let node = parser.any()?;
    if !parser.rest.is_empty() {
        return Err(parser.stuck());
    }
    Ok(Written { text: text.trim().to_owned(), tree: finish(node)? })
}

/// A parenthesis may open an amount or a condition, so one grammar reads both and each operator checks its sides.
enum Node {
    Amount(Expr),
    Truth(Condition),
}

impl Node {
    fn amount(self) -> Result<Expr, Fault> {
        match self {
            Node::Amount(expr) => Ok(expr),
            Node::Truth(_) => Err(Fault::new("has a condition where an amount belongs", GRAMMAR)),
        }
    }

    fn condition(self) -> Result<Condition, Fault> {
        match self {
            Node::Truth(condition) => Ok(condition),
            Node::Amount(Expr::Name(name)) => Ok(Condition::Flag(name)),
            Node::Amount(_) => Err(Fault::new("has an amount where a condition belongs", GRAMMAR)),
        }
    }
}

struct Parser<'a> {
    rest: &'a str,
    depth: usize,
}

fn in_word(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_' || letter == '.'
}

impl<'a> Parser<'a> {
    fn stuck(&self) -> Fault {
        match self.rest.chars().take(20).collect::<String>().as_str() {
            "" => Fault::new("ends too soon", GRAMMAR),
            next => Fault::new(format!("cannot be read at {next:?}"), GRAMMAR),
        }
    }

    fn take(&mut self, token: &str) -> bool {
        let after =
            self.rest.strip_prefix(token).filter(|after| !(token.ends_with(in_word) && after.starts_with(in_word)));
        after.map(|after| self.rest = after.trim_start()).is_some()
    }

    fn expect(&mut self, token: &str) -> Result<(), Fault> {
        if self.take(token) { Ok(()) } else { Err(self.stuck()) }
    }

    fn word(&mut self) -> Result<&'a str, Fault> {
        let (word, after) = self.rest.split_at(self.rest.find(|letter| !in_word(letter)).unwrap_or(self.rest.len()));
        if word.is_empty() {
            return Err(self.stuck());
        }
        self.rest = after.trim_start();
        Ok(word)
    }

    fn deeper(&mut self, read: impl FnOnce(&mut Self) -> Result<Node, Fault>) -> Result<Node, Fault> {
        self.depth += 1;
        if self.depth > MOST_DEPTH {
            return Err(Fault::new("is nested too deeply", "an expression nests at most 64 deep"));
        }
        let node = read(self);
        self.depth -= 1;
        node
    }

    fn any(&mut self) -> Result<Node, Fault> {
        self.joined("or", Condition::Any, |parser| parser.joined("and", Condition::All, Parser::comparison))
    }

    fn joined(
        &mut self,
        word: &str,
        join: fn(Vec<Condition>) -> Condition,
        part: fn(&mut Self) -> Result<Node, Fault>,
    ) -> Result<Node, Fault> {
        let first = part(self)?;
        if !self.take(word) {
            return Ok(first);
        }
        let mut parts = vec![first.condition()?, part(self)?.condition()?];
        while self.take(word) {
            parts.push(part(self)?.condition()?);
        }
        Ok(Node::Truth(join(parts)))
    }

    fn comparison(&mut self) -> Result<Node, Fault> {
        use Ordering::{Equal, Greater, Less};
        if self.take("not") {
            return Ok(Node::Truth(Condition::Not(Box::new(self.deeper(Parser::comparison)?.condition()?))));
        }
        let left = self.sum()?;
        let signs = [
            ("<=", Greater, true),
            (">=", Less, true),
            ("!=", Equal, true),
            ("==", Equal, false),
            ("<", Less, false),
            (">", Greater, false),
        ];
        let Some((_, order, negated)) = signs.into_iter().find(|(sign, ..)| self.take(sign)) else { return Ok(left) };
        let test = Condition::Compare(left.amount()?, order, self.sum()?.amount()?);
        Ok(Node::Truth(if negated { Condition::Not(Box::new(test)) } else { test }))
    }

    fn sum(&mut self) -> Result<Node, Fault> {
        let first = self.signed()?;
        let first = self.product(first)?;
        if !self.rest.starts_with(['+', '-']) {
            return Ok(first);
        }
        let mut terms = vec![first.amount()?];
        while let Some(sign) = ["+", "-"].into_iter().find(|sign| self.take(sign)) {
            let factor = self.signed()?;
            let term = self.product(factor)?.amount()?;
            terms.push(if sign == "-" { Expr::Negated(Box::new(term)) } else { term });
        }
        Ok(Node::Amount(Expr::Sum(terms)))
    }

    fn product(&mut self, left: Node) -> Result<Node, Fault> {
        if !self.take("*") {
            return Ok(left);
        }
        let product = Expr::Product(Box::new(left.amount()?), Box::new(self.signed()?.amount()?));
        self.deeper(|parser| parser.product(Node::Amount(product)))
    }

    fn signed(&mut self) -> Result<Node, Fault> {
        if self.take("-") {
            return Ok(Node::Amount(Expr::Negated(Box::new(self.deeper(Parser::signed)?.amount()?))));
        }
        if self.take("(") {
            let inner = self.deeper(Parser::any)?;
            return self.expect(")").map(|()| inner);
        }
        let word = self.word()?;
        Ok(Node::Amount(match word {
            "true" | "false" => return Ok(Node::Truth(Condition::Always(word == "true"))),
            "min" if self.take("(") => Expr::Least(self.arguments()?),
            "max" if self.take("(") => Expr::Greatest(self.arguments()?),
            "balance" if self.take("(") => {
                let account = self.word()?;
                self.expect(")")?;
                Expr::Name(format!("balance({account})"))
            }
            name if !name.starts_with(|first: char| first.is_ascii_digit() || first == '.') => {
                Expr::Name(name.to_owned())
            }
            rate if self.take("%") => Expr::Constant(Quantity::Rate(Rate::read(&format!("{rate}%"))?)),
            amount => Expr::Constant(Quantity::Money(self.number(amount)?)),
        }))
    }

    /// `min(a, 1,000)` would otherwise be read as the least of a, 1 and 0.
    fn number(&self, digits: &str) -> Result<Money, Fault> {
        let group = self.rest.strip_prefix(',').and_then(|after| after.get(..3));
        if group.is_some_and(|group| group.bytes().all(|byte| byte.is_ascii_digit())) {
            return Err(Fault::new(
                "has a comma within a number",
                "write numbers in expressions without commas, as 1000",
            ));
        }
        Money::read(digits)
    }

    fn arguments(&mut self) -> Result<Vec<Expr>, Fault> {
        let mut arguments = vec![self.deeper(Parser::sum)?.amount()?];
        while self.take(",") {
            arguments.push(self.deeper(Parser::sum)?.amount()?);
        }
        self.expect(")").map(|()| arguments)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::base::calendar::Date;
    use crate::base::money::Rounding;
    use crate::base::names::Unit;
    use crate::base::problem::Place;
    use crate::ledger::event::Event;

    fn event() -> Event {
        Event::new("e", Date::new(2026, 1, 1).unwrap(), Unit::of(&"F".into()), &Place::file("book.toml"))
            .with("a", Money::from_cents(1001))
            .with("order", Money::from_cents(300))
    }

    fn cents(text: &str) -> Result<i128, Fault> {
        Ok(whole(text, Node::amount)?.tree.money(&event().amounts, Rounding::Cents)?.cents())
    }

    fn holds(text: &str) -> bool {
        whole(text, Node::condition).unwrap().tree.holds(&event(), &|flag| flag == "on", Rounding::Cents).unwrap()
    }

    #[test]
    fn products_bind_first_and_round_once_each() {
        assert_eq!(cents("order + a * 50%"), Ok(801));
        assert_eq!(cents("(100% - 35%) * order - -1.50"), Ok(345));
        assert_eq!(cents("max(a - order - order, min(order, 1))"), Ok(401));
    }

    #[test]
    fn conditions_join_flags_and_comparisons() {
        assert!(holds("on and not off and (a - 1) >= order"));
        assert!(holds("off and false or a != order"));
        assert!(!holds("not (on or off) or order > 3"));
    }

    #[test]
    fn doubtful_expressions_are_refused() {
        for text in ["a * 2", "a * order", "a + 5%", "min(a, 1,000)", "a +", "a / 2", "a > 1", "5%", "0.001"] {
            assert!(cents(text).is_err(), "{text}");
        }
        assert!(
            cents(&format!("{}a{}", "(".repeat(65), ")".repeat(65))).unwrap_err().cause.to_string().contains("deeply")
        );
    }

    fn written() -> impl Strategy<Value = (String, i128)> {
        let leaf = prop_oneof![
            Just(("a".to_owned(), 1001)),
            (0..1_000_000_i64).prop_map(|cents| (Money::from_cents(cents).to_string(), cents.into())),
        ];
        leaf.prop_recursive(5, 30, 2, |inner| {
            (inner.clone(), inner, 0..4).prop_map(|((left, x), (right, y), operator)| match operator {
                0 => (format!("{left} + {right}"), x + y),
                1 => (format!("{left}-({right})"), x - y),
                2 => (format!("min({left}, {right})"), x.min(y)),
                _ => (format!(" max( {left} , {right} ) "), x.max(y)),
            })
        })
    }

    proptest! {
        #![proptest_config(crate::seeded(512))]

        #[test]
        fn no_text_panics(text in "(a|min|max|balance|not|and|or|[-+*(),<>=!% .0-9é]){0,40}|\\PC*") {
            prop_assert!(cents(&text).ok().is_none_or(|cents| cents.abs() <= Money::LIMIT.cents()));
            prop_assert!(whole(&text, Node::condition).ok().is_none_or(|read| read.text == text.trim()));
        }

        #[test]
        fn a_written_expression_has_its_value((text, value) in written()) {
            prop_assert_eq!(cents(&text), Ok(value));
        }
    }
}
