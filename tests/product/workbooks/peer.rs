//! Our parsers beside calamine's: a workbook posts what calamine's cells post when they are saved as CSV.

use calamine::{Data, Reader};
use proptest::prelude::*;

use super::*;

const BOOK: &str = "[book]\nname = 'Test'\nfirst_year = 2007\nthrough = 2008-09-30\n[[fund]]\nid = '0100'\n";

fn as_csv(path: &std::path::Path) -> Vec<u8> {
    let cells = calamine::open_workbook_auto(path).unwrap().worksheet_range_at(0).unwrap().unwrap();
    let mut csv = csv::Writer::from_writer(Vec::new());
    for row in cells.rows() {
        let spelt = row.iter().map(|cell| match cell {
            Data::DateTime(moment) => {
                let (year, month, day, ..) = moment.to_ymd_hms_milli();
                format!("{year}-{month:02}-{day:02}")
            }
            _ => cell.to_string(),
        });
        csv.write_record(spelt).unwrap();
    }
    csv.into_inner().unwrap()
}

/// Gives the pay that both post.
#[track_caller]
fn agreed(ending: &str, bytes: &[u8]) -> Decimal {
    let name = format!("pay.{ending}");
    let ours = Desk::with(&[BOOK, PAYROLL]).and(&name, bytes);
    let theirs = Desk::with(&[BOOK, PAYROLL]).and("pay.csv", as_csv(&ours.path(&name)));
    let lines = ours.rows("generate");
    assert_eq!(lines, theirs.rows("generate"), "{ending}");
    let earned = lines.iter().filter(|line| line["rule"] == "pay-earned" && line["account"].starts_with("6100"));
    total_by(earned, &["rule"])["pay-earned"]
}

#[test]
fn the_saved_workbooks_are_read_as_calamine_reads_them() {
    let saved = std::fs::read(project("fixtures/saved/payroll.xls")).unwrap();
    assert_eq!(agreed("xls", &saved), number("4073.52"));
}

proptest! {
    #![proptest_config(seeded(6))]

    /// Each row has a cost center of its own, so that its text, date and amount all show in the entries.
    #[test]
    fn each_kind_is_read_as_calamine_reads_it(
        people in prop::collection::vec(("[A-Zé&<Ω]{1,6}", 0..40_u32, -900_000..900_000_000_i64), 1..25),
        is_1904: bool,
    ) {
        let mut rows = vec![texts("employee_id,period_end,retirement_code,basic_pay,cost_center")];
        for (id, (center, period, cents)) in (1..).zip(&people) {
            // From 14 October 2006.
            let serial = 39_004 + 14 * period - if is_1904 { 1_462 } else { 0 };
            rows.push(vec![
                Cell::Number(f64::from(id)),
                Cell::Date(serial.into()),
                Cell::Number(4.0),
                Cell::Number(*cents as f64 / 100.0),
                Cell::Text(format!("{center}X{id}")),
            ]);
        }
        let pay = Decimal::new(people.iter().map(|(.., cents)| cents).sum(), 2);
        for (ending, bytes) in every_kind(&rows, is_1904) {
            prop_assert_eq!(agreed(ending, &bytes), pay, "{}", ending);
        }
    }
}
