//! The `[feca]` records: chargebacks, estimates, payments and Labor's ratios.

use rust_decimal::Decimal;

use super::factors::Attribution;
use super::scope::{AMOUNT, AS_OF, COST_CENTER, FUND, REMEASURE, SOURCE, Scope, YEAR, not_negative, refuse_repeats};
use super::section::{Season, Section};
use crate::base::calendar::{Date, Year};
use crate::base::dimension::Dimensions;
use crate::base::message::{RecordKind, say};
use crate::base::money::Money;
use crate::base::names::{CostCenter, FundId, Unit, Word, words};
use crate::base::problem::{Code, Place, Problem, Problems, Spot};
use crate::base::record::{self, Key, Record, Regime, keys, labelled};
use crate::base::wording::list;
use crate::input::records::Gist;
use crate::input::{Holds, column};

pub const MOST_QUARTERS: u32 = 12;

const PERIOD_END: Key<Date> = Key::new("period_end", "Last day of the report").required();
pub const QUARTERS: Key<u32> =
    Key::new("quarters", "Quarters that it covers").help("If it is blank, one. A year's bill covers 4.");
const MEDICAL: Key<Money> = Key::new("medical", "Medical").required().help("A credit is negative.");
const COMPENSATION: Key<Money> = Key::new("compensation", "Compensation").required();
const CLAIMANT: Key<String> = Key::new("claimant", "Claimant or case number")
    .not_in_form()
    .help("It only tells the rows of a file apart, and is never shown.");

pub(super) fn chargeback_section() -> Section {
    Section {
        id: "feca-chargeback",
        title: "FECA bills",
        one: "a FECA bill",
        about: "Labor's reports of the workers' compensation that it paid for you.",
        season: Season::Month,
        regimes: Regime::FEDERAL,
        keys: keys![PERIOD_END, QUARTERS, MEDICAL, COMPENSATION, FUND.optional(), COST_CENTER, CLAIMANT],
        columns: vec![
            column(PERIOD_END).grouping(),
            column(QUARTERS),
            column(MEDICAL).of_a_period(),
            column(COMPENSATION).of_a_period(),
            column(FUND).grouping(),
            column(COST_CENTER).grouping(),
            column(CLAIMANT).holding(Holds::Person).or("claimantname claimantid casenumber caseno claimnumber claimno"),
        ],
        ..Section::of(RecordKind::FecaChargeback)
    }
}

const PAID_ON: Key<Date> = Key::new("date", "Paid on").required();
const FUNDED_ON: Key<Date> =
    Key::new("funded", "Funded on").help("Give it if the bill stood as a funded liability before it was paid.");

pub(super) fn payment_section() -> Section {
    Section {
        id: "feca-payment",
        title: "FECA payments",
        one: "a FECA payment",
        about: "What you have paid Labor for its bills.",
        season: Season::Month,
        regimes: Regime::FEDERAL,
        keys: keys![PAID_ON, AMOUNT, FUND, FUNDED_ON, COST_CENTER],
        ..Section::of(RecordKind::FecaPayment)
    }
}

const LABORS_FIGURE: Key<Money> =
    Key::new("amount", "Labor's own figure").help("Give this, or choose the model's ratios below.");
const CHOICE: Key<Level> = Key::new("choice", "Ratios of the model")
    .one_of(|| labelled(&[(Level::High, "High"), (Level::Overall, "Overall"), (Level::Low, "Low")]))
    .blank("The model is not used");
const REASON: Key<String> =
    Key::new("reason", "Reason for that choice").help("Labor asks that the choice be documented.");
const YOUNG: Key<bool> =
    Key::new("young", "The agency has under three years of history").rare().blank("As the bills show");

pub(super) fn estimate_section() -> Section {
    Section {
        id: "feca-estimate",
        title: "FECA actuarial liability",
        one: "an estimate",
        about: "The liability for future workers' compensation: Labor's own figure for you, or the \
             result of its model.",
        season: Season::Year,
        regimes: Regime::FEDERAL,
        keys: keys![AS_OF, FUND, LABORS_FIGURE, CHOICE, REASON, YOUNG, COST_CENTER, REMEASURE],
        ..Section::of(RecordKind::FecaEstimate)
    }
}

const MODEL: Key<String> = SOURCE.required().help("The name and date of Labor's model.");
const HIGH: Key = Key::table("high", "High ratios");
const OVERALL: Key = Key::table("overall", "Overall ratios");
const LOW: Key = Key::table("low", "Low ratios");
const MEDICAL_RATIO: Key<Decimal> = Key::new("medical", "Medical").required();
const COMPENSATION_RATIO: Key<Decimal> = Key::new("compensation", "Compensation").required();

