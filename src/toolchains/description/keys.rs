//! A description's TOML as a flat table of keys such as `syntax.while`, so that every error names one.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeInclusive;

use regex_lite::Regex;
use strum::IntoEnumIterator;
use toml::{Table, Value};

use super::operators::{OPERATORS, key_of};
use super::shipped::Shipped;
use super::templates;
use crate::languages::proc::Restriction;
use crate::notation::decode;
use crate::text::{join, suggestion};

/// The keys that are not those of a template, an operator or a restriction.
const SETTINGS: &str = "like features file build makes run folder rejected too_large any_exit_code input output \
    output_after output_before result syntax.names syntax.reserved operators.precedence functions.any_order \
    functions.declarations_are_global scopes.shadowing arrays.passing arrays.short_items widths.types \
    widths.conversions widths.narrowing_wraps records.assignment rules.order rules.store_order rules.logic \
    rules.any_dead_code rules.numbers_are_conditions jumps.declared_counters integers.bits integers.wraps integers.division integers.naturals integers.saturating \
    integers.signed_shift integers.bitwise_bits integers.printed_digits integers.largest_literal \
    integers.smallest_input integers.largest_input limits.nodes limits.variables limits.nesting limits.depth \
    limits.line limits.steps limits.cases limits.parameters limits.calls";

/// The section whose keys are the user's own words.
const HELPERS: &str = "helpers";

/// The error is a message that starts with the key.
pub(in crate::toolchains) type Read<T> = Result<T, String>;

/// Who chose a key's value, and so how likely it is to be a mistake.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::toolchains) enum Author {
    User,
    /// A shipped description of a language that has dialects.
    Family,
    /// A shipped description of a language that has a standard.
    Standard,
}

pub(in crate::toolchains) struct Keys {
    own: BTreeMap<String, Value>,
    inherited: BTreeMap<String, Value>,
    /// The author of all that is not in `own`, defaults included.
    base: Author,
}

impl Keys {
    pub fn parse(text: &str) -> Read<Self> {
        let mut keys = Self { own: flatten(text)?, inherited: BTreeMap::new(), base: Author::Family };
        if let Some(like) = keys.parsed("like", |name| Shipped::named(name).map(Self::shipped)?)? {
            (keys.inherited, keys.base) = (like.inherited, like.base);
        }
        Ok(keys)
    }

    pub fn shipped(shipped: &Shipped) -> Read<Self> {
        let Self { own, mut inherited, .. } = Self::parse(shipped.text)?;
        inherited.extend(own);
        let base = if shipped.is_standard { Author::Standard } else { Author::Family };
        Ok(Self { own: BTreeMap::new(), inherited, base })
    }

    pub fn author(&self, key: &str) -> Author {
        if self.own.contains_key(key) { Author::User } else { self.base }
    }

    /// Whether the description says anything of this key. It does of every operator that it lists.
    pub fn is_given(&self, key: &str) -> bool {
        self.get(key).is_some() || OPERATORS.iter().any(|(_, name)| key_of(name) == key)
    }

    /// `false` takes back an inherited key.
    fn get(&self, key: &str) -> Option<&Value> {
        self.own.get(key).or(self.inherited.get(key)).filter(|value| value.as_bool() != Some(false))
    }

    fn typed<'k, T>(&'k self, key: &str, wanted: &str, read: impl Fn(&'k Value) -> Option<T>) -> Read<Option<T>> {
        self.get(key).map(|value| read(value).ok_or_else(|| format!("`{key}` must be {wanted}"))).transpose()
    }

    pub fn flag(&self, key: &str) -> Read<bool> {
        Ok(self.typed(key, "true or false, without quotation marks", Value::as_bool)?.is_some())
    }

    pub fn number(&self, key: &str, range: RangeInclusive<i64>) -> Read<Option<i64>> {
        let wanted = match (*range.start(), *range.end()) {
            (i64::MIN, most) => format!("a whole number, at most {most}"),
            (least, i64::MAX) => format!("a whole number, at least {least}"),
            (least, most) => format!("a whole number from {least} to {most}"),
        };
        self.typed(key, &wanted, |value| value.as_integer().filter(|n| range.contains(n)))
    }

    pub fn text(&self, key: &str) -> Read<Option<&str>> {
        self.typed(key, "a text in quotation marks", Value::as_str)
    }

    /// A list, or one text for a list of one.
    pub fn texts(&self, key: &str) -> Read<Vec<&str>> {
        let texts = self.typed(key, "a text or a list of texts", |value| match value {
            Value::Array(items) => items.iter().map(Value::as_str).collect(),
            _ => Some(vec![value.as_str()?]),
        });
        Ok(texts?.unwrap_or_default())
    }

    pub fn parsed<T>(&self, key: &str, parse: impl FnOnce(&str) -> Read<T>) -> Read<Option<T>> {
        self.text(key)?.map(|text| parse(text).map_err(|why| format!("`{key}`: {why}"))).transpose()
    }

    pub fn pattern(&self, key: &str) -> Read<Option<Regex>> {
        self.parsed(key, regular_expression)
    }

    /// One of some words, each with what it means.
    pub fn choice<T: Copy>(&self, key: &str, options: &[(&str, T)]) -> Read<Option<T>> {
        let wanted = || format!("it must be {}", join(options.iter().map(|(word, _)| format!("\"{word}\"")), " or "));
        self.parsed(key, |text| options.iter().find(|(word, _)| *word == text).map(|it| it.1).ok_or_else(wanted))
    }

