//! Small random models that use every operation and every form of guard.

use fastrand::Rng;

const CLASSES: [&str; 7] = ["a", "b", "c", "d", "e", "f", "g"];
const MODALITIES: [&str; 8] =
    ["<up>", "<up>", "<up*>", "<up+>", "<down>", "<down>", "<down*>", "<down+>"];

/// The height of an initial tree is at most this.
pub const TREE_HEIGHT: usize = 2;

pub fn model_text(seed: u64, negation: bool) -> String {
    let mut writer = Writer { rng: Rng::with_seed(seed), negation };
    let mut text = format!("tree {};\n", writer.tree(TREE_HEIGHT));
    for _ in 0..writer.rng.usize(2..10) {
        text += &format!("rule {} => {};\n", writer.guard(2), writer.operation());
    }
    for index in 0..8 {
        text += &format!("check c{index}: {} & {};\n", writer.guard(3), writer.guard(2));
    }
    text
}

struct Writer {
    rng: Rng,
    negation: bool,
}

impl Writer {
    fn pick(&mut self, words: &[&'static str]) -> &'static str {
        words[self.rng.usize(..words.len())]
    }

    fn label(&mut self, least: usize) -> String {
        let classes: Vec<_> = (0..self.rng.usize(least..3)).map(|_| self.pick(&CLASSES)).collect();
        format!("[{}]", classes.join(" "))
    }

    fn tree(&mut self, height: usize) -> String {
        let count = if height == 0 { 0 } else { self.rng.usize(..3) };
        let children: String = (0..count).map(|_| self.tree(height - 1)).collect();
        format!("{} {{ {children} }}", self.label(0))
    }

    fn operation(&mut self) -> String {
        match self.rng.usize(..12) {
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
            1..=9 => self.pick(&CLASSES).to_owned(),
            10..=14 => format!("({} & {})", self.guard(depth - 1), self.guard(depth - 1)),
            15..=17 => format!("({} | {})", self.guard(depth - 1), self.guard(depth - 1)),
            _ => format!("{} {}", self.pick(&MODALITIES), self.guard(depth - 1)),
        };
        if negated { format!("!{guard}") } else { guard }
    }
}
