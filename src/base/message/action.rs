//! What she can do about a problem or a finding. The terminal words it as a table of the book or as a command, and the
//! workbench as a link.

use std::fmt;

use super::fact::{Fact, ToFact};
use super::{Message, say};
use crate::base::names::Word;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Action {
    /// Give or change a record. The workbench fills in a new one's form with the values.
    Give(RecordKind, Vec<(&'static str, Fact)>),
    /// Go to a step of the close. The text is the rest of its command line.
    Go(Step, String),
    AddFile,
    /// Change the book where no form reaches.
    EditBook,
    /// Change how a file is read.
    Settle(Reading),
}

/// What can be said about how a file is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Reading {
    Columns,
    Exclusions,
    ControlTotal,
    /// Its heading row, decimal mark, order of dates and the like.
    Shape,
}

pub fn give(kind: RecordKind) -> Action {
    Action::Give(kind, Vec::new())
}

impl Action {
    /// One more value for a new record.
    pub fn with(mut self, key: &'static str, value: impl ToFact) -> Action {
        if let Action::Give(_, values) = &mut self {
            values.push((key, value.to_fact()));
        }
        self
    }

    /// "run `fedjournal review`", or "go to Review".
    pub fn run(self) -> Message {
        Message::by_reader(say!("run {step}", step = self), say!("go to {step}", step = self))
    }
}

impl fmt::Display for Action {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Action::Give(kind, _) if kind.is_list() => write!(out, "[[{}]]", kind.word()),
            Action::Give(kind, _) => write!(out, "[{}]", kind.word()),
            Action::Go(step, rest) if rest.is_empty() => write!(out, "`fedjournal {}`", step.command()),
            Action::Go(step, rest) => write!(out, "`fedjournal {} {rest}`", step.command()),
            Action::AddFile => out.write_str("`files`"),
            Action::EditBook | Action::Settle(_) => out.write_str("the book"),
        }
    }
}

macro_rules! record_kinds {
    (tables { $($table:ident = $table_path:literal,)* } lists { $($list:ident = $list_path:literal,)* }) => {
        /// A table of the book. Its word is its path.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum RecordKind { $($table,)* $($list,)* }

        impl RecordKind {
            /// Whether it is usually written `[[so]]`, since a book has many.
            pub fn is_list(self) -> bool {
                matches!(self, $(RecordKind::$list)|*)
            }
        }

        impl Word for RecordKind {
            const ALL: &'static [RecordKind] = &[$(RecordKind::$table,)* $(RecordKind::$list,)*];

            fn word(self) -> &'static str {
                match self {
                    $(RecordKind::$table => $table_path,)*
                    $(RecordKind::$list => $list_path,)*
                }
            }
        }
    };
}

record_kinds! {
    tables {
        Accounts = "accounts",
        Book = "book",
        Cas412 = "cas412",
        Export = "export",
        ExportFunds = "export.funds",
        ExportOracle = "export.oracle",
        ExportSap = "export.sap",
        Feca = "feca",
        Imputed = "imputed",
        Parties = "parties",
        Payroll = "payroll",
        PayrollCodes = "payroll.codes",
        PayrollColumns = "payroll.columns",
        PayrollPayCodes = "payroll.pay_codes",
        Pers = "pers",
    }
    lists {
        Abnormal = "abnormal",
        Account = "account",
        Accrual = "accrual",
        Allocation = "allocation",
        Cas412Deposit = "cas412.deposit",
        Cas412Period = "cas412.period",
        Cas412Plan = "cas412.plan",
        Checklist = "checklist",
        Closing = "closing",
        Confirmation = "confirmation",
        Cost = "cost",
        Event = "event",
        Factors = "factors",
        FecaChargeback = "feca.chargeback",
        FecaEstimate = "feca.estimate",
        FecaPayment = "feca.payment",
        FecaRatios = "feca.ratios",
        Fehb = "fehb",
        Fund = "fund",
        Leave = "leave",
        Ledger = "ledger",
        Opening = "opening",
        PayrollControl = "payroll.control",
        PersPayroll = "pers.payroll",
        PersRates = "pers.rates",
        PersRemittance = "pers.remittance",
        PersSalaryLimit = "pers.salary_limit",
        PersStatement = "pers.statement",
        Rates = "rates",
        Reconciling = "reconciling",
        Rule = "rule",
        Signoff = "signoff",
        WageBase = "wage_base",
    }
}

impl From<RecordKind> for Action {
    fn from(kind: RecordKind) -> Action {
        give(kind)
    }
}

impl ToFact for RecordKind {
    fn to_fact(&self) -> Fact {
        Fact::Action(give(*self))
    }
}

impl From<Reading> for Action {
    fn from(reading: Reading) -> Action {
        Action::Settle(reading)
    }
}

/// A command that the workbench has a page for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Step {
    Approve,
    Balance,
    Check,
    CheckAll,
    Close,
    Export,
    Files,
    Generate,
    Init,
    Lock,
    Log,
    Next,
    PostClosing,
    Reconcile,
    Restore,
    Review,
    ReviewInDetail,
    Status,
    Variance,
    Worksheet,
}

impl Step {
    fn command(self) -> &'static str {
        match self {
            Step::Approve => "approve",
            Step::Balance => "balance",
            Step::Check => "check",
            Step::CheckAll => "check --all",
            Step::Close => "close",
            Step::Export => "export",
            Step::Files => "files",
            Step::Generate => "generate",
            Step::Init => "init",
            Step::Lock => "lock",
            Step::Log => "log",
            Step::Next => "next",
            Step::PostClosing => "balance --post-closing",
            Step::Reconcile => "reconcile",
            Step::Restore => "restore",
            Step::Review => "review",
            Step::ReviewInDetail => "review --detail",
            Step::Status => "status",
            Step::Variance => "variance",
            Step::Worksheet => "worksheet",
        }
    }

    /// With the rest of its command line, which only the terminal shows.
    pub fn with(self, arguments: impl Into<String>) -> Action {
        Action::Go(self, arguments.into())
    }

    pub fn run(self) -> Message {
        Action::from(self).run()
    }
}

impl From<Step> for Action {
    fn from(step: Step) -> Action {
        step.with("")
    }
}

impl ToFact for Step {
    fn to_fact(&self) -> Fact {
        Fact::Action((*self).into())
    }
}

/// An option of the command line that is a field in the workbench.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Flag {
    Account,
    By,
    CostCenter,
    CurrentSettings,
    Example,
    Format,
    From,
    Fund,
    Reason,
    Restate,
    Through,
    Year,
}

impl Flag {
    /// The option, and the label of its field.
    fn names(self) -> (&'static str, &'static str) {
        match self {
            Flag::Account => ("--account", "Account"),
            Flag::By => ("--by", "Name"),
            Flag::CostCenter => ("--cost-center", "Cost center"),
            Flag::CurrentSettings => ("--current-settings", "Use the book's present ledger codes"),
            Flag::Example => ("--example", "Example"),
            Flag::Format => ("--format", "Format"),
            Flag::From => ("--from", "From"),
            Flag::Fund => ("--fund", "Fund"),
            Flag::Reason => ("--reason", "Reason"),
            Flag::Restate => ("--restate", "Restatement"),
            Flag::Through => ("--through", "Date"),
            Flag::Year => ("--year", "Year"),
        }
    }

    pub fn option(self) -> &'static str {
        self.names().0
    }

    pub fn label(self) -> &'static str {
        self.names().1
    }
}
