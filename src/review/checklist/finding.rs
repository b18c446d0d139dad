//! A checklist's items, and what each found.

use sha2::{Digest, Sha256};

use crate::base::names::{Word, hex, words};
use crate::base::problem::without_line_numbers;

words! {
    Status { Pass = "pass", Fail = "fail", Warn = "warn", Manual = "manual", Skipped = "skipped" }
}

/// What a check found: the figures compared and, unless it passed, what to do.
#[derive(Clone, Debug)]
pub struct Finding {
    pub status: Status,
    pub figures: String,
    pub remedy: String,
    /// Whether a sign-off settles it: it is a judgment, not arithmetic.
    pub(super) signable: bool,
    /// What a sign-off is for, where that is less than all of the figures.
    subject: Option<String>,
}

#[derive(Clone, Debug)]
pub struct Item {
    pub id: String,
    pub title: String,
    pub finding: Finding,
    /// What a sign-off must name as its `finding`, if the item can be signed.
    pub code: Option<String>,
}

impl Finding {
    pub(super) fn new(status: Status, figures: impl Into<String>, remedy: impl Into<String>) -> Finding {
        Finding {
            status,
            figures: figures.into(),
            remedy: remedy.into(),
            signable: status == Status::Manual,
            subject: None,
        }
    }

    pub(super) fn pass(figures: impl Into<String>) -> Finding {
        Finding::new(Status::Pass, figures, "")
    }

    pub(super) fn skipped(why: impl Into<String>) -> Finding {
        Finding::new(Status::Skipped, why, "")
    }

    pub(super) fn fail(figures: impl Into<String>, remedy: impl Into<String>) -> Finding {
        Finding::new(Status::Fail, figures, remedy)
    }

    pub(super) fn warn(figures: impl Into<String>, remedy: impl Into<String>) -> Finding {
        Finding::new(Status::Warn, figures, remedy)
    }

    pub(super) fn tie(agrees: bool, figures: impl Into<String>, remedy: impl Into<String>) -> Finding {
        if agrees { Finding::pass(figures) } else { Finding::fail(figures, remedy) }
    }

    pub(super) fn signable(self) -> Finding {
        Finding { signable: true, ..self }
    }

    /// A sign-off then outlasts the figures that grow every month.
    pub(super) fn signable_for(self, subject: String) -> Finding {
        Finding { subject: Some(subject), ..self.signable() }
    }

    /// Six characters that change whenever what was found does. Books keep them, so the recipe must not change.
    pub(super) fn code(&self, item: &str) -> String {
        let subject = without_line_numbers(self.subject.as_ref().unwrap_or(&self.figures));
        hex(&Sha256::digest([item, self.status.word(), &subject].join("\n"))[..3]).to_uppercase()
    }

    /// The figures and the remedy as one text.
    pub fn detail(&self) -> String {
        if self.remedy.is_empty() {
            format!("{}.", self.figures)
        } else {
            format!("{}. To do: {}.", self.figures, self.remedy)
        }
    }
}
