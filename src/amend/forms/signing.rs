//! The items of the checklist that wait for a sign-off, so that she signs for figures that she has seen.

use std::path::Path;

use serde::Serialize;

use crate::close::{Checklist, Status, run_for};

#[derive(Serialize)]
pub struct Unsigned {
    pub item: String,
    pub title: String,
    pub figures: String,
    pub year: i32,
    pub finding: String,
}

/// Those of the month that ends at `through`. A book with errors has none.
pub fn unsigned(book: &Path) -> Vec<Unsigned> {
    let Ok((entity, problems)) = run_for(book, None, None, &|_, _| ()) else { return Vec::new() };
    let Ok(checklist) = Checklist::status(&entity.run, &entity.register, &problems) else { return Vec::new() };
    let open = checklist.items.into_iter().filter(|item| item.finding.status != Status::Pass);
    let unsigned = open.filter_map(|item| {
        let figures = item.finding.figures;
        Some(Unsigned { finding: item.code?, item: item.id, title: item.title, figures, year: checklist.year.number() })
    });
    unsigned.collect()
}
