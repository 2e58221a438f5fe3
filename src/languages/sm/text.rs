//! How sm, sm-flow and their code are written.

use super::{Expr, FLOW, Insn, Stmt};
use crate::languages::textual;
use crate::notation::constructors::Host;
use crate::notation::infix::{Infix, Level, plainest, read_atom, write_atom};
use crate::notation::{Comments, Parsed, Parser, Token, parenthesised};
use crate::property::{CodeNotation, Notation};
use crate::term::{Role, Shape, Syntax, Term};

pub(super) const CODE_NOTATION: CodeNotation = CodeNotation {
    for_course: |grammar, program| FLOW.text(&plainest(grammar, program)),
    read_code,
    write_code,
    write_instruction: write_code,
};

pub(super) const NOTATION: Notation = Notation {
    host: Host::OCaml,
    comments: Comments::Dashes,
    read,
    write,
    call: |_, case| format!("{};;", Host::OCaml.text(&case.program)),
    remark: |_| None,
};

textual!(FLOW, write => Stmt, Expr);
textual!(write_code => Insn);

const OPERATORS: Infix = Infix(&[
    Level::left(&[(Role::Or, &["!!"])]),
    Level::left(&[(Role::And, &["&&"])]),
    Level::single(&[
        (Role::Eq, &["=="]),
        (Role::Ne, &["!="]),
        (Role::Le, &["<="]),
        (Role::Lt, &["<"]),
        (Role::Ge, &[">="]),
        (Role::Gt, &[">"]),
    ]),
    Level::left(&[(Role::Add, &["+"]), (Role::Sub, &["-"])]),
    Level::left(&[(Role::Mul, &["*"]), (Role::Div, &["/"]), (Role::Rem, &["%"])]),
]);

const RESERVED: &[&str] =
    &["read", "write", "skip", "if", "then", "elif", "else", "fi", "while", "do", "od", "repeat", "until", "for"];

fn read(parser: &mut Parser<'_>) -> Parsed {
    parser.sequence(&[")", "elif", "else", "fi", "od", "until"], |parser| parser.nested(statement))
}

fn statement(parser: &mut Parser<'_>) -> Parsed {
    let place = parser.place();
    let (role, fields) = match parser.text {
        "(" => return parser.in_parentheses(read),
        "if" => return conditional(parser).and_then(|made| parser.expect("fi").map(|()| made)),
        "for" => return counted_loop(parser),
        "skip" => (Role::Skip, after_keyword(parser, |_| Ok(vec![]))?),
        "read" => {
            (Role::Read, vec![after_keyword(parser, |parser| parser.in_parentheses(|parser| parser.name(RESERVED)))?])
        }
        "write" => (Role::Write, vec![after_keyword(parser, |parser| parser.in_parentheses(expression))?]),
        "while" => (Role::While, vec![after_keyword(parser, expression)?, loop_body(parser)?]),
        "repeat" => (Role::Repeat, vec![after_keyword(parser, read)?, after(parser, "until", expression)?]),
        _ => {
            let name = parser.name(RESERVED).map_err(|_| parser.expected("a statement"))?;
            (Role::Assign, vec![name, after(parser, ":=", expression)?])
        }
    };
    parser.make(place, role, &fields)
}

fn after_keyword<T>(parser: &mut Parser<'_>, read: impl FnOnce(&mut Parser<'_>) -> Parsed<T>) -> Parsed<T> {
    parser.advance();
    read(parser)
}

fn after(parser: &mut Parser<'_>, text: &str, read: fn(&mut Parser<'_>) -> Parsed) -> Parsed {
    parser.expect(text)?;
    read(parser)
}

fn loop_body(parser: &mut Parser<'_>) -> Parsed {
    let body = after(parser, "do", read)?;
    parser.expect("od").map(|()| body)
}

/// From `if` or `elif` up to `fi`.
#[inline(never)]
fn conditional(parser: &mut Parser<'_>) -> Parsed {
    let place = parser.place();
    let (guard, yes) = (after_keyword(parser, expression)?, after(parser, "then", read)?);
    let no = match parser.text {
        "elif" => parser.nested(conditional)?,
        "else" => after_keyword(parser, read)?,
        _ => parser.make(place, Role::Skip, &[])?,
    };
    parser.make(place, Role::If, &[guard, yes, no])
}

/// `for S1, e, S2 do S od` is `S1; while e do S; S2 od`.
#[inline(never)]
fn counted_loop(parser: &mut Parser<'_>) -> Parsed {
    let place = parser.place();
    let (start, guard, advance) =
        (after_keyword(parser, read)?, after(parser, ",", expression)?, after(parser, ",", read)?);
    let body = loop_body(parser)?;
    let body = parser.make(place, Role::Seq, &[body, advance])?;
    let repeated = parser.make(place, Role::While, &[guard, body])?;
    parser.make(place, Role::Seq, &[start, repeated])
}

fn expression(parser: &mut Parser<'_>) -> Parsed {
    OPERATORS.read(parser, 0, &|parser| match parser.text {
        "(" => parser.in_parentheses(expression),
        _ => read_atom(parser, RESERVED),
    })
}

fn write(out: &mut String, term: &Term) {
    let (role, fields) = term.view();
    let words: &[&str] = match role {
        Role::Skip => &["skip"],
        Role::Assign => &["", " := ", ""],
        Role::Read => &["read (", ")"],
        Role::Write => &["write (", ")"],
        Role::Seq => &["", "; ", ""],
        Role::If if fields[2].role() == Role::Skip => &["if ", " then ", " fi"],
        Role::If => &["if ", " then ", " else ", " fi"],
        Role::While => &["while ", " do ", " od"],
        Role::Repeat => &["repeat ", " until ", ""],
        _ => return OPERATORS.write(out, term, 0, &write_atom),
    };
    out.push_str(words[0]);
    for (index, (field, word)) in fields.iter().zip(&words[1..]).enumerate() {
        parenthesised(out, role == Role::Seq && index == 0 && field.role() == Role::Seq, |out| write(out, field));
        out.push_str(word);
    }
}

fn write_code(out: &mut String, code: &Term) {
    out.push_str(&Host::OCaml.text(code));
}

/// Reads code as it is printed when it is not an OCaml list: `LD x`, `BINOP +`, `CJMP z, L1`, with or without `;`.
fn read_code(parser: &mut Parser<'_>) -> Parsed {
    fn skip_punctuation(parser: &mut Parser<'_>) {
        while ["(", ")", "[", "]", ",", ";"].into_iter().any(|mark| parser.eat(mark)) {}
    }
    fn part(parser: &mut Parser<'_>, shape: Shape) -> Parsed {
        skip_punctuation(parser);
        let text = parser.text.trim_matches('"');
        let spelled = matches!(parser.token, Token::Word | Token::Quoted | Token::Number);
        let term = match (shape, shape.heads().find(|head| head.name == text)) {
            (Shape::Int, _) => return parser.int().map(Term::Int),
            (Shape::Name, _) if spelled => Term::Name(text.into()),
            (Shape::Label, _) if spelled => Term::Label(text.into()),
            (_, Some(constructor)) => {
                parser.advance();
                let fields: Parsed<Vec<_>> = constructor.field_shapes().map(|shape| part(parser, shape)).collect();
                return parser.admit(Term::node(constructor, fields?));
            }
            _ => return Err(parser.expected(shape.noun())),
        };
        parser.advance();
        Ok(term)
    }
    let mut code = Vec::new();
    while parser.token != Token::End {
        code.push(part(parser, Insn::shape())?);
        skip_punctuation(parser);
    }
    Ok(Term::List(code.into()))
}
