//! trscheck, Moped and Spacer on every benchmark family as it grows: a table, and a plot.
//!
//! `cargo bench --bench peers -- [FAMILY...] [PLOT.svg]`

mod measure;
mod plot;

use std::path::{Path, PathBuf};

use measure::{Cost, SOLVERS};

/// Wherever a peer needs more than a second, trscheck must be this many times as fast.
const LEAST_RATIO: f64 = 100.0;

const FAMILIES: [(&str, &[usize]); 6] = [
    ("counter", &[2, 4, 6, 8, 10, 14, 18]),
    ("choices", &[4, 8, 20, 32, 64, 256, 1_000]),
    ("random", &[8, 16, 32, 64, 128, 256]),
    ("nondeterministic", &[2, 4, 8, 16, 32, 64]),
    ("linear-bounded", &[1, 2, 4, 8, 12]),
    ("alternating", &[1, 2, 4, 8, 12]),
];

pub struct Row {
    size: usize,
    /// By solver.
    costs: Vec<Cost>,
}

impl Row {
    /// The least of a peer's time over trscheck's, among the peers that need over a second. With a
    /// peer that was stopped, it is a lower bound.
    fn ratio(&self) -> Option<(f64, bool)> {
        let Cost::Seconds(own) = self.costs[0] else { return Some((0.0, false)) };
        let ratios = self.costs[1..].iter().filter_map(|cost| match *cost {
            Cost::Seconds(seconds) if seconds > 1.0 => Some((seconds / own, false)),
            Cost::Stopped => Some((measure::LIMIT_SECONDS / own, true)),
            _ => None,
        });
        ratios.min_by(|left, right| left.0.total_cmp(&right.0))
    }
}

/// Prints each row as it is measured. A peer that fails at one size is not tried on larger ones.
fn grow(family: &str, sizes: &[usize]) -> Vec<Row> {
    let mut rows: Vec<Row> = Vec::new();
    for &size in sizes {
        let is_in = |solver: usize| {
            rows.last().is_none_or(|row| matches!(row.costs[solver], Cost::Seconds(_)))
        };
        let folder = measure::folder_with(family, size);
        let cost = |solver| match is_in(solver) {
            true => measure::cost(&SOLVERS[solver], folder.path()),
            false => Cost::NotRun,
        };
        let row = Row { size, costs: (0..SOLVERS.len()).map(cost).collect() };
        let cells: String = row.costs.iter().map(|cost| format!(" {cost} |")).collect();
        let ratio = row.ratio().map_or(String::new(), |(ratio, is_bound)| {
            format!("{}{ratio:.0}", if is_bound { "> " } else { "" })
        });
        println!("| `{family} {size}` |{cells} {ratio} |");
        rows.push(row);
    }
    rows
}

fn main() {
    let words = std::env::args().skip(1).filter(|word| !word.starts_with('-'));
    let (plots, chosen): (Vec<String>, Vec<String>) = words.partition(|it| it.ends_with(".svg"));
    let names: String = SOLVERS.iter().map(|solver| format!(" {} |", solver.name)).collect();
    println!("| Model |{names} Least ratio |\n| --- |{}", " ---: |".repeat(SOLVERS.len() + 1));
    let families: Vec<(&str, Vec<Row>)> = (FAMILIES.into_iter())
        .filter(|(family, _)| chosen.is_empty() || chosen.iter().any(|name| name == family))
        .map(|(family, sizes)| (family, grow(family, sizes)))
        .collect();

    let default = Path::new(env!("CARGO_TARGET_TMPDIR")).join("comparison.svg");
    let file = plots.first().map_or(default, PathBuf::from);
    std::fs::write(&file, plot::svg(&families)).expect("the plot can be written");
    println!("\nThe plot is {}.", file.display());

    let ratios = families.iter().flat_map(|(_, rows)| rows).filter_map(Row::ratio);
    // A lower bound cannot show that the target is missed.
    let known = ratios.filter(|&(_, is_bound)| !is_bound);
    let least = known.map(|(ratio, _)| ratio).fold(f64::INFINITY, f64::min);
    assert!(least >= LEAST_RATIO, "a ratio of {least:.0} is under {LEAST_RATIO}");
}
