//! Finding and loading the files of a page. Nothing is downloaded.

mod build;
mod decode;
mod discover;
mod error;
mod import_map;
mod loader;
mod locate;
mod npm;
mod omitted;
mod parts;
mod scripts;
mod sheets;
#[cfg(test)]
pub mod tests;

pub use decode::Decoded;
pub use discover::{LoadOptions, LoadedSite, load_site};
pub use error::{LoadError, Reason, Unreadable, Warning};
pub use loader::Loader;
pub use locate::{UrlMap, absolute};
pub use parts::{Keep, Page, PageSheet, Script, ScriptKind, Sheet, SheetId, SheetOrigin, Source};
