//! Scripts that are not followed: all their values are unknown, so each name counts just once.
//!
//! What such a script reads escapes, and what it writes is unknown. Only a global that it uses at
//! once, as in `Object.keys(x)`, is still known there.

use rustc_hash::FxHashSet;

use super::kind;
use super::state::{Flow, Site};
use super::value::{Arguments, Key, Property};
use crate::web::dom::Cause;
use crate::web::script::code::ir::{
    Callee, Instruction, Intrinsic, Op, Operand, Program, StringIndex,
};
use crate::web::script::solver::Cell;
use crate::web::script::summary::{Effect, Guess, ScriptId};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Subject {
    Unknown,
    Window,
    Exports,
    Global(StringIndex),
}

/// A key or a specifier, if it is written in the code.
type Written = Option<StringIndex>;

#[derive(Clone, PartialEq, Eq, Hash)]
enum Use {
    /// Passes it on.
    Whole(Subject),
    Read(Subject, Written),
    Write(Subject, Written),
    Method(Subject, Written),
    /// Calls a global with these arguments, or constructs it.
    Call {
        global: StringIndex,
        arguments: Option<Vec<Written>>,
        is_construct: bool,
    },
    Import(Intrinsic, Written),
    Intrinsic(Intrinsic),
}

impl Flow {
    /// Adds all that the script may do, and returns its value.
    pub(super) fn run_unfollowed(&mut self, script: ScriptId) -> Cell {
        let (program, region) = (self.frames.program(script), self.script_region(script));
        let place = |offset| Site {
            region,
            cause: Cause::Script { script, offset },
            activation: None,
            depth: 0,
        };
        self.site = place(0);
        self.enter_unfollowed();
        self.effect(Effect::Assume(Guess::EscapedValues));
        // It may set any of the properties that it names, and on an element those are attributes.
        self.use_computed_names(true);
        let mut seen = FxHashSet::default();
        for_each_use(&program, |used, offset| {
            if !seen.contains(&used) {
                self.site = place(offset);
                let result = self.apply_use(script, &used);
                self.escape(result);
                seen.insert(used);
            }
        });
        self.of(kind::UNKNOWN)
    }

    fn subject(&mut self, script: ScriptId, subject: Subject) -> Cell {
        match subject {
            Subject::Unknown => self.of(kind::UNKNOWN),
            Subject::Window => self.of(kind::WINDOW),
            Subject::Exports => self.exports(script),
            Subject::Global(name) => {
                let (window, name) = (self.of(kind::WINDOW), self.written(script, Some(name)));
                self.load(window, name)
            }
        }
    }

    fn written(&mut self, script: ScriptId, string: Written) -> Cell {
        match string {
            Some(index) => self.literal(script as usize, index),
            None => self.of(kind::UNKNOWN),
        }
    }

    fn apply_use(&mut self, script: ScriptId, used: &Use) -> Cell {
        let unknown = self.of(kind::UNKNOWN);
        let anything = Arguments { fixed: Default::default(), spread: Some(unknown) };
        match *used {
            Use::Whole(subject) => self.subject(script, subject),
            Use::Read(subject, key) | Use::Method(subject, key) => {
                let (object, key) = (self.subject(script, subject), self.written(script, key));
                match used {
                    Use::Read(..) => self.load(object, key),
                    _ => self.call_method(object, key, anything),
                }
            }
            Use::Write(subject, key) => {
                let (object, key) = (self.subject(script, subject), self.written(script, key));
                self.each_key(key, move |flow, property| match property {
                    Property { key: Key::Name(name), .. }
                        if subject == Subject::Unknown && !flow.is_of_nodes(name) =>
                    {
                        flow.note_written(name);
                    }
                    _ => flow.store_property(object, property, unknown),
                });
                Cell::EMPTY
            }
            Use::Call { global, ref arguments, is_construct } => {
                let callee = self.subject(script, Subject::Global(global));
                let arguments = arguments.as_ref().map_or(anything, |all| Arguments {
                    fixed: all.iter().map(|&it| self.written(script, it)).collect(),
                    spread: None,
                });
                if is_construct {
                    self.construct(callee, arguments)
                } else {
                    self.call_back(callee, arguments)
                }
            }
            Use::Import(which, specifier) => {
                let specifier = self.written(script, specifier);
                self.intrinsic(which, &[specifier])
            }
            Use::Intrinsic(Intrinsic::Delete) => {
                self.delete(unknown, unknown);
                Cell::EMPTY
            }
            Use::Intrinsic(which @ (Intrinsic::Throw | Intrinsic::OwnClasses)) => {
                self.intrinsic(which, &[unknown])
            }
            Use::Intrinsic(which) => self.intrinsic(which, &[]),
        }
    }
}

