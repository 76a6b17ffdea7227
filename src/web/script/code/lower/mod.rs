//! oxc's syntax tree to the [`Program`] that the value flow reads.

mod branch;
mod call;
mod class;
mod expression;
mod function;
mod module;
mod pattern;
mod scope;
mod statement;

use std::sync::Arc;

use indexmap::IndexSet;
use oxc_ast::ast;
use oxc_semantic::{ScopeId, Scoping, SymbolId};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Goal;
use super::ir::*;
use super::variables::Survey;

pub fn lower(tree: &ast::Program, scoping: &Scoping, survey: &Survey, goal: Goal) -> Program {
    let mut lowerer = Lowerer {
        scoping,
        survey,
        goal,
        strings: IndexSet::default(),
        vocabulary: Vec::new(),
        imports: Vec::new(),
        functions: Vec::new(),
        outer: Vec::new(),
        frame: Frame::new(Some(tree.scope_id()), tree.span, 0),
        homes: vec![None; scoping.symbols_len()],
        current: vec![Operand::Undefined; scoping.symbols_len()],
        aliases: FxHashMap::default(),
        with_objects: Vec::new(),
        classes: Vec::new(),
        source: tree.source_text,
        assigned_classes: None,
        offset: 0,
    };
    lowerer.top_level(tree);
    let Lowerer { strings, mut vocabulary, imports, mut functions, frame, .. } = lowerer;
    functions.push(frame.finish());
    vocabulary.sort_unstable();
    vocabulary.dedup();
    let mut mentions = vec![Mention::Read; strings.len()];
    vocabulary.iter().for_each(|&index| mentions[index as usize] = Mention::Literal);
    for instruction in functions.iter().flat_map(|function| &function.code) {
        let (key, mention) = match instruction.op {
            Op::Store { object: Operand::Window, key, .. } => (key, Mention::Global),
            Op::Store { key, .. } => (key, Mention::Stored),
            Op::Intrinsic(Intrinsic::Define | Intrinsic::Getter, ref operands) => {
                (operands[1], Mention::Literal)
            }
            _ => continue,
        };
        if let Operand::String(name) = key {
            mentions[name as usize] = mention.max(mentions[name as usize]);
        }
    }
    Program { strings: strings.into_iter().collect(), vocabulary, mentions, imports, functions }
}

struct Lowerer<'s> {
    scoping: &'s Scoping,
    survey: &'s Survey,
    goal: Goal,
    strings: IndexSet<Arc<str>, FxBuildHasher>,
    vocabulary: Vec<StringIndex>,
    imports: Vec<StringIndex>,
    functions: Vec<Function>,
    /// The functions around the one being lowered, outermost first.
    outer: Vec<Frame>,
    frame: Frame,
    /// Where each variable lives, decided when it is first met.
    homes: Vec<Option<scope::Home>>,
    /// The present value of each variable that is followed statement by statement.
    current: Vec<Operand>,
    /// The `arguments` object and position that each parameter stands for too.
    aliases: FxHashMap<SymbolId, (Captured, i32)>,
    with_objects: Vec<Captured>,
    /// What `super` means in each enclosing class.
    classes: Vec<Captured>,
    source: &'s str,
    /// The source of `x.className`, while the value to assign to it is being lowered.
    assigned_classes: Option<(usize, &'s str)>,
    offset: u32,
}

/// A function that is being lowered.
struct Frame {
    function: Function,
    scope: Option<ScopeId>,
    span: oxc_span::Span,
    is_arrow: bool,
    is_static: bool,
    /// Registers that collect every value given to a variable inside a loop, `try` or `switch`.
    collectors: Vec<(SymbolId, Register)>,
    /// The object and key that each loaded register came from, while both still have that value.
    loads: FxHashMap<Register, (Operand, Operand)>,
    /// For the result of a test, the values that are truthy when it is, and when it is not.
    implied: FxHashMap<Register, [Vec<Operand>; 2]>,
    /// Each global already read, and the instruction that read it, if that runs whenever this does.
    globals: FxHashMap<StringIndex, (Operand, usize)>,
    /// Shared variables that can be read before they are assigned.
    unset: Vec<Register>,
    /// The registers that callers or inner functions read.
    read_elsewhere: Vec<Register>,
    /// The results of loads that a transfer makes again.
    copied_loads: Vec<Register>,
}

impl Frame {
    fn new(scope: Option<ScopeId>, span: oxc_span::Span, parameters: u32) -> Self {
        let registers = FIRST_PARAMETER + parameters;
        Self {
            function: Function {
                registers,
                parameters,
                span: span.start..span.end,
                ..Function::default()
            },
            scope,
            span,
            is_arrow: false,
            is_static: false,
            collectors: Vec::new(),
            loads: FxHashMap::default(),
            implied: FxHashMap::default(),
            globals: FxHashMap::default(),
            unset: Vec::new(),
            read_elsewhere: vec![THIS, RETURNED],
            copied_loads: Vec::new(),
        }
    }

