//! How much payroll one book holds. Memory follows the groups of rows and the entries made of them, not the rows.

use std::collections::{BTreeSet, HashSet};

use super::extract::Group;
use crate::base::calendar::Calendar;
use crate::base::problem::{Code, Place, Problem};
use crate::base::wording::thousands;
use crate::input::limits;

fn too_many(limit: usize, of: &str, place: &Place) -> Problem {
    let cause = format!("the payroll has more than the limit of {} combinations of {of}", thousands(limit));
    let remedy = "check that cost_center is not mapped to a column that differs for each person; if it is right, \
                  move `first_year` forward and leave out the files of the earlier years";
    Problem::error(Code::Limit, place, cause, remedy)
}

pub fn too_many_groups(place: &Place) -> Problem {
    too_many(limits::GROUPS, "period, fund, cost center and retirement category", place)
}

/// Each cost center has entries for each period, and imputed cost for each quarter of a year in which it is paid.
pub fn check(groups: &[Group], place: &Place) -> Result<(), Problem> {
    let mut periods = 0;
    let mut years = HashSet::with_hasher(foldhash::fast::RandomState::default());
    for alike in groups.chunk_by(|a, b| a.key.period_end == b.key.period_end && a.key.unit == b.key.unit) {
        let dimensions: BTreeSet<_> = alike.iter().flat_map(|group| group.parts.keys()).collect();
        periods += dimensions.len().max(1);
        years.insert((Calendar::FEDERAL.year_of(alike[0].key.pay_date), &alike[0].key.unit));
    }
    if years.len() > limits::COST_CENTER_YEARS {
        return Err(too_many(limits::COST_CENTER_YEARS, "fiscal year, fund and cost center", place));
    }
    if periods > limits::COST_CENTER_PERIODS {
        return Err(too_many(limits::COST_CENTER_PERIODS, "period, fund, cost center and dimensions", place));
    }
    Ok(())
}
