//! A file's own column of gross pay is never posted. It shows whether all the pay was read.

use crate::base::problem::{Code, Problems};
use crate::input::proof::GROSS_PAY;
use crate::input::rows::{Inventory, ignore_line};
use crate::input::shape::Shape;

pub fn compare(inventory: &Inventory, shape: &Shape, problems: &Problems) {
    let (Some(stated), Some(&read)) = (&inventory.stated, inventory.kept.get(GROSS_PAY)) else { return };
    if stated.total == read {
        return;
    }
    let side = if stated.total > read { "more" } else { "less" };
    let cause = format!(
        "this column comes to {}, which is {} {side} than the gross pay that was read, {}",
        stated.total.grouped(),
        (stated.total - read).abs().grouped(),
        read.grouped()
    );
    let remedy = format!(
        "check that `columns` names each column of pay once; if this one is not each row's own gross pay, \
         take it out of `columns` and say so with {}",
        ignore_line(shape, &stated.names)
    );
    problems.warn(Code::BadColumn, &stated.place, cause, remedy);
}
