//! Accounts, and the other party to a line.

use serde::{Deserialize, Serialize};

use crate::base::money::Money;
use crate::base::names::{AccountNumber, Word, words};
use crate::ledger::event::Partner;

words! {
    AccountType {
        Asset = "asset", Liability = "liability", Equity = "equity", Budgetary = "budgetary",
        Revenue = "revenue", Expense = "expense", Memorandum = "memorandum",
    }
}

words! {
    NormalBalance { Debit = "debit", Credit = "credit", Either = "either" }
}

words! {
    /// Treasury's federal/non-federal indicator.
    Federal { Agency = "F", GeneralFund = "G", Public = "N", NoReciprocal = "Z", Exception = "E" }
}

words! {
    /// The accounts of each set balance among themselves.
    AccountSet { Budgetary = "budgetary", Proprietary = "proprietary", Memorandum = "memorandum" }
}

impl AccountSet {
    pub fn of(kind: AccountType) -> AccountSet {
        match kind {
            AccountType::Budgetary => AccountSet::Budgetary,
            AccountType::Memorandum => AccountSet::Memorandum,
            _ => AccountSet::Proprietary,
        }
    }

    pub fn holds(self, account: &Account) -> bool {
        AccountSet::of(account.kind) == self
    }
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Account {
    pub number: AccountNumber,
    pub title: String,
    #[serde(rename = "type")]
    pub kind: AccountType,
    pub normal_balance: NormalBalance,
}

impl Account {
    pub const SHORT_TITLE: usize = 56;

    pub fn is_budgetary(&self) -> bool {
        self.kind == AccountType::Budgetary
    }

    pub fn set(&self) -> &'static str {
        AccountSet::of(self.kind).word()
    }

    /// For a table: one USSGL title runs to over a hundred characters.
    pub fn short_title(&self) -> String {
        match self.title.as_str() {
            long if long.len() > Account::SHORT_TITLE => {
                format!("{}...", long[..long.floor_char_boundary(Account::SHORT_TITLE - 3)].trim_end())
            }
            title => title.to_owned(),
        }
    }

    pub fn is_nominal(&self) -> bool {
        matches!(self.kind, AccountType::Revenue | AccountType::Expense)
    }

    /// Debits less credits, turned so that a normal balance is positive.
    pub fn on_normal_side(&self, amount: Money) -> Money {
        if self.normal_balance == NormalBalance::Credit { -amount } else { amount }
    }

    pub fn is_abnormal(&self, amount: Money) -> bool {
        self.normal_balance != NormalBalance::Either && self.on_normal_side(amount).is_negative()
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Party {
    pub federal: Option<Federal>,
    pub partner: Option<Partner>,
}

impl Party {
    pub fn federal_mark(&self) -> &'static str {
        self.federal.map_or("", Federal::word)
    }

    pub fn partner_code(&self) -> &str {
        self.partner.as_ref().map_or("", Partner::as_str)
    }

    /// As `F 024`.
    pub fn label(&self) -> String {
        match self.partner {
            Some(_) => [self.federal_mark(), self.partner_code()].join(" "),
            None => self.federal_mark().to_owned(),
        }
    }
}
