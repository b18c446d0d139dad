//! What passes between the program and its worker: one JSON value on each line.

use std::cell::RefCell;
use std::fmt;
use std::io::{self, BufRead, Write};
use std::sync::Arc;

use foldhash::HashSet;
use serde::de::{DeserializeOwned, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};
use tera::Value;
use tera::value::Key;

pub fn send(out: &mut impl Write, value: &impl Serialize) -> io::Result<()> {
    serde_json::to_writer(&mut *out, value)?;
    out.write_all(b"\n")
}

pub fn receive<T: DeserializeOwned>(input: &mut impl BufRead) -> io::Result<T> {
    let mut line = String::new();
    input.read_line(&mut line)?;
    Ok(serde_json::from_str(&line)?)
}

pub fn receive_all<T: DeserializeOwned>(mut input: impl BufRead) -> io::Result<Vec<T>> {
    let mut values = Vec::new();
    while !input.fill_buf()?.is_empty() {
        values.push(receive(&mut input)?);
    }
    Ok(values)
}

/// A template's value that can be read back, which Tera's own cannot.
#[derive(Serialize)]
pub struct WireValue(pub Value);

impl<'de> Deserialize<'de> for WireValue {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<WireValue, D::Error> {
        deserializer.deserialize_any(ValueVisitor).map(WireValue)
    }
}

/// A million lines have the same few field names, so each name is allocated once.
fn shared_key(name: &str) -> Key<'static> {
    thread_local!(static NAMES: RefCell<HashSet<Arc<str>>> = RefCell::default());
    NAMES.with_borrow_mut(|names| {
        if let Some(known) = names.get(name) {
            return Key::String(Arc::clone(known));
        }
        let new: Arc<str> = name.into();
        names.insert(Arc::clone(&new));
        Key::String(new)
    })
}

struct ValueVisitor;

impl<'de> Visitor<'de> for ValueVisitor {
    type Value = Value;

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("a template's value")
    }

    fn visit_unit<E>(self) -> Result<Value, E> {
        Ok(Value::none())
    }

    fn visit_bool<E>(self, flag: bool) -> Result<Value, E> {
        Ok(flag.into())
    }

    fn visit_u64<E>(self, number: u64) -> Result<Value, E> {
        Ok(number.into())
    }

    fn visit_i64<E>(self, number: i64) -> Result<Value, E> {
        Ok(number.into())
    }

    fn visit_f64<E>(self, number: f64) -> Result<Value, E> {
        Ok(number.into())
    }

    fn visit_str<E>(self, text: &str) -> Result<Value, E> {
        Ok(text.into())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut access: A) -> Result<Value, A::Error> {
        let mut items = Vec::new();
        while let Some(WireValue(item)) = access.next_element()? {
            items.push(item);
        }
        Ok(items.into())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut access: A) -> Result<Value, A::Error> {
        // Gathered first, so that the map is made at its exact size.
        let mut fields = Vec::new();
        while let Some((name, WireValue(field))) = access.next_entry::<String, _>()? {
            fields.push((shared_key(&name), field));
        }
        Ok(tera::Map::from_iter(fields).into())
    }
}
