//! TOML text into fields that know their lines.

use toml::Spanned;
use toml::de::{DeTable, DeValue};
use toml_parser::lexer::TokenKind;

use super::reader::Record;
use super::value::{Field, Value};
use crate::base::problem::{Code, Place, Problems, Spot};
use crate::base::shipped;

const MOST_SYNTAX_ERRORS: usize = 10;
/// Memory follows the values, which a list of small ones packs many of into few bytes.
const MOST_VALUES: usize = 1_500_000;

/// The whole file as one table; `None` if it is not TOML.
pub fn parse(file: &Place, text: &str, problems: &Problems) -> Option<Field> {
    if count_values(text) > MOST_VALUES {
        let cause = "has more than the limit of 1,500,000 values";
        problems.error(Code::Limit, file, cause, "move long lists to table files");
        return None;
    }
    let lines = Lines { file, breaks: memchr::memchr_iter(b'\n', text.as_bytes()).collect() };
    let (table, errors) = DeTable::parse_recoverable(text);
    let mut reported = Vec::new();
    for error in &errors {
        let place = error.span().map_or(file.clone(), |span| lines.place(span.start));
        if !reported.contains(&place) && reported.len() < MOST_SYNTAX_ERRORS {
            let remedy = "put text, rates and amounts with commas in straight quotes, write dates as 2026-09-30, \
                          use / in paths, and give each key once; retype any quote or space that was pasted in";
            problems.error(Code::BadToml, &place, format!("this is not valid TOML: {}", error.message()), remedy);
            reported.push(place);
        }
    }
    errors.is_empty().then(|| Field { key: String::new(), place: file.clone(), value: lines.table(table.get_ref()) })
}

/// One for each table's heading, each `=`, and each comma in a list. Nothing is built to count them.
fn count_values(text: &str) -> usize {
    let mut values = 0;
    let mut open = Vec::new();
    let mut before = TokenKind::Newline;
    for kind in toml_parser::Source::new(text).lex().map(|token| token.kind()) {
        match kind {
            TokenKind::Whitespace => continue,
            TokenKind::Equals => values += 1,
            TokenKind::Comma => values += usize::from(open.last() == Some(&TokenKind::LeftSquareBracket)),
            TokenKind::LeftSquareBracket | TokenKind::LeftCurlyBracket => {
                values += usize::from(open.is_empty() && before == TokenKind::Newline);
                open.push(kind);
            }
            TokenKind::RightSquareBracket | TokenKind::RightCurlyBracket => drop(open.pop()),
            _ => {}
        }
        before = kind;
    }
    values
}

/// Reads a file of `ussgl/`.
pub fn shipped<T>(path: &str, problems: &Problems, read: impl FnOnce(&Record) -> Option<T>) -> Option<T> {
    // A contractor or a city has no use for the name of the federal ledger.
    let place =
        Place::file(path.strip_prefix("nonfederal/").map_or(format!("ussgl/{path}"), |own| format!("built-in {own}")));
    let Some(text) = shipped::text(&shipped::USSGL, path) else {
        problems.error(Code::UnreadableFile, &place, "is not built into this program", "add the file and build again");
        return None;
    };
    parse(&place, text, problems)?.record("", problems, read)
}

struct Lines<'a> {
    file: &'a Place,
    breaks: Vec<usize>,
}

impl Lines<'_> {
    fn place(&self, offset: usize) -> Place {
        self.file.at(Spot::Line(self.breaks.partition_point(|&at| at < offset) + 1))
    }

    fn table(&self, table: &DeTable<'_>) -> Value {
        Value::Table(table.iter().map(|(key, value)| self.field(key.get_ref(), key.span().start, value)).collect())
    }

    fn field(&self, key: &str, offset: usize, value: &Spanned<DeValue<'_>>) -> Field {
        let value = match value.get_ref() {
            DeValue::String(text) => Value::Text(text.to_string()),
            DeValue::Integer(number) => Value::Bare(number.to_string()),
            DeValue::Float(number) => Value::Bare(number.as_str().to_owned()),
            DeValue::Datetime(date) => Value::Bare(date.to_string()),
            DeValue::Boolean(truth) => Value::Bool(*truth),
            DeValue::Array(items) => {
                Value::List(items.iter().map(|item| self.field(key, item.span().start, item)).collect())
            }
            DeValue::Table(table) => self.table(table),
        };
        Field { key: key.to_owned(), place: self.place(offset), value }
    }
}
