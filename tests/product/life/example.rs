//! The example agency, closed month by month for two years, with each year's last extract coming after the lock.

use std::collections::BTreeMap;

use rust_decimal::Decimal;

use super::audit::assert_same;
use super::day::Day;
use crate::support::{Desk, Row, Sums, csv_rows, number, total_by};

const SECOND_YEAR: &str = "
[[fund]]
id = 'SAL28'
tas = '999-2028/2028-0100-000'

[[event]]
kind = 'appropriation'
date = 2026-10-01
fund = 'SAL27'
amounts = { amount = '2,200,000' }

[[event]]
kind = 'appropriation'
date = 2026-10-01
fund = 'LAB'
amounts = { amount = '700,000' }

[[factors]]
year = 2027
source = 'Invented for this test'
fehb = '9,400'
fegli = '0.02%'
pension.'CSRS regular' = '46.0%'
pension.'CSRS-offset regular' = '36.0%'
pension.'FERS regular' = '21.5%'
pension.'FERS law-enforcement' = '43.0%'
pension.'FERS-RAE regular' = '22.0%'
pension.'FERS-FRAE regular' = '22.5%'

[[wage_base]]
year = 2027
amount = '190,000'
source = 'Invented for this test'

[[fehb]]
file = 'counts.csv'

[[accrual]]
date = 2027-09-30

[[leave]]
date = 2027-09-30
fund = 'SAL27'
liability = '131,000'

[[leave]]
date = 2027-09-30
fund = 'LAB'
liability = '35,200'

[[leave]]
date = 2027-09-30
fund = 'WCF'
liability = '44,800'

[[feca.chargeback]]
period_end = 2027-06-30
quarters = 4
fund = 'SAL27'
medical = '8,300'
compensation = '18,100'

[[feca.payment]]
date = 2026-10-30
fund = 'SAL27'
amount = '24,700'

[[feca.estimate]]
date = 2027-09-30
fund = 'SAL27'
choice = 'overall'
reason = 'Payments and head count are steady.'

[[feca.ratios]]
year = 2027
source = 'Invented for this test'
overall = { medical = '10.4', compensation = '11.6' }
";

/// Without a year's last extract, the payroll has no head count for 30 September.
const COUNTS: &str = "date,enrolled\n2025-10-01,15\n2025-12-31,15\n2026-03-31,16\n2026-06-30,16\n2026-09-30,16\n\
    2026-12-31,15\n2027-03-31,16\n2027-06-30,17\n2027-09-30,16\n";

/// Takes the payroll out of the book, as one extract for each period, and repeats it 364 days on in the next fund.
fn take_extracts(desk: &Desk) -> BTreeMap<Day, String> {
    let mut extracts = BTreeMap::new();
    for quarter in 1..=4 {
        let name = format!("payroll/2026-q{quarter}.csv");
        let text = desk.read(&name);
        std::fs::remove_file(desk.path(&name)).unwrap();
        let (headings, rows) = text.split_once('\n').unwrap();
        let mut add = |period: Day, row: &str| {
            *extracts.entry(period).or_insert_with(|| format!("{headings}\n")) += &format!("{row}\n");
        };
        for row in rows.lines() {
            let written = row.split(',').nth(1).unwrap();
            let period = Day::parse(written);
            add(period, row);
            let later = period.plus(364);
            if later > Day::new(2026, 10, 3) {
                add(later, &row.replace(written, &later.to_string()).replace("SAL26", "SAL27"));
            }
        }
    }
    extracts
}

