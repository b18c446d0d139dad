//! Saves a book's text together with the files that come or go with it: all of it or none, across processes and kills.
//!
//! Everything is first written to `register.files/saving`, the new text before the rest. Moving that text over the book
//! is the moment of the save. So whoever next finds the folder knows what happened: if the text is still there, the save
//! never took effect and is dropped; if it is gone, the files are moved after it.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::base::problem::{Place, Problem};
use crate::input::{KEPT_FOLDER, inside};

const STAGE: &str = "saving";
const TEXT: &str = "book";
const PLAN: &str = "plan.json";

/// Names are relative to the book's folder. Each added file is staged under its place in this list.
#[derive(Serialize, Deserialize)]
struct Plan {
    added: Vec<String>,
    removed: Vec<String>,
}

/// While it lives, no other process or thread saves in that folder. The system frees it if the process is killed.
pub struct Turn {
    folder: PathBuf,
    _lock: File,
}

fn stage_of(folder: &Path) -> PathBuf {
    folder.join(KEPT_FOLDER).join(STAGE)
}

/// Completes or drops a save that was cut short, and waits for one that is under way. Every reading begins with it.
pub fn settle(folder: &Path) -> Result<(), Problem> {
    if !stage_of(folder).exists() {
        return Ok(());
    }
    let place = Place::file(format!("{KEPT_FOLDER}/{STAGE}"));
    Turn::take(folder).map(drop).map_err(|error| Problem::unwritable(&place, &error))
}

impl Turn {
    pub fn take(folder: &Path) -> io::Result<Turn> {
        let kept = folder.join(KEPT_FOLDER);
        fs::create_dir_all(&kept)?;
        let lock = File::options().create(true).write(true).truncate(false).open(kept.join("lock"))?;
        lock.lock()?;
        let turn = Turn { folder: folder.to_owned(), _lock: lock };
        turn.finish()?;
        Ok(turn)
    }

    /// An added file takes the place of any that has its name.
    pub fn save(&self, book: &Path, text: &[u8], added: &[(String, Vec<u8>)], removed: &[String]) -> io::Result<()> {
        let committed = self.stage(book, text, added, removed).and_then(|()| self.commit(book));
        let finished = self.finish();
        committed.and(finished)
    }

    fn stage(&self, book: &Path, text: &[u8], added: &[(String, Vec<u8>)], removed: &[String]) -> io::Result<()> {
        let stage = stage_of(&self.folder);
        fs::create_dir(&stage)?;
        write_synced(&stage.join(TEXT), text)?;
        if let Ok(about) = book.metadata() {
            fs::set_permissions(stage.join(TEXT), about.permissions())?;
        }
        sync_folder(&stage);
        for (index, (_, bytes)) in added.iter().enumerate() {
            write_synced(&stage.join(index.to_string()), bytes)?;
        }
        let plan = Plan { added: added.iter().map(|(name, _)| name.clone()).collect(), removed: removed.to_vec() };
        // What could fail after the book has changed is tried before it does.
        for name in plan.added.iter().chain(&plan.removed) {
            let path = self.path_of(name)?;
            fs::create_dir_all(path.parent().unwrap_or(&self.folder))?;
            if path.exists() {
                File::options().write(true).open(&path)?;
            }
        }
        write_synced(&stage.join(PLAN), &serde_json::to_vec(&plan)?)?;
        sync_folder(&stage);
        Ok(())
    }

    fn commit(&self, book: &Path) -> io::Result<()> {
        // Windows says only "Access is denied" of replacing a file that is held open. Opening it gives the real reason.
        if book.exists() {
            File::options().write(true).open(book)?;
        }
        fs::rename(stage_of(&self.folder).join(TEXT), book)?;
        sync_folder(&self.folder);
        Ok(())
    }

    fn finish(&self) -> io::Result<()> {
        let stage = stage_of(&self.folder);
        if !stage.exists() {
            return Ok(());
        }
        let plan = stage.join(PLAN);
        if plan.exists() {
            if !stage.join(TEXT).exists() {
                self.carry_out(&serde_json::from_slice(&fs::read(&plan)?)?)?;
            }
            // The plan goes first, or a kill while the text is being dropped would pass for a save that took effect.
            fs::remove_file(plan)?;
            sync_folder(&stage);
        }
        fs::remove_dir_all(stage)
    }

    /// It may have been begun before, so each step can be repeated.
    fn carry_out(&self, plan: &Plan) -> io::Result<()> {
        for name in plan.removed.iter().filter(|name| !plan.added.contains(name)) {
            let path = self.path_of(name)?;
            if path.exists() {
                fs::remove_file(path)?;
            }
        }
        for (index, name) in plan.added.iter().enumerate() {
            let staged = stage_of(&self.folder).join(index.to_string());
            let path = self.path_of(name)?;
            if staged.exists() {
                fs::rename(staged, &path)?;
                sync_folder(path.parent().unwrap_or(&self.folder));
            }
        }
        Ok(())
    }

    fn path_of(&self, name: &str) -> io::Result<PathBuf> {
        inside(&self.folder, name).ok_or_else(|| io::Error::other(format!("{name:?} leads outside the book's folder")))
    }
}

fn write_synced(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let mut file = File::create_new(path)?;
    file.write_all(bytes)?;
    file.sync_all()
}

/// A new name outlasts a power cut only once its folder is synced. Windows and some shares cannot do that, and the file
/// is in place by now, so a failure is no reason to say that it was not written.
pub fn sync_folder(folder: &Path) {
    let _ = File::open(folder.join(".")).and_then(|folder| folder.sync_all());
}
