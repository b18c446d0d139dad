//! Changes the text of a book in place, so that her comments, order and spelling stay.
//!
//! TOML has several ways to write a list of records: `[[fund]]` tables, `fund = [{ ... }]`, and for a list of one
//! `[payroll]` or `payroll = { ... }`. A new record is written as its neighbours are.

use std::collections::BTreeMap;

use toml_edit::visit_mut::VisitMut;
use toml_edit::{Array, ArrayOfTables, Decor, DocumentMut, InlineTable, Item, KeyMut, RawString, Table, Value};

use super::written::FILE_KEYS;
use crate::base::message::say;
use crate::base::problem::{Code, Place, Problem};

/// One record of a book: the table, with dots, and its place among that table's records.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Address {
    pub table: &'static str,
    pub index: usize,
}

#[derive(Clone)]
pub struct Draft {
    document: DocumentMut,
    file: Place,
}

fn raw(text: Option<&RawString>) -> String {
    text.and_then(RawString::as_str).unwrap_or_default().to_owned()
}

/// The places in the file of the headed tables in and under an item.
fn positions(item: &Item) -> Vec<isize> {
    let of = |table: &Table| {
        Vec::from_iter(table.position().into_iter().chain(table.iter().flat_map(|(_, item)| positions(item))))
    };
    match item {
        Item::Table(table) => of(table),
        Item::ArrayOfTables(tables) => tables.iter().flat_map(of).collect(),
        _ => Vec::new(),
    }
}

fn heading_at(table: &mut Table, position: isize) -> Option<&mut Decor> {
    if table.position() == Some(position) {
        return Some(table.decor_mut());
    }
    table.iter_mut().find_map(|(_, item)| match item {
        Item::Table(table) => heading_at(table, position),
        Item::ArrayOfTables(tables) => tables.iter_mut().find_map(|table| heading_at(table, position)),
        _ => None,
    })
}

/// Adds a value to an array, on a line of its own if its neighbour is or the line would be long.
fn push(array: &mut Array, mut value: Value) {
    let before = array.iter().last().map(|last| raw(last.decor().prefix())).unwrap_or_default();
    match before.rsplit_once('\n') {
        Some((_, indent)) => {
            // Whatever follows the last item, such as a comment on it, stays on its line.
            let suffix = array.iter().last().map(|last| raw(last.decor().suffix())).unwrap_or_default();
            let after = suffix + &raw(Some(array.trailing()));
            array.iter_mut().last().into_iter().for_each(|last| last.decor_mut().set_suffix(""));
            value.decor_mut().set_prefix(format!("{}\n{indent}", after.trim_end()));
            array.set_trailing("\n");
            array.set_trailing_comma(true);
            array.push_formatted(value);
        }
        None => {
            array.push(value);
            let text = array.to_string();
            if array.len() > 1 && text.len() > 80 && !text.contains('\n') {
                array.iter_mut().for_each(|value| *value.decor_mut() = Decor::new("\n  ", ""));
                array.set_trailing("\n");
                array.set_trailing_comma(true);
            }
        }
    }
}

/// Makes a list of a lone value or table, and adds to it.
fn append(list: &mut Item, value: Value) -> Option<()> {
    *list = match std::mem::take(list) {
        Item::Table(mut table) => {
            table.set_dotted(false);
            table.set_implicit(false);
            Item::ArrayOfTables(ArrayOfTables::from_iter([table]))
        }
        Item::Value(mut lone) if !lone.is_array() => {
            let decor = std::mem::take(lone.decor_mut());
            let mut array = Array::from_iter([lone]);
            *array.decor_mut() = decor;
            Item::Value(array.into())
        }
        Item::None => Item::Value(Array::new().into()),
        list => list,
    };
    match (list, value) {
        (Item::ArrayOfTables(tables), Value::InlineTable(record)) => tables.push(record.into_table()),
        (Item::Value(Value::Array(array)), value) => push(array, value),
        _ => return None,
    }
    Some(())
}

/// A key that is added or taken out would leave the spaces of `{ a = 1 }` uneven.
fn tidy(item: &mut Item) {
    if let Some(table) = item.as_inline_table_mut() {
        let mut bare = table.clone();
        bare.decor_mut().clear();
        if !bare.to_string().contains('\n') {
            table.fmt();
        }
    }
}

