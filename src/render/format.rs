//! The forms of output, and what each can hold.

use crate::base::message::Flag;
use crate::base::names::{Word, words};
use crate::base::problem::{Code, Place, Problem};
use crate::base::wording::list;
use crate::ledger::rules::Trace;

words! {
    /// A form of output. More may be added.
    #[non_exhaustive]
    Format {
        /// A journal to read in a terminal.
        Text = "text",
        /// Markdown tables.
        Markdown = "markdown",
        /// One self-contained page.
        Html = "html",
        /// A row for each line, under a row of headings.
        Csv = "csv",
        /// JSON, with amounts as strings.
        Json = "json",
        /// An Excel workbook.
        Xlsx = "xlsx",
        /// A zip file for Oracle Fusion's journal import.
        OracleFusion = "oracle-fusion",
        /// Rows for Oracle E-Business Suite's `GL_INTERFACE`.
        OracleEbs = "oracle-ebs",
        /// A workbook for SAP's Upload General Journal Entries.
        Sap = "sap",
        /// An hledger or Ledger journal.
        Hledger = "hledger",
        /// A Beancount file.
        Beancount = "beancount",
        /// GTAS rows, for a trial balance only.
        Gtas = "gtas",
    }
}

/// What a command has to write.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Content {
    Report,
    Entries,
    Balances,
}

impl Content {
    pub fn formats(self) -> Vec<Format> {
        Format::ALL.iter().copied().filter(|format| format.holds(self)).collect()
    }
}

impl Format {
    fn holds(self, content: Content) -> bool {
        match self {
            Format::Text | Format::Markdown | Format::Html | Format::Csv | Format::Json | Format::Xlsx => true,
            Format::OracleFusion | Format::OracleEbs | Format::Sap | Format::Hledger | Format::Beancount => {
                content == Content::Entries
            }
            Format::Gtas => content == Content::Balances,
        }
    }

    /// What a journal in it needs: only a workbook has the checklist beside its entries.
    pub(crate) fn trace(self) -> Trace {
        if self == Format::Xlsx { Trace::Kept } else { Trace::Dropped }
    }

    /// Whether a ledger loads it, and so must be given every entry.
    pub(crate) fn is_for_a_ledger(self) -> bool {
        !self.holds(Content::Report)
    }

    pub(crate) fn is_binary(self) -> bool {
        matches!(self, Format::Xlsx | Format::Sap | Format::OracleFusion)
    }

    /// The format that a file's name asks for.
    pub(crate) fn of_extension(extension: &str) -> Option<Format> {
        match extension.to_lowercase().as_str() {
            "md" => Some(Format::Markdown),
            "htm" => Some(Format::Html),
            "journal" => Some(Format::Hledger),
            "zip" => Some(Format::OracleFusion),
            known @ ("html" | "csv" | "json" | "xlsx" | "beancount") => Format::from_word(known).ok(),
            _ => None,
        }
    }

    pub(super) fn unsuitable(self, content: Content) -> Problem {
        Problem::error(
            Code::Format,
            &Place::flag(Flag::Format),
            format!("{self} cannot hold this"),
            format!("use one of: {}", list(content.formats(), ", ")),
        )
    }
}

/// A result's bytes, in parts that are written one after another.
pub type Output = Vec<Vec<u8>>;
