//! Strings that may be only partly known, and which names they can spell.
//!
//! A text is a string in which some characters, from Unicode's last two private-use planes, are
//! holes. So `'col-' + n` is an ordinary string, and survives joining and the HTML parser. A hole
//! may name a bag of other texts, which makes the texts a grammar and keeps every set finite.

mod edit;
mod grammar;
mod hole;
mod lexicon;
mod search;
mod spans;
mod speller;
mod texts;
mod vocabulary;
mod word_set;

pub use edit::{Constant, Edit, Method};
pub use grammar::{BagKind, Grammar, TextId};
pub use hole::{BagId, Hole, has_holes, holes, is_hole, may_be_same_name, without_holes};
pub use lexicon::{JOINTS, is_name_character};
pub use search::Pattern;
pub use texts::Texts;
pub use vocabulary::Vocabulary;