/// A year's column of the notes, as the general ledger would give it.
fn from_the_ledger(opening: &[Row], exported: &[Row], year: i32) -> Sums {
    let posted_in = |row: &Row| Day::parse(&row["date"]).fiscal_year();
    let credit =
        |rows: Vec<&Row>, account: &str| -total_by(rows, &["account"]).get(account).copied().unwrap_or_default();
    let to_date = || opening.iter().chain(exported.iter().filter(|row| posted_in(row) <= year)).collect();
    let in_year = || exported.iter().filter(|row| posted_in(row) == year);
    let financing = |rule: &str| credit(in_year().filter(|row| row["rule"] == rule).collect(), "578000");
    let liabilities = ["222000", "222500", "265000"].map(|account| credit(to_date(), account));
    let lines = [
        ("Pensions (CSRS and FERS)", financing("imputed-pension")),
        ("Retiree health benefits (FEHB)", financing("imputed-fehb")),
        ("Retiree life insurance (FEGLI)", financing("imputed-fegli")),
        ("Total imputed financing", credit(in_year().collect(), "578000")),
        ("Total transfers-out", -credit(in_year().collect(), "576000")),
        ("Unfunded leave", liabilities[0]),
        ("Unfunded FECA liability", liabilities[1]),
        ("Actuarial FECA liability", liabilities[2]),
        ("Total not covered", liabilities.iter().sum()),
    ];
    lines.into_iter().map(|(line, amount)| (line.to_owned(), amount)).collect()
}

fn column(notes: &[Row], name: &str) -> Sums {
    notes.iter().map(|row| (row["line"].clone(), number(&row[name]))).collect()
}

#[test]
fn the_notes_equal_the_batches_when_the_last_extract_comes_after_the_lock() {
    let desk = Desk::unproved_example("agency").and("counts.csv", COUNTS);
    desk.edit("tas = \"999-2027/2027-0100-000\"", "tas = \"999-2027/2027-0100-000\"\nsuccessor = \"SAL28\"");
    desk.write("book.toml", desk.read("book.toml").replace("through = 2026-09-30\n", "through = 2027-09-30\n"));
    desk.append(SECOND_YEAR);
    let mut extracts = take_extracts(&desk);
    let mut exported = Vec::new();
    let mut issued = BTreeMap::new();
    let mut written = Day::year_end(2026);
    let mut through = Day::year_end(2025);
    for batch in 1..=25 {
        through = through.next_month_end();
        desk.edit(&format!("through = {written} "), &format!("through = {through} "));
        written = through;
        let is_year_end = through.month() == 9;
        let received = if is_year_end { through.plus(-14) } else { through };
        let name = format!("payroll/received-in-{}.csv", through.fiscal_year());
        for (_, text) in extracts.extract_if(..=received, |_, _| true) {
            let rows = text.split_once('\n').unwrap().1;
            desk.write(&name, if desk.path(&name).exists() { desk.read(&name) + rows } else { text });
        }
        desk.done("approve --by Approver");
        desk.done(&format!("lock --through {through} --by Approver"));
        exported.extend(desk.rows(&format!("export --batch {batch}")));
        if is_year_end {
            let year = through.fiscal_year();
            issued.insert(year, column(&desk.rows(&format!("notes --year {year}")), "this_year"));
        }
    }
    assert!(extracts.is_empty());
    desk.done("review --check");

    let opening = csv_rows(&desk.bytes("opening.csv"));
    for year in [2026, 2027] {
        let notes = desk.rows(&format!("notes --year {year}"));
        let this_year = column(&notes, "this_year");
        assert_same(&this_year, &from_the_ledger(&opening, &exported, year), &format!("{year}, against the batches"));
        assert_same(&this_year, &issued[&year], &format!("{year}, against the notes as issued"));
        assert_same(&column(&notes, "last_year"), &from_the_ledger(&opening, &exported, year - 1), "the year before");
    }
    assert_eq!(issued[&2027]["Unfunded leave"], number("211,000"));

    // The last period of 2027 was paid on 30 September, so its pension cost is that year's but posts in the next.
    let late = exported.iter().filter(|row| row["date"] == "2027-10-01" && row["rule"] == "imputed-pension");
    assert!(total_by(late, &["account"])["673000"] > Decimal::ZERO);
}
