//! What differs between two texts of a book: record by record and key by key, whatever their order or comments.

use std::collections::{BTreeMap, VecDeque};

use super::privacy::{MASK, PRIVATE_KEY};
use super::section::{self, Section};
use crate::base::problem::{Place, Problems};
use crate::base::record::{self, Field, Value};
use crate::base::wording::list;

/// The keys that tell a record from its neighbours. A record in which one of them changes is a new record.
const NAMING: [&str; 15] = [
    "id",
    "name",
    "item",
    "kind",
    "plan",
    "year",
    "date",
    "from",
    "end",
    "period_end",
    "pay_date",
    "source",
    "fund",
    "cost_center",
    "account",
];

/// One record as it is written.
#[derive(Clone, Debug)]
pub struct WrittenRecord {
    /// With dots, as `feca.payment`.
    pub table: String,
    /// Its place among that table's records.
    pub index: usize,
    pub field: Field,
    /// Each key, or `outer.key` for one that lies a table further in.
    pub keys: BTreeMap<String, Field>,
    /// The values of its naming keys; none if its table has only this record and no other could be meant.
    pub name: Vec<String>,
}

/// A record that was added has no `before`, and one that was removed no `after`.
#[derive(Debug)]
pub struct RecordChange {
    pub before: Option<WrittenRecord>,
    pub after: Option<WrittenRecord>,
}

pub struct KeyChange<'a> {
    pub key: &'a str,
    pub before: Option<&'a Field>,
    pub after: Option<&'a Field>,
}

/// Each item of a list, or else the one value, as text that is equal only for equal values.
pub fn spelt(field: &Field) -> Vec<String> {
    field.items().iter().map(|item| spelling(item, false)).collect()
}

fn spelling(field: &Field, is_masked: bool) -> String {
    match &field.value {
        _ if is_masked && field.key == PRIVATE_KEY => MASK.to_owned(),
        Value::Text(text) | Value::Bare(text) => text.trim().to_owned(),
        Value::Bool(truth) => truth.to_string(),
        Value::List(items) => list(items.iter().map(|item| spelling(item, is_masked)), ", "),
        Value::Table(fields) => {
            format!("({})", list(fields.iter().map(|own| format!("{} {}", own.key, spelling(own, is_masked))), ", "))
        }
    }
}

impl KeyChange<'_> {
    /// For people. Of a list, only the items that went and those that came. An employee's id is masked.
    pub fn shown(&self) -> [String; 2] {
        [(self.before, self.after), (self.after, self.before)].map(|(own, other)| {
            let others = other.map(spelt).unwrap_or_default();
            let items = own.map_or(&[][..], Field::items).iter();
            list(items.filter(|item| !others.contains(&spelling(item, false))).map(|item| spelling(item, true)), "; ")
        })
    }
}

impl WrittenRecord {
    fn new(table: &str, index: usize, field: &Field, is_one_of_many: bool) -> WrittenRecord {
        let mut keys = BTreeMap::new();
        for own in field.fields().iter().filter(|own| !is_section(&format!("{table}.{}", own.key))) {
            if let Value::Table(inner) = &own.value {
                keys.extend(inner.iter().map(|field| (format!("{}.{}", own.key, field.key), field.clone())));
            } else {
                keys.insert(own.key.clone(), own.clone());
            }
        }
        let naming = if is_one_of_many { &NAMING[..] } else { &[] };
        let name = naming.iter().filter_map(|&key| keys.get(key)).map(|field| spelling(field, true)).collect();
        WrittenRecord { table: table.to_owned(), index, field: field.clone(), keys, name }
    }

    /// Whether the key's value is part of the record's name.
    pub fn is_named_by(&self, key: &str) -> bool {
        !self.name.is_empty() && NAMING.contains(&key)
    }

    pub fn contents(&self) -> Vec<(String, Vec<String>)> {
        self.keys.iter().map(|(key, field)| (key.clone(), spelt(field))).collect()
    }

    pub fn section(&self) -> Option<Section> {
        section::all().into_iter().filter(|own| own.table() == self.table).min_by_key(|own| {
            // The section with a form, where one without would take the record too.
            (!own.has(&self.field), !own.has_form())
        })
    }
}

impl RecordChange {
    /// As it is now, or else as it was.
    pub fn record(&self) -> Option<&WrittenRecord> {
        self.after.as_ref().or(self.before.as_ref())
    }

    pub fn keys(&self) -> Vec<KeyChange<'_>> {
        let [before, after] = [&self.before, &self.after].map(|record| record.as_ref().map(|record| &record.keys));
        let mut names = Vec::from_iter(before.into_iter().chain(after).flat_map(BTreeMap::keys));
        names.sort();
        names.dedup();
        let mut changes = Vec::new();
        for key in names {
            let [before, after] = [before, after].map(|keys| keys?.get(key));
            if before.map(spelt) != after.map(spelt) {
                changes.push(KeyChange { key, before, after });
            }
        }
        changes
    }
}

