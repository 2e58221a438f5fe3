//! IMP, a stack machine with relative jumps, and the compilers `acomp`, `bcomp` and `ccomp`.

mod compile;
mod generate;
mod laws;
mod machine;
mod mutants;
mod semantics;
mod syntax;
#[cfg(test)]
mod tests;
mod text;

pub use compile::{acomp, bcomp, ccomp};
pub(crate) use laws::theorem;
pub use syntax::{AExp, BExp, Com, Instr};

use super::{Built, Language, every_name};
use crate::term::Syntax;

pub(crate) static LANGUAGE: Language = Language {
    name: "imp",
    summary: "IMP, compiled to a stack machine with relative jumps",
    extension: "imp",
    program: Com::shape,
    code: Vec::<Instr>::shape,
    lacks: 0,
    notation: text::NOTATION,
    well_scoped: crate::law::state_binds_enough,
    portable: |_| true,
    variables: every_name,
    source_rules: &[semantics::ARITHMETIC_RULES, semantics::BOOLEAN_RULES, semantics::COMMAND_RULES],
    machine_rules: &[machine::ARITHMETIC_RULES, machine::STORE_RULES, machine::JUMP_RULES],
    state_laws: laws::laws,
    mutants: mutants::MUTANTS,
    built: Built::later(),
};

crate::api::language_type! {
    /// IMP and its jump machine.
    Imp(LANGUAGE): Com => Instr
}
