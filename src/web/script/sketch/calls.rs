//! What a call may pass on, by the name of its method.

use std::sync::Arc;

use smallvec::SmallVec;

use super::graph::{Edit, Graph, Node, Piece, Source};
use crate::web::script::code::ir::{Intrinsic, Op, Operand, Program};
use crate::web::text::{Constant, Method, Pattern};

/// A constant as the code has it.
#[derive(Clone, Copy)]
pub enum Written<'p> {
    String(&'p Arc<str>),
    Integer(i32),
    Pattern([&'p Arc<str>; 2]),
}

#[derive(Clone, Copy)]
pub struct Value<'p> {
    pub node: Node,
    pub constant: Option<Written<'p>>,
    pub is_closure: bool,
}

pub fn constant<'p>(
    operand: Operand,
    definition: Option<&Op>,
    program: &'p Program,
) -> Option<Written<'p>> {
    let string = |index| &program.strings[index as usize];
    match (operand, definition) {
        (Operand::String(index), _) => Some(Written::String(string(index))),
        (Operand::Integer(value), _) => Some(Written::Integer(value)),
        (_, Some(Op::Intrinsic(Intrinsic::RegExp, operands))) => match **operands {
            [Operand::String(source), Operand::String(flags)] => {
                Some(Written::Pattern([source, flags].map(string)))
            }
            _ => None,
        },
        _ => None,
    }
}

impl<'p> Value<'p> {
    fn piece(self) -> Piece<'p> {
        match self.constant {
            Some(Written::String(literal)) => Piece::Literal(literal),
            _ => Piece::Value(self.node),
        }
    }

    fn constant(self) -> Option<Constant> {
        Some(match self.constant? {
            Written::String(literal) => Constant::String(Arc::clone(literal)),
            Written::Integer(value) => Constant::Integer(value),
            Written::Pattern([source, flags]) => {
                Constant::Pattern(Arc::new(Pattern::new(Arc::clone(source), Arc::clone(flags))))
            }
        })
    }
}

