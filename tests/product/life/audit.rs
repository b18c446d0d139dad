//! What must hold between the command and the model.

use std::collections::{BTreeMap, BTreeSet};

use rust_decimal::Decimal;

use super::book::{self, Account, Book};
use super::day::Day;
use super::inputs::{Cents, Inputs};
use super::ledger::{ADJUSTED_OBLIGATIONS, EARLIER_YEARS_ERRORS, Ledger, PRIOR_YEAR_ERRORS, Posting};
use crate::support::{Desk, Row, Sums, number, total_by};

const MODELED: [Account; 18] = [
    book::CASH,
    book::PAYROLL_PAYABLE,
    book::WITHHOLDINGS,
    book::CONTRIBUTIONS,
    book::LEAVE,
    book::UNFUNDED_FECA,
    book::ACTUARIAL_FECA,
    book::UNPAID_OBLIGATIONS,
    book::IMPUTED_FINANCING,
    book::SALARIES,
    book::BENEFITS,
    book::IMPUTED_COST,
    book::LEAVE_EXPENSE,
    book::FECA_EXPENSE,
    book::ACTUARIAL_CHANGE,
    ADJUSTED_OBLIGATIONS,
    PRIOR_YEAR_ERRORS,
    EARLIER_YEARS_ERRORS,
];

const NOTES: [(&str, Account); 4] = [
    ("Pensions (CSRS and FERS)", book::IMPUTED_FINANCING),
    ("Unfunded leave", book::LEAVE),
    ("Unfunded FECA liability", book::UNFUNDED_FECA),
    ("Actuarial FECA liability", book::ACTUARIAL_FECA),
];

/// Shows only what differs, since a whole trial balance would bury it.
#[track_caller]
pub fn assert_same(found: &Sums, wanted: &Sums, what: &str) {
    let amount = |sums: &Sums, name: &str| sums.get(name).copied().unwrap_or_default();
    let names: BTreeSet<&String> = found.keys().chain(wanted.keys()).collect();
    let differing = names.into_iter().filter(|name| amount(found, name) != amount(wanted, name));
    let lines: Vec<String> = differing
        .map(|name| format!("{name}: found {}, wanted {}", amount(found, name), amount(wanted, name)))
        .collect();
    assert!(lines.is_empty(), "{what}:\n{}", lines.join("\n"));
}

fn add(sums: &mut Sums, name: String, amount: Cents) {
    *sums.entry(name).or_default() += Decimal::new(amount, 2);
}

fn account_of(row: &Row) -> Account {
    row["account"].parse().unwrap()
}

fn net(row: &Row) -> Decimal {
    number(&row["debit"]) - number(&row["credit"])
}

/// The posted trial balance of that day, whose modeled accounts must be as the model has them.
pub fn posted_balances(desk: &Desk, ledger: &Ledger, day: Day) -> Sums {
    let rows = desk.rows(&format!("balance --posted --through {day}"));
    let mut found = Sums::new();
    for row in &rows {
        let account = if account_of(row) == 497100 { ADJUSTED_OBLIGATIONS } else { account_of(row) };
        if MODELED.contains(&account) {
            *found.entry(format!("{} {account}", row["fund"])).or_default() += net(row);
        }
    }
    let mut wanted = Sums::new();
    for posting in &ledger.postings {
        if let Some(account) = posting.account_on(day) {
            add(&mut wanted, format!("{} {account}", posting.entry.fund), posting.amount);
        }
    }
    assert_same(&found, &wanted, &format!("posted balances on {day}, against the model"));
    total_by(&rows, &["fund", "account", "federal", "partner"])
}

