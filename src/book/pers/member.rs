//! What a retirement code means to PERS: a payroll class, and perhaps its own way with the IAP.

use crate::base::message::{RecordKind, say};
use crate::base::names::{Word, words};
use crate::base::problem::{Code, Fault, Problems};
use crate::base::record::{Field, Value};
use crate::book::category::UNCOVERED;
use crate::input::payroll::Class;

words! {
    PayrollClass { Tier = "tier", OpsrpGeneral = "opsrp_general", OpsrpPoliceFire = "opsrp_police_fire", TierPoliceFire = "tier_police_fire" }
}

words! {
    Iap { None = "none", Withheld = "withheld", Employer = "employer" }
}

pub const CLASSES: usize = PayrollClass::ALL.len();

#[derive(Clone, Copy, Debug)]
pub struct Member {
    pub class: PayrollClass,
    /// Without it, the rates say.
    pub iap: Option<Iap>,
}

impl Member {
    /// The number by which the reader keeps its pay apart.
    fn number(self) -> Class {
        Class(self.class as usize + CLASSES * self.iap.map_or(0, |iap| iap as usize + 1))
    }

    /// `None` for pay that PERS does not cover.
    pub fn of(class: Class) -> Option<Member> {
        let iap = match class.0 / CLASSES {
            0 => None,
            own => Some(*Iap::ALL.get(own - 1)?),
        };
        Some(Member { class: PayrollClass::ALL[class.0 % CLASSES], iap })
    }
}

/// The class of a payroll class's name, or of `none`.
pub fn named_class(name: &str) -> Result<Class, Fault> {
    match PayrollClass::from_word(name) {
        Ok(class) => Ok(Member { class, iap: None }.number()),
        Err(_) if name.eq_ignore_ascii_case("none") => Ok(UNCOVERED),
        Err(_) => Err(Fault::new(
            "is not a PERS payroll class",
            say!(
                "the classes are tier, tier_police_fire, opsrp_general, opsrp_police_fire and \
                 none; map your own under {payroll}, as codes = {{ T1 = \"tier\" }}",
                payroll = RecordKind::Payroll
            ),
        )),
    }
}

/// What one of the employer's own codes stands for: a class's name, or a table of `class` and `iap`.
pub fn read_code(field: &Field, problems: &Problems) -> Option<Class> {
    if !matches!(field.value, Value::Table(_)) {
        return field.check(named_class(&field.read::<String>(problems)?), Code::Unmapped, problems);
    }
    field.record("payroll.codes", problems, |code| {
        let (name, iap) = (code.required::<String>("class"), code.optional("iap"));
        let class = code.check("class", Code::Unmapped, named_class(&name?))?;
        Some(Member::of(class).map_or(class, |member| Member { iap, ..member }.number()))
    })
}
