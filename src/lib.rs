//! A model checker for monotonic tree rewriting.

mod budget;
mod cli;
mod engine;
mod files;
mod generate;
mod model;
mod report;
mod simplify;
#[cfg(feature = "web")]
mod site;
mod spds;
mod syntax;
#[cfg(feature = "web")]
mod web;

#[doc(hidden)]
pub use cli::run_command_line;
