//! Which cell of a file's rows holds which column.

use std::collections::BTreeMap;
use std::ops::Range;

use super::column::{Column, Item};
use super::extract::Reading;
use super::layout::{Exclusion, Layout, PayCode};
use crate::input::header::{Fit, Header};
use crate::money::spelling::{self, DecimalMark};
use crate::names::{Word, squashed};
use crate::problem::Problems;
use crate::wording::{list, nearest};

/// A row's numbers, in cents: the items, then these.
pub const SALARY: usize = Item::COUNT;
pub const HEADCOUNT: usize = Item::COUNT + 1;
pub const AMOUNT: usize = Item::COUNT + 2;
pub type Numbers = [i64; Item::COUNT + 3];

#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    BasicPay,
    AnnualSalary,
    /// A row for each pay code, with one amount column.
    Long,
}

pub struct Mapping {
    pub cells: BTreeMap<Column, usize>,
    pub form: Form,
    /// Each numeric cell, where its number goes, and whether it may be blank.
    pub numeric: Vec<(usize, usize, bool)>,
    /// The numbers of a row before its cells are read.
    pub defaults: Numbers,
    /// The items that rows can add to.
    pub items: Vec<Item>,
    /// Whether each contribution must be computed, for want of a column.
    pub computed: [bool; 2],
    pub has_headcount: bool,
    pub employee_id: Option<usize>,
    /// The amount that no row of pay leaves blank.
    pub pay_cell: Option<usize>,
    /// Runs of neighbouring cells that together decide a row's group and kind.
    pub key_runs: Vec<Range<usize>>,
    pub exclude: Vec<(usize, Exclusion)>,
}

fn slot(column: Column) -> Option<usize> {
    match column {
        Column::Pay(item) => Some(item as usize),
        Column::AnnualSalary => Some(SALARY),
        Column::Headcount => Some(HEADCOUNT),
        Column::Amount => Some(AMOUNT),
        _ => None,
    }
}

/// A heading however it was typed. A column of percentages must not pass for one of dollars.
pub fn heading_key(heading: &str) -> String {
    squashed(&heading.replace('%', "percent"))
}

/// The cells that a column could be: by the book's heading, else its own name, else a synonym.
pub fn candidates(column: Column, chosen: &BTreeMap<Column, String>, headings: &[String]) -> Vec<usize> {
    let find = |wanted: &dyn Fn(&str) -> bool| {
        (0..headings.len()).filter(|&index| wanted(&headings[index])).collect::<Vec<_>>()
    };
    if let Some(heading) = chosen.get(&column) {
        return find(&|text| text == heading && !text.is_empty());
    }
    // A unit after the name, as in "Basic Pay (USD)", changes nothing.
    let names = |text: &str, name: &str| {
        !chosen.values().any(|taken| taken == text) && text.strip_suffix("usd").unwrap_or(text) == name
    };
    let own = squashed(column.word());
    let exact = find(&|text| names(text, &own));
    if exact.is_empty() { find(&|text| column.synonyms().any(|synonym| names(text, synonym))) } else { exact }
}

impl Layout {
    fn chosen(&self) -> BTreeMap<Column, String> {
        self.headings.iter().map(|(&column, (heading, _))| (column, heading_key(heading))).collect()
    }

    fn found(&self, headings: &[String]) -> BTreeMap<Column, Vec<usize>> {
        let (chosen, headings): (_, Vec<String>) =
            (self.chosen(), headings.iter().map(|text| heading_key(text)).collect());
        let usable = Column::ALL
            .iter()
            .filter(|column| !self.pay_codes.is_empty() || !matches!(column, Column::PayCode | Column::Amount));
        usable
            .map(|&column| (column, candidates(column, &chosen, &headings)))
            .filter(|(_, cells)| !cells.is_empty())
            .collect()
    }
}

