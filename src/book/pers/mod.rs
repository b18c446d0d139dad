//! The `[pers]` records: payroll totals and remittances here, and rates and statements in files of their own.

mod member;
mod rates;
mod statement;

use super::factors::Attribution;
use super::scope::{AMOUNT, COST_CENTER, FUND, Scope, not_negative, refuse_repeats};
use super::section::{Season, Section};
use crate::base::calendar::Date;
use crate::base::message::{RecordKind, say};
use crate::base::money::{Money, Rate};
use crate::base::names::Unit;
use crate::base::problem::{Code, Place};
use crate::base::record::{self, Key, Record, Regime, keys};
use crate::input::column;
use crate::input::records::Gist;
pub use member::{CLASSES, Iap, Member, PayrollClass, named_class, read_code};
pub(super) use rates::section as rates_section;
pub use rates::{FROM, Floor, IAP, Method, OPSRP_GENERAL, OPSRP_POLICE_FIRE, Rates, TIER_NORMAL_COST, TIER_UAL};
pub use statement::{SalaryLimit, Statement};
pub(super) use statement::{salary_limit_section, section as statement_section};

const PAY_DATE: Key<Date> = Key::new("pay_date", "Pay date").required();
const PERIOD_END: Key<Date> = Key::new("period_end", "Last day of the period").help("An accrual needs it.");
const TIER_PAY: Key<Money> = Key::new("tier", "Tier One and Two");
const GENERAL_PAY: Key<Money> = Key::new("opsrp_general", "OPSRP general service");
const POLICE_FIRE_PAY: Key<Money> = Key::new("opsrp_police_fire", "OPSRP police and fire");
const TIER_POLICE_FIRE_PAY: Key<Money> = Key::new("tier_police_fire", "Tier One and Two police and fire").rare();
const OWN_IAP: Key<Iap> = IAP.rare().blank("As the rates say");
const REMITTED: Key<Date> = Key::new("remitted", "Paid to PERS on").rare();

pub(super) fn payroll_section() -> Section {
    Section {
        id: "pers-payroll",
        title: "Payroll totals",
        one: "a payroll's totals",
        about: "Subject salary by class for a pay date, if you have no extract.",
        season: Season::Month,
        regimes: &[Regime::OregonPers],
        keys: keys![
            PAY_DATE,
            PERIOD_END,
            FUND,
            TIER_PAY,
            GENERAL_PAY,
            POLICE_FIRE_PAY,
            TIER_POLICE_FIRE_PAY,
            OWN_IAP,
            REMITTED,
            COST_CENTER
        ],
        ..Section::of(RecordKind::PersPayroll)
    }
}

const PAID_ON: Key<Date> = Key::new("date", "Paid on").required();
const AMOUNT_PAID: Key<Money> = AMOUNT.optional().help("If it is blank, the payment is whatever is due.");

pub(super) fn remittance_section() -> Section {
    Section {
        id: "pers-remittance",
        title: "Payments to PERS",
        one: "a payment",
        about: "When each pay date's contributions were paid.",
        season: Season::Month,
        regimes: &[Regime::OregonPers],
        keys: keys![PAY_DATE.label("For the pay date"), PAID_ON, AMOUNT_PAID],
        columns: vec![column(PAY_DATE), column(PAID_ON).grouping(), column(AMOUNT_PAID)],
        ..Section::of(RecordKind::PersRemittance)
    }
}

#[derive(Clone, Debug, Default)]
pub struct Pers {
    /// In order of `from`.
    pub rates: Vec<Rates>,
    pub payrolls: Vec<Payroll>,
    pub remittances: Vec<Remittance>,
    /// In order of date.
    pub statements: Vec<Statement>,
    pub salary_limits: Vec<SalaryLimit>,
    pub iap_rate: Option<(Rate, Attribution)>,
}

#[derive(Clone, Debug)]
pub struct Payroll {
    pub period_end: Option<Date>,
    pub pay_date: Date,
    pub unit: Unit,
    /// By payroll class.
    pub pay: [Money; CLASSES],
    /// Without it, the rates say.
    pub iap: Option<Iap>,
    pub remitted: Option<Date>,
    pub place: Place,
}

/// A payment towards what is due for a pay date.
#[derive(Clone, Debug)]
pub struct Remittance {
    pub pay_date: Date,
    pub date: Date,
    /// Without it, all that is due.
    pub amount: Option<Money>,
    pub place: Place,
}

