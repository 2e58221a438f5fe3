//! Shrinking: named passes propose smaller cases, under one total order, until none of them fails.

mod asking;
mod escape;
mod limits;
mod names;
mod neighbours;
mod numbers;
mod order;
mod restart;
mod site;
mod structure;
mod values;

use std::time::Instant;

use rustc_hash::{FxHashMap, FxHashSet};

pub(super) use self::asking::SLOW_CRASH;
pub(crate) use self::neighbours::neighbours;
use self::order::Rank;
pub(super) use self::site::Site;
use super::enumerate::{self, Alphabet};
use super::judged::{Judged, Prepared};
use super::oracle::Oracle;
use super::steering::{Steering, UNSTEERED};
use crate::property::Kind;
use crate::run::{Budget, Stop};
use crate::subject::CannotStart;
use crate::term::{Case, ConstructorSet, Term};

/// The calls that one phase of shrinking may make, with those on large cases counted several times.
const MOST_EFFORT: u64 = 6_000;

/// The nodes of the cases that are tried before any pass, and how many they may be.
const TINY: (usize, usize) = (4, 300);

/// The passes whose cost is quadratic wait until a case is this small.
pub(super) const SMALL: usize = 40;

/// What a pass knows.
pub(super) struct Context<'s, 'a> {
    pub oracle: &'s Oracle<'a>,
    pub best: &'s Prepared,
    /// The constructors that no candidate may have.
    pub without: ConstructorSet,
    /// The known faults, into which no candidate may slide.
    pub steering: &'s Steering,
}

enum Pass {
    /// Proposes whole cases.
    Whole(fn(&Context<'_, '_>) -> Vec<Case<Term>>),
    /// Proposes replacements for one part of the program.
    Local(fn(&Context<'_, '_>, &Site) -> Vec<Term>),
    /// Searches, with each candidate depending on the verdict of the last.
    Search(fn(&mut Shrinker<'_, '_>) -> Result<(), CannotStart>),
}

/// Each tier runs only once those before it have nothing to offer.
const TIERS: [&[Pass]; 3] = [
    &[
        Pass::Whole(values::drop_unused),
        Pass::Search(limits::first_if_huge),
        Pass::Local(structure::delete),
        Pass::Whole(values::run_the_beginning),
        Pass::Local(structure::hoist),
        Pass::Whole(structure::splice),
        Pass::Whole(|context| context.oracle.property.simpler(context.case(), context.budget())),
        Pass::Whole(limits::one_long_loop),
        Pass::Search(limits::plain_bulk),
        Pass::Local(structure::simplest),
    ],
    &[
        Pass::Whole(limits::names_in_pairs),
        Pass::Whole(values::inline),
        Pass::Local(structure::equal_parts_together),
        Pass::Whole(structure::drop_parameters),
        Pass::Whole(values::drop_each),
        Pass::Whole(values::flip_the_jump),
        Pass::Whole(names::canonical),
        Pass::Search(numbers::lower),
    ],
    &[
        Pass::Local(structure::rebuild),
        Pass::Local(structure::reorder),
        Pass::Local(structure::rotate),
        Pass::Local(structure::graft),
        Pass::Whole(names::merge),
        Pass::Whole(names::shorten),
        Pass::Whole(numbers::shift_pairs),
    ],
];

pub(super) struct Shrinker<'s, 'a> {
    oracle: &'s Oracle<'a>,
    steering: &'s Steering,
    without: ConstructorSet,
    on_progress: &'s (dyn Fn(usize) + Sync),
    best: Prepared,
    rank: Rank,
    /// By fingerprint, the whole verdict on each failing case that is small or may yet be the least.
    failures: FxHashMap<u64, Judged>,
    /// By fingerprint, the kind of failure of each case tried.
    verdicts: FxHashMap<u64, Option<Kind>>,
    wanted: Vec<Kind>,
    /// Whether to give up at a candidate that gets a wrong answer; and the first that did.
    pub stops_at_a_wrong_answer: bool,
    wrong_answer: Option<Judged>,
    /// The fingerprints of the cases whose verdicts have been used. A batch may have asked about more.
    used: FxHashSet<u64>,
    effort: u64,
    most_effort: u64,
    runaways: u64,
    nodes_tried: usize,
    until: Instant,
}

impl<'s, 'a> Shrinker<'s, 'a> {
    pub fn new(
        oracle: &'s Oracle<'a>,
        failing: Prepared,
        steering: &'s Steering,
        until: Instant,
        on_progress: &'s (dyn Fn(usize) + Sync),
    ) -> Self {
        on_progress(failing.case.program.size());
        Self {
            oracle,
            steering,
            without: steering.banned | oracle.without | oracle.spec().without,
            on_progress,
            rank: Rank::of(&failing.case),
            best: failing,
            failures: FxHashMap::default(),
            verdicts: FxHashMap::default(),
            wanted: Vec::new(),
            stops_at_a_wrong_answer: false,
            wrong_answer: None,
            used: FxHashSet::default(),
            effort: 0,
            most_effort: 0,
            runaways: 0,
            nodes_tried: 0,
            until,
        }
    }

    pub fn best(&self) -> &Prepared {
        &self.best
    }

    /// The verdict on the least case. `None` if that is the one that shrinking began with.
    pub fn evidence(&self) -> Option<&Judged> {
        self.failures.get(&asking::fingerprint(&self.best.case))
    }

    pub fn wrong_answer(&self) -> Option<(&Judged, Kind)> {
        self.wrong_answer.as_ref().and_then(|judged| Some((judged, judged.kind()?)))
    }

