//! jQuery 1 to 4. Where versions differ, a call does what any of them would.

mod ajax;
mod attributes;
mod deferred;
mod events;
mod manipulation;
mod members;
mod selection;
mod traversal;
mod utilities;

pub use members::{call, install, method, read, write};
