//! The first stage: a file, or a sheet of one, as rows of cells that can be read more than once.

mod blocks;
mod split;
mod store;

pub use blocks::{Blocks, Cut};
pub use split::{Broken, Row, Splitter};
pub use store::{Grid, Start};
