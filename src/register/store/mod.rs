//! The SQLite file. It is only ever added to, in one transaction at a time.

mod read;
mod write;

use std::error::Error;
use std::path::Path;
use std::time::Duration;

use rusqlite::{Connection, ErrorCode, OpenFlags, TransactionBehavior};

use super::{Record, Register};
use crate::output::draft_beside;
use crate::problem::{Place, Problem};

pub const FILE_NAME: &str = "register.db";
/// "FJNL", which tells a register from any other database.
const APPLICATION_ID: u32 = 0x464A_4E4C;
const VERSION: u32 = 1;
const TABLES: [&str; 5] = ["record", "input", "account", "entry", "line"];
const WAIT_FOR_OTHERS: Duration = Duration::from_secs(120);

type Outcome<T> = Result<T, Box<dyn Error>>;

fn refusal(cause: String, remedy: &str) -> Problem {
    Problem::error("register", &Place::file(FILE_NAME), cause, remedy)
}

fn failure(error: Box<dyn Error>) -> Problem {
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
        _ => refusal(
            format!("is damaged: {error}"),
            "it has been left as it is. Restore it from a backup: deleting it would offer every entry for posting again",
        ),
    }
}

/// Opening for writing lets SQLite undo what a killed `approve` had begun; it falls back to reading by itself.
fn connect(path: &Path) -> Outcome<Connection> {
    let connection =
        Connection::open_with_flags(path, OpenFlags::SQLITE_OPEN_READ_WRITE | OpenFlags::SQLITE_OPEN_NO_MUTEX)?;
    connection.busy_timeout(WAIT_FOR_OTHERS)?;
    Ok(connection)
}

fn load(connection: &Connection) -> Result<Register, Problem> {
    let pragma = |name| {
        connection.pragma_query_value(None, name, |row| row.get::<_, u32>(0)).map_err(|error| failure(error.into()))
    };
    match (pragma("application_id")?, pragma("user_version")?) {
        (APPLICATION_ID, VERSION) => read::register(connection).map_err(failure),
        (APPLICATION_ID, version @ 1..) => Err(refusal(
            format!("has format version {version}, which is newer than this program's {VERSION}"),
            "it has been left as it is; install a newer fedjournal",
        )),
        _ => Err(failure("it is empty, or not a fedjournal register".into())),
    }
}

pub fn read(path: &Path) -> Result<Register, Problem> {
    if path.symlink_metadata().is_err() {
        return Ok(Register::default());
    }
    let mut connection = connect(path).map_err(failure)?;
    let snapshot = connection.transaction().map_err(|error| failure(error.into()))?;
    load(&snapshot)
}

/// Reads the register with every other writer shut out, and stores the records that `decide` adds to it.
pub fn update<T>(path: &Path, decide: impl Fn(&mut Register) -> Result<T, Problem>) -> Result<T, Problem> {
    let mut first = None;
    if path.symlink_metadata().is_err() {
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
    let transaction =
        connection.transaction_with_behavior(TransactionBehavior::Immediate).map_err(|error| failure(error.into()))?;
    let mut register = load(&transaction)?;
    let known = register.records.len();
    let outcome = match first.filter(|_| known == 0) {
        Some((decided, outcome)) => {
            register = decided;
            outcome
        }
        None => decide(&mut register)?,
    };
    let mut previous = known.checked_sub(1).map(|last| register.records[last].hash.clone()).unwrap_or_default();
    for record in &register.records[known..] {
        previous = write::record(&transaction, record, &previous).map_err(failure)?;
    }
    transaction.commit().map_err(|error| failure(error.into()))?;
    Ok(outcome)
}

/// A register appears whole or not at all, so an empty file is always damage and never a fresh start.
fn create(path: &Path) -> Outcome<()> {
    let draft = draft_beside(path)?.into_temp_path();
    let connection = connect(&draft)?;
    let guards = TABLES.iter().flat_map(|table| {
        ["UPDATE", "DELETE"].map(|verb| {
            format!("CREATE TRIGGER no_{verb}_{table} BEFORE {verb} ON {table} BEGIN SELECT RAISE(ABORT, 'the register is append-only'); END;")
        })
    });
    let (schema, guards) = (include_str!("schema.sql"), guards.collect::<String>());
    connection.execute_batch(&format!(
        "BEGIN; PRAGMA application_id = {APPLICATION_ID}; PRAGMA user_version = {VERSION}; {schema} {guards} COMMIT;"
    ))?;
    drop(connection);
    match draft.persist_noclobber(path) {
        // Another run has just made it.
        Err(refused) if refused.error.kind() == std::io::ErrorKind::AlreadyExists => Ok(()),
        persisted => Ok(persisted?),
    }
}

impl Record {
    fn label(&self) -> String {
        match &self.action {
            super::Action::Batch(batch) => format!("batch {}", batch.number),
            super::Action::Lock => format!("the lock through {}", self.through),
        }
    }
}
