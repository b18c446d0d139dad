//! The items of pay in a stretch of rows, from the amounts that the rows give.

use super::coding::Flags;
use super::column::{Column, Item};
use super::form::{AMOUNT, Form, HEADCOUNT, HOURS, Recipe, SALARY};
use super::salary;
use super::sample::Coding;
use super::source::PayCode;
use crate::base::message::say;
use crate::base::money::Money;
use crate::base::money::spelling::Misspelt;
use crate::base::pay_calendar::Frequency;
use crate::base::problem::{Code, Fault, Severity};
use crate::input::grid::{PerRow, STRETCH_ROWS};
use crate::input::rows::{Cells, Data};
use crate::input::value::amount::fine_number;

/// A row whose dates, codes and amounts could all be read.
#[derive(Clone, Copy)]
pub struct Placed {
    /// In its stretch.
    pub index: u8,
    pub flags: Flags,
    pub seat: Seat,
}

/// A row's dates, group and rates, by their numbers in the tally.
#[derive(Clone, Copy)]
pub struct Seat {
    pub when: u32,
    pub group: u32,
    pub rates: u32,
    pub coding: Coding,
}

impl Placed {
    #[inline]
    pub fn row(self) -> usize {
        usize::from(self.index) % STRETCH_ROWS
    }
}

/// Each of a recipe's numbers, for each row.
pub struct Numbers(Box<[PerRow<i64>; Recipe::SLOTS]>);

impl Numbers {
    pub fn new(recipe: &Recipe) -> Numbers {
        Numbers(Box::new(recipe.defaults.map(|cents| [cents; STRETCH_ROWS])))
    }

    #[inline]
    pub fn of(&self, item: Item) -> &PerRow<i64> {
        &self.0[item as usize]
    }

    /// How many people a row stands for.
    #[inline]
    pub fn heads(&self, row: usize) -> i64 {
        self.0[HEADCOUNT][row] / 100
    }

    #[inline]
    pub fn other_pay(&self, row: usize) -> i64 {
        self.of(Item::OtherPay)[row].wrapping_add(self.of(Item::OneTimePay)[row])
    }

    /// Takes a stretch's amounts. A row whose items cannot be derived from them is refused, and leaves `placed`.
    pub fn take(&mut self, data: Data, placed: &mut Vec<Placed>, recipe: &Recipe, cells: &mut Cells) {
        let rows = data.stretch.len();
        for (index, (&slot, amounts)) in recipe.slots.iter().zip(&data.values.amounts).enumerate() {
            let numbers = &mut self.0[slot][..rows];
            match recipe.slots[..index].contains(&slot) {
                true => numbers.iter_mut().zip(amounts).for_each(|(sum, &cents)| *sum = sum.saturating_add(cents)),
                false => numbers.copy_from_slice(&amounts[..rows]),
            }
        }
        if recipe.has_headcount || recipe.form != Form::BasicPay {
            placed.retain(|placed| {
                cells.at = data.first.plus(placed.row());
                self.derive(placed.row(), placed.flags.pay_code, recipe, cells)
            });
        }
        let deductions = [Item::EmployeeRetirement, Item::OtherWithholding].map(|item| &self.of(item)[..rows]);
        let any_negative = deductions.iter().any(|column| column.iter().fold(0, |signs, cents| signs | cents) < 0);
        if !any_negative {
            return;
        }
        for row in placed.iter().map(|placed| placed.row()) {
            let withheld = self.of(Item::EmployeeRetirement)[row].saturating_add(self.of(Item::OtherWithholding)[row]);
            if withheld < 0 && self.of(Item::BasicPay)[row].saturating_add(self.other_pay(row)) > 0 {
                cells.at = data.first.plus(row);
                cells.say(Severity::Warning, Code::NetPay, None, || net_above_gross(Money::from_cents(withheld)));
            }
        }
    }

    /// Fills in the items that a row gives only indirectly, and says whether it could.
    fn derive(&mut self, row: usize, pay_code: PayCode, recipe: &Recipe, cells: &mut Cells) -> bool {
        let [headcount, amount, salary, hours] = [HEADCOUNT, AMOUNT, SALARY, HOURS].map(|slot| self.0[slot][row]);
        if headcount % 100 != 0 {
            let cell = cells.layout.found.cells[Column::Headcount.index()].first().copied();
            let cause = format!("{} is not a whole number of people", Money::from_cents(headcount));
            cells.say(Severity::Error, Code::BadAmount, cell, || Fault::new(cause, "give a head count"));
            return false;
        }
        match recipe.form {
            Form::BasicPay => {}
            Form::Long => {
                recipe.items.iter().for_each(|&item| self.0[item as usize][row] = 0);
                match pay_code {
                    PayCode::Adds(item) => self.0[item as usize][row] = amount,
                    PayCode::Subtracts(item) => self.0[item as usize][row] = -amount,
                    PayCode::Ignored => {}
                }
            }
            Form::AnnualSalary => {
                let hours = recipe.has_hours.then(|| fine_number(hours));
                let frequency = recipe.frequency.unwrap_or(Frequency::Biweekly);
                let pay = salary::period_pay(Money::from_cents(salary), hours, frequency).times_whole(headcount / 100);
                if pay.in_range()
                    && let Ok(cents) = i64::try_from(pay.cents())
                {
                    self.0[Item::BasicPay as usize][row] = cents;
                } else {
                    let Fault { cause, remedy } = Misspelt::TooLarge.into();
                    cells.say(Severity::Error, Code::Overflow, None, || {
                        Fault::new(say!("salary times head count {cause}", cause), remedy)
                    });
                    return false;
                }
            }
        }
        true
    }
}

pub fn net_above_gross(withheld: Money) -> Fault {
    Fault::new(
        say!(
            net_above_gross =
                "net pay is above gross pay, since employee_retirement and other_withholding come to {withheld}",
            withheld
        ),
        "unless this is a refund, the file shows deductions as negative amounts: make them \
         positive, or map their pay codes with a minus",
    )
}
