//! The expressions of a fragment.

use super::{Builder, Tree};
use crate::generate::{ARITHMETIC, COMPARISONS, CONNECTIVES};
use crate::term::Role::{self, Add, Div, Eq, Le, Lt, Mul, Ne, Rem, Sub};

impl Builder<'_, '_> {
    /// One expression, as a value or as a guard.
    pub(super) fn lone_expression(&mut self) -> Tree {
        let operators = 2 + self.choices.index([16, 40, 30, 11, 9]);
        let (values, stored) = (if self.style.roles.has(Mul) { 80 } else { 8 }, 20 * u8::from(self.style.untyped));
        let way = self.choices.index([values, stored, self.needing(Role::If, 16)]);
        let made = if way == 0 { self.value(operators) } else { self.condition(operators) };
        if way < 2 { self.shown(made) } else { self.shown_guard(made) }
    }

    /// Writes `value`, or leaves it in a variable of its own.
    pub(super) fn shown(&mut self, value: Tree) -> Tree {
        match self.style.writes_all || self.style.roles.has(Role::Write) && self.choices.percent(50) {
            true => Tree::node(Role::Write, [value]),
            false => Tree::assign(self.fresh(), value),
        }
    }

    pub(super) fn shown_guard(&mut self, guard: Tree) -> Tree {
        Tree::node(Role::If, [guard, self.shown(Tree::Num(1)), Tree::SKIP])
    }

    /// An integer expression with about so many operators.
    pub(super) fn value(&mut self, operators: usize) -> Tree {
        let Some(below) = operators.checked_sub(1) else { return Tree::Var(self.variable([55, 30, 14, 5])) };
        if let Some(earlier) = self.choices.earlier(&self.parts.values, 30) {
            return self.near_copy(&earlier);
        }
        let made = self.one_way([
            (85, &|this| this.operation(&ARITHMETIC, below)),
            // No language has a minus sign, so this is how negation is written.
            (self.needing(Sub, 6), &|this| Tree::node(Sub, [Tree::Num(0), this.value(below)])),
            (9 * u8::from(self.style.untyped), &|this| this.condition(operators)),
        ]);
        self.parts.values.push(made.clone());
        made
    }

    /// A condition with about so many operators, of which there is at least one.
    pub(super) fn condition(&mut self, operators: usize) -> Tree {
        if let Some(earlier) = self.choices.earlier(&self.parts.conditions, 50) {
            return if self.choices.percent(9) { self.negated(earlier) } else { self.near_copy(&earlier) };
        }
        let (below, untyped) = (operators - 1, u8::from(self.style.untyped));
        let made = self.one_way([
            (55, &|this| this.operation(&COMPARISONS, below)),
            (55 * u8::from(below >= 2), &|this| {
                let (connective, share) = (this.operator(&CONNECTIVES), 1 + this.choices.below(below - 1));
                Tree::node(connective, [this.condition(share), this.condition(below - share)])
            }),
            (if self.style.untyped { 5 } else { 10 }, &|this| {
                let inner = this.condition(operators);
                this.negated(inner)
            }),
            (15 * untyped, &|this| this.value(below)),
            (4 * untyped, &|this| this.operation(&CONNECTIVES, below)),
            (2 * (1 - untyped), &|this| Tree::node(this.choices.pick(&[Role::True, Role::False]), [])),
        ]);
        self.parts.conditions.push(made.clone());
        made
    }

    pub(super) fn negated(&self, condition: Tree) -> Tree {
        if self.style.untyped { Tree::node(Eq, [condition, Tree::Num(0)]) } else { Tree::node(Role::Not, [condition]) }
    }

    /// An operator of this `class` on two integers, which have `below` operators between them.
    fn operation(&mut self, class: &[Role], below: usize) -> Tree {
        let operator = self.operator(class);
        let operands = match below {
            0 => self.one_way([
                (85, &|this| [this.value(0), this.constant(operator)]),
                (11, &|this| [this.constant(operator), this.value(0)]),
                (20, &|this| [this.value(0), Tree::Var(this.variable([9, 70, 20, 8]))]),
                (3, &|this| [this.constant(operator), this.constant(operator)]),
            ]),
            _ => self.one_way([
                (60, &|this| [this.value(below), this.constant(operator)]),
                (11, &|this| [this.constant(operator), this.value(below)]),
                (13, &|this| [this.value(below), this.value(0)]),
                (12, &|this| [this.value(0), this.value(below)]),
                (17 * u8::from(below >= 2), &|this| [this.value(below / 2), this.value(below - below / 2)]),
                (17 * u8::from(below >= 2), &|this| {
                    let left = this.value(below / 2);
                    [left.clone(), this.near_copy(&left)]
                }),
            ]),
        };
        Tree::node(operator, operands)
    }

    /// An operator of this `class`. If the language has none, the fragment will be dropped when it is translated.
    pub(super) fn operator(&mut self, class: &[Role]) -> Role {
        let earlier = self.choices.earlier(&self.parts.operators, 12).filter(|earlier| class.contains(earlier));
        let weight = |operator: &Role| match operator {
            Add => 13,
            Sub => 9,
            Mul => 12,
            Div => 13,
            Rem => 7,
            Lt => 14,
            Eq => 13,
            Le => 8,
            Ne => 7,
            _ => 6,
        };
        let weights: [u8; 6] = std::array::from_fn(|at| class.get(at).map_or(0, |it| self.needing(*it, weight(it))));
        let operator = earlier.unwrap_or_else(|| class[self.choices.index(weights)]);
        self.parts.operators.push(operator);
        operator
    }

    /// A constant to be an operand of `operator`. It is often equal, opposite or next to an earlier one, or a multiple.
    pub(super) fn constant(&mut self, operator: Role) -> Tree {
        let (earlier, power) =
            (self.choices.earlier(&self.parts.constants, 100), self.style.edge.map(|edge| 1 << edge));
        let n = self.one_way([
            (35 * u8::from(earlier.is_some()), &|this| {
                let k = i128::from(earlier.unwrap_or(0));
                [k, -k, k + 1, k - 1, 2 * k, k / 2][this.choices.index([45, 17, 12, 11, 11, 7])]
            }),
            (30 * u8::from(power.is_some()), &|this| {
                let power = power.unwrap_or(0);
                this.choices.pick(&[power, power - 1, -power, 1 - power])
            }),
            (5, &|this| this.choices.between(-9, 17).into()),
            (55, &|this| {
                [0, 1, -1, 2, -2, 3, 4, 8][this.choices.index(match operator {
                    Add | Sub => [5, 45, 13, 18, 6, 9, 5, 3],
                    Mul | Div | Rem => [4, 6, 8, 40, 8, 15, 20, 8],
                    _ => [40, 30, 10, 9, 4, 4, 2, 2],
                })]
            }),
        ]);
        self.literal(if n == 0 && operator.divides() { 2 } else { n })
    }

    pub(super) fn literal(&mut self, n: i128) -> Tree {
        let n = self.clamped(n);
        self.parts.constants.push(n);
        Tree::Num(n)
    }

    /// The nearest integer that a fragment may hold.
    pub(super) fn clamped(&self, n: i128) -> i64 {
        let limit = 1 << (self.style.bits.min(64) - 1);
        n.clamp(-limit, limit - 1) as i64
    }
}
