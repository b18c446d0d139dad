//! Adding many extracts at once. Those that are read as their payroll's earlier files are need no question; each of the
//! others is set aside, to be looked at by itself.

use sha2::{Digest, Sha256};

use super::changing::{add_control, ask_total};
use super::purpose::Purpose;
use super::settings::{folder_for, running_payroll, which_payroll};
use super::totals::inventories_of;
use super::upload::{Upload, free_name};
use crate::base::message::RecordKind;
use crate::base::names::{Word, hex};
use crate::base::problem::{Problem, Severity};
use crate::base::record::KeyName;
use crate::edit::draft::{Address, Draft};
use crate::edit::file::{BookFile, Edit};
use crate::edit::question::{Answers, Asked};
use crate::edit::trial::{Refusal, Trial, is_want};
use crate::edit::written::{self, Written, get};
use crate::input::payroll::FILES;
use crate::input::{ListedFile, Proof, Unsaved, would_match};
use crate::review::file_list;

/// The answer with which she says that the provider gave no total for the files that she left blank.
const HAS_NO_TOTALS: &str = "no_totals";

pub struct Several {
    /// Which payroll they belong to, if the book has more than one.
    pub source: Option<Asked>,
    pub files: Vec<Each>,
    /// What stands in the way of them all.
    pub errors: Vec<Problem>,
    pub warnings: Vec<Problem>,
    pub has_no_totals: bool,
    edit: Edit,
}

pub struct Each {
    /// The caller's number for it.
    pub number: u64,
    /// Its name in the book.
    pub name: String,
    pub total: Asked,
    /// None if it is set aside.
    pub read: Option<ListedFile>,
    /// Why it is set aside, where that is an error and not an open question.
    pub error: Option<Problem>,
    is_aside: bool,
}

fn is_in(problem: &Problem, name: &str) -> bool {
    *problem.place.file == *name
}

impl Several {
    pub fn at(file: &BookFile, uploads: &[(u64, &Upload)], answers: &Answers) -> Result<Several, Refusal> {
        let book = Written::parse(file.place(), &file.text)?;
        let payrolls = book.records(RecordKind::Payroll.word());
        let index = answers.get("source").and_then(|own| own.parse().ok()).unwrap_or(running_payroll(&book));
        let at = Address { table: RecordKind::Payroll.word(), index };
        let chosen = Answers::from([("source".to_owned(), index.to_string())]);
        let source = which_payroll(&book).filter(|_| payrolls.len() > 1).map(|own| own.put(&book, None, &chosen));
        // A payroll that dates its files itself would give every new one the same period.
        let payroll = payrolls.get(index).filter(|own| get(own, "defaults.period_end").is_none());
        let patterns = payroll.map(|own| written::texts(own, FILES.name())).unwrap_or_default();
        let folder = folder_for(&patterns, Purpose::Payroll, index);

        let mut names = Vec::new();
        let mut files = Vec::new();
        for &(number, upload) in uploads {
            let own = free_name(&file.folder().join(&folder), &upload.name, &names);
            let total = ask_total(&number.to_string(), answers).0;
            let is_aside = payroll.is_none() || upload.purpose != Purpose::Payroll || upload.is_in_book;
            files.push(Each { number, name: format!("{folder}{own}"), total, read: None, error: None, is_aside });
            names.push(own);
        }
        let before = Trial::run(file, &file.text, Unsaved::default());
        loop {
            let mut draft = Draft::new(file.place(), &file.text)?;
            let mut added = Vec::new();
            for (each, (_, upload)) in files.iter().zip(uploads).filter(|(each, _)| !each.is_aside) {
                if !patterns.iter().any(|pattern| would_match(pattern, &each.name)) {
                    draft.append(at, FILES.name(), each.name.as_str().into())?;
                }
                if let (_, Some(total)) = ask_total(&each.number.to_string(), answers) {
                    add_control(&mut draft, at, &each.name, total)?;
                }
                added.push(upload.named(&each.name));
            }
            let edit = Edit { added, ..Edit::of_text(draft.text()) };
            let trial = Trial::run(file, &edit.text, edit.files());
            let problems = trial.since(&before).into_iter().filter(|problem| !is_want(problem));
            let (errors, mut warnings): (Vec<_>, Vec<_>) = problems.partition(Problem::is_error);
            if set_aside(&mut files, &trial, &errors) {
                continue;
            }
            warnings.retain(|problem| problem.severity == Severity::Warning);
            let listed = trial.entity.map(|entity| file_list::payroll(&entity.run)).unwrap_or_default();
            for each in files.iter_mut().filter(|each| !each.is_aside) {
                each.read = listed.iter().find(|own| *own.name == *each.name).cloned();
            }
            let has_no_totals = answers.contains_key(HAS_NO_TOTALS);
            return Ok(Several { source, files, errors, warnings, has_no_totals, edit });
        }
    }

    pub fn ready(&self) -> impl Iterator<Item = &Each> {
        self.files.iter().filter(|each| each.read.is_some())
    }

    fn can_be_accepted(&self) -> bool {
        self.errors.is_empty() && !self.edit.added.is_empty() && self.ready().count() == self.edit.added.len()
    }

    /// Whether a file is unproved, and she has not said that its provider gave no total.
    pub fn lacks_totals(&self) -> bool {
        let mut read = self.files.iter().filter_map(|each| each.read.as_ref());
        !self.has_no_totals && read.any(|read| read.proof == Proof::Unproved)
    }

    /// Of what would be added. A provider's total that agrees does not change it.
    pub fn digest(&self, file: &BookFile) -> String {
        let read = self.files.iter().filter_map(|each| each.read.as_ref());
        let read = Vec::from_iter(read.map(|read| (&read.name, &read.source, read.days, read.rows, read.amount)));
        hex(&Sha256::digest(format!("{:?}", (&file.version, read)))[..16])
    }

    /// Writes the ready files and the book's change, all or none. It is false if this is not what she was `shown`.
    pub fn accept(&self, file: &BookFile, shown: &str) -> Result<bool, Problem> {
        let has_slips = self.files.iter().any(|each| !each.total.faults.is_empty());
        if !self.can_be_accepted() || has_slips || self.lacks_totals() || shown != self.digest(file) {
            return Ok(false);
        }
        file.save(&self.edit).map(|()| true)
    }
}

/// Marks the files that have an error or an open question, and says whether it found any.
fn set_aside(files: &mut [Each], trial: &Trial, errors: &[Problem]) -> bool {
    let mut has_found = false;
    for each in files.iter_mut().filter(|each| !each.is_aside) {
        each.error = errors.iter().find(|error| is_in(error, &each.name)).cloned();
        each.is_aside = each.error.is_some() || inventories_of(trial, &each.name).iter().any(|own| own.awaits_answer());
        has_found |= each.is_aside;
    }
    has_found
}
