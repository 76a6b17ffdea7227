//! From a solution of a step, the part of the tree before it that the solution depends on.

use batsat::Lit;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::pattern::{Link, Pattern};
use super::step::{Claim, FIRING, Moment, Step, TooManySlots, reach};
use super::style::Style;
use super::vocabulary::Literal;
use crate::model::{Guard, GuardId, Modality};

/// Why a solution gave no pattern.
pub enum Halt {
    /// It left something open that the step now says, so that must be solved again.
    Refined,
    TooManySlots,
}

impl From<TooManySlots> for Halt {
    fn from(_: TooManySlots) -> Self {
        Self::TooManySlots
    }
}

/// A pattern from which the step can make `lemma` occur, and the slot of each of its nodes.
/// `places` is what [`Step::demand_after`] returned for the lemma.
pub fn lift(
    step: &mut Step,
    (lemma, places): (&Pattern, &[Vec<(usize, Lit)>]),
    style: Style,
) -> Result<(Pattern, Vec<usize>), Halt> {
    let (vocabulary, action) = (step.vocabulary, step.action());
    let (slots, justified) = (IndexSet::from_iter([FIRING]), FxHashSet::default());
    let mut lifter =
        Lifter { step, slots, justified, literals: Vec::new(), universals: Vec::new() };
    let mut image = Vec::new();
    for choices in places {
        let chosen = choices.iter().find(|&&(_, chosen)| lifter.is_true(chosen));
        image.push(chosen.ok_or(Halt::Refined)?.0);
    }
    lifter.slots.extend(&image);
    for (node, literal) in lemma.literals() {
        let guard = vocabulary.guard(literal);
        lifter.justify(Claim { moment: Moment::After, slot: image[node], guard })?;
    }
    let before = |slot, guard| Claim { moment: Moment::Before, slot, guard };
    lifter.justify(before(FIRING, action.guard))?;
    if action.deletes {
        lifter.justify(before(FIRING, vocabulary.has_parent))?;
    }
    if style.adds_parents {
        for slot in lifter.old_slots() {
            lifter.justify(before(slot, vocabulary.has_parent))?;
        }
    }
    lifter.justify_universals()?;
    Ok(lifter.pattern())
}

struct Lifter<'s, 'a> {
    step: &'s mut Step<'a>,
    /// The slots that matter.
    slots: IndexSet<usize, FxBuildHasher>,
    justified: FxHashSet<Claim>,
    literals: Vec<(usize, Literal)>,
    /// Modal claims whose operand is justified at every slot that they reach where it is false.
    universals: Vec<Claim>,
}

impl Lifter<'_, '_> {
    fn is_true(&self, lit: Lit) -> bool {
        self.step.circuit.value(lit) == Some(true)
    }

    fn holds(&mut self, claim: Claim) -> Result<bool, Halt> {
        let value = self.step.value(claim);
        self.step.circuit.value(value).ok_or(Halt::Refined)
    }

    fn reaches(&self, claim: Claim, modality: Modality, slot: usize) -> bool {
        self.is_true(self.step.leads(modality, claim.slot, slot))
            && self.is_true(self.step.is_present(claim.moment, slot))
    }

    fn note(&mut self, slot: usize, guard: GuardId, holds: bool) {
        self.literals.extend(self.step.vocabulary.literal(guard, holds).map(|it| (slot, it)));
    }

    /// Notes enough of the tree before the step for the claim to have the value that it has.
    fn justify(&mut self, claim: Claim) -> Result<(), Halt> {
        let (claim, vocabulary) = (self.step.earliest(claim), self.step.vocabulary);
        if !self.justified.insert(claim) {
            return Ok(());
        }
        let holds = self.holds(claim)?;
        if let Some(alternatives) = vocabulary.unfold_star(claim.guard) {
            return self.justify_operands(claim, &alternatives, holds.then_some(true));
        }
        match &vocabulary.guards[claim.guard] {
            Guard::Class(_) if claim.moment == Moment::Before => {
                self.note(claim.slot, claim.guard, holds)
            }
            Guard::True | Guard::False | Guard::Class(_) => {}
            &Guard::Not(guard) => self.justify(Claim { guard, ..claim })?,
            Guard::And(operands) => {
                self.justify_operands(claim, operands, (!holds).then_some(false))?
            }
            Guard::Or(operands) => self.justify_operands(claim, operands, holds.then_some(true))?,
            &Guard::Modal(Modality::UP, guard) => self.justify_at_parent(claim, guard)?,
            _ if holds => self.justify_existential(claim)?,
            _ => self.justify_universal(claim)?,
        }
        Ok(())
    }

