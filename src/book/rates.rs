//! Retirement contribution rates and the wage base: those shipped, under those that the book gives.

use std::collections::BTreeMap;

use super::category::{Category, System};
use super::factors::{Attribution, share_of_pay};
use super::scope::{AMOUNT, SOURCE, YEAR, not_negative, refuse_repeats};
use super::section::{Season, Section};
use crate::base::calendar::{Calendar, Date, Year};
use crate::base::message::RecordKind;
use crate::base::money::{Money, Rate};
use crate::base::names::words;
use crate::base::problem::Problems;
use crate::base::record::{self, Key, Record, Regime, keys};
use crate::base::wording::list;

const CATEGORY: Key<Category> = Key::new("category", "Retirement category").required();
pub const FROM: Key<Date> =
    Key::new("from", "From").required().help("A pay period takes the rate of the day on which it begins.");
const THROUGH: Key<Date> = Key::new("through", "Through").help("If it is blank, the rate ends with that fiscal year.");
const AGENCY: Key<Rate> = Key::new("agency", "Agency's rate").help("Type it with a % sign.");
const EMPLOYEE: Key<Rate> = Key::new("employee", "Employee's rate");
const ABOVE_WAGE_BASE: Key<Rate> =
    Key::new("employee_above_wage_base", "Employee's rate above the wage base").rare().help("For CSRS-offset only.");
const PAYERS: [(Payer, Key<Rate>); 3] =
    [(Payer::Employee, EMPLOYEE), (Payer::Agency, AGENCY), (Payer::AboveWageBase, ABOVE_WAGE_BASE)];

pub(super) fn section() -> Section {
    Section {
        title: "Contribution rates",
        one: "a contribution rate",
        about: "What the agency and its employees contribute to retirement. These add to the rates that are built in.",
        season: Season::Year,
        regimes: Regime::FEDERAL,
        keys: keys![
            CATEGORY,
            FROM,
            THROUGH,
            AGENCY,
            EMPLOYEE,
            SOURCE.help("The notice or letter that gives it. Worksheets cite it."),
            ABOVE_WAGE_BASE
        ],
        ..Section::of(RecordKind::Rates)
    }
}

pub(super) fn wage_base_section() -> Section {
    Section {
        id: "wage-base",
        title: "Wage base",
        one: "a wage base",
        about: "The Social Security wage base, which CSRS-offset withholding depends on.",
        season: Season::Year,
        regimes: Regime::FEDERAL,
        keys: keys![YEAR.label("Calendar year"), AMOUNT, SOURCE],
        ..Section::of(RecordKind::WageBase)
    }
}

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
        let source = |record: &Record| record.get(SOURCE).unwrap_or_else(|| "the book".to_owned());
        let own = book.tables(RecordKind::Rates, |record| {
            let from: Option<Date> = record.get(FROM);
            let through =
                record.get(THROUGH).or(from.map(|from| Calendar::FEDERAL.end(Calendar::FEDERAL.year_of(from))));
            if through < from {
                record.refuse(THROUGH, "is before `from`", "give the last day that the rate applies");
            }
            if !PAYERS.iter().any(|&(_, key)| record.has(key)) {
                record.missing(AGENCY, "give `employee`, `agency` or both");
            }
            let rates = read_rates(record, from, through, &source(record));
            from.and(Some(rates))
        });
        let mut own: Vec<DatedRate> = own.into_iter().flatten().collect();
        own.sort_by_key(|rate| rate.from);
        refuse_repeats(
            own.iter().map(|rate| ((rate.category, rate.payer, rate.from), &rate.source.place)),
            "this category's rate from that date",
            book.problems,
        );
        let bases = book.tables(RecordKind::WageBase, |record| {
            let (year, amount) = (record.get(YEAR), not_negative(record, AMOUNT));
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
        if found.is_none() && payer == Payer::AboveWageBase && category.system == System::CsrsOffset {
            return self.find(Category { system: System::Csrs, ..category }, Payer::Employee, day);
        }
        found
    }

    pub fn wage_base(&self, calendar_year: i32) -> Option<&(Money, Attribution)> {
        self.wage_bases.get(&calendar_year)
    }
}

fn read_rates(record: &Record, from: Option<Date>, through: Option<Date>, source: &str) -> Vec<DatedRate> {
    let category: Option<Category> = record.get(CATEGORY);
    if category.is_some_and(|category| category.system != System::CsrsOffset) {
        record.refuse(ABOVE_WAGE_BASE, "is only for CSRS-offset", "take it out");
    }
    let rates = PAYERS.into_iter().filter_map(|(payer, key)| {
        let rate = share_of_pay(record.field(key)?, record.problems)?;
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
