//! Puts other terms in each position of the least case, for a diagnosis.

use std::time::{Duration, Instant};

use super::super::enumerate::{Alphabet, Enumerator};
use super::asking::fingerprint;
use super::{Context, MOST_EFFORT, Shrinker, Site, structure};
use crate::property::Kind;
use crate::subject::CannotStart;
use crate::term::{Case, Constructor, Role, Shape, Term, scope};
use crate::value::{Int, Name, pool};

/// The largest stand-in, in nodes.
const LARGEST: usize = 4;
/// How many start with each constructor.
const PER_HEAD: usize = 2;
/// How many are tried in one position when each failure costs a time-out.
const FEW: usize = 4;

/// A case that was shrunk only just in time still gets this long.
const LEAST_TIME: Duration = Duration::from_secs(2);

/// For each position, the terms that made a fair case there and whether that failed; and the rules that the others used.
type Outcomes = Vec<(Site, Vec<(Term, bool)>, u64)>;

impl Shrinker<'_, '_> {
    /// Covers every position but those of names and labels, parents first.
    pub fn try_stand_ins(&mut self, are_dear: bool) -> Result<Outcomes, CannotStart> {
        (self.most_effort, self.runaways) = (self.effort + MOST_EFFORT, 0);
        self.until = self.until.max(Instant::now() + LEAST_TIME);
        let context = self.context();
        let sites = context.sites_where(|term| !matches!(term, Term::Name(_) | Term::Label(_)));
        let mut enumerator = Enumerator::new(alphabet(&context));
        let (mut labels, mut cases) = (Vec::new(), Vec::new());
        for (at, site) in sites.iter().enumerate() {
            // A fault may need two parts to be equal, so the copies of a compound part change together.
            let has_copies = site.term.size() > 1 && sites.iter().filter(|other| other.term == site.term).count() > 1;
            let fair = stand_ins(&context, &mut enumerator, site).into_iter().filter_map(|term| {
                let case = match has_copies {
                    true => context.with_program(
                        context.case().program.rewrite(&mut |part| (*part == site.term).then(|| term.clone())),
                    ),
                    false => context.with_part(site, term.clone()),
                };
                let bound =
                    (!context.best.expected.is_stuck()).then(|| context.prepare(with_operands(&case))).flatten();
                let prepared = bound.or_else(|| context.prepare(case))?;
                // A whole program that never ends cannot show a wrong result, though all others do.
                let is_blind = site.is_root() && context.best.expected.halted() && !prepared.expected.halted();
                (!is_blind).then_some(((at, term), prepared))
            });
            for (label, prepared) in fair.take(if are_dear { FEW } else { usize::MAX }) {
                labels.push(label);
                cases.push(prepared);
            }
        }
        let mut outcomes: Outcomes = sites.into_iter().map(|site| (site, Vec::new(), 0)).collect();
        let verdicts = self.each_fails(&cases)?;
        self.trials = Default::default();
        for (((at, term), prepared), fails) in labels.into_iter().zip(cases).zip(verdicts) {
            outcomes[at].1.push((term, fails));
            outcomes[at].2 |= if fails { 0 } else { prepared.expected.rules };
            match self.verdicts.get(&fingerprint(&prepared.case)) {
                Some(None) => self.trials.1.push(prepared),
                // Another whole program may fail by any fault.
                _ if fails && at > 0 => self.trials.0.push(prepared),
                _ => {}
            }
        }
        Ok(outcomes)
    }

