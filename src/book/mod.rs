//! `book.toml` into checked, typed values that know their file and line.

pub mod accrual;
pub mod allocation;
pub mod cas412;
pub mod category;
pub mod changes;
pub mod checklist;
mod dimensions;
pub mod events;
pub mod export;
pub mod factors;
pub mod feca;
pub mod federal;
pub mod funds;
pub mod gtas;
pub mod heading;
pub mod leave;
mod misplaced;
mod opening;
pub mod outside;
mod own_rules;
pub mod payroll;
pub mod pers;
pub mod privacy;
pub mod rates;
pub mod saving;
mod scope;
pub mod section;
mod twice;

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use crate::base::calendar::Date;
use crate::base::dimension::Dimension;
use crate::base::message::{RecordKind, Step, say};
use crate::base::problem::{Code, Error, Place, Problem, Problems};
pub use crate::base::record::Regime;
use crate::base::record::{self, Field, Grammar, Record};
use crate::input::{ColumnKey, Days, Folder, InputFile, Inventory, ListedFile, Unsaved, read_text};
use crate::ledger::event::Event;
use crate::ledger::journal::{Funds, TrialBalance};
use crate::ledger::rules::{RuleBook, Trace};
pub use dimensions::DIMENSIONS;
pub use heading::Heading;
use scope::Scope;
pub use scope::{AS_OF, COST_CENTER, FUND};

pub const FILE_NAME: &str = "book.toml";

/// One entity's inputs, for any number of years.
#[derive(Clone, Debug)]
pub struct Book {
    pub file: InputFile,
    pub table_files: Vec<InputFile>,
    /// What became of the rows of each table file.
    pub inventories: Vec<Inventory>,
    pub listed_tables: Vec<ListedFile>,
    /// The dates in the table files, to be judged once `through` is settled.
    pub table_days: Vec<Days>,
    pub heading: Heading,
    pub funds: Funds,
    pub rules: RuleBook,
    pub opening: TrialBalance,
    pub events: Vec<Event>,

    pub payroll: Vec<payroll::Payroll>,
    pub accruals: Vec<accrual::Accrual>,
    pub allocations: allocation::Allocations,
    pub costs: Costs,
    /// No key of the book: the command says how much of the run it needs.
    pub trace: Trace,
    pub checklist: checklist::Checklist,
    pub outside: outside::Outside,
    pub export: export::Settings,
}

/// The sections that belong to the book's `rules`.
#[derive(Clone, Debug)]
pub enum Costs {
    Federal(Box<federal::Federal>),
    Cas412(Vec<cas412::Plan>),
    Pers(pers::Pers),
}

/// The book's file, given that file or its folder.
pub fn locate(path: &Path) -> PathBuf {
    if path.is_dir() { path.join(FILE_NAME) } else { path.to_owned() }
}

/// The columns of a table's files, if it takes table files.
pub fn table_columns(table: &str) -> Option<Vec<ColumnKey>> {
    let section = section::all().into_iter().find(|section| section.table() == table && !section.columns.is_empty())?;
    Some(section.columns)
}

/// Opens a whole book as a record, whose keys must be declared ones.
fn open<T>(fields: &Field, problems: &Problems, read: impl FnOnce(&Record) -> Option<T>) -> Option<T> {
    let grammar = Grammar { regime: heading::regime_of(fields), declares: section::declares };
    fields.record_under(Some(grammar), "", problems, read)
}

fn parse(path: &Path, problems: &Problems) -> Option<(InputFile, Field)> {
    let path = locate(path);
    problems.keep(saving::settle(path.parent().unwrap_or(Path::new(""))))?;
    if path.try_exists().is_ok_and(|exists| !exists) {
        let remedy = if path.with_file_name(crate::input::KEPT_FOLDER).is_dir() {
            say!(
                "{restore} writes the book of the last batch there; copy its book.toml back, and \
                 make any later change again",
                restore = Step::Restore.with("-o recovered")
            )
        } else {
            say!("name a folder that holds book.toml, or start one with {init}", init = Step::Init.with("DIR"))
        };
        problems.error(Code::NoBook, &Place::file(path.to_string_lossy()), "there is no book here", remedy);
        return None;
    }
    let name = path.file_name().unwrap_or(path.as_os_str()).to_string_lossy();
    let file = problems.keep(InputFile::new(&path, &name))?;
    let text = problems.keep(read_text(&file))?.replace("\r\n", "\n").replace('\r', "\n");
    let fields = record::parse(&file.place, &text, problems)?;
    Some((file, fields))
}

