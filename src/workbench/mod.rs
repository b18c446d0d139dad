//! The workbench: the product in a browser, for one person on her own computer. It holds no accounting.

mod ahead;
mod desk;
mod editing;
mod filter;
mod folder;
mod guard;
mod links;
mod listing;
mod loaded;
mod message;
mod page;
mod pages;
mod pending;
mod routes;
mod saving;
mod server;
mod sorting;
mod state;
mod words;

pub use server::Server;