    /// The other constructors over the operands at `site` that `are_wanted`, known faults or not: each that makes a fair
    /// case, and how that fails. Each takes all the places of the one at `site`, which would otherwise go on failing.
    pub fn try_siblings(
        &self,
        site: &Site,
        are_wanted: impl Fn(&Term) -> bool,
    ) -> Result<Vec<(Term, Option<Kind>)>, CannotStart> {
        let mut free = self.unsteered();
        let (context, program) = (free.context(), &self.best.case.program);
        let fair = |sibling: Term| {
            let like_it = |term: &Term| {
                let others = siblings(&context, &Site { term: term.clone(), path: Vec::new(), ..*site });
                others.into_iter().find(|other| other.head() == sibling.head())
            };
            let is_blamed = |term: &Term| term.head() == site.term.head();
            let changed = program.with_part(&site.path, sibling.clone());
            let changed = changed.rewrite(&mut |term| is_blamed(term).then(|| like_it(term))?);
            let is_clean = !changed.walk().any(is_blamed) && program.walk().all(|term| term.head() != sibling.head());
            Some((context.prepare(context.with_program(is_clean.then_some(changed)?))?, sibling))
        };
        let (cases, terms): (Vec<_>, Vec<_>) =
            siblings(&context, site).into_iter().filter(are_wanted).filter_map(fair).unzip();
        let fails = free.each_fails(&cases)?;
        let kinds = cases.iter().zip(fails).map(|(it, fails)| free.verdict(&it.case).filter(|_| fails));
        Ok(terms.into_iter().zip(kinds).collect())
    }
}

fn alphabet(context: &Context<'_, '_>) -> Alphabet {
    let program = &context.case().program;
    let is_variable = |name: &Name| !program.procedures().contains(name);
    let names = vec![program.names().find(is_variable).unwrap_or(pool::name(0))];
    Alphabet { ints: [1, 0, 2, -3].map(Int::from).into(), names, without: context.without }
}

/// Other constructors, or operators, over the same operands.
fn siblings(context: &Context<'_, '_>, site: &Site) -> Vec<Term> {
    let mut found = structure::rebuild(context, site);
    match (site.term.role(), site.term.children()) {
        (Role::Operation, [operator, ..]) => {
            let operators = site.shape.of_child(&site.term, 0).heads().map(|head| Term::node(head, []));
            found.extend(operators.filter(|other| other != operator).map(|other| site.term.with_child(0, other)));
        }
        // What is passed by reference can be passed by value.
        (_, [name, names @ Term::List(items)]) if matches!(items.first(), Some(Term::Name(_))) => {
            let grammar = context.oracle.spec().lang.grammar();
            let values = names.rewrite(&mut |item| if let Term::Name(x) = item { grammar.var(*x) } else { None });
            let term = site.term.with_children([name.clone(), values]);
            found = structure::rebuild(context, &Site { term, path: site.path.clone(), ..*site });
        }
        _ => {}
    }
    found
}

/// The siblings, and then some small terms of each constructor.
fn stand_ins(context: &Context<'_, '_>, enumerator: &mut Enumerator, site: &Site) -> Vec<Term> {
    let small: Vec<Term> =
        (0..=LARGEST).map_while(|size| enumerator.terms(site.shape, size)).flat_map(|terms| terms.to_vec()).collect();
    let mut found = siblings(context, site);
    match site.shape {
        Shape::Sort(_) | Shape::Either(..) => {
            for round in 0..PER_HEAD {
                let with_head =
                    |head: &'static Constructor| small.iter().filter(move |term| term.constructor() == Some(head));
                // The least of each comes first, then one from the middle, which is less likely to be trivial.
                found.extend(
                    site.shape
                        .heads()
                        .filter_map(|head| with_head(head).nth(round * with_head(head).count() * 3 / 5))
                        .cloned(),
                );
            }
        }
        Shape::List(_) => {
            found.extend(small.iter().filter(|list| list.size() <= 1).take(24).cloned());
        }
        _ => found.extend(small.into_iter().take(8)),
    }
    let mut seen = rustc_hash::FxHashSet::from_iter([site.term.clone()]);
    found.retain(|term| seen.insert(term.clone()));
    found
}

/// `case` with a value for each variable that it now needs.
fn with_operands(case: &Case<Term>) -> Case<Term> {
    let unbound = scope::needed(&case.program).into_iter().filter(|name| case.state.get(*name).is_none());
    let bound = case.state.unsorted().map(|(name, n)| (name, n.clone()));
    Case { state: unbound.map(|name| (name, Int::from(5))).chain(bound).collect(), ..case.clone() }
}
