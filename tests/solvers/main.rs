//! `export`, `compare`, `verify` and `generate`, through the binary, and against Moped and Z3.

mod certificates;
mod compare;
mod export;
#[cfg(target_os = "linux")]
mod memory;
mod peers;
mod pictures;

use assert_cmd::assert::Assert;
use assert_cmd::cargo::cargo_bin_cmd;

/// Runs the binary in the project's folder, with `input` on its standard input.
fn trscheck(args: &[&str], input: &str) -> Assert {
    let mut command = cargo_bin_cmd!("trscheck");
    command.current_dir(env!("CARGO_MANIFEST_DIR")).args(args).write_stdin(input).assert()
}

fn stdout(run: Assert) -> String {
    String::from_utf8(run.get_output().stdout.clone()).unwrap()
}

fn stderr(run: Assert) -> String {
    String::from_utf8(run.get_output().stderr.clone()).unwrap()
}
