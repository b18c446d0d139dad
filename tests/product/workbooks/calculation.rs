//! A formula's 0, which may be a result or a placeholder.

use rust_xlsxwriter::Formula;

use super::*;

const WITH_SIXTY: &str = "610000 4,085.75";

fn uncalculated(bytes: Vec<u8>) {
    desk(bytes).refuses(&["error[bad-amount]", "never calculated", "recalculate"]);
}

/// The clean payroll with formulas for other pay, beside one in another column that is calculated.
fn xlsx_with(settings: &str, results: [&str; 3]) -> Vec<u8> {
    let file = workbook(&[("Pay", &clean())], |sheet| {
        sheet.write(0, 4, "other_pay").unwrap();
        sheet.write_column(1, 4, results.map(|result| Formula::new("=D2/10").set_result(result))).unwrap();
        sheet.write(1, 3, Formula::new("=1200+10").set_result("1210")).unwrap();
    });
    edited(&file, r#"<calcPr calcId="124519" fullCalcOnLoad="1"/>"#, settings)
}

fn rows_without_other_pay() -> Vec<Vec<Cell>> {
    let mut rows = clean_rows();
    rows[0].push(Cell::Text("other_pay".to_owned()));
    rows
}

#[test]
fn a_zero_is_a_placeholder_in_a_workbook_that_awaits_calculation() {
    for settings in [r#"<calcPr calcMode="manual" calcOnSave="0"/>"#, r#"<calcPr calcCompleted="0"/>"#] {
        uncalculated(xlsx_with(settings, ["0", "60", "0"]));
        quiet(&desk(xlsx_with(settings, ["10", "20", "30"])), WITH_SIXTY);
    }
    quiet(&desk(xlsx_with(r#"<calcPr calcId="191029"/>"#, ["0", "0", "0"])), GROSS);
}

#[test]
fn where_a_workbook_does_not_say_a_zero_needs_another_result_in_its_column() {
    for settings in ["", r#"<calcPr calcMode="manual"/>"#] {
        uncalculated(xlsx_with(settings, ["0", "0", "0"]));
        quiet(&desk(xlsx_with(settings, ["0", "60", "0"])), WITH_SIXTY);
    }
}

#[test]
fn an_xlsb_says_the_same_of_its_calculation() {
    let mut rows = rows_without_other_pay();
    rows[1].push(Cell::Number(60.0));
    rows[2].push(Cell::Number(0.0));
    let zero = xlsb_record(9, &[&[4, 0, 0, 0, 0, 0, 0, 0], &0_f64.to_le_bytes()]);
    quiet(&desk(xlsb(&rows, false, (1, 0x6A), &zero)), WITH_SIXTY);
    for manual_or_requested in [(0, 0x4A), (1, 0x6B), (1, 0x7A)] {
        uncalculated(xlsb(&rows, false, manual_or_requested, &zero));
    }
}

#[test]
fn an_xls_formula_may_truly_give_zero() {
    let xls_with = |of_workbook: &[u8], of_sheet: &[u8], results: [f64; 3]| {
        let mut records = of_sheet.to_vec();
        for (row, result) in (1..).zip(results) {
            let calculate_on_load = [2, 0];
            records.extend(xls_record(0x06, &[&[row, 0, 4, 0, 0, 0], &result.to_le_bytes(), &calculate_on_load]));
        }
        xls(&rows_without_other_pay(), false, of_workbook, &records)
    };
    let by_libre_office = xls_record(0x5C, &[&[4, 0, 0], b"Calc    "]);
    let by_excel = xls_record(0x1C1, &[&[0xC1, 1, 0, 0, 0x8D, 0x34, 2, 0]]);
    let not_calculated = xls_record(0x5E, &[&[0, 0]]);
    let manual = [xls_record(0x0D, &[&[0, 0]]), xls_record(0x5F, &[&[0, 0]])].concat();

    quiet(&desk(xls_with(&[], &[], [0.0, 60.0, 0.0])), WITH_SIXTY);
    quiet(&desk(xls_with(&by_libre_office, &[], [0.0; 3])), GROSS);
    quiet(&desk(xls_with(&by_excel, &manual, [0.0; 3])), GROSS);
    uncalculated(xls_with(&[], &[], [0.0; 3]));
    uncalculated(xls_with(&[], &manual, [0.0, 60.0, 0.0]));
    uncalculated(xls_with(&by_excel, &not_calculated, [0.0, 60.0, 0.0]));
}