    /// A list of tables, each with some of the `known` keys.
    pub fn tables<T>(&self, key: &str, known: &[&str], read: impl Fn(&Self) -> Read<T>) -> Read<Vec<T>> {
        let tables = self.typed(key, "a list of tables", |list| list.as_array()?.iter().map(Value::as_table).collect());
        let read = |table: &Table| match table.keys().find(|name| !known.contains(&name.as_str())) {
            Some(name) => Err(format!("there is no key `{name}`: {}", suggestion(name, known.iter().copied()))),
            None => {
                read(&Self { own: table.clone().into_iter().collect(), inherited: BTreeMap::new(), base: self.base })
            }
        };
        let numbered = (1..).zip::<Vec<&Table>>(tables?.unwrap_or_default());
        numbered.map(|(nth, table)| read(table).map_err(|why| format!("`{key}`, item {nth}: {why}"))).collect()
    }

    /// Each helper's name and text, in the order of the names.
    pub fn helpers(&self) -> Read<Vec<(&str, &str)>> {
        let keys: BTreeSet<&String> = self.own.keys().chain(self.inherited.keys()).collect();
        let helper = |key: &String| self.text(key).transpose();
        let named =
            keys.into_iter().filter_map(|key| Some((key.strip_prefix(HELPERS)?.strip_prefix('.')?, helper(key)?)));
        named.map(|(name, text)| Ok((name, text?))).collect()
    }

    /// Every text that goes into a program.
    pub fn spellings(&self) -> Vec<&str> {
        let types = self.get("widths.types").and_then(Value::as_array).into_iter().flatten();
        let in_types = types.filter_map(Value::as_table).flat_map(Table::values);
        let keys = templates::keys().map(str::to_owned).chain(OPERATORS.map(|(_, name)| key_of(name)));
        let helpers = self.helpers().into_iter().flatten().map(|(_, text)| text);
        keys.filter_map(|key| self.get(&key)).chain(in_types).filter_map(Value::as_str).chain(helpers).collect()
    }
}

pub(super) fn required<T>(key: &str, value: Option<T>) -> Read<T> {
    value.ok_or_else(|| format!("`{key}` is missing; `verify toolchain` prints a description to start from"))
}

pub(super) fn regular_expression(text: &str) -> Read<Regex> {
    Regex::new(text).map_err(|error| format!("it is not a regular expression: {error}"))
}

fn flatten(text: &str) -> Read<BTreeMap<String, Value>> {
    // A no-break space cannot be seen, and no compiler takes it.
    let text = &text.replace('\u{A0}', " ");
    // A language may use any character, so a word processor's are replaced only where the file needs it.
    let table = text.parse::<Table>().or_else(|error| decode::plain(text).parse().map_err(|_| error));
    let (mut keys, known) = (BTreeMap::new(), sections());
    for (name, value) in table.map_err(|error| error.to_string().trim_end().to_owned())? {
        let (section, entries) = match value {
            Value::Table(entries) => (name, entries),
            value => (String::new(), Table::from_iter([(name, value)])),
        };
        if !known.contains_key(&section) {
            let sections = known.keys().map(String::as_str).filter(|section| !section.is_empty());
            return Err(format!("there is no section [{section}]: {}", suggestion(&section, sections)));
        }
        for (name, value) in entries {
            keys.insert(full_key(&known, &section, &name)?, value);
        }
    }
    Ok(keys)
}

/// Each section with the names of its keys.
fn sections() -> BTreeMap<String, Vec<String>> {
    let listed = SETTINGS.split_whitespace().chain(templates::keys()).map(str::to_owned);
    let restrictions = Restriction::iter().map(|it| format!("restrictions.{}", <&str>::from(it)));
    let mut sections: BTreeMap<String, Vec<String>> = BTreeMap::from([(HELPERS.to_owned(), Vec::new())]);
    for key in listed.chain(OPERATORS.map(|(_, name)| key_of(name))).chain(restrictions) {
        let (section, name) = key.split_once('.').unwrap_or(("", &key));
        sections.entry(section.to_owned()).or_default().push(name.to_owned());
    }
    sections
}

fn full_key(known: &BTreeMap<String, Vec<String>>, section: &str, name: &str) -> Read<String> {
    let key = if section.is_empty() { name.to_owned() } else { format!("{section}.{name}") };
    let homes: Vec<&str> =
        known.iter().filter(|(_, names)| names.iter().any(|it| it == name)).map(|it| &**it.0).collect();
    let hint = match homes[..] {
        _ if homes.contains(&section) || section == HELPERS => return Ok(key),
        ["", ..] => format!("`{name}` belongs at the top, before any section"),
        [] => suggestion(name, known[section].iter().map(String::as_str)),
        _ => format!("`{name}` belongs under {}", join(homes.iter().map(|home| format!("[{home}]")), " or ")),
    };
    Err(format!("there is no key `{key}`: {hint}"))
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_manual_has_every_key_under_its_section() {
        let page = std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/docs/descriptions.md")).unwrap();
        for (section, names) in super::sections() {
            let heading = if section.is_empty() { "Top keys".to_owned() } else { format!("`[{section}]`") };
            let part = page.split("\n## ").find(|part| part.starts_with(&heading)).expect(&heading);
            for name in names.iter().filter(|name| name.starts_with(char::is_alphabetic)) {
                assert!(part.contains(&format!("`{name}`")), "{heading} lacks {name}");
            }
        }
    }
}
