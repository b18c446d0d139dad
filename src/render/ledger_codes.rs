//! Codes in a file that a ledger loads. Any change would make one another code, so each goes whole or not at all.

use tera::{Error, Kwargs, State, Tera};

use super::filters::one_line;
use crate::base::message::{Message, RecordKind, say};

/// The error is the cause of the refusal.
pub fn legible(code: &str) -> Result<&str, Message> {
    if one_line(code) == code {
        return Ok(code);
    }
    Err(say!(
        "\"{code}\" holds a control or text-direction character; {export} can map it to a plain code",
        code = code.escape_default().to_string(),
        export = RecordKind::Export
    ))
}

/// Refuses a text of more than `width` characters.
pub fn within(text: &str, width: usize) -> Result<&str, Message> {
    if text.chars().count() <= width {
        return Ok(text);
    }
    Err(say!(
        "{text:?} does not fit a field of {width} characters; {export} can map it to a shorter code",
        text,
        width,
        export = RecordKind::Export
    ))
}

pub fn whole(code: &str, width: usize) -> Result<&str, Message> {
    within(legible(code)?, width)
}

/// Unlike `csv`, it puts no apostrophe before `+A1`: the ledger would take that for part of the code.
pub fn register(tera: &mut Tera) {
    tera.register_filter("csv_code", |code: &str, options: Kwargs, _: &State| -> Result<String, Error> {
        let code = whole(code, options.must_get::<usize>("width")?).map_err(Error::message)?;
        Ok(if code.contains([',', '"']) { format!("\"{}\"", code.replace('"', "\"\"")) } else { code.to_owned() })
    });
}
