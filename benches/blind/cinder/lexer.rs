//! Splits the source into tokens.

use super::types::{INT, Int, LONG, UINT, ULONG};

#[derive(Clone, Copy, PartialEq)]
pub enum Token<'a> {
    Name(&'a str),
    Number(i64, Int),
    /// A keyword or a punctuation mark.
    Symbol(&'a str),
    End,
}

const KEYWORDS: &[&str] = &[
    "void", "char", "short", "int", "long", "signed", "unsigned", "struct", "fn", "if", "else", "while", "do", "for",
    "switch", "case", "default", "break", "continue", "return",
];

/// Longest first.
const MARKS: &[&str] = &[
    "<<=", ">>=", "<<", ">>", "<=", ">=", "==", "!=", "&&", "||", "++", "--", "->", "+=", "-=", "*=", "/=", "%=", "&=",
    "|=", "^=", "(", ")", ";", ",", "=", "{", "}", "[", "]", "+", "-", "*", "/", "%", "&", "|", "^", "~", "!", "<",
    ">", "?", ":", ".",
];

/// The tokens with their line numbers; the last is `End`.
pub fn tokens(source: &str) -> Result<Vec<(Token<'_>, usize)>, String> {
    let (mut rest, mut line, mut out) = (source, 1, Vec::new());
    while let Some(first) = rest.chars().next() {
        let error = |what: &str| format!("syntax error on line {line}: {what}");
        let length = if first.is_whitespace() {
            first.len_utf8()
        } else if rest.starts_with("//") {
            rest.find('\n').unwrap_or(rest.len())
        } else if let Some(comment) = rest.strip_prefix("/*") {
            comment.find("*/").ok_or_else(|| error("the comment has no end"))? + 4
        } else if is_word(first) {
            let word = &rest[..rest.find(|c| !is_word(c)).unwrap_or(rest.len())];
            let token = match first {
                '0'..='9' => number(word).ok_or_else(|| error("bad number"))?,
                _ if KEYWORDS.contains(&word) => Token::Symbol(word),
                _ => Token::Name(word),
            };
            out.push((token, line));
            word.len()
        } else {
            let mark = MARKS.iter().find(|mark| rest.starts_with(**mark)).ok_or_else(|| error("stray character"))?;
            out.push((Token::Symbol(mark), line));
            mark.len()
        };
        line += rest[..length].matches('\n').count();
        rest = &rest[length..];
    }
    out.push((Token::End, line));
    Ok(out)
}

fn is_word(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}

/// A literal has the first type that its suffix allows and that holds it.
fn number(word: &str) -> Option<Token<'static>> {
    let (digits, suffix) = word.split_at(word.find(|c: char| !c.is_ascii_digit()).unwrap_or(word.len()));
    let value: u64 = digits.parse().ok().filter(|_| digits == "0" || !digits.starts_with('0'))?;
    let types: &[Int] = match suffix.to_ascii_uppercase().as_str() {
        "" => &[INT, LONG],
        "U" => &[UINT, ULONG],
        "L" => &[LONG],
        "UL" | "LU" => &[ULONG],
        _ => return None,
    };
    let ty = types.iter().find(|ty| value <= u64::MAX >> (64 - ty.bits() + i64::from(ty.signed)))?;
    Some(Token::Number(value as i64, *ty))
}
