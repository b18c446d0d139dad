//! The plain editor, for whatever no form covers.

use super::file::{BookFile, Edit, with_plain_line_endings};
use super::trial::{self, Consent, Refusal};

/// `version` is that of the text which she began from.
pub fn save(file: &BookFile, version: &str, text: &str, consent: Consent) -> Result<(), Refusal> {
    file.check_version(version)?;
    trial::save(file, &Edit::of_text(with_plain_line_endings(text.trim_start_matches('\u{FEFF}'))), consent)
}
