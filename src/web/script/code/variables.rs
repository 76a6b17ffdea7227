//! What lowering must know of a script before it starts: how each variable is used, how deep the
//! tree is, and which function is jQuery.

use oxc_ast::ast::*;
use oxc_ast_visit::{Visit, walk};
use oxc_semantic::{ScopeFlags, Scoping, SymbolId};
use oxc_span::{GetSpan, Span};
use rustc_hash::FxHashMap;

use super::{CompileError, jquery_source};
use crate::files::limits::MAX_NESTING;

#[derive(Clone, Copy, Default)]
pub struct Usage {
    /// The first function that was seen to mention it, and to assign it, counting from 1.
    function: u32,
    writer: u32,
    /// Several functions mention it.
    pub shared: bool,
    /// Several assign it, so its value cannot be followed statement by statement.
    pub has_many_writers: bool,
    /// Nothing can read it before its declaration gives it a value.
    pub initialised: bool,
    mentioned: bool,
    /// The innermost hoisted function around its declaration.
    hoisted: u32,
}

#[derive(Default)]
pub struct Survey {
    pub usage: Vec<Usage>,
    /// Each assignment to a variable, in order of offset.
    pub writes: Vec<(u32, SymbolId)>,
    /// The functions that are jQuery.
    pub jquery: Vec<Span>,
    /// Where `eval` or `with` may reach local variables by name.
    pub dynamic_scopes: Vec<u32>,
    /// The functions that use `arguments`, by their start, each with whether it stores there.
    pub argument_users: FxHashMap<u32, bool>,
}

impl Survey {
    pub fn written_in(&self, span: Span) -> impl Iterator<Item = SymbolId> {
        let first = self.writes.partition_point(|&(offset, _)| offset < span.start);
        let inside = self.writes[first..].iter().take_while(move |write| write.0 < span.end);
        inside.map(|&(_, symbol)| symbol)
    }
}

pub fn survey(program: &Program, scoping: &Scoping) -> Result<Survey, CompileError> {
    let usage = vec![Usage::default(); scoping.symbols_len()];
    let mut surveyor = Surveyor {
        scoping,
        source: program.source_text,
        survey: Survey { usage, ..Survey::default() },
        function: 1,
        functions: 1,
        hoisted: 0,
        around: Vec::new(),
        depth: 0,
        too_deep: None,
    };
    surveyor.visit_body(&program.body);
    if let Some(offset) = surveyor.too_deep {
        return Err(CompileError::TooDeep { offset });
    }
    surveyor.survey.writes.sort_unstable();
    Ok(surveyor.survey)
}

struct Surveyor<'s> {
    scoping: &'s Scoping,
    source: &'s str,
    survey: Survey,
    function: u32,
    functions: u32,
    hoisted: u32,
    /// The functions around the current place.
    around: Vec<Span>,
    depth: usize,
    too_deep: Option<u32>,
}

impl Surveyor<'_> {
    fn mention(&mut self, symbol: SymbolId) {
        let usage = &mut self.survey.usage[symbol.index()];
        usage.shared |= usage.function != 0 && usage.function != self.function;
        usage.function = self.function;
        usage.mentioned = true;
        // A hoisted function may run before any declaration outside it.
        usage.initialised &= usage.hoisted == self.hoisted;
    }

    fn note_write(&mut self, symbol: SymbolId, offset: u32) {
        let usage = &mut self.survey.usage[symbol.index()];
        usage.has_many_writers |= usage.writer != 0 && usage.writer != self.function;
        usage.writer = self.function;
        self.survey.writes.push((offset, symbol));
    }

    fn note_arguments(&mut self, is_store: bool) {
        if let Some(function) = self.around.last() {
            *self.survey.argument_users.entry(function.start).or_default() |= is_store;
        }
    }

    fn in_function(&mut self, visit: impl FnOnce(&mut Self)) {
        self.functions += 1;
        let outer = std::mem::replace(&mut self.function, self.functions);
        visit(self);
        self.function = outer;
    }

    fn nested(&mut self, span: Span, visit: impl FnOnce(&mut Self)) {
        if self.depth == MAX_NESTING {
            self.too_deep.get_or_insert(span.start);
            return;
        }
        self.depth += 1;
        visit(self);
        self.depth -= 1;
    }

    /// Visits the statements of a function, which run in order and unconditionally.
    fn visit_body(&mut self, statements: &[Statement]) {
        for statement in statements {
            let Statement::VariableDeclaration(declaration) = statement else {
                self.visit_statement(statement);
                continue;
            };
            for declarator in &declaration.declarations {
                let (BindingPattern::BindingIdentifier(name), Some(value)) =
                    (&declarator.id, &declarator.init)
                else {
                    self.visit_variable_declarator(declarator);
                    continue;
                };
                self.visit_expression(value);
                let usage = &mut self.survey.usage[name.symbol_id().index()];
                if !usage.mentioned {
                    (usage.initialised, usage.hoisted) = (true, self.hoisted);
                }
                self.visit_binding_identifier(name);
            }
        }
    }
}

