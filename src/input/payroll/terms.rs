//! What the reader asks of the book, and of the method that uses its sums.

use super::source::Source;
use crate::base::calendar::Date;
use crate::base::money::{Rate, Rounding};
use crate::base::pay_calendar::Frequency;
use crate::base::problem::Fault;
use crate::input::value::person::Person;
use crate::ledger::journal::Funds;

/// A retirement category or payroll class, as the method numbers it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Class(pub usize);

pub struct Coded {
    pub class: Class,
    /// A warning to give once for the code.
    pub caution: Option<Fault>,
    /// Its salaries may be for more hours a year than others'.
    pub has_firefighters: bool,
}

/// The rates known for a class in a pay period.
#[derive(Clone, Copy, Debug, Default)]
pub struct Contribution {
    /// The employee's rate, then the agency's.
    pub rates: [Option<Rate>; 2],
    /// The employee's rate on pay above the wage base, where it differs.
    pub above_wage_base: Option<Rate>,
}

/// What a method tells the reader. It is asked once for each group, never for each row.
pub trait Terms: Sync {
    fn class(&self, code: &str) -> Result<Coded, Fault>;

    fn contribution(&self, _class: Class, _period_start: Date) -> Contribution {
        Contribution::default()
    }

    /// Whether the people enrolled in FEHB must be counted for this period.
    fn counts_heads(&self, _period_end: Date) -> bool {
        false
    }

    /// Whether each person's basic pay must be summed for each calendar year.
    fn sums_by_person(&self) -> bool {
        false
    }

    /// Whether pay belongs to the day it is paid, so that a pay date alone will do.
    fn goes_by_pay_date(&self) -> bool {
        false
    }
}

/// One source of payroll, with all that is needed to read it.
#[derive(Clone, Copy)]
pub struct Reading<'a> {
    /// The source's place among the book's.
    pub number: usize,
    pub source: &'a Source,
    /// The source's own, or else the usual one for this kind of book.
    pub frequency: Option<Frequency>,
    pub terms: &'a dyn Terms,
    pub funds: &'a Funds,
    /// The people whose pay is summed apart from their colleagues'.
    pub singled_out: &'a [Person],
    pub rounding: Rounding,
    /// The first day of `first_year`, and `through`.
    pub start: Option<Date>,
    pub through: Date,
}

impl Reading<'_> {
    /// Where the frequency is unknown, the longest period is allowed for.
    pub(super) fn period_start(&self, period_end: Date) -> Date {
        self.frequency.unwrap_or(Frequency::Monthly).period_start(period_end)
    }
}
