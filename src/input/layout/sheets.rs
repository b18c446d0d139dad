//! Chooses the sheets to read, and mentions the sheets and files beside them that look like data too.

use super::fixed;
use super::header::{Fit, Header, has_date_and_number};
use super::headings::Matcher;
use crate::base::message::{Message, first_few, say};
use crate::base::privacy::names_a_person;
use crate::base::problem::{Code, Place, Problem, Problems, Severity};
use crate::base::wording::{list, suggest};
use crate::input::files::InputFile;
use crate::input::grid::Grid;
use crate::input::shape::{Holds, Shape};
use crate::input::value::spelling::{has_cents, is_value};

/// A grid whose headings have been found.
pub struct Located {
    pub grid: Grid,
    pub header: Header,
}

impl Located {
    fn sheet(&self) -> &str {
        self.grid.sheet.as_ref().map_or("", |sheet| &sheet.name)
    }

    /// The number that it goes by, if its name must be withheld.
    fn shown_as(&self) -> Option<usize> {
        self.grid.sheet.as_ref()?.shown_as
    }

    fn label(&self) -> Message {
        match self.shown_as() {
            Some(number) => say!(sheet_by_number = "number {number}", number),
            None => say!(sheet_by_name = "{name:?}", name = self.sheet()),
        }
    }

    /// For a remedy that shows what to write.
    fn example(&self) -> &str {
        if self.shown_as().is_some() { "..." } else { self.sheet() }
    }

    /// Its name without the digits.
    fn series(&self) -> String {
        self.sheet().to_lowercase().replace(|letter: char| letter.is_ascii_digit(), "")
    }

    /// Whether it is named like one of these but for its number. "Sheet2" is only a spreadsheet's own name.
    fn continues(&self, read: &[Located]) -> bool {
        self.series() != "sheet" && read.iter().any(|own| own.series() == self.series())
    }

    /// Whether it seems to hold rows of the same kind as one that is read.
    fn resembles(&self, read: &Located, shape: &Shape) -> bool {
        let Header { fit, headings, sample, .. } = &self.header;
        let kinds = |row: &[String]| Vec::from_iter(row.iter().map(|text| (text.is_empty(), is_value(text))));
        let is_paid = |row: &Vec<String>| has_date_and_number(row) && row.iter().any(|text| has_cents(text));
        let found = Matcher::new(shape).find(headings);
        let ids = shape.columns.iter().position(|column| column.key.holds == Holds::Person);
        let is_other_pay = fit.known >= 2 && ids.is_some_and(|ids| found.has(ids)) && sample.iter().any(is_paid);
        let is_headless = headings.len() > 2 && read.header.sample.iter().any(|row| kinds(row) == kinds(headings));
        (fit.known + 1 >= read.header.fit.known.max(3) && !sample.is_empty())
            || has_date_and_number(headings)
            || is_headless
            || is_other_pay
    }
}

fn is_named(shape: &Shape, name: &str, visible: bool) -> bool {
    shape.sheets.iter().any(|wanted| name.trim().eq_ignore_ascii_case(wanted) || (visible && wanted == "*"))
}

fn labels<'a>(sheets: impl IntoIterator<Item = &'a Located>) -> Vec<Message> {
    sheets.into_iter().map(Located::label).collect()
}

/// A workbook may have a sheet for each person.
fn withhold_people(grids: &mut [Grid]) {
    for (number, sheet) in (1..).zip(grids.iter_mut().filter_map(|grid| grid.sheet.as_mut())) {
        if names_a_person(&sheet.name) {
            sheet.shown_as = Some(number);
        }
    }
}

