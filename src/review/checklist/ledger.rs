//! Checks of the trial balance itself.

use std::collections::BTreeMap;

use super::year::YearEnd;
use super::{Check, Finding, outside};
use crate::base::money::Money;
use crate::base::names::{Word, words};
use crate::base::problem::Problems;
use crate::base::record;
use crate::base::wording::{count, list, some};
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
    let (mut total, mut apart) = (Money::ZERO, Vec::new());
    let mut funds = at.run.book.funds.iter().filter(|fund| fund.appropriated).peekable();
    if funds.peek().is_none() {
        return Finding::skipped("No fund is appropriated");
    }
    for fund in funds {
        let both =
            |roles: [Role; 2]| roles.into_iter().map(|role| at.activity_in(&fund.id, role, |_| true)).sum::<Money>();
        let used = both([Role::AppropriationsUsed, Role::AppropriationsDisbursed]);
        let expended = -both([Role::ExpendedAppropriations, Role::ExpendedDisbursed]);
        let funded = match budgetary {
            true => {
                -both([Role::DeliveredUnpaid, Role::DeliveredPaid]) - both([Role::UpwardUnpaid, Role::DownwardUnpaid])
            }
            false => -at.activity_in(&fund.id, Role::Cash, |entry| {
                entry.events().iter().all(|event| event.kind.as_str() != "appropriation")
            }),
        };
        if used != expended || used != funded {
            apart.push(format!(
                "fund {} used {}, expended {} and incurred {}",
                fund.id,
                used.grouped(),
                expended.grouped(),
                funded.grouped()
            ));
        }
        total += used;
    }
    let basis = if budgetary { "delivered orders" } else { "payments" };
    match apart.is_empty() {
        true => Finding::pass(format!(
            "Used {}, equal to expended appropriations and to {basis}, fund by fund",
            total.grouped()
        )),
        false => Finding::fail(
            format!("Used, expended and {basis} differ: {}", some(&apart, 6)),
            "give each of the book's own rules that spends an appropriation its appropriations-used and budgetary lines",
        ),
    }
}

fn balanced(at: &YearEnd) -> Finding {
    let (mut said, mut agrees) = (Vec::new(), true);
    for fund in at.balances.funds() {
        let mut sets: BTreeMap<&str, [Money; 2]> = BTreeMap::new();
        for line in at.balances.of(fund) {
            sets.entry(line.account.set()).or_default()[usize::from(line.amount.is_negative())] += line.amount.abs();
        }
        for (set, [debits, credits]) in sets {
            agrees &= debits == credits;
            said.push(format!("{fund} {set} {} and {}", debits.grouped(), credits.grouped()));
        }
    }
    match said.is_empty() {
        true => Finding::skipped("There are no balances"),
        false => {
            Finding::tie(agrees, format!("Debits and credits: {}", some(&said, 12)), "correct the opening balances")
        }
    }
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
            When::Slice => !book.events.iter().any(|event| {
                event.kind.as_str() == "appropriation"
                    && event.unit.fund == fund.id
                    && event.date <= at.date
                    && book.heading.covers(event.date)
            }),
        };
        applies
            && self
                .roles
                .iter()
                .flat_map(|role| book.rules.chart.all_of(role.word()))
                .any(|known| known.number == account.number)
    }
}

fn abnormal_balances(at: &YearEnd) -> Finding {
    let (expected, mut unexplained) = (Expected::shipped(), Vec::new());
    let mut explained: BTreeMap<&str, Vec<String>> = BTreeMap::new();
    for fund in at.run.book.funds.iter() {
        let mut accounts: BTreeMap<&Account, Money> = BTreeMap::new();
        at.balances.of(&fund.id).for_each(|line| *accounts.entry(&line.account).or_default() += line.amount);
        for (account, amount) in accounts.into_iter().filter(|(account, amount)| account.is_abnormal(*amount)) {
            let said = format!(
                "{} {} {} {}",
                fund.id,
                account.number,
                amount.abs().grouped(),
                if amount.is_negative() { "credit" } else { "debit" }
            );
            let own = at
                .run
                .book
                .checklist
                .abnormal
                .iter()
                .find(|own| (own.year, &own.fund, &own.account) == (at.year, &fund.id, &account.number));
            let known = || {
                expected.iter().find(|expected| expected.explains(at, fund, account)).map(|expected| &expected.reason)
            };
            match own.map(|own| &own.reason).or_else(known) {
                Some(reason) => explained.entry(reason.trim_end_matches('.')).or_default().push(said),
                None => unexplained.push(said),
            }
        }
    }
    if !unexplained.is_empty() {
        let remedy =
            format!("correct each, or add an [[abnormal]] with year = {}, its fund, account and reason", at.year);
        return Finding::fail(format!("Unexplained: {}", some(&unexplained, 12)), remedy);
    }
    let reasons = list(explained.iter().map(|(reason, balances)| format!("{} ({reason})", some(balances, 6))), "; ");
    Finding::pass(if explained.is_empty() {
        "No balance is abnormal".to_owned()
    } else {
        format!("Explained: {reasons}")
    })
}

fn closing(at: &YearEnd) -> Finding {
    let rules = &at.run.book.rules;
    let left = |wanted: &dyn Fn(&Account) -> bool| -> Vec<String> {
        let rows = at.closed.rows().filter(|row| wanted(&row.line.account));
        rows.map(|row| format!("{} {} {}", row.fund, row.line.account.number, row.line.amount.grouped())).collect()
    };
    let must_close = |account: &Account| account.is_nominal() && !rules.chart.stays_open(account);
    let nominal = left(&must_close);
    if !nominal.is_empty() {
        return Finding::fail(
            format!("Left after closing: {}", some(&nominal, 12)),
            "correct the book's own [[closing]] rules so that they take these accounts",
        );
    }
    let before = at.balances.rows().filter(|row| must_close(&row.line.account)).count();
    let closed = format!("{} before closing, none after", count(before, "nominal balance"));
    let open = left(&|account| rules.lacks_closing(account));
    if open.is_empty() {
        return Finding::pass(closed);
    }
    let figures = format!("{closed}. Carried forward, since no rule closes them: {}", some(&open, 12));
    // How an account closes that the book defines is the book's own decision.
    if left(&|account| rules.lacks_closing(account) && !rules.chart.is_own(account)).is_empty() {
        return Finding::pass(figures);
    }
    Finding::warn(
        figures,
        "look these up in Treasury's closing entries, and add a [[closing]] rule for each that closes",
    )
    .signable()
}
