//! New books: a shipped example, or a first guess from an extract.

use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};

use super::FILE_NAME;
use crate::calendar::{Calendar, Date};
use crate::input::InputFile;
use crate::input::payroll::{Column, Guess, Item, guess};
use crate::names::{Word, squashed};
use crate::problem::{Place, Problem};
use crate::shipped::EXAMPLES;
use crate::wording::{list, some, suggest};

pub const DEFAULT_EXAMPLE: &str = "agency";

pub fn example_names() -> Vec<&'static str> {
    EXAMPLES.dirs().filter_map(|example| example.path().to_str()).collect()
}

/// Writes an example into `folder`, and gives the files written.
pub fn write_example(folder: &Path, name: &str) -> Result<Vec<PathBuf>, Problem> {
    let Some(example) = EXAMPLES.get_dir(name) else {
        let cause = format!("{name:?} is not an example");
        return Err(Problem::error(
            "no-such-example",
            &Place::file("--example"),
            cause,
            suggest(name, example_names()),
        ));
    };
    let files = example.files().chain(example.dirs().flat_map(|inner| inner.files()));
    let files = files.map(|file| (folder.join(file.path().strip_prefix(name).unwrap_or(file.path())), file.contents()));
    write_new(files.collect())
}

/// Writes a book for an extract into `folder`.
pub fn write_guess(folder: &Path, extract: &Path, sheet: Option<&str>) -> Result<Vec<PathBuf>, Problem> {
    let file = InputFile::new(extract, &extract.to_string_lossy())?;
    let found = guess(&file, sheet)?;
    let path = relative(extract, folder).map_err(|error| Problem::unreadable(&file.place, &error))?;
    write_new(vec![(folder.join(FILE_NAME), guessed_book(&found, &path, sheet).as_bytes())])
}

/// All of the files or none, and never over one that is there.
fn write_new(files: Vec<(PathBuf, &[u8])>) -> Result<Vec<PathBuf>, Problem> {
    let place = |path: &Path| Place::file(path.to_string_lossy());
    if let Some((path, _)) = files.iter().find(|(path, _)| path.symlink_metadata().is_ok()) {
        return Err(Problem::error(
            "exists",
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

/// A JSON string is a TOML string too.
fn quoted(text: &str) -> String {
    serde_json::Value::from(text.replace('\u{7f}', " ")).to_string()
}

fn guessed_book(guess: &Guess, path: &str, sheet: Option<&str>) -> String {
    let has = |wanted: Column| guess.columns.iter().any(|(column, ..)| *column == wanted);
    let year = |date: Date| Calendar::FEDERAL.year_of(date);
    let (first_year, through) = match guess.periods {
        Some((first, last)) => (year(first).to_string(), Calendar::FEDERAL.end(year(last)).to_string()),
        None => ("\"?\"".to_owned(), "\"?\"".to_owned()),
    };
    let mut lines = vec![
        "# A first guess from the extract's headings. Settle each line marked CONFIRM, then run `fedjournal check`.\n"
            .to_owned(),
        format!(
            "[book]\nname = \"Your agency\"   # CONFIRM\nfirst_year = {first_year}   # CONFIRM\nthrough = {through}   # CONFIRM: the last day to generate"
        ),
    ];
    let funds =
        guess.funds.iter().map(|id| format!("\n[[fund]]\nid = {}   # CONFIRM, with any leading zeros", quoted(id)));
    lines.extend(funds.chain(
        guess.funds.is_empty().then(|| "\n[[fund]]\nid = \"SAL\"   # CONFIRM: the extract names no fund".to_owned()),
    ));
    lines.push(format!("\n[payroll]\nfiles = [{}]", quoted(path)));
    lines.extend(sheet.map(|sheet| format!("sheet = {}", quoted(sheet))));
    lines.extend(
        (!has(Column::PayDate))
            .then(|| "pay_lag_days = 12   # CONFIRM: days from a period's end to its pay date".to_owned()),
    );
    for column in [Column::PeriodEnd, Column::RetirementCode].into_iter().filter(|&column| !has(column)) {
        lines.push(format!(
            "defaults.{} = \"?\"   # CONFIRM: no column was found; give one value for all rows, or map it below",
            column.word()
        ));
    }

    let mut columns = String::from("\n[payroll.columns]");
    for (column, heading, sure) in &guess.columns {
        let mark = if *sure { "" } else { "   # CONFIRM: guessed from the heading" };
        if !sure || squashed(heading) != squashed(column.word()) {
            let _ = write!(columns, "\n{} = {}{mark}", column.word(), quoted(heading));
        }
    }
    if ![Column::Pay(Item::BasicPay), Column::AnnualSalary, Column::Amount].into_iter().any(has) {
        columns += "\nbasic_pay = \"?\"   # CONFIRM: no column of basic pay was found";
    }
    if !guess.unread.is_empty() {
        let unread: Vec<String> = guess.unread.iter().map(|heading| quoted(heading)).collect();
        let _ = write!(columns, "\n# CONFIRM that none of these is needed: {}", some(&unread, 60));
    }
    lines.push(columns);
    if has(Column::PayCode) {
        lines.push(format!(
            "\n# CONFIRM: give each code one of {}, ignore.\n[payroll.pay_codes]",
            list(Item::ALL, ", ")
        ));
        lines.extend(guess.pay_codes.iter().map(|code| format!("{} = \"?\"", quoted(code))));
    }
    lines.push("\n# For imputed cost, take the # off the next line and add the block that `fedjournal factors` prints.\n# [imputed]\n".to_owned());
    lines.join("\n")
}
