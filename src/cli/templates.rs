//! `fedjournal templates`.

use std::path::{Path, PathBuf};

use super::console::{Console, Outcome};
use super::destination::to_standard_output;
use crate::output::{Sources, write_guarded};
use crate::render::{shipped_template, shipped_template_names};

/// List the shipped templates, or print one to copy and change
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  fedjournal templates\n  fedjournal templates journal.csv -o our-ledger.csv")]
pub struct Arguments {
    /// The template to print
    name: Option<String>,
    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

pub fn run(arguments: Arguments, _: &Console) -> Outcome {
    let text = match &arguments.name {
        Some(name) => shipped_template(name)?.to_owned(),
        None => shipped_template_names().join("\n") + "\n",
    };
    match &arguments.output {
        Some(path) => write_guarded(path, &[text.into_bytes()], &Sources { book: Path::new("."), template: None })?,
        None => to_standard_output(&[text])?,
    }
    Ok(true)
}
