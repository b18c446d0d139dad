//! A file differs from its source's last one: a column came or went, or its amounts are a hundred times off.

use std::collections::BTreeSet;

use super::main_amount;
use crate::base::message::{Message, Reading, RecordKind, first_few, say};
use crate::base::money::Money;
use crate::base::problem::{Code, Problem};
use crate::input::proof::{Doubt, Proof};
use crate::input::rows::{Inventory, RowKind};
use crate::input::shape::{Column, ColumnKey, Holds, Shape};
use crate::input::thresholds::{FEWEST_UNNAMED_ROWS, HUNDREDFOLD};

/// One of a source's files.
pub struct File<'a> {
    /// The number by which its doubts are given back.
    pub number: usize,
    pub inventory: &'a Inventory,
    pub shape: &'a Shape,
    /// The keys that its record gives for all rows.
    pub supplied: BTreeSet<&'static str>,
}

impl File<'_> {
    fn has(&self, name: &str) -> bool {
        self.inventory.columns.contains(name)
    }

    fn sum(&self, name: &str) -> Money {
        if self.has(name) { self.inventory.kept.get(name).copied().unwrap_or_default() } else { Money::ZERO }
    }

    fn rows(&self) -> u64 {
        self.inventory.rows.of(RowKind::Data)
    }

    fn column(&self, name: &str) -> Option<&Column> {
        self.shape.columns.iter().find(|column| column.key.name == name)
    }

    fn lacks(&self, name: &str) -> bool {
        let has_default = self.column(name).is_some_and(|column| column.default.is_some());
        !self.has(name) && !has_default && !self.supplied.contains(name)
    }

    fn has_some(&self, holds: Holds) -> bool {
        self.shape.columns.iter().any(|column| column.key.holds == holds && self.has(column.key.name))
    }

    /// A file of another form, such as one row for each pay code, has none of the same amounts.
    fn has_the_form_of(&self, other: &File) -> bool {
        let mut amounts =
            self.shape.columns.iter().map(|column| column.key).filter(|key| key.is_numeric() && !key.is_only_compared);
        amounts.any(|key| self.has(key.name) && other.has(key.name))
    }
}

/// Each doubt with the number of its file. The files are taken in order of date, or as they come if one has no dates.
pub fn find(mut files: Vec<File>) -> Vec<(usize, Doubt)> {
    files.retain(|file| file.rows() > 0);
    if files.iter().all(|file| file.inventory.last_day.is_some()) {
        files.sort_by_key(|file| file.inventory.last_day);
    }
    let mut doubts = Vec::new();
    let mut out_of_scale = BTreeSet::new();
    for (index, file) in files.iter().enumerate() {
        let earlier: Vec<&File> = files[..index].iter().filter(|earlier| earlier.has_the_form_of(file)).collect();
        for column in &file.shape.columns {
            if let Some(warning) = changed_column(column, file, &earlier) {
                doubts.push((file.number, Doubt { warning, column: column.key.name }));
            }
        }

        let column = main_amount(file.inventory, file.shape);
        let last = earlier.iter().rfind(|last| !last.sum(column).is_zero() && !out_of_scale.contains(&last.number));
        if let Some((doubted, warning)) = last.and_then(|last| hundredfold(column, file, last)) {
            doubts.push((doubted.number, Doubt { warning, column }));
            if doubted.inventory.proof != Proof::Agreed {
                out_of_scale.insert(doubted.number);
            }
        }
    }
    doubts
}

fn changed_column(column: &Column, file: &File, earlier: &[&File]) -> Option<Problem> {
    let key = column.key;
    if !key.is_numeric() {
        return renamed(key.name, file, earlier).or_else(|| codes_came_or_went(key, file, earlier));
    }
    // One rate stands in for another, a salary for basic pay, and a balance for a debit and a credit.
    let has_a_stand_in = key.is_rate || key.required || file.has_some(Holds::Account);
    if key.holds != Holds::Dollars || key.is_only_compared || has_a_stand_in {
        return None;
    }
    went(key.name, file, earlier).or_else(|| came(key.name, file, earlier))
}

fn went(name: &str, file: &File, earlier: &[&File]) -> Option<Problem> {
    if !file.lacks(name) || !earlier.last()?.has(name) {
        return None;
    }
    let first = earlier.iter().find(|earlier| !earlier.sum(name).is_zero())?;
    let unread = &file.inventory.unread;
    let instead = (!unread.is_empty())
        .then(|| say!(unread_instead = "; it has {headings}, which is not read", headings = first_few(unread, 6)));
    let cause = say!(
        amounts_went = "has no {name} column, though {earlier} has {amount} in it{instead}",
        name,
        earlier = first.inventory.place,
        amount = first.sum(name),
        instead
    );
    let remedy = say!(
        "give the column its old heading; if there is rightly none, say so with defaults = {{ {name} = 0 }}",
        name
    );
    Some(Problem::warning(Code::MissingColumn, &file.inventory.place, cause, remedy))
}

