//! Reads the amounts of rows, and says where one could mean something else.

use std::borrow::Cow;

use super::cells::Cells;
use super::faults::{At, Topic, Unless};
use crate::base::message::{Reading, say};
use crate::base::money::spelling::DecimalMark;
use crate::base::privacy::{shown, shown_as_fact};
use crate::base::problem::{Code, Fault, Severity};
use crate::input::container::SHOWN_NEGATIVE;
use crate::input::grid::{PerRow, Row, Stretch};
use crate::input::layout::AmountCell;
use crate::input::value::amount::{
    FINE_PARTS, implied_cents, is_negative_side, minutes, quick_cents, usual_cents, without_side,
};
use crate::input::value::cell;
use crate::input::value::spelling::{Spelling, Unread};

impl Cells<'_> {
    /// Reads one amount of each row, in cents. A row whose amount cannot be read is no longer sound.
    pub(super) fn amounts(
        &mut self,
        first: At,
        stretch: Stretch,
        amount: &AmountCell,
        column: &mut PerRow<i64>,
        is_sound: &mut PerRow<bool>,
    ) {
        let AmountCell { cell, blank, .. } = *amount;
        let unread = match self.is_usual(amount) {
            true => stretch.fill(cell, column, quick_cents),
            false => Vec::from_iter(0..stretch.len()),
        };
        self.has_marks |= unread.len() < stretch.len();
        for index in unread {
            let row = stretch.row(index);
            self.at = first.plus(index);
            let cents = match row.cell(cell) {
                [] => blank,
                text if self.is_usual(amount) => {
                    let cents = usual_cents(text);
                    self.has_marks |= cents.is_some();
                    cents
                }
                _ => None,
            };
            let cents = cents.or_else(|| self.amount(row, amount));
            is_sound[index] &= cents.is_some();
            column[index] = cents.unwrap_or(0);
        }
    }

    /// Dollars and cents, in a file that is known to have decimal points.
    fn is_usual(&self, amount: &AmountCell) -> bool {
        amount.is_dollars && !amount.is_fine && self.spelling.mark_shown && self.spelling.mark == DecimalMark::Point
    }

    pub(super) fn apply_sign<'c>(&mut self, row: Row, cell: usize, amounts: impl Iterator<Item = &'c mut i64>) -> bool {
        let text = cell::text(row.cell(cell));
        let fault = || Unread::Bad(Code::BadValue, Fault::new("is not a sign", "write DR or CR, D or C, + or -"));
        let is_credit = self.accept(Some(cell), &text, is_negative_side(&text).ok_or_else(fault));
        let signed = amounts.zip(&self.layout.amounts).filter(|(_, amount)| amount.is_summed);
        let signed: Vec<&mut i64> =
            signed.map(|(cents, _)| cents).filter(|cents| **cents != 0 && is_credit == Some(true)).collect();
        if signed.first().is_some_and(|cents| **cents < 0) {
            self.say(Severity::Error, Code::BadAmount, Some(cell), || {
                let remedy = say!("if the amounts have their own signs, take `sign` out of `columns`")
                    .leading_to(Reading::Columns);
                Fault::new("this row is marked as a credit, and its amount is negative too", remedy)
            });
        }
        signed.into_iter().for_each(|cents| *cents = -*cents);
        is_credit.is_some()
    }

    pub(super) fn amount(&mut self, row: Row, amount: &AmountCell) -> Option<i64> {
        let text = cell::text(row.cell(amount.cell));
        let name = self.shape.columns[amount.column].key.name;
        if text.is_empty() {
            let remedy = || {
                say!("fill it in, `exclude` the row, or say what a blank means: blanks = {{ {name} = \"0\" }}", name)
                    .leading_to(Reading::Exclusions)
                    .leading_to(Reading::Shape)
            };
            let read = amount.blank.ok_or_else(|| {
                Unread::Bad(Code::BadAmount, Fault::new("stands where an amount is required", remedy()))
            });
            return self.accept(Some(amount.cell), "", read);
        }
        // The fine numbers that are not dollars are hours.
        if amount.is_fine
            && !amount.is_dollars
            && let Some(minutes) = minutes(&text)
        {
            return Some(minutes * (FINE_PARTS / 60));
        }
        let (text, further) = if amount.is_fine { self.hundredths(&text) } else { (text, 0) };
        self.doubt(row, amount, &text);

        let read = match without_side(&text)
            .filter(|(number, _)| amount.is_summed && number.contains(|digit: char| digit.is_ascii_digit()))
        {
            None => self.cents(&text, amount),
            Some((_, true)) if name == "credit" => {
                bad_amount("is a credit in the column of credits", "take out the CR, or write a debit")
            }
            Some((number, is_credit)) => self.cents(number, amount).and_then(|cents| match is_credit {
                _ if cents < 0 => bad_amount("has two signs", "write the minus or the side, not both"),
                true => Ok(-cents),
                false => Ok(cents),
            }),
        };
        let cents = self.accept(Some(amount.cell), &text, read)?;
        if !amount.is_fine {
            return Some(cents);
        }
        let is_negative = cents < 0 || text.contains(['-', '(', '\u{2212}', 'C', 'c']);
        Some(cents.saturating_mul(AmountCell::FINER).saturating_add(if is_negative { -further } else { further }))
    }

    /// A number cut after its second decimal, and the rest, to the millionth, in `FINE_PARTS`.
    fn hundredths(&self, text: &str) -> (Cow<'static, str>, i64) {
        let Some((whole, rest)) = text.rsplit_once(self.spelling.mark.symbol()) else {
            return (text.to_owned().into(), 0);
        };
        let decimals = rest.bytes().take_while(u8::is_ascii_digit).count();
        let kept = decimals.min(2);
        let digits = rest[kept..decimals].bytes().chain([b'0'; 5]).take(5);
        let ten_millionths = digits.fold(0, |number, digit| number * 10 + i64::from(digit - b'0'));
        (
            format!("{}{}", &text[..=whole.len() + kept], &rest[decimals..]).into(),
            (ten_millionths + 5) / 10 * (FINE_PARTS / 1_000_000),
        )
    }

    fn cents(&mut self, text: &str, amount: &AmountCell) -> Result<i64, Unread> {
        match amount.implied_decimals == Some(true) && !text.contains(self.spelling.mark.symbol()) {
            true => implied_cents(text).map_err(|misspelt| Unread::Bad(Code::BadAmount, misspelt.into())),
            false => self.spelling.cents(text),
        }
    }

    /// Says what else an amount could mean.
    fn doubt(&mut self, row: Row, amount: &AmountCell, text: &str) {
        let cell = Some(amount.cell);
        if self.spelling.is_doubtful(text) {
            let Fault { cause, remedy } = Spelling::doubtful_amount();
            let topic = Topic::new(Severity::Error, Code::BadAmount, cell).unless(Unless::MarkShown);
            self.faults
                .add(topic, self.at, "", || Fault::new(say!("{value} {cause}", value = shown(text), cause), remedy));
        }
        if row.cell(amount.cell).ends_with(&[SHOWN_NEGATIVE]) {
            self.ask(Code::BadAmount, cell, || {
                let remedy = say!(
                    "if it is negative, make the number itself negative; if not, give the cell a \
                     plain format, or prove it with a `control` total"
                )
                .leading_to(Reading::ControlTotal);
                Fault::new(
                    say!(
                        shown_as_negative = "this cell's format shows it as negative or as a credit, but it is read as \
                     the positive number that it holds"
                    ),
                    remedy,
                )
            });
        }
        if !amount.is_dollars && text.contains('$') {
            self.ask(Code::BadAmount, cell, || {
                Fault::new(
                    say!(dollar_sign_on_number = "this number has a dollar sign, but is not read as dollars"),
                    say!("check `columns`, or take the sign out").leading_to(Reading::Columns),
                )
            });
        }
        if text.contains(self.spelling.mark.symbol()) {
            self.has_marks |= amount.is_dollars;
        } else {
            self.doubt_whole_number(amount, text);
            self.doubt_neighbours(row, amount, text);
        }
    }

    fn doubt_whole_number(&mut self, amount: &AmountCell, text: &str) {
        let cell = Some(amount.cell);
        let name = self.shape.columns[amount.column].key.name;
        let digits = text.trim_start_matches('0');
        let is_padded = cell::is_number(digits) && digits.len() < text.len();
        match amount.implied_decimals {
            Some(true) if digits.contains(|digit: char| digit.is_ascii_digit()) && !is_padded => {
                let topic = Topic::new(Severity::Warning, Code::ImpliedDecimals, cell);
                let topic = if text.contains(['$', ',']) { topic } else { topic.unless(Unless::NoMarks) };
                self.doubts.add(topic, self.at, "", || {
                    let cause = say!(
                        whole_dollars_as_cents =
                            "{value} looks like whole dollars here, but its last two digits are read as cents",
                        value = shown_as_fact(text)
                    );
                    Fault::new(
                        cause,
                        say!("write it with its point, or take `implied_decimals` out of the book")
                            .leading_to(Reading::Shape),
                    )
                });
            }
            None if is_padded && text.len() >= 4 && self.shape.has_implied_decimals() => {
                self.ask(Code::ImpliedDecimals, cell, || {
                    let cause = say!(
                        implied_decimals_not_covering =
                            "this is read as {digits}, since `implied_decimals` does not cover {name}",
                        digits,
                        name
                    );
                    let remedy = say!(
                        "list each column that has them, as implied_decimals = [{name:?}, ...]; \
                         if this one has none, prove it with a `control` total",
                        name
                    )
                    .leading_to(Reading::ControlTotal)
                    .leading_to(Reading::Shape);
                    Fault::new(cause, remedy)
                });
            }
            None if amount.is_dollars && is_padded && text.len() >= 6 => {
                self.say(Severity::Warning, Code::ImpliedDecimals, cell, || {
                    let cause = say!(
                        padded_whole_dollars = "this amount has leading zeros and no point, and is read as {digits} \
                         whole dollars",
                        digits
                    );
                    let remedy = say!(
                        "if its last two digits are cents, add implied_decimals = true; if not, \
                         implied_decimals = false"
                    )
                    .leading_to(Reading::Shape);
                    Fault::new(cause, remedy)
                });
            }
            _ => {}
        }
    }
}

fn bad_amount(cause: &'static str, remedy: &'static str) -> Result<i64, Unread> {
    Err(Unread::Bad(Code::BadAmount, Fault::new(cause, remedy)))
}
