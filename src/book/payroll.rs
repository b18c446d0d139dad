//! The `[payroll]` table, or each `[[payroll]]` of several.

use std::collections::BTreeMap;

use super::scope::{FUND, Scope, refuse_repeats};
use super::section::{Records, Section};
use super::{category, pers};
use crate::base::calendar::Date;
use crate::base::dimension::Dimension;
use crate::base::message::{Message, RecordKind, say};
use crate::base::names::{SourceName, words};
use crate::base::pay_calendar::Frequency;
use crate::base::problem::{Code, Fault};
use crate::base::record::{Key, Record, Regime, keys, labelled};
use crate::input::keys::{COLUMNS, DEFAULTS};
use crate::input::payroll::{Class, FILES, FREQUENCY, PAY_CODES, PAY_LAG_DAYS, Source};
use crate::ledger::rules::Coding;

words! {
    /// What is done with the pay period that straddles a fund's expiry.
    Straddling { AsCoded = "as-coded", Split = "split" }
}

words! {
    Accrue { Monthly = "monthly", Quarterly = "quarterly" }
}

words! {
    /// When a provider that posts the payroll expenses a period.
    ExpensedOn { PayDate = "pay_date", PeriodEnd = "period_end" }
}

pub const NAME: Key<SourceName> = Key::new("name", "Name").help("It is needed when the book has several payrolls.");
pub const DEFAULT_FUND: Key<String> = FUND.within(DEFAULTS).label("Fund of the files that name none").rare();
pub const CODES: Key = Key::pairs("codes", "What your own retirement codes stand for")
    .help("One to a line: your code, an equals sign, and its category.");
pub const ACCRUE: Key<Accrue> = Key::new("accrue", "Accrue automatically")
    .one_of(|| labelled(&[(Accrue::Monthly, "At each month's end"), (Accrue::Quarterly, "At each quarter's end")]))
    .blank("No");
const ACCRUE_FROM: Key<Date> = Key::new("accrue_from", "First automatic accrual").rare();
const REGULAR: Key<Date> = Key::new("regular", "The end of any regular period").rare();
const UNTIL: Key<Date> = Key::new("until", "Last day of work")
    .rare()
    .help("Give it when this payroll has ended, as when you change providers.");
pub const POST: Key<bool> = Key::new("post", "This book posts the pay")
    .rare()
    .only(Regime::FEDERAL)
    .blank("Yes, as usual")
    .help("Choose No if your payroll provider already posts pay to the ledger.");
const EXPENSED_ON: Key<ExpensedOn> = Key::new("expensed_on", "The provider expenses each period")
    .one_of(|| labelled(&[(ExpensedOn::PayDate, "On its pay date"), (ExpensedOn::PeriodEnd, "On its last day")]))
    .rare()
    .only(Regime::FEDERAL)
    .help("Only if the provider posts the pay. The days after the last period that it has expensed are accrued.");
pub const STRADDLING: Key<Straddling> =
    Key::new("straddling", "The period that straddles a fund's expiry").rare().only(Regime::FEDERAL).one_of(|| {
        labelled(&[
            (Straddling::AsCoded, "Leave it as the extract codes it"),
            (Straddling::Split, "Divide it between the two funds"),
        ])
    });
const STRADDLING_FROM: Key<Date> = Key::new("straddling_from", "Divide that period from")
    .rare()
    .only(Regime::FEDERAL)
    .help("Funds that expired before this day keep the period as it is coded.");
pub const TRUE_UP_FROM: Key<Date> =
    Key::new("true_up_from", "True up expired funds from").rare().only(Regime::FEDERAL).help(
        "For funds that expire on the day before this or later, actual pay corrects the year-end accrual. The \
     straddling period must be divided.",
    );

/// Only a federal payroll has a usual frequency.
pub fn frequency(regime: Regime) -> Key<Frequency> {
    match regime {
        Regime::Ussgl => FREQUENCY.only(Regime::FEDERAL).blank("Every two weeks, as usual"),
        Regime::Cas412 | Regime::OregonPers => FREQUENCY.only(Regime::NONFEDERAL),
    }
}

pub(super) fn section() -> Section {
    Section {
        title: "Payroll settings",
        one: "a payroll",
        about: "How often each payroll is paid and accrued. A new payroll begins with its first file.",
        regimes: &[Regime::Ussgl, Regime::OregonPers],
        keys: keys![
            NAME,
            FILES,
            frequency(Regime::Ussgl),
            frequency(Regime::OregonPers),
            PAY_LAG_DAYS,
            ACCRUE,
            DEFAULT_FUND,
            ACCRUE_FROM,
            REGULAR,
            UNTIL,
            POST,
            EXPENSED_ON,
            STRADDLING,
            STRADDLING_FROM,
            TRUE_UP_FROM,
            CODES,
            PAY_CODES
        ],
        records: Records::FromFiles,
        ..Section::of(RecordKind::Payroll)
    }
}

#[derive(Clone, Debug)]
pub struct Payroll {
    /// Empty where the book has one source and does not name it.
    pub name: SourceName,
    pub source: Source,
    pub post: bool,
    pub expensed_on: Option<ExpensedOn>,
    /// A federal source is biweekly unless it says otherwise.
    pub frequency: Option<Frequency>,
    /// The end of any regular period.
    pub regular: Option<Date>,
    /// Its last day of work.
    pub until: Option<Date>,
    /// How often it is accrued without a record, and from when.
    pub accrue: Option<Accrue>,
    pub accrue_from: Option<Date>,
    straddling: Straddling,
    /// Funds that expired before this day keep their straddling period as it is coded.
    straddling_from: Option<Date>,
    /// Funds that expire on the day before this, or later, have their last accrual trued up.
    true_up_from: Option<Date>,
    /// The employer's own codes, in upper case.
    codes: BTreeMap<String, Class>,
}

