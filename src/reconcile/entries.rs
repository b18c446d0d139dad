//! A ledger's journal lines against the approved entries, one entry at a time.

use std::collections::{BTreeMap, HashSet};
use std::ops::RangeInclusive;

use super::codes::Codes;
use super::finding::{Check, Comparison, Outcome};
use super::segment::FundSegment;
use crate::book::outside::LedgerFile;
use crate::calendar::Date;
use crate::input::ledger::{Coded, Lines, Sums};
use crate::journal::Entry;
use crate::money::Money;
use crate::names::{AccountNumber, CostCenter, EntryId, FundId};
use crate::problem::{Code, Problems};
use crate::register::Register;
use crate::run::Run;
use crate::wording::{count, some};

/// A ledger may add lines together, so entries are compared by the net of each fund, account and cost center.
type Nets = BTreeMap<(FundId, AccountNumber, CostCenter), Money>;
type Loaded<'a> = Vec<(&'a Coded, &'a Sums)>;

/// An approved entry that a file holds, though it was posted outside the file's days.
struct Stray<'a> {
    entry: &'a Entry,
    batch: u32,
    debits: Money,
    /// It is the whole entry, and not a reversal or a correction.
    is_copy: bool,
}

const REVERSE: &str = "reverse the extra copy";

fn days_of(run: &Run, ledger: &LedgerFile) -> RangeInclusive<Date> {
    let calendar = run.book.heading.calendar;
    ledger.from.unwrap_or(calendar.start(calendar.year_of(ledger.date)))..=ledger.date
}

/// Whether the entry is of the file's days and fund.
pub fn is_covered(run: &Run, ledger: &LedgerFile, entry: &Entry) -> bool {
    days_of(run, ledger).contains(&entry.date()) && ledger.fund.as_ref().is_none_or(|fund| fund == entry.fund())
}

fn by_entry(lines: &Lines) -> BTreeMap<&EntryId, Loaded<'_>> {
    let mut loaded: BTreeMap<&EntryId, Loaded> = BTreeMap::new();
    for (coded, sums) in &lines.sums {
        coded.entry.iter().for_each(|id| loaded.entry(id).or_default().push((coded, sums)));
    }
    loaded
}

fn debits_of(loaded: &Loaded) -> Money {
    loaded.iter().map(|(_, sums)| sums.debits).sum()
}

fn is_copy(entry: &Entry, loaded: &Loaded, segment: Option<FundSegment>, codes: &Codes) -> bool {
    matches!(judge(entry, loaded, debits_of(loaded), segment, codes).0, Outcome::Agrees | Outcome::Doubled)
}

pub fn compare(
    run: &Run,
    register: &Register,
    ledger: &LedgerFile,
    lines: &Lines,
    codes: &Codes,
    problems: &Problems,
) -> Vec<Comparison> {
    let days = days_of(run, ledger);
    let mut loaded = by_entry(lines);
    let compared = |ours: Money, theirs: &Loaded| {
        Comparison::new(Check::Entry, ledger.date, ledger.export.place(), ours, debits_of(theirs))
    };
    let segment = fund_segment(run, ledger, lines, codes, problems);
    let mut comparisons = Vec::new();
    let mut strays = Vec::new();
    for (_, batch) in register.batches() {
        let first = comparisons.len();
        for entry in batch.vouchers.iter().map(|voucher| &voucher.entry) {
            let theirs = loaded.remove(entry.id()).unwrap_or_default();
            if !days.contains(&entry.date()) {
                strays.extend((!theirs.is_empty()).then(|| Stray {
                    entry,
                    batch: batch.number,
                    debits: debits_of(&theirs),
                    is_copy: is_copy(entry, &theirs, segment, codes),
                }));
            } else if is_covered(run, ledger, entry) {
                let comparison = compared(entry.total(), &theirs);
                let (outcome, note) = judge(entry, &theirs, comparison.theirs, segment, codes);
                let fund = Some(entry.fund().clone());
                comparisons.push(Comparison {
                    entry: Some(entry.id().clone()),
                    batch: Some(batch.number),
                    fund,
                    outcome,
                    note,
                    ..comparison
                });
            }
        }
        remark_on_a_whole_batch(&mut comparisons[first..], batch.number);
    }
    comparisons.extend(take_second_copies(run, ledger, &mut strays, codes));
    if !strays.is_empty() {
        let strays =
            Vec::from_iter(strays.iter().map(|stray| format!("{} of batch {}", stray.entry.id(), stray.batch)));
        let cause = format!(
            "holds {} posted outside {} to {}, and not compared: {}",
            count(strays.len(), "entry"),
            days.start(),
            days.end(),
            some(&strays, 3)
        );
        let remedy = "if the file covers more days, correct `from` and `date`; if not, the ledger has these in the wrong period, or a second time";
        problems.warn(Code::StrayDate, ledger.export.place(), cause, remedy);
    }
    let generated: HashSet<&EntryId> = run.entries.iter().map(Entry::id).collect();
    for (id, theirs) in loaded {
        let note = if generated.contains(id) {
            "the book generates it, but it was never approved"
        } else {
            "no batch has this id"
        };
        comparisons.push(Comparison {
            entry: Some(id.clone()),
            outcome: Outcome::Unknown,
            note: note.to_owned(),
            ..compared(Money::ZERO, &theirs)
        });
    }
    comparisons
}

