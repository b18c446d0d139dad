//! Reads every file of every source, and checks them against one another.

use std::collections::BTreeSet;
use std::sync::Mutex;

use super::column::{Column, Item};
use super::extract::{Extract, GroupKey};
use super::gather::{FileSums, gather};
use super::people::People;
use super::sample::Wanted;
use super::tally::{Shared, Tally};
use super::terms::Reading;
use super::{doubts, gross, size};
use crate::base::message::{self, first_few, say};
use crate::base::money::Money;
use crate::base::names::Word;
use crate::base::problem::{Code, Problems};
use crate::input::files::InputFile;
use crate::input::layout::{Matcher, Table, fit, warn_of_missed_files};
use crate::input::limits;
use crate::input::proof::prove;
use crate::input::rows::{self, Pace, check_together};

/// Told the bytes read so far and the bytes in all.
pub type Progress<'a> = &'a (dyn Fn(u64, u64) + Sync);

/// The rows of the `watched` groups are listed too.
pub fn read(
    readings: &[Reading],
    watched: Option<&BTreeSet<GroupKey>>,
    progress: Progress,
    problems: &Problems,
) -> Extract {
    let whole: u64 = readings.iter().flat_map(|reading| &reading.source.files).map(|file| file.bytes).sum();
    read_at(Pace { progress: &|bytes| progress(bytes, whole), ..Pace::default() }, readings, watched, problems)
}

pub(super) fn read_at(
    pace: Pace,
    readings: &[Reading],
    watched: Option<&BTreeSet<GroupKey>>,
    problems: &Problems,
) -> Extract {
    let errors = problems.errors();
    let Some(mut files) = read_files(pace, readings, watched, problems) else {
        return Extract { incomplete: true, ..Extract::default() };
    };
    let is_whole = problems.errors() == errors && readings.iter().all(|reading| !reading.source.files.is_empty());
    let all: Vec<&InputFile> = readings.iter().flat_map(|reading| &reading.source.files).collect();
    let mut strays = Vec::new();
    for reading in readings {
        let shape = &reading.source.shape;
        if is_whole {
            for file in files.iter().filter(|file| file.source == reading.number) {
                gross::compare(&file.summary.inventory, shape, problems);
            }
            let own = files.iter_mut().filter(|file| file.source == reading.number);
            prove(&mut Vec::from_iter(own.map(|file| &mut file.summary.inventory)), shape, problems);
            doubts::warn_of_changes(&mut files, reading, problems);
        }
        let own: Vec<&FileSums> = files.iter().filter(|file| file.source == reading.number).collect();
        warn_of_missed_files(&reading.source.missed, &all, shape, &fit(&Matcher::new(shape), reading), problems);
        check_together(&Vec::from_iter(own.iter().map(|file| &file.summary.inventory)), shape, is_whole, problems);
        if is_whole {
            note_absent_dimensions(&own, reading, problems);
        }
        strays.extend(doubts::stray_dates(&own, reading));
    }
    doubts::check_doubles(&mut files, readings, problems);
    let extract = Extract { incomplete: !is_whole, strays, ..gather(files) };
    if readings.first().is_some_and(|first| problems.keep(size::check(&extract.groups, &first.source.place)).is_none())
    {
        return Extract { files: extract.files, incomplete: true, ..Extract::default() };
    }
    // Bounding the whole keeps every later sum and product of it exact.
    let mut sizes = [Money::ZERO; Item::COUNT];
    for group in &extract.groups {
        Item::ALL.iter().for_each(|&item| sizes[item as usize] += group.pay.of(item).abs());
    }
    let overflows = |item: &&Item| !sizes[**item as usize].in_range();
    match Item::ALL.iter().find(overflows) {
        None => extract,
        Some(item) => {
            let cause = say!(
                "{item} in {files} overflows: its total is too large",
                item,
                files = first_few(all.iter().map(|file| &file.place), 3)
            );
            let remedy = "a total has at most 15 digits before the cents; look for a mistyped amount";
            problems.error(Code::Overflow, &readings[0].source.place, cause, remedy);
            Extract { files: extract.files, incomplete: true, ..Extract::default() }
        }
    }
}

