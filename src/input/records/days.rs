//! The days that table files' rows are dated: those that the book does not post, and years that seem mistyped.

use std::collections::{BTreeMap, BTreeSet};

use super::given::Given;
use crate::calendar::Date;
use crate::input::value::stray::{self, strays};
use crate::money::Money;
use crate::problem::{Code, Place, Problems};
use crate::wording::count;

/// Years of chargebacks come before a book's first, so a table's dates may lie far apart.
const FARTHEST_DAYS: i32 = 5 * 366;
const MONTH: i32 = 35;
/// A slip of a year leaves a quarter's end at least this far from the others.
const ALONE_DAYS: i32 = 250;
const MOST_WARNINGS: usize = 10;

/// Those of one kind of record.
#[derive(Clone, Debug)]
pub struct Days {
    /// The book's own records too.
    all: BTreeSet<Date>,
    files: Vec<BTreeMap<Date, Day>>,
}

/// One file's rows of one day.
#[derive(Clone, Debug)]
struct Day {
    place: Place,
    rows: usize,
    amount: Money,
    /// The same day of another year, whose list they seem to have dropped out of.
    twin: Option<Date>,
}

/// The same day up to three years either way.
fn twins(date: Date) -> impl Iterator<Item = Date> {
    stray::twins(date, [1, -1, 2, -2, 3, -3])
}

fn rows_of(rows: usize, amount: Money) -> String {
    if amount.is_zero() { count(rows, "row") } else { format!("{} in {}", amount.grouped(), count(rows, "row")) }
}

/// Whether a few rows have people or codes that the other day lacks. Funds come and go, so those must lie amid its rows.
fn belong_to(own: &[&Given], other: &[&Given]) -> bool {
    let identity = |row: &Given| {
        let marks = row.marks;
        let is_nameless = marks.is_personal && marks.person.is_none() && marks.label == 0;
        (marks.person, marks.person.is_none().then(|| (row.gist.codes.clone(), marks.label)), is_nameless)
    };
    let is_amid = |row: &Given| other[0].place < row.place && row.place < other[other.len() - 1].place;
    let known = BTreeSet::from_iter(other.iter().map(|row| identity(row)).filter(|(.., is_nameless)| !is_nameless));
    let is_missed = |row: &&Given| !known.contains(&identity(row)) && (row.marks.person.is_some() || is_amid(row));
    own.len() * 2 <= other.len() && own.iter().all(is_missed)
}

impl Days {
    pub fn of(records: &[Given]) -> Days {
        let mut files: BTreeMap<usize, BTreeMap<Date, Vec<&Given>>> = BTreeMap::new();
        for record in records {
            if let (Some(source), Some(date)) = (record.source, record.gist.date) {
                files.entry(source).or_default().entry(date).or_default().push(record);
            }
        }
        let days = |file: &BTreeMap<Date, Vec<&Given>>| {
            let day = |date: Date, rows: &[&Given]| Day {
                place: rows[0].place.clone(),
                rows: rows.len(),
                amount: rows.iter().map(|row| row.gist.amount).sum(),
                twin: twins(date).find(|twin| file.get(twin).is_some_and(|other| belong_to(rows, other))),
            };
            file.iter().map(|(&date, rows)| (date, day(date, rows))).collect()
        };
        Days {
            all: records.iter().filter_map(|record| record.gist.date).collect(),
            files: files.values().map(days).collect(),
        }
    }

    pub fn check(&self, start: Option<Date>, through: Date, problems: &Problems) {
        let Some(&middle) = self.all.iter().nth(self.all.len() / 2) else { return };
        let days = start.unwrap_or(middle).min(through)..=through;
        let far = strays(&self.all, &days, |_| FARTHEST_DAYS);
        let is_early = |date: &Date| Some(*date) < start;
        let is_late = |date: &Date| *date > through;
        let is_posted = |date: &Date| !is_early(date) && !is_late(date);
        for file in &self.files {
            let odd = file.iter().filter_map(|(date, day)| {
                let meant = day.twin.or_else(|| self.place_in_series(*date, &is_posted));
                let why = match meant {
                    Some(meant) => format!("where the other rows suggest {meant}"),
                    None if far.contains(date) => "years from the book's days".to_owned(),
                    None => return None,
                };
                let fate = if is_posted(date) { "" } else { ", and is not posted" };
                Some((day, format!("{} is dated {date}, {why}{fate}", rows_of(day.rows, day.amount))))
            });
            for (day, cause) in odd.take(MOST_WARNINGS) {
                let remedy = "check its year; if it is right, `exclude` it or type it in the book";
                problems.warn(Code::StrayDate, &day.place, cause, remedy);
            }
            note_unposted(file, &is_early, Code::BeforeFirstYear, "before first_year", problems);
            note_unposted(file, &is_late, Code::AfterThrough, "after `through`", problems);
        }
    }

    /// For a day outside the book and apart from the others: the same day of another year that is in step with them.
    fn place_in_series(&self, date: Date, is_posted: &dyn Fn(&Date) -> bool) -> Option<Date> {
        let is_near = |day: Date, reach: i32| {
            self.all.range(day.plus_days(-reach)..=day.plus_days(reach)).any(|&other| other != date)
        };
        if is_posted(&date) || is_near(date, ALONE_DAYS) {
            return None;
        }
        let others = || self.all.iter().filter(|&&other| other != date);
        let longest = others().zip(others().skip(1)).map(|(before, after)| after.days_since(*before)).max();
        let step = longest.map_or(MONTH, |days| days + 5).max(MONTH);
        let fits = |twin: &Date| is_posted(twin) && !self.all.contains(twin) && is_near(*twin, step);
        twins(date).find(fits).filter(|_| !is_near(date, step))
    }
}

fn note_unposted(
    file: &BTreeMap<Date, Day>,
    is_out: &dyn Fn(&Date) -> bool,
    code: Code,
    when: &str,
    problems: &Problems,
) {
    let days = || file.iter().filter(|(date, _)| is_out(date)).map(|(_, day)| day);
    let amount: Money = days().map(|day| day.amount).sum();
    if let Some(first) = days().next().filter(|_| !amount.is_zero()) {
        let cause = format!("{} is dated {when}, and is not posted", rows_of(days().map(|day| day.rows).sum(), amount));
        problems.note(code, &first.place, cause, "nothing to do if the dates are right");
    }
}
