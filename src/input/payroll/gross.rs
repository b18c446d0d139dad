//! A file's own column of gross pay is never posted. It shows whether all the pay was read.

use crate::base::message::{Reading, say};
use crate::base::problem::{Code, Problems};
use crate::input::proof::GROSS_PAY;
use crate::input::rows::{Inventory, ignore_line};
use crate::input::shape::Shape;

pub fn compare(inventory: &Inventory, shape: &Shape, problems: &Problems) {
    let (Some(stated), Some(&read)) = (&inventory.stated, inventory.kept.get(GROSS_PAY)) else { return };
    if stated.total == read {
        return;
    }
    let side = if stated.total > read { say!(gross_is_more = "more") } else { say!(gross_is_less = "less") };
    let cause = say!(
        gross_column_differs =
            "this column comes to {stated}, which is {difference} {side} than the gross pay that was read, {read}",
        stated = stated.total,
        difference = (stated.total - read).abs(),
        side,
        read
    );
    let remedy = say!(
        "check that `columns` names each column of pay once; if this one is not each row's own gross pay, \
         take it out of `columns` and ignore it"
    );
    let remedy = remedy.with_lines(ignore_line(shape, &stated.names)).leading_to(Reading::Columns);
    problems.warn(Code::BadColumn, &stated.place, cause, remedy);
}
