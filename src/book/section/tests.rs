//! Holds the parser and the manual to the declarations.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use super::*;
use crate::base::problem::{Code, Place, Problem, Problems};
use crate::base::record::{self, Key, Need, ValueKind};
use crate::book::{Book, open};
use crate::input::InputFile;

/// A value of that kind, as TOML.
fn sample(kind: ValueKind) -> String {
    match kind {
        ValueKind::Text | ValueKind::Files | ValueKind::Among { .. } => "'SAL'".to_owned(),
        ValueKind::Date => "2026-09-30".to_owned(),
        ValueKind::Year => "2026".to_owned(),
        ValueKind::Count | ValueKind::Money | ValueKind::Ratio => "4".to_owned(),
        ValueKind::Rate => "'4%'".to_owned(),
        ValueKind::YesOrNo => "true".to_owned(),
        ValueKind::Accounts => "['578000']".to_owned(),
        ValueKind::Amounts => "[1, 2, 3, 4]".to_owned(),
        ValueKind::OneOf(choices) => format!("'{}'", choices()[0].value),
        ValueKind::RateForEach(names) => format!("{{ '{}' = '4%' }}", names()[0].0),
        ValueKind::Lines => "[]".to_owned(),
        ValueKind::Table | ValueKind::Rows | ValueKind::Pairs => "{}".to_owned(),
    }
}

/// The problems of a book with one record of the section, which has these keys and one that is nobody's.
fn problems_of(regime: Regime, section: &Section, keys: &[Declaration]) -> Vec<Problem> {
    let mut record = BTreeMap::from([("nobodys".to_owned(), "1".to_owned())]);
    for key in keys {
        let holds_others = keys.iter().any(|other| other.within == Some(key.name));
        if !holds_others {
            record.insert(key.path(), sample(key.kind));
        }
    }
    let mut text = String::new();
    if section.kind == RecordKind::Book {
        record.insert("rules".to_owned(), format!("'{regime}'"));
    } else {
        text += &format!("[book]\nname = 'A'\nrules = '{regime}'\nfirst_year = 2026\nthrough = 2026-09-30\n");
    }
    if regime == Regime::Cas412 && section.kind != RecordKind::Cas412Plan {
        // Which keys a period has depends on its plan.
        text += "[[cas412.plan]]\nid = 'SAL'\ntype = 'nonqualified'\n";
    }
    text += &format!("[{}]\n", section.table());
    for (key, value) in record {
        text += &format!("{key} = {value}\n");
    }
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("book.toml");
    fs::write(&path, &text).unwrap();
    let problems = Problems::default();
    Book::read_draft(InputFile::new(&path, "book.toml").unwrap(), &text, Default::default(), &problems);
    problems.sorted()
}

/// Each is read only from some records: a file's rows, or a pay-as-you-go period.
const READ_AT_TIMES: [(RecordKind, &str); 3] = [
    (RecordKind::Opening, "amount"),
    (RecordKind::FecaChargeback, "claimant"),
    (RecordKind::Cas412Period, "settlement_installments"),
];

/// Reading every key also shows that the parser asks for none that is not declared.
#[test]
fn the_parser_reads_every_key_that_is_declared() {
    for &regime in Regime::ALL {
        for section in for_regime(regime) {
            let mut keys = section.keys.clone();
            keys.retain(|key| !READ_AT_TIMES.contains(&(section.kind, key.name)));
            let mut problems = problems_of(regime, &section, &keys);
            problems.retain(|problem| problem.code == Code::UnknownKey);
            let unknown = Vec::from_iter(problems.iter().map(|problem| problem.cause.to_string()));
            assert_eq!(unknown, [format!("\"nobodys\" is not a key of {}", section.table())], "{regime}");
        }
    }
}

#[test]
fn a_record_without_a_required_key_is_refused_for_it() {
    for &regime in Regime::ALL {
        for section in for_regime(regime) {
            for key in section.keys.iter().filter(|key| key.need == Need::Required) {
                let mut others = section.keys.clone();
                // A leave record that gives its liability is not asked for hours.
                others.retain(|other| other.path() != key.path() && other.name != "liability");
                let is_about_it = |problem: &Problem| {
                    problem.code == Code::MissingKey
                        && problem.about.as_ref().is_some_and(|about| about.key == key.name)
                };
                let problems = problems_of(regime, &section, &others);
                assert!(problems.iter().any(is_about_it), "{regime}: {} of {}", key.path(), section.table());
            }
        }
    }
}

