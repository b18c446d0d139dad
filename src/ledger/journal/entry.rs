//! Journal entries and their validators.

use std::collections::HashSet;
use std::sync::Arc;

use sha2::{Digest, Sha256};

use super::{Account, AccountSet, Party};
use crate::base::calendar::Date;
use crate::base::dimension::{Dimension, Dimensions};
use crate::base::message::say;
use crate::base::money::Money;
use crate::base::names::{AccountNumber, CostCenter, EntryId, FundId, RuleId, Word};
use crate::base::problem::Fault;
use crate::ledger::event::{Event, Support};

/// One debit or credit of an entry.
#[derive(Clone, Debug)]
pub struct Line {
    pub(crate) account: Arc<Account>,
    /// The account that a rule wrote, where a late entry takes another in its place.
    pub(crate) stands_for: Option<Arc<Account>>,
    pub(crate) cost_center: CostCenter,
    pub(crate) party: Party,
    pub(crate) dimensions: Dimensions,
    /// A debit is positive and a credit negative.
    pub(crate) amount: Money,
    /// Which line of the entry's rule wrote it.
    pub(crate) rule_line: Option<u16>,
}

impl Line {
    pub(crate) fn new(account: Arc<Account>, cost_center: CostCenter, party: Party, amount: Money) -> Line {
        Line {
            account,
            stands_for: None,
            cost_center,
            party,
            dimensions: Dimensions::default(),
            amount,
            rule_line: None,
        }
    }

    /// The account's number.
    pub fn account(&self) -> &AccountNumber {
        &self.account.number
    }

    /// The cost center; empty when there is none.
    pub fn cost_center(&self) -> &CostCenter {
        &self.cost_center
    }

    /// Its code for one of the book's `dimensions`; empty when it has none.
    pub fn dimension(&self, name: &str) -> &str {
        self.dimensions.iter().find(|(dimension, _)| dimension.name() == name).map_or("", |(_, code)| code)
    }

    /// The line as it would be in a book that had only these dimensions.
    pub(crate) fn with_only(&self, dimensions: &[Dimension]) -> Line {
        Line { dimensions: self.dimensions.only(dimensions), ..self.clone() }
    }

    /// The amount, if this line is a debit.
    pub fn debit(&self) -> Option<Money> {
        self.amount.sides()[0]
    }

    /// The amount, if this line is a credit. It is never negative.
    pub fn credit(&self) -> Option<Money> {
        self.amount.sides()[1]
    }

    /// The account that it counts as when the batches are compared with the book.
    pub(crate) fn book_account(&self) -> &Arc<Account> {
        self.stands_for.as_ref().unwrap_or(&self.account)
    }

    /// The line on the account that it stands for.
    pub(crate) fn as_in_book(&self) -> Line {
        Line { account: self.book_account().clone(), stands_for: None, ..self.clone() }
    }

    /// Puts the line on another account, which stands for its own.
    pub(crate) fn substitute(&mut self, account: &Arc<Account>) {
        let own = self.book_account().clone();
        self.stands_for = Some(own).filter(|own| own.number != account.number);
        self.account = account.clone();
    }

    /// What tells one balance from another within a fund.
    pub(crate) fn key(&self) -> (&AccountNumber, &CostCenter, Party, &Dimensions) {
        (&self.book_account().number, &self.cost_center, self.party, &self.dimensions)
    }

    pub(crate) fn reversed(&self) -> Line {
        Line { amount: -self.amount, ..self.clone() }
    }
}

/// Why an entry is made.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Purpose {
    pub rule: RuleId,
    pub description: String,
    pub authority: String,
}

/// A journal entry of one fund. Its budgetary and its proprietary lines each balance.
#[derive(Clone, Debug)]
pub struct Entry {
    id: EntryId,
    date: Date,
    fund: FundId,
    purpose: Purpose,
    lines: Vec<Line>,
    events: Vec<Arc<Event>>,
}

impl Entry {
    /// The only way to an entry: it leaves out zero lines, puts debits first and runs the validators.
    pub(crate) fn new(
        id: EntryId,
        date: Date,
        fund: FundId,
        purpose: Purpose,
        mut lines: Vec<Line>,
    ) -> Result<Entry, Fault> {
        lines.retain(|line| !line.amount.is_zero());
        lines.sort_by_key(|line| line.amount.is_negative());
        check_lines(&lines)?;
        Ok(Entry { id, date, fund, purpose, lines, events: Vec::new() })
    }

