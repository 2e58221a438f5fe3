//! Text with holes such as `{body}`. Any other brace is text, so C needs no escapes.

use crate::text::{join, suggestion};

pub(in crate::toolchains) struct Template {
    /// The key that gave it.
    pub key: String,
    pieces: Vec<Piece>,
}

enum Piece {
    Text(String),
    Hole(Hole),
}

struct Hole {
    name: &'static str,
    /// That of its line, which further lines of its filling get too.
    indentation: String,
    /// Whether its line has nothing else, and so goes if the filling is empty.
    is_alone: bool,
}

impl Template {
    /// The names of the holes that it must have, and of those that it may have, are given with spaces between them.
    pub fn parse(key: &str, text: &str, needed: &'static str, optional: &'static str) -> Result<Self, String> {
        let names: Vec<&str> = needed.split_whitespace().chain(optional.split_whitespace()).collect();
        let (mut pieces, mut done) = (Vec::new(), 0);
        for (start, name) in holes(text) {
            let name = *names.iter().find(|known| **known == name).ok_or_else(|| match names[..] {
                [] => format!("it takes no holes, and has {{{name}}}"),
                _ => format!("there is no hole {{{name}}} here: {}", suggestion(name, names.iter().copied())),
            })?;
            let (line, end) = (text[..start].rsplit('\n').next().unwrap_or_default(), start + name.len() + 2);
            let indentation: String = line.chars().take_while(|c| c.is_whitespace()).collect();
            let is_alone = line == indentation && text[end..].starts_with('\n');
            let before = &text[done..if is_alone { start - line.len() } else { start }];
            pieces.extend([Piece::Text(before.to_owned()), Piece::Hole(Hole { name, indentation, is_alone })]);
            done = end + usize::from(is_alone);
        }
        pieces.push(Piece::Text(text[done..].to_owned()));
        let template = Self { key: key.to_owned(), pieces };
        let missing = needed.split_whitespace().filter(|name| !template.has(name));
        match join(missing.map(|name| format!("{{{name}}}")), " and ") {
            missing if missing.is_empty() => Ok(template),
            missing => Err(format!("it lacks {missing}")),
        }
    }

    pub fn has(&self, name: &str) -> bool {
        self.pieces.iter().any(|piece| matches!(piece, Piece::Hole(hole) if hole.name == name))
    }

    /// With `_` in each hole.
    pub fn blank(&self) -> String {
        let names =
            self.pieces.iter().filter_map(|piece| if let Piece::Hole(hole) = piece { Some(hole.name) } else { None });
        let is_shown =
            |name: &&str| !["dimensions", "declarations", "definitions", "helpers", "records", "outer"].contains(name);
        self.fill(&names.filter(is_shown).map(|name| (name, "_")).collect::<Vec<_>>())
    }

    /// A hole that is given no filling is left empty.
    pub fn fill(&self, fillings: &[(&str, &str)]) -> String {
        let mut text = String::with_capacity(32 + fillings.iter().map(|(_, filling)| filling.len()).sum::<usize>());
        for piece in &self.pieces {
            let Hole { name, indentation, is_alone } = match piece {
                Piece::Hole(hole) => hole,
                Piece::Text(piece) => {
                    text.push_str(piece);
                    continue;
                }
            };
            let filling = fillings.iter().find(|(hole, _)| hole == name).map_or("", |(_, filling)| filling);
            for (at, line) in filling.split_inclusive('\n').enumerate() {
                text.extend([if at > 0 || *is_alone { indentation } else { "" }, line]);
            }
            text.extend((*is_alone && !filling.is_empty()).then_some('\n'));
        }
        text
    }
}

/// Where each hole starts, and its name.
pub(super) fn holes(text: &str) -> impl Iterator<Item = (usize, &str)> {
    text.match_indices('{').filter_map(|(start, _)| {
        let rest = &text[start + 1..];
        let length = rest.find(|c: char| !c.is_ascii_alphabetic() && c != '_')?;
        (length > 0 && rest[length..].starts_with('}')).then(|| (start, &rest[..length]))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_filling_is_indented_as_its_line_and_an_empty_one_takes_its_line_along() {
        let template = Template::parse("key", "f() {\n  {outer}\n  {body}\n}", "body", "outer").unwrap();
        assert_eq!(template.fill(&[("body", "a\nb")]), "f() {\n  a\n  b\n}");
        assert_eq!(template.fill(&[("body", "a"), ("outer", "o")]), "f() {\n  o\n  a\n}");
    }
}
