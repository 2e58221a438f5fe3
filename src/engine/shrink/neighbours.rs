//! One step of shrinking, for libraries that drive it themselves, and for finding a cliff.

use super::asking::fingerprint;
use super::order::Rank;
use super::{Context, Pass, Shrinker, Site, TIERS, numbers};
use crate::engine::judged::Prepared;
use crate::engine::oracle::Oracle;
use crate::engine::size::Size;
use crate::term::{Case, Term};

/// The candidates of one step have about this many nodes in all. Those libraries give up after about a thousand tries,
/// and a large case has enough to lose by the first passes.
const MOST_NODES: usize = 6_000;
/// However large a case is, this many are proposed.
const FEWEST: usize = 24;

/// In the search for a cliff: how many proposals are looked at, how many of them are run, and how many are kept.
const NEAREST: (usize, usize, usize) = (5_000, 300, 8);

/// The cases one step smaller than `case`, likeliest first.
pub(crate) fn neighbours(oracle: &Oracle<'_>, case: &Case<Term>) -> Vec<Case<Term>> {
    let best = oracle.run_reference(case.clone());
    let context = &Context::unsteered(oracle, &best);
    let (sites, most) = (context.sites(), FEWEST.max(MOST_NODES / case.program.size().max(1)));
    proposals(context, &sites).filter_map(|candidate| Some(context.prepare(candidate)?.case)).take(most).collect()
}

impl Shrinker<'_, '_> {
    /// The cases that are only just smaller than the least, in nodes or in steps; and the smallest that is one step away.
    pub fn nearest_and_smallest(&self) -> (Vec<Prepared>, Option<Prepared>) {
        let (context, size) = (&self.context(), |prepared: &Prepared| Size::of(self.oracle.spec(), prepared));
        let (sites, own) = (context.sites(), size(&self.best));
        let mut all = Vec::from_iter(proposals(context, &sites).take(NEAREST.0));
        all.sort_by_key(|case| case.program.size());
        let smallest = all.iter().find_map(|case| context.prepare(case.clone()));
        let least = Size { nodes: own.nodes * 3 / 4, steps: own.steps * 3 / 4 };
        let is_near = |it: &Prepared| least.is_within(size(it)) && size(it).is_within(own) && size(it) != own;
        // Many keep all the nodes, so those are taken apart from the rest, lest they crowd them out.
        let (as_large, smaller): (Vec<_>, Vec<_>) =
            all.into_iter().rev().partition(|it| it.program.size() == own.nodes);
        let tried = as_large.into_iter().take(NEAREST.1).chain(smaller.into_iter().take(NEAREST.1));
        let mut near = Vec::from_iter(tried.filter_map(|case| context.prepare(case)).filter(is_near));
        near.sort_by_key(|it| std::cmp::Reverse((size(it).steps, size(it).nodes)));
        near.truncate(NEAREST.2);
        (near, smallest)
    }
}

/// What the passes propose that is smaller than the least case, each once.
fn proposals<'c>(context: &'c Context<'_, '_>, sites: &'c [Site]) -> impl Iterator<Item = Case<Term>> + 'c {
    let (rank, mut seen) = (Rank::of(context.case()), rustc_hash::FxHashSet::default());
    let of_pass =
        move |pass: &'static Pass| -> Box<dyn Iterator<Item = Case<Term>>> {
            match pass {
                Pass::Whole(propose) => Box::new(propose(context).into_iter()),
                Pass::Local(propose) => Box::new(sites.iter().flat_map(move |site| {
                    propose(context, site).into_iter().map(move |new| context.with_part(site, new))
                })),
                Pass::Search(_) => Box::new(std::iter::empty()),
            }
        };
    let (early, late) = (TIERS[..2].iter().copied().flatten(), TIERS[2].iter());
    let lower_numbers = std::iter::once_with(|| numbers::halvings(context.case())).flatten();
    let all = early.flat_map(of_pass).chain(lower_numbers).chain(late.flat_map(of_pass));
    let is_smaller = move |candidate: &Case<Term>| match candidate.program.size().cmp(&rank.size) {
        std::cmp::Ordering::Equal => Rank::of(candidate) < rank,
        order => order.is_lt(),
    };
    all.filter(is_smaller).filter(move |candidate| seen.insert(fingerprint(candidate)))
}
