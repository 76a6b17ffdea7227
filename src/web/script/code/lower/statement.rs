//! Statements. Each returns whether control can pass on to the next.

use oxc_ast::ast::{self, Statement};
use oxc_span::{GetSpan, Span};

use super::branch::{Condition, Gate};
use super::*;

impl Lowerer<'_> {
    pub(super) fn statements(&mut self, statements: &[Statement]) -> bool {
        self.statements_then(statements, |_| {})
    }

    /// `at_end` lowers what runs if control reaches the end of the list.
    pub(super) fn statements_then(
        &mut self,
        statements: &[Statement],
        at_end: impl FnOnce(&mut Self),
    ) -> bool {
        statements.iter().for_each(|statement| self.hoist(statement));
        let mut gates = Vec::new();
        let finishes = statements.iter().all(|statement| self.statement(statement, &mut gates));
        if finishes {
            at_end(self);
        }
        gates.into_iter().rev().for_each(|gate| self.close(gate));
        finishes
    }

    fn nested_statement(&mut self, statement: &Statement) -> bool {
        self.statements(std::slice::from_ref(statement))
    }

    fn hoist(&mut self, statement: &Statement) {
        match statement {
            Statement::FunctionDeclaration(function) => {
                self.function_declaration(function);
            }
            Statement::LabeledStatement(labelled) => self.hoist(&labelled.body),
            _ => {
                if let Some(declaration) = statement.as_module_declaration() {
                    self.hoist_module_declaration(declaration);
                }
            }
        }
    }

    /// Adds to `gates` the conditions that the rest of the list waits on.
    fn statement(&mut self, statement: &Statement, gates: &mut Vec<Gate>) -> bool {
        self.offset = statement.span().start;
        match statement {
            Statement::BlockStatement(block) => return self.statements(&block.body),
            Statement::BreakStatement(_) | Statement::ContinueStatement(_) => return false,
            Statement::ReturnStatement(it) => {
                let value = self.optional_expression(it.argument.as_ref());
                self.copy_into(RETURNED, value);
                return false;
            }
            Statement::ThrowStatement(it) => {
                let value = self.expression(&it.argument);
                self.intrinsic(Intrinsic::Throw, [value]);
                return false;
            }
            Statement::IfStatement(it) => return self.if_statement(it, gates),
            Statement::ExpressionStatement(it) => {
                self.expression(&it.expression);
            }
            Statement::WhileStatement(it) => self.repeat(it.span, Some(&it.test), &it.body, None),
            Statement::DoWhileStatement(it) => self.repeat(it.span, None, &it.body, Some(&it.test)),
            Statement::ForStatement(it) => {
                match &it.init {
                    Some(ast::ForStatementInit::VariableDeclaration(variables)) => {
                        self.variables(variables);
                    }
                    other => {
                        self.optional_expression(other.as_ref().and_then(|it| it.as_expression()));
                    }
                }
                let start = it.init.as_ref().map_or(it.span.start, |init| init.span().end);
                let span = Span::new(start, it.span.end);
                self.repeat(span, it.test.as_ref(), &it.body, it.update.as_ref());
            }
            Statement::ForInStatement(it) => {
                let object = self.expression(&it.right);
                let keys = self.intrinsic(Intrinsic::Keys, [object]);
                self.for_each(it.span, &it.left, keys, &it.body);
            }
            Statement::ForOfStatement(it) => {
                let object = self.expression(&it.right);
                let mut items = self.intrinsic(Intrinsic::Items, [object]);
                if it.r#await {
                    items = self.intrinsic(Intrinsic::Await, [items]);
                }
                self.for_each(it.span, &it.left, items, &it.body);
            }
            Statement::LabeledStatement(it) => {
                self.region(it.span, |this, _| this.nested_statement(&it.body));
            }
            Statement::SwitchStatement(it) => self.switch(it),
            Statement::TryStatement(it) => return self.try_statement(it),
            Statement::WithStatement(it) => {
                let object = self.expression(&it.object);
                let object = self.capture(object);
                self.with_objects.push(object);
                let finishes = self.nested_statement(&it.body);
                self.with_objects.pop();
                return finishes;
            }
            _ => {
                if let Some(declaration) = statement.as_declaration() {
                    self.declaration(declaration);
                } else if let Some(declaration) = statement.as_module_declaration() {
                    self.module_declaration(declaration);
                }
            }
        }
        true
    }

    pub(super) fn declaration(&mut self, declaration: &ast::Declaration) {
        match declaration {
            ast::Declaration::VariableDeclaration(variables) => self.variables(variables),
            ast::Declaration::ClassDeclaration(class) => {
                self.class(class);
            }
            _ => {}
        }
    }

    fn variables(&mut self, declaration: &ast::VariableDeclaration) {
        for declarator in &declaration.declarations {
            let value = match (&declarator.init, &declarator.id) {
                (Some(value), _) => self.expression(value),
                // A bare `var` leaves the variable as it is.
                (None, ast::BindingPattern::BindingIdentifier(name))
                    if declaration.kind.is_var() =>
                {
                    self.read_symbol(name.symbol_id())
                }
                (None, _) => Operand::Undefined,
            };
            if let Some(name) = declarator.id.get_identifier_name() {
                self.name_function(value, &name);
            }
            if declaration.kind.is_using() {
                for name in ["dispose", "asyncDispose"] {
                    let symbols = self.read_global("Symbol");
                    let key = self.load_named(symbols, name);
                    self.emit_call(Callee::Method { object: value, key }, Box::default());
                }
            }
            self.bind(&declarator.id, value);
        }
    }

    fn if_statement(&mut self, it: &ast::IfStatement, gates: &mut Vec<Gate>) -> bool {
        let condition = self.condition(&it.test);
        let span = Span::new(it.test.span().end, it.span.end);
        let [passing, failing] = self.fork(&condition, span, |this, passes| {
            let side = if passes { Some(&it.consequent) } else { it.alternate.as_ref() };
            side.is_none_or(|side| this.nested_statement(side))
        });
        if passing != failing {
            let mut condition = condition;
            let survivor = if passing { Some(&it.consequent) } else { it.alternate.as_ref() };
            if survivor.is_some_and(|side| self.survey.written_in(side.span()).next().is_some()) {
                condition.facts = Default::default();
            }
            gates.push(self.open(&condition, passing));
        }
        passing || failing
    }

    fn repeat(
        &mut self,
        span: Span,
        test: Option<&ast::Expression>,
        body: &Statement,
        after: Option<&ast::Expression>,
    ) {
        self.region(span, |this, merged| {
            let condition = test.map(|test| this.condition(test));
            let gate = condition.map(|condition| this.open(&condition, true));
            this.nested_statement(body);
            // `continue` arrives here from anywhere in the body.
            this.adopt(merged);
            this.optional_expression(after);
            gate.into_iter().for_each(|gate| this.close(gate));
        });
    }

    fn for_each(
        &mut self,
        span: Span,
        left: &ast::ForStatementLeft,
        each: Operand,
        body: &Statement,
    ) {
        self.region(span, |this, _| {
            let gate = this.open(&Condition::on(each, Test::Present), true);
            if let ast::ForStatementLeft::VariableDeclaration(variables) = left {
                variables.declarations.iter().for_each(|variable| this.bind(&variable.id, each));
            } else if let Some(target) = left.as_assignment_target() {
                this.assign(target, each);
            }
            this.nested_statement(body);
            this.close(gate);
        });
    }

    fn switch(&mut self, it: &ast::SwitchStatement) {
        let subject = self.expression(&it.discriminant);
        self.region(it.span, |this, merged| {
            it.cases.iter().flat_map(|case| &case.consequent).for_each(|s| this.hoist(s));
            let mut falling_in = Operand::Boolean(false);
            for case in &it.cases {
                this.adopt(merged);
                let chosen = case.test.as_ref().map_or(Operand::Boolean(true), |test| {
                    let right = this.expression(test);
                    this.emit(Op::Equal { left: subject, right, strict: true })
                });
                let entered = this.union([chosen, falling_in]);
                this.adopt(merged);
                let mut gates = vec![this.open(&Condition::on(entered, Test::Truthy), true)];
                let falls = case.consequent.iter().all(|s| this.statement(s, &mut gates));
                gates.into_iter().rev().for_each(|gate| this.close(gate));
                falling_in = if falls { entered } else { Operand::Boolean(false) };
            }
        });
    }

    fn try_statement(&mut self, it: &ast::TryStatement) -> bool {
        self.region(it.span, |this, merged| {
            let mut finishes = this.statements(&it.block.body);
            if let Some(handler) = &it.handler {
                this.adopt(merged);
                if let Some(parameter) = &handler.param {
                    let caught = this.intrinsic(Intrinsic::Caught, []);
                    this.bind(&parameter.pattern, caught);
                }
                finishes |= this.statements(&handler.body.body);
            }
            this.adopt(merged);
            it.finalizer.as_ref().is_none_or(|block| this.statements(&block.body)) && finishes
        })
    }
}
