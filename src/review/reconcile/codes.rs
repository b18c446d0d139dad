//! Translates a ledger's own codes back to the book's.
//!
//! `[export]` may send several of ours to one of theirs, and then they can only be compared together. So each side is
//! turned into the first of ours that has that code.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::hash::Hash;

use crate::base::names::{AccountNumber, CostCenter, FundId};
use crate::base::privacy::could_identify;
use crate::book::Book;
use crate::input::account_in;
use crate::register::Register;

pub struct LedgerTranslations {
    pub funds: Translation<FundId>,
    pub accounts: Translation<AccountNumber>,
    pub cost_centers: Translation<CostCenter>,
}

pub struct Translation<T> {
    by_code: HashMap<String, T>,
    /// Each of ours that shares its code with an earlier one, and that one.
    firsts: HashMap<T, T>,
    /// The codes that the book exports with today.
    current: HashSet<String>,
}

/// Spreadsheets change case, drop leading zeros and add ".0".
fn plain(code: &str) -> String {
    let code = code.trim();
    let is_number = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let whole =
        code.split_once('.').filter(|(whole, zeros)| is_number(whole) && zeros.bytes().all(|byte| byte == b'0'));
    match whole.map_or(code, |(whole, _)| whole) {
        number if is_number(number) => format!("{:0>1}", number.trim_start_matches('0')),
        other => other.to_lowercase(),
    }
}

impl<T: Clone + Ord + Hash + ToString> Translation<T> {
    /// `settings` gives the book's codes first, and then those that earlier batches were exported with.
    fn new<'a>(ours: impl Iterator<Item = T>, settings: impl Iterator<Item = &'a BTreeMap<T, String>>) -> Translation<T>
    where
        T: 'a,
    {
        let settings: Vec<&BTreeMap<T, String>> = settings.collect();
        let mut translation = Translation { by_code: HashMap::new(), firsts: HashMap::new(), current: HashSet::new() };
        let mut ours: Vec<T> = ours.chain(settings.iter().flat_map(|codes| codes.keys()).cloned()).collect();
        ours.sort();
        ours.dedup();
        ours.sort_by_key(|own| !settings[0].contains_key(own));
        for own in &ours {
            let code = settings[0].get(own).cloned().unwrap_or_else(|| own.to_string());
            translation.current.insert(plain(&code));
            let first = translation.by_code.entry(plain(&code)).or_insert(own.clone());
            translation.firsts.extend((first != own).then(|| (own.clone(), first.clone())));
        }
        let former = settings.iter().flat_map(|codes| codes.iter().map(|(own, code)| (own, code.clone())));
        for (own, code) in former.chain(ours.iter().map(|own| (own, own.to_string()))) {
            let first = translation.ours(own);
            translation.by_code.entry(plain(&code)).or_insert(first);
        }
        translation
    }

    pub fn ours(&self, own: &T) -> T {
        self.firsts.get(own).unwrap_or(own).clone()
    }

    pub fn whole(&self, cell: &str) -> Option<T> {
        self.by_code.get(&plain(cell)).cloned()
    }

    /// A code that is not ours is a cell of the ledger's file, and columns shift.
    pub fn shown(&self, code: &T) -> String {
        let code = code.to_string();
        if self.whole(&code).is_none() && could_identify(&code) { "(not shown)".to_owned() } else { code }
    }

    /// A cell may hold more than the code, as "610000 Operating Expenses" or "0100-OPS-610000" do.
    pub fn theirs(&self, cell: &str) -> Option<T> {
        let in_segments = |separators: &[char]| cell.split(separators).find_map(|part| self.in_segment(part));
        self.in_segment(cell)
            .or_else(|| in_segments(&[':', ' ']))
            .or_else(|| in_segments(&[':', ' ', '-', '_', '/']))
            .or_else(|| {
                let is_string = cell.matches('.').count() > 1;
                let mut parts = cell.split('.').filter(|part| !part.trim().is_empty());
                parts.find_map(|part| if is_string { self.whole(part) } else { self.exported(part) })
            })
    }

    /// "578000.01" is part of 578000, unless the book exports that account to a subaccount of its own.
    fn in_segment(&self, text: &str) -> Option<T> {
        if text.trim().is_empty() {
            return None;
        }
        account_in(text, |code| self.whole(code), |code| self.exported(code))
    }

    fn exported(&self, code: &str) -> Option<T> {
        if self.current.contains(&plain(code)) { self.whole(code) } else { None }
    }
}

impl LedgerTranslations {
    pub fn new(book: &Book, register: &Register) -> LedgerTranslations {
        let settings =
            || [&book.export].into_iter().chain(register.batches().rev().map(|(_, batch)| &batch.cover.settings));
        let lines = || register.vouchers().flat_map(|voucher| voucher.entry.lines());
        let mut accounts: foldhash::HashSet<&AccountNumber> = lines().map(|line| line.account()).collect();
        accounts.extend(book.rules.chart.roles().map(|(_, account)| &account.number));
        accounts.extend(book.outside.ledgers.iter().flat_map(|ledger| ledger.accounts.iter().flatten()));
        let centers: foldhash::HashSet<&CostCenter> = lines().map(|line| line.cost_center()).collect();
        LedgerTranslations {
            funds: Translation::new(
                register.funds(book).iter().map(|fund| fund.id.clone()),
                settings().map(|settings| &settings.funds),
            ),
            accounts: Translation::new(accounts.into_iter().cloned(), settings().map(|settings| &settings.accounts)),
            cost_centers: Translation::new(
                centers.into_iter().cloned(),
                settings().map(|settings| &settings.cost_centers),
            ),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_code_is_found_as_people_save_it() {
        let ours = ["222000", "610000", "640000", "673000"].map(AccountNumber::from);
        let now = [("222000", "2220.01"), ("610000", "0600"), ("640000", "0600")]
            .map(|(own, code)| (own.into(), code.to_owned()))
            .into();
        let then = [("673000".into(), "OLD".to_owned())].into();
        let codes = Translation::new(ours.into_iter(), [&now, &then].into_iter());
        let found = ["2220.01", "600", "old", "Expenses:SAL:673000 Imputed", "673000.0", "2220.02"]
            .map(|cell| codes.theirs(cell));
        assert_eq!(
            found.map(|own| own.unwrap_or_default().to_string()),
            ["222000", "610000", "673000", "673000", "673000", ""]
        );
        assert_eq!(codes.ours(&"640000".into()).as_str(), "610000");
    }
}
