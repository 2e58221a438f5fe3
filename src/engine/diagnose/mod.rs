//! Generalises a shrunk counterexample: tries other terms in each position, leaves a hole where they fail too, and blames
//! one of the constructors that cannot be replaced.

mod below;
mod blame;
mod clause;
mod coverage;
mod naming;
mod sequence;

use self::below::Below;
use self::blame::{Positions, Tried, most_suspect};
use self::clause::Clause;
pub(super) use self::coverage::faulty_branch;
pub(super) use self::naming::may_act;
use self::naming::{Naming, has_effect};
use self::sequence::faulty_statement;
use crate::engine::shrink::{SMALL, Shrinker, Site};
use crate::engine::{Aspect, Circumstance, Culprit, Diagnosis, Judged, Oracle, Pattern};
use crate::property::{Kind, Part};
use crate::subject::CannotStart;
use crate::term::{Case, ConstructorSet, Content, Role, Term};
use crate::value::pool;

/// Every property has a case of at most this many nodes.
const TINY: usize = 4;
/// A shrunk case with this many uses of one constructor, or values on its stack, has met some limit.
const MUCH: usize = 6;
/// So has one with an integer of more bits than this.
const WIDE: u64 = 12;

/// Diagnoses the shrinker's least case, which fails with `kind`. Its property rests on those `below`, and the `known`
/// constructors have been blamed before.
pub(super) fn diagnose(
    oracle: &Oracle<'_>,
    shrinker: &mut Shrinker<'_, '_>,
    kind: Kind,
    below: &[&Oracle<'_>],
    known: ConstructorSet,
) -> Result<Diagnosis, CannotStart> {
    let (spec, case) = (oracle.spec(), shrinker.best().case.clone());
    let below = Below { spec, oracles: below };
    let base = Diagnosis {
        refused: spec.part == Part::Compiler && !kind.is_wrong_answer() && !kind.is_runaway(),
        runs_away: kind.is_runaway(),
        is_limit: has_much_of_one_thing(&case),
        fails_below: below.fails(&case),
        ..Diagnosis::default()
    };
    if spec.only_fault.is_some() && !base.fails_below || spec.symmetric {
        return Ok(Diagnosis { culprit: Culprit::Everything, ..base });
    } else if case.program.size() > SMALL {
        let (culprit, suspects) = (Culprit::Size(case.program.size()), case.program.constructors());
        return Ok(Diagnosis { culprit, suspects, is_limit: true, ..base });
    } else if case.program.names().any(|name| !pool::is_plain(name)) && shrinker.has_finished() {
        // Shrinking makes every name plain that can be.
        return Ok(Diagnosis { culprit: Culprit::Name, pattern: Pattern::OddName, ..base });
    }

    let positions = Positions::tried(spec, &case, shrinker, kind.is_runaway(), known)?;
    // Were everything to fail, the least case would be tiny.
    if case.program.size() <= TINY && positions.root().always_fails() {
        return Ok(Diagnosis { culprit: Culprit::Everything, suspects: spec.shape.head_set(), ..base });
    }
    let evidence = Evidence { oracle, below, positions, kind, known };
    match evidence.blame(shrinker)? {
        Some(blame) => evidence.generalise(shrinker, &blame, base),
        None => Ok(Diagnosis { culprit: Culprit::Emptiness, pattern: Pattern::List(Vec::new()), ..base }),
    }
}

/// What is known of a small failing case, once other terms have been tried in it.
struct Evidence<'e, 'a> {
    oracle: &'e Oracle<'a>,
    below: Below<'e, 'a>,
    positions: Positions<'e>,
    kind: Kind,
    known: ConstructorSet,
}

/// The node at fault, among the `suspects` that the failure needs.
struct Blame<'e> {
    node: &'e Tried,
    suspects: Vec<&'e Tried>,
    /// Whether no other is as likely.
    is_sure: bool,
}

