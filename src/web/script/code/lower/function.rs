//! Functions, arrow functions and inline handlers.

use oxc_ast::ast;

use super::super::jquery_source;
use super::*;

impl Lowerer<'_> {
    /// Lowers `body` as the function of a new frame, and gives its closure.
    pub(super) fn closure(&mut self, frame: Frame, body: impl FnOnce(&mut Self)) -> Operand {
        let start = frame.span.start;
        self.outer.push(std::mem::replace(&mut self.frame, frame));
        body(self);
        if let Some(outer) = self.outer.pop() {
            self.functions.push(std::mem::replace(&mut self.frame, outer).finish());
        }
        self.offset = start;
        self.emit(Op::Closure(self.functions.len() as u32 - 1))
    }

    pub(super) fn function_declaration(&mut self, it: &ast::Function) -> Operand {
        let closure = self.function(it);
        let Some(name) = &it.id else { return closure };
        let symbol = name.symbol_id();
        self.write_symbol(symbol, closure);
        // Outside strict mode a function declared in a block is seen after the block too.
        let scope = self.scoping.symbol_scope_id(symbol);
        if Some(scope) != self.frame.scope && !self.scoping.scope_flags(scope).is_strict_mode() {
            self.write_global(&name.name, closure);
        }
        closure
    }

    pub(super) fn function(&mut self, it: &ast::Function) -> Operand {
        self.method(it, false, |_| {})
    }

    /// `prologue` lowers what runs before the body.
    pub(super) fn method(
        &mut self,
        it: &ast::Function,
        is_static: bool,
        prologue: impl FnOnce(&mut Self),
    ) -> Operand {
        let mut frame = Frame::new(Some(it.scope_id()), it.span, it.params.items.len() as u32);
        (frame.function.is_async, frame.function.is_generator) = (it.r#async, it.generator);
        frame.function.is_strict = self.scoping.scope_flags(it.scope_id()).is_strict_mode();
        frame.is_static = is_static;
        frame.function.name = it.id.as_ref().map(|id| self.intern(&id.name));
        self.closure(frame, |this| {
            let Some(body) = &it.body else { return };
            if this.survey.jquery.contains(&it.span) {
                this.parameters(&it.params);
                return this.stand_in_for_jquery(body);
            }
            if let Some(name) = it.id.as_ref().filter(|_| !it.is_declaration()) {
                this.write_symbol(name.symbol_id(), Operand::Local(CALLEE));
            }
            this.parameters(&it.params);
            this.alias_arguments(it);
            prologue(this);
            this.function_body(&body.statements);
        })
    }

    pub(super) fn arrow(&mut self, it: &ast::ArrowFunctionExpression) -> Operand {
        let mut frame = Frame::new(Some(it.scope_id()), it.span, it.params.items.len() as u32);
        (frame.is_arrow, frame.function.is_async) = (true, it.r#async);
        self.closure(frame, |this| {
            this.parameters(&it.params);
            if let ast::ArrowFunctionBody::FunctionBody(body) = &it.body {
                this.function_body(&body.statements);
            } else {
                let value = this.optional_expression(it.body.as_expression());
                this.copy_into(RETURNED, value);
            }
        })
    }

    fn function_body(&mut self, statements: &[ast::Statement]) {
        self.statements_then(statements, |this| this.copy_into(RETURNED, Operand::Undefined));
    }

    fn parameters(&mut self, parameters: &ast::FormalParameters) {
        for (register, parameter) in (FIRST_PARAMETER..).zip(&parameters.items) {
            let value = self.or_default(Operand::Local(register), parameter.initializer.as_deref());
            self.bind_parameter(&parameter.pattern, value);
        }
        if let Some(rest) = &parameters.rest {
            let register = self.frame.register();
            self.frame.function.rest = Some(register);
            self.bind_parameter(&rest.rest.argument, Operand::Local(register));
        }
    }

    fn bind_parameter(&mut self, pattern: &ast::BindingPattern, value: Operand) {
        let unset = self.frame.unset.len();
        self.bind(pattern, value);
        self.frame.unset.truncate(unset);
    }

    /// Outside strict mode, a parameter and its place in `arguments` are one variable.
    fn alias_arguments(&mut self, it: &ast::Function) {
        let Some(&is_stored_in) = self.survey.argument_users.get(&it.span.start) else { return };
        if self.frame.function.is_strict {
            return;
        }
        let arguments = self.arguments_object();
        let arguments = self.capture(arguments);
        for (position, parameter) in (0..).zip(&it.params.items) {
            let ast::BindingPattern::BindingIdentifier(name) = &parameter.pattern else { continue };
            if is_stored_in {
                let value = self.load(self.captured(arguments), Operand::Integer(position));
                self.write_symbol(name.symbol_id(), value);
            }
            self.aliases.insert(name.symbol_id(), (arguments, position));
        }
    }

    fn stand_in_for_jquery(&mut self, body: &ast::FunctionBody) {
        let jquery = self.intrinsic(Intrinsic::JQuery, []);
        self.copy_into(RETURNED, jquery);
        for module in jquery_source::module_variables(body) {
            let (module, exports) = (self.read_name(module), self.name("exports"));
            self.store(module, exports, jquery);
        }
    }

    /// An `on…` attribute is a function of `event`, with its element's properties in scope.
    pub(super) fn handler(&mut self, tree: &ast::Program) {
        let frame = Frame::new(self.frame.scope.take(), tree.span, 0);
        let handler = self.closure(frame, |this| {
            let element = this.this();
            let element = this.capture(element);
            this.with_objects.push(element);
            this.function_body(&tree.body);
        });
        self.copy_into(RETURNED, handler);
    }
}
