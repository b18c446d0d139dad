//! Settles where a file goes, and how its rows are read.

use std::collections::BTreeSet;

use toml_edit::InlineTable;

use super::purpose::{Purpose, label};
use super::upload::{Upload, free_name, safe_name};
use super::working::Working;
use crate::base::calendar::{Calendar, Year};
use crate::base::names::squashed;
use crate::base::problem::Problem;
use crate::base::record::{self, FromField, KeyName, ValueKind};
use crate::book::{FUND, Regime, payroll};
use crate::edit::draft::Address;

use crate::edit::question::{Asked, Kind, Question, ask, choice, one_of, text};
use crate::edit::written::{self, Written, get};
use crate::input::{GROSS_PAY, Holds, Preview, keys, would_match};

const NEW_SOURCE: &str = "new";
const FIXED_COLUMNS_OFFERED: usize = 6;

/// Which of the book's payrolls the file belongs to, if it has any.
pub fn which_payroll(book: &Written) -> Option<Question> {
    let named = |(index, record)| match written::text(record, "name") {
        name if name.is_empty() => choice(format!("{index}"), "The book's payroll"),
        name => choice(format!("{index}"), name),
    };
    let mut choices: Vec<_> = book.records("payroll").iter().enumerate().map(named).collect();
    choices.push(choice(NEW_SOURCE, "A new payroll: another provider, pay group or layout"));
    (choices.len() > 1).then(|| ask("source", "Payroll that it belongs to", Kind::OneOf(choices)).required())
}

/// The first payroll that has not ended.
pub fn running_payroll(book: &Written) -> usize {
    book.records("payroll").iter().position(|payroll| get(payroll, "until").is_none()).unwrap_or(0)
}

/// Where a new file of the record at `index` goes: beside the last one that it names. It ends with a slash, or is empty.
pub fn folder_for(patterns: &[String], purpose: Purpose, index: usize) -> String {
    let mut folders = patterns.iter().rev().map(|pattern| {
        let pattern = pattern.replace('\\', "/");
        pattern.trim_start_matches("./").rsplit_once('/').map_or(String::new(), |(folder, _)| format!("{folder}/"))
    });
    match folders.find(|folder| !folder.contains(['*', '?'])) {
        Some(folder) => folder,
        // Another payroll's pattern must not find it.
        None if purpose == Purpose::Payroll && index > 0 => format!("payroll-{}/", index + 1),
        None => format!("{}/", purpose.folder()),
    }
}

/// The key of its answer begins with `prefix`.
pub fn provider_total(prefix: &str) -> Question {
    ask(format!("{prefix}.{GROSS_PAY}"), "Gross pay on the provider's report", Kind::Value(ValueKind::Money))
}

