//! The small parts that messages are put together from.

use std::fmt;

use crate::base::message::{Message, say};

/// The known word that a misspelt one most likely means.
pub fn nearest<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word = word.to_lowercase();
    // No key or code is so long, and the distance takes time by the square of the length.
    if word.len() > 200 {
        return None;
    }
    let close = word.chars().count().div_ceil(3);
    let distances = known.into_iter().map(|candidate| {
        let lower = candidate.to_lowercase();
        let contains = word.len().min(lower.len()) >= 3 && (lower.contains(&word) || word.contains(&lower));
        let distance = strsim::osa_distance(&word, &lower);
        (if contains { distance.min(close) } else { distance }, candidate)
    });
    distances.filter(|&(distance, _)| distance <= close).min_by_key(|&(distance, _)| distance).map(|(_, near)| near)
}

/// A remedy that names the nearest known word, or else the known ones.
pub fn suggest<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let known: Vec<&str> = known.into_iter().collect();
    match nearest(word, known.iter().copied()) {
        Some(near) => format!("did you mean {near:?}?"),
        None if known.is_empty() => "none is defined".to_owned(),
        None => format!("use one of: {}", some(&known, 30)),
    }
}

/// The same, with what to do if the word is new and not misspelt.
pub fn suggest_or<'a>(word: &str, known: impl IntoIterator<Item = &'a str>, otherwise: impl Into<Message>) -> Message {
    let known: Vec<&str> = known.into_iter().collect();
    let otherwise: Message = otherwise.into();
    match nearest(word, known.iter().copied()) {
        Some(near) => say!("did you mean {near:?}? If not, {otherwise}", near, otherwise),
        None => say!("{choices}; or {otherwise}", choices = suggest(word, known), otherwise),
    }
}

pub fn list<T: fmt::Display>(items: impl IntoIterator<Item = T>, separator: &str) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(separator)
}

/// The first few items, and how many more there are.
pub fn some<T: fmt::Display>(items: &[T], most: usize) -> String {
    let shown = list(items.iter().take(most), ", ");
    if items.len() > most { format!("{shown} and {} more", items.len() - most) } else { shown }
}

/// "1 row", "2 rows", "3 entries".
pub fn count<N: fmt::Display + PartialEq + From<u8>>(number: N, noun: &str) -> String {
    match noun.strip_suffix("ry") {
        _ if number == N::from(1) => format!("1 {noun}"),
        Some(stem) => format!("{number} {stem}ries"),
        None if noun.ends_with("ch") => format!("{number} {noun}es"),
        None => format!("{number} {noun}s"),
    }
}

/// As `1,000,000`.
pub fn thousands(number: usize) -> String {
    match number {
        ..1_000 => number.to_string(),
        _ => format!("{},{:03}", thousands(number / 1_000), number % 1_000),
    }
}
