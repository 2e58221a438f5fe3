//! The tokens of every textual notation.

use logos::{FilterResult, Lexer, Logos};

/// `/* */`, `(* *)` and `//` are comments everywhere. `--` cannot be, since `x--1` is a subtraction in some languages.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Comments {
    #[default]
    Bracketed,
    /// Also `--` and `{- -}`.
    Dashes,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Flaw {
    #[default]
    Character,
    OpenComment,
}

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(extras = Comments, error = Flaw)]
#[logos(skip r"[ \t\n\r\x0B\x0C]+")]
pub(crate) enum Token {
    #[regex("[A-Za-z_][A-Za-z0-9_']*")]
    Word,
    #[regex("[0-9]+")]
    Number,
    #[regex(r#""([^"\\\n]|\\[^\n])*""#)]
    Quoted,
    #[regex(r":=|::|==|!=|<=|>=|<<|>>|&&|!!|\|\||[-+*/%<>=!&|^()\[\]{},;.:¬∧]")]
    #[token("/*", |lexer| nested_comment(lexer, "/*", "*/"))]
    #[token("(*", |lexer| nested_comment(lexer, "(*", "*)"))]
    #[token("//", line_comment)]
    Symbol,
    /// Never made by the lexer: the parser's marks for the end, and for text that is no token.
    End,
    Flawed(Flaw),
}

type Skipped = FilterResult<(), Flaw>;

fn nested_comment(lexer: &mut Lexer<'_, Token>, open: &str, close: &str) -> Skipped {
    let (rest, mut depth, mut at) = (lexer.remainder().as_bytes(), 1, 0);
    while depth > 0 {
        match rest.get(at..at + 2) {
            None => return FilterResult::Error(Flaw::OpenComment),
            Some(pair) if pair == open.as_bytes() => (depth, at) = (depth + 1, at + 2),
            Some(pair) if pair == close.as_bytes() => (depth, at) = (depth - 1, at + 2),
            Some(_) => at += 1,
        }
    }
    lexer.bump(at);
    FilterResult::Skip
}

fn line_comment(lexer: &mut Lexer<'_, Token>) -> Skipped {
    lexer.bump(lexer.remainder().find('\n').unwrap_or(lexer.remainder().len()));
    FilterResult::Skip
}

/// The next token that is not part of a comment.
pub(super) fn next(lexer: &mut Lexer<'_, Token>) -> Token {
    loop {
        let token = lexer.next().map_or(Token::End, |token| token.unwrap_or_else(Token::Flawed));
        if lexer.extras != Comments::Dashes || !lexer.remainder().starts_with('-') {
            return token;
        }
        let skipped = match lexer.slice() {
            "-" => line_comment(lexer),
            "{" => nested_comment(lexer, "{-", "-}"),
            _ => return token,
        };
        if let FilterResult::Error(flaw) = skipped {
            return Token::Flawed(flaw);
        }
    }
}
