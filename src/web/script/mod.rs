//! Finding all that a site's scripts may do to each of its pages.
//!
//! ```text
//! text --code--> Program --flow----> Summary --page--> Dom
//!                        --sketch--> names
//!      a script          the site            each page
//! ```
//!
//! `flow` turns instructions into constraints for `solver`, and asks `host` what the language and
//! the browser do. A script too large for that takes part with unknown values, and `sketch` finds
//! its names. `site` drives both once, and loads the further code that scripts ask for.

mod code;
mod findings;
mod flow;
mod host;
mod page;
mod site;
mod sketch;
mod solver;
mod strings;
mod summary;

pub use findings::{Assumption, Findings, Hole, HoleCause, Place};
pub use page::{Evaluation, Places, Regions};
pub use site::{Files, Options, SiteScripts, analyse};
