//! What format 2 records outright, worked out from the sheets and vouchers of format 1.
//!
//! The words looked for here are those that format 1 was written with, so they never change.

use std::collections::BTreeMap;

use super::history::Register;
use super::record::{Batch, Voucher, VoucherKind};
use super::store::damaged;
use crate::base::calendar::Date;
use crate::base::money::{Money, Rate};
use crate::base::names::{AccountNumber, Word};
use crate::base::problem::Problem;
use crate::base::table::{Cell, Section, Sheet};
use crate::book::Book;
use crate::book::feca::Level;
use crate::ledger::journal::AccountType;
use crate::measure::Workings;
use crate::measure::standing::{Approved, Choice, Estimate, Subject};

fn sheets(batch: &Batch) -> Result<Vec<Sheet>, Problem> {
    serde_json::from_str(&batch.sheets).map_err(|error| damaged(&error))
}

fn sections<'a>(sheets: &'a [Sheet], name: &'a str) -> impl Iterator<Item = &'a Section> {
    sheets.iter().filter(move |sheet| sheet.name == name).flat_map(|sheet| &sheet.sections)
}

fn rows<'a>(sheets: &'a [Sheet], name: &'a str) -> impl Iterator<Item = &'a [Cell]> {
    sections(sheets, name).flat_map(|section| &section.tables).flat_map(|table| &table.rows).map(|row| &row.cells[..])
}

/// The latest approved of each estimate in the batches of format 1.
pub fn estimates(register: &Register, book: &Book) -> Result<BTreeMap<Subject, Approved>, Problem> {
    let is_on = |voucher: &Voucher, kind: &str| {
        book.rules.rule(voucher.entry.rule()).is_some_and(|rule| rule.on.as_str() == kind)
    };
    let mut estimates: BTreeMap<Subject, Approved> = BTreeMap::new();
    let mut reversals: BTreeMap<Date, (u32, Option<Choice>, Money)> = BTreeMap::new();
    for (_, batch) in register.batches().filter(|(record, _)| record.is_format_1()) {
        for voucher in &batch.vouchers {
            // A batch that changes an estimate's entry either keeps its worksheet or has withdrawn it.
            let date = voucher.belongs;
            if is_on(voucher, "pay_accrued") {
                estimates.remove(&Subject::Accrual { date });
            } else if is_on(voucher, "feca_estimated") {
                estimates.remove(&Subject::Feca { date, fund: None });
                estimates.remove(&Subject::Feca { date, fund: Some(voucher.entry.fund().clone()) });
            } else if is_on(voucher, "accrual_reversed") {
                let (number, choice, amount) = reversals.entry(date.plus_days(-1)).or_default();
                let expenses = voucher.entry.lines().iter().filter(|line| line.account.kind == AccountType::Expense);
                *number = batch.number;
                *amount -= expenses.map(|line| line.amount).sum();
                if voucher.kind != VoucherKind::Reversal {
                    *choice = share(voucher.entry.description(), " of the period ended ");
                }
            }
        }
        for estimate in in_sheets(&sheets(batch)?) {
            if estimates.get(&estimate.subject).is_none_or(|known| known.estimate.amount != estimate.amount) {
                estimates.insert(estimate.subject.clone(), Approved { batch: batch.number, estimate });
            } else if let Some(known) = estimates.get_mut(&estimate.subject) {
                known.estimate = estimate;
            }
        }
    }
    // An accrual from before the book has no worksheet, but its reversal says what it was.
    for (date, (batch, choice, amount)) in reversals {
        if let Some(choice) = choice
            && !amount.is_zero()
            && Some(date) < book.heading.start()
        {
            let subject = Subject::Accrual { date };
            let estimate = Estimate { subject: subject.clone(), choice, amount, workings: Workings::default() };
            estimates.entry(subject).or_insert(Approved { batch, estimate });
        }
    }
    Ok(estimates)
}

/// From "80% of the period ended 2026-09-19", wherever that stands in the text.
fn share(text: &str, words: &str) -> Option<Choice> {
    let (before, after) = text.split_once(words)?;
    let percent = Rate::read(before.rsplit(' ').next()?).ok()?;
    Some(Choice::Share { base: Date::read(after.get(..10)?).ok()?, percent })
}

fn in_sheets(sheets: &[Sheet]) -> Vec<Estimate> {
    let mut figures: BTreeMap<(&str, Date, &str), Vec<_>> = BTreeMap::new();
    for row in rows(sheets, "Worksheets") {
        if let [Cell::Text(name), Cell::Date(date), Cell::Text(scope), Cell::Text(figure), value] = row {
            figures.entry((name, *date, scope)).or_default().push((figure.clone().into(), value.clone()));
        }
    }
    let estimates = figures.into_iter().filter_map(|((name, date, scope), figures)| {
        let (title, result) = match name {
            "accrual" => ("Payroll accrual", "amount"),
            "feca" => ("Workers' compensation (FECA) liability", "liability"),
            _ => return None,
        };
        let title = if scope.is_empty() { format!("{title}: {date}") } else { format!("{title}, {scope}: {date}") };
        let Section { tables, notes, .. } =
            sections(sheets, "Workings").find(|section| section.title == title)?.clone();
        let notes = notes.iter().map(ToString::to_string).collect();
        let workings = Workings { scope: scope.to_owned(), figures, tables, notes };
        let &(_, Cell::Money(amount)) = workings.figures.iter().find(|(figure, _)| figure == result)? else {
            return None;
        };
        let note = workings.notes.first()?;
        if name == "accrual" {
            let choice = share(note, " of the pay period ended ")?;
            return Some(Estimate { subject: Subject::Accrual { date }, choice, amount, workings });
        }
        let level = Level::from_word(note.strip_prefix("Recorded: the ")?.split_once(" estimate")?.0).ok()?;
        let subject = Subject::Feca { date, fund: (!scope.is_empty()).then(|| scope.into()) };
        Some(Estimate { subject, choice: Choice::Level(level), amount, workings })
    });
    estimates.collect()
}

/// For the first batch, which held the whole book: its trial balance less its entries, by account.
pub fn opening_balances(first: &Batch) -> Result<BTreeMap<AccountNumber, Money>, Problem> {
    let mut balances: BTreeMap<AccountNumber, Money> = BTreeMap::new();
    for row in rows(&sheets(first)?, "Trial balance") {
        if let [_, Cell::Text(account), _, _, _, debit, credit] = row {
            let amount = |cell: &Cell| if let Cell::Money(amount) = cell { *amount } else { Money::ZERO };
            *balances.entry(account.as_str().into()).or_default() += amount(debit) - amount(credit);
        }
    }
    for line in first.vouchers.iter().flat_map(|voucher| voucher.entry.lines()) {
        *balances.entry(line.account.number.clone()).or_default() -= line.amount;
    }
    Ok(balances)
}
