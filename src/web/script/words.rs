//! The last fallback: reading a page by its words alone, when its scripts are too intricate to follow.
//!
//! Any element may then be made or moved anywhere, and get any attribute, as far as the strings of
//! the scripts and the page can spell them.

use rustc_hash::FxHashSet;

use super::code::ir::{Intrinsic, Op, Operand};
use super::flow::{Flow, ScriptId, Value, Values};
use super::linking::{DATA, SCRIPTS};
use super::{Assumption, Place};
use crate::web::dom::{Action, Attribute, Cause, Change, MarkerId, Node, Write};
use crate::web::html::Namespace;
use crate::web::text::{BagId, BagKind, Hole, TextId};

/// What the browser makes or writes without a script naming it.
const IMPLIED: &str = "html head body title tbody thead tfoot caption colgroup tr td p br img audio option \
    class id for style href src value true false null undefined";

const ASSUMPTION: &str = "this page's scripts are too intricate to follow, so any element may get any name that \
    their strings and the page spell, and no other; a higher --effort may follow them";

#[derive(Clone, Copy)]
pub struct Words {
    /// Holds the next, and the texts whose words are used whole.
    all: BagId,
    /// The strings of scripts, which they may cut up.
    strings: BagId,
}

impl Flow<'_> {
    /// `overworked` is where following the scripts was given up.
    pub(super) fn read_by_words(&mut self, overworked: Option<Place>) {
        let [all, strings] =
            [BagKind::Rough, BagKind::Mixed].map(|kind| self.dom.texts.new_bag(kind));
        self.scripts.words = Some(Words { all, strings });
        let markup = &self.environment.page.markup;
        let holes =
            [Hole::Bag(strings), Hole::Number, Hole::Outside].map(|it| self.dom.texts.hole(it));
        // A `dataset` property has no dashes, and no `data-` before it.
        let implied = self.dom.texts.intern(&format!("{IMPLIED} data-{}", Hole::Idle.character()));
        let nodes = self.dom.nodes.iter();
        let own = nodes.flat_map(|node| {
            node.attributes.iter().flat_map(|it| [it.name, it.value]).chain([node.tag, node.text])
        });
        let mut texts: Vec<TextId> = own.chain(holes).chain([implied]).collect();
        texts
            .extend(self.environment.options.fragments.iter().map(|it| self.dom.texts.literal(it)));
        texts.into_iter().for_each(|text| self.dom.texts.put(all, text));
        self.run_page_scripts();
        self.follow_paths(strings, all);
        if self.mentions("<!--") || self.mentions("COMMENT") {
            self.comments().into_iter().for_each(|text| self.dom.texts.put(all, text));
        }
        let place = overworked.unwrap_or_else(|| self.place(Cause::Browser { line: 1 }));
        let line = markup.elements.iter().find(|it| it.is_html("script")).map_or(1, |it| it.line);
        self.scripts.findings.assumptions.push(Assumption { place, message: ASSUMPTION.into() });
        let words = self.dom.texts.hole(Hole::Bag(all));
        self.scripts.vague_links.push(words);
        self.allow_anything(words, Cause::Browser { line });
    }

    /// Takes in a script's strings and how it joins them, and loads what it imports.
    pub(super) fn collect_words(&mut self, script: ScriptId) {
        let Some(Words { all, strings }) = self.scripts.words else { return };
        let (outer, program) = (self.here, self.scripts[script].program.clone());
        self.here.script = script;
        let mut names = program.vocabulary.clone();
        let mut patterns = Vec::new();
        for instruction in program.functions.iter().flat_map(|function| &function.code) {
            match instruction.op {
                Op::Store { key: Operand::String(name), .. } => names.push(name),
                Op::Concat(ref parts) => patterns.push(pattern(parts, &program.strings)),
                Op::Add(left, right) => patterns.push(pattern(&[left, right], &program.strings)),
                Op::Intrinsic(
                    which @ (Intrinsic::Import | Intrinsic::ImportLater),
                    ref operands,
                ) if let [Operand::String(specifier)] = operands[..] => {
                    self.here.offset = instruction.offset;
                    let specifier = Value::Text(self.script_text(script, specifier));
                    self.import(&specifier.into(), which == Intrinsic::Import);
                }
                _ => {}
            }
        }
        for name in names {
            let (text, string) = (self.script_text(script, name), &program.strings[name as usize]);
            self.dom.texts.put(strings, text);
            // A prefix or a separator may reach its concatenation through a variable.
            let [before, after] = [string.starts_with(['-', '_']), string.ends_with(['-', '_'])];
            let hole = |is_open: bool| is_open.then_some(Hole::Idle.character()).into_iter();
            patterns.extend((before || after).then(|| {
                hole(before).chain(self.dom.texts[text].chars()).chain(hole(after)).collect()
            }));
        }
        for pattern in patterns {
            if std::env::var("NOPAT").is_ok() {
                continue;
            let text = self.dom.texts.intern(&pattern);
            self.dom.texts.put(all, text);
        }
        self.here = outer;
    }

    /// Reads each local script, stylesheet and data file whose path is a string of a script.
    fn follow_paths(&mut self, strings: BagId, all: BagId) {
        let (mut next, mut seen) = (0, FxHashSet::default());
        while let Some(&text) = self.dom.texts.bag(strings).members.get_index(next) {
            next += 1;
            let string = self.dom.texts.get(text);
            for path in string
                .split(['"', '\'', ' ', '?', '#'])
                .filter(|it| it.rfind('.').is_some_and(|at| at > 0))
            {
                let has = |extensions: &[&str]| extensions.iter().any(|it| path.ends_with(it));
                if !(has(SCRIPTS) || has(DATA) || has(&[".css"])) || !seen.insert(path.to_owned()) {
                    continue;
                }
                let url = Values::from(self.text(path));
                if has(SCRIPTS) {
                    self.load_scripts(&url);
                } else if has(DATA) {
                    self.responses(&url).texts().for_each(|body| self.dom.texts.put(all, body));
                } else {
                    self.link_sheets(&url);
                }
            }
        }
        if self.mentions("getPropertyValue")
            || self.mentions("getComputedStyle") && self.mentions(":before")
        {
            let properties = [self.text("--"), self.text("content")].into();
            self.style_values(&properties).texts().for_each(|text| self.dom.texts.put(all, text));
        }
    }

    fn allow_anything(&mut self, words: TextId, cause: Cause) {
        let (any, attributes) =
            (MarkerId::ANY, vec![Attribute { name: words, value: words, certain: false }]);
        self.dom.add_node(Node {
            attributes,
            text: words,
            ..Node::element(words, Namespace::Html)
        });
        for action in [Action::Set, Action::Remove] {
            self.dom.write(Write { target: any, name: words, value: words, action }, cause);
        }
        for change in [Change::Insert(any, any), Change::Clear(any), Change::AddText(any, words)] {
            self.dom.change(change, cause);
        }
        if self.mentions("ontentEditable")
            || self.mentions("contenteditable")
            || self.mentions("designMode")
        {
            self.dom.allow_editing(cause);
        }
        self.dom.settle();
    }
}

/// A concatenation as a text, with a hole for each part that is no literal.
fn pattern(parts: &[Operand], strings: &[std::sync::Arc<str>]) -> String {
    let mut pattern = String::new();
    for &part in parts {
        match part {
            Operand::String(index) => {
                pattern.push_str(&crate::web::text::without_holes(&strings[index as usize]))
            }
            Operand::Number | Operand::Integer(_) => pattern.push(Hole::Number.character()),
            _ => pattern.push(Hole::Idle.character()),
        }
    }
    pattern
}
