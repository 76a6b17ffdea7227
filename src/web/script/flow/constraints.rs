//! Cells, the edges between them, and the loop that solves them.

use std::rc::Rc;
use std::sync::Arc;

use super::heap::Exposure;
use super::kind::{self, Kinds};
use super::state::{Action, Flow, Host, News, Pause, Request, RequestKind, Shared, Site};
use super::terms::{Gate, Terms};
use super::value::{Name, Value};
use crate::budget::{Budget, Limit};
use crate::web::dom::Cause;
use crate::web::script::code::ir::Test;
use crate::web::script::solver::{Cell, Delivery, Solver};
use crate::web::script::summary::{
    Clause, Effect, NodeTerm, Nodes, Placed, Region, ScriptId, Summary, Text, TextTerm,
};

/// The most strings and numbers that a cell holds as tokens.
const MAX_CONSTANTS: usize = 24;

/// The most objects that a cell holds, and that one holds beside unknown values.
const MAX_OBJECTS: usize = 48;
const MAX_OBJECTS_BESIDE_UNKNOWN: usize = 6;
/// A script is no longer followed once more of its functions have escaped.
const MAX_ESCAPED_FUNCTIONS: usize = 24;

impl Flow {
    pub fn new(host: Rc<dyn Host>, markup_keys: Rc<[Arc<str>]>, effort: usize) -> Self {
        let mut terms = Terms { region_count: 2, ..Terms::default() };
        terms.text_sets.insert(Cell::EMPTY);
        Self {
            host,
            effort,
            steps: 0,
            solver: Solver::new(),
            site: Site {
                region: Region::ALWAYS,
                cause: Cause::Browser { line: 1 },
                activation: None,
                depth: 0,
            },
            hosted_calls: Default::default(),
            visited_properties: Default::default(),
            terms,
            is_constant: vec![true],
            callbacks: Default::default(),
            observers: Default::default(),
            gains: Default::default(),
            natives: Default::default(),
            runs: Default::default(),
            fallbacks: Default::default(),
            markup_keys,
            names: Default::default(),
            patterns: Default::default(),
            constants: Default::default(),
            constant_kinds: Default::default(),
            shared: Default::default(),
            stringified: Default::default(),
            heap: Default::default(),
            frames: Default::default(),
            escaped: Default::default(),
            mentions: Default::default(),
            conversions: Default::default(),
            requests: Default::default(),
            asked: Default::default(),
        }
    }

    pub fn solve(&mut self, budget: &Budget) -> Result<Pause, Limit> {
        const STEPS_BETWEEN_CHECKS: usize = 1 << 11;
        loop {
            self.steps += 1;
            self.charge(1);
            if self.steps.is_multiple_of(STEPS_BETWEEN_CHECKS) {
                budget.check()?;
                if let Some(scripts) = self.overwhelming_scripts() {
                    return Ok(Pause::Overwhelmed(scripts));
                }
            }
            if let Some((observer, gain)) = self.gains.pop_front() {
                let (site, observer) = self.observers[observer as usize].clone();
                self.site = site;
                observer(self, gain);
            } else if let Some(delivery) = self.solver.next_delivery() {
                self.charge(delivery.tokens.len() / 2);
                self.deliver(delivery);
            } else if let Some((request, subject)) = self.asked.pop_front() {
                return Ok(Pause::Asked(self.requests[request], subject));
            } else if let Some(run) = self.runs.pop_front() {
                self.run(run);
            } else if let Some(function) = self.escaped.functions.pop_front() {
                // These come last, so that the code that is followed closely gets its copies first.
                self.call_escaped(function);
            } else {
                let Some((cell, site, fallback)) = self.fallbacks.pop() else {
                    return Ok(Pause::Solved);
                };
                if self.kinds(cell) == 0 {
                    self.site = site;
                    fallback(self);
                }
            }
        }
    }

    fn charge(&mut self, steps: usize) {
        if let Cause::Script { script, .. } = self.site.cause {
            self.frames.scripts[script as usize].allowance -= steps as isize;
        }
    }

    fn overwhelming_scripts(&self) -> Option<Vec<ScriptId>> {
        let limit = MAX_ESCAPED_FUNCTIONS.saturating_mul(self.effort.max(1));
        let followed = (0..).zip(&self.frames.scripts).filter(|it| it.1.is_followed);
        let scripts =
            followed.filter(|(_, it)| it.allowance < 0 || it.escaped_functions.len() > limit);
        Some(scripts.map(|it| it.0).collect::<Vec<_>>()).filter(|it| !it.is_empty())
    }

