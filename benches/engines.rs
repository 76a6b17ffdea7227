//! The engines on the generated families and on page-like models, through the library.

use std::fmt::Write;
use std::hint::black_box;
use std::process::Command;
use std::time::{Duration, Instant};

use criterion::Criterion;
use fastrand::Rng;
use trscheck::{Engine, Model, Options, Solver, Verdict};

/// Ten times the nodes and checks may take at most this many times as long.
const MAX_SCALING_RATIO: f64 = 15.0;

/// `auto` may take at most this many times as long as the best engine.
const MAX_AUTO_RATIO: f64 = 2.0;

const TAGS: [&str; 8] = ["div", "div", "ul", "li", "a", "span", "p", "section"];

fn family(name: &str, size: usize) -> Model {
    let output = Command::new(env!("CARGO_BIN_EXE_trscheck"))
        .args(["generate", name, &size.to_string()])
        .output()
        .expect("trscheck runs");
    Model::parse(&String::from_utf8_lossy(&output.stdout)).expect("a generated model parses")
}

/// A model like a translated page: a bushy tree, scripts that mark, toggle and append, and checks
/// shaped like selectors, of which over half name a class that nothing has.
fn page(nodes: usize, scripts: usize, checks: usize) -> String {
    let mut rng = Rng::with_seed(1);
    let classes = nodes / 4;
    let mut text = String::from("tree [body] {");
    let mut depth = 0;
    for _ in 1..nodes {
        while depth > 0 && rng.usize(..24) < depth + 6 {
            text.push('}');
            depth -= 1;
        }
        write!(text, "\n[{} .c{}] {{", TAGS[rng.usize(..TAGS.len())], rng.usize(..classes))
            .unwrap();
        depth += 1;
    }
    writeln!(text, "{}}};", "}".repeat(depth)).unwrap();
    for script in 0..scripts {
        let (tag, class) = (TAGS[rng.usize(..TAGS.len())], rng.usize(..classes));
        writeln!(text, "rule {tag} & <up+> .c{class} => add [m{script}];").unwrap();
        writeln!(text, "rule m{script} => add [.c{}];", rng.usize(..classes)).unwrap();
        writeln!(text, "rule <down> m{script} => append [li .c{class}] {{ [a] }};").unwrap();
    }
    for check in 0..checks {
        let tag = TAGS[rng.usize(..TAGS.len())];
        let [a, b, c] = [(); 3].map(|()| rng.usize(..classes * 3 / 2));
        let guard = match check % 5 {
            0 => format!("{tag} & .c{a}"),
            1 => format!("{tag} & <up+> .c{a}"),
            2 => format!(".c{a} & !.c{b} & <up> {tag}"),
            3 => format!(".c{a} & <up+> (.c{b} & <up> <down> .c{c})"),
            _ => format!(".c{a} & <up> <down> ({tag} & <up+> .c{b})"),
        };
        writeln!(text, "check k{check}: {guard};").unwrap();
    }
    text
}

/// Returns how many checks are redundant.
fn solve(model: &Model, options: Options) -> usize {
    let mut solver = Solver::new(model, options).expect("the options suit the model");
    model.checks().filter(|check| solver.solve(check.guard()) == Verdict::Redundant).count()
}

fn bench_families(criterion: &mut Criterion) {
    for (name, size, engine, height) in [
        ("counter", 8, Engine::Auto, None),
        ("counter", 14, Engine::Auto, None),
        ("counter", 14, Engine::Explicit, None),
        ("counter", 6, Engine::Symbolic, None),
        ("choices", 8, Engine::Explicit, None),
        ("choices", 8, Engine::Symbolic, None),
        ("choices", 8, Engine::Bounded, Some(8)),
        ("choices", 40, Engine::Auto, None),
        ("choices", 40, Engine::Symbolic, None),
        ("alternating", 8, Engine::Auto, None),
    ] {
        let model = family(name, size);
        let options = Options::default().with_engine(engine).with_height(height);
        criterion.bench_function(&format!("{name} {size}/{engine}"), |bencher| {
            bencher.iter(|| solve(&model, options));
        });
    }
}

fn bench_page(criterion: &mut Criterion) {
    let model = Model::parse(&page(2_000, 100, 5_000)).expect("the page parses");
    for engine in [Engine::Auto, Engine::Explicit] {
        criterion.bench_function(&format!("page/{engine}"), |bencher| {
            bencher.iter(|| solve(&model, Options::default().with_engine(engine)));
        });
    }
}

/// Times parsing and solving at two sizes in turn. The small size runs ten times a sample, so that
/// samples are about equally long and a busy machine slows both alike.
fn check_scaling() {
    let cases = [(2_000, 10), (20_000, 1)].map(|(size, runs)| (page(size, 100, size), runs));
    let mut fastest = [Duration::MAX; 2];
    for _ in 0..15 {
        for ((text, runs), fastest) in cases.iter().zip(&mut fastest) {
            let start = Instant::now();
            for _ in 0..*runs {
                black_box(solve(&Model::parse(text).expect("the page parses"), Options::default()));
            }
            *fastest = (start.elapsed() / *runs).min(*fastest);
        }
    }
    let [small, large] = fastest;
    let ratio = large.as_secs_f64() / small.as_secs_f64();
    println!("2,000 nodes and checks: {small:.1?}; 20,000: {large:.1?}; ratio {ratio:.1}");
    assert!(ratio <= MAX_SCALING_RATIO, "the ratio is over {MAX_SCALING_RATIO}");
}

/// Runs `check` on a generated model, and returns whether it decides every check.
fn decides(name: &str, size: usize, flags: &[&str]) -> bool {
    let folder = tempfile::tempdir().expect("a temporary folder");
    let run = |args: &[&str]| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_trscheck"));
        command.args(args).current_dir(&folder).output().expect("trscheck runs").status.success()
    };
    run(&["generate", name, &size.to_string(), "-o", "model.trs"])
        && run(&[&["check", "model.trs"], flags].concat())
}

/// On each family, times `auto` in turn with the engine that suits it, and takes the best of three.
fn check_auto() {
    for (name, size, best) in [
        ("counter", 16, Engine::Explicit),
        ("choices", 400, Engine::Symbolic),
        ("random", 700, Engine::Explicit),
        ("nondeterministic", 40, Engine::Explicit),
        ("linear-bounded", 11, Engine::Explicit),
        ("alternating", 12, Engine::Explicit),
    ] {
        let model = family(name, size);
        let mut fastest = [Duration::MAX; 2];
        for _ in 0..3 {
            for (engine, fastest) in [Engine::Auto, best].into_iter().zip(&mut fastest) {
                let start = Instant::now();
                black_box(solve(&model, Options::default().with_engine(engine)));
                *fastest = start.elapsed().min(*fastest);
            }
        }
        let ratio = fastest[0].as_secs_f64() / fastest[1].as_secs_f64();
        println!("{name} {size}: auto takes {ratio:.1} times as long as {best}");
        assert!(ratio <= MAX_AUTO_RATIO, "the ratio is over {MAX_AUTO_RATIO}");
    }
    assert!(decides("counter", 22, &["--max-memory", "1G"]), "counter 22 needs over 1 GiB");
    assert!(
        decides("choices", 1_000, &["--max-memory", "400M"]),
        "choices 1000 needs over 400 MiB"
    );
}

fn main() {
    let mut criterion = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_secs(1))
        .configure_from_args();
    bench_families(&mut criterion);
    bench_page(&mut criterion);
    check_scaling();
    check_auto();
}
