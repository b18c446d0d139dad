//! PERS's statements: what each invoices beside what was computed, and what its payment settles.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::owed::{Owed, Payment, spread};
use crate::base::calendar::Date;
use crate::base::message::{RecordKind, say};
use crate::base::money::Money;
use crate::base::names::{FundId, Unit};
use crate::base::problem::{Code, Problem};
use crate::base::table::{Table, cells};
use crate::book::Book;
use crate::book::pers::Statement;
use crate::ledger::event::{Event, Support};
use crate::measure::Worksheet;
use crate::measure::made::Made;

/// The statements so far.
#[derive(Default)]
pub struct Settler {
    /// The date of the last one.
    covered: Option<Date>,
    /// What they invoiced, less what was computed for the pay dates that they cover.
    pub difference: Money,
}

impl Settler {
    /// Statements come in order of date, and `owed` is in order of pay date.
    pub fn settle(
        &mut self,
        book: &Book,
        statement: &Statement,
        owed: &mut [Owed],
        made: &mut Made,
    ) -> Result<(), Problem> {
        let length = owed.partition_point(|owed| owed.pay_date <= statement.date);
        let owed = &mut owed[..length];
        let is_covered = |owed: &&Owed| Some(owed.pay_date) > self.covered && !owed.has_remittance();
        let mut computed: BTreeMap<Date, Money> = BTreeMap::new();
        for owed in owed.iter().filter(is_covered) {
            *computed.entry(owed.pay_date).or_default() += owed.amount;
        }
        let funds = funds_of_other(book, statement, owed, &computed);
        if (owed.is_empty() && !statement.invoiced().is_zero()) || (funds.is_empty() && !statement.other.is_zero()) {
            let cause = say!("the book has no pay date by {date} for this statement to cover", date = statement.date);
            let remedy = say!("add the payroll that it is for, even one from before first_year, or correct its `date`");
            return Err(Problem::error(
                Code::BadValue,
                &statement.place,
                cause,
                remedy.leading_to(RecordKind::PersStatement),
            ));
        }
        self.difference += statement.invoiced() - computed.values().copied().sum();
        self.covered = Some(statement.date);
        made.worksheets.push(self.worksheet(statement, &computed));

        let mut support =
            Support { figures: vec!["statement.invoiced".to_owned()], ..Support::given(&statement.place) };
        support.step(
            "Invoiced",
            format!("{} - {} other", statement.total.grouped(), statement.other.grouped()),
            statement.invoiced(),
        );
        let support = Arc::new(support);
        pay_oldest_first(statement, owed, &support);
        for (fund, amount) in funds.into_iter().filter(|(_, amount)| !amount.is_zero()) {
            let event = |kind, date| {
                let event =
                    Event { roles_of: statement.date, ..Event::new(kind, date, Unit::of(&fund), &statement.place) };
                event.with("amount", amount).supported_by(support.clone())
            };
            made.events.push(
                event("other_charge_invoiced", statement.date).memo(statement.reason.clone().unwrap_or_default()),
            );
            made.events.extend(statement.paid.map(|paid| event("contributions_remitted", paid).memo(statement.memo())));
        }
        Ok(())
    }

    fn worksheet(&self, statement: &Statement, computed: &BTreeMap<Date, Money>) -> Worksheet {
        let total: Money = computed.values().copied().sum();
        let mut table = Table::new("", &["Line", "Amount"]);
        for (pay_date, &amount) in computed {
            table.row(cells![format!("Computed for pay date {pay_date}"), amount]);
        }
        table.total(cells!["Computed", total]);
        table.row(cells!["The statement's total", statement.total]);
        if !statement.other.is_zero() {
            table.row(cells![
                format!("Less other: {}", statement.reason.as_deref().unwrap_or_default()),
                -statement.other
            ]);
        }
        table.total(cells!["Invoiced", statement.invoiced()]);
        table.row(cells!["Invoiced less computed", statement.invoiced() - total]);
        table.row(cells!["The same, on earlier statements", self.difference - (statement.invoiced() - total)]);
        table.total(cells!["Difference to date", self.difference]);
        let mut sheet = Worksheet::new("statement", "PERS statement", statement.date, &statement.place);
        sheet.figure("invoiced", statement.invoiced());
        sheet.figure("computed", total);
        sheet.figure("difference_to_date", self.difference);
        sheet.tables.push(table);
        sheet
            .notes
            .push(statement.paid.map_or("It is not paid yet.".to_owned(), |paid| format!("It is paid on {paid}.")));
        sheet
    }
}

/// Without a fund of its own, `other` is shared by what each owes for the pay dates that are covered, or for the last.
fn funds_of_other(
    book: &Book,
    statement: &Statement,
    owed: &[Owed],
    covered: &BTreeMap<Date, Money>,
) -> Vec<(FundId, Money)> {
    if let Some(fund) = statement.fund.as_ref().or(book.funds.sole()) {
        return vec![(fund.clone(), statement.other)];
    }
    let last = owed.last().map(|owed| owed.pay_date).filter(|_| covered.is_empty());
    let mut owing: BTreeMap<&FundId, Money> = BTreeMap::new();
    for owed in owed.iter().filter(|owed| covered.contains_key(&owed.pay_date) || Some(owed.pay_date) == last) {
        *owing.entry(&owed.unit.fund).or_default() += owed.amount;
    }
    let shares = spread(statement.other, &Vec::from_iter(owing.values().copied()));
    owing.into_keys().cloned().zip(shares).collect()
}

/// What is left over is an overpayment of the last pay date, which the next statement takes back first.
fn pay_oldest_first(statement: &Statement, owed: &mut [Owed], support: &Arc<Support>) {
    let payment = |amount| Payment { date: statement.paid, amount, statement: Some((statement.date, support.clone())) };
    let mut left = statement.invoiced();
    let last = owed.last().map(|owed| owed.pay_date);
    for units in owed.chunk_by_mut(|a, b| a.pay_date == b.pay_date) {
        let unsettled = Vec::from_iter(units.iter().map(Owed::unsettled));
        let total: Money = unsettled.iter().copied().sum();
        let is_last = Some(units[0].pay_date) == last;
        let amount = match total.is_negative() {
            _ if is_last => left,
            true if units[0].has_remittance() => Money::ZERO,
            true => total,
            false => total.min(left.at_least_zero()),
        };
        let settled = if total.is_positive() {
            amount.clamp(Money::ZERO, total)
        } else if is_last {
            total
        } else {
            amount
        };
        let beyond = spread(amount - settled, &Vec::from_iter(units.iter().map(|owed| owed.amount)));
        for ((owed, settled), beyond) in units.iter_mut().zip(spread(settled, &unsettled)).zip(beyond) {
            owed.payments.extend((!(settled + beyond).is_zero()).then(|| payment(settled + beyond)));
        }
        left -= amount;
    }
}
