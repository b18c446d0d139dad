//! The chart of accounts, the roles that name them, and the parties that lines are marked with.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::chart_file::{self, ListedAccount};
use super::keys;
use crate::base::calendar::Date;
use crate::base::message::{Message, RecordKind, joined, say};
use crate::base::names::{AccountNumber, Word};
use crate::base::problem::{Code, Fault, Problems};
use crate::base::record::{Field, FromField, Record, Value};
use crate::base::wording::{nearest, suggest};
use crate::ledger::event::Partner;
use crate::ledger::journal::{Account, AccountType, Federal, NormalBalance, Party};

#[derive(Clone, Debug, Default)]
pub struct Chart {
    accounts: BTreeMap<AccountNumber, Arc<Account>>,
    /// For each account of Treasury's chart, whether its definition says that it does not close.
    stays_open: BTreeMap<AccountNumber, bool>,
    /// The accounts that the book defines itself.
    own: BTreeSet<AccountNumber>,
    roles: BTreeMap<String, AccountNumber>,
    /// For a role without an account of its own, the role whose accounts it takes.
    follows: BTreeMap<String, String>,
    /// What the edition gives the roles that the book has changed.
    shipped_roles: BTreeMap<String, AccountNumber>,
    /// The accounts that a role changes to, each with its first day, earliest first.
    changes: BTreeMap<String, Vec<(Date, AccountNumber)>>,
    /// How the numbers of revenue accounts begin that do not reduce net cost.
    unearned: Vec<String>,
    parties: BTreeMap<String, Party>,
    /// The parties that a book may mark otherwise.
    open_parties: Vec<String>,
    /// The party of an account whose lines name none.
    usual_parties: BTreeMap<AccountNumber, String>,
    /// Accounts that only ever have a federal party.
    federal_only: BTreeSet<AccountNumber>,
    /// For a role, the role that stands in for it in an expired fund.
    stand_ins: BTreeMap<String, String>,
    /// The type of account that each first digit makes.
    series: BTreeMap<String, AccountType>,
    /// What is unconfirmed about an account.
    pub unconfirmed: BTreeMap<AccountNumber, String>,
    /// The length of this edition's numbers, to which the shared six-digit ones are cut.
    pub(super) digits: Option<usize>,
    partner_codes: bool,
    /// Nobody prescribes this chart, so a book may give a role any number.
    pub illustrative: bool,
}

impl Chart {
    /// Adds a shipped file's part of the chart, over what came before.
    pub(super) fn read_layer(&mut self, file: &Record) {
        let problems = file.problems;
        self.partner_codes = file.optional("partner_codes").unwrap_or(self.partner_codes);
        self.illustrative = file.optional("illustrative").unwrap_or(self.illustrative);
        self.unearned.extend(file.optional::<Vec<String>>("unearned").unwrap_or_default());
        self.series.extend(keyed(file, "series"));
        self.stand_ins.extend(keyed(file, "when_expired"));
        for (role, number) in keyed(file, "roles") {
            self.follows.remove(&role);
            self.roles.insert(role, self.cut(&number));
        }
        self.follows.extend(keyed(file, "follows"));
        self.open_parties.extend(file.optional::<Vec<String>>("open_parties").unwrap_or_default());
        for (number, party) in keyed::<String>(file, "usual_party") {
            self.usual_parties.insert(self.cut(&number.as_str().into()), party);
        }
        for number in file.optional::<Vec<AccountNumber>>("federal_only").unwrap_or_default() {
            self.federal_only.insert(self.cut(&number));
        }
        for field in file.pairs("parties") {
            let party = field.record("parties", problems, |party| {
                Some(Party { federal: party.optional("federal"), partner: party.optional("partner") })
            });
            self.parties.extend(party.map(|party| (field.key.clone(), party)));
        }
        if let Some(path) = file.optional::<String>("chart") {
            let listed = file.check("chart", Code::UnreadableFile, chart_file::read(&path));
            listed.into_iter().flatten().for_each(|listed| self.add_listed(listed, file));
        }
        self.read_accounts(file);
    }

    fn add_listed(&mut self, listed: ListedAccount, file: &Record) {
        let ListedAccount { number, title, normal_balance, stays_open } = listed;
        let Some(kind) = self.series_of(&number) else {
            file.refuse("chart", "has an account of no series", "add its first digit under `series`");
            return;
        };
        self.stays_open.insert(number.clone(), stays_open);
        self.accounts.insert(number.clone(), Arc::new(Account { number, title, kind, normal_balance }));
    }

    fn series_of(&self, number: &AccountNumber) -> Option<AccountType> {
        self.series.get(number.as_str().get(..1)?).copied()
    }

