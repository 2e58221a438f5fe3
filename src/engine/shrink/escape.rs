//! Ways out of a local minimum: the enumeration below it, two changes at once, and a step uphill.
//! What they may cost grows with the size of the case, since a tiny one is seldom far from the least.

use super::super::enumerate::{self, Alphabet, Enumerator};
use super::order::Rank;
use super::{Context, Shrinker, names, numbers, structure};
use crate::subject::CannotStart;
use crate::term::{Case, Content, Term};
use crate::value::{Int, Name};

/// Larger cases have too many neighbours.
const LARGEST: usize = 24;
const LARGEST_ENUMERATED: usize = 8;
/// Below this size, the enumeration is all that is tried.
const SMALLEST_REWORKED: usize = 5;

/// Whether a smaller failing case was found and adopted.
pub(super) fn escape(shrinker: &mut Shrinker<'_, '_>) -> Result<bool, CannotStart> {
    let size = shrinker.rank.size;
    if size > LARGEST {
        return Ok(false);
    }
    if shrinker.first_of(enumerated(&shrinker.context()))? {
        return Ok(true);
    }
    let moves = moves(&shrinker.context());
    let smaller: Vec<_> = moves.iter().filter(|candidate| Rank::of(candidate) < shrinker.rank).cloned().collect();
    let most_effort = shrinker.most_effort;
    shrinker.most_effort =
        most_effort.min(shrinker.effort + if size < SMALLEST_REWORKED { 40 } else { 8 * (size as u64 - 2).pow(3) / 4 });
    let escaped = shrinker.first_of(smaller.iter().flat_map(adjusted))?
        || shrinker.first_of(smaller.iter().flat_map(numbers::variations))?
        || size >= SMALLEST_REWORKED && uphill(shrinker, moves)?;
    shrinker.most_effort = most_effort;
    Ok(escaped)
}

/// Changes to a case as a whole, which a change of shape often needs if it is still to fail.
fn adjusted(case: &Case<Term>) -> Vec<Case<Term>> {
    let negated = case.stack.iter().map(|value| value.clone().into_bool().map_or(value.clone(), |t| (!t).into()));
    let less_input = case.input.split_last().map_or(Vec::new(), |(_, rest)| rest.to_vec());
    let unbound = case.state.iter().take(2).map(|(name, _)| Case { state: case.state.without(name), ..case.clone() });
    let others = [
        Case { stack: negated.collect(), ..case.clone() },
        Case { input: less_input, ..case.clone() },
        names::one_variable(case),
    ];
    numbers::mirrored(case).into_iter().chain(others).chain(unbound).collect()
}

/// The least cases of the whole language, and then those with only the constructors and integers of this one.
fn enumerated(context: &Context<'_, '_>) -> Vec<Case<Term>> {
    let (case, size) = (context.case(), context.case().program.size());
    if size > LARGEST_ENUMERATED || !context.oracle.spec().enumerates {
        return Vec::new();
    }
    let mut narrow = Alphabet::smallest(context.without | case.program.constructors().complement());
    narrow.ints.extend(case.ints().find(|n| !narrow.ints.contains(n)).cloned());
    let (rank, most) = (Rank::of(case), if size <= SMALLEST_REWORKED { 100 } else { 1200 });
    let below = |alphabet| {
        let cases = enumerate::smallest(context.oracle, alphabet, size, 1600).concat();
        cases
            .into_iter()
            .filter(|candidate| Rank::of(candidate) < rank)
            .take(if context.oracle.spec().content == Content::Code { 4 * most } else { most })
    };
    let mut cases: Vec<_> = below(Alphabet::smallest(context.without)).chain(below(narrow)).collect();
    cases.sort_by_cached_key(Rank::of);
    cases
}

/// The cases one change away, larger ones included, least first.
fn moves(context: &Context<'_, '_>) -> Vec<Case<Term>> {
    let (program, sites) = (&context.case().program, context.sites());
    let procedures = program.procedures();
    let mut names: Vec<Name> = program.names().filter(|name| !procedures.contains(name)).collect();
    names.sort();
    names.dedup();
    names.truncate(2);
    names.extend(names.is_empty().then(|| crate::value::pool::name(0)));
    let mut enumerator = Enumerator::new(Alphabet { names, ..Alphabet::smallest(context.without) });
    let mut found = Vec::new();
    for site in &sites {
        let passes = [structure::delete, structure::hoist, structure::simplest, structure::rebuild, structure::reorder];
        let mut replacements: Vec<Term> = passes.iter().flat_map(|pass| pass(context, site)).collect();
        if program.size() >= SMALLEST_REWORKED && matches!(site.term, Term::Node(_)) {
            let small = (1..=site.term.size().clamp(2, 3))
                .filter_map(|size| enumerator.terms(site.shape, size).filter(|terms| terms.len() <= 100));
            replacements.extend(small.flat_map(|terms| terms.to_vec()));
        }
        let repeated = sites.iter().filter(|other| other.term == site.term).count() > 1;
        for new in replacements {
            found.extend(
                repeated.then(|| {
                    context.with_program(program.rewrite(&mut |part| (*part == site.term).then(|| new.clone())))
                }),
            );
            found.push(context.with_part(site, new));
        }
    }
    found.retain(|candidate| {
        candidate.program.size() <= program.size() + 2
            && super::site::fits_throughout(context.oracle.spec().shape, &candidate.program)
    });
    // What a move leaves unmentioned would only make the candidate look larger than it is.
    found.iter_mut().for_each(|candidate| {
        let mentioned = |name: &Name| candidate.program.names().any(|other| other == *name);
        let wanted = crate::term::scope::needed(&candidate.program)
            .into_iter()
            .filter(|_| !context.best.expected.is_stuck() && context.best.expected.value.is_none());
        let bound = candidate.state.unsorted().filter(|(name, _)| mentioned(name)).map(|(name, n)| (name, n.clone()));
        candidate.state = wanted.map(|name| (name, Int::ZERO)).chain(bound).collect();
    });
    found.sort_by_cached_key(Rank::of);
    found.dedup();
    found
}

/// Goes to a failing neighbour that is no smaller and of another outline, and sees whether the way down from there
/// ends lower.
fn uphill(shrinker: &mut Shrinker<'_, '_>, moves: Vec<Case<Term>>) -> Result<bool, CannotStart> {
    let (home, home_rank) = (shrinker.best.clone(), shrinker.rank.clone());
    let outline = |case: &Case<Term>| case.program.walk().filter_map(Term::constructor).collect::<Vec<_>>();
    let mut outlines = vec![outline(&home.case)];
    for candidate in moves {
        if outlines.contains(&outline(&candidate)) {
            continue;
        }
        let Some(neighbour) = shrinker.if_failing(candidate)? else { continue };
        outlines.push(outline(&neighbour.case));
        (shrinker.rank, shrinker.best) = (Rank::of(&neighbour.case), neighbour);
        // Hoisting first would often only undo the step.
        shrinker.apply(&super::Pass::Whole(super::values::inline))?;
        shrinker.descend(2)?;
        if shrinker.rank < home_rank {
            return Ok(true);
        }
        (shrinker.best, shrinker.rank) = (home.clone(), home_rank.clone());
    }
    Ok(false)
}
