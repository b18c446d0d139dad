//! Which heading is likely to be which column.
//!
//! A heading fits a hint only if every one of its words is accounted for, by the hint or as a word that changes
//! nothing. So "Current Base Pay" is basic pay, while "YTD Base Pay", "Base Pay Rate" and "Fund Manager" are nothing.
//! Pay that is in doubt is left for her to choose, as the book then asks about it.

use std::collections::{BTreeMap, BTreeSet};

use super::survey::{Contents, Profile};
use super::words::{is_among, words};
use crate::base::names::Word;
use crate::input::layout::{Fit, Matcher, has_date_and_number};
use crate::input::payroll::column::{Column, Item};
use crate::input::shape::Holds;
use crate::input::thresholds::{LEAST_ANNUAL_SALARY, LEAST_HOURLY_RATE, MOST_HOURS};
use crate::input::value::spelling::has_cents;

const BASIC_PAY: Column = Column::Pay(Item::BasicPay);
const ONE_TIME_PAY: Column = Column::Pay(Item::OneTimePay);
const OTHER_PAY: Column = Column::Pay(Item::OtherPay);

const MONEY: &str = "pay paid payment amount earnings wages salaries dollars usd $";
const BESIDE_MONEY: &str = "current this period actual total gross contribution contributions share cost";
/// As its last word, one of these shows that a heading's numbers are not pay or cost.
const NEVER_POSTED: &str = "days units rate % ratio fte balance date id ssn code number # class grade step zip postal";
/// As its last word, one of these shows that a heading's whole numbers are not dollars.
const CODES: &str = "id code number # year yr quarter class grade step zip postal agency department check";
const BESIDE_CODES: &str = "code id number # name description";
/// Above a second row of headings, these show that its dates are not those of the pay.
const OTHER_TIMES: &str = "hire hired birth ytd prior previous last next service appointment termination";

/// Each word, after its abbreviations.
const SPELLINGS: &str = "amt amount, earn earning earns earnings, wage wages, cur curr current, cd code, no num nbr number, \
    dt date, ending ended end, pp period, chk check, emp empl ee employee, er agy gov govt government employer agency, \
    ret retire retirement, reg regular, ot overtime, oth other, sal salary, dept department, org organization, \
    approp appropriation, ctr centre center, ded deductions withheld withholding withholdings deduction, \
    diff differential, awards award, bonuses bonus, enr enrollment ind flag enrolled, avg average, \
    payments payment, tot total, hr hrs hours, fytd cytd cum cumulative ytd, pct percent percentage %";

/// The likeliest first.
const HINTS: &[(Column, &str)] = &[
    (Column::PeriodEnd, "period end, period, end"),
    (Column::PayDate, "pay date, check date, paid, payment date, payroll date"),
    (Column::EmployeeId, "employee, person, personnel, ssn"),
    (Column::Fund, "fund, appropriation"),
    (Column::CostCenter, "cost center, organization, department, office, division"),
    (
        Column::RetirementCode,
        "retirement plan, retirement, retirement system, retirement coverage, pers plan, pers class, pers tier, pers, tier",
    ),
    (
        BASIC_PAY,
        "subject salary, pers subject salary, subject, pers subject, pers, basic, base, regular, regular salary, salaries",
    ),
    (
        OTHER_PAY,
        "other, overtime, premium, holiday, holiday premium, sunday, sunday premium, night, night differential, \
         shift differential, differential, hazard, standby",
    ),
    (ONE_TIME_PAY, "award, cash award, bonus, lump sum, lump sum leave"),
    (Column::Pay(Item::OtherWithholding), "other deduction"),
    (Column::Pay(Item::EmployeeRetirement), "employee retirement, retirement deduction, employee retirement deduction"),
    (Column::Pay(Item::AgencyRetirement), "agency retirement"),
    (Column::Pay(Item::AgencyFehb), "agency fehb, agency health, agency health insurance"),
    (Column::Pay(Item::AgencyFegli), "agency fegli, agency life, agency life insurance"),
    (Column::Pay(Item::AgencyFica), "agency fica, agency oasdi, agency medicare"),
    (Column::Pay(Item::AgencyTsp), "agency tsp, tsp match, agency tsp match, tsp automatic, agency tsp automatic"),
    (Column::AnnualSalary, "annual salary, annual base salary, base salary, salary, average salary, annual"),
    (Column::Headcount, "head count, employee count, employees, count"),
    (Column::FehbEnrolled, "fehb enrolled"),
    (Column::FegliEnrolled, "fegli enrolled"),
    (Column::PayCode, "pay code, earnings code, element"),
    (Column::Amount, "amount"),
    (Column::GrossPay, "gross, total"),
];

