//! What `-o` may write over.

use std::fs;

use crate::support::{Desk, FY2026, PAYROLL, SAL, assert_says};

const TEMPLATE: &str = "templates journal.csv";
const LEAVE: &str = "[[leave]]\ndate = 2026-09-30\nliability = '1,000'\n";

/// The command is refused, and the file stays as it was, or stays absent.
#[track_caller]
fn assert_guarded(desk: &Desk, command: &str, name: &str, cause: &str) {
    let before = fs::read(desk.path(name)).ok();
    desk.refuses_to(&format!("{command} -o \"{name}\""), &[name, cause]);
    assert_eq!(fs::read(desk.path(name)).ok(), before, "{name}");
}

#[track_caller]
fn assert_written_twice(desk: &Desk, name: &str) {
    desk.done(&format!("templates -o \"{name}\""));
    desk.done(&format!("{TEMPLATE} -o \"{name}\""));
    assert_eq!(desk.read(name), desk.text(TEMPLATE));
}

#[test]
fn a_register_is_known_by_its_header_or_its_name() {
    let desk = Desk::with(&[FY2026, SAL, LEAVE]);
    desk.done("approve --by Approver");
    let mut register = desk.bytes("register.db");
    desk.write("backups/march.csv", &register);
    desk.write("damaged/register.db", "");
    for name in
        ["register.db", "backups/march.csv", "damaged/register.db", "backups/REGISTER.DB", "Register.db-Journal"]
    {
        assert_guarded(&desk, TEMPLATE, name, "is a register");
        assert_guarded(&desk, "generate", name, "is a register");
    }
    register[68..72].fill(0);
    desk.write("another-program.db", register);
    assert_written_twice(&desk, "another-program.db");
}

