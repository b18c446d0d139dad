//! The data, templates, manual and examples that are built into the binary.

use include_dir::{Dir, include_dir};

pub static USSGL: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/ussgl");
pub static TEMPLATES: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/templates");
pub static MANUAL: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/docs");
pub static EXAMPLES: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/fixtures/examples");

pub fn text(folder: &'static Dir<'static>, path: &str) -> Option<&'static str> {
    folder.get_file(path)?.contents_utf8()
}
