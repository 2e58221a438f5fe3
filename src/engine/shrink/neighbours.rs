//! One step of shrinking, for libraries that drive it themselves.

use super::super::Oracle;
use super::super::steering::UNSTEERED;
use super::asking::fingerprint;
use super::order::Rank;
use super::{Context, Pass, TIERS, numbers};
use crate::term::{Case, Term};

/// The candidates of one step have about this many nodes in all. Those libraries give up after about a thousand tries,
/// and a large case has enough to lose by the first passes.
const MOST_NODES: usize = 6_000;
/// However large a case is, this many are proposed.
const FEWEST: usize = 24;

/// The cases one step smaller than `case`, likeliest first.
pub(crate) fn neighbours(oracle: &Oracle<'_>, case: &Case<Term>) -> Vec<Case<Term>> {
    let best = oracle.run_reference(case.clone());
    let context =
        &Context { oracle, best: &best, without: oracle.without | oracle.spec().without, steering: &UNSTEERED };
    let (sites, rank, mut seen) = (context.sites(), Rank::of(case), rustc_hash::FxHashSet::default());
    let proposals =
        |pass: &'static Pass| -> Box<dyn Iterator<Item = Case<Term>>> {
            match pass {
                Pass::Whole(propose) => Box::new(propose(context).into_iter()),
                Pass::Local(propose) => Box::new(sites.iter().flat_map(move |site| {
                    propose(context, site).into_iter().map(move |new| context.with_part(site, new))
                })),
                Pass::Search(_) => Box::new(std::iter::empty()),
            }
        };
    let (early, late) = (TIERS[..2].iter().copied().flatten(), TIERS[2].iter());
    let lower_numbers = std::iter::once_with(|| numbers::halvings(case)).flatten();
    let all = early.flat_map(proposals).chain(lower_numbers).chain(late.flat_map(proposals));
    let is_smaller = |candidate: &Case<Term>| match candidate.program.size().cmp(&rank.size) {
        std::cmp::Ordering::Equal => Rank::of(candidate) < rank,
        order => order.is_lt(),
    };
    let fresh = all.filter(is_smaller).filter(|candidate| seen.insert(fingerprint(candidate)));
    fresh
        .filter_map(|candidate| Some(context.prepare(candidate)?.case))
        .take(FEWEST.max(MOST_NODES / rank.size.max(1)))
        .collect()
}
