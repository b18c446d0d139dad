//! The employer's contribution rates: their components, or net as PERS publishes them.

use super::member::{CLASSES, Iap, PayrollClass};
use crate::base::calendar::Date;
use crate::base::message::{RecordKind, say};
use crate::base::money::Rate;
use crate::base::names::words;
use crate::base::problem::Code;
use crate::base::record::{Key, KeyName, Record, Regime, keys, labelled};
use crate::book::factors::{Attribution, share_of_pay};
use crate::book::scope::SOURCE;
use crate::book::section::{Season, Section};

pub const FROM: Key<Date> = Key::new("from", "First pay date").required();
const NET: Key = Key::table("net", "Net rates");
/// By payroll class.
const NET_RATES: [Key<Rate>; CLASSES] = [
    Key::new("tier", "Net rate: Tier One and Two")
        .within(NET)
        .help("As PERS publishes it. Give net rates, or normal costs and UAL rates."),
    Key::new("opsrp_general", "Net rate: OPSRP general service").within(NET),
    Key::new("opsrp_police_fire", "Net rate: OPSRP police and fire").within(NET),
    Key::new("tier_police_fire", "Net rate: Tier One and Two police and fire")
        .within(NET)
        .help("If it is blank, that of Tier One and Two."),
];
const NET_NAMES: [&str; CLASSES] = ["net.tier", "net.opsrp_general", "net.opsrp_police_fire", "net.tier_police_fire"];
pub const TIER_NORMAL_COST: Key<Rate> = Key::new("tier_normal_cost", "Tier One and Two normal cost");
const TIER_POLICE_FIRE: Key<Rate> = Key::new("tier_police_fire", "Tier One and Two police and fire normal cost");
pub const TIER_UAL: Key<Rate> =
    Key::new("tier_ual", "Tier One and Two unfunded actuarial liability (UAL)").help("It is negative for a surplus.");
pub const OPSRP_GENERAL: Key<Rate> = Key::new("opsrp_general", "OPSRP general service normal cost");
pub const OPSRP_POLICE_FIRE: Key<Rate> = Key::new("opsrp_police_fire", "OPSRP police and fire normal cost");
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

pub fn section() -> Section {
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
            NET,
            NET_RATES[0],
            NET_RATES[1],
            NET_RATES[2],
            NET_RATES[3].rare(),
            HEALTH_TIER.help("Net rates include it. Give it to have it in an account of its own."),
            HEALTH_OPSRP,
            IAP.required_in_form(),
            TIER_NORMAL_COST.rare(),
            TIER_POLICE_FIRE.rare(),
            TIER_UAL.rare(),
            OPSRP_GENERAL.rare(),
            OPSRP_POLICE_FIRE.rare(),
            OPSRP_UAL.rare(),
            TIER_RATE,
            METHOD,
            FLOOR
        ],
        ..Section::of(RecordKind::PersRates)
    }
}

words! {
    Method { Combined = "combined", Separate = "separate" }
}

words! {
    Floor { Pooled = "pooled", PerClass = "per-class" }
}

