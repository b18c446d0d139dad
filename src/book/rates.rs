//! Retirement contribution rates and the wage base: those shipped, under those that the book gives.

use std::collections::BTreeMap;

use super::category::{Category, System};
use super::factors::{Attribution, share_of_pay};
use super::scope::{not_negative, refuse_repeats};
use crate::base::calendar::{Calendar, Date, Year};
use crate::base::money::{Money, Rate};
use crate::base::names::{Word, words};
use crate::base::problem::{Code, Fault, Problems};
use crate::base::record::{self, Record};
use crate::base::wording::list;

words! {
    Payer { Employee = "employee", Agency = "agency", AboveWageBase = "employee_above_wage_base" }
}

impl Payer {
    /// In the order of an extract's contributions.
    pub const BOTH: [Payer; 2] = [Payer::Employee, Payer::Agency];
}

#[derive(Clone, Debug)]
pub struct DatedRate {
    pub category: Category,
    pub payer: Payer,
    pub from: Option<Date>,
    pub through: Option<Date>,
    pub rate: Rate,
    pub source: Attribution,
}

#[derive(Clone, Debug, Default)]
pub struct Rates {
    /// In rising order of precedence.
    rates: BTreeMap<(Category, Payer), Vec<DatedRate>>,
    wage_bases: BTreeMap<i32, (Money, Attribution)>,
}

impl Rates {
    pub fn shipped(problems: &Problems) -> Rates {
        let source = |record: &Record| {
            let (text, basis) = (record.required::<String>("source"), record.required::<String>("basis"));
            let doubt = record.optional::<String>("unconfirmed").map(|doubt| format!("; unconfirmed: {doubt}"));
            Some(format!("{}; {}{}", text?, basis?, doubt.unwrap_or_default()))
        };
        let mut rates = Rates::default();
        record::shipped("opm/rates.toml", problems, |file| {
            file.tables("published", |published| {
                let source = source(published)?;
                let read = |row: &Record| Some(read_rates(row, row.optional("from"), row.optional("through"), &source));
                published.tables("rates", read).into_iter().flatten().for_each(|rate| rates.add(rate));
                Some(())
            });
            file.tables("wage_base", |record| {
                let text = source(record)?;
                for field in record.pairs("amounts") {
                    let source = Attribution { text: text.clone(), place: field.place.clone() };
                    rates.wage_bases.insert(field.key.parse().ok()?, (field.read(problems)?, source));
                }
                Some(())
            });
            Some(())
        });
        rates
    }

    pub(super) fn read(book: &Record) -> Rates {
        let source = |record: &Record| record.optional("source").unwrap_or_else(|| "the book".to_owned());
        let own = book.tables("rates", |record| {
            let from: Option<Date> = record.required("from");
            let through =
                record.optional("through").or(from.map(|from| Calendar::FEDERAL.end(Calendar::FEDERAL.year_of(from))));
            if through < from {
                record.refuse("through", "is before `from`", "give the last day that the rate applies");
            }
            if !Payer::ALL.iter().any(|payer| record.has(payer.word())) {
                record.missing("agency", "give `employee`, `agency` or both");
            }
            Some(read_rates(record, from, through, &source(record))).filter(|_| from.is_some())
        });
        let mut own: Vec<DatedRate> = own.into_iter().flatten().collect();
        own.sort_by_key(|rate| rate.from);
        refuse_repeats(
            own.iter().map(|rate| ((rate.category, rate.payer, rate.from), &rate.source.place)),
            "this category's rate from that date",
            book.problems,
        );
        let bases = book.tables("wage_base", |record| {
            let (year, amount) = (
                record.required::<Year>("year"),
                record.required::<Money>("amount").and(not_negative(record, "amount")),
            );
            let source = Attribution { text: source(record), place: record.place.clone() };
            Some((year?.number(), (amount?, source)))
        });
        refuse_repeats(
            bases.iter().map(|(year, (_, source))| (year, &source.place)),
            "that year's wage base",
            book.problems,
        );

        let mut rates = Rates::shipped(book.problems);
        let full_rates =
            own.iter().filter(|rate| (rate.category.system, rate.payer) == (System::Csrs, Payer::Employee));
        for rate in full_rates {
            let category = Category { system: System::CsrsOffset, ..rate.category };
            rates.add(DatedRate { category, payer: Payer::AboveWageBase, ..rate.clone() });
        }
        own.into_iter().for_each(|rate| rates.add(rate));
        rates.wage_bases.extend(bases);
        rates
    }

    fn add(&mut self, rate: DatedRate) {
        self.rates.entry((rate.category, rate.payer)).or_default().push(rate);
    }

    pub fn find(&self, category: Category, payer: Payer, day: Date) -> Option<&DatedRate> {
        let in_force = |rate: &&DatedRate| {
            rate.from.is_none_or(|from| from <= day) && rate.through.is_none_or(|through| day <= through)
        };
        let found = self.rates.get(&(category, payer)).and_then(|rates| rates.iter().rev().find(in_force));
        // OPM letter F-98-07, footnote 2: above the wage base, offset withholding returns to the full CSRS rate.
        let offset = payer == Payer::AboveWageBase && category.system == System::CsrsOffset;
        found.or_else(|| {
            offset.then(|| self.find(Category { system: System::Csrs, ..category }, Payer::Employee, day))?
        })
    }

    pub fn wage_base(&self, calendar_year: i32) -> Option<&(Money, Attribution)> {
        self.wage_bases.get(&calendar_year)
    }
}

fn read_rates(record: &Record, from: Option<Date>, through: Option<Date>, source: &str) -> Vec<DatedRate> {
    let category: Option<Category> = record.required("category");
    if category.is_some_and(|category| category.system != System::CsrsOffset) {
        record.check::<()>(
            Payer::AboveWageBase.word(),
            Code::BadValue,
            Err(Fault::new("is only for CSRS-offset", "take it out")),
        );
    }
    let rates = Payer::ALL.iter().filter_map(|&payer| {
        let rate = share_of_pay(record.field(payer.word())?, record.problems)?;
        let source = Attribution { text: source.to_owned(), place: record.place.clone() };
        Some(DatedRate { category: category?, payer, from, through, rate, source })
    });
    rates.collect()
}

/// The lines to add to a book. The blanks are refused until they are filled in.
pub fn block_to_fill(year: Year, category: Category, payers: &[Payer]) -> String {
    let rates = list(payers.iter().map(|payer| format!("{payer} = \"?%\"")), "\n");
    format!("[[rates]]\nfrom = {}\ncategory = \"{category}\"\n{rates}", Calendar::FEDERAL.start(year))
}