impl Pers {
    pub(super) fn read(book: &Record, scope: &Scope) -> Pers {
        let problems = book.problems;
        let iap_rate = record::shipped("nonfederal/oregon-pers-iap.toml", problems, |file| {
            Some((file.required("rate")?, Attribution { text: file.required("source")?, place: file.place.clone() }))
        });
        let read = book.table(RecordKind::Pers, |section| {
            let payrolls = section.tables(RecordKind::PersPayroll, |record| {
                let (pay_date, unit) = (record.get(PAY_DATE), scope.unit(record));
                let classes = [TIER_PAY, GENERAL_PAY, POLICE_FIRE_PAY, TIER_POLICE_FIRE_PAY];
                let pay = classes.map(|class| not_negative(record, class).unwrap_or_default());
                if !classes.iter().any(|&class| record.has(class)) {
                    record
                        .missing(TIER_PAY, "give the pay of at least one of tier, opsrp_general and opsrp_police_fire");
                }
                let remitted = not_before(record, REMITTED, pay_date);
                let (period_end, iap) = (record.get(PERIOD_END), record.get(OWN_IAP));
                Some(Payroll {
                    period_end,
                    iap,
                    pay_date: pay_date?,
                    unit: unit?,
                    pay,
                    remitted,
                    place: record.place.clone(),
                })
            });
            let read = |record: &Record| Remittance::read(record, scope);
            let remittances = scope.records(section, &remittance_section(), read, Remittance::gist);
            let statements =
                scope.records(section, &statement_section(), |record| Statement::read(record, scope), Statement::gist);
            let salary_limits = section.tables(RecordKind::PersSalaryLimit, SalaryLimit::read);
            Some(Pers {
                statements,
                salary_limits,
                rates: section.tables(RecordKind::PersRates, Rates::read),
                payrolls,
                remittances,
                iap_rate,
            })
        });
        let mut pers = read.unwrap_or_default();
        refuse_repeats(
            pers.rates.iter().map(|rates| (rates.from, &rates.source.place)),
            "a set of rates from that date",
            problems,
        );
        refuse_repeats(
            pers.payrolls.iter().map(|pay| ((pay.pay_date, &pay.unit, pay.iap), &pay.place)),
            "that pay date's payroll",
            problems,
        );
        refuse_repeats(
            pers.remittances.iter().map(|paid| ((paid.pay_date, paid.date, paid.amount), &paid.place)),
            "this remittance",
            problems,
        );
        refuse_repeats(pers.statements.iter().map(|own| (own.date, &own.place)), "a statement of that date", problems);
        refuse_repeats(
            pers.salary_limits.iter().map(|own| (own.year, &own.place)),
            "that year's salary limit",
            problems,
        );
        pers.statements.sort_by_key(|statement| statement.date);
        pers.rates.sort_by_key(|rates| rates.from);
        pers
    }

    pub fn rates_on(&self, pay_date: Date) -> Option<&Rates> {
        self.rates.iter().rev().find(|rates| rates.from <= pay_date)
    }
}

impl Remittance {
    fn read(record: &Record, scope: &Scope) -> Option<Remittance> {
        let pay_date = record.get(PAY_DATE);
        let date = not_before(record, PAID_ON, pay_date);
        if scope.is_left_blank(record, AMOUNT_PAID) {
            let cause = say!(
                blank_remittance = "this row has no amount, so it is taken to pay all that is due for its pay date"
            );
            let remedy = "fill it in; if nothing was paid, take the row out or add blanks = { amount = \"0\" }";
            record.problems.warn(Code::BadAmount, record.place, cause, remedy);
        }
        let amount = record.get(AMOUNT_PAID);
        Some(Remittance { pay_date: pay_date?, date: date?, amount, place: record.place.clone() })
    }

    fn gist(&self) -> Gist {
        Gist { matter: self.pay_date.to_string(), ..Gist::on(self.date, self.amount.unwrap_or_default()) }
    }
}

fn not_before(record: &Record, key: Key<Date>, pay_date: Option<Date>) -> Option<Date> {
    let date = record.get(key)?;
    if Some(date) < pay_date {
        record.refuse(key, "is before the pay date", "give the day that PERS was paid");
        return None;
    }
    Some(date)
}
