//! Changes to a book that leave its entries equal to the approved ones, and yet put the ledger out.

use std::collections::{BTreeMap, BTreeSet};

use super::{Batch, Register};
use crate::journal::AccountType;
use crate::money::Money;
use crate::problem::{Problem, Problems};
use crate::run::Run;
use crate::table::Cell;
use crate::wording::some;

impl Register {
    pub fn caution(&self, run: &Run, problems: &Problems) {
        self.unopened(run).into_iter().chain(self.remapped(run)).for_each(|warning| problems.add(warning));
    }

    /// If `first_year` has moved past approved entries, the opening balances must take up the liabilities they left.
    pub fn unopened(&self, run: &Run) -> Option<Problem> {
        let (start, (_, first)) = (run.book.heading.start()?, self.batches().next()?);
        let earlier = || self.vouchers().filter(|voucher| voucher.belongs < start);
        earlier().next()?;
        // Debits less credits, over all funds: a new year's book may open them in the successor.
        let mut left = first.opening_balances();
        for line in earlier().flat_map(|voucher| voucher.entry.lines()) {
            *left.entry(line.account.number.as_str()).or_default() += line.amount;
        }
        let lacking = left.into_iter().filter_map(|(number, left)| {
            run.book.rules.chart.numbered(&number.into()).filter(|account| account.kind == AccountType::Liability)?;
            let opened = run.opening.sum(|row| row.line.account.number.as_str() == number);
            (opened != left).then(|| format!("{number} {}, not {}", (-left).grouped(), (-opened).grouped()))
        });
        let lacking: Vec<String> = lacking.collect();
        let cause =
            format!("the liabilities approved before {start} differ from the opening ones: {}", some(&lacking, 6));
        let remedy =
            "move first_year back, or give that day's balances as [[opening]]; else leave and FECA are posted again";
        (!lacking.is_empty()).then(|| Problem::warning("opening-balances", &run.book.file.place, cause, remedy))
    }

    /// A reversal goes to the ledger's code of the day, which may not be its original's.
    fn remapped(&self, run: &Run) -> Option<Problem> {
        let (old, new) = (&self.batches().last()?.1.cover.settings, &run.book.export);
        if old.accounts == new.accounts && old.funds == new.funds && old.cost_centers == new.cost_centers {
            return None;
        }
        let mut moved = BTreeSet::new();
        for entry in self.vouchers().map(|voucher| &voucher.entry) {
            moved.extend((old.funds.get(entry.fund()) != new.funds.get(entry.fund())).then(|| entry.fund().as_str()));
            for (account, center) in entry.lines().iter().map(|line| (line.account(), line.cost_center())) {
                moved.extend((old.accounts.get(account) != new.accounts.get(account)).then(|| account.as_str()));
                moved.extend((old.cost_centers.get(center) != new.cost_centers.get(center)).then(|| center.as_str()));
            }
        }
        let cause = format!(
            "[export] has new ledger codes for {}, which earlier batches posted to",
            some(&Vec::from_iter(&moved), 8)
        );
        let remedy = "their adjustments and reversals go to the new codes: move the loaded balances over in the ledger";
        (!moved.is_empty()).then(|| Problem::warning("ledger-codes", &run.book.file.place, cause, remedy))
    }
}

impl Batch {
    /// The name of the kept sheet with the columns of `balance --format csv`.
    pub const TRIAL_BALANCE: &str = "Trial balance";

    /// For the first batch, which held the whole book: its trial balance less its entries, by account.
    fn opening_balances(&self) -> BTreeMap<&str, Money> {
        let sheets = self.sheets.iter().filter(|sheet| sheet.name == Batch::TRIAL_BALANCE);
        let tables = sheets.flat_map(|sheet| &sheet.sections).flat_map(|section| &section.tables);
        let mut balances: BTreeMap<&str, Money> = BTreeMap::new();
        for row in tables.flat_map(|table| &table.rows) {
            if let [_, Cell::Text(account), _, _, _, debit, credit] = &row.cells[..] {
                let amount = |cell: &Cell| if let Cell::Money(amount) = cell { *amount } else { Money::ZERO };
                *balances.entry(account).or_default() += amount(debit) - amount(credit);
            }
        }
        for line in self.vouchers.iter().flat_map(|voucher| voucher.entry.lines()) {
            *balances.entry(line.account.number.as_str()).or_default() -= line.amount;
        }
        balances
    }
}
