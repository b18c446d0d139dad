//! Gives out the keys that are asked for, and refuses the rest.

use std::cell::RefCell;

use super::field::FromField;
use super::key::{Key, KeyName, Need, Regime};
use super::value::{Field, Value};
use crate::base::message::{Message, say};
use crate::base::privacy::shown;
use crate::base::problem::{Code, Fault, Place, Problem, Problems, Spot};
use crate::base::wording::{nearest, suggest};

/// What the records of a book are read under. A file of `ussgl/` has none.
#[derive(Clone, Copy)]
pub struct Grammar {
    pub regime: Regime,
    /// Whether some section lists the key at this path, such as `feca.payment.date`.
    pub declares: fn(&str) -> bool,
}

/// One table of a file, or one row of a table file.
pub struct Record<'a> {
    pub place: &'a Place,
    pub problems: &'a Problems,
    /// The path of keys that leads here, as `feca.chargeback`.
    name: String,
    fields: &'a [Field],
    grammar: Option<Grammar>,
    asked: RefCell<Option<Vec<&'static str>>>,
}

impl Field {
    /// The value as a `T`, or `None` with the problem recorded.
    pub fn read<T: FromField>(&self, problems: &Problems) -> Option<T> {
        self.check(T::from_field(&self.value), Code::BadValue, problems)
    }

    /// Records a fault as this field's.
    pub fn check<T>(&self, result: Result<T, Fault>, code: Code, problems: &Problems) -> Option<T> {
        let subject = || match &self.value {
            Value::Text(text) if matches!(self.place.spot, Spot::Row(..)) => shown(text),
            Value::Text(text) => format!("{} = {:?}", self.key, text.chars().take(80).collect::<String>()),
            Value::Bare(text) => format!("{} = {text}", self.key),
            Value::Bool(truth) => format!("{} = {truth}", self.key),
            Value::List(_) | Value::Table(_) => self.key.clone(),
        };
        problems.keep(
            result.map_err(|fault| fault.clone().of(subject(), code, &self.place).about(&self.key, Some(fault.cause))),
        )
    }

    /// Reads this field as a table, then refuses the keys that `read` did not ask for.
    pub fn record<T>(&self, within: &str, problems: &Problems, read: impl FnOnce(&Record) -> Option<T>) -> Option<T> {
        self.record_under(None, within, problems, read)
    }

    pub fn record_under<T>(
        &self,
        grammar: Option<Grammar>,
        within: &str,
        problems: &Problems,
        read: impl FnOnce(&Record) -> Option<T>,
    ) -> Option<T> {
        let name = [within, &self.key].join(".").trim_matches('.').to_owned();
        let Value::Table(fields) = &self.value else {
            let fault = Fault::new("must be a table of keys", format!("write it as [{name}] with its keys below"));
            return self.check(Err(fault), Code::BadValue, problems);
        };
        let record =
            Record { place: &self.place, problems, name, fields, grammar, asked: RefCell::new(Some(Vec::new())) };
        let value = read(&record);
        record.refuse_unknown_keys();
        value
    }
}

