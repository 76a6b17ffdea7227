//! How long the REPL takes over a query, against how long it takes to load a translated page.
//!
//! It talks to the real binary through pipes, on a generated page with 4,000 selectors. The target
//! is that every query after the first takes under a tenth of the load time.

use std::error::Error;
use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Command, ExitCode, Stdio};
use std::time::{Duration, Instant};

const SECTIONS: usize = 1_000;
const QUERIES: usize = 200;
const SESSIONS: usize = 5;
const TARGET_RATIO: f64 = 0.1;

type Outcome<T> = Result<T, Box<dyn Error>>;

/// Each section has four selectors, and every tenth has a handler that changes it.
fn write_site(folder: &Path) -> Outcome<()> {
    let (mut body, mut css, mut script) = (String::new(), String::new(), String::new());
    for n in 0..SECTIONS {
        body += &format!(
            "<section class='s{n}'><h2>{n}</h2><ul><li class='i{n}'><a href='#'></a></ul></section>\n"
        );
        css += &format!(".s{n} > h2, .s{n} .i{n} a, .s{n}.open li, .s{n} .gone{n} {{ top: 0 }}\n");
        if n % 10 == 0 {
            script += &format!(
                "document.querySelector('.i{n}').onclick = function () {{\n\
                   this.closest('section').classList.toggle('open');\n}};\n"
            );
        }
    }
    let page = format!(
        "<!doctype html><link rel=stylesheet href=a.css>\n{body}<script src=a.js></script>"
    );
    for (name, text) in [("page.html", page), ("a.css", css), ("a.js", script)] {
        fs::write(folder.join(name), text)?;
    }
    Ok(())
}

fn trscheck(folder: &Path) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_trscheck"));
    command.current_dir(folder).stderr(Stdio::null());
    command
}

/// The times of one session: loading, the first query, and then each other query.
fn session(folder: &Path, model: &str, query: fn(usize) -> String) -> Outcome<Vec<Duration>> {
    let mut start = Instant::now();
    let mut child = trscheck(folder)
        .args(["repl", model])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()?;
    let mut input = child.stdin.take().ok_or("no input")?;
    let mut answers = BufReader::new(child.stdout.take().ok_or("no output")?).lines();
    let mut times = Vec::new();
    // `:engine` solves nothing, so its answer marks the end of loading.
    for line in [":engine".into()].into_iter().chain((0..=QUERIES).map(query)) {
        input.write_all(format!("{line}\n").as_bytes())?;
        answers.next().ok_or("the REPL stopped")??;
        times.push(start.elapsed());
        start = Instant::now();
    }
    drop(input);
    if !child.wait()?.success() {
        return Err("a query failed".into());
    }
    Ok(times)
}

/// Query 0 has to solve the model. One that names a class that nothing makes would put that off.
fn guard(n: usize) -> String {
    match n % 4 {
        0 => format!(".i{n} & <up+> .s{}", n + 1),
        1 => format!("a & <up+> (.s{} & .open)", n / 10 * 10),
        2 => format!(".s{n} & <down+> (a & <up> .i{n})"),
        _ => format!("h2 & <up> <down> <down> .i{n}"),
    }
}

fn selector(n: usize) -> String {
    match n % 4 {
        0 => format!(".s{} .i{n}", n + 1),
        1 => format!(".s{}.open a", n / 10 * 10),
        2 => format!(".s{n}:has(.i{n} > a)"),
        _ => format!(".s{n} > h2, .i{n} h2"),
    }
}

/// Prints one row, and returns whether it meets the target.
fn measure(folder: &Path, model: &str, query: fn(usize) -> String) -> Outcome<bool> {
    // The least time of each step over several sessions leaves out the machine's noise.
    let mut times = session(folder, model, query)?;
    for _ in 1..SESSIONS {
        let again = session(folder, model, query)?;
        times.iter_mut().zip(again).for_each(|(least, time)| *least = time.min(*least));
    }
    let (load, first) = (times[0], times[1]);
    let later = &mut times[2..];
    later.sort_unstable();
    let (median, slowest) = (later[later.len() / 2], later[later.len() - 1]);
    let ratio = |time: Duration| time.div_duration_f64(load);
    println!(
        "{model}: load {load:.2?}, first query {first:.2?}, later queries: median {median:.2?} \
         ({:.4} of load), slowest {slowest:.2?} ({:.4} of load)",
        ratio(median),
        ratio(slowest),
    );
    Ok(ratio(slowest) < TARGET_RATIO)
}

fn main() -> Outcome<ExitCode> {
    let folder = tempfile::tempdir()?;
    let folder = folder.path();
    write_site(folder)?;
    if !trscheck(folder).args(["translate", "page.html", "-o", "page.trs"]).status()?.success() {
        return Err("the page was not translated".into());
    }
    let met = [measure(folder, "page.trs", guard)?, measure(folder, "page.html", selector)?];
    if met.contains(&false) {
        println!("missed the target of {TARGET_RATIO}");
        return Ok(ExitCode::FAILURE);
    }
    Ok(ExitCode::SUCCESS)
}
