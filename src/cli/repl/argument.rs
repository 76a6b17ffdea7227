//! What follows the name of a command.

use crate::cli::status::CommandError;
use crate::model::Span;

/// The text after a command's name.
pub struct Argument {
    pub text: String,
    pub span: Span,
}

impl Argument {
    /// The whole text as one name or path, which may be quoted.
    pub fn whole(&self) -> String {
        match &self.words()[..] {
            [only] => only.clone(),
            _ => self.text.clone(),
        }
    }

    /// The text cut at spaces, other than those in quotes or after a backslash.
    pub fn words(&self) -> Vec<String> {
        let mut words = vec![String::new()];
        let mut quoted = false;
        let mut characters = self.text.chars().peekable();
        while let Some(character) = characters.next() {
            let literal = match character {
                '"' => {
                    quoted = !quoted;
                    continue;
                }
                _ if character.is_whitespace() && !quoted => {
                    words.push(String::new());
                    continue;
                }
                '\\' => characters.next_if(|next| !next.is_alphanumeric()).unwrap_or(character),
                _ => character,
            };
            words.last_mut().into_iter().for_each(|word| word.push(literal));
        }
        words.retain(|word| !word.is_empty());
        words
    }
}

/// The error for a name that is not in the model.
pub fn no_such(kind: &str, name: &str, guess: Option<&str>) -> CommandError {
    let hint = guess.map(|other| format!("; did you mean `{other}`?")).unwrap_or_default();
    CommandError::Usage(format!("there is no {kind} called `{name}`{hint}"))
}
