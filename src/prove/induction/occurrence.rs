//! Clauses that say that a pattern occurs, or does not, among the slots of a step.

use batsat::Lit;

use super::pattern::Pattern;
use super::slots::{Moment, TooManySlots};
use super::step::{Claim, Step};

/// For each node of a pattern the slots that it may be, each with whether it is.
pub type Places = Vec<Vec<(usize, Lit)>>;

/// For each literal of a node of the pattern, whether it is true at a slot.
fn literals(
    step: &mut Step,
    pattern: &Pattern,
    node: usize,
    moment: Moment,
    slot: usize,
) -> Vec<Lit> {
    let is_true = pattern.literals_at(node).map(|literal| {
        let guard = step.vocabulary.guard(literal);
        step.value(Claim { moment, slot, guard }).apply_sign(literal.holds())
    });
    is_true.collect()
}

/// Demands that the pattern occurs after the step, at nodes where it did not before.
pub fn demand_new(step: &mut Step, pattern: &Pattern) -> Result<Places, TooManySlots> {
    let shared = step.slots.len();
    let (mut places, mut novelties): (Places, _) = (Vec::new(), Vec::new());
    for (node, &link) in pattern.links().iter().enumerate() {
        let mut choices: Vec<_> = (0..shared).map(|slot| (slot, step.circuit.variable())).collect();
        let exists = step.circuit.variable();
        choices.push((step.slots.add(&mut step.circuit, exists, None)?, exists));
        step.circuit.require(choices.iter().map(|&(_, chosen)| chosen));
        for &(slot, chosen) in &choices {
            let mut needs = literals(step, pattern, node, Moment::After, slot);
            novelties.push(match step.slots.is_born(slot) {
                true => chosen,
                false => {
                    let before = literals(step, pattern, node, Moment::Before, slot);
                    let changes = before.into_iter().filter(|literal| !needs.contains(literal));
                    let is_unchanged = step.circuit.and(changes);
                    step.circuit.and([chosen, !is_unchanged])
                }
            });
            needs.push(step.slots.is_present(Moment::After, slot));
            let rivals = places.iter().flatten().filter(|&&(other, _)| other == slot);
            let rivals = rivals.chain(choices.iter().filter(|&&(other, _)| other < slot));
            needs.extend(rivals.map(|&(_, rival)| !rival));
            needs.into_iter().for_each(|need| step.circuit.require([!chosen, need]));
            for &(upper, is_upper) in link.above().iter().flat_map(|&above| &places[above]) {
                step.circuit.require([!chosen, !is_upper, step.slots.is_linked(link, upper, slot)]);
            }
        }
        places.push(choices);
    }
    step.circuit.require(novelties);
    Ok(places)
}

/// Assumes that before the step, the pattern does not occur at these different slots.
pub fn forbid_before(step: &mut Step, pattern: &Pattern, slots: &[usize]) {
    let mut facts = Vec::new();
    for (node, (&link, &slot)) in pattern.links().iter().zip(slots).enumerate() {
        facts.push(step.slots.is_present(Moment::Before, slot));
        facts.extend(link.above().map(|above| step.slots.is_linked(link, slots[above], slot)));
        facts.extend(literals(step, pattern, node, Moment::Before, slot));
    }
    step.circuit.require(facts.into_iter().map(|fact| !fact));
}