    /// Adds the book's own accounts and its choices for roles and parties.
    pub(super) fn read_book(&mut self, book: &Record) {
        self.own = self.read_accounts(book);
        for field in book.pairs(keys::ACCOUNTS) {
            match &field.value {
                Value::Table(_) => self.read_changes(&field.key, std::slice::from_ref(field), book.problems),
                Value::List(changes) => self.read_changes(&field.key, changes, book.problems),
                _ => {
                    let chosen = field.read(book.problems).map(|number| self.choose(&field.key, number));
                    chosen.and_then(|result| field.check(result, Code::UnknownAccount, book.problems));
                }
            }
        }
        self.follow();
        self.read_parties(book);
    }

    /// A role follows its leader until the first day that the book gives it an account of its own.
    fn follow(&mut self) {
        for (role, leader) in self.follows.iter().filter(|(role, _)| !self.shipped_roles.contains_key(*role)) {
            if let Some(number) = self.roles.get(leader).cloned() {
                self.roles.insert(role.clone(), number);
            }
            let own = self.changes.remove(role).unwrap_or_default();
            let mut changes = self.changes.get(leader).cloned().unwrap_or_default();
            changes.retain(|(from, _)| own.first().is_none_or(|(first, _)| from < first));
            changes.extend(own);
            if !changes.is_empty() {
                self.changes.insert(role.clone(), changes);
            }
        }
    }

    fn read_parties(&mut self, book: &Record) {
        for field in book.pairs(keys::PARTIES) {
            if !self.open_parties.contains(&field.key) {
                let remedy = if self.open_parties.is_empty() {
                    say!("take {parties} out", parties = RecordKind::Parties)
                } else {
                    say!("a book may change: {parties}", parties = joined(&self.open_parties, ", "))
                };
                let fault = Fault::new("is not a party whose mark a book may change", remedy);
                field.check::<()>(Err(fault), Code::TradingPartner, book.problems);
                continue;
            }
            let party = field.record("parties", book.problems, |record| {
                if !record.has(keys::FEDERAL) && !record.has(keys::PARTNER) {
                    record.missing(keys::FEDERAL, "add the mark, as federal = \"Z\"");
                }
                Some(self.read_party(record, None))
            });
            self.parties.extend(party.map(|party| (field.key.clone(), party)));
        }
    }

    fn read_changes(&mut self, role: &str, changes: &[Field], problems: &Problems) {
        for (index, change) in changes.iter().enumerate() {
            change.record("accounts", problems, |record| {
                let number = record.get(keys::ROLE_ACCOUNT);
                let from =
                    if index == 0 { record.get(keys::ROLE_FROM) } else { record.get(keys::ROLE_FROM.required()) };
                match from {
                    Some(from) => {
                        let account =
                            record.check(keys::ROLE_ACCOUNT, Code::UnknownAccount, self.admit(role, number?))?;
                        record.check(keys::ROLE_FROM, Code::BadValue, self.change(role, from, account))
                    }
                    None if index == 0 => {
                        record.check(keys::ROLE_ACCOUNT, Code::UnknownAccount, self.choose(role, number?))
                    }
                    None => None,
                }
            });
        }
    }

    fn choose(&mut self, role: &str, number: AccountNumber) -> Result<(), Fault> {
        let chosen = self.admit(role, number)?;
        if let Some(shipped) = self.roles.insert(role.to_owned(), chosen.number.clone()) {
            self.shipped_roles.insert(role.to_owned(), shipped);
        }
        Ok(())
    }

    /// A balance that is carried forward would be left behind in the old account, so only nominal roles can change.
    fn change(&mut self, role: &str, from: Date, account: Arc<Account>) -> Result<(), Fault> {
        if !account.is_nominal() || self.role(role).is_none_or(|old| !old.is_nominal()) {
            return Err(Fault::new(
                format!("would change {role} to {} part-way, which only revenue and expenses can do", account.number),
                format!("give it one account for all years, as {role} = {:?}", account.number.as_str()),
            ));
        }
        let changes = self.changes.entry(role.to_owned()).or_default();
        if changes.last().is_some_and(|&(last, _)| last >= from) {
            return Err(Fault::new("is not after the change before it", "list the changes earliest first"));
        }
        changes.push((from, account.number.clone()));
        Ok(())
    }

    /// The account that the book names for a role, which takes the role's usual party.
    fn admit(&mut self, role: &str, number: AccountNumber) -> Result<Arc<Account>, Fault> {
        let Some(shipped) = self.role(role).cloned() else {
            return Err(Fault::new("names no role", suggest(role, self.roles.keys().map(String::as_str))));
        };
        if self.illustrative && !self.accounts.contains_key(&number) {
            self.accounts.insert(number.clone(), Arc::new(Account { number: number.clone(), ..(*shipped).clone() }));
        }
        let chosen = self.account(number.as_str())?.clone();
        if let Some(party) = self.usual_parties.get(&shipped.number).cloned() {
            self.usual_parties.entry(chosen.number.clone()).or_insert(party);
        }
        Ok(chosen)
    }

