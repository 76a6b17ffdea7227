//! `replace` and `replaceAll`.

use super::regexp::{Found, Search};
use crate::web::script::flow::{Arguments, Flow, Value, Values};
use crate::web::text::{BagKind, Hole, TextId, has_holes};

/// With more matches than this, the result is only a mixture.
const MAX_MATCHES: usize = 64;

impl Flow<'_> {
    pub fn replace(
        &mut self,
        subjects: &[TextId],
        searches: &Values,
        replacements: &Values,
        all: bool,
    ) -> Values {
        let is_recursive =
            self.count_revision(subjects.iter().map(|text| text.0 as usize + 1).sum());
        let mut results = Values::new();
        for value in searches.iter().filter(|it| !it.is_nullish() || searches.len() == 1) {
            let search = self.search(value);
            let all = all || search.as_ref().is_some_and(Search::is_global);
            let mut vague = Vec::new();
            for &subject in subjects {
                let is_tried = !is_recursive || self.dom.texts.is_exact(subject);
                match search
                    .as_ref()
                    .filter(|_| is_tried)
                    .and_then(|search| self.replace_in(subject, search, replacements, all))
                {
                    Some(replaced) => results.add(&replaced),
                    None => vague.push(subject),
                }
            }
            let escapes = all && search.is_some_and(|it| it.may_find("<"));
            results.add(&self.mix_with(vague, replacements, escapes));
        }
        results
    }

    /// The subjects with any parts of them replaced. With `escapes`, each `<` is among those.
    fn mix_with(
        &mut self,
        mut subjects: Vec<TextId>,
        replacements: &Values,
        escapes: bool,
    ) -> Values {
        if subjects.is_empty() {
            return Values::new();
        }
        let added = self.case("pieces", |flow| {
            let callbacks = replacements.callables();
            let pieces = if callbacks.is_empty() { Values::new() } else { flow.mixed(&subjects) };
            let made = flow.call(
                &callbacks,
                &Value::Undefined.into(),
                &Arguments::repeating(pieces.with(Value::Number)),
            );
            flow.texts_of(&made.union(&replacements.filter(|it| !it.is_callable())))
        });

        let texts = &self.dom.texts;
        let is_blank =
            added.iter().all(|&text| texts[text].replace(['$', '1', '2'], "").trim().is_empty());
        let is_plain =
            added.iter().all(|&text| texts.is_exact(text) && !texts[text].contains(['<', '$']));
        let looks_up_entities =
            replacements.any(Value::is_callable) && added.iter().any(|&it| &texts[it] == "&lt;");
        // Taking a word out of an element's own classes, by a pattern built around it, adds none.
        let own: Vec<TextId> = subjects
            .extract_if(.., |it| is_blank && self.own_class_holes(*it).next().is_some())
            .collect();
        let own: Values = own.into_iter().map(Value::Text).collect();
        if subjects.is_empty() {
            return own;
        }
        subjects.extend(added.into_iter().filter(|_| !is_blank));
        if escapes && (is_plain || looks_up_entities) {
            return own.with(Value::Text(self.bag_of("escaped", BagKind::Plain, subjects)));
        }
        own.union(&self.mixed(&subjects))
    }

    /// Replaces in the known parts of the subject, and lets the same happen inside its bags.
    fn replace_in(
        &mut self,
        subject: TextId,
        search: &Search,
        replacements: &Values,
        all: bool,
    ) -> Option<Values> {
        let text = self.dom.texts.get(subject);
        let mut found = search.find_all(&text)?;
        if has_holes(&text) && !is_placeholder_search(search, &text, &found) {
            return self.replace_in_own_classes(subject, search, replacements, all);
        }
        found.truncate(if all { MAX_MATCHES + 1 } else { 1 });
        if found.len() > MAX_MATCHES {
            return None;
        }
        let (mut parts, mut start) = (Vec::new(), 0);
        for (number, one) in found.iter().enumerate() {
            let whole = one[0].clone()?;
            parts.push(self.with_bags_replaced(&text[start..whole.start], search, replacements));
            let mut filling =
                self.case(number, |flow| flow.replacement(&text, one, replacements))?;
            // A template stays one text, however many values fill it.
            if text.contains('<') {
                let texts = self.texts_of(&filling);
                filling =
                    Value::Text(self.bag_of((number, subject), BagKind::Choice, texts)).into();
            }
            parts.push(filling);
            start = whole.end;
        }
        parts.push(self.with_bags_replaced(&text[start..], search, replacements));
        Some(self.case(subject, |flow| flow.concat(&parts)))
    }

    fn with_bags_replaced(&mut self, text: &str, search: &Search, replacements: &Values) -> Values {
        let mut replaced = String::new();
        for character in text.chars() {
            let Some(hole @ Hole::Bag(_)) = Hole::of(character) else {
                replaced.push(character);
                continue;
            };
            let mut hole = self.dom.texts.hole(hole);
            self.watch(self.signals.document);
            let may_match = |&part: &TextId| search.may_find(&self.dom.texts[part]);
            if self.dom.texts.parts_of(hole).iter().any(may_match) {
                let mixed =
                    self.case(character, |flow| flow.mix_with(vec![hole], replacements, false));
                hole = self.texts_of(&mixed).first().copied().unwrap_or(hole);
            }
            replaced.push_str(&self.dom.texts[hole]);
        }
        self.text(&replaced).into()
    }

    fn replacement(
        &mut self,
        subject: &str,
        found: &Found,
        replacements: &Values,
    ) -> Option<Values> {
        let mut given = self.groups(subject, found);
        given.extend([Value::Number.into(), self.text(subject).into()]);
        let given = Arguments { fixed: given, rest: Values::new() };
        let mut results = self
            .case(subject, |flow| flow.call_back(replacements, &Value::Undefined.into(), &given));
        for template in self.texts_of(&replacements.filter(|it| !it.is_callable())) {
            let filled = fill_template(&self.dom.texts[template], subject, found)?;
            results.insert(self.text(&filled));
        }
        Some(results)
    }

    /// `x.className = x.className.replace(…)` keeps the classes, and adds those that it rewrites.
    fn replace_in_own_classes(
        &mut self,
        subject: TextId,
        search: &Search,
        replacements: &Values,
        all: bool,
    ) -> Option<Values> {
        let (own, text) = (self.own_class_holes(subject).next()?, self.dom.texts.get(subject));
        if text.trim().chars().count() != 1 {
            return None;
        }
        self.watch(self.signals.document);
        let mut results = Values::from(Value::Text(subject));
        let Some(Hole::Bag(bag)) = self.dom.texts.only_hole(own) else { return None };
        let members = self.dom.texts.bag(bag).members.iter().copied();
        let (exact, mut vague): (Vec<_>, Vec<_>) =
            members.partition(|&it| self.dom.texts.is_exact(it));
        vague.retain(|&it| !self.dom.texts[it].contains(Hole::Bag(bag).character()));
        results.add(&self.case("vague", |flow| flow.mix_with(vague, replacements, false)));
        for member in exact {
            let known = self.dom.texts.get(member);
            // Each class may stand first, last or among others.
            for piece in [known.to_string(), format!(" {known} ")] {
                let piece = self.dom.texts.intern(&piece);
                for result in self.replace_in(piece, search, replacements, all)?.texts() {
                    let words = self.dom.texts.get(result);
                    let new = words.split_ascii_whitespace().filter(|new| **new != *known);
                    results.extend(new.map(|new| self.text(&format!("{text} {new}"))));
                }
            }
        }
        (results.len() <= MAX_MATCHES).then_some(results)
    }
}