pub fn estimates(desk: &Desk, inputs: &Inputs, book: &Book) {
    let mut found = Sums::new();
    for row in desk.rows("worksheet") {
        let figure = (row["worksheet"].as_str(), row["figure"].as_str());
        let is_estimate =
            figure == ("feca", "liability") || (figure == ("accrual", "amount") && row["scope"].is_empty());
        if is_estimate && Day::parse(&row["date"]) >= inputs.start() {
            found.insert(format!("{} {}", row["worksheet"], row["date"]), number(&row["value"]));
        }
    }
    let mut wanted = Sums::new();
    for (day, accrual) in book.estimates.accruals.range(inputs.start()..) {
        add(&mut wanted, format!("accrual {day}"), accrual.funds.values().map(|pay| pay.gross + pay.health).sum());
    }
    for (day, &liability) in book.estimates.feca.range(inputs.start()..) {
        add(&mut wanted, format!("feca {day}"), liability);
    }
    assert_same(&found, &wanted, "estimates, against the model");
}

/// Both columns of a year's notes. In the model, only a restatement can reach a year that is locked.
pub fn notes(desk: &Desk, inputs: &Inputs, postings: &[Posting], year: i32) {
    let rows = desk.rows(&format!("notes --year {year}"));
    let mut found = Sums::new();
    let mut wanted = Sums::new();
    for (line, account) in NOTES {
        let row = rows.iter().find(|row| row["line"] == line).unwrap();
        for (column, year) in [("this_year", year), ("last_year", year - 1)] {
            // Opening balances hold no financing of the year before them.
            if year < inputs.first_year && account == book::IMPUTED_FINANCING {
                continue;
            }
            let reported = postings.iter().filter(|posting| posting.account == account && posting.is_reported_in(year));
            add(&mut wanted, format!("{line} {year}"), reported.map(|posting| -posting.amount).sum());
            found.insert(format!("{line} {year}"), number(&row[column]));
        }
    }
    assert_same(&found, &wanted, &format!("notes for {year}, against the model"));
}

fn belongs(row: &Row) -> Day {
    Day::parse(if row["belongs"].is_empty() { &row["date"] } else { &row["belongs"] })
}

/// A batch posts to open days only, and to the accounts that a federal ledger would accept on them.
pub fn batch(rows: &[Row], locked: Day) {
    for row in rows {
        let posted = Day::parse(&row["date"]);
        assert_eq!(posted, belongs(row).max(locked.plus(1)), "{row:?}");
        let last_year = row["fund"].strip_prefix("SAL").map(|year| year.parse::<i32>().unwrap());
        let expired = last_year.is_some_and(|year| year < posted.fiscal_year());
        let allowed = match account_of(row) {
            461000 => !expired,
            465000 => expired,
            498100 | 498200 => net(row) < Decimal::ZERO,
            497100 | 497200 => net(row) > Decimal::ZERO,
            _ => true,
        };
        assert!(allowed, "{row:?}");
    }
}

/// The account that a line stands for. A restated line no longer shows that, but closes to the same account.
fn stands_for(account: Account, restated: bool) -> Account {
    match account {
        498100 | 497100 => 490100,
        498200 | 497200 => 490200,
        465000 => 461000,
        310100..=310899 if restated => 310000,
        500000.. if restated => 331000,
        _ => account,
    }
}

/// All batches equal the book, for each day that entries belong to.
pub fn batches_equal_the_book(desk: &Desk, inputs: &Inputs, ledger: &Ledger, exported: &[Row]) {
    let restated = ledger.postings.iter().filter(|posting| posting.restated);
    let restated: BTreeSet<Day> = restated.map(|posting| posting.entry.belongs).collect();
    let start = inputs.start();
    let totals = |rows: &[Row]| {
        let mut totals: BTreeMap<(Day, &str, Account), Decimal> = BTreeMap::new();
        for row in rows {
            let day = belongs(row);
            if day >= start {
                let account = stands_for(account_of(row), restated.contains(&day));
                *totals.entry((day, &row["fund"], account)).or_default() += net(row);
            }
        }
        totals.into_iter().map(|((day, fund, account), amount)| (format!("{day} {fund} {account}"), amount)).collect()
    };
    assert_same(&totals(exported), &totals(&desk.rows("generate")), "all batches, against the book");
}