fn is_section(path: &str) -> bool {
    section::TABLES.contains(path)
}

/// Every record of a text; `None` if it is not TOML.
pub fn records(text: &str) -> Option<Vec<WrittenRecord>> {
    let book = record::parse(&Place::file(""), text, &Problems::default())?;
    let mut tables = Vec::new();
    for outer in book.fields() {
        tables.push((outer.key.clone(), outer));
        let inner = outer.fields().iter().map(|inner| (format!("{}.{}", outer.key, inner.key), inner));
        tables.extend(inner.filter(|(path, _)| is_section(path)));
    }
    let mut records = Vec::new();
    for (table, field) in tables {
        let is_list = matches!(field.value, Value::List(_));
        let all =
            field.items().iter().enumerate().map(|(index, item)| WrittenRecord::new(&table, index, item, is_list));
        records.extend(all.filter(|record| !record.keys.is_empty()));
    }
    Some(records)
}

/// In the order of the later text, and then the records that are gone. `None` if either text is not TOML.
pub fn between(before: &str, after: &str) -> Option<Vec<RecordChange>> {
    let changes = records(after)?.into_iter().map(|record| RecordChange { before: None, after: Some(record) });
    let mut changes = Vec::from_iter(changes);
    let mut gone = records(before)?;
    pair(&mut changes, &mut gone, WrittenRecord::contents);
    changes.retain(|change| change.before.is_none());
    pair(&mut changes, &mut gone, |record| record.name.clone());
    changes.extend(gone.into_iter().map(|record| RecordChange { before: Some(record), after: None }));
    Some(changes)
}

/// Gives each change that has no earlier record the first one of `gone` that is alike in this.
fn pair<K: Ord>(changes: &mut [RecordChange], gone: &mut Vec<WrittenRecord>, likeness: impl Fn(&WrittenRecord) -> K) {
    let mut waiting: BTreeMap<(String, K), VecDeque<WrittenRecord>> = BTreeMap::new();
    for record in gone.drain(..) {
        waiting.entry((record.table.clone(), likeness(&record))).or_default().push_back(record);
    }
    for change in changes {
        if let (None, Some(record)) = (&change.before, &change.after) {
            change.before = waiting.get_mut(&(record.table.clone(), likeness(record))).and_then(VecDeque::pop_front);
        }
    }
    gone.extend(waiting.into_values().flatten());
    gone.sort_by(|a, b| (&a.table, a.index).cmp(&(&b.table, b.index)));
}

#[cfg(test)]
mod tests {
    use super::*;

    fn said(before: &str, after: &str) -> Vec<String> {
        let mut lines = Vec::new();
        for change in between(before, after).unwrap() {
            let record = change.record().unwrap();
            for key in change.keys() {
                let [before, after] = key.shown();
                lines.push(format!("{} {:?} {}: {before} > {after}", record.table, record.name, key.key));
            }
        }
        lines
    }

    #[test]
    fn order_comments_and_layout_are_no_change() {
        let before = "[[fund]]\nid = 'A'\n[[fund]]\nid = 'B'\n[book]\nthrough = 2025-10-31\n";
        assert_eq!(said(before, "# Note\nfund = [{ id = \"B\" }, { id = 'A' }]\nbook.through = 2025-10-31\n"), [""; 0]);
    }

    #[test]
    fn a_record_is_known_by_its_naming_keys() {
        let before = "[[feca.payment]]\ndate = 2025-10-01\namount = '5'\n[[factors]]\nyear = \
             2026\npension.csrs = '32%'\n";
        let after = "[[factors]]\nyear = 2026\npension.csrs = '23%'\n[[feca.payment]]\ndate = \
             2025-10-02\namount = '5'\n";
        assert_eq!(
            said(before, after),
            [
                "factors [\"2026\"] pension.csrs: 32% > 23%",
                "feca.payment [\"2025-10-02\"] amount:  > 5",
                "feca.payment [\"2025-10-02\"] date:  > 2025-10-02",
                "feca.payment [\"2025-10-01\"] amount: 5 > ",
                "feca.payment [\"2025-10-01\"] date: 2025-10-01 > ",
            ]
        );
    }

    #[test]
    fn a_list_shows_what_came_and_went_and_no_employee() {
        let before = "[payroll]\nfiles = ['a', 'b']\nexclude.employee_id = ['123']\n";
        let after = "[payroll]\nfiles = ['a', 'c', 'd']\nexclude.employee_id = ['123', '456']\n";
        assert_eq!(said(before, after), ["payroll [] exclude.employee_id:  > ****", "payroll [] files: b > c; d"]);
    }
}
