//! What surrounds the commands: help, colour, pipes and watching.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use crate::common::{Folder, TOURNAMENT};

#[test]
fn every_command_has_examples_a_completion_and_a_man_page() {
    let folder = Folder::with(&[]);
    let help = folder.run(&["--help"]).stdout;
    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let names = listed.map_while(|line| line.strip_prefix("  ")?.split(' ').next());
    let commands: Vec<_> = names.filter(|name| !["", "help"].contains(name)).collect();
    assert!(commands.starts_with(&["check", "repl", "fmt"]), "{commands:?}");
    let completions = folder.run(&["completions", "fish"]).stdout;
    assert_eq!(folder.run(&["man", "--out-dir", "man1"]).code, 0);
    assert_eq!(folder.run(&["man"]).stdout, folder.read("man1/trscheck.1"));
    for command in commands {
        assert!(folder.run(&[command, "--help"]).stdout.contains("Examples:"), "{command}");
        assert!(completions.contains(&format!("-a \"{command}\"")), "{command}");
        assert!(folder.read(&format!("man1/trscheck-{command}.1")).contains(".SH SYNOPSIS"));
    }
}

#[test]
fn no_color_turns_colour_off_everywhere() {
    let folder = Folder::with(&[("m.trs", &format!("{TOURNAMENT} check typo;"))]);
    let colored = |no_color: &str| {
        let mut command = folder.command(&["check", "m.trs", "--witness"]);
        let output = command.env("CLICOLOR_FORCE", "1").env("NO_COLOR", no_color).output().unwrap();
        [output.stdout, output.stderr].map(|stream| stream.contains(&0x1b))
    };
    assert_eq!(colored(""), [true, true]);
    assert_eq!(colored("1"), [false, false]);
}

#[test]
fn a_closed_pipe_is_quiet_and_keeps_the_exit_code() {
    let folder = Folder::with(&[("m.trs", TOURNAMENT)]);
    let cases: [(&[&str], i32); 5] = [
        (&["check", "m.trs"], 0),
        (&["check", "m.trs", "--height", "1"], 1),
        (&["check", "m.trs", "--watch"], 0),
        (&["completions", "bash"], 0),
        (&["--help"], 0),
    ];
    for (arguments, code) in cases {
        let (_, writer) = std::io::pipe().unwrap();
        let output = folder.command(arguments).stdout(writer).output().unwrap();
        assert_eq!(
            (output.status.code(), output.stderr),
            (Some(code), Vec::new()),
            "{arguments:?}"
        );
    }
}

#[test]
fn watching_reruns_when_an_included_file_is_saved() {
    let folder =
        Folder::with(&[("m.trs", "include \"tree.trs\"; check a;"), ("tree.trs", "tree [a];")]);
    let mut command = folder.command(&["check", "m.trs", "--watch"]);
    let (reader, writer) = std::io::pipe().unwrap();
    let mut child = command
        .stdin(Stdio::null())
        .stdout(writer.try_clone().unwrap())
        .stderr(writer)
        .spawn()
        .unwrap();
    drop(command);
    let mut lines = BufReader::new(reader).lines().map(Result::unwrap);
    let mut next_run =
        || lines.by_ref().take_while(|line| !line.contains("watching")).collect::<String>();
    let first = next_run();
    folder.write("tree.trs", "tree [a]");
    let second = next_run();
    folder.write("tree.trs", "tree [bb];");
    let third = next_run();
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(first.contains("reachable  a"), "{first}");
    assert!(second.contains("missing `;`"), "{second}");
    assert!(third.contains("redundant  a"), "{third}");
}
