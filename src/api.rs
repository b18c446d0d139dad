//! The library's public face. Everything here is a promise, so it is kept small.

use std::path::Path;
use std::str::FromStr;

use crate::base::calendar::Date;
use crate::base::money::Money;
use crate::base::names::{AccountNumber, FundId, Unit};
use crate::base::problem::{Code, Error, Place, Problem, Problems};
use crate::ledger::event::{Quantity, Support};
use crate::ledger::journal::Entry;
use crate::output::Contents;
use crate::register::entity::Entity;
use crate::render::{self, Extent, Format, Style};

/// One entity's inputs: its `book.toml`, with the rules in force for it.
#[derive(Clone, Debug)]
pub struct Book {
    book: crate::book::Book,
    warnings: Vec<Problem>,
    posted: Vec<crate::ledger::event::Event>,
}

impl Book {
    /// Reads a folder that holds `book.toml`, or that file under any name. Payroll files are read by
    /// [`Book::generate`].
    ///
    /// # Errors
    /// Every problem in the book, each with its place and remedy.
    pub fn load(path: impl AsRef<Path>) -> Result<Book, Error> {
        crate::book::Book::load(path.as_ref()).map(|(book, warnings)| Book { book, warnings, posted: Vec::new() })
    }

    /// Replaces the book's `through`, the last day that entries are generated for.
    pub fn set_through(&mut self, through: Date) {
        self.book.heading.through = through;
    }

    /// Adds an event, as an `[[event]]` in the book would. It is checked by [`Book::generate`], and no file changes.
    pub fn post(&mut self, event: Event) {
        self.posted.push(event.0);
    }

    /// Reads the payroll, measures the costs and posts every event. Estimates that the book's register holds for
    /// locked days stand, as they do for every command. The register is only read.
    ///
    /// # Errors
    /// Every problem in the payroll, the measurements and the events; a damaged register, or another entity's.
    pub fn generate(&self) -> Result<Journal, Error> {
        let (problems, mut book): (Problems, _) = (self.warnings.iter().cloned().collect(), self.book.clone());
        for mut event in self.posted.iter().cloned() {
            let fund = book.funds.named(event.unit.fund.as_str()).cloned();
            if let Some(fund) =
                problems.keep(fund.map_err(|fault| {
                    fault.of(format!("{:?}", event.unit.fund.as_str()), Code::UnknownFund, &event.place)
                }))
            {
                event.unit.fund = fund;
                book.events.push(event);
            }
        }
        let entity = Entity::new(book, &|_, _| (), &problems);
        problems.finish(entity).map(|(entity, warnings)| Journal { entity, warnings })
    }
}

/// Something that happened, in amounts. The book's rules on its kind turn it into entries.
#[derive(Clone, Debug)]
pub struct Event(crate::ledger::event::Event);

impl Event {
    /// An event of a shipped kind, such as `appropriation`, or of a kind that a `[[rule]]` in the book takes.
    pub fn new(kind: &str, date: Date, fund: impl Into<FundId>) -> Event {
        let place = Place::file(format!("the posted {kind} event of {date}"));
        Event(
            crate::ledger::event::Event::new(kind, date, Unit::of(&fund.into()), &place)
                .supported_by(Support::given(&place)),
        )
    }

    /// Sets an amount that the rules name.
    #[must_use]
    pub fn amount(mut self, name: &str, amount: Money) -> Event {
        self.0.amounts.retain(|(known, _)| known != name);
        self.0.amounts.push((name.to_owned().into(), Quantity::Money(amount)));
        self
    }

    /// Sets the cost center of its lines.
    #[must_use]
    pub fn cost_center(mut self, cost_center: &str) -> Event {
        self.0.unit.cost_center = cost_center.into();
        self
    }
}

/// The entries that a book generates.
#[derive(Debug)]
pub struct Journal {
    entity: Entity,
    warnings: Vec<Problem>,
}

impl Journal {
    /// By date, without closing entries.
    pub fn entries(&self) -> &[Entry] {
        &self.entity.run.entries
    }

    /// The warnings and notes of the run.
    pub fn warnings(&self) -> &[Problem] {
        &self.warnings
    }

    /// An account's debits less credits in a fund, at `through`, with earlier years closed.
    ///
    /// # Errors
    /// A balance too large to close.
    pub fn balance(&self, fund: impl Into<FundId>, account: impl Into<AccountNumber>) -> Result<Money, Error> {
        let (fund, account) = (fund.into(), account.into());
        let ledger = self.entity.run.ledger(self.entity.run.book.through(), false)?;
        Ok(ledger.balances.of(&fund).filter(|line| *line.account() == account).map(|line| line.amount).sum())
    }

    /// The entries as `fedjournal generate` writes them. A ledger's format is marked as a draft.
    ///
    /// # Errors
    /// A setting that the format needs and the book lacks, a code that does not fit it, or [`Format::Gtas`].
    pub fn render(&self, format: Format) -> Result<Vec<u8>, Error> {
        let style = Style { format, template: None };
        let bytes = |contents: &dyn Contents| Ok(contents.to_bytes());
        Ok(render::generate(&self.entity, &Extent::default(), &style, &Problems::default(), bytes)?)
    }
}

macro_rules! parse_as_in_a_book {
    ($($type:ty),*) => {$(
        impl FromStr for $type {
            type Err = Error;

            fn from_str(text: &str) -> Result<Self, Error> {
                Ok(<$type>::read(text).map_err(|fault| fault.of("it", Code::BadValue, &Place::file(format!("{text:?}"))))?)
            }
        }
    )*};
}

parse_as_in_a_book!(Money, Date);