/// In the book's order. They are read smallest first, so that a large file can watch for a small one's people.
fn read_files(
    pace: Pace,
    readings: &[Reading],
    watched: Option<&BTreeSet<GroupKey>>,
    problems: &Problems,
) -> Option<Vec<FileSums>> {
    let readable = readings.iter().filter(|reading| stand_ins_are_known(reading, problems));
    let mut files: Vec<(usize, (&Reading, &InputFile))> =
        readable.flat_map(|reading| reading.source.files.iter().map(move |file| (reading, file))).enumerate().collect();
    files.sort_by_key(|(_, (_, file))| file.bytes);
    let people = Mutex::new(People::default());
    let mut wanted = Wanted::default();
    let mut read: Vec<(usize, FileSums)> = Vec::new();
    let mut bytes = 0;
    let mut groups = 0;
    for (number, (reading, file)) in files {
        let progress = |more: u64| (pace.progress)(bytes + more.min(file.bytes));
        for mut table in Table::open(file, &reading.source.shape, reading, problems) {
            let shared = Shared { reading, people: &people, wanted: &wanted, watched };
            let pace = Pace { progress: &progress, ..pace };
            let Some(tallies) =
                rows::read(&mut table, &reading.source.shape, pace, &|layout| Tally::new(shared, layout), problems)
            else {
                continue;
            };
            let sums = FileSums::new(tallies, reading, &wanted, problems);
            warn_of_centers_given_once(&table, &sums, reading, problems);
            sums.samples.values().for_each(|sample| wanted.add(sample));
            groups += sums.groups.len();
            read.push((number, sums));
        }
        if groups > limits::GROUPS {
            return problems.keep(Err(size::too_many_groups(&file.place)));
        }
        bytes += file.bytes;
    }
    read.sort_by_key(|(number, _)| *number);
    Some(read.into_iter().map(|(_, sums)| sums).collect())
}

fn stand_ins_are_known(reading: &Reading, problems: &Problems) -> bool {
    let errors = problems.errors();
    let stand_ins = |column: Column| {
        let column = reading.source.column(column);
        column.default.iter().chain(&column.blank)
    };
    for said in stand_ins(Column::Fund) {
        problems.keep(
            reading
                .funds
                .named(&said.value)
                .map_err(|fault| fault.of(format!("{:?}", said.value), Code::UnknownFund, &said.place)),
        );
    }
    for said in stand_ins(Column::RetirementCode) {
        problems.keep(
            reading
                .terms
                .class(&said.value)
                .map_err(|fault| fault.of(format!("{:?}", said.value), Code::Unmapped, &said.place)),
        );
    }
    problems.errors() == errors
}

fn warn_of_centers_given_once(table: &Table, sums: &FileSums, reading: &Reading, problems: &Problems) {
    let blank = || sums.groups.iter().filter(|group| group.key.unit.cost_center.as_str().is_empty());
    let first = blank().min_by_key(|group| group.rows[0].first);
    if let Some(first) = first
        && table.is_given_once(Column::CostCenter.index(), &reading.source.shape)
    {
        let amount: Money = blank().map(|group| group.pay.gross()).sum();
        let cause = say!(
            cost_center_given_once =
                "the cost center seems to be given once for each group of rows, which leaves pay of {pay} with none",
            pay = amount
        );
        let remedy = say!(
            "if a blank means the same as above, add fill_down = [\"cost_center\"]; if not, \
             blanks = {{ cost_center = \"\" }}"
        )
        .leading_to(message::Reading::Shape);
        problems.warn(Code::GivenOnce, &sums.place_of(first), cause, remedy);
    }
}

fn note_absent_dimensions(files: &[&FileSums], reading: &Reading, problems: &Problems) {
    for (column, name) in reading.source.dimensions() {
        if reading.source.shape.columns[column].default.is_none()
            && files.iter().all(|file| !file.summary.inventory.columns.contains(name.name()))
        {
            let remedy = say!(
                "name its heading with columns = {{ {name} = \"...\" }}, or give defaults = {{ {name} = \"...\" }}",
                name = name.name()
            )
            .leading_to(message::Reading::Columns);
            problems.note(
                Code::MissingColumn,
                &reading.source.place,
                format!("no file has a {name} column, so this pay has none"),
                remedy,
            );
        }
    }
}
