//! Tests of the REPL, on the real binary.

#[path = "../common/mod.rs"]
pub mod common;
#[cfg(feature = "web")]
mod pages;
mod saving;
mod scripts;
#[cfg(unix)]
mod terminal;
mod tutorial;