pub struct CallSite<'p> {
    pub callee: Node,
    /// Empty for a call of no method.
    pub name: &'p str,
    /// With the node that gets the items which are added to it.
    pub receiver: Option<(Value<'p>, Node)>,
    /// The receiver's items, if it is an array literal.
    pub items: Vec<Piece<'p>>,
    pub arguments: SmallVec<[Value<'p>; 4]>,
    pub is_spread: bool,
    pub result: Node,
}

impl<'p> CallSite<'p> {
    /// Returns the joins that the call makes.
    pub fn add_to(&self, graph: &mut Graph<'p>) -> Vec<Vec<Piece<'p>>> {
        let Self { callee, name, is_spread, result, .. } = *self;
        let arguments: SmallVec<[Node; 4]> = self.arguments.iter().map(|it| it.node).collect();
        graph.hint(Source::Open, result);
        graph.call(callee, &arguments, is_spread, result);
        self.call_back(graph);
        let Some((receiver, home)) = self.receiver else {
            // Most functions that make a string make it of their arguments.
            arguments.iter().for_each(|&it| graph.link(Source::Node(it), result));
            return Vec::new();
        };
        let mut joins = Vec::new();
        match name {
            "call" | "apply" | "bind" => {
                let shifted = arguments.get(1..).unwrap_or_default();
                graph.call(receiver.node, shifted, is_spread || name == "apply", result);
            }
            "push" | "unshift" | "splice" | "fill" | "add" | "set" => {
                arguments.iter().for_each(|&it| graph.link(Source::Node(it), home));
            }
            "concat" => {
                joins.push([receiver].iter().chain(&self.arguments).map(|it| it.piece()).collect())
            }
            "join" => joins
                .extend(self.arguments.first().map(|it| self.joined(graph, receiver, it.piece()))),
            "padStart" | "padEnd" | "repeat" => {
                let filler = self.arguments.get(1).unwrap_or(&receiver).piece();
                joins.extend([
                    vec![filler, Piece::Value(result)],
                    vec![Piece::Value(result), filler],
                ]);
            }
            "replace" | "replaceAll" if let Some(new) = self.arguments.get(1) => {
                let around = Piece::Value(graph.node_from([Source::Open]));
                if matches!(new.piece(), Piece::Literal(literal) if literal.contains(char::is_alphabetic))
                {
                    joins.push(vec![around, new.piece(), around]);
                }
            }
            _ => {}
        }
        if matches!(name, "add" | "toggle" | "setAttribute" | "attr") || name.ends_with("Class") {
            let is_other =
                |it: &Value| matches!(it.piece(), Piece::Literal(literal) if literal != "class");
            let is_attribute = matches!(name, "setAttribute" | "attr");
            if !(is_attribute && self.arguments.first().is_some_and(is_other)) {
                graph.classes.extend(arguments.iter().skip(usize::from(is_attribute)));
            }
        }
        let edit = self.edit(receiver);
        graph.cuts.extend(edit.as_ref().filter(|it| it.new.is_empty()).map(|_| result));
        graph.edits.extend(edit);
        if !gives_no_string(name) {
            graph.link(
                if name == "split" { Source::Split } else { Source::Node }(receiver.node),
                result,
            );
            // The argument of a getter says what to get, and is no part of that.
            let is_getter = name.starts_with("get")
                || name.starts_with("query")
                || matches!(name, "attr" | "data" | "prop" | "find" | "closest");
            for &argument in arguments.iter().filter(|_| !is_getter) {
                let source = if matches!(name, "values" | "entries") {
                    Source::Values
                } else {
                    Source::Node
                };
                graph.link(source(argument), result);
                if matches!(name, "keys" | "entries") {
                    graph.hint(Source::Keys(argument), result);
                }
            }
        }
        joins
    }

    /// A function that is passed may be called with the rest of what is passed, or with its items.
    fn call_back(&self, graph: &mut Graph<'p>) {
        let visits =
            matches!(self.name, "forEach" | "map" | "flatMap" | "filter" | "then" | "each");
        // Helpers such as `each(object, callback)` give its keys too.
        let is_listed =
            self.arguments.first().is_some_and(|it| it.is_closure) || self.arguments.len() == 1;
        for callback in self.arguments.iter().filter(|it| it.is_closure || visits) {
            let others = self.receiver.iter().map(|it| &it.0).chain(&self.arguments);
            let others =
                others.filter(|it| !it.is_closure).flat_map(|it| {
                    [Source::Values(it.node), Source::Keys(it.node)]
                        .into_iter()
                        .take(if is_listed { 1 } else { 2 })
                });
            let given = graph.node_from(others);
            graph.call(callback.node, &[given], true, self.result);
        }
    }

    fn joined(&self, graph: &mut Graph<'p>, list: Value, joint: Piece<'p>) -> Vec<Piece<'p>> {
        if self.items.len() > 1 && !self.is_spread {
            return self.items.iter().flat_map(|&item| [joint, item]).skip(1).collect();
        }
        let items = graph.node_from([Source::Node(list.node)]);
        vec![Piece::Value(self.result), joint, Piece::Value(items)]
    }

    fn edit(&self, receiver: Value<'p>) -> Option<Edit<'p>> {
        let subject = receiver.node;
        let method = match self.name {
            "exec" => {
                let (subject, arguments) =
                    (self.arguments.first()?.node, [receiver.constant()?, Constant::Undefined]);
                return Some(Edit { method: Method::Match, subject, arguments, new: "" });
            }
            "slice" => Method::Slice,
            "substring" => Method::Substring,
            "substr" => Method::Substr,
            "split" => Method::Split,
            "match" => Method::Match,
            "replace" => Method::Replace,
            "replaceAll" => Method::ReplaceAll,
            _ => return None,
        };
        let first = self.arguments.first()?.constant()?;
        let (second, new) = match self.arguments.get(1) {
            Some(new) if method.replaces() => match new.piece() {
                Piece::Literal(new) => (Constant::Undefined, new),
                Piece::Value(_) => return None,
            },
            Some(second) => (second.constant()?, ""),
            None => (Constant::Undefined, ""),
        };
        Some(Edit { method, subject, arguments: [first, second], new })
    }
}

/// The standard methods that give a number or a truth value.
fn gives_no_string(name: &str) -> bool {
    matches!(
        name,
        "indexOf"
            | "lastIndexOf"
            | "includes"
            | "has"
            | "hasOwnProperty"
            | "test"
            | "startsWith"
            | "endsWith"
            | "charCodeAt"
            | "push"
            | "some"
            | "every"
            | "min"
            | "max"
            | "abs"
            | "round"
            | "floor"
            | "ceil"
            | "pow"
            | "sqrt"
            | "toFixed"
            | "findIndex"
            | "isArray"
    )
}