/// The cells that are added to give a column.
pub struct Choice {
    pub cells: Vec<usize>,
    /// The reader would find it without being told.
    pub is_sure: bool,
}

pub type Choices = BTreeMap<Column, Choice>;

/// What a title, or the name of a sheet, says that the numbers are.
#[derive(Clone, Copy, PartialEq)]
pub enum Caption {
    YearToDate,
    Hours,
}

/// A column of the file.
pub struct Field {
    words: Vec<String>,
    /// Those of the lower row alone.
    lower: Vec<String>,
    pub profile: Profile,
}

fn spelt_out(heading: &str) -> Vec<String> {
    let full = |word: &str| SPELLINGS.split(',').find(|group| is_among(word, group))?.split_whitespace().last();
    let spaced = words(heading).join(" ").replace("year to date", "ytd").replace("y t d", "ytd");
    spaced.split_whitespace().map(|word| full(word).unwrap_or(word).to_owned()).collect()
}

/// Whether these words have all those of a hint, and beside them only some that change nothing.
fn is_hint(words: &[String], hint: &str, idle: &[&str]) -> bool {
    hint.split_whitespace().all(|wanted| words.iter().any(|word| word == wanted))
        && words.iter().all(|word| is_among(word, hint) || idle.iter().any(|list| is_among(word, list)))
}

/// The column that a heading's words suggest, whatever stands under it.
fn suggested(heading: &str) -> Option<Column> {
    let words = spelt_out(heading);
    for &(column, hints) in HINTS {
        let idle = match column.key().holds {
            Holds::Dollars => [MONEY, BESIDE_MONEY],
            Holds::Date => ["pay date current", ""],
            _ => [BESIDE_CODES, ""],
        };
        if hints.split(", ").any(|hint| is_hint(&words, hint, &idle)) {
            return Some(column);
        }
    }
    None
}

/// How well a row would do as the headings of an extract.
pub fn fit(row: &[String], matcher: &Matcher) -> Fit {
    if has_date_and_number(row) || row.iter().any(|text| has_cents(text)) {
        return Fit::default();
    }
    let found = matcher.find(row);
    let mut known = BTreeSet::new();
    for (cell, heading) in row.iter().enumerate() {
        // A heading that stands twice needs the row above to tell its columns apart, and "Fund:" is a title's.
        if heading.is_empty() || heading.ends_with(':') || row.iter().filter(|other| *other == heading).count() > 1 {
            continue;
        }
        known.extend(found.column_of(cell).map(|index| Column::ALL[index]).or_else(|| suggested(heading)));
    }
    Fit { complete: known.contains(&BASIC_PAY) && known.len() > 1, known: known.len() }
}

impl Caption {
    /// A title is not heeded where the headings themselves mark the year to date.
    pub fn of(title: &str, fields: &[Field]) -> Option<Caption> {
        let title = spelt_out(title);
        let says = |list: &str| title.iter().any(|word| is_among(word, list));
        if says("ytd") && !fields.iter().any(|field| field.has("ytd current")) {
            return Some(Caption::YearToDate);
        }
        (says("hours") && !says("earnings wages dollars $")).then_some(Caption::Hours)
    }
}

impl Field {
    pub fn new(heading: &str, lower: &str, profile: Profile) -> Field {
        Field { words: spelt_out(heading), lower: spelt_out(lower), profile }
    }

    fn has(&self, list: &str) -> bool {
        self.words.iter().any(|word| is_among(word, list))
    }

    fn has_only(&self, list: &str) -> bool {
        self.words.iter().all(|word| is_among(word, list))
    }

