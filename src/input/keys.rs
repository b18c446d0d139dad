//! The keys with which a record of the book describes its files. Payroll, table and ledger files all take them.

use super::shape::HiddenRows;
use super::value::date::DateOrder;
use crate::base::money::spelling::DecimalMark;
use crate::base::record::{Declaration, Key, keys, labelled};

const AS_SHOWN: &str = "As the file shows";

/// A payroll has `files` instead.
pub const FILE: Key<String> = Key::new("file", "File").required().help("Its name within the book's folder.");
pub const SHEET: Key<Vec<String>> = Key::new("sheet", "Sheet").blank("The one that has the headings");
pub const HEADER_ROW: Key<u32> = Key::new("header_row", "Row of the headings")
    .help("Give its number, as Excel shows it, only if the wrong row was taken.");
pub const HIDDEN_ROWS: Key<HiddenRows> = Key::new("hidden_rows", "Hidden rows")
    .one_of(|| labelled(&[(HiddenRows::Read, "Count them"), (HiddenRows::Skip, "Leave them out")]))
    .blank("Count them, with a warning");
pub const DATE_ORDER: Key<DateOrder> = Key::new("date_order", "Dates")
    .one_of(|| labelled(&[(DateOrder::MonthFirst, "Month first"), (DateOrder::DayFirst, "Day first")]))
    .blank(AS_SHOWN);
pub const DECIMAL: Key<DecimalMark> = Key::new("decimal", "Amounts")
    .one_of(|| labelled(&[(DecimalMark::Point, "As 2,304.80"), (DecimalMark::Comma, "As 2.304,80")]))
    .blank(AS_SHOWN);
/// It may also be a list of columns.
pub const IMPLIED_DECIMALS: Key<bool> = Key::new("implied_decimals", "000230480 means 2,304.80");
pub const FILL_DOWN: Key<Vec<String>> =
    Key::new("fill_down", "Given only at the head of each group").blank("No column");
pub const IGNORE: Key<Vec<String>> =
    Key::new("ignore", "Columns that are not wanted").help("Give each one's heading, or its number if it has none.");
pub const COLUMNS: Key = Key::table("columns", "The file's own headings");
pub const DEFAULTS: Key = Key::table("defaults", "Values for columns that the file lacks");
pub const BLANKS: Key = Key::table("blanks", "What a blank cell means");
pub const FIXED: Key = Key::table("fixed", "First and last character of each column")
    .help("Only for a text file with no headings or delimiters.");
pub const EXCLUDE: Key =
    Key::table("exclude", "Rows to leave out").help("Give a heading, and the values that mark them.");
pub const CONTROL: Key =
    Key::table("control", "Control totals").help("The provider's own figures, which the file is held to.");
pub const CONTROL_FILE: Key<String> = Key::new("file", "File that these totals are for")
    .within(CONTROL)
    .help("If it is blank, they are for all the files together.");
pub const CONTROL_ROWS: Key<u32> = Key::new("rows", "Rows on the provider's report")
    .within(CONTROL)
    .help("Count the rows of data, with any that you leave out.");

/// All but `FILE`.
pub fn of_shape() -> Vec<Declaration> {
    keys![
        SHEET,
        HEADER_ROW,
        HIDDEN_ROWS,
        DATE_ORDER,
        DECIMAL,
        IMPLIED_DECIMALS,
        FILL_DOWN,
        IGNORE,
        COLUMNS,
        DEFAULTS,
        BLANKS,
        FIXED,
        EXCLUDE,
        CONTROL,
        CONTROL_FILE,
        CONTROL_ROWS,
    ]
}
