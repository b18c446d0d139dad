//! Whether the payroll files of the open periods are proved.

use super::Finding;
use super::year::YearEnd;
use crate::base::message::{Message, RecordKind, counted, first_few, give, say, tabled};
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
        let locked = (!locked.is_empty())
            .then(|| say!("; unproved, with all their pay in locked periods: {files}", files = locked.len()));
        return Finding::pass(say!("Proved: {proved}{locked}", proved = counted(proved, "payroll file"), locked));
    }
    let mut unproved = Vec::new();
    for file in &open {
        unproved.push(say!(
            unproved_file = "{file} (gross pay {gross_pay})",
            file = file.name,
            gross_pay = file.amount
        ));
    }
    let files = tabled(first_few(&unproved, MOST_SHOWN), &unproved, "file", &["File", "Gross pay"]);
    // The gross pay is not filled in: a total proves a file only if it comes from somewhere else.
    let remedy = say!(
        "take each file's gross pay from the provider's own report, and give it as a {control}{keys}",
        keys = Message::by_reader(" with `file` and `gross_pay`", ""),
        control = give(RecordKind::PayrollControl).with("file", &open[0].name)
    );
    Finding::warn(say!("Unproved: {files}", files), remedy).signable_for(unproved)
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
