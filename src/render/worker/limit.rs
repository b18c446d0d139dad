//! The limits of a user's template, as docs/limits.md states them, and why a template gave no result.

use std::io;
use std::time::Duration;

use serde::{Deserialize, Serialize};
use tera::{Context, ErrorKind};

use crate::base::message::{Message, counted, say};
use crate::base::problem::{Code, Place, Problem, Spot};
use crate::render::engine::{bare, tera_report};

pub const MEMORY_BYTES: usize = 1 << 30;
pub const OUTPUT_BYTES: usize = 1 << 30;
pub const SEGMENT_BYTES: usize = 1 << 10;
/// Room for a chain of more than 5,000 `elif`s, even in an unoptimized build. Only the part that is used takes memory.
pub const STACK_BYTES: usize = 128 << 20;

const SECONDS_VARIABLE: &str = "FEDJOURNAL_TEMPLATE_SECONDS";
const SILENT_SECONDS: u32 = 15;
/// So that no journal is too long.
const TIME_A_LINE: Duration = Duration::from_micros(100);
const TOTAL_TO_SILENT_TIME: u32 = 4;

/// The processor time that a template may use.
#[derive(Clone, Copy)]
pub struct TimeLimits {
    /// Since it last wrote anything.
    pub silent: Duration,
    pub total: Duration,
}

