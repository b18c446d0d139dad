//! The ledger's files and opening balances.

use super::*;

#[test]
fn opening_balances_are_not_taken_from_a_periods_activity_in_silence() {
    let activity = "Account,Beginning Balance,Debit,Credit,Ending Balance\n101000,800,100,0,900\n\
                    221000,(800),0,100,(900)\nTotal,0,100,100,0\n";
    let desk = one_fund(OPENING, &[activity]);
    warns_once(&desk, &["Beginning Balance", "period's only", "columns = { amount ="]);
    is_clean(desk.append("columns = { amount = 'Ending Balance' }"), "101000 900; 221000 -900");
    is_clean(desk.edit("Ending", "Beginning"), "101000 800");
    let with_its_net = "Account,Debit,Credit,Ending Balance\n101000,900,,900\n221000,,900,900\n";
    is_clean(&one_fund(OPENING, &[with_its_net]), "221000 -900");
}

#[test]
fn opening_balances_are_read_as_a_ledger_prints_them() {
    is_clean(&one_fund(OPENING, &["Account,Balance\n101000,900\n221000,650 CR\n310000,(250)\n"]), "221000 -650");
    let titled = "101000 Fund Balance With Treasury,900,\n101000 Total,900,\n221000 - Accrued Payroll,,900\n";
    is_clean(&one_fund(OPENING, &[&[SIDES, titled].concat()]), "101000 900; 221000 -900");
    let parts = [SIDES, "101000.01,400,\n101000.02,500,\n221000.01,,900\n"].concat();
    is_clean(&one_fund(OPENING, &[&parts]), "101000 900; 221000 -900");
    one_fund(OPENING, &[&(parts + "101000,900,\n221000,,900\n")]).refuses(&["row 5", "sum of its subaccounts"]);
}

/// What `reconcile` says of a file, and whether it all agrees. The book has approved 1,000.00 of leave.
fn reconciled(file: &str) -> (String, bool) {
    let desk = Desk::with(&[FY2026, SAL, LEAVE, "liability = 1000"]);
    desk.done("approve --by Approver");
    desk.write("gl.csv", file.replace("ID", &desk.rows("export --batch 1")[0]["entry"]));
    let output = desk.append("[[ledger]]\nfile = 'gl.csv'\ndate = 2026-09-30").run("reconcile");
    (String::from_utf8([output.stdout, output.stderr].concat()).unwrap(), output.status.success())
}

#[test]
fn a_ledgers_balance_with_no_account_or_given_twice() {
    let rows = "680000,1000,\n222000,,1000\n101000,70,\n1010A5,,70\n";
    let (said, agrees) = reconciled(&[SIDES, rows].concat());
    assert!(agrees && !said.contains("warning"), "{said}");
    for account in ["2.22E+05", "22200O", "Leave"] {
        let (said, agrees) = reconciled(&format!("{SIDES}{rows}{account},,500\n"));
        assert_says(&said, &["warning[unknown-account]: gl.csv, row 6", "-500.00", "1 difference unexplained"]);
        assert!(!agrees);
    }
    assert_says(&reconciled(&[SIDES, rows, rows].concat()).0, &["warning[duplicate]: gl.csv, row 6", "row 2"]);
    let halves = "680000,500,\n222000,,500\n";
    let (said, agrees) = reconciled(&(coded("Office", "A", &[SIDES, halves].concat()) + &coded("B", "B", halves)));
    assert!(agrees && !said.contains("warning"), "{said}");
}

#[test]
fn a_ledgers_lines_show_no_person() {
    let (said, _) = reconciled(
        "Entry,Fund,Cost Center,Account,Debit,Credit\nID,SAL,,680000,1000,\nID,SAL,,222100,,1000\n\
         ID,Zeb Quill,,Okafor,5,\nID,SAL,,900-11-2222,,5\n",
    );
    assert_says(&said, &["222100 -1,000.00", "(not shown)"]);
    assert!(["Quill", "Okafor", "2222"].iter().all(|private| !said.contains(private)), "{said}");
}
