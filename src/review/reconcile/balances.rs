//! A ledger's trial balance against the opening balances and the approved batches.

use std::collections::{BTreeMap, BTreeSet};

use super::codes::LedgerTranslations;
use super::finding::{Check, Comparison};
use super::segment::FundSegment;
use super::unplaced;
use crate::base::message::{Reading, RecordKind, first_few, say};
use crate::base::money::Money;
use crate::base::names::{AccountNumber, FundId};
use crate::base::privacy::shown;
use crate::base::problem::{Code, Problems};
use crate::base::record;
use crate::book::Book;
use crate::book::outside::{LedgerFile, Reconciling, Whose};
use crate::input::ledger::Lines;
use crate::ledger::journal::TrialBalance;
use crate::measure::run::Run;
use crate::register::Register;

type Key = (FundId, AccountNumber);
type Amounts = BTreeMap<Key, Money>;

/// The accounts that only this book posts to.
fn usual_accounts(book: &Book) -> Vec<AccountNumber> {
    let read = |file: &record::Record| Some([file.required::<Vec<String>>("roles")?, file.required("shared")?]);
    let [roles, shared] = record::shipped("reconciled.toml", &Problems::default(), read).unwrap_or_default();
    let chart = &book.rules.chart;
    let is_own = |role: &str| {
        if chart.illustrative { shared.iter().all(|other| other != role) } else { roles.iter().any(|own| own == role) }
    };
    let [own, others] = [true, false].map(|wanted| {
        let accounts =
            chart.roles().filter(|(role, _)| is_own(role) == wanted).flat_map(|(role, _)| chart.all_of(role));
        accounts.map(|account| account.number.clone()).collect::<BTreeSet<_>>()
    });
    own.difference(&others).cloned().collect()
}

pub fn compare(
    run: &Run,
    register: &Register,
    balances: &TrialBalance,
    ledger: &LedgerFile,
    lines: &Lines,
    codes: &LedgerTranslations,
    problems: &Problems,
) -> Vec<Comparison> {
    let book = &run.book;
    let accounts = ledger.accounts.clone().unwrap_or_else(|| usual_accounts(book));
    let accounts: BTreeSet<AccountNumber> = accounts.iter().map(|account| codes.accounts.ours(account)).collect();
    let only = ledger.fund.as_ref().map(|fund| codes.funds.ours(fund));
    let key = |fund: &FundId, account: &AccountNumber| {
        let key = (codes.funds.ours(fund), codes.accounts.ours(account));
        (accounts.contains(&key.1) && only.as_ref().is_none_or(|only| *only == key.0)).then_some(key)
    };
    let mut both: BTreeMap<Key, [Money; 2]> = BTreeMap::new();
    for row in balances.rows() {
        key(row.fund, row.line.account())
            .into_iter()
            .for_each(|key| both.entry(key).or_default()[0] += row.line.amount);
    }
    let segment = FundSegment::find(lines.strings(), codes).map(|(segment, _)| segment);
    let mut strangers = BTreeSet::new();
    for (coded, sums) in lines.sums.iter().filter(|(_, sums)| !sums.net.is_zero()) {
        let Some(account) = codes.accounts.theirs(&coded.account).filter(|account| accounts.contains(account)) else {
            continue;
        };
        let written = coded.written_fund().or_else(|| segment?.of(&coded.account, codes));
        let fund = match written {
            Some(text) => codes.funds.theirs(text),
            None => codes.funds.theirs(&coded.account).or(only.clone()).or(book.funds.sole().cloned()),
        };
        match (fund, written) {
            (Some(fund), _) => {
                key(&fund, &account).into_iter().for_each(|key| both.entry(key).or_default()[1] += sums.net)
            }
            (None, Some(text)) => strangers.extend([shown(text)]),
            (None, None) => {
                let remedy = say!(
                    "name its heading with columns = {{ fund = \"...\" }}, give `fill_down`, or say whose file it is \
                     with `fund`"
                )
                .leading_to(Reading::Columns);
                problems.error(
                    Code::MissingColumn,
                    ledger.export.place(),
                    say!("a balance in account {account} names no fund", account),
                    remedy,
                );
                return Vec::new();
            }
        }
    }
    if !strangers.is_empty() {
        let cause = say!(
            "balances in our accounts are passed over for funds that the book does not have: {funds}",
            funds = first_few(strangers, 6)
        );
        problems.note(
            Code::UnknownFund,
            ledger.export.place(),
            cause,
            say!("if one is ours, give its code under {funds}", funds = RecordKind::ExportFunds),
        );
    }

    let mut left = Amounts::new();
    let mut comparisons = Vec::new();
    for (own, [ours, theirs]) in both.into_iter().filter(|(_, amounts)| *amounts != [Money::ZERO; 2]) {
        let mut comparison = Comparison::new(Check::Balance, ledger.date, ledger.export.place(), ours, theirs);
        let is_its = |item: &&Reconciling| matches!(&item.whose, Whose::Fund(fund) if key(fund, &item.account).as_ref() == Some(&own));
        left.insert(own.clone(), comparison.explain(book.outside.items.iter().filter(is_its)));
        comparisons.push(Comparison { fund: Some(own.0), account: Some(own.1), ..comparison });
    }
    left.retain(|_, amount| !amount.is_zero());
    if register.batches().next().is_none() {
        for comparison in comparisons.iter_mut().filter(|comparison| !comparison.outcome.is_settled()) {
            comparison.remark("no batch is approved yet");
        }
    }
    if let Some((batch, remark)) = batches_at_fault(run, register, ledger, &left, &key) {
        for comparison in comparisons.iter_mut().filter(|comparison| !comparison.outcome.is_settled()) {
            comparison.batch = Some(batch);
            comparison.remark(&remark);
        }
    }
    let is_compared = |account: &AccountNumber| accounts.contains(account);
    comparisons.extend(unplaced::compare(ledger, lines, codes, &is_compared, problems));
    comparisons
}