    pub fn is_solved(&self) -> bool {
        self.solver.is_solved()
            && self.gains.is_empty()
            && self.runs.is_empty()
            && self.fallbacks.is_empty()
            && self.asked.is_empty()
            && self.escaped.functions.is_empty()
    }

    /// A number that grows with all that a summary holds, its clauses aside.
    pub fn progress(&self) -> usize {
        self.terms.effects.len() + self.terms.nodes.len() + self.terms.texts.len()
    }

    /// Adds the clauses that are newer than the summary.
    pub fn add_late_clauses(&self, summary: &mut Summary) {
        summary.region_count = self.terms.region_count as usize;
        summary
            .clauses
            .extend(&self.terms.clauses[summary.clauses.len() - self.terms.gates.len()..]);
    }

    fn deliver(&mut self, Delivery { cell, action, flags, tokens }: Delivery<Action>) {
        match action {
            Action::Copy(to) => self.pass_on(cell, to, flags, tokens, !0),
            Action::Only(to, kinds) => self.pass_on(cell, to, flags, tokens, kinds),
            Action::Filter(to, test) => {
                let all = self.kinds(cell);
                // The test sees a promise, whatever it is a promise of.
                if kind::passing(test, all & kind::PROMISE) != 0 {
                    return self.pass_on(cell, to, all, 0..self.values(cell).len(), !0);
                }
                let passing = kind::passing(test, all);
                if passing & kind::EMPTY_STRING != 0 {
                    self.add(to, Value::String(Name::EMPTY));
                }
                self.pass_on(cell, to, passing, tokens, passing);
            }
            Action::Not(to) => {
                let gives = |test, result| if kind::passing(test, flags) != 0 { result } else { 0 };
                self.raise(to, gives(Test::Truthy, kind::FALSE) | gives(Test::Falsy, kind::TRUE));
            }
            Action::Stringify(_) | Action::Expose(_) | Action::Callback(_) => {
                let (before, values) =
                    (self.kinds(cell) & !flags, self.values(cell)[tokens].into());
                self.react(cell, action, &News { kinds: flags, before, values });
            }
        }
    }

    fn react(&mut self, cell: Cell, action: Action, news: &News) {
        match action {
            Action::Stringify(to) => self.stringify(cell, to, news),
            Action::Expose(exposure) => self.expose_news(news, exposure),
            Action::Callback(number) => {
                let (site, callback) = self.callbacks[number as usize].clone();
                self.site = site;
                callback(self, news);
            }
            _ => {}
        }
    }

    fn pass_on(
        &mut self,
        from: Cell,
        to: Cell,
        flags: Kinds,
        tokens: std::ops::Range<usize>,
        kinds: Kinds,
    ) {
        self.raise(to, flags & kinds);
        for position in tokens {
            let value = self.values(from)[position];
            if value.kind() & kinds != 0 {
                self.admit(to, value);
            }
        }
    }

    /// Returns whether the cell had room.
    pub(super) fn admit(&mut self, cell: Cell, value: Value) -> bool {
        let (kinds, tokens) = (self.kinds(cell), self.values(cell));
        let has_unknown = kinds & kind::UNKNOWN != 0;
        let is_subsumed = match value {
            Value::Integer(_) => kinds & kind::NUMBER != 0,
            Value::Object(object) | Value::Function(object) => {
                has_unknown && self.heap[object].exposure == Exposure::Escaped
            }
            _ => false,
        };
        if is_subsumed || tokens.contains(&value) {
            return true;
        }
        let is_plain = |value: &Value| matches!(value, Value::String(_) | Value::Integer(_));
        let room = match is_plain(&value) {
            _ if has_unknown => MAX_OBJECTS_BESIDE_UNKNOWN,
            true => MAX_CONSTANTS,
            false => MAX_OBJECTS,
        };
        // These may load a script, which only their own arguments can tell.
        let is_needed =
            matches!(self.native_name(value), Some("setAttribute" | "attr" | "prop" | "getScript"));
        let room = if is_needed { MAX_OBJECTS } else { room };
        if tokens.len() < room
            || tokens.iter().filter(|it| is_plain(it) == is_plain(&value)).count() < room
        {
            self.solver.push(cell, value, value.kind());
            return true;
        }
        let instead = match value {
            Value::String(_) => kind::TEXT,
            Value::Integer(_) => kind::NUMBER,
            _ => kind::UNKNOWN,
        };
        self.raise(cell, instead);
        value.object().into_iter().for_each(|object| self.expose(object, Exposure::Escaped));
        false
    }

    pub fn add(&mut self, cell: Cell, value: Value) {
        if let (false, Value::String(name)) = (self.admit(cell, value), value) {
            self.terms.overflow.entry(cell).or_default().push(name);
        }
    }

