//! Code that scripts have as strings: `eval`, `new Function` and handlers in markup.

use super::builtin::Family;
use super::code::Goal;
use super::flow::{Arguments, Flow, Kind, ScriptId, Value, Values};
use crate::web::dom::{Cause, MarkerId};
use crate::web::text::{self, BagKind, TextId, is_hole};

/// Code that evaluates code may go on for ever; past this many scripts, it counts as unread.
const MAX_SCRIPTS: ScriptId = 20_000;

impl Flow<'_> {
    /// Compiles code that a script has as a string.
    pub(super) fn evaluate_text(
        &mut self,
        code: &str,
        goal: Goal,
        cause: Cause,
    ) -> Option<ScriptId> {
        let program = self
            .environment
            .library
            .program(code, goal)
            .ok()
            .filter(|_| self.scripts.get(MAX_SCRIPTS).is_none())?;
        Some(self.start_program(program, Err(cause), goal, false))
    }

    /// `eval`. An expression's value is passed back through the exports of its script.
    pub fn run_code(&mut self, codes: &Values) -> Values {
        let mut results = codes.filter(|it| it.text().is_none());
        for text in self.subjects(&codes.filter(|it| it.text().is_some() || it.is_vague())) {
            let code = self.dom.texts.get(text);
            if !self.dom.texts.is_exact(text) {
                results.add(&self.run_vague_code(text));
                continue;
            }
            let name = format!("@@value of {}", text.0);
            let as_expression = self.evaluate_text(
                &format!("window[{name:?}] = (\n{}\n)", code.trim_end().trim_end_matches(';')),
                Goal::Classic,
                self.cause(),
            );
            if as_expression.is_none() || code.trim_start().starts_with(['f', 'c', 'a', '{']) {
                self.evaluate_text(&code, Goal::Classic, self.cause());
            }
            let window = self.builtin_value(Family::Window).into();
            results.add(&if as_expression.is_some() {
                self.load_named(&window, &name)
            } else {
                Value::Outside.into()
            });
        }
        results
    }

    /// Code with holes is run with a name in place of each, if it parses so, and is assumed about.
    pub(super) fn run_vague_code(&mut self, text: TextId) -> Values {
        let compiled = self.compiled(text);
        let code = self.dom.texts[text].replace(is_hole, "location");
        self.evaluate_text(&code, Goal::Classic, self.cause());
        self.call(&compiled, &Values::new(), &Arguments::default())
    }

    pub(super) fn compiled(&mut self, source: TextId) -> Values {
        if self.dom.texts.only_hole(source) != Some(text::Hole::Idle) {
            self.assume("code is made from text that is not known in full, and is taken to use only the names in that text and its data");
        }
        let words = self.bag_of("code", BagKind::Words, [source]);
        Value::Function(self.make("compiled", Kind::Compiled(words), Some(Family::Function))).into()
    }

    /// `new Function(…)`.
    pub fn new_function(&mut self, arguments: &Arguments) -> Values {
        let mut parts: Vec<Values> = vec![self.text("(function (").into()];
        for (position, argument) in arguments.fixed.iter().enumerate() {
            let before = if position + 1 == arguments.fixed.len() {
                ") {\n"
            } else if position > 0 {
                ","
            } else {
                ""
            };
            parts.extend([self.text(before).into(), argument.clone()]);
        }
        parts.push(self.text(if arguments.fixed.is_empty() { ") {})" } else { "\n})" }).into());
        let codes = self.concat(&parts).union(&arguments.rest);
        self.subjects(&codes).into_iter().fold(Values::new(), |all, code| {
            let is_exact = self.dom.texts.is_exact(code) && arguments.rest.is_empty();
            all.union(&if is_exact {
                self.run_code(&Value::Text(code).into())
            } else {
                self.compiled(code)
            })
        })
    }

    /// Makes the code an inline handler of the marker's nodes.
    pub fn run_handler_text(&mut self, carriers: MarkerId, text: TextId) {
        for text in self.expanded(&[text]) {
            // The known part is run as it is, and the functions that it names get all its words.
            let code = self.dom.texts[text].replace(is_hole, "0");
            if !self.dom.texts.is_exact(text) {
                self.case("vague handler", |flow| flow.run_vague_handler(carriers, text));
            }
            if let Some(script) = self.evaluate_text(&code, Goal::Handler, self.cause()) {
                let guard = self.dom.marked(carriers);
                self.dom.define(self.scripts[script].carriers, guard);
            }
        }
    }

    pub(super) fn run_vague_handler(&mut self, carriers: MarkerId, text: TextId) {
        let (compiled, elements) = (self.compiled(text), self.node_if_any(carriers));
        self.call(&compiled, &elements, &Arguments::default());
    }
}
