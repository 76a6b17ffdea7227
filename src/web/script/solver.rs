//! A solver for subset constraints. It knows nothing of JavaScript or of the browser.
//!
//! A cell holds flags and tokens, and only grows. A watcher of a cell is handed each of them once,
//! whether it came before the watcher or after.

use std::collections::VecDeque;
use std::ops::Range;

use smallvec::SmallVec;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Cell(u32);

impl Cell {
    /// The first cell of every solver. Nothing is put in it.
    pub const EMPTY: Self = Self(0);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

const NO_WATCHER: u32 = u32::MAX;

struct Contents<Token> {
    flags: u32,
    is_queued: bool,
    tokens: SmallVec<[Token; 2]>,
    last_watcher: u32,
}

struct Watcher<Action> {
    cell: Cell,
    /// The one that watched the same cell before it.
    previous: u32,
    flags_seen: u32,
    tokens_seen: u32,
    action: Action,
}

/// What is new to one watcher.
pub struct Delivery<Action> {
    pub cell: Cell,
    pub action: Action,
    pub flags: u32,
    /// Positions among the cell's tokens.
    pub tokens: Range<usize>,
}

pub struct Solver<Token, Action> {
    cells: Vec<Contents<Token>>,
    watchers: Vec<Watcher<Action>>,
    changed: VecDeque<Cell>,
    /// The watchers from here on have not yet been looked at.
    first_new_watcher: usize,
    /// The next watcher of the changed cell that is being delivered.
    cursor: u32,
}

impl<Token: Copy + PartialEq, Action: Copy> Default for Solver<Token, Action> {
    fn default() -> Self {
        Self::new()
    }
}

impl<Token: Copy + PartialEq, Action: Copy> Solver<Token, Action> {
    pub fn new() -> Self {
        let (cells, watchers, changed) = Default::default();
        let mut solver =
            Self { cells, watchers, changed, first_new_watcher: 0, cursor: NO_WATCHER };
        solver.new_cell();
        solver
    }

    pub fn new_cell(&mut self) -> Cell {
        let tokens = SmallVec::new();
        self.cells.push(Contents { flags: 0, is_queued: false, tokens, last_watcher: NO_WATCHER });
        Cell(self.cells.len() as u32 - 1)
    }

    pub fn cell_count(&self) -> usize {
        self.cells.len()
    }

    pub fn flags(&self, cell: Cell) -> u32 {
        self.cells[cell.index()].flags
    }

    pub fn tokens(&self, cell: Cell) -> &[Token] {
        &self.cells[cell.index()].tokens
    }

    pub fn raise(&mut self, cell: Cell, flags: u32) {
        let contents = &mut self.cells[cell.index()];
        if flags & !contents.flags != 0 {
            contents.flags |= flags;
            self.note_change(cell);
        }
    }

    /// Adds a token that the cell does not have, and the flags that describe it.
    pub fn push(&mut self, cell: Cell, token: Token, flags: u32) {
        let contents = &mut self.cells[cell.index()];
        contents.tokens.push(token);
        contents.flags |= flags;
        self.note_change(cell);
    }

    fn note_change(&mut self, cell: Cell) {
        let contents = &mut self.cells[cell.index()];
        if contents.last_watcher != NO_WATCHER && !std::mem::replace(&mut contents.is_queued, true)
        {
            self.changed.push_back(cell);
        }
    }

    pub fn watch(&mut self, cell: Cell, action: Action) {
        let own = self.watchers.len() as u32;
        let previous = std::mem::replace(&mut self.cells[cell.index()].last_watcher, own);
        self.watchers.push(Watcher { cell, previous, flags_seen: 0, tokens_seen: 0, action });
    }

    /// Every action, with the cell that it watches.
    pub fn actions(&self) -> impl Iterator<Item = (Cell, Action)> {
        self.watchers.iter().map(|watcher| (watcher.cell, watcher.action))
    }

    pub fn is_solved(&self) -> bool {
        self.first_new_watcher == self.watchers.len()
            && self.cursor == NO_WATCHER
            && self.changed.is_empty()
    }

    /// Nothing once every watcher is up to date. New watchers come first, in their order.
    pub fn next_delivery(&mut self) -> Option<Delivery<Action>> {
        loop {
            let position = if self.first_new_watcher < self.watchers.len() {
                self.first_new_watcher += 1;
                self.first_new_watcher - 1
            } else if self.cursor != NO_WATCHER {
                let position = self.cursor as usize;
                self.cursor = self.watchers[position].previous;
                position
            } else {
                let contents = &mut self.cells[self.changed.pop_front()?.index()];
                (contents.is_queued, self.cursor) = (false, contents.last_watcher);
                continue;
            };
            let watcher = &mut self.watchers[position];
            let contents = &self.cells[watcher.cell.index()];
            let flags =
                contents.flags & !std::mem::replace(&mut watcher.flags_seen, contents.flags);
            let seen = std::mem::replace(&mut watcher.tokens_seen, contents.tokens.len() as u32);
            let tokens = seen as usize..contents.tokens.len();
            if flags != 0 || !tokens.is_empty() {
                return Some(Delivery {
                    cell: watcher.cell,
                    action: watcher.action,
                    flags,
                    tokens,
                });
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_token_goes_round_a_cycle_once() {
        let mut solver: Solver<char, Cell> = Solver::new();
        let [first, second] = [(); 2].map(|()| solver.new_cell());
        solver.push(first, 'a', 1);
        solver.watch(first, second);
        solver.watch(second, first);
        solver.push(second, 'b', 2);
        let mut delivered = 0;
        while let Some(Delivery { cell, action, tokens, .. }) = solver.next_delivery() {
            for position in tokens {
                let token = solver.tokens(cell)[position];
                delivered += 1;
                if !solver.tokens(action).contains(&token) {
                    solver.push(action, token, 0);
                }
            }
        }
        assert_eq!(
            (solver.tokens(first), solver.tokens(second)),
            (&['a', 'b'][..], &['b', 'a'][..])
        );
        assert_eq!(delivered, 4);
    }
}
