//! proc: sm-flow with functions, scopes, arrays, integer types, records, references and closures.
//!
//! It is the common core of the languages that people write compilers for. It has a reference interpreter and no
//! machine. A toolchain's description makes a *dialect* of it, and real compilers are its independent check.

mod check;
mod dialect;
mod features;
mod generate;
mod integers;
mod literals;
mod lower;
mod properties;
mod semantics;
mod simplify;
mod syntax;
#[cfg(test)]
mod tests;
mod text;
mod tree;
mod whole;

pub(crate) use check::{Facts, check};
pub(crate) use dialect::{Dialect, Form, Logic, Order, Restriction, Rules, Shadowing, forms_for, named};
pub(crate) use features::{Feature, Features};
pub(crate) use integers::{Conversions, Division, IntType, Integers};
pub(crate) use properties::{InDialect, WITH_FEATURES, WITHOUT_FEATURES, toolchain_property};
pub use syntax::{Bound, Expr, Op, Step, Stmt, Type, Width};
pub(crate) use tree::{Section, address, token};
pub(crate) use whole::made_whole;

use crate::property::{Cache, Language};
use crate::term::{Case, Syntax, Term};

pub(crate) static LANGUAGE: Language = Language {
    name: "proc",
    summary: "sm-flow with functions, scopes, arrays, integer types, records, references and closures",
    extension: "proc",
    program: Stmt::shape,
    machine: None,
    lacks: &[],
    notation: text::NOTATION,
    well_scoped: |case| state_of(&case.program).is_some_and(|facts| binds(case, &facts)),
    portable: |_| true,
    variables: |program| state_of(program).map_or(Vec::new(), |facts| facts.state),
    source_rules: &[semantics::CORE_RULES, semantics::RULES],
    state_properties: properties::properties,
    cache: Cache::later(),
};

fn state_of(program: &Term) -> Option<Facts> {
    check(&Dialect::standard(), &Stmt::from_term(program)).ok()
}

fn binds(case: &Case<Term>, facts: &Facts) -> bool {
    facts.needed.iter().all(|name| case.state.get(*name).is_some())
}

/// The language with procedures. It has no machine, so it is for [`Check::interpreter`](crate::Check::interpreter)
/// and for the generators.
#[derive(Clone, Copy, Debug, Default)]
pub struct Proc;
