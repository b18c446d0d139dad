//! `fedjournal init`.

use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::console::{Console, Outcome};
use super::options;
use crate::base::names::Word;
use crate::book::Regime;
use crate::edit::starter;

/// Write a commented book that runs; never overwrite
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  fedjournal init demo\n  fedjournal init plan --example cas412\n  fedjournal \
         init fy2026 --from payroll.xlsx\n  fedjournal init city --from payroll.csv --rules \
         oregon-pers")]
pub struct Arguments {
    /// The folder to write it in
    #[arg(default_value = ".", value_name = "DIR", value_parser = options::folder())]
    folder: PathBuf,
    /// Which example
    #[arg(long, value_name = "NAME", default_value = starter::DEFAULT_EXAMPLE, value_parser = PossibleValuesParser::new(starter::example_names()))]
    example: String,
    /// Start from a payroll extract instead, guessing the mapping from its headings
    #[arg(long, value_name = "FILE", conflicts_with = "example")]
    from: Option<PathBuf>,
    /// The sheet of that workbook
    #[arg(long, value_name = "NAME", requires = "from")]
    sheet: Option<String>,
    /// The kind of book to start from that extract [default: ussgl]
    #[arg(long, value_name = "NAME", requires = "from", conflicts_with = "example", value_parser = regime())]
    rules: Option<Regime>,
}

fn regime() -> impl TypedValueParser<Value = Regime> {
    PossibleValuesParser::new(starter::rules_names())
        .try_map(|name| Regime::from_word(&name).map_err(|fault| fault.remedy.to_string()))
}

pub fn run(arguments: Arguments, console: &Console) -> Outcome {
    let (written, next) = match &arguments.from {
        Some(extract) => (
            starter::write_guess(
                &arguments.folder,
                extract,
                arguments.sheet.as_deref(),
                arguments.rules.unwrap_or(Regime::Ussgl),
            )?,
            "settle the lines marked CONFIRM, then run `fedjournal check",
        ),
        None => (starter::write_example(&arguments.folder, &arguments.example)?, "run `fedjournal generate"),
    };
    written.iter().for_each(|path| console.remark(format!("wrote {}", shown(path))));
    let folder = shown(&arguments.folder);
    let is_plain = folder.chars().all(|letter| letter.is_alphanumeric() || r"/\.:_-~".contains(letter));
    let quote = if is_plain { "" } else { "\"" };
    console.remark(format!("next: {next} {quote}{folder}{quote}`"));
    Ok(true)
}

/// With this system's own slash throughout, and none at the end.
fn shown(path: &Path) -> String {
    path.components().collect::<PathBuf>().display().to_string()
}
