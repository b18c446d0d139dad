//! Reads a table, proves its totals, and takes its inventory.
//!
//! Most tables are gone through once. A second time, with every row outlined, is needed if a total does not agree or a
//! row may be one; and one more if rows that were summed as data prove to be totals.

use std::collections::BTreeMap;

use super::cells::Stop;
use super::data::Sink;
use super::exclude::ExclusionMatch;
use super::faults::{Faults, Numbering, Unless};
use super::inventory::{Counts, Dates, Inventory, RowKind};
use super::misshapen::{caption_fault, other_period, this_line, warn_of_captions};
use super::outline::{Outline, Role};
use super::pass::{Job, Pace, Pass};
use super::sort::{Hidden, Plan};
use super::unread;
use super::verdict::{Judge, TotalsFound, Verdict};
use crate::base::message::{Reading, counted, joined, say};
use crate::base::money::Money;
use crate::base::names::Word;
use crate::base::privacy::{has_personal_number, names_a_person};
use crate::base::problem::{Code, Fault, Place, Problem, Problems};
use crate::input::grid::{Broken, Cut, Grid};
use crate::input::layout::{self, AmountCell, Layout, Table};
use crate::input::proof::Proof;
use crate::input::shape::Shape;
use crate::input::value::date::DateOrder;
use crate::input::value::spelling::Spelling;

pub struct Read<S> {
    /// One for each thread that took part.
    pub sinks: Vec<S>,
    pub numbering: Numbering,
    pub inventory: Inventory,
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
    let layout = &*layout;
    let new_sink = || sink(layout);
    let spelling = Spelling::new(&shape.stated, layout.header.in_workbook);
    let plan = Plan { spelling, outlines_all: false, totals: BTreeMap::new() };
    let mut job = Job { layout, shape, plan, cut: Cut::Hasty, pace };

    let mut pass = problems.keep(read_through(&mut job, grid, &new_sink))?;
    if judge(&pass, &job).needs_every_row() {
        drop(pass);
        job.plan.outlines_all = true;
        pass = problems.keep(read_through(&mut job, grid, &new_sink))?;
    }
    let TotalsFound { totals, doubts } = judge(&pass, &job).find();
    if !totals.is_empty() {
        drop(pass);
        job.plan.totals = totals;
        pass = problems.keep(read_through(&mut job, grid, &new_sink))?;
    }
    let verdict = judge(&pass, &job).check();
    warn_of_titles(grid, &pass.outline, &job, problems);
    Some(finish(pass, verdict, doubts, (file, layout, shape), problems))
}

fn judge<'a, S>(pass: &'a Pass<S>, job: &'a Job) -> Judge<'a> {
    Judge { outline: &pass.outline, screen: &pass.screen, layout: job.layout, shape: job.shape }
}

/// Reads every row. It starts afresh if a cell shows that the day comes first, that the decimal mark is the other, or
/// that a quoted cell spans two blocks. Each can happen only once, and `job` remembers it.
fn read_through<'a, S: Sink>(
    job: &mut Job<'a>,
    grid: &mut Grid,
    sink: &(dyn Fn() -> S + Sync),
) -> Result<Pass<'a, S>, Problem> {
    let place = &job.layout.header.place;
    loop {
        let pass = job.run(grid, sink).map_err(|error| Problem::unreadable(place, &error))?;
        let stops = pass.sorters.iter().filter_map(|sorter| sorter.cells.stop.clone());
        let Some((at, stop)) = stops.min_by_key(|(at, _)| *at) else { return Ok(pass) };
        match stop {
            Stop::Respell(other) => job.plan.spelling = other.unshown(&job.shape.stated),
            Stop::Broken(Broken::UnclosedQuote) if job.cut == Cut::Hasty => job.cut = Cut::Careful,
            Stop::Broken(broken) => return Err(broken.problem(place, pass.numbering.row(at))),
            Stop::Limit(problem) => return Err(problem),
        }
    }
}

