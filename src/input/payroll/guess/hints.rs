//! Which heading is likely to be which column.
//!
//! A heading fits a hint only if every one of its words is accounted for, by the hint or as a word that changes
//! nothing. So "Current Base Pay" is basic pay, while "YTD Base Pay", "Base Pay Rate" and "Fund Manager" are nothing.

use std::collections::{BTreeMap, BTreeSet};

use super::survey::{Contents, Profile};
use crate::input::layout::vocabulary::{is_among, words};
use crate::input::layout::{Matcher, Sighting};
use crate::input::payroll::column::{Column, Item};
use crate::input::shape::Holds;
use crate::names::Word;

const BASIC_PAY: Column = Column::Pay(Item::BasicPay);
const ONE_TIME_PAY: Column = Column::Pay(Item::OneTimePay);
const OTHER_PAY: Column = Column::Pay(Item::OtherPay);
/// In hundredths. Under a bare "Overtime" or "Regular", numbers no larger than this may be hours.
const MOST_HOURS: i64 = 250 * 100;
/// In cents. A "Salary" that is never larger than this is not a year's.
const LEAST_ANNUAL_SALARY: i64 = 15_000 * 100;

const MONEY: &str = "pay paid amount earnings wages dollars usd $";
const BESIDE_MONEY: &str = "current this period total gross contribution contributions share cost";
const BESIDE_CODES: &str = "code id number # name description";
/// Above a second row of headings, these show that its dates are not those of the pay.
const OTHER_TIMES: &str = "hire hired birth ytd prior previous last next service appointment termination";

/// Each word, after its abbreviations.
const SPELLINGS: &str = "amt amount, earn earning earns earnings, wage wages, cur curr current, cd code, no num nbr number, \
    dt date, ending ended end, pp period, chk check, emp empl ee employee, er agy gov govt government employer agency, \
    ret retire retirement, reg regular, ot overtime, oth other, sal salary, dept department, org organization, \
    approp appropriation, ctr centre center, ded deductions withheld withholding withholdings deduction, \
    diff differential, awards award, bonuses bonus, enr enrollment ind flag enrolled, avg average";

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
        "subject salary, pers subject salary, subject, pers subject, pers, basic, base, regular, regular salary",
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
];

/// The cells that are added to give a column.
pub struct Choice {
    pub cells: Vec<usize>,
    /// The reader would find it without being told.
    pub is_sure: bool,
}

pub type Choices = BTreeMap<Column, Choice>;

struct Heading {
    words: BTreeSet<String>,
    /// Those of the lower row alone.
    lower: BTreeSet<String>,
    profile: Profile,
}

fn spelt_out(heading: &str) -> BTreeSet<String> {
    let full = |word: &str| SPELLINGS.split(',').find(|group| is_among(word, group))?.split_whitespace().last();
    words(heading).iter().map(|word| full(word).unwrap_or(word).to_owned()).collect()
}

impl Heading {
    fn has(&self, list: &str) -> bool {
        self.words.iter().any(|word| is_among(word, list))
    }

