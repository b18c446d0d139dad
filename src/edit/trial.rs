//! Runs a changed book without saving it, and judges whether the change may be saved.
//!
//! A change must add no error. But errors hide one another: a fund that is missing hides a rate that is missing. So
//! a change that mends an error may bring others to light, as long as none lies in what was just written.

use std::collections::BTreeSet;

use super::file::{BookFile, Edit};
use super::written::line;
use crate::base::problem::{Code, Problem, Problems};
use crate::book::Book;
use crate::input::{Inventory, Unsaved};
use crate::register::entity::Entity;

/// The book asks for a figure that another form gives. Nothing that it already holds is wrong.
const WANTS: [Code; 7] = [
    Code::MissingCost,
    Code::MissingFactor,
    Code::MissingRate,
    Code::MissingCount,
    Code::MissingRatios,
    Code::FecaQuarters,
    Code::WageBase,
];

pub struct Trial {
    pub entity: Option<Entity>,
    /// Of the ledger's files, which a run does not open.
    pub ledgers: Vec<Inventory>,
    pub problems: Vec<Problem>,
    reach: Reach,
}

/// How far the book could be followed.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Reach {
    Nowhere,
    Parsed,
    Run,
}

/// Whether she has agreed to save a change after which the book asks for more figures.
#[derive(Clone, Copy, PartialEq)]
pub enum Consent {
    NotAsked,
    Given,
}

/// Why nothing was saved.
#[derive(Debug, Default)]
pub struct Refusal {
    pub problems: Vec<Problem>,
    /// With her consent it would be saved.
    pub only_wants: bool,
}

impl From<Problem> for Refusal {
    fn from(problem: Problem) -> Refusal {
        vec![problem].into()
    }
}

impl From<Vec<Problem>> for Refusal {
    fn from(problems: Vec<Problem>) -> Refusal {
        Refusal { problems, only_wants: false }
    }
}

pub fn is_want(problem: &Problem) -> bool {
    problem.is_error() && WANTS.contains(&problem.code)
}

/// Those of `these` that `those` lacks, wherever their lines have moved to.
fn beyond<'a>(these: &'a [Problem], those: &[Problem]) -> Vec<&'a Problem> {
    let gist = |problem: &Problem| (problem.severity, problem.gist());
    let mut known: Vec<_> = those.iter().map(gist).collect();
    let is_new = |problem: &&Problem| {
        let own = gist(problem);
        known.iter().position(|other| *other == own).map(|index| known.swap_remove(index)).is_none()
    };
    these.iter().filter(is_new).collect()
}

impl Trial {
    pub fn run(file: &BookFile, text: &str, unsaved: Unsaved) -> Trial {
        let problems = Problems::default();
        let book = Book::read_draft(file.input.clone(), text, unsaved, &problems);
        let exports = book.iter().flat_map(|book| &book.outside.ledgers);
        let ledgers =
            exports.filter_map(|ledger| ledger.export.read(&problems)).flat_map(|lines| lines.inventories).collect();
        let entity = book.and_then(|book| Entity::new(book, &|_, _| (), &problems));
        let problems = problems.sorted();
        let reach = match entity {
            Some(_) => Reach::Run,
            None if problems.iter().any(|problem| problem.code == Code::BadToml) => Reach::Nowhere,
            None => Reach::Parsed,
        };
        Trial { entity, ledgers, problems, reach }
    }

    /// The problems that the book did not have before.
    pub fn since(&self, before: &Trial) -> Vec<Problem> {
        beyond(&self.problems, &before.problems).into_iter().cloned().collect()
    }
}

/// Saves the edit, unless it makes the book worse.
pub fn save(file: &BookFile, edit: &Edit, consent: Consent) -> Result<(), Refusal> {
    let text = &edit.text;
    let after = Trial::run(file, text, edit.files());
    if after.problems.iter().any(Problem::is_error) {
        let before = Trial::run(file, &file.text, Unsaved::default());
        let has_mended =
            after.reach >= before.reach && beyond(&before.problems, &after.problems).iter().any(|gone| gone.is_error());
        let old_lines: BTreeSet<&str> = file.text.lines().collect();
        let is_in_the_change = |problem: &Problem| {
            let written = line(&problem.place).and_then(|number| text.lines().nth(number - 1));
            problem.place.file == file.place().file && written.is_some_and(|own| !old_lines.contains(own))
        };
        // A book that could be run has had its bills compared already.
        let could_hide = |problem: &Problem| before.reach < Reach::Run || problem.code != Code::FecaOverlap;
        let was_hidden =
            |problem: &Problem| has_mended && could_hide(problem) && (is_want(problem) || !is_in_the_change(problem));
        let mut problems = after.since(&before);
        problems.retain(|problem| problem.is_error() && !was_hidden(problem));
        let only_wants = problems.iter().all(is_want);
        if !(problems.is_empty() || (only_wants && consent == Consent::Given)) {
            return Err(Refusal { problems, only_wants });
        }
    }
    Ok(file.save(edit)?)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::edit::file::book_with;

    const BOOK: &str = "[book]\nname = 'A'\nfirst_year = 2026\nthrough = 2025-12-31\n[[fund]]\nid = 'SAL'\n";
    const LEAVE: &str = "[[leave]]\ndate = 2025-12-31\nliability = 'lots'\n";

    fn refused(before: &str, after: &str) -> Vec<Code> {
        let (_folder, file) = book_with(before);
        let refusal = save(&file, &Edit::of_text(after), Consent::NotAsked).err().unwrap_or_default();
        let expected = if refusal.problems.is_empty() { after } else { before };
        assert_eq!(std::fs::read_to_string(file.path()).unwrap(), expected);
        refusal.problems.iter().map(|problem| problem.code).collect()
    }

    #[test]
    fn a_change_may_add_no_error() {
        assert_eq!(refused(BOOK, &format!("{BOOK}{LEAVE}")), [Code::BadValue]);
        assert_eq!(
            refused(BOOK, &format!("{BOOK}[[ledger]]\ndate = 2025-12-31\nfile = 'gl.csv'\n")),
            [Code::NoSuchFile]
        );
    }

    #[test]
    fn a_broken_book_is_mended_a_step_at_a_time() {
        let broken = format!("{BOOK}{LEAVE}");
        assert_eq!(refused(&broken, &format!("# Moved down\n{broken}")), []);
        assert_eq!(refused(&broken.replace("'A'", "'A"), &broken), []);
        assert_eq!(refused(&broken, &broken.replace("lots", "more")), [Code::BadValue]);
        assert_eq!(refused(&broken, &broken.replace("'A'", "'A")), [Code::BadToml]);
    }
}
