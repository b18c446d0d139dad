//! The links of the audit package: from a figure in the notes to its vouchers, their worksheets, and the files behind.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use tera::Value;

use super::HTML;
use crate::base::calendar::{Date, Year};
use crate::base::money::Money;
use crate::base::names::EntryId;
use crate::base::problem::Problem;
use crate::base::table::Section;
use crate::ledger::journal::Entry;
use crate::measure::Worksheet;
use crate::measure::run::Run;
use crate::register::entity::Entity;
use crate::register::{LedgerView, Review};
use crate::render::engine::{Engine, fields};
use crate::render::format::Output;
use crate::render::layout;
use crate::review::checklist::notes::{NoteLine, NotePart, Notes};
use crate::review::trail;

pub struct Trace<'a> {
    run: &'a Run,
    year: Year,
    notes: Option<Notes>,
    generated: HashMap<&'a EntryId, &'a Entry>,
    /// The batch of each approved voucher.
    batches: HashMap<&'a EntryId, u32>,
    /// The batch of the last voucher that posts, corrects or withdraws each of the book's entries.
    last_batches: HashMap<&'a EntryId, u32>,
    /// The entries that post each worksheet, by its name and date.
    posting: BTreeMap<(&'a str, Date), Vec<&'a Entry>>,
}

impl<'a> Trace<'a> {
    pub fn new(Entity { run, register }: &'a Entity, year: Year, review: &Review) -> Result<Trace<'a>, Problem> {
        let view = LedgerView::new(run, register, &review.changes);
        let notes = run.book.federal().map(|_| Notes::new(run, &view, year)).transpose()?;
        let mut posting: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for entry in &run.entries {
            for sheet in trail::worksheets(run, entry) {
                posting.entry(sheet).or_default().push(entry);
            }
        }
        let (mut batches, mut last_batches) = (HashMap::new(), HashMap::new());
        for (_, batch) in register.batches() {
            batches.extend(batch.vouchers.iter().map(|voucher| (voucher.entry.id(), batch.number)));
            last_batches.extend(batch.vouchers.iter().map(|voucher| (&voucher.original, batch.number)));
        }
        let generated = run.entries.iter().map(|entry| (entry.id(), entry)).collect();
        Ok(Trace { run, year, notes, generated, batches, last_batches, posting })
    }

    pub fn notes_view(&self) -> Value {
        let lines = self.notes.iter().flat_map(|notes| &notes.lines);
        Vec::from_iter(lines.map(|line| self.line_view(line))).into()
    }

    fn line_view(&self, line: &NoteLine) -> Value {
        let explained: Money = line.parts.iter().map(|part| part.amount).sum();
        let brought_forward = line.this_year.unwrap_or_default() - explained;
        let grouped = |amount: Option<Money>| amount.map(Money::grouped).unwrap_or_default();
        fields! {
            "note" => line.note,
            "line" => line.line,
            "is_total" => line.is_total,
            "is_restated" => line.is_restated(),
            "this_year" => grouped(line.this_year),
            "last_year" => grouped(line.last_year),
            "brought_forward" => grouped((!line.is_total && !brought_forward.is_zero()).then_some(brought_forward)),
            "parts" => Vec::from_iter(line.parts.iter().map(|part| self.part_view(part))),
        }
    }

    fn part_view(&self, part: &NotePart) -> Value {
        let entry = self.generated.get(&part.original).copied();
        let named = entry.map(|entry| trail::worksheets(self.run, entry)).unwrap_or_default();
        let sheets = named.into_iter().filter_map(|(name, date)| {
            let sheet = self.run.measured.worksheets.iter().find(|sheet| sheet.name == name && sheet.date == date)?;
            Some(fields! { "anchor" => anchor(sheet), "title" => format!("{}, {date}", sheet.title) })
        });
        let sheets = Vec::from_iter(sheets);
        let files = if sheets.is_empty() { self.files_behind(entry.as_slice(), None) } else { Vec::new() };
        let batch = self.batches.get(&part.voucher).copied().unwrap_or(0);
        let corrected_in = self.last_batches.get(&part.original).copied().filter(|&last| batch > 0 && last > batch);
        fields! {
            "voucher" => part.voucher.as_str(),
            "batch" => batch,
            "corrected_in" => corrected_in.unwrap_or(0),
            "date" => part.date.to_string(),
            "fund" => part.fund.as_str(),
            "description" => entry.map_or("Withdrawn, or of an earlier year", Entry::description),
            "amount" => part.amount.grouped(),
            "sheets" => sheets,
            "files" => files,
        }
    }

    fn files_behind(&self, entries: &[&Entry], sheet: Option<&Worksheet>) -> Vec<Value> {
        let extract = &self.run.measured.extract;
        let places = trail::places(entries.iter().copied()).into_iter().chain(sheet.map(|sheet| &sheet.place));
        let mut names = BTreeSet::from_iter(places.map(|place| &place.file));
        for group in trail::groups(entries.iter().copied()) {
            names.extend(extract.groups[group].rows.iter().map(|span| &extract.files[span.file].inventory.file.file));
        }
        // A sheet of a workbook is named after its file.
        let is_named = |file: &str| names.iter().any(|name| name.starts_with(file));
        let files = self.run.book.inputs().filter(|file| is_named(&file.place.file));
        let view = |name: &str, sha256: &str| fields! { "name" => name, "sha256" => sha256 };
        files.filter_map(|file| Some(view(&file.place.file, file.sha256().ok()?))).collect()
    }

    /// The year's worksheets, and any earlier one that one of its entries posts or reverses.
    pub fn worksheets_page(&self) -> Result<Output, Problem> {
        let calendar = self.run.book.heading.calendar;
        let mut by_anchor: BTreeMap<(Date, &str), Vec<&Worksheet>> = BTreeMap::new();
        for sheet in &self.run.measured.worksheets {
            by_anchor.entry((sheet.date, sheet.name)).or_default().push(sheet);
        }
        let wanted = self.notes.iter().flat_map(|notes| &notes.lines).flat_map(|line| &line.parts);
        let wanted = wanted.filter_map(|part| self.generated.get(&part.original));
        let wanted = BTreeSet::from_iter(wanted.flat_map(|entry| trail::worksheets(self.run, entry)));
        by_anchor.retain(|&(date, name), _| calendar.year_of(date) == self.year || wanted.contains(&(name, date)));
        Engine::new("audit/worksheets.html", &HTML)?.render(
            &[("name", &|| self.run.book.heading.name.as_str().into()), ("year", &|| self.year.number().into())],
            ("sheets", &Vec::from_iter(by_anchor.into_values())),
            |alike| alike.iter().flat_map(|sheet| &sheet.tables).map(|table| table.rows.len()).sum(),
            |alike| self.sheet_view(alike),
        )
    }

    /// Worksheets of one name and date, each for its own fund or source.
    fn sheet_view(&self, alike: &[&Worksheet]) -> Value {
        let first = alike[0];
        let sections = alike.iter().map(|sheet| {
            Section { title: sheet.scope.clone(), tables: sheet.tables.clone(), notes: Vec::new() }
                .with_notes(sheet.notes.clone())
        });
        let entries = self.posting.get(&(first.name, first.date)).map_or(&[][..], Vec::as_slice);
        fields! {
            "anchor" => anchor(first),
            "title" => format!("{}, {}", first.title, first.date),
            "sections" => layout::sections(&Vec::from_iter(sections)),
            "files" => self.files_behind(entries, Some(first)),
        }
    }
}

fn anchor(sheet: &Worksheet) -> String {
    format!("{}-{}", sheet.name, sheet.date)
}
