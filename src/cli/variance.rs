//! `fedjournal variance`.

use super::console::{Console, Outcome};
use super::destination::Destination;
use super::options::BookSource;
use crate::base::money::Rate;
use crate::render::reports;
use crate::review::variance::{USUAL_THRESHOLD, variances};

/// Set each expense and liability beside the quarter before and the same quarter a year earlier
#[derive(clap::Args)]
#[command(after_help = "Example:\n  fedjournal variance demo --threshold 5%")]
pub struct Arguments {
    #[command(flatten)]
    source: BookSource,
    /// Mark what moved by more than this
    #[arg(long, value_name = "PERCENT", default_value = USUAL_THRESHOLD, value_parser = threshold)]
    threshold: Rate,
    #[command(flatten)]
    to: Destination,
}

fn threshold(text: &str) -> Result<Rate, &'static str> {
    Rate::read(text).ok().filter(|rate| !rate.is_negative()).ok_or("write a percentage, as 10%")
}

pub fn run(arguments: Arguments, console: &Console) -> Outcome {
    let run = arguments.source.load(console)?.run;
    let report = reports::variance::variance(&run, &variances(&run, arguments.threshold));
    arguments.to.print(&report, &arguments.source.book.path)?;
    Ok(true)
}
