//! The two things that write the register: approving and locking.

use std::collections::BTreeSet;
use std::fmt;

use super::record::{Action, Batch, Cover, Record};
use super::review::{Review, changes};
use super::{FILE_NAME, Register, store};
use crate::calendar::Date;
use crate::names::squashed;
use crate::problem::{Place, Problem, Problems};
use crate::run::Run;
use crate::table::Sheet;
use crate::wording::count;

pub enum Approval {
    Recorded {
        batch: u32,
        entries: usize,
        prior_year: usize,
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
        let &Approval::Recorded { batch, entries, prior_year } = self else {
            return out.write_str("Nothing to approve: the approved batches equal the book.");
        };
        write!(out, "Approved batch {batch}: {}.", count(entries, "entry"))?;
        if prior_year > 0 {
            write!(out, " It holds {}.", count(prior_year, "prior-year adjustment"))?;
        }
        write!(out, " Export it with --batch {batch}.")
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
            "bad-value",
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

/// Records the difference as the next batch. `sheets` gives what the batch keeps beside its entries.
pub fn approve(
    run: &Run,
    by: &str,
    digest: Option<&str>,
    sheets: fn(&Run, &Register) -> Result<Vec<Sheet>, Problem>,
    problems: &Problems,
) -> Result<Approval, Problem> {
    let (book, by) = (&run.book, attested(by)?);
    let Some(preparer) = &book.heading.preparer else {
        return Err(Problem::error(
            "missing-key",
            &book.file.place,
            "book has no `preparer`, which approval needs",
            "add preparer = \"...\" under [book]",
        ));
    };
    if is_one_name(preparer, &by) {
        return Err(Problem::error(
            "same-person",
            &book.file.place,
            format!("{by:?} is this book's preparer"),
            "a second person must approve",
        ));
    }
    store::update(&book.file.path.with_file_name(FILE_NAME), |register| {
        register.check_owner(book)?;
        let review = Review::new(run, register)?;
        register.caution(run, problems);
        if let Some(given) = digest.map(|given| given.trim().to_lowercase()).filter(|given| *given != review.digest) {
            // Approving the same review twice is harmless.
            let repeated =
                review.changes.is_empty() && register.batches().last().is_some_and(|(_, batch)| batch.digest == given);
            if !repeated {
                let cause =
                    format!("the book, its inputs or the register have changed since the review with digest {given:?}");
                return Err(Problem::error(
                    "stale-digest",
                    &book.file.place,
                    cause,
                    "run `fedjournal review` again, with the same --through, and approve what it shows",
                ));
            }
        }
        if review.changes.is_empty() {
            return Ok(Approval::Nothing);
        }
        let Review { changes, next_batch: number, inputs, digest, .. } = review;
        let vouchers: Vec<_> = changes.into_iter().map(|change| change.voucher).collect();
        let prior_year = vouchers.iter().filter(|voucher| voucher.is_prior_year(book.heading.calendar)).count();
        let approval = Approval::Recorded { batch: number, entries: vouchers.len(), prior_year };
        let batch = Batch { number, digest, cover: Cover::of(book), sheets: Vec::new(), inputs, vouchers };
        register.add(book.through(), &by, Action::Batch(Box::new(batch)));
        // The checklist that the batch keeps sees the batch as approved.
        let kept = sheets(run, register)?;
        if let Some(Record { action: Action::Batch(batch), .. }) = register.records.last_mut() {
            batch.sheets = kept;
        }
        Ok(approval)
    })
}

/// Closes the periods through a day to new postings.
pub fn lock(run: &Run, through: Date, by: &str) -> Result<Locking, Problem> {
    let (book, by) = (&run.book, attested(by)?);
    let refuse = |cause: String, remedy: &str| Err(Problem::error("lock", &Place::file("--through"), cause, remedy));
    store::update(&book.file.path.with_file_name(FILE_NAME), |register| {
        register.check_owner(book)?;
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
        let unapproved = changes(run, register)?.iter().filter(|change| change.voucher.belongs <= through).count();
        let recorded = locked != Some(through);
        if recorded {
            register.add(through, &by, Action::Lock);
        }
        Ok(Locking { through, recorded, unapproved, reached })
    })
}

impl Register {
    /// The store gives the record its hash.
    fn add(&mut self, through: Date, by: &str, action: Action) {
        self.records.push(Record { through, by: by.to_owned(), on: Date::today(), action, hash: String::new() });
    }
}
