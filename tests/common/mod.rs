//! Runs the real binary in a temporary folder.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use tempfile::TempDir;

pub const TOURNAMENT: &str = "\
tree [root];

let complete = <down> p1 & <down> p2;

rule new_team: root => append [team];
rule seat_one: team => append [p1];
rule seat_two: team => append [p2];
rule announce: $complete => append [success];

check can_finish: success & <up> team expect reachable;
check nested: team & <up+> team expect redundant;
";

pub struct Folder(TempDir);

#[derive(Debug)]
pub struct Outcome {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Folder {
    pub fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// The binary, set to work in this folder and to keep its history there.
    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_trscheck"));
        command.args(arguments).current_dir(self.0.path());
        command.env("HOME", self.0.path()).env("XDG_DATA_HOME", self.path("data"));
        command.env_remove("NO_COLOR").env_remove("CLICOLOR_FORCE");
        command
    }

    pub fn run(&self, arguments: &[&str]) -> Outcome {
        self.pipe(arguments, "")
    }

    pub fn pipe(&self, arguments: &[&str], input: impl Into<Vec<u8>>) -> Outcome {
        Outcome::of(self.command(arguments), input)
    }

    /// Like `pipe`, but on Linux a blow-up is killed at 2 GiB of address space or 2 CPU minutes.
    pub fn capped(&self, arguments: &[&str], input: impl Into<Vec<u8>>) -> Outcome {
        let command = self.command(arguments);
        if !cfg!(target_os = "linux") {
            return Outcome::of(command, input);
        }
        let mut shell = Command::new("sh");
        shell.args(["-c", "ulimit -v 2097152 && ulimit -t 120 && exec \"$@\"", "sh"]);
        shell.arg(command.get_program()).args(arguments).current_dir(self.0.path());
        shell.envs(command.get_envs().filter_map(|(name, value)| Some((name, value?))));
        shell.env("NO_COLOR", "1");
        Outcome::of(shell, input)
    }
}

impl Outcome {
    fn of(command: Command, input: impl Into<Vec<u8>>) -> Self {
        let output = assert_cmd::Command::from_std(command).write_stdin(input).output().unwrap();
        let stderr = String::from_utf8(output.stderr).unwrap();
        Self {
            code: output.status.code().unwrap_or_else(|| panic!("{}: {stderr}", output.status)),
            stdout: String::from_utf8(output.stdout).unwrap(),
            stderr,
        }
    }
}

/// A model with 60 `let`s that each use the last twice, of which the last is `$g60`.
pub fn doubling_lets() -> String {
    let operators = ["&", "|", "& <up*>", "| <down>"].iter().cycle();
    let double = |(n, operator)| format!("let g{} = $g{n} {operator} $g{n};\n", n + 1);
    let lets: String = (0..60).zip(operators).map(double).collect();
    format!("tree [root];\nrule grow: root => append [a];\nlet g0 = a & !b;\n{lets}")
}
