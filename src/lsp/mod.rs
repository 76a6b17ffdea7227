//! The Language Server Protocol, over the features of [`crate::editor`].

mod documents;
mod position;
mod publish;
mod requests;
mod server;
mod transport;
mod uri;

pub use server::{Ending, Settings, serve};
