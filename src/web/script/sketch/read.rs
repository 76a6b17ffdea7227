//! From instructions to the graph.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::calls::{self, CallSite, Value};
use super::graph::{Function, FunctionId, Graph, Join, Member, Node, Piece, Source, Use};
use super::uses::Definitions;
use crate::web::script::code::ir::{
    self, Callee, FIRST_PARAMETER, Instruction, Intrinsic, Op, Operand, Program, RETURNED, Test,
    Type,
};
use smallvec::SmallVec;

/// One of the site's scripts.
pub struct Part {
    pub program: Arc<Program>,
    /// The last segment of its URL, by which other modules import it.
    pub file_name: Box<str>,
    pub is_followed: bool,
    /// It is made from text with holes, which its strings keep.
    pub has_holes: bool,
}

impl Part {
    /// Whether the sketch can do without it: it is followed, and has no join that may be loose.
    pub fn adds_nothing(&self) -> bool {
        let is_loose = |op: &Op| match op {
            Op::Concat(parts) => {
                parts.iter().filter(|it| !matches!(it, Operand::String(_))).count() > 1
            }
            Op::Add(left, right) => {
                [left, right].iter().all(|it| matches!(it, Operand::Local(_) | Operand::Outer(..)))
            }
            _ => false,
        };
        let mut code = self.program.functions.iter().flat_map(|it| &it.code);
        self.is_followed
            && !code.any(|it| is_loose(&it.op))
            && !self.program.strings.iter().any(|it| matches!(&**it, "join" | "concat"))
    }
}

pub fn read(parts: &[Part]) -> Graph<'_> {
    let mut graph = Graph::new();
    let [open, number] = [Source::Open, Source::Number].map(|it| graph.node_from([it]));
    let (mut fields, mut opened, mut imported): (FxHashMap<_, _>, FxHashSet<_>, FxHashSet<_>) =
        Default::default();
    let file_names = parts.iter().map(|it| &*it.file_name).collect();
    for part in parts {
        let mut reader = Reader {
            named: vec![Node::EMPTY; part.program.strings.len()],
            graph: &mut graph,
            fields: &mut fields,
            opened: &mut opened,
            imported: &mut imported,
            file_names: &file_names,
            part,
            open,
            number,
            registers: Vec::new(),
            bases: Vec::new(),
            outers: vec![0; part.program.functions.len()],
            definitions: Definitions { program: &part.program, ops: Vec::new() },
            first_function: 0,
            function: 0,
        };
        reader.read();
    }
    let of_classes = fields.iter().filter(|it| it.0.1.contains("lass"));
    for &field in of_classes.map(|it| it.1) {
        for source in
            graph.sources(field).filter(|it| !matches!(it, Source::Literal(_))).collect::<Vec<_>>()
        {
            let value = graph.node_from([source]);
            graph.classes.push(value);
        }
    }
    let exports = fields.iter().filter(|it| !it.0.0.is_empty());
    let exports = exports.filter(|it| opened.contains(it.0.0) || !imported.contains(it.0));
    graph.uses.extend(exports.map(|it| (Source::Node(*it.1), Use::Any)));
    graph.follow_uses();
    graph.resolve_calls();
    graph
}

struct Reader<'p, 'g> {
    graph: &'g mut Graph<'p>,
    /// By name, and an export also by its module's file name.
    fields: &'g mut FxHashMap<(&'p str, &'p str), Node>,
    file_names: &'g FxHashSet<&'p str>,
    /// The modules that are used as a whole, and the exports that are imported by name.
    opened: &'g mut FxHashSet<&'p str>,
    imported: &'g mut FxHashSet<(&'p str, &'p str)>,
    part: &'p Part,
    open: Node,
    number: Node,
    /// The field that each of the program's strings names, once it has been used.
    named: Vec<Node>,
    /// The nodes of all registers. Each function's start at its base.
    registers: Vec<Node>,
    bases: Vec<usize>,
    /// The function around each.
    outers: Vec<usize>,
    first_function: FunctionId,
    function: usize,
    definitions: Definitions<'p>,
}

