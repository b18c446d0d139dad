//! The `[feca]` records: chargebacks, estimates, payments and Labor's ratios.

use rust_decimal::Decimal;

use super::factors::Attribution;
use super::scope::{Scope, not_negative, refuse_repeats};
use crate::base::calendar::{Date, Year};
use crate::base::dimension::Dimensions;
use crate::base::money::Money;
use crate::base::names::{CostCenter, FundId, Unit, Word, words};
use crate::base::problem::{Code, Place, Problem, Problems, Spot};
use crate::base::record::{self, Record};
use crate::base::wording::list;
use crate::input::records::Gist;
use crate::input::{Holds, Key};

pub const MOST_QUARTERS: u32 = 12;
pub(super) const CHARGEBACK: [Key; 7] = [
    Key::new("period_end", Holds::Date).required().grouping(),
    Key::new("quarters", Holds::Count),
    Key::new("medical", Holds::Dollars).of_a_period(),
    Key::new("compensation", Holds::Dollars).of_a_period(),
    Key::new("fund", Holds::Text).grouping(),
    Key::new("cost_center", Holds::Text).grouping(),
    Key::new("claimant", Holds::Person).or("claimantname claimantid casenumber caseno claimnumber claimno"),
];

words! {
    Level { High = "high", Overall = "overall", Low = "low" }
}

#[derive(Clone, Debug, Default)]
pub struct Feca {
    /// In order of `period_end`.
    pub chargebacks: Vec<Chargeback>,
    pub estimates: Vec<Estimate>,
    pub payments: Vec<Payment>,
    /// In rising order of precedence.
    pub ratios: Vec<Ratios>,
}

#[derive(Clone, Debug)]
pub struct Chargeback {
    pub period_end: Date,
    pub quarters: u32,
    pub medical: Money,
    pub compensation: Money,
    /// One from before the first year only feeds the model, and needs none.
    pub fund: Option<FundId>,
    pub cost_center: CostCenter,
    pub dimensions: Dimensions,
    /// It is one claimant's part of a report. Who that is, is not kept.
    pub is_one_claim: bool,
    pub place: Place,
}

#[derive(Clone, Debug)]
pub struct Estimate {
    pub date: Date,
    pub fund: FundId,
    pub cost_center: CostCenter,
    pub dimensions: Dimensions,
    pub basis: Basis,
    pub reason: Option<String>,
    /// Whether the agency is young; if unsaid, a short history of chargebacks says that it is.
    pub young: Option<bool>,
    /// The approved estimate was an error, and does not stand.
    pub remeasure: bool,
    pub place: Place,
}

#[derive(Clone, Copy, Debug)]
pub enum Basis {
    Model(Level),
    /// Labor's own figure.
    Given(Money),
}

#[derive(Clone, Debug)]
pub struct Payment {
    pub date: Date,
    /// The day the bill was funded, if that was before it was paid.
    pub funded: Option<Date>,
    pub unit: Unit,
    pub amount: Money,
    pub place: Place,
}

/// Liability to benefits paid.
#[derive(Clone, Debug)]
pub struct Ratios {
    pub year: Year,
    pub level: Level,
    pub medical: Decimal,
    pub compensation: Decimal,
    pub source: Attribution,
}

impl Feca {
    pub fn shipped_ratios(problems: &Problems) -> Vec<Ratios> {
        record::shipped("feca-ratios.toml", problems, |file| Some(read_ratios(file))).unwrap_or_default()
    }