    pub(crate) fn caused_by(self, events: Vec<Arc<Event>>) -> Entry {
        Entry { events, ..self }
    }

    /// The entry on the accounts that its lines stand for, dated `date`.
    pub(crate) fn as_in_book(&self, date: Date) -> Entry {
        Entry { date, lines: self.lines.iter().map(Line::as_in_book).collect(), ..self.clone() }
    }

    /// Its id, which survives unrelated changes to the book.
    pub fn id(&self) -> &EntryId {
        &self.id
    }

    /// The date that it belongs to.
    pub fn date(&self) -> Date {
        self.date
    }

    /// The fund that it balances in.
    pub fn fund(&self) -> &FundId {
        &self.fund
    }

    /// The rule that wrote it.
    pub fn rule(&self) -> &RuleId {
        &self.purpose.rule
    }

    /// What it records.
    pub fn description(&self) -> &str {
        &self.purpose.description
    }

    /// Its lines, debits first.
    pub fn lines(&self) -> &[Line] {
        &self.lines
    }

    pub(crate) fn purpose(&self) -> &Purpose {
        &self.purpose
    }

    pub(crate) fn events(&self) -> &[Arc<Event>] {
        &self.events
    }

    /// The most that it moves on one side of any account. Its debits count the same dollar once in each pair of accounts.
    pub(crate) fn amount(&self) -> Money {
        let mut sides: std::collections::BTreeMap<_, Money> = Default::default();
        for line in &self.lines {
            *sides.entry((line.account(), line.amount.is_negative())).or_default() += line.amount.abs();
        }
        sides.into_values().max().unwrap_or(Money::ZERO)
    }

    /// What it adds to the expenses of the year that it belongs to.
    pub(crate) fn cost(&self) -> Money {
        let expenses = self.lines.iter().filter(|line| line.book_account().kind == super::AccountType::Expense);
        expenses.map(|line| line.amount).sum()
    }

    /// Each once, though several events may share one.
    pub(crate) fn supports(&self) -> impl Iterator<Item = &Support> {
        let mut seen = HashSet::new();
        let all = self.events.iter().flat_map(|event| &event.support);
        all.filter(move |support| seen.insert(Arc::as_ptr(support))).map(|support| &**support)
    }

    /// The sum of its debits, and so of its credits.
    pub(crate) fn total(&self) -> Money {
        self.lines.iter().filter_map(Line::debit).sum()
    }
}

type Validator = fn(&[Line]) -> Result<(), Fault>;

/// What the lines of one fund must satisfy, in an entry or as opening balances.
pub fn check_lines(lines: &[Line]) -> Result<(), Fault> {
    const VALIDATORS: [Validator; 2] =
        [in_range, |lines| AccountSet::ALL.iter().try_for_each(|&set| balanced(lines, set))];
    VALIDATORS.iter().try_for_each(|validator| validator(lines))
}

fn in_range(lines: &[Line]) -> Result<(), Fault> {
    match lines.iter().find(|line| !line.amount.in_range()) {
        Some(line) => Err(Fault::new(
            say!(
                entry_overflows = "overflows in account {account}: an amount is too large",
                account = line.account.number
            ),
            "an amount has at most 15 digits before the cents; look for a mistyped amount or rate",
        )),
        None => Ok(()),
    }
}

fn balanced(lines: &[Line], set: AccountSet) -> Result<(), Fault> {
    let in_set = || lines.iter().filter(|line| set.holds(&line.account));
    let debits: Money = in_set().filter_map(Line::debit).sum();
    let credits: Money = in_set().filter_map(Line::credit).sum();
    if debits == credits {
        return Ok(());
    }
    Err(Fault::new(
        say!(
            entry_unbalanced = "does not balance: its {set} debits are {debits} and its credits {credits}, {gap} apart",
            set,
            debits,
            credits,
            gap = (debits - credits).abs()
        ),
        "debits must equal credits in each fund, budgetary, proprietary and memorandum accounts apart",
    ))
}

