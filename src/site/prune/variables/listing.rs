//! Noticing scripts that can read custom properties without naming them.
//!
//! A computed style is followed through variables, results and arguments, as far as one script's
//! own functions go.

use oxc_allocator::Allocator;
use oxc_ast::AstKind;
use oxc_ast::ast::{
    AssignmentTarget, BindingPattern, CallExpression, Expression, FormalParameters,
};
use oxc_parser::{ParseOptions, Parser};
use oxc_semantic::{AstNode, NodeId, Semantic, SemanticBuilder, SymbolId};
use oxc_span::{GetSpan, SourceType};
use rustc_hash::FxHashSet;

use super::css_text::gets_css_text;

const STYLE_GETTERS: &[&str] = &["getComputedStyle", "computedStyleMap"];

/// The members of a computed style that lead to all its properties.
const LISTING_MEMBERS: &[&str] =
    &["length", "item", "cssText", "size", "forEach", "entries", "keys", "values"];

/// In rising order of danger.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Use {
    /// A computed style goes into an object, or to a function that is not known.
    Unfollowed,
    ListsStyle,
    ReadsRules,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Value {
    Style,
    /// A function that returns one.
    Getter,
}

/// The first of the most dangerous uses in `script`, with its offset. `style_ids` are those of the
/// site's `<style>` elements.
pub fn worst_use(script: &str, style_ids: &FxHashSet<&str>) -> Option<(Use, usize)> {
    let mut signs =
        STYLE_GETTERS.iter().chain(&["cssRules", ".rules", "--", "style", ".css"]).chain(style_ids);
    signs.find(|sign| script.contains(**sign))?;
    let allocator = Allocator::default();
    let options = ParseOptions {
        allow_return_outside_function: true,
        preserve_parens: false,
        ..ParseOptions::default()
    };
    let parsed =
        Parser::new(&allocator, script, SourceType::unambiguous()).with_options(options).parse();
    if parsed.diagnostics.iter().next().is_some() {
        let offset = STYLE_GETTERS.iter().chain(&["cssRules"]).find_map(|word| script.find(word));
        return offset.map(|offset| (Use::Unfollowed, offset));
    }
    let semantic = SemanticBuilder::new().with_build_nodes(true).build(&parsed.program).semantic;
    let (pending, seen, uses) = Default::default();
    let mut flow = Flow { semantic: &semantic, style_ids, pending, seen, uses };
    semantic.nodes().iter().for_each(|node| flow.start(node));
    while let Some((node, value)) = flow.pending.pop() {
        flow.step(node, value);
    }
    flow.uses.into_iter().min_by_key(|&(kind, offset)| (std::cmp::Reverse(kind), offset))
}

struct Flow<'s, 'a> {
    semantic: &'s Semantic<'a>,
    style_ids: &'s FxHashSet<&'s str>,
    /// Expressions, each with what it may be.
    pending: Vec<(NodeId, Value)>,
    seen: FxHashSet<(NodeId, Value)>,
    uses: Vec<(Use, usize)>,
}

impl<'s, 'a> Flow<'s, 'a> {
    fn note(&mut self, kind: Use, node: NodeId) {
        self.uses.push((kind, self.semantic.nodes().kind(node).span().start as usize));
    }

    fn reach(&mut self, node: NodeId, value: Value) {
        if self.seen.insert((node, value)) {
            self.pending.push((node, value));
        }
    }

    fn reach_symbol(&mut self, symbol: SymbolId, value: Value) {
        let references = self.semantic.scoping().get_resolved_references(symbol);
        references.filter(|it| it.is_read()).for_each(|it| self.reach(it.node_id(), value));
    }

    fn symbol_of(&self, expression: &Expression) -> Option<SymbolId> {
        let reference = expression.get_identifier_reference()?.reference_id();
        self.semantic.scoping().get_reference(reference).symbol_id()
    }

    fn start(&mut self, node: &AstNode<'a>) {
        let name = match node.kind() {
            AstKind::IdentifierReference(identifier) => identifier.name.as_str(),
            AstKind::StaticMemberExpression(member) => member.property.name.as_str(),
            AstKind::ComputedMemberExpression(member) => {
                member.static_property_name().map_or("", |name| name.as_str())
            }
            AstKind::BindingProperty(property) => {
                return match property.key.static_name().as_deref() {
                    Some("cssRules") => self.note(Use::ReadsRules, node.id()),
                    Some("getComputedStyle") => {
                        self.bind(&property.value, node.id(), Value::Getter)
                    }
                    _ => (),
                };
            }
            kind if gets_css_text(kind, self.style_ids) => {
                return self.note(Use::ReadsRules, node.id());
            }
            _ => return,
        };
        // Libraries count the rules in order to add one at the end.
        let is_counted = matches!(
            self.semantic.nodes().parent_kind(node.id()),
            AstKind::StaticMemberExpression(member) if member.property.name == "length"
        );
        let is_of_sheet = || {
            let AstKind::StaticMemberExpression(member) = node.kind() else { return false };
            let object = member.object.span().source_text(self.semantic.source_text());
            object.to_ascii_lowercase().contains("sheet")
        };
        if STYLE_GETTERS.contains(&name) {
            self.reach(node.id(), Value::Getter);
        } else if !is_counted && (name == "cssRules" || name == "rules" && is_of_sheet()) {
            self.note(Use::ReadsRules, node.id());
        }
    }