    /// Whole numbers alone do not show whether they are dollars or codes. `holds` is `None` if it is not read.
    pub fn contents(&self, holds: Option<Holds>) -> Contents {
        let is_numbering = self.words.last().is_some_and(|word| is_among(word, CODES));
        match holds {
            _ if !matches!(self.profile.contents, Contents::Amounts | Contents::Counts) => self.profile.contents,
            Some(Holds::Dollars) => Contents::Amounts,
            Some(Holds::Count) => Contents::Counts,
            Some(Holds::Person | Holds::Text) => Contents::DistinctValues,
            None if self.has("%") => Contents::Percentages,
            None if self.has("hours") || (self.has("#") && self.profile.largest <= MOST_HOURS) => Contents::Counts,
            None if is_numbering && !self.profile.has_decimals => Contents::DistinctValues,
            _ => self.profile.contents,
        }
    }

    /// As "Total Salary" or "Gross Pay".
    fn is_sum(&self) -> bool {
        self.has("total gross") && self.has_only(&format!("{MONEY} {BESIDE_MONEY} salary compensation"))
    }

    /// Whether its heading shows that it is not the period's pay or cost. What it holds cannot show that, as an amount
    /// may be small, whole or padded with zeros.
    pub fn is_never_posted(&self, choices: &Choices) -> bool {
        if self.has("ytd net") || self.words.last().is_some_and(|word| is_among(word, NEVER_POSTED)) {
            return true;
        }
        if self.has("hours") && !self.has(MONEY) {
            return true;
        }
        let is_annual_salary = self.has("annual") && self.has("salary");
        choices.contains_key(&BASIC_PAY) && (is_annual_salary || self.is_sum())
    }

    fn fits(&self, column: Column, hint: &str, most_hours: i64) -> bool {
        let either = |idle: &str| is_hint(&self.words, hint, &[idle]) || is_hint(&self.lower, hint, &[idle]);
        let Profile { contents, largest, has_dollar_sign, .. } = self.profile;
        match column.key().holds {
            Holds::Dollars if column == Column::GrossPay && self.has("cost share contribution contributions") => false,
            Holds::Dollars => {
                // "Premium" alone may be insurance, and "Other" anything.
                let is_vague = is_among(hint.trim(), "premium other pers annual total");
                let is_money = self.has(MONEY) || self.words.len() > 1 && !self.has("total current this period gross");
                let is_past_hours = match column {
                    OTHER_PAY | ONE_TIME_PAY => has_dollar_sign || largest > most_hours,
                    BASIC_PAY if !has_dollar_sign && !self.has("salary") => largest > most_hours,
                    _ => largest > MOST_HOURS,
                };
                self.profile.could_be_dollars()
                    && is_hint(&self.words, hint, &[MONEY, BESIDE_MONEY])
                    && (self.has(MONEY) || (!is_vague && (is_past_hours || is_money && !is_pay(column))))
            }
            Holds::Date => contents == Contents::Dates && !self.has(OTHER_TIMES) && either("pay date current"),
            Holds::Person => contents != Contents::Text && self.has("id number # ssn") && either("id number # ssn"),
            Holds::Count => self.profile.could_be_dollars() && is_hint(&self.words, hint, &["number of"]),
            _ if column == Column::RetirementCode && self.words.len() == 1 && contents == Contents::Amounts => false,
            _ => !matches!(contents, Contents::Dates | Contents::Blank) && either(BESIDE_CODES),
        }
    }
}

fn is_pay(column: Column) -> bool {
    [BASIC_PAY, OTHER_PAY, ONE_TIME_PAY, Column::AnnualSalary].contains(&column)
}

/// Columns that a file often gives in several parts.
fn is_summed(column: Column) -> bool {
    [OTHER_PAY, ONE_TIME_PAY, Column::Pay(Item::AgencyFica), Column::Pay(Item::AgencyTsp)].contains(&column)
}

/// The largest number under a bare "Regular" or "Overtime" that could be hours. Any could, if "Regular" is within the
/// total of hours, or far too small for the gross pay.
fn most_hours(fields: &[Field], caption: Option<Caption>) -> i64 {
    let largest =
        |is_it: fn(&Field) -> bool| fields.iter().filter(|own| is_it(own)).map(|own| own.profile.largest).max();
    let hours = largest(|field| field.has("hours") && field.has_only("hours total worked paid")).unwrap_or(0);
    let gross = largest(Field::is_sum).unwrap_or(0);
    let regular = largest(|field| field.has("regular base basic") && field.words.len() == 1);
    let is_regular_hours = regular.is_some_and(|regular| regular <= hours.max(gross / LEAST_HOURLY_RATE));
    if is_regular_hours || caption == Some(Caption::Hours) { i64::MAX } else { hours.max(MOST_HOURS) }
}

