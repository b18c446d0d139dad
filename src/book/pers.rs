//! The `[pers]` rates, payroll totals and remittances.

use super::category::UNCOVERED;
use super::factors::{Attribution, share_of_pay};
use super::scope::{Scope, not_negative, refuse_repeats};
use crate::base::calendar::Date;
use crate::base::money::{Money, Rate};
use crate::base::names::{Unit, Word, words};
use crate::base::problem::{Code, Fault, Place};
use crate::base::record::{self, Record};
use crate::input::payroll::Class;
use crate::input::records::Gist;
use crate::input::{Holds, Key};

pub(super) const REMITTANCE: [Key; 3] = [
    Key::new("pay_date", Holds::Date).required(),
    Key::new("date", Holds::Date).required().grouping(),
    Key::new("amount", Holds::Dollars),
];

words! {
    PayrollClass { Tier = "tier", OpsrpGeneral = "opsrp_general", OpsrpPoliceFire = "opsrp_police_fire" }
}

words! {
    Method { Combined = "combined", Separate = "separate" }
}

words! {
    Floor { Pooled = "pooled", PerClass = "per-class" }
}

words! {
    Iap { None = "none", Withheld = "withheld", Employer = "employer" }
}

#[derive(Clone, Debug, Default)]
pub struct Pers {
    /// In order of `from`.
    pub rates: Vec<Rates>,
    pub payrolls: Vec<Payroll>,
    pub remittances: Vec<Remittance>,
    pub iap_rate: Option<(Rate, Attribution)>,
}

#[derive(Clone, Debug)]
pub struct Rates {
    pub from: Date,
    pub method: Method,
    pub floor: Floor,
    /// By payroll class.
    pub normal_cost: [Rate; 3],
    /// For each class, a rate that its pay would need and the book does not give.
    pub lacking: [Option<&'static str>; 3],
    pub tier_ual: Rate,
    /// The whole rate that `tier_ual` was derived from, if it was.
    pub tier_rate: Option<Rate>,
    pub opsrp_ual: Rate,
    pub health_tier: Rate,
    pub health_opsrp: Rate,
    pub iap: Iap,
    pub source: Attribution,
}

#[derive(Clone, Debug)]
pub struct Payroll {
    pub period_end: Option<Date>,
    pub pay_date: Date,
    pub unit: Unit,
    /// By payroll class.
    pub pay: [Money; 3],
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

/// The class of a payroll class's name, or of `none`.
pub fn named_class(name: &str) -> Result<Class, Fault> {
    match PayrollClass::from_word(name) {
        Ok(class) => Ok(Class(class as usize)),
        Err(_) if name.eq_ignore_ascii_case("none") => Ok(UNCOVERED),
        Err(_) => Err(Fault::new(
            "is not a PERS payroll class",
            "the classes are tier, opsrp_general, opsrp_police_fire and none; map your own under [payroll], as codes = { T1 = \"tier\" }",
        )),
    }
}

impl Pers {
    pub(super) fn read(book: &Record, scope: &Scope) -> Pers {
        let problems = book.problems;
        let iap_rate = record::shipped("nonfederal/oregon-pers-iap.toml", problems, |file| {
            Some((file.required("rate")?, Attribution { text: file.required("source")?, place: file.place.clone() }))
        });
        let read = book.table("pers", |section| {
            let payrolls = section.tables("payroll", |record| {
                let (pay_date, unit) = (record.required("pay_date"), scope.unit(record));
                let pay =
                    [0, 1, 2].map(|class| not_negative(record, PayrollClass::ALL[class].word()).unwrap_or_default());
                if !PayrollClass::ALL.iter().any(|class| record.has(class.word())) {
                    record.missing("tier", "give the pay of at least one of tier, opsrp_general and opsrp_police_fire");
                }
                let remitted = not_before(record, "remitted", pay_date);
                let period_end = record.optional("period_end");
                Some(Payroll {
                    period_end,
                    pay_date: pay_date?,
                    unit: unit?,
                    pay,
                    remitted,
                    place: record.place.clone(),
                })
            });
            let read = |record: &Record| Remittance::read(record, scope);
            let remittances = scope.records(section, "remittance", &REMITTANCE, read, Remittance::gist);
            Some(Pers { rates: section.tables("rates", Rates::read), payrolls, remittances, iap_rate })
        });
        let mut pers = read.unwrap_or_default();
        refuse_repeats(
            pers.rates.iter().map(|rates| (rates.from, &rates.source.place)),
            "a set of rates from that date",
            problems,
        );
        refuse_repeats(
            pers.payrolls.iter().map(|pay| ((pay.pay_date, &pay.unit), &pay.place)),
            "that pay date's payroll",
            problems,
        );
        refuse_repeats(
            pers.remittances.iter().map(|paid| ((paid.pay_date, paid.date, paid.amount), &paid.place)),
            "this remittance",
            problems,
        );
        pers.rates.sort_by_key(|rates| rates.from);
        pers
    }

