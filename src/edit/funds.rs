//! A book's second fund. While it has one, records need not name it; once it has two, they all must.

use super::draft::{Address, Draft};
use super::file::BookFile;
use super::trial::Trial;
use super::written::{Written, get};
use crate::base::message::RecordKind;
use crate::base::problem::Problem;
use crate::base::record::{Field, KeyName};
use crate::book::FUND;
use crate::book::payroll::DEFAULT_FUND;
use crate::book::section::{self, Section};
use crate::ledger::rules::keys::PARTNER;

/// Whether a record that names no fund means the only one. In some sections it means them all, as their `blank` says.
fn implies_the_fund(section: &Section, record: &Field) -> bool {
    let needs_a_fund = section.keys.iter().any(|key| key.path() == FUND.name() && key.blank.is_empty());
    let is_with_a_partner = section.kind == RecordKind::Reconciling && get(record, PARTNER.name()).is_some();
    needs_a_fund && !is_with_a_partner && get(record, FUND.name()).is_none()
}

/// Writes the only fund wherever the book implies it, so that adding another changes no entry.
pub fn name_the_only_fund(file: &BookFile, book: &Written, draft: &mut Draft) -> Result<(), Problem> {
    let [only] = &book.values("fund", "id")[..] else { return Ok(()) };
    for section in section::for_regime(book.regime()) {
        for (index, record) in book.of_section(&section) {
            if implies_the_fund(&section, record) {
                draft.set(Address { table: section.table(), index }, FUND.name(), only.into())?;
            }
        }
    }
    let Some(entity) = Trial::run(file, &file.text, Default::default()).entity else { return Ok(()) };
    let inventories = || entity.run.measured.extract.files.iter().map(|file| &file.inventory);
    for (index, payroll) in entity.run.book.payroll.iter().enumerate() {
        let mut own =
            inventories().filter(|inventory| payroll.source.files.iter().any(|file| file.place == inventory.file));
        if own.any(|inventory| !inventory.columns.contains("fund")) {
            draft.set(Address { table: "payroll", index }, &DEFAULT_FUND.declaration.path(), only.into())?;
        }
    }
    Ok(())
}
