//! Small random models that use every construct of the language.

use fastrand::Rng;

const MODALITIES: [&str; 8] = ["up", "up", "up*", "up+", "down", "down", "down*", "down+"];

struct Writer {
    rng: Rng,
    /// Inside a loop over `i`.
    in_loop: bool,
}

pub fn model(seed: u64) -> String {
    let mut writer = Writer { rng: Rng::with_seed(seed), in_loop: false };
    let mut text = format!("const N = 2; tree {};\n", writer.node(2));
    writer.in_loop = true;
    text += &format!("let near(i) = {};\n", writer.guard(1).replace("$near", "s"));
    for _ in 0..writer.rng.u8(2..7) {
        writer.in_loop = writer.rng.u8(..6) == 0;
        let rule = writer.rule();
        text += &if writer.in_loop { format!("for i in 0..N {{ {rule} }}\n") } else { rule + "\n" };
    }
    writer.in_loop = false;
    for number in 0..3 {
        text += &format!("check c{number}: {} & {};\n", writer.guard(1), writer.guard(2));
    }
    text
}

impl Writer {
    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.rng.usize(..choices.len())]
    }

    fn class(&mut self) -> &'static str {
        let indexed = if self.in_loop { ["s(i)", "s((i + 1) % N)"] } else { ["s(0)", "s(N-1)"] };
        self.pick(&["a", "a", "b", "b", "c", indexed[0], indexed[1]])
    }

    fn label(&mut self, least: u8) -> String {
        let classes: Vec<_> = (0..self.rng.u8(least..3)).map(|_| self.class()).collect();
        format!("[{}]", if self.rng.u8(..30) == 0 { "s(0..N)".into() } else { classes.join(" ") })
    }

    fn node(&mut self, levels: u8) -> String {
        let label = self.label(0);
        match self.rng.u8(..6) {
            0 | 1 if levels > 0 => format!("{label} {{ {} }}", self.node(levels - 1)),
            2 if levels > 1 => format!("{label} {{ {} for j in 0..N {{ [b] }} }}", self.node(1)),
            _ => label,
        }
    }

    fn guard(&mut self, depth: u8) -> String {
        let Some(inner) = depth.checked_sub(1) else {
            return format!("{}{}", self.pick(&["", "", "!"]), self.class());
        };
        let (first, modality) = (self.guard(inner), self.pick(&MODALITIES));
        match self.rng.u8(..16) {
            0..3 => format!("({first} & {})", self.guard(inner)),
            3 => format!("({first} | {})", self.guard(inner)),
            4 => format!("({first} -> {})", self.guard(inner)),
            5..8 => format!("<{modality}> {first}"),
            8 | 9 => format!("!<{modality}> {first}"),
            10 => format!("<all {modality}> {first}"),
            11 => format!("{}<down {}> {first}", self.pick(&["", "!"]), self.pick(&["2", "N + 1"])),
            12 => format!("({} j in 0..N: s(j) | {first})", self.pick(&["any", "all"])),
            13 => format!("$near({})", self.rng.u8(..2)),
            _ => first,
        }
    }

    fn rule(&mut self) -> String {
        let guard = format!("{} & {}", self.guard(0), self.guard(2));
        let count = [1, 1, 2, 2, 3][self.rng.usize(..5)];
        let operations = (1..=count).map(|position| match self.rng.u8(..9) {
            0 if position == count => "delete".into(),
            0..3 => format!("remove {}", self.label(1)),
            3..6 => format!("add {}", self.label(1)),
            _ => format!("append {}", self.node(1)),
        });
        format!("rule {guard} => {};", operations.collect::<Vec<_>>().join(", "))
    }
}
