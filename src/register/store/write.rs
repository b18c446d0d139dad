//! A record into the register's tables.

use std::collections::BTreeMap;

use rusqlite::{Connection, params};

use super::read::Outcome;
use crate::base::names::Word;
use crate::ledger::journal::Line;
use crate::register::record::{Batch, Record, Stored};

/// Lines to a statement: SQLite's cost is mostly by the statement.
const LINES_AT_ONCE: usize = 100;

/// Gives the record's hash.
pub fn record(connection: &Connection, record: &Record, previous: &str) -> Outcome<String> {
    let batch = record.batch();
    let cover = batch.map(|batch| serde_json::to_string(&batch.cover)).transpose()?;
    let particulars = record.particulars.as_ref().map(serde_json::to_string).transpose()?;
    let stored = Stored { cover: cover.as_deref().unwrap_or_default(), particulars: particulars.as_deref() };
    let hash = record.chained_to(previous, &stored);
    connection.execute(
        "INSERT INTO record VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
        params![
            record.through.to_string(),
            record.by,
            record.on.to_string(),
            batch.map(|batch| batch.number),
            batch.map(|batch| &batch.digest),
            cover,
            batch.map(|batch| &batch.sheets),
            hash,
            particulars,
        ],
    )?;
    if let Some(batch) = batch {
        contents(connection, batch)?;
    }
    Ok(hash)
}

fn contents(connection: &Connection, batch: &Batch) -> Outcome<()> {
    for (position, input) in (1_u32..).zip(&batch.inputs) {
        connection.execute(
            "INSERT INTO input VALUES (?, ?, ?, ?)",
            params![batch.number, position, input.file, input.sha256],
        )?;
    }
    let mut insert = connection.prepare("INSERT INTO entry VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)")?;
    let mut lines: Vec<(i64, &Line)> = Vec::new();
    for voucher in &batch.vouchers {
        let (entry, purpose) = (&voucher.entry, voucher.entry.purpose());
        let number = insert.insert(params![
            batch.number,
            entry.id().as_str(),
            voucher.kind.word(),
            voucher.original.as_str(),
            voucher.belongs.to_string(),
            entry.date().to_string(),
            entry.fund().as_str(),
            purpose.rule.as_str(),
            purpose.description,
            purpose.authority,
            voucher.restated,
        ])?;
        lines.extend(entry.lines().iter().map(|line| (number, line)));
    }
    let mut accounts = BTreeMap::new();
    for some in lines.chunks(LINES_AT_ONCE) {
        let mut insert = connection.prepare_cached(&format!(
            "INSERT INTO line VALUES {}",
            vec!["(NULL, ?, ?, ?, ?, ?, ?, ?, ?)"; some.len()].join(", ")
        ))?;
        for (first, &(entry, line)) in (1..).step_by(8).zip(some) {
            accounts
                .extend([&line.account].into_iter().chain(&line.stands_for).map(|account| (&account.number, account)));
            let (party, cents) = (&line.party, i64::try_from(line.amount.cents())?);
            let dimensions =
                if line.dimensions.is_empty() { String::new() } else { serde_json::to_string(&line.dimensions)? };
            let values = params![
                entry,
                line.account.number.as_str(),
                line.cost_center.as_str(),
                party.federal_mark(),
                party.partner_code(),
                cents,
                line.stands_for.as_ref().map_or("", |own| own.number.as_str()),
                dimensions,
            ];
            (first..).zip(values).try_for_each(|(index, value)| insert.raw_bind_parameter::<usize, _>(index, value))?;
        }
        insert.raw_execute()?;
    }
    for account in accounts.into_values() {
        let values = params![
            batch.number,
            account.number.as_str(),
            account.title,
            account.kind.word(),
            account.normal_balance.word()
        ];
        connection.execute("INSERT INTO account VALUES (?, ?, ?, ?, ?)", values)?;
    }
    Ok(())
}
