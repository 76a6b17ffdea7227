//! From a solution of a step, the part of the tree before it that the solution depends on.

use batsat::Lit;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::occurrence::Places;
use super::pattern::{Link, Pattern};
use super::slots::{FIRING, Moment, TooManySlots};
use super::step::{Claim, Step, reach};
use super::style::Style;
use super::vocabulary::{Literal, counted};
use crate::model::{Guard, GuardId, Modality};

/// Each kind of child that a node has takes a slot.
const MOST_KINDS_ASKED: usize = 8;

/// A pattern that occurs in a solution before the step.
pub struct Lifted {
    pub pattern: Pattern,
    /// The slot of each of its nodes.
    pub slots: Vec<usize>,
    /// The first thing that the solution left open, without which the pattern says too little.
    pub gap: Option<Gap>,
}

#[derive(Clone, Copy)]
pub enum Gap {
    /// The value of a claim that the step has only now come to speak of.
    Value,
    Witnesses(Claim),
    /// The child of one slot on the way down to another.
    Path(usize, usize),
}

impl Gap {
    /// Makes the next solution say more.
    pub fn fill(self, step: &mut Step) -> Result<(), TooManySlots> {
        match self {
            Gap::Value => Ok(()),
            Gap::Witnesses(claim) => step.demand_witnesses(claim),
            Gap::Path(upper, lower) => step.demand_path(upper, lower),
        }
    }
}

/// A pattern from which the step can make `lemma` occur at its `places`.
pub fn lift(step: &mut Step, lemma: &Pattern, places: &Places, style: Style) -> Lifted {
    let (vocabulary, action) = (step.vocabulary, step.action());
    let is_chosen = |&&(_, chosen): &&(usize, Lit)| step.circuit.value(chosen) == Some(true);
    let image: Vec<usize> =
        places.iter().flatten().filter(is_chosen).map(|&(slot, _)| slot).collect();
    let mut lifter = Lifter {
        step,
        is_universal: style.is_universal,
        slots: [FIRING].iter().chain(&image).copied().collect(),
        justified: FxHashSet::default(),
        literals: Vec::new(),
        universals: Vec::new(),
        gap: None,
    };
    for (node, literal) in lemma.literals() {
        let guard = vocabulary.guard(literal);
        lifter.justify(Claim { moment: Moment::After, slot: image[node], guard });
    }
    let before = |slot, guard| Claim { moment: Moment::Before, slot, guard };
    lifter.justify(before(FIRING, action.guard));
    if action.deletes {
        lifter.justify(before(FIRING, vocabulary.has_parent));
    }
    if style.adds_parents {
        for slot in lifter.old_slots() {
            lifter.justify(before(slot, vocabulary.has_parent));
        }
    }
    let counts =
        |&(_, it): &(usize, Literal)| counted(&vocabulary.guards[vocabulary.guard(it)]).is_some();
    for (node, _) in lemma.literals().filter(|_| style.asks_of_all_children).filter(counts) {
        if !lifter.step.slots.is_born(image[node]) {
            let kinds = vocabulary.kinds_of_children().take(MOST_KINDS_ASKED);
            kinds.for_each(|guard| lifter.justify(before(image[node], guard)));
        }
    }
    lifter.justify_universals();
    let (pattern, slots) = lifter.pattern();
    Lifted { pattern, slots, gap: lifter.gap }
}

struct Lifter<'s, 'a> {
    step: &'s mut Step<'a>,
    is_universal: bool,
    /// The slots that matter.
    slots: IndexSet<usize, FxBuildHasher>,
    justified: FxHashSet<Claim>,
    literals: Vec<(usize, Literal)>,
    /// Modal claims whose operand is justified at every slot that they reach where it is false.
    universals: Vec<Claim>,
    gap: Option<Gap>,
}

impl Lifter<'_, '_> {
    fn is_true(&self, lit: Lit) -> bool {
        self.step.circuit.value(lit) == Some(true)
    }

    fn holds(&mut self, claim: Claim) -> Option<bool> {
        let value = self.step.value(claim);
        self.step.circuit.value(value).or_else(|| self.lack(Gap::Value))
    }

