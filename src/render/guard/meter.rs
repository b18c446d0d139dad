//! Counts what a running template builds, and stops it at a limit.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use tera::value::Key;
use tera::{Error, Kwargs, State, Tera, TeraResult, Value};

use super::limit::{self, Limit};
use crate::render::format::Output;

pub const PIECE: &str = "metered_piece";
pub const KEEP: &str = "metered_keep";
pub const PRINT: &str = "metered_print";
pub const TEXT: &str = "metered_text";
pub const LOOP: &str = "metered_loop";
pub const CALL: &str = "metered_call";
/// Before the name of each of the filters that can give more than they are given.
pub const PREFIX: &str = "metered_";
pub const GROWING: [&str; 21] = [
    "code",
    "csv",
    "csv_code",
    "date",
    "escape",
    "escape_html",
    "escape_xml",
    "indent",
    "join",
    "json",
    "ledger_name",
    "markdown",
    "newlines_to_br",
    "oneline",
    "quote",
    "replace",
    "split",
    "sql",
    "str",
    "truncate",
    "wrap",
];
/// Output is kept in parts, since one buffer that doubles would need twice the room.
const PART_BYTES: usize = 8 << 20;

/// It serves one rendering at a time. It is made of atomics and locks only because Tera's filters must be `Sync`.
#[derive(Default)]
pub struct Meter {
    /// What the present expression has joined or collected.
    joined: AtomicUsize,
    /// The text that has been gathered in memory, and not yet written or kept.
    gathered: AtomicUsize,
    turns_left: AtomicUsize,
    held: Mutex<Held>,
    passed: Mutex<Option<Limit>>,
}

/// The size of the latest value of each `set`.
#[derive(Default)]
struct Held {
    by_site: BTreeMap<usize, usize>,
    total: usize,
}

fn locked<T>(lock: &Mutex<T>) -> MutexGuard<'_, T> {
    lock.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Meter {
    pub fn start(&self, turns: usize) {
        self.joined.store(0, Relaxed);
        self.gathered.store(0, Relaxed);
        self.turns_left.store(turns, Relaxed);
        *locked(&self.held) = Held::default();
        *locked(&self.passed) = None;
    }

    /// The limit that stopped the template, if one did.
    pub fn passed(&self) -> Option<Limit> {
        *locked(&self.passed)
    }

    pub fn register(self: &Arc<Meter>, tera: &mut Tera) {
        type Reading = fn(&Meter, &Value, &Kwargs) -> Result<Value, Limit>;
        let readings: [(&str, Reading); 6] = [
            (PIECE, |meter, value, _| add(&meter.joined, size(value, Size::Held)?).map(|()| value.clone())),
            (KEEP, |meter, value, options| meter.keep(value, options).map(|()| value.clone())),
            (PRINT, |meter, value, _| meter.gather(size(value, Size::Printed)?).map(|()| value.clone())),
            (TEXT, |meter, bytes, _| meter.gather(bytes.as_u64().unwrap_or(0) as usize).map(|()| Value::from(""))),
            (LOOP, |meter, items, _| {
                meter.joined.store(0, Relaxed);
                meter.turn(items.len().unwrap_or(0)).map(|()| items.clone())
            }),
            (CALL, |meter, _, _| meter.turn(limit::TURNS_A_CALL).map(|()| Value::from(""))),
        ];
        for (name, reading) in readings {
            let meter = Arc::clone(self);
            tera.register_filter(name, move |value: &Value, options: Kwargs, _: &State| -> TeraResult<Value> {
                reading(&meter, value, &options).map_err(|limit| meter.stop(limit))
            });
        }
        for name in GROWING {
            let meter = Arc::clone(self);
            let filter = move |value: &Value, options: Kwargs, state: &State| -> TeraResult<Value> {
                foreseen(name, value, &options).and_then(within).map_err(|limit| meter.stop(limit))?;
                let result = state.call_filter(name, value, options)?;
                within(result.as_str().map_or(0, str::len)).map_err(|limit| meter.stop(limit))?;
                Ok(result)
            };
            tera.register_filter(format!("{PREFIX}{name}"), filter);
        }
    }

    fn stop(&self, limit: Limit) -> Error {
        *locked(&self.passed) = Some(limit);
        Error::message(limit.cause())
    }

    fn gather(&self, bytes: usize) -> Result<(), Limit> {
        self.joined.store(0, Relaxed);
        add(&self.gathered, bytes)
    }

    fn turn(&self, turns: usize) -> Result<(), Limit> {
        self.turns_left.store(self.turns_left.load(Relaxed).checked_sub(turns).ok_or(Limit::Turns)?, Relaxed);
        Ok(())
    }

    fn keep(&self, value: &Value, options: &Kwargs) -> Result<(), Limit> {
        let bytes = size(value, Size::Held)?;
        self.joined.store(0, Relaxed);
        if options.get("outermost").ok().flatten() == Some(true) {
            self.gathered.store(0, Relaxed);
        }
        let mut held = locked(&self.held);
        let before = held.by_site.insert(number(options, "site").unwrap_or(0), bytes);
        held.total = held.total + bytes - before.unwrap_or(0);
        if held.total > limit::HELD_BYTES { Err(Limit::Held) } else { Ok(()) }
    }
}

