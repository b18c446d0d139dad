//! A ledger's journal lines against the approved entries, one entry at a time.

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::ops::RangeInclusive;

use super::codes::LedgerTranslations;
use super::days::{Cover, Files};
use super::finding::{Check, Comparison, Outcome};
use super::segment::FundSegment;
use crate::base::calendar::Date;
use crate::base::message::{Reading, RecordKind, counted, first_few, say};
use crate::base::money::Money;
use crate::base::names::{AccountNumber, CostCenter, EntryId, FundId};
use crate::base::problem::{Code, Problems};
use crate::base::wording::{list, some};
use crate::book::outside::LedgerFile;
use crate::input::is_short_code;
use crate::input::ledger::{Coded, Lines, Sums};
use crate::ledger::journal::Entry;
use crate::measure::run::Run;
use crate::register::Register;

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

/// A file's lines by entry: those that count, and those that are not posted or are dated outside its days.
fn by_entry<'a>(lines: &'a Lines, days: &RangeInclusive<Date>) -> [BTreeMap<&'a EntryId, Loaded<'a>>; 2] {
    let mut counted: BTreeMap<&EntryId, Loaded> = BTreeMap::new();
    let mut passed_over: BTreeMap<&EntryId, Loaded> = BTreeMap::new();
    for (coded, sums) in &lines.sums {
        let Some(id) = &coded.entry else { continue };
        let counts = coded.unposted.is_none() && coded.date.is_none_or(|date| days.contains(&date));
        let entries = if counts { &mut counted } else { &mut passed_over };
        entries.entry(id).or_default().push((coded, sums));
    }
    [counted, passed_over]
}

fn why_passed_over(lines: &Loaded) -> String {
    let mut reasons = BTreeSet::new();
    for (coded, _) in lines {
        reasons.insert(match (coded.unposted.as_deref(), coded.date) {
            (Some(""), _) => "a blank status".to_owned(),
            (Some(status), _) if is_short_code(status) => format!("the status {status:?}"),
            (None, Some(date)) => format!("the date {date}"),
            _ => "a status that is not in `posted`".to_owned(),
        });
    }
    format!("lines with {} do not count", list(reasons, " or "))
}

fn debits_of(loaded: &Loaded) -> Money {
    loaded.iter().map(|(_, sums)| sums.debits).sum()
}

fn is_copy(entry: &Entry, loaded: &Loaded, segment: Option<FundSegment>, codes: &LedgerTranslations) -> bool {
    matches!(judge(entry, loaded, debits_of(loaded), segment, codes).0, Outcome::Agrees | Outcome::Doubled)
}

pub fn compare(
    run: &Run,
    register: &Register,
    files: &Files,
    cover: &Cover,
    lines: &Lines,
    codes: &LedgerTranslations,
    problems: &Problems,
) -> Vec<Comparison> {
    let (ledger, days) = (cover.record, &cover.days);
    let [mut loaded, passed_over] = by_entry(lines, days);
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
            } else if cover.holds(entry) {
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
        let of_batch = &mut comparisons[first..];
        if !remark_on_lines_passed_over(of_batch, &passed_over) {
            remark_on_a_whole_batch(of_batch, batch.number);
        }
    }
    comparisons.extend(take_second_copies(run, files, cover, &mut strays, codes));
    if !strays.is_empty() {
        let entries = strays.iter().map(|stray| {
            say!(entry_of_batch = "{entry} of batch {batch}", entry = stray.entry.id(), batch = stray.batch)
        });
        let cause = say!(
            ledger_entries_outside_its_days =
                "holds {count} posted outside {from} to {to}, and not compared: {entries}",
            count = counted(strays.len(), "entry"),
            from = days.start(),
            to = days.end(),
            entries = first_few(entries, 3)
        );
        let remedy = say!(
            "if the file covers more days, correct `from` and `date`; if not, the ledger has these in the wrong \
             period, or a second time"
        );
        problems.warn(Code::StrayDate, ledger.export.place(), cause, remedy.leading_to(RecordKind::Ledger));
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
fn take_second_copies(
    run: &Run,
    files: &Files,
    cover: &Cover,
    strays: &mut Vec<Stray>,
    codes: &LedgerTranslations,
) -> Vec<Comparison> {
    let ledger = cover.record;
    let mut doubled = Vec::new();
    for file in &files.all {
        let stated = files.stated_cover(file);
        if !strays.iter().any(|stray| stray.is_copy && stated.holds(stray.entry)) {
            continue;
        }
        let Some(lines) = file.journal() else { continue };
        let (other, others_cover) = (file.record, files.cover(file));
        let is_apart = other.date < *cover.days.start() || ledger.date < *others_cover.days.start();
        if !is_apart {
            continue;
        }
        // What is wrong with that file is said when it is compared itself.
        let segment = fund_segment(run, other, lines, codes, &Problems::default());
        let [loaded, _] = by_entry(lines, &others_cover.days);
        strays.retain(|stray| {
            let is_doubled = stray.is_copy
                && others_cover.holds(stray.entry)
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
    codes: &LedgerTranslations,
    problems: &Problems,
) -> Option<FundSegment> {
    let without_fund = lines.strings().count();
    let found = FundSegment::find(lines.strings(), codes).filter(|&(_, with_fund)| with_fund * 2 > without_fund);
    if found.is_none() && without_fund > 0 && ledger.fund.is_none() && run.book.funds.sole().is_none() {
        problems.note(
            Code::MissingColumn,
            ledger.export.place(),
            "some of our lines show none of the book's funds, so their funds are not compared",
            say!(
                "name its heading with columns = {{ fund = \"...\" }}, or give the ledger's codes under {funds}",
                funds = RecordKind::ExportFunds
            )
            .leading_to(Reading::Columns),
        );
    }
    found.map(|(segment, _)| segment)
}

/// Says whether any entry that does not agree has such lines.
fn remark_on_lines_passed_over(entries: &mut [Comparison], passed_over: &BTreeMap<&EntryId, Loaded>) -> bool {
    let mut has_any = false;
    for entry in entries.iter_mut().filter(|entry| !entry.outcome.is_settled()) {
        if let Some(lines) = entry.entry.as_ref().and_then(|id| passed_over.get(id)) {
            entry.remark(&why_passed_over(lines));
            has_any = true;
        }
    }
    has_any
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
    codes: &LedgerTranslations,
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

fn nets(entry: &Entry, loaded: &Loaded, segment: Option<FundSegment>, codes: &LedgerTranslations) -> [Nets; 2] {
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
        let center = if has_centers { coded.cost_center.as_deref().unwrap_or_default() } else { "" };
        // A ledger fills a blank segment with a code of its own.
        let center = codes
            .cost_centers
            .whole(center)
            .unwrap_or_else(|| if has_blank { CostCenter::default() } else { center.into() });
        *theirs.entry((fund, account, center)).or_default() += sums.net;
    }
    [ours, theirs].map(|nets| nets.into_iter().filter(|(_, net)| !net.is_zero()).collect())
}
