//! The comments with which PurgeCSS and UnCSS are told to keep rules.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ignore {
    NextRule,
    EnclosingRule,
    Start,
    End,
}

impl Ignore {
    pub fn from_comment(comment: &str) -> Option<Self> {
        let (_, rest) = comment.split_once("purgecss").or_else(|| comment.split_once("uncss:"))?;
        let mut words = rest.split(|letter: char| !letter.is_ascii_alphabetic());
        let mut next = || words.find(|word| !word.is_empty());
        match (next()?, next()) {
            ("start", Some("ignore")) | ("ignore", Some("start")) => Some(Self::Start),
            ("end", Some("ignore")) | ("ignore", Some("end")) => Some(Self::End),
            ("ignore", Some("current")) => Some(Self::EnclosingRule),
            ("ignore", _) => Some(Self::NextRule),
            _ => None,
        }
    }
}
