//! Whether a file is proved. No rule can tell from a file alone that it was read rightly; a total from outside can.

use super::rows::{Account, RowKind};
use super::shape::{Control, Shape};
use crate::base::money::Money;
use crate::base::names::words;
use crate::base::problem::{Code, Problem, Problems};
use crate::base::wording::suggest;

words! {
    /// From the weakest.
    Proof { Unproved = "unproved", AddsUp = "adds-up", Agreed = "agreed" }
}

/// The control total that covers all of a payroll's pay.
pub const GROSS_PAY: &str = "gross_pay";
/// The columns that gross pay is made from.
const PAY: [&str; 7] = ["basic_pay", "other_pay", "one_time_pay", "annual_salary", "hours", "amount", GROSS_PAY];

/// A warning that an agreeing control total settles.
#[derive(Clone, Debug, PartialEq)]
pub struct Doubt {
    pub warning: Problem,
    /// The column whose sum would be wrong. For a doubt about whole rows it is their first amount.
    pub column: &'static str,
}

impl Doubt {
    fn is_settled_by(&self, total: &str) -> bool {
        total == self.column || (total == GROSS_PAY && PAY.contains(&self.column))
    }
}

/// Whether one control total covers all these files of a source, and would settle the doubt. If it does not agree, the
/// book is refused for that.
pub fn is_settled(doubt: &Doubt, accounts: &[&Account], shape: &Shape) -> bool {
    let controls = shape.controls.iter().filter(|control| accounts.iter().all(|account| covers(control, account)));
    controls.flat_map(|control| &control.amounts).any(|(total, _)| doubt.is_settled_by(total))
}

/// Checks the control totals of one source's files, gives each file its proof, and warns of the doubts that are left.
pub fn prove(accounts: &mut [&mut Account], shape: &Shape, problems: &Problems) {
    if accounts.is_empty() {
        return;
    }
    let read: Vec<&Account> = accounts.iter().map(|account| &**account).collect();
    let agreed: Vec<&Control> = shape.controls.iter().filter(|control| agrees(control, &read, problems)).collect();
    for account in accounts {
        let controls = agreed.iter().filter(|control| covers(control, account));
        let totals: Vec<&str> = controls.flat_map(|control| &control.amounts).map(|&(name, _)| name).collect();
        account.doubts.retain(|doubt| !totals.iter().any(|total| doubt.is_settled_by(total)));
        for doubt in &account.doubts {
            problems.add(doubt.warning.clone());
        }
        account.proof = proof_of(account, shape, &totals);
    }
}

/// A payroll needs a total of its gross pay, since one of basic pay would not show a column of awards that is not read.
/// Any other file needs one for each of its columns of amounts.
fn proof_of(account: &Account, shape: &Shape, agreed: &[&str]) -> Proof {
    let is_agreed = if account.kept.contains_key(GROSS_PAY) {
        agreed.contains(&GROSS_PAY)
    } else {
        let summed = shape.columns.iter().map(|column| column.key).filter(|key| key.is_numeric() && !key.is_rate);
        let mut needed = summed.filter(|key| account.kept.get(key.name).is_some_and(|sum| !sum.is_zero()));
        !agreed.is_empty() && needed.all(|key| agreed.contains(&key.name))
    };
    let gross_column = account.stated.as_ref().map(|stated| &stated.total);
    let belies_itself = gross_column.is_some() && gross_column != account.kept.get(GROSS_PAY);
    if is_agreed {
        Proof::Agreed
    } else if account.adds_up && account.doubts.is_empty() && !belies_itself {
        // A run that is pasted twice brings its total with it, so a file in doubt cannot vouch for itself.
        Proof::AddsUp
    } else {
        Proof::Unproved
    }
}

fn covers(control: &Control, account: &Account) -> bool {
    control.file.as_ref().is_none_or(|name| name.replace('\\', "/") == *account.file.file)
}

/// A provider's total counts the rows that the book leaves out; one's own may not.
fn agrees(control: &Control, accounts: &[&Account], problems: &Problems) -> bool {
    let errors = problems.errors();
    let covered: Vec<&Account> = accounts.iter().copied().filter(|account| covers(control, account)).collect();
    let subject =
        control.file.as_deref().unwrap_or(if let [only] = accounts { &only.file.file } else { "the set of files" });
    let refuse = |cause: String, remedy: &str| problems.error(Code::ControlTotal, &control.place, cause, remedy);
    if covered.is_empty() {
        refuse(
            format!("{subject} is not among the files"),
            &suggest(subject, accounts.iter().map(|account| &*account.file.file)),
        );
        return false;
    }
    let remedy = "rows may be missing or added: export the file again, or correct the control total";
    let rows: u64 = covered.iter().map(|account| account.records()).sum();
    let kept_rows: u64 = covered.iter().map(|account| account.rows.of(RowKind::Data)).sum();
    if let Some(wanted) = control.rows.filter(|&wanted| ![rows, kept_rows].contains(&wanted.into())) {
        refuse(format!("{subject} has {rows} rows, but the control total is {wanted}"), remedy);
    }
    for &(name, wanted) in &control.amounts {
        let kept: Money = covered.iter().filter_map(|account| account.kept.get(name)).copied().sum();
        let left_out: Money = covered.iter().filter_map(|account| account.left_out.get(name)).copied().sum();
        if wanted != kept && wanted != kept + left_out {
            let name = name.replace('_', " ");
            refuse(
                format!("{subject} has {name} of {}, but the control total is {}", kept.grouped(), wanted.grouped()),
                remedy,
            );
        }
    }
    problems.errors() == errors
}
