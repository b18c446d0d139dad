//! The code of a number format, such as `#,##0.00` or `00\-000`, as marks (ECMA-376 part 1, 18.8.31).
//!
//! Only the first section counts, which is for positive numbers. A spreadsheet adds up the numbers that cells hold, so
//! a negative one has the same unit, whatever its own section shows.

/// The longest format that Excel takes.
const CODE_CHARACTERS: usize = 255;
/// Digits after a literal point that make it a separator of thousands, as in `#\.##0`.
const GROUP_DIGITS: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mark {
    /// A character with a meaning in formats, such as `0` or `%`.
    Symbol(char),
    Text(char),
    Elapsed,
    Condition,
}

pub const ZERO: Mark = Mark::Symbol('0');
const DIGIT: Mark = Mark::Symbol('#');
pub const POINT: Mark = Mark::Symbol('.');
const LITERAL_POINT: Mark = Mark::Text('.');

impl Mark {
    /// Whether a digit goes here.
    pub fn is_place(self) -> bool {
        matches!(self, Mark::Symbol('0' | '#' | '?'))
    }

    pub fn text(self) -> Option<char> {
        if let Mark::Text(character) = self { Some(character) } else { None }
    }
}

/// Without its colors and spacing.
pub fn first_section(code: &str) -> Vec<Mark> {
    let mut marks = Vec::new();
    let code: String = code.chars().take(CODE_CHARACTERS).collect();
    let mut rest = code.chars();
    while let Some(character) = rest.next() {
        match character {
            ';' => break,
            '"' => marks.extend(rest.by_ref().take_while(|&next| next != '"').map(Mark::Text)),
            '\\' => marks.extend(rest.next().map(Mark::Text)),
            '_' | '*' => drop(rest.next()),
            '[' => {
                let inside: String = rest.by_ref().take_while(|&next| next != ']').collect();
                if inside.starts_with(['<', '>', '=']) {
                    marks.push(Mark::Condition);
                } else if !inside.is_empty() && inside.chars().all(|letter| "hmsHMS".contains(letter)) {
                    marks.push(Mark::Elapsed);
                }
            }
            'G' if let Some(after) = rest.as_str().strip_prefix("eneral") => {
                marks.push(DIGIT);
                rest = after.chars();
            }
            _ if "0#?.,%@ymdhseYMDHSE".contains(character) => marks.push(Mark::Symbol(character.to_ascii_lowercase())),
            _ => marks.push(Mark::Text(character)),
        }
    }
    marks
}

/// A format that shows one number, with no text among its digits but points and commas.
pub struct Figure<'a> {
    /// From the first place to the last.
    pub digits: &'a [Mark],
    /// The text before and after them, in capitals, without spaces, points and signs of currency.
    pub label: String,
}

impl Figure<'_> {
    pub fn of(marks: &[Mark]) -> Option<Figure<'_>> {
        let first = marks.iter().position(|&mark| mark.is_place() || mark == POINT)?;
        let last = marks.iter().rposition(|mark| mark.is_place())?;
        let digits = marks.get(first..=last)?;
        if digits.iter().filter_map(|mark| mark.text()).any(|character| !".,".contains(character)) {
            return None;
        }
        let around = marks[..first].iter().chain(&marks[last + 1..]).filter_map(|mark| mark.text());
        let label: String = around.filter(|&character| !" .$€£".contains(character)).collect();
        Some(Figure { digits, label: label.to_uppercase() })
    }

    pub fn looks_negative(&self) -> bool {
        ["CR", "()", "-", "\u{2212}"].contains(&self.label.as_str())
    }

    /// The places before and after a decimal point that is only text, as in `0\.00`, which shows cents as dollars.
    pub fn around_literal_point(&self) -> Option<(&[Mark], &[Mark])> {
        let mut sides = self.digits.split(|&mark| mark == LITERAL_POINT);
        let (Some(whole), Some(decimals), None) = (sides.next(), sides.next(), sides.next()) else { return None };
        if whole.contains(&POINT) || decimals.len() == GROUP_DIGITS || !decimals.iter().all(|mark| mark.is_place()) {
            return None;
        }
        Some((whole, decimals))
    }
}
