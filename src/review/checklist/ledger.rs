//! Checks of the trial balance itself.

use std::collections::BTreeMap;

use super::year::YearEnd;
use super::{Check, Finding, outside};
use crate::base::message::{Action, Fact, Message, RecordKind, counted, first_few, give, joined, say, tabled};
use crate::base::money::Money;
use crate::base::names::{Word, words};
use crate::base::problem::Problems;
use crate::base::record;
use crate::ledger::journal::{Account, Fund};
use crate::ledger::rules::Role;

pub const FEDERAL_CHECKS: &[Check] = &[
    Check::always("appropriations-used", "Appropriations used tie out", appropriations_used),
    Check::always("trading-partners", "Balances are confirmed with trading partners", outside::trading_partners),
];
pub const CHECKS: &[Check] = &[
    Check::always("ledger", "The general ledger agrees with the approved batches", outside::ledger),
    Check::always("balanced", "Each set of accounts balances in each fund", balanced),
    Check::always("abnormal-balances", "Abnormal balances are explained", abnormal_balances),
    Check::always("closing", "Nominal accounts are zero after closing", closing),
];

fn appropriations_used(at: &YearEnd) -> Finding {
    let budgetary = at.run.book.rules.flags.get("budgetary") == Some(&true);
    let mut total = Money::ZERO;
    let mut differing = Vec::new();
    let mut funds = at.run.book.funds.iter().filter(|fund| fund.appropriated).peekable();
    if funds.peek().is_none() {
        return Finding::skipped("No fund is appropriated");
    }
    for fund in funds {
        let both =
            |roles: [Role; 2]| roles.into_iter().map(|role| at.activity_in(&fund.id, role, |_| true)).sum::<Money>();
        let used = both([Role::AppropriationsUsed, Role::AppropriationsDisbursed]);
        let expended = -both([Role::ExpendedAppropriations, Role::ExpendedDisbursed]);
        let incurred = if budgetary {
            -both([Role::DeliveredUnpaid, Role::DeliveredPaid]) - both([Role::UpwardUnpaid, Role::DownwardUnpaid])
        } else {
            -at.activity_in(&fund.id, Role::Cash, |entry| {
                entry.events().iter().all(|event| event.kind.as_str() != "appropriation")
            })
        };
        if used != expended || used != incurred {
            differing.push(say!(
                "fund {fund} used {used}, expended {expended} and incurred {incurred}",
                fund = fund.id,
                used,
                expended,
                incurred
            ));
        }
        total += used;
    }
    let basis = if budgetary { say!("delivered orders") } else { say!("payments") };
    if differing.is_empty() {
        return Finding::pass(say!(
            "Used {total}, equal to expended appropriations and to {basis}, fund by fund",
            total,
            basis
        ));
    }
    let funds = tabled(first_few(&differing, 6), &differing, "fund", &["Fund", "Used", "Expended", "Incurred"]);
    let remedy = say!(
        "give each of the book's own rules that spends an appropriation its appropriations-used and budgetary lines"
    );
    Finding::fail(say!("Used, expended and {basis} differ: {funds}", basis, funds), remedy.leading_to(Action::EditBook))
}

fn balanced(at: &YearEnd) -> Finding {
    let mut rows = Vec::new();
    let mut agrees = true;
    for fund in at.balances.funds() {
        let mut sets: BTreeMap<&str, [Money; 2]> = BTreeMap::new();
        for line in at.balances.of(fund) {
            let set = if at.run.book.federal().is_some() { line.account.set() } else { "all" };
            sets.entry(set).or_default()[usize::from(line.amount.is_negative())] += line.amount.abs();
        }
        for (set, [debits, credits]) in sets {
            agrees &= debits == credits;
            rows.push(say!("{fund} {set} {debits} and {credits}", fund, set, debits, credits));
        }
    }
    if rows.is_empty() {
        return Finding::skipped("There are no balances");
    }
    let sets = tabled(first_few(&rows, 12), &rows, "set", &["Fund", "Accounts", "Debits", "Credits"]);
    let remedy = say!("correct the opening balances").leading_to(RecordKind::Opening);
    Finding::tie(agrees, say!("Debits and credits: {sets}", sets), remedy)
}

