//! Analysing all of a site's scripts together, once.
//!
//! The pages' scripts go into one value flow. Each has a region that only the pages which run it
//! make live, so a page gets just their effects.

mod embedded;
mod facts;
mod files;
mod library;
mod linker;
mod options;
mod reader;
mod relatives;
mod scripts;
mod solve;
mod survey;
mod tiers;

pub use files::{Files, SHEETS};
pub use options::Options;
pub use scripts::{Entry, Fetched, Origin, SiteScripts};
pub use solve::analyse;
