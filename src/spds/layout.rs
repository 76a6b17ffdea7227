//! Which variables an instance declares, and in what order.

use super::pushdown::{Expression, Storage, Variable, VariableId};
use crate::simplify::{Scope, System};

/// What the variables must be able to say, beyond what the rules read.
pub struct Needs {
    /// Every variable of the paper's encoding, read or not.
    pub everything: bool,
    pub bottom: bool,
    pub highest_place: usize,
    pub most_room: usize,
}

#[derive(Default)]
pub struct Layout {
    pub variables: Vec<Variable>,
    /// The node is the root, so even `<up> true` fails.
    pub root: Option<VariableId>,
    /// The frame is the first.
    pub bottom: Option<VariableId>,
    /// A child has just been left, so `<down> true` holds.
    pub pop: Option<VariableId>,
    /// The number of the node's written children: see [`super::places`].
    pub place: Number,
    /// How many levels may grow below the node.
    pub room: Number,
    /// `y`: the node has the class.
    pub own: Vec<VariableId>,
    /// `z`: its parent has the class.
    pub parent: Vec<Option<VariableId>>,
    /// `x`: the child just left has the class.
    pub child: Vec<Option<VariableId>>,
}

impl Layout {
    pub fn new(system: &System, needs: Needs) -> Self {
        let read = |scope: Scope| {
            let mut classes = vec![needs.everything; system.classes.len()];
            let mut existence = needs.everything;
            for rule in system.rules.iter().filter(|rule| rule.scope == scope) {
                existence |= rule.needs.classes().is_empty();
                rule.needs.classes().iter().for_each(|class| classes[class.index()] = true);
            }
            (classes, existence)
        };
        let (read_above, asks_for_parent) = read(Scope::Parent);
        let (read_below, asks_for_child) = read(Scope::Child);

        let mut variables = Vec::new();
        let mut declare = |name: String, storage| {
            variables.push(Variable { name, storage });
            VariableId(variables.len() - 1)
        };
        let mut layout = Self {
            pop: asks_for_child.then(|| declare("pop".into(), Storage::Global)),
            root: asks_for_parent.then(|| declare("root".into(), Storage::Local)),
            bottom: needs.bottom.then(|| declare("bottom".into(), Storage::Local)),
            ..Self::default()
        };
        let mut number = |name: &str, highest: usize| {
            let bits = 0..usize::BITS - highest.leading_zeros();
            Number(bits.map(|bit| declare(format!("{name}{bit}"), Storage::Local)).collect())
        };
        layout.place = number("place", needs.highest_place);
        layout.room = number("room", needs.most_room);
        // A class's variables are copied to each other, so a BDD wants them side by side.
        for class in 0..system.classes.len() {
            let mut declare = |letter, storage| declare(format!("{letter}{class}"), storage);
            layout.child.push(read_below[class].then(|| declare('x', Storage::Global)));
            layout.own.push(declare('y', Storage::Local));
            layout.parent.push(read_above[class].then(|| declare('z', Storage::Local)));
        }
        Self { variables, ..layout }
    }
}

/// A number in binary, lowest bit first.
#[derive(Default)]
pub struct Number(Vec<VariableId>);

impl Number {
    pub fn is_declared(&self) -> bool {
        !self.0.is_empty()
    }

    /// The bits that are true in `value`.
    pub fn ones(&self, value: usize) -> impl Iterator<Item = VariableId> {
        self.0.iter().enumerate().filter(move |(bit, _)| value >> bit & 1 == 1).map(|(_, &id)| id)
    }

    pub fn equals(&self, value: usize) -> Expression {
        Expression::all(self.0.iter().enumerate().map(|(bit, &id)| match value >> bit & 1 {
            1 => Expression::Is(id),
            _ => Expression::IsNot(id),
        }))
    }

    pub fn is_positive(&self) -> Expression {
        Expression::any(self.0.iter().copied().map(Expression::Is))
    }

    /// Each bit of the number less one: it flips if all the bits below are false.
    pub fn decremented(&self) -> impl Iterator<Item = (VariableId, Expression)> {
        self.0.iter().enumerate().map(|(bit, &id)| {
            let lower = Expression::any(self.0[..bit].iter().copied().map(Expression::Is));
            let stays = Expression::all([Expression::Is(id), lower]);
            let borrows = Expression::all(self.0[..=bit].iter().copied().map(Expression::IsNot));
            (id, Expression::any([stays, borrows]))
        })
    }
}
