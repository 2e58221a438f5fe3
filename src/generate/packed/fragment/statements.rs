//! The statements of a fragment.

use super::reuse::Recency;
use super::{Builder, Tree, Variable};
use crate::generate::ARITHMETIC;
use crate::term::Role;

/// The target of a computed value is seldom its last operand, since that would be an update.
const COMPUTED: Recency = [15, 40, 35, 14];

impl Builder<'_, '_> {
    /// A few statements, which may first set all their variables.
    pub(super) fn few_statements(&mut self) -> Tree {
        let size = 1 + self.choices.index([3, 13, 35, 25, 20, 8, 6]);
        let block = if self.choices.percent(10) { self.redundancy(size.max(3) - 2) } else { self.block(size) };
        let set = if self.choices.percent(9) { self.parts.shared.clone() } else { Vec::new() };
        Tree::block([self.initialised(set), block])
    }

    /// A statement, `between` others, and it or its value again, which an optimiser may take to be at hand.
    fn redundancy(&mut self, between: usize) -> Tree {
        let (first, between) = (self.simple(), self.block(between));
        let again = match &first {
            Tree::Node(Role::Assign, parts) if self.choices.percent(50) => {
                let value = self.near_copy(&parts[1]);
                self.shown(value)
            }
            _ => self.near_copy(&first),
        };
        Tree::block([first, between, again])
    }

    /// About `size` statements, those inside others included.
    pub(super) fn block(&mut self, mut size: usize) -> Tree {
        let mut made = Vec::new();
        while size > 0 {
            let inner = if size > 1 && self.choices.percent(60) { 1 + self.choices.below(size - 1) } else { 0 };
            size -= 1 + inner;
            made.push(match self.choices.earlier(&self.parts.statements, 6) {
                Some(earlier) => self.near_copy(&earlier),
                None if inner == 0 => self.simple(),
                None => self.compound(inner),
            });
            self.parts.statements.extend(made.last().cloned());
        }
        Tree::block(made)
    }

    pub(super) fn simple(&mut self) -> Tree {
        let written = |this: &mut Self| {
            let operators = this.choices.index([55, 35, 10]);
            let value = this.value(operators);
            if this.style.roles.has(Role::Write) { Tree::node(Role::Write, [value]) } else { this.shown(value) }
        };
        self.one_way([
            (65, &|this| this.change(&Self::target)),
            (11, &written),
            (self.needing(Role::If, 15), &|this| {
                let guard = this.guard();
                this.shown_guard(guard)
            }),
            (5 * u8::from(self.style.untyped), &|this| {
                let guard = this.guard();
                this.shown(guard)
            }),
        ])
    }

    /// A statement that changes a variable, which `target` chooses.
    pub(super) fn change(&mut self, target: &dyn Fn(&mut Self, Recency) -> Variable) -> Tree {
        let assigned = |this: &mut Self, value: &dyn Fn(&mut Self) -> Tree, weights| {
            let value = value(this);
            Tree::assign(target(this, weights), value)
        };
        self.by_habit([
            (25, &|this| assigned(this, &|this| this.constant(Role::Eq), [45, 35, 14, 9])),
            (20, &|this| assigned(this, &|this| this.value(0), [9, 60, 25, 12])),
            (11, &|this| assigned(this, &|this| this.value(1), COMPUTED)),
            (5, &|this| assigned(this, &|this| this.value(2), COMPUTED)),
            (12 * u8::from(self.style.untyped), &|this| assigned(this, &|this| this.condition(1), COMPUTED)),
            (self.needing(Role::Read, 11), &|this| Tree::node(Role::Read, [Tree::Var(target(this, [40, 40, 14, 6]))])),
            (16, &|this| {
                let x = target(this, [30, 55, 17, 8]);
                this.update(x)
            }),
        ])
    }

    /// `x := x ⊕ e` or `x := e ⊕ x`: a stride, a sum, a product, a quotient or a negative.
    pub(super) fn update(&mut self, x: Variable) -> Tree {
        let operator = if self.choices.percent(45) { Role::Add } else { self.operator(&ARITHMETIC) };
        let other = self.one_way([
            (35, &|this| this.constant(operator)),
            (50, &|this| Tree::Var(this.variable([7, 55, 35, 7]))),
            (15, &|this| this.value(1)),
        ]);
        let value = self.one_way([
            (105, &|_| Tree::node(operator, [Tree::Var(x), other.clone()])),
            (10, &|_| Tree::node(operator, [other.clone(), Tree::Var(x)])),
            (self.needing(Role::Sub, 12), &|_| Tree::node(Role::Sub, [Tree::Num(0), Tree::Var(x)])),
        ]);
        self.parts.values.push(value.clone());
        Tree::assign(x, value)
    }

    /// A conditional or a loop with about `size` statements inside, if the language has them. Now and then a near copy
    /// follows, for an optimiser to merge with it or to confuse with it.
    fn compound(&mut self, size: usize) -> Tree {
        let made = self.one_way([
            (1, &|this| this.block(size)),
            (self.needing(Role::If, 80), &|this| this.conditional(size)),
            (self.needing(Role::While, 65), &|this| this.counting_loop(size)),
            (self.needing(Role::While, 60), &|this| this.free_loop(size)),
        ]);
        let neighbour = if self.choices.percent(9) { self.near_copy(&made) } else { Tree::SKIP };
        Tree::block([made, neighbour])
    }

    pub(super) fn guard(&mut self) -> Tree {
        let operators = 1 + self.choices.index([95, 8, 8]);
        self.condition(operators)
    }

    /// A choice of value for one variable, a chain of related tests, one arm, or arms that are near copies or unrelated.
    fn conditional(&mut self, size: usize) -> Tree {
        let (since, guard) = (self.parts.assigned.len(), self.guard());
        let [yes, no] = self.one_way([
            (13, &|this| {
                let yes = this.change(&Self::target);
                let x = this.parts.assigned.last().copied().unwrap_or(0);
                [yes, this.change(&|_, _| x)]
            }),
            (65, &|this| [this.block(size), Tree::SKIP]),
            (6, &|this| {
                let (yes, next) = (this.block(size), this.near_copy(&guard));
                let second = if this.choices.percent(50) { this.near_copy(&yes) } else { this.simple() };
                let last = if this.choices.percent(50) { Tree::SKIP } else { this.simple() };
                [yes, Tree::node(Role::If, [next, second, last])]
            }),
            (4, &|this| [Tree::SKIP, this.block(size)]),
            (15, &|this| {
                let yes = this.block(size);
                [yes.clone(), this.near_copy(&yes)]
            }),
            (30, &|this| {
                let share = 1 + this.choices.below(size - 1);
                [this.block(share), this.block((size - share).max(1))]
            }),
        ]);
        Tree::block([Tree::node(Role::If, [guard, yes, no]), self.probe_since(since, 11)])
    }
}
