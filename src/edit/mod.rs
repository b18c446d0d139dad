//! Changes to a book that are made for its keeper: forms, the plain editor, and files that she adds.
//!
//! Every change takes one road. `file` reads `book.toml` and its version; `draft` changes the text in place; `trial`
//! runs the changed book without saving it; and `file` saves it with its files, unless someone else has saved meanwhile.
//! `history` keeps each save, so that `undo` can take it back.

pub mod adding;
pub mod backup;
mod draft;
pub mod editor;
mod file;
pub mod forms;
mod funds;
pub mod history;
pub mod next;
pub mod question;
pub mod restore;
pub mod start;
pub mod starter;
mod trial;
pub mod undo;
mod written;

pub use file::{BookFile, named_files};
pub use trial::{Consent, Refusal};
