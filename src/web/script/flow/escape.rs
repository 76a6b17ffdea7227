//! Values that are no longer followed, and what code can do with a value that is not known.
//!
//! An unknown value may be anything that has escaped. So all that is stored in it or passed to it
//! escapes, all that is read from it is unknown, and an escaped function may be called with anything.
//! If a kind of the host's has escaped, an unknown value has that kind's members too.

use std::rc::Rc;

use super::access::families_in;
use super::heap::{Exposure, Shape};
use super::kind;
use super::state::{Action, Flow, Gain, News, Site};
use super::value::{Arguments, Family, Key, Name, ObjectId, Property, Value};
use crate::web::dom::Cause;
use crate::web::script::solver::Cell;
use crate::web::script::summary::{Effect, Guess, Region, ScriptId};

/// Minifiers give names this short, which mean nothing to a stylesheet.
const MAX_MINIFIED_NAME: usize = 3;

impl Flow {
    pub fn escape(&mut self, cell: Cell) {
        if cell == Cell::EMPTY {
            return;
        }
        self.solver.watch(cell, Action::Expose(Exposure::Escaped));
    }

    /// A cell of the kinds that have escaped.
    pub fn escaped_kinds(&mut self) -> Cell {
        if let Some(known) = self.escaped.kinds {
            return known;
        }
        let kinds = self.cell();
        self.escaped.kinds = Some(kinds);
        self.unfollowed(|flow| {
            flow.watch(kinds, |flow, news| families_in(news).for_each(|it| flow.expose_family(it)))
        });
        kinds
    }

    fn unfollowed<T>(&mut self, add: impl FnOnce(&mut Flow) -> T) -> T {
        let outer = self.site;
        self.site = Site { region: Region::UNFOLLOWED, activation: None, ..outer };
        let result = add(self);
        self.site = outer;
        result
    }

    /// Notes that the present region uses an unknown value.
    pub fn enter_unfollowed(&mut self) {
        let region = self.site.region;
        if self.escaped.last_region.replace(region) != Some(region) {
            self.enliven(Region::UNFOLLOWED, [region, Region::ALWAYS, Region::ALWAYS]);
        }
    }

    pub(super) fn expose_news(&mut self, news: &News, exposure: Exposure) {
        news.values.iter().filter_map(|it| it.object()).for_each(|it| self.expose(it, exposure));
        let hosted = news.kinds & !(kind::TOKENS | kind::PRIMITIVES | kind::UNKNOWN);
        if hosted != 0 {
            let kinds = self.escaped_kinds();
            self.raise(kinds, hosted);
        }
    }

    pub(super) fn expose(&mut self, object: ObjectId, exposure: Exposure) {
        let own = &mut self.heap[object];
        if own.exposure >= exposure || own.family.is_some_and(|it| !matches!(it, Family::Static(_)))
        {
            return;
        }
        let was_hidden = std::mem::replace(&mut own.exposure, exposure) == Exposure::Hidden;
        if was_hidden && matches!(own.shape, Shape::Closure(_) | Shape::Native(_)) {
            self.escaped.functions.push_back(Value::Function(object));
        }
        if let (true, Shape::Closure(closure)) = (was_hidden, own.shape) {
            self.frames.scripts[closure.function.script as usize]
                .escaped_functions
                .insert(closure.function.number);
        }
        for key in self.heap[object].keys.clone() {
            if exposure == Exposure::Escaped {
                self.taint(object, key);
            }
            let may_open_further = matches!(key, Key::Name(Name::CONSTRUCTOR | Name::PROTOTYPE));
            if self.heap.fields[&(object, key)].is_own && (was_hidden || may_open_further) {
                self.expose_field(object, key);
            }
        }
        for prototype in self.heap[object].prototypes.clone() {
            self.expose(prototype, Exposure::Readable);
        }
    }

    /// Lets a field of an escaped object hold whatever unknown code may store there.
    pub(super) fn taint(&mut self, object: ObjectId, key: Key) {
        if self.heap[object].family.is_none() && !matches!(key, Key::Getter(_) | Key::Setter(_)) {
            self.raise(self.heap.fields[&(object, key)].cell, kind::UNKNOWN);
        }
    }

