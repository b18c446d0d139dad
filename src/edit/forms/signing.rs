//! The items of the checklist that wait for a sign-off, so that she signs for figures that she has seen.

use std::path::Path;

use serde::Serialize;

use crate::base::calendar::{Date, Year};
use crate::edit::question::Answers;
use crate::render::layout;
use crate::review::checklist::{Checklist, Status, run_for};

#[derive(Serialize)]
pub struct Unsigned {
    pub item: String,
    pub title: String,
    pub figures: String,
    pub tables: Vec<tera::Value>,
    pub year: i32,
    pub finding: String,
}

/// Those of a year, or else of the month that ends at `through`. A book with errors has none.
pub fn unsigned(book: &Path, year: Option<&str>) -> Vec<Unsigned> {
    let year = year.and_then(|year| Year::new(year.parse().ok()?));
    let Ok((entity, problems)) = run_for(book, year, None, &|_, _| ()) else { return Vec::new() };
    let Ok(checklist) = Checklist::status(&entity.run, &entity.register, &problems) else { return Vec::new() };
    let mut unsigned = Vec::new();
    for item in checklist.items.into_iter().filter(|item| item.finding.status != Status::Pass) {
        let Some(code) = item.code else { continue };
        let (figures, tables) = item.finding.figures.with_tables_apart();
        unsigned.push(Unsigned {
            item: item.id,
            title: item.title,
            figures: figures.to_string(),
            tables: tables.iter().map(layout::table).collect(),
            year: checklist.year.number(),
            finding: code.to_string(),
        });
    }
    unsigned
}

/// Completes what a link gives of a sign-off, and gives the item if its figures are still those of the link.
pub fn prefill<'a>(unsigned: &'a [Unsigned], answers: &mut Answers) -> Option<&'a Unsigned> {
    answers.entry("date".to_owned()).or_insert_with(|| Date::today().to_string());
    let open = unsigned.iter().find(|open| answers.get("item") == Some(&open.item))?;
    answers.entry("year".to_owned()).or_insert_with(|| open.year.to_string());
    let finding = answers.entry("finding".to_owned()).or_insert_with(|| open.finding.clone());
    (*finding == open.finding).then_some(open)
}
