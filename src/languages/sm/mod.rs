//! sm, a straight-line language with input and output, and sm-flow, which adds control flow. They share their types:
//! sm is sm-flow without `Skip`, `If`, `While` and `Repeat`, and its code has no labels or jumps.

mod compile;
mod generate;
mod machine;
mod native;
mod properties;
mod semantics;
mod syntax;
#[cfg(test)]
mod tests;
mod text;

pub use syntax::{Condition, Expr, Insn, Op, Stmt};

use super::every_name;
use crate::limits::with_deep_stack;
use crate::property::{Cache, Language, Machine};
use crate::term::Syntax;

pub(crate) static STRAIGHT: Language = language(false);
pub(crate) static FLOW: Language = language(true);

const fn language(flow: bool) -> Language {
    Language {
        name: if flow { "sm-flow" } else { "sm" },
        summary: match flow {
            true => "sm with if, while, repeat and for, compiled to a stack machine with labels",
            false => "straight-line programs with input and output, compiled to a stack machine",
        },
        extension: "expr",
        program: Stmt::shape,
        machine: Some(Machine {
            code: Vec::<Insn>::shape,
            rules: if flow { &[machine::RULES, machine::FLOW_RULES] } else { &[machine::RULES] },
            notation: text::CODE_NOTATION,
        }),
        lacks: if flow { &[] } else { syntax::FLOW_ONLY },
        notation: text::NOTATION,
        well_scoped: crate::property::state_binds_enough,
        portable: |_| true,
        variables: every_name,
        source_rules: match flow {
            true => &[semantics::OPERATOR_RULES, semantics::RULES, semantics::FLOW_RULES],
            false => &[semantics::OPERATOR_RULES, semantics::RULES],
        },
        state_properties: properties::properties,
        cache: Cache::later(),
    }
}

/// The code of a statement. It has labels only if the statement has control flow.
pub fn compile(program: &Stmt) -> Vec<Insn> {
    with_deep_stack(|| compile::statement(program, &mut compile::Labels::default()).into())
}

/// The straight-line language and its stack machine.
#[derive(Clone, Copy, Debug, Default)]
pub struct Sm;

/// sm with control flow, and its machine with labels.
#[derive(Clone, Copy, Debug, Default)]
pub struct SmFlow;
