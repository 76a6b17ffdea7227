//! Gathers lines into whole inputs.

use crate::syntax::fragment::{self, Fragment};

/// Unfinished text longer than this is only looked at again when a line might end it. Otherwise a
/// tree of many lines would take quadratic time.
const SHORT_TEXT: usize = 4_096;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum InputKind {
    /// Only spaces and comments.
    Blank,
    Command,
    Statements,
    Guard,
}

/// Whole lines that belong together.
#[derive(Debug, PartialEq, Eq)]
pub struct Input {
    pub kind: InputKind,
    pub text: String,
}

pub struct Gatherer {
    pending: String,
    state: Fragment,
}

impl Gatherer {
    pub fn new() -> Self {
        Self { pending: String::new(), state: Fragment::Blank }
    }

    pub fn state(&self) -> Fragment {
        self.state
    }

    /// Takes a line without its ending, and returns the inputs that it completes.
    pub fn push(&mut self, line: &str) -> Vec<Input> {
        let mut inputs = Vec::new();
        // A lone `:` may follow a name on the line before.
        let is_command = line.trim_start().strip_prefix(':').is_some_and(|rest| {
            self.state == Fragment::Blank || rest.starts_with(char::is_alphabetic)
        }) && !fragment::ends_in_comment(&self.pending);
        let moves_on = matches!(self.state, Fragment::LacksSemicolon(_))
            && !fragment::continues(&self.pending, line);
        if is_command || moves_on {
            inputs.extend(self.flush());
        }
        if is_command {
            inputs.push(Input { kind: InputKind::Command, text: format!("{line}\n") });
            return inputs;
        }
        self.pending.extend([line, "\n"]);
        let is_long = self.pending.len() > SHORT_TEXT;
        if !(is_long && self.state == Fragment::Unfinished) || line.contains([';', '}']) {
            self.state = Fragment::of(&self.pending);
        }
        if matches!(self.state, Fragment::Statements | Fragment::Guard) {
            inputs.extend(self.flush());
        }
        inputs
    }

    /// Ends the input so far, adding a `;` if that is all it lacks.
    pub fn flush(&mut self) -> Option<Input> {
        let mut text = std::mem::replace(self, Self::new()).pending;
        let kind = match Fragment::of(&text) {
            Fragment::Blank if text.is_empty() => return None,
            Fragment::Blank => InputKind::Blank,
            Fragment::LacksSemicolon(offset) => {
                text.insert(offset, ';');
                InputKind::Statements
            }
            _ if fragment::is_guard(&text) => InputKind::Guard,
            _ => InputKind::Statements,
        };
        Some(Input { kind, text })
    }
}

#[cfg(test)]
mod tests {
    use super::InputKind::*;
    use super::*;

    fn gather(text: &str) -> Vec<(InputKind, String)> {
        let mut gatherer = Gatherer::new();
        let mut inputs: Vec<_> = text.lines().flat_map(|line| gatherer.push(line)).collect();
        inputs.extend(gatherer.flush());
        inputs.into_iter().map(|input| (input.kind, input.text.trim().replace('\n', "~"))).collect()
    }

    #[test]
    fn unfinished_input_continues() {
        assert_eq!(
            gather(
                "a &\n<up> b\ntree [a]\n{\n\n[b] };\ncheck a\nexpect reachable;\n/*\n:quit */ c"
            ),
            [
                (Guard, "a &~<up> b".into()),
                (Statements, "tree [a]~{~~[b] };".into()),
                (Statements, "check a~expect reachable;".into()),
                (Guard, "/*~:quit */ c".into()),
            ]
        );
    }

    #[test]
    fn a_final_semicolon_may_be_left_out() {
        assert_eq!(
            gather("tree [a] // root\na\nclasses a\nb\n:tree\ncheck a"),
            [
                (Statements, "tree [a]; // root".into()),
                (Guard, "a".into()),
                (Statements, "classes a~b;".into()),
                (Command, ":tree".into()),
                (Statements, "check a;".into()),
            ]
        );
    }
}
