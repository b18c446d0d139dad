//! The `[book]` table: whose book it is, its years, and which rules it takes.

use super::dimensions;
pub use super::dimensions::DIMENSIONS;
use super::section::{Records, Season, Section};
use crate::base::calendar::{Calendar, Date, Year};
use crate::base::dimension::Dimension;
use crate::base::message::{RecordKind, Step, say};
use crate::base::money::Rounding;

use crate::base::problem::{Code, Place, Problems};
use crate::base::record::{self, Field, Key, Record, Regime, keys, labelled};
use crate::base::wording::list;
use crate::ledger::rules::Draft;

pub const MOST_YEARS: i32 = 100;
pub const OREGON_YEAR_END: &str = "06-30";

pub const NAME: Key<String> = Key::new("name", "Name of the entity").required();
pub const FORMERLY: Key<Vec<String>> = Key::new("formerly", "Former name")
    .rare()
    .help("If you rename the entity after approving entries, give its old name.");
pub const PREPARER: Key<String> = Key::new("preparer", "Preparer").help("Someone else must approve the entries.");
pub const THROUGH: Key<Date> =
    Key::new("through", "Entries through").required().help("Move it to the end of the month that you are closing.");
pub const FIRST_YEAR: Key<Year> = Key::new("first_year", "First fiscal year")
    .required()
    .only(Regime::FEDERAL)
    .help("Nothing dated before it is generated.");
const NONFEDERAL_FIRST_YEAR: Key<Year> = FIRST_YEAR.optional().only(Regime::NONFEDERAL);
pub const RULES: Key<Regime> = Key::new("rules", "Kind of book").not_in_form().one_of(|| {
    labelled(&[
        (Regime::Ussgl, "A federal agency"),
        (Regime::Cas412, "A contractor's pension plans under CAS 412"),
        (Regime::OregonPers, "An Oregon PERS employer"),
    ])
});
pub const YEAR_END: Key<Calendar> = Key::new("year_end", "Last day of the year")
    .rare()
    .only(Regime::NONFEDERAL)
    .help("Only for a book that is not federal. Write it as 06-30.");
pub const STRICT: Key<bool> = Key::new("strict", "Strict controls")
    .not_in_form()
    .help("In a strict book, someone other than the preparer approves, signs off and locks.");
pub const KEEP_FILES: Key<bool> = Key::new("keep_files", "Keep a copy of each file that is approved")
    .rare()
    .blank("Yes, as usual")
    .help("The copies hold all that the payroll does. Choose No to keep only the book's text.");
const EDITION: Key<u32> = Key::new("edition", "Edition of the accounts and rules")
    .only(Regime::FEDERAL)
    .rare()
    .help("If it is blank, that of the first year. Give it to run past that edition's years.");
const ROUNDING: Key<Rounding> = Key::new("rounding", "Round computed amounts")
    .one_of(|| labelled(&[(Rounding::Cents, "To the cent"), (Rounding::Dollars, "To the dollar")]))
    .blank("To the cent, as usual")
    .rare();

pub(super) fn section() -> Section {
    Section {
        id: "heading",
        title: "Period and preparer",
        one: "the period and preparer",
        about: "The last day that entries are made for, who prepares them, and the book's name.",
        season: Season::Month,
        keys: keys![
            THROUGH,
            PREPARER,
            NAME,
            FIRST_YEAR,
            NONFEDERAL_FIRST_YEAR,
            FORMERLY,
            RULES,
            YEAR_END,
            STRICT,
            KEEP_FILES,
            EDITION,
            ROUNDING,
            DIMENSIONS
        ],
        records: Records::One,
        ..Section::of(RecordKind::Book)
    }
}

#[derive(Clone, Debug)]
pub struct Heading {
    pub name: String,
    /// The names that the entity has had, which its register may still bear.
    pub formerly: Vec<String>,
    pub preparer: Option<String>,
    /// Approvals, sign-offs and locks are held to more.
    pub strict: bool,
    /// Whether an approval keeps the files that it read, or only the book.
    pub keep_files: bool,
    pub calendar: Calendar,
    pub first_year: Option<Year>,
    pub through: Date,
    pub rounding: Rounding,
    pub place: Place,
    /// An edition that the book did not name, and the last year that it was in force.
    assumed_edition: Option<(u32, Year)>,
}

/// What the rest of the book is read with, even if the heading is refused.
pub struct Settings {
    pub regime: Regime,
    pub rules: Draft,
    pub dimensions: Vec<Dimension>,
}

/// The kind of book that a text says it is. If `rules` is faulty, `read` reports that.
pub fn regime_of(book: &Field) -> Regime {
    let regime = book.record("", &Problems::default(), |book| {
        book.pass_over();
        book.table(RecordKind::Book, |record| record.get(RULES))
    });
    regime.unwrap_or(Regime::Ussgl)
}

