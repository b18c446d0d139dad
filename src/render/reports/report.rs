//! A report, and how it is written in each format.

use tera::Value;

use crate::base::problem::Problem;
use crate::base::table::{Section, Sheet, Table};
use crate::render::engine::{Engine, Style, fields};
use crate::render::format::{Content, Format, Output};
use crate::render::{layout, workbook};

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
    pub(super) fn new(name: &str, title: String, sections: Vec<Section>, rows: Table) -> Report {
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

    pub(super) fn flat_sheet(&self, name: &str) -> Sheet {
        Sheet { name: name.to_owned(), sections: vec![Section::of("", self.rows.clone())] }
    }

    pub(super) fn laid_out_sheet(&self, name: &str) -> Sheet {
        let heading = Section { title: format!("{}: {}", self.name, self.title), ..Section::default() };
        Sheet { name: name.to_owned(), sections: [heading].into_iter().chain(self.sections.iter().cloned()).collect() }
    }
}
