//! The passes that lower integers.

use super::{Context, Shrinker};
use crate::subject::CannotStart;
use crate::term::{Case, Jump, Term};
use crate::value::{Int, Value};

/// Every integer of a case, the offset of its jump last.
fn all(case: &Case<Term>) -> Vec<Int> {
    case.ints().cloned().chain(case.jump.map(|jump| jump.offset.into())).collect()
}

/// `case` with the integers at these places in `all` replaced.
fn with(case: &Case<Term>, changes: &[(usize, Int)]) -> Case<Term> {
    let mut places = 0..;
    let mut next = |old: &Int| {
        let place = places.next();
        changes.iter().find(|(at, _)| Some(*at) == place).map_or(old, |(_, new)| new).clone()
    };
    let program =
        case.program.rewrite(&mut |term| if let Term::Int(n) = term { Some(Term::Int(next(n))) } else { None });
    let state = case.state.iter().map(|(name, n)| (name, next(n))).collect();
    let input = case.input.iter().map(&mut next).collect();
    let mut stack: Vec<Value> =
        case.stack.iter().rev().map(|value| value.as_int().map_or(value.clone(), |n| next(n).into())).collect();
    stack.reverse();
    let jump = case.jump.map(|jump| Jump {
        offset: next(&jump.offset.into()).to_i64().filter(|n| *n >= 0).unwrap_or(jump.offset),
        ..jump
    });
    Case { program, state, input, stack, jump }
}

fn with_all(case: &Case<Term>, places: &[usize], new: &Int) -> Case<Term> {
    with(case, &places.iter().map(|at| (*at, new.clone())).collect::<Vec<_>>())
}

/// The places of each value that occurs more than once, and then each place alone.
fn groups(ints: &[Int]) -> Vec<Vec<usize>> {
    let places_of = |n: &Int| (0..ints.len()).filter(|at| ints[*at] == *n).collect::<Vec<_>>();
    let together = ints
        .iter()
        .enumerate()
        .map(|(at, n)| (at, places_of(n)))
        .filter(|(at, places)| places.len() > 1 && places[0] == *at);
    together.map(|(_, places)| places).chain((0..ints.len()).map(|at| vec![at])).collect()
}

/// Lowers equal integers together, then each alone.
pub(super) fn lower(shrinker: &mut Shrinker<'_, '_>) -> Result<(), CannotStart> {
    let count = all(&shrinker.best.case).len();
    if count > 8 {
        for range in super::structure::chunks(count).take_while(|range| range.len() > 4) {
            shrinker.consider(with_all(&shrinker.best.case, &range.collect::<Vec<_>>(), &Int::ZERO))?;
        }
    }
    groups(&all(&shrinker.best.case)).iter().try_for_each(|places| lower_together(shrinker, places))
}

fn lower_together(shrinker: &mut Shrinker<'_, '_>, places: &[usize]) -> Result<(), CannotStart> {
    let current = |shrinker: &Shrinker<'_, '_>| all(&shrinker.best.case).swap_remove(places[0]);
    let attempt =
        |shrinker: &mut Shrinker<'_, '_>, n: Int| shrinker.consider(with_all(&shrinker.best.case, places, &n));
    if current(shrinker).is_zero() {
        return Ok(());
    }
    for small in [0, 1, -1, 2, -2, 3] {
        if attempt(shrinker, small.into())? {
            return Ok(());
        }
    }
    let magnitude = current(shrinker).abs();
    let _ = attempt(shrinker, magnitude.clone())? || attempt(shrinker, magnitude - Int::ONE)?;
    let sign = Int::from(if current(shrinker).is_negative() { -1 } else { 1 });

    // Thresholds are mostly at a power of two, so the width is bisected before the value.
    let (mut too_narrow, mut wide_enough) = (1, current(shrinker).abs().width() as u32 - 1);
    while too_narrow + 1 < wide_enough {
        let exponent = (too_narrow + wide_enough) / 2;
        let power = Int::power_of_two(exponent);
        if attempt(shrinker, power.clone() * sign.clone())? || attempt(shrinker, (power + Int::ONE) * sign.clone())? {
            wide_enough = exponent;
        } else {
            too_narrow = exponent;
        }
    }
    if !attempt(shrinker, current(shrinker) - sign.clone())?
        && !attempt(shrinker, current(shrinker) - sign.clone() - sign.clone())?
    {
        return Ok(());
    }
    let mut too_small = Int::ZERO;
    while let Some(middle) =
        (too_small.clone() + current(shrinker).abs()).checked_div(2.into()).filter(|middle| *middle > too_small)
    {
        if !attempt(shrinker, middle.clone() * sign.clone())? {
            too_small = middle;
        }
    }
    Ok(())
}

