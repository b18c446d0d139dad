//! The `[book]` table: whose book it is, its years, and which rules it takes.

use crate::base::calendar::{Calendar, Date, Year};
use crate::base::dimension::Dimension;
use crate::base::money::Rounding;
use crate::base::names::words;
use crate::base::problem::{Code, Place, Problems};
use crate::base::record::{self, Record};
use crate::base::wording::list;
use crate::ledger::rules::Draft;

pub const MOST_YEARS: i32 = 100;

words! {
    Regime { Ussgl = "ussgl", Cas412 = "cas412", OregonPers = "oregon-pers" }
}

#[derive(Clone, Debug)]
pub struct Heading {
    pub name: String,
    /// The names that the entity has had, which its register may still bear.
    pub formerly: Vec<String>,
    pub preparer: Option<String>,
    /// Approvals, sign-offs and locks are held to more.
    pub strict: bool,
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

pub fn read(book: &Record) -> (Option<Heading>, Settings) {
    let mut settings = None;
    let mut dimensions = Vec::new();
    let heading = book.table("book", |record| {
        let regime = record.optional("rules").unwrap_or(Regime::Ussgl);
        dimensions = super::dimensions::read(record);
        let federal = regime == Regime::Ussgl;
        let (name, through) = (record.required("name"), record.required("through"));
        let first_year = if federal { record.required("first_year") } else { record.optional("first_year") };
        let (path, assumed_edition) = match regime {
            Regime::Ussgl => edition(Some(record), first_year, book.problems),
            other => (format!("nonfederal/{other}.toml"), None),
        };
        settings = Some((regime, path));
        let calendar = match regime {
            Regime::Ussgl => Some(Calendar::FEDERAL),
            Regime::Cas412 => record.optional("year_end").or(Calendar::read("12-31").ok()),
            Regime::OregonPers => record.optional("year_end").or(Calendar::read("06-30").ok()),
        };
        let (preparer, rounding) =
            (record.optional("preparer"), record.optional("rounding").unwrap_or(Rounding::Cents));
        let place = record.place_of("through").clone();
        let strict = record.optional("strict").unwrap_or(false);
        let formerly = record.optional("formerly").unwrap_or_default();
        let heading = Heading {
            // A book without a name is refused, but can still be searched for other problems.
            name: name.unwrap_or_default(),
            formerly,
            strict,
            preparer,
            calendar: calendar?,
            first_year,
            through: through?,
            rounding,
            place,
            assumed_edition,
        };
        (first_year.is_some() || !federal).then_some(heading)
    });
    if !book.has("book") {
        book.missing(
            "book",
            "begin with [book] and its name, first_year and through; `fedjournal init DIR` writes an example",
        );
    }
    let (regime, path) = settings.unwrap_or_else(|| (Regime::Ussgl, edition(None, None, book.problems).0));
    let mut rules = Draft::default();
    rules.read_shipped(&path, book.problems);
    (heading, Settings { regime, rules, dimensions })
}

/// The edition's file; and, if the book did not name it, its number and last year.
fn edition(heading: Option<&Record>, first_year: Option<Year>, problems: &Problems) -> (String, Option<(u32, Year)>) {
    let read = |edition: &Record| Some((edition.required::<u32>("number")?, edition.optional::<Year>("through")));
    let editions =
        record::shipped("editions.toml", problems, |file| Some(file.tables("edition", read))).unwrap_or_default();
    let file = |number: u32| format!("editions/{number}.toml");
    if let Some((heading, named)) = heading.and_then(|heading| Some((heading, heading.optional::<u32>("edition")?))) {
        if editions.iter().any(|&(number, _)| number == named) {
            return (file(named), None);
        }
        heading.refuse(
            "edition",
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
        let (code, cause, remedy) = match self.assumed_edition {
            _ if last < first => (
                Code::BadValue,
                format!("through {through} is before first_year {first}"),
                format!("fiscal year {first} begins on {}", self.calendar.start(first)),
            ),
            _ if last.number() - first.number() >= MOST_YEARS => (
                Code::Limit,
                format!("{first} through {last} is more than the limit of 100 years"),
                "check first_year and through".into(),
            ),
            Some((edition, until)) if last > until => (
                Code::Edition,
                format!("through {through} runs past the {edition} edition, which ends with fiscal year {until}"),
                format!("add `edition = {edition}`, or a later edition, under [book]; or start a new book"),
            ),
            _ => return Some(()),
        };
        problems.error(code, &self.place, cause, remedy);
        None
    }
}
