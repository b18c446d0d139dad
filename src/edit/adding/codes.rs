//! Settles what a payroll file's codes stand for, and what it has no column for.

use std::collections::{BTreeMap, BTreeSet};

use super::columns::toml_name;
use super::purpose::label;
use super::working::Working;
use crate::base::names::Word;
use crate::base::problem::Problem;
use crate::book::category::Category;
use crate::book::payroll;
use crate::book::{Book, Regime};
use crate::edit::funds::name_the_only_fund;
use crate::edit::question::{Choice, Kind, Question, ask, choice, one_of, text};
use crate::edit::written::get;
use crate::input::payroll::PAY_LAG_DAYS;
use crate::input::payroll::{Column, Insurance, Item};
use crate::input::{ColumnKey, Holds, Preview, PreviewColumn};
use crate::measure::terms::with_readings;

/// The file's columns, by the key that each is read as.
pub type Chosen<'p> = BTreeMap<&'static str, Vec<&'p PreviewColumn>>;

const ADD: &str = "add";
const LEAVE_OUT: &str = "leave-out";

fn classes(regime: Regime) -> Kind {
    let mut choices = match regime {
        Regime::Ussgl => Category::choices(),
        _ => vec![
            choice("tier", "Tier One or Two"),
            choice("tier_police_fire", "Tier One or Two, police and fire"),
            choice("opsrp_general", "OPSRP general service"),
            choice("opsrp_police_fire", "OPSRP police and fire"),
        ],
    };
    choices.push(choice("none", "No retirement plan"));
    Kind::OneOf(choices)
}

fn pay_items() -> Kind {
    let adds = Item::ALL.iter().map(|item| choice(item.word(), label(item.word())));
    let deductions = [Item::OtherWithholding, Item::EmployeeRetirement]
        .map(|item| choice(format!("-{item}"), format!("{}, shown as negative", label(item.word()))));
    let choices: Vec<Choice> =
        adds.chain(deductions).chain([choice("ignore", "Nothing: leave its rows out")]).collect();
    Kind::OneOf(choices)
}

/// A book takes "reg" and "REG" for one code.
fn codes(column: &PreviewColumn) -> impl Iterator<Item = &String> {
    let mut seen = BTreeSet::new();
    column.values.iter().filter(move |code| seen.insert(code.to_uppercase()))
}

