//! A key that holds a list of tables, such as an allocation's parts. Its form asks for each in turn, as `to.1.fund`.

use std::collections::BTreeMap;

use toml_edit::{Array, Decor, InlineTable};

use super::Form;
use crate::base::problem::Problem;
use crate::base::record::{Field, ValueKind};
use crate::edit::draft::{Address, Draft};
use crate::edit::question::{Asked, Need, Question};
use crate::edit::written::get;

/// Room for more rows than a record has. Saving it gives as many again.
const SPARE_ROWS: usize = 4;
/// The rows of a new record that are not folded away.
const OPEN_ROWS: usize = 2;

/// Puts, in the place of the questions within each list, those of each of its rows.
pub fn repeat(form: &Form, record: Option<&Field>, questions: &mut Vec<Question>) {
    for list in form.keys.iter().filter(|key| matches!(key.kind, ValueKind::Rows)) {
        let prefix = format!("{}.", list.name);
        let Some(first) = questions.iter().position(|question| question.key.starts_with(&prefix)) else { continue };
        let of_one_row = Vec::from_iter(questions.extract_if(.., |question| question.key.starts_with(&prefix)));
        let given = record.and_then(|record| get(record, list.name)).map_or(0, |rows| rows.items().len());
        let mut repeated = Vec::new();
        for row in 1..=given + SPARE_ROWS {
            repeated.extend(of_one_row.iter().map(|question| Question {
                key: format!("{prefix}{row}.{}", &question.key[prefix.len()..]),
                label: format!("{} {row}: {}", list.label, question.label),
                help: if row == 1 { question.help.clone() } else { String::new() },
                need: if row <= given.max(OPEN_ROWS) { Need::Optional } else { Need::Rare },
                row: Some((list.name, row)),
                ..question.clone()
            }));
        }
        questions.splice(first..first, repeated);
    }
}

/// Writes each list afresh if any of its answers has changed. A row that is left blank is dropped.
pub fn write(
    questions: &[Question],
    asked: &mut [Asked],
    record: Option<&Field>,
    draft: &mut Draft,
    at: Address,
) -> Result<(), Problem> {
    let mut lists: BTreeMap<&str, (bool, BTreeMap<usize, InlineTable>)> = BTreeMap::new();
    for (question, asked) in questions.iter().zip(asked) {
        let Some((list, row)) = question.row else { continue };
        let (is_changed, rows) = lists.entry(list).or_default();
        *is_changed |= asked.answer != question.answer_in(record);
        if let Some(value) = question.value(asked) {
            rows.entry(row).or_default().insert(question.key.rsplit('.').next().unwrap_or_default(), value);
        }
    }
    for (list, (_, rows)) in lists.into_iter().filter(|(_, (is_changed, _))| *is_changed) {
        let mut array = Array::from_iter(rows.into_values());
        array.iter_mut().for_each(|row| *row.decor_mut() = Decor::new("\n  ", ""));
        array.set_trailing("\n");
        array.set_trailing_comma(true);
        draft.replace(at, list, array.into())?;
    }
    Ok(())
}
