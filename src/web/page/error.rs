//! What can go wrong in loading a page.

use std::path::PathBuf;
use std::sync::Arc;

use super::decode::DecodeError;
use crate::budget::Limit;
use crate::files::FileError;
use crate::files::limits::MAX_INCLUDE_DEPTH;
use crate::web::css::StylesheetError;
use crate::web::html::MarkupError;

/// Input that is refused.
#[derive(Clone, Debug, thiserror::Error)]
pub enum LoadError {
    #[error(transparent)]
    File(#[from] Arc<FileError>),
    #[error("stopped while loading the pages: {0}")]
    Limit(#[from] Limit),
    #[error("{} is not a folder", .0.display())]
    NotAFolder(PathBuf),
    #[error("there are no HTML pages in {}", .0.display())]
    NoPages(PathBuf),
    #[error("{} is not an HTML page; name the pages that use it, or their folder", .0.display())]
    NotAPage(PathBuf),
    #[error("{name}: {cause}")]
    Decode { name: String, cause: DecodeError },
    #[error("{name}: {cause}")]
    Markup { name: String, cause: MarkupError },
    #[error("{name}: {cause}")]
    Stylesheet { name: String, cause: StylesheetError },
    #[error("{name}: imports or frames are nested more than {MAX_INCLUDE_DEPTH} deep")]
    IncludeDepth { name: String },
}

/// A URL whose content is not at hand.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{url}: {reason}")]
pub struct Unreadable {
    /// The full URL if it is remote, else the name that the file would have.
    pub url: String,
    pub reason: Reason,
}

#[derive(Clone, Debug, thiserror::Error)]
pub enum Reason {
    #[error("it is on another server")]
    Remote,
    #[error("it is on a CDN, and node_modules has no matching copy of {package}")]
    NotInstalled { package: String },
    #[error("there is no such file")]
    Missing,
    #[error("no import map resolves this module name")]
    UnmappedModule,
    #[error("it is not a valid URL")]
    BadUrl,
    /// It is there, but cannot be read or is past a limit.
    #[error(transparent)]
    Refused(LoadError),
}

/// Something amiss that does not stop the work. Its text may hold any character.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{file}:{line}: {kind}")]
pub struct Warning {
    pub file: String,
    pub line: u32,
    pub kind: WarningKind,
}

#[derive(Clone, Debug, thiserror::Error)]
pub enum WarningKind {
    #[error("skipped the stylesheet {0}")]
    SkippedSheet(Unreadable),
    #[error(
        "its encoding is uncertain (read as {0}), so selectors with non-ASCII names are kept; \
         save it as UTF-8 and declare that"
    )]
    UncertainNames(&'static str),
    #[error(
        "its encoding is uncertain and decides how it parses, so all its selectors are kept; \
         save it as UTF-8 or start it with @charset"
    )]
    UncertainSyntax,
    #[error("browsers read it as XML, which is not modelled, so all its selectors are kept")]
    Xml,
    #[error("it has a server-side include, so all its selectors are kept; give the served page")]
    ServerInclude,
    #[error(
        "it has the syntax of a server-side template ({0}), so selectors are kept if the template \
         may write their names or change their structure; give the rendered page"
    )]
    ServerTemplate(&'static str),
    #[error(
        "links to {page}, which seems to use {sheet} too but was not given; \
         give every such page, or their folder, or leave it out with --exclude"
    )]
    OmittedPage { page: String, sheet: String },
}
