//! Adding a file to a book. It is held aside while she sees how it would be read, and settles what is in doubt.
//!
//! Nothing is remembered between one look and the next but the file: each look makes the book's change afresh from her
//! answers, and runs it. Accepting saves exactly what the last look showed.

pub mod changing;
mod codes;
mod columns;
mod look;
mod purpose;
mod settings;
mod several;
#[cfg(test)]
mod tests;
mod totals;
mod upload;
mod working;

pub(super) use columns::toml_name;
pub use look::FileReview;
pub use purpose::Purpose;
pub use several::Several;
pub use upload::Upload;
