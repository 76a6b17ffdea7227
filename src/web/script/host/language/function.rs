//! `call`, `apply` and `bind`, and code that is made from text.

use super::array::join;
use crate::web::script::flow::{Arguments, Call, Flow, Model, RequestKind, kind};
use crate::web::script::solver::Cell;

/// A longer function is taken not to be read as text.
const MAX_SOURCE: usize = 2_000;

pub fn method(name: &str) -> Option<Model> {
    Some(match name {
        "call" => |f, c| {
            let (this, arguments) = (f.arg(c, 0), f.skip_arguments(&c.arguments, 1));
            f.call(c.this, this, arguments)
        },
        "apply" => |f, c| {
            let [this, list] = f.args(c);
            f.call(c.this, this, spread(list))
        },
        "bind" => |f, c| {
            let (this, first) = (f.arg(c, 0), f.skip_arguments(&c.arguments, 1));
            bind(f, c.this, this, first)
        },
        "toString" => |f, c| {
            let native = f.string("function () { [native code] }");
            let result = f.union([native]);
            f.each(c.this, move |f, value| {
                let source =
                    f.source_of(value).filter(|it| it.len() <= MAX_SOURCE).map(str::to_owned);
                let source = f.string(&source.unwrap_or_default());
                f.flow(source, result);
            });
            result
        },
        _ => return None,
    })
}

pub fn spread(list: Cell) -> Arguments {
    Arguments { fixed: Default::default(), spread: Some(list) }
}

/// Any number of arguments, each with any of these values.
pub fn repeated(f: &mut Flow, values: Cell) -> Arguments {
    spread(f.array_of(values))
}

pub fn bind(f: &mut Flow, functions: Cell, this: Cell, first: Arguments) -> Cell {
    f.function("bound", move |f, c| {
        let arguments = match first.spread {
            None => Arguments {
                fixed: first.fixed.iter().chain(&c.arguments.fixed).copied().collect(),
                ..c.arguments
            },
            Some(rest) => {
                let all = [f.items(rest), f.any_argument(&c.arguments, 0)];
                let all = f.union(all);
                Arguments { spread: Some(f.array_of(all)), ..first.clone() }
            }
        };
        if c.is_construct {
            f.construct(functions, arguments)
        } else {
            f.call(functions, this, arguments)
        }
    })
}

pub fn evaluate(f: &mut Flow, code: Cell) -> Cell {
    let (strings, others) =
        (f.only(code, kind::STRINGS | kind::VAGUE), f.only(code, !kind::STRINGS));
    let value = f.request(RequestKind::Evaluation, strings);
    let result = f.union([value, others]);
    f.or(result, kind::UNDEFINED)
}

/// `Function(…parameters, body)`. It is made `async`, so that either kind of body can be read.
pub fn construct(f: &mut Flow, c: &Call) -> Cell {
    let mut parts = vec![f.string("(async function(")];
    match (c.arguments.spread, c.arguments.fixed.split_last()) {
        (None, Some((&body, parameters))) => {
            let comma = f.string(",");
            parts.extend(parameters.iter().flat_map(|&parameter| [parameter, comma]));
            parts.extend([f.string("){"), body]);
        }
        (None, None) => parts.push(f.string("){")),
        (Some(_), _) => {
            let (all, joint) = (f.array(&c.arguments, 0), f.string(","));
            parts.extend([f.string("){"), join(f, all, joint)]);
        }
    }
    parts.push(f.string("\n})"));
    let code = f.concat(&parts);
    f.request(RequestKind::Evaluation, code)
}
