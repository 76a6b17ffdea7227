//! Reports on a site's stylesheets.

pub mod html;
pub mod json;
pub mod problems;
pub mod sarif;
pub mod text;
pub mod why;
mod wording;
