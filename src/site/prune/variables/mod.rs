//! Which custom properties a site can read.

mod css_text;
mod listing;
mod names;
mod readers;
mod reads;

pub use readers::Readers;
pub use reads::Reads;
