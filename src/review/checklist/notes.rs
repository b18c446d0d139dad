//! The figures for the notes to the financial statements, this year beside last, as the ledger has them.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::year::total_balance;
use crate::base::calendar::{Calendar, Date, Year};
use crate::base::money::Money;
use crate::base::names::{EntryId, FundId, Word};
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
const TRANSFERS_IN: &str = "Transfers-in";
const UNCOVERED: &str = "Liabilities not covered by budgetary resources";
const JUDGMENTS: &str = "Judgment Fund";
const TOTAL_TRANSFERS_IN: &str = "Total transfers-in";
const OTHER_EMPLOYMENT: &str = "Other unfunded employment-related liability";
/// Most entities have none of these, so they are shown only with an amount.
const RARE_LINES: [&str; 3] = [JUDGMENTS, TOTAL_TRANSFERS_IN, OTHER_EMPLOYMENT];
const LIABILITIES: [(Role, &str); 4] = [
    (Role::UnfundedLeave, "Unfunded leave"),
    (Role::UnfundedFeca, "Unfunded FECA liability"),
    (Role::ActuarialFeca, "Actuarial FECA liability"),
    (Role::UnfundedEmployment, OTHER_EMPLOYMENT),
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
    pub is_total: bool,
    /// The year's vouchers that make this year's figure. A balance may also hold what was brought forward.
    pub parts: Vec<NotePart>,
}

#[derive(Clone)]
pub struct NotePart {
    pub voucher: EntryId,
    pub original: EntryId,
    pub date: Date,
    pub fund: FundId,
    pub amount: Money,
}

impl NotePart {
    fn of(voucher: &Voucher, amount: Money) -> NotePart {
        let Voucher { entry, original, .. } = voucher;
        NotePart {
            voucher: entry.id().clone(),
            original: original.clone(),
            date: entry.date(),
            fund: entry.fund().clone(),
            amount,
        }
    }
}

/// A line of one year's column.
#[derive(Clone)]
struct Figure {
    note: &'static str,
    line: &'static str,
    /// `None` if it is not known.
    amount: Option<Money>,
    is_total: bool,
    parts: Vec<NotePart>,
}

impl Figure {
    fn of(note: &'static str, line: &'static str, parts: Vec<NotePart>) -> Figure {
        Figure { note, line, amount: Some(parts.iter().map(|part| part.amount).sum()), is_total: false, parts }
    }

    fn total(note: &'static str, line: &'static str, figures: &[Figure]) -> Figure {
        let amount = figures.iter().map(|figure| figure.amount).sum();
        Figure { note, line, amount, is_total: true, parts: Vec::new() }
    }
}

/// A line is restated only if its amount changes.
impl PartialEq for Figure {
    fn eq(&self, other: &Figure) -> bool {
        self.amount == other.amount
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
                parts: this_year.parts.clone(),
            });
        let has_amount =
            |line: &NoteLine| [line.this_year, line.last_year].iter().flatten().any(|amount| !amount.is_zero());
        let lines = Vec::from_iter(
            lines.filter(|line| has_amount(line) || line.is_restated() || !RARE_LINES.contains(&line.line)),
        );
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

    let generated: HashMap<&EntryId, &Entry> = run.entries.iter().map(|entry| (entry.id(), entry)).collect();
    let mut programs: BTreeMap<Program, Vec<NotePart>> = BTreeMap::new();
    let mut other = Vec::new();
    let judgment_fund = run.book.rules.chart.named_party("judgment_fund").ok().and_then(|party| party.partner);
    let is_a_judgment = |line: &Line| judgment_fund.is_some() && line.party.partner == judgment_fund;
    let credits = |role: Role, is_wanted: &dyn Fn(&Line) -> bool| {
        let postings = postings(run, view, &vouchers, role, is_wanted).into_iter();
        Vec::from_iter(postings.map(|(voucher, debits)| NotePart::of(voucher, -debits)))
    };
    for (voucher, debits) in postings(run, view, &vouchers, Role::ImputedFinancing, &|line| !is_a_judgment(line)) {
        let measured = by_program(run, voucher, generated.get(&voucher.original).copied(), -debits);
        if measured.is_empty() {
            other.push(NotePart::of(voucher, -debits));
        }
        for (program, credits) in measured {
            programs.entry(program).or_default().push(NotePart::of(voucher, credits));
        }
    }
    let mut column = Vec::new();
    for program in Program::ALL {
        column.push(Figure::of(FINANCING, program.title(), programs.remove(program).unwrap_or_default()));
    }
    column.push(Figure::of(FINANCING, JUDGMENTS, credits(Role::ImputedFinancing, &is_a_judgment)));
    column.push(Figure::of(FINANCING, "Other imputed financing", other));
    column.push(Figure::total(FINANCING, "Total imputed financing", &column));
    let transfers = postings(run, view, &vouchers, Role::TransferOut, &|_| true).into_iter();
    let transfers = transfers.map(|(voucher, debits)| NotePart::of(voucher, debits)).collect();
    column.push(Figure { is_total: true, ..Figure::of(TRANSFERS, "Total transfers-out", transfers) });
    column.push(Figure {
        is_total: true,
        ..Figure::of(TRANSFERS_IN, TOTAL_TRANSFERS_IN, credits(Role::TransferIn, &|_| true))
    });
    if !is_known {
        column.iter_mut().for_each(|flow| flow.amount = None);
    }

    let ledger = if basis == Basis::Restated { view.restated(date)? } else { view.ledger(date, false)? };
    let mut balances = Vec::new();
    for (role, line) in LIABILITIES {
        let amount = Some(total_balance(run, &ledger.balances, role));
        balances.push(Figure { amount, ..Figure::of(UNCOVERED, line, credits(role, &|_| true)) });
    }
    balances.push(Figure::total(UNCOVERED, "Total not covered", &balances));
    column.extend(balances);
    Ok(column)
}

/// What each voucher debits to a role. An account that the role once had counts only under a rule that names the role.
fn postings<'a>(
    run: &Run,
    view: &LedgerView,
    vouchers: &[&'a Voucher],
    role: Role,
    is_wanted: &dyn Fn(&Line) -> bool,
) -> Vec<(&'a Voucher, Money)> {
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
        let debits: Money =
            voucher.entry.lines().iter().filter(is_own).filter(|line| is_wanted(line)).map(|line| line.amount).sum();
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
