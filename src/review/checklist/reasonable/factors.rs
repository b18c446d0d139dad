//! OPM's factors and Labor's ratios, from the first day of their year, whether or not they have been used yet.

use std::collections::BTreeMap;

use rust_decimal::Decimal;

use super::doubt::{Doubt, Figure};
use crate::base::calendar::Year;
use crate::base::names::Word;
use crate::book::factors::FactorSet;
use crate::book::feca::{Level, Ratios};
use crate::review::checklist::year::YearEnd;

/// Its factor stays the same for decades.
const FEGLI: &str = "FEGLI";

fn named(set: &FactorSet) -> Vec<(String, Figure)> {
    let pension = set.pension.iter().map(|(category, &rate)| (category.to_string(), Figure::Rate(rate)));
    let quarters = set.fehb_quarters.into_iter().flatten().zip(1..);
    pension
        .chain(set.fehb.map(|amount| ("FEHB".to_owned(), Figure::Amount(amount))))
        .chain(quarters.map(|(amount, quarter)| (format!("FEHB quarter {quarter}"), Figure::Amount(amount))))
        .chain(set.fegli.map(|rate| (FEGLI.to_owned(), Figure::Rate(rate))))
        .collect()
}

/// In rising order of precedence.
fn sets<'a>(at: &YearEnd<'a>, year: Year) -> impl Iterator<Item = &'a FactorSet> + use<'a> {
    let date = at.date;
    let all = at.run.book.federal().into_iter().flat_map(|federal| federal.factors.sets());
    all.filter(move |set| set.year == year && set.from.is_none_or(|from| from <= date))
}

fn in_force(at: &YearEnd, year: Year) -> BTreeMap<String, Figure> {
    sets(at, year).flat_map(named).collect()
}

pub fn far_factors(at: &YearEnd) -> Vec<Doubt> {
    let last_year = in_force(at, at.year.previous()).into_iter();
    let mut before: BTreeMap<_, _> = last_year.map(|(name, factor)| (name, (factor, at.year.previous()))).collect();
    let check = "check the [[factors]] against OPM's letter, and their decimal points";
    let mut doubts = Vec::new();
    for set in sets(at, at.year) {
        for (name, factor) in named(set) {
            let what = format!("The {name} factor for {}", at.year);
            let Some((earlier, year)) = before.insert(name, (factor, at.year)) else { continue };
            let doubt = factor.doubt(&what, earlier, &format!("given for {year}"), check);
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
    shared.retain(|name, _| last_year.contains_key(name));
    let are_same = shared.iter().all(|(name, factor)| last_year[name] == *factor);
    if !are_same || shared.keys().all(|name| name == FEGLI) {
        return Vec::new();
    }
    let figures = format!("The factors for {} are all the same as those for {}", at.year, at.year.previous());
    vec![Doubt::new(figures, "check that the [[factors]] come from this year's letter").typed_at(&typed.source.place)]
}

/// A kind of benefit, and its ratio.
type Benefit = (&'static str, fn(&Ratios) -> Decimal);
const BENEFITS: [Benefit; 2] = [("medical", |ratios| ratios.medical), ("compensation", |ratios| ratios.compensation)];
const CHECK_RATIOS: &str = "check the [[feca.ratios]] against Labor's model";

fn ratios<'a>(at: &YearEnd<'a>, year: Year, level: Level) -> Option<&'a Ratios> {
    at.run.book.federal()?.feca.ratios(year, level)
}

pub fn far_ratios(at: &YearEnd) -> Vec<Doubt> {
    let mut doubts = Vec::new();
    let last_year = at.year.previous();
    for &level in Level::ALL {
        let Some((now, before)) = ratios(at, at.year, level).zip(ratios(at, last_year, level)) else { continue };
        for (benefit, ratio) in BENEFITS {
            let what = format!("The {level} {benefit} FECA ratio for {}", at.year);
            let whence = format!("for {last_year}");
            let doubt = Figure::Number(ratio(now)).doubt(&what, Figure::Number(ratio(before)), &whence, CHECK_RATIOS);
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
            let figures = format!(
                "The {benefit} FECA ratios for {} are out of order: {} is {} and {} is {}",
                at.year,
                lower.level,
                ratio(lower).normalize(),
                higher.level,
                ratio(higher).normalize()
            );
            doubts.push(Doubt::new(figures, CHECK_RATIOS).typed_at(&lower.source.place));
        }
    }
    doubts
}
