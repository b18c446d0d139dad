//! Files written whole or not at all, and never over what a book depends on.

mod contents;
mod guard;
mod outline;
mod pattern;
mod whole;

pub use contents::Contents;
pub use guard::{Sources, write_guarded};
pub use outline::BookOutline;
pub use whole::{draft_beside, folder_of, resolved, write_whole};