    fn lack<T>(&mut self, gap: Gap) -> Option<T> {
        self.gap.get_or_insert(gap);
        None
    }

    fn reaches(&self, claim: Claim, modality: Modality, slot: usize) -> bool {
        self.is_true(self.step.slots.leads(modality, claim.slot, slot))
            && self.is_true(self.step.slots.is_present(claim.moment, slot))
    }

    fn note(&mut self, slot: usize, guard: GuardId, holds: bool) {
        self.literals.extend(self.step.vocabulary.literal(guard, holds).map(|it| (slot, it)));
    }

    /// Notes enough of the tree before the step for the claim to have the value that it has.
    fn justify(&mut self, claim: Claim) {
        let (claim, vocabulary) = (self.step.earliest(claim), self.step.vocabulary);
        let Some(holds) = self.justified.insert(claim).then(|| self.holds(claim)).flatten() else {
            return;
        };
        if let Some(alternatives) = vocabulary.unfold_star(claim.guard) {
            return self.justify_operands(claim, &alternatives, holds.then_some(true));
        }
        match &vocabulary.guards[claim.guard] {
            Guard::Class(_) if claim.moment == Moment::Before => {
                self.note(claim.slot, claim.guard, holds)
            }
            Guard::True | Guard::False | Guard::Class(_) => {}
            &Guard::Not(guard) => self.justify(Claim { guard, ..claim }),
            Guard::And(operands) => {
                self.justify_operands(claim, operands, (!holds).then_some(false))
            }
            Guard::Or(operands) => self.justify_operands(claim, operands, holds.then_some(true)),
            &Guard::Modal(Modality::UP, guard) => self.justify_at_parent(claim, guard),
            _ if holds => self.justify_existential(claim),
            _ => self.justify_universal(claim),
        }
    }

    /// One operand with the `decisive` value is enough, and without that all are needed.
    fn justify_operands(&mut self, claim: Claim, operands: &[GuardId], decisive: Option<bool>) {
        let claims = operands.iter().map(|&guard| Claim { guard, ..claim });
        let Some(decisive) = decisive else { return claims.for_each(|it| self.justify(it)) };
        let mut cheapest = None;
        for operand in claims {
            let is_free = self.step.value(operand) == self.step.circuit.constant(decisive)
                || self.justified.contains(&self.step.earliest(operand));
            let cost =
                (!is_free, !self.step.vocabulary.guards[operand.guard].operands().is_empty());
            if self.holds(operand) == Some(decisive)
                && cheapest.is_none_or(|(least, _)| cost < least)
            {
                cheapest = Some((cost, operand));
            }
        }
        cheapest.into_iter().for_each(|(_, operand)| self.justify(operand));
    }

    fn justify_at_parent(&mut self, claim: Claim, guard: GuardId) {
        let has_parent = Claim { guard: self.step.vocabulary.has_parent, ..claim };
        let mut slots = 0..self.step.slots.len();
        let parent = slots.find(|&slot| self.is_true(self.step.slots.is_parent(slot, claim.slot)));
        match (parent, self.holds(has_parent)) {
            (Some(slot), _) => {
                self.slots.insert(slot);
                self.justify(Claim { slot, guard, ..claim });
            }
            (None, Some(false)) => self.note(claim.slot, has_parent.guard, false),
            (None, _) => self.gap = self.gap.or(Some(Gap::Witnesses(has_parent))),
        }
    }

    fn justify_existential(&mut self, claim: Claim) {
        let Some((modality, guard, needed)) = reach(&self.step.vocabulary.guards[claim.guard])
        else {
            return;
        };
        let mut witnesses = Vec::from_iter((0..self.step.slots.len()).filter(|&slot| {
            self.reaches(claim, modality, slot)
                && self.holds(Claim { slot, guard, ..claim }) == Some(true)
        }));
        if witnesses.len() < needed {
            self.gap.get_or_insert(Gap::Witnesses(claim));
        }
        witnesses.sort_by_key(|slot| !self.slots.contains(slot));
        witnesses.truncate(needed);
        self.slots.extend(&witnesses);
        // What tells the other children from these says more than that they are different nodes.
        self.universals.extend((modality == Modality::DOWN).then_some(claim));
        witnesses.into_iter().for_each(|slot| self.justify(Claim { slot, guard, ..claim }));
    }

