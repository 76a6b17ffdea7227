//! Page to model. Nothing here calls an engine.

pub mod css;
pub mod html;
pub mod page;
