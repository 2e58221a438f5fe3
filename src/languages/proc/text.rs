//! How proc is written. One table gives the words of each construct, for reading and for writing.

use std::fmt::Write;

use super::{Expr, LANGUAGE, Stmt, Type};
use crate::languages::textual;
use crate::notation::constructors::Host;
use crate::notation::infix::{Infix, Level, read_atom, write_atom};
use crate::notation::{Comments, Parsed, Parser, Token, parenthesised, separated};
use crate::property::Notation;
use crate::term::{Constructor, Role, Shape, Syntax, Term};

pub(super) const NOTATION: Notation = Notation {
    host: Host::OCaml,
    comments: Comments::Dashes,
    read: |parser| read(parser, Stmt::shape()),
    write,
    call: |_, case| LANGUAGE.text(&case.program),
    remark: |_| None,
};

textual!(LANGUAGE, write => Stmt, Expr, Type);

const OPERATORS: Infix = Infix(&[
    Level::left(&[(Role::Or, &["!!", "||"])]),
    Level::left(&[(Role::And, &["&&"])]),
    Level::single(&[
        (Role::Eq, &["=="]),
        (Role::Ne, &["!="]),
        (Role::Le, &["<="]),
        (Role::Lt, &["<"]),
        (Role::Ge, &[">="]),
        (Role::Gt, &[">"]),
    ]),
    Level::left(&[(Role::BitOr, &["|"]), (Role::BitXor, &["^"])]),
    Level::left(&[(Role::BitAnd, &["&"])]),
    Level::left(&[(Role::Shl, &["<<"]), (Role::Shr, &[">>"])]),
    Level::left(&[(Role::Add, &["+"]), (Role::Sub, &["-"])]),
    Level::left(&[(Role::Mul, &["*"]), (Role::Div, &["/"]), (Role::Rem, &["%"])]),
]);

/// Each `_` is the next field. A list has commas between its items, and a pair a colon. The forms that start with a
/// word are read by that word; the others have code of their own below.
#[rustfmt::skip]
const FORMS: [(&str, &str); 48] = [
    ("Int", "int"), ("Void", "void"), ("Sized", "_"), ("Array", "array (_, _)"), ("Named", "_"),
    ("Pointer", "pointer (_)"), ("Reference", "reference (_)"), ("Callable", "callable"),

    ("Minus", "minus (_)"), ("Not", "not (_)"), ("Complement", "complement (_)"), ("Conditional", "choose (_, _, _)"),
    ("Step", "step (_, _)"), ("Call", "_ (_)"), ("Index", "_[_]"), ("Literal", "literal (_, _)"),
    ("Cast", "cast (_, _)"), ("Field", "_._"), ("Address", "address (_)"), ("Deref", "target (_)"), ("Zeros", "zeros"),
    ("Items", "[_]"), ("Nothing", "nothing"),

    ("Skip", "skip"), ("Assign", "_ := _"), ("Write", "write (_)"), ("Read", "read (_)"),
    ("If", "if _ then _ else _ fi"), ("While", "while _ do _ od"), ("Repeat", "repeat _ until _"),
    ("DoWhile", "loop _ whilst _"), ("Store", "_ := _"), ("Update", "update [_, _, _]"), ("Do", "do _"),
    ("For", "for _, _, _ do _ od"), ("Count", "count _ := _ _ _ do _ od"), ("Break", "break"),
    ("Continue", "continue"), ("Switch", "switch _ case _ end"), ("ElseIf", "chain _ then _ else _ fi"),
    ("BareIf", "bareif _ then _ else _ fi"), ("BareWhile", "barewhile _ do _ od"), ("Local", "var _: _ = _"),
    ("Block", "begin _ end"), ("Return", "return _"), ("Global", "global _: _ = _"),
    ("Function", "function _ (_): _ is _ end"), ("Nested", "nested _ (_): _ is _ end"),
];
const RECORD: (&str, &str) = ("Record", "record _ (_)");
/// What may follow the last statement of a sequence.
const CLOSERS: [&str; 8] = [")", "elif", "else", "fi", "od", "until", "whilst", "end"];

