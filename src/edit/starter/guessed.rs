//! A book that is guessed from an extract. What cannot be guessed is `"?"`, which `check` refuses.

use toml_edit::{Array, Value};

use crate::base::calendar::{Calendar, Date};
use crate::base::message::RecordKind;
use crate::base::names::{Word, squashed};
use crate::base::pay_calendar::Frequency;
use crate::base::problem::{Place, Problem};
use crate::base::record::{Key, KeyName};
use crate::base::wording::list;
use crate::book::{FILE_NAME, Regime, funds, heading, pers};
use crate::edit::adding::toml_name;
use crate::edit::draft::{Address, Draft};
use crate::edit::question::toml_date;
use crate::edit::start::add_federal_dimensions;
use crate::input::ColumnName;
use crate::input::keys::{COLUMNS, DEFAULTS, HEADER_ROW, IGNORE, SHEET};
use crate::input::payroll::{Column, Contents, DistinctValues, Guess, Heading, Insurance, Item, Mapping};
use crate::input::payroll::{FILES, FREQUENCY, PAY_LAG_DAYS};

const BASIC_PAY: Column = Column::Pay(Item::BasicPay);
const OTHER_PAY: Column = Column::Pay(Item::OtherPay);
const RENAME: &str = "to read one of them, rename it in the extract";
const UNKNOWN: &str = "?";
const PAYROLL: Address = Address { table: "payroll", index: 0 };

struct GuessedBook<'a> {
    guess: &'a Guess,
    is_federal: bool,
    draft: Draft,
    /// The record that keys now go to.
    at: Address,
}

type Outcome = Result<(), Problem>;

/// A JSON string has no line break, so it cannot end the comment that it stands in.
fn quoted(text: &str) -> String {
    serde_json::Value::from(text.replace('\u{7f}', " ")).to_string()
}

fn one_or_list(texts: &[String]) -> Value {
    match texts {
        [text] => text.into(),
        _ => Array::from_iter(texts).into(),
    }
}

/// As `columns` and `ignore` name them, and each once.
fn names<'a>(headings: impl Iterator<Item = &'a Heading>) -> Vec<&'a ColumnName> {
    let mut names = Vec::new();
    for heading in headings {
        if !names.contains(&&heading.name) {
            names.push(&heading.name);
        }
    }
    names
}

fn in_comment(name: &ColumnName) -> String {
    match name {
        ColumnName::Heading(text) => quoted(text),
        ColumnName::Number(number) => number.to_string(),
    }
}

pub fn book(guess: &Guess, path: &str, sheet: Option<&str>, regime: Regime) -> Result<String, Problem> {
    let draft = Draft::new(&Place::file(FILE_NAME), "")?;
    let mut book = GuessedBook { guess, is_federal: regime == Regime::Ussgl, draft, at: PAYROLL };
    book.draft.comment_below(
        "A first guess from the extract's headings. Settle each line marked CONFIRM, then run `fedjournal check`.",
    );
    book.heading()?;
    book.funds()?;
    book.begin(RecordKind::Payroll)?;
    book.set(FILES, Array::from_iter([path]))?;
    book.sheets(sheet)?;
    book.header_row()?;
    book.defaults()?;
    book.ignore()?;
    book.columns()?;
    book.pay_codes()?;
    if !book.is_federal {
        book.pers()?;
    }
    book.inventory();
    if book.is_federal {
        book.imputed();
    }
    Ok(book.draft.text())
}

