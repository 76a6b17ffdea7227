//! An order in which to work out a node's classes from each other.

use super::{Scope, SimpleRule, System};
use crate::model::ClassId;

pub struct Derivations<'a> {
    /// By class, the rules that add it.
    pub rules: Vec<Vec<&'a SimpleRule>>,
    /// Every class, after those that its rules need at the same node, cycles apart.
    pub order: Vec<ClassId>,
    /// The classes that are needed before their turn. One pass in order, and one more for each of
    /// these, gives every class.
    pub feedback: Vec<ClassId>,
}

impl<'a> Derivations<'a> {
    pub fn new(system: &'a System) -> Self {
        let count = system.classes.len();
        let mut rules = vec![Vec::new(); count];
        for rule in &system.rules {
            rule.adds().iter().for_each(|class| rules[class.index()].push(rule));
        }
        let needed = |class: ClassId| {
            let local = rules[class.index()].iter().filter(|rule| rule.scope == Scope::Here);
            local.flat_map(|rule| rule.needs.classes().iter().copied())
        };
        let (mut entered, mut done) = (vec![false; count], vec![false; count]);
        let (mut order, mut feedback, mut path) = (Vec::new(), Vec::new(), Vec::new());
        for start in (0..count as u32).map(ClassId) {
            if !std::mem::replace(&mut entered[start.index()], true) {
                path.push((start, needed(start)));
            }
            while let Some((class, needs)) = path.last_mut() {
                match needs.next() {
                    Some(need) if !std::mem::replace(&mut entered[need.index()], true) => {
                        path.push((need, needed(need)));
                    }
                    Some(need) if !done[need.index()] && need != *class => feedback.push(need),
                    Some(_) => {}
                    None => {
                        done[class.index()] = true;
                        order.push(*class);
                        path.pop();
                    }
                }
            }
        }
        drop(path);
        feedback.sort_unstable();
        feedback.dedup();
        Self { rules, order, feedback }
    }
}
