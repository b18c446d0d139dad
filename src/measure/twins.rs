//! Codes that are kept apart though they are probably one, wherever in the book or its files they are written.

use std::collections::BTreeMap;

use crate::base::dimension::{Dimension, Dimensions};
use crate::base::message::say;
use crate::base::names::{CostCenter, Unit};
use crate::base::problem::{Code, Place, Problems};
use crate::book::allocation::Part;
use crate::book::{Book, Costs};
use crate::input::likeness;
use crate::input::payroll::Extract;

/// The first place of each code. The cost center is the one with no dimension.
#[derive(Default)]
struct Spellings<'a>(foldhash::HashMap<(Option<Dimension>, &'a str), Place>);

impl<'a> Spellings<'a> {
    fn add(
        &mut self,
        center: impl Into<Option<&'a CostCenter>>,
        dimensions: &'a Dimensions,
        place: impl Fn() -> Place,
    ) {
        let codes = dimensions.iter().map(|(dimension, code)| (Some(dimension), &**code));
        for code in
            codes.chain(center.into().map(|center| (None, center.as_str()))).filter(|(_, code)| !code.is_empty())
        {
            self.0.entry(code).or_insert_with(&place);
        }
    }

    fn add_units(&mut self, units: impl Iterator<Item = (&'a Unit, &'a Place)>) {
        units.for_each(|(unit, place)| self.add(&unit.cost_center, &unit.dimensions, || place.clone()));
    }

    fn of(book: &'a Book, extract: &'a Extract) -> Spellings<'a> {
        let mut all = Spellings::default();
        for (index, group) in extract.groups.iter().enumerate() {
            let unit = &group.key.unit;
            for dimensions in group.parts.keys().chain([&unit.dimensions]) {
                all.add(&unit.cost_center, dimensions, || extract.place_of(index));
            }
        }
        for allocation in &book.allocations.all {
            for Part { codes, .. } in &allocation.parts {
                all.add(codes.cost_center.as_ref(), &codes.dimensions, || allocation.place.clone());
            }
        }
        all.add_units(book.events.iter().map(|own| (&own.unit, &own.place)));
        all.add_units(book.accruals.iter().flat_map(|accrual| &accrual.own).map(|own| (&own.unit, &own.place)));
        match &book.costs {
            Costs::Federal(federal) => {
                let feca = &federal.feca;
                all.add_units(federal.costs.iter().map(|own| (&own.unit, &own.place)));
                all.add_units(federal.leave.iter().map(|own| (&own.unit, &own.place)));
                all.add_units(feca.payments.iter().map(|own| (&own.unit, &own.place)));
                feca.chargebacks
                    .iter()
                    .for_each(|own| all.add(&own.cost_center, &own.dimensions, || own.place.clone()));
                feca.estimates.iter().for_each(|own| all.add(&own.cost_center, &own.dimensions, || own.place.clone()));
            }
            Costs::Pers(pers) => all.add_units(pers.payrolls.iter().map(|own| (&own.unit, &own.place))),
            Costs::Cas412(_) => {}
        }
        all
    }
}

pub fn warn_of_twin_codes(book: &Book, extract: &Extract, problems: &Problems) {
    let mut seen = BTreeMap::new();
    for ((dimension, code), place) in BTreeMap::from_iter(Spellings::of(book, extract).0) {
        // Projects 1.11 and 11.1 are two.
        let plain = if dimension.is_some() { code.to_lowercase() } else { likeness(code) };
        if let Some(twin) = seen.insert((dimension, plain), code) {
            let cause = match dimension {
                Some(dimension) => say!(
                    twin_codes = "{dimension} codes {twin:?} and {code:?} are kept apart, but differ only in case",
                    dimension = dimension.name(),
                    twin,
                    code,
                ),
                None => say!(
                    twin_cost_centers = "cost centers {twin:?} and {code:?} are kept apart, but differ only in \
                         case, zeros or punctuation",
                    twin,
                    code,
                ),
            };
            let remedy = "if they are one, spell them alike; spreadsheets drop leading zeros";
            problems.warn(Code::TwinCostCenters, &place, cause, remedy);
        }
    }
}
