//! What the accountant has been given so far, and the `book.toml` that says it.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::ops::AddAssign;

use super::book::{self, Account};
use super::day::Day;

pub type Cents = i64;

pub const FIRST_YEAR: i32 = 2026;
pub const LAST_YEAR: i32 = 2028;

/// A liability's parts. A blank name is no cost center.
pub type ByCostCenter = Vec<(&'static str, Cents)>;

pub fn total(parts: &ByCostCenter) -> Cents {
    parts.iter().map(|(_, amount)| amount).sum()
}

/// Rounds a half away from zero.
pub fn share(amount: Cents, parts: i64, whole: i64) -> Cents {
    amount.signum() * ((2 * amount.abs() * parts + whole) / (2 * whole))
}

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

    /// Whether it had expired when the period began.
    pub fn is_late_for(self, period: Day) -> bool {
        matches!(self, Fund::Annual(year) if year < period.plus(-13).fiscal_year())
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

/// Two biweekly payrolls, whose periods end on alternate Saturdays. So a period's end also tells its source.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Source {
    Headquarters,
    Field,
}

impl Source {
    pub const ALL: [Source; 2] = [Source::Headquarters, Source::Field];

    /// It is headquarters', and is earned before the book begins but paid after.
    pub fn first_period() -> Day {
        Day::new(2025, 9, 20)
    }

    pub fn of(period: Day) -> Source {
        if period.days_since(Source::first_period()) % 14 == 0 { Source::Headquarters } else { Source::Field }
    }

    pub fn name(self) -> &'static str {
        match self {
            Source::Headquarters => "headquarters",
            Source::Field => "field",
        }
    }

    /// Headquarters pays one fund a day after the other.
    pub fn pay_date(period: Day, fund: Fund) -> Day {
        match (Source::of(period), fund) {
            (Source::Headquarters, Fund::Annual(_)) => period.plus(12),
            (Source::Headquarters, Fund::NoYear) => period.plus(13),
            (Source::Field, _) => period.plus(3),
        }
    }
}

#[derive(Clone, Copy, Default)]
pub struct Pay {
    pub gross: Cents,
    pub withheld: Cents,
    pub health: Cents,
}

impl Pay {
    pub fn cost(self) -> Cents {
        self.gross + self.health
    }

    /// The pay for that many weekdays, of a period's ten.
    pub fn tenths(self, weekdays: i64) -> Pay {
        let [gross, withheld, health] =
            [self.gross, self.withheld, self.health].map(|whole| share(whole, weekdays, 10));
        Pay { gross, withheld, health }
    }
}

impl AddAssign for Pay {
    fn add_assign(&mut self, more: Pay) {
        self.gross += more.gross;
        self.withheld += more.withheld;
        self.health += more.health;
    }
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

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    ContinuingResolution,
    Warrant,
    UnemploymentBilled,
    UnemploymentPaid,
}

pub struct Inputs {
    pub first_year: i32,
    pub through: Day,
    pub true_up_from: Day,
    /// The unfunded liabilities at the start of `FIRST_YEAR`.
    pub opening: BTreeMap<(Fund, Account), ByCostCenter>,
    /// By the end of the period and the fund that it is coded to, over all files.
    pub coded: BTreeMap<Day, BTreeMap<Fund, Pay>>,
    /// The periods in which a tenth of the no-year fund's pay is allocated to the annual fund.
    pub allocated: BTreeSet<Day>,
    /// As it is coded, after those allocations.
    pub pay: BTreeMap<Day, BTreeMap<Fund, Pay>>,
    /// Each is in the annual fund of its day.
    pub events: BTreeMap<(Day, Kind), Cents>,
    pub leave: BTreeMap<(Day, Fund), ByCostCenter>,
    /// Pension cost for the year to date.
    pub costs: BTreeMap<(Day, Fund), Cents>,
    pub chargebacks: BTreeMap<Day, Chargeback>,
    pub feca_bills: BTreeMap<Day, Cents>,
    pub estimates: BTreeSet<Estimate>,
    pub remeasured: BTreeSet<Estimate>,
}

impl Inputs {
    pub fn new(true_up_from: Day) -> Inputs {
        Inputs {
            first_year: FIRST_YEAR,
            through: Day::year_end(FIRST_YEAR - 1),
            true_up_from,
            opening: BTreeMap::new(),
            coded: BTreeMap::new(),
            allocated: BTreeSet::new(),
            pay: BTreeMap::new(),
            events: BTreeMap::new(),
            leave: BTreeMap::new(),
            costs: BTreeMap::new(),
            chargebacks: BTreeMap::new(),
            feca_bills: BTreeMap::new(),
            estimates: BTreeSet::new(),
            remeasured: BTreeSet::new(),
        }
    }

