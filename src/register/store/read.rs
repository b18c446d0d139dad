//! The register's tables into records, trusting nothing that the chain of hashes does not vouch for.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use rusqlite::{Connection, Row};

use crate::base::calendar::Date;
use crate::base::dimension::Dimensions;
use crate::base::money::Money;
use crate::base::names::{CostCenter, Word};
use crate::ledger::event::Partner;
use crate::ledger::journal::{Account, Entry, Line, Party, Purpose};
use crate::output::Fingerprint;
use crate::register::history::Register;
use crate::register::record::{Action, Batch, Record, Stored, Voucher};

pub type Outcome<T> = Result<T, Box<dyn std::error::Error>>;

fn each(connection: &Connection, query: &str, mut take: impl FnMut(&Row) -> Outcome<()>) -> Outcome<()> {
    let mut statement = connection.prepare(query)?;
    let mut rows = statement.query([])?;
    while let Some(row) = rows.next()? {
        take(row)?;
    }
    Ok(())
}

fn text<'a>(row: &'a Row, column: usize) -> Outcome<&'a str> {
    Ok(row.get_ref(column)?.as_str()?)
}

fn date(row: &Row, column: usize) -> Outcome<Date> {
    Ok(text(row, column)?.to_owned().try_into().map_err(|_| "it holds a date that cannot be read")?)
}

fn word<T: Word>(text: &str) -> Outcome<T> {
    Ok(T::ALL.iter().copied().find(|known| known.word() == text).ok_or("it holds a word that cannot be read")?)
}

/// The last record's hash, unverified.
pub fn head(connection: &Connection) -> Outcome<String> {
    let query = "SELECT coalesce((SELECT hash FROM record ORDER BY number DESC LIMIT 1), '')";
    Ok(connection.query_row(query, [], |row| row.get(0))?)
}

pub fn register(connection: &Connection, version: u32) -> Outcome<Register> {
    let mut inputs: BTreeMap<u32, Vec<Fingerprint>> = BTreeMap::new();
    each(connection, "SELECT batch, file, sha256 FROM input ORDER BY batch, position", |row| {
        inputs.entry(row.get(0)?).or_default().push(Fingerprint { file: row.get(1)?, sha256: row.get(2)? });
        Ok(())
    })?;
    let mut vouchers = vouchers(connection, version)?;
    let mut register = Register::default();
    let added = if version == 1 { "NULL" } else { "particulars" };
    let query = format!(
        "SELECT through, recorded_by, recorded_on, batch, digest, cover, sheets, hash, \
         {added} FROM record ORDER BY number"
    );
    each(connection, &query, |row| {
        let stored = Stored {
            cover: row.get_ref(5)?.as_str_or_null()?.unwrap_or_default(),
            particulars: row.get_ref(8)?.as_str_or_null()?,
        };
        let action = match row.get(3)? {
            None => Action::Lock,
            Some(number) => Action::Batch(Box::new(Batch {
                number,
                digest: row.get(4)?,
                cover: serde_json::from_str(stored.cover)?,
                sheets: row.get(6)?,
                inputs: inputs.remove(&number).unwrap_or_default(),
                vouchers: vouchers.remove(&number).unwrap_or_default(),
            })),
        };
        let particulars = stored.particulars.map(serde_json::from_str).transpose()?;
        let record = Record {
            through: date(row, 0)?,
            by: row.get(1)?,
            on: date(row, 2)?,
            action,
            particulars,
            hash: row.get(7)?,
        };
        if record.chained_to(register.head(), &stored) != record.hash {
            return Err(format!("the chain is broken at {}, which does not match its hash", record.label()).into());
        }
        register.records.push(record);
        Ok(())
    })?;
    // A chain cannot show that its last links were cut off, but SQLite's own count of records can.
    let written: i64 =
        connection.query_row("SELECT coalesce(max(seq), 0) FROM sqlite_sequence WHERE name = 'record'", [], |row| {
            row.get(0)
        })?;
    if usize::try_from(written)? != register.records.len() || !vouchers.is_empty() || !inputs.is_empty() {
        return Err("records have been taken out of it, or entries put in".into());
    }
    Ok(register)
}

