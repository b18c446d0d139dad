//! The limits of a user's template, as docs/limits.md states them.

pub const ELIFS: usize = 5_000;
/// Tera's own limit on tags and brackets, which lists and maps are held to as well.
pub const DEPTH: usize = 40;
pub const VALUE_BYTES: usize = 128 << 20;
pub const HELD_BYTES: usize = 256 << 20;
pub const OUTPUT_BYTES: usize = 1 << 30;
pub const SEGMENT_BYTES: usize = 1 << 10;
pub const TURNS: usize = 100_000_000;
/// More of them for each line or row that the template is given, so that no journal is too long.
pub const TURNS_A_LINE: usize = 500;
/// What a call of a component counts as.
pub const TURNS_A_CALL: usize = 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    Elifs,
    Depth,
    Expression,
    Recursion,
    Value,
    Held,
    Output,
    Segment,
    Turns,
}

impl Limit {
    /// One that Tera keeps itself, from a message that does not say what the limit is.
    pub fn of_tera(message: &str) -> Option<Limit> {
        match message {
            "The template nesting is too deep" => Some(Limit::Depth),
            "The expression is too complex" => Some(Limit::Expression),
            "Maximum render recursion depth for components exceeded." => Some(Limit::Recursion),
            _ => None,
        }
    }

    /// It reads on from "the template".
    pub fn cause(self) -> &'static str {
        match self {
            Limit::Elifs => "has more than the limit of 5,000 `elif`s in a chain",
            Limit::Depth => "nests its tags, or a value, beyond the limit of 40 deep",
            Limit::Expression => "has an expression beyond the limit of 256 operators and dots, nested 40 deep",
            Limit::Recursion => "has a recursion of components beyond the limit of 20 deep",
            Limit::Value => "builds a text or a list larger than the limit of 128 MiB",
            Limit::Held => "holds more than the limit of 256 MiB in its variables",
            Limit::Output => "writes more than the limit of 1 GiB",
            Limit::Segment => "writes more than the limit of 1 KiB for a segment",
            Limit::Turns => "loops more than the limit of 100,000,000 times, and 500 more for each line",
        }
    }

    pub fn remedy(self) -> &'static str {
        match self {
            Limit::Elifs => "look the value up in a map, or map the codes under [export] in the book",
            Limit::Depth | Limit::Expression => "divide it into steps with `set`",
            Limit::Recursion => "give the component a case in which it does not call itself",
            Limit::Value | Limit::Held => {
                "print each line as it is made, and look for a value that is built from itself"
            }
            Limit::Output => "look for a loop inside another over the same list, or write one batch at a time",
            Limit::Segment => "a segment is one short code",
            Limit::Turns => "look for a loop inside another over the same list; a map finds a value without a loop",
        }
    }
}