impl GuessedBook<'_> {
    fn begin(&mut self, kind: RecordKind) -> Outcome {
        self.at = self.draft.add(kind.word(), kind.is_list())?;
        Ok(())
    }

    fn set<T>(&mut self, key: Key<T>, value: impl Into<Value>) -> Outcome {
        self.draft.set(self.at, key.name(), value.into())
    }

    /// Sets a key, and marks it to be settled. `question` reads on from the mark.
    fn confirm<T>(&mut self, key: Key<T>, value: impl Into<Value>, question: &str) -> Outcome {
        self.confirm_at(self.at, key.name(), value.into(), question)
    }

    fn confirm_column(&mut self, table: Key, column: Column, value: impl Into<Value>, question: &str) -> Outcome {
        self.confirm_at(PAYROLL, &format!("{}.{}", table.name(), column.word()), value.into(), question)
    }

    fn confirm_at(&mut self, at: Address, key: &str, value: Value, question: &str) -> Outcome {
        self.draft.set(at, key, value)?;
        self.draft.comment_beside(at, key, &format!("CONFIRM{question}"));
        Ok(())
    }

    fn remark(&mut self, doubt: &str) {
        self.draft.comment_below(&format!("CONFIRM: {doubt}"));
    }

    fn has(&self, column: Column) -> bool {
        self.guess.columns.iter().any(|mapping| mapping.column == column)
    }

    fn has_pay(&self) -> bool {
        self.has(BASIC_PAY) || self.has(Column::AnnualSalary) || self.has(Column::Amount)
    }

    /// A federal book goes by the period, and PERS by the pay date.
    fn dates(&self) -> Option<(Date, Date)> {
        let Guess { periods, pay_dates, .. } = *self.guess;
        if self.is_federal { periods.or(pay_dates) } else { pay_dates.or(periods) }
    }

    fn heading(&mut self) -> Outcome {
        self.begin(RecordKind::Book)?;
        self.confirm(heading::NAME, if self.is_federal { "Your agency" } else { "Your employer" }, "")?;
        let calendar =
            if self.is_federal { Some(Calendar::FEDERAL) } else { Calendar::read(heading::OREGON_YEAR_END).ok() };
        let (first_year, through) = match self.dates().zip(calendar) {
            Some(((first, last), calendar)) => (
                Value::from(i64::from(calendar.year_of(first).number())),
                toml_date(calendar.end(calendar.year_of(last))),
            ),
            None => (UNKNOWN.into(), UNKNOWN.into()),
        };
        if self.is_federal {
            self.confirm(heading::FIRST_YEAR, first_year, "")?;
        } else {
            self.set(heading::RULES, Regime::OregonPers.word())?;
            self.confirm(heading::YEAR_END, heading::OREGON_YEAR_END, "")?;
        }
        self.confirm(heading::THROUGH, through, ": the last day to generate")?;
        if self.is_federal {
            add_federal_dimensions(&mut self.draft)?;
        }
        let strict = heading::STRICT.name();
        self.draft
            .comment_below(&format!("{strict} = true  # approve and lock then refuse a slip before it is recorded"));
        Ok(())
    }

    fn mention_withheld(&mut self, codes: &DistinctValues, column: Column) {
        if codes.withheld > 0 {
            let (column, count) = (column.word(), codes.withheld);
            self.remark(&format!(
                "add the values of {column} that were not copied ({count}), in case they identify a person."
            ));
        }
    }

    fn funds(&mut self) -> Outcome {
        let found = &self.guess.funds;
        for id in &found.copied {
            self.begin(RecordKind::Fund)?;
            self.confirm(funds::ID, id, ", with any leading zeros")?;
        }
        if found.copied.is_empty() {
            self.begin(RecordKind::Fund)?;
            if found.withheld > 0 {
                self.confirm(funds::ID, UNKNOWN, ": as the extract spells it")?;
            } else {
                let id = if self.is_federal { "SAL" } else { funds::ONLY_FUND };
                self.confirm(funds::ID, id, ": the extract names no fund")?;
            }
        }
        self.mention_withheld(found, Column::Fund);
        Ok(())
    }

    fn sheets(&mut self, asked: Option<&str>) -> Outcome {
        if let Some(sheet) = asked {
            return self.set(SHEET, sheet);
        }
        let Some(sheets) = &self.guess.sheets else { return Ok(()) };
        if sheets.numbers.len() == sheets.visible {
            return self.confirm(SHEET, "*", ": every sheet has these headings, and all are added");
        }
        let which = match &sheets.numbers[..] {
            [first @ .., last] if !first.is_empty() => format!("sheets {} and {last}", list(first, ", ")),
            only => format!("sheet {}", list(only, "")),
        } + &format!(" of {}", sheets.visible);
        match &sheets.names {
            Some(names) => self.confirm(SHEET, one_or_list(names), &format!(": {which}"))?,
            None => self.remark(&format!("the headings are those of {which}. Name it here, as sheet = \"...\".")),
        }
        Ok(())
    }

    /// Without `header_row`, a reader that knows too few of the headings might take a row of data for them.
    fn header_row(&mut self) -> Outcome {
        let is_complete = self.has_pay() && self.has(Column::PeriodEnd) && self.has(Column::RetirementCode);
        match self.guess.header_row {
            Some(row) if row > 1 || !is_complete => self.set(HEADER_ROW, row.cast_signed()),
            None if self.guess.lacks_headings => {
                let question = ": no row of headings was found. Give its number; or, if there is none, add one above \
                                the data, or use `fixed`";
                self.confirm(HEADER_ROW, UNKNOWN, question)
            }
            _ => Ok(()),
        }
    }

    fn defaults(&mut self) -> Outcome {
        let has_pay_date = self.has(Column::PayDate);
        if !has_pay_date {
            self.confirm(PAY_LAG_DAYS, 12, ": days from a period's end to its pay date")?;
        }
        if !self.is_federal && self.has(Column::AnnualSalary) {
            let question = format!(": how often the annual salaries are paid; one of {}", list(Frequency::ALL, ", "));
            self.confirm(FREQUENCY, UNKNOWN, &question)?;
        }
        let question = ": no column was found; give one value for all rows, or map it below";
        if !self.has(Column::PeriodEnd) && (self.is_federal || !has_pay_date) {
            self.confirm_column(DEFAULTS, Column::PeriodEnd, UNKNOWN, question)?;
        }
        if !self.has(Column::RetirementCode) {
            self.confirm_column(DEFAULTS, Column::RetirementCode, UNKNOWN, question)?;
        }
        Ok(())
    }

    fn ignore(&mut self) -> Outcome {
        let unwanted = names(self.guess.headings.iter().filter(|heading| heading.is_unwanted(self.is_federal)));
        if unwanted.is_empty() {
            return Ok(());
        }
        let unwanted = Array::from_iter(unwanted.into_iter().map(toml_name));
        self.confirm(IGNORE, unwanted, ": numbers that are not wanted, by their headings")
    }

    fn columns(&mut self) -> Outcome {
        self.begin(RecordKind::PayrollColumns)?;
        let unread = self.guess.headings.iter().filter(|heading| heading.is_numbers && heading.column.is_none());
        let unread = names(unread.filter(|heading| !heading.is_unwanted(self.is_federal)));
        for mapping in &self.guess.columns {
            self.map_column(mapping, !unread.is_empty())?;
        }
        if self.is_federal {
            self.enrollment()?;
        }
        if !self.has_pay() {
            let question = ": no column of basic pay was found; choose one from the list below";
            self.confirm_column(COLUMNS, BASIC_PAY, UNKNOWN, question)?;
        }
        if self.guess.is_year_to_date {
            self.remark("a title or the sheet's name says year to date. Read only one period's pay.");
        }
        if !unread.is_empty() {
            let unread = list(unread.into_iter().map(in_comment), ", ");
            self.remark(&format!(
                "numbers that are not read. Name each here if it is wanted, or else in `ignore`: {unread}"
            ));
        }
        Ok(())
    }

    fn map_column(&mut self, mapping: &Mapping, has_unread_numbers: bool) -> Outcome {
        let Mapping { column, ref headings, is_sure } = *mapping;
        let shown = match &headings[..] {
            [heading] => quoted(heading),
            _ => format!("[{}]", list(headings.iter().map(|heading| quoted(heading)), ", ")),
        };
        if !self.is_federal && column == Column::GrossPay {
            return Ok(());
        }
        if !self.is_federal && column == OTHER_PAY {
            self.remark(&format!(
                "list under basic_pay whatever of this is subject salary too, and the rest in `ignore`: {shown}"
            ));
            return Ok(());
        }
        if self.guess.headings.iter().any(|heading| heading.column == Some(column) && heading.is_shared) {
            let question = format!(": {shown} heads more than one column; {RENAME}");
            return self.confirm_column(COLUMNS, column, UNKNOWN, &question);
        }
        let question = match column {
            BASIC_PAY if !self.is_federal => ": all subject salary; list several headings to add them",
            Column::AnnualSalary if !is_sure || has_unread_numbers => {
                ": a year's rate; if a column has the pay itself, give that as basic_pay instead"
            }
            Column::GrossPay if !is_sure => ": never posted, but compared with the pay that is read",
            _ if headings.len() > 1 => ": guessed from the headings, and added",
            _ if !is_sure => ": guessed from the heading",
            // The reader finds a column under its own name.
            _ if squashed(&shown) == squashed(column.word()) => return Ok(()),
            _ => return self.draft.set(self.at, column.word(), one_or_list(headings)),
        };
        self.confirm_column(COLUMNS, column, one_or_list(headings), question)
    }

    /// Where no column says who is enrolled, the agency's share does.
    fn enrollment(&mut self) -> Outcome {
        for Insurance { enrolled, share } in Insurance::BOTH {
            let heading = self.guess.headings.iter().find(|heading| heading.column == Some(Column::Pay(share)));
            let Some(Heading { name: ColumnName::Heading(text), is_shared: false, .. }) = heading else { continue };
            if !self.has(enrolled) && !self.has(Column::PayCode) {
                self.confirm_column(COLUMNS, enrolled, text, ": those for whom the agency pays a share are enrolled")?;
            }
        }
        Ok(())
    }

    fn imputed(&mut self) {
        self.draft.blank_line();
        self.remark("an agency records imputed cost each quarter. Unless it is computed elsewhere, take the # off");
        self.draft.comment_below(
            "the next line. When OPM's factors are first due, `fedjournal check` prints the lines to fill in.",
        );
        self.draft.comment_below("[imputed]");
    }

    fn inventory(&mut self) {
        if !self.guess.headings.is_empty() {
            self.draft.blank_line();
            self.draft.comment_below(
                "What each column of the extract holds. CONFIRM that none of those that are not read is needed.",
            );
        }
        for heading in &self.guess.headings {
            let name = match &heading.name {
                ColumnName::Heading(text) => quoted(text),
                ColumnName::Number(_) if heading.contents == Contents::Blank => continue,
                ColumnName::Number(number) => format!("column {number}, with no heading that can be copied"),
            };
            let fate = match heading.column.filter(|&column| self.is_federal || column != OTHER_PAY) {
                _ if heading.is_unwanted(self.is_federal) => "ignored".to_owned(),
                _ if heading.is_shared => format!("not read, as another column has this heading; {RENAME}"),
                Some(column) => format!("read as {}", column.word()),
                None => "not read".to_owned(),
            };
            self.draft.comment_below(&format!("  {name}: {}, {fate}", heading.contents));
        }
    }

    /// A table of the payroll, in which each of the extract's codes waits for one of these meanings.
    fn codes_to_settle(&mut self, kind: RecordKind, codes: &[&String], meanings: &str) -> Outcome {
        self.begin(kind)?;
        self.draft.comment_above(self.at, &format!("CONFIRM: give each code one of {meanings}."));
        for code in codes {
            self.draft.set(PAYROLL, &format!("{}.{code}", kind.name()), UNKNOWN.into())?;
        }
        self.draft.quote_keys(self.at);
        Ok(())
    }

    fn pay_codes(&mut self) -> Outcome {
        if self.has(Column::PayCode) {
            let codes = &self.guess.pay_codes;
            let meanings = format!("{}, ignore", list(Item::ALL, ", "));
            self.codes_to_settle(RecordKind::PayrollPayCodes, &Vec::from_iter(&codes.copied), &meanings)?;
            self.mention_withheld(codes, Column::PayCode);
        }
        Ok(())
    }

    fn pers(&mut self) -> Outcome {
        let codes = &self.guess.retirement_codes;
        let own: Vec<&String> = codes.copied.iter().filter(|code| pers::named_class(code).is_err()).collect();
        if !own.is_empty() || codes.withheld > 0 {
            let meanings = format!("{}, none", list(pers::PayrollClass::ALL, ", "));
            self.codes_to_settle(RecordKind::PayrollCodes, &own, &meanings)?;
            self.mention_withheld(codes, Column::RetirementCode);
        }
        self.begin(RecordKind::PersRates)?;
        self.draft.comment_above(self.at, "No rates ship: take yours from PERS, and write them as \"12.34%\".");
        let from = self.dates().map_or(UNKNOWN.into(), |(first, _)| toml_date(first));
        self.confirm(pers::FROM, from, ": the first pay date that these rates apply to")?;
        for key in [pers::TIER_NORMAL_COST, pers::TIER_UAL, pers::OPSRP_GENERAL, pers::OPSRP_POLICE_FIRE] {
            self.confirm(key, UNKNOWN, "")?;
        }
        self.confirm(pers::IAP, UNKNOWN, ": the Individual Account Program is \"withheld\", \"employer\" or \"none\"")?;
        self.remark("add opsrp_ual, health_tier and health_opsrp if PERS gives you those rates.");
        Ok(())
    }
}
