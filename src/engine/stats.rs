//! What a solver did, for `--stats`.

use std::fmt;
use std::time::{Duration, Instant};

use super::Engine;

/// Sizes and times, over all the queries that a solver has answered.
#[derive(Clone, Debug, Default, serde::Serialize)]
#[non_exhaustive]
pub struct Stats {
    /// The engines that gave answers, in order of first use.
    pub engines: Vec<Engine>,
    /// Queries asked.
    pub queries: usize,
    /// Queries that needed no engine, such as those that name a class that nothing makes.
    pub trivial_queries: usize,
    /// Entries in the explicit engine's table.
    pub table_entries: usize,
    /// Nodes in the largest tree that the bounded engine grew.
    pub tree_nodes: usize,
    /// The most variables that the symbolic engine used for one query.
    pub bdd_variables: usize,
    /// Nodes in the largest BDD.
    pub largest_bdd: usize,
    /// The most BDD nodes that were stored for one query.
    pub bdd_nodes: usize,
    /// The most variables that [`Engine::Auto`] gave the SAT solver at once.
    pub sat_variables: usize,
    /// Queries that [`Engine::Auto`] proved redundant from only some of the classes that they need.
    pub coarse_proofs: usize,
    /// Time spent on the reductions.
    #[serde(rename = "simplify_seconds", serialize_with = "as_seconds")]
    pub simplify_time: Duration,
    /// Time spent on fixpoints.
    #[serde(rename = "saturate_seconds", serialize_with = "as_seconds")]
    pub saturate_time: Duration,
    /// Time spent evaluating queries on the explicit engine's table.
    #[serde(rename = "query_seconds", serialize_with = "as_seconds")]
    pub query_time: Duration,
    /// Time spent building, replaying and shortening witnesses.
    #[serde(rename = "witness_seconds", serialize_with = "as_seconds")]
    pub witness_time: Duration,
}

impl Stats {
    pub(super) fn note_answer(&mut self, engine: Engine) {
        if !self.engines.contains(&engine) {
            self.engines.push(engine);
        }
    }
}

/// Runs `work`, and adds the time that it takes to `total`.
pub(super) fn timed<T>(total: &mut Duration, work: impl FnOnce() -> T) -> T {
    let start = Instant::now();
    let result = work();
    *total += start.elapsed();
    result
}

fn as_seconds<S: serde::Serializer>(time: &Duration, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_f64(time.as_secs_f64())
}

impl fmt::Display for Stats {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let engines: Vec<&str> = self.engines.iter().map(|engine| engine.name()).collect();
        let engines = if engines.is_empty() { "none".to_owned() } else { engines.join(", ") };
        writeln!(f, "engine: {engines}")?;
        writeln!(f, "queries: {} ({} trivial)", self.queries, self.trivial_queries)?;
        if self.table_entries > 0 {
            writeln!(f, "table entries: {}", self.table_entries)?;
        }
        if self.tree_nodes > 0 {
            writeln!(f, "tree nodes: {}", self.tree_nodes)?;
        }
        if self.bdd_variables > 0 || self.engines.contains(&Engine::Symbolic) {
            let Self { bdd_variables, bdd_nodes, largest_bdd, .. } = self;
            writeln!(
                f,
                "BDDs: {bdd_variables} variables, {bdd_nodes} nodes, largest {largest_bdd}"
            )?;
        }
        if self.sat_variables > 0 {
            writeln!(f, "SAT variables: {}", self.sat_variables)?;
        }
        if self.coarse_proofs > 0 {
            writeln!(f, "proved on a coarse slice: {}", self.coarse_proofs)?;
        }
        write!(
            f,
            "time: simplify {:.2?}, saturate {:.2?}, query {:.2?}, witness {:.2?}",
            self.simplify_time, self.saturate_time, self.query_time, self.witness_time
        )
    }
}
