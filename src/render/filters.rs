//! Template filters for money, dates, padding and quoting.

use std::fmt::Write;

use tera::{Error, Kwargs, State, Tera, TeraResult, Value};

use super::ledger_codes;
use crate::base::calendar::{Date, MONTHS};
use crate::base::money::Money;
use crate::base::visible::{visible, visible_code};

const MOST_WIDTH: usize = 10_000;
/// Where the last column of a text table folds.
const PAGE_WIDTH: usize = 118;
const NARROWEST_FOLD: usize = 48;

pub fn register(tera: &mut Tera) {
    let mut on_text = |name: &'static str, filter: fn(&str, &Kwargs) -> TeraResult<String>| {
        tera.register_filter(name, move |value: &Value, options: Kwargs, _: &State| match value.as_str() {
            Some(text) => filter(text, &options),
            None if value.is_undefined() => Err(Error::message("there is no such value")),
            None if value.is_none() => filter("", &options),
            None => filter(&value.to_string(), &options),
        });
    };
    on_text("money", money);
    on_text("date", date);
    on_text("pad", pad);
    on_text("fit", |text, options| fit(text, width(options)?).map(str::to_owned));
    on_text("cut", |text, options| Ok(cut(&one_line(text), width(options)?).to_owned()));
    on_text("wrap", |text, options| Ok(wrap(text, options.get::<usize>("indent")?.unwrap_or(0).min(MOST_WIDTH))));
    on_text("oneline", |text, _| Ok(one_line(text)));
    on_text("code", |text, _| Ok(visible_code(text).into_owned()));
    on_text("csv", |text, options| {
        let number =
            text.strip_prefix('-').is_some_and(|rest| rest.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'.')));
        Ok(if number && options.get::<bool>("number")? == Some(true) { text.to_owned() } else { csv(text) })
    });
    on_text("markdown", |text, _| Ok(markdown(text)));
    on_text("sql", |text, _| Ok(format!("'{}'", text.replace('\'', "''"))));
    on_text("quote", |text, _| Ok(format!("\"{}\"", one_line(text).replace('\\', "\\\\").replace('"', "\\\""))));
    on_text("ledger_name", |text, _| Ok(ledger_name(text)));
    tera.register_filter("json", |value: &Value, options: Kwargs, _: &State| -> TeraResult<String> {
        if value.is_undefined() {
            return Err(Error::message("there is no such value"));
        }
        let pretty = options.get::<bool>("pretty")? == Some(true);
        if pretty { serde_json::to_string_pretty(value) } else { serde_json::to_string(value) }.map_err(Error::message)
    });
    tera.register_filter("align", align);
}

fn width(options: &Kwargs) -> TeraResult<usize> {
    Some(options.must_get::<usize>("width")?)
        .filter(|&width| width <= MOST_WIDTH)
        .ok_or_else(|| Error::message("a width is at most 10,000"))
}

/// The unused side of a line is empty, and stays so.
fn money(text: &str, options: &Kwargs) -> TeraResult<String> {
    if text.is_empty() {
        return Ok(String::new());
    }
    let amount = Money::from_plain(text).ok_or_else(|| Error::message(format!("{text:?} is not an amount")))?;
    match options.get::<&str>("style")?.unwrap_or("grouped") {
        "grouped" => Ok(amount.grouped()),
        "plain" => Ok(amount.to_string()),
        "cents" => Ok(amount.cents().to_string()),
        "parentheses" if amount.is_negative() => Ok(format!("({})", amount.abs().grouped())),
        "parentheses" => Ok(amount.grouped()),
        other => Err(Error::message(format!("{other:?} is not a style: use grouped, plain, cents or parentheses"))),
    }
}

fn date(text: &str, options: &Kwargs) -> TeraResult<String> {
    let date = Date::try_from(text.to_owned()).map_err(|_| Error::message(format!("{text:?} is not a date")))?;
    let (mut out, mut letters) = (String::new(), options.must_get::<&str>("format")?.chars());
    let month = MONTHS[date.month() as usize - 1];
    while let Some(letter) = letters.next() {
        match if letter == '%' { letters.next().ok_or(letter) } else { Err(letter) } {
            Err(plain) | Ok(plain @ '%') => out.write_char(plain),
            Ok('Y') => write!(out, "{}", date.year()),
            Ok('y') => write!(out, "{:02}", date.year() % 100),
            Ok('m') => write!(out, "{:02}", date.month()),
            Ok('d') => write!(out, "{:02}", date.day()),
            Ok('b') => out.write_str(&month[..3]),
            Ok('B') => out.write_str(month),
            Ok(other) => {
                return Err(Error::message(format!("%{other} is not a part of a date: use %Y, %y, %m, %d, %b or %B")));
            }
        }
        .map_err(Error::message)?;
    }
    Ok(out)
}

/// A code, an id or an amount that does not fit its field is an error, never cut short.
pub fn fit(text: &str, width: usize) -> TeraResult<&str> {
    ledger_codes::within(text, width).map_err(Error::message)
}

/// To so many bytes, which is how some ledgers count.
pub fn cut(text: &str, width: usize) -> &str {
    &text[..text.floor_char_boundary(width)]
}

