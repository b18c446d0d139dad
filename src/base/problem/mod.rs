//! What is wrong with the input: its place, its cause and its remedy.

mod code;

use std::cell::RefCell;
use std::fmt;
use std::sync::Arc;

pub use crate::base::fault::Fault;
use crate::base::message::{Message, Step, ToFact, say};
use crate::base::names::Word;
pub use crate::base::place::{Place, Spot};
use crate::base::visible::visible;
use crate::base::wording::list;
pub use code::Code;

impl Fault {
    /// The error of `subject`, at `place`.
    pub fn of(self, subject: impl ToFact, code: Code, place: &Place) -> Problem {
        Problem::error(code, place, say!(fault_of = "{subject} {fault}", subject, fault = self.cause), self.remedy)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Severity {
    Error,
    Warning,
    Note,
}

impl fmt::Display for Severity {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Severity::Error => "error",
            Severity::Warning => "warning",
            Severity::Note => "note",
        })
    }
}

/// One error, warning or note about the input. It displays as place, cause and remedy.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Problem {
    pub(crate) severity: Severity,
    pub(crate) place: Place,
    pub(crate) code: Code,
    pub(crate) cause: Message,
    pub(crate) remedy: Message,
    pub(crate) about: Option<Arc<About>>,
}

/// The key of a record that a problem is about, so that a form can show the problem beside its field.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct About {
    pub key: String,
    /// What is wrong with its value, reading on from it. `None` if the key is missing.
    pub fault: Option<Message>,
}

impl Problem {
    /// Its kind, such as `unknown-fund`.
    pub fn code(&self) -> &str {
        self.code.word()
    }

    /// Whether it stops the run.
    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    pub(crate) fn error(code: Code, place: &Place, cause: impl Into<Message>, remedy: impl Into<Message>) -> Problem {
        Problem {
            severity: Severity::Error,
            place: place.clone(),
            code,
            cause: cause.into(),
            remedy: remedy.into(),
            about: None,
        }
    }

    pub(crate) fn warning(code: Code, place: &Place, cause: impl Into<Message>, remedy: impl Into<Message>) -> Problem {
        Problem::error(code, place, cause, remedy).with_severity(Severity::Warning)
    }

    /// The remedy on one line, without any lines to add.
    pub(crate) fn advice(&self) -> Message {
        if self.remedy.lines().is_none() {
            return self.remedy.clone();
        }
        say!("{advice} ({check} shows the lines)", advice = self.remedy.without_lines(), check = Step::Check)
    }

    pub(crate) fn about(self, key: &str, fault: Option<Message>) -> Problem {
        Problem { about: Some(Arc::new(About { key: key.to_owned(), fault })), ..self }
    }

    /// What tells it from another problem, whatever its wording and wherever its line has moved to.
    pub(crate) fn gist(&self) -> String {
        say!(problem = "{code}{place}{cause}", code = self.code, place = self.place, cause = self.cause).gist()
    }

    /// As `error[unknown-fund]`.
    pub(crate) fn label(&self) -> String {
        format!("{}[{}]", self.severity, self.code)
    }

    /// Its place, cause and remedy. A user's text must not reach the terminal as control codes.
    pub(crate) fn body(&self) -> String {
        visible(&format!("{}: {}\n  help: {}", self.place, self.cause, self.remedy)).into_owned()
    }

    pub(crate) fn with_severity(self, severity: Severity) -> Problem {
        debug_assert!(severity != Severity::Warning || self.cause.has_topics(), "no topic in {:?}", self.cause);
        Problem { severity, ..self }
    }

    /// Windows's sharing and lock violations. They are told by their numbers, since the words are in the user's language.
    fn held_open(code: Code, place: &Place, error: &dyn fmt::Display, on_windows: bool) -> Option<Problem> {
        let said = error.to_string();
        let is_held = on_windows && ["(os error 32)", "(os error 33)"].iter().any(|number| said.contains(number));
        let again = Message::by_reader("run the command again", "load this page again");
        let remedy = say!("close it in Excel, or in whichever program has it open, and {again}", again);
        is_held.then(|| Problem::error(code, place, "is open in another program", remedy))
    }

