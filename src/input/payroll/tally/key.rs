//! The first reading of a row that is unlike any before it: which group is its pay of?

use std::hash::{BuildHasher, Hasher};
use std::ops::Range;

use super::{GroupSums, Known, Stop, Tally};
use crate::calendar::Date;
use crate::input::payroll::column::Column;
use crate::input::payroll::extract::GroupKey;
use crate::input::payroll::faults::{At, Kind};
use crate::input::payroll::layout::{Class, PayCode};
use crate::input::payroll::mapping::Form;
use crate::input::scan::Row;
use crate::input::spelling::Unread;
use crate::input::{DateOrder, cell, date, limits};
use crate::money::spelling::DecimalMark;
use crate::names::{CostCenter, FundId, Unit, Word};
use crate::problem::{Fault, Severity};

/// Past this, spellings are forgotten and learnt again.
const MOST_WORDS_REMEMBERED: usize = 1 << 22;
const MOST_COST_CENTER_BYTES: usize = 250;
pub const SAY_ORDER: &str = "say which under [payroll]: date_order = \"month-first\" or \"day-first\"";

/// A row's repeating cells as whole words, which are quicker than bytes to copy, hash and compare.
#[derive(Default)]
pub struct Words(Vec<u64>);

impl Words {
    /// For each run of cells its length, then its bytes; the last word may overlap the one before.
    #[inline]
    pub fn of(&mut self, runs: &[Range<usize>], row: Row) -> &[u64] {
        self.0.clear();
        for run in runs {
            let bytes = row.span(run.clone());
            let Some(last) = bytes.last_chunk() else {
                self.0.push(
                    bytes.iter().fold(0, |word, &byte| word << 8 | u64::from(byte)) | (bytes.len() as u64 + 1) << 56,
                );
                continue;
            };
            self.0.push(bytes.len() as u64);
            self.0.extend(bytes[..bytes.len() - 1].as_chunks().0.iter().map(|word| u64::from_le_bytes(*word)));
            self.0.push(u64::from_le_bytes(*last));
        }
        &self.0
    }
}

#[inline]
pub fn hash(words: &[u64]) -> u64 {
    let mut hasher = foldhash::fast::FixedState::default().build_hasher();
    words.iter().for_each(|&word| hasher.write_u64(word));
    hasher.finish()
}

fn bad(code: &'static str) -> impl Fn(Fault) -> Unread {
    move |fault| Unread::Bad(code, fault)
}

