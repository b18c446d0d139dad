//! `fedjournal completions`.

use clap::CommandFactory;

use super::console::{Console, Outcome};
use super::destination::to_standard_output;

/// Print a script that completes commands in your shell
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  fedjournal completions powershell >> $PROFILE\n  fedjournal completions bash >> ~/.bash_completion"
)]
pub struct Arguments {
    /// The shell
    shell: clap_complete::Shell,
}

pub fn run(arguments: Arguments, _: &Console) -> Outcome {
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut super::Arguments::command(), "fedjournal", &mut script);
    to_standard_output(&[script])?;
    Ok(true)
}
