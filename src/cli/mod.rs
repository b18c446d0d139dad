//! The command line: one file for each command, and no accounting.

mod approve;
mod audit;
mod balance;
mod check;
mod close;
mod completions;
mod console;
mod destination;
mod explain;
mod export;
mod factors;
mod files;
mod generate;
mod init;
mod launch;
mod lock;
mod log;
mod next;
mod notes;
mod options;
mod reconcile;
mod restore;
mod review;
mod rules;
mod serve;
mod status;
mod templates;
mod variance;
mod worksheet;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::base::stack;
use crate::render;
use console::{Console, Outcome};

const EXAMPLES: &str = "\
Examples:
  fedjournal serve                               Do all of this in a browser
  fedjournal init demo                           Write an example book
  fedjournal status demo                         See what the month needs
  fedjournal generate demo                       See its entries
  fedjournal review demo -o packet.html          Prepare the review packet
  fedjournal approve demo --by \"A. Approver\"     Record the next batch
  fedjournal export demo --batch 1 --format csv  Export it to the ledger
  fedjournal next demo                           Go on to the next month
  fedjournal close demo --year 2026              Run the year-end checklist

Exit status: 0 done, 1 input refused or a check failed, 2 wrong usage.";

/// Turns payroll and benefit costs into balanced USSGL journal entries.
#[derive(Parser)]
#[command(name = "fedjournal", bin_name = "fedjournal", version, after_help = EXAMPLES, max_term_width = 110)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

macro_rules! commands {
    ($($name:ident in $module:ident),* $(,)?) => {
        #[derive(Subcommand)]
        enum Command {
            $($name($module::Arguments)),*
        }

        impl Command {
            fn run(self, console: &Console) -> Outcome {
                match self {
                    $(Command::$name(arguments) => $module::run(arguments, console)),*
                }
            }
        }
    };
}

commands! {
    Serve in serve,
    Init in init, Check in check, Files in files, Status in status, Factors in factors, Generate in generate, Balance in balance, Worksheet in worksheet,
    Explain in explain, Review in review, Approve in approve, Export in export, Reconcile in reconcile,
    Variance in variance, Lock in lock, Next in next, Log in log, Close in close,
    Notes in notes, Audit in audit, Restore in restore, Rules in rules, Templates in templates, Completions in completions,
}

/// Runs the `fedjournal` command with this process's arguments.
pub fn run_command_line() -> ExitCode {
    if let Some(status) = render::serve_if_worker() {
        return status;
    }
    render::enable_workers();
    stack::run(stack::USUAL_BYTES, run_command).unwrap_or_else(|_| run_command())
}

fn run_command() -> ExitCode {
    let is_double_click = std::env::args_os().len() == 1 && launch::by_double_click();
    let command =
        if is_double_click { Command::Serve(serve::Arguments::default()) } else { Arguments::parse().command };
    console::quiet_workbook_panics();
    console::tell_of_waiting();
    let console = Console::default();
    let outcome = command.run(&console);
    if console.finish(outcome) { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
