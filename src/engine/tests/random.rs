//! Random models that use every operation and every form of guard.

use std::ops::Range;

use fastrand::Rng;

const MODALITIES: [&str; 8] =
    ["<up>", "<up>", "<up*>", "<up+>", "<down>", "<down>", "<down*>", "<down+>"];

/// The height of a small model's initial tree is at most this.
pub const TREE_HEIGHT: usize = 2;

/// The height of a large model's initial tree is at most this.
pub const LARGE_TREE_HEIGHT: usize = 5;

pub fn model_text(seed: u64, negation: bool) -> String {
    let mut writer =
        Writer { rng: Rng::with_seed(seed), negation, several: true, classes: 12, children: 0..3 };
    let rules = writer.rng.usize(2..10);
    writer.model(TREE_HEIGHT, rules, 8)
}

/// Hundreds of nodes, with common classes and rare ones.
pub fn large_model_text(seed: u64) -> String {
    let mut writer = Writer {
        rng: Rng::with_seed(seed),
        negation: false,
        several: false,
        classes: 90,
        children: 2..4,
    };
    writer.model(LARGE_TREE_HEIGHT, 20, 100)
}

struct Writer {
    rng: Rng,
    negation: bool,
    /// Rules may have two operations.
    several: bool,
    classes: usize,
    children: Range<usize>,
}

impl Writer {
    fn model(&mut self, height: usize, rules: usize, checks: usize) -> String {
        let mut text = format!("tree {};\n", self.tree(height));
        self.children = 0..3;
        for _ in 0..rules {
            text += &format!("rule {} => {};\n", self.guard(2), self.operations());
        }
        for index in 0..checks {
            text += &format!("check c{index}: {} & {};\n", self.guard(3), self.guard(2));
        }
        text
    }

    /// The lower its number, the commoner a class is.
    fn class(&mut self) -> String {
        let bound = self.rng.usize(4..=self.classes);
        let bound = self.rng.usize(4..=bound);
        format!("k{}", self.rng.usize(..bound))
    }

    fn pick(&mut self, words: &[&'static str]) -> &'static str {
        words[self.rng.usize(..words.len())]
    }

    fn label(&mut self, least: usize) -> String {
        let classes: Vec<_> = (0..self.rng.usize(least..3)).map(|_| self.class()).collect();
        format!("[{}]", classes.join(" "))
    }

    fn tree(&mut self, height: usize) -> String {
        let count = if height == 0 { 0 } else { self.rng.usize(self.children.clone()) };
        let children: String = (0..count).map(|_| self.tree(height - 1)).collect();
        format!("{} {{ {children} }}", self.label(0))
    }

    /// Only a model with negation has rules that both give and take away.
    fn operations(&mut self) -> String {
        let first = self.rng.usize(..12);
        let mut operations = vec![self.operation(first)];
        if self.several && first < 11 && self.rng.usize(..4) == 0 {
            let kinds = match first {
                _ if self.negation => 0..12,
                0..=8 => 0..9,
                _ => 9..12,
            };
            let second = self.rng.usize(kinds);
            operations.push(self.operation(second));
        }
        operations.join(", ")
    }

    fn operation(&mut self, kind: usize) -> String {
        match kind {
            0..=4 => format!("add {}", self.label(1)),
            5..=7 => format!("append {}", self.label(0)),
            8 => format!("append {}", self.tree(2)),
            9 | 10 => format!("remove {}", self.label(1)),
            _ => "delete".to_owned(),
        }
    }

    fn guard(&mut self, depth: usize) -> String {
        let negated = self.negation && self.rng.usize(..4) == 0;
        let guard = match self.rng.usize(..if depth == 0 { 10 } else { 30 }) {
            0 => self.pick(&["true", "true", "false"]).to_owned(),
            1..=9 => self.class(),
            10..=14 => format!("({} & {})", self.guard(depth - 1), self.guard(depth - 1)),
            15..=17 => format!("({} | {})", self.guard(depth - 1), self.guard(depth - 1)),
            _ => format!("{} {}", self.pick(&MODALITIES), self.guard(depth - 1)),
        };
        if negated { format!("!{guard}") } else { guard }
    }
}
