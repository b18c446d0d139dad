//! What only shows when all the files of one source are set side by side.

use super::account::{Account, Dates, RowKind};
use super::cells::SAY_ORDER;
use super::unread::warn_of_unread_numbers;
use crate::input::shape::{Column, Holds, Shape};
use crate::problem::{Code, Problems};
use crate::wording::{some, suggest_or};

/// `is_whole` says that no file or row was refused.
pub fn check_together(accounts: &[&Account], shape: &Shape, is_whole: bool, problems: &Problems) {
    check_but_for_amounts(accounts, shape, is_whole, problems);
    for column in shape.columns.iter().filter(|_| is_whole) {
        if column.key.holds == Holds::Dollars && column.default.is_none() && !column.key.vital {
            warn_of_lost_amounts(accounts, column.key.name, problems);
        }
    }
}

/// For table files, whose columns of amounts are compared across the book's records.
pub fn check_but_for_amounts(accounts: &[&Account], shape: &Shape, is_whole: bool, problems: &Problems) {
    if let Some(shown) = accounts.iter().find(|account| account.dates == Dates::DayFirst) {
        for account in accounts.iter().filter(|account| account.dates == Dates::EitherWay) {
            let cause =
                format!("its dates could have the month or the day first, and {} has the day first", shown.place);
            problems.error(Code::DateOrder, &account.place, cause, SAY_ORDER);
        }
    }
    if !is_whole || accounts.is_empty() {
        return;
    }
    check_columns(accounts, shape, problems);
    check_exclusions(accounts, shape, problems);
    warn_of_unread_numbers(accounts, shape, problems);
    for account in accounts.iter().filter(|_| shape.controls.is_empty()) {
        warn_of_lost_points(account, accounts, shape, problems);
    }
}

/// A file whose amounts have no points, and are about a hundred times those of a file like it, gives cents.
fn warn_of_lost_points(account: &Account, accounts: &[&Account], shape: &Shape, problems: &Problems) {
    let is_unsaid = |column: &&Column| column.key.holds == Holds::Dollars && column.implied_decimals.is_none();
    let mut dollars = shape.columns.iter().filter(is_unsaid).map(|column| column.key.name);
    let Some(name) = dollars.find(|name| account.columns.contains(name) && !account.has_marks) else { return };
    let weighed = |own: &Account, other: &Account| {
        own.kept.get(name).copied().unwrap_or_default().abs().times_whole(other.rows.of(RowKind::Data).cast_signed())
    };
    let is_a_hundredth = |other: &&&Account| {
        let theirs = weighed(other, account);
        // Without ids, one file may be a summary and the other a few people's pay.
        let [ours, others] = [account, other].map(|file| file.rows.of(RowKind::Data));
        let are_rows_alike = account.columns.contains("employee_id") || ours.min(others) * 2 > ours.max(others).max(4);
        let is_alike = are_rows_alike && other.has_marks && other.columns == account.columns && theirs.is_positive();
        is_alike && (theirs.times_whole(40)..theirs.times_whole(250)).contains(&weighed(account, other))
    };
    if let Some(other) = accounts.iter().find(is_a_hundredth) {
        let cause = format!("its amounts have no decimal point, and are about 100 times those of {}", other.place);
        let remedy =
            "if their last two digits are cents, add implied_decimals = true; if not, implied_decimals = false";
        problems.warn(Code::ImpliedDecimals, &account.place, cause, remedy);
    }
}

fn check_columns(accounts: &[&Account], shape: &Shape, problems: &Problems) {
    let accounts = &by_date(accounts.to_vec(), |account| account);
    for column in &shape.columns {
        let name = column.key.name;
        let is_absent = accounts.iter().all(|account| !account.columns.contains(name));
        let unread = || accounts[0].unread.iter().map(String::as_str);
        if let Some(said) = column.headings.as_ref().filter(|_| is_absent && !column.key.is_only_compared) {
            let cause = format!("no file has a column {:?} for {name}, so every row takes the default", said.value[0]);
            let remedy = suggest_or(&said.value[0], unread(), "correct the heading, or take it out of `columns`");
            problems.warn(Code::MissingColumn, &said.place, cause, remedy);
        } else if is_absent && column.fills_down {
            let remedy =
                format!("name its heading with columns = {{ {name} = \"...\" }}, or take it out of `fill_down`");
            problems.warn(
                Code::MissingColumn,
                &shape.place,
                format!("no file has a {name} column to fill down"),
                remedy,
            );
        }
        if !column.key.is_numeric() {
            warn_of_a_new_name(accounts, name, problems);
        }
    }
}

