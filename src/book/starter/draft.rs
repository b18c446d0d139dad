//! The text of a book that is guessed from an extract. What cannot be guessed is `"?"`, which `check` refuses.

use crate::base::calendar::{Calendar, Date};
use crate::base::names::{Word, squashed, words};
use crate::base::pay_calendar::Frequency;
use crate::base::wording::list;
use crate::book::pers;
use crate::input::ColumnName;
use crate::input::payroll::{Column, Contents, DistinctValues, Guess, Heading, Insurance, Item, Mapping};

const BASIC_PAY: Column = Column::Pay(Item::BasicPay);
const OTHER_PAY: Column = Column::Pay(Item::OtherPay);
const RENAME: &str = "to read one of them, rename it in the extract";
const UNKNOWN: &str = "\"?\"";

words! {
    /// The kinds of book that read payroll.
    Rules { Ussgl = "ussgl", OregonPers = "oregon-pers" }
}

struct Draft<'a> {
    guess: &'a Guess,
    is_federal: bool,
    lines: Vec<String>,
}

/// A JSON string is a TOML string too.
fn quoted(text: &str) -> String {
    serde_json::Value::from(text.replace('\u{7f}', " ")).to_string()
}

fn one_or_list(texts: &[String]) -> String {
    match texts {
        [text] => quoted(text),
        _ => format!("[{}]", list(texts.iter().map(|text| quoted(text)), ", ")),
    }
}

/// As `columns` and `ignore` name them, and each once.
fn names<'a>(headings: impl Iterator<Item = &'a Heading>) -> String {
    let mut names = Vec::new();
    for heading in headings {
        let name = match &heading.name {
            ColumnName::Heading(text) => quoted(text),
            ColumnName::Number(number) => number.to_string(),
        };
        if !names.contains(&name) {
            names.push(name);
        }
    }
    list(names, ", ")
}

pub fn book(guess: &Guess, path: &str, sheet: Option<&str>, rules: Rules) -> String {
    let mut draft = Draft { guess, is_federal: rules == Rules::Ussgl, lines: Vec::new() };
    draft.add(
        "# A first guess from the extract's headings. Settle each line marked CONFIRM, then run `fedjournal check`.",
    );
    draft.heading();
    draft.funds();
    draft.add(format!("\n[payroll]\nfiles = [{}]", quoted(path)));
    draft.sheets(sheet);
    draft.header_row();
    draft.defaults();
    draft.ignore();
    draft.columns();
    draft.inventory();
    draft.pay_codes();
    match rules {
        Rules::Ussgl => draft.imputed(),
        Rules::OregonPers => draft.pers(),
    }
    draft.lines.join("\n") + "\n"
}

