//! Which scripts the value flow follows. The others are sketched.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::web::script::code::ir::Program;

/// At an effort of 1, a script with more instructions is not tried.
const MAX_FOLLOWED: usize = 12_000;
/// Nor is one with more than this that makes proxies, since what passes through one escapes. And
/// beside a sketched script, which may move any element, little is gained by following one.
const MAX_FOLLOWED_IN_DOUBT: usize = 1_500;
/// After so many attempts no script is tried, which bounds the time.
const MAX_ATTEMPTS: usize = 6;

pub struct Tiers {
    effort: usize,
    /// The addresses of the programs that have overwhelmed the flow.
    given_up: FxHashSet<usize>,
    attempts: usize,
    has_sketched: bool,
}

impl Tiers {
    /// `programs` are those that are known from the start.
    pub fn new(effort: usize, programs: &[Arc<Program>]) -> Self {
        let mut tiers = Self {
            effort: effort.max(1),
            given_up: FxHashSet::default(),
            attempts: 0,
            has_sketched: false,
        };
        tiers.has_sketched = !programs.iter().all(|it| tiers.follows(it));
        tiers
    }

    pub fn follows(&self, program: &Arc<Program>) -> bool {
        let is_within = |limit: usize| program.size() <= limit.saturating_mul(self.effort);
        let is_in_doubt = || self.has_sketched || program.strings.iter().any(|it| &**it == "Proxy");
        self.attempts < MAX_ATTEMPTS
            && !self.given_up.contains(&Arc::as_ptr(program).addr())
            && (is_within(MAX_FOLLOWED_IN_DOUBT) || is_within(MAX_FOLLOWED) && !is_in_doubt())
    }

    pub fn give_up_on(&mut self, programs: &[Arc<Program>]) {
        self.given_up.extend(programs.iter().map(|it| Arc::as_ptr(it).addr()));
        (self.attempts, self.has_sketched) = (self.attempts + 1, true);
    }
}
