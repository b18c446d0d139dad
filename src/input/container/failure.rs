//! Why a workbook was not read.

use std::error::Error;

use super::foreign::Foreign;
use crate::base::problem::{Code, Place, Problem};

#[derive(Debug)]
pub enum Failure {
    Damaged(String),
    /// Two things have one place. Names the place.
    Twice(String),
    Foreign(Foreign),
    /// Completes "the workbook ...", and names the limit.
    Limit(&'static str),
    TemporaryFolder(String),
}

impl<E: Error> From<E> for Failure {
    fn from(error: E) -> Failure {
        Failure::Damaged(error.to_string())
    }
}

impl Failure {
    pub fn damaged(why: &str) -> Failure {
        Failure::Damaged(why.to_owned())
    }

    pub fn temporary(error: impl Error) -> Failure {
        Failure::TemporaryFolder(error.to_string())
    }

    pub fn at(self, place: &Place) -> Problem {
        match self {
            Failure::Damaged(why) => Problem::error(
                Code::UnreadableFile,
                place,
                format!("cannot be read as an xlsx, xlsb, xls or ods workbook: {why}"),
                "get the file again, or open it in a spreadsheet and save it as xlsx or CSV",
            ),
            Failure::Twice(what) => Problem::error(
                Code::UnreadableFile,
                place,
                format!("the workbook has {what} twice, so some of its cells would be lost"),
                "ask whoever made it for a new copy, or for CSV; a spreadsheet that saves it keeps only one of the two",
            ),
            Failure::Foreign(kind) => kind.at(place),
            Failure::Limit(cause) => Problem::error(
                Code::Limit,
                place,
                format!("the workbook {cause}"),
                "copy the cells that are needed to a new workbook, or save them as CSV, which has no size limit",
            ),
            Failure::TemporaryFolder(why) => Problem::error(
                Code::UnreadableFile,
                place,
                format!(
                    "a large sheet needs the temporary folder {}, which cannot be written to: {why}",
                    tempfile::env::temp_dir().display()
                ),
                "set TMP (on Windows) or TMPDIR to a folder that exists and has room, or save the sheet as CSV",
            ),
        }
    }
}
