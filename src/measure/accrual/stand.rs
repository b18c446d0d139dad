//! An accrual that was approved for a day now locked, in any kind of book.

use std::collections::BTreeMap;

use crate::base::calendar::Date;
use crate::base::message::{RecordKind, first_few, say};
use crate::base::money::Money;
use crate::base::names::{FundId, Unit};
use crate::base::problem::{Code, Problems};
use crate::book::Book;
use crate::book::accrual::Accrual;
use crate::ledger::event::Event;
use crate::ledger::rules::Given;
use crate::measure::standing::{Approved, Standing, Stood, cost_by_fund};

/// The kinds of event that make and reverse an accrual.
#[derive(Clone, Copy)]
pub struct Kinds {
    pub made: &'static str,
    pub reversed: &'static str,
}

pub const FEDERAL: Kinds = Kinds { made: "pay_accrued", reversed: "accrual_reversed" };
pub const OREGON: Kinds = Kinds { made: "unpaid_pay_accrued", reversed: "unpaid_pay_reversed" };

impl Kinds {
    pub fn of(book: &Book) -> Kinds {
        if book.federal().is_some() { FEDERAL } else { OREGON }
    }
}

/// The funds that the approved accrual is posted in, and that the book no longer has.
fn lost_funds(book: &Book, standing: &Standing, kinds: Kinds, date: Date) -> Vec<FundId> {
    let funds = cost_by_fund(&standing.lines_of(kinds.made, date)).into_keys();
    funds.filter(|fund| book.funds.get(fund).is_none()).collect()
}

/// The approved estimate, if it stands.
pub fn approved<'a>(book: &Book, accrual: &Accrual, standing: &'a Standing, kinds: Kinds) -> Option<&'a Approved> {
    let stands = !accrual.requests.is_empty()
        && !accrual.remeasure
        && lost_funds(book, standing, kinds, accrual.date).is_empty();
    if stands { standing.accrual(accrual.date) } else { None }
}

/// What is to be said of an accrual that is computed today, if one was approved and locked.
pub fn remeasured(
    book: &Book,
    accrual: &Accrual,
    standing: &Standing,
    kinds: Kinds,
    today: Money,
    problems: &Problems,
) -> Option<Stood> {
    let approved = standing.accrual(accrual.date)?;
    let lost = lost_funds(book, standing, kinds, accrual.date);
    if !accrual.remeasure {
        let cause = say!(
            accrual_lost_funds = "this locked accrual is measured afresh, since the book no longer has {funds}",
            funds = first_few(&lost, 6)
        );
        problems.warn(
            Code::Standing,
            &accrual.place,
            cause,
            say!("to let it stand, put that {fund_table} back", fund_table = RecordKind::Fund),
        );
    } else if !book.heading.covers(accrual.date) && !standing.lines_of(kinds.made, accrual.date).is_empty() {
        let cause = "this accrual was approved before first_year, so only its reversal could be measured again";
        problems.error(
            Code::Standing,
            &accrual.place,
            cause,
            "move first_year back to its year to correct it, or take `remeasure` out",
        );
    }
    Some(approved.stood(Some(today), true, &accrual.place))
}

/// The approved lines of the funds that `stands` picks, their exact negatives for the next day, and each fund's cost.
pub fn lines(
    book: &Book,
    accrual: &Accrual,
    approved: &Approved,
    standing: &Standing,
    kinds: Kinds,
    memo: &str,
    stands: &dyn Fn(&FundId) -> bool,
) -> ([Given; 2], BTreeMap<FundId, Money>) {
    let Accrual { date, place, .. } = accrual;
    let [made, taken_back] = [(kinds.made, *date), (kinds.reversed, date.plus_days(1))].map(|(kind, day)| {
        let mut lines = standing.lines_of(kind, day);
        lines.retain(|(_, fund), _| stands(fund));
        lines
    });
    // An accrual from before the book is in its opening balances, and only its reversal was ever approved.
    let by_reversal = !book.heading.covers(*date) && !taken_back.is_empty();
    let mut by_fund = cost_by_fund(if by_reversal { &taken_back } else { &made });
    if by_reversal {
        by_fund.values_mut().for_each(|cost| *cost = -*cost);
    }
    let reversal = if by_reversal { taken_back } else { made.clone() };
    let given = [(kinds.made, *date, made, false), (kinds.reversed, date.plus_days(1), reversal, !by_reversal)].map(
        |(kind, day, lines, negated)| {
            let event = Event::new(kind, day, Unit::of(&FundId::default()), place)
                .memo(memo)
                .supported_by(approved.support("accrual.amount", place));
            let replaces = book.funds.iter().map(|fund| fund.id.clone()).filter(stands).collect();
            Given { event, lines, negated, replaces }
        },
    );
    (given, by_fund)
}
