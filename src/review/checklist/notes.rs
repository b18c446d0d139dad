//! The figures for the notes to the financial statements, this year beside last, as the ledger has them.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::year::total_balance;
use crate::base::calendar::{Calendar, Date, Year};
use crate::base::money::Money;
use crate::base::names::{EntryId, Word};
use crate::base::problem::Problem;
use crate::base::table::{Section, Table, cells};
use crate::book::federal::Program;
use crate::ledger::event::Quantity;
use crate::ledger::journal::{Entry, Line};
use crate::ledger::rules::Role;
use crate::measure::run::Run;
use crate::register::{LedgerView, Voucher, VoucherKind};

const FINANCING: &str = "Imputed financing";
const TRANSFERS: &str = "Transfers-out";
const UNCOVERED: &str = "Liabilities not covered by budgetary resources";
const LIABILITIES: [(Role, &str); 3] = [
    (Role::UnfundedLeave, "Unfunded leave"),
    (Role::UnfundedFeca, "Unfunded FECA liability"),
    (Role::ActuarialFeca, "Actuarial FECA liability"),
];

pub struct Notes {
    pub year: Year,
    /// The year's end, or `through` if that is earlier.
    pub date: Date,
    pub lines: Vec<NoteLine>,
    remarks: Vec<String>,
}

pub struct NoteLine {
    pub note: &'static str,
    pub line: &'static str,
    pub this_year: Option<Money>,
    pub last_year: Option<Money>,
    /// A restatement has changed this year's figure, or last year's, since it was issued.
    pub restated: [bool; 2],
    is_total: bool,
}

/// A line of one year's column.
#[derive(Clone, PartialEq)]
struct Figure {
    note: &'static str,
    line: &'static str,
    /// `None` if it is not known.
    amount: Option<Money>,
    is_total: bool,
}

impl Figure {
    fn part(note: &'static str, line: &'static str, amount: Option<Money>) -> Figure {
        Figure { note, line, amount, is_total: false }
    }

