//! Finds pay that is given twice, by who was paid what, whatever the codes, the form or the file.
//!
//! Each person's rows for a period are netted for each file. A negative net cancels a positive one of its size, so a
//! run, its reversal and its rerun leave one payment. Two files are doubles if most people of the smaller still have
//! about the same pay in both. Within one file the same is done with each person's separate stretches of rows. Files
//! with no ids are compared by their sums.

use std::collections::{BTreeMap, BTreeSet};

use super::column::Item;
use super::gather::FileSums;
use super::sample::{Payment, Sample};
use crate::calendar::Date;
use crate::input::rows::{At, RowKind};
use crate::money::Money;
use crate::names::Unit;
use crate::problem::{Code, Problem, Problems, Spot};
use crate::wording::some;

/// Providers date one period by its last Friday, Saturday or Sunday; the shortest calendar steps by a week.
const SAME_PERIOD_DAYS: i32 = 3;

const MONTH_DAYS: i32 = 31;
const YEAR_DAYS: i32 = 366;
const TAKE_ONE_OUT: &str =
    "both are counted: if one replaces or summarizes the other, take one out of `files` or `sheet`";
/// So many people do not each have two rows that are alike by chance.
const MANY_PEOPLE: usize = 8;

/// What one person had in one file, or in one stretch of its rows.
#[derive(Clone, Copy)]
struct Net {
    /// The period of a file that it is from.
    run: usize,
    at: At,
    basic: Money,
    gross: Money,
    /// The least hash of its rows' fund and class, and of their cost center too.
    fund: u32,
    center: u32,
}

impl Net {
    fn of(run: usize, rows: &[Payment]) -> Net {
        let has_pay = rows.iter().any(|row| row.is_pay);
        let mut net =
            Net { run, at: rows[0].at, basic: Money::ZERO, gross: Money::ZERO, fund: u32::MAX, center: u32::MAX };
        for row in rows.iter().filter(|row| row.is_pay == has_pay) {
            net.basic += Money::from_cents(row.basic);
            net.gross += Money::from_cents(row.basic) + Money::from_cents(row.other);
            net.fund = net.fund.min(row.coding.fund);
            net.center = net.center.min(row.coding.center);
        }
        net
    }

    fn is_exactly(&self, other: &Net) -> bool {
        self.gross == other.gross || (self.basic == other.basic && !self.basic.is_zero())
    }

    /// An award is not compared with a salary, unless to the cent.
    fn is_about(&self, other: &Net) -> bool {
        let both = |test: fn(Money) -> bool| test(self.basic) && test(other.basic);
        let has_basic = both(|basic| !basic.is_zero());
        self.is_exactly(other)
            || (has_basic && self.basic.is_about(other.basic))
            || ((has_basic || both(Money::is_zero)) && self.gross.is_about(other.gross))
    }
}

/// Takes out each reversal with the payment that it reverses.
fn without_reversals(mut nets: Vec<Net>) -> Vec<Net> {
    nets.retain(|net| !net.gross.is_zero());
    let mut spent: Vec<Net> = Vec::new();
    for reversal in Vec::from_iter(nets.iter().copied().filter(|net| net.gross.is_negative())) {
        let paid = nets.iter().enumerate().filter(|(_, net)| net.gross.is_about(-reversal.gross));
        if let Some((paid, _)) = paid.min_by_key(|(_, net)| (net.gross + reversal.gross).abs()) {
            nets.remove(paid);
            nets.retain(|net| (net.run, net.at) != (reversal.run, reversal.at));
            spent.push(reversal);
        } else if let Some(twin) = spent.iter().position(|net| net.is_exactly(&reversal)) {
            // The reversal itself is given twice.
            nets.push(spent.remove(twin));
            nets.sort_by_key(|net| (net.run, net.at));
        }
    }
    nets
}

/// One period of one file.
struct Run<'a> {
    file: &'a FileSums,
    number: usize,
    period: Date,
    sample: &'a Sample,
    /// Its basic and its gross pay, by unit.
    units: BTreeMap<&'a Unit, [Money; 2]>,
}

