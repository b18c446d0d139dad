//! What the program has to say, as facts. The sentence is made last, for its reader, and nothing reads it back.
//!
//! `say!("{fund} has no rate for {day}", fund, day = period.end)` names each fact. `{name:?}` quotes one, and backticks
//! in the wording mark a key of the book. What she can do about it is a fact too: see `Action`.
//!
//! `say!(rate_gap = "...")` gives a message a topic. Locks and sign-offs remember a message by its topic and its named
//! facts, so its wording may change, but neither its topic nor its facts' names.

mod action;
mod fact;
mod pieces;
mod tables;
#[cfg(test)]
mod tests;

use std::cmp::Ordering;
use std::sync::Arc;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

pub use action::{Action, Flag, Reading, RecordKind, Step, give};
pub use fact::{Fact, ToFact, counted, first_few, joined};
pub use pieces::{Piece, Reader};
pub use tables::tabled;

use crate::base::calendar::Date;

macro_rules! say {
    (@value $name:ident) => { $name };
    (@value $name:ident $value:expr) => { $value };
    (@message $topic:expr, $wording:literal $(, $name:ident $(= $value:expr)?)*) => {{
        // The compiler checks that the wording names these facts and no others. `concat!` keeps it from capturing any.
        let _ = format_args!(concat!($wording) $(, $name = "")*);
        $crate::base::message::Message::new($topic, $wording, vec![$((
            stringify!($name),
            $crate::base::message::ToFact::to_fact(&$crate::base::message::say!(@value $name $($value)?)),
        )),*])
    }};
    ($topic:ident = $wording:literal $(, $name:ident $(= $value:expr)?)* $(,)?) => {
        $crate::base::message::say!(@message Some(stringify!($topic)), $wording $(, $name $(= $value)?)*)
    };
    ($wording:literal $(, $name:ident $(= $value:expr)?)* $(,)?) => {
        $crate::base::message::say!(@message None, $wording $(, $name $(= $value)?)*)
    };
}
pub(crate) use say;

/// It displays as the terminal words it. The default is empty.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Message(Arc<Parts>);

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Parts {
    topic: Option<&'static str>,
    wording: &'static str,
    /// Whether braces in the wording are as `format!` takes them, and not plain.
    is_template: bool,
    facts: Vec<(&'static str, Fact)>,
    /// What she can do that the wording does not name.
    leads_to: Vec<Action>,
    /// TOML to paste into the book.
    lines: Option<String>,
}

impl Message {
    /// For `say!`.
    pub fn new(topic: Option<&'static str>, wording: &'static str, facts: Vec<(&'static str, Fact)>) -> Message {
        Message(Arc::new(Parts { topic, wording, is_template: true, facts, ..Parts::default() }))
    }

    /// For advice that has no counterpart in the other way of working.
    pub fn by_reader(terminal: impl Into<Message>, workbench: impl Into<Message>) -> Message {
        say!("{advice}", advice = Fact::ByReader { terminal: terminal.into(), workbench: workbench.into() })
    }

    pub fn leading_to(mut self, action: impl Into<Action>) -> Message {
        Arc::make_mut(&mut self.0).leads_to.push(action.into());
        self
    }

    /// The terminal shows them after a colon, indented.
    pub fn with_lines(mut self, lines: impl Into<String>) -> Message {
        Arc::make_mut(&mut self.0).lines = Some(lines.into());
        self
    }

    pub fn without_lines(&self) -> Message {
        Message(Arc::new(Parts { lines: None, ..Parts::clone(&self.0) }))
    }

    pub fn lines(&self) -> Option<&str> {
        self.0.lines.as_deref()
    }

    pub fn is_empty(&self) -> bool {
        self.0.wording.is_empty()
    }

    pub fn topic(&self) -> Option<&'static str> {
        self.0.topic
    }

    pub fn facts(&self) -> &[(&'static str, Fact)] {
        &self.0.facts
    }

    pub fn fact(&self, name: &str) -> Option<&Fact> {
        self.0.facts.iter().find(|(own, _)| *own == name).map(|(_, fact)| fact)
    }

    /// Every fact at any depth, as the workbench has them.
    fn all_facts(&self) -> Vec<&Fact> {
        let mut found = Vec::new();
        for (_, fact) in self.facts() {
            fact.gather(&mut found);
        }
        found
    }

    /// This message, and those within it.
    fn all_messages(&self) -> Vec<&Message> {
        let mut messages = vec![self];
        for fact in self.all_facts() {
            if let Fact::Message(message) | Fact::ByReader { workbench: message, .. } = fact {
                messages.push(message);
            }
        }
        messages
    }

    pub fn dates(&self) -> Vec<Date> {
        let facts = self.all_facts().into_iter();
        facts.filter_map(|fact| if let Fact::Date(date) = fact { Some(*date) } else { None }).collect()
    }

    /// What she can do, each once: first what the wording does not name, then the rest in the order of the facts.
    pub fn actions(&self) -> Vec<Action> {
        let mut all = Vec::from_iter(self.all_messages().into_iter().flat_map(|message| &message.0.leads_to));
        for fact in self.all_facts() {
            if let Fact::Action(action) = fact {
                all.push(action);
            }
        }
        let mut actions = Vec::new();
        for action in all {
            if !actions.contains(action) {
                actions.push(action.clone());
            }
        }
        actions
    }

    /// Whether it can be remembered from one release to the next: no wording would enter its gist.
    pub fn has_topics(&self) -> bool {
        self.all_messages().iter().all(|message| message.topic().is_some() || message.is_empty())
    }

    /// Its topic and facts as one text, to be compared or hashed. Lines of the book that move do not change it.
    ///
    /// Locks and sign-offs keep its hash, so the recipe must not change. A message with no topic goes by its wording,
    /// which serves only within one run.
    pub fn gist(&self) -> String {
        let mut facts = Vec::from_iter(self.facts().iter().map(|(name, fact)| format!("{name}={}", fact.gist())));
        facts.sort();
        format!("{}({})", self.topic().unwrap_or(self.0.wording), facts.join(","))
    }

    /// The same facts, with each topic that `wording_of` knows in its words.
    pub fn reworded(&self, wording_of: &dyn Fn(&str) -> Option<&'static str>) -> Message {
        let mut parts = Parts::clone(&self.0);
        parts.wording = parts.topic.and_then(wording_of).unwrap_or(parts.wording);
        for (_, fact) in &mut parts.facts {
            fact.reword(wording_of);
        }
        Message(Arc::new(parts))
    }
}

/// Wording with no facts.
impl From<&'static str> for Message {
    fn from(wording: &'static str) -> Message {
        Message(Arc::new(Parts { wording, ..Parts::default() }))
    }
}

/// Text in which nothing is marked, as that of the system's errors.
impl From<String> for Message {
    fn from(text: String) -> Message {
        say!("{text}", text = Fact::Text(text))
    }
}

impl From<&Message> for Message {
    fn from(message: &Message) -> Message {
        message.clone()
    }
}

/// A batch keeps the notes of its worksheets as they were worded.
impl Serialize for Message {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for Message {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Message, D::Error> {
        String::deserialize(deserializer).map(Message::from)
    }
}

/// Problems of one place and code are listed in the order of the alphabet.
impl Ord for Message {
    fn cmp(&self, other: &Message) -> Ordering {
        self.to_string().cmp(&other.to_string()).then_with(|| self.0.cmp(&other.0))
    }
}

impl PartialOrd for Message {
    fn partial_cmp(&self, other: &Message) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
