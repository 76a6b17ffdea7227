//! What an editor shows and does for `.trs` files, in terms of files and byte offsets.
//!
//! A [`Workspace`] holds the open buffers, and an analysis of each model that one of them is part
//! of, which is solved in the background. Each feature is a function of it. Nothing here knows a
//! protocol.

mod analysis;
pub mod completion;
pub mod diagnostics;
mod files;
pub mod hover;
mod includers;
mod names;
pub mod navigation;
mod notice;
mod place;
pub mod rename;
mod solving;
pub mod symbols;
pub mod verdicts;
mod workspace;

pub use files::identify;
pub use notice::{Notice, Severity};
pub use place::Place;
pub use solving::Solvers;
pub use workspace::Workspace;
