//! Every place where a text defines or uses a name, for an editor.
//!
//! This works on tokens, so it also covers statements with errors and loops that have no rounds.

use rustc_hash::FxHashSet;

use super::lexer::Lexer;
use super::source::Sources;
use super::token::{Kind, Token};
use super::value::is_digits;
use crate::model::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum NameKind {
    Class,
    Const,
    Let,
    Rule,
    Check,
    /// A loop variable or a parameter, with the place that binds it.
    Variable(Span),
    /// A word that stands for itself, as `read` does in `may(read, 2)`.
    Word,
}

/// One place where a name is written. Places with the same kind and name mean the same thing.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Occurrence {
    pub kind: NameKind,
    /// Without quotes, `$` or indexes.
    pub name: String,
    /// With any quotes, but without `$` or indexes.
    pub span: Span,
    /// For a class, whether this is in a `classes` statement.
    pub defines: bool,
}

/// The names in all the sources, in order.
pub fn occurrences(sources: &Sources) -> Vec<Occurrence> {
    let mut found = Vec::new();
    for file in 0..sources.len() {
        found.extend(occurrences_in(file, &sources.get(file).text));
    }
    let is_constant = |found: &&Occurrence| found.kind == NameKind::Const;
    let constants: FxHashSet<_> =
        found.iter().filter(is_constant).map(|c| c.name.clone()).collect();
    for word in &mut found {
        if word.kind == NameKind::Word && constants.contains(&word.name) {
            word.kind = NameKind::Const;
        }
    }
    found
}

/// The names in one text. The uses of constants are among the words.
pub fn occurrences_in(file: usize, text: &str) -> Vec<Occurrence> {
    let tokens: Vec<_> = Lexer::new(text).filter(|token| !token.kind.is_comment()).collect();
    let (mut binders, mut found) = (Binders::default(), Vec::new());
    let (mut statement, mut previous) = (Kind::Semicolon, Kind::Semicolon);
    for (position, &token) in tokens.iter().enumerate() {
        let name = token.value(text);
        let bound =
            || binders.find(text, &name).map(|binder| NameKind::Variable(binder.span(file)));
        let is_named = || names_statement(&tokens[position + 1..]);
        let meaning = match (previous, token.kind) {
            (_, Kind::Operand) if is_digits(&name) => None,
            (_, Kind::Operand) if statement == Kind::Let => {
                binders.bind(token);
                Some((NameKind::Variable(token.span(file)), true))
            }
            (_, Kind::Operand) => Some((bound().unwrap_or(NameKind::Word), false)),
            (_, kind) if !kind.is_class() => None,
            (Kind::For | Kind::Any | Kind::All, _) => {
                binders.pending = Some(token);
                Some((NameKind::Variable(token.span(file)), true))
            }
            (Kind::From | Kind::Include, _) => None,
            (Kind::Dollar, _) => Some((bound().unwrap_or(NameKind::Let), false)),
            (Kind::Const, _) => Some((NameKind::Const, true)),
            (Kind::Let, _) => Some((NameKind::Let, true)),
            (Kind::Rule, _) if is_named() => Some((NameKind::Rule, true)),
            (Kind::Check, _) if is_named() => Some((NameKind::Check, true)),
            _ => Some((NameKind::Class, statement == Kind::Classes)),
        };
        if let Some((kind, defines)) = meaning {
            found.push(Occurrence { kind, name: name.into(), span: token.span(file), defines });
        }
        binders.pass(token.kind);
        if token.kind.starts_statement() || matches!(token.kind, Kind::Semicolon | Kind::Equals) {
            statement = token.kind;
        }
        previous = token.kind;
    }
    found
}

/// Whether the tokens after a word are a `:`, or indexes and a `:`.
fn names_statement(rest: &[Token]) -> bool {
    use Kind::*;
    let in_indexes = |kind: Kind| {
        kind.is_arithmetic() || matches!(kind, OpenIndex | OpenParen | CloseParen | Operand | Comma)
    };
    rest.iter().find(|token| !in_indexes(token.kind)).is_some_and(|token| token.kind == Colon)
}

/// The variables in scope at a token.
#[derive(Default)]
struct Binders {
    /// Each with the number of brackets that are open in its scope.
    bound: Vec<(Token, usize)>,
    /// The parameters of the `let` being read.
    parameters: Vec<Token>,
    /// A variable whose range is being read, and so is not bound yet.
    pending: Option<Token>,
    depth: usize,
}

impl Binders {
    fn bind(&mut self, parameter: Token) {
        self.parameters.push(parameter);
    }

    fn find(&self, text: &str, name: &str) -> Option<Token> {
        let named = |token: &Token| token.text(text) == name;
        let variable = self.bound.iter().map(|&(token, _)| token).rfind(named);
        variable
            .into_iter()
            .chain(self.parameters.iter().copied().find(named))
            .max_by_key(|t| t.start)
    }

    fn pass(&mut self, kind: Kind) {
        match kind {
            Kind::OpenParen | Kind::OpenIndex | Kind::OpenBrace => self.depth += 1,
            Kind::CloseParen | Kind::CloseBrace => self.depth = self.depth.saturating_sub(1),
            Kind::Semicolon => self.parameters.clear(),
            _ => {}
        }
        while self.bound.pop_if(|&mut (_, depth)| depth > self.depth).is_some() {}
        if matches!(kind, Kind::OpenBrace | Kind::Colon) {
            self.bound.extend(self.pending.take().map(|token| (token, self.depth)));
        }
    }
}
