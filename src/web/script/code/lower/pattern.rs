//! Assignments and destructuring.

use oxc_ast::ast::{self, AssignmentOperator, AssignmentTarget, BindingPattern};
use oxc_span::GetSpan;

use super::branch::Condition;
use super::*;

/// The left side of an assignment, with its object and key evaluated.
pub(super) enum Place<'s, 'a> {
    Variable(&'s ast::IdentifierReference<'a>),
    Property { object: Operand, key: Operand, offset: u32 },
    Nowhere,
}

impl Lowerer<'_> {
    pub(super) fn place<'s, 'a>(
        &mut self,
        target: &'s ast::SimpleAssignmentTarget<'a>,
    ) -> Place<'s, 'a> {
        if let ast::SimpleAssignmentTarget::AssignmentTargetIdentifier(name) = target {
            return Place::Variable(name);
        }
        let Some(member) = target.as_member_expression() else { return Place::Nowhere };
        let (mut object, key) = self.object_and_key(member);
        if member.object().is_super() {
            object = self.this();
        }
        Place::Property { object, key, offset: self.offset }
    }

    fn read_place(&mut self, place: &Place) -> Operand {
        match *place {
            Place::Variable(name) => self.read_name(name),
            Place::Property { object, key, .. } => self.load(object, key),
            Place::Nowhere => Operand::Undefined,
        }
    }

    pub(super) fn write_place(&mut self, place: &Place, value: Operand) {
        match *place {
            Place::Variable(name) => self.write_name(name, value),
            Place::Property { object, key, offset } => {
                self.offset = offset;
                self.store(object, key, value);
            }
            Place::Nowhere => {}
        }
    }

    pub(super) fn assignment(&mut self, it: &ast::AssignmentExpression) -> Operand {
        let Some(target) = it.left.as_simple_assignment_target() else {
            let value = self.expression(&it.right);
            self.assign(&it.left, value);
            return value;
        };
        let place = self.place(target);
        if let Some(operator) = it.operator.to_logical_operator() {
            let left = Condition::on(self.read_place(&place), Test::Truthy);
            return self.short_circuit(operator, left, it.span, |this| {
                let value = this.expression(&it.right);
                this.write_place(&place, value);
                value
            });
        }
        let member = target.as_member_expression().filter(|member| {
            member.static_property_name() == Some("className")
                && !member.span().source_text(self.source).contains(['(', '+'])
        });
        let assigned =
            member.map(|member| (self.outer.len(), member.span().source_text(self.source)));
        let before = (it.operator == AssignmentOperator::Addition).then(|| match place {
            Place::Property { object, .. }
                if target.as_member_expression().and_then(|it| it.static_property_name())
                    == Some("className") =>
            {
                self.intrinsic(Intrinsic::OwnClasses, [object])
            }
            _ => self.read_place(&place),
        });
        let outer = std::mem::replace(&mut self.assigned_classes, assigned);
        let right = self.expression(&it.right);
        self.assigned_classes = outer;
        let value = match before {
            Some(before) => self.emit(Op::Add(before, right)),
            None if it.operator == AssignmentOperator::Assign => right,
            None => Operand::Number,
        };
        self.write_place(&place, value);
        value
    }

    pub(super) fn or_default(
        &mut self,
        value: Operand,
        default: Option<&ast::Expression>,
    ) -> Operand {
        let Some(default) = default else { return value };
        self.choose(&Condition::on(value, Test::Undefined), default.span(), |this, is_missing| {
            if is_missing {
                this.expression(default)
            } else {
                this.emit(Op::Filter(value, Test::Defined))
            }
        })
    }

    fn item(&mut self, list: Operand, position: usize) -> Operand {
        self.intrinsic(Intrinsic::Item, [list, Operand::Integer(position as i32)])
    }

    fn other_items(&mut self, list: Operand) -> Operand {
        let items = self.intrinsic(Intrinsic::Items, [list]);
        let rest = self.emit(Op::Array(Box::default()));
        self.store(rest, Operand::Number, items);
        rest
    }

    fn other_properties(&mut self, object: Operand) -> Operand {
        let rest = self.emit(Op::Object(Box::default()));
        self.intrinsic(Intrinsic::Spread, [rest, object]);
        rest
    }

    pub(super) fn bind(&mut self, pattern: &BindingPattern, value: Operand) {
        match pattern {
            BindingPattern::BindingIdentifier(name) => self.write_symbol(name.symbol_id(), value),
            BindingPattern::AssignmentPattern(it) => {
                let value = self.or_default(value, Some(&it.right));
                self.bind(&it.left, value);
            }
            BindingPattern::ObjectPattern(it) => {
                for property in &it.properties {
                    let key = self.property_key(&property.key);
                    let part = self.load(value, key);
                    self.bind(&property.value, part);
                }
                if let Some(rest) = &it.rest {
                    let others = self.other_properties(value);
                    self.bind(&rest.argument, others);
                }
            }
            BindingPattern::ArrayPattern(it) => {
                for (position, element) in it.elements.iter().enumerate() {
                    let Some(element) = element else { continue };
                    let item = self.item(value, position);
                    self.bind(element, item);
                }
                if let Some(rest) = &it.rest {
                    let others = self.other_items(value);
                    self.bind(&rest.argument, others);
                }
            }
        }
    }

    pub(super) fn assign(&mut self, target: &AssignmentTarget, value: Operand) {
        match target {
            AssignmentTarget::ObjectAssignmentTarget(it) => {
                it.properties.iter().for_each(|property| self.assign_property(property, value));
                if let Some(rest) = &it.rest {
                    let others = self.other_properties(value);
                    self.assign(&rest.target, others);
                }
            }
            AssignmentTarget::ArrayAssignmentTarget(it) => {
                for (position, element) in it.elements.iter().enumerate() {
                    let Some(element) = element else { continue };
                    let item = self.item(value, position);
                    self.assign_or_default(element, item);
                }
                if let Some(rest) = &it.rest {
                    let others = self.other_items(value);
                    self.assign(&rest.target, others);
                }
            }
            other => {
                let Some(simple) = other.as_simple_assignment_target() else { return };
                let place = self.place(simple);
                self.write_place(&place, value);
            }
        }
    }

    fn assign_property(&mut self, property: &ast::AssignmentTargetProperty, object: Operand) {
        match property {
            ast::AssignmentTargetProperty::AssignmentTargetPropertyIdentifier(it) => {
                let part = self.load_named(object, &it.binding.name);
                let part = self.or_default(part, it.init.as_ref());
                self.write_name(&it.binding, part);
            }
            ast::AssignmentTargetProperty::AssignmentTargetPropertyProperty(it) => {
                let key = self.property_key(&it.name);
                let part = self.load(object, key);
                self.assign_or_default(&it.binding, part);
            }
        }
    }

    fn assign_or_default(&mut self, target: &ast::AssignmentTargetMaybeDefault, value: Operand) {
        if let ast::AssignmentTargetMaybeDefault::AssignmentTargetWithDefault(it) = target {
            let value = self.or_default(value, Some(&it.init));
            self.assign(&it.binding, value);
        } else if let Some(target) = target.as_assignment_target() {
            self.assign(target, value);
        }
    }
}
