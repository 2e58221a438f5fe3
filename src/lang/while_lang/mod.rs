//! While, the abstract machine M, and the translation T between them.

mod compile;
mod generate;
mod laws;
mod machine;
mod mutants;
mod semantics;
mod small_step;
mod syntax;
#[cfg(test)]
mod tests;
mod text;

pub use compile::compile;
pub use syntax::{Aexp, Bexp, Inst, Stmt};

use super::{Built, Language, every_name};
use crate::term::Syntax;

pub(crate) static LANGUAGE: Language = Language {
    name: "while",
    summary: "While with read and print, compiled to the structured stack machine M",
    extension: "while",
    program: Stmt::shape,
    code: Vec::<Inst>::shape,
    lacks: 0,
    notation: text::NOTATION,
    well_scoped: crate::law::state_binds_enough,
    portable: |_| true,
    variables: every_name,
    source_rules: &[semantics::EXPRESSION_RULES, semantics::STATEMENT_RULES],
    machine_rules: &[machine::EXPRESSION_RULES, machine::STATEMENT_RULES],
    state_laws: laws::laws,
    mutants: mutants::MUTANTS,
    built: Built::later(),
};

crate::api::language_type! {
    /// While and the machine M.
    While(LANGUAGE): Stmt => Inst
}
