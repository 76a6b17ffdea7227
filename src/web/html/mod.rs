//! Documents and fragments of markup.

mod markup;

pub use markup::{Attribute, Element, Markup, Namespace};
