//! The SQLite file. It is only ever added to, in one transaction at a time.

mod read;
mod write;

use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::time::Duration;

use rusqlite::{Connection, ErrorCode, OpenFlags, TransactionBehavior};

use super::history::Register;
use super::receipts;
use crate::base::problem::{Code, Error, Place, Problem};
use crate::output::draft_beside;
use read::Outcome;

pub const FILE_NAME: &str = "register.db";
/// "FJNL", which tells a register from any other database.
const APPLICATION_ID: u32 = 0x464A_4E4C;
const VERSION: u32 = 2;
const TABLES: [&str; 5] = ["record", "input", "account", "entry", "line"];
/// Another program is waited for in pauses of this length: two minutes in all, and without a word for half a second.
const PAUSE: Duration = Duration::from_millis(50);
const QUIET_PAUSES: i32 = 10;
const MOST_PAUSES: i32 = 2_400;

static ON_WAITING: OnceLock<fn()> = OnceLock::new();

/// Sets what is done when a command begins to wait for another program's hold on the register.
pub fn on_waiting(tell: fn()) {
    ON_WAITING.get_or_init(|| tell);
}

fn wait(pauses: i32) -> bool {
    if pauses == QUIET_PAUSES
        && let Some(tell) = ON_WAITING.get()
    {
        tell();
    }
    std::thread::sleep(PAUSE);
    pauses < MOST_PAUSES
}

fn refusal(cause: String, remedy: &'static str) -> Problem {
    Problem::error(Code::Register, &Place::file(FILE_NAME), cause, remedy)
}

pub fn damaged(how: &dyn Display) -> Problem {
    let remedy = "it has been left as it is. Move it out of the folder, with any register.db-journal, and then restore \
                  it from a backup. Without a register, every entry would be offered for posting again";
    refusal(format!("is damaged: {how}"), remedy)
}

fn failure(error: impl Into<Box<dyn std::error::Error>>) -> Problem {
    let error = error.into();
    match error.downcast_ref::<rusqlite::Error>().and_then(rusqlite::Error::sqlite_error_code) {
        Some(ErrorCode::DatabaseBusy | ErrorCode::DatabaseLocked) => {
            refusal("is in use by another program".into(), "nothing was recorded; try again when it has finished")
        }
        Some(
            ErrorCode::ReadOnly
            | ErrorCode::DiskFull
            | ErrorCode::CannotOpen
            | ErrorCode::PermissionDenied
            | ErrorCode::SystemIoFailure,
        ) => refusal(
            format!("cannot be used: {error}"),
            "nothing was recorded; check its permissions and the free space on its disk",
        ),
        _ => damaged(&error),
    }
}

/// Opening for writing lets SQLite undo what a killed `approve` had begun; it falls back to reading by itself.
fn connect(path: &Path) -> Outcome<Connection> {
    // SQLite reads a name that begins with `file:` as a URI, which no absolute path does.
    let flags = OpenFlags::SQLITE_OPEN_READ_WRITE | OpenFlags::SQLITE_OPEN_NO_MUTEX;
    let mut connection = Connection::open_with_flags(std::path::absolute(path)?, flags)?;
    connection.busy_handler(Some(wait))?;
    // A commit deletes the journal. Unless the folder is synced too, a power cut can bring it back and undo the batch.
    connection.pragma_update(None, "synchronous", "EXTRA")?;
    Ok(connection)
}

fn version(connection: &Connection) -> Result<u32, Problem> {
    let pragma = |name| connection.pragma_query_value(None, name, |row| row.get::<_, u32>(0)).map_err(failure);
    match (pragma("application_id")?, pragma("user_version")?) {
        (APPLICATION_ID, version @ 1..=VERSION) => Ok(version),
        (APPLICATION_ID, version @ 1..) => Err(refusal(
            format!("has format version {version}, which is newer than this program's {VERSION}"),
            "it has been left as it is; install a newer fedjournal",
        )),
        _ => Err(damaged(&"it is empty, or not a fedjournal register")),
    }
}

fn exists(path: &Path) -> Result<bool, Problem> {
    // A journal comes only after its register, so it is looked for first.
    let has_journal = journal_of(path).exists();
    match path.symlink_metadata() {
        Ok(_) => Ok(true),
        Err(error) if error.kind() != std::io::ErrorKind::NotFound => {
            Err(Problem::unreadable(&Place::file(FILE_NAME), &error))
        }
        Err(_) if has_journal => Err(refusal(
            "is missing, and register.db-journal shows that there was one".to_owned(),
            "put the register back; or move register.db-journal out of the folder, and only then restore a backup",
        )),
        Err(_) => Ok(false),
    }
}

pub fn read(path: &Path) -> Result<Register, Problem> {
    if !exists(path)? {
        return Ok(Register::default());
    }
    let mut connection = connect(path).map_err(failure)?;
    let snapshot = connection.transaction().map_err(failure)?;
    let register = read::register(&snapshot, version(&snapshot)?).map_err(failure)?;
    drop(snapshot);
    clear_idle_journal(&mut connection, path);
    Ok(register)
}

