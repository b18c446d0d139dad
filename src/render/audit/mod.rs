//! The year for an auditor: one zip file, with an index page that opens without the program.

mod trace;

use tera::Value;

use super::engine::{Engine, Style, fields};
use super::format::{Format, Output};
use super::journal::approved_batch;
use super::reports::{self, Basis, Report};
use super::year::posted_in_year;
use crate::base::calendar::{Date, Year};
use crate::base::message::{Step, say};
use crate::base::money::Money;
use crate::base::names::Word;
use crate::base::problem::{Code, Error, Problem, Problems};
use crate::input::{Proof, read_text};
use crate::output::{Archive, Keep, name_inside};
use crate::register::entity::Entity;
use crate::register::{Batch, Errors, LedgerView, Record, Review, Voucher};
use crate::review::checklist::{Checklist, Status};
use crate::review::file_list;
use crate::review::reconcile::Reconciliation;
use trace::Trace;

const HTML: Style = Style { format: Format::Html, template: None };
const CSV: Style = Style { format: Format::Csv, template: None };

struct Package<'a> {
    entity: &'a Entity,
    year: Year,
    archive: Archive,
    problems: &'a Problems,
}

/// `entity` is run no further than the year's end, and `found` are that run's problems.
pub fn audit(
    entity: &Entity,
    year: Year,
    found: &[Problem],
    with_files: bool,
    problems: &Problems,
) -> Result<Output, Error> {
    if found.iter().any(Problem::is_error) {
        return Err(Error(found.to_vec()));
    }
    let Entity { run, register } = entity;
    let review = Review::new(run, register, Errors::Immaterial)?;
    let pending = review.changes.len() + usize::from(review.opening.is_some());
    if pending > 0 {
        let cause = say!(
            audit_of_unapproved = "the figures of {year} include {pending} changes that are not approved",
            year,
            pending
        );
        let remedy = say!("{review} and approve them, and then make the package again", review = Step::Review.run());
        problems.warn(Code::Unapproved, &run.book.file.place, cause, remedy);
    }
    let checklist = Checklist::at_close(run, register, year, found)?;
    let mut package = Package { entity, year, archive: Archive::default(), problems };
    let reports = package.add_reports(&checklist)?;
    let batches = package.add_batches()?;
    let files = package.add_files(with_files)?;
    let crossing = package.crossing_view();
    let trace = Trace::new(entity, year, &review)?;
    package.archive.add("worksheets.html", &trace.worksheets_page()?)?;
    let summary = fields! {
        "name" => run.book.heading.name.as_str(),
        "year" => year.number(),
        "through" => run.book.through().to_string(),
        "locked_through" => register.locked_through().map(|day| day.to_string()).unwrap_or_default(),
        "pending" => pending,
        "failed" => checklist.count(Status::Fail),
        "open" => checklist.count(Status::Warn) + checklist.count(Status::Manual),
        "last_hash" => register.head(),
        "is_register_behind" => register.behind.is_some(),
        "with_files" => with_files,
        "version" => env!("CARGO_PKG_VERSION"),
    };
    let index = Engine::new("audit/index.html", &HTML)?.render(
        &[
            ("summary", &|| summary.clone()),
            ("reports", &|| reports.clone()),
            ("batches", &|| batches.clone()),
            ("crossing", &|| crossing.clone()),
            ("notes", &|| trace.notes_view()),
            ("files", &|| files.clone()),
        ],
        ("pages", &[()]),
        |_| 1,
        |_| Value::from(true),
    )?;
    package.archive.add("index.html", &index)?;
    Ok(vec![package.archive.finish()?])
}

