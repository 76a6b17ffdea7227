//! From a simple system to a pushdown system.

use super::layout::{Layout, Needs};
use super::places::{Birth, Places};
use super::pushdown::{Action, Addition, Expression, Pushdown, Transition, VariableId};
use super::{Instance, header};
use crate::model::{Label, Model};
use crate::simplify::{Effect, Scope, SimpleRule};

/// The pushdown system, and what its variables mean.
pub fn pushdown(instance: &Instance) -> (Pushdown, Vec<String>) {
    let &Instance { model, ref system, target, at_start, ref parent, room, .. } = instance;
    let literal = instance.request.literal;
    let mut places = Places::default();
    let first = places.add(&instance.start());
    let births: Vec<Option<Birth>> = (system.rules.iter())
        .map(|rule| match &rule.effect {
            Effect::Append { tree, .. } => Some(places.add(tree)),
            Effect::Add(_) => None,
        })
        .collect();
    let needs = Needs {
        everything: literal,
        bottom: at_start && !(literal && parent.is_none()),
        highest_place: places.highest(),
        most_room: room.unwrap_or(0),
    };
    let encoder = Encoder { layout: Layout::new(system, needs), room };
    let layout = &encoder.layout;

    let rules = system.rules.iter().zip(&births);
    let mut transitions: Vec<Transition> =
        rules.map(|(rule, birth)| encoder.rule(model, rule, birth.as_ref())).collect();
    transitions.extend(places.children().map(|(place, child)| {
        encoder.push(layout.place.equals(place), child, "a written child".into())
    }));
    transitions.extend(encoder.pop());
    transitions.retain(|transition| transition.guard != Expression::FALSE);
    let sweep = if literal { Vec::new() } else { take_additions(&mut transitions) };

    let first_frame = layout.bottom.or(layout.root).filter(|_| at_start);
    let goal = first_frame.into_iter().chain([layout.own[target.index()]]);
    let goal = Expression::all(goal.map(Expression::Is));
    let (start, legend) = (encoder.start(&first, parent.as_ref()), legend(instance, layout));
    (Pushdown { variables: encoder.layout.variables, start, sweep, transitions, goal }, legend)
}

fn legend(instance: &Instance, layout: &Layout) -> Vec<String> {
    let roles = [
        (true, "yN: the node has class N"),
        (layout.parent.iter().any(Option::is_some), "zN: its parent has class N"),
        (layout.child.iter().any(Option::is_some), "xN: the child just left has class N"),
        (layout.pop.is_some(), "pop: a child has just been left"),
        (layout.root.is_some(), "root: the node is the root"),
        (layout.bottom.is_some(), "bottom: the node is the one that the run starts at"),
        (layout.place.is_declared(), "place: in binary, which children the node is written with"),
        (layout.room.is_declared(), "room: in binary, how many levels may grow below the node"),
    ];
    header::legend(instance, &roles, |class| {
        let class = class.index();
        let copies = [Some(layout.own[class]), layout.parent[class], layout.child[class]];
        let names = copies.into_iter().flatten().map(|id| layout.variables[id.0].name.as_str());
        names.collect::<Vec<_>>().join(" ")
    })
}

/// Moves the transitions that only add into a sweep.
fn take_additions(transitions: &mut Vec<Transition>) -> Vec<Addition> {
    let mut sweep = Vec::new();
    for Transition { guard, action, origin } in std::mem::take(transitions) {
        match action {
            Action::Set(locals) => sweep.push(Addition { guard, locals, origin }),
            _ => transitions.push(Transition { guard, action, origin }),
        }
    }
    sweep
}

struct Encoder {
    layout: Layout,
    /// How many levels may grow below the first frame.
    room: Option<usize>,
}

impl Encoder {
    /// The locals that say what a node was born as.
    fn born(&self, birth: &Birth) -> impl Iterator<Item = VariableId> {
        let classes = birth.label.classes().iter().map(|class| self.layout.own[class.index()]);
        classes.chain(self.layout.place.ones(birth.place))
    }

    fn start(&self, first: &Birth, parent: Option<&Label>) -> Vec<VariableId> {
        let layout = &self.layout;
        let above = parent.map_or(&[][..], Label::classes);
        (self.born(first))
            .chain(above.iter().filter_map(|class| layout.parent[class.index()]))
            .chain(layout.root.filter(|_| parent.is_none()))
            .chain(layout.bottom)
            .chain(layout.room.ones(self.room.unwrap_or(0)))
            .collect()
    }

    fn rule(&self, model: &Model, rule: &SimpleRule, birth: Option<&Birth>) -> Transition {
        let layout = &self.layout;
        let exists = match rule.scope {
            Scope::Here => None,
            Scope::Parent => layout.root.map(Expression::IsNot),
            Scope::Child => layout.pop.map(Expression::Is),
        };
        let needed = rule.needs.classes().iter().filter_map(|class| match rule.scope {
            Scope::Here => Some(layout.own[class.index()]),
            Scope::Parent => layout.parent[class.index()],
            Scope::Child => layout.child[class.index()],
        });
        let guard = Expression::all(exists.into_iter().chain(needed.map(Expression::Is)));
        let origin = rule.source.map_or("a subformula", |source| &model.rules[source].name).into();
        if let Some(birth) = birth {
            return self.push(guard, birth, origin);
        }
        let added = rule.adds().iter().map(|class| layout.own[class.index()]).collect();
        Transition { guard, action: Action::Set(added), origin }
    }

    fn push(&self, guard: Expression, birth: &Birth, origin: String) -> Transition {
        let layout = &self.layout;
        let has_room = self.room.map(|_| layout.room.is_positive());
        let values = (self.born(birth).map(|local| (local, Expression::TRUE)))
            .chain(self.copies_of_own(&layout.parent))
            .chain(layout.room.decremented());
        let guard = Expression::all([guard].into_iter().chain(has_room));
        Transition { guard, action: Action::Push(values.collect()), origin }
    }

    /// There is no need to go back up if no rule looks at a child.
    fn pop(&self) -> Option<Transition> {
        let layout = &self.layout;
        let flag = layout.pop.map(|pop| (pop, Expression::TRUE));
        let values: Vec<_> = flag.into_iter().chain(self.copies_of_own(&layout.child)).collect();
        (!values.is_empty()).then(|| Transition {
            guard: Expression::all(layout.root.map(Expression::IsNot)),
            action: Action::Pop(values),
            origin: "back to the parent".into(),
        })
    }

    fn copies_of_own(
        &self,
        copies: &[Option<VariableId>],
    ) -> impl Iterator<Item = (VariableId, Expression)> {
        let pairs = copies.iter().zip(&self.layout.own);
        pairs.filter_map(|(&copy, &own)| Some((copy?, Expression::Is(own))))
    }
}
