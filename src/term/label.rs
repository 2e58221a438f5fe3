//! Jump labels. They are not interned as names are, since a subject may invent new ones without end.

use std::fmt;
use std::sync::Arc;

/// The target of a jump, with any spelling.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Label(Spelling);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Spelling {
    /// `L` and a number: what the built-in compiler makes, at no cost.
    Numbered(u32),
    Other(Arc<str>),
}

impl Label {
    /// The label `L{number}`.
    pub fn numbered(number: u32) -> Self {
        Self(Spelling::Numbered(number))
    }
}

impl From<&str> for Label {
    fn from(text: &str) -> Self {
        let number = text.strip_prefix('L').and_then(|digits| digits.parse().ok()).map(Self::numbered);
        number.filter(|label| label.to_string() == text).unwrap_or_else(|| Self(Spelling::Other(text.into())))
    }
}

impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Spelling::Numbered(number) => write!(f, "L{number}"),
            Spelling::Other(text) => f.write_str(text),
        }
    }
}
