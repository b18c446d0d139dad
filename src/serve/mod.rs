//! The workbench: the product in a browser, for one person on her own computer. It holds no accounting.

mod desk;
mod editing;
mod folder;
mod guard;
mod loaded;
mod mend;
mod message;
mod page;
mod routes;
mod server;
mod workbench;

pub use server::Server;
