//! Calls: finding what is called, and with which receiver.

use std::cell::RefCell;
use std::rc::Rc;

use smallvec::SmallVec;

use super::heap::Shape;
use super::kind;
use super::state::{Call, Flow, Hosted, HostedCall, MergedCall};
use super::value::{Arguments, Family, Key, Name, ObjectId, Value};
use crate::web::dom::Cause;
use crate::web::html::Namespace;
use crate::web::script::solver::Cell;
use crate::web::script::summary::{NodeTerm, Region};

/// The hidden property of a class that holds the elements which it makes, if it is a custom one.
const ELEMENTS: &str = "@@elements";

/// The host's functions may call each other without end, so deeper calls than this are merged.
const MAX_HOSTED_DEPTH: u8 = 1;
/// The calls of further functions of the host from one place are merged over the whole site.
const MAX_HOSTED_CALLEES: usize = 5;
const MAX_MERGED_ARGUMENTS: usize = 12;

struct CallSite {
    arguments: Arguments,
    result: Cell,
    is_construct: bool,
    /// Each, with a cell of all its receivers here.
    hosted: RefCell<SmallVec<[(Hosted, Cell); 1]>>,
}

impl Flow {
    fn call_site(&mut self, arguments: Arguments, is_construct: bool) -> Rc<CallSite> {
        Rc::new(CallSite {
            arguments,
            result: self.cell(),
            is_construct,
            hosted: RefCell::default(),
        })
    }

    pub fn call(&mut self, callees: Cell, this: Cell, arguments: impl Into<Arguments>) -> Cell {
        let site = self.call_site(arguments.into(), false);
        self.invoke(&site, callees, this, Region::ALWAYS);
        site.result
    }

    /// Calls without a receiver.
    pub fn call_back(&mut self, callees: Cell, arguments: impl Into<Arguments>) -> Cell {
        let undefined = self.of(kind::UNDEFINED);
        self.call(callees, undefined, arguments)
    }

    pub fn call_named(
        &mut self,
        objects: Cell,
        name: &str,
        arguments: impl Into<Arguments>,
    ) -> Cell {
        let key = self.string(name);
        self.call_method(objects, key, arguments.into())
    }

    /// Each object is the receiver of its own method alone.
    pub fn call_method(&mut self, objects: Cell, keys: Cell, arguments: Arguments) -> Cell {
        let site = self.call_site(arguments, false);
        let result = site.result;
        self.each_key(keys, move |flow, property| {
            let site = Rc::clone(&site);
            flow.watch(objects, move |flow, news| {
                for object in news.values.iter().filter_map(|it| it.object()) {
                    let (methods, this) =
                        (flow.read_property(object, property), flow.holding(object));
                    flow.invoke(&site, methods, this, flow.heap[object].birth);
                }
                if news.kinds & !(kind::OBJECT | kind::FUNCTION | kind::NULLISH) != 0 {
                    let methods = flow.cell();
                    flow.read_others(objects, news, property, methods);
                    let receivers = flow.only(objects, !kind::NULLISH);
                    flow.invoke(&site, methods, receivers, Region::ALWAYS);
                }
            });
        });
        result
    }

    /// `birth` is the region that makes the receiver.
    fn invoke(&mut self, site: &Rc<CallSite>, callees: Cell, this: Cell, birth: Region) {
        let site = Rc::clone(site);
        self.watch(callees, move |flow, news| {
            for &value in &news.values {
                let Value::Function(function) = value else { continue };
                match flow.heap[function].shape {
                    Shape::Native(model) => flow.call_hosted(&site, Hosted::Native(model), this),
                    _ if site.is_construct => flow.construct_closure(&site, function),
                    _ => {
                        let returned = flow.activate(function, this, &site.arguments, birth);
                        flow.flow(returned, site.result);
                    }
                }
            }
            let others = [
                (kind::FOREIGN, Hosted::Family(Family::Foreign)),
                (kind::JQUERY_FUNCTION, Hosted::Family(Family::JQueryFunction)),
                (kind::UNKNOWN, Hosted::Unknown),
            ];
            for (_, hosted) in others.into_iter().filter(|it| news.starts(it.0)) {
                flow.call_hosted(&site, hosted, this);
            }
        });
    }

