//! The standard library of JavaScript. A member that is not listed here is the host's to guess.

pub mod array;
pub mod collection;
pub mod function;
pub mod global;
pub mod json;
pub mod object;
pub mod promise;
pub mod string;
