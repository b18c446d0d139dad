//! Codes in a file that a ledger loads. Any change would make one another code, so each goes whole or not at all.

use tera::{Error, Kwargs, State, Tera};

use super::filters::{fit, one_line};

/// The error is the cause of the refusal.
pub fn legible(code: &str) -> Result<&str, String> {
    if one_line(code) == code {
        return Ok(code);
    }
    let shown = code.escape_default();
    Err(format!("\"{shown}\" holds a control or text-direction character; [export] can map it to a plain code"))
}

pub fn whole(code: &str, width: usize) -> Result<&str, String> {
    fit(legible(code)?, width).map_err(|error| error.to_string())
}

/// Unlike `csv`, it puts no apostrophe before `+A1`: the ledger would take that for part of the code.
pub fn register(tera: &mut Tera) {
    tera.register_filter("csv_code", |code: &str, options: Kwargs, _: &State| -> Result<String, Error> {
        let code = whole(code, options.must_get::<usize>("width")?).map_err(Error::message)?;
        Ok(if code.contains([',', '"']) { format!("\"{}\"", code.replace('"', "\"\"")) } else { code.to_owned() })
    });
}
