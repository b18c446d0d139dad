//! The Department of Labor's model for agencies that its actuaries do not list.

use rust_decimal::Decimal;

use crate::base::calendar::{Calendar, Date};
use crate::base::message::{RecordKind, say};
use crate::base::money::{Money, Rate, Rounding};
use crate::base::names::Word;
use crate::base::problem::{Code, Problem};
use crate::book::feca::{Chargeback, Estimate, Feca, Level, MOST_QUARTERS, Ratios};
use crate::ledger::event::Support;

const FEWEST_QUARTERS: u32 = 9;

#[derive(Clone, Debug)]
pub struct Model {
    /// Oldest first.
    pub records: Vec<Chargeback>,
    pub quarters: u32,
    /// With those too old for the model.
    pub quarters_known: u32,
    pub medical: Money,
    pub compensation: Money,
    /// Those whose ratios are known.
    pub levels: Vec<Premise>,
    rounding: Rounding,
}

/// The liability premised on one set of ratios.
#[derive(Clone, Debug)]
pub struct Premise {
    pub ratios: Ratios,
    pub medical: Money,
    pub compensation: Money,
}

impl Premise {
    pub fn total(&self) -> Money {
        self.medical + self.compensation
    }
}

/// The records that end by `date`, oldest first, with different funds' records of one period added together.
pub fn history<'a>(records: impl Iterator<Item = &'a Chargeback>, date: Date) -> Vec<Chargeback> {
    let mut history: Vec<Chargeback> = records.filter(|record| record.period_end <= date).cloned().collect();
    history.dedup_by(|next, kept| {
        let same = (next.period_end, next.quarters) == (kept.period_end, kept.quarters);
        if same {
            kept.medical += next.medical;
            kept.compensation += next.compensation;
        }
        same
    });
    history
}

/// Refuses a gap or an overlap between records.
pub fn check_sequence(records: &[Chargeback]) -> Result<(), Problem> {
    let Some([earlier, later]) = records.windows(2).find(|pair| pair[0].period_end != pair[1].day_before()) else {
        return Ok(());
    };
    if earlier.period_end > later.day_before() {
        return Err(later.overlap(earlier));
    }
    let cause = format!(
        "there is a gap in the chargebacks: no quarters from {} to {}",
        earlier.period_end.plus_days(1),
        later.day_before()
    );
    Err(Problem::error(
        Code::FecaQuarters,
        &later.place,
        cause,
        say!(
            "add a {feca_chargeback_table} for them, with amounts of 0 if nothing was charged",
            feca_chargeback_table = RecordKind::FecaChargeback
        ),
    ))
}

impl Model {
    pub(super) fn new(
        feca: &Feca,
        history: &[Chargeback],
        estimate: &Estimate,
        rounding: Rounding,
    ) -> Result<Model, Problem> {
        let quarters_in = |records: &[Chargeback]| records.iter().map(|record| record.quarters).sum::<u32>();
        let oldest =
            (0..history.len()).rev().take_while(|&oldest| quarters_in(&history[oldest..]) <= MOST_QUARTERS).last();
        let records = history[oldest.unwrap_or(0)..].to_vec();
        check_sequence(&records)?;
        let quarters = quarters_in(&records);
        if quarters < FEWEST_QUARTERS {
            let cause = format!(
                "Labor's model needs 9 to 12 quarters of chargebacks that end by {}, and whole records give {quarters}",
                estimate.date
            );
            let remedy = say!(
                "add earlier {feca_chargeback_table} records (those before first_year only \
                 feed the model), or give Labor's own figure as `amount`",
                feca_chargeback_table = RecordKind::FecaChargeback
            );
            return Err(Problem::error(Code::FecaQuarters, &estimate.place, cause, remedy));
        }
        let (medical, compensation) =
            (records.iter().map(|record| record.medical).sum(), records.iter().map(|record| record.compensation).sum());
        let mut model = Model {
            records,
            quarters,
            quarters_known: quarters_in(history),
            medical,
            compensation,
            levels: Vec::new(),
            rounding,
        };
        for ratios in
            Level::ALL.iter().filter_map(|&level| feca.ratios(Calendar::FEDERAL.year_of(estimate.date), level))
        {
            let (medical, compensation) =
                (model.annual_times(medical, ratios.medical), model.annual_times(compensation, ratios.compensation));
            model.levels.push(Premise { ratios: ratios.clone(), medical, compensation });
        }
        Ok(model)
    }

