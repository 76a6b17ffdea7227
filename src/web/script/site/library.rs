//! Compiled scripts, each made once however many pages or threads ask.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use rustc_hash::FxHashMap;

use crate::web::script::code::ir::Program;
use crate::web::script::code::{CompileError, Goal, compile};

pub type Compiled = Result<Arc<Program>, CompileError>;

type ByAddress = Mutex<FxHashMap<(usize, Goal), (Arc<str>, Compiled)>>;
type ByText = Mutex<FxHashMap<(Arc<str>, Goal), Arc<OnceLock<Compiled>>>>;

#[derive(Default)]
pub struct Library {
    /// By the text's address as well as by the text, which a thousand pages would each hash.
    by_address: ByAddress,
    by_text: ByText,
}

impl Library {
    pub fn program(&self, text: &Arc<str>, goal: Goal) -> Compiled {
        let address = (text.as_ptr().addr(), goal);
        let by_address = || self.by_address.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, known)) = by_address().get(&address) {
            return known.clone();
        }
        let mut by_text = self.by_text.lock().unwrap_or_else(PoisonError::into_inner);
        let entry = Arc::clone(by_text.entry((Arc::clone(text), goal)).or_default());
        drop(by_text);
        let compiled = entry.get_or_init(|| compile(text, goal).map(Arc::new)).clone();
        by_address().insert(address, (Arc::clone(text), compiled.clone()));
        compiled
    }

    /// Those that have been compiled.
    pub fn programs(&self) -> Vec<Arc<Program>> {
        let by_text = self.by_text.lock().unwrap_or_else(PoisonError::into_inner);
        by_text.values().filter_map(|it| it.get()?.clone().ok()).collect()
    }

    /// A script whose kind is not declared is a module if it is imported too, or is nothing else.
    pub fn either(&self, text: &Arc<str>) -> Goal {
        let by_text = self.by_text.lock().unwrap_or_else(PoisonError::into_inner);
        let is_module = by_text.contains_key(&(Arc::clone(text), Goal::Module));
        drop(by_text);
        if !is_module && self.program(text, Goal::Classic).is_ok() {
            Goal::Classic
        } else {
            Goal::Module
        }
    }
}
