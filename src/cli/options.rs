//! The arguments that commands share.

use std::path::PathBuf;

use clap::error::ErrorKind;

use super::console::{Console, with_progress};
use crate::calendar::{Date, Year};
use crate::entity::Entity;
use crate::problem::Error;
use crate::selection::Asked;

pub fn date(text: &str) -> Result<Date, String> {
    Date::read(text).map_err(|fault| fault.remedy)
}

pub fn year(text: &str) -> Result<Year, &'static str> {
    text.parse().ok().and_then(Year::new).ok_or("write four digits, as 2026")
}

/// Exits with status 2.
pub fn wrong_usage(message: &str) -> ! {
    clap::Error::raw(ErrorKind::InvalidValue, format!("{message}\n")).exit()
}

#[derive(clap::Args)]
pub struct BookPath {
    /// A folder that holds book.toml, or that file under any name
    #[arg(default_value = ".", value_name = "BOOK")]
    pub path: PathBuf,
}

#[derive(clap::Args)]
pub struct Source {
    #[command(flatten)]
    pub book: BookPath,
    /// The last day to generate, in place of the book's own
    #[arg(long, value_name = "DATE", value_parser = date)]
    pub through: Option<Date>,
}

impl Source {
    pub fn load(&self, console: &Console) -> Result<Entity, Error> {
        let (entity, warnings) = with_progress(|progress| Entity::load(&self.book.path, self.through, progress))?;
        console.adopt(Some(&entity.run), &entity.fold(&warnings));
        Ok(entity)
    }
}

/// Each may be given more than once.
#[derive(clap::Args)]
pub struct Codes {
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

impl Codes {
    pub fn asked(&self, from: Option<Date>) -> Asked<'_> {
        Asked { funds: &self.fund, cost_centers: &self.cost_center, accounts: &self.account, from }
    }
}
