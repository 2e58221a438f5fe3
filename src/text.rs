//! Small helpers for making messages.

use std::fmt::{Display, Write};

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

/// `text` with whatever could drive a terminal, or is not allowed in XML, written as an escape.
pub(crate) fn printable(text: &str) -> String {
    let is_risky = |c: char| {
        c.is_control() && c != '\n' && c != '\t'
            || matches!(c, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}' | '\u{FFFE}' | '\u{FFFF}')
    };
    text.chars().flat_map(|c| if is_risky(c) { c.escape_default().collect() } else { vec![c] }).collect()
}

/// With thousands apart.
pub(crate) fn count(n: u64) -> String {
    if n < 1000 { n.to_string() } else { format!("{},{:03}", count(n / 1000), n % 1000) }
}

/// As in "1 case" and "2,000 cases".
pub(crate) fn counted(n: u64, noun: &str) -> String {
    format!("{} {noun}{}", count(n), if n == 1 { "" } else { "s" })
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

/// The command line that runs `verify` with these arguments, to be pasted into this system's shell.
pub(crate) fn own_command<'w>(arguments: impl IntoIterator<Item = &'w str>) -> Option<String> {
    if cfg!(windows) {
        Some(for_windows(arguments))
    } else {
        shlex::try_join(["verify"].into_iter().chain(arguments)).ok()
    }
}

/// There a backslash is an ordinary character, and `verify` is a built-in of cmd.exe.
fn for_windows<'w>(arguments: impl IntoIterator<Item = &'w str>) -> String {
    let is_plain = |word: &str| !word.is_empty() && word.chars().all(|c| c.is_alphanumeric() || "\\/:._-".contains(c));
    let quoted = |word: &str| {
        // Only the backslashes before a quotation mark are doubled.
        let doubled = |piece: &str| piece.to_owned() + &piece[piece.trim_end_matches('\\').len()..];
        if is_plain(word) { word.to_owned() } else { format!("\"{}\"", join(word.split('"').map(doubled), "\\\"")) }
    };
    join(["whilecheck"].into_iter().chain(arguments).map(quoted), " ")
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_command_for_windows_keeps_its_backslashes() {
        let line = super::for_windows(["replay", r"regressions\a.json", r"my work\", r#"say "a""#]);
        assert_eq!(line, r#"whilecheck replay regressions\a.json "my work\\" "say \"a\"""#);
    }
}
