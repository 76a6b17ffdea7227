//! Upward-closed sets of contexts, as BDDs whose every operation obeys the meter.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use biodivine_lib_bdd::{Bdd, BddPointer, BddVariable, BddVariableSet, op_function};
use rustc_hash::FxHashMap;

use crate::engine::meter::{Meter, Stop};
use crate::model::ClassId;

/// The library panics past this many variables.
const MAX_BDD_VARIABLES: usize = 65_533;

/// The work of starting an operation, and of each pair of nodes that it looks at.
const OPERATION_WORK: usize = 64;
const NODE_WORK: usize = 2;

/// The library shares nothing between BDDs, so this many recent results of this size are kept.
const MAX_RECENT_RESULTS: usize = 4_096;
const MAX_RECENT_SIZE: usize = 256;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Operator {
    And,
    Or,
}

/// By the addresses of the operands, which are kept so that the addresses are not reused.
type Recent = FxHashMap<(Operator, [*const Bdd; 2]), (Contexts, [Rc<Bdd>; 2])>;

/// A set of contexts that contains every superset of its members.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Contexts {
    #[default]
    None,
    All,
    Some(Rc<Bdd>),
}

impl Contexts {
    fn new(bdd: Bdd) -> Self {
        bdd.as_bool().map_or_else(|| Self::Some(Rc::new(bdd)), Self::constant)
    }

    pub fn constant(all: bool) -> Self {
        if all { Self::All } else { Self::None }
    }

    pub fn size(&self) -> usize {
        if let Self::Some(bdd) = self { bdd.size() } else { 0 }
    }

    /// `context` has a value for each of [`Algebra::classes`].
    pub fn contains(&self, context: &[bool]) -> bool {
        match self {
            Self::Some(bdd) => follow(bdd, |position| Some(context[position])).is_one(),
            constant => *constant == Self::All,
        }
    }
}

/// Each class has two neighbouring variables: its own, and a spare for substitution.
fn position_of(variable: BddVariable) -> usize {
    variable.to_index() / 2
}

fn own(position: usize) -> BddVariable {
    BddVariable::from_index(2 * position)
}

fn spare(position: usize) -> BddVariable {
    BddVariable::from_index(2 * position + 1)
}

/// Walks down from the root for as long as `value` knows the way.
fn follow(bdd: &Bdd, value: impl Fn(usize) -> Option<bool>) -> BddPointer {
    let mut node = bdd.root_pointer();
    while !node.is_terminal()
        && let Some(high) = value(position_of(bdd.var_of(node)))
    {
        node = if high { bdd.high_link_of(node) } else { bdd.low_link_of(node) };
    }
    node
}

/// The positions of the classes that `bdd` tests, in order.
fn support(bdd: &Bdd) -> Vec<usize> {
    let inner = bdd.pointers().filter(|node| !node.is_terminal());
    let mut positions: Vec<usize> = inner.map(|node| position_of(bdd.var_of(node))).collect();
    positions.sort_unstable();
    positions.dedup();
    positions
}

pub struct Algebra<'a> {
    classes: Vec<ClassId>,
    /// By class, the contexts that contain it. Empty unless it is among `classes`.
    containing: Vec<Contexts>,
    largest: Cell<usize>,
    recent: RefCell<Recent>,
    pub meter: &'a Meter<'a>,
}

impl<'a> Algebra<'a> {
    /// Contexts are subsets of `classes`, which are some of `class_count`.
    pub fn new(
        classes: Vec<ClassId>,
        class_count: usize,
        meter: &'a Meter<'a>,
    ) -> Result<Self, Stop> {
        if 2 * classes.len() > MAX_BDD_VARIABLES {
            return Err(Stop::TooManyVariables);
        }
        let variables = BddVariableSet::new_anonymous(2 * classes.len() as u16);
        let mut containing = vec![Contexts::None; class_count];
        for (position, class) in classes.iter().enumerate() {
            containing[class.index()] = Contexts::new(variables.mk_var(own(position)));
        }
        Ok(Self { classes, containing, largest: Cell::new(0), recent: RefCell::default(), meter })
    }

    pub fn classes(&self) -> &[ClassId] {
        &self.classes
    }

    /// By class, the contexts that contain it.
    pub fn containing(&self) -> &[Contexts] {
        &self.containing
    }

    /// The size of the largest BDD so far.
    pub fn largest(&self) -> usize {
        self.largest.get()
    }

    pub fn and(&self, left: &Contexts, right: &Contexts) -> Result<Contexts, Stop> {
        match (left, right) {
            (Contexts::Some(left), Contexts::Some(right)) => self.apply(left, right, Operator::And),
            (Contexts::None, _) | (_, Contexts::None) => Ok(Contexts::None),
            (Contexts::All, other) | (other, Contexts::All) => Ok(other.clone()),
        }
    }

