//! OPM's factors and Labor's ratios, from the first day of their year, whether or not they have been used yet.

use std::collections::BTreeMap;

use rust_decimal::Decimal;

use super::doubt::{Doubt, Figure};
use crate::base::calendar::Year;
use crate::base::message::{Message, RecordKind, say};
use crate::base::names::Word;
use crate::book::category::Category;
use crate::book::factors::FactorSet;
use crate::book::feca::{Level, Ratios};
use crate::review::checklist::year::YearEnd;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Factor {
    Pension(Category),
    Fehb,
    FehbQuarter(u32),
    Fegli,
}

impl Factor {
    fn name(self) -> Message {
        match self {
            Factor::Pension(category) => say!(pension_factor = "{category}", category = category.to_string()),
            Factor::Fehb => say!(fehb_factor = "FEHB"),
            Factor::FehbQuarter(quarter) => say!(fehb_quarter_factor = "FEHB quarter {quarter}", quarter),
            Factor::Fegli => say!(fegli_factor = "FEGLI"),
        }
    }
}

fn factors_of(set: &FactorSet) -> Vec<(Factor, Figure)> {
    let pension = set.pension.iter().map(|(&category, &rate)| (Factor::Pension(category), Figure::Rate(rate)));
    let quarters = set.fehb_quarters.into_iter().flatten().zip(1..);
    pension
        .chain(set.fehb.map(|amount| (Factor::Fehb, Figure::Amount(amount))))
        .chain(quarters.map(|(amount, quarter)| (Factor::FehbQuarter(quarter), Figure::Amount(amount))))
        .chain(set.fegli.map(|rate| (Factor::Fegli, Figure::Rate(rate))))
        .collect()
}

/// In rising order of precedence.
fn sets<'a>(at: &YearEnd<'a>, year: Year) -> impl Iterator<Item = &'a FactorSet> + use<'a> {
    let date = at.date;
    let all = at.run.book.federal().into_iter().flat_map(|federal| federal.factors.sets());
    all.filter(move |set| set.year == year && set.from.is_none_or(|from| from <= date))
}

fn in_force(at: &YearEnd, year: Year) -> BTreeMap<Factor, Figure> {
    sets(at, year).flat_map(factors_of).collect()
}

pub fn far_factors(at: &YearEnd) -> Vec<Doubt> {
    let last_year = in_force(at, at.year.previous()).into_iter();
    let mut before = BTreeMap::from_iter(last_year.map(|(factor, figure)| (factor, (figure, at.year.previous()))));
    let remedy =
        say!("check the {factors} against OPM's letter, and their decimal points", factors = RecordKind::Factors);
    let mut doubts = Vec::new();
    for set in sets(at, at.year) {
        for (factor, figure) in factors_of(set) {
            let Some((earlier, year)) = before.insert(factor, (figure, at.year)) else { continue };
            let what = say!(factor_of_year = "The {name} factor for {year}", name = factor.name(), year = at.year);
            let doubt = figure.doubt(what, earlier, &say!(factor_given_for = "given for {year}", year), &remedy);
            doubts.extend(doubt.map(|doubt| doubt.typed_at(&set.source.place)));
        }
    }
    doubts
}

pub fn copied_factors(at: &YearEnd) -> Vec<Doubt> {
    let Some(typed) = sets(at, at.year).find(|set| set.source.place.file == at.run.book.file.place.file) else {
        return Vec::new();
    };
    let last_year = in_force(at, at.year.previous());
    let mut shared = in_force(at, at.year);
    shared.retain(|factor, _| last_year.contains_key(factor));
    let are_same = shared.iter().all(|(factor, figure)| last_year[factor] == *figure);
    // FEGLI's factor stays the same for decades.
    if !are_same || shared.keys().all(|&factor| factor == Factor::Fegli) {
        return Vec::new();
    }
    let figures = say!(
        factors_same_as_last_year = "The factors for {year} are all the same as those for {last_year}",
        year = at.year,
        last_year = at.year.previous()
    );
    let remedy = say!("check that the {factors} come from this year's letter", factors = RecordKind::Factors);
    vec![Doubt::new(figures, &remedy).typed_at(&typed.source.place)]
}

/// The key of a kind of benefit, and its ratio.
type Benefit = (&'static str, fn(&Ratios) -> Decimal);
const BENEFITS: [Benefit; 2] = [("medical", |ratios| ratios.medical), ("compensation", |ratios| ratios.compensation)];

fn check_the_ratios() -> Message {
    say!("check the {ratios} against Labor's model", ratios = RecordKind::FecaRatios)
}

fn ratios<'a>(at: &YearEnd<'a>, year: Year, level: Level) -> Option<&'a Ratios> {
    at.run.book.federal()?.feca.ratios(year, level)
}

pub fn far_ratios(at: &YearEnd) -> Vec<Doubt> {
    let mut doubts = Vec::new();
    let last_year = at.year.previous();
    for &level in Level::ALL {
        let Some((now, before)) = ratios(at, at.year, level).zip(ratios(at, last_year, level)) else { continue };
        for (benefit, ratio) in BENEFITS {
            let what = say!(
                feca_ratio_of_year = "The {level} {benefit} FECA ratio for {year}",
                level,
                benefit,
                year = at.year
            );
            let whence = say!(figure_of_last_year = "for {year}", year = last_year);
            let doubt =
                Figure::Number(ratio(now)).doubt(what, Figure::Number(ratio(before)), &whence, &check_the_ratios());
            doubts.extend(doubt.map(|doubt| doubt.typed_at(&now.source.place)));
        }
    }
    doubts
}

pub fn ratios_out_of_order(at: &YearEnd) -> Vec<Doubt> {
    let levels = [Level::Low, Level::Overall, Level::High];
    let rising: Vec<&Ratios> = levels.into_iter().filter_map(|level| ratios(at, at.year, level)).collect();
    let mut doubts = Vec::new();
    for (lower, higher) in rising.iter().zip(rising.iter().skip(1)) {
        for (benefit, ratio) in BENEFITS.into_iter().filter(|(_, ratio)| ratio(lower) > ratio(higher)) {
            let figures = say!(
                feca_ratios_out_of_order = "The {benefit} FECA ratios for {year} are \
                 out of order: {lower} is {lower_ratio} and {higher} is {higher_ratio}",
                benefit,
                year = at.year,
                lower = lower.level,
                lower_ratio = ratio(lower).normalize(),
                higher = higher.level,
                higher_ratio = ratio(higher).normalize()
            );
            doubts.push(Doubt::new(figures, &check_the_ratios()).typed_at(&lower.source.place));
        }
    }
    doubts
}