    pub(super) fn read(book: &Record, scope: &Scope) -> Feca {
        let problems = book.problems;
        let read = book.table("feca", |feca| {
            let payments = feca.tables("payment", |record| Payment::read(record, scope));
            let read = |record: &Record| Chargeback::read(record, scope);
            let chargebacks = scope.records(feca, "chargeback", &CHARGEBACK, read, Chargeback::gist);
            Some(Feca {
                chargebacks,
                estimates: feca.tables("estimate", |record| Estimate::read(record, scope)),
                payments,
                ratios: read_ratios(feca),
            })
        });
        let mut feca = read.unwrap_or_default();
        refuse_repeats(
            feca.estimates.iter().map(|estimate| ((estimate.date, estimate.unit()), &estimate.place)),
            "that day's estimate",
            problems,
        );
        refuse_divided_models(&feca.estimates, problems);
        feca.ratios.splice(0..0, Feca::shipped_ratios(problems));
        feca.chargebacks.sort_by_key(|record| record.period_end);
        let mut latest = std::collections::BTreeMap::new();
        for record in &feca.chargebacks {
            let line = record.fund.as_ref().map(|fund| scope.funds.last_successor(fund));
            let earlier = latest.insert((line, &record.cost_center, &record.dimensions), record);
            let are_claims =
                |earlier: &Chargeback| record.is_one_claim && earlier.is_one_claim && record.shares_report(earlier);
            if let Some(earlier) =
                earlier.filter(|earlier| earlier.period_end > record.day_before() && !are_claims(earlier))
            {
                problems.add(record.overlap(earlier));
            }
        }
        feca
    }

    pub fn ratios(&self, year: Year, level: Level) -> Option<&Ratios> {
        self.ratios.iter().rev().find(|ratios| (ratios.year, ratios.level) == (year, level))
    }
}

impl Chargeback {
    fn read(record: &Record, scope: &Scope) -> Option<Chargeback> {
        let period_end: Option<Date> = record.required("period_end");
        if period_end.is_some_and(|end| end != end.month_end_after(0)) {
            record.refuse(
                "period_end",
                "is not the last day of a month",
                "give the last day that Labor's report covers, such as 30 June",
            );
        }
        let quarters = record.optional("quarters").unwrap_or(1);
        if !(1..=MOST_QUARTERS).contains(&quarters) {
            record.refuse("quarters", "is not from 1 to 12", "give the number of quarters that the report covers");
        }
        let (medical, compensation) = (record.required("medical"), record.required("compensation"));
        let fund = if period_end < scope.start {
            scope.optional_fund(record)
        } else {
            scope.carrying_fund(record, period_end)
        };
        let cost_center = record.optional("cost_center").unwrap_or_default();
        let dimensions = scope.dimensions(record);
        let is_one_claim = matches!(record.place.spot, Spot::Row(..)) && record.has("claimant");
        let (quarters, place) = (quarters.clamp(1, MOST_QUARTERS), record.place.clone());
        Some(Chargeback {
            period_end: period_end?,
            quarters,
            medical: medical?,
            compensation: compensation?,
            fund,
            cost_center,
            dimensions,
            is_one_claim,
            place,
        })
    }

    fn gist(&self) -> Gist {
        let unit = Unit {
            fund: self.fund.clone().unwrap_or_else(|| "".into()),
            cost_center: self.cost_center.clone(),
            dimensions: self.dimensions.clone(),
        };
        Gist { is_history: true, ..Gist::on(self.period_end, self.total()).of(&unit) }
    }

    /// Whether they are rows of one table file, for the same quarters.
    fn shares_report(&self, other: &Chargeback) -> bool {
        let is_one_file = matches!(self.place.spot, Spot::Row(..)) && self.place.file == other.place.file;
        is_one_file && (self.period_end, self.quarters) == (other.period_end, other.quarters)
    }

    /// Where the record before it should end.
    pub fn day_before(&self) -> Date {
        self.period_end.month_end_after(-3 * self.quarters.cast_signed())
    }

    pub fn total(&self) -> Money {
        self.medical + self.compensation
    }

    pub fn overlap(&self, earlier: &Chargeback) -> Problem {
        let cause = format!(
            "the quarters of this chargeback, from {} to {}, overlap those at {}",
            self.day_before().plus_days(1),
            self.period_end,
            earlier.place
        );
        let remedy = match self.shares_report(earlier) {
            true => {
                "give each quarter once; if the file has a row for each claimant, fill in each one's name or case number, and name that column as columns = { claimant = \"...\" }"
            }
            false => "give each quarter once: check `period_end` and `quarters`",
        };
        Problem::error(Code::FecaOverlap, &self.place, cause, remedy)
    }
}

