//! How a file gives its pay, and which columns it must therefore have.

use std::collections::BTreeSet;

use super::column::{Column, Item};
use super::enrollment::Insurance;
use super::source::{PayCode, Source};
use super::terms::Reading;
use crate::base::message::{self, RecordKind, say};
use crate::base::money::spelling::{self, DecimalMark};
use crate::base::names::Word;
use crate::base::pay_calendar::Frequency;
use crate::base::problem::{Code, Problems};
use crate::input::files::InputFile;
use crate::input::layout::{AmountCell, Found, Header, Layout, Needs};
use crate::input::preview::Preview;

/// A row's numbers, in hundredths: the items, then these. Hours are in `FINE_PARTS`.
pub const SALARY: usize = Item::COUNT;
pub const HEADCOUNT: usize = Item::COUNT + 1;
pub const AMOUNT: usize = Item::COUNT + 2;
pub const HOURS: usize = Item::COUNT + 3;

const BASIC_PAY: Column = Column::Pay(Item::BasicPay);

#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    BasicPay,
    AnnualSalary,
    /// A row for each pay code, with one amount column.
    Long,
}

fn is_given(column: Column, found: &Found, source: &Source) -> bool {
    found.has(column.index()) || source.column(column).default.is_some()
}

impl Form {
    fn of(found: &Found, source: &Source) -> Form {
        let is_mapped = |column| source.column(column).headings.is_some();
        match found.has(Column::Amount.index())
            && is_given(Column::PayCode, found, source)
            && !source.pay_codes.is_empty()
        {
            true => Form::Long,
            false if found.has(BASIC_PAY.index()) && !is_mapped(Column::AnnualSalary) => Form::BasicPay,
            false if is_mapped(BASIC_PAY) || !is_given(Column::AnnualSalary, found, source) => Form::BasicPay,
            false => Form::AnnualSalary,
        }
    }

    fn uses(self, column: Column) -> bool {
        match column {
            Column::Pay(item) => self != Form::Long && (self == Form::BasicPay || item != Item::BasicPay),
            Column::AnnualSalary | Column::Hours => self == Form::AnnualSalary,
            Column::PayCode | Column::Amount => self == Form::Long,
            _ => true,
        }
    }
}

impl Reading<'_> {
    /// A file as this source would read it.
    pub fn preview(&self, file: &InputFile, wanted: &BTreeSet<u64>) -> Preview {
        Preview::of(file, &self.source.shape, self, wanted)
    }

    /// The required columns that neither the file nor the book gives.
    fn lacking(&self, found: &Found) -> Vec<Column> {
        let has = |column| is_given(column, found, self.source);
        let is_long = !self.source.pay_codes.is_empty();
        let needs = [
            (Column::PeriodEnd, !(self.terms.goes_by_pay_date() && has(Column::PayDate))),
            (Column::RetirementCode, true),
            (BASIC_PAY, !is_long && !has(Column::AnnualSalary)),
            (Column::PayCode, is_long && !has(BASIC_PAY)),
            (Column::Amount, is_long && !has(BASIC_PAY)),
        ];
        needs.into_iter().filter(|&(column, is_needed)| is_needed && !has(column)).map(|(column, _)| column).collect()
    }
}