#[test]
fn a_book_is_known_by_its_table_or_its_name() {
    let wide: Vec<u8> = format!("\u{FEFF}{FY2026}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let desk = Desk::empty()
        .and("copy.bak", format!("# Last year's\n{SAL}{FY2026}"))
        .and("inline.txt", "book = { name = 'Test' }")
        .and("broken.txt", FY2026.replace("[book]", "[book"))
        .and("stray.toml", format!("Our book\n{FY2026}"))
        .and("cut.txt", &wide[..wide.len() - 1])
        .and("wide.txt", wide);
    for name in ["copy.bak", "inline.txt", "broken.txt", "stray.toml", "cut.txt", "wide.txt", "Book.TOML"] {
        assert_guarded(&desk, TEMPLATE, name, "is a book");
    }
    desk.write("settings.toml", "[tool]\nfiles = ['*']\nbook = 'none'\n");
    desk.write("problems.txt", format!("error: add these lines:\n{FY2026}"));
    assert_written_twice(&desk, "problems.txt");
    assert_written_twice(&desk, "settings.toml");
}

#[test]
fn a_read_only_file_and_the_template_are_kept() {
    let desk = Desk::with(&[FY2026, SAL]).and("signed.csv", "as signed").and("ours.txt", "ours");
    let mut permissions = fs::metadata(desk.path("signed.csv")).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(desk.path("signed.csv"), permissions).unwrap();
    assert_guarded(&desk, "generate", "signed.csv", "is read-only");
    assert_guarded(&desk, "generate --template ./ours.txt", "ours.txt", "is the template");
}

#[test]
fn what_any_book_above_would_read_is_refused() {
    let tables = "[[payroll]]\nfiles = ['in\\pp[0-9].csv', 'old/**/*.csv']\n[[a.b]]\nfile = 'gl [1].csv'\n";
    let desk = Desk::with(&[FY2026, SAL]).and("fy [26]/agency.toml", format!("{FY2026}{tables}"));
    for name in ["in/pp1.csv", "old/a/b/c.csv", "gl [1].csv"] {
        let name = format!("fy [26]/{name}");
        desk.write(&name, "input");
        assert_guarded(&desk, TEMPLATE, &name, "is an input of");
        assert_guarded(&desk, "generate", &name, "agency.toml");
    }
    for name in ["in/PP2.CSV", "old/new.csv", "old/a/new.csv", "in/../old/new.csv"] {
        assert_guarded(&desk, "generate", &format!("fy [26]/{name}"), "would become an input");
    }
    for name in ["pp2.csv", "in/ppx.csv", "old/new.txt", "old/.hidden.csv", "old/~$open.csv", "in/[.csv"] {
        assert_written_twice(&desk, &format!("fy [26]/{name}"));
    }
}

#[test]
fn the_commands_own_book_is_guarded_outside_its_folder() {
    let book = format!("{FY2026}{SAL}[payroll]\nfiles = ['../extracts/*.csv']\n");
    let desk = Desk::empty().and("fy26/agency.book", book).and("extracts/pp1.csv", "input");
    assert_guarded(&desk, "check fy26/agency.book", "extracts/pp1.csv", "is an input of");
    assert_guarded(&desk, "check fy26/agency.book", "extracts/problems.csv", "would become an input");
}

#[test]
fn a_broken_book_guards_its_inputs_and_lets_its_problems_be_written() {
    for line in [
        "files = ['in/pay*.csv']\npay_lag_days = = 12",
        "files = ['in/pay*.csv'",
        "files = [\"in/pay*.csv] # not *.csv",
        "files = [\"in\\pay*.csv\"]",
        "files = [“in/pay*.csv”]",
        "files = [other.csv, in/pay*.csv]",
        "files ['in/pay*.csv']",
        "files: in/pay*.csv",
        "files = [\n  'other.csv'\n  # '*.csv',\n  'in/pay*.csv'\n",
        "note = '''never closed\nfiles = ['in/pay*.csv']",
        "files = ['other.csv']\nfiles = ['in/pay*.csv']",
        "more = { file = \"in/pay*.csv }",
        "pay_lag_days 12\nfiles = ['in/pay*.csv']",
        "more = [1\nfiles = ['in/pay*.csv']",
        "files = [\"other.csv, \"in/pay*.csv\"]",
        "files = [in/pay*.csv\"]",
    ] {
        let desk = Desk::with(&[FY2026, "[payroll]", line, SAL]).and("in/pay1.csv", "input");
        assert_guarded(&desk, "check", "in/pay1.csv", "is an input of");
        assert_guarded(&desk, TEMPLATE, "in/pay2.csv", "would become an input");
        for _ in 0..2 {
            let said = desk.refuses_to("check --format csv -o problems.csv", &["bad-toml"]);
            assert!(!said.contains("unwritable-file"), "{line}: {said}");
            assert_says(&desk.read("problems.csv"), &["bad-toml"]);
        }
    }
}

#[test]
fn results_in_every_format_can_be_replaced() {
    let desk = Desk::with(&[FY2026, SAL, LEAVE]);
    for format in ["text", "markdown", "html", "csv", "json", "xlsx", "text"] {
        desk.done(&format!("generate --format {format} -o result.toml"));
    }
    assert_eq!(desk.read("result.toml"), desk.text("generate"));
}

#[cfg(unix)]
#[test]
fn links_are_followed() {
    let book = format!("{FY2026}{PAYROLL}[[cost]]\nfile = 'tables/**/*.csv'\n");
    let desk = Desk::empty().and("fy26/book.toml", book).and("share/real.txt", "input").and("share/tables/a.csv", "");
    let link = |name: &str, to: &str| std::os::unix::fs::symlink(desk.path(to), desk.path(name)).unwrap();
    link("fy26/pay1.csv", "share/real.txt");
    link("fy26/tables", "share/tables");
    link("share/tables/circle", "share/tables");
    link("to-book", "fy26/book.toml");
    link("to-register", "fy26/register.db");
    link("to-payroll", "fy26/pay2.csv");
    link("latest", "result.csv");
    assert_guarded(&desk, "check fy26 --format csv", "share/real.txt", "is an input of");
    assert_guarded(&desk, TEMPLATE, "fy26/pay1.csv", "is an input of");
    assert_guarded(&desk, TEMPLATE, "fy26/tables/new.csv", "would become an input");
    assert_guarded(&desk, TEMPLATE, "to-book", "is a book");
    assert_guarded(&desk, TEMPLATE, "to-register", "is a register");
    assert_guarded(&desk, TEMPLATE, "to-payroll", "would become an input");
    assert_written_twice(&desk, "latest");
    assert_eq!(desk.read("result.csv"), desk.text(TEMPLATE));
    assert_eq!(desk.text(&format!("{TEMPLATE} -o /dev/stdout")), desk.text(TEMPLATE));
}

#[cfg(target_os = "linux")]
#[test]
fn a_name_need_not_be_utf_8() {
    use std::ffi::OsStr;
    use std::os::unix::ffi::OsStrExt;

    let desk = Desk::with(&[FY2026, PAYROLL]);
    let status = |name| desk.command("templates -o").arg(OsStr::from_bytes(name)).output().unwrap().status.code();
    assert_eq!(status(b"r\xE9sultat.csv"), Some(0));
    assert_eq!(status(b"r\xE9sultat.csv"), Some(0));
    assert_eq!(status(b"pay\xE9.csv"), Some(1));
}
