//! Runs the transcript in the tutorial.

use std::io::Read;
use std::process::Stdio;

use crate::common::Folder;

const TUTORIAL: &str = include_str!("../../docs/tutorial.md");

/// The lines of the blocks in one language, in order.
fn lines_of(language: &str) -> impl Iterator<Item = &'static str> {
    let blocks = TUTORIAL.split("```").skip(1).step_by(2).map(|block| block.lines());
    blocks.filter_map(move |mut lines| (lines.next()? == language).then_some(lines)).flatten()
}

/// Standard output and standard error together, as a terminal shows them.
fn shown(folder: &Folder, arguments: &[&str], input: &str) -> String {
    folder.write("input", input);
    let (mut reader, writer) = std::io::pipe().unwrap();
    let mut command = folder.command(arguments);
    command.stdin(Stdio::from(std::fs::File::open(folder.path("input")).unwrap()));
    let mut child = command.stdout(writer.try_clone().unwrap()).stderr(writer).spawn().unwrap();
    drop(command);
    let mut text = String::new();
    reader.read_to_string(&mut text).unwrap();
    child.wait().unwrap();
    text
}

/// Editors strip spaces from the ends of lines, and blank lines from the ends of blocks.
fn tidy<'t>(lines: impl Iterator<Item = &'t str>) -> String {
    lines.filter(|line| !line.is_empty()).map(|line| format!("{}\n", line.trim_end())).collect()
}

#[test]
fn the_tutorial_shows_what_happens() {
    let folder = Folder::with(&[]);
    let typed = |line: &'static str| line.strip_prefix("trs> ").or(line.strip_prefix("...> "));
    let script = tidy(lines_of("text").filter_map(typed));
    let expected = tidy(lines_of("text").filter(|line| typed(line).is_none()));
    let actual = tidy(shown(&folder, &["repl"], &script).lines());
    assert!(actual == expected, "the REPL showed:\n{actual}");
    assert_eq!(tidy(folder.read("board.trs").lines()), tidy(lines_of("trs")));

    let commands = lines_of("console").filter_map(|line| line.strip_prefix("$ trscheck "));
    let run = |command: &str| shown(&folder, &command.split(' ').collect::<Vec<_>>(), "");
    let expected = tidy(lines_of("console").filter(|line| !line.starts_with("$ ")));
    assert_eq!(tidy(commands.map(run).collect::<String>().lines()), expected);
    assert!(
        folder.read("archived.pds").contains("goal") && folder.read("archived.bp").contains("goal")
    );
}
