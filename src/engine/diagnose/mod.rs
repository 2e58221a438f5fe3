//! Finds what a shrunk case fails by. Other terms are tried in each position. Where nearly all fail too, that part is a
//! hole. The other nodes are ranked by how well their constructors tell the failing trials from the passing ones. The
//! best is the culprit, and those near it are suspects too.

mod below;
mod branches;
mod clause;
mod rank;
mod trials;

use self::below::Below;
pub(super) use self::branches::place_at_a_branch;
use self::clause::Clauses;
use self::rank::{Ranked, operand_with_effects, rank};
use self::trials::Position;
use super::diagnosis::{Culprit, Diagnosis};
use super::oracle::Oracle;
use super::pattern::Pattern;
use super::shrink::{SMALL, Shrinker};
use super::size::Size;
use crate::property::{Kind, Part};
use crate::subject::CannotStart;
use crate::term::{Constructor, Content, Role, Term, fold};
use crate::value::pool;

/// Every property has a case of at most this many nodes.
const TINY: usize = 4;
/// A toolchain's least case also has types, declarations and statements that print. Only past this is its size to blame.
const SMALL_SOURCE: usize = 3 * SMALL;
/// A least case that is one nest of more levels than this has met a limit on depth.
const DEEP: usize = 16;
/// A suspect has at least this share of the best score.
const NEAR: f64 = 0.6;
/// Scaffolding needs this share to be one. So does a node elsewhere in the case, to leave the culprit's line in doubt.
const AS_LIKELY: f64 = 0.9;
/// The trials in one position, where each that fails costs a time-out or a build.
const FEW_TRIALS: usize = 6;
/// One other operator may fail in the culprit's place by a bug of its own. This many fail by the same bug.
const MANY_ALIKE: usize = 2;

