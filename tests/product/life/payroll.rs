//! The model's payroll: who bears each period's pay, what is accrued, and the true-up of an expired fund.

use std::collections::BTreeMap;

use super::book::{
    ADJUSTED_OBLIGATIONS, BENEFITS, Book, CASH, CONTRIBUTIONS, Cause, Entry, OUTLAYS, PAYROLL_PAYABLE, REFUNDS,
    SALARIES, UNPAID_OBLIGATIONS, WITHHOLDINGS,
};
use super::day::Day;
use super::inputs::{FIRST_YEAR, Fund, Inputs, Pay, Source};

#[derive(Clone, Default)]
pub struct Accrual {
    /// The period that each source's part was scaled from.
    pub bases: BTreeMap<Source, Day>,
    pub funds: BTreeMap<Fund, Pay>,
}

impl Accrual {
    /// Each source's latest period, scaled by the weekdays since. Late pay in an expired fund does not recur.
    pub fn on(day: Day, inputs: &Inputs) -> Accrual {
        let mut accrual = Accrual::default();
        for source in Source::ALL {
            let (&base, funds) = inputs.pay.range(..=day).rfind(|(period, _)| Source::of(**period) == source).unwrap();
            accrual.bases.insert(source, base);
            for (&coded, pay) in funds {
                if coded.is_late_for(base) {
                    continue;
                }
                let fund = if coded == Fund::NoYear { coded } else { Fund::Annual(day.fiscal_year()) };
                let accrued = Pay { withheld: 0, ..pay.tenths(day.weekdays_since(base)) };
                *accrual.funds.entry(fund).or_default() += accrued;
            }
        }
        accrual
    }

    fn covers(&self, period: Day) -> bool {
        self.bases[&Source::of(period)] < period
    }
}

/// The period that straddles a fund's expiry is divided with its successor, by weekdays.
fn bearers(period: Day, coded: Fund, pay: Pay) -> Vec<(Fund, Pay)> {
    let year = period.plus(-13).fiscal_year();
    if coded != Fund::Annual(year) || period.fiscal_year() == year {
        return vec![(coded, pay)];
    }
    let old = pay.tenths(Day::year_end(year).weekdays_since(period.plus(-14)));
    let new =
        Pay { gross: pay.gross - old.gross, withheld: pay.withheld - old.withheld, health: pay.health - old.health };
    vec![(coded, old), (Fund::Annual(year + 1), new)]
}

impl Book {
    pub fn payroll(&mut self, inputs: &Inputs) {
        for (&period, funds) in &inputs.pay {
            for (&coded, &pay) in funds {
                for (fund, pay) in bearers(period, coded, pay) {
                    self.owe(Entry { belongs: self.earned(period), fund, cause: Cause::Earned { period } }, pay, 1);
                    self.pay(period, fund, pay);
                }
            }
        }
        for (day, accrual) in self.estimates.accruals.clone() {
            for (fund, pay) in accrual.funds {
                self.owe(Entry { belongs: day, fund, cause: Cause::Accrued }, pay, 1);
                self.owe(Entry { belongs: day.plus(1), fund, cause: Cause::Reversed }, pay, -1);
            }
        }
        for year in FIRST_YEAR..inputs.through.fiscal_year() {
            if Day::year_start(year + 1) >= inputs.true_up_from {
                self.true_up(inputs, year);
            }
        }
    }

    /// Pay that comes after a locked accrual stood for it is earned when that accrual is reversed.
    pub fn earned(&self, period: Day) -> Day {
        match self.estimates.accruals.range(period..).rfind(|(_, accrual)| accrual.covers(period)) {
            Some((day, _)) => day.plus(1),
            None => period,
        }
    }

    /// Records pay as owed, or with a sign of -1 as owed no longer.
    fn owe(&mut self, entry: Entry, pay: Pay, sign: i64) {
        self.post(entry, SALARIES, PAYROLL_PAYABLE, sign * (pay.gross - pay.withheld));
        self.post(entry, SALARIES, WITHHOLDINGS, sign * pay.withheld);
        self.post(entry, BENEFITS, CONTRIBUTIONS, sign * pay.health);
        let is_late_pay = matches!(entry.cause, Cause::Earned { period } if entry.fund.is_late_for(period));
        self.add(entry, if is_late_pay { ADJUSTED_OBLIGATIONS } else { UNPAID_OBLIGATIONS }, -sign * pay.cost());
    }

    fn pay(&mut self, period: Day, fund: Fund, pay: Pay) {
        let entry = Entry { belongs: Source::pay_date(period, fund), fund, cause: Cause::Paid { period } };
        self.post(entry, PAYROLL_PAYABLE, CASH, pay.gross - pay.withheld);
        self.post(entry, WITHHOLDINGS, CASH, pay.withheld);
        self.post(entry, CONTRIBUTIONS, CASH, pay.health);
        if fund.is_late_for(period) && pay.cost() < 0 {
            self.post(entry, REFUNDS, ADJUSTED_OBLIGATIONS, -pay.cost());
        } else {
            self.post(entry, UNPAID_OBLIGATIONS, OUTLAYS, pay.cost());
        }
    }

    /// What the days that the year's last accrual covered really cost, less that accrual, once all of them have come.
    fn true_up(&mut self, inputs: &Inputs, year: i32) {
        let expiry = Day::year_end(year);
        let fund = Fund::Annual(year);
        let accrual = &self.estimates.accruals[&expiry];
        let mut difference = -accrual.funds[&fund].cost();
        let mut belongs = expiry.plus(1);
        for &base in accrual.bases.values() {
            let mut period = base;
            while period < expiry {
                period = period.plus(14);
                let Some(funds) = inputs.pay.get(&period) else { return };
                let (_, own) = bearers(period, fund, funds[&fund])[0];
                difference += own.cost();
                belongs = belongs.max(self.earned(period));
            }
        }
        self.post(Entry { belongs, fund, cause: Cause::TrueUp }, UNPAID_OBLIGATIONS, ADJUSTED_OBLIGATIONS, difference);
    }
}