/// Warns if the sheet's name or a title gives the table another date than the book does.
fn warn_of_titles(grid: &Grid, outline: &Outline, job: &Job, problems: &Problems) {
    let Job { layout, shape, .. } = *job;
    let header = &layout.header;
    let cents = layout.lead().map_or(0, |lead| outline.sum(outline.data(), lead));
    let mut lines = Vec::new();
    if let Some(sheet) = &grid.sheet {
        lines.push((
            header.place.clone(),
            say!(caption_in_sheet_name = "its sheet's name"),
            format!("period {}", sheet.name),
        ));
    }
    for (row, title) in layout.own_titles() {
        lines.push((header.at(row, None), this_line(), title.join(" ")));
    }
    for (place, subject, line) in lines {
        if let Some(cause) = other_period(subject, &line, layout, shape, job.plan.spelling.order) {
            let Fault { cause, remedy } = caption_fault(cause, layout, cents);
            problems.warn(Code::Remark, &place, cause, remedy);
        }
    }
}

fn finish<S>(
    pass: Pass<S>,
    verdict: Verdict,
    doubts_of_totals: Faults,
    (file, layout, shape): (&Place, &Layout, &Shape),
    problems: &Problems,
) -> Read<S> {
    let Pass { sorters, numbering, outline, .. } = pass;
    let header = &layout.header;
    let mut inventory = open_inventory(file, layout, shape, &outline);
    let mark_shown = sorters.iter().any(|sorter| sorter.cells.spelling.mark_shown);
    let order_shown = sorters.iter().any(|sorter| sorter.cells.spelling.order_shown);
    let order = sorters[0].cells.spelling.order;
    inventory.dates = match sorters.iter().any(|sorter| sorter.cells.read_either_way) {
        _ if order == DateOrder::DayFirst => Dates::DayFirst,
        true if !order_shown => Dates::EitherWay,
        _ => Dates::Plain,
    };

    unread::enter(sorters.iter().map(|sorter| &sorter.unread), &mut inventory);
    let mut faults = Faults::default();
    let mut doubts = Faults::default();
    let mut hidden = Vec::new();
    let mut captions = Vec::new();
    let mut seen: BTreeMap<(usize, usize), ExclusionMatch> = BTreeMap::new();
    let mut sinks = Vec::new();
    for sorter in sorters {
        RowKind::ALL.iter().for_each(|&kind| inventory.rows.add(kind, sorter.counts.of(kind)));
        faults.merge(sorter.cells.faults);
        doubts.merge(sorter.cells.doubts);
        inventory.last_day = inventory.last_day.max(sorter.cells.last_day);
        inventory.has_marks |= sorter.cells.has_marks;
        hidden.extend(sorter.hidden);
        captions.extend(sorter.captions);
        for (value, what) in sorter.excluder.seen {
            seen.entry(value).and_modify(|known| *known = what.min(*known)).or_insert(what);
        }
        sinks.push(sorter.sink);
    }
    warn_of_captions(captions, &outline, layout, &mut faults);
    let totals_checked = outline.totals().any(|(_, total)| layout.summed().any(|column| total.stated.has(column)));
    let shown =
        [(Unless::MarkShown, mark_shown), (Unless::OrderShown, order_shown), (Unless::TotalsChecked, totals_checked)];
    shown.into_iter().filter(|(_, is_shown)| *is_shown).for_each(|(unless, _)| faults.settle(unless));
    // Sums with unreadable cells in them say nothing about a total.
    if !faults.has_errors() {
        inventory.adds_up = verdict.adds_up && doubts_of_totals.is_empty();
        faults.merge(verdict.faults);
        doubts.merge(doubts_of_totals);
    }
    if !inventory.has_marks {
        doubts.settle(Unless::NoMarks);
    }
    inventory.doubts.extend(doubts.doubts(layout, shape, &numbering));
    if inventory.records() == 0 && !faults.has_errors() {
        problems.warn(
            Code::EmptyFile,
            &header.place,
            say!(no_rows_of_data = "has headings but no rows of data"),
            "check that this is the right file",
        );
    }
    faults.problems(header, &numbering).into_iter().for_each(|problem| problems.add(problem));
    warn_of_hidden_rows(&hidden, layout, shape, &numbering, problems);
    for ((exclusion, value), what) in seen {
        match what {
            ExclusionMatch::Matched => drop(inventory.matched.insert((exclusion, value))),
            ExclusionMatch::Nearly(at) => {
                let cell = layout.excluding[exclusion];
                let place = header.at(numbering.row(at), cell);
                let warning = near_miss(&shape.exclude[exclusion].values[value], cell == layout.person, &place);
                inventory.near_misses.insert((exclusion, value), warning);
            }
        }
    }
    Read { sinks, numbering, inventory }
}

