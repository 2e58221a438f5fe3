//! The passes that move values between the program, the state, the input and the stack.

use super::Context;
use super::structure::chunks;
use crate::run::Run;
use crate::term::{Case, Content, Role, Term, fold};
use crate::value::Name;

/// Drops the variables that the program does not mention, the input that it does not read, and the stack.
pub(super) fn drop_unused(context: &Context<'_, '_>) -> Vec<Case<Term>> {
    let case = context.case();
    let mentioned: Vec<Name> = case.program.names().chain(context.oracle.property.needs().iter().copied()).collect();
    let state = case.state.unsorted().filter(|(name, _)| mentioned.contains(name)).map(|(name, n)| (name, n.clone()));
    let input = case.input[..context.best.expected.inputs_read.min(case.input.len())].to_vec();
    vec![
        Case { state: state.collect(), ..case.clone() },
        Case { input, ..case.clone() },
        Case { stack: Vec::new(), ..case.clone() },
    ]
}

/// Drops any variable, and any run of the input or of the stack.
pub(super) fn drop_each(context: &Context<'_, '_>) -> Vec<Case<Term>> {
    fn shorter<T: Clone>(items: &[T]) -> impl Iterator<Item = Vec<T>> {
        chunks(items.len()).take(100).map(|gone| [&items[..gone.start], &items[gone.end..]].concat())
    }
    let case = context.case();
    let states = case.state.iter().take(100).map(|(name, _)| Case { state: case.state.without(name), ..case.clone() });
    // Two programs would only seem to differ if one of them ran out of input.
    let inputs =
        shorter(&case.input).filter(|_| !context.oracle.spec().symmetric).map(|input| Case { input, ..case.clone() });
    let falsified =
        case.stack.iter().map(|value| if *value == true.into() { false.into() } else { value.clone() }).collect();
    states
        .chain(inputs)
        .chain(shorter(&case.stack).chain([falsified]).map(|stack| Case { stack, ..case.clone() }))
        .collect()
}

/// Each part of a condition, to jump on the other truth value. That is how a negation's operand is compiled.
pub(super) fn flip_the_jump(context: &Context<'_, '_>) -> Vec<Case<Term>> {
    let (case, shape) = (context.case(), context.oracle.spec().shape);
    let Some(flipped) = case.with_jump_flipped() else { return Vec::new() };
    case.program.walk().filter(|part| shape.fits(part)).take(100).map(|part| flipped.with(part.clone())).collect()
}

/// Runs the first statements, instructions or turns of a loop, and starts from where they end.
pub(super) fn run_the_beginning(context: &Context<'_, '_>) -> Vec<Case<Term>> {
    let (case, grammar) = (context.case(), context.oracle.spec().lang.grammar());
    let after = |from: &Case<Term>, first: Option<Term>, rest: Option<Term>| {
        let run = Some(context.oracle.property.expected(&from.with(first?), context.budget())).filter(Run::halted)?;
        let input = from.input[run.inputs_read..].to_vec();
        Some(Case { program: rest?, state: run.state, input, stack: run.stack, jump: from.jump })
    };
    let splits = |length: usize| {
        let halvings = std::iter::successors(Some(length / 2), |at| Some(at / 2));
        [length.saturating_sub(1), length.saturating_sub(2)].into_iter().chain(halvings.take(12)).filter(|at| *at > 0)
    };
    match (&case.program, case.program.view()) {
        (Term::List(code), _) => {
            let piece = |piece: &[Term]| Some(Term::List(piece.into()));
            splits(code.len()).filter_map(|at| after(case, piece(&code[..at]), piece(&code[at..]))).collect()
        }
        (_, (Role::Seq, _)) => {
            let statements: Vec<Term> = case.program.statements().into_iter().cloned().collect();
            let piece = |piece: &[Term]| grammar.sequence(piece.to_vec());
            splits(statements.len())
                .filter_map(|at| after(case, piece(&statements[..at]), piece(&statements[at..])))
                .collect()
        }
        (_, (Role::While, [_, body]) | (Role::Repeat, [body, _])) => {
            let turn = |from: &Case<Term>| after(from, Some(body.clone()), Some(body.clone()));
            let turns: Vec<_> =
                std::iter::successors(turn(case), turn).take(context.best.expected.steps.min(24) as usize).collect();
            [0, 1, 3, 7, 15, 23].into_iter().filter_map(|at| turns.get(at).cloned()).collect()
        }
        _ => Vec::new(),
    }
}

/// Replaces a variable with its value in the state, or with what is assigned to it.
pub(super) fn inline(context: &Context<'_, '_>) -> Vec<Case<Term>> {
    let (case, grammar) = (context.case(), context.oracle.spec().lang.grammar());
    if context.oracle.spec().content == Content::Code {
        return Vec::new();
    }
    let substitute = |term: &Term, name: Name, new: &Term| {
        term.rewrite(&mut |part| matches!(part.view(), (Role::Var, [Term::Name(x)]) if *x == name).then(|| new.clone()))
    };
    let mut found = Vec::new();
    for (name, value) in case.state.iter().take(40) {
        found.extend(
            grammar.num(value.clone()).map(|new| Case {
                state: case.state.without(name),
                ..case.with(substitute(&case.program, name, &new))
            }),
        );
    }
    for site in context.sites().iter().take(400) {
        let (name, value, rest) = match site.term.view() {
            (Role::Let, [Term::Name(name), value, body]) => (name, value, body),
            (Role::Seq, [first, rest]) => match first.view() {
                (Role::Assign, [Term::Name(name), value]) => (name, value, rest),
                _ => continue,
            },
            _ => continue,
        };
        let folded = fold::value(value, &case.state).and_then(|value| fold::literal(grammar, &value));
        found.extend(
            [Some(value.clone()), folded]
                .into_iter()
                .flatten()
                .map(|new| context.with_part(site, substitute(rest, *name, &new))),
        );
    }
    found
}
