//! What a cell's number format says about its number, and the number as text.
//!
//! A format may tell that 100 is the code `0100`, that 0.18 is `18%` or that 45976 is `2025-11-15`. It never rounds:
//! 0.1845 under `0%` is `18.45%`, since the digits that a format hides still count in every sum.

use std::collections::HashMap;
use std::fmt::Write;
use std::rc::Rc;

use super::epoch::Epoch;
use super::format_code::{Figure, Mark, POINT, ZERO, first_section};

/// Stands for a time that is no date, and no whole number of minutes.
pub const TIME: &str = "#TIME";
/// Follows a positive number that its format shows with a minus, in parentheses or as a credit.
pub const SHOWN_NEGATIVE: u8 = 2;
const SECONDS_IN_A_DAY: u64 = 86_400;

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Format {
    #[default]
    Plain,
    Date,
    Duration,
    Truth,
    Percent,
    /// The sign is only text, as in `0"%"`, so 18 is 18%.
    PercentSign,
    /// `(0.00)` or `0" CR"`, with the format of its digits.
    Negative(Rc<Format>),
    /// `00-000`
    Code(Rc<[Mark]>),
    /// `000.00`
    Padded {
        whole: usize,
        decimals: usize,
    },
    /// `0\.00`, whose cell holds 230480 for 2304.80.
    ImpliedPoint {
        whole: usize,
        decimals: usize,
    },
}

/// A workbook's formats, and which of them each cell style has.
#[derive(Default)]
pub struct Styles {
    custom: HashMap<u32, Format>,
    format_ids: Vec<u32>,
}

impl Styles {
    pub fn define(&mut self, id: u32, code: &str) {
        self.custom.insert(id, Format::of(code));
    }

    pub fn add_style(&mut self, format_id: u32) {
        self.format_ids.push(format_id);
    }

    /// In the order of the styles.
    pub fn formats(&self) -> Vec<Format> {
        self.format_ids.iter().map(|id| self.custom.get(id).cloned().unwrap_or(Format::built_in(*id))).collect()
    }
}

impl Format {
    /// ECMA-376 part 1, 18.8.30.
    fn built_in(id: u32) -> Format {
        match id {
            9 | 10 => Format::Percent,
            14..=22 | 27..=36 | 45 | 47 | 50..=58 => Format::Date,
            46 => Format::Duration,
            _ => Format::Plain,
        }
    }

    pub fn of(code: &str) -> Format {
        Format::of_marks(&first_section(code))
    }

    fn of_marks(marks: &[Mark]) -> Format {
        if marks.contains(&Mark::Elapsed) {
            return Format::Duration;
        }
        if has_symbol(marks, "ymdhs") {
            return Format::Date;
        }
        if has_symbol(marks, "%") {
            return Format::Percent;
        }
        if marks.contains(&Mark::Text('%')) {
            return Format::PercentSign;
        }
        let otherwise = Format::with_zeros(marks);
        let Some(figure) = Figure::of(marks) else { return otherwise };
        if figure.looks_negative() && !marks.contains(&Mark::Condition) {
            return Format::Negative(Rc::new(Format::of_marks(figure.digits)));
        }
        let is_labelled_code = !figure.label.is_empty() && matches!(otherwise, Format::Code(_));
        match figure.around_literal_point() {
            Some((whole, decimals)) if !is_labelled_code => {
                Format::ImpliedPoint { whole: zeros(whole), decimals: decimals.len() }
            }
            _ => otherwise,
        }
    }

    fn with_zeros(marks: &[Mark]) -> Format {
        if has_symbol(marks, ",?e@") || marks.contains(&Mark::Condition) {
            return Format::Plain;
        }
        let point = marks.iter().position(|&mark| mark == POINT);
        let (whole, decimals) = marks.split_at(point.unwrap_or(marks.len()));
        if zeros(whole) < 2 && !(point.is_none() && matches!(whole, [Mark::Text('0'), .., ZERO])) {
            Format::Plain
        } else if point.is_some() {
            Format::Padded { whole: zeros(whole), decimals: zeros(decimals) }
        } else {
            Format::Code(marks.into())
        }
    }