fn pad(text: &str, options: &Kwargs) -> TeraResult<String> {
    let (text, width) = (one_line(text), width(options)?);
    let fill = options.get::<&str>("fill")?.and_then(|fill| fill.chars().next()).unwrap_or(' ');
    let padding: String = std::iter::repeat_n(fill, width - fit(&text, width)?.chars().count()).collect();
    match options.get::<&str>("align")?.unwrap_or("left") {
        "left" => Ok(text + &padding),
        "right" if fill == '0' && text.starts_with('-') => Ok(format!("-{padding}{}", &text[1..])),
        "right" => Ok(padding + &text),
        other => Err(Error::message(format!("{other:?} is not an alignment: use left or right"))),
    }
}

pub fn one_line(text: &str) -> String {
    let text = visible(text);
    if text.bytes().any(|byte| byte < b' ') { text.replace(['\t', '\r', '\n'], " ") } else { text.into_owned() }
}

fn wrap(text: &str, indent: usize) -> String {
    let options = textwrap::Options::new(PAGE_WIDTH.saturating_sub(indent).max(NARROWEST_FOLD))
        .break_words(false)
        .word_splitter(textwrap::WordSplitter::NoHyphenation);
    textwrap::wrap(&one_line(text), options).join(&format!("\n{:indent$}", ""))
}

/// Whether every format writes the text just as it is, which is so of most codes.
#[inline]
pub fn is_plain(text: &str) -> bool {
    let mut bytes = text.bytes();
    bytes.next().is_none_or(|first| first.is_ascii_alphanumeric())
        && bytes.all(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b' ' | b'-' | b'.' | b'/' | b'_'))
}

/// A spreadsheet runs a cell that starts like a formula, unless an apostrophe comes first.
pub fn csv(text: &str) -> String {
    let guard =
        if text.trim_start().starts_with(['=', '+', '-', '@']) || text.starts_with(['\t', '\r']) { "'" } else { "" };
    if text.contains([',', '"', '\n', '\r']) {
        ["\"", guard, &text.replace('"', "\"\""), "\""].concat()
    } else {
        [guard, text].concat()
    }
}

fn markdown(text: &str) -> String {
    let mut out = String::new();
    for letter in one_line(text).chars() {
        match letter {
            '<' => out += "&lt;",
            '>' => out += "&gt;",
            '&' => out += "&amp;",
            '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '#' | '~' | '$' => out.extend(['\\', letter]),
            plain => out.push(plain),
        }
    }
    out
}

/// One part of an account's name that hledger and Beancount both take. Different texts stay different.
fn ledger_name(text: &str) -> String {
    let mut name =
        String::from(if text.starts_with(|first: char| first.is_ascii_uppercase() || first.is_ascii_digit()) {
            ""
        } else {
            "X-x-"
        });
    for (index, byte) in text.bytes().enumerate() {
        match byte {
            b'-' if text.as_bytes().get(index + 1) != Some(&b'x') => name.push('-'),
            _ if byte.is_ascii_alphanumeric() => name.push(byte.into()),
            _ => name += &format!("-x{byte:02X}"),
        }
    }
    name
}

/// A list of cells under columns of given `widths`, or a whole table under its own, as lines of text.
fn align(value: &Value, options: Kwargs, _: &State) -> TeraResult<String> {
    fn list(value: Option<&Value>) -> TeraResult<&[Value]> {
        value
            .and_then(Value::as_array)
            .ok_or_else(|| Error::message("align takes a table, or cells with `widths` and `right`"))
    }
    if let Some(cells) = value.as_array() {
        return Ok(aligned(cells, list(options.get::<&Value>("widths")?)?, list(options.get::<&Value>("right")?)?));
    }
    let part = |name| list(value.get_from_path(name));
    let (widths, right) = (part("widths")?, part("right")?);
    let rows = part("rows")?.iter().map(|row| list(row.get_from_path("cells")));
    let lines =
        [part("columns"), part("rules")].into_iter().chain(rows).map(|cells| Ok(aligned(cells?, widths, right)));
    Ok(lines.collect::<TeraResult<Vec<_>>>()?.join("\n"))
}

/// One line, or more if the last cell must fold.
fn aligned(cells: &[Value], widths: &[Value], right: &[Value]) -> String {
    let mut line = String::with_capacity(PAGE_WIDTH) + "  ";
    for (index, ((cell, width), right)) in cells.iter().zip(widths).zip(right).enumerate() {
        let (text, width) =
            (cell.as_str().unwrap_or_default(), width.as_u64().unwrap_or(0).min(MOST_WIDTH as u64) as usize);
        let padding = std::iter::repeat_n(' ', width.saturating_sub(text.chars().count()));
        if right.is_truthy() {
            line.extend(padding);
            line += text;
        } else if index + 1 == cells.len() && text.len() > NARROWEST_FOLD {
            line += &wrap(text, line.chars().count());
        } else {
            line += text;
            line.extend(padding);
        }
        line += "  ";
    }
    line.truncate(line.trim_end().len());
    line
}
