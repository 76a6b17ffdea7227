//! The syntax of server-side templates, in a page that was not rendered first.

mod directive;
mod scan;
mod summary;
#[cfg(test)]
mod tests;

pub use scan::Scan;
pub use summary::ServerTemplate;
