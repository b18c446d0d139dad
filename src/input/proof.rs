//! Whether a file is proved. No rule can tell from a file alone that it was read rightly; a total from outside can.

use super::rows::{Inventory, RowKind};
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
pub const PAY: [&str; 7] = ["basic_pay", "other_pay", "one_time_pay", "annual_salary", "hours", "amount", GROSS_PAY];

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
pub fn is_settled(doubt: &Doubt, inventories: &[&Inventory], shape: &Shape) -> bool {
    let controls =
        shape.controls.iter().filter(|control| inventories.iter().all(|inventory| covers(control, inventory)));
    controls.flat_map(|control| &control.amounts).any(|(total, _)| doubt.is_settled_by(total))
}

/// Checks the control totals of one source's files, gives each file its proof, and warns of the doubts that are left.
pub fn prove(inventories: &mut [&mut Inventory], shape: &Shape, problems: &Problems) {
    if inventories.is_empty() {
        return;
    }
    let read: Vec<&Inventory> = inventories.iter().map(|inventory| &**inventory).collect();
    let agreed: Vec<&Control> = shape.controls.iter().filter(|control| agrees(control, &read, problems)).collect();
    for inventory in inventories {
        let controls = agreed.iter().filter(|control| covers(control, inventory));
        let totals: Vec<&str> = controls.flat_map(|control| &control.amounts).map(|&(name, _)| name).collect();
        inventory.doubts.retain(|doubt| !totals.iter().any(|total| doubt.is_settled_by(total)));
        for doubt in &inventory.doubts {
            problems.add(doubt.warning.clone());
        }
        inventory.proof = proof_of(inventory, shape, &totals);
    }
}

/// A payroll needs a total of its gross pay, since one of basic pay would not show a column of awards that is not read.
/// Any other file needs one for each of its columns of amounts.
fn proof_of(inventory: &Inventory, shape: &Shape, agreed: &[&str]) -> Proof {
    let is_agreed = if inventory.kept.contains_key(GROSS_PAY) {
        agreed.contains(&GROSS_PAY)
    } else {
        let summed = shape.columns.iter().map(|column| column.key).filter(|key| key.is_numeric() && !key.is_rate);
        let mut needed = summed.filter(|key| inventory.kept.get(key.name).is_some_and(|sum| !sum.is_zero()));
        !agreed.is_empty() && needed.all(|key| agreed.contains(&key.name))
    };
    let gross_column = inventory.stated.as_ref().map(|stated| &stated.total);
    let belies_itself = gross_column.is_some() && gross_column != inventory.kept.get(GROSS_PAY);
    if is_agreed {
        Proof::Agreed
    } else if inventory.adds_up && inventory.doubts.is_empty() && !belies_itself {
        // A run that is pasted twice brings its total with it, so a file in doubt cannot vouch for itself.
        Proof::AddsUp
    } else {
        Proof::Unproved
    }
}

fn covers(control: &Control, inventory: &Inventory) -> bool {
    control.file.as_ref().is_none_or(|name| name.replace('\\', "/") == *inventory.file.file)
}

/// A provider's total counts the rows that the book leaves out; one's own may not.
fn agrees(control: &Control, inventories: &[&Inventory], problems: &Problems) -> bool {
    let errors = problems.errors();
    let covered: Vec<&Inventory> = inventories.iter().copied().filter(|inventory| covers(control, inventory)).collect();
    let subject =
        control.file.as_deref().unwrap_or(if let [only] = inventories { &only.file.file } else { "the set of files" });
    let refuse = |cause: String, remedy: String| problems.error(Code::ControlTotal, &control.place, cause, remedy);
    if covered.is_empty() {
        refuse(
            format!("{subject} is not among the files"),
            suggest(subject, inventories.iter().map(|inventory| &*inventory.file.file)),
        );
        return false;
    }
    let remedy = "rows may be missing or added: export the file again, or correct the control total";
    let rows: u64 = covered.iter().map(|inventory| inventory.records()).sum();
    let kept_rows: u64 = covered.iter().map(|inventory| inventory.rows.of(RowKind::Data)).sum();
    if let Some(wanted) = control.rows.filter(|&wanted| ![rows, kept_rows].contains(&wanted.into())) {
        refuse(format!("{subject} has {rows} rows, but the control total is {wanted}"), remedy.into());
    }
    for &(name, wanted) in &control.amounts {
        let kept: Money = covered.iter().filter_map(|inventory| inventory.kept.get(name)).copied().sum();
        let left_out: Money = covered.iter().filter_map(|inventory| inventory.left_out.get(name)).copied().sum();
        if wanted != kept && wanted != kept + left_out {
            let name = name.replace('_', " ");
            refuse(
                format!("{subject} has {name} of {}, but the control total is {}", kept.grouped(), wanted.grouped()),
                remedy.into(),
            );
        }
    }
    problems.errors() == errors
}
