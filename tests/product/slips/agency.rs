//! An invented agency that does nothing wrong for three years, with raises, awards, hiring and turnover.
//!
//! Its salaries are paid from annual funds with successors, and two people work in a small no-year fund.

use std::fmt::Write;

use crate::life::day::Day;
use crate::life::dice::Dice;
use crate::support::Desk;

const FIRST_YEAR: i32 = 2025;
const LAST_YEAR: i32 = 2027;
const CENTERS: [&str; 3] = ["OPS", "OPS", "IT"];
const LAB: &str = "LAB";
const HEADINGS: &str = "employee_id,period_end,fund,cost_center,retirement_code,basic_pay,other_pay,one_time_pay,\
                        employee_retirement,agency_retirement\n";

struct Employee {
    id: i64,
    center: &'static str,
    /// Dollars a period.
    pay: i64,
}

pub struct Agency {
    /// The book's records, each with the day on which it is typed.
    records: Vec<(Day, String)>,
    extracts: Vec<(Day, String)>,
}

pub fn month_ends() -> impl Iterator<Item = Day> {
    let first = Day::year_start(FIRST_YEAR).next_month_end();
    std::iter::successors(Some(first), |day| Some(day.next_month_end())).take(36)
}

impl Agency {
    pub fn new(seed: u64) -> Agency {
        let mut dice = Dice(seed);
        let mut agency = Agency { records: Vec::new(), extracts: Vec::new() };
        let centers = CENTERS.into_iter().cycle().take(18).chain([LAB; 2]);
        let mut staff: Vec<Employee> = centers.zip(1..).map(|(center, id)| hire(id, center, &mut dice)).collect();
        let mut end = Day::new(2024, 9, 21);
        while end <= Day::year_end(LAST_YEAR).plus(14) {
            if end.month() == 1 && end.day_of_month() <= 14 {
                let percent = dice.within(1..6);
                staff.iter_mut().for_each(|employee| employee.pay += employee.pay * percent / 1000 * 10);
            }
            let id = 100 + i64::try_from(agency.extracts.len()).unwrap();
            if dice.percent(15) {
                let center = if dice.percent(25) { LAB } else { dice.pick(CENTERS).unwrap() };
                staff.push(hire(id, center, &mut dice));
            }
            let leaver = dice.pick(0..staff.len()).filter(|_| dice.percent(12));
            agency.extracts.push((end, extract(end, &staff, leaver, &mut dice)));
            let quarter_end = end.plus(-1).next_month_end();
            if quarter_end.month() % 3 == 0 && quarter_end < end.plus(14) {
                agency.measure(quarter_end, &staff, &mut dice);
            }
            leaver.map(|index| staff.remove(index));
            end = end.plus(14);
        }
        (FIRST_YEAR..=LAST_YEAR).for_each(|year| agency.begin(year));
        agency
    }

    fn begin(&mut self, year: i32) {
        let start = Day::year_start(year);
        let step = year - FIRST_YEAR;
        let ratio = |whole| format!("{{ medical = '{whole}.{step}', compensation = '{}.{step}' }}", whole + 1);
        let records = [
            format!("[[event]]\nkind = 'appropriation'\ndate = {start}\nfund = 'SAL{year}'\namounts.amount = 4000000"),
            format!("[[event]]\nkind = 'appropriation'\ndate = {start}\nfund = 'LAB'\namounts.amount = 1500000"),
            format!(
                "[[factors]]\nyear = {year}\nsource = 'Invented for {year}'\nfehb = '9{step}00'\nfegli = '0.02%'\n\
                 pension.'FERS regular' = '2{}.0%'",
                step + 2
            ),
            format!(
                "[[feca.ratios]]\nyear = {year}\nsource = 'Invented'\nlow = {}\noverall = {}\nhigh = {}",
                ratio(9),
                ratio(10),
                ratio(11)
            ),
        ];
        self.records.extend(records.map(|record| (start, record)));
        let paid = start.plus(29);
        self.records.push((paid, format!("[[feca.payment]]\ndate = {paid}\nfund = 'SAL{year}'\namount = '24,000'")));
    }

