//! Who is enrolled in FEHB and FEGLI: by a column of yes or no, or by the column of the agency's share.

use super::column::{Column, Item};
use super::numbers::{Numbers, Placed};
use crate::base::message::say;
use crate::base::names::Word;
use crate::base::problem::Code;
use crate::input::grid::Row;
use crate::input::layout::Found;
use crate::input::rows::Cells;
use crate::input::value::cell;
use crate::input::value::spelling::{Unread, has_cents};

#[derive(Clone, Copy)]
pub struct Insurance {
    pub enrolled: Column,
    pub share: Item,
}

impl Insurance {
    pub const FEHB: Insurance = Insurance { enrolled: Column::FehbEnrolled, share: Item::AgencyFehb };
    pub const FEGLI: Insurance = Insurance { enrolled: Column::FegliEnrolled, share: Item::AgencyFegli };
    pub const BOTH: [Insurance; 2] = [Insurance::FEHB, Insurance::FEGLI];

    /// Whether the column that says who is enrolled is one that is read as the agency's share.
    pub(super) fn goes_by_share(self, found: &Found) -> bool {
        let shares = &found.cells[Column::Pay(self.share).index()];
        found.cells[self.enrolled.index()].iter().any(|cell| shares.contains(cell))
    }

    /// A row's yes or no, if the file or the book gives one. The outer `None` is a cell that was refused.
    pub(super) fn read(self, row: Row, cells: &mut Cells) -> Option<Option<bool>> {
        if self.goes_by_share(&cells.layout.found) {
            return Some(None);
        }
        cells.column(row, self.enrolled.index(), |_, text| {
            let Some(text) = text else { return Ok(None) };
            cell::yes_or_no(text).map(Some).map_err(|mut fault| {
                if has_cents(text) {
                    fault.remedy = say!(
                        "if this column is the agency's share, map {share} to it too; a long-form extract needs a column \
                         of yes or no",
                        share = self.share.word()
                    );
                }
                Unread::Bad(Code::BadValue, fault)
            })
        })
    }
}

/// Any share but zero means yes, so a reversal takes back the insured pay that its original gave.
///
/// Shares differ from row to row, so they are tested as numbers here, and are not among the codes that are remembered.
pub(super) fn enroll_by_share(placed: &mut [Placed], numbers: &Numbers, [fehb, fegli]: [bool; 2]) {
    if fehb {
        let shares = numbers.of(Item::AgencyFehb);
        for placed in placed.iter_mut() {
            placed.flags.fehb = Some(shares[placed.row()] != 0);
        }
    }
    if fegli {
        let shares = numbers.of(Item::AgencyFegli);
        for placed in placed.iter_mut() {
            placed.flags.fegli = shares[placed.row()] != 0;
        }
    }
}