    /// Gives the numbers that the file defines.
    fn read_accounts(&mut self, file: &Record) -> BTreeSet<AccountNumber> {
        let mut seen = BTreeSet::new();
        for (account, doubt) in file.tables("account", |record| {
            let account = self.read_account(record);
            let doubt: Option<String> = record.get(keys::UNCONFIRMED);
            let account = account?;
            if !seen.insert(account.number.clone()) {
                record.refuse(
                    keys::NUMBER,
                    "is given twice",
                    say!("keep one {account} for each number", account = RecordKind::Account),
                );
            }
            Some((account, doubt))
        }) {
            self.unconfirmed.extend(doubt.map(|doubt| (account.number.clone(), doubt)));
            self.accounts.insert(account.number.clone(), Arc::new(account));
        }
        seen
    }

    fn read_account(&self, record: &Record) -> Option<Account> {
        let number: Option<AccountNumber> = record.get(keys::NUMBER);
        let title = record.get(keys::TITLE);
        let normal_balance: Option<NormalBalance> = record.get(keys::NORMAL_BALANCE);
        let series = number.as_ref().and_then(|number| self.series_of(number));
        let kind = record.get(keys::TYPE).or(series);
        // Agencies also use the memorandum series for accounts of their own, of any type.
        if series.is_some_and(|series| series != AccountType::Memorandum && Some(series) != kind) {
            record.refuse(keys::TYPE, "is not the type of its series", "leave `type` out: the first digit decides it");
        }
        if kind.is_none() && !record.has(keys::TYPE) {
            let types = joined(AccountType::ALL, ", ");
            record.missing(keys::TYPE, say!("add `type = \"expense\"`, or another of: {types}", types));
        }
        Some(Account { number: number?, title: title?, kind: kind?, normal_balance: normal_balance? })
    }

    fn cut(&self, number: &AccountNumber) -> AccountNumber {
        let text = number.as_str();
        self.digits.and_then(|digits| text.get(..digits)).unwrap_or(text).into()
    }

    /// A role's account, before any change of it from a day.
    pub fn role(&self, role: &str) -> Option<&Arc<Account>> {
        self.accounts.get(self.roles.get(role)?)
    }

    /// The accounts that a role changes to, each with its first day.
    pub fn changes(&self, role: &str) -> impl DoubleEndedIterator<Item = (Date, &Arc<Account>)> {
        let changes = self.changes.get(role).into_iter().flatten();
        changes.filter_map(|(from, number)| Some((*from, self.accounts.get(number)?)))
    }

    /// Each account that a role or a number stands for on some day.
    pub fn all_of(&self, name: &str) -> BTreeSet<&Arc<Account>> {
        let first = self.role(name).or_else(|| self.accounts.get(&name.into()));
        first.into_iter().chain(self.changes(name).map(|(_, account)| account)).collect()
    }

    /// The edition's own account for a role.
    pub fn shipped_role(&self, role: &str) -> Option<&AccountNumber> {
        self.shipped_roles.get(role).or(self.roles.get(role))
    }

    /// The roles that the book has given accounts of its own.
    pub fn chosen_roles(&self) -> impl Iterator<Item = &str> {
        self.shipped_roles.keys().chain(self.changes.keys()).map(String::as_str)
    }

    /// Net cost is expenses less earned revenue.
    pub fn is_net_cost(&self, account: &Account) -> bool {
        account.is_nominal() && !self.unearned.iter().any(|start| account.number.as_str().starts_with(start))
    }

    pub(crate) fn is_own(&self, account: &Account) -> bool {
        self.own.contains(&account.number)
    }

    /// Whether this edition ships Treasury's whole chart, and the account is not in it.
    pub(crate) fn is_unknown_to_treasury(&self, account: &Account) -> bool {
        !self.stays_open.is_empty() && !self.stays_open.contains_key(&account.number)
    }

    /// Whether Treasury says that it does not close. A book's own definition takes the place of Treasury's.
    pub(crate) fn stays_open(&self, account: &Account) -> bool {
        !self.is_own(account) && self.stays_open.get(&account.number) == Some(&true)
    }

    /// Whether it is in Treasury's chart, is no asset or liability, and is not said to stay open.
    pub(crate) fn may_close(&self, account: &Account) -> bool {
        let is_carried = matches!(account.kind, AccountType::Asset | AccountType::Liability);
        !is_carried && self.stays_open.get(&account.number) == Some(&false)
    }