impl Run<'_> {
    fn people(&self) -> impl Iterator<Item = &[Payment]> {
        self.sample.payments.chunk_by(|a, b| a.who == b.who)
    }

    fn whole(&self, run: usize) -> Net {
        let [basic, gross] = [0, 1].map(|index| self.units.values().map(|pay| pay[index]).sum());
        Net { run, at: At::default(), basic, gross, fund: 0, center: 0 }
    }

    fn is_paid_apart(&self, other: &Run) -> bool {
        let [ours, theirs] = [self, other].map(|run| &run.sample.pay_dates);
        self.period != other.period || (!ours.is_empty() && !theirs.is_empty() && ours.is_disjoint(theirs))
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Overlap {
    Same,
    About,
    Sums,
    Part,
}

/// The people whom two runs both pay.
#[derive(Default)]
struct Shared {
    about: usize,
    /// To the cent and from the same fund; and of those, with basic pay.
    exactly: usize,
    salaries: usize,
}

fn runs_of((number, file): (usize, &FileSums)) -> impl Iterator<Item = Run<'_>> {
    let mut units: BTreeMap<Date, BTreeMap<&Unit, [Money; 2]>> = BTreeMap::new();
    for group in &file.groups {
        let pay = units.entry(group.key.period_end).or_default().entry(&group.key.unit).or_default();
        *pay = [pay[0] + group.pay.of(Item::BasicPay), pay[1] + group.pay.gross()];
    }
    let own = file.samples.iter().filter(|(_, sample)| sample.rows > 0);
    own.map(move |(&period, sample)| Run {
        file,
        number,
        period,
        sample,
        units: units.remove(&period).unwrap_or_default(),
    })
}

pub fn check(files: &[FileSums], problems: &Problems) {
    if files.len() < 2 {
        return;
    }
    let mut runs: Vec<Run> = files.iter().enumerate().flat_map(runs_of).collect();
    runs.sort_by_key(|run| (run.period, run.number));
    let mut found: BTreeMap<(usize, usize, Overlap), BTreeMap<Date, Money>> = BTreeMap::new();
    for near in runs.chunk_by(|a, b| b.period.days_since(a.period) <= SAME_PERIOD_DAYS).filter(|near| near.len() > 1) {
        for ((first, second), overlap) in overlaps(near) {
            let [first, second] = [first, second].map(|run| &near[run]);
            let at_stake = first.whole(0).gross.abs().min(second.whole(0).gross.abs());
            let pair = (first.number.min(second.number), first.number.max(second.number), overlap);
            found.entry(pair).or_default().insert(second.period, at_stake);
        }
    }
    for (summary, detail) in summaries(&runs) {
        let pair = [summary.number.min(detail.number), summary.number.max(detail.number)];
        if !found.keys().any(|&(one, other, _)| [one, other] == pair) {
            let cause = format!(
                "its pay of {} for {} adds up to the same as that of {} and the other detail through that day, or nearly",
                summary.whole(0).gross.grouped(),
                summary.period,
                detail.file.place()
            );
            problems.warn(Code::PayrollTwice, summary.file.place(), cause, TAKE_ONE_OUT);
        }
    }
    for ((earlier, later, overlap), periods) in found {
        let amount: Money = periods.values().copied().sum();
        let earlier = files[earlier].place();
        let when = format!("for the period ending {}", some(&Vec::from_iter(periods.keys()), 4));
        let what = match overlap {
            Overlap::Same => {
                let remedy =
                    "take one out of `files` or `sheet`; if both really were paid, give them different pay dates";
                let cause = format!("holds the same payroll as {earlier} {when}, which would double it");
                problems.error(Code::PayrollTwice, files[later].place(), cause, remedy);
                continue;
            }
            Overlap::About => {
                format!("pays the same people about the same as {earlier} {when}, some {} in all", amount.grouped())
            }
            Overlap::Sums => format!("adds up to the same as {earlier} {when}, or nearly: {}", amount.grouped()),
            Overlap::Part => format!("has some amounts that are also in {earlier}, {when}"),
        };
        problems.warn(Code::PayrollTwice, files[later].place(), what, TAKE_ONE_OUT);
    }
}

/// Each run without ids that equals, to the dollar a row, what other files pay people from its funds over its last
/// period or several; and the last of that detail. The runs are in order of date.
fn summaries<'a>(runs: &'a [Run<'a>]) -> Vec<(&'a Run<'a>, &'a Run<'a>)> {
    let funds = |run: &'a Run| run.units.keys().map(|unit| &unit.fund).collect::<BTreeSet<_>>();
    let detail = Vec::from_iter(
        runs.iter().filter(|run| run.sample.is_by_person()).map(|run| (run, funds(run), run.whole(0).gross)),
    );
    let summarized = |summary: &'a Run<'a>| {
        let own = funds(summary);
        let gross = summary.whole(0).gross;
        let days = -SAME_PERIOD_DAYS..YEAR_DAYS;
        let within = detail.iter().rev().filter(|(run, funds, _)| {
            run.number != summary.number
                && days.contains(&summary.period.days_since(run.period))
                && funds.is_subset(&own)
        });
        let mut sum = Money::ZERO;
        let mut rows = 0;
        let is_reached = within.clone().any(|(run, _, pay)| {
            sum += *pay;
            rows += run.sample.rows;
            rows > 2 * summary.sample.rows
                && (sum - gross).abs() < Money::from_cents(100).times_whole(summary.sample.rows.cast_signed())
        });
        let (last, ..) = within.into_iter().next()?;
        (is_reached && summary.period.days_since(last.period) < MONTH_DAYS).then_some((summary, *last))
    };
    runs.iter().filter(|run| !run.sample.is_by_person()).filter_map(summarized).collect()
}

