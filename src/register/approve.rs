//! Approving: the difference from what is approved becomes the next batch.

use std::fmt;

use super::changes::Errors;
use super::evidence;
use super::history::Register;
use super::record::{Action, Batch, Cover, Particulars, Record};
use super::review::Review;
use super::writing::{attested, writing};
use crate::base::message::{Flag, Message, RecordKind, Step, say};
use crate::base::names::is_one_name;
use crate::base::problem::{Code, Error, Place, Problem, Problems};
use crate::base::table::Sheet;
use crate::base::wording::count;
use crate::book::Book;
use crate::measure::run::Run;
use crate::output::Fingerprint;

/// What the approver attests.
pub struct Approver<'a> {
    pub name: &'a str,
    /// That of the review that was read.
    pub digest: Option<&'a str>,
    /// Why the prior-year adjustments are material, if they are.
    pub restate: Option<&'a str>,
    /// Why the book has changed, for the log.
    pub note: Option<&'a str>,
}

type MakePacket = fn(&Run, &Register, &Review, &Problems) -> Result<Vec<u8>, Problem>;

/// How to make what a batch keeps beside its entries.
pub struct Papers {
    pub sheets: fn(&Run, &Register) -> Result<Vec<Sheet>, Problem>,
    pub packet: MakePacket,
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

/// Records the difference as the next batch.
pub fn approve(
    run: &Run,
    register: Register,
    approver: &Approver,
    papers: &Papers,
    problems: &Problems,
) -> Result<Approval, Error> {
    let by = second_person(&run.book, approver.name)?;
    if let Some(behind) = register.behind.as_ref().filter(|_| run.book.heading.strict) {
        return Err(Problem::error(behind.code, &behind.place, behind.cause.clone(), behind.remedy.clone()).into());
    }
    if run.book.heading.strict && approver.digest.is_none() {
        let remedy = say!(
            "{review}, and {approve}",
            review = Step::Review.run(),
            approve = Message::by_reader("give the digest that it prints with --digest", "approve what it shows")
        );
        return Err(Problem::error(
            Code::Strict,
            &run.book.file.place,
            "a strict book is approved only against a review's digest",
            remedy,
        )
        .into());
    }
    let reason = approver.restate.map(str::trim);
    if reason == Some("") {
        let remedy = "say why the errors are material, for the log and the notes";
        return Err(Problem::error(Code::BadValue, &Place::flag(Flag::Restate), "the reason is blank", remedy).into());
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
            by_digest: Some(approver.digest.is_some()),
            dimensions: run.book.dimensions().to_vec(),
            roles: chart.chosen_roles().map(|role| (role.to_owned(), numbers(role))).collect(),
            note: approver.note.map(str::trim).filter(|note| !note.is_empty()).map(str::to_owned),
            evidence: Some(evidence::keep(&run.book, (papers.packet)(run, register, &review, problems)?)?),
            ..Particulars::of(&run.book)
        };
        let inputs = review.changed_inputs();
        let inputs = inputs
            .map(|(file, input)| Fingerprint { file: file.clone(), sha256: input.now.clone().unwrap_or_default() });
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
        let kept = register.to_keep(&(papers.sheets)(run, register)?, number)?;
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
            say!("add «preparer = \"...\"» under {book_table}", book_table = RecordKind::Book),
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
        say!(
            "{review} again{alike} and approve what it shows",
            review = Step::Review.run(),
            alike = Message::by_reader(", with the same --through and with --restate on both or neither,", "")
        ),
    ))
}