/// A batch that was never loaded or was loaded twice, or the last several if none was loaded, that accounts for all that is left.
fn batches_at_fault(
    run: &Run,
    register: &Register,
    ledger: &LedgerFile,
    left: &Amounts,
    key: &dyn Fn(&FundId, &AccountNumber) -> Option<Key>,
) -> Option<(u32, String)> {
    let calendar = run.book.heading.calendar;
    let is_left = |effect: &Amounts, times: i64| {
        let effect = effect.iter().filter(|(_, amount)| !amount.is_zero());
        effect.map(|(key, amount)| (key, amount.times_whole(times))).eq(left.iter().map(|(key, &amount)| (key, amount)))
    };
    if left.is_empty() {
        return None;
    }
    let mut since = Amounts::new();
    let mut several = None;
    for (_, batch) in register.batches().rev() {
        let mut effect = Amounts::new();
        for entry in batch.vouchers.iter().map(|voucher| &voucher.entry).filter(|entry| entry.date() <= ledger.date) {
            let is_closed = calendar.year_of(entry.date()) < calendar.year_of(ledger.date);
            for line in entry.lines().iter().filter(|line| !(is_closed && line.account.is_nominal())) {
                key(entry.fund(), line.account())
                    .into_iter()
                    .for_each(|key| *effect.entry(key).or_default() += line.amount);
            }
        }
        let number = batch.number;
        for (times, what) in [(-1, "was never loaded"), (1, "was loaded twice")] {
            if is_left(&effect, times) {
                return Some((number, format!("the differences are as if batch {number} {what}")));
            }
        }
        effect.into_iter().for_each(|(key, amount)| *since.entry(key).or_default() += amount);
        several = several.or(is_left(&since, -1).then(|| {
            (number, format!("the differences are as if batch {number} and those after it were never loaded"))
        }));
    }
    several
}
