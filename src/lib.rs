//! A model checker for monotonic tree rewriting.
//!
//! Parse a model, solve its checks, and replay a witness:
//!
//! ```
//! use trscheck::{Model, Options, Solver, Verdict};
//!
//! let mut model = Model::parse(
//!     "tree [list];
//!      rule add_item: list => append [item];
//!      rule tick: item => add [done];
//!      check finished: list & <down> done;",
//! )?;
//! let nested = model.parse_guard("item & <up+> item")?;
//!
//! let mut solver = Solver::new(&model, Options::default())?;
//! assert_eq!(solver.solve(nested), Verdict::Redundant);
//!
//! let finished = model.check("finished").ok_or("no such check")?.guard();
//! let verdict = solver.solve_with_witness(finished);
//! let witness = verdict.witness().ok_or("not reachable")?;
//! let rules: Vec<_> = witness.steps.iter().flat_map(|step| model.rule_name(step.rule)).collect();
//! assert_eq!(rules, ["add_item", "tick"]);
//!
//! model.replay(witness, finished, None)?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A [`Model`] is an initial tree whose nodes carry classes, and rules that rewrite it in any
//! order. A [`Guard`] is *redundant* if it matches no node of any tree that the rules can reach.
//! `docs/language.md` in the repository describes the language.
//!
//! For a monotonic model, a [`Verdict`] is exact. With negation, counting, or a rule that both gives
//! and takes away, the problem is undecidable: redundant is still a proof, reachable comes from a
//! run that was found, and what a few seconds of search and induction leave open is unknown.
//!
//! [`Options`] choose the [`Engine`] and a height bound, and a [`Budget`] limits time and memory.
//! The default feature `web` adds the commands for HTML and CSS to the binary; this API does not
//! need it.

#![warn(missing_docs)]

mod api;
mod budget;
mod certificate;
mod certify;
mod cli;
mod editor;
mod engine;
mod files;
mod generate;
mod lsp;
mod model;
mod prove;
mod report;
mod simplify;
#[cfg(feature = "web")]
mod site;
mod spds;
mod syntax;
#[cfg(feature = "web")]
mod web;

pub use api::{Check, Guard, Model, Solver};
pub use budget::{Budget, Limit};
#[doc(hidden)]
pub use cli::run_command_line;
pub use engine::{Doubt, Engine, Evidence, Options, SetupError, Stats, UnknownEngine, Verdict};
pub use model::{Expectation, FireError, ReplayError, Step, Witness};
pub use syntax::ParseError;
