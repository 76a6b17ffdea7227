//! The REPL in a pseudo-terminal.

use std::time::Duration;

use rexpect::process::WaitStatus;
use rexpect::session::{PtySession, spawn_command};

use crate::common::{Folder, TOURNAMENT};

const PATIENCE_MILLISECONDS: u64 = 30_000;
const UP_ARROW: &str = "\x1b[A";
/// The editor turns on bracketed paste whenever it starts to read a line.
const READY: &str = "\x1b[?2004h";

struct Terminal(PtySession);

impl Terminal {
    fn start(folder: &Folder, arguments: &[&str]) -> Self {
        let mut command = folder.command(arguments);
        command.env("TERM", "xterm");
        let mut terminal = Self(spawn_command(command, Some(PATIENCE_MILLISECONDS)).unwrap());
        assert!(terminal.wait_for(READY).contains(":help"));
        terminal
    }

    fn press(&mut self, keys: &str) {
        self.0.send(keys).unwrap();
        self.0.flush().unwrap();
    }

    /// What was shown before `text`.
    fn wait_for(&mut self, text: &str) -> String {
        self.0.exp_string(text).unwrap()
    }

    /// Presses keys and Enter, and returns all that is shown up to the next prompt.
    fn enter(&mut self, keys: &str) -> String {
        self.press(&format!("{keys}\r"));
        self.wait_for(READY)
    }

    fn assert_shows(&mut self, keys: &str, expected: &str) {
        let shown = self.enter(keys);
        assert!(shown.contains(expected), "{keys:?} showed {shown:?}");
    }

    fn leave(mut self) {
        self.press("\x04");
        self.0.exp_eof().unwrap();
        assert!(matches!(self.0.process().wait().unwrap(), WaitStatus::Exited(_, 0)));
    }
}

#[test]
fn completes_paths_commands_classes_and_rules() {
    let folder = Folder::with(&[("tournament.trs", TOURNAMENT)]);
    let mut terminal = Terminal::start(&folder, &["repl"]);
    terminal.assert_shows(":lo\t tour\t", "loaded tournament.trs");
    terminal.assert_shows("succ\t & <up> te\t", "  success & <up> team");
    terminal.assert_shows(":fi\t new\t 0", "appends node 1 [team]");
    terminal.assert_shows(":why can\t", "after 4 steps");
    terminal.assert_shows("rule", "\x1b[35mrule\x1b[0m");
    terminal.leave();
}

#[test]
fn input_takes_several_lines_and_history_outlives_the_session() {
    let folder = Folder::with(&[]);
    let mut terminal = Terminal::start(&folder, &["repl"]);
    terminal.enter("tree [list] {");
    terminal.wait_for("...> ");
    terminal.assert_shows("[item] };", "added the tree");
    terminal.enter("item &");
    terminal.press("\x03");
    terminal.wait_for(READY);
    terminal.assert_shows("list", "reachable\x1b[0m  list");
    terminal.leave();
    let mut terminal = Terminal::start(&folder, &["repl"]);
    terminal.assert_shows(&UP_ARROW.repeat(2), "added the tree");
    terminal.assert_shows("item", "reachable");
    terminal.leave();
}

#[test]
fn control_c_stops_a_query_and_keeps_the_session() {
    let folder = Folder::with(&[]);
    folder.write("m.trs", folder.run(&["generate", "counter", "40"]).stdout);
    let mut terminal = Terminal::start(&folder, &["repl", "m.trs"]);
    terminal.press(":checks\r");
    terminal.wait_for("\x1b[?2004l");
    std::thread::sleep(Duration::from_millis(500));
    terminal.press("\x03");
    assert!(terminal.wait_for(READY).contains("it was interrupted"));
    terminal.assert_shows("true", "reachable");
    terminal.leave();
}

#[test]
fn saving_asks_before_overwriting() {
    let folder = Folder::with(&[("m.trs", "precious")]);
    let mut terminal = Terminal::start(&folder, &["repl"]);
    terminal.assert_shows(":save m.trs", "already exists");
    terminal.assert_shows("", "nothing was saved");
    assert_eq!(folder.read("m.trs"), "precious");
    terminal.enter(":save m.trs");
    terminal.assert_shows("y", "saved m.trs");
    assert_eq!(folder.read("m.trs"), "tree [];\n");
    terminal.leave();
}