    fn call_hosted(&mut self, site: &CallSite, hosted: Hosted, receiver: Cell) {
        let known = site.hosted.borrow().iter().find(|it| it.0 == hosted).map(|it| it.1);
        let this = known.unwrap_or_else(|| self.cell());
        self.flow(receiver, this);
        if known.is_some() {
            return;
        }
        site.hosted.borrow_mut().push((hosted, this));
        let returned = match hosted {
            Hosted::Unknown => self.call_unknown(this, &site.arguments),
            _ if site.hosted.borrow().len() > MAX_HOSTED_CALLEES => {
                self.call_merged(site, hosted, this, None)
            }
            _ if self.site.depth < MAX_HOSTED_DEPTH => {
                self.apply_model(hosted, this, site.arguments.clone(), site.is_construct)
            }
            _ => self.call_merged(site, hosted, this, Some(self.site.cause)),
        };
        self.flow(returned, site.result);
    }

    fn apply_model(
        &mut self,
        hosted: Hosted,
        this: Cell,
        arguments: Arguments,
        is_construct: bool,
    ) -> Cell {
        let (outer, call) = (self.site, |name| Call { this, arguments, is_construct, name });
        self.site.depth = outer.depth.saturating_add(1);
        let returned = match hosted {
            Hosted::Native(model) => {
                let (model, name) = self.natives[model as usize].clone();
                model(self, &call(name))
            }
            Hosted::Family(family) => {
                Rc::clone(&self.host).call(self, family, &call(self.spelling(Name::EMPTY)))
            }
            Hosted::Unknown => self.of(kind::UNKNOWN),
        };
        self.site = outer;
        returned
    }

    fn call_merged(
        &mut self,
        site: &CallSite,
        callee: Hosted,
        this: Cell,
        cause: Option<Cause>,
    ) -> Cell {
        let CallSite { ref arguments, is_construct, .. } = *site;
        let (fixed, has_spread) =
            (arguments.fixed.len().min(MAX_MERGED_ARGUMENTS), arguments.spread.is_some());
        let key = HostedCall { cause, callee, fixed, has_spread, is_construct };
        let merged = self.hosted_calls.get(&key).cloned().unwrap_or_else(|| {
            let (this, result, region) = (self.cell(), self.cell(), self.new_region());
            let own = Arguments {
                fixed: (0..fixed).map(|_| self.cell()).collect(),
                spread: has_spread.then(|| self.cell()),
            };
            let merged = MergedCall { this, arguments: own.clone(), result, region };
            self.hosted_calls.insert(key, merged.clone());
            let returned = self.within(region, self.site.cause, |flow| {
                flow.apply_model(callee, this, own, is_construct)
            });
            self.flow(returned, result);
            merged
        });
        self.enliven(merged.region, [self.site.region, Region::ALWAYS, Region::ALWAYS]);
        self.flow(this, merged.this);
        // The last parameter takes any further arguments.
        for (position, &given) in arguments.fixed.iter().enumerate() {
            self.flow(given, merged.arguments.fixed[position.min(fixed - 1)]);
        }
        arguments
            .spread
            .zip(merged.arguments.spread)
            .into_iter()
            .for_each(|(given, own)| self.flow(given, own));
        merged.result
    }

    pub fn call_unknown(&mut self, this: Cell, arguments: &Arguments) -> Cell {
        self.enter_unfollowed();
        let given = arguments.fixed.iter().copied().chain(arguments.spread).chain([this]);
        given.for_each(|cell| self.escape(cell));
        self.of(kind::UNKNOWN)
    }