#[test]
#[cfg(debug_assertions)]
#[should_panic(expected = "`bonus` of `leave` is read, but its section does not list it")]
fn the_parser_cannot_read_a_key_that_no_section_lists() {
    let problems = Problems::default();
    let fields = record::parse(&Place::file("book.toml"), "[leave]", &problems).unwrap();
    open(&fields, &problems, |book| {
        book.table(RecordKind::Leave, |leave| leave.get(Key::<u32>::new("bonus", "Bonus")))
    });
}

#[test]
fn forms_keys_and_columns_are_told_apart() {
    for &regime in Regime::ALL {
        let mut addresses = BTreeSet::new();
        for section in for_regime(regime) {
            assert!(addresses.insert(section.id) && !section.id.contains(['.', '_']), "{}", section.id);
            assert!(![section.title, section.one, section.about].contains(&""), "{}", section.id);
            let paths = BTreeSet::from_iter(section.keys.iter().map(Declaration::path));
            assert_eq!(paths.len(), section.keys.len(), "{} lists a key twice", section.id);
            for column in &section.columns {
                assert!(paths.contains(column.name), "{} has a column {} that is no key", section.id, column.name);
            }
        }
    }
}

/// The manual's pages, cut at their headings.
fn parts_of_manual() -> Vec<String> {
    let mut parts = Vec::new();
    let mut folders = vec![Path::new(env!("CARGO_MANIFEST_DIR")).join("docs")];
    while let Some(folder) = folders.pop() {
        for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
            if path.is_dir() {
                folders.push(path);
            } else if path.extension().is_some_and(|ending| ending == "md") && !path.ends_with("upgrading.md") {
                parts.extend(fs::read_to_string(path).unwrap().split("\n## ").map(str::to_owned));
            }
        }
    }
    parts
}

/// Whether a part of the manual has the word in backticks or in a block.
fn names_in_code(part: &str, name: &str) -> bool {
    let blocks = part.split("```").skip(1).step_by(2);
    let in_backticks = part.split("```").step_by(2).flat_map(|prose| prose.split('`').skip(1).step_by(2));
    let mut code = blocks.chain(in_backticks);
    code.any(|code| code.split(|letter: char| !letter.is_alphanumeric() && letter != '_').any(|word| word == name))
}

#[test]
fn the_manual_names_every_key_where_it_speaks_of_its_record() {
    let parts = parts_of_manual();
    let mut lacking = BTreeSet::new();
    for section in all() {
        let headings = [format!("[{}]", section.table()), format!("[{}.", section.table())];
        let own = Vec::from_iter(parts.iter().filter(|part| headings.iter().any(|heading| part.contains(heading))));
        for key in &section.keys {
            if !own.iter().any(|part| names_in_code(part, key.name)) {
                lacking.insert(format!("{}.{}", section.table(), key.path()));
            }
        }
    }
    for key in input::keys::of_shape().iter().chain(&rules::keys::of_book()) {
        if !parts.iter().any(|part| names_in_code(part, key.name)) {
            lacking.insert(key.path());
        }
    }
    assert!(lacking.is_empty(), "the manual lacks {lacking:#?}");
}

/// The manual's blocks are run, so only what they leave as comments could be out of date.
#[test]
fn the_keys_that_the_manual_offers_in_comments_are_declared() {
    let mut offered = Vec::new();
    for part in parts_of_manual() {
        for block in part.split("```toml\n").skip(1).filter_map(|rest| rest.split("```").next()) {
            let mut table = "";
            for line in block.lines() {
                if line.starts_with('[') {
                    table = line.trim_start_matches('[').split(']').next().unwrap();
                } else if let Some((key, _)) = line.strip_prefix("# ").and_then(|line| line.split_once(" = ")) {
                    offered.push(format!("{table}.{key}"));
                }
            }
        }
    }
    assert!(offered.contains(&"payroll.until".to_owned()));
    offered.retain(|path| !declares(path));
    assert_eq!(offered, [""; 0]);
}
