//! Tests of `trscheck lsp`, which speak the protocol to the real binary.

mod client;
mod diagnostics;
mod names;
mod robustness;
mod text;
mod verdicts;
