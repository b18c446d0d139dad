//! What happens to the agency: what each month brings, what comes late, and what is corrected.

use super::book::{ACTUARIAL_FECA, LEAVE, UNFUNDED_FECA};
use super::day::Day;
use super::dice::Dice;
use super::inputs::{ByCostCenter, Cents, Chargeback, Estimate, FIRST_YEAR, Fund, Inputs, Kind, Pay, Source, dollars};
use super::ledger::Ledger;
use crate::support::Desk;

const HEADINGS: &str = "period_end,pay_date,fund,retirement_code,basic_pay,other_withholding,agency_fehb\n";

pub struct Agency {
    pub dice: Dice,
    pub desk: Desk,
    pub inputs: Inputs,
    /// In this year nothing is late and nothing is corrected.
    pub clean_year: i32,
    pub diary: Vec<String>,
    /// The two sources' periods end in alternate weeks.
    next_period: Day,
    /// Periods that have ended, whose extracts have not come.
    awaited_pay: Vec<Day>,
    /// Quarters that have ended, which Labor has not reported.
    awaited_chargebacks: Vec<Day>,
}

impl Agency {
    pub fn new(seed: u64, clean_year: i32) -> Agency {
        let mut dice = Dice(seed);
        let true_up_from = Day::year_start(if dice.percent(75) { FIRST_YEAR + 1 } else { FIRST_YEAR + 2 });
        let mut agency = Agency {
            dice,
            desk: Desk::empty(),
            inputs: Inputs::new(true_up_from),
            clean_year,
            diary: Vec::new(),
            next_period: Source::first_period().plus(14),
            awaited_pay: Vec::new(),
            awaited_chargebacks: Vec::new(),
        };
        agency.inherit();
        agency.diary.clear();
        agency
    }

    /// What the years before the book left: chargebacks, each source's last period, and the unfunded liabilities.
    fn inherit(&mut self) {
        let mut quarter = Day::year_end(FIRST_YEAR - 4);
        for _ in 0..12 {
            quarter = quarter.next_month_end().next_month_end().next_month_end();
            self.report_chargeback(quarter);
        }
        self.deliver_period(Source::first_period());
        self.deliver_period(Source::first_period().plus(7));
        for fund in Fund::current_on(self.inputs.start()) {
            let leave = self.leave();
            self.inputs.opening.insert((fund, LEAVE), leave);
        }
        self.inputs.opening.insert((Fund::Annual(FIRST_YEAR), UNFUNDED_FECA), vec![("", 3_000_000)]);
        self.inputs.opening.insert((Fund::Annual(FIRST_YEAR), ACTUARIAL_FECA), vec![("", 27_000_000)]);
    }

    pub fn tell(&mut self, what: String) {
        self.diary.push(format!("  {what}"));
    }

    pub fn save(&self) {
        self.desk.write("book.toml", self.inputs.toml());
        if self.inputs.first_year == FIRST_YEAR {
            self.desk.write(&self.inputs.opening_file(), self.inputs.opening_csv());
        }
    }

    /// The calm begins a month before the clean year, so that nothing is left over to disturb it.
    pub fn is_calm(&self) -> bool {
        let day = self.inputs.through;
        day.fiscal_year() == self.clean_year || day.plus(1).fiscal_year() == self.clean_year
    }

    /// Whether something that has that chance in a hundred goes wrong.
    pub fn mishap(&mut self, chance: i64) -> bool {
        !self.is_calm() && self.dice.percent(chance)
    }

    pub fn awaits_anything_through(&self, last: Day) -> bool {
        self.awaited_pay.iter().chain(&self.awaited_chargebacks).any(|&day| day <= last)
    }

