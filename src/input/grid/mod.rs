//! The first stage: a file, or a sheet of one, as rows of cells that can be read more than once.

mod blocks;
mod row;
mod split;
mod store;

pub use blocks::{Blocks, Cut};
pub use row::{Glimpse, PerRow, Row, STRETCH_ROWS, Stretch};
pub use split::{Broken, Splitter};
pub use store::{Grid, Start};
