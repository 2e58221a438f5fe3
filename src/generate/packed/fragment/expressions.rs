//! The expressions of a fragment.

use super::{Builder, Tree};
use crate::generate::{ARITHMETIC, COMPARISONS, CONNECTIVES};
use crate::term::Role::{self, Add, Div, Eq, Le, Lt, Mul, Ne, Rem, Sub};

impl Builder<'_, '_> {
    /// One expression, as a value or as a guard.
    pub(super) fn lone_expression(&mut self) -> Tree {
        let operators = 2 + self.choices.index([13, 45, 25, 13, 9]);
        let (values, stored) = (if self.style.roles.has(Mul) { 90 } else { 8 }, 20 * u8::from(self.style.untyped));
        let way = self.choices.index([values, stored, self.needing(Role::If, 14)]);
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
        let Some(below) = operators.checked_sub(1) else { return Tree::Var(self.variable([65, 30, 12, 5])) };
        if let Some(earlier) = self.choices.earlier(&self.parts.values, 30) {
            return self.near_copy(&earlier);
        }
        let made = self.one_way([
            (70, &|this| this.operation(&ARITHMETIC, below)),
            // No language has a minus sign, so this is how negation is written.
            (self.needing(Sub, 7), &|this| Tree::node(Sub, [Tree::Num(0), this.value(below)])),
            (11 * u8::from(self.style.untyped), &|this| this.condition(operators)),
        ]);
        self.parts.values.push(made.clone());
        made
    }

    /// A condition with about so many operators, of which there is at least one.
    pub(super) fn condition(&mut self, operators: usize) -> Tree {
        if let Some(earlier) = self.choices.earlier(&self.parts.conditions, 55) {
            return if self.choices.percent(8) { self.negated(earlier) } else { self.near_copy(&earlier) };
        }
        let (below, untyped) = (operators - 1, u8::from(self.style.untyped));
        let made = self.one_way([
            (50, &|this| this.operation(&COMPARISONS, below)),
            (70 * u8::from(below >= 2), &|this| {
                let (connective, share) = (this.operator(&CONNECTIVES), 1 + this.choices.below(below - 1));
                Tree::node(connective, [this.condition(share), this.condition(below - share)])
            }),
            (if self.style.untyped { 6 } else { 8 }, &|this| {
                let inner = this.condition(operators);
                this.negated(inner)
            }),
            (10 * u8::from(below >= 2), &|this| {
                let (connective, left) = (this.operator(&CONNECTIVES), this.condition(below.div_ceil(2)));
                Tree::node(connective, [left.clone(), this.near_copy(&left)])
            }),
            (17 * untyped, &|this| this.value(below)),
            (3 * untyped, &|this| this.operation(&CONNECTIVES, below)),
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
        let [left, right] = match below {
            0 => self.one_way([
                (115, &|this| [this.value(0), this.constant(operator)]),
                (9, &|this| [this.constant(operator), this.value(0)]),
                (17, &|this| [this.value(0), Tree::Var(this.variable([10, 70, 20, 8]))]),
                (3, &|this| [this.constant(operator), this.constant(operator)]),
            ]),
            _ => self.one_way([
                (55, &|this| [this.value(below), this.constant(operator)]),
                (12, &|this| [this.constant(operator), this.value(below)]),
                (12, &|this| [this.value(below), this.value(0)]),
                // A test of a sign, or for zero, is too common to count as an operator.
                (10 * u8::from(class == COMPARISONS), &|this| [this.value(below + 1), Tree::Num(0)]),
                (15, &|this| [this.value(0), this.value(below)]),
                (20 * u8::from(below >= 2), &|this| [this.value(below / 2), this.value(below - below / 2)]),
                (13 * u8::from(below >= 2), &|this| {
                    let left = this.value(below / 2);
                    [left.clone(), this.near_copy(&left)]
                }),
            ]),
        };
        // A language without `>` says it the other way round.
        let is_mirrored = matches!(operator, Lt | Le) && !self.style.roles.has(Role::Gt) && self.choices.percent(35);
        Tree::node(operator, if is_mirrored { [right, left] } else { [left, right] })
    }

    /// An operator of this `class`. If the language has none, the fragment will be dropped when it is translated.
    pub(super) fn operator(&mut self, class: &[Role]) -> Role {
        let earlier = self.choices.earlier(&self.parts.operators, 12).filter(|earlier| class.contains(earlier));
        let weight = |operator: &Role| match operator {
            Add => 12,
            Sub => 6,
            Mul => 13,
            Div => 20,
            Rem => 6,
            Lt => 18,
            Eq => 11,
            Le => 8,
            Ne => 5,
            _ => 7,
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
                [k, -k, k + 1, k - 1, 2 * k, k / 2][this.choices.index([40, 20, 11, 12, 12, 8])]
            }),
            (30 * u8::from(power.is_some()), &|this| {
                let power = power.unwrap_or(0);
                this.choices.pick(&[power, power - 1, -power, 1 - power])
            }),
            (5, &|this| this.choices.between(-9, 17).into()),
            // The ends of the fields that instructions have for their operands.
            (3, &|this| (1 << this.choices.between(4, 16)) - i128::from(this.choices.percent(30))),
            (50, &|this| {
                [0, 1, -1, 2, -2, 3, 4, 8][this.choices.index(match operator {
                    Add | Sub => [5, 50, 12, 16, 6, 11, 5, 3],
                    Mul | Div | Rem => [4, 7, 7, 50, 7, 13, 25, 8],
                    _ => [40, 25, 11, 11, 4, 5, 2, 2],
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
