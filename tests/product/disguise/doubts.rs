//! What a file must post when the reader has warned that it takes the file at face value.

use rust_decimal::Decimal;

use super::container::Container;
use super::layout::{Cell, Sheet};
use super::plan::{Column, Label, Plan, Repeats};
use super::spelling::{Amounts, Negatives};
use crate::support::Sums;

/// Each holds only if the disguise calls for its warning, and that warning was given.
pub struct Doubts {
    counts_totals: bool,
    counts_hidden_rows: bool,
    takes_cents_for_dollars: bool,
    loses_signs: bool,
}

impl Doubts {
    /// `None` if no warning excuses anything.
    pub fn of(plan: &Plan, warnings: &[String]) -> Option<Doubts> {
        let was_given = |code: &str| warnings.iter().any(|given| given == code);
        let was_asked = |code: &str| !plan.has_keys && was_given(code);
        // A total with no label, a date and a code is a complete row, and so is counted.
        let has_totals_like_pay =
            plan.totals.is_some_and(|totals| matches!(totals.label, Label::Name | Label::Nothing) && totals.have_code);
        // The key `fixed` always names the sign.
        let has_sign_to_map = plan.negatives == Negatives::SignColumn && plan.container != Container::Fixed;
        let doubts = Doubts {
            counts_totals: has_totals_like_pay && was_given("total-row"),
            counts_hidden_rows: plan.has_hidden_row && was_asked("hidden-rows"),
            takes_cents_for_dollars: plan.amounts == Amounts::Implied && was_asked("implied-decimals"),
            loses_signs: has_sign_to_map && was_asked("unread-column"),
        };
        let has_any =
            doubts.counts_totals || doubts.counts_hidden_rows || doubts.takes_cents_for_dollars || doubts.loses_signs;
        has_any.then_some(doubts)
    }

    /// By period and cost center, from the file's own cells.
    pub fn gross(&self, sheets: &[Sheet], plan: &Plan) -> Sums {
        let fills_down = plan.repeats == Repeats::Blank && plan.has_keys;
        let mut sums = Sums::new();
        for sheet in sheets {
            let mut center = "";
            let mut period = None;
            for line in sheet {
                let has_amounts = line.cells.iter().any(|cell| matches!(cell, Cell::Cents(_)));
                let is_left_out =
                    (line.is_total && !self.counts_totals) || (line.is_hidden && !self.counts_hidden_rows);
                if !has_amounts || is_left_out {
                    continue;
                }
                let mut amount = Decimal::ZERO;
                for (column, cell) in plan.columns().into_iter().zip(&line.cells) {
                    match (column, cell) {
                        (Column::Center, Cell::Text(name)) => center = name,
                        (Column::Center, Cell::Blank) if !fills_down => center = "",
                        (Column::Period, Cell::Date(date)) => period = Some(*date),
                        (Column::Period, Cell::Blank) if !fills_down => period = None,
                        (_, Cell::Cents(cents)) => amount += self.amount(*cents),
                        _ => {}
                    }
                }
                if let Some(period) = period {
                    *sums.entry(format!("2025-{:02}-{:02} {center}", period.month, period.day)).or_default() += amount;
                }
            }
        }
        sums
    }

    fn amount(&self, cents: i64) -> Decimal {
        let digits = if self.loses_signs { cents.abs() } else { cents };
        Decimal::new(digits, if self.takes_cents_for_dollars { 0 } else { 2 })
    }
}
