//! The folders of `src/` are layers, and no import points upward.

use std::fs;
use std::path::{Path, PathBuf};

use crate::support::project;

/// From the lowest.
const LAYERS: [&str; 12] = [
    "base",
    "ledger",
    "input",
    "book",
    "output",
    "measure",
    "register",
    "review",
    "render",
    "edit",
    "workbench",
    "cli",
];

pub fn source_files(folder: &Path) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            files.extend(source_files(&path));
        } else if path.extension().is_some_and(|ending| ending == "rs") && !path.ends_with("tests.rs") {
            files.push(path);
        }
    }
    files
}

/// What follows each `crate::`, outside the file's own tests, which may run a whole book.
fn imported(source: &str) -> Vec<&str> {
    let code = source.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let paths = code.split("crate::").skip(1);
    paths.map(|path| path.split(|letter: char| !letter.is_alphanumeric() && letter != '_').next().unwrap()).collect()
}

#[test]
fn each_layer_uses_only_those_below_it() {
    let mut upward = Vec::new();
    for (height, layer) in LAYERS.into_iter().enumerate() {
        for file in source_files(&project("src").join(layer)) {
            let source = fs::read_to_string(&file).unwrap();
            for name in imported(&source).into_iter().filter(|name| !LAYERS[..=height].contains(name)) {
                upward.push(format!("{} uses crate::{name}", file.display()));
            }
        }
    }
    assert!(upward.is_empty(), "{upward:#?}");
}

#[test]
fn src_holds_only_the_layers_and_the_ways_in() {
    let names = fs::read_dir(project("src")).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let mut others: Vec<String> = names.filter(|name| !LAYERS.contains(&name.as_str())).collect();
    others.sort();
    assert_eq!(others, ["api.rs", "lib.rs", "main.rs"]);
}

#[test]
fn the_manual_gives_the_layers_in_their_order() {
    let page = fs::read_to_string(project("docs/architecture.md")).unwrap();
    let table = page.split("| Layer |").nth(1).unwrap().split("\n\n").next().unwrap();
    let listed: Vec<&str> =
        table.lines().filter_map(|row| Some(row.strip_prefix("| `")?.split_once("/`")?.0)).collect();
    assert_eq!(listed, LAYERS);
}
