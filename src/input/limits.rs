//! The limits that docs/limits.md states. Each is far above real use.

pub const CELL_BYTES: usize = 128 * 1024;
pub const ROW_BYTES: usize = 512 * 1024;
pub const COLUMNS: usize = 2_000;
pub const ROWS_ABOVE_HEADER: u64 = 100;
pub const UNPACKED_WORKBOOK_BYTES: u64 = 1 << 30;
/// For the parts of a workbook that are held in memory whole: its shared text, or all of an xls file.
pub const HELD_WORKBOOK_BYTES: u64 = 128 << 20;
/// From the first to the last used row and column, over all sheets: an xls file is held as a full grid.
pub const XLS_CELLS: u64 = 8_000_000;
pub const BOOK_BYTES: u64 = 16 << 20;
pub const TABLE_FILE_ROWS: usize = 200_000;
/// Combinations of period, pay date, fund, cost center and retirement category.
pub const GROUPS: usize = 1_000_000;
/// Combinations of period, fund, cost center and dimensions.
pub const COST_CENTER_PERIODS: usize = 300_000;
/// Combinations of fiscal year, fund and cost center.
pub const COST_CENTER_YEARS: usize = 30_000;
/// A name or pattern of files.
pub const PATTERN_BYTES: usize = 1_000;
/// How often `**` may stand in one pattern.
pub const PATTERN_DEPTHS: usize = 8;