impl Needs for Reading<'_> {
    fn are_met(&self, found: &Found) -> bool {
        self.lacking(found).is_empty()
    }

    fn settle(&self, header: &Header, found: &mut Found, problems: &Problems) {
        let source = self.source;
        let mut lacking = self.lacking(found);
        lacking.extend((self.funds.sole().is_none() && !is_given(Column::Fund, found, source)).then_some(Column::Fund));
        for name in lacking.into_iter().filter(|&column| source.column(column).headings.is_none()).map(Column::word) {
            let seen = header.shown().map(|shown| format!("; its headings are {shown}")).unwrap_or_default();
            let remedy = say!(
                "under {payroll}, name its heading with columns = {{ {name} = \"...\" }} or give \
                 every row a value with defaults = {{ {name} = ... }}",
                payroll = RecordKind::Payroll,
                name
            )
            .leading_to(message::Reading::Columns);
            problems.error(
                Code::MissingColumn,
                &header.at(header.row(), None),
                format!("there is no {name} column{seen}"),
                remedy,
            );
        }
        if source.pay_lag_days.is_none() && !is_given(Column::PayDate, found, source) {
            let cause = say!("payroll has no `pay_lag_days`, and {file} has no pay_date column", file = header.place);
            let remedy = "add the days from a period's end to its pay date, as pay_lag_days = 12";
            problems.error(Code::MissingKey, &source.place, cause, remedy);
        }
        let form = Form::of(found, source);
        if form == Form::AnnualSalary && self.frequency.is_none() {
            let cause = say!("payroll has no `frequency`, and {file} gives annual salaries", file = header.place);
            let remedy = "say how often they are paid: frequency = \"monthly\", or weekly, biweekly or semi-monthly";
            problems.error(Code::MissingKey, &source.place, cause, remedy);
        }
        // A column that this form of extract does not use is left unread, and awaits an answer unless the book has named it.
        for &column in Column::ALL.iter().filter(|&&column| !form.uses(column)) {
            let said = source.column(column);
            if said.headings.is_some() || said.fixed.is_some() {
                found.pass_over(column.index());
            } else {
                found.cells[column.index()].clear();
            }
        }
    }
}

/// How one file's amounts become the items of pay.
pub struct Recipe {
    pub form: Form,
    /// Where each of the layout's amounts goes.
    pub slots: Vec<usize>,
    /// The numbers of a row before its cells are read.
    pub defaults: [i64; Recipe::SLOTS],
    /// The items that rows can add to.
    pub items: Vec<Item>,
    /// Whether each contribution must be computed, for want of a column.
    pub computed: [bool; 2],
    /// For FEHB and FEGLI, whether the agency's share says who is enrolled.
    pub enrolled_by_share: [bool; 2],
    /// The file or the book says who is enrolled in FEGLI.
    pub has_fegli_enrolled: bool,
    pub has_headcount: bool,
    pub has_hours: bool,
    pub frequency: Option<Frequency>,
}

fn slot(column: Column) -> Option<usize> {
    match column {
        Column::Pay(item) => Some(item as usize),
        Column::AnnualSalary => Some(SALARY),
        Column::Headcount => Some(HEADCOUNT),
        Column::Amount => Some(AMOUNT),
        Column::Hours => Some(HOURS),
        _ => None,
    }
}

impl Recipe {
    pub const SLOTS: usize = HOURS + 1;

    pub fn new(layout: &Layout, reading: &Reading) -> Recipe {
        let source = reading.source;
        let found = &layout.found;
        let form = Form::of(found, source);
        let mut defaults = [0; Recipe::SLOTS];
        defaults[HEADCOUNT] = if found.has(Column::Headcount.index()) { 0 } else { 100 };
        for &column in Column::ALL.iter().filter(|&&column| form.uses(column) && !found.has(column.index())) {
            let cents = source
                .column(column)
                .default
                .as_ref()
                .and_then(|said| spelling::cents(&said.value, DecimalMark::Point).ok());
            if let Some((slot, cents)) = slot(column).zip(cents) {
                defaults[slot] = if slot == HOURS { cents.saturating_mul(AmountCell::FINER) } else { cents };
            }
        }
        let is_supplied = |item: Item| match form {
            Form::Long => {
                source.pay_codes.values().any(|&code| code == PayCode::Adds(item) || code == PayCode::Subtracts(item))
            }
            _ => is_given(Column::Pay(item), found, source),
        };
        Recipe {
            form,
            frequency: reading.frequency,
            slots: layout.amounts.iter().filter_map(|amount| slot(Column::ALL[amount.column])).collect(),
            defaults,
            items: Item::ALL.iter().copied().filter(|&item| item == Item::BasicPay || is_supplied(item)).collect(),
            computed: Item::CONTRIBUTIONS.map(|item| !is_supplied(item)),
            enrolled_by_share: Insurance::BOTH.map(|insurance| insurance.goes_by_share(found)),
            has_fegli_enrolled: is_given(Column::FegliEnrolled, found, source),
            has_hours: is_given(Column::Hours, found, source),
            has_headcount: is_given(Column::Headcount, found, source),
        }
    }
}