pub fn side_of(amount: Money) -> Message {
    if amount.is_negative() { say!(credit_side = "credit") } else { say!(debit_side = "debit") }
}

words! {
    When {
        Always = "always", Slice = "slice", Expired = "expired", PayUnposted = "pay-unposted", Offset = "offset",
        PaidAhead = "paid-ahead",
    }
}

struct Expected {
    when: When,
    roles: Vec<Role>,
    /// The roles that offset them.
    with: Vec<Role>,
    reason: String,
}

impl Expected {
    fn shipped() -> Vec<Expected> {
        let read = |record: &record::Record| {
            Some(Expected {
                when: record.required("when")?,
                roles: record.required("roles")?,
                with: record.optional("with").unwrap_or_default(),
                reason: record.required("reason")?,
            })
        };
        record::shipped("abnormal.toml", &Problems::default(), |file| Some(file.tables("expected", read)))
            .unwrap_or_default()
    }

    fn explains(&self, at: &YearEnd, fund: &Fund, account: &Account) -> bool {
        let book = &at.run.book;
        let applies = match self.when {
            When::Always => true,
            When::Expired => fund.expired_on(at.date),
            When::PayUnposted => book.payroll.is_empty() || book.payroll.iter().any(|payroll| !payroll.post),
            When::PaidAhead => at.has_paid_ahead(&fund.id),
            When::Offset => {
                let offsets = self.with.iter().filter_map(|&role| at.role(role)).map(|other| &other.number);
                let together: Vec<_> = offsets.chain([&account.number]).collect();
                let lines = at.balances.of(&fund.id).filter(|line| together.contains(&line.account()));
                !account.is_abnormal(lines.map(|line| line.amount).sum())
            }
            When::Slice => !at.funded.contains(&fund.id),
        };
        applies
            && self
                .roles
                .iter()
                .flat_map(|role| book.rules.chart.all_of(role.word()))
                .any(|known| known.number == account.number)
    }
}

struct Abnormal<'a> {
    fund: &'a Fund,
    account: &'a Account,
    amount: Money,
}

impl Abnormal<'_> {
    const HEADINGS: &'static [&'static str] = &["Fund", "Account", "Balance", "Side", "Reason"];

    fn row(&self) -> Message {
        let Abnormal { fund, account, amount } = *self;
        say!(
            "{fund} {account} {amount} {side}",
            fund = fund.id,
            account = account.number,
            amount = amount.abs(),
            side = side_of(amount)
        )
    }

    fn row_with(&self, reason: &str) -> Message {
        let Abnormal { fund, account, amount } = *self;
        say!(
            "{fund} {account} {amount} {side} ({reason})",
            fund = fund.id,
            account = account.number,
            amount = amount.abs(),
            side = side_of(amount),
            reason
        )
    }

    /// The book's own reason comes before a shipped one.
    fn reason<'a>(&self, at: &YearEnd<'a>, expected: &'a [Expected]) -> Option<&'a str> {
        for own in &at.run.book.checklist.abnormal {
            if own.year == at.year && own.fund == self.fund.id && own.account == self.account.number {
                return Some(&own.reason);
            }
        }
        let known = expected.iter().find(|expected| expected.explains(at, self.fund, self.account))?;
        Some(&known.reason)
    }
}

