//! Files written whole or not at all, and never over what a book depends on.

mod archive;
mod contents;
mod guard;
mod keep;
mod outline;
mod pattern;
mod whole;

pub use archive::Archive;
pub use contents::Contents;
pub use guard::{REGISTER_NAMES, Sources, write_guarded};
pub use keep::{Fingerprint, Keep, Lack, copy_checked, name_inside};
pub use outline::BookOutline;
pub use whole::{draft_beside, folder_of, resolved, write_whole};
