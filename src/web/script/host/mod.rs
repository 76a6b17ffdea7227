//! What scripts find already there: the language's library, the browser and jQuery.
//!
//! A model says what a member does by adding constraints to the flow. A member without one may do
//! anything that the host can, so an entry in a table only ever sharpens the result.

mod browser;
mod dispatch;
mod jquery;
mod language;

pub use browser::events::listen;
pub use browser::foreign::anything;
pub use dispatch::Browser;
pub use jquery::install as install_jquery;
pub use language::json::parsed as parse_json;
