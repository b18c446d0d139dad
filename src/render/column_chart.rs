//! Amounts by month as stacked columns on two axes, laid out for `_column_chart.html`.

use tera::Value;

use super::engine::fields;
use crate::base::calendar::Date;
use crate::base::money::Money;
use crate::measure::run::Run;
use crate::review::cost::CostByMonth;

// The plot's edges, in the units of the template's `viewBox`.
const LEFT: usize = 78;
const WIDTH: usize = 552;
const TOP: i128 = 10;
const HEIGHT: i128 = 190;
/// A short year still gets columns of the usual width, and a long history gets a label on only some.
const USUAL_COLUMNS: usize = 12;
const MOST_STEPS: i128 = 5;
/// Neighbours differ in lightness, so that they stay apart in gray.
const FILLS: [&str; 7] = ["#1d3a5f", "#7fb0dd", "#8a5200", "#e8bd6d", "#1d5c38", "#a9d3b5", "#5b616b"];
const MONTHS: [&str; 12] = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];

/// A name, and an amount for each month.
pub type Series = (String, Vec<Money>);

pub fn month_name(day: Date) -> String {
    format!("{} {}", MONTHS[day.month() as usize - 1], day.year())
}

/// The upright axis, in cents. It holds zero, and ends on round numbers.
struct Axis {
    low: i128,
    high: i128,
    step: i128,
}

impl Axis {
    fn over(low: i128, high: i128) -> Axis {
        let rounds = (2..36).flat_map(|power| [1, 2, 5].map(|digit| digit * 10_i128.pow(power)));
        let step = rounds.into_iter().find(|step| step * MOST_STEPS >= high - low).unwrap_or(high - low);
        Axis { low: low.div_euclid(step) * step, high: -(-high).div_euclid(step) * step, step }
    }

    fn y(&self, cents: i128) -> i64 {
        (TOP + (self.high - cents) * HEIGHT / (self.high - self.low)) as i64
    }

    fn ticks(&self) -> Vec<Value> {
        let mut ticks = Vec::new();
        for cents in (0..=(self.high - self.low) / self.step).map(|steps| self.low + steps * self.step) {
            let label = Money::from_cents(cents as i64).grouped();
            ticks.push(
                fields! { "y" => self.y(cents), "label" => label.trim_end_matches(".00"), "is_zero" => cents == 0 },
            );
        }
        ticks
    }
}

/// None if every amount is zero. What is negative hangs below the axis.
pub fn columns(title: &str, months: &[Date], series: &[Series]) -> Option<Value> {
    let cents = |month: usize| series.iter().map(move |(_, amounts)| amounts[month].cents());
    let low = (0..months.len()).map(|month| cents(month).filter(|&own| own < 0).sum::<i128>()).min()?;
    let high = (0..months.len()).map(|month| cents(month).filter(|&own| own > 0).sum::<i128>()).max()?;
    if low == high {
        return None;
    }
    let axis = Axis::over(low, high);
    let room = WIDTH / months.len().max(USUAL_COLUMNS);
    let mut columns = Vec::new();
    for (month, &day) in months.iter().enumerate() {
        let (mut above, mut below) = (0, 0);
        let mut parts = Vec::new();
        for (kind, own) in cents(month).enumerate().filter(|&(_, own)| own != 0) {
            let edge = if own > 0 { &mut above } else { &mut below };
            let (from, to) = (axis.y(*edge), axis.y(*edge + own));
            *edge += own;
            let (name, amounts) = &series[kind];
            parts.push(fields! {
                "y" => from.min(to),
                "height" => (from - to).abs(),
                "fill" => FILLS[kind % FILLS.len()],
                "said" => format!("{}, {name}: {}", month_name(day), amounts[month].grouped()),
            });
        }
        let is_labelled = month % months.len().div_ceil(USUAL_COLUMNS) == 0;
        columns.push(fields! {
            "x" => LEFT + month * room + room / 6,
            "middle" => LEFT + month * room + room / 2,
            "month" => if is_labelled { MONTHS[day.month() as usize - 1] } else { "" },
            "year" => if is_labelled { day.year().to_string() } else { String::new() },
            "parts" => parts,
        });
    }
    let legend = series
        .iter()
        .zip(FILLS.iter().cycle())
        .map(|((name, _), fill)| fields! { "name" => name.as_str(), "fill" => *fill });
    Some(fields! {
        "title" => title,
        "width" => room * 2 / 3,
        "ticks" => axis.ticks(),
        "columns" => columns,
        "legend" => Vec::from_iter(legend.filter(|_| series.len() > 1)),
    })
}

pub fn cost(run: &Run, cost: &CostByMonth) -> Option<Value> {
    let series = Vec::from_iter(cost.kinds.iter().map(|(account, amounts)| (account.short_title(), amounts.clone())));
    columns(&format!("Cost by month in {}, in dollars", run.book.heading.last_year()), &cost.months, &series)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_axis_ends_on_round_numbers_around_zero() {
        let Axis { low, high, step } = Axis::over(-1_234_567, 87_654_321);
        assert_eq!((low, high, step), (-20_000_000, 100_000_000, 20_000_000));
        assert_eq!([0, 700].map(|cents| Axis::over(0, 700).y(cents)), [200, 33]);
    }
}
