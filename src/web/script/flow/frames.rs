//! Scripts, and the copies of their functions.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::value::{Arguments, Name, ObjectId};
use crate::web::script::code::ir::{Program, Register};
use crate::web::script::solver::Cell;
use crate::web::script::summary::{Region, ScriptId};

pub struct Script {
    pub program: Arc<Program>,
    pub text: Arc<str>,
    /// For each of the program's strings, its cell once it has been used.
    pub strings: Vec<Cell>,
    /// For each function, how many activations it has.
    pub copies: Vec<u32>,
    /// How many more instructions may be copied.
    pub budget: usize,
    /// Live on the pages that run it.
    pub region: Region,
    pub exports: Cell,
    /// Its literals, once something has asked for them.
    pub literals: Option<FxHashSet<Name>>,
    /// Code made from text with holes: those of its strings are holes too.
    pub has_holes: bool,
    pub is_followed: bool,
    /// How many more steps it may take, and which of its functions have escaped.
    pub allowance: isize,
    pub escaped_functions: FxHashSet<u32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ActivationId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FunctionId {
    pub script: ScriptId,
    pub number: u32,
}

#[derive(Clone, Copy, Debug)]
pub struct Closure {
    pub function: FunctionId,
    /// The activation that made it.
    pub outer: ActivationId,
}

/// One copy of a function.
pub struct Activation {
    pub function: FunctionId,
    /// Where its registers start.
    pub base: usize,
    pub scope: Scope,
    /// The activation that first called it.
    pub caller: Option<ActivationId>,
    pub region: Region,
    /// What a call of it gives.
    pub result: Cell,
}

#[derive(Clone, Copy)]
pub enum Scope {
    Top,
    Inside(ActivationId),
    /// A position in [`Frames::merged`].
    Merged(usize),
}

/// A variable of an enclosing function.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Outer {
    pub levels: u16,
    pub register: Register,
    pub is_written: bool,
}

/// An activation that serves many calls, and so many closures of its function.
pub struct Merged {
    pub activation: ActivationId,
    /// The activations that made those closures.
    pub outers: Vec<ActivationId>,
    /// Each outer variable that it uses, with a cell that stands for it in all of them.
    pub variables: Vec<(Outer, Cell)>,
    pub this: Cell,
    /// The arrays behind its rest parameter and its `arguments`.
    pub lists: [Option<ObjectId>; 2],
}

/// Instructions that have become reachable.
pub struct Run {
    pub activation: ActivationId,
    pub start: usize,
    pub end: usize,
    pub region: Region,
}

#[derive(Default)]
pub struct Frames {
    pub scripts: Vec<Script>,
    activations: Vec<Activation>,
    pub registers: Vec<Cell>,
    /// By closure, `this` and arguments.
    pub copies: FxHashMap<(ObjectId, Cell, Arguments), ActivationId>,
    pub merged: Vec<Merged>,
    /// By function, and for recursive calls by the activation that they return to.
    pub merged_numbers: FxHashMap<(FunctionId, Option<ActivationId>), usize>,
    pub merged_variables: FxHashMap<(usize, Outer), Cell>,
}

impl std::ops::Index<ActivationId> for Frames {
    type Output = Activation;

    fn index(&self, activation: ActivationId) -> &Activation {
        &self.activations[activation.0 as usize]
    }
}

impl Frames {
    pub fn push(&mut self, activation: Activation) -> ActivationId {
        self.activations.push(activation);
        ActivationId(self.activations.len() as u32 - 1)
    }

    pub fn program(&self, script: ScriptId) -> Arc<Program> {
        Arc::clone(&self.scripts[script as usize].program)
    }

    /// The activation of the function that `from` was called from, at any distance.
    pub fn recursion(
        &self,
        function: FunctionId,
        from: Option<ActivationId>,
    ) -> Option<ActivationId> {
        const MAX_DISTANCE: usize = 64;
        let callers = std::iter::successors(from, |&it| self[it].caller).take(MAX_DISTANCE);
        let mut own = callers.filter(|&it| self[it].function == function);
        // A helper that passes through itself once, as `map` inside `map` does, is still copied.
        let nearest = own.next()?;
        if matches!(self[nearest].scope, Scope::Merged(_)) { Some(nearest) } else { own.next() }
    }
}
