//! One date order and one decimal mark for each file: the book's, else what the file shows, else the US ones.

use super::amount::{without_exponent, without_noise};
use super::cell;
use super::date::{self, DateOrder};
use crate::base::calendar::Date;
use crate::base::message::{Message, Reading, say};
use crate::base::money::spelling::{self, DecimalMark, Misspelt};
use crate::base::problem::{Code, Fault};
use crate::input::container::UNCALCULATED;

/// What the book says about how a file is spelt.
#[derive(Clone, Copy, Debug, Default)]
pub struct Stated {
    pub date_order: Option<DateOrder>,
    pub decimal: Option<DecimalMark>,
}

impl Stated {
    /// The order of dates until some cell shows the other.
    pub fn order(&self) -> DateOrder {
        self.date_order.unwrap_or(DateOrder::MonthFirst)
    }
}

/// Reads the cells of one file, and notes what they show about its spelling.
#[derive(Clone, Copy, Debug)]
pub struct Spelling {
    pub order: DateOrder,
    pub mark: DecimalMark,
    /// Whether the book, or a cell that reads only one way, has decided it.
    order_settled: bool,
    mark_settled: bool,
    mark_stated: bool,
    in_workbook: bool,
    /// A cell was read that shows the mark in use to be the right one.
    pub mark_shown: bool,
    /// A date was read that shows the order in use to be the right one.
    pub order_shown: bool,
}

pub enum Unread {
    Bad(Code, Fault),
    /// The cell shows that the file is spelt the other way: read it all again with this.
    Respell(Spelling),
}

impl Spelling {
    pub fn new(stated: &Stated, in_workbook: bool) -> Spelling {
        Spelling {
            order: stated.order(),
            mark: stated.decimal.unwrap_or(DecimalMark::Point),
            order_settled: stated.date_order.is_some(),
            mark_settled: stated.decimal.is_some(),
            mark_stated: stated.decimal.is_some(),
            in_workbook,
            mark_shown: stated.decimal.is_some(),
            order_shown: stated.date_order.is_some(),
        }
    }

    /// The same choices, for a fresh reading that has seen nothing yet.
    pub fn unshown(self, stated: &Stated) -> Spelling {
        let fresh = Spelling::new(stated, self.in_workbook);
        Spelling { mark_shown: fresh.mark_shown, order_shown: fresh.order_shown, ..self }
    }

    pub fn date(&mut self, text: &str) -> Result<Date, Unread> {
        let bad = |cause: Message, remedy: &'static str| Unread::Bad(Code::BadDate, Fault::new(cause, remedy));
        match (date::read(text, self.order), date::read(text, self.order.other())) {
            (Some(date), other) => {
                self.order_shown |= other.is_none();
                Ok(date)
            }
            (None, Some(_)) if !self.order_settled => {
                Err(Unread::Respell(Spelling { order: self.order.other(), order_settled: true, ..*self }))
            }
            (None, Some(_)) => Err(bad(
                say!(
                    date_in_other_order = "is {own}, but the file's other dates or the book say {usual}",
                    own = self.order.other(),
                    usual = self.order
                ),
                "write all of a file's dates in one order, best as 2026-09-30",
            )),
            (None, None) => Err(match date::checked(text, self.order).or(date::checked(text, self.order.other())) {
                Some(Err(out_of_range)) => Unread::Bad(Code::BadDate, out_of_range),
                _ => bad(
                    say!(cell_not_a_date = "is not a date"),
                    "write it as 2026-09-30 or 9/30/2026, with no time of day",
                ),
            }),
        }
    }

