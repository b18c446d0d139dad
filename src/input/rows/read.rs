//! Reads a table again until a reading learns nothing new: of its spelling, its quotes or its totals.

use std::collections::{BTreeMap, BTreeSet};

use super::account::{Account, Counts, Dates, RowKind};
use super::cells::Stop;
use super::data::Sink;
use super::exclude::Seen;
use super::faults::{Faults, Numbering, Unless};
use super::outline::{Outline, Role};
use super::pass::{Job, Pace, Pass};
use super::remark;
use super::sort::{Hidden, Plan};
use super::unread;
use super::verdict::{Judge, Verdict};
use crate::input::grid::{Broken, Cut};
use crate::input::layout::{self, Layout, Table};
use crate::input::proof::Proof;
use crate::input::shape::{Exclusion, Shape};
use crate::input::value::date::DateOrder;
use crate::input::value::spelling::Spelling;
use crate::money::Money;
use crate::names::Word;
use crate::privacy::{has_personal_number, names_a_person};
use crate::problem::{Code, Place, Problem, Problems};
use crate::wording::{count, list};

/// A larger file with no employee ids is outlined row by row only at its two ends, unless a doubt arises there.
const OUTLINED_BYTES: u64 = 64 << 20;
/// In a file of rows that have ids, those without one are always outlined.
const OUTLINED_BYTES_BY_PERSON: u64 = 1 << 20;

pub struct Read<S> {
    /// One for each thread that took part.
    pub sinks: Vec<S>,
    pub numbering: Numbering,
    pub account: Account,
}

/// `None` if the table cannot be read to its end.
pub fn read<S: Sink>(
    table: &mut Table,
    shape: &Shape,
    pace: Pace,
    sink: &(dyn Fn(&Layout) -> S + Sync),
    problems: &Problems,
) -> Option<Read<S>> {
    let Table { grid, layout, file } = table;
    let place = &layout.header.place;
    if let Some(sheet) = &grid.sheet {
        let order = shape.stated.order();
        if let Some(fault) =
            remark::other_period("its sheet's name", &format!("period {}", sheet.name), layout, shape, order)
        {
            problems.warn(Code::Remark, place, fault.cause, fault.remedy);
        }
    }
    let most = if layout.is_by_person { OUTLINED_BYTES_BY_PERSON } else { OUTLINED_BYTES };
    let spelling = Spelling::new(&shape.stated, layout.header.in_workbook);
    let can_hide_totals = layout.account.is_none();
    let outlines_all = grid.bytes <= most && can_hide_totals;
    let mut next = Plan { spelling, outlines_all, outlined: BTreeSet::new(), totals: BTreeMap::new() };
    let mut cut = Cut::Hasty;
    loop {
        let plan = next.clone();
        let pass = Job { layout, shape, plan: &plan, cut, pace }.run(grid, &|| sink(layout));
        let pass = problems.keep(pass.map_err(|error| Problem::unreadable(place, &error)))?;
        match pass.sorters.iter().filter_map(|sorter| sorter.cells.stop.clone()).min_by_key(|(at, _)| *at) {
            Some((_, Stop::Respell(other))) => next.spelling = other.unshown(&shape.stated),
            Some((_, Stop::Broken(Broken::UnclosedQuote))) if cut == Cut::Hasty => cut = Cut::Careful,
            Some((at, Stop::Broken(broken))) => {
                return problems.keep(Err(broken.problem(place, pass.numbering.row(at))));
            }
            Some((_, Stop::Limit(problem))) => return problems.keep(Err(problem)),
            None => {
                let verdict = Judge { outline: &pass.outline, layout, shape, proved: &plan.totals }.verdict();
                let has_runs = pass.outline.has(|role| role == Role::Run);
                let lead = layout.lead().filter(|_| can_hide_totals && has_runs && plan.outlined.is_empty());
                let in_doubt = lead.map(|lead| pass.outline.blocks_in_doubt(lead)).unwrap_or_default();
                if verdict.is_unsettled && has_runs {
                    next.outlines_all = true;
                } else if !in_doubt.is_empty() {
                    next.outlined = in_doubt;
                } else if !verdict.totals.is_empty() {
                    next.totals.extend(verdict.totals);
                } else {
                    return Some(finish(pass, verdict, (file, layout, shape), problems));
                }
            }
        }
    }
}

