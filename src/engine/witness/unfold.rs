//! Turns the reasons that an engine kept into steps of the model's own rules.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::STEP_WORK;
use crate::budget::Limit;
use crate::engine::Evidence;
use crate::engine::meter::Meter;
use crate::model::{ClassId, Model, Step, Witness};
use crate::simplify::{Effect, Scope, SimpleRule, System};

/// How a node comes by one of its children.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Link {
    /// The child is written this many nodes after it, in the same tree.
    Born { offset: u32 },
    /// This rule of the system appends the child.
    Appended { rule: u32 },
}

/// How a class first came to be on a node.
#[derive(Clone, Copy, Debug)]
pub enum Reason {
    Born,
    /// A rule that looks at the node or its parent.
    Rule(u32),
    /// A rule that looks at a child, and the entry that then described the child.
    Child {
        rule: u32,
        link: Link,
        entry: u32,
    },
}

/// An engine's record of its fixpoint. An entry describes a node in some context, and entry 0
/// describes the root. Each reason rests only on classes that were derived before it.
pub trait Derivation {
    /// Only asked about a class that the entry has.
    fn reason(&mut self, entry: u32, class: ClassId) -> Reason;
}

/// Why a witness was given up.
#[derive(Clone, Copy, Debug)]
pub enum Unfinished {
    TooLong,
    Stopped(Limit),
}

impl From<Limit> for Unfinished {
    fn from(limit: Limit) -> Self {
        Self::Stopped(limit)
    }
}

impl From<Unfinished> for Evidence {
    fn from(unfinished: Unfinished) -> Self {
        match unfinished {
            Unfinished::TooLong => Self::TooLong,
            Unfinished::Stopped(limit) => Self::Stopped(limit),
        }
    }
}

pub type FrameId = usize;

/// A node of the run, seen as some entry.
#[derive(Clone, Copy)]
struct Frame {
    entry: u32,
    parent: FrameId,
    depth: usize,
    /// The firing that made the node, by position in `Unfolder::numbers`. Absent if it is initial.
    made_by: Option<usize>,
    /// Its position in the tree that it was written in.
    written: usize,
}

enum Task {
    Establish(FrameId, ClassId),
    /// Make the child that a rule looks at, and establish the rule's needs there.
    Descend {
        parent: FrameId,
        rule: u32,
        link: Link,
        entry: u32,
    },
    Fire {
        frame: FrameId,
        rule: u32,
        class: ClassId,
    },
}

/// Builds a run on demand: a step is taken only for a class or a node that is still missing.
pub struct Unfolder<'a, D> {
    model: &'a Model,
    system: &'a System,
    derivation: D,
    height: Option<usize>,
    max_steps: usize,
    meter: &'a Meter<'a>,
    steps: Vec<Step>,
    frames: Vec<Frame>,
    next_number: usize,
    /// For each firing of an `append`, the numbers of the nodes that it made.
    numbers: Vec<Vec<Option<usize>>>,
    /// By node and rule of the model, the position in `numbers` of the first tree that it appended.
    appended: FxHashMap<(usize, usize), usize>,
    /// The classes that single-class rules have put on each node.
    established: FxHashSet<(usize, ClassId)>,
    /// By node, the other rules that have fired there. They may add thousands of classes.
    fired: FxHashMap<usize, SmallVec<[u32; 2]>>,
}

impl<'a, D: Derivation> Unfolder<'a, D> {
    pub const ROOT: FrameId = 0;

    pub fn new(
        (model, system): (&'a Model, &'a System),
        derivation: D,
        height: Option<usize>,
        max_steps: usize,
        meter: &'a Meter<'a>,
    ) -> Self {
        Self {
            model,
            system,
            derivation,
            height,
            max_steps,
            meter,
            steps: Vec::new(),
            frames: vec![Frame { entry: 0, parent: 0, depth: 0, made_by: None, written: 0 }],
            next_number: system.tree.len(),
            numbers: Vec::new(),
            appended: FxHashMap::default(),
            established: FxHashSet::default(),
            fired: FxHashMap::default(),
        }
    }

    /// The run for a target that climbs to the root from a matching node. It ends at the first
    /// node that gets the target, which is the one that matches.
    pub fn reach_target(mut self, target: ClassId) -> Evidence {
        match self.run(Self::ROOT, target, true) {
            Ok(frame) => self.finish(frame),
            Err(unfinished) => unfinished.into(),
        }
    }

    /// Takes the steps that put `class` on the frame's node.
    pub fn establish(&mut self, frame: FrameId, class: ClassId) -> Result<(), Unfinished> {
        self.run(frame, class, false).map(|_| ())
    }

    /// Takes the steps that give the frame's node a child.
    pub fn descend(
        &mut self,
        parent: FrameId,
        link: Link,
        entry: u32,
    ) -> Result<FrameId, Unfinished> {
        for &class in self.needed_for(parent, link) {
            self.establish(parent, class)?;
        }
        self.child(parent, link, entry)
    }

    pub fn finish(self, matching: FrameId) -> Evidence {
        Evidence::Witness(Witness { node: self.number(matching), steps: self.steps })
    }