/// Whether the search is for a placeholder such as `{{name}}`, which no hole can be a part of.
fn is_placeholder_search(search: &Search, subject: &str, found: &[Found]) -> bool {
    let is_delimited = |text: &str| {
        text.len() > 2
            && text.starts_with(['{', '%', '$', '[', '_', '#'])
            && text.ends_with(['}', '%', '$', ']', '_', '#'])
            && !has_holes(text)
    };
    match search {
        Search::Text(text) => is_delimited(text),
        Search::Pattern { .. } => {
            !found.is_empty()
                && found
                    .iter()
                    .all(|one| one[0].clone().is_some_and(|it| is_delimited(&subject[it])))
        }
    }
}

/// Fills `$&`, `$1` and `$$`. Gives up on the rarer forms.
fn fill_template(template: &str, subject: &str, found: &Found) -> Option<String> {
    let (mut filled, mut characters) = (String::new(), template.chars().peekable());
    while let Some(character) = characters.next() {
        let group = match (character, characters.peek()) {
            ('$', Some('&')) => 0,
            ('$', Some(&digit @ '1'..='9')) if found.len() < 10 => digit as usize - '0' as usize,
            ('$', Some('`' | '\'' | '<' | '0'..='9')) => return None,
            _ => {
                characters.next_if(|&next| character == '$' && next == '$');
                filled.push(character);
                continue;
            }
        };
        characters.next();
        filled.extend(found.get(group)?.clone().map(|range| &subject[range]));
    }
    Some(filled)
}