impl<'a> Record<'a> {
    pub fn field<K: KeyName>(&self, key: K) -> Option<&'a Field> {
        if let Some(grammar) = self.grammar {
            debug_assert!(
                K::IS_CHOSEN_BY_BOOK || (grammar.declares)([&self.name, key.name()].join(".").trim_start_matches('.')),
                "`{}` of `{}` is read, but its section does not list it",
                key.name(),
                self.name
            );
            if !key.is_for(grammar.regime) {
                return None;
            }
        }
        let key = key.name();
        self.asked.borrow_mut().iter_mut().for_each(|asked| asked.push(key));
        self.fields.iter().find(|field| field.key == key)
    }

    pub fn has(&self, key: impl KeyName) -> bool {
        self.field(key).is_some()
    }

    /// The key's line, or the record's if it is absent.
    pub fn place_of(&self, key: impl KeyName) -> &'a Place {
        self.field(key).map_or(self.place, |field| &field.place)
    }

    /// The value of a declared key. `None` if it is absent or refused, and a problem if it is required.
    pub fn get<T: FromField>(&self, key: Key<T>) -> Option<T> {
        let is_in_this_book = self.grammar.is_none_or(|grammar| key.is_for(grammar.regime));
        if key.declaration.need == Need::Required && is_in_this_book {
            self.demand::<T>(key);
        }
        self.field(key)?.read(self.problems)
    }

    /// The value of a key that has no declaration: a dimension, or a key of a file of `ussgl/`.
    pub fn optional<T: FromField>(&self, key: impl KeyName) -> Option<T> {
        self.field(key)?.read(self.problems)
    }

    /// The same, for one that must be there.
    pub fn required<T: FromField>(&self, key: &'static str) -> Option<T> {
        debug_assert!(self.grammar.is_none(), "the need of `{key}` belongs in its declaration: read it with `get`");
        self.demand::<T>(key);
        self.optional(key)
    }

    fn demand<T: FromField>(&self, key: impl KeyName) {
        if !self.has(key) {
            self.missing(key, say!("add `{key} = {example}`", key = key.name(), example = T::EXAMPLE));
        }
    }

    pub fn missing(&self, key: impl KeyName, remedy: impl Into<Message>) {
        let key = key.name();
        let name = if self.name.is_empty() { "the file" } else { &self.name };
        let cause = say!("{name} has no `{key}`", name, key);
        self.problems.add(Problem::error(Code::MissingKey, self.place, cause, remedy).about(key, None));
    }

    /// Refuses the key's value, if the key is there.
    pub fn refuse(&self, key: impl KeyName, cause: impl Into<Message>, remedy: impl Into<Message>) {
        self.check::<()>(key, Code::BadValue, Err(Fault::new(cause, remedy)));
    }

    /// Records a fault as that key's.
    pub fn check<T>(&self, key: impl KeyName, code: Code, result: Result<T, Fault>) -> Option<T> {
        match self.field(key) {
            Some(field) => field.check(result, code, self.problems),
            None => result.ok(),
        }
    }

    pub fn table<T>(&self, key: impl KeyName, read: impl FnOnce(&Record) -> Option<T>) -> Option<T> {
        self.read_item(self.field(key)?, read)
    }

    /// The items of a list; a lone value is a list of one.
    pub fn items(&self, key: impl KeyName) -> &'a [Field] {
        match self.field(key) {
            Some(Field { value: Value::List(items), .. }) => items,
            Some(field) => std::slice::from_ref(field),
            None => &[],
        }
    }

    pub fn tables<T>(&self, key: impl KeyName, mut read: impl FnMut(&Record) -> Option<T>) -> Vec<T> {
        self.items(key).iter().filter_map(|item| self.read_item(item, &mut read)).collect()
    }

    pub fn read_item<T>(&self, item: &Field, read: impl FnOnce(&Record) -> Option<T>) -> Option<T> {
        item.record_under(self.grammar, &self.name, self.problems, read)
    }

    /// The fields of a table whose keys the user chooses.
    pub fn pairs(&self, key: impl KeyName) -> &'a [Field] {
        match self.field(key) {
            Some(Field { value: Value::Table(fields), .. }) => fields,
            _ => {
                self.refuse(key, "must be a table", format!("write it as {} = {{ name = \"value\" }}", key.name()));
                &[]
            }
        }
    }

    /// Leaves the other keys of a refused record unjudged.
    pub fn pass_over(&self) {
        self.asked.take();
    }

    fn refuse_unknown_keys(&self) {
        let Some(mut asked) = self.asked.take() else { return };
        asked.sort_unstable();
        asked.dedup();
        let within = if self.name.is_empty() { String::new() } else { format!(" of {}", self.name) };
        let is_unused = |key: &&str| self.fields.iter().all(|field| field.key != *key);
        let mut unused: Option<Vec<&str>> = None;
        for field in self.fields.iter().filter(|field| !asked.contains(&field.key.as_str())) {
            let unused = unused.get_or_insert_with(|| asked.iter().copied().filter(is_unused).collect());
            let remedy = match nearest(&field.key, unused.iter().copied()) {
                Some(key) => format!("did you mean {key:?}?"),
                None => suggest(&field.key, asked.iter().copied()),
            };
            self.problems.error(
                Code::UnknownKey,
                &field.place,
                format!("{:?} is not a key{within}", field.key),
                remedy,
            );
        }
    }
}
