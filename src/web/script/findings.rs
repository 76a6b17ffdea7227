//! What the reader of a verdict should know about how the scripts were read.

use std::fmt;
use std::sync::Arc;

use super::summary::Guess;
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

/// Something that the verdicts rest on, and that is not proved.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Assumption {
    pub place: Place,
    pub message: String,
}

impl Assumption {
    pub fn new(place: Place, guess: Guess) -> Self {
        let message = match guess {
            Guess::OutsideName => {
                "outside data may become a class or an id here, and is taken to use only the names in the site's files"
            }
            Guess::OutsideMarkup => {
                "outside data may become markup here, and is taken to bring no elements but those of --fragment files"
            }
            Guess::EscapedValues => {
                "this script passes values through code too intricate to follow; the names that it makes of them and of outside data are taken to be strings of the site, alone or joined as its code joins strings"
            }
            Guess::UnknownCode => {
                "code is made here from text that is not known in full, and is taken to use only the names in that text and its data"
            }
            Guess::UnknownScript => {
                "a script is loaded from a URL that is not known in full; any that is not among the site's files is taken to use only their names"
            }
            Guess::UnreadScript => {
                "a script that is loaded here cannot be read, and is taken to change only the elements that it is given, with the names in the site's files"
            }
            Guess::IgnoredScript => {
                "this script is ignored, and is taken to change only the elements that it is given, with the names in the site's files"
            }
        };
        Self { place, message: message.into() }
    }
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
    /// Every script that was read, and every file that one fetches.
    pub scripts: Vec<Arc<Source>>,
}