impl Reading<'_> {
    /// The required columns that neither the file nor the book gives.
    fn lacking(&self, has: &dyn Fn(Column) -> bool) -> Vec<Column> {
        let has = |column| has(column) || self.layout.defaults.contains_key(&column);
        let long = !self.layout.pay_codes.is_empty();
        let by_pay_date = self.terms.goes_by_pay_date() && has(Column::PayDate);
        let basic = Column::Pay(Item::BasicPay);
        let needs = [
            (Column::PeriodEnd, !by_pay_date),
            (Column::RetirementCode, true),
            (basic, !long && !has(Column::AnnualSalary)),
            (Column::PayCode, long && !has(basic)),
            (Column::Amount, long && !has(basic)),
        ];
        needs.into_iter().filter(|&(column, needed)| needed && !has(column)).map(|(column, _)| column).collect()
    }

    pub(super) fn fit(&self, headings: &[String]) -> Fit {
        let found = self.layout.found(headings);
        (!found.is_empty() && self.lacking(&|column| found.contains_key(&column)).is_empty(), found.len())
    }

    pub(super) fn map(&self, header: &Header, problems: &Problems) -> Option<Mapping> {
        let (layout, errors) = (self.layout, problems.errors());
        let found = layout.found(&header.headings);
        self.check_columns(header, &found, problems);
        let exclude = layout.exclude.iter().filter_map(|exclusion| {
            let by_name = Column::from_word(&exclusion.heading).ok().and_then(|column| Some(found.get(&column)?[0]));
            let cell = header
                .headings
                .iter()
                .position(|heading| squashed(heading) == squashed(&exclusion.heading))
                .or(by_name);
            if cell.is_none() {
                let cause = format!("{} has no column {:?} to exclude rows by", header.place, exclusion.heading);
                problems.error("missing-column", &exclusion.place, cause, heading_remedy(header, &exclusion.heading));
            }
            Some((cell?, exclusion.clone()))
        });
        let exclude = exclude.collect();
        let cells = found.into_iter().map(|(column, cells)| (column, cells[0])).collect();
        (problems.errors() == errors).then(|| Mapping::new(layout, cells, exclude))
    }

    fn check_columns(&self, header: &Header, found: &BTreeMap<Column, Vec<usize>>, problems: &Problems) {
        let (layout, place) = (self.layout, header.at(header.row, None));
        let has = |column| found.contains_key(&column) || layout.defaults.contains_key(&column);
        for (column, cells) in found.iter().filter(|(_, cells)| cells.len() > 1) {
            let headings = list(cells.iter().map(|&cell| format!("{:?}", header.headings[cell])), " and ");
            let remedy =
                format!("give each its own heading, and choose one with columns = {{ {} = \"...\" }}", column.word());
            problems.error("which-column", &place, format!("{headings} could each be {}", column.word()), remedy);
        }
        for (column, (heading, written)) in layout.headings.iter().filter(|&(&column, _)| !has(column)) {
            let cause = format!("{} has no column {heading:?} for {}", header.place, column.word());
            let mut remedy = heading_remedy(header, heading);
            if layout.files.len() > 1 && *column != Column::EmployeeId {
                remedy +=
                    &format!("; for a file without it, give a value with defaults = {{ {} = ... }}", column.word());
            }
            problems.error("missing-column", written, cause, remedy);
        }
        let mut lacking = self.lacking(&has);
        lacking.extend((self.funds.sole().is_none() && !has(Column::Fund)).then_some(Column::Fund));
        for column in lacking.into_iter().filter(|column| !layout.headings.contains_key(column)) {
            let (name, seen) =
                (column.word(), header.shown().map(|shown| format!("; its headings are {shown}")).unwrap_or_default());
            let remedy = format!(
                "under [payroll], name its heading with columns = {{ {name} = \"...\" }} or give every row a value with defaults = {{ {name} = ... }}"
            );
            problems.error("missing-column", &place, format!("there is no {name} column{seen}"), remedy);
        }
        if layout.pay_lag_days.is_none() && !has(Column::PayDate) {
            let remedy = "add the days from a period's end to its pay date, as pay_lag_days = 12";
            problems.error(
                "missing-key",
                &layout.place,
                format!("payroll has no `pay_lag_days`, and {} has no pay_date column", header.place),
                remedy,
            );
        }
        // A misspelt optional column would otherwise be left out, or computed, without a word.
        for (cell, heading) in
            header.headings.iter().enumerate().filter(|(cell, _)| !found.values().any(|cells| cells.contains(cell)))
        {
            let close = |column: &&Column| {
                !has(**column)
                    && strsim::osa_distance(&squashed(heading), &squashed(column.word())) <= column.word().len() / 7
            };
            if let Some(name) = Column::ALL
                .iter()
                .find(close)
                .map(|column| column.word())
                .filter(|&name| name != "pay_code" && name != "amount")
            {
                let remedy = format!("if it is {name}, add columns = {{ {name} = {heading:?} }} under [payroll]");
                problems.warn("unread-column", &header.at(header.row, Some(cell)), "this column is not read", remedy);
            }
        }
    }
}

