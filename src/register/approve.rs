//! The two things that write the register: approving and locking.

use std::collections::BTreeSet;
use std::fmt;

use super::changes::{Errors, changes};
use super::history::Register;
use super::record::{Action, Batch, Cover, InputHash, Particulars, Record};
use super::review::Review;
use super::{open, store};
use crate::book::Book;
use crate::calendar::Date;
use crate::names::squashed;
use crate::problem::{Code, Error, Place, Problem, Problems};
use crate::run::Run;
use crate::table::Sheet;
use crate::wording::count;

/// What the approver attests.
pub struct Approver<'a> {
    pub name: &'a str,
    /// That of the review that was read.
    pub digest: Option<&'a str>,
    /// Why the prior-year adjustments are material, if they are.
    pub restate: Option<&'a str>,
}

pub enum Approval {
    Recorded {
        batch: u32,
        entries: usize,
        prior_year: usize,
        restated: usize,
        /// It changes opening balances that were approved before.
        reopens: bool,
    },
    /// There was no difference.
    Nothing,
}

pub struct Locking {
    through: Date,
    /// False if that day was already locked.
    recorded: bool,
    /// Changes in the locked periods, which will now post after them.
    unapproved: usize,
    /// The last day that the book or a batch has covered.
    reached: Date,
}

impl fmt::Display for Approval {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let &Approval::Recorded { batch, entries, prior_year, restated, reopens } = self else {
            return out.write_str("Nothing to approve: the approved batches equal the book.");
        };
        write!(out, "Approved batch {batch}: {}.", count(entries, "entry"))?;
        if prior_year > 0 {
            write!(out, " It holds {}.", count(prior_year, "prior-year adjustment"))?;
        }
        if restated > 0 {
            write!(out, " Restated: {restated}.")?;
        }
        if reopens {
            out.write_str(" It records the new opening balances, which post nothing.")?;
        }
        if entries == 0 {
            out.write_str(" There is nothing to export.")
        } else {
            write!(out, " Export it with --batch {batch}.")
        }
    }
}

impl fmt::Display for Locking {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{} through {}.", if self.recorded { "Locked" } else { "Already locked" }, self.through)?;
        if self.reached < self.through {
            let (reached, open) = (self.reached, self.through.plus_days(1));
            write!(out, " The book has reached only {reached}: entries of the days between will post on {open}.")?;
        }
        if self.unapproved > 0 {
            write!(
                out,
                " {} in those periods will post on {}.",
                count(self.unapproved, "unapproved change"),
                self.through.plus_days(1)
            )?;
        }
        Ok(())
    }
}

fn attested(name: &str) -> Result<String, Problem> {
    if squashed(name).is_empty() {
        return Err(Problem::error(
            Code::BadValue,
            &Place::file("--by"),
            "the name is blank",
            "give the name of the person who is answerable",
        ));
    }
    Ok(name.trim().to_owned())
}

/// "Doe, Pat" is "Pat Doe".
fn is_one_name(a: &str, b: &str) -> bool {
    let parts =
        |name: &str| name.split([' ', ',']).map(squashed).filter(|part| !part.is_empty()).collect::<BTreeSet<_>>();
    squashed(a) == squashed(b) || parts(a) == parts(b)
}

/// Does `work` with every other writer shut out. If one came first, the book is run again, since a new lock or batch
/// may have changed the estimates that stand.
fn writing<T>(run: &Run, seen: Register, work: impl Fn(&Run, &mut Register) -> Result<T, Problem>) -> Result<T, Error> {
    let book = &run.book;
    let head = seen.head().to_owned();
    store::update(&open::path_of(book), seen, |register| {
        register.check_owner(&book.identity())?;
        if register.head() == head {
            return Ok(work(run, register)?);
        }
        let problems = Problems::default();
        let again = Run::new(book.clone(), &register.standing(book)?, &|_, _| (), &problems);
        Ok(work(&problems.finish(again)?.0, register)?)
    })
}