/// One line for each account, cost center, party and set of dimensions, in that order, without those that come to nothing.
/// Lines count as the accounts that they stand for.
pub fn net(lines: impl IntoIterator<Item = Line>) -> Vec<Line> {
    let plain = |line: Line| Line {
        account: line.stands_for.unwrap_or(line.account),
        stands_for: None,
        rule_line: None,
        ..line
    };
    let mut lines: Vec<Line> = lines.into_iter().map(plain).collect();
    lines.sort_by(|a, b| a.key().cmp(&b.key()));
    add_neighbours(&mut lines);
    lines.retain(|line| !line.amount.is_zero());
    lines
}

/// What must be posted to turn `old` into `new`.
pub fn difference(new: &[Line], old: &[Line]) -> Vec<Line> {
    net(new.iter().cloned().chain(old.iter().map(Line::reversed)))
}

/// Adds together each run of lines that differ only in their amounts.
pub fn add_neighbours(lines: &mut Vec<Line>) {
    lines.dedup_by(|next, kept| {
        let same = next.rule_line == kept.rule_line && next.key() == kept.key();
        if same {
            kept.amount += next.amount;
        }
        same
    });
}

/// Sixteen characters, which is what SAP's reference field holds: the date, then a hash of what the entry is.
///
/// Registers match entries by this id, so the recipe must never change.
pub fn entry_id(date: Date, identity: &[&str]) -> EntryId {
    let hash = short_hash(&[&[date.to_string().as_str()], identity].concat());
    format!("J{:02}{:02}{:02}-{hash}", date.year() % 100, date.month(), date.day()).as_str().into()
}

/// The first id of that form in a ledger's text, in either case.
pub fn find_entry_id(text: &[u8]) -> Option<EntryId> {
    let is_id = |id: &&[u8]| {
        let is_letter = |letter: &u8| ALPHABET.contains(&letter.to_ascii_uppercase());
        id[0].eq_ignore_ascii_case(&b'J') && id[1..7].iter().all(u8::is_ascii_digit) && id[8..].iter().all(is_letter)
    };
    let id = memchr::memchr_iter(b'-', text).filter_map(|dash| text.get(dash.checked_sub(7)?..dash + 9)).find(is_id)?;
    Some(String::from_utf8_lossy(id).to_ascii_uppercase().as_str().into())
}

const ALPHABET: &[u8; 32] = b"0123456789ABCDEFGHJKMNPQRSTVWXYZ";

/// Eight letters and digits that stand for the parts, without the letters that read like digits.
fn short_hash(parts: &[&str]) -> String {
    let mut hash = Sha256::new();
    for part in parts {
        hash.update((part.len() as u64).to_le_bytes());
        hash.update(part);
    }
    hash.finalize().iter().take(8).map(|byte| char::from(ALPHABET[usize::from(byte % 32)])).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ledger::journal::{AccountType, NormalBalance};

    fn entry(lines: &[(AccountType, i64)]) -> Result<Entry, Fault> {
        let lines = lines.iter().map(|&(kind, cents)| {
            let account = Account { number: "1".into(), title: "A".into(), kind, normal_balance: NormalBalance::Debit };
            Line::new(Arc::new(account), "".into(), Party::default(), Money::from_cents(cents))
        });
        let purpose = Purpose { rule: "r".into(), description: String::new(), authority: String::new() };
        Entry::new("J".into(), Date::new(2026, 9, 30).unwrap(), "SAL".into(), purpose, lines.collect())
    }

    #[test]
    fn each_set_of_accounts_must_balance_alone() {
        let fault = entry(&[(AccountType::Budgetary, 5), (AccountType::Asset, -5)]).unwrap_err();
        assert!(fault.cause.to_string().contains("budgetary debits are 0.05 and its credits 0.00"));
        assert!(entry(&[(AccountType::Expense, 6), (AccountType::Asset, -5)]).is_err());
    }

    #[test]
    fn debits_come_first_and_zero_lines_are_left_out() {
        let entry = entry(&[(AccountType::Asset, -5), (AccountType::Asset, 0), (AccountType::Expense, 5)]).unwrap();
        assert_eq!(entry.lines().iter().map(|line| line.amount.cents()).collect::<Vec<_>>(), [5, -5]);
    }
}
