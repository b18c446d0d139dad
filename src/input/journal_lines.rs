//! A ledger's journal lines, summed as they are written. Only those with one of our entry ids are kept, so memory does
//! not grow with other people's.

use foldhash::HashMap;

use super::balances::text_of;
use super::grid::Row;
use super::ledger::{ACCOUNT, COST_CENTER, CREDIT, Coded, DATE, ENTRY, FUND, STATUS, Sums};
use super::rows::{At, Cells, Data, Sink};
use super::value::cell;
use super::value::spelling::Unread;
use crate::base::calendar::Date;
use crate::base::message::{Reading, say};
use crate::base::money::Money;
use crate::base::names::EntryId;
use crate::base::problem::{Code, Fault, Severity};
use crate::ledger::journal::find_entry_id;

/// The star is the mark that the `hledger` and `beancount` exports give each entry.
const POSTED: [&str; 3] = ["Posted", "P", "*"];

pub struct Adder<'a> {
    /// The book's own words for a line that is posted.
    posted: &'a [String],
    pub sums: HashMap<Coded, Sums>,
    /// The earliest date of any line, ours or not.
    pub first_day: Option<Date>,
    /// The last date that was read, with its cell, since the next line mostly has the same.
    last_date: Option<(Vec<u8>, Date)>,
    above: Option<Above>,
}

/// The entry of ours that stands right above the line being read.
struct Above {
    entry: EntryId,
    /// Of its lines, and of those below them that have no id.
    net: Money,
    first_without_id: Option<At>,
}

impl Sink for Adder<'_> {
    fn take(&mut self, data: Data, cells: &mut Cells) {
        data.each(cells, |index, row, cells| self.add(row, data.values.of_row(index), cells));
    }

    fn end_block(&mut self) {
        self.above = None;
    }
}

impl Adder<'_> {
    pub fn new(posted: &[String]) -> Adder<'_> {
        Adder { posted, sums: HashMap::default(), first_day: None, last_date: None, above: None }
    }

    fn add(&mut self, row: Row, cents: impl Iterator<Item = i64>, cells: &mut Cells) {
        let layout = cells.layout;
        let id_cell = layout.found.cells[ENTRY][0];
        let entry = find_entry_id(row.cell(id_cell));
        let date = self.date(row, entry.is_some(), cells);
        if entry.is_none() && self.above.is_none() {
            return;
        }
        let mut line = Sums::default();
        for (amount, cents) in layout.amounts.iter().zip(cents) {
            line.add(Sums::of(Money::from_cents(if amount.column == CREDIT { -cents } else { cents })));
        }
        let Some(entry) = entry else { return self.pass_over(row, id_cell, line.net, cells) };
        match &mut self.above {
            Some(above) if above.entry == entry && above.first_without_id.is_none() => above.net += line.net,
            _ => self.above = Some(Above { entry: entry.clone(), net: line.net, first_without_id: None }),
        }
        let coded = Coded {
            entry: Some(entry),
            account: text_of(row, ACCOUNT, cells).unwrap_or_default(),
            fund: text_of(row, FUND, cells),
            cost_center: text_of(row, COST_CENTER, cells),
            date,
            unposted: text_of(row, STATUS, cells).filter(|status| !self.is_posted(status)),
        };
        self.sums.entry(coded).or_default().add(line);
    }

    fn is_posted(&self, status: &str) -> bool {
        let mut words = POSTED.into_iter().chain(self.posted.iter().map(String::as_str));
        words.any(|word| word.eq_ignore_ascii_case(cell::code(status)))
    }

    /// A line whose date is blank or cannot be read is in the file's days, whatever they are.
    fn date(&mut self, row: Row, is_ours: bool, cells: &mut Cells) -> Option<Date> {
        let cell = *cells.layout.found.cells[DATE].first()?;
        let written = row.cell(cell);
        if let Some((last, date)) = &self.last_date
            && last == written
        {
            return Some(*date);
        }
        let text = cell::text(written);
        if text.is_empty() {
            return None;
        }
        let read = cells.date(without_time(&text));
        if let Err(Unread::Bad(code, Fault { cause, remedy })) = read {
            if is_ours {
                let remedy = say!("{remedy}; or put the column in `ignore`", remedy).leading_to(Reading::Columns);
                let cause = say!(line_date_unread = "this {cause}, so the line is counted whatever its day", cause);
                cells.say(Severity::Warning, code, Some(cell), || Fault::new(cause, remedy));
            }
            return None;
        }
        let date = cells.accept(Some(cell), &text, read)?;
        self.first_day = Some(self.first_day.map_or(date, |first| first.min(date)));
        self.last_date = Some((written.to_vec(), date));
        Some(date)
    }

    /// Someone else's line, unless the ledger gives an id only on an entry's first line.
    fn pass_over(&mut self, row: Row, id_cell: usize, net: Money, cells: &mut Cells) {
        let Some(mut above) = self.above.take() else { return };
        if above.net.is_zero() || !cell::text(row.cell(id_cell)).is_empty() {
            return;
        }
        above.net += net;
        let first = *above.first_without_id.get_or_insert(cells.at);
        if !above.net.is_zero() {
            self.above = Some(above);
            return;
        }
        cells.at = first;
        cells.say(Severity::Warning, Code::GivenOnce, Some(id_cell), || {
            Fault::new(
                say!(
                    line_without_id =
                        "this line has no id and is passed over, but it helps to balance the entry above it"
                ),
                say!("if a blank means the same entry as above, add fill_down = [\"entry\"]")
                    .leading_to(Reading::Shape),
            )
        });
    }
}

/// Ledgers stamp their lines, as "2025-10-31 14:02" or "2025-10-31T14:02:07".
fn without_time(text: &str) -> &str {
    match text.split_once(':') {
        Some((to_the_hour, _)) => to_the_hour.rsplit_once([' ', 'T']).map_or(text, |(day, _)| day),
        None => text,
    }
}