/// Checks the `[book]` table of a text, and nothing else.
pub fn check_heading(file: &Place, text: &str) -> Result<(), Error> {
    let problems = Problems::default();
    let checked = record::parse(file, text, &problems).and_then(|fields| {
        open(&fields, &problems, |book| {
            book.pass_over();
            heading::read(book).0?.check_span(&problems)
        })
    });
    problems.finish(checked).map(drop)
}

/// Whose book a file is.
pub struct Identity {
    pub path: PathBuf,
    pub name: String,
    pub formerly: Vec<String>,
}

impl Identity {
    /// Reads the names and nothing else.
    pub fn read(path: &Path) -> Result<Identity, Error> {
        let problems = Problems::default();
        let identity = parse(path, &problems).and_then(|(file, fields)| {
            open(&fields, &problems, |book| {
                book.pass_over();
                if !book.has(RecordKind::Book) {
                    book.missing(RecordKind::Book, "name a book, or the folder that holds book.toml");
                }
                book.table(RecordKind::Book, |record| {
                    record.pass_over();
                    let formerly = record.get(heading::FORMERLY).unwrap_or_default();
                    Some(Identity { path: file.path, name: record.get(heading::NAME)?, formerly })
                })
            })
        });
        problems.finish(identity).map(|(identity, _)| identity)
    }
}

impl Book {
    /// Reads a book with its warnings, refusing it if there is any error.
    pub fn load(path: &Path) -> Result<(Book, Vec<Problem>), Error> {
        let problems = Problems::default();
        let book = Book::read(path, &problems);
        problems.finish(book)
    }

    /// Reads all that it can, so a book may come back with errors in `problems`.
    pub fn read(path: &Path, problems: &Problems) -> Option<Book> {
        let (file, fields) = parse(path, problems)?;
        Book::from_fields(&fields, file, Unsaved::default(), problems)
    }

    /// Reads a text that is not saved yet, with the files that would come or go with it.
    pub fn read_draft(file: InputFile, text: &str, unsaved: Unsaved, problems: &Problems) -> Option<Book> {
        Book::from_fields(&record::parse(&file.place, text, problems)?, file, unsaved, problems)
    }

    fn from_fields(fields: &Field, file: InputFile, unsaved: Unsaved, problems: &Problems) -> Option<Book> {
        let book = open(fields, problems, |book| Book::from_record(book, file, unsaved))?;
        twice::DuplicateSearch { has_one_fund: book.funds.sole().is_some(), problems }.warn_within(fields, "");
        misplaced::warn_of_untimely_appropriations(&book.events, &book.funds, problems);
        match &book.costs {
            Costs::Federal(federal) => {
                misplaced::warn_of_early_liabilities(federal, &book.funds, book.heading.start(), problems)
            }
            Costs::Cas412(plans) => misplaced::warn_of_close_periods(plans, problems),
            Costs::Pers(_) => {}
        }
        Some(book)
    }

    pub fn identity(&self) -> Identity {
        Identity {
            path: self.file.path.clone(),
            name: self.heading.name.clone(),
            formerly: self.heading.formerly.clone(),
        }
    }