pub fn choose(names: &[String], fields: &[Field], caption: Option<Caption>, matcher: &Matcher) -> Choices {
    let most_hours = most_hours(fields, caption);
    let named = Column::ALL.iter().copied().zip(matcher.find(names).cells);
    let named = named.filter(|(_, cells)| !cells.is_empty());
    let mut choices: Choices = named.map(|(column, cells)| (column, Choice { cells, is_sure: true })).collect();
    // In a roster, an "End Date" is the end of somebody's employment.
    let is_roster = fields.iter().any(|field| field.has("hire hired"));
    for &(column, hints) in HINTS {
        for hint in hints.split(", ").filter(|&hint| !(is_roster && hint == "end")) {
            let is_free = |cell: &usize| choices.values().all(|choice| !choice.cells.contains(cell));
            let fitting =
                (0..fields.len()).rev().filter(is_free).filter(|&cell| fields[cell].fits(column, hint, most_hours));
            let rank = |&cell: &usize| (fields[cell].has(MONEY), !fields[cell].has("name description total"));
            let Some(cell) = fitting.max_by_key(rank) else { continue };
            let choice = choices.entry(column).or_insert(Choice { cells: vec![cell], is_sure: false });
            let is_whole = choice.is_sure && ![OTHER_PAY, ONE_TIME_PAY].contains(&column);
            if is_summed(column) && !is_whole && !choice.cells.contains(&cell) {
                choice.cells.push(cell);
                choice.is_sure = false;
            }
        }
    }
    if caption == Some(Caption::YearToDate) {
        // The reader finds a sure column by itself, but does not start until she has named the basic pay.
        choices.retain(|&column, choice| {
            column.key().holds != Holds::Dollars || (choice.is_sure && ![BASIC_PAY, Column::Amount].contains(&column))
        });
    }
    drop_totals(&mut choices, fields);
    settle_form(&mut choices, fields);
    choices
}

/// "Total Premium Pay" or "Total Salary" beside "Overtime" would count the overtime twice.
fn drop_totals(choices: &mut Choices, fields: &[Field]) {
    let has_parts = choices.contains_key(&OTHER_PAY) || choices.contains_key(&ONE_TIME_PAY);
    choices.retain(|&column, Choice { cells, .. }| {
        let has_plain = cells.iter().any(|&cell| !fields[cell].has("total"));
        let is_total = |field: &Field| match column {
            OTHER_PAY => has_plain && field.has("total") && field.has("premium other"),
            _ => has_parts && is_pay(column) && field.is_sum(),
        };
        cells.retain(|&cell| !is_total(&fields[cell]));
        cells.sort_unstable();
        !cells.is_empty()
    });
}

/// A file gives its pay in one way: as basic pay, by pay code, or as annual salaries.
fn settle_form(choices: &mut Choices, fields: &[Field]) {
    let is_long = choices.contains_key(&Column::PayCode) && choices.contains_key(&Column::Amount);
    let is_for_a_period =
        |salary: &Choice| !salary.is_sure && fields[salary.cells[0]].profile.largest < LEAST_ANNUAL_SALARY;
    if !is_long && !choices.contains_key(&BASIC_PAY) && choices.get(&Column::AnnualSalary).is_some_and(is_for_a_period)
    {
        let salary = choices.remove(&Column::AnnualSalary);
        choices.extend(salary.map(|salary| (BASIC_PAY, salary)));
    }
    let is_wide = choices.contains_key(&BASIC_PAY);
    let has_salaries = !is_wide && !is_long && choices.contains_key(&Column::AnnualSalary);
    choices.retain(|column, choice| match column {
        Column::Pay(_) => is_wide || !is_long,
        // Where it is the only pay, she may want it as basic pay.
        Column::GrossPay => is_wide,
        Column::Hours => has_salaries,
        Column::PayCode | Column::Amount => is_long && !is_wide,
        Column::AnnualSalary => has_salaries,
        Column::Headcount => choice.is_sure || (!is_wide && !is_long),
        _ => true,
    });
}
