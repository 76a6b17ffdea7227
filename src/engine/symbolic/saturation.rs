//! The least fixpoint over the initial nodes and the shapes that can be appended.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::contexts::Contexts;
use super::slice::Slice;
use crate::engine::meter::Stop;
use crate::engine::shapes::{Room, ShapeId};
use crate::engine::witness::Link;
use crate::model::ClassId;

pub type PlaceId = usize;

/// A count of the changes made so far.
pub type Time = u64;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Root,
    /// A node of the initial tree. It has one context, so its sets are all or none.
    Initial {
        parent: PlaceId,
    },
    /// Every appended node of one shape, with one amount of room.
    Appended,
}

struct Edge {
    link: Link,
    child: PlaceId,
    /// The parent's contexts in which the child exists.
    exists: Contexts,
}

struct Place {
    kind: Kind,
    shape: ShapeId,
    room: Room,
    /// By class, the contexts in which the node gets it.
    classes: Vec<Contexts>,
    edges: Vec<Edge>,
    /// The places that have an edge to this one.
    parents: Vec<PlaceId>,
    /// For each rule that looks at a child, the contexts in which this node will do, and since when.
    reports: Vec<(Contexts, Time)>,
    /// When the children, or what they can see, last changed.
    family_changed: Time,
    /// When the children's reports were last read.
    last_read: Time,
    started: bool,
    queued: bool,
}

/// The contexts in which a rule fires.
#[derive(Clone)]
pub struct Firing {
    pub contexts: Contexts,
    pub rule: u32,
    pub child: Option<(Link, PlaceId)>,
}

type History = Vec<(Time, Firing)>;

pub struct Saturation<'a> {
    pub slice: &'a Slice<'a>,
    places: Vec<Place>,
    appended: FxHashMap<(ShapeId, Room), PlaceId>,
    /// The position among a place's edges of the one that a rule appends.
    edges: FxHashMap<(PlaceId, u32), usize>,
    /// Each round takes the newest place first, which puts most children before their parents.
    queue: BinaryHeap<(Reverse<u64>, PlaceId)>,
    round: u64,
    updates: usize,
    time: Time,
    /// The rules to try again at the current place.
    awake: Vec<u32>,
    /// The firings by which each class grew. Only kept if a witness is wanted.
    history: Option<FxHashMap<(PlaceId, ClassId), History>>,
}

impl<'a> Saturation<'a> {
    pub fn new(slice: &'a Slice<'a>, height: Option<usize>, keep_history: bool) -> Self {
        let mut saturation = Self {
            slice,
            places: Vec::new(),
            appended: FxHashMap::default(),
            edges: FxHashMap::default(),
            queue: BinaryHeap::new(),
            round: 0,
            updates: 0,
            time: 1,
            awake: Vec::new(),
            history: keep_history.then(FxHashMap::default),
        };
        saturation.create(Kind::Root, slice.shapes.root, Room::at_root(height));
        saturation
    }

    /// Saturates until the root has `target` or nothing changes, and returns which.
    pub fn reach(&mut self, target: ClassId) -> Result<bool, Stop> {
        while self.places[0].classes[target.index()] == Contexts::None {
            let Some((Reverse(round), place)) = self.queue.pop() else { return Ok(false) };
            self.round = round;
            self.places[place].queued = false;
            self.updates += 1;
            self.update(place)?;
        }
        Ok(true)
    }

    /// Whether places have needed only a few visits each.
    pub fn is_direct(&self) -> bool {
        self.updates <= 4 * self.places.len()
    }

    pub fn is_born_with(&self, place: PlaceId, class: ClassId) -> bool {
        self.slice.shapes.is_born_with(self.places[place].shape, class)
    }

    /// Oldest first.
    pub fn firings(&self, place: PlaceId, class: ClassId) -> &[(Time, Firing)] {
        self.history.as_ref().and_then(|all| all.get(&(place, class))).map_or(&[], Vec::as_slice)
    }

