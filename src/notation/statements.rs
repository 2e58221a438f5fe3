//! The concrete syntax of While and its close relatives, in the textbook's spelling and in the one with braces.

use super::infix::{Infix, Level, read_atom, write_atom};
use super::{Parsed, Parser, Token, parenthesised};
use crate::term::{Role, Term};

const RESERVED: &[&str] = &["if", "else", "while", "true", "false", "not"];
/// Negation reaches over comparisons, which are at this level, but not over conjunction.
const UNDER_NOT: usize = 1;

const SUM: Level = Level::left(&[(Role::Add, &["+"]), (Role::Sub, &["-"])]);

const ASCII: Infix = Infix(&[
    Level::left(&[(Role::And, &["&&", "and", "∧"])]),
    Level::single(&[(Role::Eq, &["==", "="]), (Role::Le, &["<="]), (Role::Lt, &["<"])]),
    SUM,
    Level::left(&[(Role::Mul, &["*"])]),
]);

const TYPESET: Infix = Infix(&[
    Level::left(&[(Role::And, &["∧"])]),
    Level::single(&[(Role::Eq, &["="]), (Role::Le, &["≤"]), (Role::Lt, &["<"])]),
    SUM,
    Level::left(&[(Role::Mul, &["⋆"])]),
]);

/// Reads either spelling, or a mixture.
pub(crate) fn read(parser: &mut Parser<'_>) -> Parsed {
    parser.sequence(&[")", "}"], |parser| parser.nested(statement))
}

fn statement(parser: &mut Parser<'_>) -> Parsed {
    let place = parser.place();
    if parser.token == Token::Word && matches!(parser.peek(), "=" | ":=") {
        let name = parser.name(RESERVED)?;
        parser.advance();
        let value = expression(parser)?;
        return parser.make(place, Role::Assign, &[name, value]);
    }
    if !matches!(parser.text, "(" | "{" | "skip" | "read" | "print" | "if" | "while") {
        if parser.name(RESERVED).is_ok() {
            return Err(parser.expected("`=` or `:=`"));
        }
        return Err(parser.expected("a statement"));
    }
    let (role, fields) = match parser.advance() {
        open @ ("(" | "{") => {
            let inner = read(parser)?;
            return parser.expect(if open == "(" { ")" } else { "}" }).map(|()| inner);
        }
        "skip" => (Role::Skip, vec![]),
        "read" if parser.text == "(" => (Role::Read, vec![parser.in_parentheses(|parser| parser.name(RESERVED))?]),
        "read" => (Role::Read, vec![parser.name(RESERVED)?]),
        "print" => (Role::Write, vec![expression(parser)?]),
        "if" => {
            let (guard, yes) = guarded(parser, "then")?;
            let no =
                if parser.eat("else") { parser.nested(statement)? } else { parser.make(place, Role::Skip, &[])? };
            (Role::If, vec![guard, yes, no])
        }
        _ => (Role::While, <[Term; 2]>::from(guarded(parser, "do")?).into()),
    };
    parser.make(place, role, &fields)
}

fn guarded(parser: &mut Parser<'_>, keyword: &str) -> Parsed<(Term, Term)> {
    let guard = expression(parser)?;
    if !parser.eat(keyword) && parser.text != "{" {
        return Err(parser.expected(&format!("`{keyword}` or `{{`")));
    }
    Ok((guard, parser.nested(statement)?))
}

fn expression(parser: &mut Parser<'_>) -> Parsed {
    ASCII.read(parser, 0, &operand)
}

fn operand(parser: &mut Parser<'_>) -> Parsed {
    let place = parser.place();
    match parser.text {
        "(" => parser.in_parentheses(expression),
        "!" | "¬" | "not" | "!!" => {
            let twice = parser.advance() == "!!";
            let inner = ASCII.read(parser, UNDER_NOT, &operand)?;
            let once = parser.make(place, Role::Not, &[inner])?;
            if twice { parser.make(place, Role::Not, &[once]) } else { Ok(once) }
        }
        _ => read_atom(parser, RESERVED),
    }
}

/// How to write a program.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Spelling {
    /// `while (!(x == 1)) { x = x - 1 }`
    Braces,
    /// `while !(x == 1) do x := x - 1`
    Keywords,
    /// `while ¬(x = 1) do x := x - 1`
    Textbook,
}

impl Spelling {
    /// Writes a statement or an expression.
    pub fn write(self, out: &mut String, term: &Term) {
        let braces = self == Self::Braces;
        match term.view() {
            (Role::Skip, _) => out.push_str("skip"),
            (Role::Assign, [name, value]) => {
                write_atom(out, name);
                out.push_str(if braces { " = " } else { " := " });
                self.write(out, value);
            }
            (role @ (Role::Read | Role::Write), [argument]) => {
                out.push_str(if role == Role::Read { "read" } else { "print" });
                parenthesised(out, true, |out| self.write(out, argument));
            }
            (Role::Seq, [first, rest]) => {
                if first.role() == Role::Seq {
                    self.block(out, first)
                } else {
                    self.write(out, first)
                }
                out.push_str("; ");
                self.write(out, rest);
            }
            (role @ (Role::If | Role::While), [guard, body, otherwise @ ..]) => {
                let (keyword, link) = if role == Role::If { ("if ", " then ") } else { ("while ", " do ") };
                out.push_str(keyword);
                parenthesised(out, braces, |out| self.write(out, guard));
                out.push_str(if braces { " " } else { link });
                self.block(out, body);
                for no in otherwise.iter().filter(|no| !(braces && no.role() == Role::Skip)) {
                    out.push_str(" else ");
                    self.block(out, no);
                }
            }
            _ => self.infix().write(out, term, 0, &|out, term| self.operand(out, term)),
        }
    }

    fn infix(self) -> Infix {
        if self == Self::Textbook { TYPESET } else { ASCII }
    }

    fn block(self, out: &mut String, body: &Term) {
        if self != Self::Braces {
            return parenthesised(out, body.role() == Role::Seq, |out| self.write(out, body));
        }
        out.push_str("{ ");
        self.write(out, body);
        out.push_str(" }");
    }

    fn operand(self, out: &mut String, term: &Term) {
        let (Role::Not, [inner]) = term.view() else { return write_atom(out, term) };
        out.push(if self == Self::Textbook { '¬' } else { '!' });
        self.infix().write(out, inner, self.infix().tightest(), &|out, term| self.operand(out, term));
    }
}
