//! The names of outside data and of escaped strings, worked out once for all of a site's pages.

use std::sync::{Arc, Mutex, OnceLock, PoisonError, RwLock};

use rustc_hash::FxHashMap;

use super::hole::Hole;
use super::lexicon::{NameHash, WordHash};
use super::speller::Oracle;
use super::texts::Texts;
use super::word_set::Heap;

pub struct Vocabulary {
    texts: Mutex<Texts>,
    answers: RwLock<FxHashMap<(Hole, NameHash), bool>>,
    escaped: OnceLock<Option<Arc<Heap>>>,
    open_world: bool,
    has_traced_joins: bool,
}

impl Vocabulary {
    /// `texts` have those names in their own bags.
    pub fn new(mut texts: Texts) -> Self {
        texts.refresh();
        Self {
            open_world: texts.open_world,
            has_traced_joins: texts.has_traced_joins,
            texts: Mutex::new(texts),
            answers: RwLock::default(),
            escaped: OnceLock::new(),
        }
    }

    /// Empty texts for a page of the site.
    pub fn new_texts(self: &Arc<Self>) -> Texts {
        let mut texts = Texts::asking(Arc::<Self>::clone(self), self.open_world);
        texts.has_traced_joins = self.has_traced_joins;
        texts
    }

    /// Whether the site's files have the name, or its scripts are known to build it.
    pub fn has(&self, name: &str) -> bool {
        let name = name.to_lowercase();
        [Hole::Escaped, Hole::Outside].into_iter().any(|hole| self.spells(hole, &name))
    }
}

impl Oracle for Vocabulary {
    fn has_escaped_word(&self, word: WordHash) -> bool {
        let heap = || self.texts.lock().unwrap_or_else(PoisonError::into_inner).escaped_heap();
        self.escaped.get_or_init(heap).as_ref().is_some_and(|it| it.lexicon.has_hash(word))
    }

    fn spells(&self, hole: Hole, name: &str) -> bool {
        let key = (hole, NameHash::of(name));
        let known = self.answers.read().unwrap_or_else(PoisonError::into_inner).get(&key).copied();
        known.unwrap_or_else(|| {
            let texts = self.texts.lock().unwrap_or_else(PoisonError::into_inner);
            let answer = texts.hole_spells(hole, name);
            self.answers.write().unwrap_or_else(PoisonError::into_inner).insert(key, answer);
            answer
        })
    }
}