fn came(name: &str, file: &File, earlier: &[&File]) -> Option<Problem> {
    let last = earlier.last()?;
    if file.sum(name).is_zero() || !earlier.iter().all(|earlier| earlier.lacks(name)) {
        return None;
    }
    let cause = say!(
        amounts_came = "has {amount} in its {name} column, and {earlier} has no such column",
        amount = file.sum(name),
        name,
        earlier = last.inventory.place
    );
    let remedy = say!(
        "see that the earlier files do not have it under another heading; if they rightly \
         have none, say so with defaults = {{ {name} = 0 }}",
        name
    );
    Some(Problem::warning(Code::MissingColumn, &file.inventory.place, cause, remedy))
}

/// Amounts that lose or gain their cost center or a dimension keep their sum, so no control total shows it. A fund
/// cannot be lost, since a book of several needs one in every row.
fn codes_came_or_went(key: ColumnKey, file: &File, earlier: &[&File]) -> Option<Problem> {
    let (name, last) = (key.name, earlier.last()?);
    if !key.groups || key.required || name == "fund" || last.shape.place != file.shape.place {
        return None;
    }
    let cause = if file.lacks(name) && last.has(name) {
        say!(codes_went = "has no {name} column, though {earlier} has one", name, earlier = last.inventory.place)
    } else if file.has(name) && earlier.iter().all(|earlier| earlier.lacks(name)) {
        say!(codes_came = "has a {name} column, and {earlier} has none", name, earlier = last.inventory.place)
    } else {
        return None;
    };
    let remedy =
        say!("give each file the column; if some rightly have none, say so with defaults = {{ {name} = \"\" }}", name);
    Some(Problem::warning(Code::MissingColumn, &file.inventory.place, cause, remedy))
}

/// A column of dates or codes went, and a heading that is not read came.
fn renamed(name: &str, file: &File, earlier: &[&File]) -> Option<Problem> {
    let last = earlier.last()?;
    if file.has(name) || !last.has(name) || last.shape.place != file.shape.place {
        return None;
    }
    let first = earlier.iter().find(|earlier| earlier.has(name))?;
    let new = file.inventory.unread.iter().filter(|heading| !last.inventory.unread.contains(heading));
    let new: Vec<&String> = new.collect();
    if new.is_empty() {
        return None;
    }
    let cause = say!(
        column_renamed = "has no {name} column, though {earlier} has one; it has {headings:?}, which is not read",
        name,
        earlier = first.inventory.place,
        headings = first_few(new, 6)
    );
    // A book that has several payrolls writes each in double brackets.
    let payroll = RecordKind::Payroll;
    let payroll = Message::by_reader(say!("[{payroll}]", payroll), say!("{payroll}", payroll));
    let remedy = say!(
        "give the column its old heading; or, for a new layout, give those files a record or a {payroll} of their own",
        payroll
    );
    Some(Problem::warning(Code::MissingColumn, &file.inventory.place, cause, remedy))
}

/// The file that is in doubt, if one of the two has about a hundred times as much in each row as the other.
fn hundredfold<'a>(name: &str, file: &'a File<'a>, last: &'a File<'a>) -> Option<(&'a File<'a>, Problem)> {
    let (large, small, ratio) = if is_hundredfold(name, file, last) {
        (file, last, say!(hundred_times = "100 times"))
    } else if is_hundredfold(name, last, file) {
        (last, file, say!(one_hundredth = "a hundredth of"))
    } else {
        return None;
    };
    let column = large.column(name)?;
    let fewer = file.rows().min(last.rows());
    let has_like_rows = fewer * 2 > file.rows().max(last.rows());
    let are_people = file.has_some(Holds::Person) && last.has_some(Holds::Person);
    if column.key.holds != Holds::Dollars || !(are_people || (has_like_rows && fewer >= FEWEST_UNNAMED_ROWS)) {
        return None;
    }

    if !large.inventory.has_marks && small.inventory.has_marks {
        if column.implied_decimals.is_some() {
            return None;
        }
        let cause = say!(
            hundredfold_without_point = "its amounts have no decimal point, and are about 100 times those of {other}",
            other = small.inventory.place
        );
        let remedy = say!(
            "its {name} is read as {amount}: if the last two digits are cents, add \
             implied_decimals = true; if not, implied_decimals = false",
            name,
            amount = large.sum(name)
        )
        .leading_to(Reading::Shape);
        return Some((large, Problem::warning(Code::ImpliedDecimals, &large.inventory.place, cause, remedy)));
    }
    // Corrections are small, and come for a few people or for a period that has been paid.
    if !has_like_rows || file.inventory.last_day == last.inventory.last_day {
        return None;
    }
    let cause = say!(
        hundredfold = "its {name} of {amount} is about {ratio} that of {earlier}, row for row",
        name,
        amount = file.sum(name),
        ratio,
        earlier = last.inventory.place
    );
    let remedy = say!("see that both files give dollars; if this one is right, give its `control` total in the book")
        .leading_to(Reading::ControlTotal);
    Some((file, Problem::warning(Code::ImpliedDecimals, &file.inventory.place, cause, remedy)))
}

fn is_hundredfold(name: &str, large: &File, small: &File) -> bool {
    let ours = large.sum(name).abs().times_whole(small.rows().cast_signed());
    let theirs = small.sum(name).abs().times_whole(large.rows().cast_signed());
    (theirs.times_whole(HUNDREDFOLD.start)..theirs.times_whole(HUNDREDFOLD.end)).contains(&ours)
}
