//! Regular expressions, and searching strings with them.

use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;

use super::Family;
use crate::web::script::flow::{Arguments, Flow, Kind, Value, Values};
use crate::web::text::{BagKind, Hole, TextId};

/// Longer subjects are not searched, since the search may take quadratic time or worse.
const MAX_SUBJECT: usize = 4_000;

/// What is looked for in a string.
pub enum Search {
    Text(Arc<str>),
    Pattern { regex: Rc<regress::Regex>, is_global: bool },
}

/// The whole of a match, then each group.
pub type Found = Vec<Option<Range<usize>>>;

impl Search {
    pub fn is_global(&self) -> bool {
        matches!(self, Search::Pattern { is_global: true, .. })
    }

    pub fn find_all(&self, subject: &str) -> Option<Vec<Found>> {
        match self {
            Search::Text(text) => Some(
                subject
                    .match_indices(&**text)
                    .map(|(at, _)| vec![Some(at..at + text.len())])
                    .collect(),
            ),
            Search::Pattern { regex, .. } => (subject.len() <= MAX_SUBJECT)
                .then(|| regex.find_iter(subject).map(|found| found.groups().collect()).collect()),
        }
    }

    pub fn may_find(&self, subject: &str) -> bool {
        match self {
            Search::Text(text) => {
                memchr::memmem::find(subject.as_bytes(), text.as_bytes()).is_some()
            }
            Search::Pattern { regex, .. } => {
                subject.len() > MAX_SUBJECT || regex.find(subject).is_some()
            }
        }
    }
}

/// Whether the pattern repeats much, or repeats a group that repeats or branches itself. Either
/// may take exponential time, and the search cannot be interrupted.
fn may_explode(source: &str) -> bool {
    const MAX_REPEATS: usize = 3;
    let (mut groups, mut characters) = (vec![false], source.chars().peekable());
    while let Some(character) = characters.next() {
        match character {
            '\\' => drop(characters.next()),
            '(' => groups.push(false),
            '*' | '+' | '|' | '{' => groups.fill(true),
            ')' if groups.pop() == Some(true)
                && matches!(characters.peek(), Some('*' | '+' | '{')) =>
            {
                return true;
            }
            _ => {}
        }
    }
    source.matches(['*', '+']).count() > MAX_REPEATS || source.len() > 200
}

