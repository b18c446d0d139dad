//! Changes to a book that are made for its keeper: forms, the plain editor, and files that she adds.
//!
//! Every change takes one road. `file` reads `book.toml` and its version; `draft` changes the text in place; `trial`
//! runs the changed book without saving it; and `file` writes it whole, unless someone else has saved meanwhile.

pub mod adding;
mod draft;
pub mod editor;
mod file;
pub mod forms;
mod funds;
pub mod question;
pub mod start;
pub mod starter;
mod trial;
mod written;

pub use file::{BookFile, named_files};
pub use trial::{Consent, Refusal};