/// The text, the sheets that the book names, or else the one visible sheet that has the required headings.
pub fn locate(
    file: &InputFile,
    shape: &Shape,
    fit: &dyn Fn(&[String]) -> Fit,
    problems: &Problems,
) -> Result<Vec<Located>, Problem> {
    let is_wanted = |name: &str, visible: bool| is_named(shape, name, visible) || (visible && shape.sheets.is_empty());
    let mut grids = Grid::open(file, &is_wanted)?;
    withhold_people(&mut grids);
    let sheets = || grids.iter().filter_map(|grid| grid.sheet.as_ref());
    let names: Vec<String> = sheets().map(|sheet| sheet.name.clone()).collect();
    let is_absent =
        |wanted: &&String| *wanted != "*" && !names.iter().any(|name| name.trim().eq_ignore_ascii_case(wanted));
    if let Some(wanted) = shape.sheets.iter().find(is_absent)
        && !names.is_empty()
    {
        let remedy =
            suggest(wanted, sheets().filter(|sheet| sheet.shown_as.is_none()).map(|sheet| sheet.name.as_str()));
        return Err(Problem::error(
            Code::NoSuchSheet,
            &file.place,
            format!("the workbook has no sheet {wanted:?}"),
            remedy,
        ));
    }
    let mut wanted = Vec::new();
    let mut others = Vec::new();
    let mut refusal = None;
    for mut grid in grids {
        let is_read = grid.sheet.as_ref().is_none_or(|sheet| is_wanted(&sheet.name, sheet.visible));
        let is_required = grid.sheet.as_ref().is_none_or(|sheet| is_named(shape, &sheet.name, false));
        let found = if shape.is_fixed() && grid.sheet.is_none() {
            fixed::divide(&mut grid, shape, problems)
        } else {
            Header::find(&mut grid, shape, fit)
        };
        match found {
            Ok(header) if is_read => wanted.push((Located { grid, header }, is_required)),
            Ok(header) => others.push(Located { grid, header }),
            Err(problem) if is_required || (is_read && problem.code != Code::EmptyFile && !shape.sheets.is_empty()) => {
                return Err(problem);
            }
            Err(problem) if is_read && (refusal.is_none() || problem.code == Code::Limit) => refusal = Some(problem),
            Err(_) => {}
        }
    }
    // A cover sheet is not blamed for the columns of a sheet that is past a limit.
    let any_fits = wanted.iter().any(|(located, _)| located.header.fit.complete);
    if let Some(limit) = refusal.take_if(|problem| problem.code == Code::Limit && !any_fits) {
        return Err(limit);
    }
    // Where no sheet fits, the nearest is taken, so that what it lacks can be said.
    let best = wanted.iter().map(|(located, _)| located.header.fit).max();
    let mut read = Vec::new();
    for (located, is_required) in wanted {
        let fit = located.header.fit;
        if is_required || fit.complete || (Some(fit) == best && read.is_empty()) {
            read.push(located)
        } else {
            others.push(located)
        }
    }
    if read.is_empty() {
        let remedy = "give a table with a row of headings above its data, on a sheet that is not hidden";
        return Err(refusal.unwrap_or_else(|| Problem::error(Code::EmptyFile, &file.place, "has no headings", remedy)));
    }
    if read.len() > 1 && shape.sheets.is_empty() {
        let cause = format!("more than one sheet could be meant: {}", list(labels(&read), ", "));
        let remedy = say!(
            "name one in the book, as sheet = {example:?}; or a list of them, or \"*\" for all",
            example = read[0].example()
        );
        return Err(Problem::error(Code::WhichSheet, &file.place, cause, remedy));
    }
    mention_others(&read, &others, shape, problems);
    if read.len() > 1 {
        for located in &mut read {
            located.grid.place = Place::file(format!("{}, sheet {}", file.place, located.label()));
            located.header.place = located.grid.place.clone();
        }
    }
    Ok(read)
}

/// Naming the sheets settles the matter, unless another is named as they are: "PP 24" beside "PP 23".
fn mention_others(read: &[Located], others: &[Located], shape: &Shape, problems: &Problems) {
    let alike: Vec<&Located> = others.iter().filter(|other| other.resembles(&read[0], shape)).collect();
    let is_listed = !shape.sheets.is_empty() && shape.sheets.iter().all(|name| name != "*");
    let is_settled = is_listed && !alike.iter().any(|other| other.continues(read));
    if !alike.is_empty() {
        let cause = say!(
            sheets_not_read = "only sheet {read} is read, and not {others}",
            read = first_few(labels(read), 5),
            others = first_few(labels(alike), 5)
        );
        let otherwise = match is_listed {
            true if is_settled => "there is nothing to do".to_owned(),
            true => "rename that sheet, or take it out".to_owned(),
            false if read.len() > 1 => "list only the sheets that are read".to_owned(),
            false => format!("say sheet = {:?}", read[0].example()),
        };
        let remedy = say!(
            "if those rows count, give them the same headings and list their sheets in `sheet`; if not, {otherwise}",
            otherwise
        );
        let severity = if is_settled { Severity::Note } else { Severity::Warning };
        problems.add(Problem::warning(Code::WhichSheet, &read[0].header.place, cause, remedy).with_severity(severity));
    }
}

/// Warns of each file that a pattern misses only by its ending or letter case, and that could be data of its kind.
/// The original of a file that was saved again under another ending is passed over.
pub fn warn_of_missed_files(
    missed: &[InputFile],
    read: &[&InputFile],
    shape: &Shape,
    fit: &dyn Fn(&[String]) -> Fit,
    problems: &Problems,
) {
    for file in missed {
        let is_an_original = read.iter().any(|own| own.path.with_extension("") == file.path.with_extension(""));
        if !is_an_original && could_be_data(file, shape, fit) {
            let cause = say!(
                file_just_missed = "is not read, though the book's pattern misses it only by its ending or letter case"
            );
            problems.warn(
                Code::UnreadFile,
                &file.place,
                cause,
                "if it counts, add it to the book's files; if not, move it to another folder",
            );
        }
    }
}

/// A file that cannot be opened could be anything.
fn could_be_data(file: &InputFile, shape: &Shape, fit: &dyn Fn(&[String]) -> Fit) -> bool {
    let Ok(grids) = Grid::open(file, &|_, _| false) else { return true };
    shape.is_fixed()
        || grids.into_iter().any(|mut grid| Header::find(&mut grid, shape, fit).is_ok_and(|header| header.fit.complete))
}
