//! What an approver should be told beyond the changes themselves.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use super::format1;
use super::history::Register;
use super::opening::openings;
use super::record::Voucher;
use super::review::Review;
use crate::base::calendar::Date;
use crate::base::message::{Message, RecordKind, Step, first_few, joined, say};
use crate::base::money::Money;
use crate::base::names::FundId;
use crate::base::problem::{Code, Problem, Problems};
use crate::base::wording::list;
use crate::ledger::journal::{AccountType, Balance, Fund, Line, TrialBalance};
use crate::measure::accrual::stand::Kinds;
use crate::measure::payroll::employer_shares;
use crate::measure::run::Run;
use crate::measure::standing::Subject;

fn carry_forward() -> Message {
    say!(
        "if first_year has just moved, move it back, approve what is pending, and open the new year with {closing}. \
         Approving other balances posts nothing for the years left behind",
        closing = Step::PostClosing
    )
}

impl Review<'_> {
    pub fn caution(&self, run: &Run, register: &Register, problems: &Problems) {
        let warnings =
            [self.reopened(run), self.lost_codes(run, register), register.unopened(run), register.remapped(run)];
        warnings.into_iter().flatten().for_each(|warning| problems.add(warning));
        self.warn_of_what_is_gone(run, problems);
        self.warn_of_spent_remeasures(run, problems);
        self.warn_of_pay_left_behind(run, register, problems);
        self.warn_of_cancelled_funds(run, register, problems);
    }

    /// A correction can belong to a fund's own days, and still post after the fund is cancelled.
    fn warn_of_cancelled_funds(&self, run: &Run, register: &Register, problems: &Problems) {
        let funds = register.funds(&run.book);
        let mut costs: BTreeMap<(&FundId, Date), Money> = BTreeMap::new();
        for Voucher { entry, belongs, .. } in self.changes.iter().map(|change| &change.voucher) {
            let Some(cancelled) = funds.get(entry.fund()).and_then(Fund::cancellation) else { continue };
            if *belongs <= cancelled && cancelled < entry.date() {
                let expenses = entry.lines().iter().filter(|line| line.book_account().kind == AccountType::Expense);
                *costs.entry((entry.fund(), cancelled)).or_default() += expenses.map(|line| line.amount).sum();
            }
        }
        for ((fund, cancelled), cost) in costs {
            let cause = say!(
                late_to_cancelled_fund =
                    "late entries with a cost of {cost} post to fund {fund:?}, which was cancelled on {cancelled}",
                cost,
                fund,
                cancelled
            );
            let remedy = "undo the correction, and charge a current fund for the same purpose (31 U.S.C. 1553(b))";
            problems.warn(Code::CancelledFund, &run.book.file.place, cause, remedy);
        }
    }

    /// Once `first_year` has moved past them, the approved years take no more pay, nor any payment.
    fn warn_of_pay_left_behind(&self, run: &Run, register: &Register, problems: &Problems) {
        let heading = &run.book.heading;
        let Some(start) = heading.start() else { return };
        if !run.book.posts_pay() {
            return;
        }
        let Some(approved_from) =
            register.vouchers().map(|voucher| voucher.belongs).min().filter(|&first| first < start)
        else {
            return;
        };
        let approved_from = heading.calendar.start(heading.calendar.year_of(approved_from));
        let is_pay = |voucher: &&Voucher| {
            run.book.rules.rule(voucher.entry.rule()).is_some_and(|rule| rule.on.as_str() == "pay_earned")
        };
        let mut unposted: BTreeMap<Date, Money> = BTreeMap::new();
        for earnings in run.measured.payroll.earnings.iter().filter(|earnings| earnings.is_posted) {
            if (approved_from..start).contains(&earnings.earned.min(earnings.pay_date)) {
                *unposted.entry(earnings.earned).or_default() += earnings.pay.gross() + employer_shares(&earnings.pay);
            }
        }
        for early in &run.measured.payroll.forerunners {
            unposted.entry(early.rest_earned).and_modify(|cost| *cost -= early.cost);
        }
        for voucher in register.vouchers().filter(is_pay) {
            let expenses = voucher.entry.lines().iter().filter(|line| line.book_account().kind == AccountType::Expense);
            unposted.entry(voucher.belongs).and_modify(|cost| *cost -= expenses.map(|line| line.amount).sum());
        }
        let said = unposted
            .iter()
            .filter(|(_, cost)| cost.is_positive())
            .map(|(day, cost)| say!(cost_earned_on = "{cost} earned on {day}", cost, day));
        let said: Vec<Message> = said.collect();
        if !said.is_empty() {
            let cause = say!(
                pay_left_behind =
                    "pay that was never approved is earned or paid before {start}, where nothing is posted: {pay}",
                start,
                pay = first_few(&said, 6)
            );
            let remedy =
                "move first_year back with its own opening balances, approve this, and then move it forward again";
            problems.warn(Code::LeftBehind, &run.book.file.place, cause, remedy);
        }
    }

    /// No ledger's format can show a change of opening balances, so it is a warning too.
    fn reopened(&self, run: &Run) -> Option<Problem> {
        let change = self.opening.as_ref().filter(|change| !change.is_first)?;
        let accounts: BTreeSet<_> = change.difference.rows().map(|row| (row.fund, &row.line.account)).collect();
        let said = accounts.into_iter().map(|(fund, account)| {
            let [old, new] = [&change.approved, &run.opening].map(|balances| balances.balance(fund, account));
            if old == new {
                return say!(
                    opening_divided_otherwise = "{fund} {account} {approved}, divided otherwise",
                    fund,
                    account = account.number,
                    approved = old
                );
            }
            say!(
                opening_differs = "{fund} {account} {approved}, not {given}",
                fund,
                account = account.number,
                approved = old,
                given = new
            )
        });
        let cause = say!(
            opening_changed = "the approved opening balances are not the book's: {accounts}",
            accounts = first_few(said, 6)
        );
        let remedy = match change.has_moved {
            true => carry_forward(),
            false => "they copy the ledger's, so approving them posts nothing: check them against it first".into(),
        };
        Some(Problem::warning(Code::OpeningBalances, &run.book.file.place, cause, remedy))
    }

    /// A liability that is carried forward without its codes is expensed again under them by its next measurement.
    fn lost_codes(&self, run: &Run, register: &Register) -> Option<Problem> {
        if self.changes.is_empty() {
            return None;
        }
        let (own, watched) = (run.book.rules.coding.own(), run.book.rules.watched_accounts());
        let codes = |balances: &TrialBalance| {
            let mut names = BTreeSet::new();
            for Balance { line, .. } in balances.rows().filter(|row| watched.contains(row.line.account())) {
                names.extend((!line.cost_center().as_str().is_empty()).then_some("cost_center"));
                names.extend(line.dimensions.only(&own).iter().map(|(dimension, _)| dimension.name()));
            }
            names
        };
        let approved = codes(&register.carried_forward(run)?);
        let lost = Vec::from_iter(approved.difference(&codes(&run.opening)).copied());
        if lost.is_empty() {
            return None;
        }
        let cause = say!(
            opening_lost_codes = "the approved liabilities are kept by {codes}, and the opening balances are not",
            codes = joined(lost, " and ")
        );
        let closing = Step::PostClosing.with(format!("--by {}", list(approved, ",")));
        let remedy = say!("move first_year back, and carry them forward with {closing}", closing);
        Some(Problem::warning(Code::OpeningBalances, &run.book.file.place, cause, remedy))
    }

    /// A new code for a fund or cost center withdraws all of its entries, and posts them again.
    fn warn_of_what_is_gone(&self, run: &Run, problems: &Problems) {
        let changed = || self.changes.iter().filter(|change| !change.approved.is_empty());
        if changed().next().is_none() {
            return;
        }
        let events = run.entries.iter().flat_map(|entry| entry.events());
        let mut in_use: HashSet<_> = events.map(|event| &event.unit.cost_center).collect();
        // A segment is on lines alone, since its cost is a plan's event.
        in_use.extend(run.entries.iter().flat_map(|entry| entry.lines()).map(Line::cost_center));
        let funds = changed().map(|change| change.voucher.entry.fund()).filter(|id| run.book.funds.get(id).is_none());
        let centers = changed().flat_map(|change| &change.approved).map(Line::cost_center);
        let centers = centers.filter(|center| !center.as_str().is_empty() && !in_use.contains(center));
        for (what, table, gone) in [
            (say!(the_word_fund = "fund"), "funds", funds.map(|id| id.as_str()).collect::<BTreeSet<_>>()),
            (
                say!(the_words_cost_center = "cost center"),
                "cost_centers",
                centers.map(|center| center.as_str()).collect(),
            ),
        ] {
            let Some(first) = gone.first() else { continue };
            let cause = say!(
                code_gone = "{what} {codes:?} has approved entries and is gone from the book, so they are withdrawn",
                what,
                codes = first_few(&gone, 8)
            );
            let remedy = say!(
                "if it only has a new code, keep the old one in the book and give the new one under {export_table}, \
                 as {table} = {{ {first:?} = \"NEW\" }}",
                table,
                first,
                export_table = RecordKind::Export
            );
            problems.warn(Code::Gone, &run.book.file.place, cause, remedy);
        }
    }

    /// Left in, the key would let the next late file change the estimate again.
    fn warn_of_spent_remeasures(&self, run: &Run, problems: &Problems) {
        let federal = run.book.federal();
        let accruals = run.book.accruals.iter().filter(|accrual| accrual.remeasure);
        let estimates =
            federal.iter().flat_map(|federal| &federal.feca.estimates).filter(|estimate| estimate.remeasure);
        let places: BTreeSet<_> = accruals.map(|own| &own.place).chain(estimates.map(|own| &own.place)).collect();
        for stood in run.measured.stood.iter().filter(|stood| places.contains(&stood.place)) {
            let kind =
                if let Subject::Accrual { .. } = stood.subject { Kinds::of(&run.book).made } else { "feca_estimated" };
            let is_pending = self.changes.iter().any(|change| {
                let rule = run.book.rules.rule(change.voucher.entry.rule());
                change.voucher.belongs == stood.subject.date() && rule.is_some_and(|rule| rule.on.as_str() == kind)
            });
            if stood.today == Some(stood.approved) && !is_pending {
                let cause =
                    say!(remeasure_spent = "{subject} is approved as it is now measured", subject = stood.subject);
                problems.warn(Code::Remeasure, &stood.place, cause, "take `remeasure` out, so that it stands again");
            }
        }
    }
}