impl<'p> Reader<'p, '_> {
    fn read(&mut self) {
        let functions = &self.part.program.functions;
        self.first_function = self.graph.functions.len() as FunctionId;
        functions.iter().for_each(|function| self.declare(function));
        // A function comes after those inside it, and they need to know it.
        for (number, function) in functions.iter().enumerate().rev() {
            self.function = number;
            self.definitions.ops.clear();
            self.definitions.ops.resize(function.registers as usize, None);
            for instruction in &function.code {
                self.instruction(instruction);
                self.note_uses(instruction);
            }
        }
    }

    fn declare(&mut self, function: &ir::Function) {
        let base = self.registers.len();
        self.bases.push(base);
        self.registers.resize(base + function.registers as usize, Node::EMPTY);
        let mut given = |register: u32, source: Option<Source<'p>>| {
            let node = self.graph.node_from(source);
            self.registers[base + register as usize] = node;
            node
        };
        let returned = given(RETURNED, None);
        given(ir::THIS, Some(Source::Open));
        given(ir::CALLEE, None);
        let lists = [function.rest, function.arguments]
            .map(|it| it.map(|it| given(it, Some(Source::Open))));
        let own: Vec<Node> =
            (0..function.parameters).map(|it| given(FIRST_PARAMETER + it, None)).collect();
        let start = self.graph.lists.len();
        self.graph.lists.extend(own);
        let parameters = start..self.graph.lists.len();
        self.graph.functions.push(Function { parameters, lists, returned });
    }

    fn string(&self, index: ir::StringIndex) -> &'p str {
        &self.part.program.strings[index as usize]
    }

    fn field(&mut self, name: ir::StringIndex) -> Node {
        if self.named[name as usize] == Node::EMPTY {
            self.named[name as usize] = self.export("", name);
            self.graph.field_names.insert(self.named[name as usize], self.string(name));
        }
        self.named[name as usize]
    }

    fn export(&mut self, file_name: &'p str, name: ir::StringIndex) -> Node {
        *self.fields.entry((file_name, self.string(name))).or_insert_with(|| self.graph.node())
    }

    fn register(&mut self, levels: u16, register: u32) -> Node {
        let function = (0..levels).fold(self.function, |inner, _| self.outers[inner]);
        let node = &mut self.registers[self.bases[function] + register as usize];
        if *node == Node::EMPTY {
            *node = self.graph.node();
        }
        *node
    }

    fn source(&mut self, operand: Operand) -> Source<'p> {
        match operand {
            Operand::String(index) => Source::Literal(self.string(index)),
            Operand::Integer(_) | Operand::Number => Source::Number,
            Operand::Undefined | Operand::Null => Source::Literal(""),
            Operand::Local(_) | Operand::Outer(..) => Source::Node(self.node(operand)),
            _ => Source::Open,
        }
    }

    fn node(&mut self, operand: Operand) -> Node {
        match operand {
            Operand::Local(register) => self.register(0, register),
            Operand::Outer(levels, register) => self.register(levels, register),
            Operand::String(index) => self.graph.node_from([Source::Literal(self.string(index))]),
            Operand::Integer(_) | Operand::Number => self.number,
            _ => self.open,
        }
    }

    fn piece(&mut self, operand: Operand) -> Piece<'p> {
        match operand {
            Operand::String(index) => Piece::Literal(self.string(index)),
            _ => Piece::Value(self.node(operand)),
        }
    }

    /// Where the items go that are added to the value.
    fn home(&mut self, operand: Operand) -> Node {
        match self.definitions.of(operand) {
            Some(&Op::Load { key: Operand::String(name), .. }) => self.field(name),
            _ if matches!(operand, Operand::Local(_) | Operand::Outer(..)) => self.node(operand),
            _ => self.graph.node(),
        }
    }

    fn copy(&mut self, value: Operand, to: Node) {
        let source = self.source(value);
        self.graph.link(source, to);
    }

    fn instruction(&mut self, &Instruction { ref op, result: register, .. }: &'p Instruction) {
        match *op {
            Op::Branch { .. } | Op::Transfer { .. } => return,
            Op::Assign { variable, value } => {
                let variable = self.node(variable);
                self.graph.copies.insert(variable);
                return self.copy(value, variable);
            }
            Op::Store { object, key, value } => return self.store(object, key, value),
            Op::Copy(_) => {}
            _ => self.definitions.ops[register as usize] = Some(op),
        }
        let result = self.register(0, register);
        match *op {
            Op::Filter(_, Test::Falsy | Test::Nullish | Test::Undefined) => {
                [Source::Literal(""), Source::Number]
                    .into_iter()
                    .for_each(|it| self.graph.hint(it, result));
            }
            Op::Filter(_, Test::Type(Type::Number, true)) => {
                self.graph.hint(Source::Number, result)
            }
            Op::Copy(value) | Op::Filter(value, _) | Op::Same(value, _) => {
                self.graph.copies.insert(result);
                self.copy(value, result);
            }
            Op::Closure(number) => self.closure(number, result),
            Op::Object(ref properties) => {
                let members = properties
                    .iter()
                    .map(|&(name, value)| self.member(Operand::String(name), value))
                    .collect();
                self.graph.add_members(members, result);
                self.graph.hint(Source::Open, result);
            }
            Op::Array(ref items) => {
                items.iter().for_each(|item| self.copy(item.value, result));
                self.graph.hint(Source::Open, result);
            }
            Op::Load { object, key } => {
                let source = self.load(object, key);
                self.graph.link(source, result);
            }
            Op::Add(left, right) => {
                self.graph.hint(Source::Number, result);
                self.join(&[left, right], result);
            }
            Op::Concat(ref parts) => self.join(parts, result),
            Op::Call(ref call) => self.call(call, result),
            Op::Intrinsic(which, ref operands) => self.intrinsic(which, operands, result),
            _ => self.graph.hint(Source::Open, result),
        }
    }

    fn note_uses(&mut self, instruction: &Instruction) {
        match instruction.op {
            Op::Load { object, key: Operand::String(_) } if self.module(object).is_some() => return,
            Op::Intrinsic(Intrinsic::Define, ref operands)
                if operands[0] == Operand::Exports && !self.part.file_name.is_empty() =>
            {
                return;
            }
            Op::Copy(value) | Op::Assign { value, .. } => self.opened.extend(self.module(value)),
            _ => {}
        }
        let mut uses: SmallVec<[(Operand, Use); 8]> = SmallVec::new();
        self.definitions.for_each_use(instruction, |operand, how| uses.push((operand, how)));
        for (operand, how) in uses {
            self.opened.extend(self.module(operand));
            let source = self.source(operand);
            self.graph
                .uses
                .push((source, if self.part.is_followed { how.min(Use::Followed) } else { how }));
        }
    }

    fn closure(&mut self, number: u32, result: Node) {
        let function = self.first_function + number;
        self.outers[number as usize] = self.function;
        self.graph.hold(result, function);
        self.graph.hint(Source::Closure(function), result);
        if self.part.program.functions[number as usize].name.is_some() {
            let own = self.registers[self.bases[number as usize] + ir::CALLEE as usize];
            self.graph.link(Source::Node(result), own);
        }
        // Getters and computed values stand for what they return.
        if self.part.program.functions[number as usize].parameters == 0 {
            self.graph.link(Source::Result(function), result);
        }
    }

    fn load(&mut self, object: Operand, key: Operand) -> Source<'p> {
        let Operand::String(name) = key else { return Source::Values(self.node(object)) };
        let Some(file_name) = self.module(object) else {
            return Source::Property { field: self.field(name), object: self.node(object) };
        };
        self.imported.insert((file_name, self.string(name)));
        Source::Node(self.export(file_name, name))
    }

    /// The file name of the module whose namespace this is.
    fn module(&self, namespace: Operand) -> Option<&'p str> {
        let Op::Intrinsic(Intrinsic::Import, operands) = self.definitions.of(namespace)? else {
            return None;
        };
        let &[Operand::String(specifier)] = &**operands else { return None };
        self.string(specifier).rsplit('/').next().filter(|it| self.file_names.contains(it))
    }

    fn member(&mut self, key: Operand, value: Operand) -> Member<'p> {
        let field = if let Operand::String(name) = key { Some(self.field(name)) } else { None };
        let value = self.source(value);
        field.into_iter().for_each(|field| self.graph.link(value, field));
        Member { field, key: self.source(key), value }
    }

    fn store(&mut self, object: Operand, key: Operand, value: Operand) {
        let member = self.member(key, value);
        match (object, key) {
            (Operand::Exports, Operand::String(name)) => {
                let export = self.export(&self.part.file_name, name);
                self.graph.link(member.value, export);
            }
            (Operand::Local(_) | Operand::Outer(..), _) => {
                let home = self.home(object);
                self.graph.add_members([member].into(), home);
                if matches!(key, Operand::Integer(_) | Operand::Number) {
                    self.graph.link(member.value, home);
                }
            }
            _ => {}
        }
    }

    fn join(&mut self, parts: &[Operand], result: Node) {
        let pieces = parts.iter().map(|&part| self.piece(part)).collect();
        self.add_join(pieces, result);
    }

    fn add_join(&mut self, pieces: Vec<Piece<'p>>, result: Node) {
        let Part { is_followed, has_holes, .. } = *self.part;
        self.graph.hint(Source::Join(self.graph.joins.len() as u32), result);
        self.graph.joins.push(Join { pieces, is_followed, has_holes, used: None });
    }

    fn intrinsic(&mut self, which: Intrinsic, operands: &[Operand], result: Node) {
        self.graph.hint(Source::Open, result);
        match (which, operands) {
            (Intrinsic::ImportLater, &[Operand::String(specifier)]) => {
                self.opened.extend(self.string(specifier).rsplit('/').next())
            }
            (Intrinsic::OwnClasses, &[object]) => {
                let field =
                    *self.fields.entry(("", "className")).or_insert_with(|| self.graph.node());
                let object = self.node(object);
                self.graph.hint(Source::Property { field, object }, result);
            }
            (Intrinsic::Await, &[value]) => self.copy(value, result),
            (Intrinsic::Keys | Intrinsic::Items | Intrinsic::Item, &[list, ..]) => {
                let list = self.node(list);
                self.graph.link(
                    if which == Intrinsic::Keys {
                        Source::Keys(list)
                    } else {
                        Source::Values(list)
                    },
                    result,
                );
            }
            (Intrinsic::Spread, &[target, source]) => {
                let home = self.home(target);
                self.copy(source, home);
            }
            (Intrinsic::Define | Intrinsic::Getter, &[object, key, value]) => {
                self.store(object, key, value)
            }
            (Intrinsic::Setter, &[_, Operand::String(name), function]) => {
                let (function, field) = (self.node(function), self.field(name));
                self.graph.call(function, &[field], false, result);
            }
            (Intrinsic::Scoped, &[_, Operand::String(name)]) => {
                let field = self.field(name);
                self.graph.link(Source::Node(field), result);
            }
            _ => {}
        }
    }

    fn value(&mut self, operand: Operand) -> Value<'p> {
        let definition = self.definitions.of(operand);
        Value {
            node: self.node(operand),
            constant: calls::constant(operand, definition, &self.part.program),
            is_closure: matches!(definition, Some(Op::Closure(_))),
        }
    }

    fn call(&mut self, call: &ir::Call, result: Node) {
        let (callee, receiver, name) = match call.callee {
            Callee::Function { function, .. } | Callee::Constructor(function) => {
                (self.node(function), None, "")
            }
            Callee::Method { object, key } => {
                let (source, callee) = (self.load(object, key), self.graph.node());
                self.graph.link(source, callee);
                (
                    callee,
                    Some(object),
                    if let Operand::String(name) = key { self.string(name) } else { "" },
                )
            }
        };
        let items = match receiver.and_then(|it| self.definitions.of(it)) {
            Some(Op::Array(items)) if name == "join" => {
                items.iter().map(|it| self.piece(it.value)).collect()
            }
            _ => Vec::new(),
        };
        let site = CallSite {
            callee,
            name,
            receiver: receiver.map(|it| (self.value(it), self.home(it))),
            items,
            arguments: call.arguments.iter().map(|it| self.value(it.value)).collect(),
            is_spread: call.arguments.iter().any(|it| it.spread),
            result,
        };
        for pieces in site.add_to(self.graph) {
            self.add_join(pieces, result);
        }
    }
}
