//! Certificates of seeded random models. `TRSCHECK_SEEDS` sets how many are tried.

use fastrand::Rng;

use super::{Obstacle, certify, portrait};
use crate::budget::Budget;
use crate::certificate::{Certificate, Proof, verify};
use crate::engine::Engine;
use crate::engine::tests::properties::{for_each_model, redundant};
use crate::model::{ClassId, Direction, Guard, GuardId, Model, Operation, Steps, Tree};
use crate::syntax::parse_model;

/// The definition of a valid proof, word for word and with no regard for speed.
struct Definition<'a>(&'a Model, &'a Proof);

impl Definition<'_> {
    fn has(&self, node: usize, class: ClassId) -> bool {
        let name = self.0.classes.name(class).to_owned();
        !self.1.classes.contains(&name) || self.1.nodes[node].label.contains(&name)
    }

    fn step(&self, node: usize, direction: Direction) -> Vec<usize> {
        let nodes = &self.1.nodes;
        match direction {
            Direction::Down => nodes[node].children.clone(),
            Direction::Up => {
                (0..nodes.len()).filter(|&it| nodes[it].children.contains(&node)).collect()
            }
        }
    }

    fn holds(&self, node: usize, guard: GuardId) -> bool {
        match self.0.guards[guard] {
            Guard::Class(class) => self.has(node, class),
            ref all @ (Guard::True | Guard::And(_)) => {
                all.operands().iter().all(|&it| self.holds(node, it))
            }
            Guard::Modal(modality, operand) => {
                let mut seen = self.step(node, modality.direction);
                let mut next = 0;
                while modality.steps != Steps::One && next < seen.len() {
                    let mut further = self.step(seen[next], modality.direction);
                    further.retain(|it| !seen.contains(it));
                    seen.extend(further);
                    next += 1;
                }
                seen.extend((modality.steps == Steps::ZeroOrMore).then_some(node));
                seen.into_iter().any(|it| self.holds(it, operand))
            }
            ref any => any.operands().iter().any(|&it| self.holds(node, it)),
        }
    }

    fn fits(&self, tree: &Tree, top: usize, node: usize) -> bool {
        tree.label(top).classes().iter().all(|&class| self.has(node, class))
            && tree.children(top).all(|subtree| self.fits_a_child(tree, subtree, node))
    }

    fn fits_a_child(&self, tree: &Tree, top: usize, node: usize) -> bool {
        self.1.nodes[node].children.iter().any(|&child| self.fits(tree, top, child))
    }

    fn is_valid(&self) -> bool {
        let Self(model, proof) = *self;
        let is_kept = |node, operation: &Operation| match operation {
            Operation::Add(label) => label.classes().iter().all(|&class| self.has(node, class)),
            Operation::Append(tree) => self.fits_a_child(tree, 0, node),
            Operation::Remove(_) | Operation::Delete => true,
        };
        self.fits(&model.tree, 0, 0)
            && (0..proof.nodes.len()).all(|node| {
                let mut firing = model.rules.iter().filter(|rule| self.holds(node, rule.guard));
                let mut matching = model.checks.iter().filter(|it| self.holds(node, it.guard));
                firing.all(|rule| rule.operations.iter().all(|it| is_kept(node, it)))
                    && matching.all(|check| !proof.checks.contains(&check.name))
            })
    }
}

fn is_accepted(model: &Model, proof: &Proof) -> bool {
    verify(model, &Certificate::new(vec![proof.clone()]), &Budget::default()).is_ok()
}

fn damaged(model: &Model, mut proof: Proof, rng: &mut Rng) -> Proof {
    let class = |rng: &mut Rng| {
        model.classes.name(rng.choice(model.classes.ids().collect::<Vec<_>>()).unwrap()).to_owned()
    };
    let (node, other) = (rng.usize(..proof.nodes.len()), rng.usize(..proof.nodes.len()));
    match rng.usize(..8) {
        0 => drop(proof.nodes[node].label.pop()),
        1 => proof.nodes[node].label.push(class(rng)),
        2 => drop(proof.nodes[node].children.pop()),
        3 => proof.nodes[node].children.push(other),
        4 => drop(proof.classes.pop()),
        5 => proof.classes.push(class(rng)),
        6 => proof.nodes.swap(node, other),
        _ => proof.checks.push(rng.choice(&model.checks).unwrap().name.clone()),
    }
    proof
}

#[test]
fn every_redundant_check_is_proved_and_damage_is_noticed() {
    let counts = std::sync::Mutex::new([0, 0]);
    for_each_model(false, |seed, model| {
        let verdicts = || model.checks.iter().zip(redundant(model, Engine::Auto, None));
        let checks = verdicts().filter_map(|(check, redundant)| redundant.then_some(check));
        let certified = certify(model, checks, &Budget::default()).unwrap();
        let json = serde_json::to_vec(&certified.certificate).unwrap();
        let proofs = Certificate::read(&json).unwrap().proofs;
        for (check, redundant) in verdicts() {
            assert_eq!(proofs.iter().any(|proof| proof.checks.contains(&check.name)), redundant);
        }
        let mut rng = Rng::with_seed(seed);
        for proof in proofs {
            assert!(is_accepted(model, &proof));
            // The definition is too slow for more.
            if proof.nodes.len() <= 25 {
                assert!(Definition(model, &proof).is_valid());
                for proof in (0..6).map(|_| damaged(model, proof.clone(), &mut rng)) {
                    let is_valid = Definition(model, &proof).is_valid();
                    assert_eq!(is_accepted(model, &proof), is_valid, "{proof:?}");
                    counts.lock().unwrap()[usize::from(is_valid)] += 1;
                }
            }
        }
    });
    let [invalid, valid] = counts.into_inner().unwrap();
    println!("of the damaged proofs, {invalid} were rejected and {valid} still valid");
    assert!(4 * invalid > valid && 4 * valid > invalid);
}

#[test]
fn a_check_that_is_reachable_or_negates_gets_no_proof() {
    let model = parse_model("tree [a]; rule a => append [b]; check b; check !a & a;").unwrap();
    let certified = certify(&model, &model.checks, &Budget::default()).unwrap();
    let obstacles: Vec<_> = certified.omitted.iter().map(|&(_, obstacle)| obstacle).collect();
    assert_eq!(obstacles, [Obstacle::NotMonotonic, Obstacle::Matches]);
    assert_eq!(certified.certificate.proofs, []);
}

#[test]
fn nodes_that_no_guard_tells_apart_are_merged() {
    let rows: String = (0..50).map(|row| format!("[row r{row}] {{ [cell] }}")).collect();
    let text = format!("tree [table] {{ {rows} }}; check cell & <up> table;");
    let model = parse_model(&text).unwrap();
    let certified = certify(&model, &model.checks, &Budget::default()).unwrap();
    assert_eq!(certified.certificate.proofs[0].nodes.len(), 3);
    assert_eq!(portrait(&model, &Budget::default()).unwrap().nodes.len(), 52);
}
