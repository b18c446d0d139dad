//! From an entry back to its rule, its arithmetic, its rates and its input rows.

use std::collections::{BTreeMap, BTreeSet};

use super::report::Report;
use crate::base::message::{Flag, Step, say};
use crate::base::problem::{Code, Place, Problem, Problems};
use crate::base::table::RowSubject;
use crate::base::table::{Cell, Section, Table, cells};
use crate::base::wording::{list, nearest, some, suggest};
use crate::input::payroll::{Extract, Progress, RowSpan};
use crate::ledger::event::Event;
use crate::ledger::journal::{Entry, Line};
use crate::measure::run::Run;
use crate::measure::terms::read_extract;
use crate::register::{Errors, Register, Voucher, changes};
use crate::render::codes::{add_columns, subject_of};
use crate::review::trail;

/// The columns of a line that come before its dimensions.
const LINE_CODES: [&str; 3] = ["Account", "Title", "Cost center"];
/// Runs of rows listed for one file.
const MOST_RUNS: usize = 5_000;

/// `wanted` is the id of a generated, closing, adjusting or withdrawn entry, or the part of it after the hyphen.
pub fn explain(run: &Run, register: &Register, wanted: &str, progress: Progress) -> Result<Report, Problem> {
    let wanted = wanted.trim().to_uppercase();
    let is_wanted = |entry: &Entry| {
        entry.id().as_str() == wanted || entry.id().as_str().split_once('-').is_some_and(|(_, hash)| hash == wanted)
    };
    let closing = run.closing_entries()?;
    let pending = changes(run, register, Errors::Immaterial)?;
    let vouchers = || register.vouchers().chain(pending.iter().map(|change| &change.voucher));
    let generated = || run.entries.iter().chain(&closing);
    let original = generated()
        .find(|entry| is_wanted(entry))
        .map(Entry::id)
        .or_else(|| Some(&vouchers().find(|voucher| is_wanted(&voucher.entry))?.original));
    let Some(original) = original else {
        let near =
            nearest(&wanted, generated().map(|entry| entry.id().as_str())).map(|near| suggest(&wanted, [near]) + " ");
        let remedy = say!(
            "{near}{generate} lists the ids; pass {through} for a later entry",
            near,
            generate = Step::Generate,
            through = Flag::Through
        );
        return Err(Problem::error(
            Code::NoSuchEntry,
            &run.book.file.place,
            format!("there is no entry {wanted:?} through {}", run.book.through()),
            remedy,
        ));
    };

    let mut section = match generated().find(|entry| entry.id() == original) {
        Some(entry) => {
            let groups = trail::as_read(run, trail::groups([entry]));
            let keys =
                BTreeSet::from_iter(groups.into_iter().map(|group| run.measured.extract.as_read()[group].key.clone()));
            let rows = (!keys.is_empty()).then(|| read_extract(&run.book, Some(&keys), progress, &Problems::default()));
            let section = explanation(run, entry, rows.as_ref())?;
            Section { title: format!("{}, fund {}: {}", entry.date(), entry.fund(), entry.description()), ..section }
        }
        None => Section::default()
            .note(format!("The book, through {}, does not generate this entry now.", run.book.through())),
    };
    let codes = ["Batch", "Voucher", "Posted", "Account", "Cost center"];
    let mut history = Table::new("Postings", &[&codes[..], &["Debit", "Credit", "Stands for"]].concat());
    let is_substituted = |voucher: &Voucher| voucher.entry.lines().iter().any(|line| line.stands_for.is_some());
    let approved = register
        .batches()
        .flat_map(|(_, batch)| batch.vouchers.iter().map(|voucher| (Cell::from(batch.number), voucher)));
    let all: Vec<_> = approved
        .chain(pending.iter().map(|change| (Cell::from("pending"), &change.voucher)))
        .filter(|(_, voucher)| voucher.original == *original)
        .collect();
    match all.as_slice() {
        [] => {}
        [(Cell::Number(batch), voucher)] if !section.tables.is_empty() && !is_substituted(voucher) => {
            section.add_note(format!("Approved in batch {batch}, posted on {}.", voucher.entry.date()))
        }
        [(_, voucher)] if !section.tables.is_empty() && !is_substituted(voucher) => {
            section.add_note("Not yet approved.".to_owned())
        }
        several => {
            for (batch, entry, line) in several.iter().flat_map(|(batch, voucher)| {
                voucher.entry.lines().iter().map(move |line| (batch, &voucher.entry, line))
            }) {
                history.row(cells![
                    batch.clone(),
                    entry.id().as_str(),
                    entry.date(),
                    line.account().as_str(),
                    line.cost_center().as_str(),
                    line.debit(),
                    line.credit(),
                    line.stands_for.as_ref().map(|own| own.number.as_str())
                ]);
            }
            add_columns(&mut history, codes.len(), &[], several.iter().flat_map(|(_, voucher)| voucher.entry.lines()));
            section.tables.push(history);
        }
    }
    let rows = flattened(&section);
    Ok(Report {
        facts: vec![("entry", original.to_string())],
        ..Report::new(&run.book.heading.name, format!("Entry {original}"), vec![section], rows)
    })
}