    fn from_record(book: &Record, file: InputFile, unsaved: Unsaved) -> Option<Book> {
        let (heading, settings) = heading::read(book);
        let rules = settings.rules.finish(book, settings.dimensions);
        let (funds, gtas) = funds::read(book, settings.regime);
        let scope = Scope {
            funds: &funds,
            chart: &rules.chart,
            dimensions: rules.coding.own(),
            folder: Folder { path: file.path.parent().unwrap_or(Path::new("")), unsaved },
            start: heading.as_ref().and_then(Heading::start),
            table_files: RefCell::default(),
            inventories: RefCell::default(),
            listed: RefCell::default(),
            days: RefCell::default(),
        };
        let has_payroll = settings.regime != Regime::Cas412;
        let payroll =
            if has_payroll { payroll::read(book, &scope, &rules.coding, settings.regime) } else { Vec::new() };
        let accruals = if has_payroll { accrual::read(book, &scope, &payroll, settings.regime) } else { Vec::new() };
        let costs = match settings.regime {
            Regime::Ussgl => Costs::Federal(Box::new(federal::Federal::read(book, &scope))),
            Regime::Cas412 => Costs::Cas412(
                book.table(RecordKind::Cas412, |record| Some(cas412::read(record, &scope))).unwrap_or_default(),
            ),
            Regime::OregonPers => Costs::Pers(pers::Pers::read(book, &scope)),
        };
        let plans = if let Costs::Cas412(plans) = &costs { Some(&plans[..]) } else { None };
        let allocations = allocation::read(book, &scope, plans);
        for (regime, table) in [(Regime::Cas412, RecordKind::Cas412), (Regime::OregonPers, RecordKind::Pers)] {
            if regime != settings.regime {
                let cause = format!("is not part of a {} book", settings.regime);
                book.refuse(
                    table,
                    cause,
                    say!("set rules = \"{regime}\" under {book}", regime, book = RecordKind::Book),
                );
            }
        }
        let (opening, mut events) =
            (opening::read(book, &scope, &rules.coding.declared), events::read(book, &scope, &rules));
        events::name_the_only_plan(&mut events, plans.unwrap_or_default());
        let checklist = checklist::Checklist::read(book, &scope);
        let export = export::Settings::read(book, &scope, &rules.coding.declared, gtas);
        let outside = outside::Outside::read(book, &scope, &rules.coding.declared);
        let table_files = scope.table_files.take();
        let inventories = scope.inventories.take();
        let listed_tables = scope.listed.take();
        let table_days = scope.days.take();
        Some(Book {
            file,
            table_files,
            inventories,
            listed_tables,
            table_days,
            heading: heading?,
            funds,
            rules,
            opening,
            events,
            payroll,
            accruals,
            allocations,
            costs,
            trace: Trace::default(),
            checklist,
            outside,
            export,
        })
    }

    /// The book, its table files and its payroll files.
    pub fn inputs(&self) -> impl Iterator<Item = &InputFile> {
        let payroll = self.payroll.iter().flat_map(|payroll| &payroll.source.files);
        let mut seen = BTreeSet::new();
        [&self.file].into_iter().chain(&self.table_files).chain(payroll).filter(move |file| seen.insert(&file.path))
    }

    /// Call it once `through` is settled. The eve of `first_year` is accrued only if the opening balances must hold that:
    /// `accrue_from` reaches back to it, or its accrual was approved.
    pub fn add_automatic_accruals(&mut self, was_approved: impl Fn(Date) -> bool) {
        let heading = &self.heading;
        let earliest = self.payroll.iter().filter_map(|payroll| payroll.accrue_from).min();
        let first = match heading.start().map(|start| (start.plus_days(-1), start)) {
            Some((eve, _)) if was_approved(eve) || earliest.is_some_and(|from| from <= eve) => eve,
            Some((_, start)) => start,
            None => earliest.unwrap_or(heading.through.month_end_after(-12 * heading::MOST_YEARS)),
        };
        accrual::add_automatic(&mut self.accruals, &self.payroll, heading, first);
    }

    /// In the order that the book declares them.
    pub fn dimensions(&self) -> &[Dimension] {
        &self.rules.coding.declared
    }

    /// Whether some source's pay is posted by this book, and not by its provider.
    pub fn posts_pay(&self) -> bool {
        self.payroll.iter().any(|payroll| payroll.post)
    }

    pub fn through(&self) -> Date {
        self.heading.through
    }

    pub fn federal(&self) -> Option<&federal::Federal> {
        match &self.costs {
            Costs::Federal(federal) => Some(federal),
            Costs::Cas412(_) | Costs::Pers(_) => None,
        }
    }
}
