//! What a file is for.

use crate::base::names::{Word, words};
use crate::book::{AS_OF, FUND, Regime, feca, leave, outside, section};
use crate::edit::file::BookFile;
use crate::edit::question::{Question, questions_of};
use crate::edit::written::Written;

words! {
    /// Each is spelt as the form of its records is.
    Purpose {
        Payroll = "payroll", Leave = "leave", Ledger = "ledger", Opening = "opening", HeadCounts = "fehb",
        Chargebacks = "feca-chargeback", Costs = "cost", Statements = "pers-statement", Remittances = "pers-remittance",
    }
}

impl Purpose {
    /// Those that fit the kind of book.
    pub fn all_for(file: &BookFile) -> Vec<Purpose> {
        let regime = Written::parse(file.place(), &file.text).map_or(Regime::Ussgl, |book| book.regime());
        let sections = section::for_regime(regime);
        let fits = |purpose: &Purpose| sections.iter().any(|section| section.id == purpose.word());
        Purpose::ALL.iter().copied().filter(fits).collect()
    }

    pub fn title(self) -> &'static str {
        match self {
            Purpose::Payroll => "A payroll extract",
            Purpose::Leave => "Hours of annual leave",
            Purpose::Ledger => "The ledger's trial balance or journal lines, to reconcile",
            Purpose::Opening => "Opening balances",
            Purpose::HeadCounts => "FEHB head counts",
            Purpose::Chargebacks => "FECA bills",
            Purpose::Costs => "Costs computed elsewhere",
            Purpose::Statements => "PERS statements",
            Purpose::Remittances => "Payments to PERS",
        }
    }

    /// For a column of a list.
    pub fn short_title(self) -> &'static str {
        match self {
            Purpose::Payroll => "Payroll",
            Purpose::Leave => "Leave",
            Purpose::Ledger => "Ledger",
            other => other.title(),
        }
    }

    pub fn table(self) -> &'static str {
        match self {
            Purpose::Chargebacks => "feca.chargeback",
            Purpose::Statements => "pers.statement",
            Purpose::Remittances => "pers.remittance",
            other => other.word(),
        }
    }

    /// Where in the book's folder such files go.
    pub(super) fn folder(self) -> &'static str {
        match self {
            Purpose::Payroll | Purpose::Leave | Purpose::Ledger => self.word(),
            _ => "tables",
        }
    }

    /// What the record may say for all of the file's rows.
    pub(super) fn questions(self) -> Vec<Question> {
        let fund = FUND.optional().help("It is used for the rows that name no fund.").into();
        match self {
            Purpose::Payroll | Purpose::Statements | Purpose::Remittances => Vec::new(),
            Purpose::Ledger => questions_of(&outside::ledger_section()),
            Purpose::Leave => vec![AS_OF.into(), fund, leave::BENEFITS.into()],
            Purpose::Chargebacks => {
                vec![fund, feca::QUARTERS.label("Quarters that each row covers").help("If it is blank, one.").into()]
            }
            Purpose::Opening | Purpose::HeadCounts | Purpose::Costs => vec![fund],
        }
    }
}

/// A column's name in her words.
pub(super) fn label(key: &str) -> String {
    let label = match key {
        "period_end" => "Last day of the period",
        "employee_id" => "Employee id",
        "other_pay" => "Other pay, such as overtime",
        "one_time_pay" => "Awards and lump sums",
        "employee_retirement" => "Retirement withheld",
        "agency_retirement" => "Agency's retirement share",
        "agency_fehb" => "Agency's FEHB share",
        "agency_fegli" => "Agency's FEGLI share",
        "agency_fica" => "Agency's FICA share",
        "agency_tsp" => "Agency's TSP share",
        "fehb_enrolled" => "Enrolled in FEHB",
        "fegli_enrolled" => "Enrolled in FEGLI",
        "headcount" => "Head count",
        "entry" => "Entry id",
        "sign" => "Debit or credit mark",
        _ => "",
    };
    let mut letters = key.chars().map(|letter| if letter == '_' { ' ' } else { letter });
    match label {
        "" => letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect(),
        label => label.to_owned(),
    }
}
