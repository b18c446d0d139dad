//! The difference between what the book generates and what has been approved.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::sync::Arc;

use super::Register;
use super::record::{Hasher, InputHash, Voucher, VoucherKind};
use crate::calendar::Date;
use crate::journal::{Account, Entry, Line, Purpose, TrialBalance, entry_id, net};
use crate::names::{AccountNumber, words};
use crate::problem::Problem;
use crate::run::Run;

const DIGEST_LENGTH: usize = 16;

words! {
    ChangeKind { New = "new", Changed = "changed", Withdrawn = "withdrawn" }
}

#[derive(Debug)]
pub struct Change<'a> {
    pub kind: ChangeKind,
    /// The net of all that was approved for the entry.
    pub approved: Vec<Line>,
    pub generated: Option<&'a Entry>,
    /// What approval would post.
    pub voucher: Voucher,
}

#[derive(Debug)]
pub struct Review<'a> {
    pub changes: Vec<Change<'a>>,
    pub next_batch: u32,
    pub inputs: Vec<InputHash>,
    /// Those of the last batch.
    pub approved_inputs: Vec<InputHash>,
    /// Stands for the changes, the inputs and the state of the register.
    pub digest: String,
}

impl<'a> Review<'a> {
    pub fn new(run: &'a Run, register: &Register) -> Result<Review<'a>, Problem> {
        let hashed = run
            .book
            .inputs()
            .map(|file| Ok(InputHash { file: file.place.file.to_string(), sha256: file.sha256()?.to_owned() }));
        let (inputs, changes) = (hashed.collect::<Result<Vec<_>, Problem>>()?, changes(run, register)?);
        let mut hasher = Hasher::default();
        hasher.fields(&[register.head()]);
        hasher.inputs(&inputs);
        changes.iter().for_each(|change| hasher.voucher(&change.voucher));
        let digest = hasher.finish()[..DIGEST_LENGTH].to_owned();
        let approved_inputs = register.batches().last().map(|(_, batch)| batch.inputs.clone()).unwrap_or_default();
        Ok(Review { changes, next_batch: next_batch(register), inputs, approved_inputs, digest })
    }

    pub fn count(&self, kind: ChangeKind) -> usize {
        self.changes.iter().filter(|change| change.kind == kind).count()
    }

    /// What approval would do to each account.
    pub fn net_effect(&self) -> TrialBalance {
        let mut effect = TrialBalance::default();
        effect.post(self.changes.iter().map(|change| &change.voucher.entry));
        effect
    }

    /// Each file that is read now or was read for the last batch, with its hash then and now.
    pub fn input_changes(&self) -> BTreeMap<&str, [Option<&str>; 2]> {
        let mut files: BTreeMap<&str, [Option<&str>; 2]> = BTreeMap::new();
        for (when, inputs) in [&self.approved_inputs, &self.inputs].into_iter().enumerate() {
            inputs.iter().for_each(|input| files.entry(&input.file).or_default()[when] = Some(&input.sha256));
        }
        files
    }
}

fn next_batch(register: &Register) -> u32 {
    register.batches().last().map_or(1, |(_, batch)| batch.number + 1)
}

/// Only entries that belong between the first year and `through` are compared, so narrowing either withdraws nothing.
pub fn changes<'a>(run: &'a Run, register: &Register) -> Result<Vec<Change<'a>>, Problem> {
    let mut approved = register.by_original();
    let drafter = Drafter {
        run,
        register,
        retired: RefCell::default(),
        batch: next_batch(register).to_string(),
        first_open: register.locked_through().map(|locked| locked.plus_days(1)),
    };
    let mut changes = Vec::new();
    for entry in &run.entries {
        changes.extend(drafter.change(Some(entry), &approved.remove(entry.id()).unwrap_or_default())?);
    }
    for voucher in register.vouchers().filter(|voucher| run.book.heading.covers(voucher.belongs)) {
        if let Some(earlier) = approved.remove(&voucher.original) {
            changes.extend(drafter.change(None, &earlier)?);
        }
    }
    changes.sort_by_key(|change| change.voucher.belongs);
    Ok(changes)
}