    pub fn begin_month(&mut self) {
        let day = self.inputs.through.next_month_end();
        self.inputs.through = day;
        self.diary.push(format!("through {day}"));
        while self.next_period <= day {
            let period = self.next_period;
            self.next_period = period.plus(7);
            let is_last_of_the_year = period.month() == 9 && period.day_of_month() > 16;
            if self.mishap(if is_last_of_the_year { 60 } else { 20 }) {
                self.awaited_pay.push(period);
            } else {
                self.deliver_period(period);
            }
        }
        if day.month() % 3 == 0 || !self.mishap(40) {
            self.inputs.estimates.insert(Estimate::Accrual(day));
        }
        if day.month() % 3 == 0 {
            self.end_quarter(day);
        }
        if matches!(day.month(), 3 | 9) {
            self.inputs.estimates.insert(Estimate::Feca(day));
        }
        if day.month() == 11 {
            self.inputs.feca_bills.insert(day, self.dice.within(2_400_000..2_600_000));
        }
        let event = match day.month() {
            10 => Some((Kind::ContinuingResolution, 300_000_000)),
            1 => Some((Kind::Warrant, 300_000_000)),
            3 => Some((Kind::UnemploymentBilled, self.dice.within(500_000..700_000))),
            7 => Some((Kind::UnemploymentPaid, self.dice.within(100_000..500_000))),
            _ => None,
        };
        self.inputs.events.extend(event.map(|(kind, amount)| ((day, kind), amount)));
    }

    fn end_quarter(&mut self, day: Day) {
        self.awaited_chargebacks.push(day);
        let quarter = i64::from((day.month() + 2) % 12 / 3 + 1);
        for fund in Fund::current_on(day) {
            let leave = self.leave();
            self.inputs.leave.insert((day, fund), leave);
            self.inputs.costs.insert((day, fund), quarter * 3_000_000 + self.dice.within(0..1_000_000));
        }
    }

    /// Now and then the smaller cost center has none, and is left out.
    fn leave(&mut self) -> ByCostCenter {
        let mut leave = vec![("OPS", self.dice.within(8_000_000..10_000_000))];
        if self.dice.percent(80) {
            leave.push(("ADM", self.dice.within(1_000_000..2_000_000)));
        }
        leave
    }

    fn deliver_period(&mut self, period: Day) {
        let usual = match Source::of(period) {
            Source::Headquarters => 3_800_000..4_200_000,
            Source::Field => 1_400_000..1_600_000,
        };
        for fund in Fund::current_on(period.plus(-13)) {
            let gross = self.dice.within(usual.clone());
            self.deliver(period, fund, gross);
        }
    }

    /// Rows go to one of two files by chance, so they are read in neither the order of periods nor of their coming.
    fn deliver(&mut self, period: Day, fund: Fund, gross: Cents) {
        let name = format!("{}-{}.csv", Source::of(period).name(), self.dice.within(1..3));
        let text = if self.desk.path(&name).exists() { self.desk.read(&name) } else { HEADINGS.to_owned() };
        let pay = Pay { gross, withheld: gross / 5, health: gross / 13 };
        let amounts = [pay.gross, pay.withheld, pay.health].map(dollars).join(",");
        self.desk.write(&name, format!("{text}{period},{},{fund},4,{amounts}\n", Source::pay_date(period, fund)));
        *self.inputs.coded.entry(period).or_default().entry(fund).or_default() += pay;
        self.inputs.allocate(period);
        self.tell(format!("{name}: {fund} pays {} for {period}", dollars(gross)));
    }

    fn report_chargeback(&mut self, quarter: Day) {
        let medical = self.dice.within(180_000..220_000);
        let compensation = self.dice.within(400_000..450_000);
        self.inputs.chargebacks.insert(quarter, Chargeback { medical, compensation });
        self.tell(format!("chargeback for {quarter}"));
    }

    pub fn receive(&mut self) {
        for period in std::mem::take(&mut self.awaited_pay) {
            let is_this_month = period.plus(-1).next_month_end() == self.inputs.through;
            if self.mishap(if is_this_month { 85 } else { 30 }) {
                self.awaited_pay.push(period);
            } else {
                self.deliver_period(period);
            }
        }
        while !self.awaited_chargebacks.is_empty() && !self.mishap(55) {
            let quarter = self.awaited_chargebacks.remove(0);
            self.report_chargeback(quarter);
        }
    }

