//! Standard error: problems, control totals and progress.

use std::cell::RefCell;
use std::io::{IsTerminal, Write};
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use clap::builder::styling::{AnsiColor, Style};
use indicatif::{ProgressBar, ProgressStyle};

use crate::base::problem::{Error, Problem, Problems, Severity};
use crate::base::visible::visible;
use crate::base::wording::count;
use crate::input::is_reading_workbook;
use crate::input::payroll::Progress;
use crate::measure::run::Run;
use crate::render::is_writing_workbook;

const MOST_PROBLEMS_SHOWN: usize = 200;
const QUIET_FOR: Duration = Duration::from_secs(1);

/// Whether what the command checks holds.
pub type Outcome = Result<bool, Error>;

/// Gathers what a command has to say, and says it after the result.
#[derive(Default)]
pub struct Console {
    pub problems: Problems,
    remarks: RefCell<Vec<String>>,
    control_totals: RefCell<Option<String>>,
}

impl Console {
    pub fn remark(&self, remark: impl Into<String>) {
        self.remarks.borrow_mut().push(remark.into());
    }

    /// Takes on a run's warnings and its control totals.
    pub fn adopt(&self, run: Option<&Run>, problems: &[Problem]) {
        problems.iter().cloned().for_each(|problem| self.problems.add(problem));
        *self.control_totals.borrow_mut() = run.map(Run::control_totals);
    }

    pub fn finish(self, outcome: Outcome) -> bool {
        let passed = outcome.unwrap_or_else(|Error(problems)| {
            problems.into_iter().for_each(|problem| self.problems.add(problem));
            false
        });
        let (errors, mut problems) = (self.problems.errors(), self.problems.sorted());
        // Notes describe a result, and would only push a refusal off the screen.
        problems.retain(|problem| errors == 0 || problem.severity != Severity::Note);
        // Colors are dropped when NO_COLOR is set or this is not a terminal. A closed pipe leaves nobody to tell.
        let mut out = anstream::stderr().lock();
        for problem in problems.iter().take(MOST_PROBLEMS_SHOWN) {
            let color = match problem.severity {
                Severity::Error => AnsiColor::Red,
                Severity::Warning => AnsiColor::Yellow,
                Severity::Note => AnsiColor::Cyan,
            };
            let style = Style::new().bold().fg_color(Some(color.into()));
            let _ = writeln!(out, "{style}{}{style:#}: {}", problem.label(), problem.body());
        }
        if problems.len() > MOST_PROBLEMS_SHOWN {
            let _ = writeln!(
                out,
                "and {} more; `fedjournal check --format csv` lists them all",
                problems.len() - MOST_PROBLEMS_SHOWN
            );
        }
        if errors > 1 {
            let _ = writeln!(out, "{} in all", count(errors, "error"));
        }
        self.remarks
            .into_inner()
            .iter()
            .chain(&self.control_totals.into_inner())
            .for_each(|remark| drop(writeln!(out, "{}", visible(remark))));
        passed
    }
}

/// Shows a bar on a terminal once the work has taken a second.
pub fn with_progress<T>(work: impl FnOnce(Progress) -> T) -> T {
    let (started, bar, on_terminal) = (Instant::now(), OnceLock::new(), std::io::stderr().is_terminal());
    let result = work(&|done, total| {
        if on_terminal && started.elapsed() > QUIET_FOR {
            let style = || {
                ProgressStyle::with_template("Reading payroll {wide_bar} {bytes} of {total_bytes}")
                    .unwrap_or(ProgressStyle::default_bar())
            };
            bar.get_or_init(|| ProgressBar::new(total).with_style(style())).set_position(done);
        }
    });
    bar.get().inspect(|bar| bar.finish_and_clear());
    result
}

/// A damaged workbook can make its reader panic, and a full disk its writer. That is caught and reported as a problem,
/// so it need not be printed too.
pub fn quiet_workbook_panics() {
    let usual = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if !is_reading_workbook() && !is_writing_workbook() {
            usual(panic);
        }
    }));
}

/// It is said at once, not after the result, since the wait may be long.
pub fn tell_of_waiting() {
    crate::register::on_waiting(|| {
        let said = "waiting for register.db, which another program is using; this gives up after two minutes";
        let _ = writeln!(std::io::stderr(), "{said}");
    });
}
