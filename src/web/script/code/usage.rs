//! What a script does with its strings, as far as single instructions show it.

use rustc_hash::FxHashMap;

use super::ir::{Call, Callee, Intrinsic, Op, Operand, Program, Register, StringIndex};
use super::unused::for_each_operand;
use crate::web::text::{Hole, without_holes};

/// Methods that only look for what a string names, or take it away.
const SEARCHES: [&str; 27] = [
    "querySelector",
    "querySelectorAll",
    "getElementById",
    "getElementsByClassName",
    "getElementsByTagName",
    "closest",
    "matches",
    "find",
    "children",
    "parent",
    "parents",
    "siblings",
    "not",
    "is",
    "hasClass",
    "removeClass",
    "contains",
    "getAttribute",
    "hasAttribute",
    "removeAttribute",
    "removeAttr",
    "addEventListener",
    "removeEventListener",
    "on",
    "one",
    "off",
    "indexOf",
];

#[derive(Default)]
pub struct StringUsage {
    /// The strings that may become names in the document.
    pub names: Vec<StringIndex>,
    /// Each way of joining, as a text with a hole for each part that is no literal.
    pub joins: Vec<String>,
    /// The literals that are replaced, each with the literal that takes its place.
    pub replacements: Vec<[StringIndex; 2]>,
    /// Each module's specifier, whether it must be there, and the byte that imports it.
    pub imports: Vec<(String, bool, u32)>,
}

impl StringUsage {
    pub fn of(program: &Program) -> Self {
        let (mut usage, text) =
            (Self::default(), |index: StringIndex| &*program.strings[index as usize]);
        let mut is_name = vec![false; program.strings.len()];
        for function in &program.functions {
            let mut built: FxHashMap<Register, String> = FxHashMap::default();
            for instruction in &function.code {
                let mut name = |operand| {
                    if let Operand::String(index) = operand {
                        is_name[index as usize] = true;
                    }
                };
                match instruction.op {
                    Op::Equal { .. } | Op::Load { .. } => {}
                    Op::Call(ref call) => {
                        if let Callee::Method { object, .. } = call.callee {
                            name(object);
                        }
                        if !is_search(call, program) {
                            call.arguments.iter().for_each(|it| name(it.value));
                        }
                        usage.replacements.extend(replacement(call, program));
                    }
                    Op::Object(ref properties) => properties.iter().for_each(|&(key, value)| {
                        [Operand::String(key), value].into_iter().for_each(&mut name)
                    }),
                    ref other => for_each_operand(other, name),
                }
                match instruction.op {
                    Op::Concat(ref parts) => {
                        drop(built.insert(instruction.result, join(parts, program)))
                    }
                    Op::Add(left, right) => {
                        drop(built.insert(instruction.result, join(&[left, right], program)))
                    }
                    Op::Call(ref call) => usage.joins.extend(
                        joint(call, program)
                            .map(|it| join(&[Operand::Null, it, Operand::Null], program)),
                    ),
                    Op::Intrinsic(
                        which @ (Intrinsic::Import | Intrinsic::ImportLater),
                        ref operands,
                    ) => {
                        let known = match operands[..] {
                            [Operand::Local(register)] => built.get(&register).cloned(),
                            _ => None,
                        };
                        let specifier = known.unwrap_or_else(|| join(operands, program));
                        usage.imports.push((
                            specifier,
                            which == Intrinsic::Import,
                            instruction.offset,
                        ));
                    }
                    _ => {}
                }
            }
            usage.joins.extend(built.into_values());
        }
        usage.names =
            (0..).zip(is_name).filter_map(|(index, is_name)| is_name.then_some(index)).collect();
        // A prefix or a suffix may reach its concatenation through a variable.
        for &index in &usage.names {
            let open = |is_open: bool| is_open.then_some(Operand::Null);
            let [before, after] =
                [text(index).starts_with(['-', '_']), text(index).ends_with(['-', '_'])].map(open);
            if before.or(after).is_some() {
                let parts: Vec<_> =
                    before.into_iter().chain([Operand::String(index)]).chain(after).collect();
                usage.joins.push(join(&parts, program));
            }
        }
        usage
    }
}

fn method<'p>(call: &Call, program: &'p Program) -> Option<&'p str> {
    let Callee::Method { key: Operand::String(name), .. } = call.callee else { return None };
    Some(&program.strings[name as usize])
}

fn is_search(call: &Call, program: &Program) -> bool {
    method(call, program).is_some_and(|name| SEARCHES.contains(&name))
}

/// The literal that a call puts between other strings.
fn joint(call: &Call, program: &Program) -> Option<Operand> {
    let position = match method(call, program)? {
        "join" | "concat" => 0,
        "replace" | "replaceAll" => 1,
        _ => return None,
    };
    call.arguments.get(position).map(|it| it.value).filter(|it| matches!(it, Operand::String(_)))
}

fn replacement(call: &Call, program: &Program) -> Option<[StringIndex; 2]> {
    let is_replace = method(call, program)?.starts_with("replace");
    match [call.arguments.first()?.value, call.arguments.get(1)?.value] {
        [Operand::String(old), Operand::String(new)] if is_replace => Some([old, new]),
        _ => None,
    }
}

fn join(parts: &[Operand], program: &Program) -> String {
    let mut joined = String::new();
    for &part in parts {
        match part {
            Operand::String(index) => {
                joined.push_str(&without_holes(&program.strings[index as usize]))
            }
            Operand::Number | Operand::Integer(_) => joined.push(Hole::Number.character()),
            _ => joined.push(Hole::Idle.character()),
        }
    }
    joined
}
