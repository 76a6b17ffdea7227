//! A question about a model as an instance for another solver: a symbolic pushdown system in one
//! of two syntaxes, or Horn clauses.
//!
//! The stack is one branch of the tree. The system pushes to visit a child, new or written in the
//! model, and pops to tell the parent what the child became. Since rules only add, a child that
//! was forgotten can always be grown again.

mod boolean_program;
mod context;
mod encode;
#[cfg(test)]
mod explore;
mod header;
mod horn;
mod instance;
mod layout;
mod moped;
mod places;
mod pushdown;
#[cfg(test)]
mod tests;

use crate::model::{ClassId, GuardId};
pub use instance::Instance;

#[derive(Clone, Copy, Debug)]
pub enum Question {
    /// Can the guard match some node?
    Match(GuardId),
    /// Can this node of the initial tree get the class, on its own under an unchanging parent?
    AddClass { node: usize, class: ClassId },
}

/// What to encode.
#[derive(Clone, Copy, Debug)]
pub struct Request<'a> {
    /// Names the model and the question in the header.
    pub title: &'a str,
    pub question: Question,
    pub height: Option<usize>,
    /// The paper's encoding, with no slicing and three variables for every class.
    pub literal: bool,
}

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum EncodeError {
    #[error("the initial tree has height {tree}, which is more than the bound of {bound}")]
    TooDeep { tree: usize, bound: usize },
    #[error("there is no node {node}: the initial tree's nodes are numbered 0 to {last}")]
    NoSuchNode { node: usize, last: usize },
}

/// An input language of another solver.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    Pushdown,
    BooleanProgram,
    Horn,
}

/// What a solver prints.
pub struct Answers {
    pub reached: &'static str,
    pub unreached: &'static str,
}

impl Dialect {
    pub const MOPED: [Self; 2] = [Self::Pushdown, Self::BooleanProgram];

    pub fn extension(self) -> &'static str {
        match self {
            Self::Pushdown => "pds",
            Self::BooleanProgram => "bp",
            Self::Horn => "smt2",
        }
    }

    /// The program that reads it.
    pub fn solver(self) -> &'static str {
        if self == Self::Horn { "z3" } else { "moped" }
    }

    /// The arguments with which that program solves the instance in `file`.
    pub fn arguments(self, file: &str) -> Vec<&str> {
        match self {
            Self::Pushdown => vec!["-s0", "-r", file, "q:goal"],
            Self::BooleanProgram => vec!["-s0", "-b", "-r", file, "goal"],
            Self::Horn => vec![file],
        }
    }

    pub fn command(self, file: &str) -> String {
        format!("{} {}", self.solver(), self.arguments(file).join(" "))
    }

    pub fn answers(self) -> Answers {
        match self {
            Self::Pushdown | Self::BooleanProgram => Answers { reached: "YES.", unreached: "NO." },
            Self::Horn => Answers { reached: "unsat", unreached: "sat" },
        }
    }
}

impl Instance<'_> {
    /// The instance as a self-contained file.
    pub fn write(&self, dialect: Dialect) -> String {
        let for_moped = |write: fn(&pushdown::Pushdown) -> Vec<String>| {
            let (pushdown, legend) = encode::pushdown(self);
            (legend, write(&pushdown))
        };
        let (comment, (legend, body)) = match dialect {
            Dialect::Pushdown => ("#", for_moped(moped::lines)),
            Dialect::BooleanProgram => ("//", for_moped(boolean_program::lines)),
            Dialect::Horn => (";", (horn::legend(self), horn::lines(self))),
        };
        let header = header::lines(self, dialect, legend);
        let header = header.iter().map(|line| format!("{comment} {line}").trim_end().to_owned());
        header.chain([String::new()]).chain(body).map(|line| line + "\n").collect()
    }
}