    fn total(note: &'static str, line: &'static str, amount: Option<Money>) -> Figure {
        Figure { note, line, amount, is_total: true }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Basis {
    Issued,
    Restated,
}

impl Notes {
    pub fn new(run: &Run, view: &LedgerView, year: Year) -> Result<Notes, Problem> {
        let mut remarks = Vec::new();
        let mut columns = Vec::new();
        for year in [year, year.previous()] {
            let figures = column(run, &view.as_issued(year), year, Basis::Issued)?;
            let corrected = view.as_restated(year);
            let (restated, with_corrected_opening) = if view.has_restatement() {
                (column(run, &corrected, year, Basis::Restated)?, column(run, &corrected, year, Basis::Issued)?)
            } else {
                (figures.clone(), figures.clone())
            };
            if with_corrected_opening != column(run, view, year, Basis::Issued)? {
                remarks.push(format!(
                    "{year} is as it was issued: its opening balances were changed after it was locked."
                ));
            }
            if restated != figures {
                remarks.push(format!("{year} is restated, in the lines that are marked, to correct a material error."));
            }
            columns.push(figures.into_iter().zip(restated).collect::<Vec<_>>());
        }
        let lines =
            columns[0].iter().zip(&columns[1]).map(|((issued, this_year), (issued_before, last_year))| NoteLine {
                note: this_year.note,
                line: this_year.line,
                this_year: this_year.amount,
                last_year: last_year.amount,
                restated: [issued != this_year, issued_before != last_year],
                is_total: this_year.is_total,
            });
        let lines: Vec<NoteLine> = lines.collect();
        if lines.iter().any(|line| line.last_year.is_none()) {
            remarks.push(format!(
                "The book begins with {year}: last year's liabilities are its opening \
                 balances, and last year's flows are not known."
            ));
        }
        Ok(Notes { year, date: end(run, year), lines, remarks })
    }

    pub fn section(&self) -> Section {
        let heading = |index: usize, year: Year| match self.lines.iter().any(|line| line.restated[index]) {
            true => format!("{year}, restated"),
            false => year.to_string(),
        };
        let tables = self.lines.chunk_by(|a, b| a.note == b.note).map(|lines| {
            let mut table =
                Table::new(lines[0].note, &["Line", &heading(0, self.year), &heading(1, self.year.previous())]);
            for line in lines {
                let mark = if line.is_restated() { " (restated)" } else { "" };
                let cells = cells![format!("{}{mark}", line.line), line.this_year, line.last_year];
                if line.is_total { table.total(cells) } else { table.row(cells) }
            }
            table
        });
        let title = format!("Figures for the notes, at {}", self.date);
        Section { title, tables: tables.collect(), notes: Vec::new() }.with_notes(self.remarks.clone())
    }
}

impl NoteLine {
    pub fn is_restated(&self) -> bool {
        self.restated.contains(&true)
    }
}

fn end(run: &Run, year: Year) -> Date {
    Calendar::FEDERAL.end(year).min(run.book.through())
}

fn column(run: &Run, view: &LedgerView, year: Year, basis: Basis) -> Result<Vec<Figure>, Problem> {
    let date = end(run, year);
    let days = Calendar::FEDERAL.start(year)..=date;
    // A restatement is never a flow of the year that it posts in.
    let in_year = |voucher: &&Voucher| match voucher.restated {
        true => basis == Basis::Restated && days.contains(&voucher.belongs),
        false => days.contains(&voucher.entry.date()),
    };
    let vouchers: Vec<&Voucher> = view.vouchers.iter().copied().filter(in_year).collect();
    let is_known = year >= run.first_year() || view.vouchers.iter().any(|voucher| voucher.belongs <= date);
    let flow = |amount: Money| is_known.then_some(amount);

    let generated: HashMap<&EntryId, &Entry> = run.entries.iter().map(|entry| (entry.id(), entry)).collect();
    let mut programs: BTreeMap<Program, Money> = BTreeMap::new();
    let mut financing = Money::ZERO;
    for (voucher, debits) in postings(run, view, &vouchers, Role::ImputedFinancing) {
        financing -= debits;
        for (program, credits) in by_program(run, voucher, generated.get(&voucher.original).copied(), -debits) {
            *programs.entry(program).or_default() += credits;
        }
    }
    let of = |program: &Program| programs.get(program).copied().unwrap_or_default();
    let mut column: Vec<Figure> =
        Program::ALL.iter().map(|program| Figure::part(FINANCING, program.title(), flow(of(program)))).collect();
    column.push(Figure::part(
        FINANCING,
        "Other imputed financing",
        flow(financing - Program::ALL.iter().map(of).sum()),
    ));
    column.push(Figure::total(FINANCING, "Total imputed financing", flow(financing)));
    let transferred = postings(run, view, &vouchers, Role::TransferOut).into_iter().map(|(_, debits)| debits).sum();
    column.push(Figure::total(TRANSFERS, "Total transfers-out", flow(transferred)));

    let ledger = if basis == Basis::Restated { view.restated(date)? } else { view.ledger(date, false)? };
    let balances =
        LIABILITIES.map(|(role, line)| Figure::part(UNCOVERED, line, Some(total_balance(run, &ledger.balances, role))));
    let total = balances.iter().map(|balance| balance.amount).sum();
    column.extend(balances);
    column.push(Figure::total(UNCOVERED, "Total not covered", total));
    Ok(column)
}

/// What each voucher debits to a role. An account that the role once had counts only under a rule that names the role.
fn postings<'a>(run: &Run, view: &LedgerView, vouchers: &[&'a Voucher], role: Role) -> Vec<(&'a Voucher, Money)> {
    let rules = &run.book.rules;
    let former = view.former_accounts(role);
    let role = role.word();
    let present: BTreeSet<_> = rules.chart.all_of(role).into_iter().map(|account| &account.number).collect();
    let is_shared =
        |line: &Line| rules.chart.roles().any(|(other, own)| other != role && own.number == line.book_account().number);
    let postings = vouchers.iter().filter_map(|&voucher| {
        let names_role =
            || rules.rule(voucher.entry.rule()).is_some_and(|rule| rule.lines.iter().any(|line| line.name == role));
        let is_own = |line: &&Line| match &line.book_account().number {
            number if present.contains(number) => !is_shared(line) || names_role(),
            number => former.contains(number) && names_role(),
        };
        let debits: Money = voucher.entry.lines().iter().filter(is_own).map(|line| line.amount).sum();
        (!debits.is_zero()).then_some((voucher, debits))
    });
    postings.collect()
}

/// Nothing, if the voucher is not of a measured cost. A revision's entry can hold several programs: its first voucher
/// is divided as its events are, and any other goes to the first of them.
fn by_program(run: &Run, voucher: &Voucher, generated: Option<&Entry>, credits: Money) -> Vec<(Program, Money)> {
    let is_measured = |kind: &str| ["cost_measured", "cost_revised"].contains(&kind);
    let Some(rule) = run.book.rules.rule(voucher.entry.rule()).filter(|rule| is_measured(rule.on.as_str())) else {
        return Vec::new();
    };
    if let Some(program) = rule.when.as_ref().and_then(|when| Program::from_word(&when.text).ok()) {
        return vec![(program, credits)];
    }
    let mut parts: BTreeMap<Program, Money> = BTreeMap::new();
    for event in generated.iter().flat_map(|entry| entry.events()) {
        let program = event.flags.iter().find_map(|flag| Program::from_word(flag).ok());
        if let (Some(program), Some(Quantity::Money(imputed))) = (program, event.quantity("imputed")) {
            *parts.entry(program).or_default() += imputed;
        }
    }
    let first = parts.pop_first().map_or(Program::Pension, |(program, _)| program);
    if voucher.kind != VoucherKind::Original {
        parts.clear();
    }
    parts.insert(first, credits - parts.values().copied().sum());
    parts.into_iter().collect()
}
