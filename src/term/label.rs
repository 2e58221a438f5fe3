//! Jump labels. They are not interned as names are, since a subject may invent new ones without end.

use std::fmt;
use std::sync::Arc;

use rustc_hash::FxHashMap;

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

/// Where each label is. Those with low numbers, which are nearly all, need no hashing.
#[derive(Default)]
pub(crate) struct Places<'code> {
    low: Vec<Option<usize>>,
    others: FxHashMap<&'code Label, usize>,
}

impl<'code> Places<'code> {
    const LOW: u32 = 4096;

    /// Gives the place that `label` had before.
    #[inline]
    pub fn insert(&mut self, label: &'code Label, place: usize) -> Option<usize> {
        let Spelling::Numbered(number @ ..Self::LOW) = label.0 else { return self.others.insert(label, place) };
        if number as usize >= self.low.len() {
            self.low.resize((number as usize + 1).next_multiple_of(32), None);
        }
        self.low[number as usize].replace(place)
    }

    #[inline(always)]
    pub fn get(&self, label: &Label) -> Option<usize> {
        match label.0 {
            Spelling::Numbered(number @ ..Self::LOW) => *self.low.get(number as usize)?,
            _ => self.others.get(label).copied(),
        }
    }
}
