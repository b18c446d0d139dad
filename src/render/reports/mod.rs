//! What each command reports: laid out in sections for people, and as flat rows for programs.

mod balance;
pub(super) mod batch;
mod checklist;
pub(super) mod closed;
mod explain;
mod factors;
mod inputs;
mod log;
mod reconcile;
mod review;
mod rules;
mod to_judge;
pub mod variance;
mod worksheets;

use tera::Value;

use super::engine::{Engine, fields};
use super::{Content, Format, Output, Style, layout, workbook};
use crate::close::Checklist;
use crate::problem::Problem;
use crate::register::Register;
use crate::run::Run;
use crate::table::{Section, Sheet, Table};
pub use balance::{Basis, balance, selected_balance};
pub use checklist::{checklist, notes, status};
pub use explain::{explain, explanation};
pub use factors::factors;
pub use inputs::check;
pub use log::log;
pub use reconcile::reconcile;
pub use review::{Depth, change, overview, review};
pub use rules::rules;
pub use to_judge::{doubts, lines, to_judge};
pub use worksheets::{selected_worksheets, worksheets};

pub struct Report {
    /// The book's name.
    pub name: String,
    pub title: String,
    pub sections: Vec<Section>,
    pub rows: Table,
    /// Single values for programs, such as a review's digest.
    pub facts: Vec<(&'static str, String)>,
    /// Lines for the user to copy into the book.
    pub block: String,
}

impl Report {
    fn new(name: &str, title: String, sections: Vec<Section>, rows: Table) -> Report {
        Report { name: name.to_owned(), title, sections, rows, facts: Vec::new(), block: String::new() }
    }

    pub fn render(&self, style: &Style) -> Result<Output, Problem> {
        let template = match style.format {
            Format::Text => "report.txt",
            Format::Markdown => "report.md",
            Format::Html => "report.html",
            Format::Csv => "report.csv",
            Format::Json => "report.json",
            Format::Xlsx => {
                return workbook::of_sheets(&self.title, &[self.flat_sheet("Rows"), self.laid_out_sheet("Report")]);
            }
            other => return Err(other.unsuitable(Content::Report)),
        };
        let facts = || {
            self.facts
                .iter()
                .map(|(name, value)| (tera::value::Key::Str(name), Value::from(value.as_str())))
                .collect::<tera::Map>()
                .into()
        };
        Engine::new(template, style)?.render(
            &[
                ("book", &|| fields! { "name" => self.name.as_str() }),
                ("title", &|| self.title.as_str().into()),
                ("facts", &facts),
                ("block", &|| self.block.as_str().into()),
                ("columns", &|| layout::strings(&self.rows.columns)),
                ("rows", &|| layout::records(&self.rows)),
                ("cells", &|| layout::typed_rows(&self.rows)),
            ],
            ("sections", &self.sections),
            |section| section.tables.iter().map(|table| table.rows.len()).sum(),
            layout::section,
        )
    }

    fn flat_sheet(&self, name: &str) -> Sheet {
        Sheet { name: name.to_owned(), sections: vec![Section::of("", self.rows.clone())] }
    }

    fn laid_out_sheet(&self, name: &str) -> Sheet {
        let heading = Section { title: format!("{}: {}", self.name, self.title), ..Section::default() };
        Sheet { name: name.to_owned(), sections: [heading].into_iter().chain(self.sections.iter().cloned()).collect() }
    }
}

/// What goes in a workbook beside the journal, and what a batch keeps.
pub fn kept_sheets(run: &Run, register: &Register) -> Result<Vec<Sheet>, Problem> {
    let (heading, worksheets) = (&run.book.heading, worksheets(run));
    Ok(vec![
        balance(run, &run.ledger(heading.through, false)?, Basis::default()).flat_sheet("Trial balance"),
        worksheets.flat_sheet("Worksheets"),
        worksheets.laid_out_sheet("Workings"),
        checklist(run, &Checklist::so_far(run, register, heading.last_year())?).flat_sheet("Checklist"),
    ])
}