/// The strays that the file for their own days holds too. Files that share no day cannot show the same posting.
fn take_second_copies(run: &Run, ledger: &LedgerFile, strays: &mut Vec<Stray>, codes: &Codes) -> Vec<Comparison> {
    let days = days_of(run, ledger);
    let is_apart = |other: &&LedgerFile| other.date < *days.start() || ledger.date < *days_of(run, other).start();
    let mut doubled = Vec::new();
    for other in run.book.outside.ledgers.iter().filter(is_apart) {
        let belongs = |stray: &Stray| stray.is_copy && is_covered(run, other, stray.entry);
        // What is wrong with that file is said when it is compared itself.
        let unsaid = Problems::default();
        let Some(lines) = strays.iter().any(belongs).then(|| other.export.read(&unsaid)).flatten() else { continue };
        let segment = fund_segment(run, other, &lines, codes, &unsaid);
        let loaded = by_entry(&lines);
        strays.retain(|stray| {
            let is_doubled = belongs(stray)
                && loaded.get(stray.entry.id()).is_some_and(|first| is_copy(stray.entry, first, segment, codes));
            doubled.extend(is_doubled.then(|| Comparison {
                entry: Some(stray.entry.id().clone()),
                batch: Some(stray.batch),
                fund: Some(stray.entry.fund().clone()),
                outcome: Outcome::Doubled,
                note: format!("already loaded in {}: {REVERSE}", other.export.place()),
                ..Comparison::new(Check::Entry, ledger.date, ledger.export.place(), Money::ZERO, stray.debits)
            }));
            !is_doubled
        });
    }
    doubled
}

/// These lines are all ours, so a segment that holds the fund does so in most of them.
fn fund_segment(
    run: &Run,
    ledger: &LedgerFile,
    lines: &Lines,
    codes: &Codes,
    problems: &Problems,
) -> Option<FundSegment> {
    let without_fund = lines.strings().count();
    let found = FundSegment::find(lines.strings(), codes).filter(|&(_, with_fund)| with_fund * 2 > without_fund);
    if found.is_none() && without_fund > 0 && ledger.fund.is_none() && run.book.funds.sole().is_none() {
        problems.note(
            Code::MissingColumn,
            ledger.export.place(),
            "some of our lines show none of the book's funds, so their funds are not compared",
            "name its heading with columns = { fund = \"...\" }, or give the ledger's codes under [export.funds]",
        );
    }
    found.map(|(segment, _)| segment)
}

