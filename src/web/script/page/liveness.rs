//! Which regions of code are live on a page.

use fixedbitset::FixedBitSet;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::web::script::site::SiteScripts;
use crate::web::script::summary::{Clause, Nodes, Region};

/// The clauses and effects of a summary by region, leaving out all that leads to no effect.
pub struct Regions {
    clauses: Vec<Clause>,
    /// For each region, the clauses that need it, and its effects.
    needed_by: Vec<Vec<u32>>,
    effects: Vec<Vec<u32>>,
}

impl Regions {
    pub fn new(site: &SiteScripts) -> Self {
        let summary = &site.summary;
        let mut ways = vec![Vec::new(); summary.region_count];
        summary.clauses.iter().for_each(|clause| ways[clause.region.index()].push(clause));
        let mut effects = vec![Vec::new(); summary.region_count];
        (0..)
            .zip(&summary.effects)
            .for_each(|(at, effect)| effects[effect.region.index()].push(at));

        let mut open: Vec<Region> = summary.effects.iter().map(|it| it.region).collect();
        open.extend(summary.used_node_terms.ones().map(|at| summary.node_terms[at].region));
        open.extend(
            site.scripts.iter().map(|it| it.region).chain(site.swaps.iter().map(|it| it.0)),
        );
        open.extend(
            site.fetched.iter().map(|it| it.0).chain(site.imported_sheets.iter().map(|it| it.0)),
        );
        let mut clauses: IndexSet<Clause, FxBuildHasher> = IndexSet::default();
        while let Some(region) = open.pop() {
            for clause in std::mem::take(&mut ways[region.index()]) {
                open.extend(clause.needs);
                clauses.insert(*clause);
            }
        }
        let mut needed_by = vec![Vec::new(); summary.region_count];
        for (at, clause) in (0..).zip(&clauses) {
            let needs = clause
                .needs
                .into_iter()
                .enumerate()
                .filter(|&(position, it)| position == 0 || it != Region::ALWAYS);
            needs.for_each(|(_, need)| needed_by[need.index()].push(at));
        }
        Self { clauses: clauses.into_iter().collect(), needed_by, effects }
    }
}

pub struct Liveness<'r> {
    regions: &'r Regions,
    live: FixedBitSet,
    /// The regions that would be live if their sets had a node.
    pub gated: Vec<(Region, Nodes)>,
    /// The effects of live regions that are yet to be applied.
    pub effects: Vec<u32>,
}

impl<'r> Liveness<'r> {
    pub fn new(regions: &'r Regions) -> Self {
        let live = FixedBitSet::with_capacity(regions.needed_by.len());
        let mut liveness = Self { regions, live, gated: Vec::new(), effects: Vec::new() };
        liveness.enliven(Region::ALWAYS);
        liveness
    }

    pub fn is_live(&self, region: Region) -> bool {
        self.live.contains(region.index())
    }

    /// Returns whether the region was dead.
    pub fn enliven(&mut self, region: Region) -> bool {
        let (mut open, was_dead) = (vec![region], !self.is_live(region));
        while let Some(region) = open.pop() {
            if self.live.put(region.index()) {
                continue;
            }
            self.effects.extend(&self.regions.effects[region.index()]);
            for &at in &self.regions.needed_by[region.index()] {
                let Clause { region, needs, gate } = self.regions.clauses[at as usize];
                match gate {
                    _ if self.is_live(region) || !needs.iter().all(|&need| self.is_live(need)) => {}
                    Some(nodes) => self.gated.push((region, nodes)),
                    None => open.push(region),
                }
            }
        }
        was_dead
    }
}
