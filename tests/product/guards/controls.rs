//! Control totals.

use super::*;

#[test]
fn control_totals_on_any_amount() {
    let file = widened(&clean(), "agency_tsp", "31.00");
    quiet(&payroll(&file, "control = { basic_pay = '4,025.75', agency_tsp = '93.00' }"), "610000 4,118.75");
    payroll(&file, "control = { agency_tsp = '93.01' }").refuses(&["93.00", "93.01"]);
    quiet(&table(BILLS, "control = { medical = '685.00' }"), BILLED);
    table(BILLS, "control = { medical = '658.00' }").refuses(&["685.00", "658.00"]);
}
