//! Whether the payroll files of the open periods are proved.

use super::Finding;
use super::year::YearEnd;
use crate::base::wording::{count, list, some};
use crate::input::{ListedFile, Proof};
use crate::review::file_list;

const MOST_SHOWN: usize = 12;

pub fn payroll_files(at: &YearEnd) -> Finding {
    let mut files = file_list::payroll(at.run);
    if files.is_empty() {
        return Finding::skipped("The book has no payroll file");
    }
    files.retain(|file| has_pay_so_far(at, file));
    let proved = files.iter().filter(|file| file.proof != Proof::Unproved).count();
    let (open, locked): (Vec<&ListedFile>, Vec<&ListedFile>) =
        files.iter().filter(|file| file.proof == Proof::Unproved).partition(|file| is_open(at, file));
    if open.is_empty() {
        let mut figures = format!("Proved: {}", count(proved, "payroll file"));
        if !locked.is_empty() {
            figures += &format!("; unproved, with all their pay in locked periods: {}", locked.len());
        }
        return Finding::pass(figures);
    }
    let said: Vec<String> =
        open.iter().map(|file| format!("{} (gross pay {})", file.name, file.amount.grouped())).collect();
    let figures = format!("Unproved: {}", some(&said, MOST_SHOWN));
    let remedy = "take each file's gross pay from the provider's own report, and give it as a [[payroll.control]] \
                  with `file` and `gross_pay`";
    Finding::warn(figures, remedy).signable_for(list(said, "\n"))
}

fn has_pay_so_far(at: &YearEnd, file: &ListedFile) -> bool {
    file.days.is_some_and(|(first, _)| first <= at.date)
}

/// A file that came after the lock posts in an open period, whatever its own periods are.
fn is_open(at: &YearEnd, file: &ListedFile) -> bool {
    let Some((_, last)) = file.days else { return false };
    if Some(last) < at.run.book.heading.start() {
        return false;
    }
    if at.register.locked_through() < Some(last.min(at.date)) {
        return true;
    }
    let sha256 = file_list::on_disk(at.run, file).and_then(|file| file.sha256().ok());
    sha256.is_some_and(|sha256| at.register.is_new_since_lock(sha256))
}
