//! Calls, `new` and tagged templates.

use oxc_ast::ast::{self, Expression};
use oxc_ast_visit::Visit;
use oxc_span::GetSpan;

use super::*;

impl Lowerer<'_> {
    fn callee(&mut self, callee: &Expression) -> Callee {
        if callee.is_super() {
            return Callee::Function { function: self.super_class(), this: self.this() };
        }
        let member = match callee {
            Expression::ChainExpression(chain) => chain.expression.as_member_expression(),
            other => other.as_member_expression(),
        };
        let Some(member) = member else {
            let function = self.expression(callee);
            self.offset = callee.span().start;
            let scoped = !self.with_objects.is_empty();
            let this = if scoped { self.scope_objects() } else { Operand::Undefined };
            return Callee::Function { function, this };
        };
        let (object, key) = self.object_and_key(member);
        if member.object().is_super() {
            return Callee::Function { function: self.load(object, key), this: self.this() };
        }
        Callee::Method { object, key }
    }

    fn arguments(&mut self, arguments: &[ast::Argument]) -> Box<[Argument]> {
        let offset = self.offset;
        let arguments = arguments.iter().map(|argument| match argument {
            ast::Argument::SpreadElement(spread) => {
                Argument { value: self.expression(&spread.argument), spread: true }
            }
            other => self.optional_expression(other.as_expression()).into(),
        });
        let arguments = arguments.collect();
        self.offset = offset;
        arguments
    }

    pub(super) fn emit_call(&mut self, callee: Callee, arguments: Box<[Argument]>) -> Operand {
        let pairing = self.pairing(&arguments);
        self.emit(Op::Call(Box::new(Call { callee, arguments, pairing })))
    }

    fn pairing(&self, arguments: &[Argument]) -> Option<Pairing> {
        if arguments.iter().any(|argument| argument.spread) {
            return None;
        }
        arguments.iter().enumerate().find_map(|(loaded, argument)| {
            let (object, key) = self.loaded_from(argument.value)?;
            let partner_is_key = is_variable(key);
            let wanted = if partner_is_key { key } else { object };
            let partner = arguments.iter().position(|other| other.value == wanted)?;
            Some(Pairing { loaded, object, key, partner, partner_is_key })
        })
    }

    pub(super) fn call(&mut self, it: &ast::CallExpression) -> Operand {
        if it.callee.is_specific_id("eval") {
            let mut literals = Literals::default();
            literals.visit_arguments(&it.arguments);
            self.expose_to_eval(&literals.0);
        }
        let callee = self.callee(&it.callee);
        let arguments = self.arguments(&it.arguments);
        self.emit_call(callee, arguments)
    }

    pub(super) fn construct(&mut self, it: &ast::NewExpression) -> Operand {
        let constructor = self.expression(&it.callee);
        self.offset = it.span.start;
        let arguments = self.arguments(&it.arguments);
        self.emit_call(Callee::Constructor(constructor), arguments)
    }

    pub(super) fn tagged_template(&mut self, it: &ast::TaggedTemplateExpression) -> Operand {
        let callee = self.callee(&it.tag);
        let texts = it.quasi.quasis.iter().map(|text| self.template_text(text).into()).collect();
        let texts = self.emit(Op::Array(texts));
        let raw = self.name("raw");
        self.store(texts, raw, texts);
        let values = it.quasi.expressions.iter().map(|value| self.expression(value));
        let arguments = [texts].into_iter().chain(values).map(Argument::from).collect();
        self.emit_call(callee, arguments)
    }
}

/// The text of the string literals in an expression.
#[derive(Default)]
struct Literals(String);

impl<'a> Visit<'a> for Literals {
    fn visit_string_literal(&mut self, it: &ast::StringLiteral<'a>) {
        self.0.extend([it.value.as_str(), " "]);
    }

    fn visit_template_element(&mut self, it: &ast::TemplateElement<'a>) {
        self.0.extend([it.value.raw.as_str(), " "]);
    }
}
