//! Files written whole or not at all.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::contents::Contents;
use crate::book::saving::sync_folder;

/// Links that lead round in a circle must end somewhere.
const MOST_LINKS: usize = 40;

pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// A new file in the same folder, with ordinary permissions, that is removed unless it is persisted.
pub fn draft_beside(path: &Path) -> io::Result<NamedTempFile> {
    tempfile::Builder::new().prefix(".fedjournal-").make_in(folder_of(path), |draft| File::create_new(draft))
}

/// The file that a path leads to, without links or `..`, whether or not that file is there yet.
pub fn resolved(path: &Path) -> PathBuf {
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        match path.read_link() {
            Ok(next) if !path.exists() => path = folder_of(&path).join(next),
            _ => break,
        }
    }
    let in_folder = || Some(folder_of(&path).canonicalize().ok()?.join(path.file_name()?));
    path.canonicalize().ok().or_else(in_folder).unwrap_or(path)
}

pub fn write_whole(path: &Path, contents: &dyn Contents) -> io::Result<()> {
    let existing = path.metadata().ok();
    // A device or a pipe cannot be replaced, only written to.
    if existing.as_ref().is_some_and(|about| !about.is_file()) {
        return contents.write_to(&mut File::options().write(true).open(path)?);
    }
    let mut draft = draft_beside(path)?;
    if let Some(about) = existing {
        draft.as_file().set_permissions(about.permissions())?;
    }
    contents.write_to(&mut draft)?;
    draft.as_file().sync_all()?;
    // Windows says only "Access is denied" of replacing a file that Excel holds. Opening it gives the real reason.
    let why_closed = || if path.exists() { File::options().write(true).open(path).err() } else { None };
    draft.persist(path).map_err(|refused| why_closed().unwrap_or(refused.error))?;
    sync_folder(folder_of(path));
    Ok(())
}
