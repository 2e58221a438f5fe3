//! Ranks the nodes of a shrunk case by how well their constructors tell the failing trials from the passing ones.

use super::trials::Position;
use crate::property::{Part, Spec};
use crate::term::{Constructor, Content, Role, Term, fold};

/// The share of its score that a node keeps for each level of nesting, since the parts of a shrunk case pass alone.
const DEEPER: f64 = 0.85;
/// The share that it loses if every other constructor fails over its operands too.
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
}

impl Ranked<'_> {
    /// Whether neither is a part of the other. A sequence only joins its statements, so it stands beside them.
    pub fn stands_beside(&self, other: &Self) -> bool {
        let holds = |outer: &Self, inner: &Self| inner.at.is_inside(outer.at) && outer.head.role != Role::Seq;
        !holds(self, other) && !holds(other, self)
    }

    /// Whether nearly every case needs its like, to set a fault up or to show it.
    pub fn is_scaffolding(&self, spec: &Spec) -> bool {
        by_role(self.at, spec) < SEQUENCE && !self.head.binds()
    }
}

/// The nodes that are in no hole, parents first. Where any instruction fails, the first stands for them all.
pub(super) fn rank<'p>(positions: &'p [Position], spec: &Spec) -> Vec<Ranked<'p>> {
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
        // A toolchain's case has no state, so it reads and writes more than once for any fault.
        let is_repeated = spec.part != Part::Toolchain
            && at.site.in_sequence
            && needed.iter().filter(|other| other.site.term.head() == node.head()).count() > 1;
        let weight = by_role(at, spec).max(by_form(at, is_repeated))
            * DEEPER.powi(depth as i32)
            * (1.0 - SHARED * at.share_of_siblings_that_fail());
        Some(Ranked { at, head, score: weight * ochiai(trials.chain([(true, true)])) })
    };
    needed.iter().copied().chain(nodes().take(usize::from(needed.is_empty()))).filter_map(ranked).collect()
}

/// How likely a node is to be at fault, and not only there to set a fault up or to show it.
fn by_role(Position { site, .. }: &Position, spec: &Spec) -> f64 {
    let Some(head) = site.term.constructor() else { return 0.0 };
    match site.term.view() {
        (Role::Num | Role::Var | Role::True | Role::False | Role::Skip | Role::Label, _) => 0.4,
        (Role::Other, []) if !head.jumps() && spec.content != Content::Code => 0.4,
        // With no state to start from, a toolchain's every case sets its values up in a sequence.
        (Role::Seq, _) if spec.part == Part::Toolchain => 0.4,
        // A statement that only holds one part, such as a call or a block, is a wrapper.
        (Role::Other, [_]) if head.is_statement() => 0.65,
        _ if head.binds() => 0.6,
        (Role::Assign | Role::Read | Role::Write, _) => 0.65,
        (Role::Seq, _) => SEQUENCE,
        // A type is needed by each use of its values, and the use tells more.
        _ if head.is_type() && spec.content == Content::Program => 0.75,
        (Role::If, _) => 0.85,
        _ => 1.0,
    }
}

/// The same, for the forms that shrinking leaves only if they matter. It is 0 for the others.
fn by_form(Position { site, trials }: &Position, is_repeated: bool) -> f64 {
    let (node, value) = (&site.term, fold::constant(&site.term));
    let is_wrapper = node.constructor().is_some_and(|it| it.is_statement() && (it.binds() || it.fields.len() == 1));
    let equal_passes = || trials.iter().any(|it| !it.failed && fold::constant(&it.stand_in) == value);
    match node.view() {
        (Role::True | Role::False, _) if equal_passes() => 1.2,
        (Role::Num, _) if equal_passes() => 0.75,
        (Role::Read | Role::Write, _) if is_repeated => 1.5,
        (Role::Let, [_, value, _]) if value.size() > 1 => 1.2,
        _ if binds_in_vain(node) && !is_wrapper => 1.2,
        (role, _)
            if operand_with_effects(node).is_some() && !matches!(role, Role::Assign | Role::Write) && !is_wrapper =>
        {
            1.3
        }
        _ => 0.0,
    }
}

/// Whether it binds names, and nothing inside it uses any of them.
fn binds_in_vain(node: &Term) -> bool {
    let mut bound = (0..node.children().len()).flat_map(|field| node.bound_in(Some(field))).peekable();
    bound.peek().is_some() && bound.all(|name| node.names().filter(|it| *it == name).count() == 1)
}

/// The field that holds an operand with effects. Shrinking would have made that plain if it could.
pub(super) fn operand_with_effects(node: &Term) -> Option<usize> {
    let is_operand = |field: usize| match node.role() {
        Role::Seq | Role::Repeat => false,
        Role::If | Role::While => field == 0,
        _ => node.bound_in(Some(field)).next().is_none(),
    };
    let constructors = |part| Term::walk(part).filter_map(Term::constructor);
    let has_effects =
        |part| constructors(part).any(Constructor::has_effects) && !constructors(part).any(Constructor::is_statement);
    (0..node.children().len()).find(|field| is_operand(*field) && has_effects(&node.children()[*field]))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::languages::{b, proc};

    #[test]
    fn what_only_the_failing_trials_have_scores_best() {
        let score = |has: [bool; 4]| ochiai(has.into_iter().zip([true, true, false, false]));
        assert_eq!([score([true, true, false, false]), score([false, false, true, true])], [1.0, 0.0]);
        assert!((score([true; 4]) - 0.5_f64.sqrt()).abs() < 1e-9);
    }

    #[test]
    fn a_body_is_no_operand_though_it_has_effects() {
        let field = |text| operand_with_effects(&proc::LANGUAGE.read_program(text).unwrap().program);
        assert_eq!(field("loop write (1) whilst 0"), None);
        assert_eq!(field("loop skip whilst step (increment, x)"), Some(1));
    }

    #[test]
    fn a_binding_is_in_vain_if_nothing_uses_it() {
        let is_in_vain = |text| binds_in_vain(&b::LANGUAGE.read_program(text).unwrap().program);
        assert_eq!(["let x := 1 in 2", "let x := 1 in x", "1 + 2"].map(is_in_vain), [true, false, false]);
    }
}