    fn finish(mut self) -> Function {
        for result in self.unset {
            let op = Op::Copy(Operand::Undefined);
            self.function.code.push(Instruction { op, result, offset: self.span.start });
        }
        super::unused::remove(&mut self.function, &self.read_elsewhere, &self.copied_loads);
        self.function
    }

    fn register(&mut self) -> Register {
        self.function.registers += 1;
        self.function.registers - 1
    }
}

fn is_variable(operand: Operand) -> bool {
    matches!(operand, Operand::Local(_) | Operand::Outer(..))
}

/// A register that inner functions may read, with the depth of its function.
#[derive(Clone, Copy)]
struct Captured {
    depth: usize,
    register: Register,
}

impl Lowerer<'_> {
    fn top_level(&mut self, tree: &ast::Program) {
        if self.goal == Goal::Handler {
            return self.handler(tree);
        }
        self.copy_into(THIS, Operand::Window);
        let Some((ast::Statement::ExpressionStatement(last), others)) = tree.body.split_last()
        else {
            self.statements(&tree.body);
            return;
        };
        self.statements_then(others, |this| {
            let value = this.expression(&last.expression);
            this.copy_into(RETURNED, value);
        });
    }

    fn intern(&mut self, text: &str) -> StringIndex {
        let known = self.strings.get_index_of(text);
        known.unwrap_or_else(|| self.strings.insert_full(text.into()).0) as StringIndex
    }

    fn name(&mut self, text: &str) -> Operand {
        Operand::String(self.intern(text))
    }

    fn literal(&mut self, text: &str) -> Operand {
        let index = self.intern(text);
        self.vocabulary.push(index);
        Operand::String(index)
    }

    /// Gives a name to the function that was lowered last, if `value` is its closure.
    fn name_function(&mut self, value: Operand, name: &str) {
        if let Some(&Instruction { op: Op::Closure(function), result, .. }) =
            self.frame.function.code.last()
            && value == Operand::Local(result)
            && self.functions[function as usize].name.is_none()
        {
            self.functions[function as usize].name = Some(self.intern(name));
        }
    }

    fn emit_into(&mut self, result: Register, op: Op) {
        self.frame.function.code.push(Instruction { op, result, offset: self.offset });
    }

    fn emit(&mut self, op: Op) -> Operand {
        let result = self.frame.register();
        self.emit_into(result, op);
        Operand::Local(result)
    }

    /// Emits an instruction that gives no value.
    fn perform(&mut self, op: Op) {
        self.emit_into(RETURNED, op);
    }

    fn copy_into(&mut self, register: Register, value: Operand) {
        self.emit_into(register, Op::Copy(value));
    }

    fn intrinsic<const N: usize>(&mut self, which: Intrinsic, operands: [Operand; N]) -> Operand {
        self.emit(Op::Intrinsic(which, operands.into()))
    }

    fn union(&mut self, values: impl IntoIterator<Item = Operand>) -> Operand {
        let result = self.frame.register();
        values.into_iter().for_each(|value| self.copy_into(result, value));
        Operand::Local(result)
    }

    fn load(&mut self, object: Operand, key: Operand) -> Operand {
        let result = self.frame.register();
        self.emit_into(result, Op::Load { object, key });
        if is_variable(key) || self.is_descriptor_key(key) {
            self.frame.loads.insert(result, (object, key));
        }
        Operand::Local(result)
    }

    /// Compilers define methods from a list of descriptors that each carry their name as `key`.
    fn is_descriptor_key(&self, key: Operand) -> bool {
        matches!(key, Operand::String(index) if &*self.strings[index as usize] == "key")
    }

    fn load_named(&mut self, object: Operand, name: &str) -> Operand {
        let key = self.name(name);
        self.load(object, key)
    }

    fn loaded_from(&self, value: Operand) -> Option<(Operand, Operand)> {
        let Operand::Local(register) = value else { return None };
        self.frame.loads.get(&register).copied()
    }

    fn store(&mut self, object: Operand, key: Operand, value: Operand) {
        match self.loaded_from(value) {
            Some((source, loaded)) if loaded == key && is_variable(key) => {
                self.perform(Op::Transfer { object, key, source });
                if let Operand::Local(register) = value {
                    self.frame.copied_loads.push(register);
                }
            }
            _ => self.perform(Op::Store { object, key, value }),
        }
    }

    fn capture(&mut self, value: Operand) -> Captured {
        let register = self.frame.register();
        self.copy_into(register, value);
        self.frame.read_elsewhere.push(register);
        Captured { depth: self.outer.len(), register }
    }

    fn captured(&self, Captured { depth, register }: Captured) -> Operand {
        match self.outer.len() - depth {
            0 => Operand::Local(register),
            levels => Operand::Outer(levels as u16, register),
        }
    }

    fn frame_at(&mut self, depth: usize) -> &mut Frame {
        self.outer.get_mut(depth).unwrap_or(&mut self.frame)
    }
}