    pub fn cents(&mut self, text: &str) -> Result<i64, Unread> {
        let bad = |fault: Fault| Unread::Bad(Code::BadAmount, fault);
        if let Some(plain) = without_exponent(text) {
            return plain.and_then(|plain| Ok(spelling::cents(&plain, DecimalMark::Point)?)).map_err(bad);
        }
        // A numeric cell is written out with a point and no trailing zero, whatever mark the text cells have.
        if self.in_workbook
            && self.mark == DecimalMark::Comma
            && !text.ends_with('0')
            && spelling::decimal(text).is_some()
        {
            return spelling::cents(text, DecimalMark::Point).map_err(|misspelt| bad(misspelt.into()));
        }
        let other = || spelling::cents(text, self.mark.other());
        match spelling::cents(text, self.mark) {
            // One mistyped cell must not turn 2,500 into 2.50.
            Ok(_) if self.mark == DecimalMark::Comma && !self.mark_stated && text.contains(',') && other().is_ok() => {
                Err(bad(Fault::new(
                    "could have a thousands separator, but another amount in the file has a decimal comma",
                    say!(
                        "correct that amount, or say which is meant in the book: decimal = \
                         \"point\" or decimal = \"comma\""
                    )
                    .leading_to(Reading::Shape),
                )))
            }
            Ok(cents) => {
                self.mark_shown = self.mark_shown || (text.contains(self.mark.symbol()) && other().is_err());
                Ok(cents)
            }
            Err(Misspelt::NotAnAmount) if other().is_ok() && !self.mark_settled => {
                Err(Unread::Respell(Spelling { mark: self.mark.other(), mark_settled: true, ..*self }))
            }
            Err(Misspelt::NotAnAmount) if other().is_ok() => Err(bad(Fault::new(
                format!(
                    "has a decimal {}, but the file's other amounts or the book say decimal {}",
                    self.mark.other(),
                    self.mark
                ),
                "write all of a file's amounts one way, best as 1234.50",
            ))),
            Err(_) if text == UNCALCULATED => Err(bad(cell::uncalculated())),
            Err(_) if text.ends_with('%') => Err(bad(Fault::new(
                "is a percentage, not dollars",
                "map the column that holds the dollars; if these are dollars, give the cells a number format",
            ))),
            Err(misspelt) => without_noise(text, self.mark).ok_or_else(|| bad(misspelt.into())),
        }
    }

    /// As `2.500`, which is 2,500 where decimals follow a comma. It can be read only once some cell shows the mark.
    pub fn is_doubtful(&self, text: &str) -> bool {
        !self.mark_shown
            && self.mark == DecimalMark::Point
            && text.contains('.')
            && spelling::cents(text, DecimalMark::Point).is_ok()
            && spelling::cents(text, DecimalMark::Comma).is_ok()
    }

    pub fn doubtful_amount() -> Fault {
        Fault::new(
            "could have a decimal point or a thousands separator, and no other amount in the file shows which",
            say!("say which in the book: decimal = \"point\" or decimal = \"comma\"").leading_to(Reading::Shape),
        )
    }
}

/// Whether a cell reads as an amount or a date in any spelling.
pub fn is_value(text: &str) -> bool {
    cell::is_number(text)
        || [DecimalMark::Point, DecimalMark::Comma].iter().any(|&mark| spelling::cents(text, mark).is_ok())
        || is_date(text)
}

/// Whether a cell reads as a number in any spelling, and not as a date.
pub fn is_amount(text: &str) -> bool {
    is_value(text) && !is_date(text)
}

/// A date in any spelling but a bare number.
pub fn is_date(text: &str) -> bool {
    !cell::is_number(cell::code(text))
        && [DateOrder::MonthFirst, DateOrder::DayFirst].iter().any(|&order| date::read(text, order).is_some())
}

/// Whether dollars and cents are written anywhere in the text.
pub fn has_cents(text: &str) -> bool {
    let in_a_number = |letter: char| letter.is_ascii_digit() || matches!(letter, '.' | ',');
    !is_date(text)
        && text
            .split(|letter| !in_a_number(letter))
            .any(|part| matches!(part.as_bytes(), [.., b'0'..=b'9', b'.' | b',', b'0'..=b'9', b'0'..=b'9']))
}
