//! The numbers by which the reader judges a file, each with its reason. All are this project's own.
//!
//! A misreading of an unproved file, which a control total would have shown, earns no new one. Sizes that only bound
//! memory or time are beside their code, and those that the manual states are in `limits`.

use std::ops::Range;

use crate::base::money::Money;

// Rows and totals

/// A longer text is a note, and not a label.
pub const LONGEST_LABEL: usize = 40;
/// A number this long, in a total's row and under a column that is not read, may be an amount. A shorter is a count.
pub const SHORTEST_AMOUNT: usize = 4;
/// A row is added up with its neighbours until they come to this many times its size. That leaves room for two levels
/// of subtotals below it, or for a run that is reversed and paid again.
pub const TOTAL_REACH: u64 = 3;
/// The last row, if it has an id or another date, equals two others too often to say anything. It takes this many.
pub const FEWEST_ROWS_SUMMED: u64 = 3;
/// A file has ids if more than one in this many of its first rows has one. The others may be subtotals.
pub const ROWS_TO_AN_ID: usize = 3;
/// A ruled line has at least this many dashes or the like in a cell. One or two stand for zero.
pub const SHORTEST_RULE: usize = 3;
/// A line of text fills at most this many cells, as "Run on:,1/30/2026,By:,Payroll office" does.
pub const MOST_REMARK_CELLS: usize = 4;
/// A word that stands alone is a remark if it has this many letters. A shorter one may be a code in a row cut short.
pub const SHORTEST_REMARK: usize = 3;
/// The number after a cell that says "Page" has at most this many digits. A longer one may be an amount.
pub const PAGE_DIGITS: usize = 2;

// Misshapen rows

/// A cell is out of place only beside at least this many rows that differ from it. Fewer show no pattern.
pub const FEWEST_ROWS_OF_A_PATTERN: usize = 3;
/// A blank last cell is odd once this many rows, and all of them, fill it.
pub const FEWEST_FILLED: usize = 3;
/// A last number is odd if it has this many digits fewer than all the others. One fewer is ordinary in pay.
pub const DIGITS_SHORT: usize = 2;
/// A sign stands no further than this from its amount.
pub const FARTHEST_SIGN: usize = 6;
/// A number of fewer digits may be a page's or a year.
pub const FIXED_AMOUNT_DIGITS: usize = 5;

// Doubles

/// Providers date one period by its last Friday, Saturday or Sunday; the shortest calendar steps by a week.
pub const SAME_PERIOD_DAYS: i32 = 3;
/// A summary may be dated at the end of the month in which its last period ends.
pub const SUMMARY_LAG_DAYS: i32 = 31;
/// No summary covers more than a year.
pub const SUMMARY_SPAN_DAYS: i32 = 366;
/// A summary may be in whole dollars, so each of its rows may be off by one.
pub const SUMMARY_ROUNDING: Money = Money::from_cents(100);
/// Fewer rows than this are alike by chance.
pub const FEWEST_ALIKE: usize = 3;
/// People on one grade have the same pay, so it takes more equal amounts to show that they are the same people.
pub const FEWEST_ALIKE_IN_PAY: usize = 8;
/// A balance seldom triples from one edition of its list to the next, and a list of additions is smaller than a third.
pub const MOST_GROWTH: i64 = 3;
/// An id that has more rows than this in one list is no person's, and to compare them all would be slow.
pub const MOST_ROWS_EACH: usize = 100;
/// Enough to tell whether most people of a period are paid twice, and few enough to cost no time.
pub const SAMPLED_PEOPLE: usize = 512;
/// More would slow the reading of a large file.
pub const MOST_WANTED_PEOPLE: usize = 4_096;

// Dates

/// Accruals and averages need the periods before the book's, and none reaches back further than this.
pub const YEAR_DAYS: i32 = 366;
/// The longest break between periods that follow on. Sums for a year, which are dated at a month's end, may be a year apart.
pub const LONGEST_BREAK_DAYS: i32 = 183;
/// Pay that comes later than this after its period's end is back pay.
pub const LONGEST_LAG_DAYS: i32 = 35;
/// The numbers that are taken for a spreadsheet's count of days: from 1954 to 2119, so that no year or small code is.
pub const DATE_SERIALS: Range<i32> = 20_000..80_000;

// A file beside the one before

/// About a hundred times, allowing for other people in the rows and for a short period.
pub const HUNDREDFOLD: Range<i64> = 40..250;
/// Without ids, a file of fewer rows may be a summary and the other a few people's pay.
pub const FEWEST_UNNAMED_ROWS: u64 = 3;

// Columns, codes and cells

/// A word of this many letters is nearly any word that it begins, as "Void" is "Voided".
pub const SHORTEST_STEM: usize = 3;
/// A word of this many letters may be misspelt in one, and in one more for each `LETTERS_TO_A_SLIP`. Shorter words that
/// differ in a letter are different codes.
pub const SHORTEST_MISSPELT: usize = 4;
/// A longer word may be misspelt in one more letter for each of so many.
pub const LETTERS_TO_A_SLIP: usize = 8;
/// In points. A lower row shows nothing, and so is as good as hidden.
pub const LEAST_ROW_HEIGHT: f64 = 3.0;

// What a message may show of a column

/// A Social Security number that has lost its leading zeros is still as large as this.
pub const LEAST_PERSONAL_NUMBER: i64 = 1_000_000;
/// A column with more values than this is no flag or period, and may hold people.
pub const MOST_CODES_SHOWN: usize = 13;
/// Long enough for "Encumbrance" or a date.
pub const LONGEST_CODE_SHOWN: usize = 12;
/// A Social Security number that has lost its leading zeros still has one digit more.
pub const MOST_DIGITS_SHOWN: usize = 6;

// Guesses that a person confirms

/// In hundredths. Under a bare "Overtime" or "Regular", numbers no larger than this may be hours.
pub const MOST_HOURS: i64 = 250 * 100;
/// In dollars. Nobody is paid less for an hour.
pub const LEAST_HOURLY_RATE: i64 = 7;
/// In cents. A "Salary" that is never larger than this is not a year's.
pub const LEAST_ANNUAL_SALARY: i64 = 15_000 * 100;
