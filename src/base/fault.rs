//! Half of a problem: its cause and remedy. `problem` gives it a place and a code.

use crate::base::message::Message;

/// Why a value cannot be used, before its place is known. The cause reads on from the value: "is not a date".
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault {
    pub cause: Message,
    pub remedy: Message,
}

impl Fault {
    pub fn new(cause: impl Into<Message>, remedy: impl Into<Message>) -> Fault {
        Fault { cause: cause.into(), remedy: remedy.into() }
    }
}
