//! The two ways in which a workbook counts its days.

use crate::base::calendar::Date;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Epoch {
    #[default]
    From1900,
    From1904,
}

impl Epoch {
    /// The day that a serial number stands for.
    pub fn date(self, serial: i32) -> Option<Date> {
        match self {
            // Spreadsheets count a 29 February 1900, which never was, as day 60.
            Epoch::From1900 if serial > 60 => Some(Date::new(1900, 1, 1)?.plus_days(serial - 2)),
            Epoch::From1900 => Some(Date::new(1900, 1, 1)?.plus_days(serial - 1)),
            Epoch::From1904 => Some(Date::new(1904, 1, 1)?.plus_days(serial)),
        }
    }
}
