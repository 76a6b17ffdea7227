//! Reading and assigning variables.
//!
//! A variable that only one function assigns gets a new register there at each assignment, so that
//! a minifier's reuse of names mixes nothing. Any other is one register for all its values.

use oxc_ast::ast::IdentifierReference;
use oxc_semantic::{SymbolFlags, SymbolId};

use super::*;

#[derive(Clone, Copy)]
pub(super) enum Home {
    /// Followed statement by statement, in the function at this depth.
    Followed(usize),
    /// Followed in its own function, which alone assigns it. Inner functions see all its values.
    Mirrored(Captured),
    Shared(Captured),
    /// A property of `window`.
    Global,
}

impl Lowerer<'_> {
    fn home(&mut self, symbol: SymbolId) -> Home {
        if let Some(home) = self.homes[symbol.index()] {
            return home;
        }
        let home = self.choose_home(symbol);
        self.homes[symbol.index()] = Some(home);
        home
    }

    fn choose_home(&mut self, symbol: SymbolId) -> Home {
        let scope = self.scoping.symbol_scope_id(symbol);
        let at_top = scope == self.scoping.root_scope_id();
        if at_top && self.goal == Goal::Classic {
            return Home::Global;
        }
        let depth = self.scoping.scope_ancestors(scope).find_map(|scope| {
            (0..=self.outer.len())
                .rev()
                .find(|&depth| self.outer.get(depth).unwrap_or(&self.frame).scope == Some(scope))
        });
        let depth = depth.unwrap_or(0);
        let usage = self.survey.usage[symbol.index()];
        let span = self.frame_at(depth).span;
        let under_eval =
            self.survey.dynamic_scopes.iter().any(|at| (span.start..span.end).contains(at));
        // Exports are live bindings, so a module's own variables are never followed.
        if !(usage.shared || at_top || under_eval) && depth == self.outer.len() {
            return Home::Followed(depth);
        }
        let is_var =
            self.scoping.symbol_flags(symbol).contains(SymbolFlags::FunctionScopedVariable);
        let frame = self.frame_at(depth);
        let register = frame.register();
        frame.read_elsewhere.push(register);
        if is_var && !usage.initialised {
            frame.unset.push(register);
        }
        let home = if usage.has_many_writers || at_top || under_eval {
            Home::Shared
        } else {
            Home::Mirrored
        };
        home(Captured { depth, register })
    }

    pub(super) fn is_followed(&mut self, symbol: SymbolId) -> bool {
        !self.survey.usage[symbol.index()].has_many_writers
            && matches!(self.home(symbol), Home::Followed(depth) | Home::Mirrored(Captured { depth, .. }) if depth == self.outer.len())
    }

    /// Whether the variable belongs to the function being lowered, or to one around it.
    pub(super) fn is_visible(&self, symbol: SymbolId) -> bool {
        let scope = self.scoping.symbol_scope_id(symbol);
        let own = self.scoping.scope_ancestors(scope).find(|&scope| {
            let flags = self.scoping.scope_flags(scope);
            flags.is_function() || flags.is_top() || flags.is_class_static_block()
        });
        own == self.frame.scope || self.outer.iter().any(|frame| frame.scope == own)
    }

    pub(super) fn symbol_of(&self, name: &IdentifierReference) -> Option<SymbolId> {
        self.scoping.get_reference(name.reference_id()).symbol_id()
    }

    pub(super) fn read_symbol(&mut self, symbol: SymbolId) -> Operand {
        match self.home(symbol) {
            Home::Followed(_) => self.current[symbol.index()],
            Home::Mirrored(own) if own.depth == self.outer.len() => self.current[symbol.index()],
            Home::Mirrored(captured) | Home::Shared(captured) => self.captured(captured),
            Home::Global => self.read_global(self.scoping.symbol_name(symbol)),
        }
    }

    pub(super) fn read_global(&mut self, name: &str) -> Operand {
        let key = self.intern(name);
        if let Some(&(value, _)) = self.frame.globals.get(&key) {
            return value;
        }
        let position = self.frame.function.code.len();
        let value = self.emit(Op::Load { object: Operand::Window, key: Operand::String(key) });
        self.frame.globals.insert(key, (value, position));
        value
    }

    pub(super) fn write_symbol(&mut self, symbol: SymbolId, value: Operand) {
        if let Some(&(arguments, position)) = self.aliases.get(&symbol) {
            self.store(self.captured(arguments), Operand::Integer(position), value);
        }
        match self.home(symbol) {
            home @ (Home::Followed(_) | Home::Mirrored(_)) => {
                if let Home::Mirrored(mirror) = home {
                    self.perform(Op::Assign { variable: self.captured(mirror), value });
                }
                self.current[symbol.index()] = value;
                for index in 0..self.frame.collectors.len() {
                    let (collected, register) = self.frame.collectors[index];
                    if collected == symbol {
                        self.copy_into(register, value);
                    }
                }
            }
            Home::Shared(captured) => {
                let variable = self.captured(captured);
                self.perform(Op::Assign { variable, value });
                self.frame.loads.retain(|_, load| load.0 != variable && load.1 != variable);
            }
            Home::Global => self.write_global(self.scoping.symbol_name(symbol), value),
        }
    }

    pub(super) fn write_global(&mut self, name: &str, value: Operand) {
        let key = self.name(name);
        self.perform(Op::Store { object: Operand::Window, key, value });
        self.frame.loads.clear();
    }

    pub(super) fn read_name(&mut self, name: &IdentifierReference) -> Operand {
        let lexical = match (self.symbol_of(name), name.name.as_str()) {
            (Some(symbol), _) => self.read_symbol(symbol),
            (None, "undefined") => return Operand::Undefined,
            (None, "NaN" | "Infinity") => return Operand::Number,
            (None, "arguments") => return self.arguments_object(),
            (None, global) => self.read_global(global),
        };
        if self.with_objects.is_empty() {
            return lexical;
        }
        let (objects, key) = (self.scope_objects(), self.name(&name.name));
        let scoped = self.intrinsic(Intrinsic::Scoped, [objects, key]);
        self.union([lexical, scoped])
    }

    pub(super) fn write_name(&mut self, name: &IdentifierReference, value: Operand) {
        let mut value = value;
        if !self.with_objects.is_empty() {
            let (object, key) = (self.scope_objects(), self.name(&name.name));
            self.perform(Op::Store { object, key, value });
            // The object may take the assignment, and leave the variable as it was.
            let before = self.symbol_of(name).map(|symbol| self.read_symbol(symbol));
            value = self.union(before.into_iter().chain([value]));
        }
        match self.symbol_of(name) {
            Some(symbol) => self.write_symbol(symbol, value),
            None => self.write_global(&name.name, value),
        }
    }

    /// The objects of the enclosing `with` statements.
    pub(super) fn scope_objects(&mut self) -> Operand {
        let objects: Vec<_> =
            self.with_objects.iter().map(|&object| self.captured(object)).collect();
        self.union(objects)
    }

    /// The depth of the nearest function that has a `this` of its own.
    pub(super) fn receiver_depth(&mut self) -> usize {
        (0..=self.outer.len()).rev().find(|&depth| !self.frame_at(depth).is_arrow).unwrap_or(0)
    }

    pub(super) fn this(&mut self) -> Operand {
        let depth = self.receiver_depth();
        self.frame_at(depth).function.uses_this = true;
        self.captured(Captured { depth, register: THIS })
    }

    pub(super) fn arguments_object(&mut self) -> Operand {
        let depth = self.receiver_depth();
        let frame = self.frame_at(depth);
        let register = frame.function.arguments.unwrap_or_else(|| frame.register());
        frame.function.arguments = Some(register);
        self.captured(Captured { depth, register })
    }

    /// Ties the local variables that `eval`'s code may name to globals, which it can reach.
    pub(super) fn expose_to_eval(&mut self, code: &str) {
        let words: rustc_hash::FxHashSet<&str> =
            code.split(|c: char| !(c.is_alphanumeric() || c == '_' || c == '$')).collect();
        for symbol in self.scoping.symbol_ids() {
            let name = self.scoping.symbol_name(symbol);
            if words.contains(name) && self.is_visible(symbol) {
                let (local, global) = (self.read_symbol(symbol), self.read_global(name));
                self.write_global(name, local);
                self.write_symbol(symbol, global);
            }
        }
    }
}
