//! The trials round a shrunk case: the same case with another term in one position, and whether that fails too.

use std::collections::HashSet;

use super::equivalents::mishandles_operands;
use crate::engine::enumerate::{Alphabet, Enumerator};
use crate::engine::judged::Prepared;
use crate::engine::shrink::{Context, Shrinker, Site};
use crate::subject::CannotStart;
use crate::term::{Case, Constructor, ConstructorSet, Grammar, Role, Shape, Term, scope};
use crate::value::{Int, pool};

/// The largest stand-in, in nodes.
const LARGEST: usize = 4;

pub(super) struct Trial {
    pub stand_in: Term,
    /// Whether it took the place of every copy of the part.
    pub with_copies: bool,
    pub prepared: Prepared,
    pub constructors: ConstructorSet,
    pub failed: bool,
}

/// One position of the case, with its trials.
pub(super) struct Position {
    pub site: Site,
    pub trials: Vec<Trial>,
    /// See [`mishandles_operands`].
    pub mishandles_operands: Option<bool>,
}

/// Every position but those of names and labels, parents first. Each gets at `most` so many trials, unless it is an operator's.
pub(super) fn run(shrinker: &mut Shrinker<'_, '_>, most: usize) -> Result<Vec<Position>, CannotStart> {
    let context = shrinker.context();
    let (program, sites) =
        (&context.best.case.program, context.sites_where(|it| !matches!(it, Term::Name(_) | Term::Label(_))));
    let variable = program.names().find(|name| !program.procedures().contains(name)).unwrap_or(pool::name(0));
    let alphabet =
        Alphabet { ints: [1, 0, 2, -3].map(Int::from).into(), names: vec![variable], without: context.without };
    let (mut enumerator, mut planned) = (Enumerator::new(alphabet), Vec::new());
    for (at, site) in sites.iter().enumerate() {
        let most = if site.term.constructor().is_some_and(|it| it.sort.is_token) { usize::MAX } else { most };
        let stand_ins = stand_ins(&context, &mut enumerator, site);
        for with_copies in ways(program, site) {
            let fair = stand_ins.iter().filter_map(|it| Some((it.clone(), put(&context, site, it, with_copies)?)));
            let trial = |(stand_in, prepared): (Term, Prepared)| {
                let constructors = prepared.case.program.constructors();
                Trial { stand_in, with_copies, prepared, constructors, failed: false }
            };
            planned.extend(fair.take(most).map(trial).enumerate().map(|(turn, trial)| (turn, at, trial)));
        }
    }
    // The positions take turns, in case time runs out.
    planned.sort_by_key(|(turn, ..)| *turn);
    let verdicts = shrinker.try_each(&Vec::from_iter(planned.iter().map(|(.., trial)| trial.prepared.clone())))?;
    let mut positions = Vec::new();
    for site in sites {
        positions.push(Position {
            mishandles_operands: mishandles_operands(shrinker, &site)?,
            site,
            trials: Vec::new(),
        });
    }
    for ((_, at, trial), verdict) in planned.into_iter().zip(verdicts) {
        positions[at].trials.extend(verdict.map(|failed| Trial { failed, ..trial }));
    }
    Ok(positions)
}

/// A number written otherwise, other constructors over the same operands, and small terms: the least with each
/// constructor, and then one from the middle, which is less likely to be trivial.
fn stand_ins(context: &Context<'_, '_>, enumerator: &mut Enumerator, site: &Site) -> Vec<Term> {
    let small =
        Vec::from_iter((0..=LARGEST).map_while(|size| enumerator.terms(site.shape, size)).flat_map(|it| it.to_vec()));
    let with_head = |head: &'static Constructor| small.iter().filter(move |it| it.constructor() == Some(head));
    let of_each =
        |fifths| site.shape.heads().filter_map(move |it| with_head(it).nth(with_head(it).count() * fifths / 5));
    let others: Vec<&Term> = match site.shape {
        Shape::Sort(_) | Shape::Either(..) => of_each(0).chain(of_each(3)).collect(),
        _ => small.iter().filter(|it| it.size() <= 1).take(24).collect(),
    };
    let (leaves, rest): (Vec<Term>, Vec<_>) = others.into_iter().cloned().partition(|it| it.size() <= 1);
    let equal = written_otherwise(context.oracle.spec().lang.grammar(), &site.term).filter(|it| site.shape.fits(it));
    let mut seen = HashSet::from([site.term.clone()]);
    // The two kinds take turns, so that a few trials have some of each.
    let (siblings, plain) = (context.siblings(site), [leaves, rest].concat());
    let mut turns = Vec::from_iter(plain.into_iter().enumerate().chain(siblings.into_iter().enumerate()));
    turns.sort_by_key(|(turn, _)| *turn);
    equal.into_iter().chain(turns.into_iter().map(|(_, it)| it)).filter(|it| seen.insert(it.clone())).collect()
}

