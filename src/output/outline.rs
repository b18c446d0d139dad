//! Whether a file is a book, and which files it names, even while it cannot be read as one.
//!
//! A broken book is just when someone runs `check -o`, and the fault may be on the very line that names the payroll:
//!
//! ```text
//! files = [“payroll\*.csv]
//! ```
//!
//! Valid TOML is taken at its word. Otherwise the lines are also cut up at anything that might end a name, and every
//! piece counts as a pattern. Here one piece is `payroll\*.csv`; the others, such as `[`, match no likely output.
//!
//! No recovering parser is enough by itself. `DeTable::parse_recoverable` and the events of `toml_parser` lose the keys
//! after a line with no `=` or an unclosed list. Even its lexer, given a line at a time, garbles a name that has lost its
//! closing quote, as the one above has.

use std::fs;
use std::path::Path;

use toml::de::{DeTable, DeValue};

use crate::input::{InputFile, read_text};

const QUOTES: [char; 6] = ['"', '\'', '“', '”', '‘', '’'];
/// No book of any release is larger, and a large result that is being replaced need not be read.
const MOST_BYTES: u64 = 32 << 20;

#[derive(Default)]
pub struct BookOutline {
    pub is_book: bool,
    /// The values of every `file` or `files` key, at any depth.
    pub patterns: Vec<String>,
}

impl BookOutline {
    /// Empty for what is absent or is plainly not TOML.
    pub fn read(path: &Path) -> BookOutline {
        let Some(text) = text_of(path) else { return BookOutline::default() };
        // A report of problems may quote a book's lines, but it does not begin as a book does.
        let begins_as_toml = lines(&text).next().is_some_and(|line| is_heading(line) || key_of(line).is_some());
        let named_as_toml = path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("toml"));
        if begins_as_toml || named_as_toml { BookOutline::of(&text) } else { BookOutline::default() }
    }

    fn of(text: &str) -> BookOutline {
        let (table, errors) = DeTable::parse_recoverable(text);
        let table = table.into_inner();
        let mut outline = BookOutline {
            is_book: table.iter().any(|(key, value)| key.get_ref() == "book" && value.get_ref().is_table()),
            patterns: Vec::new(),
        };
        outline.take_patterns(&DeValue::Table(table), false);
        if !errors.is_empty() {
            outline.is_book |= lines(text).any(opens_book_table);
            outline.patterns.extend(guessed_patterns(text));
        }
        outline
    }

    fn take_patterns(&mut self, value: &DeValue, names_files: bool) {
        match value {
            DeValue::String(text) if names_files => self.patterns.push(text.to_string()),
            DeValue::Array(items) => items.iter().for_each(|item| self.take_patterns(item.get_ref(), names_files)),
            DeValue::Table(table) => {
                table.iter().for_each(|(key, value)| self.take_patterns(value.get_ref(), is_file_key(key.get_ref())));
            }
            _ => {}
        }
    }
}

fn text_of(path: &Path) -> Option<String> {
    let file = InputFile::new(path, "").ok().filter(|file| file.bytes <= MOST_BYTES)?;
    // A book whose encoding is damaged still shows its plain letters.
    let salvaged = || Some(String::from_utf8_lossy(&fs::read(path).ok()?).replace(['\0', '\u{FEFF}', '\u{FFFD}'], ""));
    Some(read_text(&file).ok().or_else(salvaged)?.replace("\r\n", "\n").replace('\r', "\n"))
}

/// Without blank lines and comments.
fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.lines().map(|line| without_comment(line).trim()).filter(|line| !line.is_empty())
}

fn without_comment(line: &str) -> &str {
    let mut quoted = false;
    for (at, letter) in line.char_indices() {
        quoted ^= QUOTES.contains(&letter);
        if letter == '#' && !quoted {
            return &line[..at];
        }
    }
    line
}

fn is_word_letter(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_' || letter == '-'
}

fn is_key(text: &str) -> bool {
    text.split('.')
        .map(|word| word.trim().trim_matches(QUOTES))
        .all(|word| !word.is_empty() && word.chars().all(is_word_letter))
}

fn is_file_key(key: &str) -> bool {
    key.eq_ignore_ascii_case("file") || key.eq_ignore_ascii_case("files")
}

fn key_of(line: &str) -> Option<&str> {
    line.split_once('=').map(|(key, _)| key).filter(|key| is_key(key))
}

/// `[payroll]`, even if it has lost a bracket.
fn is_heading(line: &str) -> bool {
    (line.starts_with('[') || line.ends_with(']')) && is_key(line.trim_matches(['[', ']'])) && !line.contains(QUOTES)
}

/// `[book]`, `book = { … }` or `book.name = …`.
fn opens_book_table(line: &str) -> bool {
    let first_word = line.split(|letter| !is_word_letter(letter)).find(|word| !word.is_empty());
    first_word.is_some_and(|word| word.eq_ignore_ascii_case("book"))
        && (line.starts_with('[') || is_heading(line) || key_of(line).is_some())
}

/// Whatever follows a `file` or `files` key, as far as the next key or heading.
fn guessed_patterns(text: &str) -> Vec<String> {
    let mut patterns = Vec::new();
    let mut in_value = false;
    for line in lines(text) {
        let value = after_file_key(line);
        in_value = value.is_some() || (in_value && !is_heading(line) && key_of(line).is_none());
        if in_value {
            patterns.extend(pieces(value.unwrap_or(line)).map(str::to_owned));
        }
    }
    patterns
}

/// The rest of the line. A key that begins its line may have lost its `=`.
fn after_file_key(line: &str) -> Option<&str> {
    let mut end = 0;
    for stretch in line.split_inclusive(|letter| !is_word_letter(letter)) {
        let word = stretch.trim_end_matches(|letter| !is_word_letter(letter));
        let rest = &line[end + word.len()..];
        let after_sign = rest.trim_start_matches(QUOTES).trim_start().strip_prefix(['=', ':']);
        if is_file_key(word) && (end == 0 || after_sign.is_some()) {
            return after_sign.or(Some(rest));
        }
        end += stretch.len();
    }
    None
}

/// Each stretch between quotes, whole and also cut up as if a quote were missing.
fn pieces(value: &str) -> impl Iterator<Item = &str> {
    let is_edge = |letter: char| letter.is_whitespace() || "[]{}=".contains(letter);
    let stretches = value.split(QUOTES).chain(value.split('"'));
    let cut_up =
        stretches.clone().flat_map(|stretch| stretch.split([',', '#'])).map(move |piece| piece.trim_matches(is_edge));
    stretches.chain(cut_up).filter(|piece| !piece.is_empty())
}
