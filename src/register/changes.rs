//! The vouchers that would make the approved batches equal the book.

use std::cell::RefCell;
use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use super::history::Register;
use super::record::{Record, Voucher, VoucherKind};
use super::refunds;
use crate::base::calendar::Date;
use crate::base::dimension::Dimension;
use crate::base::names::{AccountNumber, EntryId, words};
use crate::base::problem::{Code, Problem};
use crate::ledger::journal::{Account, Entry, Funds, Line, Purpose, difference, entry_id, net};
use crate::ledger::rules::Lateness;
use crate::measure::run::Run;

const LOCK_NOTICE: &str = " [belongs to ";

words! {
    ChangeKind { New = "new", Changed = "changed", Withdrawn = "withdrawn" }
}

/// How errors in a closed year are judged (SFFAS 21).
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Errors {
    /// They run through the current year.
    Immaterial,
    /// The years that they belong to are restated.
    Material,
}

#[derive(Debug)]
pub struct Change<'a> {
    pub kind: ChangeKind,
    /// The net of all that was approved for the entry, on the accounts that its lines stand for.
    pub approved: Vec<Line>,
    pub generated: Option<&'a Entry>,
    /// What approval would post.
    pub voucher: Voucher,
}

/// Only entries that belong between the first year and `through` are compared, so narrowing either withdraws nothing.
pub fn changes<'a>(run: &'a Run, register: &Register, errors: Errors) -> Result<Vec<Change<'a>>, Problem> {
    changes_through(run.book.through(), run, register, errors)
}

/// Those that belong on or before a day.
pub fn changes_through<'a>(
    last: Date,
    run: &'a Run,
    register: &Register,
    errors: Errors,
) -> Result<Vec<Change<'a>>, Problem> {
    let mut approved = register.by_original();
    let drafter = Drafter {
        run,
        register,
        errors,
        funds: register.funds(&run.book),
        retired: RefCell::default(),
        narrower: narrower(run, register),
        batch: register.next_batch().to_string(),
        first_open: register.locked_through().map(|locked| locked.plus_days(1)),
    };
    let mut changes = Vec::new();
    for entry in run.entries.iter().filter(|entry| entry.date() <= last) {
        changes.extend(drafter.change(Some(entry), &approved.remove(entry.id()).unwrap_or_default())?);
    }
    for voucher in
        register.vouchers().filter(|voucher| voucher.belongs <= last && run.book.heading.covers(voucher.belongs))
    {
        if let Some(earlier) = approved.remove(&voucher.original) {
            changes.extend(drafter.change(None, &earlier)?);
        }
    }
    changes.sort_by_key(|change| change.voucher.belongs);
    refunds::mark(run, register, changes.iter_mut().map(|change| (change.generated, &mut change.voucher)))?;
    Ok(changes)
}

struct Drafter<'a, 'r> {
    run: &'a Run,
    register: &'r Register,
    errors: Errors,
    funds: Funds,
    /// Accounts that the chart no longer has.
    retired: RefCell<BTreeMap<AccountNumber, Arc<Account>>>,
    /// For each entry that was first approved with other dimensions than the book's, those that the two share.
    narrower: HashMap<&'r EntryId, Vec<Dimension>>,
    batch: String,
    first_open: Option<Date>,
}

/// The declared dimensions that a batch had too, if the two differ.
fn shared_with(record: &Record, declared: &[Dimension]) -> Option<Vec<Dimension>> {
    let shared: Vec<Dimension> = declared.iter().copied().filter(|name| record.dimensions().contains(name)).collect();
    (shared.len() < declared.len().max(record.dimensions().len())).then_some(shared)
}

fn narrower<'r>(run: &Run, register: &'r Register) -> HashMap<&'r EntryId, Vec<Dimension>> {
    let mut narrower = HashMap::new();
    for (record, batch) in register.batches() {
        let Some(shared) = shared_with(record, run.book.dimensions()) else { continue };
        let originals = batch.vouchers.iter().filter(|voucher| voucher.kind == VoucherKind::Original);
        narrower.extend(originals.map(|voucher| (&voucher.original, shared.clone())));
    }
    narrower
}

fn with_only(lines: &[Line], dimensions: &[Dimension]) -> Vec<Line> {
    net(lines.iter().map(|line| line.with_only(dimensions)))
}

fn is_same(approved: &[Line], wanted: &[Line]) -> bool {
    approved.iter().map(|line| (line.key(), line.amount)).eq(wanted.iter().map(|line| (line.key(), line.amount)))
}