    pub(crate) fn unwritable(place: &Place, error: &dyn fmt::Display) -> Problem {
        let remedy =
            "check that its folder exists and may be written to, and that no other program holds the file open";
        Problem::held_open(Code::UnwritableFile, place, error, cfg!(windows)).unwrap_or_else(|| {
            Problem::error(Code::UnwritableFile, place, format!("cannot be written: {error}"), remedy)
        })
    }

    pub(crate) fn unreadable(place: &Place, error: &dyn fmt::Display) -> Problem {
        let remedy = "check the path, and that no other program holds the file open";
        Problem::held_open(Code::UnreadableFile, place, error, cfg!(windows))
            .unwrap_or_else(|| Problem::error(Code::UnreadableFile, place, format!("cannot be read: {error}"), remedy))
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}: {}", self.label(), self.body())
    }
}

/// A refusal, with every problem that was found.
#[derive(Clone, Debug)]
pub struct Error(pub(crate) Vec<Problem>);

impl Error {
    /// The errors, then the warnings and notes.
    pub fn problems(&self) -> &[Problem] {
        &self.0
    }
}

impl From<Problem> for Error {
    fn from(problem: Problem) -> Error {
        Error(vec![problem])
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&list(&self.0, "\n"))
    }
}

impl std::error::Error for Error {}

/// Gathers problems so that one run reports them all.
#[derive(Debug, Default)]
pub struct Problems(RefCell<Vec<Problem>>);

impl Problems {
    pub fn add(&self, problem: Problem) {
        self.0.borrow_mut().push(problem);
    }

    pub fn error(&self, code: Code, place: &Place, cause: impl Into<Message>, remedy: impl Into<Message>) {
        self.add(Problem::error(code, place, cause, remedy));
    }

    pub fn warn(&self, code: Code, place: &Place, cause: impl Into<Message>, remedy: impl Into<Message>) {
        self.add(Problem::warning(code, place, cause, remedy));
    }

    pub fn note(&self, code: Code, place: &Place, cause: impl Into<Message>, remedy: impl Into<Message>) {
        self.add(Problem::error(code, place, cause, remedy).with_severity(Severity::Note));
    }

    /// The value, or `None` with its problem recorded.
    pub fn keep<T>(&self, result: Result<T, Problem>) -> Option<T> {
        result.map_err(|problem| self.add(problem)).ok()
    }

    pub fn any(&self, wanted: impl Fn(&Problem) -> bool) -> bool {
        self.0.borrow().iter().any(wanted)
    }

    pub fn errors(&self) -> usize {
        self.0.borrow().iter().filter(|problem| problem.is_error()).count()
    }

    pub fn warnings(&self) -> Vec<Problem> {
        self.0.borrow().iter().filter(|problem| problem.severity == Severity::Warning).cloned().collect()
    }

    /// Errors first, each once, in the order of their files and lines.
    pub fn sorted(self) -> Vec<Problem> {
        let mut problems = self.0.into_inner();
        problems.sort();
        problems.dedup();
        problems
    }

    /// The value with the warnings, unless there was an error.
    pub fn finish<T>(self, value: Option<T>) -> Result<(T, Vec<Problem>), Error> {
        match value {
            Some(value) if self.errors() == 0 => Ok((value, self.sorted())),
            _ => Err(Error(self.sorted())),
        }
    }
}

impl FromIterator<Problem> for Problems {
    fn from_iter<I: IntoIterator<Item = Problem>>(problems: I) -> Problems {
        Problems(RefCell::new(problems.into_iter().collect()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_that_excel_holds_is_told_by_its_error_on_windows_alone() {
        let held = |number, on_windows| {
            let error = std::io::Error::from_raw_os_error(number);
            Problem::held_open(Code::UnwritableFile, &Place::file("entries.csv"), &error, on_windows)
        };
        assert!(held(32, true).unwrap().to_string().contains("is open in another program\n  help: close it in Excel"));
        assert!(held(33, true).is_some());
        assert_eq!(held(3, true), None);
        assert_eq!(held(32, false), None);
    }
}
