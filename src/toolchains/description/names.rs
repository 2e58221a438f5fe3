//! Spells a case's names in a language's alphabet.

use std::sync::{PoisonError, RwLock};

use regex_lite::Regex;
use rustc_hash::{FxHashMap, FxHashSet};

use super::keys::{Keys, Read, regular_expression};
use crate::value::Name;

/// What nearly every language takes for a name, and tells from every other.
const USUAL_PATTERN: &str = "[a-z]{1,8}";
/// Without vowels, made-up names are no keywords.
const CONSONANTS: &[u8] = b"bcdfghjklmnpqrstvwxz";

pub(in crate::toolchains) struct Names {
    pattern: Regex,
    /// In lower case: those listed, and every word of every template.
    reserved: FxHashSet<String>,
    /// Allowed names, the most readable first, for those that are not allowed.
    made_up: Vec<String>,
    /// Whether each name that has been met is allowed.
    known: RwLock<FxHashMap<Name, bool>>,
}

impl Names {
    pub(super) fn read(keys: &Keys) -> Read<Self> {
        let whole = |text: &str| regular_expression(text).and_then(|_| regular_expression(&format!("^(?:{text})$")));
        let texts = keys.texts("syntax.reserved")?.into_iter().chain(keys.spellings());
        let words = texts.flat_map(|text| text.split(|c: char| !c.is_alphanumeric() && c != '_'));
        let mut names = Self {
            pattern: keys.parsed("syntax.names", whole)?.map_or_else(|| whole(USUAL_PATTERN), Ok)?,
            reserved: words.map(str::to_lowercase).collect(),
            made_up: Vec::new(),
            known: RwLock::default(),
        };
        let numbered = (1..1000).map(|n| format!("v{n}"));
        let lower =
            numbered.chain((1..1000).map(|n| format!("v{}", in_consonants(n)))).chain(('a'..='z').map(String::from));
        names.made_up =
            lower.clone().chain(lower.map(|name| name.to_uppercase())).filter(|name| names.allows(name)).collect();
        if names.made_up.len() < 4 {
            return Err("`syntax.names` must allow names such as x, v1 or vb, in either case".to_owned());
        }
        Ok(names)
    }

    fn allows(&self, name: &str) -> bool {
        self.pattern.is_match(name) && !self.reserved.contains(&name.to_lowercase())
    }

    fn keeps(&self, name: Name) -> bool {
        let known = self.known.read().unwrap_or_else(PoisonError::into_inner).get(&name).copied();
        known.unwrap_or_else(|| {
            *self
                .known
                .write()
                .unwrap_or_else(PoisonError::into_inner)
                .entry(name)
                .or_insert(self.allows(name.as_str()))
        })
    }

    /// A different spelling for each of the `names`: its own, where that is allowed. `None` if spellings run out.
    pub fn spell(&self, names: impl Iterator<Item = Name>) -> Option<FxHashMap<Name, &str>> {
        let (mut spellings, mut renamed) = (FxHashMap::default(), Vec::new());
        for name in names {
            spellings
                .entry(name)
                .or_insert_with(|| if self.keeps(name) { name.as_str() } else { (renamed.push(name), "").1 });
        }
        let kept = spellings.values().filter(|_| !renamed.is_empty());
        let (mut taken, mut supply): (FxHashSet<String>, _) =
            (kept.map(|it| it.to_lowercase()).collect(), self.made_up.iter());
        for name in renamed {
            spellings.insert(name, supply.find(|spelling| taken.insert(spelling.to_lowercase()))?);
        }
        Some(spellings)
    }
}

/// `b`, `c`, … `z`, `bb`, `bc` and so on, from 1.
pub(in crate::toolchains) fn in_consonants(n: usize) -> String {
    let Some(n) = n.checked_sub(1) else { return String::new() };
    format!("{}{}", in_consonants(n / CONSONANTS.len()), char::from(CONSONANTS[n % CONSONANTS.len()]))
}
