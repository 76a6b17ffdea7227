//! The names that scripts can make, where they are too large or too intricate for the value flow.
//!
//! Every string that such a script keeps is a name, so what is left to find is what its joins spell.
//! `read` builds a `graph` of where each value may come from, with properties merged by name. `joins`
//! picks those that count and has their operands traced, and `spell` writes them as texts.
//!
//! Traces may miss values, so one operand of a join may be any escaped word instead.

mod calls;
mod graph;
mod joins;
mod read;
mod spell;
mod trace;
mod uses;
mod words;

pub use read::Part;
pub use spell::spell;
