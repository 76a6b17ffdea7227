//! The state of the value flow, and what it asks of its host.

use std::collections::VecDeque;
use std::rc::Rc;
use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::frames::{ActivationId, Frames, Run};
use super::heap::{Exposure, Heap};
use super::kind::Kinds;
use super::terms::Terms;
use super::value::{Arguments, Family, Key, Name, Names, ObjectId, Property, Value};
use crate::web::dom::Cause;
use crate::web::script::code::ir::{Intrinsic, Mention, Test};
use crate::web::script::solver::{Cell, Solver};
use crate::web::script::summary::{Region, ScriptId};
use crate::web::text::Pattern;

/// The standard library, the browser and jQuery. Each method is called once for an operation, and
/// adds the constraints that describe it.
pub trait Host {
    /// The method or constant that the family has by this name.
    fn member(&self, flow: &mut Flow, family: Family, name: &str) -> Option<Cell>;
    /// Whether the name means something to the family, as a member or a property.
    fn knows(&self, family: Family, name: &str) -> bool;
    /// The value of a property that depends on `this`.
    fn read(&self, flow: &mut Flow, family: Family, this: Cell, property: Property) -> Cell;
    fn write(&self, flow: &mut Flow, family: Family, this: Cell, property: Property, value: Cell);
    fn delete(&self, flow: &mut Flow, family: Family, this: Cell, key: Cell);
    fn keys(&self, flow: &mut Flow, family: Family, this: Cell) -> Cell;
    fn to_text(&self, flow: &mut Flow, family: Family, this: Cell) -> Cell;
    fn call(&self, flow: &mut Flow, family: Family, call: &Call) -> Cell;
    /// Hears that values of the family have escaped.
    fn escaped(&self, flow: &mut Flow, family: Family);
    /// Those intrinsics that involve the host.
    fn intrinsic(&self, flow: &mut Flow, which: Intrinsic, operands: &[Cell]) -> Cell;
}

pub struct Call {
    pub this: Cell,
    pub arguments: Arguments,
    pub is_construct: bool,
    /// The name under which the host offers the function.
    pub name: Arc<str>,
}

/// What a function of the host does, and returns.
pub type Model = fn(&mut Flow, &Call) -> Cell;

/// Cells that stand for all of something on a site.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Shared {
    Thrown,
    /// What generators are sent.
    Sent,
    /// The subjects of searches by regular expression.
    Searched,
    /// The strings and the other values that the host has been given and may hand back.
    KeptText,
    KeptValues,
    Storage,
    /// The keys of the registered symbols.
    SymbolKeys,
    /// Strings that scripts use in styles.
    StyleText,
    /// What scripts write to the fields of forms.
    FieldValues,
    /// The events and extra arguments that scripts dispatch, and what handlers return.
    Dispatched,
    ExtraArguments,
    HandlerResults,
    /// The nodes that ranges are set to.
    RangeNodes,
    /// The nodes that go to functions which nothing is known of.
    HandedOver,
    /// What the host may give where nothing says more: as a string, and as any value.
    HostText,
    HostValue,
    /// The bodies of what has been asked for by `XMLHttpRequest`.
    Responses,
    /// The other values that jQuery wraps.
    Wrapped,
    /// The nodes that scripts store in jQuery objects.
    StoredInJQuery,
    /// The object behind all of jQuery's `data`, and the settings of all its requests.
    JQueryData,
    AjaxSettings,
    /// What those requests give to their callbacks.
    AjaxResults,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum RequestKind {
    StaticImport,
    DynamicImport,
    Script,
    /// A URL that is run if it names one of the site's scripts.
    MaybeScript,
    Worker,
    /// The subject is code, and not a URL.
    Evaluation,
}

/// More code that a script asks for.
#[derive(Clone, Copy)]
pub struct Request {
    pub kind: RequestKind,
    pub subject: Cell,
    /// Gets the module's namespace, or the value of the code.
    pub result: Cell,
    pub region: Region,
    pub cause: Cause,
}

/// Why solving has stopped.
pub enum Pause {
    Solved,
    /// The subject of a request has become this string.
    Asked(Request, Arc<str>),
    /// Following these scripts costs much and tells little, so the flow should start again without.
    Overwhelmed(Vec<ScriptId>),
}

/// The operation whose constraints are being added.
#[derive(Clone, Copy)]
pub(super) struct Site {
    pub region: Region,
    pub cause: Cause,
    pub activation: Option<ActivationId>,
    /// How many of the host's functions lie between the instruction and here.
    pub depth: u8,
}

