//! How B and its code are written. The course's own notation is OCaml's; the definition's grammar reads too.

use super::{Exp, LANGUAGE, Op};
use crate::languages::textual;
use crate::notation::constructors::Host;
use crate::notation::infix::{Infix, Level, read_atom, write_atom};
use crate::notation::{Comments, Parsed, Parser, Token, parenthesised, separated};
use crate::property::{CodeNotation, Notation};
use crate::term::{Content, Role, Syntax, Term};

pub(super) const CODE_NOTATION: CodeNotation = CodeNotation {
    for_course: |_, program| Host::OCaml.text(program),
    read_code: |parser| Host::OCaml.read_phrase(parser, Vec::<Op>::shape()),
    write_code,
    write_instruction: write_code,
};

pub(super) const NOTATION: Notation = Notation {
    host: Host::OCaml,
    comments: Comments::Bracketed,
    read,
    write: |out, term| write(out, term, Room::Sequence),
    call: |spec, case| {
        format!("{}{};;", if spec.content == Content::Code { "" } else { "runb " }, Host::OCaml.argument(&case.program))
    },
    remark: |_| None,
};

textual!(LANGUAGE, NOTATION.write => Exp);
textual!(write_code => Op);

const OPERATORS: Infix = Infix(&[
    Level::single(&[(Role::Eq, &["=", "=="]), (Role::Lt, &["<"])]),
    Level::left(&[(Role::Add, &["+"]), (Role::Sub, &["-"])]),
    Level::left(&[(Role::Mul, &["*"]), (Role::Div, &["/"])]),
]);

const RESERVED: &[&str] =
    &["unit", "if", "then", "else", "while", "do", "write", "let", "proc", "in", "true", "false", "not"];

/// The name of a term's constructor. Records and procedures are B's alone, and have no roles to go by.
pub(crate) fn head(term: &Term) -> &'static str {
    term.constructor().map_or("", |constructor| constructor.name)
}

#[inline(never)]
fn build(parser: &mut Parser<'_>, name: &str, fields: &[Term]) -> Parsed {
    let constructor =
        Exp::shape().heads().find(|head| head.name == name).ok_or_else(|| parser.expected("an expression"))?;
    parser.admit(Term::node(constructor, fields))
}

fn read(parser: &mut Parser<'_>) -> Parsed {
    parser.sequence(&[")", "}", "in", "then", "do"], single)
}

/// An expression with no `;` outside brackets, but for the body of a `let`, which reaches as far as it can.
fn single(parser: &mut Parser<'_>) -> Parsed {
    let left = OPERATORS.read(parser, 0, &operand)?;
    if parser.text == ":=" { assignment(parser, &left) } else { Ok(left) }
}

#[inline(never)]
fn assignment(parser: &mut Parser<'_>, target: &Term) -> Parsed {
    let name = match head(target) {
        "VAR" => "ASSIGN",
        "FIELD" => "ASSIGNF",
        _ => return Err(parser.error_at(parser.place(), "only a variable or a field can be assigned")),
    };
    parser.advance();
    let value = parser.nested(single)?;
    build(parser, name, &[target.children(), &[value]].concat())
}

fn operand(parser: &mut Parser<'_>) -> Parsed {
    let mut term = match parser.text {
        "let" => return binding(parser),
        "if" | "while" | "write" | "not" => return keyword_form(parser),
        "(" => parser.in_parentheses(read)?,
        "{" => record(parser)?,
        "unit" => parser.expect("unit").and_then(|()| build(parser, "UNIT", &[]))?,
        _ if parser.token == Token::Word && !RESERVED.contains(&parser.text) => call_or_variable(parser)?,
        _ => read_atom(parser, RESERVED)?,
    };
    while parser.eat(".") {
        term = name(parser).and_then(|field| build(parser, "FIELD", &[term, field]))?;
    }
    Ok(term)
}

fn name(parser: &mut Parser<'_>) -> Parsed {
    parser.name(RESERVED)
}

fn bound_to(parser: &mut Parser<'_>, value: fn(&mut Parser<'_>) -> Parsed) -> Parsed {
    if !parser.eat("=") {
        parser.expect(":=")?;
    }
    value(parser)
}

#[inline(never)]
fn binding(parser: &mut Parser<'_>) -> Parsed {
    parser.advance();
    let is_procedure = parser.eat("proc");
    let mut fields = vec![name(parser)?];
    if is_procedure {
        parser.expect("(")?;
        fields.push(parser.list(",", ")", name)?);
    }
    fields.push(bound_to(parser, read)?);
    parser.expect("in")?;
    fields.push(read(parser)?);
    build(parser, if is_procedure { "LETF" } else { "LETV" }, &fields)
}