    pub fn rates_on(&self, pay_date: Date) -> Option<&Rates> {
        self.rates.iter().rev().find(|rates| rates.from <= pay_date)
    }
}

impl Remittance {
    fn read(record: &Record, scope: &Scope) -> Option<Remittance> {
        let pay_date = record.required("pay_date");
        let date = record.required::<Date>("date").and(not_before(record, "date", pay_date));
        if scope.is_left_blank(record, "amount") {
            let cause = "this row has no amount, so it is taken to pay all that is due for its pay date";
            let remedy = "fill it in; if nothing was paid, take the row out or add blanks = { amount = \"0\" }";
            record.problems.warn(Code::BadAmount, record.place, cause, remedy);
        }
        let amount = record.optional("amount");
        Some(Remittance { pay_date: pay_date?, date: date?, amount, place: record.place.clone() })
    }

    fn gist(&self) -> Gist {
        Gist { matter: self.pay_date.to_string(), ..Gist::on(self.date, self.amount.unwrap_or_default()) }
    }
}

fn not_before(record: &Record, key: &'static str, pay_date: Option<Date>) -> Option<Date> {
    let date = record.optional(key)?;
    let early = || Fault::new("is before the pay date", "give the day that PERS was paid");
    record.check(key, Code::BadValue, if Some(date) < pay_date { Err(early()) } else { Ok(date) })
}

impl Rates {
    fn read(record: &Record) -> Option<Rates> {
        let share = |key| share_of_pay(record.field(key)?, record.problems);
        let from = record.required("from");
        let keys = ["tier_normal_cost", "opsrp_general", "opsrp_police_fire"];
        let [tier, general, police_fire] = keys.map(share);
        let mut lacking = keys.map(|key| (!record.has(key)).then_some(key));
        let method = record.optional("method").unwrap_or(Method::Combined);
        let (given_ual, tier_rate): (Option<Rate>, Option<Rate>) =
            (record.optional("tier_ual"), record.optional("tier_rate"));
        // With a side account, the UAL rate is the whole rate less normal cost.
        let derived = tier_rate.zip(tier).map(|(whole, normal_cost)| whole - normal_cost);
        match (record.has("tier_ual"), record.has("tier_rate")) {
            (true, true) => {
                record.refuse("tier_rate", "is given beside `tier_ual`", "keep one: each follows from the other")
            }
            (false, true) if !record.has("tier_normal_cost") => {
                record.missing("tier_normal_cost", "add it: the UAL rate is `tier_rate` less normal cost")
            }
            // Under the combined method, every class pays it.
            (false, false) if method == Method::Separate => lacking[0] = lacking[0].or(Some("tier_ual")),
            (false, false) => {
                record.missing("tier_ual", "add the UAL rate, negative for a surplus, or the whole rate as `tier_rate`")
            }
            _ => {}
        }
        let floor = record.optional("floor").unwrap_or(Floor::Pooled);
        let (opsrp_ual, iap) =
            (record.optional("opsrp_ual").unwrap_or_default(), record.optional("iap").unwrap_or(Iap::None));
        let [health_tier, health_opsrp] = ["health_tier", "health_opsrp"].map(|key| share(key).unwrap_or_default());
        let source = Attribution {
            text: record.optional("source").unwrap_or_else(|| "the book".to_owned()),
            place: record.place.clone(),
        };
        Some(Rates {
            from: from?,
            lacking,
            method,
            floor,
            normal_cost: [tier, general, police_fire].map(Option::unwrap_or_default),
            tier_ual: given_ual.or(derived).unwrap_or_default(),
            tier_rate,
            opsrp_ual,
            health_tier,
            health_opsrp,
            iap,
            source,
        })
    }
}