impl<'a> Visit<'a> for Surveyor<'_> {
    fn visit_expression(&mut self, it: &Expression<'a>) {
        self.nested(it.span(), |this| walk::walk_expression(this, it));
    }

    fn visit_statement(&mut self, it: &Statement<'a>) {
        self.nested(it.span(), |this| walk::walk_statement(this, it));
    }

    fn visit_binding_pattern(&mut self, it: &BindingPattern<'a>) {
        self.nested(it.span(), |this| walk::walk_binding_pattern(this, it));
    }

    fn visit_assignment_target(&mut self, it: &AssignmentTarget<'a>) {
        if it
            .as_member_expression()
            .is_some_and(|member| member.object().is_specific_id("arguments"))
        {
            self.note_arguments(true);
        }
        self.nested(it.span(), |this| walk::walk_assignment_target(this, it));
    }

    fn visit_identifier_reference(&mut self, it: &IdentifierReference<'a>) {
        let reference = self.scoping.get_reference(it.reference_id());
        match reference.symbol_id() {
            Some(symbol) => {
                self.mention(symbol);
                if reference.is_write() {
                    self.note_write(symbol, it.span.start);
                }
            }
            None if it.name == "arguments" => self.note_arguments(false),
            None if it.name == "eval" => self.survey.dynamic_scopes.push(it.span.start),
            None => {}
        }
    }

    fn visit_binding_identifier(&mut self, it: &BindingIdentifier<'a>) {
        self.mention(it.symbol_id());
        self.note_write(it.symbol_id(), it.span.start);
    }

    fn visit_function(&mut self, it: &Function<'a>, _: ScopeFlags) {
        let outer = self.hoisted;
        if let Some(name) = it.id.as_ref().filter(|_| it.is_declaration()) {
            self.visit_binding_identifier(name);
            let usage = &mut self.survey.usage[name.symbol_id().index()];
            (usage.shared, usage.has_many_writers) = (true, true);
            self.hoisted = self.functions + 1;
        }
        self.around.push(it.span);
        self.in_function(|this| {
            if let Some(name) = it.id.as_ref().filter(|_| !it.is_declaration()) {
                this.visit_binding_identifier(name);
            }
            this.visit_formal_parameters(&it.params);
            it.body.iter().for_each(|body| this.visit_function_body(body));
        });
        self.around.pop();
        self.hoisted = outer;
    }

    fn visit_function_body(&mut self, it: &FunctionBody<'a>) {
        self.visit_body(&it.statements);
    }

    fn visit_arrow_function_expression(&mut self, it: &ArrowFunctionExpression<'a>) {
        self.in_function(|this| walk::walk_arrow_function_expression(this, it));
    }

    fn visit_property_definition(&mut self, it: &PropertyDefinition<'a>) {
        self.visit_property_key(&it.key);
        self.in_function(|this| it.value.iter().for_each(|value| this.visit_expression(value)));
    }

    fn visit_accessor_property(&mut self, it: &AccessorProperty<'a>) {
        self.visit_property_key(&it.key);
        self.in_function(|this| it.value.iter().for_each(|value| this.visit_expression(value)));
    }

    fn visit_static_block(&mut self, it: &StaticBlock<'a>) {
        self.in_function(|this| walk::walk_static_block(this, it));
    }

    fn visit_object_expression(&mut self, it: &ObjectExpression<'a>) {
        if jquery_source::is_jquery_prototype(it) {
            let whole =
                |span: &&Span| jquery_source::is_whole_library(span.source_text(self.source));
            self.survey.jquery.extend(self.around.iter().rev().find(whole));
        }
        walk::walk_object_expression(self, it);
    }
}
