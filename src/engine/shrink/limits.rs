//! The passes for faults that are limits: on the length of code, the number of names or the number of steps.
//!
//! Taking such a case apart ends at any of thousands of jumbles, none of which can lose a node. These passes propose
//! the plainest program that is as large in the same way, and trim that to the limit.

use super::{Context, Shrinker, names, numbers};
use crate::subject::CannotStart;
use crate::term::{Case, Content, Grammar, Role, Term, fold, scope};
use crate::value::pool;

/// A counterexample with this many steps, or names, is likely to need them.
const LONG_RUN: i64 = 100;
const MANY_NAMES: usize = 8;
const HUGE: usize = 400;
/// No program is made much deeper than it was, past this: subjects and readers of JSON overflow their stacks.
const HARMLESS_DEPTH: usize = 200;

/// Ways to fill a number of nodes.
#[derive(Clone, Copy)]
enum Filler {
    /// `0 + 0 + …`, in brackets of a bounded length.
    Sum,
    /// One chain, which needs as deep a stack as can be: on one machine if it leans left, on another if right.
    Chain { leans_left: bool },
    /// `while false do while false do …`
    Nest,
    /// Statements with this role, one after another.
    Run(Role),
}

const FILLERS: [Filler; 7] = [
    Filler::Sum,
    Filler::Chain { leans_left: true },
    Filler::Chain { leans_left: false },
    Filler::Nest,
    Filler::Run(Role::Assign),
    Filler::Run(Role::While),
    Filler::Run(Role::If),
];

/// The passes below, ahead of their turn, since taking a huge case apart could use up all the effort allowed. Without
/// this, a limit of 128 variables ends at 688 nodes, and not at 194.
pub(super) fn first_if_huge(shrinker: &mut Shrinker<'_, '_>) -> Result<(), CannotStart> {
    let plainer = |context: Context<'_, '_>| [names_in_pairs(&context), one_long_loop(&context)].concat();
    if shrinker.rank.size < HUGE || shrinker.first_of(plainer(shrinker.context()))? {
        return Ok(());
    }
    plain_bulk(shrinker)
}

/// Looks for the least amount of each filler that fails, alone or under a guard.
pub(super) fn plain_bulk(shrinker: &mut Shrinker<'_, '_>) -> Result<(), CannotStart> {
    let guards = [None, Some(Role::While), Some(Role::If)];
    for (guard, filler) in guards.into_iter().flat_map(|guard| FILLERS.map(|filler| (guard, filler))) {
        if shrinker.context().is_small() || shrinker.oracle.spec().content == Content::Code || shrinker.is_spent() {
            break;
        }
        let (mut too_few, mut enough) = (0, shrinker.rank.size);
        let mut attempt = |nodes: usize| -> Result<bool, CannotStart> {
            let Some(case) = bulk(&shrinker.context(), guard, filler, nodes) else { return Ok(false) };
            let fails = shrinker.if_failing(case.clone())?.is_some();
            shrinker.consider(case).map(|_| fails)
        };
        if !attempt(enough)? {
            continue;
        }
        while too_few + 1 < enough {
            let middle = too_few.midpoint(enough);
            *(if attempt(middle)? { &mut enough } else { &mut too_few }) = middle;
        }
    }
    Ok(())
}

/// A program of at most this many `nodes`. `None` if it cannot be written.
fn bulk(context: &Context<'_, '_>, guard: Option<Role>, filler: Filler, nodes: usize) -> Option<Case<Term>> {
    let (spec, deepest) = (context.oracle.spec(), context.case().program.depth().max(HARMLESS_DEPTH));
    let grammar = spec.lang.grammar();
    let (zero, never, nothing) =
        (grammar.num(0)?, fold::literal(grammar, &false.into())?, grammar.sequence(Vec::new()));
    let statement = |e: Term| match spec.shape.fits(&e) {
        true => Some(e),
        false => grammar.make(Role::Assign, &[Term::Name(pool::name(0)), e]),
    };
    let under = |role, inner: Term| match role {
        Role::While => grammar.make(role, &[never.clone(), inner]),
        Role::If => grammar.make(role, &[never.clone(), inner, nothing.clone()?]),
        _ => statement(zero.clone()),
    };
    let sum = |terms: &[Term], leans_left: bool| {
        let add = |sum, term: &Term| {
            grammar.make(Role::Add, &if leans_left { [sum, term.clone()] } else { [term.clone(), sum] })
        };
        terms[1..].iter().try_fold(terms[0].clone(), add)
    };
    let room =
        nodes.checked_sub(guard.map_or(0, |role| 2 + usize::from(role == Role::If))).filter(|room| *room >= 4)?;
    let zeros = vec![zero.clone(); room / 2];
    let filled = match filler {
        Filler::Sum => {
            let brackets: Option<Vec<_>> = zeros.chunks(HARMLESS_DEPTH / 2).map(|some| sum(some, true)).collect();
            statement(sum(&brackets?, true)?)?
        }
        Filler::Chain { leans_left } => statement(sum(&zeros[..deepest.min(room / 2) - 1], leans_left)?)?,
        Filler::Nest => {
            (1..deepest.min(room.div_ceil(2))).try_fold(nothing.clone()?, |inner, _| under(Role::While, inner))?
        }
        Filler::Run(role) => {
            let one = under(role, nothing.clone()?)?;
            grammar.sequence(vec![one.clone(); deepest.min((room + 1) / (one.size() + 1))])?
        }
    };
    let program = guard.map_or(Some(filled.clone()), |role| under(role, filled))?;
    Some(Case { stack: context.case().stack.clone(), ..Case::new(program) })
}

/// The same names in the same order, two to an assignment, and each with a value of its own.
pub(super) fn names_in_pairs(context: &Context<'_, '_>) -> Vec<Case<Term>> {
    let (grammar, names) = (context.oracle.spec().lang.grammar(), names::distinct(context.case()));
    if names.len() < MANY_NAMES {
        return Vec::new();
    }
    let assignment = |pair: &[_]| {
        let value = pair.get(1).map_or_else(|| grammar.num(0), |name| grammar.var(*name))?;
        grammar.make(Role::Assign, &[Term::Name(pair[0]), value])
    };
    let statements: Option<Vec<Term>> = names.rchunks(2).rev().map(assignment).collect();
    let program = statements.and_then(|statements| grammar.sequence(statements));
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
    count_down(context.oracle.spec().lang.grammar()).into_iter().chain(innermost).flat_map(stretched).collect()
}

fn count_down(grammar: &Grammar) -> Option<Term> {
    let (name, x) = (Term::Name(pool::name(0)), grammar.var(pool::name(0))?);
    let operands = [grammar.num(0)?, x.clone()];
    let guard = grammar.make(Role::Le, &operands).or_else(|| grammar.make(Role::Lt, &operands))?;
    grammar.make(
        Role::While,
        &[guard, grammar.make(Role::Assign, &[name, grammar.make(Role::Add, &[grammar.num(-1)?, x])?])?],
    )
}
