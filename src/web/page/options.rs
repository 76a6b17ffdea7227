//! What a user can say about where a site's files are.

use std::path::PathBuf;

use super::locate::UrlMap;
use crate::budget::Budget;
use crate::files::Glob;

#[derive(Clone, Debug, Default)]
pub struct LoadOptions {
    /// The folder that `/` means in URLs.
    pub root: Option<PathBuf>,
    pub maps: Vec<UrlMap>,
    /// Folders not to search for pages, such as the one that output goes to.
    pub skipped_folders: Vec<PathBuf>,
    /// Pages to leave out of a folder, by absolute path.
    pub excluded: Glob,
    pub budget: Budget,
}
