//! Reads the cells of a row as amounts, dates and codes, and keeps what is wrong with them.

use std::borrow::Cow;

use super::faults::{At, Faults, Topic, Unless};
use crate::calendar::Date;
use crate::input::grid::{Broken, PerRow, Row, Stretch};
use crate::input::layout::{AmountCell, Layout};
use crate::input::shape::Shape;
use crate::input::value::amount::{implied_cents, is_negative_side, quick_cents, usual_cents, without_side};
use crate::input::value::cell;
use crate::input::value::date::{self, DateOrder};
use crate::input::value::spelling::{Spelling, Unread};
use crate::money::spelling::DecimalMark;
use crate::privacy::shown;
use crate::problem::{Code, Fault, Problem, Severity};

pub const SAY_ORDER: &str = "say which in the book: date_order = \"month-first\" or \"day-first\"";
pub const QUOTE_IT: &str = "put quotes around a value that holds the delimiter, as \"1,234.50\"";

/// Why a file is read no further.
#[derive(Clone)]
pub enum Stop {
    Broken(Broken),
    Respell(Spelling),
    Limit(Problem),
}

pub struct Cells<'a> {
    pub layout: &'a Layout,
    pub shape: &'a Shape,
    /// The row being read.
    pub at: At,
    pub(super) spelling: Spelling,
    pub(super) faults: Faults,
    pub(super) stop: Option<(At, Stop)>,
    /// Some date could have its day or its month first.
    pub(super) read_either_way: bool,
}