impl Package<'_> {
    fn is_in_year(&self, day: Date) -> bool {
        self.entity.run.book.heading.calendar.year_of(day) == self.year
    }

    /// Corrections that were posted in a later year than their own, by which this year's ledger differs from its book.
    fn crossing_vouchers(&self) -> impl Iterator<Item = (u32, &Voucher)> {
        let calendar = self.entity.run.book.heading.calendar;
        let batches = self.entity.register.batches();
        let vouchers = batches.flat_map(|(_, batch)| batch.vouchers.iter().map(|voucher| (batch.number, voucher)));
        vouchers.filter(move |(_, voucher)| {
            voucher.is_prior_year(calendar)
                && (self.is_in_year(voucher.belongs) || self.is_in_year(voucher.entry.date()))
        })
    }

    fn crossing_view(&self) -> Value {
        let views = self.crossing_vouchers().map(|(batch, voucher)| {
            fields! {
                "batch" => batch,
                "voucher" => voucher.entry.id().as_str(),
                "belongs" => voucher.belongs.to_string(),
                "posted" => voucher.entry.date().to_string(),
                "description" => voucher.entry.description(),
                "amount" => voucher.entry.total().grouped(),
                "is_restated" => voucher.restated,
            }
        });
        Vec::from_iter(views).into()
    }

    fn add_reports(&mut self, checklist: &Checklist) -> Result<Value, Error> {
        let Entity { run, register } = self.entity;
        let reading = Problems::default();
        let reconciled = reading.keep(Reconciliation::new(run, register, &|day| self.is_in_year(day), &reading));
        let (reconciled, _) = reading.finish(reconciled)?;
        let balance = |closed| -> Result<Report, Problem> {
            Ok(reports::balance(run, &run.ledger(run.book.through(), closed)?, Basis { closed, posted: false }))
        };
        let mut all = vec![
            ("trial-balance", "Trial balance", balance(false)?),
            ("post-closing-trial-balance", "Post-closing trial balance", balance(true)?),
            ("checklist", "Checklist, with its sign-offs", reports::checklist(run, checklist)),
            ("reconciliations", "Reconciliations", reports::reconcile(run, &reconciled)),
            ("log", "Log of batches and locks", reports::log(register)),
            ("files", "Files, with their proofs", reports::files(self.entity, &Problems::default())?),
        ];
        if self.crossing_vouchers().next().is_some() {
            let basis = Basis { closed: false, posted: true };
            let posted = LedgerView::approved(run, register)?.ledger(run.book.through(), false)?;
            all.insert(
                0,
                ("trial-balance-as-posted", "Trial balance, as posted", reports::balance(run, &posted, basis)),
            );
        }
        if run.book.federal().is_some() {
            all.insert(
                0,
                ("notes", "Figures for the notes, as a plain table", reports::notes(self.entity, self.year)?),
            );
        }
        let mut listed = Vec::new();
        for (name, title, report) in all {
            self.archive.add(&format!("{name}.html"), &report.render(&HTML)?)?;
            self.archive.add(&format!("{name}.csv"), &report.render(&CSV)?)?;
            listed.push(fields! { "name" => name, "title" => title });
        }
        self.archive.add("worksheets.csv", &reports::worksheets(run).render(&CSV)?)?;
        listed.push(fields! { "name" => "worksheets", "title" => "Worksheets" });
        Ok(listed.into())
    }

    /// Those that post in the year, correct it, or were approved through one of its days.
    fn add_batches(&mut self) -> Result<Value, Error> {
        let register = &self.entity.register;
        let mut listed = Vec::new();
        let mut has_postings = false;
        let mut with_packets = Vec::new();
        for (record, batch) in register.batches() {
            let posts = batch.vouchers.iter().any(|voucher| self.is_in_year(voucher.entry.date()));
            let corrects = batch.vouchers.iter().any(|voucher| self.is_in_year(voucher.belongs));
            has_postings |= posts;
            if posts || corrects || self.is_in_year(record.through) {
                let packet = register.packet(batch.number, &Keep::beside(&self.entity.run.book.file.path));
                with_packets.extend(packet.is_ok().then_some(batch.number));
                listed.push(self.add_batch(record, batch, packet)?);
            }
        }
        if has_postings {
            self.archive.add("entries.csv", &posted_in_year(&[], register, self.year, None, &CSV, self.problems)?)?;
        }
        Ok(fields! { "all" => listed, "has_postings" => has_postings, "with_packets" => with_packets })
    }

    fn add_batch(&mut self, record: &Record, batch: &Batch, packet: Result<Vec<u8>, Problem>) -> Result<Value, Error> {
        let register = &self.entity.register;
        let folder = format!("batch-{}", batch.number);
        for (ending, style) in [("csv", &CSV), ("html", &HTML)] {
            let entries = approved_batch(register, batch.number, None, style, self.problems)?;
            self.archive.add(&format!("{folder}/entries.{ending}"), &entries)?;
        }
        let no_packet = match packet {
            Ok(packet) => self.archive.add(&format!("{folder}/packet.html"), &[packet]).map(|()| String::new())?,
            Err(problem) => problem.cause.to_string(),
        };
        let debits: Money = batch.vouchers.iter().map(|voucher| voucher.entry.total()).sum();
        Ok(fields! {
            "number" => batch.number,
            "through" => record.through.to_string(),
            "by" => record.by.as_str(),
            "on" => record.on.to_string(),
            "entries" => batch.vouchers.len(),
            "debits" => debits.grouped(),
            "note" => record.note().unwrap_or_default(),
            "no_packet" => no_packet,
        })
    }

    /// The other fingerprints that a file of this name has had, each with the first batch that read it.
    fn earlier_versions(&self, name: &str, sha256: &str) -> Vec<Value> {
        let mut versions = Vec::new();
        let mut seen = std::collections::BTreeSet::from([sha256, ""]);
        for (_, batch) in self.entity.register.batches() {
            for input in batch.inputs.iter().filter(|input| input.file == name && seen.insert(&input.sha256)) {
                versions.push(fields! { "batch" => batch.number, "sha256" => input.sha256.as_str() });
            }
        }
        versions
    }

    fn add_files(&mut self, with_files: bool) -> Result<Value, Problem> {
        let Entity { run, register } = self.entity;
        let book = &run.book.file;
        let text = read_text(book)?;
        let masked = if with_files { None } else { crate::book::privacy::without_employee_ids(&text) };
        match &masked {
            Some(masked) => self.archive.add("book.toml", &[masked])?,
            None => self.archive.add("book.toml", &[book.read_all()?])?,
        }
        let mut listed = file_list::inputs(run);
        listed.extend(file_list::ledgers(run, &Problems::default()));
        let mut views = Vec::new();
        let ledgers = run.book.outside.ledgers.iter().flat_map(|ledger| ledger.export.files());
        let mut seen = std::collections::BTreeSet::new();
        for file in run.book.inputs().chain(ledgers).filter(|file| seen.insert(&file.place.file)) {
            let name = &*file.place.file;
            let is_book = file.path == book.path;
            let copy = match is_book {
                true => "book.toml".to_owned(),
                false if with_files => format!("files/{}", name_inside(name)),
                false => String::new(),
            };
            if with_files && !is_book {
                self.archive.add(&copy, &[file.read_all()?])?;
            }
            let own = Vec::from_iter(listed.iter().filter(|own| *own.name == *name));
            let sha256 = file.sha256()?;
            views.push(fields! {
                "name" => name,
                "kind" => own.first().map_or(if is_book { "book" } else { "" }, |own| own.kind),
                "amount" => own.first().map(|_| own.iter().map(|own| own.amount).sum::<Money>().grouped()).unwrap_or_default(),
                "proof" => own.iter().map(|own| own.proof).min().map_or("", Proof::word),
                "batch" => register.first_batch_with(sha256).map(|number| number.to_string()).unwrap_or_default(),
                "sha256" => sha256,
                "earlier" => self.earlier_versions(name, sha256),
                "address" => copy.replace('%', "%25").replace('#', "%23").replace('?', "%3F"),
                "is_masked" => is_book && masked.is_some(),
            });
        }
        Ok(views.into())
    }
}