    pub fn bdd_nodes(&self) -> usize {
        self.places.iter().flat_map(|place| &place.classes).map(Contexts::size).sum()
    }

    fn create(&mut self, kind: Kind, shape: ShapeId, room: Room) -> PlaceId {
        let mut classes = vec![Contexts::None; self.slice.system.classes.len()];
        for class in self.slice.shapes.label(shape) {
            classes[class.index()] = Contexts::All;
        }
        self.places.push(Place {
            kind,
            shape,
            room,
            classes,
            edges: Vec::new(),
            parents: Vec::new(),
            reports: vec![(Contexts::None, 0); self.slice.child_rules.len()],
            family_changed: 0,
            last_read: 0,
            started: false,
            queued: true,
        });
        self.queue.push((Reverse(self.round), self.places.len() - 1));
        self.places.len() - 1
    }

    fn enqueue(&mut self, place: PlaceId, this_round: bool) {
        if !std::mem::replace(&mut self.places[place].queued, true) {
            self.queue.push((Reverse(self.round + u64::from(!this_round)), place));
        }
    }

    fn tick(&mut self) -> Time {
        self.time += 1;
        self.time
    }

    fn update(&mut self, place: PlaceId) -> Result<(), Stop> {
        let (start, places_before) = (self.time, self.places.len());
        self.read_parent(place)?;
        self.close(place)?;
        if self.places.len() > places_before {
            // The new children go first, so that their reports are read once rather than often.
            self.enqueue(place, true);
        } else {
            self.read_children(place)?;
            self.close(place)?;
            self.report(place)?;
        }
        if self.places[place].family_changed > start {
            self.enqueue(place, false);
            for index in 0..self.places[place].edges.len() {
                let child = self.places[place].edges[index].child;
                if self.places[child].kind != Kind::Appended {
                    self.enqueue(child, false);
                }
            }
        }
        Ok(())
    }

    fn read_parent(&mut self, place: PlaceId) -> Result<(), Stop> {
        let slice = self.slice;
        let Place { kind, shape, started, .. } = self.places[place];
        if !started {
            slice.algebra.meter.spend(64 + slice.system.classes.len())?;
            self.places[place].started = true;
            self.awake.extend(&slice.here_rules);
            for (link, child) in slice.shapes.children(shape) {
                self.connect(place, link, child, Contexts::All);
            }
        }
        let mut firings = Vec::new();
        for &rule in &slice.parent_rules {
            let contexts = match kind {
                Kind::Initial { parent } => slice.needs(rule, &self.places[parent].classes)?,
                Kind::Appended if !started => slice.needs(rule, slice.algebra.containing())?,
                Kind::Appended | Kind::Root => break,
            };
            firings.push(Firing { contexts, rule, child: None });
        }
        self.add(place, &firings)
    }

    /// Runs the rules that look only at the node itself.
    fn close(&mut self, place: PlaceId) -> Result<(), Stop> {
        while !self.awake.is_empty() {
            let mut rules = std::mem::take(&mut self.awake);
            rules.sort_unstable();
            rules.dedup();
            self.slice.algebra.meter.spend(rules.len())?;
            let mut firings = Vec::new();
            for rule in rules {
                let contexts = self.slice.needs(rule, &self.places[place].classes)?;
                match self.slice.shapes.appended_by(rule) {
                    Some(shape) => self.connect(place, Link::Appended { rule }, shape, contexts),
                    None => firings.push(Firing { contexts, rule, child: None }),
                }
            }
            self.add(place, &firings)?;
        }
        Ok(())
    }

