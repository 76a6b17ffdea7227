//! The browser. Web IDL says what each member may do, and the models here sharpen that.

pub mod document;
pub mod edits;
pub mod events;
pub mod foreign;
pub mod methods;
pub mod properties;
pub mod requests;
pub mod storage;
pub mod views;
pub mod window;
