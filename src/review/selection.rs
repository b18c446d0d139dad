//! The part of a result that was asked for: some funds, cost centers or accounts, from some day.

use std::collections::BTreeSet;

use crate::base::calendar::Date;
use crate::base::message::{Flag, Message, RecordKind, say};
use crate::base::names::{AccountNumber, CostCenter, FundId};
use crate::base::problem::{Code, Fault, Place, Problem};
use crate::base::wording::{list, suggest};
use crate::ledger::journal::{Entry, Line, TrialBalance};
use crate::register::entity::Entity;

/// An empty set lets everything through.
#[derive(Debug, Default)]
pub struct Selection {
    funds: BTreeSet<FundId>,
    cost_centers: BTreeSet<CostCenter>,
    accounts: BTreeSet<AccountNumber>,
    from: Option<Date>,
}

/// A selection as it was typed.
#[derive(Default)]
pub struct Asked<'a> {
    pub funds: &'a [String],
    pub cost_centers: &'a [String],
    pub accounts: &'a [String],
    pub from: Option<Date>,
}

impl Asked<'_> {
    pub fn is_everything(&self) -> bool {
        self.funds.is_empty() && self.cost_centers.is_empty() && self.accounts.is_empty() && self.from.is_none()
    }
}

impl Selection {
    /// A name that nothing bears is refused, since a mistyped one would give an empty report that looks right.
    pub fn read(asked: &Asked, Entity { run, register }: &Entity) -> Result<Selection, Problem> {
        // The batches may hold funds and cost centers that the book no longer has.
        let approved = || register.vouchers().map(|voucher| &voucher.entry);
        let book = &run.book;
        let fund = |name: &str| {
            let former = approved().map(Entry::fund).find(|fund| fund.as_str() == name);
            former.map_or_else(|| book.funds.named(name), Ok).cloned()
        };
        let center = |name: &str| {
            let opening = || run.opening.rows().map(|row| row.line);
            let lines = || run.entries.iter().chain(approved()).flat_map(Entry::lines).chain(opening());
            let found = lines().map(Line::cost_center).find(|center| center.as_str() == name);
            found.cloned().or_else(|| name.is_empty().then(CostCenter::default)).ok_or_else(|| {
                let known: BTreeSet<&str> = lines().map(|line| line.cost_center().as_str()).collect();
                Fault::new("is not the cost center of any entry", suggest(name, known))
            })
        };
        let account = |name: &str| book.rules.chart.account(name).map(|account| account.number.clone());
        if let Some(from) = asked.from.filter(|&from| from > book.through()) {
            let cause =
                say!("{from} is after {through}, the last day that is generated", from, through = book.through());
            let remedy = Message::by_reader(
                say!("give an earlier day, or a later {through}", through = Flag::Through),
                say!("give an earlier day, or a later `through`").leading_to(RecordKind::Book),
            );
            return Err(Problem::error(Code::BadValue, &Place::flag(Flag::From), cause, remedy));
        }
        Ok(Selection {
            funds: each(Flag::Fund, asked.funds, Code::UnknownFund, fund)?,
            cost_centers: each(Flag::CostCenter, asked.cost_centers, Code::BadValue, center)?,
            accounts: each(Flag::Account, asked.accounts, Code::UnknownAccount, account)?,
            from: asked.from,
        })
    }

    /// In words, for a title; `None` if everything is selected.
    pub fn words(&self) -> Option<String> {
        let parts = [
            ("fund", list(&self.funds, " or ")),
            ("cost center", list(self.cost_centers.iter().map(|center| format!("{:?}", center.as_str())), " or ")),
            ("account", list(&self.accounts, " or ")),
            ("from", list(self.from, "")),
        ];
        let given = parts.iter().filter(|(_, names)| !names.is_empty());
        Some(list(given.map(|(kind, names)| format!("{kind} {names}")), ", ")).filter(|words| !words.is_empty())
    }

    pub fn has_fund(&self, fund: &FundId) -> bool {
        admits(&self.funds, fund)
    }

    pub fn has_account(&self, account: &AccountNumber) -> bool {
        admits(&self.accounts, account)
    }

    pub fn has_day(&self, date: Date) -> bool {
        Some(date) >= self.from
    }

    pub fn is_by_cost_center(&self) -> bool {
        !self.cost_centers.is_empty()
    }

    pub fn has_cost_center(&self, center: &CostCenter) -> bool {
        admits(&self.cost_centers, center)
    }

    /// One line that is selected brings in its whole entry, so that what is shown balances.
    pub fn has_entry(&self, entry: &Entry) -> bool {
        let has_line = |line: &Line| self.has_cost_center(line.cost_center()) && admits(&self.accounts, line.account());
        self.has_fund(entry.fund()) && self.has_day(entry.date()) && entry.lines().iter().any(has_line)
    }

    /// The rows of the selected funds and accounts.
    pub fn of_balances(&self, balances: &TrialBalance) -> TrialBalance {
        balances.summed(|row| self.has_fund(row.fund) && admits(&self.accounts, row.line.account()))
    }
}

fn admits<T: Ord>(chosen: &BTreeSet<T>, one: &T) -> bool {
    chosen.is_empty() || chosen.contains(one)
}

fn each<T: Ord>(
    flag: Flag,
    names: &[String],
    code: Code,
    find: impl Fn(&str) -> Result<T, Fault>,
) -> Result<BTreeSet<T>, Problem> {
    let found =
        |name: &String| find(name.trim()).map_err(|fault| fault.of(format!("{name:?}"), code, &Place::flag(flag)));
    names.iter().map(found).collect()
}