impl Flow<'_> {
    pub fn regexp(&mut self, sources: &Values, flags: &Values) -> Values {
        let unknown = self.dom.texts.hole(Hole::Idle);
        let known = |values: &Values| match values.filter(|it| it != Value::Undefined).only() {
            Some(value) => value.text().unwrap_or(unknown),
            None if values.len() == 1 => TextId::EMPTY,
            None => unknown,
        };
        let kind = Kind::RegExp { source: known(sources), flags: known(flags) };
        Value::Object(self.make((known(sources), known(flags)), kind, Some(Family::RegExp))).into()
    }

    /// The search that a value stands for, if it is known exactly.
    pub(super) fn search(&mut self, value: Value) -> Option<Search> {
        let texts = &self.dom.texts;
        let (source, flags) = match (value, value.object().map(|object| self.kind(object))) {
            (Value::Text(text), _) => {
                return texts.is_exact(text).then(|| Search::Text(texts.get(text)));
            }
            (_, Some(Kind::RegExp { source, flags }))
                if texts.is_exact(source) && texts.is_exact(flags) =>
            {
                (source, flags)
            }
            _ => return None,
        };
        let compile = || {
            let is_simple = !may_explode(&texts[source])
                && !texts[source].contains("(?<")
                && !texts[flags].contains('y');
            is_simple
                .then(|| {
                    regress::Regex::with_flags(&texts[source], &texts[flags]).ok().map(Rc::new)
                })
                .flatten()
        };
        let regex = self.page.regexes.entry((source, flags)).or_insert_with(compile).clone()?;
        Some(Search::Pattern { regex, is_global: texts[flags].contains('g') })
    }

    pub(super) fn call_regexp_method(
        &mut self,
        name: &str,
        this: &Values,
        arguments: &Arguments,
    ) -> Values {
        if name == "test" {
            self.note_searched(&arguments.get(0));
            return Values::either();
        }
        let subjects = self.subjects(&arguments.get(0));
        self.find_matches(&subjects, this, false)
    }

    fn note_searched(&mut self, subjects: &Values) {
        if self.page.reads_last_match {
            self.share(Family::RegExpClass, subjects);
        } else {
            self.watch(self.signals.scripts);
        }
    }

    /// `RegExp.$1` and its like.
    pub(super) fn last_match(&mut self) -> Values {
        if !std::mem::replace(&mut self.page.reads_last_match, true) {
            self.wake(self.signals.scripts);
        }
        let searched = self.shared(Family::RegExpClass);
        let texts = self.texts_of(&searched);
        self.mixed(&texts).with(Value::Text(TextId::EMPTY))
    }

    /// The texts of a match and its groups.
    pub(super) fn groups(&mut self, subject: &str, found: &Found) -> Vec<Values> {
        found
            .iter()
            .map(|group| {
                group.clone().map_or(Value::Undefined, |range| self.text(&subject[range])).into()
            })
            .collect()
    }

    fn find_exactly(&self, search: Option<&Search>, subject: TextId) -> Option<Vec<Found>> {
        search.filter(|_| self.dom.texts.is_exact(subject))?.find_all(&self.dom.texts[subject])
    }

    pub(super) fn find_matches(
        &mut self,
        subjects: &[TextId],
        patterns: &Values,
        is_iterated: bool,
    ) -> Values {
        let (result, input) = (
            self.array(&Arguments::default()),
            subjects.iter().copied().map(Value::Text).collect(),
        );
        self.note_searched(&input);
        let mut vague = Vec::new();
        for pattern in patterns.iter().filter(|it| !it.is_nullish()) {
            let search =
                self.search(pattern).filter(|search| matches!(search, Search::Pattern { .. }));
            let is_global = search.as_ref().is_some_and(Search::is_global);
            for &subject in subjects {
                let Some(all) = self.find_exactly(search.as_ref(), subject) else {
                    vague.push(subject);
                    continue;
                };
                for found in all.iter().take(if is_global { usize::MAX } else { 1 }) {
                    let fixed = self.groups(&self.dom.texts.get(subject), found);
                    // `match` lists the whole matches of a global pattern, where `exec` gives groups.
                    let rest = fixed[0].filter(|_| is_global && !is_iterated);
                    self.array(&Arguments { fixed, rest });
                }
            }
        }
        let pieces = self.mixed(&vague);
        if !pieces.is_empty() {
            self.array_of(pieces.clone().with(Value::Undefined));
            let groups = pieces.texts().fold(pieces.filter(Value::is_vague), |all, text| {
                all.union(&self.data_of_text(text))
            });
            self.store_named(&result, "groups", &groups);
        }
        self.store_named(&result, "index", &Value::Number.into());
        self.store_named(&result, "input", &input);
        if is_iterated { self.iterator(&result) } else { result.with(Value::Null) }
    }

    pub(super) fn split(
        &mut self,
        subjects: &[TextId],
        separators: &Values,
        is_limited: bool,
    ) -> Values {
        let (mut lists, mut cut, mut words) = (Values::new(), Vec::new(), Values::new());
        for separator in separators.iter() {
            let search = self.search(separator);
            let is_space =
                search.as_ref().is_some_and(|it| it.may_find(" ") && !it.may_find("a-b_C1:/.,"));
            for &subject in subjects {
                let found = self
                    .find_exactly(search.as_ref(), subject)
                    .or((separator == Value::Undefined).then(Vec::new));
                match found {
                    Some(found) => lists.add(&self.split_exactly(subject, &found)),
                    None if is_space => drop(words.insert(self.any_word_of(subject))),
                    None => cut.push(subject),
                }
            }
        }
        if is_limited {
            self.shuffle(&lists);
        }
        words.add(&self.mixed(&cut));
        if words.is_empty() { lists } else { lists.union(&self.array_of(words)) }
    }

    fn split_exactly(&mut self, subject: TextId, found: &[Found]) -> Values {
        let text = self.dom.texts.get(subject);
        let (mut pieces, mut start) = (Arguments::default(), 0);
        for found in found {
            let is_cut = |it: &Range<usize>| it.end > start && it.start < text.len();
            let Some(whole) = found[0].clone().filter(is_cut) else { continue };
            pieces.push(self.text(&text[start..whole.start]).into());
            self.groups(&text, found).into_iter().skip(1).for_each(|group| pieces.push(group));
            start = whole.end;
        }
        pieces.push(self.text(&text[start..]).into());
        // Lists of different lengths stay apart, so that joining one again gives the right length.
        self.case(pieces.fixed.len().min(16), |flow| flow.array(&pieces))
    }

    fn any_word_of(&mut self, text: TextId) -> Value {
        let is_as_good = self.page.own_classes.contains_key(&text)
            || self.dom.texts.only_hole(text) == Some(Hole::Outside);
        Value::Text(if is_as_good { text } else { self.bag_of("words", BagKind::Words, [text]) })
    }
}