pub fn read(book: &Record) -> (Option<Heading>, Settings) {
    let mut settings = None;
    let mut dimensions = Vec::new();
    let heading = book.table(RecordKind::Book, |record| {
        let regime = record.get(RULES).unwrap_or(Regime::Ussgl);
        dimensions = dimensions::read(record);
        let is_federal = regime == Regime::Ussgl;
        let (name, through) = (record.get(NAME), record.get(THROUGH));
        let first_year = record.get(FIRST_YEAR).or(record.get(NONFEDERAL_FIRST_YEAR));
        let (path, assumed_edition) = match regime {
            Regime::Ussgl => edition(Some(record), first_year, book.problems),
            other => (format!("nonfederal/{other}.toml"), None),
        };
        settings = Some((regime, path));
        let calendar = match regime {
            Regime::Ussgl => Some(Calendar::FEDERAL),
            Regime::Cas412 => record.get(YEAR_END).or(Calendar::read("12-31").ok()),
            Regime::OregonPers => record.get(YEAR_END).or(Calendar::read(OREGON_YEAR_END).ok()),
        };
        let (preparer, rounding) = (record.get(PREPARER), record.get(ROUNDING).unwrap_or(Rounding::Cents));
        let place = record.place_of(THROUGH).clone();
        let strict = record.get(STRICT).unwrap_or(false);
        let keep_files = record.get(KEEP_FILES).unwrap_or(true);
        let formerly = record.get(FORMERLY).unwrap_or_default();
        let heading = Heading {
            // A book without a name is refused, but can still be searched for other problems.
            name: name.unwrap_or_default(),
            formerly,
            strict,
            keep_files,
            preparer,
            calendar: calendar?,
            first_year,
            through: through?,
            rounding,
            place,
            assumed_edition,
        };
        (first_year.is_some() || !is_federal).then_some(heading)
    });
    if !book.has(RecordKind::Book) {
        book.missing(
            RecordKind::Book,
            say!(
                "begin with {book} and its name, first_year and through; {init} writes an example",
                book = RecordKind::Book,
                init = Step::Init.with("DIR")
            ),
        );
    }
    let (regime, path) = settings.unwrap_or_else(|| (Regime::Ussgl, edition(None, None, book.problems).0));
    let mut rules = Draft::default();
    rules.read_shipped(&path, book.problems);
    (heading, Settings { regime, rules, dimensions })
}

/// The file of the book's edition. If the book names no edition, also the number and last year of the one assumed.
fn edition(heading: Option<&Record>, first_year: Option<Year>, problems: &Problems) -> (String, Option<(u32, Year)>) {
    let read = |edition: &Record| Some((edition.required::<u32>("number")?, edition.optional::<Year>("through")));
    let editions =
        record::shipped("editions.toml", problems, |file| Some(file.tables("edition", read))).unwrap_or_default();
    let file = |number: u32| format!("editions/{number}.toml");
    if let Some(heading) = heading
        && let Some(named) = heading.get(EDITION)
    {
        if editions.iter().any(|&(number, _)| number == named) {
            return (file(named), None);
        }
        heading.refuse(
            EDITION,
            "is not an edition",
            format!("use one of: {}", list(editions.iter().map(|(number, _)| number), ", ")),
        );
    }
    let in_force =
        editions.iter().find(|(_, last)| last.is_none_or(|last| first_year.is_some_and(|first| first <= last)));
    let (number, last) = in_force.copied().unwrap_or_default();
    (file(number), last.map(|last| (number, last)))
}

impl Heading {
    /// The first day of the first year.
    pub fn start(&self) -> Option<Date> {
        self.first_year.map(|year| self.calendar.start(year))
    }

    /// Whether entries of that date are generated.
    pub fn covers(&self, date: Date) -> bool {
        self.start().is_none_or(|start| start <= date) && date <= self.through
    }

    pub fn last_year(&self) -> Year {
        self.calendar.year_of(self.through)
    }

    /// Checks `through`, which the command line may have replaced.
    pub fn check_span(&self, problems: &Problems) -> Option<()> {
        let (Some(first), through, last) = (self.first_year, self.through, self.last_year()) else { return Some(()) };
        if last < first {
            let cause = say!("through {through} is before first_year {first}", through, first);
            let remedy = say!("fiscal year {first} begins on {start}", first, start = self.calendar.start(first));
            problems.error(Code::BadValue, &self.place, cause, remedy);
            return None;
        }
        if last.number() - first.number() >= MOST_YEARS {
            let cause = say!("{first} through {last} is more than the limit of 100 years", first, last);
            problems.error(Code::Limit, &self.place, cause, "check first_year and through");
            return None;
        }
        if let Some((edition, until)) = self.assumed_edition
            && last > until
        {
            let cause = say!(
                "through {through} runs past the {edition} edition, which ends with fiscal year {until}",
                through,
                edition,
                until
            );
            let remedy = say!(
                "add `edition = {edition}`, or a later edition, under {book}; or start a new book",
                edition,
                book = RecordKind::Book
            );
            problems.error(Code::Edition, &self.place, cause, remedy);
            return None;
        }
        Some(())
    }
}