/// Lowers one integer while another keeps their difference, sum or product, or swaps the two.
pub(super) fn shift_pairs(context: &Context<'_, '_>) -> Vec<Case<Term>> {
    let (case, ints) = (context.case(), all(context.case()));
    let mut found = Vec::new();
    if let Some(least) = ints.iter().filter(|n| !n.is_zero()).min_by_key(|n| n.abs()) {
        found.push(with(case, &ints.iter().map(|n| n.clone() - least.clone()).enumerate().collect::<Vec<_>>()));
    }
    for (first, second) in (0..ints.len())
        .take_while(|_| ints.len() <= 6)
        .flat_map(|first| (first + 1..ints.len()).map(move |second| (first, second)))
    {
        let (a, b) = (ints[first].clone(), ints[second].clone());
        let mut pairs = vec![(b.clone(), a.clone())];
        for low in [Int::ZERO, Int::ONE] {
            let drop = a.clone() - low.clone();
            pairs.extend(
                [b.clone() - drop.clone(), b.clone() + drop, Int::ONE - low.clone()].map(|other| (low.clone(), other)),
            );
        }
        if a.width() > 3 {
            let product = a.clone() * b.clone();
            pairs.extend([
                (Int::ONE, product.clone()),
                (2.into(), product),
                (b.abs(), a.abs()),
                (Int::ONE, a.abs().max(b.abs())),
            ]);
        }
        pairs.push((-a, -b));
        found.extend(pairs.into_iter().map(|(a, b)| with(case, &[(first, a), (second, b)])));
    }
    found
}

/// `case` with every 0 and 1 exchanged, and with every sign.
pub(super) fn mirrored(case: &Case<Term>) -> [Case<Term>; 2] {
    let each = |change: fn(Int) -> Int| with(case, &all(case).into_iter().map(change).enumerate().collect::<Vec<_>>());
    [each(|n| if n.is_negative() || n > Int::ONE { n } else { Int::ONE - n }), each(|n| -n)]
}

/// `case` with one of its first few integers replaced by one of `others`.
pub(super) fn each_replaced(case: &Case<Term>, others: &[Int]) -> Vec<Case<Term>> {
    let ints = all(case);
    let changes = (0..ints.len().min(5)).flat_map(|at| others.iter().map(move |n| (at, n.clone())));
    changes.filter(|(at, n)| ints[*at] != *n).map(|change| with(case, &[change])).collect()
}

/// `case` with one integer changed.
pub(super) fn variations(case: &Case<Term>) -> Vec<Case<Term>> {
    // A smaller program may need a larger count to reach the same limit.
    let large = all(case).into_iter().enumerate().filter(|(_, n)| n.width() > 4);
    let larger = large.map(|(at, n)| with(case, &[(at, n * 4.into())]));
    each_replaced(case, &[0, 1, -1].map(Int::from)).into_iter().chain(larger).collect()
}

/// Steps toward zero that need no feedback.
pub(super) fn halvings(case: &Case<Term>) -> Vec<Case<Term>> {
    let ints = all(case);
    let lower = |n: &Int| {
        let steps = std::iter::successors(n.clone().checked_div(2.into()), |step| step.clone().checked_div(2.into()));
        let nearer = steps.take_while(|step| !step.is_zero()).map(|step| n.clone() - step).take(140);
        [Int::ZERO, Int::ONE, n.abs()].into_iter().chain(nearer).collect::<Vec<_>>()
    };
    groups(&ints)
        .iter()
        .take(64)
        .flat_map(|places| lower(&ints[places[0]]).into_iter().map(|n| with_all(case, places, &n)))
        .collect()
}
