//! A shipped chart in CSV, which is quicker than TOML for hundreds of accounts that every command reads.

use crate::base::names::{AccountNumber, Word};
use crate::base::problem::Fault;
use crate::base::shipped;
use crate::ledger::journal::NormalBalance;

pub(super) struct ListedAccount {
    pub number: AccountNumber,
    pub title: String,
    pub normal_balance: NormalBalance,
    pub stays_open: bool,
}

pub(super) fn read(path: &str) -> Result<Vec<ListedAccount>, Fault> {
    let fault = |cause: String| Fault::new(cause, format!("correct ussgl/{path} and build again"));
    let text = shipped::text(&shipped::USSGL, path).ok_or_else(|| fault("is not built into this program".into()))?;
    let mut reader = csv::Reader::from_reader(text.as_bytes());
    let rows = (2..).zip(reader.records()).map(|(line, row)| {
        row.ok().as_ref().and_then(listed).ok_or_else(|| fault(format!("has no account on line {line}")))
    });
    rows.collect()
}

fn listed(row: &csv::StringRecord) -> Option<ListedAccount> {
    Some(ListedAccount {
        number: row.get(0)?.into(),
        title: row.get(1)?.to_owned(),
        normal_balance: NormalBalance::from_word(row.get(2)?).ok()?,
        stays_open: row.get(3)? == "yes",
    })
}
