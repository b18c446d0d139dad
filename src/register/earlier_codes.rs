//! The sign-off codes and the memories of warnings that release 29ed29e stored. It hashed its own sentences.

use sha2::{Digest, Sha256};

use crate::base::message::Message;
use crate::base::names::hex;
use crate::base::problem::Problem;

/// That release's wording of each topic.
fn wording_of(_topic: &str) -> Option<&'static str> {
    None
}

/// A message as that release worded it.
pub fn sentence(message: &Message) -> String {
    message.reworded(&wording_of).to_string()
}

pub fn signoff_code(item: &str, status: &str, subject: &Message) -> String {
    let subject = without_line_numbers(&sentence(subject));
    hex(&Sha256::digest([item, status, &subject].join("\n"))[..3]).to_uppercase()
}

/// The subject of the item `reasonable`: its doubts in the alphabetical order of their sentences.
pub fn sorted_lines(doubts: &[Message]) -> Message {
    let mut sentences: Vec<String> = doubts.iter().map(sentence).collect();
    sentences.sort_unstable();
    sentences.join("\n").into()
}

pub(super) fn warning_fingerprint(warning: &Problem) -> String {
    let said = format!("{}\n{}\n{}", warning.code, warning.place, sentence(&warning.cause));
    hex(&Sha256::digest(without_line_numbers(&said))[..8])
}

fn without_line_numbers(text: &str) -> String {
    let mut parts = text.split(", line ");
    let first = parts.next().unwrap_or_default();
    parts.fold(first.to_owned(), |so_far, part| so_far + part.trim_start_matches(|digit: char| digit.is_ascii_digit()))
}