    /// How many of the subject's answers have been needed.
    pub fn calls(&self) -> u64 {
        self.used.len() as u64
    }

    /// Whether the last search ended of itself, and not for want of time or effort.
    pub fn has_finished(&self) -> bool {
        !self.is_spent()
    }

    /// Says which kinds of failure count as the same.
    pub fn want(&mut self, wanted: impl Fn(Kind) -> bool) {
        self.wanted = Kind::ALL.into_iter().filter(|kind| wanted(*kind)).collect();
    }

    /// Most faults show in a tiny case, and one batch of those saves the many steps down to it.
    pub fn try_the_smallest(&mut self) -> Result<(), CannotStart> {
        self.most_effort = self.effort + MOST_EFFORT;
        if self.oracle.spec().enumerates && self.rank.size > TINY.0 {
            let alphabet = Alphabet::smallest(self.without | self.best.case.program.constructors().complement());
            self.first_of(enumerate::smallest(self.oracle, alphabet, TINY.0, TINY.1).concat())?;
        }
        Ok(())
    }

    /// Runs all the passes to a fixed point.
    pub fn shrink(&mut self) -> Result<(), CannotStart> {
        (self.most_effort, self.nodes_tried) = (self.effort + MOST_EFFORT, 0);
        self.descend(TIERS.len())
    }

    /// Runs only the passes that take out most.
    pub fn shrink_roughly(&mut self) -> Result<(), CannotStart> {
        self.most_effort = self.effort + MOST_EFFORT;
        self.descend(1)
    }

    /// Looks beyond the reach of the passes.
    pub fn search_further(&mut self) -> Result<(), CannotStart> {
        self.most_effort = self.effort + MOST_EFFORT;
        self.escape()?;
        if restart::restart(self)? {
            // The restart may have been cut short.
            self.descend(TIERS.len())?;
            self.escape()?;
        }
        Ok(())
    }

    fn escape(&mut self) -> Result<(), CannotStart> {
        while !self.is_spent() && escape::escape(self)? {
            self.descend(TIERS.len())?;
        }
        Ok(())
    }

    /// Runs the first `tiers` tiers to a fixed point.
    fn descend(&mut self, tiers: usize) -> Result<(), CannotStart> {
        let mut tier = 0;
        while tier < tiers && !self.is_spent() {
            let before = self.rank.clone();
            for pass in TIERS[tier] {
                self.apply(pass)?;
                if tier > 0 && self.rank.size < before.size {
                    break;
                }
            }
            tier = if self.rank < before { 0 } else { tier + 1 };
        }
        Ok(())
    }

    pub fn context(&self) -> Context<'_, 'a> {
        Context { oracle: self.oracle, best: &self.best, without: self.without, steering: self.steering }
    }

    fn apply(&mut self, pass: &Pass) -> Result<(), CannotStart> {
        match pass {
            Pass::Search(search) => search(self)?,
            Pass::Whole(propose) => while !self.is_spent() && self.first_of(propose(&self.context()))? {},
            Pass::Local(propose) => {
                // After a hit the same site is tried again, as it now holds something smaller.
                let mut from = Some(0);
                while let Some(first) = from {
                    let best = self.best.clone();
                    let context =
                        Context { oracle: self.oracle, best: &best, without: self.without, steering: self.steering };
                    let (sites, mut origins) = (context.sites(), Vec::new());
                    let proposals = sites
                        .iter()
                        .enumerate()
                        .skip(first)
                        .flat_map(|(at, site)| propose(&context, site).into_iter().map(move |new| (at, site, new)));
                    let candidates = proposals.map(|(at, site, new)| {
                        origins.push(at);
                        context.with_part(site, new)
                    });
                    from = self.adopt_first(candidates)?.map(|position| origins[position]);
                }
            }
        }
        Ok(())
    }
}

impl<'s, 'a> Context<'s, 'a> {
    /// One that avoids no known fault.
    pub fn unsteered(oracle: &'s Oracle<'a>, best: &'s Prepared) -> Self {
        Self { oracle, best, without: oracle.without | oracle.spec().without, steering: &UNSTEERED }
    }

    fn case(&self) -> &Case<Term> {
        &self.best.case
    }

    fn is_small(&self) -> bool {
        self.case().program.size() <= SMALL
    }

    /// A smaller case seldom needs more steps, and one that never ends should not cost the whole fuel.
    fn budget(&self) -> Budget {
        let budget = self.oracle.budget;
        Budget { fuel: budget.fuel.min(2 * self.best.expected.steps + 2_000), ..budget }
    }

    /// Other constructors over the operands at `site`.
    pub fn siblings(&self, site: &Site) -> Vec<Term> {
        structure::rebuild(self, site)
    }

    /// `None` if the candidate is not one to put to the subject.
    pub fn prepare(&self, candidate: Case<Term>) -> Option<Prepared> {
        let exhausted = |prepared: &Prepared| matches!(prepared.expected.stop, Some(Stop::Exhausted(_)));
        let allowed = !candidate.program.constructors().intersects(self.without)
            && site::fits_throughout(self.oracle.spec().shape, &candidate.program);
        allowed
            .then(|| self.oracle.prepare(candidate, self.budget()))?
            .filter(|prepared| !self.steering.avoids(&prepared.case))
            .filter(|prepared| !exhausted(prepared) || exhausted(self.best))
            // A student would look for a missing check, where the fault shows in programs that have a meaning too.
            .filter(|prepared| !prepared.expected.is_stuck() || self.best.expected.is_stuck())
    }
}