impl Working<'_> {
    /// `book` is the draft before any of these answers, so that a question stays on the page once it is answered.
    pub fn settle_codes(&mut self, book: &Book, chosen: &Chosen, is_first: bool) -> Result<(), Problem> {
        let column = |key: &str| chosen.get(key).and_then(|columns| columns.first().copied());
        let regime = self.book.regime();
        if column("pay_date").is_none() && !self.has(PAY_LAG_DAYS.declaration.name) && !self.has("defaults.pay_date") {
            self.ask_code(
                &PAY_LAG_DAYS
                    .required()
                    .help("The file has no pay date. Your provider's calendar gives the days.")
                    .into(),
            )?;
        }
        if is_first {
            self.ask_code(&payroll::frequency(regime).into())?;
        }
        if is_first && regime == Regime::Ussgl {
            self.ask_code(&payroll::POST.optional().into())?;
        }
        match column("fund") {
            Some(funds) => self.add_funds(book, funds)?,
            None => self.choose_fund()?,
        }
        match column("retirement_code") {
            Some(retirement) => self.map_retirement_codes(book, retirement)?,
            None if self.has("defaults.retirement_code") => {}
            None => {
                let question =
                    ask("defaults.retirement_code", "Retirement plan of every row", classes(regime)).required();
                self.ask_code(
                    &question.help("No column is read as the retirement code. Choose one above, or a plan here."),
                )?;
            }
        }
        column("pay_code").map_or(Ok(()), |pay_codes| self.map_pay_codes(pay_codes))
    }

    /// A period in which nobody earned overtime may come without that column.
    pub fn excuse_absent(&mut self, found: &Preview) -> Result<(), Problem> {
        let is_read =
            |key: &ColumnKey| found.columns.iter().any(|column| column.key.is_some_and(|own| own.name == key.name));
        let optional =
            found.absent.iter().filter(|(key, _)| key.holds == Holds::Dollars && !key.required && !is_read(key));
        for (name, heading) in optional.map(|(key, heading)| (key.name, heading)).collect::<BTreeMap<_, _>>() {
            let key = format!("defaults.{name}");
            let help = "If the column has only been renamed, give it its old heading and add the file again.";
            let zero = one_of(&[("0", "Count it as zero in such files")]);
            if !self.has(&key) {
                self.ask_code(&ask(key, format!("This file has no column \"{heading}\""), zero).required().help(help))?;
            }
        }
        for (key, heading) in found.absent.iter().filter(|(key, _)| key.holds == Holds::YesOrNo) {
            let default = format!("defaults.{}", key.name);
            if !self.has(&default) {
                let question = format!("This file has no column \"{heading}\" for \"{}\"", label(key.name));
                let who = one_of(&[("no", "Nobody in such files is"), ("yes", "Everyone in such files is")]);
                self.ask_code(&ask(default, question, who).required())?;
            }
        }
        Ok(())
    }

    /// Where no column says who is enrolled, the agency's share does, unless she says otherwise.
    pub fn propose_enrollment(&mut self, chosen: &Chosen) -> Result<(), Problem> {
        if self.book.regime() != Regime::Ussgl || chosen.contains_key(Column::PayCode.word()) {
            return Ok(());
        }
        for Insurance { enrolled, share } in Insurance::BOTH {
            let Some(column) = chosen.get(share.word()).and_then(|columns| columns.first()) else { continue };
            if chosen.contains_key(enrolled.word()) {
                continue;
            }
            let by_share = one_of(&[("share", "Those for whom the agency pays a share")]);
            let question = ask(enrolled.word(), label(enrolled.word()), by_share).blank("The file does not say");
            self.suggest(&question.key, "share");
            let (asked, answer) = self.inquire(&question);
            if answer.is_some() {
                self.draft.set(self.at, &format!("columns.{}", enrolled.word()), toml_name(&column.name))?;
            }
            self.questions.codes.push(asked);
        }
        Ok(())
    }

    fn has(&self, key: &str) -> bool {
        self.record.is_some_and(|record| get(record, key).is_some())
    }

    fn ask_code(&mut self, question: &Question) -> Result<(), Problem> {
        let asked = self.settle(question)?;
        self.questions.codes.push(asked);
        Ok(())
    }

    fn add_fund(&mut self, id: &str) -> Result<(), Problem> {
        name_the_only_fund(self.file, self.book, &mut self.draft)?;
        let fund = self.draft.add("fund", true)?;
        self.draft.set(fund, "id", id.into())
    }

    pub fn add_funds(&mut self, book: &Book, column: &PreviewColumn) -> Result<(), Problem> {
        let has_none = self.book.records("fund").is_empty();
        let kind = one_of(&[(ADD, "Add it to the book's funds"), (LEAVE_OUT, "Leave its rows out")]);
        for id in codes(column) {
            if book.funds.named(id).is_ok() && !has_none {
                continue;
            }
            let near = book.funds.likely_meant(id);
            let help = near.map(|near| format!("Did you mean {near:?}? If so, correct the file and add it again."));
            let question =
                ask(format!("fund.{id}"), format!("Fund \"{id}\" is not in the book"), kind.clone()).required();
            if has_none {
                self.suggest(&question.key, ADD);
            }
            let (asked, _) = self.inquire(&question.help(help.unwrap_or_default()));
            match asked.answer.as_str() {
                ADD => self.add_fund(id)?,
                LEAVE_OUT => self.exclude(column.name.heading().unwrap_or(Column::Fund.word()), id)?,
                _ => {}
            }
            self.questions.codes.push(asked);
        }
        Ok(())
    }

    fn choose_fund(&mut self) -> Result<(), Problem> {
        let help = "No column is read as the fund.";
        match self.book.records("fund").len() {
            0 if self.book.regime() == Regime::Ussgl => {
                let (asked, _) =
                    self.inquire(&text("new_fund", "Code of the fund that bears this pay").required().help(help));
                if !asked.answer.is_empty() {
                    self.add_fund(&asked.answer)?;
                }
                self.questions.codes.push(asked);
                Ok(())
            }
            2.. if !self.has("defaults.fund") => self.ask_code(
                &payroll::DEFAULT_FUND.label("Fund that bears all of this pay").required_in_form().help(help).into(),
            ),
            _ => Ok(()),
        }
    }

    fn map_retirement_codes(&mut self, book: &Book, column: &PreviewColumn) -> Result<(), Problem> {
        let kind = classes(self.book.regime());
        let questions = with_readings(book, |readings| {
            let terms = readings.get(self.at.index)?.terms;
            let questions = codes(column).filter_map(|code| {
                let question =
                    ask(format!("codes.{code}"), format!("Retirement code \"{code}\" stands for"), kind.clone());
                match terms.class(code) {
                    Ok(coded) => coded.caution.map(|caution| {
                        question
                            .blank("Leave it so")
                            .help(format!("It {}. Choose a plan to confirm it.", caution.cause))
                    }),
                    Err(_) => Some(question.required()),
                }
            });
            Some(Vec::from_iter(questions))
        });
        questions.iter().flatten().try_for_each(|question| self.ask_code(question))?;
        self.map_withheld(column, "codes", "Another retirement code", kind)
    }

    fn map_pay_codes(&mut self, column: &PreviewColumn) -> Result<(), Problem> {
        let known = self.record.and_then(|record| get(record, "pay_codes")).map(|codes| &codes.value);
        let is_known = |code: &str| match known {
            Some(crate::base::record::Value::Table(fields)) => {
                fields.iter().any(|field| field.key.trim().eq_ignore_ascii_case(code))
            }
            _ => false,
        };
        for code in codes(column).filter(|code| !is_known(code)) {
            self.ask_code(
                &ask(format!("pay_codes.{code}"), format!("Pay code \"{code}\" adds to"), pay_items()).required(),
            )?;
        }
        self.map_withheld(column, "pay_codes", "Another pay code", pay_items())
    }

    /// Codes that could be somebody's name are not listed, so she types them.
    fn map_withheld(&mut self, column: &PreviewColumn, table: &str, label: &str, kind: Kind) -> Result<(), Problem> {
        if !column.has_others {
            return Ok(());
        }
        let help = "Some codes are not listed, in case they identify a person. Type any that a problem points to.";
        let (asked, pairs) = self.pairs(
            &format!("other_{table}"),
            1,
            &text("code", label).help(help),
            &ask("meaning", "stands for", kind),
        );
        self.questions.codes.extend(asked);
        pairs.iter().try_for_each(|(code, meaning)| self.draft.set(self.at, &format!("{table}.{code}"), meaning.into()))
    }
}
