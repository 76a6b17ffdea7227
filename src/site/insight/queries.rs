//! Queries in scripts that can never select anything.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use crate::site::pages::Site;
use crate::site::question::Prover;
use crate::web::translate::Place;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct DeadQuery {
    pub place: Place,
    /// The selector that the script asks for.
    pub text: String,
}

impl Site<'_> {
    /// The queries that are empty on every page that runs them, by place. There are none if a page
    /// could not be analysed in full, since it may make any of them match.
    pub fn dead_queries(&self) -> Vec<DeadQuery> {
        let is_dead: Mutex<BTreeMap<DeadQuery, bool>> = Mutex::default();
        let pages = self.for_each_page("checking queries", |page| {
            let mut analysis = self.analyse(page).ok().filter(|it| it.findings.holes.is_empty())?;
            let mut queries = analysis.queries();
            // `$(x)` where `x` starts as "" and later holds elements is no search.
            queries.retain(|query| !query.text.trim().is_empty());
            let guards = queries.iter().map(|query| query.guard);
            let mut prover = Prover::new(&mut analysis, guards, self.budget);
            for query in queries {
                let is_empty = prover.proves_redundant(query.guard) == Ok(true);
                let mut is_dead = is_dead.lock().unwrap_or_else(PoisonError::into_inner);
                *is_dead
                    .entry(DeadQuery { place: query.place, text: query.text })
                    .or_insert(true) &= is_empty;
            }
            Some(())
        });
        if pages.iter().any(Option::is_none) {
            return Vec::new();
        }
        let is_dead = is_dead.into_inner().unwrap_or_else(PoisonError::into_inner);
        is_dead.into_iter().filter_map(|(query, is_dead)| is_dead.then_some(query)).collect()
    }
}