fn within(bytes: usize) -> Result<usize, Limit> {
    if bytes > limit::VALUE_BYTES { Err(Limit::Value) } else { Ok(bytes) }
}

fn add(count: &AtomicUsize, bytes: usize) -> Result<(), Limit> {
    count.store(within(count.load(Relaxed) + bytes)?, Relaxed);
    Ok(())
}

fn number(options: &Kwargs, name: &str) -> Option<usize> {
    options.get(name).ok().flatten()
}

/// About what a filter would build, for those that can multiply their input many times in one step.
fn foreseen(filter: &str, value: &Value, options: &Kwargs) -> Result<usize, Limit> {
    let option = |name: &'static str| options.get::<&str>(name).ok().flatten().unwrap_or_default();
    let text = value.as_str().unwrap_or_default();
    let (times, each) = match filter {
        "replace" => (text.matches(option("from")).count(), option("to").len().saturating_sub(option("from").len())),
        "split" => (text.matches(option("pat")).count(), size_of::<Value>()),
        "join" => (value.as_array().map_or(0, <[Value]>::len), option("sep").len()),
        // Tera indents by no more than 1,000, and `wrap` leaves at least 48 characters for a line.
        "indent" => (text.lines().count(), number(options, "width").unwrap_or(4).min(1_000)),
        "wrap" => (text.len() / 48, number(options, "indent").unwrap_or(0)),
        _ => (0, 0),
    };
    Ok(size(value, Size::Printed)?.saturating_add(times.saturating_mul(each)))
}

#[derive(Clone, Copy, PartialEq)]
enum Size {
    /// As text.
    Printed,
    /// In memory, without the entries and lines that the template was given, which are shared and not copied.
    Held,
}

/// A list that holds another twice counts it twice, as printing or comparing it would.
fn size(value: &Value, kind: Size) -> Result<usize, Limit> {
    fn count(value: &Value, kind: Size, depth: usize, total: &mut usize) -> Result<(), Limit> {
        if depth > limit::DEPTH {
            return Err(Limit::Depth);
        }
        let own = match (value.as_str(), kind) {
            (Some(text), _) if depth == 0 => text.len(),
            (text, Size::Printed) => text.map_or(0, str::len) + ", ".len(),
            (text, Size::Held) => text.map_or(0, str::len) + size_of::<Value>(),
        };
        *total = within(*total + own)?;
        for item in value.as_array().unwrap_or_default() {
            count(item, kind, depth + 1, total)?;
        }
        for (name, field) in value.as_map().into_iter().flatten() {
            // Only the program's own maps have names that are not allocated.
            if kind == Size::Printed || !matches!(name, Key::Str(_)) {
                *total += name.as_str().map_or(0, str::len);
                count(field, kind, depth + 1, total)?;
            }
        }
        Ok(())
    }
    let mut total = 0;
    count(value, kind, 0, &mut total).map(|()| total)
}

/// Takes a template's output, up to a limit.
pub struct Writer<'a> {
    meter: &'a Meter,
    room: usize,
    limit: Limit,
    full: Output,
    part: Vec<u8>,
}

impl<'a> Writer<'a> {
    pub fn new(meter: &'a Meter, room: usize, limit: Limit) -> Writer<'a> {
        Writer { meter, room, limit, full: Vec::new(), part: Vec::new() }
    }

    pub fn finish(mut self) -> Output {
        self.full.push(self.part);
        self.full
    }
}

impl Write for Writer<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.room = self.room.checked_sub(bytes.len()).ok_or_else(|| io::Error::other(self.meter.stop(self.limit)))?;
        // Tera writes only when it is gathering nothing.
        self.meter.joined.store(0, Relaxed);
        self.meter.gathered.store(0, Relaxed);
        if self.part.len() + bytes.len() > PART_BYTES {
            self.part.shrink_to_fit();
            self.full.push(std::mem::take(&mut self.part));
        }
        self.part.extend_from_slice(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
