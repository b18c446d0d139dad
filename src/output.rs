//! Files written whole or not at all.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

use tempfile::NamedTempFile;

/// A new file in the same folder, with ordinary permissions, that is removed unless it is persisted.
pub fn draft_beside(path: &Path) -> io::Result<NamedTempFile> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    tempfile::Builder::new().prefix(".fedjournal-").make_in(folder, |draft| File::create_new(draft))
}

pub fn write_whole(path: &Path, parts: &[Vec<u8>]) -> io::Result<()> {
    let existing = path.metadata().ok();
    // A device or a pipe cannot be replaced, only written to.
    if existing.as_ref().is_some_and(|about| !about.is_file()) {
        let mut device = File::options().write(true).open(path)?;
        return parts.iter().try_for_each(|part| device.write_all(part));
    }
    let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let mut draft = draft_beside(&path)?;
    if let Some(about) = existing {
        draft.as_file().set_permissions(about.permissions())?;
    }
    parts.iter().try_for_each(|part| draft.write_all(part))?;
    draft.as_file().sync_all()?;
    draft.persist(path).map(drop).map_err(|refused| refused.error)
}
