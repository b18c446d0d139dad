//! A checklist's items, and what each found.

use super::code::SignoffCode;
use crate::base::message::{Message, say};
use crate::base::names::words;
use crate::base::table::Table;

words! {
    Status { Pass = "pass", Fail = "fail", Warn = "warn", Manual = "manual", Skipped = "skipped" }
}

/// What a check found: the figures compared and, unless it passed, what to do.
#[derive(Clone, Debug)]
pub struct Finding {
    pub status: Status,
    pub figures: Message,
    pub remedy: Message,
    /// What a sign-off is for. There are none if the finding is arithmetic, which no judgment settles.
    ///
    /// Each holds nothing that changes while the doubt stays the same, or when another one clears.
    pub(super) doubts: Vec<Message>,
    /// What `register::earlier_codes` takes, where that is less than all of the figures.
    pub(super) earlier_subject: Option<Message>,
}

#[derive(Clone, Debug)]
pub struct Item {
    pub id: String,
    pub title: String,
    pub finding: Finding,
    /// What a sign-off must name as its `finding`, if the item can be signed.
    pub code: Option<SignoffCode>,
    /// How to sign it off, while it waits for that.
    pub signoff_hint: Option<Message>,
}

impl Finding {
    pub(super) fn new(status: Status, figures: impl Into<Message>, remedy: impl Into<Message>) -> Finding {
        Finding { status, figures: figures.into(), remedy: remedy.into(), doubts: Vec::new(), earlier_subject: None }
    }

    pub(super) fn pass(figures: impl Into<Message>) -> Finding {
        Finding::new(Status::Pass, figures, Message::default())
    }

    pub(super) fn skipped(why: impl Into<Message>) -> Finding {
        Finding::new(Status::Skipped, why, Message::default())
    }

    pub(super) fn fail(figures: impl Into<Message>, remedy: Message) -> Finding {
        Finding::new(Status::Fail, figures, remedy)
    }

    pub(super) fn warn(figures: impl Into<Message>, remedy: Message) -> Finding {
        Finding::new(Status::Warn, figures, remedy)
    }

    /// What only a person can check.
    pub(super) fn manual(figures: Message, remedy: impl Into<Message>) -> Finding {
        Finding::new(Status::Manual, figures, remedy).signable()
    }

    pub(super) fn tie(agrees: bool, figures: Message, remedy: Message) -> Finding {
        if agrees { Finding::pass(figures) } else { Finding::fail(figures, remedy) }
    }

    /// A sign-off settles it, and all of its figures are one doubt.
    pub(super) fn signable(self) -> Finding {
        let figures = self.figures.clone();
        self.signable_for(vec![figures])
    }

    /// A sign-off settles it, for as long as it has no doubt but these.
    pub(super) fn signable_for(self, doubts: Vec<Message>) -> Finding {
        Finding { doubts, ..self }
    }

    pub(super) fn with_earlier_subject(self, subject: Message) -> Finding {
        Finding { earlier_subject: Some(subject), ..self }
    }
}

impl Item {
    pub(super) fn new(id: impl Into<String>, title: impl Into<String>, finding: Finding) -> Item {
        Item { id: id.into(), title: title.into(), finding, code: None, signoff_hint: None }
    }

    /// The remedy, and how to sign the item off.
    pub fn advice(&self) -> Message {
        let remedy = &self.finding.remedy;
        match &self.signoff_hint {
            None => remedy.clone(),
            Some(hint) if self.finding.status == Status::Manual => say!("{remedy}, then {hint}", remedy, hint),
            Some(hint) => say!("{remedy}; or, if this is as it should be, {hint}", remedy, hint),
        }
    }

    /// A sign-off is the next step only for what is done by hand. Anything else is better mended.
    pub fn next_step(&self) -> Message {
        if self.finding.status == Status::Manual { self.advice() } else { self.finding.remedy.clone() }
    }

    /// The figures and the advice as one text.
    pub fn detail(&self) -> String {
        self.with_advice(&self.finding.figures)
    }

    /// The same, with its lists of amounts set apart as tables.
    pub fn detail_and_tables(&self) -> (String, Vec<Table>) {
        let (figures, tables) = self.finding.figures.with_tables_apart();
        (self.with_advice(&figures), tables)
    }

    fn with_advice(&self, figures: &Message) -> String {
        if self.finding.remedy.is_empty() {
            format!("{figures}.")
        } else {
            format!("{figures}. To do: {}.", self.advice())
        }
    }
}
