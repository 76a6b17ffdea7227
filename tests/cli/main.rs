//! Tests of `check`, `fmt` and what all commands share, on the real binary.

mod check;
#[path = "../common/mod.rs"]
mod common;
mod fmt;
mod frame;
mod limits;
mod lints;
mod parametric;
mod proofs;
