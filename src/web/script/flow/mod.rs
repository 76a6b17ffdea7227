//! The value flow: what each variable of a site's scripts may hold.
//!
//! Instructions become subset constraints between cells. Order is ignored, but a function is copied
//! for each way that it is called, within a budget. Every cell is bounded, which keeps the work near
//! linear: strings past the bound are found again from the constraints, and objects past it *escape*.
//! An escaped object may be wherever the kind [`kind::UNKNOWN`] is.
//!
//! What the language and the browser provide comes from a [`Host`].

mod access;
mod activation;
mod calls;
mod constraints;
mod enumerate;
mod escape;
mod frames;
mod heap;
mod instruction;
pub mod kind;
mod objects;
mod operators;
mod state;
mod strings;
mod summarise;
mod terms;
mod unfollowed;
mod value;

pub use state::{Call, Flow, Host, Model, Pause, Request, RequestKind, Shared};
pub use summarise::summarise;
pub use value::{Arguments, Family, Key, Property, Value};
