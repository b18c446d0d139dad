//! A period's pay from an annual salary.

use rust_decimal::Decimal;

use super::column::Column;
use super::terms::Reading;
use crate::base::money::{Money, Rounding};
use crate::base::pay_calendar::{Frequency, hourly_rate};
use crate::input::layout::Layout;

const WEEK_HOURS: i64 = 40;

pub fn period_pay(salary: Money, hours: Option<Decimal>, frequency: Frequency) -> Money {
    let part = |parts| salary.times_over(Decimal::ONE, parts, Rounding::Cents);
    match (hours, frequency) {
        (Some(hours), _) => hourly_rate(salary).times(hours, Rounding::Cents),
        (None, Frequency::Weekly) => hourly_rate(salary).times_whole(WEEK_HOURS),
        (None, Frequency::Biweekly) => hourly_rate(salary).times_whole(2 * WEEK_HOURS),
        (None, Frequency::SemiMonthly) => part(24),
        (None, Frequency::Monthly) => part(12),
    }
}

/// Whether a file's salaries are paid through an hourly rate.
pub fn is_hourly(layout: &Layout, reading: &Reading) -> bool {
    layout.found.has(Column::Hours.index())
        || matches!(reading.frequency, Some(Frequency::Weekly | Frequency::Biweekly))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::names::Word;

    #[test]
    fn a_salary_is_paid_by_the_calendar_or_by_hours() {
        let salary = Money::from_cents(6_200_000);
        let paid: Vec<String> = Frequency::ALL.iter().map(|&each| period_pay(salary, None, each).to_string()).collect();
        assert_eq!(paid, ["1188.40", "2376.80", "2583.33", "5166.67"]);
        assert_eq!(period_pay(salary, Some(Decimal::new(1_725, 2)), Frequency::Monthly).to_string(), "512.50");
    }
}
