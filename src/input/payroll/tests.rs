//! The reader as a whole: its quick path is its plain one, on any bytes, at any block edge and on any threads.

use proptest::prelude::*;

use super::read::read_at;
use super::{Extract, Reading};
use crate::base::problem::{Problem, Problems};
use crate::book::Book;
use crate::input::rows::Pace;
use crate::measure::terms::FederalTerms;

const BOOK: &str = "book = { name = 'T', first_year = 2026, through = 2026-09-30 }\nfund = [{ id = 'A' }, { id = '0100' }]\n\
                    payroll = { files = ['*.csv'], pay_lag_days = 12, exclude = { note = ['skip'] } }\nimputed = {}";
const HEADINGS: &str =
    "employee_id,period_end,fund,cost_center,retirement_code,basic_pay,agency_retirement,fehb_enrolled,note\n";

/// Reads the files plainly in one block, then quickly in small blocks on three threads.
fn both_ways(files: &[Vec<u8>], block_bytes: usize) -> [(Extract, Vec<Problem>); 2] {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("book.toml"), BOOK).unwrap();
    for (index, bytes) in files.iter().enumerate() {
        std::fs::write(folder.path().join(format!("{index}.csv")), bytes).unwrap();
    }
    let (book, _) = Book::load(folder.path()).unwrap();
    let terms = FederalTerms { section: &book.payroll[0], federal: book.federal().unwrap() };
    [(false, 1 << 20, 1), (true, block_bytes, 3)].map(|(quick, block_bytes, threads)| {
        let heading = &book.heading;
        let reading = Reading {
            singled_out: &[],
            number: 0,
            frequency: terms.section.frequency,
            source: &terms.section.source,
            terms: &terms,
            funds: &book.funds,
            rounding: heading.rounding,
            start: heading.start(),
            through: heading.through,
        };
        let pace = Pace { quick, block_bytes, ..Pace::default() };
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
            let problems = Problems::default();
            (read_at(pace, &[reading], None, &problems), problems.sorted())
        })
    })
}

/// The first spellings are the usual ones; `odd` is the weight of the rest.
fn cell(odd: u32, usual: &'static [&'static str], others: &'static [&'static str]) -> BoxedStrategy<String> {
    let any = prop::sample::select([usual, others].concat());
    prop_oneof![20 => prop::sample::select(usual), 1 => if odd > 0 { any } else { prop::sample::select(usual) }]
        .prop_map(str::to_owned)
        .boxed()
}

fn extract(odd: u32) -> impl Strategy<Value = Vec<u8>> {
    let row = vec![
        cell(odd, &["E1", "E2", "0042", "42", " 42", "A-LONGER-EMPLOYEE-ID", "é"], &["", "Total", "1.2E+11"]),
        cell(odd, &["2025-10-04", "10/4/2025", "2025-12-27", "\"2025-12-27\""], &["", "27/12/2025", "soon"]),
        cell(odd, &["A", "a", "0100"], &["100", ""]),
        cell(odd, &["OPS", "\"OPS, EAST\"", "", "Total Force"], &["Subtotal", "ops"]),
        cell(odd, &["1", "C", "c", "K", "4"], &["", "ZZ", "MF"]),
        cell(
            odd,
            &["1000.00", "99999.99", "190000.10", "-.50", "12", "\"$1,234.50\"", "(3.10)"],
            &["", "1.005", "1,5", "2.500", "1:.00"],
        ),
        cell(odd, &["70.00", "0.00", "", "7000.00"], &["x", "\"7,00\""]),
        cell(odd, &["Y", "N", "yes"], &["", "?"]),
        cell(odd, &["", "skip", "\"two\r\nlines \"\"quoted\"\"\"", "5\" pipe"], &["\"open", "a,b"]),
    ];
    let line = prop_oneof![30 => row.prop_map(|cells| cells.join(",")), 1 => cell(odd, &["", ",,,", "End of page"], &["Total,,,,,5.00", ",,,,,12", "E1"])];
    (prop::collection::vec(line, 1..60), prop::sample::select(&["\n", "\r\n", "\r"][..]))
        .prop_map(|(lines, ending)| [HEADINGS, &lines.join(ending)].concat().into_bytes())
}

proptest! {
    #![proptest_config(crate::seeded(64))]

    #[test]
    fn good_rows_are_all_read_and_read_alike(file in extract(0), block_bytes in 1..400_usize) {
        let [plain, quick] = both_ways(&[file], block_bytes);
        prop_assert!(!plain.0.incomplete, "{:?}", plain.1);
        prop_assert_eq!(plain, quick);
    }

    #[test]
    fn bad_rows_are_reported_alike(files in prop::collection::vec(extract(1), 1..3), block_bytes in 1..400_usize) {
        let [plain, quick] = both_ways(&files, block_bytes);
        prop_assert_eq!(plain, quick);
    }

    #[test]
    fn no_bytes_panic(
        start in prop::sample::select(vec![&b""[..], HEADINGS.as_bytes(), b"\xFF\xFE", b"PK\x03\x04", b"\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1"]),
        bytes in prop::collection::vec(prop_oneof![any::<u8>(), prop::sample::select(&b",,,\n\"1."[..])], 0..700),
    ) {
        let [plain, quick] = both_ways(&[[start, &bytes].concat()], 50);
        prop_assert!(plain.0.groups.is_empty());
        prop_assert_eq!(plain, quick);
    }
}
