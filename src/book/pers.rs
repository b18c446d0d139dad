//! The `[pers]` rates, payroll totals and remittances.

use super::category::UNCOVERED;
use super::factors::{Attribution, share_of_pay};
use super::scope::{AMOUNT, COST_CENTER, FUND, SOURCE, Scope, not_negative, refuse_repeats};
use super::section::{Season, Section};
use crate::base::calendar::Date;
use crate::base::message::{RecordKind, say};
use crate::base::money::{Money, Rate};
use crate::base::names::{Unit, Word, words};
use crate::base::problem::{Code, Fault, Place};
use crate::base::record::{self, Key, KeyName, Record, Regime, keys, labelled};
use crate::input::column;
use crate::input::payroll::Class;
use crate::input::records::Gist;

const PAY_DATE: Key<Date> = Key::new("pay_date", "Pay date").required();
const PERIOD_END: Key<Date> = Key::new("period_end", "Last day of the period").help("An accrual needs it.");
const TIER_PAY: Key<Money> = Key::new("tier", "Tier One and Two");
const GENERAL_PAY: Key<Money> = Key::new("opsrp_general", "OPSRP general service");
const POLICE_FIRE_PAY: Key<Money> = Key::new("opsrp_police_fire", "OPSRP police and fire");
const REMITTED: Key<Date> = Key::new("remitted", "Paid to PERS on").rare();

pub(super) fn payroll_section() -> Section {
    Section {
        id: "pers-payroll",
        title: "Payroll totals",
        one: "a payroll's totals",
        about: "Subject salary by class for a pay date, if you have no extract.",
        season: Season::Month,
        regimes: &[Regime::OregonPers],
        keys: keys![PAY_DATE, PERIOD_END, FUND, TIER_PAY, GENERAL_PAY, POLICE_FIRE_PAY, REMITTED, COST_CENTER],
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

pub const FROM: Key<Date> = Key::new("from", "First pay date").required();
pub const TIER_NORMAL_COST: Key<Rate> = Key::new("tier_normal_cost", "Tier One and Two normal cost");
pub const TIER_UAL: Key<Rate> =
    Key::new("tier_ual", "Tier One and Two unfunded actuarial liability (UAL)").help("It is negative for a surplus.");
pub const OPSRP_GENERAL: Key<Rate> = Key::new("opsrp_general", "OPSRP general service");
pub const OPSRP_POLICE_FIRE: Key<Rate> = Key::new("opsrp_police_fire", "OPSRP police and fire");
const OPSRP_UAL: Key<Rate> = Key::new("opsrp_ual", "OPSRP unfunded actuarial liability");
const HEALTH_TIER: Key<Rate> = Key::new("health_tier", "Retiree health, Tier One and Two");
const HEALTH_OPSRP: Key<Rate> = Key::new("health_opsrp", "Retiree health, OPSRP");
pub const IAP: Key<Iap> = Key::new("iap", "Individual Account Program (IAP)").one_of(|| {
    labelled(&[
        (Iap::Withheld, "Withheld from employees"),
        (Iap::Employer, "Paid by the employer"),
        (Iap::None, "Not recorded here"),
    ])
});
const TIER_RATE: Key<Rate> = Key::new("tier_rate", "Tier One and Two whole rate")
    .rare()
    .help("With a side account, give this in place of the UAL rate.");
const METHOD: Key<Method> = Key::new("method", "Method")
    .rare()
    .one_of(|| labelled(&[(Method::Combined, "Combined"), (Method::Separate, "Separate")]));
const FLOOR: Key<Floor> = Key::new("floor", "Floor")
    .rare()
    .one_of(|| labelled(&[(Floor::Pooled, "Pooled"), (Floor::PerClass, "For each class")]));

pub(super) fn rates_section() -> Section {
    Section {
        id: "pers-rates",
        title: "PERS rates",
        one: "a set of rates",
        about: "Your contribution rates from PERS. Add new ones whenever PERS changes them, each with a % sign.",
        season: Season::Year,
        regimes: &[Regime::OregonPers],
        keys: keys![
            FROM,
            SOURCE.help("The PERS notice that gives them. Worksheets cite it."),
            TIER_NORMAL_COST,
            TIER_UAL,
            OPSRP_GENERAL,
            OPSRP_POLICE_FIRE,
            OPSRP_UAL,
            HEALTH_TIER,
            HEALTH_OPSRP,
            IAP,
            TIER_RATE,
            METHOD,
            FLOOR
        ],
        ..Section::of(RecordKind::PersRates)
    }
}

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
            say!(
                "the classes are tier, opsrp_general, opsrp_police_fire and none; map your own under {payroll}, as \
                 codes = {{ T1 = \"tier\" }}",
                payroll = RecordKind::Payroll
            ),
        )),
    }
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
                let classes = [TIER_PAY, GENERAL_PAY, POLICE_FIRE_PAY];
                let pay = classes.map(|class| not_negative(record, class).unwrap_or_default());
                if !classes.iter().any(|&class| record.has(class)) {
                    record
                        .missing(TIER_PAY, "give the pay of at least one of tier, opsrp_general and opsrp_police_fire");
                }
                let remitted = not_before(record, REMITTED, pay_date);
                let period_end = record.get(PERIOD_END);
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
            let remittances = scope.records(section, &remittance_section(), read, Remittance::gist);
            Some(Pers { rates: section.tables(RecordKind::PersRates, Rates::read), payrolls, remittances, iap_rate })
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

impl Rates {
    fn read(record: &Record) -> Option<Rates> {
        let share = |key: Key<Rate>| share_of_pay(record.field(key)?, record.problems);
        let from = record.get(FROM);
        let keys = [TIER_NORMAL_COST, OPSRP_GENERAL, OPSRP_POLICE_FIRE];
        let [tier, general, police_fire] = keys.map(share);
        let mut lacking = keys.map(|key| (!record.has(key)).then_some(key.name()));
        let method = record.get(METHOD).unwrap_or(Method::Combined);
        let (given_ual, tier_rate): (Option<Rate>, Option<Rate>) = (record.get(TIER_UAL), record.get(TIER_RATE));
        // With a side account, the UAL rate is the whole rate less normal cost.
        let derived = tier_rate.zip(tier).map(|(whole, normal_cost)| whole - normal_cost);
        match (record.has(TIER_UAL), record.has(TIER_RATE)) {
            (true, true) => {
                record.refuse(TIER_RATE, "is given beside `tier_ual`", "keep one: each follows from the other")
            }
            (false, true) if !record.has(TIER_NORMAL_COST) => {
                record.missing(TIER_NORMAL_COST, "add it: the UAL rate is `tier_rate` less normal cost")
            }
            // Under the combined method, every class pays it.
            (false, false) if method == Method::Separate => lacking[0] = lacking[0].or(Some(TIER_UAL.name())),
            (false, false) => {
                record.missing(TIER_UAL, "add the UAL rate, negative for a surplus, or the whole rate as `tier_rate`")
            }
            _ => {}
        }
        let floor = record.get(FLOOR).unwrap_or(Floor::Pooled);
        let (opsrp_ual, iap) = (record.get(OPSRP_UAL).unwrap_or_default(), record.get(IAP).unwrap_or(Iap::None));
        let [health_tier, health_opsrp] = [HEALTH_TIER, HEALTH_OPSRP].map(|key| share(key).unwrap_or_default());
        let source = Attribution {
            text: record.get(SOURCE).unwrap_or_else(|| "the book".to_owned()),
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