impl Evidence<'_, '_> {
    /// `None` if the case has no node.
    fn blame(&self, shrinker: &mut Shrinker<'_, '_>) -> Result<Option<Blame<'_>>, CannotStart> {
        let (spec, positions) = (self.oracle.spec(), &self.positions);
        let cured = positions.cured_by_naming();
        let suspects = cured.map_or_else(|| positions.suspects(), |(at, _)| vec![at]);
        // A part that has a property of its own is judged there. One that is a case of this property has passed by
        // itself, which clears it if nothing round it can matter: it is a literal, or the property is about expressions.
        let is_cleared = |Tried { site, .. }: &Tried| {
            let stands_alone =
                spec.content == Content::Expression || matches!(site.term.role(), Role::Num | Role::True | Role::False);
            self.below.judge_of(&site.term).is_some() || stands_alone && !site.is_root() && spec.shape.fits(&site.term)
        };
        let own: Vec<&Tried> = suspects.iter().copied().filter(|at| !is_cleared(at)).collect();
        let likeliest = cured.or(positions.broken_leaf(&own)).or(most_suspect(&own, self.known));
        let Some((mut node, is_sure)) = likeliest.or(positions.fallback()) else { return Ok(None) };
        let clause = Clause::new(self.oracle, positions.case, node);
        let literal =
            positions.broken_truth(&own).filter(|at| spec.part == Part::Interpreter && !clause.is_chosen_by(at));
        if let Some(literal) = literal {
            node = literal;
        } else if node.site.term.role() == Role::Seq {
            let others = suspects.iter().copied().filter(|at| !clause.is_chosen_by(at));
            node = faulty_statement(spec.lang.grammar(), shrinker, &node.site.term, others)?.unwrap_or(node);
        }
        Ok(Some(Blame { node, suspects, is_sure }))
    }

    /// Adds to `base` what fails at the blamed node, and where.
    fn generalise(
        &self,
        shrinker: &mut Shrinker<'_, '_>,
        blame @ &Blame { node, is_sure, .. }: &Blame<'_>,
        base: Diagnosis,
    ) -> Result<Diagnosis, CannotStart> {
        let (positions, Site { path, term, .. }) = (&self.positions, &node.site);
        let jump_if = if path.is_empty() { failing_flag(positions.case, shrinker)? } else { None };
        let clause = Clause::new(self.oracle, positions.case, node);
        // A clause that hands its work to a broken one has no fault of its own to show.
        let by_way_of = self.known & clause.unfolds_into();
        let (twins, place) = clause.locate(shrinker)?;
        // Another clause may hold another fault, so a part that chooses the clause is no hole.
        let choosing: Vec<&[u16]> =
            positions.nodes().filter(|at| clause.is_chosen_by(at)).map(|at| &*at.site.path).collect();
        let chooses_clause = |at: &Tried| choosing.contains(&&*at.site.path);
        // Where the plainest use fails by circumstance, operands that seem to matter only change the circumstance.
        let circumstance = self.circumstance(node, shrinker)?;
        let is_open = |at: &Tried| circumstance.is_some() && term.depth() <= 2 || positions.is_hole(&at.site.path);
        let acting = term.children().iter().position(may_act).filter(|_| node.naming == Naming::Cures);
        let kind = shrinker.evidence().map_or(Some(self.kind), Judged::kind);
        let is_refused_as_it_runs = kind == Some(Kind::Error) && !base.refused && acting.is_none();
        let head = positions.head(node);
        let mut helpers = head.map_or(Ok(Vec::new()), |head| clause.helpers(shrinker, head, twins))?;
        // A guess is not good enough for the fault's place, but is worth a look.
        helpers.splice(..0, head.filter(|_| !is_sure).and_then(|head| clause.as_helper(term, head.set())));
        Ok(Diagnosis {
            culprit: head.map_or(Culprit::Unknown, |head| Culprit::Constructor(head.bit)),
            pattern: match acting {
                Some(at) => Pattern::of(term, |index, _| if index == at { Pattern::Acting } else { Pattern::Hole }),
                None => positions.pattern(path, term, &|at| is_open(at) && !chooses_clause(at)),
            },
            aspect: if acting.is_some() { Some(Aspect::Effects) } else { self.aspect_without_effects(node) },
            clause: positions.pattern(path, term, &|at| !chooses_clause(at)),
            jump_if,
            circumstance,
            // A wrong answer that needs one rule may come of a slip in all of them, which would then be counted twice.
            rules: if is_refused_as_it_runs { positions.unsound(node, shrinker.best().expected.rules) } else { 0 },
            suspects: by_way_of | self.needed(blame),
            twins,
            helpers,
            unfolds_into: clause.unfolds_into(),
            is_guess: !is_sure,
            place: place.filter(|_| is_sure && by_way_of.is_empty() && !shrinker.is_out_of_time()),
            ..base
        })
    }

    /// The constructors that the failure needs, one bit each.
    fn needed(&self, Blame { node, suspects, .. }: &Blame<'_>) -> ConstructorSet {
        // Too few terms are tried in the place of a hang to clear any constructor.
        if self.kind.is_runaway() {
            return self.positions.case.program.constructors();
        }
        // A part that is right by itself shows no fault of a lower property, whatever else is wrong with its constructor.
        let doubted = suspects.iter().filter(|at| !self.below.passes(&at.site.term, &self.positions.case.state));
        doubted.chain([node]).filter_map(|at| self.positions.head(at)).collect()
    }

    fn circumstance(&self, node: &Tried, shrinker: &mut Shrinker<'_, '_>) -> Result<Option<Circumstance>, CannotStart> {
        let (spec, Site { path, term, .. }) = (self.oracle.spec(), &node.site);
        let may_have_one = spec.content == Content::Program && node.naming != Naming::Cures;
        let Some((circumstance, without_it)) =
            may_have_one.then(|| Circumstance::of(spec.lang.grammar(), self.positions.case, path, term)).flatten()
        else {
            return Ok(None);
        };
        Ok(shrinker.passes(without_it)?.then_some(circumstance))
    }

    /// The aspect of a node that is not seen to mishandle its operands' effects. `None` if the case has other effects.
    fn aspect_without_effects(&self, Tried { site: Site { path, term, .. }, .. }: &Tried) -> Option<Aspect> {
        match term.children() {
            [Term::List(items)] if items.is_empty() && !self.positions.is_hole(&[path, &[0][..]].concat()) => {
                Some(Aspect::Empty)
            }
            _ => self.positions.case.program.walk().all(|it| !has_effect(it) || it == term).then_some(Aspect::Result),
        }
    }
}

/// For the code of a condition: the value of `jump_if` in `case`, if the other value does not fail.
fn failing_flag(case: &Case<Term>, shrinker: &mut Shrinker<'_, '_>) -> Result<Option<bool>, CannotStart> {
    let Some((jump, flipped)) = case.jump.zip(case.with_jump_flipped()) else { return Ok(None) };
    Ok((!shrinker.fails(flipped)?).then_some(jump.when))
}

fn has_much_of_one_thing(case: &Case<Term>) -> bool {
    let compounds = || case.program.walk().filter(|part| part.size() > 1).filter_map(Term::constructor);
    case.ints().any(|n| n.width() > WIDE)
        || case.stack.len() >= MUCH
        || compounds().any(|head| compounds().filter(|other| *other == head).count() >= MUCH)
}