impl Draft<'_> {
    fn add(&mut self, line: impl Into<String>) {
        self.lines.push(line.into());
    }

    fn confirm(&mut self, key: &str, value: &str, question: &str) {
        self.add(format!("{key} = {value}   # CONFIRM{question}"));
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

    fn heading(&mut self) {
        self.add("\n[book]");
        self.confirm("name", if self.is_federal { "\"Your agency\"" } else { "\"Your employer\"" }, "");
        let calendar = if self.is_federal { Some(Calendar::FEDERAL) } else { Calendar::read("06-30").ok() };
        let (first_year, through) = match self.dates().zip(calendar) {
            Some(((first, last), calendar)) => {
                (calendar.year_of(first).to_string(), calendar.end(calendar.year_of(last)).to_string())
            }
            None => (UNKNOWN.to_owned(), UNKNOWN.to_owned()),
        };
        if self.is_federal {
            self.confirm("first_year", &first_year, "");
        } else {
            self.add("rules = \"oregon-pers\"");
            self.confirm("year_end", "\"06-30\"", "");
        }
        self.confirm("through", &through, ": the last day to generate");
        self.add("# strict = true  # approve and lock then refuse a slip before it is recorded");
        if self.is_federal {
            self.add("dimensions = [\"object_class\", \"partner_account\"]");
        }
    }

    fn mention_withheld(&mut self, codes: &DistinctValues, column: Column) {
        if codes.withheld > 0 {
            let count = codes.withheld;
            self.add(format!(
                "# CONFIRM: add the values of {} that were not copied ({count}), in case they identify a person.",
                column.word()
            ));
        }
    }

    fn funds(&mut self) {
        let funds = &self.guess.funds;
        for id in &funds.copied {
            self.add("\n[[fund]]");
            self.confirm("id", &quoted(id), ", with any leading zeros");
        }
        if funds.copied.is_empty() {
            self.add("\n[[fund]]");
            match funds.withheld {
                0 => self.confirm(
                    "id",
                    if self.is_federal { "\"SAL\"" } else { "\"GENERAL\"" },
                    ": the extract names no fund",
                ),
                _ => self.confirm("id", UNKNOWN, ": as the extract spells it"),
            }
        }
        self.mention_withheld(funds, Column::Fund);
    }

    fn sheets(&mut self, asked: Option<&str>) {
        if let Some(sheet) = asked {
            return self.add(format!("sheet = {}", quoted(sheet)));
        }
        let Some(sheets) = &self.guess.sheets else { return };
        let which = match &sheets.numbers[..] {
            [first @ .., last] if !first.is_empty() => format!("sheets {} and {last}", list(first, ", ")),
            only => format!("sheet {}", list(only, "")),
        } + &format!(" of {}", sheets.visible);
        match &sheets.names {
            _ if sheets.numbers.len() == sheets.visible => {
                self.confirm("sheet", "\"*\"", ": every sheet has these headings, and all are added");
            }
            Some(names) => self.confirm("sheet", &one_or_list(names), &format!(": {which}")),
            None => {
                self.add(format!("# CONFIRM: the headings are those of {which}. Name it here, as sheet = \"...\"."))
            }
        }
    }

    /// Without it, a reader that knows too few of the headings might take a row of data for them.
    fn header_row(&mut self) {
        let is_complete = self.has_pay() && self.has(Column::PeriodEnd) && self.has(Column::RetirementCode);
        match self.guess.header_row {
            Some(row) if row > 1 || !is_complete => self.add(format!("header_row = {row}")),
            None if self.guess.lacks_headings => self.confirm(
                "header_row",
                UNKNOWN,
                ": no row of headings was found. Give its number; or, if there is none, add one above the data, or use `fixed`",
            ),
            _ => {}
        }
    }

    fn defaults(&mut self) {
        let has_pay_date = self.has(Column::PayDate);
        if !has_pay_date {
            self.confirm("pay_lag_days", "12", ": days from a period's end to its pay date");
        }
        if !self.is_federal && self.has(Column::AnnualSalary) {
            let question = format!(": how often the annual salaries are paid; one of {}", list(Frequency::ALL, ", "));
            self.confirm("frequency", UNKNOWN, &question);
        }
        for (column, is_needed) in
            [(Column::PeriodEnd, self.is_federal || !has_pay_date), (Column::RetirementCode, true)]
        {
            if is_needed && !self.has(column) {
                let question = ": no column was found; give one value for all rows, or map it below";
                self.confirm(&format!("defaults.{}", column.word()), UNKNOWN, question);
            }
        }
    }

    fn ignore(&mut self) {
        let unwanted = names(self.guess.headings.iter().filter(|heading| heading.is_unwanted(self.is_federal)));
        if !unwanted.is_empty() {
            self.confirm("ignore", &format!("[{unwanted}]"), ": numbers that are not wanted, by their headings");
        }
    }

    fn columns(&mut self) {
        self.add("\n[payroll.columns]");
        let all = &self.guess.headings;
        let unread = all.iter().filter(|heading| heading.is_numbers && heading.column.is_none());
        let unread = names(unread.filter(|heading| !heading.is_unwanted(self.is_federal)));
        for Mapping { column, headings, is_sure } in &self.guess.columns {
            let key = column.word();
            let value = one_or_list(headings);
            let question = match *column {
                Column::GrossPay if !self.is_federal => continue,
                OTHER_PAY if !self.is_federal => {
                    self.add(format!(
                        "# CONFIRM: list under basic_pay whatever of this is subject salary too, and the rest in `ignore`: {value}"
                    ));
                    continue;
                }
                _ if all.iter().any(|heading| heading.column == Some(*column) && heading.is_shared) => {
                    self.confirm(key, UNKNOWN, &format!(": {value} heads more than one column; {RENAME}"));
                    continue;
                }
                BASIC_PAY if !self.is_federal => ": all subject salary; list several headings to add them",
                Column::AnnualSalary if !is_sure || !unread.is_empty() => {
                    ": a year's rate; if a column has the pay itself, give that as basic_pay instead"
                }
                Column::GrossPay if !is_sure => ": never posted, but compared with the pay that is read",
                _ if headings.len() > 1 => ": guessed from the headings, and added",
                _ if !is_sure => ": guessed from the heading",
                _ => {
                    self.lines.extend((squashed(&value) != squashed(key)).then(|| format!("{key} = {value}")));
                    continue;
                }
            };
            self.confirm(key, &value, question);
        }
        if self.is_federal {
            self.enrollment();
        }
        if !self.has_pay() {
            self.confirm("basic_pay", UNKNOWN, ": no column of basic pay was found; choose one from the list below");
        }
        if self.guess.is_year_to_date {
            self.add("# CONFIRM: a title or the sheet's name says year to date. Read only one period's pay.");
        }
        if !unread.is_empty() {
            self.add(format!(
                "# CONFIRM: numbers that are not read. Name each here if it is wanted, or else in `ignore`: {unread}"
            ));
        }
    }

    /// Where no column says who is enrolled, the agency's share does.
    fn enrollment(&mut self) {
        for Insurance { enrolled, share } in Insurance::BOTH {
            let heading = self.guess.headings.iter().find(|heading| heading.column == Some(Column::Pay(share)));
            let Some(Heading { name: ColumnName::Heading(text), is_shared: false, .. }) = heading else { continue };
            if !self.has(enrolled) && !self.has(Column::PayCode) {
                self.confirm(enrolled.word(), &quoted(text), ": those for whom the agency pays a share are enrolled");
            }
        }
    }

    fn imputed(&mut self) {
        self.add(
            "\n# CONFIRM: an agency records imputed cost each quarter. Unless it is computed elsewhere, take the # off",
        );
        self.add("# the next line. When OPM's factors are first due, `fedjournal check` prints the lines to fill in.");
        self.add("# [imputed]");
    }

    fn inventory(&mut self) {
        if !self.guess.headings.is_empty() {
            self.add(
                "\n# What each column of the extract holds. CONFIRM that none of those that are not read is needed.",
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
            self.add(format!("#   {name}: {}, {fate}", heading.contents));
        }
    }

    fn pay_codes(&mut self) {
        if self.has(Column::PayCode) {
            let codes = &self.guess.pay_codes;
            self.add(format!(
                "\n# CONFIRM: give each code one of {}, ignore.\n[payroll.pay_codes]",
                list(Item::ALL, ", ")
            ));
            codes.copied.iter().for_each(|code| self.add(format!("{} = {UNKNOWN}", quoted(code))));
            self.mention_withheld(codes, Column::PayCode);
        }
    }

    fn pers(&mut self) {
        let codes = &self.guess.retirement_codes;
        let own: Vec<&String> = codes.copied.iter().filter(|code| pers::named_class(code).is_err()).collect();
        if !own.is_empty() || codes.withheld > 0 {
            self.add(
                "\n# CONFIRM: give each code one of tier, opsrp_general, opsrp_police_fire, none.\n[payroll.codes]",
            );
            own.iter().for_each(|code| self.add(format!("{} = {UNKNOWN}", quoted(code))));
            self.mention_withheld(codes, Column::RetirementCode);
        }
        self.add("\n# No rates ship: take yours from PERS, and write them as \"12.34%\".\n[[pers.rates]]");
        let from = self.dates().map_or(UNKNOWN.to_owned(), |(first, _)| first.to_string());
        self.confirm("from", &from, ": the first pay date that these rates apply to");
        for key in ["tier_normal_cost", "tier_ual", "opsrp_general", "opsrp_police_fire"] {
            self.confirm(key, UNKNOWN, "");
        }
        self.confirm("iap", UNKNOWN, ": the Individual Account Program is \"withheld\", \"employer\" or \"none\"");
        self.add("# CONFIRM: add opsrp_ual, health_tier and health_opsrp if PERS gives you those rates.");
    }
}
