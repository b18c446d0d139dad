//! The employer's shares of each regular pay period, as a part of basic pay, beside the three periods before.
//!
//! A whole payroll is compared, since a small fund's only enrolled employee may leave.

use std::collections::BTreeMap;

use super::doubt::Doubt;
use crate::base::calendar::Date;
use crate::base::message::{Action, say};
use crate::base::money::{Rounding, median};
use crate::input::payroll::{Item, Pay};
use crate::review::checklist::year::YearEnd;

const SHARES: [Item; 4] = [Item::AgencyRetirement, Item::AgencyFehb, Item::AgencyFica, Item::AgencyTsp];
const PERIODS_BEFORE: usize = 3;
const MOST_TIMES: i64 = 3;

pub fn employer_shares(at: &YearEnd) -> Vec<Doubt> {
    let payroll = &at.run.measured.payroll;
    let mut sources: BTreeMap<usize, BTreeMap<Date, Pay>> = BTreeMap::new();
    for earnings in payroll.earnings.iter().filter(|earnings| earnings.is_usual) {
        *sources.entry(earnings.source).or_default().entry(earnings.period_end).or_default() += &earnings.pay;
    }
    let remedy =
        say!("check that column of the period's extract against the provider's report").leading_to(Action::AddFile);
    let mut doubts = Vec::new();
    for (source, periods) in sources {
        let regular = payroll.schedules[source].regular().filter_map(|end| Some((end, periods.get(&end)?)));
        let periods: Vec<(Date, &Pay)> = regular.filter(|(_, pay)| pay.of(Item::BasicPay).is_positive()).collect();
        for window in periods.windows(PERIODS_BEFORE + 1).filter(|window| at.contains(window[PERIODS_BEFORE].0)) {
            let (end, now) = window[PERIODS_BEFORE];
            for item in SHARES {
                let scaled = window[..PERIODS_BEFORE].iter().map(|(_, then)| {
                    then.of(item).share(now.of(Item::BasicPay), then.of(Item::BasicPay), Rounding::Cents)
                });
                let usual = median(&Vec::from_iter(scaled)).unwrap_or_default();
                let share = now.of(item);
                if usual.is_positive() && (share.is_zero() || share > usual.times_whole(MOST_TIMES)) {
                    let figures = say!(
                        employer_share_odd = "The {item}{of} for the period ending \
                         {end} is {share}, where its usual part of basic pay would be {usual}",
                        item,
                        of = at.run.book.payroll[source].of(),
                        end,
                        share,
                        usual
                    );
                    doubts.push(Doubt::new(figures, &remedy));
                }
            }
        }
    }
    doubts
}