    pub fn or(&self, left: &Contexts, right: &Contexts) -> Result<Contexts, Stop> {
        match (left, right) {
            (Contexts::Some(left), Contexts::Some(right)) => self.apply(left, right, Operator::Or),
            (Contexts::All, _) | (_, Contexts::All) => Ok(Contexts::All),
            (Contexts::None, other) | (other, Contexts::None) => Ok(other.clone()),
        }
    }

    /// The contexts in which a node has all of `classes`, given those for each class.
    pub fn all(&self, classes: &[ClassId], by_class: &[Contexts]) -> Result<Contexts, Stop> {
        self.meter.spend(1 + classes.len())?;
        if classes.iter().any(|class| by_class[class.index()] == Contexts::None) {
            return Ok(Contexts::None);
        }
        match classes {
            [] => Ok(Contexts::All),
            [only] => Ok(by_class[only.index()].clone()),
            // Each operation copies its result, so one conjunct at a time would be quadratic.
            _ => {
                let (left, right) = classes.split_at(classes.len() / 2);
                self.and(&self.all(left, by_class)?, &self.all(right, by_class)?)
            }
        }
    }

    /// The union, taken in halves as in [`Algebra::all`].
    pub fn any(&self, sets: &[&Contexts]) -> Result<Contexts, Stop> {
        match sets {
            [] => Ok(Contexts::None),
            [only] => Ok(Contexts::clone(only)),
            _ => {
                let (left, right) = sets.split_at(sets.len() / 2);
                self.or(&self.any(left)?, &self.any(right)?)
            }
        }
    }

    /// The contexts of a node in which its own classes, given by `by_class`, form one of the
    /// contexts `of_child`.
    pub fn seen_from_parent(
        &self,
        of_child: &Contexts,
        by_class: &[Contexts],
    ) -> Result<Contexts, Stop> {
        let Contexts::Some(bdd) = of_child else { return Ok(of_child.clone()) };
        let value = |position: usize| &by_class[self.classes[position].index()];
        let constant = |position| match value(position) {
            Contexts::Some(_) => None,
            constant => Some(*constant == Contexts::All),
        };
        if let Some(all) = follow(bdd, constant).as_bool() {
            return Ok(Contexts::constant(all));
        }
        self.meter.spend(OPERATION_WORK + 4 * NODE_WORK * bdd.size())?;
        let fixed = support(bdd).into_iter().filter_map(|p| Some((own(p), constant(p)?)));
        let bdd = bdd.restrict(&fixed.collect::<Vec<_>>());

        // A class that the node merely inherits keeps its variable. The others move to their
        // spares, so that replacing them one by one replaces them all at once.
        let mut replaced = support(&bdd);
        replaced.retain(|&p| *value(p) != self.containing[self.classes[p].index()]);
        let mut nodes = bdd.to_nodes();
        for node in nodes.iter_mut().filter(|node| !node.is_terminal()) {
            if replaced.binary_search(&position_of(node.var)).is_ok() {
                node.var = spare(position_of(node.var));
            }
        }
        let mut result =
            Contexts::new(Bdd::from_nodes(&nodes).map_err(|_| Stop::TooManyVariables)?);
        for &position in replaced.iter().rev() {
            let Contexts::Some(bdd) = &result else { break };
            self.meter.spend(2 * (OPERATION_WORK + 2 * NODE_WORK * bdd.size()))?;
            let [without, with] = [false, true].map(|has| bdd.var_restrict(spare(position), has));
            let gained = self.and(value(position), &Contexts::new(with))?;
            result = self.or(&Contexts::new(without), &gained)?;
        }
        Ok(result)
    }

    fn apply(&self, left: &Rc<Bdd>, right: &Rc<Bdd>, operator: Operator) -> Result<Contexts, Stop> {
        let key = (operator, [left, right].map(Rc::as_ptr));
        let mut recent = self.recent.borrow_mut();
        if let Some((result, _)) = recent.get(&key) {
            return self.meter.spend(NODE_WORK).map(|()| result.clone());
        }
        let result = match operator {
            Operator::And => self.compute(left, right, op_function::and)?,
            Operator::Or => self.compute(left, right, op_function::or)?,
        };
        if recent.len() == MAX_RECENT_RESULTS {
            recent.clear();
        }
        if left.size().max(right.size()).max(result.size()) <= MAX_RECENT_SIZE {
            recent.insert(key, (result.clone(), [left, right].map(Rc::clone)));
        }
        Ok(result)
    }

    /// The library asks `operator` about every pair of nodes. Once the meter objects, it is told
    /// that each pair is false, so that it returns at once.
    fn compute(
        &self,
        left: &Bdd,
        right: &Bdd,
        operator: impl Fn(Option<bool>, Option<bool>) -> Option<bool>,
    ) -> Result<Contexts, Stop> {
        let status = Cell::new(self.meter.spend(OPERATION_WORK));
        let result = Bdd::binary_op(left, right, |left, right| {
            status.set(status.get().and_then(|()| self.meter.spend(NODE_WORK)));
            if status.get().is_ok() { operator(left, right) } else { Some(false) }
        });
        status.get()?;
        self.largest.set(self.largest().max(result.size()));
        Ok(Contexts::new(result))
    }
}
