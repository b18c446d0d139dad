//! A first guess at an extract's mapping, from its headings and first rows.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::ControlFlow;

use super::column::{Column, Item};
use super::source::keys;
use crate::calendar::Date;
use crate::input::files::InputFile;
use crate::input::grid::{Cut, Splitter};
use crate::input::layout::{Fit, Matcher, locate};
use crate::input::shape::Shape;
use crate::input::value::cell;
use crate::input::value::date::{self, DateOrder};
use crate::input::value::label::TotalLabel;
use crate::names::{Word, squashed};
use crate::problem::{Problem, Problems};

/// Values kept of a column, such as its funds.
const MOST_VALUES: usize = 200;

pub struct Guess {
    /// Each column found, its heading, and whether the heading can mean nothing else.
    pub columns: Vec<(Column, String, bool)>,
    pub unread: Vec<String>,
    pub funds: BTreeSet<String>,
    pub pay_codes: BTreeSet<String>,
    /// The first and last period.
    pub periods: Option<(Date, Date)>,
}

/// Parts of headings that hint at a column. Every part of one hint must be there.
fn hints(column: Column) -> &'static [&'static str] {
    match column {
        Column::PeriodEnd => &["period end", "pp end", "end date", "period"],
        Column::PayDate => &["pay date", "paid", "check date", "pay dt"],
        Column::EmployeeId => &["emp id", "emp num", "emp no", "person", "ssn"],
        Column::Fund => &["fund", "approp"],
        Column::CostCenter => &["cost c", "org", "dept", "department", "office"],
        Column::RetirementCode => &["ret cod", "ret plan", "ret cd", "ret sys", "coverage"],
        Column::Pay(Item::BasicPay) => &["basic", "base pay", "reg pay", "reg earn"],
        Column::Pay(Item::OtherPay) => &["overtime", "premium pay", "oth pay", "award"],
        Column::Pay(Item::OtherWithholding) => &["oth ded", "oth with"],
        Column::Pay(Item::EmployeeRetirement) => &["ret employee", "ret ded", "ret with", "eeret"],
        Column::Pay(Item::AgencyRetirement) => &["ret agency", "ret agy", "ret employer", "ret gov", "erret"],
        Column::Pay(Item::AgencyFehb) => &["fehb ag", "fehb gov", "health ag", "health employer"],
        Column::Pay(Item::AgencyFegli) => &["fegli ag", "fegli gov", "life ag", "life employer"],
        Column::Pay(Item::AgencyFica) => &["fica ag", "fica gov", "oasdi ag"],
        Column::Pay(Item::AgencyTsp) => &["tsp ag", "tsp gov", "tsp match"],
        Column::AnnualSalary => &["salary", "sal"],
        Column::Headcount => &["count"],
        Column::FehbEnrolled => &["fehb enr", "fehb ind", "fehb flag"],
        Column::FegliEnrolled => &["fegli enr", "fegli ind", "fegli flag"],
        Column::PayCode => &["pay code", "earn code", "element"],
        Column::Amount => &["amount", "amt"],
        _ => &[],
    }
}

fn match_headings(headings: &[String], shape: &Shape) -> BTreeMap<Column, (usize, bool)> {
    let named = Matcher::new(shape).find(headings);
    let headings: Vec<String> = headings.iter().map(|heading| squashed(&heading.replace('%', "percent"))).collect();
    let sure = Column::ALL.iter().filter_map(|&column| Some((column, (*named.cells[column.index()].first()?, true))));
    let mut found: BTreeMap<_, _> = sure.collect();
    for &column in Column::ALL {
        let free = |cell: &usize| {
            found.values().all(|(taken, _)| taken != cell)
                && !["account", "percent"].iter().any(|word| headings[*cell].contains(word))
        };
        let hinted = |hint: &&str| {
            (0..headings.len()).filter(free).find(|&cell| hint.split(' ').all(|part| headings[cell].contains(part)))
        };
        if let Some(cell) = hints(column).iter().find_map(hinted) {
            found.entry(column).or_insert((cell, false));
        }
    }
    let wide = found.contains_key(&Column::Pay(Item::BasicPay));
    let long = !wide && found.contains_key(&Column::PayCode) && found.contains_key(&Column::Amount);
    found.retain(|column, (_, sure)| match column {
        Column::PayCode | Column::Amount => long,
        Column::AnnualSalary => !wide && !long,
        Column::Headcount => *sure || (!wide && !long),
        _ => true,
    });
    found
}

pub fn guess(file: &InputFile, sheet: Option<&str>) -> Result<Guess, Problem> {
    let shape = Shape { sheets: sheet.map(str::to_owned).into_iter().collect(), ..Shape::plain(&keys(), &file.place) };
    let fit = |headings: &[String]| {
        let found = match_headings(headings, &shape);
        let has_pay = [Column::Pay(Item::BasicPay), Column::AnnualSalary, Column::Amount]
            .iter()
            .any(|column| found.contains_key(column));
        Fit { complete: has_pay && found.len() > 1, known: found.len() }
    };
    let mut table = locate(file, &shape, &fit, &Problems::default())?.remove(0);
    let header = table.header.clone();
    if header.shown().is_none() {
        return Err(Problem::error(
            "missing-column",
            &file.place,
            "has no row that looks like headings",
            "add headings above the data",
        ));
    }
    let found = match_headings(&header.headings, &shape);
    let mut values =
        [Column::Fund, Column::PayCode, Column::PeriodEnd].map(|column| (found.get(&column), BTreeSet::new()));
    let unreadable = |error| Problem::unreadable(&file.place, &error);
    let (mut blocks, mut splitter, mut buffer) = (
        table.grid.blocks(header.start, 1 << 20, Cut::Careful).map_err(unreadable)?,
        Splitter::new(header.start.delimiter),
        Vec::new(),
    );
    let mut first = header.start.row;
    while let block @ [_, ..] = blocks.next(&mut buffer).map_err(unreadable)? {
        let split = splitter.rows(block, |_, row| {
            for (found, seen) in &mut values {
                let text = found.map(|&(cell, _)| cell::text(row.cell(cell))).unwrap_or_default();
                if !text.is_empty()
                    && seen.len() < MOST_VALUES
                    && row.width() > 2
                    && TotalLabel::of(&text) == TotalLabel::No
                {
                    seen.insert(text.into_owned());
                }
            }
            ControlFlow::Continue(())
        });
        first += split.map_err(|(index, broken)| broken.problem(&file.place, first + index))?;
    }
    let [(_, funds), (_, pay_codes), (_, periods)] = values;
    let read = |order| periods.iter().filter_map(|text| date::read(text, order)).collect::<Vec<Date>>();
    let dates = std::cmp::max_by_key(read(DateOrder::DayFirst), read(DateOrder::MonthFirst), Vec::len);
    let unread = (0..header.named()).filter(|cell| found.values().all(|(taken, _)| taken != cell));
    Ok(Guess {
        unread: unread.map(|cell| header.headings[cell].clone()).filter(|heading| !heading.is_empty()).collect(),
        columns: found.iter().map(|(&column, &(cell, sure))| (column, header.headings[cell].clone(), sure)).collect(),
        funds,
        pay_codes,
        periods: dates.iter().min().copied().zip(dates.iter().max().copied()),
    })
}