/// By batch.
fn vouchers(connection: &Connection, version: u32) -> Outcome<BTreeMap<u32, Vec<Voucher>>> {
    let mut accounts: HashMap<u32, foldhash::HashMap<String, Arc<Account>>> = HashMap::new();
    each(connection, "SELECT batch, number, title, type, normal_balance FROM account", |row| {
        let account = Account {
            number: text(row, 1)?.into(),
            title: row.get(2)?,
            kind: word(text(row, 3)?)?,
            normal_balance: word(text(row, 4)?)?,
        };
        accounts.entry(row.get(0)?).or_default().insert(row.get(1)?, Arc::new(account));
        Ok(())
    })?;
    let added = if version == 1 { "'', ''" } else { "stands_for, dimensions" };
    let query =
        format!("SELECT entry, account, cost_center, federal, partner, cents, {added} FROM line ORDER BY number");
    let mut statement = connection.prepare(&query)?;
    let mut line_rows = statement.query([])?;
    let mut next_line = line_rows.next()?;
    let mut vouchers: BTreeMap<u32, Vec<Voucher>> = BTreeMap::new();
    let mut centers = foldhash::HashMap::default();
    let mut codes = foldhash::HashMap::default();
    let added = if version == 1 { "0" } else { "restated" };
    let query = format!(
        "SELECT number, batch, id, kind, original, belongs, posted, fund, rule, description, authority, {added} \
         FROM entry ORDER BY number"
    );
    let mut entries = connection.prepare(&query)?;
    let mut entry_rows = entries.query([])?;
    // Lines were written in the order of their entries, so the two are read side by side.
    while let Some(row) = entry_rows.next()? {
        let (number, batch, mut lines): (i64, u32, _) = (row.get(0)?, row.get(1)?, Vec::new());
        let chart = accounts.get(&batch).ok_or("a batch has lost its accounts")?;
        while let Some(line_row) = next_line
            && line_row.get::<_, i64>(0)? == number
        {
            lines.push(line(line_row, chart, &mut centers, &mut codes)?);
            next_line = line_rows.next()?;
        }
        let (id, purpose) =
            (text(row, 2)?, Purpose { rule: text(row, 8)?.into(), description: row.get(9)?, authority: row.get(10)? });
        let entry = Entry::new(id.into(), date(row, 6)?, text(row, 7)?.into(), purpose, lines);
        let entry = entry.map_err(|fault| format!("entry {id} of batch {batch} {}", fault.cause))?;
        vouchers.entry(batch).or_default().push(Voucher {
            entry,
            kind: word(text(row, 3)?)?,
            original: text(row, 4)?.into(),
            belongs: date(row, 5)?,
            restated: row.get(11)?,
        });
    }
    match next_line {
        Some(_) => Err("it holds lines that belong to no entry".into()),
        None => Ok(vouchers),
    }
}

fn line(
    row: &Row,
    chart: &foldhash::HashMap<String, Arc<Account>>,
    centers: &mut foldhash::HashMap<String, CostCenter>,
    codes: &mut foldhash::HashMap<String, Dimensions>,
) -> Outcome<Line> {
    let given = |column| text(row, column).map(|text| Some(text).filter(|text| !text.is_empty()));
    let partner = given(4)?.map(Partner::read).transpose().map_err(|_| "it holds a partner that cannot be read")?;
    let center = text(row, 2)?;
    let cost_center = centers
        .get(center)
        .cloned()
        .unwrap_or_else(|| centers.entry(center.to_owned()).or_insert(center.into()).clone());
    let account = |number: &str| chart.get(number).cloned().ok_or("a line has lost its account");
    let party = Party { federal: given(3)?.map(word).transpose()?, partner };
    let line = Line::new(account(text(row, 1)?)?, cost_center, party, Money::from_cents(row.get(5)?));
    let dimensions = match given(7)? {
        None => Dimensions::default(),
        Some(json) if codes.contains_key(json) => codes[json].clone(),
        Some(json) => codes.entry(json.to_owned()).or_insert(serde_json::from_str(json)?).clone(),
    };
    Ok(Line { dimensions, stands_for: given(6)?.map(account).transpose()?, ..line })
}
