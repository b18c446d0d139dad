//! The ledger's files and opening balances.

use super::*;

#[test]
fn opening_balances_are_not_taken_from_a_periods_activity_in_silence() {
    let activity = "Account,Beginning Balance,Debit,Credit,Ending Balance\n101000,800,100,0,900\n\
                    221000,(800),0,100,(900)\nTotal,0,100,100,0\n";
    let desk = one_fund(OPENING, &[activity]);
    warned(
        &desk,
        "missing-column",
        &["Beginning Balance", "period's only", "columns = { amount ="],
        "101000 100; 221000 -100",
    );
    quiet(desk.append("columns = { amount = 'Ending Balance' }"), "101000 900; 221000 -900");
    quiet(desk.edit("Ending", "Beginning"), "101000 800");
    let with_its_net = "Account,Debit,Credit,Ending Balance\n101000,900,,900\n221000,,900,900\n";
    quiet(&one_fund(OPENING, &[with_its_net]), "221000 -900");
}

#[test]
fn opening_balances_are_read_as_a_ledger_prints_them() {
    quiet(&one_fund(OPENING, &["Account,Balance\n101000,900\n221000,650 CR\n310000,(250)\n"]), "221000 -650");
    let titled = "101000 Fund Balance With Treasury,900,\n101000 Total,900,\n221000 - Accrued Payroll,,900\n";
    quiet(&one_fund(OPENING, &[&[SIDES, titled].concat()]), "101000 900; 221000 -900");
    let parts = [SIDES, "101000.01,400,\n101000.02,500,\n221000.01,,900\n"].concat();
    quiet(&one_fund(OPENING, &[&parts]), "101000 900; 221000 -900");
    let paths = "Assets:101000 Fund Balance,900,\n221000 Payroll:222000 Leave,,600\n221000 Payroll:Other,,300\n";
    quiet(&one_fund(OPENING, &[&[SIDES, paths].concat()]), "101000 900; 222000 -600; 221000 -300");
    let of_another_fund = [SIDES, "Assets:LAB:101000,900,\nLiabilities:LAB:221000,,900\n"].concat();
    two_funds("[[opening]]\nfund = 'SAL'", &[&of_another_fund])
        .refuses(&["error[bad-value]", "names the fund \"LAB\""]);
}

#[test]
fn a_parent_that_is_the_sum_of_its_subaccounts_is_a_total() {
    let nested = "101000,900,\n101000.01,400,\n101000.01.1,150,\n101000.01.2,250,\n101000.02,500,\n\
                  221000 Payroll,,900\n221000 Payroll:Wages,,900\n";
    let desk = one_fund(OPENING, &[&[SIDES, nested].concat()]);
    quiet(desk.append("control = { rows = 4, debit = 900, credit = 900 }"), "101000 900; 221000 -900");

    let with_its_own_balance = [SIDES, "101000,50,\n101000.01,400,\n101000.02,500,\n221000,,950\n"].concat();
    quiet(&one_fund(OPENING, &[&with_its_own_balance]), "101000 950");
    let desk = one_fund(OPENING, &[&[SIDES, "101000,900,\n101000.01,900,\n221000,,900\n"].concat()]);
    warned(&desk, "duplicate", &["1.csv, row 2", "its one subaccount"], "101000 900; 221000 -900");
    assert_eq!(desk.balances(""), sums("101000 900; 221000 -900"));

    let (said, agrees) = reconciled("Account,Balance\n222000,-1000\n222000.01,-900\n222000.02,-100\n680000,1000\n");
    assert!(agrees && !said.contains("warning"), "{said}");
}

#[test]
fn a_column_that_tells_opening_balances_apart_needs_an_answer() {
    let file =
        "Account,Kind,Debit,Credit\n222000,Actual,,500\n331000,Actual,500,\n222000,Budget,,20\n331000,Budget,20,\n";
    let asks = |desk: &Desk| warnings(desk).into_iter().find(|(code, _)| code == "unread-column").unwrap().1;
    let desk = one_fund(OPENING, &[file]);
    let words = ["1.csv, row 4, column \"Kind\"", "20.00", "row 2", "(\"Actual\", \"Budget\")", "ignore = [\"Kind\"]"];
    assert_says(&asks(&desk), &words);
    assert_includes(&desk.balances(""), "222000 -520");
    quiet(desk.append("ignore = ['Kind']"), "222000 -520");
    quiet(desk.edit("ignore = ['Kind']", "exclude = { Kind = 'Budget' }"), "222000 -500");

    for private in ["Zeb Quill", "900112222"] {
        let said = asks(&one_fund(OPENING, &[&file.replace("Budget", private)]));
        assert!(!said.contains(private), "{said}");
    }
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
    assert_says(&said, &["warning[unread-column]: gl.csv, row 4, column \"Office\"", "awaits an answer"]);
    assert!(!agrees && !said.contains("warning[duplicate]"), "{said}");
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
