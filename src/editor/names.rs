//! The names of a model, with the different spellings of one thing brought together.

use rustc_hash::FxHashSet;

use crate::syntax::names::{NameKind, Occurrence, occurrences};
use crate::syntax::{Sources, spelling};

/// In the order of the files, and then of the text.
pub fn names(sources: &Sources) -> Vec<Occurrence> {
    let mut found = occurrences(sources);
    found.dedup_by(|next, word| join_hyphenated(sources, word, next));
    found.iter_mut().for_each(|name| look_inside_quotes(sources, name));
    // Through `$kind`, the words of `for kind in read write` are classes too.
    let spells_class = |name: &Occurrence| {
        matches!(name.kind, NameKind::Variable(_))
            && sources.get(name.span.file).text[..name.span.start].ends_with('$')
    };
    if found.iter().any(spells_class) {
        let classes = found.iter().filter(|name| name.kind == NameKind::Class);
        let classes: FxHashSet<_> = classes.map(|class| class.name.clone()).collect();
        for word in &mut found {
            if word.kind == NameKind::Word && classes.contains(&word.name) {
                word.kind = NameKind::Class;
            }
        }
    }
    found
}

/// In an index, `read-only` is lexed as a subtraction.
fn join_hyphenated(sources: &Sources, word: &mut Occurrence, next: &Occurrence) -> bool {
    let joins = [word.kind, next.kind] == [NameKind::Word; 2]
        && (word.span.file, word.span.end + 1) == (next.span.file, next.span.start)
        && sources.get(word.span.file).text[word.span.end..].starts_with('-');
    if joins {
        word.name = format!("{}-{}", word.name, next.name);
        word.span.end = next.span.end;
    }
    joins
}

/// `"bit(3)"` is `bit(3)`, and so a use of `bit`.
fn look_inside_quotes(sources: &Sources, class: &mut Occurrence) {
    if class.kind == NameKind::Class
        && let Some(length) = class.name.find('(')
        && spelling::shown(&class.name, spelling::class) == class.name
        && !sources.text(class.span).contains('\\')
    {
        class.name.truncate(length);
        class.span.start += '"'.len_utf8();
        class.span.end = class.span.start + length;
    }
}
