//! Classes, as constructor functions with prototypes.

use oxc_ast::ast::{self, ClassElement, MethodDefinitionKind};

use super::*;

impl Lowerer<'_> {
    pub(super) fn class(&mut self, it: &ast::Class) -> Operand {
        let parent = it.heritage.as_ref().map(|heritage| self.expression(&heritage.expression));
        let captured = self.capture(parent.unwrap_or(Operand::Undefined));
        self.classes.push(captured);
        let class = self.constructor(it, parent.is_some());
        it.id.iter().for_each(|id| self.name_function(class, &id.name));
        let prototype = self.load_named(class, "prototype");
        if let Some(parent) = parent {
            let inherited = self.load_named(parent, "prototype");
            self.intrinsic(Intrinsic::SetPrototype, [class, parent]);
            self.intrinsic(Intrinsic::SetPrototype, [prototype, inherited]);
        }
        for element in &it.body.body {
            let ClassElement::MethodDefinition(method) = element else { continue };
            let define = match method.kind {
                MethodDefinitionKind::Constructor => continue,
                MethodDefinitionKind::Method => Intrinsic::Define,
                MethodDefinitionKind::Get => Intrinsic::Getter,
                MethodDefinitionKind::Set => Intrinsic::Setter,
            };
            let key = self.property_key(&method.key);
            let value = self.method(&method.value, method.r#static, |_| {});
            self.intrinsic(define, [if method.r#static { class } else { prototype }, key, value]);
        }
        if let Some(name) = &it.id {
            self.write_symbol(name.symbol_id(), class);
        }
        self.static_initialisers(it, class);
        self.classes.pop();
        class
    }

    fn constructor(&mut self, it: &ast::Class, is_derived: bool) -> Operand {
        let fields = self.fields(it, false).map(|fields| self.capture(fields));
        let set_fields = |this: &mut Self| {
            if let Some(fields) = fields {
                let callee =
                    Callee::Function { function: this.captured(fields), this: this.this() };
                this.emit_call(callee, Box::default());
            }
        };
        let written = it.body.body.iter().find_map(|element| match element {
            ClassElement::MethodDefinition(method) if method.kind.is_constructor() => Some(method),
            _ => None,
        });
        if let Some(written) = written {
            return self.method(&written.value, false, set_fields);
        }
        self.closure(Frame::new(None, it.span, 0), |this| {
            set_fields(this);
            if is_derived {
                let callee = Callee::Function { function: this.super_class(), this: this.this() };
                let all = Argument { value: this.arguments_object(), spread: true };
                this.emit_call(callee, [all].into());
            }
        })
    }

    /// A function that gives `this` the static or the instance fields, if the class has any.
    fn fields(&mut self, it: &ast::Class, is_static: bool) -> Option<Operand> {
        let mut fields = Vec::new();
        for element in it.body.body.iter().filter(|element| element.r#static() == is_static) {
            let (key, value) = match element {
                ClassElement::PropertyDefinition(field) => (&field.key, &field.value),
                ClassElement::AccessorProperty(field) => (&field.key, &field.value),
                _ => continue,
            };
            let key = self.property_key(key);
            fields.push((self.capture(key), value.as_ref()));
        }
        if fields.is_empty() {
            return None;
        }
        let frame = Frame { is_static, ..Frame::new(None, it.span, 0) };
        Some(self.closure(frame, |this| {
            for (key, value) in fields {
                let (object, value) = (this.this(), this.optional_expression(value));
                this.perform(Op::Store { object, key: this.captured(key), value });
            }
        }))
    }

    fn static_initialisers(&mut self, it: &ast::Class, class: Operand) {
        let mut initialisers = Vec::from_iter(self.fields(it, true));
        for element in &it.body.body {
            let ClassElement::StaticBlock(block) = element else { continue };
            let frame =
                Frame { is_static: true, ..Frame::new(Some(block.scope_id()), block.span, 0) };
            initialisers.push(self.closure(frame, |this| {
                this.statements(&block.body);
            }));
        }
        for function in initialisers {
            self.emit_call(Callee::Function { function, this: class }, Box::default());
        }
    }

    pub(super) fn super_class(&mut self) -> Operand {
        self.classes.last().map_or(Operand::Undefined, |&parent| self.captured(parent))
    }

    /// Where `super.name` looks. In an object literal, `this` leads to the prototype as well.
    pub(super) fn super_object(&mut self) -> Operand {
        let depth = self.receiver_depth();
        let (parent, is_static) = (self.super_class(), self.frame_at(depth).is_static);
        match self.classes.last() {
            Some(class) if class.depth + 1 == depth && is_static => parent,
            Some(class) if class.depth + 1 == depth => self.load_named(parent, "prototype"),
            _ => {
                let this = self.this();
                self.load_named(this, "__proto__")
            }
        }
    }
}