/// The warning of a row that nearly has a value of `exclude`.
fn near_miss(value: &str, is_an_id: bool, place: &Place) -> Problem {
    let which = if is_an_id || names_a_person(value) || has_personal_number(value) {
        say!(excluded_value_withheld = "a value")
    } else {
        say!(excluded_value = "{value:?}", value)
    };
    let cause =
        say!(exclusion_just_missed = "`exclude` has {which}, which no row has, though this one nearly does", which);
    let remedy = say!("the row is counted; to leave it out, spell the value in `exclude` as the file does");
    Problem::warning(Code::Exclude, place, cause, remedy.leading_to(Reading::Exclusions))
}

/// The inventory of a table's amounts, and of the rows above its data.
fn open_inventory(file: &Place, layout: &Layout, shape: &Shape, outline: &Outline) -> Inventory {
    let header = &layout.header;
    let had = shape.columns.iter().enumerate().filter(|(index, _)| layout.found.has(*index));
    let mut inventory = Inventory {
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
    inventory.rows.add(RowKind::Heading, header.written.len() as u64);
    for title in &header.titles {
        inventory.rows.add(if title.iter().all(String::is_empty) { RowKind::Blank } else { RowKind::Remark }, 1);
    }
    for (index, amount) in layout.amounts.iter().enumerate() {
        let name = shape.columns[amount.column].key.name;
        let left_out = (0..outline.parts.len()).filter(|&part| outline.parts[part].role == Role::LeftOut);
        *inventory.kept.entry(name).or_default() += money_in(outline, outline.data(), index, amount);
        *inventory.left_out.entry(name).or_default() += money_in(outline, left_out, index, amount);
    }
    inventory
}

/// Fine numbers are rounded once, so that the sum does not depend on where the parts begin.
fn money_in(outline: &Outline, parts: impl Iterator<Item = usize>, column: usize, amount: &AmountCell) -> Money {
    if amount.is_fine {
        amount.money(outline.sum(parts, column))
    } else {
        parts.map(|part| amount.money(outline.cents(part, column))).sum()
    }
}

fn warn_of_hidden_rows(hidden: &[Hidden], layout: &Layout, shape: &Shape, numbering: &Numbering, problems: &Problems) {
    let Some(first) = hidden.iter().map(|row| row.at).min() else { return };
    let mut sums = Vec::new();
    for index in layout.summed() {
        let amount = &layout.amounts[index];
        let sum: Money = hidden.iter().map(|row| amount.money(row.amounts[index])).sum();
        if !sum.is_zero() {
            sums.push(say!(hidden_sum = "{name} of {sum}", name = shape.columns[amount.column].key.name, sum));
        }
    }
    if sums.is_empty() {
        sums.push(say!(hidden_no_amount = "no amount"));
    }
    let cause = say!(
        hidden_rows_counted = "this row is hidden, and is counted: {sums} in {rows}",
        sums = joined(sums, " and "),
        rows = counted(hidden.len(), "hidden row")
    );
    let remedy = say!("say what hidden rows are, with hidden_rows = \"skip\" or \"read\"").leading_to(Reading::Shape);
    problems.warn(Code::HiddenRows, &layout.header.at(numbering.row(first), None), cause, remedy);
}
