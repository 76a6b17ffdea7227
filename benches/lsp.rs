//! How long the language server takes from an edit to its diagnostics, on a model of 1,000 lines.
//!
//! It talks to the real binary through pipes, and times each edit from sending the text to reading
//! the diagnostics of that version. The target is 50 ms, about the gap between two fast keys.

#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../tests/lsp/client.rs"]
mod client;

use std::process::ExitCode;
use std::time::{Duration, Instant};

use serde_json::json;

use client::Client;

const LINES: usize = 1_000;
const EDITS: usize = 100;
const TARGET: Duration = Duration::from_millis(50);

/// Long enough for the solver to be at work when the next edit comes.
const PAUSE: Duration = Duration::from_millis(60);

/// All but the last line: a chain of stages, each with a `let`, two rules and a check.
fn model() -> String {
    let stage = |n: usize| {
        let next = n + 1;
        format!(
            "classes stage{next} done{n};\n\
             let ready{n} = stage{n} & <down> stage{next};\n\
             rule grow{n}: stage{n} => append [stage{next}];\n\
             rule finish{n}: $ready{n} & <up*> stage0 => add [done{n}];\n\
             check ends{n}: done{n} & <down+> stage{next} expect reachable;\n"
        )
    };
    let stages: String = (0..LINES / 5 - 1).map(stage).collect();
    format!("// A chain of stages.\nclasses stage0;\ntree [stage0];\n\n{stages}")
}

fn main() -> ExitCode {
    let (model, mut client) = (model(), Client::start(&[]));
    client.open("m.trs", &model);
    let kinds = [
        ("a syntax error", "check stage0 &;", true),
        ("a slip", "check stgae7;", true),
        ("no error", "check stage7;", false),
    ];
    let mut is_met = true;
    for (kind, last_line, has_error) in kinds {
        let text = format!("{model}{last_line}\n");
        assert_eq!(text.lines().count(), LINES);
        let time_edit = |_| {
            std::thread::sleep(PAUSE);
            let start = Instant::now();
            client.change("m.trs", json!({ "text": text }));
            let found = client.diagnostics("m.trs", |_| true);
            assert_eq!(!found.is_empty(), has_error, "{found:?}");
            start.elapsed()
        };
        let mut times: Vec<_> = (0..EDITS).map(time_edit).collect();
        times.sort();
        let [median, high, worst] = [50, 95, 100].map(|percent| times[EDITS * percent / 100 - 1]);
        println!("{kind:14}  median {median:.1?}, 95th percentile {high:.1?}, worst {worst:.1?}");
        is_met &= high <= TARGET;
    }
    if !is_met {
        println!("missed the target of {TARGET:?}");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}
