//! Files written whole or not at all.

use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::problem::{Place, Problem};

/// A new file in the same folder, with ordinary permissions, that is removed unless it is persisted.
pub fn draft_beside(path: &Path) -> io::Result<NamedTempFile> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    tempfile::Builder::new().prefix(".fedjournal-").make_in(folder, |draft| File::create_new(draft))
}

/// Refuses to write over any of `inputs`, whether or not it is there yet.
pub fn write_unless_input<'a>(
    path: &Path,
    parts: &[Vec<u8>],
    mut inputs: impl Iterator<Item = &'a PathBuf>,
) -> Result<(), Problem> {
    let place = Place::file(path.to_string_lossy());
    let target = resolved(path);
    if inputs.any(|input| resolved(input) == target) {
        return Err(Problem::error(
            "unwritable-file",
            &place,
            "is one of the book's own files",
            "give -o another name",
        ));
    }
    write_whole(&target, parts).map_err(|error| Problem::unwritable(&place, &error))
}

/// Without links or `..`, as far as the path exists.
fn resolved(path: &Path) -> PathBuf {
    let in_folder = || Some(std::path::absolute(path).ok()?.parent()?.canonicalize().ok()?.join(path.file_name()?));
    path.canonicalize().ok().or_else(in_folder).unwrap_or_else(|| path.to_owned())
}

fn write_whole(path: &Path, parts: &[Vec<u8>]) -> io::Result<()> {
    let existing = path.metadata().ok();
    // A device or a pipe cannot be replaced, only written to.
    if existing.as_ref().is_some_and(|about| !about.is_file()) {
        let mut device = File::options().write(true).open(path)?;
        return parts.iter().try_for_each(|part| device.write_all(part));
    }
    let mut draft = draft_beside(path)?;
    if let Some(about) = existing {
        draft.as_file().set_permissions(about.permissions())?;
    }
    parts.iter().try_for_each(|part| draft.write_all(part))?;
    draft.as_file().sync_all()?;
    draft.persist(path).map(drop).map_err(|refused| refused.error)
}
