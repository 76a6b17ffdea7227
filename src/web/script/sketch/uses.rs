//! Which operands of an instruction may end up in the document.
//!
//! A string that is only searched for, shown in an error or compared with the document's own is no
//! name. A function that is only called is called with nothing but the arguments of those calls.

use super::graph::Use;
use crate::web::script::code::ir::{
    Call, Callee, Instruction, Intrinsic, Op, Operand, Program, RETURNED,
};

/// The instructions that alone define the registers of one function.
pub struct Definitions<'p> {
    pub program: &'p Program,
    pub ops: Vec<Option<&'p Op>>,
}

impl<'p> Definitions<'p> {
    pub fn of(&self, operand: Operand) -> Option<&'p Op> {
        if let Operand::Local(register) = operand { self.ops[register as usize] } else { None }
    }

    /// Empty for what is no literal.
    pub fn string(&self, operand: Operand) -> &'p str {
        if let Operand::String(index) = operand {
            &self.program.strings[index as usize]
        } else {
            ""
        }
    }

    /// The name of the property or global that the value is read from.
    fn property(&self, operand: Operand) -> &'p str {
        if let Some(&Op::Load { key, .. }) = self.of(operand) { self.string(key) } else { "" }
    }

    /// Whether only the language or the document can have given the value.
    fn is_given(&self, operand: Operand) -> bool {
        match self.of(operand) {
            Some(Op::TypeOf(_)) => true,
            Some(Op::Call(call)) if let Callee::Method { object, key } = call.callee => {
                self.string(key) == "getAttribute"
                    || self.string(key).ends_with("Case") && self.is_given(object)
            }
            _ => matches!(self.property(operand), "tagName" | "nodeName" | "localName" | "dir"),
        }
    }

    pub fn for_each_use(
        &self,
        Instruction { op, result, .. }: &Instruction,
        mut visit: impl FnMut(Operand, Use),
    ) {
        match *op {
            Op::Copy(value) if *result == RETURNED => visit(value, Use::Any),
            Op::Copy(_)
            | Op::Assign { .. }
            | Op::Filter(..)
            | Op::Same(..)
            | Op::Add(..)
            | Op::Concat(_)
            | Op::Branch { .. }
            | Op::Not(_)
            | Op::TypeOf(_)
            | Op::Intrinsic(Intrinsic::RegExp | Intrinsic::Import, _) => {}
            Op::Equal { left, right, .. } if self.is_given(left) || self.is_given(right) => {}
            Op::Load { object, key: Operand::String(_) } => visit(object, Use::Any),
            Op::Object(ref properties) => {
                let members = properties.iter().flat_map(|it| [Operand::String(it.0), it.1]);
                members.for_each(|it| visit(it, Use::Any));
            }
            Op::Call(ref call) => self.for_each_use_by(call, visit),
            _ => op.for_each_operand(|operand| visit(operand, Use::Any)),
        }
    }

    fn for_each_use_by(&self, call: &Call, mut visit: impl FnMut(Operand, Use)) {
        let (subject, method) = match call.callee {
            Callee::Method { object, key } => {
                let is_computed = self.string(key).is_empty();
                [object]
                    .into_iter()
                    .chain(is_computed.then_some(key))
                    .for_each(|it| visit(it, Use::Any));
                (self.property(object), self.string(key))
            }
            Callee::Constructor(constructor) => {
                visit(constructor, Use::Any);
                (self.property(constructor), "")
            }
            Callee::Function { function, .. } => (self.property(function), ""),
        };
        let how = match (subject, method) {
            ("console", _)
            | ("Error" | "TypeError" | "RangeError" | "SyntaxError" | "RegExp", "")
            | ("classList", "remove" | "contains")
            | (
                _,
                "getElementById"
                | "getElementsByClassName"
                | "getElementsByTagName"
                | "querySelector"
                | "querySelectorAll",
            )
            | (
                _,
                "getAttribute" | "hasAttribute" | "removeAttribute" | "hasOwnProperty" | "hasClass"
                | "removeClass",
            ) => Use::Call,
            (
                _,
                "find" | "findOne" | "closest" | "matches" | "is" | "not" | "has" | "filter" | "on"
                | "one" | "off",
            )
            | (_, "children" | "parent" | "parents" | "siblings" | "prev" | "next") => Use::Search,
            _ => Use::Any,
        };
        call.arguments.iter().for_each(|it| visit(it.value, how));
    }
}
