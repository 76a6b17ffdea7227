//! Cells: growing sets of values, with the tasks that watch them and the cells that they feed.

use rustc_hash::FxHashSet;

use super::{Flow, TaskId, Value, Values};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct CellId(pub u32);

/// The position after a link in [`Cells::links`]; 0 ends a list.
type Link = u32;

#[derive(Clone, Default)]
pub(super) struct Cell {
    pub values: Values,
    watchers: Link,
    feeds: Link,
    is_spreading: bool,
    /// Some of its values have been widened, and their like must be too.
    pub has_overflowed: bool,
    /// It is a property that some script has stored.
    pub is_stored: bool,
    /// It only gathers the properties of one object, which is no cause to pool them.
    pub is_listing: bool,
}

#[derive(Default)]
pub(super) struct Cells {
    cells: Vec<Cell>,
    /// Each holds a task or a cell, and the next link.
    links: Vec<(u32, Link)>,
    /// Links of watchers that have been woken, for use again.
    free: Link,
    feeding: FxHashSet<(CellId, CellId)>,
    /// Cells that have grown since they last fed others.
    spreading: Vec<CellId>,
}

impl Cells {
    pub fn add(&mut self) -> CellId {
        self.add_many(1)
    }

    pub fn add_many(&mut self, count: u32) -> CellId {
        let first = self.cells.len();
        self.cells.resize(first + count as usize, Cell::default());
        CellId(first as u32)
    }

    fn link(&mut self, item: u32, next: Link) -> Link {
        if self.free == 0 {
            self.links.push((item, next));
            return self.links.len() as Link;
        }
        let link = self.free;
        self.free = std::mem::replace(&mut self.links[link as usize - 1], (item, next)).1;
        link
    }
}

impl std::ops::Index<CellId> for Cells {
    type Output = Cell;

    fn index(&self, cell: CellId) -> &Cell {
        &self.cells[cell.0 as usize]
    }
}

impl std::ops::IndexMut<CellId> for Cells {
    fn index_mut(&mut self, cell: CellId) -> &mut Cell {
        &mut self.cells[cell.0 as usize]
    }
}

impl Flow<'_> {
    pub fn new_cell(&mut self) -> CellId {
        self.cells.add()
    }

    /// Runs the present task again when the cell next grows.
    pub fn watch(&mut self, cell: CellId) {
        let (task, first): (TaskId, Link) = (self.here.task, self.cells[cell].watchers);
        if first == 0 || self.cells.links[first as usize - 1].0 != task {
            self.cells[cell].watchers = self.cells.link(task, first);
        }
    }

    pub fn wake(&mut self, cell: CellId) {
        let mut link = std::mem::take(&mut self.cells[cell].watchers);
        while link != 0 {
            let (task, next) = self.cells.links[link as usize - 1];
            self.cells.links[link as usize - 1].1 = std::mem::replace(&mut self.cells.free, link);
            self.enqueue(task);
            link = next;
        }
    }

    pub fn read(&mut self, cell: CellId) -> Values {
        self.watch(cell);
        self.work(1 + self.cells[cell].values.len() / 4);
        self.cells[cell].values.clone()
    }

    pub fn add(&mut self, cell: CellId, values: &Values) {
        self.work(1 + values.len() / 4);
        if self.cells[cell].values.includes(values) || !self.add_widening(cell, values) {
            return;
        }
        self.wake(cell);
        let own = &mut self.cells[cell];
        if own.feeds != 0 && !std::mem::replace(&mut own.is_spreading, true) {
            self.cells.spreading.push(cell);
        }
    }

    /// Makes all that `from` holds, now and later, flow into `to`.
    pub fn feed(&mut self, from: CellId, to: CellId) {
        if from != to && self.cells.feeding.insert((from, to)) {
            self.cells[from].feeds = self.cells.link(to.0, self.cells[from].feeds);
            let values = self.present_values(from);
            self.add(to, &values);
        }
    }

    fn present_values(&self, cell: CellId) -> Values {
        self.cells[cell].values.filter(|value| value != Value::Absent)
    }

    pub(super) fn spread(&mut self) {
        while let Some(cell) = self.cells.spreading.pop() {
            self.cells[cell].is_spreading = false;
            let (values, mut link) = (self.present_values(cell), self.cells[cell].feeds);
            while link != 0 {
                let (to, next) = self.cells.links[link as usize - 1];
                self.add(CellId(to), &values);
                link = next;
            }
        }
    }
}
