//! What must hold between the command and the model.

use std::collections::{BTreeMap, BTreeSet};

use rust_decimal::Decimal;

use super::book::{self, ADJUSTED_OBLIGATIONS, Account, Book};
use super::day::Day;
use super::inputs::{Cents, FIRST_YEAR, Fund, Inputs};
use super::ledger::{EARLIER_YEARS_ERRORS, Ledger, PRIOR_YEAR_ERRORS, Posting};
use crate::support::{Desk, Row, Sums, number, total_by};

const MODELED: [Account; 22] = [
    book::CASH,
    book::AWAITING_WARRANT,
    book::UNEMPLOYMENT,
    book::PAYROLL_PAYABLE,
    book::WITHHOLDINGS,
    book::CONTRIBUTIONS,
    book::LEAVE,
    book::UNFUNDED_FECA,
    book::ACTUARIAL_FECA,
    book::UNPAID_OBLIGATIONS,
    book::OUTLAYS,
    book::REFUNDS,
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

const NOTES: [(&str, Account); 5] = [
    ("Other unfunded employment-related liability", book::UNEMPLOYMENT),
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

/// Debits less credits in the accounts that the model has, by fund.
fn modeled(rows: &[Row]) -> Sums {
    let mut sums = Sums::new();
    for row in rows {
        let account = match account_of(row) {
            book::DOWNWARD_ADJUSTMENTS => ADJUSTED_OBLIGATIONS,
            account => account,
        };
        if MODELED.contains(&account) {
            *sums.entry(format!("{} {account}", row["fund"])).or_default() += net(row);
        }
    }
    sums
}

/// Each account of obligations or outlays is on its own side. Only 490100 may not be, by as much as the upward
/// adjustments that were paid from it.
fn no_abnormal_obligations(rows: &[Row], day: Day) {
    let balances = total_by(rows, &["fund", "account"]);
    for (name, &debit) in &balances {
        let (fund, account) = name.split_once(' ').unwrap();
        let upward = -balances.get(&format!("{fund} 498100")).copied().unwrap_or_default();
        let is_normal = match account {
            "490100" => debit <= upward,
            "490200" | "498100" | "498200" => debit < Decimal::ZERO,
            "497100" | "497200" => debit > Decimal::ZERO,
            _ => true,
        };
        assert!(is_normal, "{name} has an abnormal balance of {debit} on {day}");
    }
}

/// The posted trial balance of that day, whose modeled accounts must be as the model has them.
pub fn posted_balances(desk: &Desk, ledger: &Ledger, day: Day) -> Sums {
    let rows = desk.rows(&format!("balance --posted --through {day}"));
    no_abnormal_obligations(&rows, day);
    let mut wanted = Sums::new();
    for posting in &ledger.postings {
        if let Some(account) = posting.account_on(day) {
            add(&mut wanted, format!("{} {account}", posting.entry.fund), posting.amount);
        }
    }
    assert_same(&modeled(&rows), &wanted, &format!("posted balances on {day}, against the model"));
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
        add(&mut wanted, format!("accrual {day}"), accrual.funds.values().map(|pay| pay.cost()).sum());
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
        let row = rows.iter().find(|row| row["line"] == line);
        for (column, year) in [("this_year", year), ("last_year", year - 1)] {
            // Before the model's first year there is nothing to compare with.
            if year < FIRST_YEAR {
                continue;
            }
            // Opening balances hold no financing of the year before them.
            if year < inputs.first_year && account == book::IMPUTED_FINANCING {
                continue;
            }
            let reported = postings.iter().filter(|posting| posting.account == account && posting.is_reported_in(year));
            add(&mut wanted, format!("{line} {year}"), reported.map(|posting| -posting.amount).sum());
            found.insert(format!("{line} {year}"), row.map_or(Decimal::ZERO, |row| number(&row[column])));
        }
    }
    assert_same(&found, &wanted, &format!("notes for {year}, against the model"));
}

/// This year's column of the notes, against the command's own posted balances.
pub fn notes_equal_the_ledger(desk: &Desk, year: i32, posted: &Sums) {
    let rows = desk.rows(&format!("notes --year {year}"));
    for (line, account) in NOTES {
        let noted = rows.iter().find(|row| row["line"] == line).map_or(Decimal::ZERO, |row| number(&row["this_year"]));
        let balances = posted.iter().filter(|(name, _)| name.contains(&format!(" {account} ")));
        assert_eq!(noted, -balances.map(|(_, debit)| debit).sum::<Decimal>(), "{line}, against the ledger");
    }
}

/// Each cost center owes what was last measured for it, in the fund that is current.
pub fn leave_by_cost_center(desk: &Desk, inputs: &Inputs) {
    let mut wanted = Sums::new();
    for (&(_, fund), parts) in inputs.leave.iter().rev().take(2) {
        let owing = if fund == Fund::NoYear { fund } else { Fund::Annual(inputs.through.fiscal_year()) };
        for &(center, liability) in parts {
            add(&mut wanted, format!("{owing} {center}"), -liability);
        }
    }
    let rows = desk.rows(&format!("balance --by cost_center --account {}", book::LEAVE));
    assert_same(&total_by(&rows, &["fund", "cost_center"]), &wanted, "leave by cost center");
}

/// What moving `first_year` must leave as it was: both views of the balances, and this year's notes.
pub fn reports(desk: &Desk, year: i32) -> Sums {
    let mut figures = Sums::new();
    for report in ["balance --by cost_center", "balance --by cost_center --posted"] {
        for (name, debit) in total_by(&desk.rows(report), &["fund", "account", "cost_center", "federal", "partner"]) {
            figures.insert(format!("{report}: {name}"), debit);
        }
    }
    for row in desk.rows(&format!("notes --year {year}")) {
        for column in ["this_year", "last_year"] {
            figures.insert(format!("notes: {} {column}", row["line"]), number(&row[column]));
        }
    }
    figures
}

pub fn review_is_quiet(desk: &Desk) {
    let said = desk.remarks_on("review");
    assert!(!said.contains("warning["), "the review of a clean month warns:\n{said}");
}

pub fn status_is_quiet(desk: &Desk) {
    let mut items = desk.rows("status");
    items.retain(|item| ["warn", "fail"].contains(&item["status"].as_str()));
    assert!(items.is_empty(), "the status of a clean month warns: {items:#?}");
}

fn belongs(row: &Row) -> Day {
    Day::parse(if row["belongs"].is_empty() { &row["date"] } else { &row["belongs"] })
}

/// A batch is what the model has pending. It posts to open days only, and an expired fund uses no allotments.
pub fn batch(rows: &[Row], pending: &[Posting], locked: Day) {
    let mut wanted = Sums::new();
    for posting in pending.iter().filter(|posting| !posting.is_opening()) {
        add(&mut wanted, format!("{} {}", posting.entry.fund, posting.posted_account()), posting.amount);
    }
    assert_same(&modeled(rows), &wanted, "the batch, against the model");
    for row in rows {
        let posted = Day::parse(&row["date"]);
        assert_eq!(posted, belongs(row).max(locked.plus(1)), "{row:?}");
        let last_year = row["fund"].strip_prefix("SAL").map(|year| year.parse::<i32>().unwrap());
        let expired = last_year.is_some_and(|year| year < posted.fiscal_year());
        let allowed = match account_of(row) {
            461000 => !expired,
            465000 => expired,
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
    let restated = ledger.postings.iter().filter(|posting| posting.restated && !posting.is_opening());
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
