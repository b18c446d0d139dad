//! The generator: what happens to the agency, month by month.

use std::collections::BTreeMap;

use super::audit;
use super::day::Day;
use super::dice::Dice;
use super::inputs::{Cents, Chargeback, Estimate, FIRST_YEAR, Fund, Inputs, LAST_YEAR, Pay, dollars};
use super::ledger::Ledger;
use crate::support::{Desk, Row, Sums};

const HEADINGS: &str = "period_end,fund,retirement_code,basic_pay,other_withholding,agency_fehb\n";

struct Life {
    dice: Dice,
    desk: Desk,
    inputs: Inputs,
    ledger: Ledger,
    next_period: Day,
    /// Periods that have ended, whose extracts have not come.
    awaited_pay: Vec<Day>,
    /// Quarters that have ended, which Labor has not reported.
    awaited_chargebacks: Vec<Day>,
    batches: usize,
    exported: Vec<Row>,
    /// The posted trial balance of each locked month end, as it was first seen.
    issued: BTreeMap<Day, Sums>,
    diary: Vec<String>,
}

/// Each life tells its story, which `--nocapture` shows. One that fails leaves a copy of its folder.
impl Drop for Life {
    fn drop(&mut self) {
        println!("{}", self.diary.join("\n"));
        if std::thread::panicking() {
            let kept = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join(self.diary[0].replace(' ', "-"));
            let _ = std::fs::remove_dir_all(&kept);
            let _ = std::fs::create_dir_all(kept.join("pay"));
            for folder in ["", "pay"] {
                for file in std::fs::read_dir(self.desk.path(folder)).into_iter().flatten().flatten() {
                    let _ = std::fs::copy(file.path(), kept.join(folder).join(file.file_name()));
                }
            }
            println!("The book is in {}", kept.display());
        }
    }
}

pub fn live(seed: u64) {
    let mut life = Life::new(seed);
    let months_to_a_close = if seed.is_multiple_of(2) { 3 } else { 1 };
    while life.inputs.through < Day::year_end(LAST_YEAR) {
        for _ in 0..months_to_a_close {
            life.begin_month();
            life.receive();
            life.correct();
        }
        life.audit();
        life.approve();
        life.move_first_year();
        // A correction may also come between the approval and the lock, and is then still pending.
        if life.dice.percent(15) {
            life.receive();
            life.correct();
        }
        life.lock();
    }
    life.approve();
    audit::posted_balances(&life.desk, &life.ledger, life.inputs.through);
    for day in life.locked_month_ends() {
        life.audit_month_end(day);
    }
}

impl Life {
    fn new(seed: u64) -> Life {
        let mut life = Life {
            dice: Dice(seed),
            desk: Desk::empty(),
            inputs: Inputs::new(),
            ledger: Ledger::new(),
            next_period: Day::new(2025, 10, 4),
            awaited_pay: Vec::new(),
            awaited_chargebacks: Vec::new(),
            batches: 0,
            exported: Vec::new(),
            issued: BTreeMap::new(),
            diary: vec![format!("life {seed}")],
        };
        let mut quarter = Day::year_end(FIRST_YEAR - 4);
        for _ in 0..12 {
            quarter = quarter.next_month_end().next_month_end().next_month_end();
            life.report_chargeback(quarter);
        }
        life.diary.truncate(1);
        life
    }

    fn tell(&mut self, what: String) {
        self.diary.push(format!("  {what}"));
    }

    fn save(&self) {
        self.desk.write("book.toml", self.inputs.toml());
    }

    fn begin_month(&mut self) {
        let day = self.inputs.through.next_month_end();
        self.inputs.through = day;
        self.diary.push(format!("through {day}"));
        while self.next_period <= day {
            let period = self.next_period;
            self.next_period = period.plus(14);
            // An accrual needs a base in the year's own fund, so the year's first whole period is never late.
            let is_first_whole = period.month() == 10 && (14..28).contains(&period.day_of_month());
            let chance = if period.month() == 9 && period.day_of_month() > 16 { 70 } else { 30 };
            if !is_first_whole && self.dice.percent(chance) {
                self.awaited_pay.push(period);
            } else {
                self.deliver_period(period);
            }
        }
        let is_quarter_end = day.month() % 3 == 0;
        if is_quarter_end || self.dice.percent(50) {
            self.inputs.estimates.insert(Estimate::Accrual(day));
        }
        if is_quarter_end {
            self.awaited_chargebacks.push(day);
            let quarter = i64::from((day.month() + 2) % 12 / 3 + 1);
            for fund in Fund::current_on(day) {
                self.inputs.leave.insert((day, fund), self.dice.within(8_000_000..12_000_000));
                self.inputs.costs.insert((day, fund), quarter * 3_000_000 + self.dice.within(0..1_000_000));
            }
        }
        if matches!(day.month(), 3 | 9) {
            self.inputs.estimates.insert(Estimate::Feca(day));
        }
        if day.month() == 11 && day.fiscal_year() > FIRST_YEAR {
            self.inputs.feca_bills.insert(day, self.dice.within(500_000..1_500_000));
        }
    }