    fn connect(&mut self, parent: PlaceId, link: Link, shape: ShapeId, exists: Contexts) {
        let Place { kind, room, ref mut edges, .. } = self.places[parent];
        let Some(room) = room.below().filter(|_| exists != Contexts::None) else { return };
        let is_born = matches!(link, Link::Born { .. });
        let position = match link {
            Link::Appended { rule } => *self.edges.entry((parent, rule)).or_insert(edges.len()),
            Link::Born { .. } => edges.len(),
        };
        match edges.get_mut(position) {
            Some(edge) if edge.exists == exists => return,
            Some(edge) => edge.exists = exists,
            None => {
                let child = if is_born && kind != Kind::Appended {
                    self.create(Kind::Initial { parent }, shape, room)
                } else if let Some(&child) = self.appended.get(&(shape, room)) {
                    child
                } else {
                    self.appended.insert((shape, room), self.places.len());
                    self.create(Kind::Appended, shape, room)
                };
                self.places[parent].edges.push(Edge { link, child, exists });
                self.places[child].parents.push(parent);
            }
        }
        self.places[parent].family_changed = self.tick();
    }

    fn read_children(&mut self, place: PlaceId) -> Result<(), Stop> {
        let Slice { algebra, child_rules, .. } = self.slice;
        let last_read = std::mem::replace(&mut self.places[place].last_read, self.time);
        let family_changed = self.places[place].family_changed > last_read;
        for edge in 0..self.places[place].edges.len() {
            algebra.meter.spend(1 + child_rules.len())?;
            for (index, &rule) in child_rules.iter().enumerate() {
                let Place { edges, classes, .. } = &self.places[place];
                let Edge { link, child, ref exists } = edges[edge];
                let (of_child, since) = &self.places[child].reports[index];
                let settled = |class: &ClassId| classes[class.index()] == Contexts::All;
                if (family_changed || *since > last_read)
                    && !self.slice.rule(rule).adds().iter().all(settled)
                {
                    let contexts =
                        algebra.and(&algebra.seen_from_parent(of_child, classes)?, exists)?;
                    self.add(place, &[Firing { contexts, rule, child: Some((link, child)) }])?;
                }
            }
        }
        Ok(())
    }

    fn report(&mut self, place: PlaceId) -> Result<(), Stop> {
        let start = self.time;
        for (index, &rule) in self.slice.child_rules.iter().enumerate() {
            let contexts = self.slice.needs(rule, &self.places[place].classes)?;
            if contexts != self.places[place].reports[index].0 {
                self.places[place].reports[index] = (contexts, self.tick());
            }
        }
        if self.time > start {
            for index in 0..self.places[place].parents.len() {
                let parent = self.places[place].parents[index];
                self.enqueue(parent, parent < place);
            }
        }
        Ok(())
    }

    /// Adds the classes of some firings.
    fn add(&mut self, place: PlaceId, firings: &[Firing]) -> Result<(), Stop> {
        let slice @ Slice { algebra, readers, .. } = self.slice;
        let mut gains: Vec<(ClassId, &Firing)> = (firings.iter())
            .filter(|firing| firing.contexts != Contexts::None)
            .flat_map(|firing| slice.rule(firing.rule).adds().iter().map(move |&c| (c, firing)))
            .collect();
        gains.sort_by_key(|&(class, _)| class);
        for gains in gains.chunk_by(|left, right| left.0 == right.0) {
            let class = gains[0].0;
            let sets: SmallVec<[_; 4]> = gains.iter().map(|(_, firing)| &firing.contexts).collect();
            let old = &self.places[place].classes[class.index()];
            let new = algebra.or(old, &algebra.any(&sets)?)?;
            if new == *old {
                continue;
            }
            let time = self.tick();
            if let Some(history) = &mut self.history {
                let firings = gains.iter().map(|&(_, firing)| (time, firing.clone()));
                history.entry((place, class)).or_default().extend(firings);
            }
            self.places[place].classes[class.index()] = new;
            self.awake.extend(readers.row(class.0));
            if algebra.containing()[class.index()] != Contexts::None {
                self.places[place].family_changed = time;
            }
        }
        Ok(())
    }
}