/// `n` as a sum of its halves, or as `0 - n` if it is negative.
fn written_otherwise(grammar: &Grammar, literal: &Term) -> Option<Term> {
    let (Role::Num, [Term::Int(n)]) = literal.view() else { return None };
    let half = n.clone().checked_div(2.into())?;
    let (role, operands) =
        if n.is_negative() { (Role::Sub, [Int::ZERO, n.abs()]) } else { (Role::Add, [n.clone() - half.clone(), half]) };
    grammar.make(role, &operands.into_iter().map(|n| grammar.num(n)).collect::<Option<Vec<_>>>()?)
}

/// Whether the copies of a part change with it. A fault may need two parts to be equal, so they do for any part but a
/// plain leaf. Leaves are often equal by chance, so two that are operands of one node are tried both ways.
fn ways(program: &Term, site: &Site) -> Vec<bool> {
    let has_it_twice = |node: &Term| node.children().iter().filter(|it| **it == site.term).count() > 1;
    match site.term.size() {
        _ if site.term.may_have_effects() => vec![true],
        0 => vec![false],
        1 if site.term.role() != Role::Skip && program.walk().any(has_it_twice) => vec![false, true],
        size => vec![size > 1],
    }
}

/// The case with `stand_in` at `site`, if that is fair.
fn put(context: &Context<'_, '_>, site: &Site, stand_in: &Term, with_copies: bool) -> Option<Prepared> {
    let Prepared { case, expected, .. } = context.best;
    let case = match with_copies {
        true => context.with_program(case.program.rewrite(&mut |part| (*part == site.term).then(|| stand_in.clone()))),
        false => context.with_part(site, stand_in.clone()),
    };
    let unbound = scope::needed(&case.program).into_iter().map(|name| (name, Int::from(5)));
    let state = unbound.chain(case.state.unsorted().map(|(name, n)| (name, n.clone()))).collect();
    let bound = (!expected.is_stuck()).then(|| context.prepare(Case { state, ..case.clone() })).flatten();
    // A whole program that never ends cannot show a wrong result, though all others do.
    bound.or_else(|| context.prepare(case)).filter(|it| !site.is_root() || it.expected.halted() || !expected.halted())
}

impl Position {
    /// Whether nearly anything fails here. A stand-in with the same constructor in it may fail because of that. So it
    /// counts only if it is a mere leaf, and there are no others.
    pub fn is_hole(&self) -> bool {
        match self.trials.iter().all(|it| self.has_own_constructor(it)) {
            true => self.nearly_all_fail(|trial| trial.stand_in.size() <= 1),
            false => self.nearly_all_fail(|trial| !self.has_own_constructor(trial)),
        }
    }

    /// Whether nothing speaks against this part: it is a hole, or only its like could be tried, and failed too.
    pub fn is_cleared(&self) -> bool {
        self.is_hole() || self.trials.iter().all(|it| self.has_own_constructor(it)) && self.nearly_all_fail(|_| true)
    }

    fn has_own_constructor(&self, trial: &Trial) -> bool {
        self.site.term.constructor().is_some_and(|own| trial.stand_in.constructors().contains(own))
    }

    /// Of the trials that `count`, alone or with the copies. A few pass by luck, as 0 does for a wrong sign.
    fn nearly_all_fail(&self, counts: impl Fn(&Trial) -> bool) -> bool {
        [false, true].into_iter().any(|with_copies| {
            let trials = Vec::from_iter(self.trials.iter().filter(|it| it.with_copies == with_copies && counts(it)));
            !trials.is_empty() && 3 * trials.iter().filter(|it| it.failed).count() >= 2 * trials.len()
        })
    }

    /// Of the other constructors that were tried over its operands; or of those that choose a path, if it does.
    pub fn share_of_siblings_that_fail(&self) -> f64 {
        let own = &self.site.term;
        let chooses = |term: &Term| matches!(term.role(), Role::If | Role::While | Role::Repeat);
        let is_sibling = |other: &Term| match chooses(own) && !self.site.is_root() {
            true => chooses(other),
            false => other.children().iter().any(|it| it.size() > 0 && own.children().contains(it)),
        };
        let siblings = || self.trials.iter().filter(|it| it.stand_in.head() != own.head() && is_sibling(&it.stand_in));
        siblings().filter(|it| it.failed).count() as f64 / siblings().count().max(1) as f64
    }

    pub fn is_node(&self) -> bool {
        self.site.term.constructor().is_some_and(|it| !it.sort.is_token)
    }

    pub fn is_inside(&self, outer: &Self) -> bool {
        self.site.path.starts_with(&outer.site.path)
    }

    /// Whether `self` is the operator of the operation at `node`.
    pub fn is_operator_of(&self, node: &Self) -> bool {
        node.site.term.role() == Role::Operation && self.site.path.split_last() == Some((&0, &node.site.path))
    }
}