    pub fn raise(&mut self, cell: Cell, kinds: Kinds) {
        self.solver.raise(cell, kinds & !kind::TOKENS);
    }

    pub fn kinds(&self, cell: Cell) -> Kinds {
        self.solver.flags(cell)
    }

    pub fn values(&self, cell: Cell) -> &[Value] {
        self.solver.tokens(cell)
    }

    pub fn cell(&mut self) -> Cell {
        self.is_constant.push(false);
        self.solver.new_cell()
    }

    /// The cell that holds just this value.
    pub fn constant(&mut self, value: Value) -> Cell {
        if let Some(&known) = self.constants.get(&value) {
            return known;
        }
        self.is_constant.push(true);
        let cell = self.solver.new_cell();
        self.solver.push(cell, value, value.kind());
        self.constants.insert(value, cell);
        cell
    }

    /// The cell that holds just these kinds.
    pub fn of(&mut self, kinds: Kinds) -> Cell {
        if let Some(&known) = self.constant_kinds.get(&kinds) {
            return known;
        }
        self.is_constant.push(true);
        let cell = self.solver.new_cell();
        self.raise(cell, kinds);
        self.constant_kinds.insert(kinds, cell);
        cell
    }

    pub fn shared(&mut self, which: Shared) -> Cell {
        let cell = self.shared.get(&which).copied().unwrap_or_else(|| self.cell());
        self.shared.insert(which, cell);
        cell
    }

    /// A shared cell that gets its first values from `fill`, wherever it is first used.
    pub fn shared_with(&mut self, which: Shared, fill: impl FnOnce(&mut Flow) -> Cell) -> Cell {
        let is_new = !self.shared.contains_key(&which);
        let cell = self.shared(which);
        if is_new {
            let first = self.within(Region::ALWAYS, self.site.cause, fill);
            self.flow(first, cell);
        }
        cell
    }

    pub fn share(&mut self, from: Cell, which: Shared) {
        let to = self.shared(which);
        self.flow(from, to);
    }

    pub fn flow(&mut self, from: Cell, to: Cell) {
        if from == to || from == Cell::EMPTY {
            return;
        }
        if !self.is_constant[from.index()] {
            return self.solver.watch(from, Action::Copy(to));
        }
        self.raise(to, self.kinds(from));
        self.values(from).first().copied().into_iter().for_each(|value| self.add(to, value));
    }

    pub fn union(&mut self, cells: impl IntoIterator<Item = Cell>) -> Cell {
        let result = self.cell();
        cells.into_iter().for_each(|cell| self.flow(cell, result));
        result
    }

    /// The values of the cell, and those of these kinds.
    pub fn or(&mut self, cell: Cell, kinds: Kinds) -> Cell {
        let result = self.union([cell]);
        self.raise(result, kinds);
        result
    }

    /// The values of the cell that have one of these kinds.
    pub fn only(&mut self, cell: Cell, kinds: Kinds) -> Cell {
        if self.is_constant[cell.index()] && self.kinds(cell) & !kinds == 0 {
            return cell;
        }
        let result = self.cell();
        self.solver.watch(cell, Action::Only(result, kinds));
        result
    }

    pub fn filter(&mut self, cell: Cell, test: Test) -> Cell {
        let result = self.cell();
        self.solver.watch(cell, Action::Filter(result, test));
        result
    }

    /// Calls back with all that the cell holds, now and later.
    pub fn watch(&mut self, cell: Cell, callback: impl Fn(&mut Flow, &News) + 'static) {
        if self.is_constant[cell.index()] {
            let news =
                News { kinds: self.kinds(cell), before: 0, values: self.values(cell).into() };
            return callback(self, &news);
        }
        self.callbacks.push((self.site, Rc::new(callback)));
        self.solver.watch(cell, Action::Callback(self.callbacks.len() as u32 - 1));
    }

    /// Calls back once, when the cell first holds one of these kinds.
    pub fn when(&mut self, cell: Cell, kinds: Kinds, callback: impl Fn(&mut Flow) + 'static) {
        self.watch(cell, move |flow, news| {
            if news.starts(kinds) {
                callback(flow);
            }
        });
    }

    /// Calls back if nothing has come into the cell once all else is solved.
    pub fn unless(&mut self, cell: Cell, fallback: impl FnOnce(&mut Flow) + 'static) {
        self.fallbacks.push((cell, self.site, Box::new(fallback)));
    }