fn journal_of(path: &Path) -> PathBuf {
    path.with_file_name(format!("{FILE_NAME}-journal"))
}

/// A writer that was killed before it changed the register leaves a journal with nothing to undo, which SQLite lets
/// lie. Whoever holds the write lock and has written nothing knows that no one else is using it.
fn clear_idle_journal(connection: &mut Connection, path: &Path) {
    if journal_of(path).exists()
        && connection.busy_timeout(Duration::ZERO).is_ok()
        && let Ok(_lock) = connection.transaction_with_behavior(TransactionBehavior::Immediate)
    {
        let _ = std::fs::remove_file(journal_of(path));
    }
}

pub fn snapshot(path: &Path) -> Result<Option<Vec<u8>>, Problem> {
    if !exists(path)? {
        return Ok(None);
    }
    let mut connection = connect(path).map_err(failure)?;
    // Reading the version takes the lock that keeps writers out, and the transaction holds it.
    connection.execute_batch("BEGIN").map_err(failure)?;
    version(&connection)?;
    Ok(Some(connection.serialize(rusqlite::MAIN_DB).map_err(failure)?.to_vec()))
}

/// Writes a new register with the first `records` records, whose last batch is `batch`. Every row stays as it is, so
/// each record keeps its hash.
pub fn copy(from: &Path, to: &Path, records: usize, batch: u32) -> Result<(), Problem> {
    let write = || -> Outcome<()> {
        create(to)?;
        let connection = connect(to)?;
        connection.execute("ATTACH ?1 AS old", [std::path::absolute(from)?.to_string_lossy()])?;
        connection.execute_batch(&format!(
            "BEGIN;
             INSERT INTO main.record SELECT * FROM old.record ORDER BY number LIMIT {records};
             INSERT INTO main.input SELECT * FROM old.input WHERE batch <= {batch};
             INSERT INTO main.account SELECT * FROM old.account WHERE batch <= {batch};
             INSERT INTO main.entry SELECT * FROM old.entry WHERE batch <= {batch};
             INSERT INTO main.line SELECT * FROM old.line WHERE entry IN (SELECT number FROM main.entry);
             COMMIT;"
        ))?;
        Ok(())
    };
    write().map_err(|error| Problem::unwritable(&Place::file(FILE_NAME), &error))
}

/// With every other writer shut out, stores the records that `decide` adds. `seen` is the register as it was last read.
pub fn update<T>(path: &Path, seen: Register, decide: impl Fn(&mut Register) -> Result<T, Error>) -> Result<T, Error> {
    let mut first = None;
    if !exists(path)? {
        // A refusal, or a run with nothing to record, leaves no file behind.
        let mut register = Register::default();
        let outcome = decide(&mut register)?;
        if register.records.is_empty() {
            return Ok(outcome);
        }
        create(path).map_err(|error| Problem::unwritable(&Place::file(FILE_NAME), &error))?;
        first = Some((register, outcome));
    }
    let mut connection = connect(path).map_err(failure)?;
    let transaction = connection.transaction_with_behavior(TransactionBehavior::Immediate).map_err(failure)?;
    let version = version(&transaction)?;
    let mut previous = read::head(&transaction).map_err(failure)?;
    let is_unchanged = !previous.is_empty() && previous == seen.head();
    let mut register = if is_unchanged { seen } else { read::register(&transaction, version).map_err(failure)? };
    let known = register.records.len();
    let outcome = match first {
        Some((decided, outcome)) if known == 0 => {
            register = decided;
            outcome
        }
        _ => decide(&mut register)?,
    };
    // The migration is part of the transaction, so it is undone with the record if either is cut short.
    if version < VERSION && register.records.len() > known {
        transaction.execute_batch(include_str!("format-2.sql")).map_err(failure)?;
    }
    for record in &mut register.records[known..] {
        previous = write::record(&transaction, record, &previous).map_err(failure)?;
        record.hash.clone_from(&previous);
    }
    transaction.commit().map_err(failure)?;
    for (index, record) in register.records.iter().enumerate().skip(known) {
        receipts::write(path, index + 1, record);
    }
    Ok(outcome)
}

/// A register appears whole or not at all, so an empty file is always damage and never a fresh start.
fn create(path: &Path) -> Outcome<()> {
    let draft = draft_beside(path)?.into_temp_path();
    let connection = connect(&draft)?;
    let guards = TABLES.iter().flat_map(|table| {
        ["UPDATE", "DELETE"].map(|verb| {
            format!(
                "CREATE TRIGGER no_{verb}_{table} BEFORE {verb} ON {table} BEGIN SELECT \
                 RAISE(ABORT, 'the register is append-only'); END;"
            )
        })
    });
    let schema = [include_str!("schema.sql"), include_str!("format-2.sql"), &guards.collect::<String>()].concat();
    connection.execute_batch(&format!("BEGIN; PRAGMA application_id = {APPLICATION_ID}; {schema} COMMIT;"))?;
    drop(connection);
    match draft.persist_noclobber(path) {
        // Another run has just made it.
        Err(refused) if refused.error.kind() == std::io::ErrorKind::AlreadyExists => Ok(()),
        persisted => Ok(persisted?),
    }
}
