//! Probes: tests of a variable against values at and just beyond those that it was seen to take at that place.
//!
//! A wrong range, constant or induction fact does no harm until the optimiser uses it to decide a test.

use super::{Builder, Tree, Variable};
use crate::generate::COMPARISONS;
use crate::term::Role;

impl Builder<'_, '_> {
    /// Now and then, a place for a probe of some variable that has been assigned.
    pub(super) fn perhaps_probe(&mut self) -> Tree {
        self.choices.earlier(&self.parts.assigned, 14).map_or(Tree::SKIP, Tree::Probe)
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
        let bound = self.choices.pick(&[seen.clone().min(), seen.max()])? + self.choices.pick(&[0, 0, 1, -1]);
        let (operator, bound) = (self.operator(&COMPARISONS), self.literal(bound));
        let test =
            Tree::node(operator, if self.choices.percent(35) { [bound, Tree::Var(x)] } else { [Tree::Var(x), bound] });
        // Each arm leaves its own mark, so that one wrong decision in many turns still shows.
        let [yes, no] = [1, 0].map(|mark| self.shown(Tree::Num(mark)));
        self.style.roles.has(Role::If).then(|| Tree::node(Role::If, [test, yes, no]))
    }
}