    fn deliver_period(&mut self, period: Day) {
        let rows = Fund::current_on(period.plus(-13)).map(|fund| (fund, self.dice.within(3_800_000..4_200_000)));
        self.deliver(period, &rows);
    }

    /// Rows go to one of a few files by chance, so they are read in neither the order of periods nor of their coming.
    fn deliver(&mut self, period: Day, rows: &[(Fund, Cents)]) {
        let name = format!("pay/{}.csv", self.dice.within(1..4));
        let mut text = if self.desk.path(&name).exists() { self.desk.read(&name) } else { HEADINGS.to_owned() };
        for &(fund, gross) in rows {
            let row = Pay { gross, withheld: gross / 5, health: gross / 13 };
            let amounts = [row.gross, row.withheld, row.health].map(dollars).join(",");
            text += &format!("{period},{fund},4,{amounts}\n");
            let pay = self.inputs.pay.entry(period).or_default().entry(fund).or_default();
            pay.gross += row.gross;
            pay.withheld += row.withheld;
            pay.health += row.health;
        }
        self.desk.write(&name, text);
        self.tell(format!("{name} pays {rows:?} for {period}"));
    }

    fn report_chargeback(&mut self, quarter: Day) {
        let medical = self.dice.within(150_000..250_000);
        let compensation = self.dice.within(350_000..500_000);
        self.inputs.chargebacks.insert(quarter, Chargeback { medical, compensation });
        self.tell(format!("chargeback for {quarter}"));
    }

    fn receive(&mut self) {
        for period in std::mem::take(&mut self.awaited_pay) {
            let is_this_month = period.plus(-1).next_month_end() == self.inputs.through;
            if self.dice.percent(if is_this_month { 15 } else { 70 }) {
                self.deliver_period(period);
            } else {
                self.awaited_pay.push(period);
            }
        }
        if !self.awaited_chargebacks.is_empty() && self.dice.percent(45) {
            let quarter = self.awaited_chargebacks.remove(0);
            self.report_chargeback(quarter);
        }
    }

    /// Corrections to anything from `first_year` on, most of which is locked.
    fn correct(&mut self) {
        let start = self.inputs.start();
        let periods = self.inputs.pay.range(start..).map(|(&period, _)| period);
        if let Some(period) = self.dice.pick(periods).filter(|_| self.dice.percent(40)) {
            self.back_pay(period);
        }
        let bases = self.ledger.approved.estimates.accruals.values().map(|accrual| accrual.base);
        if let Some(base) = self.dice.pick(bases.filter(|&base| base >= start)).filter(|_| self.dice.percent(30)) {
            self.back_pay(base);
        }
        let leave = self.inputs.leave.keys().copied().filter(|&(day, _)| day >= start);
        if let Some(record) = self.dice.pick(leave).filter(|_| self.dice.percent(35)) {
            self.inputs.leave.insert(record, self.dice.within(8_000_000..12_000_000));
            self.tell(format!("leave {record:?} is corrected"));
        }
        let costs = self.inputs.costs.keys().copied().filter(|&(day, _)| day >= start);
        if let Some(record) = self.dice.pick(costs).filter(|_| self.dice.percent(35)) {
            *self.inputs.costs.get_mut(&record).unwrap() += self.dice.within(-200_000..200_000);
            self.tell(format!("cost {record:?} is corrected"));
        }
        let locked = start..=self.ledger.locked;
        let standing = self.inputs.estimates.iter().copied().filter(|estimate| locked.contains(&estimate.day()));
        if let Some(estimate) = self.dice.pick(standing).filter(|_| self.dice.percent(30)) {
            self.inputs.remeasured.insert(estimate);
            self.tell(format!("{estimate:?} is remeasured"));
        }
        self.save();
    }

