use super::*;

use crate::base::problem::Code;

use crate::edit::file::{BookFile, book_with};
use crate::edit::question::Answers;
use crate::edit::trial::Consent;

const BOOK: &str = "[book]\nname = 'A'\nfirst_year = 2026\nthrough = 2026-09-30  # move it\n\n[[fund]]\nid = 'SAL'\n";

fn answers(pairs: &[(&str, &str)]) -> Answers {
    pairs.iter().map(|&(key, answer)| (key.to_owned(), answer.to_owned())).collect()
}

fn save(file: &BookFile, form: &str, index: Option<usize>, pairs: &[(&str, &str)]) -> Result<String, Filled> {
    let forms = Forms::of(file).unwrap();
    forms.save(forms.named(form).unwrap(), index, &answers(pairs), &file.version, Consent::NotAsked)?;
    Ok(std::fs::read_to_string(file.path()).unwrap())
}

fn faults(filled: &Filled) -> Vec<String> {
    let each = filled.asked.iter().flat_map(|asked| asked.faults.iter().map(|fault| format!("{}: {fault}", asked.key)));
    each.collect()
}

#[test]
fn only_what_she_changed_is_written_and_never_as_a_float() {
    let (_folder, file) = book_with(BOOK);
    let saved = save(&file, "heading", Some(0), &[("through", "2026-06-30"), ("name", "A"), ("preparer", "")]).unwrap();
    assert_eq!(saved, BOOK.replace("09-30", "06-30"));

    let file = BookFile::read(file.path()).unwrap();
    let saved =
        save(&file, "leave", None, &[("date", "2026-06-30"), ("liability", " $41000.1"), ("benefits", "7.65%")]);
    let leave = "\n[[leave]]\ndate = 2026-06-30\nliability = \"41,000.10\"\nbenefits = \"7.65%\"\n";
    assert_eq!(saved.unwrap(), file.text + leave);
}

#[test]
fn a_slip_is_shown_beside_its_question_and_her_typing_is_kept() {
    let (_folder, file) = book_with(BOOK);
    let filled = save(&file, "leave", None, &[("liability", "41,000"), ("benefits", "7.65")]).unwrap_err();
    let no_sign = "benefits: This has no percent sign, so it is ambiguous. Type it with its sign, as 8.51%.";
    assert_eq!(faults(&filled), ["date: Fill this in.", no_sign]);
    assert_eq!(filled.asked[1].answer, "41,000");

    for book in [BOOK.to_owned(), format!("leave = []\n{BOOK}")] {
        let (_folder, file) = book_with(&book);
        let filled = save(&file, "leave", None, &[("date", "2026-09-30"), ("liability", "-5")]).unwrap_err();
        assert_eq!(faults(&filled), ["liability: This is negative. Give it as a positive amount, or 0."]);
        assert_eq!(std::fs::read_to_string(file.path()).unwrap(), book);
    }
}

#[test]
fn a_fund_that_is_in_use_is_not_removed() {
    let (_folder, file) =
        book_with(format!("{BOOK}[[fund]]\nid = 'LAB'\n[[fehb]]\ndate = 2026-09-30\nenrolled = 3\nfund = 'LAB'\n"));
    let forms = Forms::of(&file).unwrap();
    let refusal = forms.remove(forms.named("fund").unwrap(), 1, &file.version, Consent::Given).unwrap_err();
    assert_eq!(refusal.problems[0].code, Code::UnknownFund);
    assert_eq!(forms.at_line(9).map(|(form, index)| (form.id, index)), Some(("fund", 1)));
}

#[test]
fn a_second_fund_changes_no_entry() {
    let rest = "[payroll]\nfiles = 'pay.csv'\npay_lag_days = 12\n[[leave]]\ndate = 2026-09-30\nliability = 500\n";
    let (folder, file) = book_with(format!("{BOOK}{rest}"));
    std::fs::write(folder.path().join("pay.csv"), "period_end,retirement_code,basic_pay\n2025-11-15,1,1000\n").unwrap();
    let journal = || crate::Book::load(folder.path()).unwrap().generate().unwrap().render(crate::Format::Csv).unwrap();
    let before = journal();
    save(&file, "fund", None, &[("id", "LAB")]).unwrap();
    assert_eq!(journal(), before);
}

#[test]
fn an_allocations_parts_are_rows_that_can_be_added_and_dropped() {
    let (_folder, file) = book_with(BOOK.replace("[book]", "[book]\ndimensions = ['object_class', 'program']"));
    let first = [("reason", "A study"), ("where.cost_center", "ADM"), ("to.1.program", "P1"), ("to.1.share", "60%")];
    let filled = save(&file, "allocation", None, &first[..2]).unwrap_err();
    assert_eq!(filled.refusal.problems[0].code, Code::MissingKey);
    assert!(filled.asked.iter().all(|asked| !asked.key.contains("object_class")));
    let gapless = [&first[..], &[("to.2.cost_center", "IT"), ("to.2.share", "-5%")]].concat();
    assert!(
        faults(&save(&file, "allocation", None, &gapless).unwrap_err())[0].starts_with("to.2.share: This is negative")
    );

    let saved = save(&file, "allocation", None, &first).unwrap();
    assert!(
        saved.ends_with("where.cost_center = \"ADM\"\nto = [\n  { program = \"P1\", share = \"60%\" },\n]\n"),
        "{saved}"
    );
    let file = BookFile::read(file.path()).unwrap();
    let changed = [("to.1.program", ""), ("to.1.share", ""), ("to.4.cost_center", "IT"), ("to.4.weight", "1,200.5")];
    let saved = save(&file, "allocation", Some(0), &changed).unwrap();
    assert!(saved.ends_with("to = [\n  { cost_center = \"IT\", weight = \"1,200.5\" },\n]\n"), "{saved}");
}
