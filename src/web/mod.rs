//! Page to model. Nothing here calls an engine.
//!
//! `page`, `html` and `css` read the files. `script` follows the page's scripts and records what
//! they may do in a `dom`, over the strings of `text`. `translate` writes that as a model.

pub mod css;
mod dom;
pub mod html;
mod idl;
pub mod page;
mod script;
mod text;
pub mod translate;
