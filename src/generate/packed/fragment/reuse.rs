//! The parts that a fragment has so far. A new part is often one of these, or a near copy, since a rewrite applies where
//! parts are related and independent choices seldom relate them.

use super::{Builder, Tree, VARIABLES, Variable};
use crate::generate::{ARITHMETIC, COMPARISONS, CONNECTIVES};
use crate::term::Role;

#[derive(Default)]
pub(super) struct Parts {
    pub variables: usize,
    /// The variables that any expression may use, the last one mentioned first.
    pub shared: Vec<Variable>,
    /// Those that have been assigned, and the counters of the loops now being made.
    pub assigned: Vec<Variable>,
    pub counters: Vec<Variable>,
    /// The way that was last chosen by habit.
    pub habit: Option<usize>,
    pub constants: Vec<i64>,
    pub operators: Vec<Role>,
    pub values: Vec<Tree>,
    pub conditions: Vec<Tree>,
    pub statements: Vec<Tree>,
}

/// The weight of each shared variable, the last one mentioned first. One that is not there yet is a new one.
pub(super) type Recency = [u8; 4];

impl Builder<'_, '_> {
    /// A variable that nothing else uses, unless they have run out, and then the fragment will be dropped.
    pub(super) fn fresh(&mut self) -> Variable {
        self.parts.variables = VARIABLES.min(self.parts.variables + 1);
        self.parts.variables - 1
    }

    pub(super) fn variable(&mut self, weights: Recency) -> Variable {
        let place = self.choices.index(weights);
        let x = if place < self.parts.shared.len() { self.parts.shared.remove(place) } else { self.fresh() };
        self.parts.shared.insert(0, x);
        x
    }

    /// A variable to assign. It is seldom a counter, since an optimiser then no longer knows the loop.
    pub(super) fn target(&mut self, mut weights: Recency) -> Variable {
        if self.choices.percent(75) {
            let counters = weights.iter_mut().zip(&self.parts.shared).filter(|(_, x)| self.parts.counters.contains(x));
            counters.for_each(|(weight, _)| *weight = 0);
        }
        let x = self.variable(weights);
        self.parts.assigned.push(x);
        x
    }

    /// A copy of `tree` with up to three changes. One may be to all the places of a variable, or of a constant.
    pub(super) fn near_copy(&mut self, tree: &Tree) -> Tree {
        (0..self.choices.index([30, 45, 20, 6])).fold(tree.clone(), |tree, _| {
            self.one_way([
                (70, &|this| this.varied(&tree)),
                (18, &|this| {
                    let new = this.variable([5, 25, 40, 35]);
                    let old = this.choices.earlier(&this.parts.shared[1..], 100).unwrap_or(new);
                    tree.substituted(&Tree::Var(old), &Tree::Var(new))
                }),
                (12, &|this| match this.choices.earlier(&tree.constants(), 100) {
                    Some(old) => tree.substituted(&old, &this.constant(Role::Mul)),
                    None => tree.clone(),
                }),
            ])
        })
    }

    /// `tree` with one thing changed: a leaf, an operator, the order of operands, or a statement.
    fn varied(&mut self, tree: &Tree) -> Tree {
        let Tree::Node(role, parts) = tree else {
            return match tree {
                Tree::Num(_) if self.choices.percent(85) => self.constant(Role::Eq),
                Tree::Probe(_) => tree.clone(),
                _ => Tree::Var(self.variable([25, 35, 25, 13])),
            };
        };
        let class = [&ARITHMETIC[..], &COMPARISONS, &CONNECTIVES].into_iter().find(|class| class.contains(role));
        let within = |this: &mut Self, at: usize| {
            let mut parts = parts.clone();
            parts[at] = this.varied(&parts[at]);
            if *role == Role::Seq { Tree::block(parts) } else { Tree::Node(*role, parts) }
        };
        match (class, role, &parts[..]) {
            (_, _, []) => tree.clone(),
            (Some(class), _, [left, right]) => self.one_way([
                (35, &|this| Tree::Node(this.operator(class), parts.clone())),
                (8, &|_| Tree::node(*role, [right.clone(), left.clone()])),
                (10, &|this| Tree::node(this.operator(class), [right.clone(), left.clone()])),
                (14, &|this| within(this, 0)),
                (40, &|this| within(this, 1)),
            ]),
            (_, Role::Assign | Role::Read, [Tree::Var(x), ..]) => self.one_way([
                (20, &|this| within(this, 0)),
                // A variable that holds a result is not bound, so it cannot be updated.
                (30 * u8::from(self.parts.shared.contains(x)), &|this| this.change(&|_, _| *x)),
                (60, &|this| within(this, parts.len() - 1)),
            ]),
            (_, Role::Seq, [Tree::Node(Role::Assign | Role::Read | Role::Write, _), rest @ ..])
                if self.choices.percent(20) =>
            {
                Tree::block([self.simple()].into_iter().chain(rest.iter().cloned()))
            }
            _ => {
                let at = self.choices.below(parts.len());
                within(self, at)
            }
        }
    }
}