    /// One time in four it is an overpayment that is taken back.
    fn back_pay(&mut self, period: Day) {
        let fund = self.dice.pick(Fund::current_on(period.plus(-13))).unwrap();
        let sign = if self.dice.percent(25) { -1 } else { 1 };
        let gross = sign * self.dice.within(10_000..150_000);
        self.deliver(period, &[(fund, gross)]);
    }

    fn approve(&mut self) {
        let book = self.ledger.book(&self.inputs);
        let pending = self.ledger.pending(&book, false);
        if pending.is_empty() {
            return;
        }
        let restate = pending.iter().any(|posting| posting.years_late() > 0) && self.dice.percent(40);
        self.tell(format!("batch {} is approved{}", self.batches + 1, if restate { ", restated" } else { "" }));
        self.desk.done(if restate { "approve --by Approver --restate Material" } else { "approve --by Approver" });
        self.ledger.approve(book, restate);
        self.batches += 1;
        let batch = self.desk.rows(&format!("export --batch {}", self.batches));
        audit::batch(&batch, self.ledger.locked);
        self.exported.extend(batch);
        self.inputs.remeasured.clear();
        self.save();
        self.desk.done("review --check");
        audit::batches_equal_the_book(&self.desk, &self.inputs, &self.ledger, &self.exported);
    }

    /// Once a year is locked and all of its inputs are approved, the book can start from its closing balances.
    fn move_first_year(&mut self) {
        let year_end = Day::year_end(self.inputs.first_year);
        let mut awaited = self.awaited_pay.iter().chain(&self.awaited_chargebacks);
        if self.ledger.locked < year_end || awaited.any(|&day| day <= year_end) || !self.dice.percent(15) {
            return;
        }
        let mut opening = "fund,account,federal,partner,debit,credit\n".to_owned();
        for row in self.desk.rows(&format!("balance --post-closing --through {year_end}")) {
            let cells = ["fund", "account", "federal", "partner", "debit", "credit"].map(|column| row[column].as_str());
            opening += &(cells.join(",") + "\n");
        }
        let before = audit::posted_balances(&self.desk, &self.ledger, self.inputs.through);
        self.desk.write("opening.csv", opening);
        self.inputs.first_year += 1;
        self.save();
        self.tell(format!("first_year is {}", self.inputs.first_year));
        self.desk.done("review --check");
        let after = audit::posted_balances(&self.desk, &self.ledger, self.inputs.through);
        audit::assert_same(&after, &before, "posted balances after first_year moved");
        self.audit();
    }

    /// Usually this month is locked; sometimes only an earlier one, or none.
    fn lock(&mut self) {
        let day = match self.dice.within(0..10) {
            0 => return,
            1 => self.ledger.locked.next_month_end(),
            _ => self.inputs.through,
        };
        self.tell(format!("locked through {day}"));
        self.desk.done(&format!("lock --through {day} --by Approver"));
        self.ledger.locked = day;
        self.audit_month_end(day);
    }

    fn locked_month_ends(&self) -> Vec<Day> {
        self.issued.range(self.inputs.start()..).map(|(&day, _)| day).collect()
    }

    fn audit_month_end(&mut self, day: Day) {
        let found = audit::posted_balances(&self.desk, &self.ledger, day);
        let issued = self.issued.entry(day).or_insert_with(|| found.clone());
        audit::assert_same(&found, issued, &format!("posted balances on {day}, against those at the lock"));
    }

    /// Every estimate, with one locked month end and one year's notes, chosen by chance to keep the test quick.
    fn audit(&mut self) {
        let book = self.ledger.book(&self.inputs);
        audit::estimates(&self.desk, &self.inputs, &book);
        if let Some(day) = self.dice.pick(self.locked_month_ends()) {
            self.audit_month_end(day);
        }
        let ended = self.inputs.first_year..self.inputs.through.plus(1).fiscal_year();
        if let Some(year) = self.dice.pick(ended) {
            let postings = [self.ledger.postings.clone(), self.ledger.pending(&book, false)].concat();
            audit::notes(&self.desk, &self.inputs, &postings, year);
        }
    }
}