    pub fn allocate(&mut self, period: Day) {
        let mut funds = self.coded[&period].clone();
        if self.allocated.contains(&period) {
            let moved = funds[&Fund::NoYear].tenths(1);
            *funds.entry(Fund::current_on(period)[0]).or_default() += moved;
            let Pay { gross, withheld, health } = moved;
            *funds.entry(Fund::NoYear).or_default() += Pay { gross: -gross, withheld: -withheld, health: -health };
        }
        self.pay.insert(period, funds);
    }

    pub fn start(&self) -> Day {
        Day::year_start(self.first_year)
    }

    /// Each first year has its own, since `-o` never replaces a file that the book reads.
    pub fn opening_file(&self) -> String {
        format!("opening-{}.csv", self.first_year)
    }

    /// The unfunded liabilities, and the first period's pay with the cash and the resources for it.
    pub fn opening_csv(&self) -> String {
        let mut text = "fund,account,cost_center,federal,partner,amount\n".to_owned();
        for (&(fund, account), parts) in &self.opening {
            let party = if account == book::UNFUNDED_FECA { "F,016" } else { "N," };
            for &(center, owed) in parts {
                text += &format!("{fund},{account},{center},{party},{}\n", dollars(-owed));
                text += &format!("{fund},331000,{center},,,{}\n", dollars(owed));
            }
        }
        for (fund, pay) in &self.pay[&Source::first_period()] {
            let balances = [
                (book::CASH, "G,099", pay.cost()),
                (book::PAYROLL_PAYABLE, "N,", pay.withheld - pay.gross),
                (book::WITHHOLDINGS, "N,", -pay.withheld),
                (book::CONTRIBUTIONS, "F,024", -pay.health),
                (420100, ",", pay.cost()),
                (book::UNPAID_OBLIGATIONS, ",", -pay.cost()),
            ];
            for (account, party, amount) in balances {
                text += &format!("{fund},{account},,{party},{}\n", dollars(amount));
            }
        }
        text
    }

    pub fn toml(&self) -> String {
        let mut tables = vec![
            format!("[book]\nname = 'Invented Agency'\npreparer = 'Preparer'\nfirst_year = {}", self.first_year),
            format!("through = {}", self.through),
            "[imputed]\nprograms = []".to_owned(),
            format!("[[opening]]\nfile = '{}'", self.opening_file()),
            "[[fund]]\nid = 'LAB'\ntas = '999-X-0200-000'".to_owned(),
        ];
        for name in Source::ALL.map(Source::name) {
            let periods = self.pay.iter().filter(|&(&period, _)| Source::of(period).name() == name);
            let gross: Cents = periods.flat_map(|(_, funds)| funds.values()).map(|pay| pay.gross).sum();
            tables.push(format!("[[payroll]]\nname = '{name}'\nfiles = ['{name}-*.csv']"));
            tables.push(format!("control = {{ gross_pay = '{}' }}", dollars(gross)));
            tables.push(format!("straddling = 'split'\ntrue_up_from = {}", self.true_up_from));
        }
        for year in FIRST_YEAR..=LAST_YEAR + 1 {
            tables.push(format!("[[fund]]\nid = 'SAL{year}'\ntas = '999-{year}/{year}-0100-000'\nlate_pay = true"));
            if year <= LAST_YEAR {
                tables.push(format!("successor = 'SAL{}'", year + 1));
            }
            tables.push(format!("[[feca.ratios]]\nyear = {year}\nsource = 'Invented'"));
            tables.push("overall = { medical = '10.5', compensation = '11.5' }".to_owned());
        }
        for (&(day, fund), parts) in &self.leave {
            for &(center, liability) in parts {
                tables.push(format!("[[leave]]\ndate = {day}\nfund = '{fund}'\ncost_center = '{center}'"));
                tables.push(format!("liability = '{}'", dollars(liability)));
            }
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
        for &period in &self.allocated {
            tables.push(format!("[[allocation]]\nwhere.fund = 'LAB'\nfrom = {period}\nthrough = {period}"));
            tables.push(format!("to = [{{ fund = '{}', share = '10%' }}]", Fund::current_on(period)[0]));
        }
        for (&(day, kind), &amount) in &self.events {
            let kind = ["continuing_resolution", "warrant", "unemployment_billed", "unemployment_paid"][kind as usize];
            tables.push(format!("[[event]]\nkind = '{kind}'\ndate = {day}\nfund = '{}'", Fund::current_on(day)[0]));
            tables.push(format!("amounts.amount = '{}'", dollars(amount)));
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