    pub(super) fn expose_field(&mut self, object: ObjectId, key: Key) {
        let exposure = match (self.heap[object].exposure, key) {
            (Exposure::Hidden, _) => return,
            (Exposure::Readable, Key::Name(Name::CONSTRUCTOR | Name::PROTOTYPE)) => {
                Exposure::Readable
            }
            _ => Exposure::Escaped,
        };
        if let Key::Name(name) = key {
            self.escaped.names.insert(name);
        }
        self.solver.watch(self.heap.fields[&(object, key)].cell, Action::Expose(exposure));
    }

    pub(super) fn call_escaped(&mut self, function: Value) {
        let (callee, unknown) = (self.constant(function), self.of(kind::UNKNOWN));
        if let Some(Shape::Closure(closure)) = function.object().map(|it| self.heap[it].shape) {
            let program = self.frames.program(closure.function.script);
            let code = &program.functions[closure.function.number as usize];
            let name = code.name.map(|it| &program.strings[it as usize]);
            let name =
                name.filter(|it| it.len() > MAX_MINIFIED_NAME).map(|it| self.names.share(it));
            self.escaped.names.extend(name);
            self.site.cause =
                Cause::Script { script: closure.function.script, offset: code.span.start };
        }
        self.unfollowed(|flow| {
            let result = flow.call(
                callee,
                unknown,
                Arguments { fixed: Default::default(), spread: Some(unknown) },
            );
            flow.escape(result);
        });
    }

    /// Escaped handlers of a proxy hear the name of every property that is read.
    pub fn note_proxy(&mut self) {
        self.escaped.has_proxy = true;
    }

    /// An unknown key is likely to be one that the table has, even if it came from outside.
    pub(super) fn note_compared_keys(&mut self, table: ObjectId, keys: Cell) {
        if self.heap[table].family.is_none() && self.kinds(keys) & kind::UNKNOWN != 0 {
            let names = self.gathered(table, Key::Names);
            self.escape(names);
        }
    }

    fn escaped_families(&mut self) -> Vec<Family> {
        let kinds = self.escaped_kinds();
        let families = Family::OF_KINDS.iter().filter(|it| self.kinds(kinds) & it.0 != 0);
        families.map(|it| it.1).collect()
    }

    fn expose_family(&mut self, family: Family) {
        Rc::clone(&self.host).escaped(self, family);
        let holder = self.family(family);
        self.observe(holder, move |flow, gain| match gain {
            Gain::Key(key @ Key::Name(name)) => {
                let (own, member) = (flow.field(holder, key).cell, flow.unknown_member(name));
                flow.flow(own, member);
            }
            Gain::Key(key) => {
                let own = flow.field(holder, key).cell;
                flow.escape(own);
            }
            Gain::Prototype(prototype) => flow.expose(prototype, Exposure::Readable),
        });
        for (name, member) in self.escaped.members.clone() {
            self.read_escaped_family(family, name, member);
        }
        for name in self.escaped.written.clone() {
            self.write_escaped_family(family, name);
        }
    }

    fn read_escaped_family(&mut self, family: Family, name: Name, member: Cell) {
        if family != Family::Data && self.host.knows(family, &self.names[name]) {
            let (unknown, cell) = (self.of(kind::UNKNOWN), self.constant(Value::String(name)));
            self.read_family(family, unknown, Property { key: Key::Name(name), cell }, member);
        }
    }

    /// Unknown code is taken to add to the host's objects, and not to replace their members.
    fn write_escaped_family(&mut self, family: Family, name: Name) {
        use Family::*;
        if matches!(family, Node | Window | Event | JQuery | JQueryFunction | Data | Foreign)
            && !self.host.knows(family, &self.names[name])
        {
            let holder = self.family(family);
            let field = self.field(holder, Key::Name(name)).cell;
            self.raise(field, kind::UNKNOWN);
        }
    }

    fn unknown_member(&mut self, name: Name) -> Cell {
        if let Some(&known) = self.escaped.members.get(&name) {
            return known;
        }
        let member = self.cell();
        self.raise(member, kind::UNKNOWN);
        self.escaped.members.insert(name, member);
        for family in self.escaped_families() {
            self.unfollowed(|flow| flow.read_escaped_family(family, name, member));
        }
        member
    }