    /// Writes `number` to `out`, which is empty.
    pub fn show(&self, number: f64, epoch: Epoch, out: &mut String) {
        match self {
            _ if !number.is_finite() => out.push_str("#NUM!"),
            Format::Date if (1.0..200_000.0).contains(&number) => date(number, epoch, out),
            Format::Truth => out.push_str(if number == 0.0 { "false" } else { "true" }),
            Format::Date if !(0.0..1.0).contains(&number) => out.push_str(TIME),
            Format::Date | Format::Duration => hours_and_minutes(number, out),
            Format::Percent | Format::PercentSign => {
                without_noise(if *self == Format::Percent { number * 100.0 } else { number }, out);
                out.push('%');
            }
            // Zeros in front change no amount, so a negative one does without them. Text among its digits may.
            Format::Code(marks) if number >= 0.0 || marks.iter().any(|mark| mark.text().is_some()) => {
                without_noise(number.abs(), out);
                if !out.contains('.') {
                    fill(marks, out);
                }
                if number < 0.0 {
                    out.insert(0, '-');
                }
            }
            Format::Padded { whole, decimals } if number >= 0.0 => {
                without_noise(number, out);
                pad(*whole, *decimals, out);
            }
            &Format::ImpliedPoint { whole, decimals } => {
                Format::Padded { whole, decimals }.show(number / 10_f64.powi(decimals as i32), epoch, out);
            }
            Format::Negative(digits) => {
                digits.show(number, epoch, out);
                if number > 0.0 {
                    out.push(char::from(SHOWN_NEGATIVE));
                }
            }
            _ => without_noise(number, out),
        }
    }
}

fn has_symbol(marks: &[Mark], symbols: &str) -> bool {
    symbols.chars().any(|symbol| marks.contains(&Mark::Symbol(symbol)))
}

fn zeros(marks: &[Mark]) -> usize {
    marks.iter().filter(|&&mark| mark == ZERO).count()
}

/// Sets the digits that `out` holds into a code's places. Any that are left over go in its first place.
fn fill(marks: &[Mark], out: &mut String) {
    let digits = out.len();
    let mut places = marks.iter().filter(|mark| mark.is_place()).count();
    let mut used = 0;
    for &mark in marks {
        if let Mark::Text(character) = mark {
            out.push(character);
            continue;
        }
        places -= 1;
        let until = digits.saturating_sub(places);
        if until > used {
            out.extend_from_within(used..until);
            used = until;
        } else if mark == ZERO {
            out.push('0');
        }
    }
    out.drain(..digits);
}

fn pad(whole: usize, decimals: usize, out: &mut String) {
    let point = out.find('.').unwrap_or(out.len());
    if point == out.len() && decimals > 0 {
        out.push('.');
    }
    while decimals > 0 && out.len() <= point + decimals {
        out.push('0');
    }
    for _ in point..whole {
        out.insert(0, '0');
    }
}

fn date(serial: f64, epoch: Epoch, out: &mut String) {
    // Rounding to milliseconds takes out binary noise, which could leave midnight in the day before.
    let seconds = (serial * SECONDS_IN_A_DAY as f64 * 1000.0).round() as u64 / 1000;
    let Some(day) = epoch.date((seconds / SECONDS_IN_A_DAY) as i32) else { return out.push_str(TIME) };
    push_digits(day.year().unsigned_abs().into(), 4, out);
    for part in [day.month(), day.day()] {
        out.push('-');
        push_digits(part.into(), 2, out);
    }
    let time = seconds % SECONDS_IN_A_DAY;
    if time > 0 {
        let _ = write!(out, " {:02}:{:02}:{:02}", time / 3600, time / 60 % 60, time % 60);
    }
}

/// A date that the workbook holds as ISO 8601 text, in the same form as any other.
pub fn iso_date(text: &str, out: &mut String) {
    let (day, time) = text.split_once('T').unwrap_or((text, ""));
    let time = time.get(..8).unwrap_or(time);
    out.push_str(if day.contains('-') { day } else { TIME });
    if day.contains('-') && time.bytes().any(|byte| matches!(byte, b'1'..=b'9')) {
        out.push(' ');
        out.push_str(time);
    }
}

/// A cell's number to the 15 digits that a spreadsheet keeps, and at most 7 decimals: what lies beyond is binary noise.
fn without_noise(number: f64, out: &mut String) {
    let size = number.abs();
    let cents = (size * 100.0 + 0.5) as u64;
    // Nearly every number is a whole count of cents, and integers are written many times faster than floats.
    if size < 1e12 && cents as f64 / 100.0 == size {
        if number < 0.0 {
            out.push('-');
        }
        push_digits(cents / 100, 1, out);
        out.push('.');
        push_digits(cents % 100, 2, out);
    } else {
        let whole_digits = (size as u64).checked_ilog10().unwrap_or(0) as usize + 1;
        let _ = write!(out, "{number:.*}", 15_usize.saturating_sub(whole_digits).clamp(2, 7));
    }
    out.truncate(out.trim_end_matches('0').trim_end_matches('.').len());
    if out == "-0" {
        out.remove(0);
    }
}