    /// Establishes `goal` at `start`, or with `anywhere` at the first node that gets it on the way.
    fn run(
        &mut self,
        start: FrameId,
        goal: ClassId,
        anywhere: bool,
    ) -> Result<FrameId, Unfinished> {
        let mut tasks = vec![Task::Establish(start, goal)];
        while let Some(task) = tasks.pop() {
            self.meter.poll(STEP_WORK)?;
            match task {
                Task::Establish(frame, class) => self.plan(frame, class, &mut tasks),
                Task::Descend { parent, rule, link, entry } => {
                    let child = self.child(parent, link, entry)?;
                    tasks.extend(establish_all(child, self.rule(rule).needs.classes()));
                }
                Task::Fire { frame, rule, class } => {
                    self.fire(frame, rule, class)?;
                    if anywhere && class == goal {
                        return Ok(frame);
                    }
                }
            }
        }
        Ok(start)
    }

    fn plan(&mut self, frame: FrameId, class: ClassId, tasks: &mut Vec<Task>) {
        if self.has(frame, class) {
            return;
        }
        match self.derivation.reason(self.frames[frame].entry, class) {
            Reason::Born => {}
            Reason::Rule(rule) => {
                let SimpleRule { scope, needs, .. } = self.rule(rule);
                let place = if *scope == Scope::Parent { self.frames[frame].parent } else { frame };
                tasks.push(Task::Fire { frame, rule, class });
                tasks.extend(establish_all(place, needs.classes()));
            }
            Reason::Child { rule, link, entry } => {
                tasks.push(Task::Fire { frame, rule, class });
                tasks.push(Task::Descend { parent: frame, rule, link, entry });
                tasks.extend(establish_all(frame, self.needed_for(frame, link)));
            }
        }
    }

    fn fire(&mut self, frame: FrameId, rule: u32, class: ClassId) -> Result<(), Unfinished> {
        if self.has(frame, class) {
            return Ok(());
        }
        let node = self.number(frame);
        if self.rule(rule).adds().len() == 1 {
            self.established.insert((node, class));
        } else {
            self.fired.entry(node).or_default().push(rule);
        }
        self.take_step(frame, rule).map(|_| ())
    }

    /// Fires the model's rule that `rule` is part of, and returns the position in `numbers` of the
    /// first tree that it appends. One that appends fires once a node: a second child could do no more.
    fn take_step(&mut self, frame: FrameId, rule: u32) -> Result<usize, Unfinished> {
        let (node, first) = (self.number(frame), self.numbers.len());
        let Some(rule) = self.rule(rule).source else { return Ok(first) };
        if let Some(&first) = self.appended.get(&(node, rule)) {
            return Ok(first);
        }
        for tree in self.model.rules[rule].appended() {
            self.meter.poll(tree.len())?;
            let room = self.height.map(|height| height - self.frames[frame].depth);
            let numbers = tree.numbers_when_appended(self.next_number, room);
            self.next_number += numbers.iter().flatten().count();
            self.numbers.push(numbers);
            self.appended.insert((node, rule), first);
        }
        self.steps.push(Step { rule, node });
        if self.steps.len() > self.max_steps { Err(Unfinished::TooLong) } else { Ok(first) }
    }

    /// The classes that the frame's node needs before it can have the child.
    fn needed_for(&self, frame: FrameId, link: Link) -> &'a [ClassId] {
        let Link::Appended { rule } = link else { return &[] };
        let SimpleRule { needs, source, .. } = self.rule(rule);
        let has_fired = |source| self.appended.contains_key(&(self.number(frame), source));
        if source.is_some_and(has_fired) { &[] } else { needs.classes() }
    }

    fn child(&mut self, parent: FrameId, link: Link, entry: u32) -> Result<FrameId, Unfinished> {
        let above = self.frames[parent];
        let (made_by, written) = match link {
            Link::Born { offset } => (above.made_by, above.written + offset as usize),
            Link::Appended { rule } => (Some(self.append(parent, rule)?), 0),
        };
        self.frames.push(Frame { entry, parent, depth: above.depth + 1, made_by, written });
        Ok(self.frames.len() - 1)
    }

    /// The position in `numbers` of the tree that `rule` appends at the frame's node.
    fn append(&mut self, frame: FrameId, rule: u32) -> Result<usize, Unfinished> {
        let first = self.take_step(frame, rule)?;
        Ok(match self.rule(rule).effect {
            Effect::Append { position, .. } => first + position,
            Effect::Add(_) => first,
        })
    }

    fn has(&self, frame: FrameId, class: ClassId) -> bool {
        let node = self.number(frame);
        let adds = |&rule: &u32| self.rule(rule).adds().binary_search(&class).is_ok();
        self.established.contains(&(node, class))
            || self.fired.get(&node).is_some_and(|rules| rules.iter().any(adds))
    }

    fn number(&self, frame: FrameId) -> usize {
        let Frame { made_by, written, .. } = self.frames[frame];
        made_by.and_then(|firing| self.numbers[firing][written]).unwrap_or(written)
    }

    fn rule(&self, rule: u32) -> &'a SimpleRule {
        &self.system.rules[rule as usize]
    }
}

fn establish_all(frame: FrameId, classes: &[ClassId]) -> impl Iterator<Item = Task> {
    classes.iter().rev().map(move |&class| Task::Establish(frame, class))
}
