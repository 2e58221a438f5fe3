//! Ranks the nodes of a shrunk case by how well their constructors tell the failing trials from the passing ones.
//!
//! A rule's *worth* is what the working set of `cargo bench --bench planted`, dealt once, loses without it: copies
//! that are right throughout, and lines that become wrong.

use super::trials::Position;
use crate::property::{Kind, Spec};
use crate::term::{Constructor, Content, Role, Term, fold};

/// The share of its score that a node keeps for each level of nesting, since the parts of a shrunk case pass alone.
/// Worth no copy and 1 line.
const DEEPER: f64 = 0.85;
/// The share that it loses if every other constructor fails over its operands too. Worth 1 copy and 7 lines.
const SHARED: f64 = 0.4;
const SEQUENCE: f64 = 0.75;

/// Ochiai's measure of how well something goes with failure, given whether each trial has it and whether that failed.
/// It is 1 for what all the failing trials have, and no other.
pub(super) fn ochiai(trials: impl IntoIterator<Item = (bool, bool)>) -> f64 {
    let (mut both, mut having, mut failing) = (0.0, 0.0, 0.0);
    for (has_it, failed) in trials {
        both += f64::from(has_it && failed);
        having += f64::from(has_it);
        failing += f64::from(failed);
    }
    both / f64::sqrt(having * failing).max(1.0)
}

pub(super) struct Ranked<'p> {
    pub at: &'p Position,
    /// Its constructor, or its operator if that matters.
    pub head: &'static Constructor,
    pub score: f64,
    /// Whether it reads or writes, and the case needs another like it.
    pub is_repeated: bool,
}

impl Ranked<'_> {
    /// Whether neither is a part of the other. A sequence only joins its statements, so it stands beside them.
    pub fn stands_beside(&self, other: &Self) -> bool {
        let holds = |outer: &Self, inner: &Self| inner.at.is_inside(outer.at) && outer.head.role != Role::Seq;
        !holds(self, other) && !holds(other, self)
    }

    /// Whether it declares a name, as cases do to set any fault up, and has nothing else against it.
    pub fn only_declares(&self) -> bool {
        self.head.binds() && by_form(self.at).is_none()
    }

    /// Whether nearly every case needs its like, to set a fault up or to show it.
    pub fn is_scaffolding(&self, spec: &Spec) -> bool {
        by_role(self.at, spec) < SEQUENCE && !self.head.binds()
    }
}

/// The nodes that are in no hole, parents first. Where any instruction fails, the first stands for them all. With the
/// `kind` of the failure, a statement is told from its sequence.
pub(super) fn rank<'p>(positions: &'p [Position], spec: &Spec, kind: Option<Kind>) -> Vec<Ranked<'p>> {
    let (nodes, holes) =
        (|| positions.iter().filter(|it| it.is_node()), || positions[1..].iter().filter(|it| it.is_cleared()));
    let needed = Vec::from_iter(nodes().filter(|at| !holes().any(|hole| at.is_inside(hole))));
    let ranked = |at: &'p Position| {
        let node = &at.site.term;
        let head = if holes().any(|hole| hole.is_operator_of(at)) { node.constructor() } else { node.head() }?;
        let trials = positions.iter().flat_map(|it| &it.trials).map(|it| (it.constructors.contains(head), it.failed));
        let depth = nodes()
            .filter(|outer| {
                at.is_inside(outer) && outer.site.term.role() != Role::Seq && outer.site.path != at.site.path
            })
            .count();
        let is_repeated = matches!(node.role(), Role::Read | Role::Write)
            && needed.iter().filter(|other| other.site.term.head() == node.head()).count() > 1;
        let weight = by_form(at).or(in_sequence(at, spec, kind, is_repeated)).unwrap_or(by_role(at, spec))
            * DEEPER.powi(depth as i32)
            * (1.0 - SHARED * at.share_of_siblings_that_fail());
        Some(Ranked { at, head, is_repeated, score: weight * ochiai(trials.chain([(true, true)])) })
    };
    needed.iter().copied().chain(nodes().take(usize::from(needed.is_empty()))).filter_map(ranked).collect()
}

/// How likely a node is to be at fault, and not only there to set a fault up or to show it. Worth 4 copies and
/// 5 lines.
fn by_role(Position { site, .. }: &Position, spec: &Spec) -> f64 {
    let Some(head) = site.term.constructor() else { return 0.0 };
    match site.term.view() {
        (Role::Num | Role::Var | Role::True | Role::False | Role::Skip | Role::Label, _) => 0.4,
        (Role::Other, []) if !head.jumps() && spec.content != Content::Code => 0.4,
        (Role::Seq, _) if spec.part.sets_up_by_statements() => 0.4,
        _ if head.binds() => 0.6,
        (Role::Other, _) if is_wrapper(&site.term) => 0.65,
        (Role::Assign | Role::Read | Role::Write, _) => 0.65,
        (Role::Seq, _) => SEQUENCE,
        // A type is needed by each use of its values, and the use tells more.
        _ if head.is_type() && spec.content == Content::Program => 0.75,
        (Role::If, _) => 0.85,
        _ => 1.0,
    }
}

