//! Reads from a Haskell module what the driver needs to know, without parsing it.

use std::collections::BTreeSet;

/// A word, a symbol or a string, outside comments. A qualified name is one word.
pub(super) struct Token<'a> {
    pub text: &'a str,
    pub start: usize,
    /// The column, if this is the first token of its line.
    pub indent: Option<usize>,
}

/// What a module's text declares.
#[derive(Clone, Debug, Default)]
pub(super) struct Outline {
    pub name: Option<String>,
    pub imports: Vec<String>,
    pub data_types: BTreeSet<String>,
    /// The constructors of each of those types.
    pub variants: Vec<Vec<String>>,
    /// The words that begin top-level declarations, among them every function written in prefix form.
    pub top_level: BTreeSet<String>,
    pub words: BTreeSet<String>,
    /// The offset just inside the bracket that opens the export list.
    pub exports_at: Option<usize>,
}

pub(super) fn outline(source: &str) -> Outline {
    let tokens = tokens(source);
    let text = |at: usize| tokens.get(at).map_or("", |token| token.text);
    let mut outline = Outline { words: tokens.iter().map(|token| token.text.into()).collect(), ..Outline::default() };
    if text(0) == "module" {
        outline.name = Some(text(1).into());
        outline.exports_at = (text(2) == "(").then(|| tokens[2].start + 1);
    }
    let body = body_start(&tokens);
    let margin = tokens[body..].iter().filter_map(|token| token.indent).min();
    for (at, token) in tokens.iter().enumerate().skip(body) {
        match token.text {
            "import" => {
                let mut rest = (at + 1..).map(text).skip_while(|word| ["safe", "qualified"].contains(word));
                outline.imports.extend(rest.next().filter(|name| name.starts_with(char::is_uppercase)).map(Into::into));
            }
            "data" | "newtype" => {
                outline.data_types.insert(text(at + 1).into());
                let declaration = (at + 1..tokens.len()).take_while(|at| tokens[*at].indent != margin);
                let constructors = declaration.filter(|at| ["=", "|"].contains(&text(at - 1)));
                outline.variants.push(constructors.map(|at| text(at).to_owned()).collect());
            }
            word if token.indent.is_some() && token.indent == margin => drop(outline.top_level.insert(word.into())),
            _ => {}
        }
    }
    outline
}

/// The position of the first token after the module's header.
pub(super) fn body_start(tokens: &[Token<'_>]) -> usize {
    let has_header = tokens.first().is_some_and(|token| token.text == "module");
    tokens.iter().position(|token| has_header && token.text == "where").map_or(0, |at| at + 1)
}

fn is_symbol(c: char) -> bool {
    "!#$%&*+./<=>?@\\^|-~:".contains(c)
}

pub(super) fn tokens(source: &str) -> Vec<Token<'_>> {
    let (mut tokens, mut start) = (Vec::new(), 0);
    let mut fresh_line = Some(0);
    while let Some(first) = source[start..].chars().next() {
        let rest = &source[start..];
        let run = |belongs: fn(char) -> bool| rest.find(|c| !belongs(c)).unwrap_or(rest.len());
        let (length, kept) = match first {
            '{' if rest.starts_with("{-") => (comment_length(rest), false),
            '-' if rest.starts_with("--") && run(is_symbol) == run(|c| c == '-') => (run(|c| c != '\n'), false),
            '"' => (string_length(rest), true),
            '\'' if rest.starts_with("'\"'") => (3, false),
            '\'' if rest.starts_with("'\\\"'") => (4, false),
            _ if first.is_uppercase() => (run(|c| c.is_alphanumeric() || "_'.".contains(c)), true),
            _ if first.is_alphanumeric() || first == '_' => (run(|c| c.is_alphanumeric() || "_'".contains(c)), true),
            _ if is_symbol(first) => (run(is_symbol), true),
            _ => (first.len_utf8(), !first.is_whitespace()),
        };
        let length = length.max(first.len_utf8());
        if kept {
            tokens.push(Token { text: &rest[..length], start, indent: fresh_line.take().map(|line| start - line) });
        } else if let Some(newline) = rest[..length].rfind('\n') {
            fresh_line = Some(start + newline + 1);
        }
        start += length;
    }
    tokens
}

fn comment_length(text: &str) -> usize {
    let (mut depth, mut at) = (0_usize, 0);
    while at < text.len() {
        match text.as_bytes()[at..] {
            [b'{', b'-', ..] => (depth, at) = (depth + 1, at + 2),
            [b'-', b'}', ..] if depth == 1 => return at + 2,
            [b'-', b'}', ..] => (depth, at) = (depth - 1, at + 2),
            _ => at += 1,
        }
    }
    text.len()
}

fn string_length(text: &str) -> usize {
    let mut characters = text.char_indices().skip(1);
    while let Some((at, character)) = characters.next() {
        match character {
            '"' | '\n' => return at + 1,
            '\\' => drop(characters.next()),
            _ => {}
        }
    }
    text.len()
}

/// The code of a literate module, on the same lines and columns.
pub(super) fn unliterate(source: &str) -> String {
    let mut in_block = false;
    let code = source.lines().map(|line| {
        in_block &= !line.starts_with("\\end{code}");
        let bird_track = || line.strip_prefix('>').map(|code| format!(" {code}")).unwrap_or_default();
        let code = if in_block { line.to_owned() } else { bird_track() };
        in_block |= line.starts_with("\\begin{code}");
        code + "\n"
    });
    code.collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn comments_and_strings_declare_nothing() {
        let found = outline(
            "{- module A {- x -} -} module Lib.M (f) where\n  import qualified Data.Map as M\n  -- import Old\n  \
             data Instr = ADD\n  f = g '\"' \"data Com\" --> h\n    where g = 1\n",
        );
        assert_eq!(found.name.as_deref(), Some("Lib.M"));
        assert_eq!(found.imports, ["Data.Map"]);
        assert_eq!(Vec::from_iter(found.data_types), ["Instr"]);
        assert_eq!(found.variants, [["ADD"]]);
        assert_eq!(Vec::from_iter(found.top_level), ["f"]);
        assert!(found.words.contains("h") && found.exports_at.is_some());
    }

    #[test]
    fn literate_code_keeps_its_place() {
        assert_eq!(unliterate("prose\n> a\n\\begin{code}\nb\n\\end{code}\n"), "\n  a\n\nb\n\n");
    }
}
