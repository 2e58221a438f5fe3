//! IMP, a stack machine with relative jumps, and the compilers `acomp`, `bcomp` and `ccomp`.

mod compile;
mod generate;
pub(crate) mod machine;
mod properties;
mod semantics;
mod syntax;
#[cfg(test)]
mod tests;
mod text;

pub(crate) use properties::theorem;
pub use syntax::{AExp, BExp, Com, Instr};

use super::every_name;
use crate::limits::with_deep_stack;
use crate::property::{Cache, Language, Machine};
use crate::term::Syntax;

pub(crate) static LANGUAGE: Language = Language {
    name: "imp",
    summary: "IMP, compiled to a stack machine with relative jumps",
    extension: "imp",
    program: Com::shape,
    machine: Some(Machine {
        code: Vec::<Instr>::shape,
        rules: &[machine::ARITHMETIC_RULES, machine::STORE_RULES, machine::JUMP_RULES],
        notation: text::CODE_NOTATION,
    }),
    lacks: &[],
    notation: text::NOTATION,
    well_scoped: crate::property::state_binds_enough,
    portable: |_| true,
    variables: every_name,
    source_rules: &[semantics::ARITHMETIC_RULES, semantics::BOOLEAN_RULES, semantics::COMMAND_RULES],
    state_properties: properties::properties,
    cache: Cache::later(),
};

/// Code that pushes the value of `a`.
pub fn acomp(a: &AExp) -> Vec<Instr> {
    with_deep_stack(|| compile::acomp(a).into())
}

/// Code that skips `offset` further instructions if `b` is `jump_if`, and otherwise runs off its end.
pub fn bcomp(b: &BExp, jump_if: bool, offset: i64) -> Vec<Instr> {
    with_deep_stack(|| compile::bcomp(b, jump_if, offset).into())
}

/// The code of a command.
pub fn ccomp(c: &Com) -> Vec<Instr> {
    with_deep_stack(|| compile::ccomp(c).into())
}

/// IMP and its jump machine.
#[derive(Clone, Copy, Debug, Default)]
pub struct Imp;