pub(super) fn ratios_section() -> Section {
    Section {
        id: "feca-ratios",
        title: "FECA ratios",
        one: "a year's ratios",
        about: "The ratios of liability to benefits paid in Labor's model for the year.",
        season: Season::Year,
        regimes: Regime::FEDERAL,
        keys: keys![
            YEAR,
            MODEL,
            OVERALL,
            MEDICAL_RATIO.within(OVERALL).label("Overall: medical"),
            COMPENSATION_RATIO.within(OVERALL).label("Overall: compensation"),
            HIGH,
            MEDICAL_RATIO.within(HIGH).label("High: medical"),
            COMPENSATION_RATIO.within(HIGH).label("High: compensation"),
            LOW,
            MEDICAL_RATIO.within(LOW).label("Low: medical"),
            COMPENSATION_RATIO.within(LOW).label("Low: compensation")
        ],
        ..Section::of(RecordKind::FecaRatios)
    }
}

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
    /// The record is one claimant's part of a report. The claimant's name is not kept.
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
        let read = book.table(RecordKind::Feca, |feca| {
            let payments = feca.tables(RecordKind::FecaPayment, |record| Payment::read(record, scope));
            let read = |record: &Record| Chargeback::read(record, scope);
            let chargebacks = scope.records(feca, &chargeback_section(), read, Chargeback::gist);
            Some(Feca {
                chargebacks,
                estimates: feca.tables(RecordKind::FecaEstimate, |record| Estimate::read(record, scope)),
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
        let period_end: Option<Date> = record.get(PERIOD_END);
        if period_end.is_some_and(|end| end != end.month_end_after(0)) {
            record.refuse(
                PERIOD_END,
                "is not the last day of a month",
                "give the last day that Labor's report covers, such as 30 June",
            );
        }
        let quarters = record.get(QUARTERS).unwrap_or(1);
        if !(1..=MOST_QUARTERS).contains(&quarters) {
            record.refuse(QUARTERS, "is not from 1 to 12", "give the number of quarters that the report covers");
        }
        let (medical, compensation) = (record.get(MEDICAL), record.get(COMPENSATION));
        let fund = if period_end < scope.start {
            scope.optional_fund(record)
        } else {
            scope.carrying_fund(record, period_end)
        };
        let cost_center = record.get(COST_CENTER).unwrap_or_default();
        let dimensions = scope.dimensions(record);
        let is_one_claim = matches!(record.place.spot, Spot::Row(..)) && record.has(CLAIMANT);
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
        let cause = say!(
            chargebacks_overlap = "the quarters of this chargeback, from {first} to {last}, overlap those at {place}",
            first = self.day_before().plus_days(1),
            last = self.period_end,
            place = earlier.place,
        );
        let remedy = match self.shares_report(earlier) {
            true => {
                "give each quarter once; if the file has a row for each claimant, fill in \
                 each one's name or case number, and name that column as columns = { claimant \
                 = \"...\" }"
            }
            false => "give each quarter once: check `period_end` and `quarters`",
        };
        Problem::error(Code::FecaOverlap, &self.place, cause, remedy)
    }
}

impl Payment {
    fn read(record: &Record, scope: &Scope) -> Option<Payment> {
        let date: Option<Date> = record.get(PAID_ON);
        let funded: Option<Date> = record.get(FUNDED_ON);
        let amount = record.get(AMOUNT);
        // The fund that took on the obligation pays it, even after it has expired.
        let unit = scope.carrying_unit(record, funded.or(date));
        let date = date?;
        if funded > Some(date) {
            let cause = say!("is after the bill was paid, on {date}", date);
            record.refuse(
                FUNDED_ON,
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
            let cause = say!(
                "the model gives the fund's whole liability, and {place} gives part of it again",
                place = other.place
            );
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
        let (date, reason, young) = (record.get(AS_OF), record.get(REASON), record.get(YOUNG));
        let basis = record.get(CHOICE).map(Basis::Model).or(not_negative(record, LABORS_FIGURE).map(Basis::Given));
        match (record.has(CHOICE), record.has(LABORS_FIGURE)) {
            (true, true) => record.refuse(
                LABORS_FIGURE,
                "is given beside `choice`",
                "keep `choice` for the model, or `amount` for Labor's own figure",
            ),
            (false, false) => record
                .missing(CHOICE, "add choice = \"high\", \"overall\" or \"low\", or `amount` for Labor's own figure"),
            (true, false) if !record.has(REASON) => {
                record.missing(REASON, "Labor asks that the choice be documented: add reason = \"...\"")
            }
            _ => {}
        }
        let dimensions = scope.dimensions(record);
        Some(Estimate {
            dimensions,
            cost_center: record.get(COST_CENTER).unwrap_or_default(),
            remeasure: record.get(REMEASURE).unwrap_or(false),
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
    let sets = parent.tables(RecordKind::FecaRatios, |record| {
        let (year, text) = (record.get(YEAR), record.get(MODEL));
        let tables = [(Level::High, HIGH), (Level::Overall, OVERALL), (Level::Low, LOW)];
        let levels = tables.into_iter().filter_map(|(level, table)| {
            record.table(table, |pair| {
                let (medical, compensation) = (pair.get(MEDICAL_RATIO), pair.get(COMPENSATION_RATIO));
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
