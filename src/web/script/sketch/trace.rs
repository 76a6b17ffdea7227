//! Going back from a value to the strings and joins near it.

use super::graph::{FunctionId, Graph, Member, Node, Source};
use crate::web::text::{JOINTS, is_name_character};

/// A trace takes this many sources from one node or object.
const MAX_SOURCES: usize = 400;
/// What so many steps find is most likely a value, since no guess has led astray yet.
const MAX_DIRECT_DEPTH: u16 = 4;
const MAX_NEARBY_DEPTH: u16 = 8;

/// How far a trace goes.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Reach {
    /// It finds all that the value can be, or nothing.
    Certain,
    Near,
    Far,
    /// From a class, also into the keys of class objects.
    Class,
}

impl Reach {
    /// How many nodes it visits, the nearest first.
    fn nodes(self) -> usize {
        match self {
            Self::Near => 24,
            Self::Class => 48,
            Self::Certain | Self::Far => 300,
        }
    }
}

#[derive(Default)]
pub struct Trace<'p> {
    pub literals: Vec<&'p str>,
    pub joins: Vec<u32>,
    /// How many of the joins were found within a few steps, as the arguments of a helper are.
    pub direct_joins: usize,
    /// It may be a piece that was cut out of a string.
    pub is_cut: bool,
    /// The properties that it is read from, the nearest first.
    pub fields: Vec<Node>,
    /// The nearby ones among them in which too many values meet.
    pub crowded: Vec<Node>,
    pub has_number: bool,
    /// The value may be something else too.
    pub is_open: bool,
    /// It was made to be certain, so it is all or nothing.
    pub is_certain: bool,
}

impl Trace<'_> {
    /// Whether it is a joint, or else empty.
    pub fn is_joint(&self) -> bool {
        self.literals.iter().any(|it| !it.is_empty())
            && self.literals.iter().all(|it| it.chars().all(|it| JOINTS.contains(&it)))
    }

    pub fn has_word(&self) -> bool {
        self.literals.iter().any(|it| it.contains(char::is_alphabetic))
    }
}

/// What is wanted of the objects among a node's values.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Want {
    Nothing,
    Field(Node),
    Values,
    Keys,
}

#[derive(Clone, Copy)]
struct Step {
    node: Node,
    want: Want,
    /// Each word of a string counts alone.
    is_split: bool,
    /// The function whose result this is. The call has passed on its own arguments already.
    inside: Option<FunctionId>,
    depth: u16,
}

pub struct Tracer<'g, 'p> {
    graph: &'g Graph<'p>,
    /// For each node and kind of want, the last trace that visited it.
    visited_by: Vec<[u32; 4]>,
    count: u32,
    steps: Vec<Step>,
}

impl<'g, 'p> Tracer<'g, 'p> {
    pub fn new(graph: &'g Graph<'p>) -> Self {
        Self { graph, visited_by: vec![[0; 4]; graph.node_count()], count: 0, steps: Vec::new() }
    }

    pub fn trace(&mut self, node: Node, reach: Reach) -> Trace<'p> {
        let (mut trace, mut next) =
            (Trace { is_certain: reach == Reach::Certain, ..Trace::default() }, 0);
        self.count += 1;
        self.steps.clear();
        self.visit(Step {
            node,
            want: if reach == Reach::Class { Want::Keys } else { Want::Nothing },
            inside: None,
            is_split: false,
            depth: 0,
        });
        while let Some(&step) = self.steps.get(next) {
            next += 1;
            let step = Step { depth: step.depth + 1, ..step };
            trace.is_cut |= step.depth <= MAX_NEARBY_DEPTH
                && next <= Reach::Near.nodes()
                && self.graph.cuts.contains(&step.node);
            trace.is_open |=
                next > reach.nodes() || self.graph.sources(step.node).nth(MAX_SOURCES).is_some();
            for source in self.graph.sources(step.node).take(MAX_SOURCES) {
                self.follow(source, step, &mut trace);
            }
            if trace.is_open && reach == Reach::Certain {
                return Trace { is_open: true, is_certain: true, ..Trace::default() };
            } else if next > reach.nodes() {
                break;
            }
        }
        trace
    }

    fn follow(&mut self, source: Source<'p>, step: Step, trace: &mut Trace<'p>) {
        let graph = self.graph;
        trace.is_open |= !matches!(
            source,
            Source::Literal(_)
                | Source::Number
                | Source::Join(_)
                | Source::Node(_)
                | Source::Argument(..)
        );
        if let Source::Property { field, .. } = source {
            trace.fields.push(field);
        }
        match source {
            Source::Literal(literal) if step.is_split => {
                trace.literals.extend(literal.split(|it| !is_name_character(it)))
            }
            Source::Split(node) => self.visit(Step { node, is_split: true, ..step }),
            // A class may be given as a function that makes it, and so may the content of a box.
            Source::Closure(function) if matches!(step.want, Want::Keys | Want::Field(_)) => {
                self.follow(Source::Result(function), step, trace)
            }
            Source::Literal(literal) => trace.literals.push(literal),
            Source::Number => trace.has_number = true,
            Source::Join(join) => {
                trace.joins.push(join);
                trace.direct_joins += usize::from(step.depth <= MAX_DIRECT_DEPTH);
                // In `name + modifiers`, all but the first may be empty.
                if trace.is_open
                    && let Some(node) = graph.joins[join as usize].first_of_bare_values()
                {
                    self.visit(Step { node, ..step });
                }
            }
            Source::Node(node) => self.visit(Step { node, ..step }),
            Source::Property { field, .. } if !graph.is_crowded(field) => {
                self.visit(Step { node: field, inside: None, ..step });
            }
            // A box such as `ref('dark')` stands for its content, as a list does for its items.
            Source::Property { field, object } => {
                if step.depth <= MAX_NEARBY_DEPTH && step.want == Want::Nothing {
                    trace.crowded.push(field);
                }
                self.visit(Step { node: object, want: Want::Field(field), ..step })
            }
            Source::Values(node) => self.visit(Step { node, want: Want::Values, ..step }),
            Source::Keys(node) => self.visit(Step { node, want: Want::Keys, ..step }),
            Source::Object(object) => {
                // The declaration of a property, as in `{ default: 'ui' }`, stands for its value.
                let is_wanted = |it: &&Member| {
                    step.want != Want::Nothing || matches!(it.key, Source::Literal("default"))
                };
                for member in
                    graph.objects[object as usize].iter().take(MAX_SOURCES).filter(is_wanted)
                {
                    let source = match step.want {
                        Want::Keys => member.key,
                        Want::Field(field) if member.field != Some(field) => continue,
                        _ => member.value,
                    };
                    self.follow(source, Step { want: Want::Nothing, ..step }, trace);
                }
            }
            Source::Argument(node, function) if step.inside != Some(function) => {
                self.visit(Step { node, inside: None, ..step });
            }
            Source::Result(function) => {
                let node = graph.functions[function as usize].returned;
                self.visit(Step { node, inside: Some(function), ..step });
            }
            Source::Argument(..) | Source::Closure(_) | Source::Open => {}
        }
    }

    fn visit(&mut self, step: Step) {
        let kind = match step.want {
            Want::Nothing => 0,
            Want::Field(_) => 1,
            Want::Values => 2,
            Want::Keys => 3,
        };
        if std::mem::replace(&mut self.visited_by[step.node.index()][kind], self.count)
            != self.count
        {
            self.steps.push(step);
        }
    }
}
