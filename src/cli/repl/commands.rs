//! The commands that start with `:`, in one table for dispatch, help and completion.

use super::argument::Argument;
use super::session::{Flow, Session};
use super::{editing, exploring, listing, saving, whynot};
use crate::cli::output;
use crate::cli::status::CommandError;
use crate::syntax::spelling::nearest;

/// What follows a command, as far as completion cares.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Takes {
    Nothing,
    Statement,
    /// The name of a check, or a guard.
    Question,
    Check,
    Rule,
    /// The name of a rule, check or `let`.
    Name,
    Path,
    Engine,
    Export,
}

type Handler = fn(&mut Session, Argument) -> Result<Flow, CommandError>;

pub struct Command {
    pub name: &'static str,
    usage: &'static str,
    summary: &'static str,
    pub takes: Takes,
    run: Handler,
}

const fn command(
    name: &'static str,
    usage: &'static str,
    summary: &'static str,
    takes: Takes,
    run: Handler,
) -> Command {
    Command { name, usage, summary, takes, run }
}

#[rustfmt::skip]
pub const COMMANDS: [Command; 20] = [
    command(":why", "[CHECK | GUARD]", "Show a run that leads to a match", Takes::Question, exploring::why),
    command(":whynot", "[CHECK | GUARD]", "Explain why there is never a match", Takes::Question, whynot::why_not),
    command(":step", "[COUNT]", "Take the next step of the last witness", Takes::Nothing, exploring::step),
    command(":fire", "[RULE [NODE]]", "Fire a rule by hand, or list what can fire", Takes::Rule, exploring::fire),
    command(":tree", "", "Draw the tree, after any steps and firings", Takes::Nothing, exploring::tree),
    command(":reset", "", "Go back to the initial tree", Takes::Nothing, exploring::reset),
    command(":checks", "", "Give a verdict for every check", Takes::Nothing, listing::checks),
    command(":rules", "", "List the constants, `let`s and rules", Takes::Nothing, listing::rules),
    command(":classes", "", "List the classes", Takes::Nothing, listing::list_classes),
    command(":drop", "NAME", "Remove a rule, check, `let`, `const` or loop", Takes::Name, editing::drop_named),
    command(":undo", "", "Take back the last change, load or firing", Takes::Nothing, editing::undo),
    command(":load", "FILE", "Replace the model with a file's", Takes::Path, saving::load),
    command(":reload", "", "Read the model's file again", Takes::Nothing, saving::reload),
    command(":save", "[FILE]", "Write the model; asks before overwriting another file", Takes::Path, saving::save),
    command(":save!", "[FILE]", "Write the model without asking", Takes::Path, saving::overwrite),
    command(":export", "FORMAT [CHECK] [FILE]", "Write moped, bp, chc or dot", Takes::Export, saving::export),
    command(":height", "[K | none]", "Show or set the height bound", Takes::Nothing, listing::height),
    command(":engine", "[NAME]", "Show or set the engine", Takes::Engine, listing::engine),
    command(":help", "", "Show this", Takes::Nothing, help),
    command(":quit", "", "Leave, as Ctrl-D does", Takes::Nothing, |_, _| Ok(Flow::Quit)),
];

const GUIDE: &str = "\
Type a guard to learn whether it can ever match:
  item & <up> list            & | ! ( ) true false [a b] $name
                              <up> <up*> <up+> <down> <down*> <down+>
                              -> <all down> <down 2> (any i in 0..3: bit(i))
Type the name of a check for its verdict.
Type a statement to add it to the model, or to replace the one with that name:
  tree [list] { [item] };
  let nested = item & <up+> item;
  rule grow: list => append [item];       also add [a], remove [a] and delete
  rule tick: todo => remove [todo], add [done];
  const N = 3; for i in 0..N { rule set(i): item => add [bit(i)]; }
  check flat: $nested expect redundant;

Commands:
";

/// The command with a name, given without its `:`.
pub fn find(name: &str) -> Option<&'static Command> {
    let name = match name {
        "q" | "exit" => "quit",
        "h" | "?" | "" => "help",
        _ => name,
    };
    COMMANDS.iter().find(|command| &command.name[1..] == name)
}

pub fn dispatch(
    session: &mut Session,
    name: &str,
    argument: Argument,
) -> Result<Flow, CommandError> {
    let Some(command) = find(name) else {
        let names = || COMMANDS.iter().map(|command| &command.name[1..]);
        let guess = nearest(name, names()).or_else(|| names().find(|full| full.starts_with(name)));
        let hint =
            guess.map_or("`:help` lists them".into(), |other| format!("did you mean `:{other}`?"));
        return Err(CommandError::Usage(format!("there is no command `:{name}`; {hint}")));
    };
    let is_required = !command.usage.is_empty() && !command.usage.starts_with('[');
    let is_unwanted = command.usage.is_empty() && command.name != ":help";
    if if argument.text.is_empty() { is_required } else { is_unwanted } {
        let usage = format!("{} {}", command.name, command.usage);
        return Err(CommandError::Usage(format!("write `{}`", usage.trim_end())));
    }
    (command.run)(session, argument)
}

fn help(_: &mut Session, _: Argument) -> Result<Flow, CommandError> {
    let line = |command: &Command| {
        format!("  {:31}{}\n", format!("{} {}", command.name, command.usage), command.summary)
    };
    output::print(GUIDE.to_owned() + &COMMANDS.iter().map(line).collect::<String>())?;
    Ok(Flow::Continue)
}