/// They stay in the book's order where some file has no dates.
pub fn by_date<T>(mut files: Vec<T>, account: impl Fn(&T) -> &Account) -> Vec<T> {
    if files.iter().map(&account).all(|account| account.last_day.is_some() || account.records() == 0) {
        files.sort_by_key(|file| account(file).last_day);
    }
    files
}

/// Warns of each file that lacks a column in which an earlier one had amounts.
pub fn warn_of_lost_amounts(accounts: &[&Account], name: &str, problems: &Problems) {
    let accounts = by_date(accounts.to_vec(), |account| account);
    let has = |account: &Account| account.columns.contains(name);
    let has_amounts = |account: &&Account| has(account) && account.kept.get(name).is_some_and(|sum| !sum.is_zero());
    let Some(first) = accounts.iter().position(has_amounts) else { return };
    // A file of another form, such as one row for each pay code, has none of the same amounts.
    let is_alike = |account: &&&Account| account.columns.iter().any(|own| accounts[first].kept.contains_key(own));
    for account in
        accounts[first..].iter().filter(is_alike).filter(|account| !has(account) && account.rows.of(RowKind::Data) > 0)
    {
        let mut cause = format!(
            "has no {name} column, though {} has {} in it",
            accounts[first].place,
            accounts[first].kept[name].grouped()
        );
        if !account.unread.is_empty() {
            cause += &format!("; it has {}, which is not read", some(&account.unread, 6));
        }
        let remedy = format!(
            "give the column its old heading; if there is rightly none, say so with defaults = {{ {name} = 0 }}"
        );
        problems.warn(Code::MissingColumn, &account.place, cause, remedy);
    }
}

/// A file that lacks an earlier file's column, and has a heading that is new, has probably renamed it.
fn warn_of_a_new_name(accounts: &[&Account], name: &str, problems: &Problems) {
    let Some(first) = accounts.iter().position(|account| account.columns.contains(name)) else { return };
    for account in accounts[first..].iter().filter(|account| !account.columns.contains(name)) {
        let new = account.unread.iter().filter(|heading| !accounts[first].unread.contains(heading));
        let new: Vec<String> = new.map(|heading| format!("{heading:?}")).collect();
        if !new.is_empty() {
            let cause = format!(
                "has no {name} column, though {} has one; it has {}, which is not read",
                accounts[first].place,
                some(&new, 6)
            );
            let remedy = "give the column its old heading; or, for a new layout, give those files a record or a [[payroll]] of their own";
            problems.warn(Code::MissingColumn, &account.place, cause, remedy);
        }
    }
}

fn check_exclusions(accounts: &[&Account], shape: &Shape, problems: &Problems) {
    for (value, warning) in accounts.iter().flat_map(|account| &account.near_misses) {
        if shape.exclude[value.0].place.is_some() && accounts.iter().all(|account| !account.matched.contains(value)) {
            problems.add(warning.clone());
        }
    }
    let rows = |kind| accounts.iter().map(|account| account.rows.of(kind)).sum::<u64>();
    if rows(RowKind::Data) == 0 && rows(RowKind::Excluded) + rows(RowKind::Hidden) > 0 {
        let place = shape.exclude.iter().find_map(|exclusion| exclusion.place.as_ref()).unwrap_or(&shape.place);
        let remedy = match rows(RowKind::Excluded) {
            0 => "show the rows that count, or say hidden_rows = \"read\"",
            _ => "`exclude` lists the values of the rows to leave out, not of those to keep",
        };
        problems.warn(Code::Exclude, place, format!("every row of {} is left out", accounts[0].place), remedy);
    }
}
