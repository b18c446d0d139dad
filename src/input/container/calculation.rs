//! Whether the saved result of a formula can be believed.
//!
//! A program that writes formulas without calculating them saves 0 or empty text in the place of each result. Those are
//! also true results, so only what the workbook says of its calculation tells the two apart.

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Calculation {
    /// A 0 is a result.
    Done,
    /// The workbook does not say. A 0 is a result if a formula in its column has any other.
    #[default]
    Unknown,
    /// A 0 is a placeholder.
    Awaited,
}

/// What a workbook says of its calculation.
pub struct Settings {
    /// It asks to be calculated when it is opened. A spreadsheet that has done so withdraws the request.
    pub is_requested: bool,
    pub is_manual: bool,
    pub calculates_on_save: bool,
}

impl Settings {
    pub fn calculation(&self) -> Calculation {
        if self.is_requested || (self.is_manual && !self.calculates_on_save) {
            Calculation::Awaited
        } else if self.is_manual {
            Calculation::Unknown
        } else {
            Calculation::Done
        }
    }
}
