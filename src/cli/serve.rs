//! `fedjournal serve`.

use std::io::Write;
use std::path::{Path, PathBuf};

use super::console::{Console, Outcome};
use super::destination::to_standard_output;
use crate::book::FILE_NAME;
use crate::workbench::Server;

/// Open the workbench in a browser, on this computer only
#[derive(clap::Args, Default)]
#[command(after_help = "Examples:\n  fedjournal serve\n  fedjournal serve demo --port 8412 --no-browser")]
pub struct Arguments {
    /// A book, or an empty folder to start one in [default: the book here, or else a page that chooses one]
    #[arg(value_name = "BOOK")]
    book: Option<PathBuf>,
    /// The port to listen on [default: any that is free]
    #[arg(long, value_name = "N")]
    port: Option<u16>,
    /// Only print the address
    #[arg(long)]
    no_browser: bool,
}

pub fn run(arguments: Arguments, _: &Console) -> Outcome {
    let here = Path::new(FILE_NAME).is_file().then_some(Path::new("."));
    let server = Server::bind(arguments.book.as_deref().or(here), arguments.port.unwrap_or(0))?;
    to_standard_output(&[format!("{}\n", server.address())])?;
    let address = server.address_for_browser();
    let is_opened = !arguments.no_browser && open::that_detached(&address).is_ok();
    let how = if is_opened { "If your browser does not open, copy" } else { "Copy" };
    let _ = writeln!(
        std::io::stderr(),
        "The workbench is running. {how} this address into a browser:\n  {address}\n\
         Leave this window open while you work. To stop, choose Stop in the workbench, or press Ctrl+C here."
    );
    server.run()?;
    Ok(true)
}
