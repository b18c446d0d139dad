//! Has the reader find an extract's headings before any book names them.

use super::hints::fit;
use crate::base::problem::{Code, Problem, Spot};
use crate::input::grid::Grid;
use crate::input::layout::{Fit, Header, Matcher};
use crate::input::shape::Shape;

/// `None` if the grid has no row that could be headings. It fails only for a file that is past a limit.
///
/// The book that is written gives `header_row`, so what stands above the headings is no cause for refusal.
pub fn find(grid: &mut Grid, matcher: &Matcher) -> Result<Option<Header>, Problem> {
    let shape = matcher.shape;
    let refusal = match Header::find(grid, shape, &|headings| fit(headings, matcher)) {
        Ok(header) => return Ok(Some(header)),
        Err(refusal) => refusal,
    };
    if refusal.code != Code::Limit {
        // Of headings that lack something, the reader takes the nearest and asks no more.
        let nearest = Header::find(grid, shape, &|headings| Fit { complete: false, ..fit(headings, matcher) });
        return Ok(nearest.ok());
    }
    // Headings that are too far down are refused at their own row.
    if let Spot::Row(row, _) = refusal.place.spot {
        let shape = Shape { header_row: Some(row), ..shape.clone() };
        if let Ok(header) = Header::find(grid, &shape, &|headings| fit(headings, matcher))
            && header.fit.complete
        {
            return Ok(Some(header));
        }
    }
    Err(refusal)
}