/// Calls back with each use and its offset, repeats included.
fn for_each_use(program: &Program, mut visit: impl FnMut(Use, u32)) {
    /// The arguments of a call of a global are told apart this far.
    const MAX_ARGUMENTS: usize = 4;
    let written = |operand| if let Operand::String(index) = operand { Some(index) } else { None };
    let is_number = |operand| matches!(operand, Operand::Integer(_) | Operand::Number);
    let mut subjects = Vec::new();
    for function in &program.functions {
        subjects.clear();
        subjects.resize(function.registers as usize, Subject::Unknown);
        for &Instruction { ref op, result, offset } in &function.code {
            let subject = |operand| match operand {
                Operand::Local(register) => subjects[register as usize],
                Operand::Window => Subject::Window,
                Operand::Exports => Subject::Exports,
                _ => Subject::Unknown,
            };
            let (used, direct) = match *op {
                Op::Load { object: Operand::Window, key: Operand::String(name) } => {
                    subjects[result as usize] = Subject::Global(name);
                    continue;
                }
                Op::Branch { .. } | Op::TypeOf(_) | Op::Not(_) | Op::Equal { .. } => continue,
                Op::Filter(_, test) if kind::passing(test, kind::OBJECT | kind::FUNCTION) == 0 => {
                    continue;
                }
                Op::Load { object, key }
                    if is_number(key) && subject(object) == Subject::Unknown =>
                {
                    continue;
                }
                Op::Load { object, key } => {
                    (Some(Use::Read(subject(object), written(key))), Some(object))
                }
                Op::Store { object, key, .. } => {
                    (Some(Use::Write(subject(object), written(key))), Some(object))
                }
                Op::Transfer { .. } => (Some(Use::Read(Subject::Unknown, None)), None),
                Op::Call(ref call) => match call.callee {
                    Callee::Method { object, key } => {
                        (Some(Use::Method(subject(object), written(key))), Some(object))
                    }
                    Callee::Function { function: callee, .. } | Callee::Constructor(callee)
                        if let Subject::Global(global) = subject(callee) =>
                    {
                        let is_plain = call.arguments.len() <= MAX_ARGUMENTS
                            && call.arguments.iter().all(|it| !it.spread);
                        let arguments = is_plain
                            .then(|| call.arguments.iter().map(|it| written(it.value)).collect());
                        let is_construct = matches!(call.callee, Callee::Constructor(_));
                        (Some(Use::Call { global, arguments, is_construct }), Some(callee))
                    }
                    _ => (None, None),
                },
                Op::Intrinsic(which, ref operands) => match (which, &**operands) {
                    (Intrinsic::Import | Intrinsic::ImportLater, &[specifier]) => {
                        (Some(Use::Import(which, written(specifier))), None)
                    }
                    (Intrinsic::Define, &[Operand::Exports, key, _]) => {
                        (Some(Use::Write(Subject::Exports, written(key))), Some(Operand::Exports))
                    }
                    (Intrinsic::Scoped, &[_, key]) => {
                        (Some(Use::Read(Subject::Unknown, written(key))), None)
                    }
                    (Intrinsic::OwnClasses, _) => (Some(Use::Intrinsic(which)), None),
                    (Intrinsic::Spread, _) => (Some(Use::Read(Subject::Unknown, None)), None),
                    (
                        Intrinsic::Caught
                        | Intrinsic::Throw
                        | Intrinsic::Meta
                        | Intrinsic::JQuery
                        | Intrinsic::Delete,
                        _,
                    ) => (Some(Use::Intrinsic(which)), None),
                    _ => (None, None),
                },
                _ => (None, None),
            };
            used.into_iter().for_each(|used| visit(used, offset));
            let mut direct = direct;
            op.for_each_operand(|operand| {
                if direct.take_if(|it| *it == operand).is_none()
                    && subject(operand) != Subject::Unknown
                {
                    visit(Use::Whole(subject(operand)), offset);
                }
            });
        }
    }
}
