//! Probes: tests of a variable against values at and just beyond those that it was seen to take at that place.
//!
//! A wrong range, constant or induction fact does no harm until the optimiser uses it to decide a test.

use super::{Builder, Tree, Variable};
use crate::generate::COMPARISONS;
use crate::term::Role;

impl Builder<'_, '_> {
    /// A place for a probe of one of the variables that have been assigned `since` there were so many.
    pub(super) fn probe_since(&mut self, since: usize, chance: usize) -> Tree {
        self.choices.earlier(&self.parts.assigned[since..], chance).map_or(Tree::SKIP, Tree::Probe)
    }

    /// Constants for these variables. An analysis follows a variable only if it knows how it starts.
    pub(super) fn initialised(&mut self, mut variables: Vec<Variable>) -> Tree {
        variables.sort_unstable();
        variables.dedup();
        Tree::block(variables.into_iter().map(|x| Tree::assign(x, self.constant(Role::Eq))))
    }

    /// `tree` with a test in each such place. A probe changes none of the shared variables, and so no path.
    pub(super) fn probed(&mut self, tree: Tree, watched: &[(Variable, i64)]) -> Tree {
        match tree {
            Tree::Probe(x) => self.probe(x, watched).unwrap_or(Tree::SKIP),
            Tree::Node(Role::Seq, parts) => Tree::block(parts.into_iter().map(|part| self.probed(part, watched))),
            Tree::Node(role @ (Role::If | Role::While | Role::Repeat), parts) => {
                Tree::Node(role, parts.into_iter().map(|part| self.probed(part, watched)).collect())
            }
            other => other,
        }
    }

    fn probe(&mut self, x: Variable, watched: &[(Variable, i64)]) -> Option<Tree> {
        let seen = watched.iter().filter(|(variable, _)| *variable == x).map(|(_, value)| i128::from(*value));
        let bound = self.choices.pick(&[seen.clone().min(), seen.max()])? + self.choices.pick(&[0, 1, -1]);
        let (operator, bound) = (self.operator(&COMPARISONS), self.literal(bound));
        let test =
            Tree::node(operator, if self.choices.percent(35) { [bound, Tree::Var(x)] } else { [Tree::Var(x), bound] });
        // Each arm leaves its own mark, so that one wrong decision in many turns still shows.
        let [yes, no] = [1, 0].map(|mark| self.shown(Tree::Num(mark)));
        self.style.roles.has(Role::If).then(|| Tree::node(Role::If, [test, yes, no]))
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::super::{DryRun, Parts, Style};
    use super::*;
    use crate::generate::Rng;
    use crate::term::Roles;

    #[test]
    fn bounds_are_at_and_beside_the_extremes_that_a_run_sees() {
        let style = Style { roles: Roles(u64::MAX), untyped: true, bits: 64, edge: None, writes_all: false };
        let doubling = Tree::assign(0, Tree::node(Role::Mul, [Tree::Var(0), Tree::Num(2)]));
        let guard = Tree::node(Role::Le, [Tree::Num(-50), Tree::Var(0)]);
        let turning = Tree::node(Role::While, [guard, Tree::block([Tree::Probe(0), doubling])]);
        let run = DryRun::run(&Tree::block([Tree::assign(0, Tree::Num(-10)), turning]), Default::default(), 64);
        let bound = |seed| {
            Rng::new(seed).with_choices(20, &mut Vec::new(), |choices| {
                let mut builder = Builder { choices, style, parts: Parts::default() };
                assert!(builder.probed(Tree::Probe(0), &run.watched).has(Role::If));
                builder.parts.constants[0]
            })
        };
        assert_eq!((0..100).map(bound).collect::<BTreeSet<_>>(), [-41, -40, -39, -11, -10, -9].into());
    }
}
