//! Estimates that were approved for a day now locked.
//!
//! On 30 September 80% of the last pay period is accrued, approved and locked. In November back pay of 1,000 arrives
//! for that period. Computed afresh, the accrual would grow by 800 in a year whose statements are out. But a change in
//! an estimate is prospective (Interpretation 4 ¶18): the approved figure stands, and the next measurement takes up
//! the difference. [`Standing`] is those figures as a plain value, which is read from the register and handed in.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use serde::{Deserialize, Serialize};

use super::worksheet::Workings;
use crate::base::calendar::Date;
use crate::base::message::{Fact, ToFact, say};
use crate::base::money::{Money, Rate};
use crate::base::names::{EventKind, FundId, SourceName};
use crate::base::problem::Place;
use crate::book::feca::Level;
use crate::input::LeftBehind;
use crate::ledger::event::Support;
use crate::ledger::journal::AccountType;
use crate::ledger::rules::ApprovedLines;

/// Which estimate it is. Like [`Estimate`], its serialized form is part of the register's format.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(tag = "of", rename_all = "lowercase")]
pub enum Subject {
    Accrual {
        date: Date,
    },
    /// Format 1 does not say whose an estimate is if it is the entity's only one.
    Feca {
        date: Date,
        fund: Option<FundId>,
    },
}

/// What an estimate was measured from, beside the inputs.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Choice {
    /// The accrual of a book with one source and no figures of its own.
    Share {
        base: Date,
        percent: Rate,
    },
    /// `own` are the funds that it leaves out, since the book gave theirs outright.
    Shares {
        shares: Vec<Share>,
        own: BTreeSet<FundId>,
    },
    Level(Level),
}

/// One source's part of an accrual.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Share {
    pub source: SourceName,
    pub base: Date,
    pub percent: Rate,
    pub amount: Money,
}

impl Choice {
    pub fn of(shares: Vec<Share>, own: BTreeSet<FundId>) -> Choice {
        match &shares[..] {
            [only] if own.is_empty() && only.source.as_str().is_empty() => {
                Choice::Share { base: only.base, percent: only.percent }
            }
            _ => Choice::Shares { shares, own },
        }
    }

    /// `amount` is the whole estimate's.
    pub fn shares(&self, amount: Money) -> Vec<Share> {
        match self {
            &Choice::Share { base, percent } => vec![Share { source: SourceName::default(), base, percent, amount }],
            Choice::Shares { shares, .. } => shares.clone(),
            Choice::Level(_) => Vec::new(),
        }
    }

    pub fn own(&self) -> BTreeSet<FundId> {
        if let Choice::Shares { own, .. } = self { own.clone() } else { BTreeSet::new() }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Estimate {
    pub subject: Subject,
    pub choice: Choice,
    pub amount: Money,
    pub workings: Workings,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Approved {
    pub batch: u32,
    pub estimate: Estimate,
}

#[derive(Clone, Debug, Default)]
pub struct Standing {
    /// The latest approved of each.
    pub estimates: BTreeMap<Subject, Approved>,
    /// What was approved from each accrual's base through its reversal.
    pub lines: BTreeMap<(Date, EventKind), ApprovedLines>,
    pub left_behind: Option<LeftBehind>,
}

/// How a locked estimate fared in a run.
#[derive(Clone, Debug)]
pub struct Stood {
    pub subject: Subject,
    pub batch: u32,
    pub approved: Money,
    /// What today's inputs give, if they give anything.
    pub today: Option<Money>,
    /// The book says that it was an error, so today's figure is the one posted.
    pub remeasured: bool,
    /// Today's inputs would put it in other funds, cost centers or accounts.
    pub divided_otherwise: bool,
    pub place: Place,
}

impl Subject {
    pub fn date(&self) -> Date {
        match self {
            Subject::Accrual { date } | Subject::Feca { date, .. } => *date,
        }
    }
}

impl ToFact for Subject {
    fn to_fact(&self) -> Fact {
        Fact::Message(match self {
            Subject::Accrual { date } => say!(accrual_at = "the accrual at {date}", date),
            Subject::Feca { date, fund: None } => say!(estimate_at = "the FECA estimate at {date}", date),
            Subject::Feca { date, fund: Some(fund) } => {
                say!(estimate_of_fund_at = "the FECA estimate of fund {fund} at {date}", fund, date)
            }
        })
    }
}

impl fmt::Display for Subject {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.to_fact().fmt(out)
    }
}

impl Standing {
    pub fn accrual(&self, date: Date) -> Option<&Approved> {
        self.estimates.get(&Subject::Accrual { date })
    }

    pub fn feca(&self, date: Date, fund: &FundId) -> Option<&Approved> {
        [Some(fund.clone()), None].into_iter().find_map(|fund| self.estimates.get(&Subject::Feca { date, fund }))
    }

    pub fn lines_of(&self, kind: &str, date: Date) -> ApprovedLines {
        self.lines.get(&(date, kind.into())).cloned().unwrap_or_default()
    }
}

impl Approved {
    pub fn stood(&self, today: Option<Money>, remeasured: bool, place: &Place) -> Stood {
        Stood {
            subject: self.estimate.subject.clone(),
            batch: self.batch,
            approved: self.estimate.amount,
            today,
            remeasured,
            divided_otherwise: false,
            place: place.clone(),
        }
    }

    /// For `explain`: the figure is traced to its batch, whose worksheet has the arithmetic.
    pub fn support(&self, figure: &str, place: &Place) -> Support {
        let mut support = Support { places: vec![place.clone()], ..Support::of(&[figure]) };
        let working = format!("as approved in batch {}, for a day now locked; `worksheet` shows how", self.batch);
        support.step("Standing estimate", working, self.estimate.amount);
        support
    }
}

impl Stood {
    /// Whether it stands although today's inputs would put it otherwise.
    pub fn differs(&self) -> bool {
        !self.remeasured && (self.today != Some(self.approved) || self.divided_otherwise)
    }
}

/// The expense that approved lines charge to each fund.
pub fn cost_by_fund(lines: &ApprovedLines) -> BTreeMap<FundId, Money> {
    let mut costs: BTreeMap<FundId, Money> = BTreeMap::new();
    for ((_, fund), lines) in lines {
        let expenses = lines.iter().filter(|line| line.account.kind == AccountType::Expense);
        *costs.entry(fund.clone()).or_default() += expenses.map(|line| line.amount).sum();
    }
    costs
}