/// Tables of different shapes as one: a row for each cell.
fn flattened(section: &Section) -> Table {
    let mut rows = Table::new("", &["part", "row", "column", "value"]);
    for table in &section.tables {
        for (number, row) in (1_u32..).zip(&table.rows) {
            let filled = table.columns.iter().zip(&row.cells).filter(|(_, cell)| !cell.plain().is_empty());
            filled.for_each(|(column, cell)| {
                rows.row(cells![table.title.as_str(), number, column.as_str(), cell.clone()])
            });
        }
    }
    (1_u32..)
        .zip(&section.notes)
        .for_each(|(number, note)| rows.row(cells!["Notes", number, "Note", note.to_string()]));
    rows
}

/// With `rows`, an extract that watched this entry's groups, it lists every input row and not just the first and last.
pub fn explanation(run: &Run, entry: &Entry, rows: Option<&Extract>) -> Result<Section, Problem> {
    let (rules, purpose) = (&run.book.rules, entry.purpose());
    let rule = if entry.events().is_empty() { None } else { rules.rule(entry.rule()) };
    let closing = rules.closing.iter().find(|closing| closing.purpose.rule == purpose.rule);
    let (place, unconfirmed) = rule
        .map(|rule| (&rule.place, &rule.unconfirmed))
        .or(closing.map(|rule| (&rule.place, &rule.unconfirmed)))
        .unzip();
    let mut about = Table::new("Rule", &["Item", "Detail"]);
    about.row(cells!["Rule", format!("{} ({})", purpose.rule, place.map(Place::to_string).unwrap_or_default())]);
    let figures: BTreeSet<&String> = entry.supports().flat_map(|support| &support.figures).collect();
    let accounts: BTreeSet<_> = entry.lines().iter().map(Line::account).collect();
    let doubts = accounts
        .into_iter()
        .filter_map(|number| Some(format!("account {number}, {}", rules.chart.unconfirmed.get(number)?)));
    let has = |dimension| entry.lines().iter().any(|line| !line.dimensions.get(dimension).is_empty());
    let coded = || rules.coding.coded.iter().filter(|coded| has(coded.dimension));
    let doubts = doubts.chain(coded().filter_map(|coded| coded.unconfirmed.clone()));
    for (item, detail) in [
        ("Authority", purpose.authority.clone()),
        ("Event", rule.map(|rule| rule.on.to_string()).unwrap_or_default()),
        ("Codes", list(coded().map(|coded| format!("{} from {}", coded.dimension, coded.source)), "; ")),
        ("Worksheet figures", list(figures, ", ")),
        ("Unconfirmed", list(unconfirmed.cloned().flatten().into_iter().chain(doubts), "; ")),
    ] {
        if !detail.is_empty() {
            about.row(cells![item, detail]);
        }
    }

    let mut by_center: BTreeMap<_, Vec<&Event>> = BTreeMap::new();
    entry.events().iter().for_each(|event| by_center.entry(&event.unit.cost_center).or_default().push(event));
    let mut lines = Table::new("Lines", &[&LINE_CODES[..], &["Debit", "Credit", "Working"]].concat());
    let mut pieces: BTreeMap<_, usize> = BTreeMap::new();
    for line in entry.lines() {
        pieces.entry((line.rule_line, line.cost_center(), line.party)).and_modify(|count| *count += 1).or_insert(1);
    }
    for line in entry.lines() {
        let is_part = !line.dimensions.is_empty() && pieces[&(line.rule_line, line.cost_center(), line.party)] > 1;
        let written = rule.zip(line.rule_line).and_then(|(rule, index)| rule.lines.get(usize::from(index)));
        let working = written.map_or(
            if rule.is_some() { "as approved" } else { "the balance at the year's end" }.to_owned(),
            |written| {
                let filled = by_center
                    .get(line.cost_center())
                    .into_iter()
                    .flatten()
                    .map(|event| with_amounts(&written.amount.text, event));
                format!(
                    "{}{} = {}",
                    if is_part { "its part of " } else { "" },
                    written.amount.text,
                    list(filled, ", plus ")
                )
            },
        );
        lines.row_about(
            subject_of(line),
            cells![
                line.account().as_str(),
                line.account.short_title(),
                line.cost_center().as_str(),
                line.debit(),
                line.credit(),
                working
            ],
        );
    }

    add_columns(&mut lines, LINE_CODES.len(), &[], entry.lines());

    let (mut steps, mut sources) = (Table::new("Arithmetic", &["Step", "Result", "Working"]), Vec::new());
    for step in entry.supports().flat_map(|support| &support.steps) {
        let cited = step.source.as_ref().map(|source| {
            sources.extend((!sources.contains(&source)).then_some(source));
            format!(" [{}]", sources.iter().take_while(|known| **known != source).count() + 1)
        });
        steps.row(cells![step.label.as_str(), step.result.clone(), step.working.clone() + &cited.unwrap_or_default()]);
    }
    let mut cited = Table::new("Sources of factors and rates", &["Mark", "Source"]);
    (1..).zip(sources).for_each(|(number, source): (u32, _)| cited.row(cells![format!("[{number}]"), source.as_str()]));
    let tables = [about, lines, steps, cited, inputs(run, entry, rows)?];
    Ok(Section { tables: tables.into_iter().filter(|table| !table.rows.is_empty()).collect(), ..Section::default() })
}

