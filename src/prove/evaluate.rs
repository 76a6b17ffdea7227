//! Evaluates guards at all the groups of a tree at once, with one bit for each.

use super::forest::{Forest, Group};
use crate::model::{Direction, Guard, GuardId, Guards, Modality, Steps};

pub struct Evaluator {
    /// The guards that are asked about and their parts, which name each other by position.
    program: Vec<Guard>,
    /// The position of each guard that is asked about.
    asked: Vec<usize>,
    /// By class, the position of the guard that tests it.
    tests: Vec<Option<u32>>,
    /// How many words hold the bits of one guard.
    width: usize,
    bits: Vec<u64>,
    counts: Vec<u32>,
    /// The work of one pass over the program.
    length: usize,
}

/// The positions of the bits that are set.
pub fn ones(words: &[u64]) -> impl Iterator<Item = usize> {
    words.iter().enumerate().flat_map(|(index, &word)| {
        let rests = std::iter::successors(Some(word), |&rest| Some(rest & rest.wrapping_sub(1)));
        rests
            .take_while(|&rest| rest != 0)
            .map(move |rest| 64 * index + rest.trailing_zeros() as usize)
    })
}

pub fn has(words: &[u64], bit: usize) -> bool {
    words[bit / 64] >> (bit % 64) & 1 == 1
}

pub fn set(words: &mut [u64], bit: usize) {
    words[bit / 64] |= 1 << (bit % 64);
}

impl Evaluator {
    pub fn new(guards: &Guards, asked: &[GuardId]) -> Self {
        let parts = guards.parts(asked.iter().copied());
        let position = |guard: &GuardId| parts.partition_point(|part| part < guard);
        let moved = |guard: &GuardId| GuardId(position(guard) as u32);
        let mut tests = Vec::new();
        let program = parts.iter().map(|part| match &guards[*part] {
            Guard::Not(operand) => Guard::Not(moved(operand)),
            Guard::And(operands) => Guard::And(operands.iter().map(moved).collect()),
            Guard::Or(operands) => Guard::Or(operands.iter().map(moved).collect()),
            Guard::Modal(modality, operand) => Guard::Modal(*modality, moved(operand)),
            Guard::AtLeast(count, operand) => Guard::AtLeast(*count, moved(operand)),
            Guard::Class(class) => {
                tests.resize(tests.len().max(class.index() + 1), None);
                tests[class.index()] = Some(moved(part).0);
                Guard::Class(*class)
            }
            constant => constant.clone(),
        });
        let program: Vec<Guard> = program.collect();
        let length = program.iter().map(|guard| 1 + guard.operands().len()).sum();
        let asked = asked.iter().map(position).collect();
        Self { program, asked, tests, width: 0, bits: Vec::new(), counts: Vec::new(), length }
    }

    pub fn program(&self) -> &[Guard] {
        &self.program
    }

    /// The groups that match the guard at this position among those asked about.
    pub fn matches(&self, asked: usize) -> &[u64] {
        &self.bits[self.asked[asked] * self.width..][..self.width]
    }

    /// For each part, how many nodes match it, or for a conjunction that none does, the most
    /// operands that one matches.
    pub fn progress(&self, groups: &[Group]) -> impl Iterator<Item = (u32, usize)> {
        let of = |position: usize| &self.bits[position * self.width..][..self.width];
        self.program.iter().enumerate().map(move |(position, guard)| {
            let nodes = ones(of(position)).map(|group| groups[group].copies).sum();
            let Guard::And(operands) = guard else { return (nodes, 0) };
            let matched = |group| operands.iter().filter(|it| has(of(it.index()), group)).count();
            let is_worth_counting = nodes == 0 && operands.len() > 2;
            (nodes, (0..groups.len()).filter(|_| is_worth_counting).map(matched).max().unwrap_or(0))
        })
    }

    /// Returns the work done.
    pub fn evaluate(&mut self, forest: &Forest, groups: &[Group]) -> usize {
        let width = groups.len().div_ceil(64);
        let mut work = self.length * width;
        self.width = width;
        self.bits.clear();
        self.bits.resize(self.program.len() * width, 0);
        for (index, group) in groups.iter().enumerate() {
            let classes = forest.label(group.tree).classes();
            work += 2 + classes.len();
            for test in classes.iter().filter_map(|class| *self.tests.get(class.index())?) {
                set(&mut self.bits[test as usize * width..], index);
            }
        }
        let everywhere = |word: usize| u64::MAX >> (64 - (groups.len() - 64 * word).min(64));
        for (position, guard) in self.program.iter().enumerate() {
            let (earlier, rest) = self.bits.split_at_mut(position * width);
            let (of, result) = (|id: &GuardId| &earlier[id.index() * width..], &mut rest[..width]);
            let words = result.iter_mut().enumerate();
            match guard {
                Guard::False | Guard::Class(_) => {}
                Guard::True => words.for_each(|(at, word)| *word = everywhere(at)),
                Guard::Not(id) => words.for_each(|(at, word)| *word = everywhere(at) & !of(id)[at]),
                Guard::And(ids) => words.for_each(|(at, word)| {
                    *word = ids.iter().fold(u64::MAX, |all, id| all & of(id)[at]);
                }),
                Guard::Or(ids) => words.for_each(|(at, word)| {
                    *word = ids.iter().fold(0, |any, id| any | of(id)[at]);
                }),
                Guard::Modal(modality, id) => {
                    work += groups.len() / 2;
                    follow(*modality, groups, &of(id)[..width], result);
                }
                Guard::AtLeast(least, id) => {
                    work += groups.len() / 2;
                    self.counts.clear();
                    self.counts.resize(groups.len(), 0);
                    for child in ones(&of(id)[..width]).filter(|&child| child != 0) {
                        let Group { parent, copies, .. } = groups[child];
                        self.counts[parent] = self.counts[parent].saturating_add(copies);
                        if self.counts[parent] >= *least {
                            set(result, parent);
                        }
                    }
                }
            }
        }
        work
    }
}

fn follow(modality: Modality, groups: &[Group], operand: &[u64], result: &mut [u64]) {
    if operand.iter().all(|&word| word == 0) {
        return;
    }
    let is_transitive = modality.steps != Steps::One;
    let mut pass = |from: usize, to: usize| {
        if has(operand, from) || (is_transitive && has(result, from)) {
            set(result, to);
        }
    };
    let edges = groups.iter().map(|group| group.parent).enumerate().skip(1);
    match modality.direction {
        Direction::Up => edges.for_each(|(child, parent)| pass(parent, child)),
        Direction::Down => edges.rev().for_each(|(child, parent)| pass(child, parent)),
    }
    if modality.steps == Steps::ZeroOrMore {
        result.iter_mut().zip(operand).for_each(|(word, here)| *word |= here);
    }
}
