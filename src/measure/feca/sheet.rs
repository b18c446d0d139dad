//! The FECA worksheet, laid out as Labor's calculator is.

use std::collections::BTreeSet;

use super::model::Model;
use crate::base::money::{Money, Rate};
use crate::base::names::Word;
use crate::base::table::{Table, cells};
use crate::book::feca::{Basis, Chargeback, Estimate, Level};
use crate::measure::Worksheet;

pub fn lay_out(sheet: &mut Worksheet, estimate: &Estimate, model: Option<&Model>, liability: Money) {
    let recorded = match estimate.basis {
        Basis::Model(level) => format!("the {level} estimate"),
        Basis::Given(_) => "Labor's own figure".to_owned(),
    };
    sheet.notes.push(format!("Recorded: {recorded}, {}.", liability.grouped()));
    sheet.notes.extend(estimate.reason.iter().map(|reason| format!("Reason: {reason}")));
    if let Some(model) = model {
        sheet.figure("quarters", model.quarters);
        sheet.figure("annual_medical", model.annual(model.medical));
        sheet.figure("annual_compensation", model.annual(model.compensation));
        model.levels.iter().for_each(|premise| sheet.figure(premise.ratios.level.word(), premise.total()));
        sheet.tables.extend([payments(model), liabilities(model)]);
        let sources: BTreeSet<_> = model.levels.iter().map(|premise| &premise.ratios.source).collect();
        sheet.notes.extend(sources.into_iter().map(|source| format!("Ratios: {source}")));
        let limit = "Labor means this model for a liability that is immaterial to the statements. A \
             material one needs an actuarial estimate.";
        sheet.notes.push(limit.to_owned());
    }
    sheet.figure("liability", liability);
}

fn payments(model: &Model) -> Table {
    let columns = [
        "Chargeback to",
        "Quarters",
        "Medical",
        "Compensation",
        "Total",
        "Medical, yearly change",
        "Compensation, yearly change",
        "Compensation's share",
    ];
    let mut table = Table::new("Benefits paid", &columns);
    for record in &model.records {
        let year_before = model.records.iter().find(|earlier| {
            (earlier.period_end, earlier.quarters) == (record.period_end.month_end_after(-12), record.quarters)
        });
        let change = |part: fn(&Chargeback) -> Money| {
            year_before.and_then(|earlier| Rate::of(part(record) - part(earlier), part(earlier).abs()))
        };
        table.row(cells![
            record.period_end,
            record.quarters,
            record.medical,
            record.compensation,
            record.total(),
            change(|record| record.medical),
            change(|record| record.compensation),
            Rate::of(record.compensation, record.total()),
        ]);
    }
    let (medical, compensation, total) = (model.medical, model.compensation, model.medical + model.compensation);
    table.total(cells!["Total charges", model.quarters, medical, compensation, total]);
    table.total(cells![
        "Annualized average",
        "",
        model.annual(medical),
        model.annual(compensation),
        model.annual(total),
        "",
        "",
        Rate::of(compensation, total)
    ]);
    table
}

fn liabilities(model: &Model) -> Table {
    let columns = [
        "Ratios",
        "Medical ratio",
        "Medical",
        "Compensation ratio",
        "Compensation",
        "Liability",
        "From overall",
        "Agency's ratio",
    ];
    let mut table = Table::new("Liability premised on the ratios of liability to benefits paid", &columns);
    let overall = model.premise(Level::Overall).map(|premise| premise.total());
    for premise in &model.levels {
        let (ratios, total) = (&premise.ratios, premise.total());
        let name = match ratios.level {
            Level::High => "Highest group",
            Level::Overall => "Overall model",
            Level::Low => "Lowest group",
        };
        let from_overall = match overall {
            Some(overall) if ratios.level != Level::Overall => Rate::of(total - overall, overall),
            _ => None,
        };
        let own_ratio = total.ratio_to(model.annual(model.medical + model.compensation), 1);
        table.row(cells![
            name,
            ratios.medical,
            premise.medical,
            ratios.compensation,
            premise.compensation,
            total,
            from_overall,
            own_ratio
        ]);
    }
    table
}