    pub fn construct(&mut self, constructors: Cell, arguments: Arguments) -> Cell {
        let (site, this) = (self.call_site(arguments, true), self.of(kind::UNDEFINED));
        self.invoke(&site, constructors, this, Region::ALWAYS);
        site.result
    }

    fn construct_closure(&mut self, site: &Rc<CallSite>, function: ObjectId) {
        let object = self.allocate(Shape::Plain, None);
        let (this, prototypes) =
            (self.holding(object), self.read_field(function, Key::Name(Name::PROTOTYPE)));
        for prototype in self.values(prototypes).to_vec().iter().filter_map(|it| it.object()) {
            self.add_prototype(object, prototype);
        }
        self.inherit(this, prototypes);
        let returned = self.activate(function, this, &site.arguments, Region::ALWAYS);
        let returned = self.only(returned, !kind::PRIMITIVES);
        [this, returned].into_iter().for_each(|cell| self.flow(cell, site.result));

        let (class, site) = (self.holding(function), Rc::clone(site));
        let elements = self.custom_instances(class);
        self.when(elements, kind::NODE, move |flow| {
            flow.activate(function, elements, &site.arguments, Region::ALWAYS);
            flow.flow(elements, site.result);
        });
    }

    /// The elements that `new` makes, where the classes are those of custom elements.
    pub fn custom_instances(&mut self, classes: Cell) -> Cell {
        let result = self.cell();
        self.each(classes, move |flow, value| {
            let Value::Function(class) = value else { return };
            let tags = flow.custom_tags(class);
            flow.when(tags, !0, move |flow| {
                let term = NodeTerm::Element(flow.text(tags), Namespace::Html);
                let element = flow.with_nodes(kind::NODE, term);
                flow.flow(element, result);
            });
        });
        result
    }

    fn custom_tags(&mut self, class: ObjectId) -> Cell {
        let name = self.names.intern(ELEMENTS);
        self.field(class, Key::Getter(name)).cell
    }

    /// Makes `new` of these classes give an element with one of the tags.
    pub fn define_custom_elements(&mut self, classes: Cell, tags: Cell) {
        self.each(classes, move |flow, value| {
            if let Value::Function(class) = value {
                let own = flow.custom_tags(class);
                flow.flow(tags, own);
            }
        });
    }

    pub fn arg(&mut self, call: &Call, position: usize) -> Cell {
        self.argument(&call.arguments, position)
    }

    pub fn args<const N: usize>(&mut self, call: &Call) -> [Cell; N] {
        std::array::from_fn(|position| self.arg(call, position))
    }

    pub(super) fn argument(&mut self, arguments: &Arguments, position: usize) -> Cell {
        match (arguments.fixed.get(position), arguments.spread) {
            (Some(&cell), _) => cell,
            (None, None) => self.of(kind::UNDEFINED),
            (None, Some(spread))
                if self.kinds(spread) == kind::UNKNOWN && self.is_constant[spread.index()] =>
            {
                spread
            }
            (None, Some(spread)) => {
                let index =
                    self.constant(Value::Integer((position - arguments.fixed.len()) as i32));
                self.load(spread, index)
            }
        }
    }

    /// The arguments after the first `count`.
    pub fn skip_arguments(&mut self, arguments: &Arguments, count: usize) -> Arguments {
        let fixed = arguments.fixed.iter().skip(count).copied().collect();
        let spread = arguments.spread.map(|spread| match count <= arguments.fixed.len() {
            true => spread,
            false => {
                let items = self.items(spread);
                self.array_of(items)
            }
        });
        Arguments { fixed, spread }
    }

    /// Any of the arguments from position `first` on.
    pub fn any_argument(&mut self, arguments: &Arguments, first: usize) -> Cell {
        match (arguments.fixed.get(first..).unwrap_or_default(), arguments.spread) {
            (&[only], None) => only,
            (fixed, spread) => {
                let spread = spread.map(|spread| self.items(spread));
                self.union(fixed.iter().copied().chain(spread))
            }
        }
    }
}
