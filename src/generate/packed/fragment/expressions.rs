//! The expressions of a fragment.

use super::{Builder, Tree};
use crate::generate::{ARITHMETIC, COMPARISONS, CONNECTIVES};
use crate::term::Role::{self, Add, Div, Eq, Le, Lt, Mul, Ne, Rem, Sub};

const PRODUCT: usize = 1;

/// An index for weights that differ for sums, for products and quotients, and for tests.
fn kind(operator: Role) -> usize {
    match operator {
        Add | Sub => 0,
        Mul | Div | Rem => PRODUCT,
        _ => 2,
    }
}

impl Builder<'_, '_> {
    /// One expression, as a value or as a guard.
    pub(super) fn lone_expression(&mut self) -> Tree {
        let operators = 2 + self.choices.index([9, 37, 44, 12, 9]);
        let (values, stored) = (if self.style.roles.has(Mul) { 50 } else { 8 }, 38 * u8::from(self.style.untyped));
        let way = self.choices.index([values, stored, self.needing(Role::If, 17)]);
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
        let Some(below) = operators.checked_sub(1) else { return Tree::Var(self.variable([75, 27, 12, 4])) };
        if let Some(earlier) = self.choices.earlier(&self.parts.values, 37) {
            return self.near_copy(&earlier);
        }
        let made = self.one_way([
            (90, &|this| this.operation(&ARITHMETIC, below)),
            // No language has a minus sign, so this is how negation is written.
            (self.needing(Sub, 5), &|this| Tree::node(Sub, [Tree::Num(0), this.value(below)])),
            (11 * u8::from(self.style.untyped), &|this| this.condition(operators)),
        ]);
        self.parts.values.push(made.clone());
        made
    }

    /// A condition with about so many operators, of which there is at least one.
    pub(super) fn condition(&mut self, operators: usize) -> Tree {
        if let Some(earlier) = self.choices.earlier(&self.parts.conditions, 58) {
            return if self.choices.percent(6) { self.negated(earlier) } else { self.near_copy(&earlier) };
        }
        let (below, untyped) = (operators - 1, u8::from(self.style.untyped));
        let made = self.one_way([
            (58, &|this| this.operation(&COMPARISONS, below)),
            (80 * u8::from(below >= 2), &|this| {
                let (connective, share) = (this.operator(&CONNECTIVES), 1 + this.choices.below(below - 1));
                Tree::node(connective, [this.condition(share), this.condition(below - share)])
            }),
            (6, &|this| {
                let inner = this.condition(operators);
                this.negated(inner)
            }),
            (21 * untyped, &|this| this.value(below)),
            (2 * untyped, &|this| this.operation(&CONNECTIVES, below)),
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
        let weight = |weights: [u8; 3]| weights[kind(operator)];
        let [left, right] = match below {
            0 => self.one_way([
                (115, &|this| [this.value(0), this.constant(operator)]),
                (weight([17, 12, 6]), &|this| [this.constant(operator), this.value(0)]),
                (weight([28, 14, 20]), &|this| [this.value(0), Tree::Var(this.variable([13, 55, 20, 9]))]),
                (2, &|this| [this.constant(operator), this.constant(operator)]),
            ]),
            _ => self.one_way([
                (weight([40, 105, 60]), &|this| [this.value(below), this.constant(operator)]),
                (weight([10, 6, 10]), &|this| [this.constant(operator), this.value(below)]),
                (weight([20, 12, 10]), &|this| [this.value(below), this.value(0)]),
                // A test of a sign, or for zero, is too common to count as an operator.
                (weight([0, 0, 14]), &|this| [this.value(below + 1), Tree::Num(0)]),
                (weight([20, 6, 7]), &|this| [this.value(0), this.value(below)]),
                (weight([28, 8, 30]) * u8::from(below >= 2), &|this| {
                    [this.value(below / 2), this.value(below - below / 2)]
                }),
                (weight([15, 9, 28]) * u8::from(below >= 2), &|this| {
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
            Sub => 5,
            Mul => 16,
            Div => 20,
            Rem => 13,
            Lt => 18,
            Eq => 11,
            Le => 9,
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
                let weights = if kind(operator) == PRODUCT { [50, 11, 9, 5, 22, 10] } else { [32, 19, 16, 14, 10, 8] };
                [k, -k, k + 1, k - 1, 2 * k, k / 2][this.choices.index(weights)]
            }),
            (30 * u8::from(power.is_some()), &|this| {
                let power = power.unwrap_or(0);
                this.choices.pick(&[power, power - 1, -power, 1 - power])
            }),
            (5, &|this| this.choices.between(-9, 17).into()),
            // The ends of the fields that instructions have for their operands.
            (3, &|this| (1 << this.choices.between(4, 16)) - i128::from(this.choices.percent(30))),
            (55, &|this| {
                let weights = [[4, 58, 10, 24, 5, 12, 6, 3], [3, 5, 6, 66, 7, 13, 30, 8], [38, 26, 13, 9, 5, 6, 2, 2]];
                [0, 1, -1, 2, -2, 3, 4, 8][this.choices.index(weights[kind(operator)])]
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
