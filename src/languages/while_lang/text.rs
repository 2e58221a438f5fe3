//! How While and M's code are written.

use super::{Aexp, Bexp, Inst, LANGUAGE, Stmt};
use crate::languages::textual;
use crate::notation::constructors::Host;
use crate::notation::infix::{plainest, write_atom};
use crate::notation::statements::{self, Spelling};
use crate::notation::{Comments, Parsed, Parser, Token, separated};
use crate::property::{CodeNotation, Notation, Part, Spec};
use crate::term::{Case, Content, Role, Syntax, Term};
use crate::text::{join, written};
use crate::value::Value;

pub(super) const CODE_NOTATION: CodeNotation = CodeNotation {
    for_course: |grammar, program| LANGUAGE.text(&plainest(grammar, program)),
    read_code,
    write_code: |out, code| separated(out, code.children(), " ", write_instruction),
    write_instruction,
};

pub(super) const NOTATION: Notation = Notation {
    host: Host::OCaml,
    comments: Comments::Bracketed,
    read: statements::read,
    write: |out, term| Spelling::Braces.write(out, term),
    call,
    remark: |term| {
        let remark = "The definition has no rules for read and print; the reference follows the usual convention.";
        (term.contains(Role::Read) || term.contains(Role::Write)).then_some(remark)
    },
};

textual!(LANGUAGE, |out, term| Spelling::Textbook.write(out, term) => Stmt, Aexp, Bexp);
textual!(write_instruction => Inst);

/// As the course prints it: `push(2)`, `mul`, `branch( noop, noop)`.
fn write_instruction(out: &mut String, inst: &Term) {
    write_with(out, inst, "mul", &|out, block| {
        for inst in block.children() {
            out.push(' ');
            write_instruction(out, inst);
        }
    });
}

/// As the definition writes the code of a configuration: `push(2) :: mult`, or `ε`.
pub(super) fn configuration_code(code: &[Inst]) -> String {
    fn block(out: &mut String, code: &Term) {
        out.push_str(if out.ends_with(',') { " " } else { "" });
        out.push_str(if code.children().is_empty() { "ε" } else { "" });
        separated(out, code.children(), " :: ", |out, inst| write_with(out, inst, "mult", &block));
    }
    written(|out| block(out, &code.to_vec().to_term()))
}

fn write_with(out: &mut String, inst: &Term, times: &str, block: &dyn Fn(&mut String, &Term)) {
    let name = inst.constructor().map_or("", |constructor| constructor.name);
    out.push_str(&if inst.role() == Role::Mul { times.to_owned() } else { name.to_lowercase() });
    crate::notation::parenthesised(out, !inst.children().is_empty(), |out| {
        separated(out, inst.children(), ",", |out, field| match field {
            Term::List(_) => block(out, field),
            _ => write_atom(out, field),
        });
    });
}

/// Reads both spellings, with spaces, `::`, `:` or `;` between instructions.
fn read_code(parser: &mut Parser<'_>) -> Parsed {
    let mut code = Vec::new();
    while parser.token != Token::End && !matches!(parser.text, "," | ")") {
        code.push(parser.nested(read_instruction)?);
        let _ = parser.eat("::") || parser.eat(":") || parser.eat(";");
    }
    Ok(Term::List(code.into()))
}

fn read_instruction(parser: &mut Parser<'_>) -> Parsed {
    let spelled = if parser.text == "mult" { "mul" } else { parser.text };
    let found = Inst::shape().heads().find(|head| head.name.eq_ignore_ascii_case(spelled));
    let constructor = found.ok_or_else(|| parser.expected(Inst::shape().noun()))?;
    parser.advance();
    let fields = match constructor.role {
        _ if constructor.fields.is_empty() => Vec::new(),
        Role::Num => vec![Term::Int(parser.in_parentheses(Parser::int)?)],
        Role::Var | Role::Assign => vec![parser.in_parentheses(|parser| parser.name(&[]))?],
        _ => parser.in_parentheses(|parser| {
            Ok(vec![read_code(parser)?, parser.expect(",").and_then(|()| read_code(parser))?])
        })?,
    };
    parser.admit(Term::node(constructor, fields))
}

fn call(spec: &Spec, case: &Case<Term>) -> String {
    let number = |n: &crate::value::Int| Host::OCaml.argument(&n.to_term());
    let bind = |rest, (x, n): (crate::value::Name, _)| format!("(state_bind {x:?} {} {rest})", number(n));
    let (term, state) = (Host::OCaml.argument(&case.program), case.state.iter().fold("state_empty".to_owned(), bind));
    let entry = |value: &Value| value.as_int().map_or_else(|| format!("T {value}"), |n| format!("Z {}", number(n)));
    match spec.part {
        _ if spec.content == Content::Expression => format!("While.{term};;"),
        Part::Compiler => format!("Translation.trans While.({});;", Host::OCaml.text(&case.program)),
        Part::Interpreter | Part::Toolchain => format!("While.(eval_stmt {term} {state});;"),
        Part::Machine => format!("M.(next ({term}, [{}], {state}));;", join(case.stack.iter().rev().map(entry), "; ")),
    }
}
