//! The figures for the notes to the financial statements, this year beside last.

use super::imputed::standing;
use super::year::{activity, total_balance};
use crate::book::federal::Program;
use crate::calendar::{Calendar, Year};
use crate::money::Money;
use crate::names::Word;
use crate::problem::Problem;
use crate::run::Run;
use crate::table::{Section, Table, cells};

const UNCOVERED: [(&str, &str); 3] = [
    ("unfunded_leave", "Unfunded leave"),
    ("unfunded_feca", "Unfunded FECA liability"),
    ("actuarial_feca", "Actuarial FECA liability"),
];

pub fn section(run: &Run, year: Year) -> Result<Section, Problem> {
    let years = [year, year.previous()];
    let end = |year: Year| Calendar::FEDERAL.end(year).min(run.book.through());
    let in_book = |year: Year| year >= run.first_year();
    let flow = |role: &str| {
        years.map(|year| {
            in_book(year).then(|| activity(run, Calendar::FEDERAL.start(year)..=end(year), role, |_, _| true))
        })
    };
    let headings = years.map(|year| year.to_string());
    let table = |title: &str| Table::new(title, &["Line", &headings[0], &headings[1]]);

    let mut financing = table("Imputed financing");
    let total = flow("imputed_financing").map(|debits| debits.map(|debits| -debits));
    let mut other = total;
    for &program in Program::ALL {
        let amounts = years.map(|year| {
            in_book(year).then(|| {
                standing(run, end(year)).get(&program).map_or(Money::ZERO, |standing| standing.imputed_financing)
            })
        });
        financing.row(cells![program.title(), amounts[0], amounts[1]]);
        other = [0, 1].map(|index| Some(other[index]? - amounts[index]?));
    }
    financing.row(cells!["Other imputed financing", other[0], other[1]]);
    financing.total(cells!["Total imputed financing", total[0], total[1]]);

    let mut transfers = table("Transfers-out");
    let transferred = flow("transfer_out");
    transfers.total(cells!["Total transfers-out", transferred[0], transferred[1]]);

    let mut liabilities = table("Liabilities not covered by budgetary resources");
    let ledger = run.ledger(end(year), false)?;
    let balances = UNCOVERED
        .map(|(role, _)| [&ledger.balances, &ledger.beginning].map(|balances| total_balance(run, balances, role)));
    UNCOVERED.iter().zip(balances).for_each(|(&(_, title), [now, before])| liabilities.row(cells![title, now, before]));
    let sum = |index: usize| balances.iter().map(|both| both[index]).sum::<Money>();
    liabilities.total(cells!["Total not covered", sum(0), sum(1)]);

    let note = (!in_book(years[1])).then(|| format!("The book begins with {year}: last year's liabilities are its opening balances, and last year's flows are not known."));
    Ok(Section {
        title: format!("Figures for the notes, at {}", end(year)),
        tables: vec![financing, transfers, liabilities],
        notes: note.into_iter().collect(),
    })
}