/// Diagnoses the shrinker's least case, which fails with `kind`. Its property rests on those `below`.
pub(super) fn diagnose(
    oracle: &Oracle<'_>,
    shrinker: &mut Shrinker<'_, '_>,
    kind: Kind,
    below: &[&Oracle<'_>],
) -> Result<Diagnosis, CannotStart> {
    let (spec, failing) = (oracle.spec(), &shrinker.best().clone());
    let (program, size, below) =
        (&failing.case.program, Size::of(spec, failing), Below { spec, failing, oracles: below });
    let blaming = |culprit| Diagnosis {
        fails_below: below.fails_whole(),
        runs_away: kind.is_runaway(),
        long_run: Some(size.steps).filter(|steps| kind.is_runaway() && *steps > Size::SMALL.steps),
        ..Diagnosis::blaming(culprit)
    };
    if spec.symmetric || spec.only_fault.is_some() && !below.fails_whole() {
        return Ok(blaming(Culprit::Everything));
    } else if spec.part == Part::Toolchain && program.nesting() > DEEP && 3 * program.nesting() > size.nodes {
        return Ok(blaming(Culprit::Depth(program.nesting())));
    } else if size.nodes > if spec.part == Part::Toolchain { SMALL_SOURCE } else { SMALL } {
        return Ok(blaming(Culprit::Size(size.nodes)));
    } else if program.names().any(|name| !pool::is_plain(name)) && shrinker.has_finished() {
        // Shrinking makes every name plain that can be.
        return Ok(Diagnosis { pattern: Pattern::OddName, ..blaming(Culprit::Name) });
    }

    let is_costly = kind.is_runaway() || spec.part == Part::Toolchain;
    let positions = trials::run(shrinker, if is_costly { FEW_TRIALS } else { usize::MAX })?;
    if size.nodes <= TINY && fails_whatever_it_is(&positions[0]) {
        return Ok(Diagnosis { needs: spec.shape.head_set(), ..blaming(Culprit::Everything) });
    }
    let (theirs, mut nodes): (Vec<_>, Vec<_>) =
        rank(&positions, spec).into_iter().partition(|it| below.owner_of(&it.at.site.term).is_some());
    let theirs = Vec::from_iter(theirs.iter().filter(|it| below.fails_part(&it.at.site.term)));
    let needs = nodes.iter().chain(theirs.iter().copied()).map(|it| it.head).collect();
    // The parts of an expression have passed alone, and nothing round them can change what they do.
    nodes.truncate(if spec.content == Content::Expression { 1 } else { usize::MAX });
    let missing = oracle.subject.source.missing_clauses(spec);
    if nodes.iter().any(|it| missing.contains(it.head)) && kind == Kind::Error {
        nodes.retain(|it| missing.contains(it.head));
    }

    let (clauses, hiding) = (Clauses { oracle, case: &failing.case }, trials::needed_hiding(shrinker)?);
    // With no source to point to, the declaration that hides says most.
    let hides = |it: &Ranked<'_>| hiding.contains(it.head) && clauses.handler(it.at, &it.at.site.term).place.is_none();
    if let Some(inner) = nodes.iter().rfind(|it| hides(it)) {
        let pattern = Pattern::of(&inner.at.site.term, |_, _| Pattern::Hole);
        // Parameters hide names alike in every kind of function.
        let functions = spec.shape.constructors().into_iter().filter(|it| it.defines() && inner.head.defines());
        let hiding = inner.head.set() | functions.collect();
        return Ok(Diagnosis { pattern, hiding, needs, ..blaming(Culprit::Constructor(inner.head.bit)) });
    }
    // Of equals the first is taken, which is the outermost.
    nodes.sort_by(|a, b| b.score.total_cmp(&a.score));
    let Some((culprit, others)) = nodes.split_first() else {
        return Ok(Diagnosis { pattern: Pattern::List(Vec::new()), ..blaming(Culprit::Emptiness) });
    };
    let is_near = |it: &Ranked<'_>, share: f64| it.score >= share * culprit.score && it.head != culprit.head;
    let rivals = others.iter().filter(|it| is_near(it, if it.is_scaffolding(spec) { AS_LIKELY } else { NEAR }));

    let alike = alike(&positions, culprit.at);
    let mut diagnosis = Diagnosis {
        alike: alike.iter().filter_map(Term::head).collect(),
        pattern: pattern(&positions, culprit.at),
        is_guess: others.iter().any(|it| is_near(it, AS_LIKELY) && it.stands_beside(culprit)),
        rivals: rivals.map(|it| clauses.suspect(it)).collect(),
        needs,
        hiding,
        ..blaming(Culprit::Constructor(culprit.head.bit))
    };
    diagnosis.fails_below |= !theirs.is_empty();
    clauses.locate(culprit, &alike, &mut diagnosis);
    Ok(diagnosis)
}

/// Programs that keep a compound part of this one do not show that by themselves, since the fault may be in that part.
fn fails_whatever_it_is(Position { site, trials }: &Position) -> bool {
    let is_plain = |part: &Term| part.size() == 0 || part.size() == 1 && part.role() != Role::Other;
    let is_kept = |part: &Term| !is_plain(part) && site.term.children().contains(part);
    trials.len() > MANY_ALIKE
        && trials.iter().all(|it| it.failed)
        && trials.iter().any(|it| !it.stand_in.children().iter().any(is_kept))
}

/// The node at `at` and the other operators that fail over its operands; or nothing, if those are few.
fn alike(positions: &[Position], at: &Position) -> Vec<Term> {
    let (node, failing) = (&at.site.term, |it: &Position| {
        Vec::from_iter(it.trials.iter().filter(|it| it.failed).map(|it| it.stand_in.clone()))
    });
    let mut alike = match positions.iter().find(|it| it.is_operator_of(at)) {
        Some(operator) => failing(operator).into_iter().map(|other| node.with_child(0, other)).collect(),
        None => failing(at),
    };
    let is_sibling =
        |it: &Term| [it, node].iter().all(|it| fold::is_operator(it.view().0)) && it.view().1 == node.view().1;
    alike.retain(|it| is_sibling(it) || at.is_hole() && !at.site.is_root());
    if alike.len() < MANY_ALIKE { Vec::new() } else { [vec![node.clone()], alike].concat() }
}

/// The node at `at`, with its holes. An operand that is needed for its effects stands for any that has some.
fn pattern(positions: &[Position], at: &Position) -> Pattern {
    fn with_holes(positions: &[Position], path: &[u16], term: &Term) -> Pattern {
        Pattern::of(term, |index, child| {
            let path = [path, &[index as u16]].concat();
            let is_hole = positions.iter().any(|it| it.site.path == path && it.is_hole());
            if is_hole { Pattern::Hole } else { with_holes(positions, &path, child) }
        })
    }
    // A compiler may lack a type in just one place, such as a record as a parameter.
    let is_type = |it: &Position| it.site.term.constructor().is_some_and(Constructor::is_type);
    let user = positions.iter().rfind(|outer| is_type(at) && at.is_inside(outer) && outer.is_node() && !is_type(outer));
    if let Some(user) = user.and_then(|it| it.site.term.constructor()) {
        return Pattern::Naming(user.bit, with_holes(positions, &at.site.path, &at.site.term).into());
    }
    match (with_holes(positions, &at.site.path, &at.site.term), operand_with_effects(&at.site.term)) {
        (Pattern::Node(_, parts), Some(field)) if parts[field] != Pattern::Hole => {
            Pattern::of(&at.site.term, |index, _| if index == field { Pattern::Effects } else { Pattern::Hole })
        }
        (pattern, _) => pattern,
    }
}