#[derive(Clone, Debug)]
pub struct Rates {
    pub from: Date,
    pub method: Method,
    pub floor: Floor,
    pub is_net: bool,
    /// The net rate of each payroll class, or else its normal cost.
    pub by_class: [Rate; CLASSES],
    /// For each class, a rate that its pay would need and the book does not give.
    pub lacking: [Option<&'static str>; CLASSES],
    pub tier_ual: Rate,
    /// The whole rate that `tier_ual` was derived from, if it was.
    pub tier_rate: Option<Rate>,
    pub opsrp_ual: Rate,
    pub health_tier: Rate,
    pub health_opsrp: Rate,
    pub iap: Option<Iap>,
    pub source: Attribution,
}

/// Each class's rate, and the name of any that is not given. Tier One/Two's police and fire may take that tier's.
fn read_classes(
    record: &Record,
    keys: [Key<Rate>; CLASSES],
    names: [&'static str; CLASSES],
) -> ([Rate; CLASSES], [Option<&'static str>; CLASSES]) {
    let mut rates = keys.map(|key| share(record, key).unwrap_or_default());
    let mut lacking: [_; CLASSES] = std::array::from_fn(|class| (!record.has(keys[class])).then_some(names[class]));
    let (tier, police_fire) = (PayrollClass::Tier as usize, PayrollClass::TierPoliceFire as usize);
    if lacking[police_fire].is_some() {
        (rates[police_fire], lacking[police_fire]) = (rates[tier], lacking[tier]);
    }
    (rates, lacking)
}

fn share(record: &Record, key: Key<Rate>) -> Option<Rate> {
    share_of_pay(record.field(key)?, record.problems)
}

const NORMAL_COSTS: [Key<Rate>; CLASSES] = [TIER_NORMAL_COST, OPSRP_GENERAL, OPSRP_POLICE_FIRE, TIER_POLICE_FIRE];

impl Rates {
    pub(super) fn read(record: &Record) -> Option<Rates> {
        let from = record.get(FROM);
        let net = record.table(NET, |net| Some(read_classes(net, NET_RATES, NET_NAMES)));
        let (by_class, lacking) =
            net.unwrap_or_else(|| read_classes(record, NORMAL_COSTS, NORMAL_COSTS.map(KeyName::name)));
        let text = record.get(SOURCE).unwrap_or_else(|| "the book".to_owned());
        let mut rates = Rates {
            // A record without it is refused below, once the rest has been judged.
            from: from.unwrap_or(Date::new(2000, 1, 1)?),
            is_net: record.has(NET),
            by_class,
            lacking,
            method: record.get(METHOD).unwrap_or(Method::Combined),
            floor: record.get(FLOOR).unwrap_or(Floor::Pooled),
            tier_ual: record.get(TIER_UAL).unwrap_or_default(),
            tier_rate: record.get(TIER_RATE),
            opsrp_ual: record.get(OPSRP_UAL).unwrap_or_default(),
            health_tier: share(record, HEALTH_TIER).unwrap_or_default(),
            health_opsrp: share(record, HEALTH_OPSRP).unwrap_or_default(),
            iap: record.get(IAP),
            source: Attribution { text, place: record.place.clone() },
        };
        if rates.is_net {
            rates.check_net(record);
        } else {
            rates.settle_tier_ual(record);
        }
        from.and(Some(rates))
    }

    fn check_net(&self, record: &Record) {
        let components = NORMAL_COSTS.into_iter().chain([TIER_UAL, TIER_RATE, OPSRP_UAL]).map(KeyName::name);
        for key in components.chain([METHOD.name(), FLOOR.name()]) {
            record.refuse(
                key,
                "is given beside `net`",
                "take it out: net rates already hold the normal costs, the UAL rates, any side \
                 account and the floor",
            );
        }
        let health = [self.health_tier, self.health_opsrp, self.health_opsrp, self.health_tier];
        if let Some(class) =
            (0..CLASSES).find(|&class| self.lacking[class].is_none() && self.by_class[class] < health[class])
        {
            let cause =
                say!("has `{key}` below the rate for retiree health, which is inside it", key = NET_NAMES[class]);
            record.refuse(NET, cause, "check both against PERS's table of rates");
        }
    }

    fn settle_tier_ual(&mut self, record: &Record) {
        match (record.has(TIER_UAL), record.has(TIER_RATE)) {
            (true, true) => {
                record.refuse(TIER_RATE, "is given beside `tier_ual`", "keep one: each follows from the other")
            }
            (false, true) if !record.has(TIER_NORMAL_COST) => {
                record.missing(TIER_NORMAL_COST, "add it: the UAL rate is `tier_rate` less normal cost")
            }
            // Under the combined method, every class pays it.
            (false, false) if self.method == Method::Separate => {
                for class in [PayrollClass::Tier, PayrollClass::TierPoliceFire] {
                    self.lacking[class as usize].get_or_insert(TIER_UAL.name());
                }
            }
            (false, false) => record.missing(
                TIER_UAL,
                "add the UAL rate, negative for a surplus, or the whole rate as `tier_rate`; or \
                 give the `net` rates instead",
            ),
            _ => {}
        }
        let Some(whole) = self.tier_rate else { return };
        // With a side account, the UAL rate is the whole rate less normal cost.
        self.tier_ual = whole - self.by_class[PayrollClass::Tier as usize];
        for (key, rate) in [(OPSRP_UAL, self.opsrp_ual), (HEALTH_TIER, self.health_tier)] {
            if rate != Rate::ZERO {
                let cause = say!(
                    charged_on_top = "`{key}` is charged on top of tier_rate, which may hold it already",
                    key = key.name()
                );
                let remedy = "if tier_rate is the rate that PERS publishes, give the `net` rates instead; \
                     if it is not, give `tier_ual`";
                record.problems.warn(Code::BadValue, record.place_of(TIER_RATE), cause, remedy);
            }
        }
    }

    /// Each rate that the book gives, or that is zero unless it does, by its key.
    pub fn named(&self) -> Vec<(&'static str, Rate)> {
        let names = if self.is_net { NET_NAMES } else { NORMAL_COSTS.map(KeyName::name) };
        let (tier, police_fire) = (PayrollClass::Tier as usize, PayrollClass::TierPoliceFire as usize);
        let is_own = |&class: &usize| {
            self.lacking[class].is_none() && (class != police_fire || self.by_class[class] != self.by_class[tier])
        };
        let mut named = Vec::from_iter((0..CLASSES).filter(is_own).map(|class| (names[class], self.by_class[class])));
        if !self.is_net {
            named.extend([(TIER_UAL.name(), self.tier_ual), (OPSRP_UAL.name(), self.opsrp_ual)]);
        }
        named.retain(|(key, _)| !self.lacking.contains(&Some(key)));
        named.extend([(HEALTH_TIER.name(), self.health_tier), (HEALTH_OPSRP.name(), self.health_opsrp)]);
        named
    }
}
