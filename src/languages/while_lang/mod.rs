//! While, the abstract machine M, and the translation T between them.

mod compile;
mod continuation;
mod generate;
mod machine;
mod properties;
mod semantics;
mod small_step;
mod syntax;
#[cfg(test)]
mod tests;
mod text;

pub use syntax::{Aexp, Bexp, Inst, Stmt};

use super::every_name;
use crate::limits::with_deep_stack;
use crate::property::{Cache, Language, Machine};
use crate::term::Syntax;

pub(crate) static LANGUAGE: Language = Language {
    name: "while",
    summary: "While with read and print, compiled to the structured stack machine M",
    extension: "while",
    program: Stmt::shape,
    machine: Some(Machine {
        code: Vec::<Inst>::shape,
        rules: &[machine::EXPRESSION_RULES, machine::STATEMENT_RULES],
        notation: text::CODE_NOTATION,
    }),
    lacks: &[],
    notation: text::NOTATION,
    well_scoped: crate::property::state_binds_enough,
    portable: |_| true,
    variables: every_name,
    source_rules: &[semantics::EXPRESSION_RULES, semantics::STATEMENT_RULES],
    state_properties: properties::properties,
    cache: Cache::later(),
};

/// T(S): the code of a statement.
pub fn compile(program: &Stmt) -> Vec<Inst> {
    with_deep_stack(|| compile::statement(program).into())
}

/// While and the machine M.
#[derive(Clone, Copy, Debug, Default)]
pub struct While;
