//! The statements of a fragment.

use super::reuse::Recency;
use super::{Builder, Tree, Variable};
use crate::generate::ARITHMETIC;
use crate::term::Role;

impl Builder<'_, '_> {
    /// A few statements. They may first set their variables, since an analysis follows one only if it knows how it starts.
    pub(super) fn few_statements(&mut self) -> Tree {
        let size = 2 + self.choices.index([13, 30, 25, 17, 10, 6]);
        let block = self.block(size);
        let set = if self.choices.percent(13) { self.parts.shared.clone() } else { Vec::new() };
        let first = set.into_iter().map(|x| Tree::assign(x, self.constant(Role::Eq)));
        Tree::block(first.chain([block]))
    }

    /// About `size` statements, those inside others included.
    pub(super) fn block(&mut self, mut size: usize) -> Tree {
        let mut made = Vec::new();
        while size > 0 {
            let inner = if size > 1 && self.choices.percent(55) { 1 + self.choices.below(size - 1) } else { 0 };
            size -= 1 + inner;
            made.push(match self.choices.earlier(&self.parts.statements, 8) {
                Some(earlier) => self.near_copy(&earlier),
                None if inner == 0 => self.simple(),
                None => self.compound(inner),
            });
            self.parts.statements.extend(made.last().cloned());
        }
        Tree::block(made)
    }

    fn simple(&mut self) -> Tree {
        let written = |this: &mut Self| {
            let operators = this.choices.index([60, 30, 10]);
            let value = this.value(operators);
            if this.style.roles.has(Role::Write) { Tree::node(Role::Write, [value]) } else { this.shown(value) }
        };
        self.one_way([
            (65, &|this| this.change(&Self::target)),
            (13, &written),
            (self.needing(Role::If, 13), &|this| {
                let guard = this.guard();
                this.shown_guard(guard)
            }),
            (4 * u8::from(self.style.untyped), &|this| {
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
            (25, &|this| assigned(this, &|this| this.constant(Role::Eq), [45, 35, 15, 8])),
            (20, &|this| assigned(this, &|this| this.value(0), [11, 50, 25, 11])),
            (11, &|this| assigned(this, &|this| this.value(1), [15, 40, 30, 15])),
            (5, &|this| assigned(this, &|this| this.value(2), [14, 40, 35, 14])),
            (9 * u8::from(self.style.untyped), &|this| assigned(this, &|this| this.condition(1), [17, 35, 35, 13])),
            (self.needing(Role::Read, 12), &|this| Tree::node(Role::Read, [Tree::Var(target(this, [45, 35, 13, 6]))])),
            (16, &|this| {
                let x = target(this, [35, 45, 17, 8]);
                this.update(x)
            }),
        ])
    }

    /// `x := x ⊕ e` or `x := e ⊕ x`: a stride, a sum, a product, a quotient or a negative.
    pub(super) fn update(&mut self, x: Variable) -> Tree {
        let operator = if self.choices.percent(35) { Role::Add } else { self.operator(&ARITHMETIC) };
        let other = self.one_way([
            (40, &|this| this.constant(operator)),
            (35, &|this| Tree::Var(this.variable([8, 60, 25, 8]))),
            (20, &|this| this.value(1)),
        ]);
        let value = self.one_way([
            (95, &|_| Tree::node(operator, [Tree::Var(x), other.clone()])),
            (13, &|_| Tree::node(operator, [other.clone(), Tree::Var(x)])),
            (self.needing(Role::Sub, 6), &|_| Tree::node(Role::Sub, [Tree::Num(0), Tree::Var(x)])),
        ]);
        self.parts.values.push(value.clone());
        Tree::assign(x, value)
    }

    /// A conditional or a loop with about `size` statements inside, if the language has them.
    fn compound(&mut self, size: usize) -> Tree {
        let made = self.one_way([
            (1, &|this| this.block(size)),
            (self.needing(Role::If, 115), &|this| this.conditional(size)),
            (self.needing(Role::While, 55), &|this| this.counting_loop(size)),
            (self.needing(Role::While, 45), &|this| this.free_loop(size)),
        ]);
        Tree::block([made, self.perhaps_probe()])
    }

    pub(super) fn guard(&mut self) -> Tree {
        let operators = 1 + self.choices.index([85, 9, 8]);
        self.condition(operators)
    }

    /// With no `else`, with only an `else`, with arms that are near copies, or with arms that are unrelated.
    fn conditional(&mut self, size: usize) -> Tree {
        let guard = self.guard();
        let [yes, no] = self.one_way([
            (65, &|this| [this.block(size), Tree::SKIP]),
            (4, &|this| [Tree::SKIP, this.block(size)]),
            (20, &|this| {
                let yes = this.block(size);
                [yes.clone(), this.near_copy(&yes)]
            }),
            (25, &|this| {
                let share = 1 + this.choices.below(size - 1);
                [this.block(share), this.block((size - share).max(1))]
            }),
        ]);
        Tree::node(Role::If, [guard, yes, no])
    }
}
