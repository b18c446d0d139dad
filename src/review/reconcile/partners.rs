//! What a trading partner reports, against the entity's balance with it.

use super::finding::{Check, Comparison};
use crate::base::message::{RecordKind, say};
use crate::base::money::Money;
use crate::base::problem::{Code, Problem};
use crate::book::outside::{Confirmation, Reconciling, Whose};
use crate::ledger::journal::Line;
use crate::measure::run::Run;
use crate::register::LedgerView;

const PARTNER_ACCOUNT: &str = "partner_account";

pub fn compare(run: &Run, view: &LedgerView, confirmation: &Confirmation) -> Result<Comparison, Problem> {
    let Confirmation { date, partner, partner_account, account, amount, place } = confirmation;
    let book = &run.book;
    let is_theirs = |line: &Line| line.account() == account && line.party.partner == Some(*partner);
    let whole = view.ledger(*date, false)?.balances.sum(|row| is_theirs(row.line));
    let mut note = format!("partner {}", partner.as_str());
    let mut ours = whole;
    if let Some(code) = partner_account {
        if book.dimensions().iter().all(|dimension| dimension.name() != PARTNER_ACCOUNT) {
            let remedy = say!(
                "add it to `dimensions` under {book}, or confirm the partner's whole balance",
                book = RecordKind::Book
            );
            return Err(Problem::error(
                Code::BadValue,
                place,
                "the book's lines have no partner_account to compare this with",
                remedy,
            ));
        }
        let calendar = book.heading.calendar;
        let entries = view.vouchers.iter().map(|voucher| &voucher.entry).filter(|entry| entry.date() <= *date);
        let lines = entries.flat_map(|entry| {
            let is_open = calendar.year_of(entry.date()) == calendar.year_of(*date);
            entry.lines().iter().filter(move |line| is_theirs(line) && (is_open || !line.account.is_nominal()))
        });
        ours = lines.clone().filter(|line| line.dimension(PARTNER_ACCOUNT) == code).map(|line| line.amount).sum();
        let coded: Money =
            lines.filter(|line| !line.dimension(PARTNER_ACCOUNT).is_empty()).map(|line| line.amount).sum();
        note += &format!(", account {code}");
        if coded != whole {
            note += &format!("; {} with this partner has no partner_account", (whole - coded).grouped());
        }
    }
    let mut comparison = Comparison::new(Check::Confirmation, *date, place, ours, *amount);
    let is_its = |item: &&Reconciling| {
        item.account == *account
            && matches!(&item.whose, Whose::Partner(own, code) if own == partner && (code.is_none() || code == partner_account))
    };
    comparison.explain(book.outside.items.iter().filter(is_its));
    comparison.remark(&note);
    Ok(Comparison { partner: Some(*partner), account: Some(account.clone()), ..comparison })
}