struct Drafter<'a, 'r> {
    run: &'a Run,
    register: &'r Register,
    /// Accounts that the chart no longer has.
    retired: RefCell<BTreeMap<AccountNumber, Arc<Account>>>,
    batch: String,
    first_open: Option<Date>,
}

impl<'a> Drafter<'a, '_> {
    fn change(&self, generated: Option<&'a Entry>, earlier: &[&Voucher]) -> Result<Option<Change<'a>>, Problem> {
        let wanted = generated.map_or(&[][..], Entry::lines);
        if matches!(earlier, [only] if only.entry.lines().iter().map(|line| (line.key(), line.amount)).eq(wanted.iter().map(|line| (line.key(), line.amount))))
        {
            return Ok(None);
        }
        // The first voucher of an entry has its id, and says what it was for.
        let (subject, belongs) = match (generated, earlier.first()) {
            (Some(entry), _) => (entry, entry.date()),
            (None, Some(first)) => (&first.entry, first.belongs),
            (None, None) => return Ok(None),
        };
        let approved = net(earlier.iter().flat_map(|voucher| voucher.entry.lines()).cloned());
        let lines = if approved.is_empty() {
            wanted.to_vec()
        } else {
            net(wanted.iter().cloned().chain(approved.iter().map(Line::reversed)))
        };
        if lines.is_empty() {
            return Ok(None);
        }
        let (original, said) = (subject.id().clone(), subject.description());
        let (change, kind, description) = match generated {
            None => (
                ChangeKind::Withdrawn,
                VoucherKind::Reversal,
                format!("Reverses {original}: {}", without_lock_notice(said)),
            ),
            Some(_) if earlier.is_empty() => (ChangeKind::New, VoucherKind::Original, said.to_owned()),
            Some(_) if approved.is_empty() => {
                (ChangeKind::New, VoucherKind::Adjustment, format!("Restores {original}: {said}"))
            }
            Some(_) => (ChangeKind::Changed, VoucherKind::Adjustment, format!("Adjusts {original}: {said}")),
        };
        let (date, calendar) =
            (self.first_open.map_or(belongs, |open| open.max(belongs)), self.run.book.heading.calendar);
        let description = match date == belongs {
            true => description,
            false if calendar.year_of(date) == calendar.year_of(belongs) => {
                format!("{description}{LOCK_NOTICE}{belongs}, which is locked]")
            }
            false => format!("{description}{LOCK_NOTICE}{belongs}, which is locked; prior-year adjustment]"),
        };
        let id = if earlier.is_empty() {
            original.clone()
        } else {
            entry_id(date, &["batch", &self.batch, original.as_str()])
        };
        let entry = Entry::new(
            id,
            date,
            subject.fund().clone(),
            Purpose { description, ..subject.purpose().clone() },
            self.with_latest_titles(lines),
        );
        let entry = entry.map_err(|fault| {
            fault.of(format!("the change to entry {original}"), "bad-entry", &self.run.book.file.place)
        })?;
        Ok(Some(Change { kind: change, approved, generated, voucher: Voucher { entry, kind, original, belongs } }))
    }

    /// A batch keeps one title for each account, so lines from earlier batches take the latest.
    fn with_latest_titles(&self, mut lines: Vec<Line>) -> Vec<Line> {
        for line in lines.iter_mut().filter(|line| line.rule_line.is_none()) {
            let number = &line.account.number;
            let approved =
                || self.register.vouchers().flat_map(|voucher| voucher.entry.lines()).map(|line| &line.account);
            let mut retired = self.retired.borrow_mut();
            line.account = match self.run.book.rules.chart.numbered(number) {
                Some(account) => account.clone(),
                None => retired
                    .entry(number.clone())
                    .or_insert_with(|| {
                        approved().filter(|known| known.number == *number).last().unwrap_or(&line.account).clone()
                    })
                    .clone(),
            };
        }
        lines
    }
}

const LOCK_NOTICE: &str = " [belongs to ";

fn without_lock_notice(description: &str) -> &str {
    description
        .rsplit_once(LOCK_NOTICE)
        .filter(|(_, notice)| notice.contains("which is locked"))
        .map_or(description, |(said, _)| said)
}