/// Records the difference as the next batch. `sheets` gives what the batch keeps beside its entries.
pub fn approve(
    run: &Run,
    register: Register,
    approver: &Approver,
    sheets: fn(&Run, &Register) -> Result<Vec<Sheet>, Problem>,
    problems: &Problems,
) -> Result<Approval, Error> {
    let by = second_person(&run.book, approver.name)?;
    let reason = approver.restate.map(str::trim);
    if reason == Some("") {
        let remedy = "say why the errors are material, for the log and the notes";
        return Err(Problem::error(Code::BadValue, &Place::file("--restate"), "the reason is blank", remedy).into());
    }
    writing(run, register, |run, register| {
        let review = Review::new(run, register, if reason.is_some() { Errors::Material } else { Errors::Immaterial })?;
        review.caution(run, register, problems);
        check_digest(approver.digest, &review, register, &run.book)?;
        if review.is_empty() {
            return Ok(Approval::Nothing);
        }
        let number = review.next_batch;
        let approval = Approval::Recorded {
            batch: number,
            entries: review.changes.len(),
            prior_year: review.prior_year(),
            restated: review.restated(),
            reopens: review.opening.as_ref().is_some_and(|change| !change.is_first),
        };
        let (estimates, withdrawn) = register.estimates_to_keep(run)?;
        let chart = &run.book.rules.chart;
        let numbers = |role| chart.all_of(role).into_iter().map(|account| account.number.clone()).collect();
        let particulars = Particulars {
            reason: reason.map(str::to_owned),
            opening: register.opening_to_keep(run, review.opening.as_ref()),
            estimates,
            withdrawn,
            dimensions: run.book.dimensions().to_vec(),
            roles: chart.chosen_roles().map(|role| (role.to_owned(), numbers(role))).collect(),
            ..Particulars::of(&run.book)
        };
        let inputs = review.changed_inputs();
        let inputs =
            inputs.map(|(file, input)| InputHash { file: file.clone(), sha256: input.now.clone().unwrap_or_default() });
        let batch = Batch {
            number,
            cover: Cover::of(&run.book),
            sheets: String::new(),
            inputs: inputs.collect(),
            digest: review.digest,
            vouchers: review.changes.into_iter().map(|change| change.voucher).collect(),
        };
        register.add(run.book.through(), &by, Action::Batch(Box::new(batch)), particulars);
        // The checklist that the batch keeps sees the batch as approved.
        let kept = register.to_keep(&sheets(run, register)?, number)?;
        if let Some(Record { action: Action::Batch(batch), .. }) = register.records.last_mut() {
            batch.sheets = kept;
        }
        Ok(approval)
    })
}

fn second_person(book: &Book, name: &str) -> Result<String, Problem> {
    let by = attested(name)?;
    let Some(preparer) = &book.heading.preparer else {
        return Err(Problem::error(
            Code::MissingKey,
            &book.file.place,
            "book has no `preparer`, which approval needs",
            "add preparer = \"...\" under [book]",
        ));
    };
    if is_one_name(preparer, &by) {
        return Err(Problem::error(
            Code::SamePerson,
            &book.file.place,
            format!("{by:?} is this book's preparer"),
            "a second person must approve",
        ));
    }
    Ok(by)
}

fn check_digest(given: Option<&str>, review: &Review, register: &Register, book: &Book) -> Result<(), Problem> {
    let Some(given) = given.map(|given| given.trim().to_lowercase()) else { return Ok(()) };
    // Approving the same review twice is harmless.
    let repeated = review.is_empty() && register.batches().next_back().is_some_and(|(_, batch)| batch.digest == given);
    if given == review.digest || repeated {
        return Ok(());
    }
    Err(Problem::error(
        Code::StaleDigest,
        &book.file.place,
        format!("the book, its inputs or the register have changed since the review with digest {given:?}"),
        "run `fedjournal review` again, with the same --through and with --restate on both or neither, and approve what it shows",
    ))
}

/// Closes the periods through a day to new postings.
pub fn lock(run: &Run, register: Register, through: Date, by: &str) -> Result<Locking, Error> {
    let by = attested(by)?;
    let refuse =
        |cause: String, remedy: &str| Err(Problem::error(Code::Lock, &Place::file("--through"), cause, remedy));
    writing(run, register, |run, register| {
        let book = &run.book;
        // The ledger may close a period before the book reaches it, but a mistyped year must not be recorded.
        let reached = register.batches().map(|(record, _)| record.through).fold(book.through(), Date::max);
        let calendar = book.heading.calendar;
        if through > calendar.end(calendar.year_of(reached)).max(reached.month_end_after(3)) {
            return refuse(
                format!("{through} is long after {reached}, the last day that the book has reached"),
                "a lock is for good: check the date, or move the book's `through` first",
            );
        }
        let locked = register.locked_through();
        if let Some(locked) = locked.filter(|&locked| locked > through) {
            return refuse(
                format!("the book is already locked through {locked}"),
                "a lock is never moved back; corrections post on the first open day",
            );
        }
        let unapproved = changes(run, register, Errors::Immaterial)?
            .iter()
            .filter(|change| change.voucher.belongs <= through)
            .count();
        let recorded = locked != Some(through);
        if recorded {
            register.add(through, &by, Action::Lock, Particulars::of(book));
        }
        Ok(Locking { through, recorded, unapproved, reached })
    })
}

impl Particulars {
    fn of(book: &Book) -> Particulars {
        Particulars { entity: book.heading.name.clone(), ..Particulars::default() }
    }
}

impl Register {
    /// The store gives the record its hash.
    fn add(&mut self, through: Date, by: &str, action: Action, particulars: Particulars) {
        let particulars = Some(particulars);
        self.records.push(Record {
            through,
            by: by.to_owned(),
            on: Date::today(),
            action,
            particulars,
            hash: String::new(),
        });
    }
}