fn pairs(nets: &[Net]) -> impl Iterator<Item = (&Net, &Net)> {
    nets.iter().enumerate().flat_map(|(index, first)| nets[index + 1..].iter().map(move |second| (first, second)))
}

fn overlaps(runs: &[Run]) -> BTreeMap<(usize, usize), Overlap> {
    let mut people: BTreeMap<u64, Vec<Net>> = BTreeMap::new();
    for (index, run) in runs.iter().enumerate() {
        run.people().for_each(|rows| people.entry(rows[0].who).or_default().push(Net::of(index, rows)));
    }
    let wholes = Vec::from_iter(runs.iter().enumerate().map(|(index, run)| run.whole(index)));
    let reversals = Vec::from_iter(wholes.iter().copied().filter(|whole| whole.gross.is_negative()));
    let wholes = without_reversals(wholes);
    let mut shared: BTreeMap<(usize, usize), Shared> = BTreeMap::new();
    for nets in people.into_values().map(without_reversals) {
        for (first, second) in pairs(&nets).filter(|(first, second)| first.is_about(second)) {
            let shared = shared.entry((first.run, second.run)).or_default();
            let is_exact = first.is_exactly(second) && first.fund == second.fund;
            shared.about += 1;
            shared.exactly += usize::from(is_exact);
            shared.salaries += usize::from(is_exact && !first.basic.is_zero() && !second.basic.is_zero());
        }
    }
    let mut found = BTreeMap::new();
    let are_apart = |first: usize, second: usize| runs[first].number != runs[second].number;
    for (&(first, second), shared) in shared.iter().filter(|((first, second), _)| are_apart(*first, *second)) {
        let stand = [first, second].iter().all(|&run| wholes.iter().any(|whole| whole.run == run));
        found.extend(by_people([&runs[first], &runs[second]], shared, stand).map(|overlap| ((first, second), overlap)));
    }
    // Two copies of one reversal would cancel a run and its rerun, and leave nothing to compare.
    for (first, second) in pairs(&reversals).filter(|(first, second)| are_apart(first.run, second.run)) {
        if runs[first.run].sample.prints == runs[second.run].sample.prints {
            found.entry((first.run, second.run)).or_insert(Overlap::Sums);
        }
    }
    for (first, second) in pairs(&wholes).filter(|(first, second)| are_apart(first.run, second.run)) {
        if let Some(overlap) = by_sums([&runs[first.run], &runs[second.run]], [first, second]) {
            found.entry((first.run, second.run)).and_modify(|known| *known = overlap.min(*known)).or_insert(overlap);
        }
    }
    found
}

/// `stand` says that neither run was reversed as a whole.
fn by_people([first, second]: [&Run; 2], shared: &Shared, stand: bool) -> Option<Overlap> {
    let [ours, theirs] = [first, second].map(|run| run.people().count());
    let fewer = ours.min(theirs);
    // Without ids, equal rows may be different people on one grade.
    if !(first.sample.is_by_person() && second.sample.is_by_person()) {
        return (shared.exactly == fewer && stand).then_some(Overlap::Part);
    }
    // An award or a premium may well be paid twice, but hardly to all the same people and nobody else.
    let is_same = shared.salaries * 2 >= fewer || shared.exactly == ours.max(theirs);
    match shared.about * 2 > fewer {
        true if is_same && !first.is_paid_apart(second) => Some(Overlap::Same),
        true => Some(Overlap::About),
        false => (shared.salaries > 0).then_some(Overlap::Part),
    }
}

