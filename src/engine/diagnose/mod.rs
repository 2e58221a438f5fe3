//! Finds what a shrunk case fails by. Other terms are tried in each position. Where nearly all fail too, that part is a
//! hole. The other nodes are ranked by how well their constructors tell the failing trials from the passing ones. The
//! best is the culprit, and those near it are suspects too.

mod below;
mod branches;
mod clause;
mod equivalents;
mod rank;
mod trials;

use self::below::Below;
pub(super) use self::branches::place_at_a_branch;
use self::clause::Clauses;
use self::rank::{Ranked, operand_with_effects, rank};
use self::trials::Position;
use super::diagnosis::{Aspect, Culprit, Diagnosis, Suspect};
use super::judged::Judged;
use super::oracle::Oracle;
use super::pattern::Pattern;
use super::shrink::{SMALL, Shrinker};
use super::size::Size;
use crate::property::{Kind, Part, Spec};
use crate::subject::CannotStart;
use crate::term::{Case, Constructor, ConstructorSet, Content, Role, Term, fold};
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
    let (program, below) = (&failing.case.program, Below { spec, failing, oracles: below });
    let fails_below = below.fails_whole();
    let diagnosis = if spec.symmetric || spec.only_fault.is_some() && !fails_below {
        Diagnosis::blaming(Culprit::Everything)
    } else if let Some(limit) = limit(spec, program) {
        Diagnosis::blaming(limit)
    } else if program.names().any(|name| !pool::is_plain(name)) && shrinker.has_finished() {
        // Shrinking makes every name plain that can be.
        Diagnosis { pattern: Pattern::OddName, ..Diagnosis::blaming(Culprit::Name) }
    } else {
        by_trials(&Clauses { oracle, case: &failing.case }, shrinker, kind, &below)?
    };
    Ok(Diagnosis {
        fails_below: fails_below || diagnosis.fails_below,
        runs_away: kind.is_runaway(),
        long_run: Some(Size::of(spec, failing).steps).filter(|steps| kind.is_runaway() && *steps > Size::SMALL.steps),
        ..diagnosis
    })
}

/// The limit that a least case has met, if it is still large.
fn limit(spec: &Spec, program: &Term) -> Option<Culprit> {
    let (nodes, levels) = (program.size(), program.nesting());
    let most = if spec.part.sets_up_by_statements() { SMALL_SOURCE } else { SMALL };
    match spec.part {
        Part::Toolchain if levels > DEEP && 3 * levels > nodes => Some(Culprit::Depth(levels)),
        _ => (nodes > most).then_some(Culprit::Size(nodes)),
    }
}

fn by_trials(
    clauses @ Clauses { oracle, case }: &Clauses<'_, '_>,
    shrinker: &mut Shrinker<'_, '_>,
    kind: Kind,
    below: &Below<'_, '_>,
) -> Result<Diagnosis, CannotStart> {
    let spec = oracle.spec();
    let is_costly = kind.is_runaway() || spec.part.is_costly();
    let positions = trials::run(shrinker, if is_costly { FEW_TRIALS } else { usize::MAX })?;
    if case.program.size() <= TINY && fails_whatever_it_is(&positions[0]) {
        return Ok(Diagnosis { needs: spec.shape.head_set(), ..Diagnosis::blaming(Culprit::Everything) });
    }
    // With no source, to tell a statement from its sequence gains no line, and splits an optimiser's one bug in two.
    let shown =
        oracle.subject.source.function(spec).map(|_| shrinker.evidence().and_then(Judged::kind).unwrap_or(kind));
    let ranked = rank(&positions, spec, shown);
    let (mut theirs, mut nodes): (Vec<_>, Vec<_>) =
        ranked.into_iter().partition(|it| below.owner_of(&it.at.site.term).is_some());
    theirs.retain(|it| below.fails_part(&it.at.site.term));
    let needs = nodes.iter().chain(&theirs).map(|it| it.head).collect();
    // The parts of an expression have passed alone, and nothing round them can change what they do.
    nodes.truncate(if spec.content == Content::Expression { 1 } else { usize::MAX });
    let missing = oracle.subject.source.missing_clauses(spec);
    if nodes.iter().any(|it| missing.contains(it.head)) && kind == Kind::Error {
        nodes.retain(|it| missing.contains(it.head));
    }
    let hiding = equivalents::needed_hiding(shrinker)?;
    // With no source to point to, the declaration that hides says most.
    let hides = |it: &&Ranked<'_>| hiding.contains(it.head) && clauses.suspect(it).place.is_none();
    let diagnosis = match nodes.iter().rfind(hides) {
        Some(declaration) => blaming_a_declaration(spec, declaration),
        None => blaming_the_best(clauses, &positions, nodes, hiding, kind),
    };
    Ok(Diagnosis { needs, fails_below: !theirs.is_empty(), ..diagnosis })
}