fn form(constructor: &Constructor) -> &'static str {
    FORMS.iter().chain([&RECORD]).find(|(name, _)| *name == constructor.name).map_or("", |(_, form)| form)
}

fn write(out: &mut String, term: &Term) {
    match (term, term.role()) {
        (Term::List(items), _) => separated(out, items.iter(), ", ", write),
        (Term::Tuple(parts), _) => separated(out, parts.iter(), ": ", write),
        (_, Role::Seq) => {
            let [first, second] = [0, 1].map(|at| &term.children()[at]);
            parenthesised(out, first.role() == Role::Seq, |out| write(out, first));
            out.push_str("; ");
            write(out, second);
        }
        (_, Role::Operation) => OPERATORS.write(out, term, 0, &write),
        (Term::Node(node), role) if !node.constructor.sort.is_token && !matches!(role, Role::Num | Role::Var) => {
            let is_one_armed = role == Role::If && term.children()[2].role() == Role::Skip;
            let mut words = if is_one_armed { "if _ then _ fi" } else { form(node.constructor) }.split('_');
            out.extend(words.next());
            for (field, word) in term.children().iter().zip(words) {
                // What comes before `[` or `.` is an operand.
                parenthesised(out, word.starts_with(['[', '.']) && field.role() == Role::Operation, |out| {
                    write(out, field)
                });
                out.push_str(word);
            }
        }
        (Term::Node(node), _) if node.constructor.sort.is_token => _ = write!(out, "{}", node.constructor.name),
        _ => write_atom(out, term),
    }
}

fn read(parser: &mut Parser<'_>, shape: Shape) -> Parsed {
    match shape {
        Shape::Name => parser.name(&CLOSERS),
        Shape::Int | Shape::Index => {
            let (place, n) = (parser.place(), Term::Int(parser.int()?));
            if shape.fits(&n) { Ok(n) } else { Err(parser.error_at(place, format!("this needs {}", shape.noun()))) }
        }
        Shape::List(item) => {
            let mut items = Vec::new();
            while ![")", "]", "end"].contains(&parser.text) && (items.is_empty() || parser.eat(",")) {
                items.push(read(parser, item())?);
            }
            Ok(Term::List(items.into()))
        }
        Shape::Tuple(parts) => {
            let first = read(parser, parts[0]())?;
            parser.expect(":")?;
            Ok(Term::Tuple([first, read(parser, parts[1]())?].into()))
        }
        _ if shape.fits(&Stmt::Skip.to_term()) => parser.sequence(&CLOSERS, |parser| parser.nested(statement)),
        _ if shape.fits(&Expr::Nothing.to_term()) => OPERATORS.read(parser, 0, &operand),
        _ if shape.fits(&Type::Int.to_term()) => parser.nested(a_type),
        _ => token(parser, shape).ok_or_else(|| parser.expected(shape.noun())),
    }
}

fn token(parser: &mut Parser<'_>, shape: Shape) -> Option<Term> {
    shape.heads().find(|head| parser.eat(head.name)).map(Constructor::leaf)
}

/// The construct of this shape that starts with the current word, if there is one. A word that is being assigned to,
/// or that lacks its parenthesis, is a variable.
fn by_form(parser: &mut Parser<'_>, shape: Shape) -> Option<Parsed> {
    let (word, next) = (parser.text, parser.peek());
    let starts = |head: &&Constructor| {
        let rest = form(head)
            .strip_prefix(word)
            .filter(|rest| !word.is_empty() && (word == "[" || !rest.starts_with(char::is_alphabetic)));
        rest.is_some_and(|rest| {
            word != "_"
                && (next != ":=" || rest.is_empty() && head.fields.is_empty() && !shape.fits(&Stmt::Skip.to_term()))
                && (!rest.starts_with(" (") || next == "(")
        })
    };
    let head = shape.heads().find(starts)?;
    let mut read_all = || {
        let mut words = form(head).split('_');
        let mut fields = Vec::new();
        for shape in head.field_shapes() {
            expect_words(parser, words.next().unwrap_or_default())?;
            fields.push(read(parser, shape)?);
        }
        expect_words(parser, words.next().unwrap_or_default())?;
        parser.admit(Term::node(head, fields))
    };
    Some(read_all())
}

