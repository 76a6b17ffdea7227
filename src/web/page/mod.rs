//! Finding and loading the files of a page. Nothing is downloaded.

mod build;
mod decode;
mod discover;
mod document;
mod error;
mod import_map;
mod loader;
mod locate;
mod npm;
mod omitted;
mod options;
mod parts;
mod published;
mod scripts;
mod services;
mod sheets;
#[cfg(test)]
pub mod tests;

pub use decode::Decoded;
pub use discover::{LoadedSite, load_site};
pub use error::{LoadError, Reason, Unreadable, Warning, WarningKind};
pub use loader::Loader;
pub use locate::{UrlMap, absolute};
pub use options::LoadOptions;
pub use parts::{Keep, Page, PageSheet, Script, ScriptKind, Sheet, SheetId, SheetOrigin, Source};
pub use services::Service;