    /// Follows the value of `node` into what stands around it.
    fn step(&mut self, node: NodeId, value: Value) {
        let nodes = self.semantic.nodes();
        let (span, parent) = (nodes.kind(node).span(), nodes.parent_id(node));
        match nodes.kind(parent) {
            AstKind::ConditionalExpression(choice) if choice.test.span() == span => {}
            AstKind::ConditionalExpression(_)
            | AstKind::LogicalExpression(_)
            | AstKind::SequenceExpression(_)
            | AstKind::ChainExpression(_)
            | AstKind::AwaitExpression(_) => self.reach(parent, value),
            AstKind::UnaryExpression(_)
            | AstKind::BinaryExpression(_)
            | AstKind::IfStatement(_)
            | AstKind::ExpressionStatement(_) => {}
            AstKind::VariableDeclarator(declarator) => self.bind(&declarator.id, node, value),
            AstKind::AssignmentExpression(assignment) => {
                self.reach(parent, value);
                let symbol = match &assignment.left {
                    AssignmentTarget::AssignmentTargetIdentifier(target) => {
                        self.semantic.scoping().get_reference(target.reference_id()).symbol_id()
                    }
                    _ => None,
                };
                match symbol {
                    Some(symbol) => self.reach_symbol(symbol, value),
                    None => self.note(Use::Unfollowed, node),
                }
            }
            AstKind::CallExpression(call) if call.callee.span() == span => {
                self.reach(parent, Value::Style);
            }
            AstKind::CallExpression(call) => self.pass(call, node, value),
            _ if value == Value::Getter => self.note(Use::Unfollowed, node),
            AstKind::StaticMemberExpression(member) => {
                if LISTING_MEMBERS.contains(&member.property.name.as_str()) {
                    self.note(Use::ListsStyle, node);
                }
            }
            AstKind::ComputedMemberExpression(member) => {
                if self.is_index(&member.expression) {
                    self.note(Use::ListsStyle, node);
                }
            }
            AstKind::ForOfStatement(_) | AstKind::ForInStatement(_) | AstKind::SpreadElement(_) => {
                self.note(Use::ListsStyle, node);
            }
            AstKind::ReturnStatement(_) | AstKind::ArrowFunctionExpression(_) => {
                self.give_back(node)
            }
            _ => self.note(Use::Unfollowed, node),
        }
    }

    fn bind(&mut self, pattern: &BindingPattern, node: NodeId, value: Value) {
        match pattern {
            BindingPattern::BindingIdentifier(name) => self.reach_symbol(name.symbol_id(), value),
            BindingPattern::AssignmentPattern(default) => self.bind(&default.left, node, value),
            BindingPattern::ObjectPattern(object) => {
                let mut keys = object.properties.iter().filter_map(|it| it.key.static_name());
                if object.rest.is_some() || keys.any(|key| LISTING_MEMBERS.contains(&&*key)) {
                    self.note(Use::ListsStyle, node);
                }
            }
            BindingPattern::ArrayPattern(_) => self.note(Use::ListsStyle, node),
        }
    }

    /// The function around `node` returns a style.
    fn give_back(&mut self, node: NodeId) {
        let nodes = self.semantic.nodes();
        let Some(function) = nodes.ancestors(node).find(|it| it.kind().is_function_like()) else {
            return;
        };
        if let AstKind::Function(named) = function.kind() {
            named.id.iter().for_each(|name| self.reach_symbol(name.symbol_id(), Value::Getter));
            let is_exported = nodes.parent_kind(function.id()).is_module_declaration();
            if named.is_declaration() && !is_exported {
                return;
            }
        }
        self.reach(function.id(), Value::Getter);
    }

    /// `node` is an argument of `call`.
    fn pass(&mut self, call: &CallExpression, node: NodeId, value: Value) {
        let span = self.semantic.nodes().kind(node).span();
        let callee = call.callee.span().source_text(self.semantic.source_text());
        let lists = ["Array.", "Object.", "JSON.", "[]."].iter().any(|it| callee.starts_with(it));
        let parameter = self.symbol_of(&call.callee).and_then(|symbol| {
            let index = call.arguments.iter().position(|argument| argument.span() == span)?;
            self.parameters(symbol)?.items.get(index)
        });
        match parameter {
            Some(parameter) => self.bind(&parameter.pattern, node, value),
            None => self.note(if lists { Use::ListsStyle } else { Use::Unfollowed }, node),
        }
    }

    /// Those of the one function that `symbol` stands for.
    fn parameters(&self, symbol: SymbolId) -> Option<&'a FormalParameters<'a>> {
        let parameters = match self.semantic.symbol_declaration(symbol).kind() {
            AstKind::Function(function) => &function.params,
            AstKind::VariableDeclarator(declarator) => match declarator.init.as_ref()? {
                Expression::FunctionExpression(function) => &function.params,
                Expression::ArrowFunctionExpression(arrow) => &arrow.params,
                _ => return None,
            },
            _ => return None,
        };
        (!self.semantic.scoping().symbol_is_mutated(symbol)).then_some(&**parameters)
    }

    /// Whether a key is a number or a counter, by which a style gives the name of a property.
    fn is_index(&self, key: &Expression) -> bool {
        let is_counter = |symbol| {
            self.semantic.scoping().get_resolved_references(symbol).any(|reference| {
                let parent = self.semantic.nodes().parent_kind(reference.node_id());
                matches!(parent, AstKind::UpdateExpression(_))
            })
        };
        matches!(key, Expression::NumericLiteral(_) | Expression::UpdateExpression(_))
            || self.symbol_of(key).is_some_and(is_counter)
    }
}