fn blaming_a_declaration(spec: &Spec, Ranked { at, head, .. }: &Ranked<'_>) -> Diagnosis {
    // Parameters hide names alike in every kind of function.
    let functions = spec.shape.constructors().into_iter().filter(|it| it.defines() && head.defines());
    Diagnosis {
        pattern: Pattern::of(&at.site.term, |_, _| Pattern::Hole),
        hiding: head.set() | functions.collect(),
        ..Diagnosis::blaming(Culprit::Constructor(head.bit))
    }
}

fn blaming_the_best(
    clauses: &Clauses<'_, '_>,
    positions: &[Position],
    mut nodes: Vec<Ranked<'_>>,
    hiding: ConstructorSet,
    kind: Kind,
) -> Diagnosis {
    // Of equals the first is taken, which is the outermost.
    nodes.sort_by(|a, b| b.score.total_cmp(&a.score));
    let Some((culprit, others)) = nodes.split_first() else {
        return Diagnosis { pattern: Pattern::List(Vec::new()), ..Diagnosis::blaming(Culprit::Emptiness) };
    };
    let is_near = |it: &Ranked<'_>, share: f64| it.score >= share * culprit.score && it.head != culprit.head;
    let is_rival =
        |it: &&Ranked<'_>| is_near(it, if it.is_scaffolding(clauses.oracle.spec()) { AS_LIKELY } else { NEAR });
    let leaves_doubt =
        |it: &Ranked<'_>| is_near(it, AS_LIKELY) && (it.stands_beside(culprit) || culprit.only_declares());
    let suspect = |it: &Ranked<'_>| Suspect { encloses: culprit.at.is_inside(it.at), ..clauses.suspect(it) };
    let alike = alike(positions, culprit.at);
    let mut diagnosis = Diagnosis {
        alike: alike.iter().filter_map(Term::head).collect(),
        pattern: pattern(positions, culprit.at),
        is_guess: others.iter().any(leaves_doubt),
        rivals: others.iter().filter(is_rival).map(suspect).collect(),
        hiding,
        ..Diagnosis::blaming(Culprit::Constructor(culprit.head.bit))
    };
    diagnosis.aspect = aspect(culprit, &diagnosis, clauses.case, kind);
    clauses.locate(culprit, &alike, &mut diagnosis);
    diagnosis
}

fn aspect(culprit: &Ranked<'_>, diagnosis: &Diagnosis, case: &Case<Term>, kind: Kind) -> Aspect {
    let is_stuck = |part: &Term| part.size() > 0 && fold::value(part, &case.state).is_none();
    let has_a_stuck_operand =
        fold::is_operator(culprit.head.role) && culprit.at.site.term.children().iter().any(is_stuck);
    match &diagnosis.pattern {
        _ if !diagnosis.hiding.is_empty() => Aspect::Scope,
        _ if culprit.at.mishandles_operands == Some(true) || kind == Kind::NotStuck && has_a_stuck_operand => {
            Aspect::Operands
        }
        Pattern::Node(_, parts) if *parts == [Pattern::List(Vec::new())] => Aspect::Empty,
        _ if culprit.is_repeated => Aspect::Repetition,
        _ => Aspect::Result,
    }
}

/// Programs that keep a compound part of this one do not show that by themselves, since the fault may be in that part.
fn fails_whatever_it_is(Position { site, trials, .. }: &Position) -> bool {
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
    match (with_holes(positions, &at.site.path, &at.site.term), operand_with_effects(at)) {
        (Pattern::Node(_, parts), Some(field)) if parts[field] != Pattern::Hole || at.mishandles_operands.is_some() => {
            Pattern::of(&at.site.term, |index, _| if index == field { Pattern::Effects } else { Pattern::Hole })
        }
        (pattern, _) => pattern,
    }
}
