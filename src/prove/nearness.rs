//! How near a tree is to matching a guard, from 0 to 1, as a guide for a search.

use super::forest::{Forest, Group};
use crate::model::{Direction, Guard, Steps};

/// What having a node in the right place is worth, before it matches anything.
const PRESENCE: f32 = 0.25;

/// How near a node is to matching, and to failing.
type Nearness = [f32; 2];

fn mean(values: impl Iterator<Item = f32>) -> Option<f32> {
    let (sum, count) = values.fold((0.0, 0u32), |(sum, count), value| (sum + value, count + 1));
    (count > 0).then(|| sum / count as f32)
}

/// One operand is enough for `side`, and the other side needs them all.
fn combine(operands: impl Iterator<Item = Nearness> + Clone, side: usize) -> Nearness {
    let mut nearness = [mean(operands.clone().map(|it| it[1 - side])).unwrap_or(1.0); 2];
    nearness[side] = operands.map(|it| it[side]).fold(0.0, f32::max);
    nearness
}

/// The nearness of the best node to the last guard of `program`, whose operands are positions in it.
pub fn nearness(program: &[Guard], forest: &Forest, groups: &[Group]) -> f32 {
    let mut rows: Vec<Vec<Nearness>> = Vec::with_capacity(program.len());
    let certain = |holds: bool| [f32::from(holds), f32::from(!holds)];
    for guard in program {
        let operands =
            |at: usize| guard.operands().iter().map(|it| rows[it.index()][at]).collect::<Vec<_>>();
        let each = |value: &dyn Fn(usize) -> Nearness| (0..groups.len()).map(value).collect();
        let row = match *guard {
            Guard::True | Guard::False => each(&|_| certain(*guard == Guard::True)),
            Guard::Class(class) => {
                each(&|at| certain(forest.label(groups[at].tree).contains(class)))
            }
            Guard::Not(operand) => {
                rows[operand.index()].iter().map(|&[yes, no]| [no, yes]).collect()
            }
            Guard::And(_) => each(&|at| combine(operands(at).into_iter(), 1)),
            Guard::Or(_) => each(&|at| combine(operands(at).into_iter(), 0)),
            Guard::AtLeast(count, operand) => {
                below(&rows[operand.index()], groups, count, Steps::One)
            }
            Guard::Modal(modality, operand) => match modality.direction {
                Direction::Down => below(&rows[operand.index()], groups, 1, modality.steps),
                Direction::Up => above(&rows[operand.index()], groups, modality.steps),
            },
        };
        rows.push(row);
    }
    rows.last().into_iter().flatten().map(|&[yes, _]| yes).fold(0.0, f32::max)
}

/// What a modality finds at a neighbour: the operand there, and with more steps what lies beyond.
fn seen(here: Nearness, beyond: Nearness, steps: Steps) -> Nearness {
    if steps == Steps::One { here } else { combine([here, beyond].into_iter(), 0) }
}

fn with_own_node(mut row: Vec<Nearness>, operand: &[Nearness], steps: Steps) -> Vec<Nearness> {
    if steps == Steps::ZeroOrMore {
        row.iter_mut()
            .zip(operand)
            .for_each(|(beyond, &here)| *beyond = seen(here, *beyond, steps));
    }
    row
}

fn present(yes: f32) -> f32 {
    PRESENCE + (1.0 - PRESENCE) * yes
}

fn above(operand: &[Nearness], groups: &[Group], steps: Steps) -> Vec<Nearness> {
    let mut row = vec![[0.0, 1.0]];
    for &Group { parent, .. } in &groups[1..] {
        let [yes, no] = seen(operand[parent], row[parent], steps);
        row.push([present(yes), no]);
    }
    with_own_node(row, operand, steps)
}

fn below(operand: &[Nearness], groups: &[Group], count: u32, steps: Steps) -> Vec<Nearness> {
    let mut row = vec![[0.0, 1.0]; groups.len()];
    let (mut end, mut children) = (groups.len(), Vec::new());
    for siblings in groups[1..].chunk_by(|one, other| one.parent == other.parent).rev() {
        end -= siblings.len();
        children.clear();
        for (at, group) in (end..).zip(siblings) {
            children
                .extend((0..group.copies.min(count)).map(|_| seen(operand[at], row[at], steps)));
        }
        children.sort_unstable_by(|one, other| other[0].total_cmp(&one[0]));
        let best = children.iter().take(count as usize).map(|&[yes, _]| present(yes));
        let surplus = children.iter().skip(count as usize - 1).map(|&[_, no]| no);
        row[siblings[0].parent] = [best.sum::<f32>() / count as f32, mean(surplus).unwrap_or(1.0)];
    }
    with_own_node(row, operand, steps)
}
