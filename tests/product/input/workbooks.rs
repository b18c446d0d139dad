//! What only a workbook can hold.

use super::*;

#[test]
fn workbooks() {
    let saved = |mut workbook: Workbook| Desk::with(&[BOOK]).and("pay.xlsx", workbook.save_to_buffer().unwrap());
    let formula = |result: &'static str| {
        workbook(move |sheet, _| drop(sheet.write(4, 5, Formula::new("=2000-0.8").set_result(result))))
    };
    same(&saved(formula("1999.2000000000003")));
    same(&Desk::with(&[BOOK]).and("pay.xls", std::fs::read(project("fixtures/saved/payroll.xls")).unwrap()));
    saved(formula("0")).refuses(&["row 5", "never calculated"]);
    saved(workbook(|sheet, row| drop(sheet.write(row, 5, 10.005)))).refuses(&["row 4", "fraction of a cent"]);

    same(saved(formula("1999.2")).append("decimal = 'comma'"));
    let mut hidden = formula("1999.2");
    hidden.add_worksheet().set_hidden(true).write_row(0, 0, HEADINGS.trim().split(',')).unwrap();
    same(&saved(hidden));
    let mut continued = formula("1999.2");
    continued.add_worksheet().set_name("More").unwrap().write_row(0, 0, ["C3", "3/17/2007", "OPS", "K", "5"]).unwrap();
    assert_says(&saved(continued).remarks(), &["only sheet \"Pay\" is read, and not \"More\""]);

    let mut two = formula("1999.2");
    two.add_worksheet().set_name("Old").unwrap().write_row(0, 0, HEADINGS.trim().split(',')).unwrap();
    let two = saved(two);
    two.refuses(&["\"Pay\", \"Old\"", "sheet = "]);
    same(two.append("sheet = 'pay'"));
    two.edit("sheet = 'pay'", "sheet = 'Pai'").refuses(&["did you mean \"Pay\""]);
    two.write("pay.xlsx", &two.bytes("pay.xlsx")[..900]);
    two.refuses(&["cannot be read as an xlsx"]);
}