    pub(super) fn read_unknown(&mut self, property: Property) -> Cell {
        self.enter_unfollowed();
        match property.key {
            Key::Name(name) => return self.unknown_member(name),
            Key::Any => self.use_computed_names(false),
            _ => {}
        }
        self.of(kind::UNKNOWN)
    }

    pub(super) fn write_unknown(&mut self, property: Property, value: Cell) {
        self.enter_unfollowed();
        self.escape(value);
        self.escape(property.cell);
        let Key::Name(name) = property.key else {
            if property.key == Key::Any {
                self.use_computed_names(true);
            }
            return;
        };
        let is_new = self.note_written(name);
        let (kinds, unknown) = (self.escaped_kinds(), self.of(kind::UNKNOWN));
        let set = move |flow: &mut Flow, value| {
            flow.when(kinds, kind::NODE, move |flow| {
                Rc::clone(&flow.host).write(flow, Family::Node, unknown, property, value)
            });
        };
        if self.is_of_nodes(name) {
            set(self, value);
        } else if is_new {
            self.unfollowed(|flow| set(flow, unknown));
        }
    }

    pub(super) fn is_of_nodes(&self, name: Name) -> bool {
        self.host.knows(Family::Node, &self.names[name])
    }

    /// Lets the host's escaped objects have an unknown value by this name. Returns whether it is new.
    pub(super) fn note_written(&mut self, name: Name) -> bool {
        let is_new = self.escaped.written.insert(name);
        for family in self.escaped_families().into_iter().filter(|_| is_new) {
            self.write_escaped_family(family, name);
        }
        is_new
    }

    /// The names among the literals of a script.
    pub(super) fn literals(&mut self, script: ScriptId) -> &rustc_hash::FxHashSet<Name> {
        let own = &mut self.frames.scripts[script as usize];
        own.literals.get_or_insert_with(|| {
            let literals = own.program.literals();
            literals.map(|it| self.names.share(it)).collect()
        })
    }

    /// The members of the family that the present script's literals or the markup name.
    pub fn named_members(&mut self, family: Family) -> Vec<Property> {
        let Cause::Script { script, .. } = self.site.cause else { return Vec::new() };
        if !self.escaped.named_members.contains_key(&(script, family)) {
            let program = self.frames.program(script);
            let markup_keys = Rc::clone(&self.markup_keys);
            let known: Vec<_> = program
                .literals()
                .chain(&*markup_keys)
                .filter(|it| self.host.knows(family, it))
                .collect();
            let members = known.into_iter().map(|name| self.key(name)).collect();
            self.escaped.named_members.insert((script, family), members);
        }
        self.escaped.named_members[&(script, family)].clone()
    }

    /// An unknown key of the host's objects is taken to be a literal of the script that uses it.
    pub(super) fn use_computed_names(&mut self, is_write: bool) {
        let Cause::Script { script, .. } = self.site.cause else { return };
        if !self.escaped.computed.insert((script, is_write)) {
            return;
        }
        let (kinds, unknown) = (self.escaped_kinds(), self.of(kind::UNKNOWN));
        let for_family = move |flow: &mut Flow, family| {
            let holder = flow.family(family);
            flow.observe(holder, move |flow, gain| match gain {
                Gain::Key(key @ Key::Name(name)) if flow.literals(script).contains(&name) => {
                    let field = flow.field(holder, key).cell;
                    if is_write {
                        flow.write_escaped_family(family, name)
                    } else {
                        flow.escape(field)
                    }
                }
                _ => {}
            });
            if is_write && family == Family::Node {
                Rc::clone(&flow.host).write(
                    flow,
                    family,
                    unknown,
                    Property { key: Key::Any, cell: unknown },
                    unknown,
                );
            } else if !is_write
                && matches!(family, Family::Node | Family::ClassList | Family::JQuery)
            {
                for property in flow.named_members(family) {
                    let member = flow.read_unknown(property);
                    flow.escape(member);
                }
            }
        };
        // One region stands for all such accesses of the script.
        let (region, own) = (self.new_region(), self.frames.scripts[script as usize].region);
        self.enliven(region, [Region::UNFOLLOWED, own, Region::ALWAYS]);
        self.within(region, self.site.cause, |flow| {
            flow.effect(Effect::Assume(Guess::EscapedValues));
            flow.watch(kinds, move |flow, news| {
                families_in(news).for_each(|it| for_family(flow, it))
            });
        });
    }
}
