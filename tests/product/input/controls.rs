//! Control totals.

use super::*;

#[test]
fn control_totals() {
    same(desk(clean()).append("control = { rows = 3, gross_pay = '4,073.52' }"));
    desk(clean())
        .append("[[payroll.control]]\nfile = 'pay.csv'\nrows = 4\ngross_pay = 1")
        .refuses(&["has 3 rows", "4,073.52"]);
}
