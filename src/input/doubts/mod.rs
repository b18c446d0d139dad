//! What looks wrong in files that were read without fault. A doubt is a warning, and changes no sum.
//!
//! Each doubt has one implementation. `payroll::doubts` and `records::doubts` put their files in the forms that it takes.

pub mod changes;
pub mod dates;
pub mod doubles;
pub mod list;

use super::proof::{Doubt, Proof, is_settled};
use super::rows::Inventory;
use super::shape::{Holds, Shape};
use crate::base::problem::{Problem, Problems};

/// Warns of a doubt that arose after the file was proved, unless a control total settles it.
pub fn raise(doubt: Doubt, inventory: &mut Inventory, shape: &Shape, problems: &Problems) {
    if is_settled(&doubt, &[inventory], shape) {
        return;
    }
    problems.add(doubt.warning.clone());
    inventory.doubts.push(doubt);
    if inventory.proof == Proof::AddsUp {
        inventory.proof = Proof::Unproved;
    }
}

/// Reports that one file doubles another. Each file's own control total cannot show that both are right. One total of
/// the two, which only files of one source can have, settles a warning but not a refusal.
pub fn raise_between(
    problem: Problem,
    (first, first_shape): (&Inventory, &Shape),
    (again, shape): (&Inventory, &Shape),
    problems: &Problems,
) {
    let doubt = Doubt { warning: problem, column: main_amount(again, shape) };
    let is_one_source = first_shape.place == shape.place;
    if doubt.warning.is_error() || !is_one_source || !is_settled(&doubt, &[first, again], shape) {
        problems.add(doubt.warning);
    }
}

/// The column whose total would show a doubt about whole rows: one that no row lacks, or else the first of dollars.
pub fn main_amount(inventory: &Inventory, shape: &Shape) -> &'static str {
    let keys = shape.columns.iter().map(|column| column.key).filter(|key| !key.is_only_compared);
    let amounts = keys.filter(|key| key.is_numeric() && !key.is_rate && inventory.columns.contains(key.name));
    amounts.min_by_key(|key| (!key.required, key.holds != Holds::Dollars)).map_or("", |key| key.name)
}