fn insert(table: &mut Item, key: &str, new: impl FnOnce(bool) -> Item) -> Option<()> {
    if !table.as_table_like()?.contains_key(key) {
        let item = new(table.is_inline_table());
        table.as_table_like_mut()?.insert(key, item);
        tidy(table);
    }
    Some(())
}

fn child<'a>(table: &'a mut Item, key: &str) -> Option<&'a mut Item> {
    table.as_table_like_mut()?.get_mut(key)
}

/// Takes a key out. The comments above it go on below the line before.
fn take_out(table: &mut Item, key: &str) {
    if let Some(table) = table.as_table_mut() {
        let above = table.key(key).map(|key| raw(key.leaf_decor().prefix())).unwrap_or_default();
        let before = table.iter().take_while(|(own, _)| *own != key).filter(|(_, item)| item.is_value()).last();
        let decor = match before.map(|(own, _)| own.to_owned()) {
            Some(before) => table.get_mut(&before).and_then(Item::as_value_mut).map(Value::decor_mut),
            None => Some(table.decor_mut()),
        };
        if let Some(decor) = decor
            && above.contains('#')
        {
            decor.set_suffix(format!("{}\n{}", raw(decor.suffix()), above.trim_end()));
        }
    }
    if table.as_table_like_mut().and_then(|table| table.remove(key)).is_some() {
        tidy(table);
    }
}

impl Draft {
    pub fn new(file: &Place, text: &str) -> Result<Draft, Problem> {
        let document = text.parse().map_err(|error: toml_edit::TomlError| {
            let cause = format!("this is not valid TOML: {}", error.message());
            Problem::error(Code::BadToml, file, cause, "mend it in the plain editor")
        })?;
        Ok(Draft { document, file: file.clone() })
    }

    pub fn text(&self) -> String {
        self.document.to_string()
    }

    fn misshapen(&self, table: &str) -> Problem {
        let cause = say!("`{table}` is not written as a form expects", table);
        Problem::error(Code::BadValue, &self.file, cause, "make this change in the plain editor")
    }

    fn list(&mut self, table: &str) -> Option<&mut Item> {
        table.split('.').try_fold(self.document.as_item_mut(), child)
    }

    fn record(&mut self, at: Address) -> Option<&mut Item> {
        let list = self.list(at.table)?;
        if list.is_table_like() { (at.index == 0).then_some(list) } else { list.get_mut(at.index) }
    }