#[inline(never)]
fn keyword_form(parser: &mut Parser<'_>) -> Parsed {
    let keyword = parser.advance();
    let mut fields = vec![match keyword {
        "not" => parser.nested(operand)?,
        "write" => single(parser)?,
        _ => read(parser)?,
    }];
    if keyword == "while" && parser.eat("{") {
        fields.push(read(parser)?);
        parser.expect("}")?;
    } else {
        for link in if keyword == "if" { &["then", "else"][..] } else { &["do"][..usize::from(keyword == "while")] } {
            parser.expect(link)?;
            fields.push(single(parser)?);
        }
    }
    build(parser, &keyword.to_uppercase(), &fields)
}

#[inline(never)]
fn record(parser: &mut Parser<'_>) -> Parsed {
    parser.advance();
    let fields = parser.list(",", "}", |parser| Ok(Term::Tuple([name(parser)?, bound_to(parser, single)?].into())))?;
    build(parser, "RECORD", &[fields])
}

#[inline(never)]
fn call_or_variable(parser: &mut Parser<'_>) -> Parsed {
    let called = name(parser)?;
    if parser.eat("(") {
        let arguments = parser.list(",", ")", single)?;
        return build(parser, "CALLV", &[called, arguments]);
    }
    match references(parser) {
        Some(arguments) => build(parser, "CALLR", &[called, arguments]),
        None => build(parser, "VAR", &[called]),
    }
}

/// Reads `<x, y>` if that is what lies ahead. B has no `>` operator, so it cannot be a comparison.
#[inline(never)]
fn references(parser: &mut Parser<'_>) -> Option<Term> {
    let (mut ahead, mut names) = (parser.clone(), Vec::new());
    ahead.eat("<").then_some(())?;
    while ahead.token == Token::Word {
        names.push(Term::Name(ahead.advance().into()));
        if !ahead.eat(",") {
            break;
        }
    }
    match ahead.text {
        ">" => _ = ahead.advance(),
        ">=" => ahead.text = "=",
        _ => return None,
    }
    *parser = ahead;
    Some(Term::List(names.into()))
}

/// The loosest form that can stand in a place without parentheses.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Room {
    Sequence,
    Single,
    Operand,
    BeforeDot,
}

fn write(out: &mut String, term: &Term, room: Room) {
    use Room::{BeforeDot, Operand, Sequence, Single};
    let (needs, parts): (Room, &[(&str, Room)]) = match head(term) {
        "SEQ" => (Sequence, &[("", Single), ("; ", Sequence)]),
        "LETV" => (Sequence, &[("let ", Single), (" := ", Single), (" in ", Sequence)]),
        "LETF" => (Sequence, &[("let proc ", Single), ("(", Single), (") = ", Single), (" in ", Sequence)]),
        "IF" => (Single, &[("if ", Single), (" then ", Single), (" else ", Single)]),
        "WHILE" => (Single, &[("while ", Single), (" do ", Single)]),
        "WRITE" => (Single, &[("write ", Single)]),
        "ASSIGN" => (Single, &[("", Single), (" := ", Single)]),
        "ASSIGNF" => (Single, &[("", BeforeDot), (".", Single), (" := ", Single)]),
        "NOT" => (Single, &[("not ", Operand)]),
        "FIELD" => (BeforeDot, &[("", BeforeDot), (".", Single)]),
        "RECORD" => (BeforeDot, &[("{", Single), ("}", Single)]),
        "CALLV" => (BeforeDot, &[("", Single), ("(", Single), (")", Single)]),
        "CALLR" => (BeforeDot, &[("", Single), ("<", Single), (">", Single)]),
        "UNIT" => (BeforeDot, &[("unit", Single)]),
        _ => return write_simple(out, term, room),
    };
    parenthesised(out, needs < room, |out| {
        for (index, (before, room)) in parts.iter().enumerate() {
            out.push_str(before);
            term.children().get(index).into_iter().for_each(|field| write(out, field, *room));
        }
    });
}

fn write_simple(out: &mut String, term: &Term, room: Room) {
    match term {
        Term::List(items) => separated(out, items.iter(), ", ", |out, item| write(out, item, Room::Single)),
        Term::Tuple(parts) => separated(out, parts.iter(), " := ", |out, part| write(out, part, Room::Single)),
        _ if term.children().len() == 2 => {
            let least = if room >= Room::Operand { OPERATORS.tightest() } else { 0 };
            OPERATORS.write(out, term, least, &|out, operand| write(out, operand, Room::Operand));
        }
        _ => write_atom(out, term),
    }
}

fn write_code(out: &mut String, code: &Term) {
    out.push_str(&Host::OCaml.text(code));
}
