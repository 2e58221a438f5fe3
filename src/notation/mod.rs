//! Reading and writing terms: JSON, Haskell and OCaml constructors, and the parts of infix syntax that languages share.

pub(crate) mod constructors;
pub(crate) mod decode;
mod error;
pub(crate) mod infix;
pub(crate) mod json;
mod lexer;
mod parser;
pub(crate) mod statements;

use std::fmt::{Display, Write};

pub use error::SyntaxError;
pub(crate) use lexer::{Comments, Token};
pub(crate) use parser::{Parsed, Parser};

/// `text`, cut to `most` characters with an ellipsis.
pub(crate) fn clip(text: &str, most: usize) -> String {
    match text.char_indices().nth(most) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}

pub(crate) fn join(items: impl IntoIterator<Item = impl Display>, separator: &str) -> String {
    let mut text = String::new();
    for (index, item) in items.into_iter().enumerate() {
        let _ = write!(text, "{}{item}", if index == 0 { "" } else { separator });
    }
    text
}

/// Writes each item with `write`, and `separator` between them.
pub(crate) fn separated<T>(
    out: &mut String,
    items: impl IntoIterator<Item = T>,
    separator: &str,
    mut write: impl FnMut(&mut String, T),
) {
    for (index, item) in items.into_iter().enumerate() {
        out.push_str(if index == 0 { "" } else { separator });
        write(out, item);
    }
}

/// Writes with `write`, in parentheses if `needed`.
pub(crate) fn parenthesised(out: &mut String, needed: bool, write: impl FnOnce(&mut String)) {
    out.push_str(if needed { "(" } else { "" });
    write(out);
    out.push_str(if needed { ")" } else { "" });
}

/// What `write` writes.
pub(crate) fn written(write: impl FnOnce(&mut String)) -> String {
    let mut out = String::new();
    write(&mut out);
    out
}

/// A hint that names the candidate nearest to a misspelt `word`, or all the candidates if they are few and none is near.
pub(crate) fn suggestion<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> String {
    let candidates: Vec<&str> = candidates.into_iter().collect();
    let (word, likeness) = (clip(word, 100).to_lowercase(), strsim::normalized_damerau_levenshtein);
    let score = |candidate: &str| {
        let candidate = candidate.to_lowercase();
        likeness(&word, &candidate) + if word.len() > 2 && candidate.contains(&word) { 0.5 } else { 0.0 }
    };
    match candidates.iter().rev().max_by(|a, b| score(a).total_cmp(&score(b))) {
        Some(nearest) if score(nearest) >= 0.5 => format!("did you mean `{nearest}`?"),
        _ if candidates.len() <= 30 => format!("the choices are {}", join(candidates, ", ")),
        _ => "`verify list` shows the choices".to_owned(),
    }
}