fn heading_remedy(header: &Header, wanted: &str) -> String {
    match (header.shown(), nearest(wanted, header.headings.iter().map(String::as_str))) {
        (Some(_), Some(near)) => format!("did you mean {near:?}?"),
        (Some(shown), None) => format!("its headings are {shown}"),
        (None, _) => "check that the file has a row of headings".to_owned(),
    }
}

impl Mapping {
    fn new(layout: &Layout, mut cells: BTreeMap<Column, usize>, exclude: Vec<(usize, Exclusion)>) -> Mapping {
        let given = |cells: &BTreeMap<Column, usize>, column| {
            cells.contains_key(&column) || layout.defaults.contains_key(&column)
        };
        let basic = Column::Pay(Item::BasicPay);
        let form = match cells.contains_key(&Column::Amount) && given(&cells, Column::PayCode) {
            true => Form::Long,
            false if cells.contains_key(&basic) && !layout.headings.contains_key(&Column::AnnualSalary) => {
                Form::BasicPay
            }
            false if layout.headings.contains_key(&basic) || !given(&cells, Column::AnnualSalary) => Form::BasicPay,
            false => Form::AnnualSalary,
        };
        let used = |column: Column| match column {
            Column::Pay(item) => form != Form::Long && (form == Form::BasicPay || item != Item::BasicPay),
            Column::AnnualSalary => form == Form::AnnualSalary,
            Column::PayCode | Column::Amount => form == Form::Long,
            _ => true,
        };
        cells.retain(|&column, _| used(column));

        let mut defaults = Numbers::default();
        defaults[HEADCOUNT] = 100;
        for (&column, (text, _)) in layout.defaults.iter().filter(|&(&column, _)| used(column)) {
            if let (Some(slot), Ok(cents)) = (slot(column), spelling::cents(text, DecimalMark::Point)) {
                defaults[slot] = cents;
            }
        }
        let supplied = |item: Item| match form {
            Form::Long => {
                layout.pay_codes.values().any(|&code| code == PayCode::Adds(item) || code == PayCode::Subtracts(item))
            }
            _ => given(&cells, Column::Pay(item)),
        };
        let may_be_blank = |column| matches!(column, Column::Pay(item) if item != Item::BasicPay);
        let mut keys: Vec<usize> = cells
            .iter()
            .filter(|&(&column, _)| !column.is_numeric() && column != Column::EmployeeId)
            .map(|(_, &cell)| cell)
            .collect();
        keys.sort_unstable();
        Mapping {
            form,
            numeric: cells
                .iter()
                .filter_map(|(&column, &cell)| Some((cell, slot(column)?, may_be_blank(column))))
                .collect(),
            defaults,
            items: Item::ALL.iter().copied().filter(|&item| item == Item::BasicPay || supplied(item)).collect(),
            computed: Item::CONTRIBUTIONS.map(|item| !supplied(item)),
            has_headcount: given(&cells, Column::Headcount),
            employee_id: cells.get(&Column::EmployeeId).copied(),
            pay_cell: [basic, Column::AnnualSalary, Column::Amount]
                .iter()
                .find_map(|column| cells.get(column).copied()),
            key_runs: keys.chunk_by(|a, b| a + 1 == *b).map(|run| run[0]..run[0] + run.len()).collect(),
            exclude,
            cells,
        }
    }
}
