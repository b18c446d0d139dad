//! What only a workbook can hold.

use super::*;

#[test]
fn binary_noise_is_not_a_fraction_of_a_cent() {
    quiet(&payroll(clean().replace("1875.50", "1875.4999999999998"), ""), GROSS);
    payroll(clean().replace("1875.50", "1875.499"), "").refuses(&["row 3"]);
    quiet(&table(&BILLS.replace("275.00", "275.00000000000006"), ""), BILLED);
}

#[test]
fn a_formula_without_a_result_is_refused_in_any_cell_that_is_used() {
    let with_formulas = |columns: &'static [u16], keys: &str| {
        let file = widened(&clean(), "status", "Active").replace("13,", ",");
        let file = workbook(&[("Pay", &file)], |sheet| {
            for &column in columns {
                sheet.write_formula(3, column, "=A1").unwrap();
            }
        });
        payroll_workbook(file, keys)
    };
    refused(&with_formulas(&[1, 2, 3], ""), "bad-value", &["row 4", "never calculated"]);
    refused(&with_formulas(&[4], "exclude = { status = ['Void'] }"), "bad-value", &["row 4", "never calculated"]);
    quiet(&with_formulas(&[4], ""), GROSS);
}

#[test]
fn a_format_that_shows_another_sign_is_asked_about() {
    let formatted = |code: &'static str| {
        let file = workbook(&[("Pay", &clean())], |sheet| {
            sheet.write_with_format(3, 3, 940.25, &Format::new().set_num_format(code)).unwrap();
        });
        payroll_workbook(file, "")
    };
    warned(&formatted("#,##0.00\" CR\""), "bad-amount", &["row 4", "format"], GROSS);
    warned(&formatted("\\(0.00\\)"), "bad-amount", &["row 4", "format"], GROSS);
    quiet(&formatted("#,##0.00_);\\(#,##0.00\\)"), GROSS);
    quiet(&formatted("0.00\" DR\";0.00\" CR\""), GROSS);
}

#[test]
fn a_row_too_low_to_see_is_hidden() {
    let file = workbook(&[("Pay", &clean())], |sheet| {
        sheet.set_row_height(3, 0.75).unwrap();
    });
    warned(&payroll_workbook(file.clone(), ""), "hidden-rows", &["row 4", "hidden"], GROSS);
    quiet(&payroll_workbook(file, "hidden_rows = 'skip'"), "610000 3,085.50");
}
