//! Half of a problem: its cause and remedy. `problem` gives it a place and a code.

/// Why a value cannot be used, before its place is known. The cause reads on from the value: "is not a date".
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault {
    pub cause: String,
    pub remedy: String,
}

impl Fault {
    pub fn new(cause: impl Into<String>, remedy: impl Into<String>) -> Fault {
        Fault { cause: cause.into(), remedy: remedy.into() }
    }
}