impl<'a> Cells<'a> {
    pub(super) fn new(layout: &'a Layout, shape: &'a Shape, spelling: Spelling) -> Cells<'a> {
        Cells {
            layout,
            shape,
            at: At::default(),
            spelling,
            faults: Faults::default(),
            stop: None,
            read_either_way: false,
        }
    }

    pub fn say(&mut self, severity: Severity, code: Code, cell: Option<usize>, fault: impl FnOnce() -> Fault) {
        self.faults.add(Topic::new(severity, code, cell), self.at, "", fault);
    }

    /// Says something of a value, however many rows have it.
    pub fn say_once(&mut self, severity: Severity, code: Code, cell: Option<usize>, value: &str, fault: Fault) {
        self.faults.add(Topic::new(severity, code, cell).once(), self.at, value, || fault);
    }

    pub fn halt(&mut self, limit: Problem) {
        self.stop.get_or_insert((self.at, Stop::Limit(limit)));
    }

    /// The value that was read, or `None` with the reason noted.
    pub fn accept<T>(&mut self, cell: Option<usize>, text: &str, read: Result<T, Unread>) -> Option<T> {
        match read {
            Ok(value) => return Some(value),
            Err(Unread::Respell(spelling)) => drop(self.stop.get_or_insert((self.at, Stop::Respell(spelling)))),
            Err(Unread::Bad(code, fault)) => {
                let say = || Fault::new(format!("{} {}", shown(text), fault.cause), fault.remedy);
                self.faults.add(Topic::new(Severity::Error, code, cell), self.at, text, say);
            }
        }
        None
    }

    /// Reads a column from its cell, or from what the book gives in its place. `read` sees `None` if there is neither.
    pub fn column<T>(
        &mut self,
        row: Row,
        column: usize,
        read: impl FnOnce(&mut Self, Option<&str>) -> Result<T, Unread>,
    ) -> Option<T> {
        let said = &self.shape.columns[column];
        let cell = self.layout.found.cells[column].first().copied();
        let own = cell.map(|cell| cell::text(row.cell(cell)));
        let stand_in = if cell.is_some() { &said.blank } else { &said.default };
        let stand_in = stand_in.as_ref().map(|said| said.value.as_str());
        let text = own.as_deref().filter(|text| !text.is_empty()).or(stand_in).or(own.as_deref());
        let read = match read(self, text) {
            Err(Unread::Bad(code, _)) if text == Some("") => Err(Unread::Bad(code, blank(said.key.name))),
            read => read,
        };
        self.accept(cell, text.unwrap_or_default(), read)
    }

    pub fn date(&mut self, text: &str) -> Result<Date, Unread> {
        let read = self.spelling.date(text)?;
        let order = self.spelling.order;
        if self.shape.stated.date_order.is_some() || date::read(text, order.other()).is_none_or(|other| other == read) {
            return Ok(read);
        }
        self.read_either_way = true;
        let topic = Topic::new(Severity::Warning, Code::DateOrder, None).once();
        let is_foreign = text.contains('.')
            || self.spelling.mark == DecimalMark::Comma
            || self.layout.header.start.delimiter == b';';
        let (topic, which) = match order {
            DateOrder::DayFirst => (topic, "another"),
            DateOrder::MonthFirst if is_foreign => (topic.unless(Unless::OrderShown), "no"),
            DateOrder::MonthFirst => return Ok(read),
        };
        let cause = || format!("{text:?} is read as {read}, since {which} date in the file shows that days come first");
        self.faults.add(topic, self.at, "", || Fault::new(cause(), SAY_ORDER));
        Ok(read)
    }

    /// Reads one amount of each row, in cents. A row whose amount cannot be read is no longer sound.
    pub(super) fn amounts(
        &mut self,
        first: At,
        stretch: Stretch,
        amount: &AmountCell,
        column: &mut PerRow<i64>,
        is_sound: &mut PerRow<bool>,
    ) {
        let AmountCell { cell, blank, is_fine, .. } = *amount;
        let unread = match self.is_usual() && !is_fine {
            true => stretch.fill(cell, column, quick_cents),
            false => Vec::from_iter(0..stretch.len()),
        };
        for index in unread {
            let row = stretch.row(index);
            self.at = first.plus(index);
            let cents = match row.cell(cell) {
                [] => blank,
                text => usual_cents(text).filter(|_| self.is_usual() && !is_fine),
            };
            let cents = cents.or_else(|| self.amount(row, amount));
            is_sound[index] &= cents.is_some();
            column[index] = cents.unwrap_or(0);
        }
    }

    /// Whether the file is known to have decimal points.
    fn is_usual(&self) -> bool {
        self.spelling.mark_shown && self.spelling.mark == DecimalMark::Point
    }

    pub(super) fn apply_sign<'c>(&mut self, row: Row, cell: usize, amounts: impl Iterator<Item = &'c mut i64>) -> bool {
        let text = cell::text(row.cell(cell));
        let fault = || Unread::Bad(Code::BadValue, Fault::new("is not a sign", "write DR or CR, D or C, + or -"));
        let is_credit = self.accept(Some(cell), &text, is_negative_side(&text).ok_or_else(fault));
        let dollars = amounts.zip(&self.layout.amounts).filter(|(_, amount)| amount.is_dollars);
        let dollars: Vec<&mut i64> =
            dollars.map(|(cents, _)| cents).filter(|cents| **cents != 0 && is_credit == Some(true)).collect();
        if dollars.first().is_some_and(|cents| **cents < 0) {
            self.say(Severity::Error, Code::BadAmount, Some(cell), || {
                let remedy = "if the amounts have their own signs, take `sign` out of `columns`";
                Fault::new("this row is marked as a credit, and its amount is negative too", remedy)
            });
        }
        dollars.into_iter().for_each(|cents| *cents = -*cents);
        is_credit.is_some()
    }

    pub(super) fn amount(&mut self, row: Row, amount: &AmountCell) -> Option<i64> {
        let text = cell::text(row.cell(amount.cell));
        let name = self.shape.columns[amount.column].key.name;
        if text.is_empty() {
            let remedy =
                || format!("fill it in, `exclude` the row, or say what a blank means: blanks = {{ {name} = \"0\" }}");
            let read = amount.blank.ok_or_else(|| {
                Unread::Bad(Code::BadAmount, Fault::new("stands where an amount is required", remedy()))
            });
            return self.accept(Some(amount.cell), "", read);
        }
        let (text, further) = if amount.is_fine { self.hundredths(&text) } else { (text, 0) };
        self.doubt(row, amount, &text);
        let bad = |cause: &str, remedy: &str| Err(Unread::Bad(Code::BadAmount, Fault::new(cause, remedy)));
        let read = match without_side(&text)
            .filter(|(number, _)| amount.is_dollars && number.contains(|digit: char| digit.is_ascii_digit()))
        {
            None => self.cents(&text, amount),
            Some((_, true)) if name == "credit" => {
                bad("is a credit in the column of credits", "take out the CR, or write a debit")
            }
            Some((number, is_credit)) => self.cents(number, amount).and_then(|cents| match is_credit {
                _ if cents < 0 => bad("has two signs", "write the minus or the side, not both"),
                true => Ok(-cents),
                false => Ok(cents),
            }),
        };
        let cents = self.accept(Some(amount.cell), &text, read)?;
        if !amount.is_fine {
            return Some(cents);
        }
        let is_negative = cents < 0 || text.contains(['-', '(', '\u{2212}']);
        Some(cents.saturating_mul(AmountCell::FINER).saturating_add(if is_negative { -further } else { further }))
    }

    /// A number cut after its second decimal, and the rest in millionths: 17.125 gives 17.12 and 5,000.
    fn hundredths(&self, text: &str) -> (Cow<'static, str>, i64) {
        let Some((whole, rest)) = text.rsplit_once(self.spelling.mark.symbol()) else {
            return (text.to_owned().into(), 0);
        };
        let decimals = rest.bytes().take_while(u8::is_ascii_digit).count();
        let kept = decimals.min(2);
        let digits = rest[kept..decimals].bytes().chain([b'0'; 5]).take(5);
        let ten_millionths = digits.fold(0, |number, digit| number * 10 + i64::from(digit - b'0'));
        (format!("{}{}", &text[..=whole.len() + kept], &rest[decimals..]).into(), (ten_millionths + 5) / 10)
    }

    fn cents(&mut self, text: &str, amount: &AmountCell) -> Result<i64, Unread> {
        match self.shape.implied_decimals == Some(true)
            && amount.is_dollars
            && !text.contains(self.spelling.mark.symbol())
        {
            true => implied_cents(text).map_err(|misspelt| Unread::Bad(Code::BadAmount, misspelt.into())),
            false => self.spelling.cents(text),
        }
    }

    /// Says what else an amount could mean.
    fn doubt(&mut self, row: Row, amount: &AmountCell, text: &str) {
        let cell = Some(amount.cell);
        let Layout { header, named, width, .. } = self.layout;
        if self.spelling.is_doubtful(text) {
            let Fault { cause, remedy } = Spelling::doubtful_amount();
            let topic = Topic::new(Severity::Error, Code::BadAmount, cell).unless(Unless::MarkShown);
            self.faults.add(topic, self.at, "", || Fault::new(format!("{} {cause}", shown(text)), remedy));
        }
        let is_padded = text.len() >= 6
            && text.starts_with('0')
            && cell::is_number(text)
            && text.bytes().any(|digit| digit != b'0');
        if amount.is_dollars && is_padded && self.shape.implied_decimals.is_none() {
            self.say(Severity::Warning, Code::ImpliedDecimals, cell, || {
                let cause = format!(
                    "this amount has leading zeros and no point, and is read as {} whole dollars",
                    text.trim_start_matches('0')
                );
                Fault::new(
                    cause,
                    "if its last two digits are cents, add implied_decimals = true; if not, implied_decimals = false",
                )
            });
        }
        let next = cell::text(row.cell(amount.cell + 1));
        let could_be_cut =
            amount.is_dollars && header.start.delimiter == b',' && !header.in_workbook && !self.shape.is_fixed();
        if could_be_cut && is_cut_at_a_comma(text, &next, amount.before_numbers) {
            let severity = if width > named { Severity::Error } else { Severity::Warning };
            self.say(severity, Code::BadRow, cell, || {
                Fault::new(
                    format!("{text},{next} seems cut in two at its comma, and would be read as {text}"),
                    QUOTE_IT,
                )
            });
        }
    }
}

