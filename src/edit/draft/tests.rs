use super::*;

const FUND: Address = Address { table: "fund", index: 0 };

fn changed(text: &str, change: impl FnOnce(&mut Draft)) -> String {
    let mut draft = Draft::new(&Place::file("book.toml"), text).unwrap();
    change(&mut draft);
    let text = draft.text();
    Draft::new(&Place::file("book.toml"), &text).unwrap();
    text
}

fn with_record(text: &str, table: &'static str) -> String {
    changed(text, |draft| {
        let at = draft.add(table, true).unwrap();
        draft.set(at, "id", "B".into()).unwrap();
    })
}

#[test]
fn a_value_changes_and_its_comment_stays() {
    let text = "# Ours\n[[fund]]\nid   = 'A'   # salaries\n# of 2026\ntas = 'x'\n";
    let set = changed(text, |draft| draft.set(FUND, "id", "B".into()).unwrap());
    assert_eq!(set, text.replace("'A'", "\"B\""));
    assert_eq!(changed(text, |draft| draft.unset(FUND, "tas")), text.replace("tas = 'x'\n", ""));
}

#[test]
fn a_record_is_written_as_its_neighbours_are() {
    for (before, after) in [
        (
            "[[fund]]\nid = 'A'\n# late_pay = true\n\n# Pay\n[payroll]\n",
            "[[fund]]\nid = 'A'\n# late_pay = true\n\n[[fund]]\nid = \"B\"\n\n# Pay\n[payroll]\n",
        ),
        ("fund = [{ id = 'A' }]  # ours\n", "fund = [{ id = 'A' }, { id = \"B\" }]  # ours\n"),
        ("fund = [\n  { id = 'A' }, # ours\n]\n", "fund = [\n  { id = 'A' }, # ours\n  { id = \"B\" },\n]\n"),
        ("fund = { id = 'A' }\n", "fund = [{ id = 'A' }, { id = \"B\" }]\n"),
        ("[fund]\nid = 'A'\n[fund.gtas]\nx = 1\n", "[[fund]]\nid = 'A'\n[fund.gtas]\nx = 1\n\n[[fund]]\nid = \"B\"\n"),
        ("[[a]]\n[b]\n[[a]]\n# x = 1", "[[a]]\n[b]\n[[a]]\n# x = 1\n\n[[fund]]\nid = \"B\"\n"),
    ] {
        assert_eq!(with_record(before, "fund"), after);
    }
    assert_eq!(with_record("[book]\n", "feca.payment"), "[book]\n\n[[feca.payment]]\nid = \"B\"\n");
    assert_eq!(with_record("feca = { a = 1 }\n", "feca.payment"), "feca = { a = 1, payment = [{ id = \"B\" }] }\n");
}

#[test]
fn a_key_within_a_key_is_found_in_any_spelling() {
    for (before, after) in [
        ("[[fund]]\n", "[[fund]]\ncodes.\"A. B\" = 1\n"),
        ("[[fund]]\ncodes = { R = 2 }\n", "[[fund]]\ncodes = { R = 2, \"A. B\" = 1 }\n"),
        ("[[fund]]\n[fund.codes]\nR = 2\n", "[[fund]]\n[fund.codes]\nR = 2\n\"A. B\" = 1\n"),
        ("fund = [{ id = 2 }]\n", "fund = [{ id = 2, codes = { \"A. B\" = 1 } }]\n"),
    ] {
        assert_eq!(changed(before, |draft| draft.set(FUND, "codes.A. B", 1.into()).unwrap()), after);
        assert_eq!(changed(after, |draft| draft.unset(FUND, "codes.A. B")), before);
    }
}

#[test]
fn a_record_goes_and_the_comments_above_it_stay() {
    for (before, after) in [
        ("# Funds\n[[fund]]\nid = 'A'\n\n[[fund]]\nid = 'B'\n", "# Funds\n\n[[fund]]\nid = 'B'\n"),
        ("[book]\n\n# Funds\n[fund]\nid = 'A'\n", "[book]\n\n# Funds\n"),
        ("fund = [{ id = 'A' }, { id = 'B' }]\n", "fund = [{ id = 'B' }]\n"),
        ("fund = [\n  # Funds\n  { id = 'A' },\n  { id = 'B' },\n]\n", "fund = [\n  # Funds\n  { id = 'B' },\n]\n"),
    ] {
        assert_eq!(changed(before, |draft| draft.remove(FUND).unwrap()), after);
    }
}

#[test]
fn a_table_of_the_wrong_shape_is_left_to_the_editor() {
    let mut draft = Draft::new(&Place::file("book.toml"), "fund = [3]\nfeca = 4\n").unwrap();
    assert!(draft.set(FUND, "id", "A".into()).is_err());
    assert!(draft.add("feca.payment", true).is_err());
}