    pub fn each(&mut self, cell: Cell, callback: impl Fn(&mut Flow, Value) + 'static) {
        self.watch(cell, move |flow, news| news.values.iter().for_each(|&it| callback(flow, it)));
    }

    /// Calls back once the cell can pass the test. If only nodes can, that is in a region which is
    /// live on the pages that have them.
    pub fn guarded(&mut self, cell: Cell, test: Test, callback: impl Fn(&mut Flow) + 'static) {
        if kind::passing(test, self.kinds(cell)) & !kind::VANISHING != 0 {
            return callback(self);
        }
        self.watch(cell, move |flow, news| {
            let passing = kind::passing(test, news.kinds);
            if passing == 0 || kind::passing(test, news.before) != 0 {
                return;
            }
            let parent = flow.site.region;
            if passing & !kind::VANISHING == 0 {
                let region = flow.new_region();
                flow.terms.gates.push(Gate { region, parent, cell, test });
                flow.site.region = region;
            }
            callback(flow);
            flow.site.region = parent;
        });
    }

    pub fn new_region(&mut self) -> Region {
        self.terms.region_count += 1;
        Region(self.terms.region_count - 1)
    }

    /// Makes the region live wherever all of `needs` are.
    pub fn enliven(&mut self, region: Region, needs: [Region; 3]) {
        self.terms.clauses.push(Clause { region, needs, gate: None });
    }

    /// Adds constraints as if for code in that region and at that place.
    pub fn within<T>(
        &mut self,
        region: Region,
        cause: Cause,
        add: impl FnOnce(&mut Flow) -> T,
    ) -> T {
        let outer = self.site;
        self.site = Site { region, cause, ..outer };
        let result = add(self);
        self.site = outer;
        result
    }

    pub fn cause(&self) -> Cause {
        self.site.cause
    }

    fn placed<T>(&self, what: T) -> Placed<T> {
        Placed { what, region: self.site.region, cause: self.site.cause }
    }

    pub fn effect(&mut self, effect: Effect) {
        self.terms.effects.push(self.placed(effect));
    }

    /// The nodes that the cell's values of these kinds stand for.
    pub fn nodes(&mut self, cell: Cell, kinds: Kinds) -> Nodes {
        Nodes(self.terms.node_sets.insert_full((cell, kinds)).0 as u32)
    }

    /// A cell of these kinds that stands for the term's nodes.
    pub fn with_nodes(&mut self, kinds: Kinds, term: NodeTerm) -> Cell {
        let cell = self.cell();
        self.raise(cell, kinds);
        self.terms.node_origins.insert(cell, (self.terms.nodes.len() as u32, kinds));
        self.terms.nodes.push(self.placed(term));
        cell
    }

    /// Notes that the last term is a search by this selector.
    pub fn note_query(&mut self, selector: Cell) {
        self.terms.queries.push((self.terms.nodes.len() as u32 - 1, selector));
    }

    /// The cell's values, as strings.
    pub fn text(&mut self, cell: Cell) -> Text {
        let strings = self.stringified(cell);
        Text(self.terms.text_sets.insert_full(strings).0 as u32)
    }

    /// A cell of these kinds whose strings are the term's.
    pub fn with_text(&mut self, kinds: Kinds, term: TextTerm) -> Cell {
        let cell = self.cell();
        self.define_text(cell, kinds, term);
        cell
    }

    pub(super) fn define_text(&mut self, cell: Cell, kinds: Kinds, term: TextTerm) {
        self.raise(cell, kinds);
        self.terms.text_origins.insert(cell, self.terms.texts.len() as u32);
        self.terms.texts.push(self.placed(term));
    }

    /// Asks for the code that the subject's strings name or are, and returns what that gives.
    pub fn request(&mut self, kind: RequestKind, subject: Cell) -> Cell {
        let (subject, result, number) =
            (self.stringified(subject), self.cell(), self.requests.len());
        let Site { region, cause, .. } = self.site;
        self.requests.push(Request { kind, subject, result, region, cause });
        self.each(subject, move |flow, value| {
            if let Value::String(name) = value
                && ![Name::EMPTY, Name::UNDEFINED, Name::NULL].contains(&name)
            {
                flow.asked.push_back((number, Arc::clone(&flow.names[name])));
            }
        });
        result
    }

    /// The requests whose subjects are not just tokens.
    pub fn vague_requests(&mut self) -> Vec<(Request, Text)> {
        let is_vague = |it: &&Request| self.kinds(it.subject) & (kind::TEXT | kind::VAGUE) != 0;
        let vague: Vec<Request> = self.requests.iter().filter(is_vague).copied().collect();
        vague.into_iter().map(|request| (request, self.text(request.subject))).collect()
    }
}