/// An expression with the event's amounts in place of their names.
fn with_amounts(expression: &str, event: &Event) -> String {
    let in_name = |letter: char| letter.is_alphanumeric() || matches!(letter, '_' | '.');
    let (mut filled, mut rest) = (String::new(), expression);
    while let Some(start) = rest.find(in_name) {
        filled += &rest[..start];
        rest = &rest[start..];
        let end = if rest.starts_with("balance(") {
            rest.find(')').map_or(rest.len(), |close| close + 1)
        } else {
            rest.find(|letter| !in_name(letter)).unwrap_or(rest.len())
        };
        filled += &match event.quantity(&rest[..end].replace(' ', "")).map(|quantity| quantity.to_string()) {
            Some(value) if value.starts_with('-') => format!("({value})"),
            value => value.unwrap_or_else(|| rest[..end].to_owned()),
        };
        rest = &rest[end..];
    }
    filled + rest
}

fn inputs(run: &Run, entry: &Entry, rows: Option<&Extract>) -> Result<Table, Problem> {
    let mut table = Table::new("Inputs", &["File", "Item", "Detail"]);
    let files: foldhash::HashMap<&str, _> = run.book.inputs().map(|input| (&*input.place.file, input)).collect();
    let mut add = |file: &str, subject: RowSubject, details: Vec<(&str, String)>| {
        let hash = files.get(file).map(|input| input.sha256()).transpose()?;
        let mut subject = Some(subject);
        for (item, detail) in details.into_iter().chain(hash.map(|hash| ("SHA-256", hash.to_owned()))) {
            table.row_about(subject.take().unwrap_or_default(), cells![file, item, detail]);
        }
        Ok::<(), Problem>(())
    };
    let places = Vec::from_iter(entry.supports().flat_map(|support| &support.places).collect::<BTreeSet<_>>());
    for file in places.chunk_by(|a, b| a.file == b.file) {
        let spots = file.iter().map(|place| &place.spot);
        add(&file[0].file, RowSubject::default(), vec![("Records", list(spots, ", "))])?;
    }
    let (extract, mut spans) = (&run.measured.extract, BTreeMap::<usize, RowSpan>::new());
    for span in trail::as_read(run, trail::groups([entry])).into_iter().flat_map(|group| &extract.as_read()[group].rows)
    {
        spans.entry(span.file).and_modify(|known| known.add(span)).or_insert(*span);
    }
    for span in spans.into_values() {
        let mut details = vec![("Rows", format!("{}, from row {} to row {}", span.count, span.first, span.last))];
        if let Some(file) = rows.and_then(|rows| rows.files.get(span.file)) {
            let runs: Vec<String> = file
                .watched
                .iter()
                .map(|&(first, last)| if first == last { first.to_string() } else { format!("{first}-{last}") })
                .collect();
            details.push(("Row numbers", some(&runs, MOST_RUNS)));
        }
        let inventory = &extract.files[span.file].inventory;
        details.extend((inventory.place != inventory.file).then(|| ("Sheet", inventory.place.to_string())));
        add(&inventory.file.file, RowSubject { is_payroll_rows: true, ..RowSubject::default() }, details)?;
    }
    Ok(table)
}