fn expect_words(parser: &mut Parser<'_>, words: &str) -> Parsed<()> {
    let mut rest = words.trim_start();
    while !rest.is_empty() {
        let after = rest.strip_prefix(parser.text).filter(|_| parser.token != Token::End);
        let wanted = || format!("`{}`", rest.split_whitespace().next().unwrap_or_default());
        rest = after.ok_or_else(|| parser.expected(&wanted()))?.trim_start();
        parser.advance();
    }
    Ok(())
}

fn build(parser: &mut Parser<'_>, name: &str, fields: &[Term]) -> Parsed {
    let found = parser.grammar.0.iter().copied().find(|constructor| constructor.name == name);
    parser.admit(Term::node(found.expect("a constructor of proc"), fields))
}

fn a_type(parser: &mut Parser<'_>) -> Parsed {
    by_form(parser, Type::shape()).unwrap_or_else(|| match token(parser, super::Width::shape()) {
        Some(width) => build(parser, "Sized", &[width]),
        None => parser
            .name(&CLOSERS)
            .map_err(|_| parser.expected("a type"))
            .and_then(|name| build(parser, "Named", &[name])),
    })
}

fn operand(parser: &mut Parser<'_>) -> Parsed {
    let mut made = match (parser.text, by_form(parser, Expr::shape())) {
        (_, Some(made)) => made?,
        ("(", _) => parser.in_parentheses(|parser| read(parser, Expr::shape()))?,
        _ if parser.token == Token::Word && parser.peek() == "(" => {
            let f = parser.name(&CLOSERS)?;
            let arguments = parser.in_parentheses(|parser| read(parser, Vec::<Expr>::shape()))?;
            build(parser, "Call", &[f, arguments])?
        }
        _ => read_atom(parser, &CLOSERS)?,
    };
    loop {
        made = if parser.eat("[") {
            let index = read(parser, Expr::shape())?;
            parser.expect("]").and_then(|()| build(parser, "Index", &[made, index]))?
        } else if parser.eat(".") {
            let field = parser.name(&[])?;
            build(parser, "Field", &[made, field])?
        } else {
            return Ok(made);
        };
    }
}

fn statement(parser: &mut Parser<'_>) -> Parsed {
    match parser.text {
        "(" => parser.in_parentheses(|parser| read(parser, Stmt::shape())),
        "if" => conditional(parser).and_then(|made| parser.expect("fi").map(|()| made)),
        _ => by_form(parser, Stmt::shape()).unwrap_or_else(|| {
            let place = operand(parser).map_err(|_| parser.expected("a statement"))?;
            let value = parser.expect(":=").and_then(|()| read(parser, Expr::shape()))?;
            match place.view() {
                (Role::Var, [x]) => build(parser, "Assign", &[x.clone(), value]),
                _ => build(parser, "Store", &[place, value]),
            }
        }),
    }
}

/// From `if` or `elif` up to `fi`, as in sm-flow.
fn conditional(parser: &mut Parser<'_>) -> Parsed {
    parser.advance();
    let test = read(parser, Expr::shape())?;
    let yes = parser.expect("then").and_then(|()| read(parser, Stmt::shape()))?;
    let no = match parser.text {
        "elif" => parser.nested(conditional)?,
        "else" => parser.expect("else").and_then(|()| read(parser, Stmt::shape()))?,
        _ => Stmt::Skip.to_term(),
    };
    build(parser, "If", &[test, yes, no])
}