impl Tally<'_> {
    /// Reads a row's repeating cells, and remembers them if they are good.
    #[cold]
    pub(super) fn learn(&mut self, at: At, row: Row) -> Option<Known> {
        let (period_end, pay_date) = self.dates(at, row);
        let (fund, cost_center, class) = (self.fund(at, row), self.cost_center(at, row), self.class(at, row));
        let [fehb, fegli] = [Column::FehbEnrolled, Column::FegliEnrolled].map(|column| self.enrolment(at, row, column));
        let pay_code = if self.mapping.form == Form::Long { self.pay_code(at, row)? } else { PayCode::Ignored };
        let key = GroupKey {
            period_end: period_end?,
            pay_date: pay_date?,
            unit: Unit { fund: fund?, cost_center: cost_center? },
            class: class?,
        };
        let known = Known { fehb: fehb?, fegli: fegli?.unwrap_or(true), pay_code, group: self.group(at, key)? };

        let runs = &self.mapping.key_runs;
        // A row without a period or a code may be a total, so it is never taken on sight.
        let telling = runs.iter().any(|run| row.span(run.clone()).iter().any(u8::is_ascii_alphanumeric))
            && self.blank_keys(row).next().is_none();
        let (whole, words) = (runs.iter().all(|run| run.end <= row.width()), self.words.of(runs, row));
        if whole && telling && self.known_words.len() + words.len() > MOST_WORDS_REMEMBERED {
            self.known.clear();
            self.known_words.clear();
        }
        let (stored, place) = (&mut self.known_words, |start| start..start + words.len());
        if whole && telling && self.known.find(hash(words), |(known, _)| stored[known.clone()] == *words).is_none() {
            let place = place(stored.len());
            stored.extend_from_slice(words);
            self.known.insert_unique(hash(words), (place, known), |(place, _)| hash(&stored[place.clone()]));
        }
        Some(known)
    }

    fn group(&mut self, at: At, key: GroupKey) -> Option<u32> {
        if let Some(&number) = self.group_numbers.get(&key) {
            return Some(number);
        }
        if self.groups.len() == limits::GROUPS {
            self.stop = self.stop.or(Some((at, Stop::ManyGroups)));
            return None;
        }
        let period = *self.period_numbers.entry(key.period_end).or_insert_with(|| {
            self.fingerprints.push((key.period_end, Default::default()));
            self.fingerprints.len() - 1
        });
        let print = &mut self.fingerprints[period].1;
        print.has_cost_centers |= !key.unit.cost_center.as_str().is_empty();
        print.pay_dates.extend(self.mapping.cells.contains_key(&Column::PayDate).then_some(key.pay_date));
        let number = self.groups.len() as u32;
        self.group_numbers.insert(key.clone(), number);
        self.groups.push(GroupSums::new(key, period, at, self.reading));
        Some(number)
    }

    /// Reads a column from its cell, or from what the book gives in its place. `read` sees `None` if there is neither.
    fn column<T>(
        &mut self,
        at: At,
        row: Row,
        column: Column,
        read: impl FnOnce(&mut Self, Option<&str>) -> Result<T, Unread>,
    ) -> Option<T> {
        let (layout, cell) = (self.reading.layout, self.mapping.cells.get(&column).copied());
        let own = cell.map(|cell| cell::text(row.cell(cell)));
        let stand_ins = if cell.is_some() { &layout.blanks } else { &layout.defaults };
        let text = own
            .as_deref()
            .filter(|text| !text.is_empty())
            .or(stand_ins.get(&column).map(|(text, _)| text.as_str()))
            .or(own.as_deref());
        let read = match read(self, text) {
            Err(Unread::Bad(code, _)) if text == Some("") => {
                let remedy = format!(
                    "fill it in, or say what a blank means under [payroll]: blanks = {{ {} = \"...\" }}",
                    column.word()
                );
                Err(Unread::Bad(code, Fault::new(format!("stands where {} is required", column.word()), remedy)))
            }
            read => read,
        };
        self.accept(at, cell, text.unwrap_or_default(), read)
    }

    fn dates(&mut self, at: At, row: Row) -> (Option<Date>, Option<Date>) {
        let lag = self.reading.layout.pay_lag_days;
        let period_end =
            self.column(at, row, Column::PeriodEnd, |tally, text| text.map(|text| tally.date(at, text)).transpose());
        let pay_date = self.column(at, row, Column::PayDate, |tally, text| {
            text.filter(|text| !text.is_empty() || lag.is_none()).map(|text| tally.date(at, text)).transpose()
        });
        let (Some(period_end), Some(pay_date)) = (period_end, pay_date) else { return (None, None) };
        (period_end.or(pay_date), pay_date.or_else(|| Some(period_end?.plus_days(lag?))))
    }

    fn date(&mut self, at: At, text: &str) -> Result<Date, Unread> {
        let read = self.spelling.date(text)?;
        let order = self.spelling.order;
        if self.reading.layout.stated.date_order.is_some()
            || date::read(text, order.other()).is_none_or(|other| other == read)
        {
            return Ok(read);
        }
        self.read_either_way = true;
        let foreign = text.contains('.') || self.spelling.mark == DecimalMark::Comma || self.header.delimiter == b';';
        let (faults, which) = match order {
            DateOrder::DayFirst => (&mut self.faults, "another"),
            DateOrder::MonthFirst if foreign => (&mut self.doubtful_dates, "no"),
            DateOrder::MonthFirst => return Ok(read),
        };
        faults.add(Kind { severity: Severity::Warning, code: "date-order", cell: None }, at, 0, "", || {
            (
                format!("{text:?} is read as {read}, since {which} date in the file shows that days come first"),
                SAY_ORDER.into(),
            )
        });
        Ok(read)
    }

    fn fund(&mut self, at: At, row: Row) -> Option<FundId> {
        let funds = self.reading.funds;
        self.column(at, row, Column::Fund, |_, text| match (text.unwrap_or_default(), funds.sole()) {
            ("", Some(sole)) => Ok(sole.clone()),
            (text, _) => {
                funds.named(text).or_else(|_| funds.named(cell::code(text))).cloned().map_err(bad("unknown-fund"))
            }
        })
    }

    fn cost_center(&mut self, at: At, row: Row) -> Option<CostCenter> {
        let cell = self.mapping.cells.get(&Column::CostCenter).copied();
        let unfilled = self.header.in_workbook && !self.reading.layout.blanks.contains_key(&Column::CostCenter);
        if unfilled && cell.is_some_and(|cell| row.cell(cell).is_empty()) {
            self.faults.add(Kind { severity: Severity::Note, code: "no-cost-center", cell }, at, 0, "", || {
                (
                    "a row with a blank here has no cost center".into(),
                    "if the cell is merged, fill it in each row".into(),
                )
            });
        }
        if cell.is_some_and(|cell| str::from_utf8(row.cell(cell)).is_err()) {
            let text = cell::text(row.cell(cell.unwrap_or_default()));
            self.faults.add(Kind { severity: Severity::Note, code: "encoding", cell }, at, 0, "", || {
                (
                    format!("the file is not UTF-8, so it is read as Windows-1252: {text:?}"),
                    "if that is not its spelling, save the file as UTF-8".into(),
                )
            });
        }
        self.column(at, row, Column::CostCenter, |_, text| match text.unwrap_or_default() {
            text if text.len() > MOST_COST_CENTER_BYTES => {
                Err(bad("limit")(Fault::new("is longer than the limit of 250 bytes", "use the cost center's code")))
            }
            text if cell::is_social_security_number(text) => Err(bad("bad-value")(Fault::new(
                "looks like a Social Security number",
                "check that the columns line up with their headings",
            ))),
            text => cell::intact(text).map(|text| cell::composed(text).as_ref().into()).map_err(bad("bad-value")),
        })
    }

    fn class(&mut self, at: At, row: Row) -> Option<Class> {
        let cell = self.mapping.cells.get(&Column::RetirementCode).copied();
        self.column(at, row, Column::RetirementCode, |tally, text| {
            let code = cell::code(text.unwrap_or_default());
            let coded = tally.reading.terms.class(code).map_err(bad("unknown-code"))?;
            if let Some(caution) = coded.caution {
                let (kind, code) =
                    (Kind { severity: Severity::Warning, code: "unconfirmed-code", cell }, code.to_uppercase());
                tally.faults.add(kind, at, 0, &code, || (format!("{code:?} {}", caution.cause), caution.remedy));
            }
            Ok(coded.class)
        })
    }

    fn enrolment(&mut self, at: At, row: Row, column: Column) -> Option<Option<bool>> {
        self.column(at, row, column, |_, text| text.map(cell::yes_or_no).transpose().map_err(bad("bad-value")))
    }

    fn pay_code(&mut self, at: At, row: Row) -> Option<PayCode> {
        let codes = &self.reading.layout.pay_codes;
        self.column(at, row, Column::PayCode, |_, text| {
            let code = cell::code(text.unwrap_or_default()).to_uppercase();
            codes.get(&code).copied().ok_or_else(|| {
                let padded = codes.keys().find(|known| known.trim_start_matches('0') == code);
                let remedy = match padded {
                    Some(known) => format!("did you mean {known:?}? Spreadsheets drop leading zeros"),
                    None => "add it under [payroll.pay_codes], with the column that it adds to or with \"ignore\""
                        .to_owned(),
                };
                bad("unknown-code")(Fault::new("is not a pay code that the book maps", remedy))
            })
        })
    }
}
