//! New books: a shipped example, or a first guess from an extract.

mod guessed;

use std::fs;
use std::path::{Path, PathBuf};

use crate::base::message::Flag;
use crate::base::names::Word;
use crate::base::problem::{Code, Place, Problem};
use crate::base::shipped::EXAMPLES;
use crate::base::wording::{list, suggest};
use crate::book::{FILE_NAME, Regime};
use crate::input::InputFile;
use crate::input::payroll::guess;

pub const DEFAULT_EXAMPLE: &str = "agency";
/// The kinds of book that can start from an extract.
const WITH_PAYROLL: [Regime; 2] = [Regime::Ussgl, Regime::OregonPers];

pub fn example_names() -> Vec<&'static str> {
    EXAMPLES.dirs().filter_map(|example| example.path().to_str()).collect()
}

/// Writes an example into `folder`, and gives the files written.
pub fn write_example(folder: &Path, name: &str) -> Result<Vec<PathBuf>, Problem> {
    let Some(example) = EXAMPLES.get_dir(name) else {
        let cause = format!("{name:?} is not an example");
        return Err(Problem::error(
            Code::NoSuchExample,
            &Place::flag(Flag::Example),
            cause,
            suggest(name, example_names()),
        ));
    };
    let files = example.files().chain(example.dirs().flat_map(|inner| inner.files()));
    let files = files.map(|file| (folder.join(file.path().strip_prefix(name).unwrap_or(file.path())), file.contents()));
    write_new(files.collect())
}

pub fn rules_names() -> Vec<&'static str> {
    WITH_PAYROLL.iter().map(|rules| rules.word()).collect()
}

/// Writes a book for an extract into `folder`.
pub fn write_guess(
    folder: &Path,
    extract: &Path,
    sheet: Option<&str>,
    regime: Regime,
) -> Result<Vec<PathBuf>, Problem> {
    let file = InputFile::new(extract, &extract.to_string_lossy())?;
    let found = guess(&file, sheet)?;
    let path = relative(extract, folder).map_err(|error| Problem::unreadable(&file.place, &error))?;
    write_new(vec![(folder.join(FILE_NAME), guessed::book(&found, &path, sheet, regime)?.as_bytes())])
}

/// All of the files or none, and never over one that is there.
fn write_new(files: Vec<(PathBuf, &[u8])>) -> Result<Vec<PathBuf>, Problem> {
    let place = |path: &Path| Place::file(path.to_string_lossy());
    if let Some((path, _)) = files.iter().find(|(path, _)| path.symlink_metadata().is_ok()) {
        return Err(Problem::error(
            Code::Exists,
            &place(path),
            "is already there, and init never overwrites",
            "name a new folder",
        ));
    }
    let mut written = Vec::new();
    for (path, contents) in files {
        let created = path.parent().map_or(Ok(()), fs::create_dir_all).and_then(|()| fs::File::create_new(&path));
        let filled = created.and_then(|mut file| {
            written.push(path.clone());
            std::io::Write::write_all(&mut file, contents)
        });
        if let Err(error) = filled {
            written.iter().for_each(|path| drop(fs::remove_file(path)));
            return Err(Problem::unwritable(&place(&path), &error));
        }
    }
    Ok(written)
}

/// The way from a folder to a file, with `/` on every system.
fn relative(file: &Path, folder: &Path) -> std::io::Result<String> {
    let (file, folder) = (std::path::absolute(file)?, std::path::absolute(folder)?);
    let shared = file.components().zip(folder.components()).take_while(|(a, b)| a == b).count();
    if shared == 0 || folder.components().skip(shared).any(|part| part == std::path::Component::ParentDir) {
        return Ok(file.to_string_lossy().replace('\\', "/"));
    }
    let up = folder.components().skip(shared).map(|_| "..".into());
    Ok(list(up.chain(file.components().skip(shared).map(|part| part.as_os_str().to_string_lossy())), "/"))
}