    fn measure(&mut self, date: Day, staff: &[Employee], dice: &mut Dice) {
        let enrolled = i64::try_from(staff.len()).unwrap() * dice.within(70..90) / 100;
        let mut records = vec![format!("[[fehb]]\ndate = {date}\nenrolled = {enrolled}")];
        let salaries = format!("SAL{}", date.fiscal_year());
        if date.fiscal_year() >= FIRST_YEAR {
            for (fund, is_lab) in [(salaries.as_str(), false), (LAB, true)] {
                let pay: i64 = staff.iter().filter(|own| (own.center == LAB) == is_lab).map(|own| own.pay).sum();
                let liability = pay * dice.within(190..240) / 100;
                records.push(format!("[[leave]]\ndate = {date}\nfund = '{fund}'\nliability = {liability}"));
            }
            records.push(format!(
                "[[feca.chargeback]]\nperiod_end = {date}\nfund = '{salaries}'\nmedical = 2000\ncompensation = 4000"
            ));
        }
        if date.month() == 9 && date.fiscal_year() >= FIRST_YEAR {
            let amount = dice.within(230_000..290_000);
            records.push(format!("[[feca.estimate]]\ndate = {date}\nfund = '{salaries}'\namount = {amount}"));
        }
        self.records.extend(records.into_iter().map(|record| (date, record)));
    }

    /// Its book and extracts as they stand at a month's close.
    pub fn at(&self, through: Day) -> Desk {
        let mut book = format!(
            "[book]\nname = 'Invented'\nfirst_year = {FIRST_YEAR}\nthrough = {through}\npreparer = 'A. Preparer'\n\
             [payroll]\nfiles = ['pay/*.csv']\npay_lag_days = 12\nstraddling = 'split'\naccrue = 'monthly'\n\
             [imputed]\n[[fund]]\nid = 'LAB'\ntas = '999-X-0200'\n"
        );
        for year in FIRST_YEAR - 1..=LAST_YEAR + 1 {
            writeln!(book, "[[fund]]\nid = 'SAL{year}'\ntas = '999-{year}/{year}-0100'").unwrap();
            book.extend((year <= LAST_YEAR).then(|| format!("successor = 'SAL{}'\n", year + 1)));
        }
        for (account, side, amount) in [
            ("'222000'", "credit", 150_000),
            ("'222500'\nfederal = 'F'\npartner = '016'", "credit", 54_000),
            ("'265000'", "credit", 250_000),
            ("'331000'", "debit", 454_000),
        ] {
            writeln!(book, "[[opening]]\nfund = 'SAL2024'\naccount = {account}\n{side} = {amount}").unwrap();
        }
        for (_, record) in self.records.iter().filter(|(typed, _)| *typed <= through) {
            writeln!(book, "{record}").unwrap();
        }
        let desk = Desk::with(&[&book]);
        for (end, text) in self.extracts.iter().filter(|(end, _)| *end <= through) {
            desk.write(&format!("pay/{end}.csv"), text);
        }
        desk
    }
}

fn hire(id: i64, center: &'static str, dice: &mut Dice) -> Employee {
    Employee { id, center, pay: dice.within(220..560) * 10 }
}

/// Someone who leaves is paid for part of the period, and a lump sum for leave.
fn extract(end: Day, staff: &[Employee], leaver: Option<usize>, dice: &mut Dice) -> String {
    let mut text = HEADINGS.to_owned();
    let has_awards = end.month() == 12 && end.day_of_month() <= 14;
    for (index, Employee { id, center, pay }) in staff.iter().enumerate() {
        let fund = if *center == LAB { LAB.to_owned() } else { format!("SAL{}", end.plus(-13).fiscal_year()) };
        let is_leaving = leaver == Some(index);
        let basic = if is_leaving { pay / 10 * dice.within(3..11) } else { *pay };
        let overtime = if dice.percent(20) { dice.within(20..300) } else { 0 };
        let once = if is_leaving || has_awards { *pay } else { 0 };
        let share = |thousandths: i64| {
            let cents = (basic * thousandths + 5) / 10;
            format!("{}.{:02}", cents / 100, cents % 100)
        };
        writeln!(text, "E{id},{end},{fund},{center},K,{basic},{overtime},{once},{},{}", share(8), share(180)).unwrap();
    }
    text
}