pub(super) fn read(book: &Record, scope: &Scope, coding: &Coding, regime: Regime) -> Vec<Payroll> {
    let are_several = book.items(RecordKind::Payroll).len() > 1;
    let sources = book.tables(RecordKind::Payroll, |record| {
        if are_several && !record.has(NAME) {
            record.missing(NAME, "the book has several sources of payroll: name each, as name = \"lab\"");
        }
        Some(Payroll::read(record, scope, coding, regime))
    });
    let named = sources.iter().filter(|payroll| !payroll.name.as_str().is_empty());
    refuse_repeats(
        named.map(|payroll| (&payroll.name, &payroll.source.place)),
        "a payroll of this name",
        book.problems,
    );
    sources
}

/// Those that rules set are read from a column only if it is mapped, so that no book's codes change by themselves.
fn mapped_dimensions(record: &Record, coding: &Coding) -> Vec<Dimension> {
    let mut mapped = Vec::new();
    for dimension in coding.of_payroll() {
        let Some(column) = record.field(COLUMNS).and_then(|columns| columns.inner(dimension.name())) else { continue };
        if !coding.declared.contains(&dimension) {
            let remedy =
                say!("add dimensions = [{name:?}] under {book}", name = dimension.name(), book = RecordKind::Book);
            column.check::<()>(
                Err(Fault::new("is not among the book's `dimensions`", remedy)),
                Code::BadValue,
                record.problems,
            );
        }
        mapped.push(dimension);
    }
    mapped
}

impl Payroll {
    fn read(record: &Record, scope: &Scope, coding: &Coding, regime: Regime) -> Payroll {
        let is_federal = regime == Regime::Ussgl;
        let codes = record.pairs(CODES).iter().filter_map(|field| {
            let class = match is_federal {
                true => field.check(
                    category::named_class(&field.read::<String>(record.problems)?),
                    Code::Unmapped,
                    record.problems,
                ),
                false => pers::read_code(field, record.problems),
            };
            Some((field.key.trim().to_uppercase(), class?))
        });
        let source =
            Source::read(record, scope.folder, &[scope.dimensions.clone(), mapped_dimensions(record, coding)].concat());
        let frequency = source.frequency.or(is_federal.then_some(Frequency::Biweekly));
        if record.has(REGULAR) && !is_federal && !record.has(FREQUENCY) {
            record.missing(FREQUENCY, "`regular` is a day of a calendar: say which, as frequency = \"monthly\"");
        }
        let post = record.get(POST).unwrap_or(true);
        if post {
            record.refuse(
                EXPENSED_ON,
                "is for pay that the provider posts",
                "add post = false, or take `expensed_on` out",
            );
        } else if !record.has(EXPENSED_ON) {
            let remedy = say!(
                "say when the provider expenses a period, as expensed_on = \"pay_date\" or \
                 \"period_end\"; or give each {accrual} with its `base`",
                accrual = RecordKind::Accrual
            );
            record.refuse(ACCRUE, "is given beside post = false", remedy);
        }
        if !record.has(ACCRUE) {
            record.refuse(ACCRUE_FROM, "is given without `accrue`", "add accrue = \"monthly\" or \"quarterly\"");
        }
        let straddling = record.get(STRADDLING).unwrap_or(Straddling::AsCoded);
        if straddling != Straddling::Split {
            let cause = "needs the period that straddles a fund's expiry to be divided";
            record.refuse(TRUE_UP_FROM, cause, "add straddling = \"split\"");
        }
        Payroll {
            accrue: record.get(ACCRUE),
            accrue_from: record.get(ACCRUE_FROM),
            name: record.get(NAME).unwrap_or_default(),
            codes: codes.collect(),
            source,
            post,
            expensed_on: record.get(EXPENSED_ON),
            frequency,
            regular: record.get(REGULAR),
            until: record.get(UNTIL),
            straddling,
            true_up_from: record.get(TRUE_UP_FROM),
            straddling_from: record.get(STRADDLING_FROM),
        }
    }

    /// Whether the period that straddles this expiry is divided by weekdays.
    pub fn splits_at(&self, expiry: Date) -> bool {
        self.straddling == Straddling::Split && self.straddling_from.is_none_or(|from| from <= expiry)
    }

    /// Whether a fund that expires on this day has its last accrual trued up.
    pub fn trues_up_at(&self, expiry: Date) -> bool {
        self.splits_at(expiry) && self.true_up_from.is_some_and(|from| from <= expiry.plus_days(1))
    }

    /// The day on which rows are an expense in the ledger.
    pub fn expensed(&self, period_end: Date, pay_date: Date) -> Date {
        if self.expensed_on == Some(ExpensedOn::PayDate) { pay_date } else { period_end }
    }

    pub fn own_class(&self, code: &str) -> Option<Class> {
        self.codes.get(&code.to_uppercase()).copied()
    }

    /// " of payroll "lab"", to follow a noun; nothing if it has no name.
    pub fn of(&self) -> Message {
        if self.name.as_str().is_empty() {
            return Message::default();
        }
        say!(of_payroll = " of payroll {name:?}", name = self.name)
    }
}
