//! Which paths may be read. Each is judged here as it is about to be opened, whatever the book's text made of it.

use std::path::{Component, Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};

use crate::base::message::{Action, say};
use crate::base::problem::{Code, Place, Problem};

/// The folder beside the register that holds what approvals and saves keep. No book reads from it.
pub const KEPT_FOLDER: &str = "register.files";

static IS_CONFINED: AtomicBool = AtomicBool::new(false);

/// From now on, this process reads no file outside its book's folder.
pub fn confine_books() {
    IS_CONFINED.store(true, Ordering::Relaxed);
}

/// Windows ignores letter case, and any dots or spaces that end a name.
pub fn has_name(path: &Path, name: &str) -> bool {
    path.file_name().is_some_and(|own| own.to_string_lossy().trim_end_matches(['.', ' ']).eq_ignore_ascii_case(name))
}

/// Whether a path lies in a folder of kept files, as it is written or past its links.
pub fn is_kept(path: &Path) -> bool {
    let real = path.canonicalize().unwrap_or_default();
    path.ancestors().chain(real.ancestors()).any(|part| has_name(part, KEPT_FOLDER))
}

/// The path of a name in a folder, whether or not it is there yet. `None` if it leads outside, by `..` or by a link.
pub fn inside(folder: &Path, name: &str) -> Option<PathBuf> {
    let folder = std::path::absolute(folder.join(".")).ok()?;
    let path = folder.join(name.replace('\\', "/"));
    if path.strip_prefix(&folder).ok()?.components().any(|part| part == Component::ParentDir) {
        return None;
    }
    // Where the path is not there yet, its nearest folder that is says where it would be.
    let nearest = path.ancestors().find(|part| part.symlink_metadata().is_ok())?;
    nearest.canonicalize().ok()?.starts_with(folder.canonicalize().ok()?).then_some(path)
}

pub fn outside(name: &str, place: &Place) -> Problem {
    let cause = say!("{name:?} is outside the book's folder, and the workbench reads and writes only within it", name);
    let remedy = say!("copy the file into the folder and name it there, or use the commands, which have no such limit");
    Problem::error(Code::Outside, place, cause, remedy.leading_to(Action::EditBook))
}

/// Refuses a name or pattern that this process must not follow.
pub(super) fn admit(folder: &Path, name: &str, place: &Place) -> Result<(), Problem> {
    if IS_CONFINED.load(Ordering::Relaxed) && inside(folder, name).is_none() {
        return Err(outside(name, place));
    }
    Ok(())
}