    fn fits(&self, column: Column, hint: &str) -> bool {
        let is_hint = |words: &BTreeSet<String>, idle: &[&str]| {
            hint.split_whitespace().all(|word| words.contains(word))
                && words.iter().all(|word| is_among(word, hint) || idle.iter().any(|list| is_among(word, list)))
        };
        let either = |idle: &str| is_hint(&self.words, &[idle]) || is_hint(&self.lower, &[idle]);
        let Profile { contents, largest } = self.profile;
        match column.key().holds {
            Holds::Dollars => {
                // "Premium" alone may be insurance, and "Other" anything.
                let is_vague = is_among(hint.trim(), "premium other pers annual");
                let is_money = self.has(MONEY) || self.words.len() > 1 && !self.has("total current this period gross");
                self.profile.could_be_dollars()
                    && is_hint(&self.words, &[MONEY, BESIDE_MONEY])
                    && (self.has(MONEY) || (!is_vague && (largest > MOST_HOURS || is_money && !is_pay(column))))
            }
            Holds::Date => contents == Contents::Dates && !self.has(OTHER_TIMES) && either("pay date current"),
            Holds::Person => contents != Contents::Text && self.has("id number # ssn") && either("id number # ssn"),
            Holds::Count => self.profile.could_be_dollars() && is_hint(&self.words, &["number of"]),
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

pub fn choose(at: &Sighting, profiles: &[Profile], matcher: &Matcher) -> Choices {
    let heading = |(cell, (text, &profile)): (usize, (&String, &Profile))| {
        let lower = at.lower.as_ref().and_then(|lower| lower.get(cell));
        Heading { words: spelt_out(text), lower: spelt_out(lower.unwrap_or(text)), profile }
    };
    let headings: Vec<Heading> = at.headings.iter().zip(profiles).enumerate().map(heading).collect();
    let named = Column::ALL.iter().copied().zip(matcher.find(&at.headings).cells);
    let named = named.filter(|(_, cells)| !cells.is_empty());
    let mut choices: Choices = named.map(|(column, cells)| (column, Choice { cells, is_sure: true })).collect();
    // In a roster, an "End Date" is the end of somebody's employment.
    let is_roster = headings.iter().any(|heading| heading.has("hire hired"));
    for &(column, hints) in HINTS {
        for hint in hints.split(", ").filter(|&hint| !(is_roster && hint == "end")) {
            let is_free = |cell: &usize| choices.values().all(|choice| !choice.cells.contains(cell));
            let fitting = (0..headings.len()).rev().filter(is_free).filter(|&cell| headings[cell].fits(column, hint));
            let rank = |&cell: &usize| (headings[cell].has(MONEY), !headings[cell].has("name description total"));
            let Some(cell) = fitting.max_by_key(rank) else { continue };
            let choice = choices.entry(column).or_insert(Choice { cells: vec![cell], is_sure: false });
            let is_whole = choice.is_sure && ![OTHER_PAY, ONE_TIME_PAY].contains(&column);
            if is_summed(column) && !is_whole && !choice.cells.contains(&cell) {
                choice.cells.push(cell);
                choice.is_sure = false;
            }
        }
    }
    choices.values_mut().for_each(|choice| drop_totals(&mut choice.cells, &headings));
    settle_form(&mut choices, profiles);
    choices
}

/// "Total Premium Pay" beside "Overtime" would count the overtime twice.
fn drop_totals(cells: &mut Vec<usize>, headings: &[Heading]) {
    let is_total = |&cell: &usize| headings[cell].has("total") && headings[cell].has("premium other");
    if cells.iter().any(|&cell| !headings[cell].has("total")) {
        cells.retain(|cell| !is_total(cell));
    }
    cells.sort_unstable();
}

/// A file gives its pay in one way: as basic pay, by pay code, or as annual salaries.
fn settle_form(choices: &mut Choices, profiles: &[Profile]) {
    let is_long = choices.contains_key(&Column::PayCode) && choices.contains_key(&Column::Amount);
    let is_for_a_period = |salary: &Choice| !salary.is_sure && profiles[salary.cells[0]].largest < LEAST_ANNUAL_SALARY;
    if !is_long && !choices.contains_key(&BASIC_PAY) && choices.get(&Column::AnnualSalary).is_some_and(is_for_a_period)
    {
        let salary = choices.remove(&Column::AnnualSalary);
        choices.extend(salary.map(|salary| (BASIC_PAY, salary)));
    }
    let is_wide = choices.contains_key(&BASIC_PAY);
    choices.retain(|column, choice| match column {
        Column::PayCode | Column::Amount => is_long && !is_wide,
        Column::AnnualSalary => !is_wide && !is_long,
        Column::Headcount => choice.is_sure || (!is_wide && !is_long),
        _ => true,
    });
}