impl TimeLimits {
    pub fn for_lines(lines: usize) -> Result<TimeLimits, StopReason> {
        let seconds = match std::env::var_os(SECONDS_VARIABLE) {
            Some(given) => given.to_string_lossy().trim().parse().map_err(|_| StopReason::BadSeconds)?,
            None => SILENT_SECONDS,
        };
        let silent = Duration::from_secs(seconds.into()) + TIME_A_LINE * u32::try_from(lines).unwrap_or(u32::MAX);
        Ok(TimeLimits { silent, total: silent * TOTAL_TO_SILENT_TIME })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Limit {
    Nesting,
    Expression,
    Recursion,
    Memory,
    /// The worker died, as it does when its stack overflows or an allocation fails.
    Crash,
    Output,
    Segment,
    SilentTime {
        seconds: u64,
    },
    TotalTime {
        seconds: u64,
    },
}

impl Limit {
    /// The limit of Tera's own that this error reports, if any. Tera gives these no kind and does not say what the limit
    /// is, so the error is compared with the one that a template known to be past each limit gets.
    fn of_tera(error: &tera::Error) -> Option<Limit> {
        let samples = [
            (Limit::Nesting, "{% if true %}".repeat(50)),
            (Limit::Expression, format!("{{{{ 1{} }}}}", " + 1".repeat(300))),
            (Limit::Recursion, "{% component c() %}{{ <c /> }}{% endcomponent %}{{ <c /> }}".to_owned()),
        ];
        for (limit, sample) in samples {
            let mut tera = bare();
            let outcome =
                tera.add_raw_template("sample", &sample).and_then(|()| tera.render("sample", &Context::new()));
            if outcome.is_err_and(|known| message_and_line(&known).0 == message_and_line(error).0) {
                return Some(limit);
            }
        }
        None
    }

    /// It reads on from "the template".
    fn cause(self) -> Message {
        match self {
            Limit::Nesting => "nests its tags beyond the limit of 40 deep".into(),
            Limit::Expression => "has an expression beyond the limit of 256 operators and dots, nested 40 deep".into(),
            Limit::Recursion => "has a recursion of components beyond the limit of 20 deep".into(),
            Limit::Memory => "needs more than the limit of 1 GiB of memory".into(),
            Limit::Crash => "needs more memory than there is, or nests its `elif`s or values too deep".into(),
            Limit::Output => "writes more than the limit of 1 GiB".into(),
            Limit::Segment => "writes more than the limit of 1 KiB for a segment".into(),
            Limit::SilentTime { seconds } => {
                say!("works past the limit of {time} without writing", time = counted(seconds, "second"))
            }
            Limit::TotalTime { seconds } => {
                say!("works past the limit of {time} in all", time = counted(seconds, "second"))
            }
        }
    }

    fn remedy(self) -> Message {
        match self {
            Limit::Nesting | Limit::Expression => "divide it into steps with `set`".into(),
            Limit::Recursion => "give the component a case in which it does not call itself".into(),
            Limit::Memory => "print each line as it is made, and look for a value that is built from itself".into(),
            Limit::Crash => "look for a value that is built from itself; a map finds a value without `elif`s".into(),
            Limit::Output => "look for a loop inside another over the same list, or write one batch at a time".into(),
            Limit::Segment => "a segment is one short code".into(),
            Limit::SilentTime { .. } | Limit::TotalTime { .. } => say!(
                "look for a loop inside another over the same list; a map finds a value without a loop. If the \
                 template is only slow, raise the environment variable {variable}, which is usually \
                 {usual}",
                variable = SECONDS_VARIABLE,
                usual = SILENT_SECONDS
            ),
        }
    }
}

fn message_and_line(error: &tera::Error) -> (Option<&str>, Option<usize>) {
    match error.kind() {
        ErrorKind::Msg(message) => (Some(message), None),
        ErrorKind::SyntaxError(report) | ErrorKind::RenderingError(report) => {
            (Some(report.message()), Some(report.span().start_line))
        }
        _ => (None, None),
    }
}

#[derive(Debug, Serialize, Deserialize)]
pub enum StopReason {
    Limit {
        limit: Limit,
        line: Option<usize>,
    },
    /// Tera's report of it.
    Mistake(String),
    BadSeconds,
    /// The system's reason for not starting the worker, or not letting it be watched or talked to.
    System(String),
}

impl From<Limit> for StopReason {
    fn from(limit: Limit) -> StopReason {
        StopReason::Limit { limit, line: None }
    }
}

impl From<tera::Error> for StopReason {
    fn from(error: tera::Error) -> StopReason {
        match Limit::of_tera(&error) {
            Some(limit) => StopReason::Limit { limit, line: message_and_line(&error).1 },
            None => StopReason::Mistake(tera_report(&error)),
        }
    }
}

impl From<io::Error> for StopReason {
    fn from(error: io::Error) -> StopReason {
        StopReason::System(error.to_string())
    }
}

/// Why templates gave no result.
#[derive(Debug, Serialize, Deserialize)]
pub struct TemplateStop {
    /// The index of the template that was running, where that is known.
    pub template: Option<usize>,
    pub reason: StopReason,
}

impl From<StopReason> for TemplateStop {
    fn from(reason: StopReason) -> TemplateStop {
        TemplateStop { template: None, reason }
    }
}

impl TemplateStop {
    /// For a template that is a whole file.
    pub fn in_file(self, file: &Place, mistake: impl Fn(String) -> Problem) -> Problem {
        match self.reason {
            StopReason::Limit { line: Some(line), .. } => self.of("the template", &file.at(Spot::Line(line)), mistake),
            _ => self.of("the template", file, mistake),
        }
    }

    /// `mistake` makes the problem for Tera's report of one.
    pub fn of(self, template: &str, place: &Place, mistake: impl Fn(String) -> Problem) -> Problem {
        match self.reason {
            StopReason::Limit { limit, .. } => Problem::error(
                Code::Limit,
                place,
                say!("{template} {cause}", template, cause = limit.cause()),
                limit.remedy(),
            ),
            StopReason::Mistake(report) => mistake(report),
            StopReason::BadSeconds => Problem::error(
                Code::BadValue,
                &Place::file(SECONDS_VARIABLE),
                "is not a whole number of seconds",
                "set this environment variable to a number such as 60, or remove it",
            ),
            StopReason::System(reason) => Problem::error(
                Code::Template,
                place,
                format!("{template} could not be run in a process of its own: {reason}"),
                "start the program again, and check that the system lets it start a second copy of itself",
            ),
        }
    }
}
