//! The arguments that commands share.

use std::path::PathBuf;

use clap::builder::{PathBufValueParser, TypedValueParser};
use clap::error::ErrorKind;

use super::console::{Console, with_progress};
use crate::base::calendar::{Date, Year};
use crate::base::problem::Error;
use crate::input::payroll::Progress;
use crate::ledger::rules::Trace;
use crate::register::entity::Entity;
use crate::review::selection::Asked;

pub fn date(text: &str) -> Result<Date, String> {
    Date::read(text).map_err(|fault| fault.remedy.to_string())
}

pub fn year(text: &str) -> Result<Year, String> {
    Year::read(text).map_err(|fault| fault.remedy.to_string())
}

/// A path that may name a folder.
pub fn folder() -> impl TypedValueParser<Value = PathBuf> {
    PathBufValueParser::new().try_map(without_stray_quote)
}

/// Windows PowerShell passes `'.\FY 2027\'` as `".\FY 2027\"`, in which the last backslash escapes the quote. The path
/// then ends with that quote, and takes in any arguments after it. No name on Windows can hold a quote.
fn without_stray_quote(path: PathBuf) -> Result<PathBuf, &'static str> {
    if path.exists() {
        return Ok(path);
    }
    match path.to_str().and_then(|text| text.split_once('"')) {
        Some((folder, "")) if !folder.is_empty() => Ok(folder.into()),
        Some((_, swallowed)) if swallowed.starts_with(' ') => {
            Err("PowerShell has run the folder's name into what follows it: take the backslash off the end of the name")
        }
        _ => Ok(path),
    }
}

/// Exits with status 2.
pub fn wrong_usage(message: &str) -> ! {
    clap::Error::raw(ErrorKind::InvalidValue, format!("{message}\n")).exit()
}

#[derive(clap::Args)]
pub struct BookPath {
    /// A folder that holds book.toml, or that file under any name
    #[arg(default_value = ".", value_name = "BOOK", value_parser = folder())]
    pub path: PathBuf,
}

#[derive(clap::Args)]
pub struct BookSource {
    #[command(flatten)]
    pub book: BookPath,
    /// The last day to generate, in place of the book's own
    #[arg(long, value_name = "DATE", value_parser = date)]
    pub through: Option<Date>,
}

impl BookSource {
    pub fn load(&self, console: &Console) -> Result<Entity, Error> {
        self.load_with(Trace::Kept, console)
    }

    pub fn load_with(&self, trace: Trace, console: &Console) -> Result<Entity, Error> {
        let load = |progress: Progress| Entity::load_with(trace, &self.book.path, self.through, progress);
        let (entity, warnings) = with_progress(load)?;
        console.adopt(Some(&entity.run), &entity.fold(&warnings));
        Ok(entity)
    }
}

/// Each may be given more than once.
#[derive(clap::Args)]
pub struct Filters {
    /// Only this fund
    #[arg(long, value_name = "ID")]
    fund: Vec<String>,
    /// Only this cost center
    #[arg(long, value_name = "CODE")]
    cost_center: Vec<String>,
    /// Only this account, by its number or its role
    #[arg(long, value_name = "NUMBER")]
    account: Vec<String>,
}

impl Filters {
    pub fn asked(&self, from: Option<Date>) -> Asked<'_> {
        Asked { funds: &self.fund, cost_centers: &self.cost_center, accounts: &self.account, from }
    }
}
