//! B, an expression language with records and recursive procedures, and a stack machine with frames for it.

mod compile;
mod derivation;
mod environment;
mod generate;
mod machine;
mod memory;
mod properties;
mod scope;
pub(crate) mod semantics;
mod syntax;
#[cfg(test)]
mod tests;
pub(crate) mod text;

pub use syntax::{Exp, Op};

use crate::limits::with_deep_stack;
use crate::property::{Cache, Language, Machine};
use crate::term::Syntax;

pub(crate) static LANGUAGE: Language = Language {
    name: "b",
    summary: "B, with records and procedures called by value or reference, compiled to a stack machine with frames",
    extension: "b",
    program: Exp::shape,
    machine: Some(Machine { code: Vec::<Op>::shape, rules: &[machine::RULES], notation: text::CODE_NOTATION }),
    lacks: &[],
    notation: text::NOTATION,
    well_scoped: |case| case.state.is_empty() && scope::survey(&case.program).is_closed(),
    portable: |program| scope::survey(program).is_portable(),
    variables: |program| scope::survey(program).free_variables,
    source_rules: &[semantics::RULES],
    state_properties: properties::properties,
    cache: Cache::later(),
};

/// The code of a program. It ends at its length, with the program's value on top of the stack.
pub fn compile(program: &Exp) -> Vec<Op> {
    with_deep_stack(|| compile::program(program))
}

/// B and its machine.
#[derive(Clone, Copy, Debug, Default)]
pub struct B;
