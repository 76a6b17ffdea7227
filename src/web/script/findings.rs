//! What the reader of a verdict should know about how the scripts were read.

use std::fmt;
use std::sync::Arc;

use crate::web::html::Position;
use crate::web::page::{PageSheet, Source, Unreadable};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Place {
    pub file: String,
    pub position: Position,
}

impl fmt::Display for Place {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}:{}:{}", self.file, self.position.line, self.position.column)
    }
}

/// Something from outside the site's files that is taken to bring no new names or markup.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Assumption {
    pub place: Place,
    pub message: String,
}

/// A script of the page that could not be analysed, so that no selector is proved dead.
#[derive(Clone, Debug)]
pub struct Hole {
    pub place: Place,
    /// Its URL or name, as `--ignore-script` would match it.
    pub script: String,
    pub cause: HoleCause,
}

#[derive(Clone, Debug)]
pub enum HoleCause {
    Unreadable(Unreadable),
    /// Why it does not parse.
    Invalid(String),
}

#[derive(Debug, Default)]
pub struct Findings {
    pub assumptions: Vec<Assumption>,
    pub holes: Vec<Hole>,
    /// The stylesheets that scripts link.
    pub loaded_sheets: Vec<PageSheet>,
    /// Every script that was read.
    pub scripts: Vec<Arc<Source>>,
}
