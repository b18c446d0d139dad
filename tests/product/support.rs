//! A scratch folder to run the command in, and its output as figures.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use proptest::test_runner::{Config, RngSeed};
use rust_decimal::Decimal;

pub type Row = BTreeMap<String, String>;
pub type Sums = BTreeMap<String, Decimal>;

pub const FY2026: &str = "[book]\nname = 'Test'\nfirst_year = 2026\nthrough = 2026-09-30\npreparer = 'A. Preparer'\n";
pub const SAL: &str = "[[fund]]\nid = 'SAL'\n";
pub const PAYROLL: &str = "[payroll]\nfiles = ['pay*.*']\npay_lag_days = 12\n";

pub fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(1998),
        failure_persistence: None,
        max_shrink_iters: 40,
        ..Config::default()
    }
}

pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub fn number(text: &str) -> Decimal {
    if text.is_empty() { Decimal::ZERO } else { Decimal::from_str_exact(&text.replace([',', '%'], "")).unwrap() }
}

/// From `"610000 1,000; 101000 -1,000"`.
pub fn sums(text: &str) -> Sums {
    let pairs =
        text.split(';').filter(|pair| !pair.trim().is_empty()).map(|pair| pair.trim().rsplit_once(' ').unwrap());
    pairs.map(|(name, amount)| (name.to_owned(), number(amount))).collect()
}

/// Debits less credits by those columns, without what comes to nothing.
pub fn total_by<'a>(rows: impl IntoIterator<Item = &'a Row>, columns: &[&str]) -> Sums {
    let mut totals = Sums::new();
    for row in rows {
        let key: Vec<&str> = columns.iter().map(|&column| row[column].as_str()).collect();
        *totals.entry(key.join(" ")).or_default() += number(&row["debit"]) - number(&row["credit"]);
    }
    totals.retain(|_, amount| !amount.is_zero());
    totals
}

#[track_caller]
pub fn assert_includes(found: &Sums, wanted: &str) {
    for (name, amount) in sums(wanted) {
        assert_eq!(found.get(&name).copied().unwrap_or_default(), amount, "{name} in {found:#?}");
    }
}

#[track_caller]
pub fn assert_says(text: &str, words: &[&str]) {
    for word in words {
        assert!(text.contains(word), "{word:?} is not in:\n{text}");
    }
}

pub fn csv_rows(text: &[u8]) -> Vec<Row> {
    csv::Reader::from_reader(text).deserialize().map(Result::unwrap).collect()
}

/// Words, with double quotes around any that hold a space.
fn words(line: &str) -> Vec<&str> {
    let parts = line.split('"').enumerate();
    parts
        .flat_map(|(index, part)| if index % 2 == 1 { vec![part] } else { part.split_whitespace().collect() })
        .collect()
}

pub struct Desk(tempfile::TempDir);

impl Desk {
    pub fn empty() -> Desk {
        Desk(tempfile::tempdir().unwrap())
    }

    pub fn with(book: &[&str]) -> Desk {
        Desk::empty().and("book.toml", book.join("\n"))
    }

    pub fn example(name: &str) -> Desk {
        let desk = Desk::empty();
        desk.text(&format!("init . --example {name}"));
        desk
    }

    /// An example without its control totals, so that its files can be changed.
    pub fn unproved_example(name: &str) -> Desk {
        let desk = Desk::example(name);
        let mut book: toml_edit::DocumentMut = desk.read("book.toml").parse().unwrap();
        for (_, section) in book.iter_mut() {
            if let Some(table) = section.as_table_mut() {
                table.remove("control");
            }
            for record in section.as_array_of_tables_mut().into_iter().flat_map(|records| records.iter_mut()) {
                record.remove("control");
            }
        }
        desk.and("book.toml", book.to_string())
    }

    /// A copy of a folder of `fixtures`, with that book as `book.toml`.
    pub fn fixture(folder: &str, book: &str) -> Desk {
        let desk = Desk::empty();
        for file in fs::read_dir(project("fixtures").join(folder)).unwrap().map(Result::unwrap) {
            desk.write(file.file_name().to_str().unwrap(), fs::read(file.path()).unwrap());
        }
        desk.write("book.toml", desk.read(book));
        desk
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn and(self, name: &str, contents: impl AsRef<[u8]>) -> Desk {
        self.write(name, contents);
        self
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    pub fn bytes(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn read(&self, name: &str) -> String {
        String::from_utf8(self.bytes(name)).unwrap()
    }

    pub fn append(&self, text: &str) -> &Desk {
        self.write("book.toml", self.read("book.toml") + "\n" + text);
        self
    }

    #[track_caller]
    pub fn edit_file(&self, name: &str, old: &str, new: &str) -> &Desk {
        assert_says(&self.read(name), &[old]);
        self.write(name, self.read(name).replacen(old, new, 1));
        self
    }

    #[track_caller]
    pub fn edit(&self, old: &str, new: &str) -> &Desk {
        self.edit_file("book.toml", old, new)
    }

    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_fedjournal"));
        command.args(words(line)).current_dir(self.0.path()).env_remove("CLICOLOR_FORCE");
        command
    }

    pub fn run(&self, line: &str) -> Output {
        self.command(line).output().unwrap()
    }

    #[track_caller]
    pub fn done(&self, line: &str) -> Output {
        let output = self.run(line);
        assert!(output.status.success(), "{line}: {}", String::from_utf8_lossy(&output.stderr));
        output
    }

    #[track_caller]
    pub fn text(&self, line: &str) -> String {
        String::from_utf8(self.done(line).stdout).unwrap()
    }

    /// What a run that succeeds says on standard error.
    #[track_caller]
    pub fn remarks_on(&self, line: &str) -> String {
        String::from_utf8(self.done(line).stderr).unwrap()
    }

    #[track_caller]
    pub fn remarks(&self) -> String {
        self.remarks_on("generate")
    }

    #[track_caller]
    pub fn refuses_to(&self, line: &str, words: &[&str]) -> String {
        let output = self.run(line);
        let said = String::from_utf8(output.stderr).unwrap();
        assert_eq!((output.status.code(), output.stdout.len()), (Some(1), 0), "{line}: {said}");
        assert_says(&said, &[words, &["help: "]].concat());
        said
    }

    #[track_caller]
    pub fn refuses(&self, words: &[&str]) -> String {
        self.refuses_to("generate", words)
    }

    #[track_caller]
    pub fn rows(&self, line: &str) -> Vec<Row> {
        csv_rows(&self.done(&format!("{line} --format csv")).stdout)
    }

    /// By account, over all funds.
    #[track_caller]
    pub fn balances(&self, options: &str) -> Sums {
        total_by(&self.rows(&format!("balance {options}")), &["account"])
    }

    #[track_caller]
    pub fn fund_balances(&self, options: &str) -> Sums {
        total_by(&self.rows(&format!("balance {options}")), &["fund", "account"])
    }

    /// Each figure at its latest date, as `worksheet.figure` or `scope.figure`.
    #[track_caller]
    pub fn figures(&self, options: &str) -> Sums {
        let name = |row: &Row| {
            format!("{}.{}", if row["scope"].is_empty() { &row["worksheet"] } else { &row["scope"] }, row["figure"])
        };
        self.rows(&format!("worksheet {options}")).iter().map(|row| (name(row), number(&row["value"]))).collect()
    }

    /// A rule's lines, added up by account.
    #[track_caller]
    pub fn posted_by(&self, rule: &str) -> Sums {
        total_by(self.rows("generate").iter().filter(|row| row["rule"] == rule), &["account"])
    }
}