impl Payment {
    fn read(record: &Record, scope: &Scope) -> Option<Payment> {
        let date: Option<Date> = record.required("date");
        let funded: Option<Date> = record.optional("funded");
        let amount = record.required("amount");
        // The fund that took on the obligation pays it, even after it has expired.
        let unit = scope.carrying_unit(record, funded.or(date));
        let date = date?;
        if funded > Some(date) {
            let cause = format!("is after the bill was paid, on {date}");
            record.refuse(
                "funded",
                cause,
                "give the day the bill was funded as `funded`, and the day it was paid as `date`",
            );
        }
        let funded = funded.filter(|&funded| funded < date);
        Some(Payment { date, funded, unit: unit?, amount: amount?, place: record.place.clone() })
    }

    /// The day the bill leaves the unfunded liability.
    pub fn funded_on(&self) -> Date {
        self.funded.unwrap_or(self.date)
    }
}

/// The model gives a fund's whole liability, so any other estimate of that fund and day would add to it.
fn refuse_divided_models(estimates: &[Estimate], problems: &Problems) {
    for model in estimates.iter().filter(|estimate| matches!(estimate.basis, Basis::Model(_))) {
        if let Some(other) = estimates.iter().find(|other| model.shares_fund_with(other)) {
            let cause =
                format!("the model gives the fund's whole liability, and {} gives part of it again", other.place);
            problems.error(
                Code::Duplicate,
                &model.place,
                cause,
                "keep one estimate, or give each cost center its `amount`",
            );
        }
    }
}

impl Estimate {
    pub fn unit(&self) -> Unit {
        Unit { fund: self.fund.clone(), cost_center: self.cost_center.clone(), dimensions: self.dimensions.clone() }
    }

    /// Whether the other is for another cost center of the same fund and day.
    pub fn shares_fund_with(&self, other: &Estimate) -> bool {
        (self.date, &self.fund) == (other.date, &other.fund) && self.cost_center != other.cost_center
    }

    fn read(record: &Record, scope: &Scope) -> Option<Estimate> {
        let (date, reason, young) = (record.required("date"), record.optional("reason"), record.optional("young"));
        let basis = record.optional("choice").map(Basis::Model).or(not_negative(record, "amount").map(Basis::Given));
        match (record.has("choice"), record.has("amount")) {
            (true, true) => record.refuse(
                "amount",
                "is given beside `choice`",
                "keep `choice` for the model, or `amount` for Labor's own figure",
            ),
            (false, false) => record
                .missing("choice", "add choice = \"high\", \"overall\" or \"low\", or `amount` for Labor's own figure"),
            (true, false) if !record.has("reason") => {
                record.missing("reason", "Labor asks that the choice be documented: add reason = \"...\"")
            }
            _ => {}
        }
        let dimensions = scope.dimensions(record);
        Some(Estimate {
            dimensions,
            cost_center: record.optional("cost_center").unwrap_or_default(),
            remeasure: record.optional("remeasure").unwrap_or(false),
            fund: scope.carrying_fund(record, date)?,
            date: date?,
            basis: basis?,
            reason,
            young,
            place: record.place.clone(),
        })
    }
}

fn read_ratios(parent: &Record) -> Vec<Ratios> {
    let sets = parent.tables("ratios", |record| {
        let (year, text) = (record.required("year"), record.required::<String>("source"));
        let levels = Level::ALL.iter().filter_map(|&level| {
            record.table(level.word(), |pair| {
                let (medical, compensation) = (pair.required("medical"), pair.required("compensation"));
                let source = Attribution { text: text.clone()?, place: record.place.clone() };
                Some(Ratios { year: year?, level, medical: medical?, compensation: compensation?, source })
            })
        });
        Some(levels.collect::<Vec<_>>())
    });
    let ratios: Vec<Ratios> = sets.into_iter().flatten().collect();
    refuse_repeats(
        ratios.iter().map(|ratios| ((ratios.year, ratios.level), &ratios.source.place)),
        "that year's ratio",
        parent.problems,
    );
    ratios
}

/// The lines to add to a book. The blanks are refused until they are filled in.
pub fn block_to_fill(year: Year) -> String {
    let levels = Level::ALL.iter().map(|level| format!("{level} = {{ medical = \"?\", compensation = \"?\" }}"));
    format!("[[feca.ratios]]\nyear = {year}\nsource = \"\"   # Labor's model for that year\n{}", list(levels, "\n"))
}
