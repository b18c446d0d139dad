//! Reads the dates and codes of a row that is unlike any before it.

use super::column::Column;
use super::enrollment::Insurance;
use super::form::Form;
use super::salary;
use super::source::PayCode;
use super::terms::{Class, Reading};
use crate::base::calendar::Date;
use crate::base::message::{RecordKind, say};
use crate::base::names::{CostCenter, FundId, Unit};
use crate::base::privacy::shown;
use crate::base::problem::{Code, Fault, Severity};
use crate::input::grid::Row;
use crate::input::rows::Cells;
use crate::input::value::cell;
use crate::input::value::spelling::{Unread, has_cents};

const MOST_CODE_BYTES: usize = 250;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct When {
    pub pay_date: Date,
    pub period_end: Date,
    pub period_start: Date,
}

/// Who bears a row's pay, and under which plan.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Charge {
    pub unit: Unit,
    pub class: Class,
    /// Where the pay is of one person who is singled out, that person's place among them.
    pub employee: Option<u32>,
}

/// What else a row's codes say.
#[derive(Clone, Copy)]
pub struct Flags {
    pub pay_code: PayCode,
    /// `None` without a column for it.
    pub fehb: Option<bool>,
    pub fegli: bool,
}

impl When {
    pub const COLUMNS: [Column; 2] = [Column::PeriodEnd, Column::PayDate];

    pub fn read(row: Row, cells: &mut Cells, reading: &Reading) -> Option<When> {
        let lag = reading.source.pay_lag_days;
        let period_end =
            cells.column(row, Column::PeriodEnd.index(), |cells, text| text.map(|text| cells.date(text)).transpose());
        let pay_date = cells.column(row, Column::PayDate.index(), |cells, text| {
            text.filter(|text| !text.is_empty() || lag.is_none() || period_end == Some(None))
                .map(|text| cells.date(text))
                .transpose()
        });
        let period_end = period_end?.or(pay_date?)?;
        Some(When {
            period_start: reading.period_start(period_end),
            period_end,
            pay_date: pay_date?.or_else(|| Some(period_end.plus_days(lag?)))?,
        })
    }
}

fn bad(code: Code) -> impl Fn(Fault) -> Unread {
    move |fault| Unread::Bad(code, fault)
}

fn cell_of(column: usize, cells: &Cells) -> Option<usize> {
    cells.layout.found.cells[column].first().copied()
}

impl Charge {
    pub const COLUMNS: [Column; 4] = [Column::Fund, Column::CostCenter, Column::RetirementCode, Column::PayCode];

    pub fn read(row: Row, cells: &mut Cells, reading: &Reading, form: Form) -> Option<(Charge, Flags)> {
        let fund = fund(row, cells, reading);
        let cost_center = code(row, cells, Column::CostCenter.index()).map(|code| CostCenter::from(code.as_str()));
        let dimensions =
            reading.source.dimensions().map(|(column, name)| Some((name, code(row, cells, column)?.into())));
        let dimensions: Vec<_> = dimensions.collect();
        let class = class(row, cells, reading, form);
        let [fehb, fegli] = Insurance::BOTH.map(|insurance| insurance.read(row, cells));
        let pay_code = if form == Form::Long { pay_code(row, cells, reading)? } else { PayCode::Ignored };
        let charge = Charge {
            unit: Unit {
                fund: fund?,
                cost_center: cost_center?,
                dimensions: dimensions.into_iter().collect::<Option<_>>()?,
            },
            class: class?,
            employee: None,
        };
        Some((charge, Flags { pay_code, fehb: fehb?, fegli: fegli?.unwrap_or(true) }))
    }
}

fn fund(row: Row, cells: &mut Cells, reading: &Reading) -> Option<FundId> {
    let funds = reading.funds;
    cells.column(row, Column::Fund.index(), |_, text| match (text.unwrap_or_default(), funds.sole()) {
        ("", Some(sole)) => Ok(sole.clone()),
        (text, _) => {
            funds.named(text).or_else(|_| funds.named(cell::code(text))).cloned().map_err(bad(Code::UnknownFund))
        }
    })
}

/// A cost center, or the code of a dimension.
fn code(row: Row, cells: &mut Cells, column: usize) -> Option<String> {
    let cell = cell_of(column, cells);
    if let Some(bytes) = cell.map(|cell| row.cell(cell)).filter(|bytes| str::from_utf8(bytes).is_err()) {
        let cause = format!("the file is not UTF-8, so {} is read as Windows-1252", shown(&cell::text(bytes)));
        cells.say_once(
            Severity::Note,
            Code::Encoding,
            cell,
            "",
            Fault::new(cause, "if accents come out wrong, save the file as UTF-8"),
        );
    }
    if let Some(cell) = cell {
        let text = cell::text(row.cell(cell));
        if has_cents(&text) && cells.layout.is_out_of_place(cell, &text) {
            cells.doubt_shift(row, cell);
        }
    }
    cells.column(row, column, |_, text| match text.unwrap_or_default() {
        text if text.len() > MOST_CODE_BYTES => Err(bad(Code::Limit)(Fault::new(
            "is longer than the limit of 250 bytes",
            "use its code, not its description",
        ))),
        text => cell::intact(text).map(|text| cell::composed(text).into_owned()).map_err(bad(Code::BadValue)),
    })
}

fn class(row: Row, cells: &mut Cells, reading: &Reading, form: Form) -> Option<Class> {
    let cell = cell_of(Column::RetirementCode.index(), cells);
    cells.column(row, Column::RetirementCode.index(), |cells, text| {
        let code = cell::code(text.unwrap_or_default());
        let coded = reading.terms.class(code).map_err(bad(Code::Unmapped))?;
        if let Some(Fault { cause, remedy }) = coded.caution {
            let code = code.to_uppercase();
            cells.say_once(
                Severity::Warning,
                Code::Unconfirmed,
                cell,
                &code,
                Fault::new(say!(retirement_code_in_doubt = "{code:?} {cause}", code, cause), remedy),
            );
        }
        if coded.has_firefighters && form == Form::AnnualSalary && salary::is_hourly(cells.layout, reading) {
            let cause = say!(
                firefighters_hours = "firefighters have this code, and their salaries are divided by 2,756 hours, \
                     not the 2,087 used here"
            );
            let remedy =
                "if the file has firefighters, give their pay as basic_pay, in a file or a source of their own";
            cells.say_once(Severity::Warning, Code::Salary, cell, "", Fault::new(cause, remedy));
        }
        Ok(coded.class)
    })
}

fn pay_code(row: Row, cells: &mut Cells, reading: &Reading) -> Option<PayCode> {
    let codes = &reading.source.pay_codes;
    cells.column(row, Column::PayCode.index(), |_, text| {
        let code = cell::code(text.unwrap_or_default()).to_uppercase();
        codes.get(&code).copied().ok_or_else(|| {
            let remedy = match codes.keys().find(|known| known.trim_start_matches('0') == code) {
                Some(known) => say!("did you mean {known:?}? Spreadsheets drop leading zeros", known),
                None => {
                    say!(
                        "add it under {pay_codes}, with the column that it adds to or with \"ignore\"",
                        pay_codes = RecordKind::PayrollPayCodes
                    )
                }
            };
            bad(Code::Unmapped)(Fault::new("is not a pay code that the book maps", remedy))
        })
    })
}