    /// Of the nodes in no slot, only a literal from before the step can speak.
    fn justify_universal(&mut self, claim: Claim) {
        let vocabulary = self.step.vocabulary;
        let counts_from =
            |first| std::iter::successors(Some(first), |&it| vocabulary.recount(it, 1));
        self.universals.push(claim);
        if !self.is_universal {
            return;
        }
        if claim.moment == Moment::Before {
            let at_children = vocabulary.at_children(claim.guard).into_iter().flat_map(counts_from);
            counts_from(claim.guard)
                .chain(at_children)
                .for_each(|it| self.note(claim.slot, it, false));
        } else if !self.step.slots.is_born(claim.slot) {
            for guard in counts_from(vocabulary.recount(claim.guard, -1).unwrap_or(claim.guard)) {
                let earlier = Claim { moment: Moment::Before, guard, ..claim };
                self.justify(earlier);
                if self.holds(earlier) != Some(true) {
                    break;
                }
            }
            // Children can be counted over the step, where descendants cannot.
            if let Some(guard) = vocabulary.at_children(claim.guard) {
                self.justify(Claim { guard, ..claim });
            }
        } else if matches!(vocabulary.guards[claim.guard], Guard::Modal(Modality::UP_PLUS, _)) {
            self.justify(Claim { slot: FIRING, ..claim });
        }
    }

    fn justify_universals(&mut self) {
        let mut size = None;
        while size.replace((self.slots.len(), self.universals.len())) != size {
            for claim in self.universals.clone() {
                self.slots.clone().into_iter().for_each(|slot| self.apply_universal(claim, slot));
            }
        }
    }

    fn apply_universal(&mut self, claim: Claim, slot: usize) {
        let Some((modality, guard, _)) = reach(&self.step.vocabulary.guards[claim.guard]) else {
            return;
        };
        let there = Claim { slot, guard, ..claim };
        if self.reaches(claim, modality, slot) {
            if self.holds(there) == Some(false) {
                self.justify(there);
            }
        } else if modality == Modality::DOWN && self.reaches(claim, Modality::DOWN_PLUS, slot) {
            // What is said of all children matters further down through the child on the way.
            let child = (0..self.step.slots.len()).find(|&child| {
                self.reaches(claim, modality, child)
                    && self.is_true(self.step.slots.is_above(child, slot))
            });
            let child = child.or_else(|| self.lack(Gap::Path(claim.slot, slot)));
            self.slots.extend(child);
        }
    }

    fn old_slots(&self) -> Vec<usize> {
        self.slots.iter().copied().filter(|&slot| !self.step.slots.is_born(slot)).collect()
    }

    fn pattern(&self) -> (Pattern, Vec<usize>) {
        let old = self.old_slots();
        let ancestors = |slot: usize| {
            old.iter()
                .copied()
                .filter(move |&above| self.is_true(self.step.slots.is_above(above, slot)))
        };
        let path = |&slot: &usize| {
            let mut path: Vec<usize> = ancestors(slot).chain([slot]).collect();
            path.sort_by_key(|&above| ancestors(above).count());
            path
        };
        let mut paths: Vec<_> = old.iter().map(path).collect();
        paths.sort_unstable();
        let slots: Vec<usize> = paths.iter().map(|path| path[path.len() - 1]).collect();
        let node = |slot: usize| slots.iter().position(|&other| other == slot).unwrap_or_default();
        let links = paths.iter().map(|path| match path[..] {
            [.., above, slot] if self.is_true(self.step.slots.is_parent(above, slot)) => {
                Link::Child(node(above))
            }
            [.., above, _] => Link::Descendant(node(above)),
            _ => Link::Top,
        });
        let mut pattern = Pattern::new(links.collect(), self.step.vocabulary.width());
        self.literals.iter().for_each(|&(slot, literal)| pattern.add(node(slot), literal));
        (pattern, slots)
    }
}
