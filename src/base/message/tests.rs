use super::*;
use crate::base::money::Money;
use crate::base::place::{Place, Spot};

fn day() -> Date {
    Date::new(2026, 9, 30).unwrap()
}

#[test]
fn the_terminal_words_facts_and_actions() {
    let message = say!(
        "{amount} in {rows} of {funds:?} on {day}: add {rates} with `from = {day}`, as {{ a }}, then {review}",
        amount = Money::from_cents(123_456),
        rows = counted(2, "row"),
        funds = first_few(["A", "B", "C"], 2),
        day = day(),
        rates = RecordKind::Rates,
        review = Step::Review.run(),
    );
    assert_eq!(
        message.with_lines("a = 1\nb = 2").to_string(),
        "1,234.56 in 2 rows of \"A\", \"B\" and 1 more on 2026-09-30: add [[rates]] with `from = 2026-09-30`, as { a }, \
         then run `fedjournal review`:\n    a = 1\n    b = 2"
    );
}

#[test]
fn a_users_text_is_never_taken_for_a_key_or_an_action() {
    let message = say!("{name} is unknown", name = "`fedjournal lock` {name} [[rates]]");
    assert!(message.pieces(Reader::Workbench).iter().all(|piece| matches!(piece, Piece::Text(_))));
    assert_eq!(message.actions(), []);
}

#[test]
fn actions_and_dates_are_found_at_any_depth() {
    let leave = give(RecordKind::Leave).with("date", day());
    let inner = say!("add {leave} for {day}", leave, day = day());
    let message = say!("{all}", all = joined([&inner, &inner], "; ")).leading_to(Action::AddFile);
    assert_eq!(message.actions(), [Action::AddFile, leave]);
    assert_eq!(message.dates(), [day(), day()]);
}

#[test]
fn the_gist_follows_topic_and_facts_and_not_wording_or_lines() {
    let line = |number| Place::file("book.toml").at(Spot::Line(number));
    let amount = Money::from_cents(500);
    let gist = say!(gap = "{amount} is missing at {place}", amount, place = line(3)).gist();
    assert_eq!(gist, "gap(amount=5.00,place=book.toml)");
    assert_eq!(say!(gap = "{place} lacks {amount}", place = line(9), amount).gist(), gist);
    assert_ne!(say!(gap = "{amount} is missing at {place}", amount = -amount, place = line(3)).gist(), gist);
    assert_ne!(say!(excess = "{amount} is missing at {place}", amount, place = line(3)).gist(), gist);
}