#[derive(Clone, Copy)]
pub(super) enum Action {
    Copy(Cell),
    Only(Cell, Kinds),
    Filter(Cell, Test),
    Stringify(Cell),
    Not(Cell),
    Expose(Exposure),
    /// A position in [`Flow::callbacks`].
    Callback(u32),
}

/// What has come into a cell since a callback last heard of it.
pub struct News {
    pub kinds: Kinds,
    /// The kinds that it had before.
    pub before: Kinds,
    pub values: SmallVec<[Value; 4]>,
}

impl News {
    /// Whether the first value of these kinds has just come.
    pub fn starts(&self, kinds: Kinds) -> bool {
        self.kinds & kinds != 0 && self.before & kinds == 0
    }
}

/// Something that an object has gained.
#[derive(Clone, Copy)]
pub(super) enum Gain {
    Key(Key),
    Prototype(ObjectId),
}

pub(super) type Callback = Rc<dyn Fn(&mut Flow, &News)>;
pub(super) type Observer = Rc<dyn Fn(&mut Flow, Gain)>;
pub(super) type Fallback = Box<dyn FnOnce(&mut Flow)>;
pub(super) type Native = Rc<dyn Fn(&mut Flow, &Call) -> Cell>;

/// What is called without a copy for each receiver.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Hosted {
    Native(u32),
    Family(Family),
    Unknown,
}

/// The calls of one shape that the host makes to one of its functions, for one instruction.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct HostedCall {
    pub cause: Option<Cause>,
    pub callee: Hosted,
    pub fixed: usize,
    pub has_spread: bool,
    pub is_construct: bool,
}

#[derive(Clone)]
pub(super) struct MergedCall {
    pub this: Cell,
    pub arguments: Arguments,
    pub result: Cell,
    pub region: Region,
}

/// What is known of the values that have escaped.
#[derive(Default)]
pub(super) struct Escaped {
    /// Holds the kinds that have escaped, and nothing else.
    pub kinds: Option<Cell>,
    pub names: IndexSet<Name, FxBuildHasher>,
    /// What reading each name from an unknown value may give.
    pub members: indexmap::IndexMap<Name, Cell, FxBuildHasher>,
    pub written: IndexSet<Name, FxBuildHasher>,
    /// The scripts that read, or write, an unknown key of an unknown value.
    pub computed: FxHashSet<(u32, bool)>,
    /// Functions that are yet to be called with unknown arguments.
    pub functions: VecDeque<Value>,
    pub last_region: Option<Region>,
    /// The members of each family that each script names.
    pub named_members: FxHashMap<(u32, Family), Vec<Property>>,
    /// The names read from unknown values have escaped too.
    pub has_proxy: bool,
}

pub struct Flow {
    pub(super) host: Rc<dyn Host>,
    /// Multiplies how often functions are copied.
    pub(super) effort: usize,
    pub(super) steps: usize,
    pub(super) solver: Solver<Value, Action>,
    pub(super) callbacks: Vec<(Site, Callback)>,
    pub(super) observers: Vec<(Site, Observer)>,
    pub(super) gains: VecDeque<(u32, Gain)>,
    pub(super) natives: Vec<(Native, Arc<str>)>,
    pub(super) hosted_calls: FxHashMap<HostedCall, MergedCall>,
    pub(super) visited_properties: FxHashMap<Cause, usize>,
    /// Each is called if its cell is still empty once all else is solved.
    pub(super) fallbacks: Vec<(Cell, Site, Fallback)>,
    /// The strings in the markup that a script may use as keys.
    pub(super) markup_keys: Rc<[Arc<str>]>,
    pub(super) runs: VecDeque<Run>,
    pub(super) site: Site,
    pub(super) names: Names,
    pub(super) patterns: indexmap::IndexMap<(Name, Name), Arc<Pattern>, FxBuildHasher>,
    /// The cells that never change, and for each cell whether it is one.
    pub(super) constants: FxHashMap<Value, Cell>,
    pub(super) constant_kinds: FxHashMap<Kinds, Cell>,
    pub(super) is_constant: Vec<bool>,
    pub(super) shared: FxHashMap<Shared, Cell>,
    /// The cell of each cell's values as strings.
    pub(super) stringified: FxHashMap<Cell, Cell>,
    /// The strings that each object converts to.
    pub(super) conversions: FxHashMap<Value, Cell>,
    pub(super) heap: Heap,
    pub(super) frames: Frames,
    pub(super) escaped: Escaped,
    pub(super) terms: Terms,
    /// The most telling use that any script makes of each name.
    pub(super) mentions: FxHashMap<Name, Mention>,
    pub(super) requests: Vec<Request>,
    /// A request's position, and a string that its subject has become.
    pub(super) asked: VecDeque<(usize, Arc<str>)>,
}