impl<'a> Drafter<'a, '_> {
    fn change(&self, generated: Option<&'a Entry>, earlier: &[&Voucher]) -> Result<Option<Change<'a>>, Problem> {
        let wanted = generated.map_or(&[][..], Entry::lines);
        if matches!(earlier, [only] if is_same(only.entry.lines(), wanted)) {
            return Ok(None);
        }
        // The first voucher of an entry has its id, and says what it was for.
        let (subject, belongs) = match (generated, earlier.first()) {
            (Some(entry), _) => (entry, entry.date()),
            (None, Some(first)) => (&first.entry, first.belongs),
            (None, None) => return Ok(None),
        };
        let approved = net(earlier.iter().flat_map(|voucher| voucher.entry.lines()).cloned());
        let mut lines = match self.narrower.get(subject.id()) {
            Some(shared) if generated.is_some() => {
                difference(&with_only(wanted, shared), &with_only(&approved, shared))
            }
            _ if approved.is_empty() => wanted.to_vec(),
            _ => difference(wanted, &approved),
        };
        if lines.is_empty() || (earlier.is_empty() && self.came_to_nothing(subject)) {
            return Ok(None);
        }
        self.give_latest_titles(&mut lines);
        let date = self.first_open.map_or(belongs, |open| open.max(belongs));
        let late = self.lateness(subject, belongs, date, earlier);
        if late.years > 0 {
            lines = lines.iter().map(Line::as_in_book).collect();
        } else if !approved.is_empty() {
            self.follow_substitutions(subject, &mut lines);
        }
        if date > belongs {
            self.run.book.rules.late.apply(&self.run.book.rules.chart, &mut lines, late);
        }

        let original = subject.id().clone();
        let said = without_lock_notice(subject.description(), generated.is_none());
        let (change, kind, description) = match generated {
            None => (ChangeKind::Withdrawn, VoucherKind::Reversal, format!("Reverses {original}: {said}")),
            Some(_) if earlier.is_empty() => (ChangeKind::New, VoucherKind::Original, said.to_owned()),
            Some(_) if approved.is_empty() => {
                (ChangeKind::New, VoucherKind::Adjustment, format!("Restores {original}: {said}"))
            }
            Some(_) => (ChangeKind::Changed, VoucherKind::Adjustment, format!("Adjusts {original}: {said}")),
        };
        let description = if date == belongs { description } else { description + &lock_notice(belongs, late) };
        let id = match earlier {
            [] => original.clone(),
            _ => entry_id(date, &["batch", &self.batch, original.as_str()]),
        };
        let purpose = Purpose { description, ..subject.purpose().clone() };
        let entry = Entry::new(id, date, subject.fund().clone(), purpose, lines).map_err(|fault| {
            fault.of(format!("the change to entry {original}"), Code::BadEntry, &self.run.book.file.place)
        })?;
        let voucher = Voucher { entry, kind, original, belongs, restated: late.restated };
        Ok(Some(Change { kind: change, approved, generated, voucher }))
    }

    /// Whether an entry only moves amounts among dimensions that the book did not have when its day was approved.
    fn came_to_nothing(&self, entry: &Entry) -> bool {
        let batch = self.register.batches().find(|(record, _)| record.through >= entry.date());
        let shared = batch.and_then(|(record, _)| shared_with(record, self.run.book.dimensions()));
        shared.is_some_and(|shared| with_only(entry.lines(), &shared).is_empty())
    }

    fn lateness(&self, subject: &Entry, belongs: Date, date: Date, earlier: &[&Voucher]) -> Lateness {
        let year_of = |date| self.run.book.heading.calendar.year_of(date);
        let years = year_of(date).number() - year_of(belongs).number();
        // One error must not be part restated and part run through the year.
        let goes_on = earlier.iter().any(|voucher| voucher.restated && year_of(voucher.entry.date()) == year_of(date));
        Lateness {
            expired: date > belongs && self.funds.get(subject.fund()).is_some_and(|fund| fund.expired_on(date)),
            years,
            restated: years > 0 && (self.errors == Errors::Material || goes_on),
        }
    }

    /// Within its year, a correction goes to the accounts of the entry that it corrects. Lowering an upward adjustment
    /// of obligations is no recovery.
    fn follow_substitutions(&self, subject: &Entry, lines: &mut [Line]) {
        let substituted = subject.lines().iter().filter(|line| line.stands_for.is_some());
        let mut taken: BTreeMap<_, _> = substituted.map(|line| (&line.book_account().number, &line.account)).collect();
        for plain in subject.lines().iter().filter(|line| line.stands_for.is_none()) {
            taken.remove(plain.account());
        }
        for line in lines {
            if let Some(account) = taken.get(&line.account.number) {
                line.substitute(self.run.book.rules.chart.numbered(&account.number).unwrap_or(account));
            }
        }
    }

    /// A batch keeps one title for each account, so lines from earlier batches take the latest.
    fn give_latest_titles(&self, lines: &mut [Line]) {
        for line in lines.iter_mut().filter(|line| line.rule_line.is_none()) {
            let number = &line.account.number;
            let latest = || {
                let approved =
                    self.register.vouchers().flat_map(|voucher| voucher.entry.lines()).map(Line::book_account);
                approved.filter(|known| known.number == *number).last().unwrap_or(&line.account).clone()
            };
            line.account = match self.run.book.rules.chart.numbered(number) {
                Some(account) => account.clone(),
                None => self.retired.borrow_mut().entry(number.clone()).or_insert_with(latest).clone(),
            };
        }
    }
}

fn lock_notice(belongs: Date, late: Lateness) -> String {
    let more = match late {
        Lateness { restated: true, .. } => "; prior-year adjustment, restated",
        Lateness { years: 1.., .. } => "; prior-year adjustment",
        _ => "",
    };
    format!("{LOCK_NOTICE}{belongs}, which is locked{more}]")
}

/// Only a voucher's description can have one.
fn without_lock_notice(description: &str, of_voucher: bool) -> &str {
    match description.rsplit_once(LOCK_NOTICE) {
        Some((said, notice)) if of_voucher && notice.contains("which is locked") => said,
        _ => description,
    }
}