/// A spreadsheet keeps a typed `120:30` as a number of days.
fn hours_and_minutes(days: f64, out: &mut String) {
    let seconds = (days.abs() * SECONDS_IN_A_DAY as f64).round() as u64;
    if !seconds.is_multiple_of(60) {
        return out.push_str(TIME);
    }
    if days < 0.0 {
        out.push('-');
    }
    push_digits(seconds / 3_600, 1, out);
    out.push(':');
    push_digits(seconds / 60 % 60, 2, out);
}

/// An ods file writes the same as `PT120H30M00S`.
pub fn iso_duration(text: &str) -> String {
    match text.strip_suffix("M00S") {
        Some(minutes) => minutes.replacen("PT", "", 1).replacen('H', ":", 1),
        None => TIME.to_owned(),
    }
}

fn push_digits(number: u64, at_least: usize, out: &mut String) {
    if number >= 10 || at_least > 1 {
        push_digits(number / 10, at_least.saturating_sub(1), out);
    }
    out.push(char::from(b'0' + (number % 10) as u8));
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shown(number: f64, code: &str) -> String {
        let mut out = String::new();
        Format::of(code).show(number, Epoch::From1900, &mut out);
        out
    }

    #[test]
    fn noise_goes_and_a_real_fraction_stays() {
        assert_eq!(shown(0.1 + 0.2, "General"), "0.3");
        assert_eq!(shown(1000.1 - 1000.0, "0"), "0.1");
        assert_eq!(shown(6_858_486_443.2 + 1e-6, "#,##0.00"), "6858486443.2");
        assert_eq!(shown(2304.805, "0.00"), "2304.805");
        assert_eq!(shown(-100.05, r#"_("$"* #,##0.00_);[Red]\(0.00\)"#), "-100.05");
        assert_eq!(shown(100.0, "0.00E+00"), "100");
        assert_eq!(shown(-1e-12, ""), "0");
    }

    #[test]
    fn codes_keep_their_zeros_and_lose_no_digit() {
        assert_eq!(shown(100.0, "0000;@"), "0100");
        assert_eq!(shown(1234.0, "00-000"), "01-234");
        assert_eq!(shown(1_234_567.0, "00-000"), "1234-567");
        assert_eq!(shown(1_020_003.0, r"000\-00\-0000"), "001-02-0003");
        assert_eq!(shown(7.0, r##""Dept "#000_)"##), "Dept 007");
        assert_eq!(shown(45.0, r#""0"0"#), "045");
        assert_eq!(shown(11.1, "000.00"), "011.10");
        assert_eq!(shown(12.5, "0000"), "12.5");
        assert_eq!(shown(-12.0, "0000"), "-12");
        assert_eq!(shown(-12.0, "00-00"), "-00-12");
        assert_eq!(shown(1110.0, r"000\.00"), "011.10");
        assert_eq!(shown(1110.0, r#""Dept "00\.00"#), "Dept 11.10");
    }

    #[test]
    fn percentages_dates_and_times_are_never_bare_numbers() {
        assert_eq!(shown(0.18, "0.00%"), "18%");
        assert_eq!(shown(0.1845, "0%"), "18.45%");
        assert_eq!(shown(18.0, r"0\%"), "18%");
        assert_eq!(shown(45976.5, "[$-409]m/d/yy h:mm"), "2025-11-15 12:00:00");
        assert_eq!(shown(45_975.999_999_999, "m/d/yy"), "2025-11-15");
        assert_eq!(shown(120.5 / 24.0, "[h]:mm"), "120:30");
        assert_eq!(shown(8.25 / 24.0, "h:mm"), "8:15");
        assert_eq!(shown(3.500_1, "[h]:mm"), TIME);
        assert_eq!(["-PT120H30M00S", "PT01H30M15S"].map(iso_duration), ["-120:30", TIME]);
        assert_eq!(shown(3.5, r#"0.0 "days""#), "3.5");
    }
}
