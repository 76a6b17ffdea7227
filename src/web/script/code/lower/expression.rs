//! Expressions.

use oxc_ast::ast::{self, BinaryOperator, Expression, LogicalOperator, UnaryOperator};
use oxc_span::{GetSpan, Span};

use super::branch::Condition;
use super::*;

/// Larger integers are just "a number".
const MAX_INTEGER: f64 = 1_000_000.0;

/// Compilers put a function in place of a missing `Object.assign`. Its model does the same work.
fn is_polyfill(test: &Expression, fallback: &Expression) -> bool {
    test.is_specific_member_access("Object", "assign") && fallback.is_function()
}

impl Lowerer<'_> {
    pub(super) fn optional_expression(&mut self, expression: Option<&Expression>) -> Operand {
        expression.map_or(Operand::Undefined, |expression| self.expression(expression))
    }

    pub(super) fn expression(&mut self, expression: &Expression) -> Operand {
        match expression {
            Expression::BooleanLiteral(it) => Operand::Boolean(it.value),
            Expression::NullLiteral(_) => Operand::Null,
            Expression::NumericLiteral(it) if it.value.fract() == 0.0 && it.value < MAX_INTEGER => {
                Operand::Integer(it.value as i32)
            }
            Expression::NumericLiteral(_) | Expression::BigIntLiteral(_) => Operand::Number,
            Expression::StringLiteral(it) => self.literal(&it.value),
            Expression::RegExpLiteral(it) => {
                let source = self.name(&it.regex.pattern.text);
                let flags = self.name(&it.regex.flags.to_string());
                self.intrinsic(Intrinsic::RegExp, [source, flags])
            }
            Expression::TemplateLiteral(it) => self.template(it),
            Expression::Identifier(name) => self.read_name(name),
            Expression::ThisExpression(_) => self.this(),
            Expression::Super(_) => self.super_object(),
            Expression::ArrayExpression(it) => self.array(it),
            Expression::ObjectExpression(it) => self.object(it),
            Expression::FunctionExpression(it) => self.function(it),
            Expression::ArrowFunctionExpression(it) => self.arrow(it),
            Expression::ClassExpression(it) => self.class(it),
            Expression::AssignmentExpression(it) => self.assignment(it),
            Expression::UpdateExpression(it) => {
                let place = self.place(&it.argument);
                self.write_place(&place, Operand::Number);
                Operand::Number
            }
            Expression::UnaryExpression(it) => self.unary(it),
            Expression::BinaryExpression(it) => self.binary(it),
            Expression::LogicalExpression(it)
                if it.operator == LogicalOperator::Or && is_polyfill(&it.left, &it.right) =>
            {
                self.expression(&it.left)
            }
            Expression::ConditionalExpression(it) if is_polyfill(&it.test, &it.alternate) => {
                self.expression(&it.consequent)
            }
            Expression::LogicalExpression(it) => {
                let left = self.condition(&it.left);
                self.short_circuit(it.operator, left, it.right.span(), |this| {
                    this.expression(&it.right)
                })
            }
            Expression::ConditionalExpression(it) => {
                let condition = self.condition(&it.test);
                let span = Span::new(it.test.span().end, it.span.end);
                self.choose(&condition, span, |this, passes| {
                    this.expression(if passes { &it.consequent } else { &it.alternate })
                })
            }
            Expression::SequenceExpression(it) => {
                it.expressions.iter().fold(Operand::Undefined, |_, next| self.expression(next))
            }
            Expression::CallExpression(it) => self.call(it),
            Expression::NewExpression(it) => self.construct(it),
            Expression::TaggedTemplateExpression(it) => self.tagged_template(it),
            Expression::ChainExpression(it) => self.region(it.span, |this, _| {
                let value = match &it.expression {
                    ast::ChainElement::CallExpression(call) => Some(this.call(call)),
                    other => other.as_member_expression().map(|member| this.member(member)),
                };
                this.union(value.into_iter().chain([Operand::Undefined]))
            }),
            Expression::AwaitExpression(it) => {
                let value = self.expression(&it.argument);
                self.intrinsic(Intrinsic::Await, [value])
            }
            Expression::YieldExpression(it) => {
                let mut value = self.optional_expression(it.argument.as_ref());
                if it.delegate {
                    value = self.intrinsic(Intrinsic::Items, [value]);
                }
                self.copy_into(RETURNED, value);
                let sent = self.intrinsic(Intrinsic::Yield, []);
                if it.delegate { self.union([sent, value]) } else { sent }
            }
            Expression::ImportExpression(it) => {
                let specifier = self.expression(&it.source);
                self.offset = it.span.start;
                if let Operand::String(specifier) = specifier {
                    self.imports.push(specifier);
                }
                self.intrinsic(Intrinsic::ImportLater, [specifier])
            }
            Expression::PrivateInExpression(it) => {
                self.expression(&it.right);
                Operand::Either
            }
            Expression::NewTarget(_) => {
                let this = self.this();
                let constructor = self.load_named(this, "constructor");
                self.union([constructor, Operand::Undefined])
            }
            Expression::ParenthesizedExpression(it) => self.expression(&it.expression),
            other => match other.as_member_expression() {
                Some(member) => self.member(member),
                None => self.intrinsic(Intrinsic::Meta, []),
            },
        }
    }

    fn member(&mut self, member: &ast::MemberExpression) -> Operand {
        let (object, key) = self.object_and_key(member);
        if self.assigned_classes == Some((self.outer.len(), member.span().source_text(self.source)))
        {
            return self.intrinsic(Intrinsic::OwnClasses, [object]);
        }
        self.load(object, key)
    }

    pub(super) fn object_and_key(&mut self, member: &ast::MemberExpression) -> (Operand, Operand) {
        let object = self.expression(member.object());
        let (key, span) = match member {
            ast::MemberExpression::StaticMemberExpression(it) => {
                (self.name(&it.property.name), it.property.span)
            }
            ast::MemberExpression::PrivateFieldExpression(it) => {
                (self.name(&format!("#{}", it.field.name)), it.field.span)
            }
            ast::MemberExpression::ComputedMemberExpression(it) => {
                (self.expression(&it.expression), it.expression.span())
            }
        };
        self.offset = span.start;
        (object, key)
    }

    pub(super) fn property_key(&mut self, key: &ast::PropertyKey) -> Operand {
        match key {
            ast::PropertyKey::StaticIdentifier(it) => self.name(&it.name),
            ast::PropertyKey::PrivateIdentifier(it) => self.name(&format!("#{}", it.name)),
            other => self.optional_expression(other.as_expression()),
        }
    }

    pub(super) fn template_text(&mut self, element: &ast::TemplateElement) -> Operand {
        self.literal(element.value.cooked.as_ref().unwrap_or(&element.value.raw))
    }

    fn template(&mut self, it: &ast::TemplateLiteral) -> Operand {
        let mut parts = Vec::new();
        for (index, element) in it.quasis.iter().enumerate() {
            parts.push(self.template_text(element));
            parts.extend(it.expressions.get(index).map(|inner| self.expression(inner)));
        }
        match parts[..] {
            [only] => only,
            _ => self.emit(Op::Concat(parts.into())),
        }
    }

    fn array(&mut self, it: &ast::ArrayExpression) -> Operand {
        let items = it.elements.iter().map(|element| match element {
            ast::ArrayExpressionElement::SpreadElement(spread) => {
                Argument { value: self.expression(&spread.argument), spread: true }
            }
            other => self.optional_expression(other.as_expression()).into(),
        });
        let items = items.collect();
        self.emit(Op::Array(items))
    }

    fn object(&mut self, it: &ast::ObjectExpression) -> Operand {
        let (mut born_with, mut later) = (Vec::new(), Vec::new());
        for property in &it.properties {
            let property = match property {
                ast::ObjectPropertyKind::ObjectProperty(property) => property,
                ast::ObjectPropertyKind::SpreadProperty(spread) => {
                    later.push((Intrinsic::Spread, vec![self.expression(&spread.argument)]));
                    continue;
                }
            };
            let key = self.property_key(&property.key);
            if let Operand::String(index) = key {
                self.vocabulary.push(index);
            }
            let value = self.expression(&property.value);
            match (property.kind, key) {
                (ast::PropertyKind::Get, _) => later.push((Intrinsic::Getter, vec![key, value])),
                (ast::PropertyKind::Set, _) => later.push((Intrinsic::Setter, vec![key, value])),
                _ if property.key.is_specific_static_name("__proto__") => {
                    later.push((Intrinsic::SetPrototype, vec![value]));
                }
                (_, Operand::String(index)) => born_with.push((index, value)),
                _ => later.push((Intrinsic::Define, vec![key, value])),
            }
        }
        let object = self.emit(Op::Object(born_with.into()));
        for (intrinsic, mut operands) in later {
            operands.insert(0, object);
            self.emit(Op::Intrinsic(intrinsic, operands.into()));
        }
        object
    }

    fn unary(&mut self, it: &ast::UnaryExpression) -> Operand {
        if it.operator == UnaryOperator::Delete {
            let member = match &it.argument {
                Expression::ChainExpression(chain) => chain.expression.as_member_expression(),
                other => other.as_member_expression(),
            };
            if let Some((object, key)) = member.map(|member| self.object_and_key(member)) {
                self.intrinsic(Intrinsic::Delete, [object, key]);
            }
            return Operand::Either;
        }
        match (it.operator, self.expression(&it.argument)) {
            (UnaryOperator::LogicalNot, Operand::Integer(value)) => Operand::Boolean(value == 0),
            (UnaryOperator::LogicalNot, value) => self.not(value),
            (UnaryOperator::Typeof, value) => self.emit(Op::TypeOf(value)),
            (UnaryOperator::Void, _) => Operand::Undefined,
            (UnaryOperator::UnaryNegation, Operand::Integer(value)) => Operand::Integer(-value),
            _ => Operand::Number,
        }
    }

    fn binary(&mut self, it: &ast::BinaryExpression) -> Operand {
        use BinaryOperator::*;
        if it.operator == Addition {
            return self.sum(it);
        }
        let (left, right) = (self.expression(&it.left), self.expression(&it.right));
        let strict = matches!(it.operator, StrictEquality | StrictInequality);
        match it.operator {
            Equality | StrictEquality => self.equal(left, right, strict),
            Inequality | StrictInequality => {
                let equal = self.equal(left, right, strict);
                self.not(equal)
            }
            LessThan | LessEqualThan | GreaterThan | GreaterEqualThan | In | Instanceof => {
                Operand::Either
            }
            _ => Operand::Number,
        }
    }

    /// Lowers `a + b + …`. From the first string literal on, the chain is one concatenation.
    fn sum(&mut self, it: &ast::BinaryExpression) -> Operand {
        let (mut terms, mut first) = (vec![&it.right], &it.left);
        while let Expression::BinaryExpression(inner) = first
            && inner.operator == BinaryOperator::Addition
        {
            terms.push(&inner.right);
            first = &inner.left;
        }
        let mut parts = vec![self.expression(first)];
        for term in terms.into_iter().rev() {
            let next = self.expression(term);
            match (&parts[..], next) {
                ([Operand::String(_)] | [_, _, ..], _) | (_, Operand::String(_)) => {
                    parts.push(next)
                }
                _ => parts[0] = self.emit(Op::Add(parts[0], next)),
            }
        }
        if parts.len() == 1 { parts[0] } else { self.emit(Op::Concat(parts.into())) }
    }

    pub(super) fn short_circuit(
        &mut self,
        operator: LogicalOperator,
        mut left: Condition,
        span: Span,
        mut right: impl FnMut(&mut Self) -> Operand,
    ) -> Operand {
        match operator {
            LogicalOperator::And => {}
            LogicalOperator::Or => {
                left.test = Test::Falsy;
                left.facts.swap(0, 1);
            }
            LogicalOperator::Coalesce => left = Condition::on(left.value, Test::Nullish),
        }
        // What is known when the right side is skipped matters only to the variables that it assigns.
        if self.survey.written_in(span).next().is_none() {
            left.facts[1].clear();
        }
        let mut second = Operand::Undefined;
        let result = self.choose(&left, span, |this, goes_on| {
            if goes_on {
                second = right(this);
                second
            } else {
                this.emit(Op::Filter(left.value, left.test.opposite()))
            }
        });
        if operator != LogicalOperator::Coalesce {
            self.note_both(result, [left.value, second], operator == LogicalOperator::And);
        }
        result
    }
}
