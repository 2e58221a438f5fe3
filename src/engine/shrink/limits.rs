//! The passes for faults that are limits: on the length of code, the number of names or the number of steps.
//!
//! Taking such a case apart ends at any of thousands of jumbles, none of which can lose a node. These passes propose
//! the plainest program that is as large in the same way, and the others then trim it to the limit.

use super::{Context, names, numbers};
use crate::term::{Case, Kit, Role, Term, fold, scope};
use crate::value::pool;

/// A counterexample with this many steps, or names, is likely to need them.
const LONG_RUN: i64 = 100;
const MANY_NAMES: usize = 8;

/// A sum of zeros or a run of assignments as large as the program, alone or under a guard.
pub(super) fn plain_bulk(context: &Context<'_, '_>) -> Vec<Case<Term>> {
    let (about, size) = (context.trial.about(), context.case().program.size());
    let kit = about.lang.kit();
    let Some(zero) = kit.num(0).filter(|_| !context.is_small() && about.key != "code") else { return Vec::new() };
    let statement = |e: Term| match about.shape.fits(&e) {
        true => Some(e),
        false => kit.make(Role::Assign, &[Term::Name(pool::name(0)), e]),
    };
    let fillers = |nodes: usize| {
        let sum = |add: &dyn Fn(Term) -> [Term; 2]| {
            statement((1..nodes / 2).try_fold(zero.clone(), |sum, _| kit.make(Role::Add, &add(sum)))?)
        };
        let run = statement(zero.clone()).and_then(|one| kit.sequence(vec![one.clone(); nodes / (one.size() + 1)]));
        [sum(&|sum| [zero.clone(), sum]), sum(&|sum| [sum, zero.clone()]), run].into_iter().flatten()
    };
    let (never, nothing) = (fold::literal(kit, &false.into()), kit.sequence(Vec::new()));
    let skipped = fillers(size - 2).filter_map(|body| kit.make(Role::While, &[never.clone()?, body]));
    let avoided = fillers(size - 3).filter_map(|yes| kit.make(Role::If, &[never.clone()?, yes, nothing.clone()?]));
    let alone = |program| Case { stack: context.case().stack.clone(), ..Case::new(program) };
    fillers(size).chain(skipped).chain(avoided).map(alone).collect()
}

/// The same names in the same order, two to an assignment, and each with a value of its own.
pub(super) fn names_in_pairs(context: &Context<'_, '_>) -> Vec<Case<Term>> {
    let (kit, names) = (context.trial.about().lang.kit(), names::distinct(context.case()));
    let assignment = |pair: &[_]| {
        let value = pair.get(1).map_or_else(|| kit.num(0), |name| kit.var(*name))?;
        kit.make(Role::Assign, &[Term::Name(pair[0]), value])
    };
    let statements: Option<Vec<Term>> = names.chunks(2).map(assignment).collect();
    let program = statements.filter(|_| names.len() >= MANY_NAMES).and_then(|statements| kit.sequence(statements));
    let with_values =
        |program| Case { state: scope::needed(&program).into_iter().zip(1..).collect(), ..Case::new(program) };
    program.map(with_values).into_iter().collect()
}

/// A count down to zero, or one of the innermost loops alone, made to take about as many steps as the program did.
pub(super) fn one_long_loop(context: &Context<'_, '_>) -> Vec<Case<Term>> {
    let steps = i64::try_from(context.best.expected.steps).unwrap_or(0);
    if steps < LONG_RUN {
        return Vec::new();
    }
    let is_loop = |term: &&Term| matches!(term.role(), Role::While | Role::Repeat);
    let loops = context.case().program.walk().filter(is_loop);
    let innermost = loops.filter(|outer| outer.walk().filter(is_loop).count() == 1).take(3).cloned();
    let stretched = |alone: Term| {
        let turns = 1 + steps / alone.children().iter().map(|part| part.statements().len() as i64).sum::<i64>();
        let state = scope::needed(&alone).into_iter().map(|name| (name, 0)).collect();
        numbers::each_replaced(&Case { state, ..context.with_program(alone) }, &[turns.into(), (-turns).into()])
    };
    count_down(context.trial.about().lang.kit()).into_iter().chain(innermost).flat_map(stretched).collect()
}

fn count_down(kit: &Kit) -> Option<Term> {
    let (name, x) = (Term::Name(pool::name(0)), kit.var(pool::name(0))?);
    let operands = [kit.num(0)?, x.clone()];
    let guard = kit.make(Role::Le, &operands).or_else(|| kit.make(Role::Lt, &operands))?;
    kit.make(Role::While, &[guard, kit.make(Role::Assign, &[name, kit.make(Role::Add, &[kit.num(-1)?, x])?])?])
}