    /// One operand with the `decisive` value is enough, and without that all are needed.
    fn justify_operands(
        &mut self,
        claim: Claim,
        operands: &[GuardId],
        decisive: Option<bool>,
    ) -> Result<(), Halt> {
        let mut claims = operands.iter().map(|&guard| Claim { guard, ..claim });
        let Some(decisive) = decisive else { return claims.try_for_each(|it| self.justify(it)) };
        let mut cheapest = None;
        for operand in claims {
            let value = self.step.value(operand);
            let is_free = value == self.step.circuit.constant(decisive)
                || self.justified.contains(&self.step.earliest(operand));
            let cost =
                (!is_free, !self.step.vocabulary.guards[operand.guard].operands().is_empty());
            if self.holds(operand)? == decisive && cheapest.is_none_or(|(least, _)| cost < least) {
                cheapest = Some((cost, operand));
            }
        }
        cheapest.map_or(Ok(()), |(_, operand)| self.justify(operand))
    }

    fn justify_at_parent(&mut self, claim: Claim, guard: GuardId) -> Result<(), Halt> {
        let has_parent = Claim { guard: self.step.vocabulary.has_parent, ..claim };
        if !self.holds(has_parent)? {
            self.note(claim.slot, has_parent.guard, false);
            return Ok(());
        }
        let is_parent = |&slot: &usize| self.is_true(self.step.is_parent(slot, claim.slot));
        let Some(slot) = (0..self.step.len()).find(is_parent) else {
            self.step.demand_witnesses(has_parent)?;
            return Err(Halt::Refined);
        };
        self.slots.insert(slot);
        self.justify(Claim { slot, guard, ..claim })
    }

    fn justify_existential(&mut self, claim: Claim) -> Result<(), Halt> {
        let Some((modality, guard, needed)) = reach(&self.step.vocabulary.guards[claim.guard])
        else {
            return Ok(());
        };
        let mut witnesses = Vec::new();
        for slot in 0..self.step.len() {
            if self.reaches(claim, modality, slot) && self.holds(Claim { slot, guard, ..claim })? {
                witnesses.push(slot);
            }
        }
        if witnesses.len() < needed {
            self.step.demand_witnesses(claim)?;
            return Err(Halt::Refined);
        }
        witnesses.sort_by_key(|slot| !self.slots.contains(slot));
        self.slots.extend(&witnesses[..needed]);
        // What tells the other children from these says more than that they are different nodes.
        self.universals.extend((modality == Modality::DOWN).then_some(claim));
        witnesses[..needed]
            .iter()
            .try_for_each(|&slot| self.justify(Claim { slot, guard, ..claim }))
    }

    /// Of the nodes in no slot, only a literal from before the step can speak.
    fn justify_universal(&mut self, claim: Claim) -> Result<(), Halt> {
        let vocabulary = self.step.vocabulary;
        let counts_from =
            |first| std::iter::successors(Some(first), |&it| vocabulary.recount(it, 1));
        self.universals.push(claim);
        if claim.moment == Moment::Before {
            counts_from(claim.guard).for_each(|guard| self.note(claim.slot, guard, false));
        } else if !self.step.is_born(claim.slot) {
            for guard in counts_from(vocabulary.recount(claim.guard, -1).unwrap_or(claim.guard)) {
                let earlier = Claim { moment: Moment::Before, guard, ..claim };
                self.justify(earlier)?;
                if !self.holds(earlier)? {
                    break;
                }
            }
        } else if matches!(vocabulary.guards[claim.guard], Guard::Modal(Modality::UP_PLUS, _)) {
            self.justify(Claim { slot: FIRING, ..claim })?;
        }
        Ok(())
    }

    fn justify_universals(&mut self) -> Result<(), Halt> {
        let mut size = None;
        while size.replace((self.slots.len(), self.universals.len())) != size {
            for claim in self.universals.clone() {
                self.slots
                    .clone()
                    .into_iter()
                    .try_for_each(|slot| self.apply_universal(claim, slot))?;
            }
        }
        Ok(())
    }

    fn apply_universal(&mut self, claim: Claim, slot: usize) -> Result<(), Halt> {
        let Some((modality, guard, _)) = reach(&self.step.vocabulary.guards[claim.guard]) else {
            return Ok(());
        };
        if self.reaches(claim, modality, slot) {
            let there = Claim { slot, guard, ..claim };
            return if self.holds(there)? { Ok(()) } else { self.justify(there) };
        }
        // What is said of all children matters to a node further down through the child above it.
        if modality == Modality::DOWN && self.reaches(claim, Modality::DOWN_PLUS, slot) {
            let is_between = |&child: &usize| {
                self.reaches(claim, modality, child)
                    && self.is_true(self.step.is_above(child, slot))
            };
            let Some(child) = (0..self.step.len()).find(is_between) else {
                self.step.demand_path(claim.slot, slot)?;
                return Err(Halt::Refined);
            };
            self.slots.insert(child);
        }
        Ok(())
    }

    fn old_slots(&self) -> Vec<usize> {
        self.slots.iter().copied().filter(|&slot| !self.step.is_born(slot)).collect()
    }

    fn pattern(&self) -> (Pattern, Vec<usize>) {
        let old = self.old_slots();
        let ancestors = |slot: usize| {
            old.iter().copied().filter(move |&above| self.is_true(self.step.is_above(above, slot)))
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
            [.., above, slot] if self.is_true(self.step.is_parent(above, slot)) => {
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