impl Register {
    /// Format 1 kept no opening balances, but the liabilities that its entries left can be worked out.
    pub fn unopened(&self, run: &Run) -> Option<Problem> {
        if openings(&self.records).next().is_some() {
            return None;
        }
        let start = run.book.heading.start()?;
        let earlier = || self.vouchers().filter(|voucher| voucher.belongs < start);
        earlier().next()?;
        // Debits less credits, over all funds: a new year's book may open them in the successor.
        let mut left = format1::opening_balances(self.batches().next()?.1).ok()?;
        for line in earlier().flat_map(|voucher| voucher.entry.lines()) {
            *left.entry(line.account.number.clone()).or_default() += line.amount;
        }
        let lacking = left.into_iter().filter_map(|(number, left)| {
            run.book.rules.chart.numbered(&number).filter(|account| account.kind == AccountType::Liability)?;
            let opened = run.opening.sum(|row| row.line.account.number == number);
            (opened != left).then(|| {
                say!(liability_differs = "{number} {left}, not {opened}", number, left = (-left), opened = (-opened))
            })
        });
        let lacking: Vec<Message> = lacking.collect();
        let cause = say!(
            liabilities_unopened = "the liabilities approved before {start} differ from the opening ones: {accounts}",
            start,
            accounts = first_few(&lacking, 6)
        );
        (!lacking.is_empty())
            .then(|| Problem::warning(Code::OpeningBalances, &run.book.file.place, cause, carry_forward()))
    }

    /// A reversal goes to the ledger's code of the day, which may not be its original's.
    fn remapped(&self, run: &Run) -> Option<Problem> {
        let old = &self.batches().next_back()?.1.cover.settings;
        let new = &run.book.export;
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
        let cause = say!(
            ledger_codes_moved = "{export_table} has new ledger codes for {codes}, which earlier batches posted to",
            codes = first_few(&moved, 8),
            export_table = RecordKind::Export
        );
        let remedy = "their adjustments and reversals go to the new codes: move the loaded balances over in the ledger";
        (!moved.is_empty()).then(|| Problem::warning(Code::LedgerCodes, &run.book.file.place, cause, remedy))
    }
}
