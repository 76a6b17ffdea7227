//! Making markers for the values of tasks, and watching their extents.

use std::hash::Hash;

use crate::model::{GuardId, Modality};
use crate::web::dom::{Change, MarkerId, Node, NodeId, NodeSet};
use crate::web::script::flow::{Flow, Value, Values, View};

impl Flow<'_> {
    /// The marker that the present task makes in this role.
    pub fn marker(&mut self, role: impl Hash) -> MarkerId {
        let (site, cause) = (self.site(role), self.cause());
        *self.page.markers.entry(site).or_insert_with(|| self.dom.new_marker(cause))
    }

    pub fn derive(&mut self, role: impl Hash, guard: GuardId) -> MarkerId {
        if guard == GuardId::FALSE {
            return MarkerId::NOTHING;
        }
        self.work(8);
        let marker = self.marker(role);
        self.dom.define(marker, guard);
        marker
    }

    /// The nodes from which a step along `modality` finds one of the marker's.
    pub fn derive_toward(&mut self, modality: Modality, marker: MarkerId) -> MarkerId {
        let guard = self.dom.toward(modality, marker);
        self.derive((modality, marker), guard)
    }

    pub fn parents_of(&mut self, marker: MarkerId) -> MarkerId {
        self.derive_toward(Modality::DOWN, marker)
    }

    pub fn union(
        &mut self,
        role: impl Hash,
        markers: impl IntoIterator<Item = MarkerId>,
    ) -> MarkerId {
        let mut markers: Vec<MarkerId> =
            markers.into_iter().filter(|&it| it != MarkerId::NOTHING).collect();
        markers.dedup();
        match markers[..] {
            [] => MarkerId::NOTHING,
            [only] => only,
            _ if markers.contains(&MarkerId::ANY) => MarkerId::ANY,
            _ => {
                let union = self.marker(("union", role));
                for marker in markers {
                    let guard = self.dom.marked(marker);
                    self.dom.define(union, guard);
                }
                union
            }
        }
    }

    /// The markers among the values that have nodes.
    fn markers_in(&mut self, values: &Values) -> Vec<MarkerId> {
        let markers = values.iter().filter_map(|value| match value {
            Value::Nodes(_, marker) => Some(marker),
            Value::Unknown(_) => Some(MarkerId::ANY),
            _ => None,
        });
        markers.filter(|&marker| self.has_nodes(marker)).collect()
    }

    /// One marker for all the nodes among the values.
    pub fn marker_of(&mut self, values: &Values) -> MarkerId {
        self.marker_as("this", values)
    }

    pub fn marker_as(&mut self, role: impl Hash, values: &Values) -> MarkerId {
        let markers = self.markers_in(values);
        self.union(role, markers)
    }

    pub fn guard_of_nodes(&mut self, values: &Values) -> GuardId {
        let guards: Vec<GuardId> =
            self.markers_in(values).into_iter().map(|it| self.dom.marked(it)).collect();
        self.dom.guards().or(guards)
    }

    fn watch_marker(&mut self, marker: MarkerId) {
        let signal =
            self.page.marker_signals.get(&marker).copied().unwrap_or_else(|| self.new_cell());
        self.page.marker_signals.insert(marker, signal);
        self.watch(signal);
    }

    pub fn wake_grown_markers(&mut self) {
        while let Some(marker) = self.dom.take_grown_marker() {
            self.page
                .marker_signals
                .get(&marker)
                .copied()
                .into_iter()
                .for_each(|signal| self.wake(signal));
        }
    }

    pub fn has_nodes(&mut self, marker: MarkerId) -> bool {
        let has_nodes = !self.dom.extent(marker).is_clear();
        if !has_nodes && marker != MarkerId::NOTHING {
            self.watch_marker(marker);
        }
        has_nodes
    }

    pub fn nodes(&mut self, marker: MarkerId) -> NodeSet {
        self.watch_marker(marker);
        self.dom.extent(marker).clone()
    }

    pub fn node_if_any(&mut self, marker: MarkerId) -> Values {
        if self.has_nodes(marker) { Value::node(marker).into() } else { Values::new() }
    }

    pub fn node_or_null(&mut self, marker: MarkerId) -> Values {
        self.node_if_any(marker).with(Value::Null)
    }

    pub fn list(&mut self, marker: MarkerId) -> Values {
        Value::Nodes(View::List, marker).into()
    }

    /// The node that the present task makes in this role.
    pub fn node(&mut self, role: impl Hash, make: impl FnOnce() -> Node) -> NodeId {
        let site = self.site(role);
        *self.page.nodes.entry(site).or_insert_with(|| self.dom.add_node(make()))
    }

    /// A marker for the node that the present task makes in this role.
    pub fn create(&mut self, role: impl Hash + Copy, make: impl FnOnce() -> Node) -> MarkerId {
        let (node, marker) = (self.node(role, make), self.marker(role));
        self.dom.seed(marker, node);
        marker
    }

    pub fn change(&mut self, change: Change) {
        let is_void = match change {
            Change::Insert(parents, children) => {
                parents == MarkerId::NOTHING || children == MarkerId::NOTHING
            }
            Change::Detach(nodes) | Change::Clear(nodes) | Change::AddText(nodes, _) => {
                nodes == MarkerId::NOTHING
            }
        };
        if !is_void {
            self.dom.change(change, self.cause());
        }
    }

    pub fn assume(&mut self, message: &'static str) {
        self.page.assumptions.insert((self.cause(), message));
    }
}
