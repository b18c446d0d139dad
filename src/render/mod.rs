//! Entries and reports as text, pages, workbooks and ledger files.

mod audit;
pub mod charts;
mod codes;
pub mod column_chart;
mod engine;
mod export_preview;
mod filters;
mod format;
mod gtas;
mod journal;
mod journal_csv;
pub mod layout;
mod ledger_codes;
mod line_view;
mod oracle;
mod packet;
pub mod reports;
mod sap;
mod vouchers;
mod workbook;
mod worker;
mod year;

pub use audit::audit;
pub(crate) use engine::fields;
pub use engine::{OwnTemplate, Style, bare, failure, shipped_template, shipped_template_names, shown};
pub use export_preview::export_preview;
pub use format::{Content, Format, Output};
pub use gtas::gtas;
pub use journal::{Extent, PAPERS, export, generate, review};
pub use layout::table as table_view;
pub use reports::Report;
pub use workbook::{is_writing_workbook, of_sheets};
pub use worker::{enable_workers, serve_if_worker};
pub use year::{export_year, year_with_opening};