pub(super) fn blank(name: &str) -> Fault {
    Fault::new(
        format!("stands where {name} is required"),
        format!(
            "fill it in; or say what a blank means, with blanks = {{ {name} = \"...\" }}, or that it is as above, with fill_down = [{name:?}]"
        ),
    )
}

/// As `2` before `304.80`. Where numbers are expected next, only a very small amount is suspect.
fn is_cut_at_a_comma(amount: &str, next: &str, before_numbers: bool) -> bool {
    let digits = amount.trim_start_matches(['$', '-', '(']);
    let is_rest = match next.trim_end_matches(')').split_once('.') {
        Some((hundreds, cents)) => hundreds.len() == 3 && cell::is_number(hundreds) && cents.len() == 2,
        None => {
            next.len() == 3
                && cell::is_number(next)
                && (!before_numbers && digits.len() <= 2 || next.starts_with('0') && digits.len() == 1)
        }
    };
    let most_digits = if before_numbers && !next.starts_with('0') { 1 } else { 3 };
    is_rest && digits.len() <= most_digits && cell::is_number(digits) && !digits.starts_with('0')
}

#[cfg(test)]
mod tests {
    use super::is_cut_at_a_comma;

    #[test]
    fn a_bare_comma_leaves_a_small_amount_before_three_digits() {
        assert!(is_cut_at_a_comma("2", "304.80", true) && is_cut_at_a_comma("$12", "304.80", false));
        assert!(is_cut_at_a_comma("12", "004.80", true) && is_cut_at_a_comma("2", "304", false));
        assert!(!is_cut_at_a_comma("950", "304.80", true) && !is_cut_at_a_comma("0", "304.80", false));
    }
}
