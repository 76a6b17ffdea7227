//! A tree drawn in text, with its nodes' numbers and some nodes marked.

use std::collections::{BTreeMap, BTreeSet};

use super::style::{Style, Tone, counted};
use crate::model::{Model, State};
use crate::syntax::print_label;

/// A larger tree is cut down to the marked nodes and their ancestors, if any node is marked.
const LARGEST_WHOLE: usize = 60;

/// Deeper nodes show only this many levels of their ancestry.
const MAX_LEVELS: usize = 30;

/// Notes to write beside nodes, by node.
pub type Marks = BTreeMap<usize, String>;

enum Row {
    Node(usize),
    /// Children that are left out.
    Others(usize),
}

pub fn draw(model: &Model, state: &State, marks: &Marks, style: Style) -> String {
    let is_cut = !marks.is_empty() && state.nodes(model).nth(LARGEST_WHOLE).is_some();
    let mut kept = BTreeSet::new();
    for &node in marks.keys() {
        let ancestry = std::iter::successors(Some(node), |&node| state.parent(model, node));
        ancestry.take_while(|&ancestor| kept.insert(ancestor)).count();
    }
    let mut text = String::new();
    // For each level above the current row, whether more rows follow at that level.
    let mut levels: Vec<bool> = Vec::new();
    let mut pending = vec![(Row::Node(0), 0, false)];
    while let Some((row, depth, has_next)) = pending.pop() {
        levels.truncate(depth);
        levels.push(has_next);
        text += &style.paint(Tone::Faint, branches(&levels[1..]));
        let node = match row {
            Row::Node(node) => node,
            Row::Others(count) => {
                text += &style.paint(Tone::Faint, format!("… {}", counted(count, "other node")));
                text.push('\n');
                continue;
            }
        };
        let line = format!("{node} {}", print_label(model, state.label(model, node)));
        text += &match marks.get(&node) {
            Some(mark) => style.paint(Tone::Good, format!("{line}  ← {mark}")) + "\n",
            None => line + "\n",
        };
        let (shown, hidden): (Vec<_>, Vec<_>) =
            state.children(model, node).partition(|child| !is_cut || kept.contains(child));
        let others = (!hidden.is_empty()).then_some(Row::Others(hidden.len()));
        let rows = shown.into_iter().map(Row::Node).chain(others).rev();
        pending.extend(rows.enumerate().map(|(from_end, row)| (row, depth + 1, from_end > 0)));
    }
    text
}

fn branches(levels: &[bool]) -> String {
    let Some((&has_next, above)) = levels.split_last() else { return String::new() };
    let skipped = above.len().saturating_sub(MAX_LEVELS);
    let mut text = if skipped > 0 { format!("(depth {}) ", levels.len()) } else { String::new() };
    text.extend(above[skipped..].iter().map(|&open| if open { "│  " } else { "   " }));
    text + if has_next { "├─ " } else { "└─ " }
}
