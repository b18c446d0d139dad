//! What the accountant has been given so far, and the `book.toml` that says it.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use super::day::Day;

pub type Cents = i64;

pub const FIRST_YEAR: i32 = 2026;
pub const LAST_YEAR: i32 = 2028;
pub const PAY_LAG_DAYS: i32 = 12;

pub fn dollars(cents: Cents) -> String {
    rust_decimal::Decimal::new(cents, 2).to_string()
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fund {
    /// It expires with that fiscal year, and the next year's succeeds it.
    Annual(i32),
    NoYear,
}

impl Fund {
    pub fn current_on(day: Day) -> [Fund; 2] {
        [Fund::Annual(day.fiscal_year().max(FIRST_YEAR)), Fund::NoYear]
    }
}

impl fmt::Display for Fund {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Fund::Annual(year) => write!(out, "SAL{year}"),
            Fund::NoYear => write!(out, "LAB"),
        }
    }
}

#[derive(Clone, Copy, Default)]
pub struct Pay {
    pub gross: Cents,
    pub withheld: Cents,
    pub health: Cents,
}

#[derive(Clone, Copy)]
pub struct Chargeback {
    pub medical: Cents,
    pub compensation: Cents,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Estimate {
    Accrual(Day),
    Feca(Day),
}

impl Estimate {
    pub fn day(self) -> Day {
        let (Estimate::Accrual(day) | Estimate::Feca(day)) = self;
        day
    }
}

pub struct Inputs {
    pub first_year: i32,
    pub through: Day,
    /// By the end of the period, over all files.
    pub pay: BTreeMap<Day, BTreeMap<Fund, Pay>>,
    pub leave: BTreeMap<(Day, Fund), Cents>,
    /// Pension cost for the year to date.
    pub costs: BTreeMap<(Day, Fund), Cents>,
    pub chargebacks: BTreeMap<Day, Chargeback>,
    pub feca_bills: BTreeMap<Day, Cents>,
    pub estimates: BTreeSet<Estimate>,
    pub remeasured: BTreeSet<Estimate>,
}

impl Inputs {
    pub fn new() -> Inputs {
        Inputs {
            first_year: FIRST_YEAR,
            through: Day::year_end(FIRST_YEAR - 1),
            pay: BTreeMap::new(),
            leave: BTreeMap::new(),
            costs: BTreeMap::new(),
            chargebacks: BTreeMap::new(),
            feca_bills: BTreeMap::new(),
            estimates: BTreeSet::new(),
            remeasured: BTreeSet::new(),
        }
    }

    pub fn start(&self) -> Day {
        Day::year_start(self.first_year)
    }

    pub fn toml(&self) -> String {
        let mut tables = vec![
            format!("[book]\nname = 'Invented Agency'\npreparer = 'Preparer'\nfirst_year = {}", self.first_year),
            format!("through = {}", self.through),
            format!("[payroll]\nfiles = ['pay/*.csv']\npay_lag_days = {PAY_LAG_DAYS}"),
            "[[fund]]\nid = 'LAB'\ntas = '999-X-0200-000'".to_owned(),
        ];
        if self.first_year > FIRST_YEAR {
            tables.push("[[opening]]\nfile = 'opening.csv'".to_owned());
        }
        for year in FIRST_YEAR..=LAST_YEAR + 1 {
            tables.push(format!("[[fund]]\nid = 'SAL{year}'\ntas = '999-{year}/{year}-0100-000'"));
            if year <= LAST_YEAR {
                tables.push(format!("successor = 'SAL{}'", year + 1));
            }
            tables.push(format!("[[feca.ratios]]\nyear = {year}\nsource = 'Invented'"));
            tables.push("overall = { medical = '10.5', compensation = '11.5' }".to_owned());
        }
        for (&(day, fund), &liability) in &self.leave {
            tables.push(format!("[[leave]]\ndate = {day}\nfund = '{fund}'\nliability = '{}'", dollars(liability)));
        }
        for (&(day, fund), &cost) in &self.costs {
            tables.push(format!("[[cost]]\ndate = {day}\nfund = '{fund}'\nplan = 'FERS'"));
            tables.push(format!("service_cost = '{}'", dollars(cost)));
        }
        for (&day, chargeback) in &self.chargebacks {
            tables.push(format!("[[feca.chargeback]]\nperiod_end = {day}\nfund = '{}'", Fund::current_on(day)[0]));
            tables.push(format!("medical = '{}'", dollars(chargeback.medical)));
            tables.push(format!("compensation = '{}'", dollars(chargeback.compensation)));
        }
        for (&day, &bill) in &self.feca_bills {
            tables.push(format!("[[feca.payment]]\ndate = {day}\nfund = '{}'", Fund::current_on(day)[0]));
            tables.push(format!("amount = '{}'", dollars(bill)));
        }
        for estimate in &self.estimates {
            tables.push(match *estimate {
                Estimate::Accrual(day) => format!("[[accrual]]\ndate = {day}"),
                Estimate::Feca(day) => format!(
                    "[[feca.estimate]]\ndate = {day}\nfund = '{}'\nchoice = 'overall'\nreason = 'Steady.'",
                    Fund::current_on(day)[0]
                ),
            });
            if self.remeasured.contains(estimate) {
                tables.push("remeasure = true".to_owned());
            }
        }
        tables.join("\n") + "\n"
    }
}
