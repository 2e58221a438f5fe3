//! How IMP and its code are written. The course's own notation is Haskell's.

use super::{AExp, BExp, Com, Instr, LANGUAGE};
use crate::languages::textual;
use crate::notation::Comments;
use crate::notation::constructors::Host;
use crate::notation::statements::{self, Spelling};
use crate::property::{CodeNotation, Notation, Operation, Part, Spec};
use crate::term::{Case, Syntax, Term};
use crate::text::join;

pub(super) const CODE_NOTATION: CodeNotation = CodeNotation {
    for_course: |_, program| Host::Haskell.text(program),
    read_code: |parser| Host::Haskell.read_phrase(parser, Vec::<Instr>::shape()),
    write_code,
    write_instruction: write_code,
};

pub(super) const NOTATION: Notation =
    Notation { host: Host::Haskell, comments: Comments::Dashes, read: statements::read, write, call, remark: |_| None };

textual!(LANGUAGE, write => Com, AExp, BExp);
textual!(write_code => Instr);

fn write(out: &mut String, term: &Term) {
    Spelling::Keywords.write(out, term);
}

fn write_code(out: &mut String, code: &Term) {
    out.push_str(&Host::Haskell.text(code));
}

fn call(spec: &Spec, case: &Case<Term>) -> String {
    let term = Host::Haskell.argument(&case.program);
    let state = format!("Data.Map.fromList [{}]", join(case.state.iter().map(|(x, n)| format!("({x:?},{n})")), ","));
    let configuration = format!("(0, {state}, [{}])", join(case.stack.iter().rev(), ","));
    match (spec.part, case.jump, case.program.children()) {
        (Part::Compiler, Some(jump), _) => {
            format!("bcomp {term} {} {}", if jump.when { "True" } else { "False" }, jump.offset)
        }
        (Part::Compiler, None, _) => format!("{} {term}", if spec.op == Operation::Acomp { "acomp" } else { "ccomp" }),
        (Part::Interpreter | Part::Toolchain, ..) => format!("{} {term} ({state})", spec.op.name()),
        (Part::Machine, _, [only]) if spec.op != Operation::ExecWhole => {
            format!("iexec {} {configuration}", Host::Haskell.argument(only))
        }
        (Part::Machine, ..) => format!("exec {term} {configuration}"),
    }
}