fn abnormal_balances(at: &YearEnd) -> Finding {
    let expected = Expected::shipped();
    let mut unexplained = Vec::new();
    let mut explained: BTreeMap<&str, Vec<Abnormal>> = BTreeMap::new();
    for fund in at.run.book.funds.iter() {
        let mut accounts: BTreeMap<&Account, Money> = BTreeMap::new();
        for line in at.balances.of(&fund.id) {
            *accounts.entry(&line.account).or_default() += line.amount;
        }
        for (account, amount) in accounts.into_iter().filter(|(account, amount)| account.is_abnormal(*amount)) {
            let balance = Abnormal { fund, account, amount };
            match balance.reason(at, &expected) {
                Some(reason) => explained.entry(reason.trim_end_matches('.')).or_default().push(balance),
                None => unexplained.push(balance),
            }
        }
    }
    if let Some(Abnormal { fund, account, .. }) = unexplained.first() {
        let rows: Vec<Message> = unexplained.iter().map(Abnormal::row).collect();
        let balances = tabled(first_few(&rows, 12), &rows, "balance", &Abnormal::HEADINGS[..4]);
        let year = at.year;
        let abnormal =
            give(RecordKind::Abnormal).with("year", year).with("fund", &fund.id).with("account", &account.number);
        let remedy = say!(
            "correct each, or add an {abnormal} with «year = {year}», its fund, account and \
                 reason",
            abnormal,
            year
        );
        return Finding::fail(say!("Unexplained: {balances}", balances), remedy);
    }
    if explained.is_empty() {
        return Finding::pass("No balance is abnormal");
    }
    let mut by_reason = Vec::new();
    let mut rows = Vec::new();
    for (reason, balances) in &explained {
        by_reason.push(say!(
            "{balances} ({reason})",
            balances = first_few(balances.iter().map(Abnormal::row), 6),
            reason
        ));
        rows.extend(balances.iter().map(|balance| balance.row_with(reason)));
    }
    let balances = tabled(joined(by_reason, "; "), &rows, "balance", Abnormal::HEADINGS);
    Finding::pass(say!("Explained: {balances}", balances))
}

fn left_after_closing(at: &YearEnd, is_wanted: impl Fn(&Account) -> bool) -> Vec<Message> {
    let mut left = Vec::new();
    for row in at.closed.rows().filter(|row| is_wanted(&row.line.account)) {
        let line = row.line;
        left.push(say!(
            balance_not_closed = "{fund} {account} {amount}",
            fund = row.fund,
            account = line.account.number,
            amount = line.amount
        ));
    }
    left
}

fn listed(balances: &[Message]) -> Fact {
    tabled(first_few(balances, 12), balances, "balance", &["Fund", "Account", "Debits less credits"])
}

fn closing(at: &YearEnd) -> Finding {
    let rules = &at.run.book.rules;
    let must_close = |account: &Account| account.is_nominal() && !rules.chart.stays_open(account);
    let nominal = left_after_closing(at, must_close);
    if !nominal.is_empty() {
        return Finding::fail(
            say!("Left after closing: {balances}", balances = listed(&nominal)),
            say!(
                "correct the book's own {closing} rules so that they take these accounts",
                closing = RecordKind::Closing
            ),
        );
    }
    let before = at.balances.rows().filter(|row| must_close(&row.line.account)).count();
    let closed = say!(
        nominal_balances_closed = "{before} before closing, none after",
        before = counted(before, "nominal balance")
    );
    let carried = left_after_closing(at, |account| rules.lacks_closing(account));
    if carried.is_empty() {
        return Finding::pass(closed);
    }
    let figures = say!(
        balances_carried_forward = "{closed}. Carried forward, since no rule closes them: {balances}",
        closed,
        balances = listed(&carried)
    );
    // If the book defines an account, it is the book's own decision whether that account closes.
    let doubts = left_after_closing(at, |account| rules.lacks_closing(account) && !rules.chart.is_own(account));
    if doubts.is_empty() {
        return Finding::pass(figures);
    }
    let remedy = say!(
        "look these up in Treasury's closing entries, and add a {closing} rule for each that closes",
        closing = RecordKind::Closing
    );
    Finding::warn(figures, remedy).signable_for(doubts)
}