    /// The table that holds a key of a record, and the key's last part.
    fn holder<'k>(&mut self, at: Address, key: &'k str) -> Option<(&mut Item, &'k str)> {
        let record = self.record(at)?;
        let Some((outer, key)) = key.split_once('.') else { return Some((record, key)) };
        insert(record, outer, |is_inline| {
            let mut dotted = Table::new();
            dotted.set_dotted(true);
            if is_inline { Item::Value(InlineTable::new().into()) } else { Item::Table(dotted) }
        })?;
        Some((child(record, outer)?, key))
    }

    /// A comment beside the old value stays beside the new one.
    pub fn set(&mut self, at: Address, key: &str, mut value: Value) -> Result<(), Problem> {
        let done = self.holder(at, key).and_then(|(table, key)| match child(table, key) {
            Some(old) => {
                *value.decor_mut() = old.as_value()?.decor().clone();
                *old = Item::Value(value);
                Some(())
            }
            None => insert(table, key, |_| Item::Value(value)),
        });
        done.ok_or_else(|| self.misshapen(at.table))
    }

    /// The same, even where the key is written as tables of its own.
    pub fn replace(&mut self, at: Address, key: &str, value: Value) -> Result<(), Problem> {
        self.set(at, key, value.clone()).or_else(|_| {
            self.unset(at, key);
            self.set(at, key, value)
        })
    }

    /// Gives new names to the values of every `file` and `files`.
    pub fn rename_files(&mut self, names: &BTreeMap<&str, String>) {
        Renaming(names).visit_document_mut(&mut self.document);
    }

    /// Writes a comment after a key's value.
    pub fn comment_beside(&mut self, at: Address, key: &str, comment: &str) {
        if let Some(value) = self.holder(at, key).and_then(|(table, key)| child(table, key)?.as_value_mut()) {
            value.decor_mut().set_suffix(format!("   # {comment}"));
        }
    }

    /// Writes a comment on the line above a record's heading.
    pub fn comment_above(&mut self, at: Address, comment: &str) {
        if let Some(table) = self.record(at).and_then(Item::as_table_mut) {
            let above = raw(table.decor().prefix());
            table.decor_mut().set_prefix(format!("{above}# {comment}\n"));
        }
    }

    /// Ends the book with a comment, which stays under the last table when another is added.
    pub fn comment_below(&mut self, comment: &str) {
        self.document.set_trailing(format!("{}# {comment}\n", raw(Some(self.document.trailing()))));
    }

    /// Ends the book with a blank line. It and the comments after it stay at the end when a table is added.
    pub fn blank_line(&mut self) {
        self.document.set_trailing(raw(Some(self.document.trailing())) + "\n");
    }

    /// Writes the keys of a table in quotes, as befits codes of her own.
    pub fn quote_keys(&mut self, at: Address) {
        let Some(table) = self.record(at).and_then(Item::as_table_mut) else { return };
        let keys: Vec<String> = table.iter().map(|(key, _)| key.to_owned()).collect();
        for key in keys {
            if let Ok(quoted) = Value::from(&key).to_string().parse::<toml_edit::Key>()
                && let Some(item) = table.remove(&key)
            {
                table.insert_formatted(&quoted, item);
            }
        }
    }

    /// Adds to a key that takes a list.
    pub fn append(&mut self, at: Address, key: &str, value: Value) -> Result<(), Problem> {
        let done = self.holder(at, key).and_then(|(table, key)| {
            insert(table, key, |_| Item::Value(Array::new().into()))?;
            append(child(table, key)?, value)
        });
        done.ok_or_else(|| self.misshapen(at.table))
    }

    /// Takes one item out of a key that takes a list, and with the last item the key.
    pub fn take_from(&mut self, at: Address, key: &str, index: usize) {
        let is_empty = match self.record(at).and_then(|record| child(record, key)) {
            Some(Item::ArrayOfTables(tables)) if index < tables.len() => {
                tables.remove(index);
                tables.is_empty()
            }
            Some(Item::Value(Value::Array(array))) if index < array.len() => {
                array.remove(index);
                array.is_empty()
            }
            _ => index == 0,
        };
        if is_empty {
            self.unset(at, key);
        }
    }

    pub fn unset(&mut self, at: Address, key: &str) {
        let Some(record) = self.record(at) else { return };
        let Some((outer, key)) = key.split_once('.') else { return take_out(record, key) };
        let Some(table) = child(record, outer) else { return };
        take_out(table, key);
        if table.as_table_like().is_some_and(|table| table.is_empty()) {
            take_out(record, outer);
        }
    }

    /// Rewrites the comments and blank lines that follow the table at a position.
    fn rewrite_gap(&mut self, after: isize, change: impl FnOnce(&str) -> String) {
        let next = positions(self.document.as_item()).into_iter().filter(|&position| position > after).min();
        match next.and_then(|next| heading_at(self.document.as_table_mut(), next)) {
            Some(decor) => decor.set_prefix(change(&raw(decor.prefix()))),
            None => self.document.set_trailing(change(&raw(Some(self.document.trailing())))),
        }
    }

    /// Adds an empty record below the last of its kind, or else at the end. `repeats` chooses `[[name]]` or `[name]`.
    pub fn add(&mut self, table: &'static str, repeats: bool) -> Result<Address, Problem> {
        let own = self.list(table).and_then(|list| positions(list).into_iter().max());
        let after = own.or(positions(self.document.as_item()).into_iter().max()).unwrap_or(0);
        let index = self.add_record(table, repeats).ok_or_else(|| self.misshapen(table))?;
        let at = Address { table, index };
        if self.record(at).is_some_and(|record| record.is_table()) {
            // Comments just under a table, such as keys that are switched off, stay with it.
            let mut kept = String::new();
            self.rewrite_gap(after, |gap| {
                let length = gap.split_inclusive('\n').take_while(|line| !line.trim().is_empty()).map(str::len).sum();
                let (own, rest) = gap.split_at(length);
                kept = own.lines().map(|line| format!("{line}\n")).collect();
                rest.to_owned()
            });
            // Renumbering leaves a place between the last table of its kind and the next.
            let mut later = positions(self.document.as_item());
            later.retain(|&position| position > after);
            shift(self.document.as_table_mut(), &later);
            if let Some(record) = self.record(at).and_then(Item::as_table_mut) {
                record.set_position(Some(after + 1));
                record.decor_mut().set_prefix(kept + "\n");
            }
        }
        Ok(at)
    }

    fn add_record(&mut self, table: &str, repeats: bool) -> Option<usize> {
        let mut parent = self.document.as_item_mut();
        let (outer, key) = table.split_once('.').map_or((None, table), |(outer, key)| (Some(outer), key));
        if let Some(outer) = outer {
            let mut implied = Table::new();
            implied.set_implicit(true);
            insert(parent, outer, |_| Item::Table(implied))?;
            parent = child(parent, outer)?;
        }
        if !repeats && child(parent, key).is_none() && !parent.is_inline_table() {
            return insert(parent, key, |_| Item::Table(Table::new())).map(|()| 0);
        }
        insert(parent, key, |is_inline| match is_inline {
            true => Item::Value(Array::new().into()),
            false => Item::ArrayOfTables(ArrayOfTables::new()),
        })?;
        let list = child(parent, key)?;
        append(list, InlineTable::new().into())?;
        list.as_array().map(Array::len).or(list.as_array_of_tables().map(ArrayOfTables::len)).map(|length| length - 1)
    }

    /// The comments above a record stay, as they often speak of its neighbours too.
    pub fn remove(&mut self, at: Address) -> Result<(), Problem> {
        let misshapen = self.misshapen(at.table);
        let record = self.record(at).ok_or(misshapen)?;
        if let Some((table, position)) = record.as_table().and_then(|table| Some((table, table.position()?))) {
            let above = raw(table.decor().prefix());
            let last = positions(record).into_iter().max().unwrap_or(position);
            if above.contains('#') {
                self.rewrite_gap(last, |gap| above + gap);
            }
        }
        let is_empty = match self.list(at.table) {
            Some(Item::ArrayOfTables(tables)) => {
                tables.remove(at.index);
                tables.is_empty()
            }
            Some(Item::Value(Value::Array(array))) => {
                let above = raw(array.remove(at.index).decor().prefix());
                let comments = above.trim_end();
                match array.get_mut(at.index).map(Value::decor_mut) {
                    Some(next) if comments.is_empty() && !raw(next.prefix()).contains('#') => next.set_prefix(above),
                    Some(next) => {
                        next.set_prefix(format!("{comments}\n{}", raw(next.prefix()).trim_start_matches('\n')))
                    }
                    None if comments.is_empty() => {}
                    None => array.set_trailing(format!("{comments}\n")),
                }
                false
            }
            _ => true,
        };
        if is_empty {
            let (outer, key) = at.table.split_once('.').map_or((None, at.table), |(outer, key)| (Some(outer), key));
            let parent = match outer {
                Some(outer) => self.list(outer),
                None => Some(self.document.as_item_mut()),
            };
            parent.into_iter().for_each(|parent| take_out(parent, key));
        }
        Ok(())
    }
}

struct Renaming<'a>(&'a BTreeMap<&'a str, String>);

impl VisitMut for Renaming<'_> {
    fn visit_table_like_kv_mut(&mut self, key: KeyMut<'_>, item: &mut Item) {
        let values: Vec<&mut Value> = match item {
            Item::Value(Value::Array(array)) if FILE_KEYS.contains(&key.get()) => array.iter_mut().collect(),
            Item::Value(value) if FILE_KEYS.contains(&key.get()) => vec![value],
            item => return self.visit_item_mut(item),
        };
        for value in values {
            if let Some(name) = value.as_str().and_then(|old| self.0.get(old)) {
                let decor = value.decor().clone();
                *value = name.into();
                *value.decor_mut() = decor;
            }
        }
    }
}

fn shift(table: &mut Table, later: &[isize]) {
    if let Some(position) = table.position().filter(|position| later.contains(position)) {
        table.set_position(Some(position + 1));
    }
    for (_, item) in table.iter_mut() {
        match item {
            Item::Table(table) => shift(table, later),
            Item::ArrayOfTables(tables) => tables.iter_mut().for_each(|table| shift(table, later)),
            _ => {}
        }
    }
}

#[cfg(test)]
mod tests;
