//! What is known for a year, and the lines to fill in for what is not.

use std::collections::BTreeSet;

use super::report::Report;
use crate::base::calendar::{Calendar, Year};
use crate::base::names::Word;
use crate::base::problem::Problems;
use crate::base::table::{Cell, Section, Table, cells};
use crate::book::category::Category;
use crate::book::factors::{self, Attribution, Factors};
use crate::book::feca::{self, Feca, Level};
use crate::book::rates::{self, Payer, Rates};
use crate::measure::run::Run;

/// Asked for when there is no payroll to say which categories are needed.
const USUAL: [&str; 5] =
    ["CSRS regular", "CSRS-offset regular", "FERS regular", "FERS-RAE regular", "FERS-FRAE regular"];

struct KnownFigures<'a> {
    rows: Table,
    sources: Vec<&'a Attribution>,
    table: Table,
}

impl<'a> KnownFigures<'a> {
    fn add(&mut self, kind: &str, item: String, value: impl Into<Cell>, applies: String, source: &'a Attribution) {
        if !self.sources.iter().any(|known| known.text == source.text) {
            self.sources.push(source);
        }
        let (value, mark) =
            (value.into(), self.sources.iter().take_while(|known| known.text != source.text).count() + 1);
        self.table.row(cells![kind, item.as_str(), value.clone(), applies.as_str(), format!("[{mark}]")]);
        self.rows.row(cells![kind, item, value, applies, source.text.as_str(), source.place.to_string()]);
    }
}

/// With a federal book's run, its own figures count too, and only the categories that it pays are asked for.
pub fn factors(run: Option<&Run>, year: Year) -> Report {
    let federal = run.and_then(|run| run.book.federal());
    let unheeded = Problems::default();
    let (factors, rates, feca) = match federal {
        Some(federal) => (federal.factors.clone(), federal.rates.clone(), federal.feca.clone()),
        None => (
            Factors::shipped(&unheeded),
            Rates::shipped(&unheeded),
            Feca { ratios: Feca::shipped_ratios(&unheeded), ..Feca::default() },
        ),
    };
    let (start, end) = (Calendar::FEDERAL.start(year), Calendar::FEDERAL.end(year));
    let paid: BTreeSet<Category> =
        run.iter().flat_map(|run| &run.measured.payroll.earnings).filter_map(|earnings| earnings.category).collect();
    let needed =
        if paid.is_empty() { USUAL.iter().filter_map(|name| Category::read(name).ok()).collect() } else { paid };
    let table = Table::new("", &["Kind", "Item", "Value", "Applies", "Source"]);
    let mut known = KnownFigures {
        rows: Table::new("", &["kind", "item", "value", "applies", "source", "place"]),
        sources: Vec::new(),
        table,
    };

    for set in factors.sets().iter().filter(|set| set.year == year) {
        let applies = || set.from.map_or("the year".to_owned(), |from| format!("revised from {from}"));
        set.pension.iter().for_each(|(category, &factor)| {
            known.add("cost factor", category.to_string(), factor, applies(), &set.source)
        });
        let quarters = (1..)
            .zip(set.fehb_quarters.into_iter().flatten())
            .map(|(quarter, factor): (u32, _)| (format!("FEHB, quarter {quarter}"), Cell::from(factor)));
        let insurance = set
            .fehb
            .map(|factor| ("FEHB".to_owned(), factor.into()))
            .into_iter()
            .chain(quarters)
            .chain(set.fegli.map(|factor| ("FEGLI".to_owned(), factor.into())));
        insurance.for_each(|(item, factor)| known.add("cost factor", item, factor, applies(), &set.source));
    }
    let mut blocks = Vec::new();
    let pension: Vec<Category> = needed
        .iter()
        .copied()
        .filter(|category| factors.find(year, end, |set| set.pension.get(category).copied()).is_none())
        .collect();
    let (fehb, fegli) =
        (factors.find(year, end, |set| set.fehb).is_none(), factors.find(year, end, |set| set.fegli).is_none());
    blocks.extend((fehb || fegli || !pension.is_empty()).then(|| factors::block_to_fill(year, &pension, fehb, fegli)));

    for category in Category::all().filter(|category| needed.contains(category) || federal.is_none()) {
        let mut lacking = Vec::new();
        for payer in Payer::BOTH {
            let mut daily: Vec<_> = (0..=end.days_since(start))
                .map(|days| start.plus_days(days))
                .map(|day| (day, rates.find(category, payer, day)))
                .collect();
            daily.dedup_by_key(|(_, rate)| rate.map(std::ptr::from_ref));
            lacking.extend(daily.iter().any(|(_, rate)| rate.is_none()).then_some(payer));
            for (day, rate) in daily.into_iter().filter_map(|(day, rate)| Some((day, rate?))) {
                known.add(
                    "contribution rate",
                    format!("{category}, {payer}"),
                    rate.rate,
                    format!("from {day}"),
                    &rate.source,
                );
            }
        }
        blocks.extend(
            (needed.contains(&category) && !lacking.is_empty()).then(|| rates::block_to_fill(year, category, &lacking)),
        );
    }
    for (calendar_year, (base, source)) in
        [start.year(), end.year()].into_iter().filter_map(|year| Some((year, rates.wage_base(year)?)))
    {
        known.add("wage base", "Social Security".to_owned(), *base, format!("calendar {calendar_year}"), source);
    }
    let ratios: Vec<_> = Level::ALL.iter().filter_map(|&level| feca.ratios(year, level)).collect();
    for (set, name, ratio) in
        ratios.iter().flat_map(|set| [(set, "medical", set.medical), (set, "compensation", set.compensation)])
    {
        known.add("FECA ratio", format!("{}, {name}", set.level), ratio, "the year".to_owned(), &set.source);
    }
    blocks.extend(ratios.is_empty().then(|| feca::block_to_fill(year)));

    let mut section = Section::of("", known.table);
    section.add_notes((1..).zip(&known.sources).map(|(mark, source): (u32, _)| format!("[{mark}] {}", source.text)));
    if blocks.is_empty() {
        section.add_note("Nothing is missing for this year.");
    } else {
        section.add_note(
            "Copy what you need of the lines below into the book, and replace each ?. Rates are needed only to compute \
             contributions, or to check actual ones.",
        );
    }
    let (name, block) = (run.map_or("Shipped with fedjournal", |run| &run.book.heading.name), blocks.join("\n\n"));
    let facts = vec![("year", year.to_string()), ("block", block.clone())];
    Report {
        facts,
        block,
        ..Report::new(name, format!("Factors and rates for fiscal year {year}"), vec![section], known.rows)
    }
}
