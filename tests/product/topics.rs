//! Locks and sign-offs remember a message by its topic and the names of its facts, so those must stay as they are.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;

use crate::layers::source_files;
use crate::support::project;

/// The text of the string literal that begins `source`.
fn literal(source: &str) -> &str {
    let mut is_escaped = false;
    let is_end = |letter| {
        let is_quote = letter == '"' && !is_escaped;
        is_escaped = letter == '\\' && !is_escaped;
        is_quote
    };
    source[1..].split(is_end).next().unwrap()
}

fn fact_names(wording: &str) -> BTreeSet<String> {
    let plain = wording.replace("{{", "").replace("}}", "");
    plain.split('{').skip(1).map(|slot| slot.split([':', '}']).next().unwrap().to_owned()).collect()
}

/// Each topic in the source, with the names of its facts wherever it is said.
fn topics() -> BTreeMap<String, Vec<BTreeSet<String>>> {
    let mut topics: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for file in source_files(&project("src")).iter().filter(|file| !file.ends_with("message/mod.rs")) {
        let source = fs::read_to_string(file).unwrap();
        for call in source.split("say!(").skip(1).filter(|call| !call.trim_start().starts_with('"')) {
            let (topic, rest) = call.split_once('=').unwrap();
            topics.entry(topic.trim().to_owned()).or_default().push(fact_names(literal(rest.trim_start())));
        }
    }
    topics
}

#[test]
fn a_topic_has_one_set_of_facts() {
    for (topic, sets) in topics() {
        assert!(sets.iter().all(|set| *set == sets[0]), "{topic}: {sets:?}");
    }
}

#[test]
fn each_wording_of_the_last_release_still_has_its_topic_and_facts() {
    let topics = topics();
    let source = fs::read_to_string(project("src/register/earlier_codes.rs")).unwrap();
    let rows = Vec::from_iter(source.lines().filter_map(|line| line.strip_prefix("    (")));
    assert!(rows.len() > 150);
    for row in rows {
        let topic = literal(row);
        let needed = fact_names(literal(&row[topic.len() + 4..]));
        assert!(topics.get(topic).is_some_and(|sets| sets[0].is_superset(&needed)), "{topic} needs {needed:?}");
    }
}