impl Working<'_> {
    /// Asks where each column of a file without headings lies. It is true once she has placed any.
    pub fn lay_out_fixed(&mut self, found: &Preview) -> Result<bool, Problem> {
        let holds = Kind::OneOf(found.keys.iter().map(|key| choice(key.name, label(key.name))).collect());
        let holds = ask("holds", "A column of fixed width holds", holds).blank("Nothing");
        let (mut asked, pairs) = self.pairs(
            "fixed",
            FIXED_COLUMNS_OFFERED,
            &holds,
            &text("range", "from character, to character, as 10-18"),
        );
        let mut named = BTreeSet::new();
        for holds in asked.iter_mut().step_by(2).filter(|holds| !holds.answer.is_empty()) {
            if !named.insert(holds.answer.clone()) {
                holds.faults.push("Another column holds this already, and only one can.".to_owned());
            }
        }
        let mut is_placed = false;
        for (key, range) in &pairs {
            let ends =
                range.split_once('-').and_then(|(a, b)| a.trim().parse::<i64>().ok().zip(b.trim().parse::<i64>().ok()));
            if let Some((first, last)) = ends.filter(|&(first, last)| 0 < first && first <= last) {
                let key = format!("{}.{key}", keys::FIXED.name());
                self.draft.set(self.at, &key, toml_edit::Array::from_iter([first, last]).into())?;
                is_placed = true;
            } else if let Some(asked) = asked.iter_mut().find(|asked| asked.answer == *range) {
                asked.faults.push("Give the first and the last character, counting from 1, as 10-18.".to_owned());
            }
        }
        self.questions.fixed = asked;
        Ok(is_placed)
    }

    /// A second payroll needs a name, and so then does the first.
    pub fn name_payroll(&mut self) -> Result<(), Problem> {
        let others = self.book.records("payroll");
        if self.record.is_some() || others.is_empty() {
            return Ok(());
        }
        if others.len() == 1 && get(&others[0], "name").is_none() {
            self.draft.set(Address { table: "payroll", index: 0 }, "name", "first".into())?;
        }
        self.suggest("name", format!("payroll {}", others.len() + 1));
        let help = "If it replaces another payroll, give that one its last day of work under Payroll settings.";
        let asked = self.settle(&payroll::NAME.label("Name of the new payroll").required().help(help).into())?;
        self.questions.file.push(asked);
        Ok(())
    }

    /// A federal book's first payroll divides the period that straddles a year's end, and trues up the expired fund,
    /// from the book's first day. A later payroll does so if an earlier one does.
    pub fn divide_at_year_end(&mut self) -> Result<(), Problem> {
        if self.record.is_some() || self.book.regime() != Regime::Ussgl {
            return Ok(());
        }
        let from = if self.book.records("payroll").is_empty() {
            let first_year = self.book.values("book", "first_year").pop().map(record::Value::Text);
            let first_year = first_year.and_then(|year| Year::from_field(&year).ok());
            first_year.map(|year| Calendar::FEDERAL.start(year).to_string())
        } else {
            self.book.values("payroll", payroll::TRUE_UP_FROM.name()).into_iter().min()
        };
        if let Some(Ok(from)) = from.map(|from| Kind::Value(ValueKind::Date).value(&from)) {
            self.draft.set(self.at, payroll::STRADDLING.name(), "split".into())?;
            self.draft.set(self.at, payroll::TRUE_UP_FROM.name(), from)?;
        }
        Ok(())
    }

    /// Names the file in the record, and gives that name. It goes beside the payroll's other files.
    pub fn name_file(&mut self, upload: &Upload) -> Result<String, Problem> {
        if upload.is_in_book {
            return Ok(upload.name.clone());
        }
        let patterns = self.record.map(|record| written::texts(record, "files")).unwrap_or_default();
        let folder = folder_for(&patterns, self.purpose, self.at.index);
        let typed = self.answers.get("save_as").filter(|typed| !typed.trim().is_empty());
        let wanted = typed.map_or(upload.name.clone(), |typed| safe_name(typed));
        let own = free_name(&self.file.folder().join(&folder), &wanted, &[]);
        let name = format!("{folder}{own}");
        let help = match own == wanted {
            true => format!("It will be copied into the book's folder as {name}."),
            false => format!("The book's folder already has {folder}{wanted}, which is never overwritten."),
        };
        self.answers.insert("save_as".to_owned(), own);
        self.questions.file.push(self.inquire(&text("save_as", "Save it as").required().help(help)).0);
        if self.purpose != Purpose::Payroll {
            self.draft.set(self.at, "file", name.as_str().into())?;
        } else if !patterns.iter().any(|pattern| would_match(pattern, &name)) {
            self.draft.append(self.at, "files", name.as_str().into())?;
        }
        Ok(name)
    }

    pub fn describe(&mut self) -> Result<(), Problem> {
        let has_one_fund = self.book.records("fund").len() < 2;
        for question in
            self.purpose.questions().iter().filter(|question| !(question.key == FUND.name() && has_one_fund))
        {
            let asked = self.settle(question)?;
            self.questions.file.push(asked);
        }
        Ok(())
    }

    /// What must be known before the headings can be found.
    pub fn find_headings(&mut self, sheets: &[String]) -> Result<(), Problem> {
        if sheets.len() > 1 || self.record.is_some_and(|record| get(record, "sheet").is_some()) {
            let choices = sheets.iter().map(|sheet| choice(sheet, sheet)).chain([choice("*", "Every sheet")]);
            let sheet = Question { kind: Kind::OneOf(choices.collect()), ..keys::SHEET.into() };
            let asked = self.settle(&sheet)?;
            self.questions.file.push(asked);
        }
        let asked = self.settle(&keys::HEADER_ROW.into())?;
        self.questions.reading.push(asked);
        Ok(())
    }

    /// The keys that settle a doubt about spelling or layout.
    pub fn settle_doubts(&mut self, found: &Preview, is_workbook: bool) -> Result<(), Problem> {
        let grouping = found.keys.iter().filter(|key| key.groups).map(|key| choice(key.name, label(key.name)));
        let mut questions = vec![
            keys::DATE_ORDER.into(),
            keys::DECIMAL.into(),
            keys::IMPLIED_DECIMALS.into(),
            Question { kind: Kind::OneOf(grouping.collect()), ..keys::FILL_DOWN.into() },
        ];
        if is_workbook {
            questions.push(keys::HIDDEN_ROWS.into());
        }
        for key in found.keys.iter().filter(|key| self.questions.columns.iter().any(|asked| asked.answer == key.name)) {
            let meanings = match key.holds {
                Holds::YesOrNo => one_of(&[("no", "No"), ("yes", "Yes")]),
                Holds::Dollars | Holds::Count if key.required => one_of(&[("0", "Zero")]),
                _ => continue,
            };
            let label = format!("A blank under \"{}\" means", label(key.name));
            questions.push(ask(format!("blanks.{}", key.name), label, meanings).blank("A mistake"));
        }
        for question in &questions {
            let asked = self.settle(question)?;
            self.questions.reading.push(asked);
        }
        self.leave_out(found)
    }

    /// Pairs of questions, `least` or more, with always one that she has not used. Gives the pairs that are whole.
    pub fn pairs(
        &self,
        name: &str,
        least: usize,
        first: &Question,
        second: &Question,
    ) -> (Vec<Asked>, Vec<(String, String)>) {
        let mut all = Vec::new();
        let mut whole = Vec::new();
        for number in 1.. {
            let [mut one, mut other] = [first, second].map(|question| {
                self.inquire(&Question { key: format!("{name}.{number}.{}", question.key), ..question.clone() }).0
            });
            let is_last = !self.answers.contains_key(&format!("{name}.{}.{}", number + 1, first.key));
            let is_unused = one.answer.is_empty() && other.answer.is_empty();
            for asked in [&mut one, &mut other].into_iter().filter(|asked| asked.answer.is_empty() && !is_unused) {
                asked.faults.push("Give this too, or clear its other half.".to_owned());
            }
            if !one.answer.is_empty() && !other.answer.is_empty() {
                whole.push((one.answer.clone(), other.answer.clone()));
            }
            all.extend([one, other]);
            if is_unused && is_last && number >= least {
                break;
            }
        }
        (all, whole)
    }

    fn leave_out(&mut self, found: &Preview) -> Result<(), Problem> {
        let headings = found.columns.iter().filter_map(|column| column.name.heading());
        let headings = Kind::OneOf(headings.map(|heading| choice(heading, heading)).collect());
        let column = ask("column", "Leave out the rows where this column", headings).blank("None");
        let (asked, pairs) = self.pairs("leave_out", 1, &column, &text("value", "has this value"));
        self.questions.reading.extend(asked);
        pairs.iter().try_for_each(|(heading, value)| self.exclude(heading, value))
    }

    pub fn exclude(&mut self, heading: &str, value: &str) -> Result<(), Problem> {
        let known = self.record.and_then(|record| get(record, "exclude")).and_then(|exclude| match &exclude.value {
            record::Value::Table(fields) => fields.iter().find(|field| squashed(&field.key) == squashed(heading)),
            _ => None,
        });
        self.draft.append(self.at, &format!("exclude.{}", known.map_or(heading, |field| &field.key)), value.into())
    }

    /// The provider's own figures for this file, which the book is then held to.
    pub fn control(&mut self, name: &str) -> Result<(), Problem> {
        let gross = provider_total("control");
        let rows = Question::from(keys::CONTROL_ROWS);
        let mut control = InlineTable::from_iter([("file", name)]);
        for question in (self.purpose == Purpose::Payroll).then_some(&gross).into_iter().chain([&rows]) {
            let (asked, value) = self.inquire(question);
            control.extend(value.map(|value| (question.key.trim_start_matches("control."), value)));
            self.questions.control.push(asked);
        }
        if control.len() > 1 { self.draft.append(self.at, "control", control.into()) } else { Ok(()) }
    }
}