/// The same, for the forms that shrinking leaves only if they matter. Worth 2 copies and 6 lines.
fn by_form(at @ Position { site, trials, .. }: &Position) -> Option<f64> {
    let (node, value) = (&site.term, fold::constant(&site.term));
    let equal_passes = || trials.iter().any(|it| !it.failed && fold::constant(&it.stand_in) == value);
    let is_plain_use = |role| is_wrapper(node) || matches!(role, Role::Assign | Role::Write);
    Some(match node.view() {
        _ if at.mishandles_operands == Some(true) => 3.0,
        (Role::True | Role::False, _) if equal_passes() => 1.2,
        (Role::Num, _) if equal_passes() => 0.75,
        (Role::Let, [_, value, _]) if value.size() > 1 && could_be_inlined(node) => 1.2,
        (Role::Other, [Term::List(items)]) if items.len() > 1 && !is_wrapper(node) => 1.5,
        (role, _) if operand_with_effects(at).is_some() && !is_plain_use(role) => 1.3,
        _ => return None,
    })
}

/// The same, for a simple statement in a sequence. One that is needed and does not merely show the failure, as a
/// `write` shows wrong output, is likelier than the sequence. So is one that is needed twice. Worth 1 copy and
/// 1 line.
fn in_sequence(Position { site, .. }: &Position, spec: &Spec, kind: Option<Kind>, is_repeated: bool) -> Option<f64> {
    let role = site.term.role();
    let shows_it =
        |kind| if kind == Kind::WrongOutput { role == Role::Write } else { matches!(role, Role::Assign | Role::Read) };
    match role {
        _ if !site.in_sequence || spec.part.sets_up_by_statements() => None,
        _ if is_repeated => Some(1.5),
        _ if !site.term.constructor()?.is_statement() => None,
        Role::Read | Role::Write | Role::Assign | Role::Skip => Some(if shows_it(kind?) { 0.4 } else { 1.2 }),
        _ => None,
    }
}

/// Whether it is a statement that only holds one part, such as a call or a block, or declares a name.
fn is_wrapper(node: &Term) -> bool {
    node.constructor().is_some_and(|it| it.is_statement() && (it.binds() || it.fields.len() == 1))
}

/// Whether the names that it binds are used once at most.
fn could_be_inlined(node: &Term) -> bool {
    let uses = |field: usize, name| {
        let count = |part: &Term| match part {
            _ if !part.children().contains(&Term::Name(name)) => 0,
            // A variable that is passed by reference must stay one.
            Term::List(_) => 2,
            _ => usize::from(matches!(part.role(), Role::Var | Role::Assign)),
        };
        node.children()[field].walk().map(count).sum::<usize>()
    };
    (0..node.children().len()).all(|field| node.bound_in(Some(field)).all(|name| uses(field, name) <= 1))
}

/// The field with an operand whose effects the failure needs. Where that has not been tried, it is any operand with
/// effects, since shrinking would have made it plain if it could.
pub(super) fn operand_with_effects(Position { site, mishandles_operands, .. }: &Position) -> Option<usize> {
    let node = &site.term;
    let is_operand = |field: usize| match node.role() {
        Role::Seq | Role::Repeat => false,
        Role::If | Role::While => field == 0,
        _ => node.bound_in(Some(field)).next().is_none(),
    };
    let constructors = |part| Term::walk(part).filter_map(Term::constructor);
    let has_effects =
        |part| constructors(part).any(Constructor::has_effects) && !constructors(part).any(Constructor::is_statement);
    let mut fields = node.children().iter().enumerate();
    match mishandles_operands {
        Some(true) => fields.position(|(field, part)| part.may_have_effects() && node.body() != Some(field)),
        // Operands are named by a `let`, so that cannot clear one.
        Some(false) if node.role() != Role::Let || !could_be_inlined(node) => None,
        _ => fields.position(|(field, part)| is_operand(field) && has_effects(part)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::shrink::Site;
    use crate::languages::{b, proc, sm};
    use crate::property::Language;

    #[test]
    fn what_only_the_failing_trials_have_scores_best() {
        let score = |has: [bool; 4]| ochiai(has.into_iter().zip([true, true, false, false]));
        assert_eq!([score([true, true, false, false]), score([false, false, true, true])], [1.0, 0.0]);
        assert!((score([true; 4]) - 0.5_f64.sqrt()).abs() < 1e-9);
    }

    fn position(lang: &'static Language, text: &str, in_sequence: bool) -> Position {
        let (term, shape) = (lang.read_program(text).unwrap().program, lang.properties().next().unwrap().spec().shape);
        let site = Site { path: Vec::new(), shape, term, in_sequence };
        Position { site, trials: Vec::new(), mishandles_operands: None }
    }

    #[test]
    fn a_body_is_no_operand_though_it_has_effects() {
        let field = |text| operand_with_effects(&position(&proc::LANGUAGE, text, false));
        assert_eq!(field("loop write (1) whilst 0"), None);
        assert_eq!(field("loop skip whilst step (increment, x)"), Some(1));
    }

    #[test]
    fn a_write_that_shows_wrong_output_is_less_likely_than_its_sequence() {
        let (write, spec) = (position(&sm::FLOW, "write (0)", true), sm::FLOW.properties().next().unwrap().spec());
        let is_likelier = |kind| in_sequence(&write, spec, Some(kind), false).unwrap() > SEQUENCE;
        assert_eq!([Kind::WrongOutput, Kind::WrongState].map(is_likelier), [false, true]);
    }

    #[test]
    fn a_variable_with_two_uses_or_a_reference_to_it_must_stay() {
        let could = |text| could_be_inlined(&b::LANGUAGE.read_program(text).unwrap().program);
        let texts = ["let x := {x := 1} in x.x", "let x := 1 in x + x", "let x := 1 in f<x>"];
        assert_eq!(texts.map(could), [true, false, false]);
    }
}