fn by_sums([first, second]: [&Run; 2], [ours, theirs]: [&Net; 2]) -> Option<Overlap> {
    let [one, other] = [first.sample, second.sample];
    let same_rows = |print: usize| (one.rows, one.prints[print]) == (other.rows, other.prints[print]);
    if one.is_by_person() && other.is_by_person() {
        // The same award to so many people each is no sign that they are the same people.
        let varies = one.payments.windows(2).any(|two| (two[0].basic, two[0].other) != (two[1].basic, two[1].other));
        return (same_rows(0) && one.rows > 2 && varies).then_some(Overlap::Sums);
    }
    if same_rows(1) && !first.is_paid_apart(second) {
        return Some(Overlap::Same);
    }
    let is_part = |part: &Run, whole: &Run| {
        part.units.iter().all(|(unit, pay)| whole.units.get(unit).is_some_and(|own| own[1] == pay[1]))
    };
    let is_within =
        |percent: i64| (ours.gross - theirs.gross).abs().times_whole(100) <= ours.gross.abs().times_whole(percent);
    let is_corrected = first.units.keys().eq(second.units.keys())
        && (is_within(2) || (one.rows == other.rows && one.rows > 2 && is_within(10)));
    (ours.is_exactly(theirs) || is_part(first, second) || is_part(second, first) || is_corrected)
        .then_some(Overlap::Sums)
}

/// A warning for each period of a file that seems to have been pasted into it twice.
pub fn second_pastes(file: &FileSums) -> Vec<Problem> {
    runs_of((0, file)).filter_map(|run| second_paste(&run)).collect()
}

/// One person's several rows are no double, but the same people coming round again with the same pay are.
fn second_paste(run: &Run) -> Option<Problem> {
    // Among people with ids, equal rows without one are different people on one grade.
    let everybody = || run.people().filter(|rows| rows[0].has_id || !run.sample.is_by_person());
    let rows: BTreeSet<At> = run.sample.payments.iter().map(|payment| payment.at).collect();
    let follows = |a: &Payment, b: &Payment| rows.range(a.at..b.at).nth(1).is_none();
    let number = |net: &Net| run.file.numbering.row(net.at);
    let mut twice: Vec<(u64, u64, bool)> = Vec::new();
    let mut recoded: Vec<(u64, u64, bool)> = Vec::new();
    for person in everybody().filter(|person| (2..=100).contains(&person.len())) {
        let mut nets = without_reversals(person.chunk_by(follows).map(|stretch| Net::of(0, stretch)).collect());
        nets.retain(|net| !net.basic.is_zero());
        let placed = |(first, second): (&Net, &Net)| (number(first), number(second), first.is_exactly(second));
        twice.extend(pairs(&nets).find(|(a, b)| a.center == b.center && a.is_about(b)).map(placed));
        recoded.extend(pairs(&nets).find(|(a, b)| a.is_exactly(b)).map(placed));
    }
    let people = everybody().count();
    // Pay is often split evenly between two codes, so other codes count only where nearly everybody has them, in a
    // file that has a title, a total or headings that could divide two runs.
    let counts = run.file.summary.account.rows;
    let is_divided =
        [RowKind::Heading, RowKind::Remark, RowKind::Total].map(|kind| counts.of(kind)).iter().sum::<u64>() > 1;
    if is_divided && run.sample.is_by_person() && recoded.len() >= MANY_PEOPLE.max(people * 9 / 10) {
        twice = recoded;
    }
    // A paste that was then sorted leaves each row beside its copy, alike even in the cells that are not read.
    let row = |payment: &Payment| run.file.numbering.row(payment.at);
    let copy = |person: &[Payment]| {
        let two = person.windows(2).find(|two| two[0].basic != 0 && two[0].written == two[1].written)?;
        person.len().is_multiple_of(2).then(|| (row(&two[0]), row(&two[1]), true))
    };
    let copies = Vec::from_iter(everybody().filter_map(copy));
    let is_copied = run.sample.is_by_person() && copies.len() >= people.clamp(3, MANY_PEOPLE);
    if is_copied {
        twice = copies;
    }
    let mut by_distance: BTreeMap<u64, usize> = BTreeMap::new();
    twice
        .iter()
        .filter(|(.., is_exact)| *is_exact)
        .for_each(|(first, second, _)| *by_distance.entry(second - first).or_default() += 1);
    let in_step = by_distance.into_values().max().unwrap_or(0);
    let is_double = match run.sample.is_by_person() {
        true => is_copied || (twice.len() > 1 && twice.len() * 2 > people) || in_step > 2,
        false => in_step > 2 && in_step * 2 > people && everybody().all(|person| person.len() % 2 == 0),
    };
    let (first, second, _) = twice.iter().min().filter(|_| is_double)?;
    let cause = format!(
        "the rows from here on pay the same people about the same as those from row {first} on, for the period ending {}, whose gross pay is {}",
        run.period,
        run.whole(0).gross.grouped()
    );
    let remedy = "both are counted: if a run was pasted twice, or corrected, take one out; \
                  if both were paid, the provider's `control` total in the book settles that";
    Some(Problem::warning(Code::PayrollTwice, &run.file.place().at(Spot::Row(*second, None)), cause, remedy))
}