    /// Annualized, multiplied and rounded once.
    fn annual_times(&self, total: Money, ratio: Decimal) -> Money {
        total.times_whole(4).times_over(ratio, self.quarters.into(), self.rounding)
    }

    pub fn annual(&self, total: Money) -> Money {
        self.annual_times(total, Decimal::ONE)
    }

    pub fn premise(&self, level: Level) -> Option<&Premise> {
        self.levels.iter().find(|premise| premise.ratios.level == level)
    }

    /// Adds the arithmetic of one level, and gives its liability.
    pub(super) fn explain(&self, level: Level, support: &mut Support) -> Option<Money> {
        let premise = self.premise(level)?;
        let ratios = &premise.ratios;
        for (name, total, ratio, result) in [
            ("Medical", self.medical, ratios.medical, premise.medical),
            ("Compensation", self.compensation, ratios.compensation, premise.compensation),
        ] {
            let working = format!("{} x 4 / {} quarters x {ratio}", total.grouped(), self.quarters);
            support.cited(format!("{name} liability, {level}"), working, result, &ratios.source);
        }
        support.places.extend(self.records.iter().map(|record| record.place.clone()));
        Some(premise.total())
    }

    /// The change in payments a quarter, from the oldest year or so to the newest.
    pub(super) fn trend(&self) -> Option<Rate> {
        fn year<'a>(records: impl Iterator<Item = &'a Chargeback>) -> (Money, i64) {
            records.fold((Money::ZERO, 0), |(total, quarters), record| match quarters {
                ..4 => (total + record.total(), quarters + i64::from(record.quarters)),
                _ => (total, quarters),
            })
        }
        let ((oldest, old_quarters), (newest, new_quarters)) =
            (year(self.records.iter()), year(self.records.iter().rev()));
        let (before, after) = (oldest.times_whole(new_quarters), newest.times_whole(old_quarters));
        Rate::of(after - before, before.abs())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::problem::Place;
    use crate::book::factors::Attribution;
    use crate::book::feca::Basis;

    fn day(text: &str) -> Date {
        Date::read(text).unwrap()
    }

    fn year_to(end: &str, center: &str) -> Chargeback {
        Chargeback {
            dimensions: Default::default(),
            period_end: day(end),
            quarters: 4,
            medical: Money::from_cents(100),
            compensation: Money::from_cents(300),
            fund: None,
            cost_center: center.into(),
            is_one_claim: false,
            place: Place::file("book.toml"),
        }
    }

    fn model(records: &[Chargeback]) -> Result<Model, Problem> {
        let date = day("2026-09-30");
        let place = Place::file("book.toml");
        let ratios = Ratios {
            year: Calendar::FEDERAL.year_of(date),
            level: Level::Overall,
            medical: 10.into(),
            compensation: 12.into(),
            source: Attribution { text: "Invented".into(), place: place.clone() },
        };
        let estimate = Estimate {
            date,
            fund: "SAL".into(),
            cost_center: "".into(),
            dimensions: Default::default(),
            basis: Basis::Model(Level::Overall),
            reason: None,
            young: None,
            remeasure: false,
            place,
        };
        let feca = Feca { ratios: vec![ratios], ..Feca::default() };
        Model::new(&feca, &history(records.iter(), date), &estimate, Rounding::Cents)
    }

    #[test]
    fn the_newest_twelve_quarters_of_all_cost_centers_are_annualized_and_multiplied() {
        let years = ["2023-06-30", "2024-06-30", "2025-06-30", "2026-06-30"];
        let records: Vec<_> = years.iter().flat_map(|end| [year_to(end, "OPS"), year_to(end, "IT")]).collect();
        let model = model(&records).unwrap();
        assert_eq!((model.quarters, model.quarters_known), (12, 16));
        assert_eq!(model.premise(Level::Overall).unwrap().total(), Money::from_cents(200 * 10 + 600 * 12));
    }

    #[test]
    fn a_gap_or_too_few_quarters_is_refused() {
        let cause = |years: &[&str]| {
            model(&Vec::from_iter(years.iter().map(|end| year_to(end, "")))).unwrap_err().cause.to_string()
        };
        assert!(cause(&["2023-06-30", "2025-06-30", "2026-06-30"]).contains("gap"));
        assert!(cause(&["2025-06-30", "2026-06-30"]).contains("needs 9 to 12"));
    }
}