fn finish<S>(
    pass: Pass<S>,
    verdict: Verdict,
    (file, layout, shape): (&Place, &Layout, &Shape),
    problems: &Problems,
) -> Read<S> {
    let Pass { sorters, numbering, outline } = pass;
    let header = &layout.header;
    let mut account = open_account(file, layout, shape, &outline);
    let mark_shown = sorters.iter().any(|sorter| sorter.cells.spelling.mark_shown);
    let order_shown = sorters.iter().any(|sorter| sorter.cells.spelling.order_shown);
    let order = sorters[0].cells.spelling.order;
    account.dates = match sorters.iter().any(|sorter| sorter.cells.read_either_way) {
        _ if order == DateOrder::DayFirst => Dates::DayFirst,
        true if !order_shown => Dates::EitherWay,
        _ => Dates::Plain,
    };

    unread::enter(sorters.iter().map(|sorter| &sorter.unread), &mut account);
    let mut faults = Faults::default();
    let mut doubts = Faults::default();
    let mut hidden = Vec::new();
    let mut seen: BTreeMap<(usize, usize), Seen> = BTreeMap::new();
    let mut sinks = Vec::new();
    for sorter in sorters {
        RowKind::ALL.iter().for_each(|&kind| account.rows.add(kind, sorter.counts.of(kind)));
        faults.merge(sorter.cells.faults);
        doubts.merge(sorter.cells.doubts);
        account.last_day = account.last_day.max(sorter.cells.last_day);
        account.has_marks |= sorter.cells.has_marks;
        hidden.extend(sorter.hidden);
        for (value, what) in sorter.excluder.seen {
            seen.entry(value).and_modify(|known| *known = what.min(*known)).or_insert(what);
        }
        sinks.push(sorter.sink);
    }
    let totals_checked = outline.has(|role| matches!(role, Role::Total { stated: 1.., .. }));
    let shown =
        [(Unless::MarkShown, mark_shown), (Unless::OrderShown, order_shown), (Unless::TotalsChecked, totals_checked)];
    shown.into_iter().filter(|(_, is_shown)| *is_shown).for_each(|(unless, _)| faults.settle(unless));
    // Sums with unreadable cells in them say nothing about a total.
    if !faults.has_errors() {
        faults.merge(verdict.faults);
        doubts.merge(verdict.doubts);
    }
    if !account.has_marks {
        doubts.settle(Unless::NoMarks);
    }
    account.doubts.extend(doubts.doubts(layout, shape, &numbering));
    if account.records() == 0 && !faults.has_errors() {
        problems.warn(
            Code::EmptyFile,
            &header.place,
            "has headings but no rows of data",
            "check that this is the right file",
        );
    }
    faults.problems(header, &numbering).into_iter().for_each(|problem| problems.add(problem));
    warn_of_hidden_rows(&hidden, layout, shape, &numbering, problems);
    for (row, title) in (1..).zip(&header.titles) {
        if let Some(fault) = remark::other_period("this line", &title.join(" "), layout, shape, order) {
            problems.warn(Code::Remark, &header.at(row, None), fault.cause, fault.remedy);
        }
    }
    for ((exclusion, value), what) in seen {
        match what {
            Seen::Matched => drop(account.matched.insert((exclusion, value))),
            Seen::Nearly(at) => {
                let Exclusion { values, .. } = &shape.exclude[exclusion];
                let is_private = layout.excluding[exclusion] == layout.person
                    || names_a_person(&values[value])
                    || has_personal_number(&values[value]);
                let which = if is_private { "a value".to_owned() } else { format!("{:?}", values[value]) };
                let cause = format!("`exclude` has {which}, which no row has, though this one nearly does");
                let place = header.at(numbering.row(at), layout.excluding[exclusion]);
                let remedy = "the row is counted; to leave it out, spell the value in `exclude` as the file does";
                account.near_misses.insert((exclusion, value), Problem::warning(Code::Exclude, &place, cause, remedy));
            }
        }
    }
    Read { sinks, numbering, account }
}

/// The account of a table's amounts, and of the rows above its data.
fn open_account(file: &Place, layout: &Layout, shape: &Shape, outline: &Outline) -> Account {
    let header = &layout.header;
    let had = shape.columns.iter().enumerate().filter(|(index, _)| layout.found.has(*index));
    let mut account = Account {
        place: header.place.clone(),
        file: file.clone(),
        rows: Counts::default(),
        kept: BTreeMap::new(),
        left_out: BTreeMap::new(),
        columns: had.map(|(_, column)| column.key.name).collect(),
        unread: layout.unread(),
        unread_numbers: Vec::new(),
        stated: None,
        dates: Dates::Plain,
        matched: Default::default(),
        near_misses: BTreeMap::new(),
        last_day: None,
        has_marks: false,
        doubts: layout::doubts(layout, shape),
        adds_up: false,
        proof: Proof::Unproved,
    };
    account.rows.add(RowKind::Heading, header.written.len() as u64);
    for title in &header.titles {
        account.rows.add(if title.iter().all(String::is_empty) { RowKind::Blank } else { RowKind::Remark }, 1);
    }
    for (index, amount) in layout.amounts.iter().enumerate() {
        let name = shape.columns[amount.column].key.name;
        let column = outline.column(index);
        let sum = |is_it: fn(Role) -> bool| -> Money {
            outline
                .parts
                .iter()
                .zip(&column)
                .filter(|(part, _)| is_it(part.role))
                .map(|(_, &cents)| amount.money(cents))
                .sum()
        };
        *account.kept.entry(name).or_default() += sum(|role| matches!(role, Role::Run | Role::Row(_)));
        *account.left_out.entry(name).or_default() += sum(|role| role == Role::LeftOut);
    }
    account
}

fn warn_of_hidden_rows(hidden: &[Hidden], layout: &Layout, shape: &Shape, numbering: &Numbering, problems: &Problems) {
    let Some(first) = hidden.iter().map(|row| row.at).min() else { return };
    let sums = layout.summed().filter_map(|index| {
        let amount = &layout.amounts[index];
        let sum: Money = hidden.iter().map(|row| amount.money(row.amounts[index])).sum();
        (!sum.is_zero()).then(|| format!("{} of {}", shape.columns[amount.column].key.name, sum.grouped()))
    });
    let sums = Some(list(sums, " and ")).filter(|sums| !sums.is_empty()).unwrap_or("no amount".to_owned());
    let cause = format!("this row is hidden, and is counted: {sums} in {}", count(hidden.len(), "hidden row"));
    let remedy = "say what hidden rows are, with hidden_rows = \"skip\" or \"read\"";
    problems.warn(Code::HiddenRows, &layout.header.at(numbering.row(first), None), cause, remedy);
}