    pub(crate) fn accounts(&self) -> impl Iterator<Item = &Arc<Account>> {
        self.accounts.values()
    }

    pub fn numbered(&self, number: &AccountNumber) -> Option<&Arc<Account>> {
        self.accounts.get(number)
    }

    pub fn roles(&self) -> impl Iterator<Item = (&str, &Arc<Account>)> {
        self.roles.keys().filter_map(|role| Some((role.as_str(), self.role(role)?)))
    }

    /// The account of a role or a number.
    pub fn account(&self, name: &str) -> Result<&Arc<Account>, Fault> {
        self.role(name).or_else(|| self.accounts.get(&name.into())).ok_or_else(|| {
            let same = |number: &&AccountNumber| number.as_str().trim_end_matches('0') == name.trim_end_matches('0');
            let near = self.accounts.keys().find(same).map(AccountNumber::as_str);
            let add = say!("add an {account} with its number, title and normal_balance", account = RecordKind::Account);
            let remedy = match near.or_else(|| nearest(name, self.roles.keys().map(String::as_str))) {
                Some(near) => say!("did you mean {near:?}? If not, {add}", near, add),
                None => say!(
                    "correct it, or {add}{roles}",
                    add,
                    roles = Message::by_reader("; `fedjournal rules` lists the roles", "")
                ),
            };
            Fault::new(say!(not_in_chart = "is not an account or role in this book's chart"), remedy)
        })
    }

    /// Each role that another stands in for in an expired fund, with that other.
    pub fn stand_ins(&self) -> impl Iterator<Item = (&str, &str)> {
        self.stand_ins.iter().map(|(role, stand_in)| (role.as_str(), stand_in.as_str()))
    }

    /// The account that an expired fund posts to in place of this one.
    pub(super) fn when_expired<'a>(&'a self, account: &'a Arc<Account>) -> &'a Arc<Account> {
        let stand_in = self.stand_ins.iter().find(|(role, _)| self.roles.get(*role) == Some(&account.number));
        stand_in.and_then(|(_, stand_in)| self.role(stand_in)).unwrap_or(account)
    }

    pub(super) fn is_federal_only(&self, account: &Account) -> bool {
        self.federal_only.contains(&account.number)
    }

    pub fn named_party(&self, name: &str) -> Result<Party, Fault> {
        let known = || suggest(name, self.parties.keys().map(String::as_str));
        self.parties.get(name).copied().ok_or_else(|| Fault::new("is not a party of this chart", known()))
    }

    /// Another agency as this edition marks it; unmarked if its code is needed and unknown.
    pub(super) fn agency(&self, partner: Option<Partner>) -> Party {
        let federal = self.parties.get("agency").and_then(|party| party.federal);
        if self.partner_codes {
            Party { federal: if partner.is_some() { federal } else { None }, partner }
        } else {
            Party { federal, partner: None }
        }
    }

    /// The party that a record's `federal` and `partner` give, or else the account's usual one.
    pub fn read_party(&self, record: &Record, account: Option<&Arc<Account>>) -> Party {
        let party = Party { federal: record.get(keys::FEDERAL), partner: record.get(keys::PARTNER) };
        if !record.has(keys::FEDERAL) && !record.has(keys::PARTNER) {
            let usual = account.and_then(|account| self.parties.get(self.usual_parties.get(&account.number)?));
            return usual.copied().unwrap_or_default();
        }
        let general_fund = self.parties.get("general_fund").and_then(|party| party.partner);
        let (key, cause, remedy) = match (party.federal, party.partner) {
            (Some(Federal::Agency | Federal::GeneralFund), None)
                if self.partner_codes && !record.has(keys::PARTNER) =>
            {
                (
                    "federal",
                    "needs a trading partner",
                    "add its agency identifier, as partner = \"024\" (the General Fund is \"099\")",
                )
            }
            (Some(Federal::GeneralFund), Some(partner)) if general_fund.is_some_and(|code| code != partner) => {
                ("federal", "means the General Fund alone in this edition", "mark another agency with federal = \"F\"")
            }
            (None, Some(_)) if !record.has(keys::FEDERAL) => ("partner", "has no federal mark", "add federal = \"F\""),
            (Some(Federal::Public | Federal::Exception), Some(_)) => {
                ("partner", "is given for a non-federal line", "take `partner` out, or mark the line federal = \"F\"")
            }
            _ => return party,
        };
        record.check::<()>(key, Code::TradingPartner, Err(Fault::new(cause, remedy)));
        party
    }
}

pub(super) fn keyed<T: FromField>(file: &Record, key: &'static str) -> Vec<(String, T)> {
    file.pairs(key).iter().filter_map(|field| Some((field.key.clone(), field.read(file.problems)?))).collect()
}