    /// Corrections to anything from `first_year` on, most of which is locked.
    pub fn correct(&mut self, ledger: &Ledger) {
        if self.mishap(60) {
            self.correct_pay();
        }
        if self.mishap(30) {
            self.correct_a_base(ledger);
        }
        if self.mishap(30) {
            self.allocate();
        }
        if self.mishap(40) {
            self.pay_late();
        }
        if self.mishap(30) {
            self.correct_leave();
        }
        if self.mishap(30) {
            self.correct_cost();
        }
        if self.mishap(20) {
            self.correct_opening_leave();
        }
        if self.mishap(30) {
            self.remeasure(ledger.locked);
        }
        self.save();
    }

    /// Back pay, or an overpayment that is taken back.
    fn correction(&mut self) -> Cents {
        let sign = if self.dice.percent(40) { -1 } else { 1 };
        sign * self.dice.within(10_000..150_000)
    }

    fn correct_period(&mut self, period: Day) {
        let fund = self.dice.pick(Fund::current_on(period.plus(-13))).unwrap();
        let gross = self.correction();
        self.deliver(period, fund, gross);
    }

    fn correct_pay(&mut self) {
        if let Some((&period, _)) = self.dice.pick(self.inputs.pay.range(self.inputs.start()..)) {
            self.correct_period(period);
        }
    }

    /// The field pays both funds on one day, as the model needs.
    fn allocate(&mut self) {
        let periods = self.inputs.pay.range(self.inputs.start()..).map(|(&period, _)| period);
        let is_fit = |period: &Day| {
            Source::of(*period) == Source::Field && period.plus(-13).fiscal_year() == period.fiscal_year()
        };
        if let Some(period) = self.dice.pick(periods.filter(is_fit)) {
            self.inputs.allocated.insert(period);
            self.inputs.allocate(period);
            self.tell(format!("the pay for {period} is allocated"));
        }
    }

    fn correct_a_base(&mut self, ledger: &Ledger) {
        let bases = ledger.approved.estimates.accruals.values().flat_map(|accrual| accrual.bases.values());
        if let Some(&base) = self.dice.pick(bases.filter(|&&base| base >= self.inputs.start())) {
            self.correct_period(base);
        }
    }

    /// The latest extract has a correction for last year's fund, which stays there under `late_pay`.
    fn pay_late(&mut self) {
        let (&period, _) = self.inputs.pay.last_key_value().unwrap();
        let last_year = period.plus(-13).fiscal_year() - 1;
        if last_year >= FIRST_YEAR && period >= self.inputs.start() {
            let gross = self.correction();
            self.deliver(period, Fund::Annual(last_year), gross);
        }
    }

    fn correct_leave(&mut self) {
        let records = self.inputs.leave.keys().filter(|(day, _)| *day >= self.inputs.start());
        if let Some(&record) = self.dice.pick(records) {
            let leave = self.leave();
            self.inputs.leave.insert(record, leave);
            self.tell(format!("leave {record:?} is corrected"));
        }
    }

    fn correct_cost(&mut self) {
        let records = self.inputs.costs.keys().filter(|(day, _)| *day >= self.inputs.start());
        if let Some(&record) = self.dice.pick(records) {
            *self.inputs.costs.get_mut(&record).unwrap() += self.dice.within(-200_000..200_000);
            self.tell(format!("cost {record:?} is corrected"));
        }
    }

    fn correct_opening_leave(&mut self) {
        if self.inputs.first_year == FIRST_YEAR && !self.inputs.leave.is_empty() {
            let fund = self.dice.pick(Fund::current_on(self.inputs.start())).unwrap();
            let leave = self.leave();
            self.inputs.opening.insert((fund, LEAVE), leave);
            self.tell(format!("the opening leave of {fund} is corrected"));
        }
    }

    fn remeasure(&mut self, locked: Day) {
        let days = self.inputs.start()..=locked;
        let standing = self.inputs.estimates.iter().filter(|estimate| days.contains(&estimate.day()));
        if let Some(&estimate) = self.dice.pick(standing) {
            self.inputs.remeasured.insert(estimate);
            self.tell(format!("{estimate:?} is remeasured"));
        }
    }
}
