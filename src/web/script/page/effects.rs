//! Applying the effects of live regions to the document.

use super::markup::Reading;
use super::selection::along;
use super::state::{Evaluation, Standing};
use super::tags;
use crate::model::{GuardId, Modality};
use crate::web::dom::{Action, Atom, Cause, Change, DOCUMENT, MarkerId, ROOT, Write};
use crate::web::script::summary::{Axis, Effect, Guess, Placed, Text, TextTerm};
use crate::web::text::{BagKind, Hole, TextId};

/// A write with more names times values than this is made once, with a choice of each.
const MAX_SEPARATE_WRITES: usize = 48;
const MAX_HOLES_BESIDE_ESCAPED: usize = 12;

/// The properties whose attributes have other names.
const RENAMED: [(&str, &str); 7] = [
    ("className", "class"),
    ("classList", "class"),
    ("htmlFor", "for"),
    ("defaultValue", "value"),
    ("defaultChecked", "checked"),
    ("defaultSelected", "selected"),
    ("relList", "rel"),
];

impl Evaluation<'_> {
    pub(super) fn apply_effects(&mut self) {
        let mut standing = std::mem::take(&mut self.standing_effects);
        for Standing { position, applied_at } in
            standing.iter_mut().filter(|it| it.applied_at != Some(usize::MAX))
        {
            let Placed { what, cause, .. } = self.site.summary.effects[*position as usize];
            *applied_at = self.apply(what, cause, *applied_at);
        }
        self.standing_effects = standing;
    }

    /// Returns the size of the effect's inputs, or the greatest size if it need not be applied again.
    fn apply(&mut self, effect: Effect, cause: Cause, applied_at: Option<usize>) -> Option<usize> {
        let Some(target) = effect.target().map(|it| self.marker(it)) else {
            match effect {
                Effect::AllowEditing => self.dom.allow_editing(cause),
                Effect::Assume(guess) => self.guesses.push((cause, guess)),
                _ => {}
            }
            return Some(usize::MAX);
        };
        // Nothing is worked out for a target that the page does not have.
        if self.dom.extent(target).is_clear() {
            return (target == MarkerId::NOTHING).then_some(usize::MAX);
        }
        match effect {
            Effect::Write { name, value, action, .. } => {
                let [names, values] = [name, value].map(|it| self.alternatives(it));
                let are_few = names.len() * values.len() <= MAX_SEPARATE_WRITES;
                let [names, values] = if are_few {
                    [names, values]
                } else {
                    [name, value].map(|it| vec![self.text(it)])
                };
                for name in names {
                    values.iter().for_each(|&value| {
                        self.write(Write { target, name, value, action }, cause)
                    });
                }
            }
            Effect::SetProperty { name, value, .. } => {
                let (name, value) = (self.text(name), self.text(value));
                let size = Some(
                    self.dom.texts.size_under(name)
                        + self.dom.texts.size_under(value)
                        + self.dom.extent(target).count_ones(..),
                );
                if size != applied_at {
                    self.set_property(target, name, value, cause);
                }
                return size;
            }
            Effect::Insert { children, .. } => {
                let children = self.marker(children);
                self.dom.change(Change::Insert(target, children), cause);
                // A model has one root, so a new root of the document goes under the old.
                if target != MarkerId::ANY && !self.dom.extent(target).contains(DOCUMENT) {
                    return None;
                }
                let root = self.markup.marker(&mut self.dom, (MarkerId::DOCUMENT, "root"), cause);
                self.dom.seed(root, ROOT);
                if target != MarkerId::ANY {
                    self.dom.change(Change::Insert(root, children), cause);
                }
            }
            Effect::Detach(_) => self.dom.change(Change::Detach(target), cause),
            Effect::Clear(_) => self.dom.change(Change::Clear(target), cause),
            Effect::AddText(_, text) => {
                let text = self.text(text);
                self.dom.change(Change::AddText(target, text), cause);
            }
            Effect::Anything(_, names) => {
                let names = self.text(names);
                self.do_anything(target, names, cause);
            }
            Effect::WriteDocument(_, markup) => {
                let markup = self.text(markup);
                self.write_document(markup, cause);
                return None;
            }
            _ => {}
        }
        Some(usize::MAX)
    }

    fn alternatives(&mut self, set: Text) -> Vec<TextId> {
        self.text(set);
        self.strings.alternatives(&mut self.dom.texts, set)
    }

    fn write(&mut self, mut write: Write, cause: Cause) {
        let texts = &mut self.dom.texts;
        if texts[write.name].contains(|it: char| it.is_ascii_uppercase()) {
            let lower = texts[write.name].to_ascii_lowercase();
            write.name = texts.intern(&lower);
        }
        if &texts[write.name] == "class" && write.action == Action::Set {
            write = self.without_own_classes(write, cause);
        }
        [write.name, write.value] = [write.name, write.value].map(|it| self.simplified(it));
        let texts = &self.dom.texts;
        if matches!(write.action, Action::Set | Action::AddWords) && !texts.is_exact(write.value) {
            let is_name =
                !texts.is_exact(write.name) || matches!(&texts[write.name], "class" | "id");
            self.written
                .entry((write.value, is_name.then_some(Guess::OutsideName)))
                .or_insert(cause);
        }
        self.dom.write(write, cause);
    }

    /// Only a plain join is worth matching by itself, if it has escaped parts.
    fn simplified(&mut self, text: TextId) -> TextId {
        let texts = &mut self.dom.texts;
        let is_plain = texts.holes_under(&texts[text]).len() <= MAX_HOLES_BESIDE_ESCAPED
            && texts.bags_under(&texts[text]).all(|bag| bag.kind == BagKind::Choice);
        if is_plain { text } else { texts.pooled(text) }
    }

    /// `className += ' on'` adds a word, and does not pass one element's classes to the others.
    fn without_own_classes(&mut self, write: Write, cause: Cause) -> Write {
        let (summary, texts) = (&self.site.summary, &mut self.dom.texts);
        let is_own = |word: &str| match word.chars().next().and_then(Hole::of) {
            Some(Hole::Bag(bag)) if word.chars().count() == 1 => {
                let leaf = self.strings.leaves.iter().find(|it| it.bag == bag);
                leaf.is_some_and(|it| {
                    matches!(summary.text_terms[it.term as usize].what, TextTerm::OwnClasses(_))
                })
            }
            _ => false,
        };
        if texts.is_exact(write.value) || !texts[write.value].split_ascii_whitespace().any(is_own) {
            return write;
        }
        let added: Vec<&str> =
            texts[write.value].split_ascii_whitespace().filter(|it| !is_own(it)).collect();
        let added = added.join(" ");
        let value = texts.intern(&added);
        // The text of the attribute changes even if its words do not.
        self.dom.write(Write { value: TextId::EMPTY, action: Action::RemoveWords, ..write }, cause);
        Write { value, action: Action::AddWords, ..write }
    }

    fn set_property(&mut self, target: MarkerId, names: TextId, value: TextId, cause: Cause) {
        self.dom.texts.refresh();
        let may_be = |this: &Self, name: &str| this.dom.texts.may_equal(names, name, true);
        let implied = self.dom.texts.intern("true false yes no on off");
        let implied = [
            self.dom.texts.wrap(BagKind::Words, implied),
            self.dom.texts.hole(Hole::Number),
            TextId::EMPTY,
        ];
        let attributes = self.dom.texts.wrap(BagKind::Words, names);
        let renamed: Vec<&str> =
            RENAMED.iter().filter(|it| may_be(self, it.0)).map(|it| it.1).collect();
        let names: Vec<TextId> =
            renamed.into_iter().map(|it| self.dom.texts.intern(it)).chain([attributes]).collect();
        let [sets_markup, replaces, sets_text] = [
            &["innerHTML"][..],
            &["outerHTML", "outerText"],
            &["textContent", "innerText", "text", "data", "nodeValue"],
        ]
        .map(|properties| properties.iter().any(|it| may_be(self, it)));
        for name in names {
            implied.into_iter().chain([value]).for_each(|value| {
                self.write(Write { target, name, value, action: Action::Set }, cause)
            });
            self.dom
                .write(Write { target, name, value: TextId::EMPTY, action: Action::Remove }, cause);
        }
        let parents = self.markup.marker(&mut self.dom, (target, "parents"), cause);
        let guard = along(&mut self.dom, target, Axis::Parent, GuardId::TRUE);
        self.dom.define(parents, guard);
        for holders in [(sets_markup, target), (replaces, parents)]
            .into_iter()
            .filter(|it| it.0)
            .map(|it| it.1)
        {
            let made = self.markup.marker(&mut self.dom, (holders, "markup"), cause);
            self.written.entry((value, Some(Guess::OutsideMarkup))).or_insert(cause);
            Reading::inside(&self.dom, holders)
                .into_iter()
                .for_each(|it| self.markup.build(&mut self.dom, made, value, it, cause));
            [Change::Insert(holders, made), Change::Clear(holders)]
                .into_iter()
                .for_each(|it| self.dom.change(it, cause));
        }
        if sets_text {
            [Change::AddText(target, value), Change::Clear(target)]
                .into_iter()
                .for_each(|it| self.dom.change(it, cause));
        }
    }

    /// In and beside the nodes, anything may be made, moved and given any of the names.
    fn do_anything(&mut self, nodes: MarkerId, names: TextId, cause: Cause) {
        let dom = &mut self.dom;
        let [inside, holders, made] =
            ["inside", "holders", "made"].map(|role| self.markup.marker(dom, (nodes, role), cause));
        let (inside, holders) =
            if nodes == MarkerId::ANY { (nodes, nodes) } else { (inside, holders) };
        if nodes != MarkerId::ANY {
            let guards = [dom.toward(Modality::UP_STAR, nodes), dom.toward(Modality::DOWN, nodes)];
            dom.define(inside, guards[0]);
            dom.include(inside, made);
            dom.include(holders, inside);
            dom.define(holders, guards[1]);
        }
        self.markup.add_loose(dom, made, names);
        for change in [
            Change::Insert(holders, made),
            Change::Insert(holders, inside),
            Change::Clear(holders),
            Change::AddText(holders, names),
        ] {
            dom.change(change, cause);
        }
        let class = dom.texts.intern("class");
        for (name, action) in [(names, Action::Set), (names, Action::Remove), (class, Action::Set)]
        {
            dom.write(Write { target: inside, name, value: names, action }, cause);
        }
    }

    /// What is written goes where a script stands, and a tag that it leaves open holds what follows.
    fn write_document(&mut self, markup: TextId, cause: Cause) {
        let dom = &mut self.dom;
        let key = self.markup.marker(dom, (MarkerId::DOCUMENT, "written"), cause);
        let [parents, roots, open] =
            ["parents", "roots", "open"].map(|role| self.markup.marker(dom, (key, role), cause));
        let [script, body, html] =
            ["script", "body", "html"].map(|tag| dom.named_guard(Atom::Tag, tag));
        let is_uneven = dom.texts.reaches(markup, Hole::Escaped)
            || dom
                .texts
                .parts_of(markup)
                .iter()
                .any(|&part| tags::read(&dom.texts[part]).is_uneven);
        // An end tag may close the elements around the script.
        let around = dom
            .guards()
            .modal(if is_uneven { Modality::DOWN_PLUS } else { Modality::DOWN }, script);
        [around, body].into_iter().for_each(|guard| dom.define(parents, guard));
        self.written.entry((markup, Some(Guess::OutsideMarkup))).or_insert(cause);
        [Reading::ANYWHERE, Reading::Inside("div")]
            .into_iter()
            .for_each(|it| self.markup.build(dom, key, markup, it, cause));
        dom.change(Change::Insert(parents, key), cause);
        if is_uneven {
            let (inside, later) =
                (dom.toward(Modality::UP_STAR, key), dom.toward(Modality::UP, parents));
            dom.define(open, inside);
            let content = self.markup.marker(dom, (key, "later"), cause);
            dom.define(content, later);
            [Change::Insert(open, content), Change::Insert(parents, content)]
                .into_iter()
                .for_each(|it| dom.change(it, cause));
        }
        // The attributes of a second `<html>` or `<body>` go to the first.
        if dom
            .texts
            .parts_of(markup)
            .iter()
            .any(|&part| ["<body", "<html"].iter().any(|tag| dom.texts[part].contains(tag)))
        {
            [body, html].into_iter().for_each(|guard| dom.define(roots, guard));
            let words = dom.texts.wrap(BagKind::Words, markup);
            dom.write(
                Write { target: roots, name: words, value: words, action: Action::Set },
                cause,
            );
        }
    }
}
