//! A message in words: stretches of text, keys of the book, and actions, which each reader shows in its own way.

use std::fmt;

use super::Message;
use super::action::{Action, Flag};
use super::fact::Fact;
use crate::base::wording::count;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Reader {
    Terminal,
    Workbench,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Piece {
    Text(String),
    /// A key of the book, perhaps with a value.
    Key(String),
    Action(Action),
    Flag(Flag),
}

impl Message {
    /// Its sentence, without any lines to paste.
    pub fn pieces(&self, reader: Reader) -> Vec<Piece> {
        let mut pieces = Vec::new();
        // Backticks are in pairs, so every second stretch of the wording is a key.
        for (index, stretch) in self.0.wording.split('`').enumerate() {
            if index % 2 == 0 {
                pieces.extend(self.with_settings(stretch, reader));
            } else {
                pieces.push(Piece::Key(self.fill(stretch, reader).iter().map(Piece::to_string).collect()));
            }
        }
        pieces
    }

    /// A wording has a line for the book as «key = value». The terminal shows that line, and the workbench a form's field.
    fn with_settings(&self, mut wording: &str, reader: Reader) -> Vec<Piece> {
        let mut pieces = Vec::new();
        while let Some((before, rest)) = wording.split_once('«')
            && let Some((setting, after)) = rest.split_once('»')
            && let Some((key, value)) = setting.split_once(" = ")
        {
            pieces.extend(self.fill(before, reader));
            if reader == Reader::Workbench {
                let value = match value {
                    "true" => "Yes",
                    "false" => "No",
                    other => other.trim_matches('"'),
                };
                pieces.extend([Piece::Key(key.to_owned()), Piece::Text(" as ".to_owned())]);
                pieces.extend(self.fill(value, reader));
            } else {
                pieces.extend(self.fill(setting, reader));
            }
            wording = after;
        }
        pieces.extend(self.fill(wording, reader));
        pieces
    }

    fn fill(&self, mut wording: &str, reader: Reader) -> Vec<Piece> {
        let mut pieces = Vec::new();
        while self.0.is_template
            && let Some(brace) = wording.find(['{', '}'])
        {
            let (before, rest) = wording.split_at(brace);
            pieces.push(Piece::Text(before.to_owned()));
            if rest.starts_with("{{") || rest.starts_with("}}") {
                pieces.push(Piece::Text(rest[..1].to_owned()));
                wording = &rest[2..];
                continue;
            }
            let (slot, after) = rest[1..].split_once('}').unwrap_or_default();
            let name = slot.trim_end_matches(":?");
            if let Some(fact) = self.fact(name) {
                pieces.extend(fact.pieces(reader, name != slot));
            }
            wording = after;
        }
        pieces.push(Piece::Text(wording.to_owned()));
        pieces
    }
}

impl Fact {
    fn pieces(&self, reader: Reader, is_quoted: bool) -> Vec<Piece> {
        let text = match self {
            Fact::Text(text) => text.clone(),
            Fact::Amount(amount) => amount.grouped().to_string(),
            Fact::Date(date) => date.to_string(),
            Fact::Rate(rate) => rate.to_string(),
            Fact::Number(number) => number.to_string(),
            Fact::Count(number, noun) => count(*number, noun),
            Fact::Place(place) => place.to_string(),
            Fact::Message(message) => return message.pieces(reader),
            Fact::ByReader { terminal, .. } if reader == Reader::Terminal => return terminal.pieces(reader),
            Fact::ByReader { workbench, .. } => return workbench.pieces(reader),
            Fact::Table(tabled) => return tabled.in_words.pieces(reader, is_quoted),
            Fact::Action(action) => return vec![Piece::Action(action.clone())],
            Fact::Flag(flag) => return vec![Piece::Flag(*flag)],
            Fact::List { items, separator, most } => {
                let mut pieces = Vec::new();
                for (index, item) in items.iter().take(*most).enumerate() {
                    if index > 0 {
                        pieces.push(Piece::Text((*separator).to_owned()));
                    }
                    pieces.extend(item.pieces(reader, is_quoted));
                }
                if items.len() > *most {
                    pieces.push(Piece::Text(format!(" and {} more", items.len() - most)));
                }
                return pieces;
            }
        };
        vec![Piece::Text(if is_quoted { format!("{text:?}") } else { text })]
    }
}

/// As the terminal words it.
impl fmt::Display for Piece {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Piece::Text(text) => out.write_str(text),
            Piece::Key(key) => write!(out, "`{key}`"),
            Piece::Action(action) => action.fmt(out),
            Piece::Flag(flag) => out.write_str(flag.option()),
        }
    }
}

impl fmt::Display for Fact {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.pieces(Reader::Terminal, false).iter().try_for_each(|piece| write!(out, "{piece}"))
    }
}

impl fmt::Display for Message {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for piece in self.pieces(Reader::Terminal) {
            write!(out, "{piece}")?;
        }
        if let Some(lines) = self.lines() {
            out.write_str(":")?;
            for line in lines.lines() {
                write!(out, "\n    {line}")?;
            }
        }
        Ok(())
    }
}