fn remark_on_a_whole_batch(entries: &mut [Comparison], number: u32) {
    let is_absent = entries.iter().all(|entry| entry.theirs.is_zero());
    let missing = if is_absent { "was never loaded" } else { "was reversed, and not loaded again" };
    let doubled = format!("was loaded more than once: {REVERSE}");
    for (outcome, what) in [(Outcome::Missing, missing), (Outcome::Doubled, doubled.as_str())] {
        if entries.len() > 1 && entries.iter().all(|entry| entry.outcome == outcome) {
            entries.iter_mut().for_each(|entry| entry.note = format!("batch {number} {what}"));
        }
    }
}

fn judge(
    entry: &Entry,
    loaded: &Loaded,
    debits: Money,
    segment: Option<FundSegment>,
    codes: &Codes,
) -> (Outcome, String) {
    if loaded.is_empty() {
        return (Outcome::Missing, format!("{}, of {}", entry.description(), entry.date()));
    }
    let [ours, theirs] = nets(entry, loaded, segment, codes);
    // An entry that only moves amounts within an account shows in its debits alone.
    let times = |times: i64| {
        let is_multiple =
            ours.iter().map(|(key, net)| (key, net.times_whole(times))).eq(theirs.iter().map(|(key, &net)| (key, net)));
        is_multiple
            && (!ours.is_empty() || debits == entry.total().times_whole(times) || (times == 1 && debits.is_zero()))
    };
    match (1..=20).find(|&count| times(count)) {
        Some(1) if debits == entry.total() => (Outcome::Agrees, String::new()),
        Some(1) => (Outcome::Agrees, "its lines are added together or offset, and come to the same".to_owned()),
        Some(count) => (Outcome::Doubled, format!("loaded {count} times: {REVERSE}")),
        None if theirs.is_empty() && !ours.is_empty() => {
            (Outcome::Missing, "its lines come to nothing: it was reversed".to_owned())
        }
        None => {
            let mut apart = theirs;
            ours.into_iter().for_each(|(key, net)| *apart.entry(key).or_default() -= net);
            let said = apart.iter().filter(|(_, amount)| !amount.is_zero()).map(|((fund, account, center), amount)| {
                let fund = codes.funds.shown(fund);
                let account = codes.accounts.shown(account);
                let center = codes.cost_centers.shown(center);
                let center = if center.is_empty() { String::new() } else { format!(" / {center}") };
                format!("{fund}{center} {account} {}", amount.grouped())
            });
            (Outcome::Different, format!("theirs less ours: {}", some(&Vec::from_iter(said), 6)))
        }
    }
}

fn nets(entry: &Entry, loaded: &Loaded, segment: Option<FundSegment>, codes: &Codes) -> [Nets; 2] {
    let fund = codes.funds.ours(entry.fund());
    let has_centers = loaded.iter().all(|(coded, _)| coded.cost_center.is_some());
    let mut ours = Nets::new();
    for line in entry.lines() {
        let center = if has_centers { codes.cost_centers.ours(line.cost_center()) } else { CostCenter::default() };
        *ours.entry((fund.clone(), codes.accounts.ours(line.account()), center)).or_default() += line.amount;
    }
    let has_blank = ours.keys().any(|(.., center)| center.as_str().is_empty());
    let mut theirs = Nets::new();
    for (coded, sums) in loaded {
        let fund = match coded.written_fund().or_else(|| segment?.of(&coded.account, codes)) {
            Some(text) => codes.funds.theirs(text).unwrap_or_else(|| text.into()),
            None => fund.clone(),
        };
        let account = codes.accounts.theirs(&coded.account).unwrap_or_else(|| coded.account.as_str().into());
        let center = coded.cost_center.as_deref().filter(|_| has_centers).unwrap_or_default();
        // A ledger fills a blank segment with a code of its own.
        let center = codes
            .cost_centers
            .whole(center)
            .unwrap_or_else(|| if has_blank { CostCenter::default() } else { center.into() });
        *theirs.entry((fund, account, center)).or_default() += sums.net;
    }
    [ours, theirs].map(|nets| nets.into_iter().filter(|(_, net)| !net.is_zero()).collect())
}
