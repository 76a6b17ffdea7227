//! The rules that matter to one query, indexed for saturation.

use super::contexts::{Algebra, Contexts};
use super::order::variable_order;
use crate::engine::meter::{Meter, Stop};
use crate::engine::rows::Rows;
use crate::engine::shapes::Shapes;
use crate::simplify::{Scope, SimpleRule, System};

pub struct Slice<'a> {
    pub shapes: Shapes,
    pub algebra: Algebra<'a>,
    pub system: &'a System,
    pub here_rules: Vec<u32>,
    pub parent_rules: Vec<u32>,
    pub child_rules: Vec<u32>,
    /// By class, the rules that read it at their own node.
    pub readers: Rows<u32>,
}

impl<'a> Slice<'a> {
    pub fn new(system: &'a System, meter: &'a Meter<'a>) -> Result<Self, Stop> {
        let with_scope = |scope| -> Vec<u32> {
            let rules = (0..).zip(&system.rules).filter(|(_, rule)| rule.scope == scope);
            rules.map(|(index, _)| index).collect()
        };
        let here_rules = with_scope(Scope::Here);
        let reads = here_rules.iter().flat_map(|&rule| {
            system.rules[rule as usize].needs.classes().iter().map(move |class| (class.0, rule))
        });
        Ok(Self {
            shapes: Shapes::new(system),
            algebra: Algebra::new(variable_order(system), system.classes.len(), meter)?,
            system,
            readers: Rows::new(system.classes.len(), reads),
            parent_rules: with_scope(Scope::Parent),
            child_rules: with_scope(Scope::Child),
            here_rules,
        })
    }

    pub fn rule(&self, rule: u32) -> &'a SimpleRule {
        &self.system.rules[rule as usize]
    }

    /// The contexts in which a node has what the rule needs, given those for each class.
    pub fn needs(&self, rule: u32, by_class: &[Contexts]) -> Result<Contexts, Stop> {
        self.algebra.all(self.rule(rule).needs.classes(), by_class)
    }
}
