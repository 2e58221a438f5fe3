//! Arithmetic expressions and conditions.

use super::profile::Outline;
use super::{Dialect, Generator, Reach, reach};
use crate::term::{Role, Roles};
use crate::value::Int;

const COMPARISONS: [Role; 6] = [Role::Lt, Role::Le, Role::Eq, Role::Gt, Role::Ge, Role::Ne];
const TRUTHS: Roles = Roles::of(&[Role::True, Role::False, Role::Truth]);

impl<D: Dialect> Generator<'_, '_, '_, D> {
    /// An expression of about `size` nodes.
    #[inline(always)]
    pub(super) fn arith(&mut self, size: usize) -> (D::Arith, Reach) {
        if size < 3 || self.profile.operators().is_empty() || self.endless {
            return self.leaf();
        }
        self.compound(size)
    }

    fn compound(&mut self, size: usize) -> (D::Arith, Reach) {
        if self.profile.echoes
            && let Some((earlier, _)) = &self.arith_echo
            && self.dice.one_in(3)
        {
            self.nodes += 3;
            return (earlier.clone(), Reach::MAX);
        }
        let operator = self.dice.pick(self.profile.operators());
        let made =
            if size >= 4 && self.dice.one_in(12) { self.undone(operator) } else { self.operation(operator, size) };
        if self.profile.echoes && size <= 5 && (self.arith_echo.is_none() || self.dice.one_in(3)) {
            self.arith_echo = Some((made.0.clone(), self.scope.bound()));
        }
        made
    }

    fn operation(&mut self, operator: Role, size: usize) -> (D::Arith, Reach) {
        self.nodes += 1;
        let (roll, left_size) = (self.dice.byte(), self.split(size - 1));
        let (left, left_reach) = self.arith(left_size);
        // Repeated products of unknowns outgrow any budget, and such a case is never judged.
        let tame_product =
            self.trips == 1 && left_reach < Reach::MAX || roll.is_multiple_of(if self.trips == 1 { 4 } else { 32 });
        let (right, right_reach) = match operator {
            Role::Div | Role::Rem if self.hazards == 0 && !roll.is_multiple_of(8) => self.divisor(),
            Role::Mul if !tame_product => self.small_constant(&[2, 0, 1, -1, 3, 2, -2, 4]),
            _ if roll >= 232 && left_size <= 7 => {
                self.nodes += left_size.max(1);
                (left.clone(), left_reach)
            }
            _ => self.arith(size - 1 - left_size),
        };
        let reach = match operator {
            Role::Add | Role::Sub => left_reach.saturating_add(right_reach),
            Role::Mul => left_reach.saturating_mul(right_reach),
            _ => left_reach.max(1),
        };
        let commutes = operator == Role::Mul && roll & 64 == 64;
        (if commutes { D::arith(operator, right, left) } else { D::arith(operator, left, right) }, reach)
    }

    /// The share of `size` that the left operand gets.
    #[inline]
    fn split(&mut self, size: usize) -> usize {
        match self.profile.outline {
            _ if size < 4 => 1,
            Outline::LongExpressions if self.dice.byte() < self.profile.lean => size - 1,
            Outline::LongExpressions => 1,
            _ => 1 + 2 * self.dice.below(size / 2),
        }
    }

    fn divisor(&mut self) -> (D::Arith, Reach) {
        let n = self.numbers.any(self.dice);
        self.constant(if n.is_zero() { 2.into() } else { n })
    }

    fn small_constant(&mut self, options: &[i64]) -> (D::Arith, Reach) {
        let n = self.dice.pick(options);
        self.constant(n.into())
    }

    #[inline]
    pub(super) fn leaf(&mut self) -> (D::Arith, Reach) {
        if self.hazards > 0 && self.dice.one_in(5) {
            return (self.hazard(), 0);
        }
        if self.has(Role::Var)
            && self.dice.byte() >= self.profile.constants
            && let Some(variable) = self.scope.readable(self.dice)
        {
            return (self.variable(variable), self.scope.reach(variable));
        }
        let n = self.numbers.any(self.dice);
        self.constant(n)
    }

    #[inline]
    pub(super) fn variable(&mut self, variable: usize) -> D::Arith {
        self.nodes += 1;
        D::var(self.scope.name(variable))
    }

    /// A literal; or, without literals, a variable that keeps the value.
    #[inline]
    pub(super) fn constant(&mut self, n: Int) -> (D::Arith, Reach) {
        let reach = reach(&n);
        if self.has(Role::Num) {
            self.nodes += 1;
            return (D::num(n), reach);
        }
        (self.fixed_variable(n), reach)
    }

    pub(super) fn fixed_variable(&mut self, n: Int) -> D::Arith {
        let variable = self.given(n);
        self.scope.set_locked(variable, true);
        self.variable(variable)
    }

    /// An expression without a value.
    #[cold]
    fn hazard(&mut self) -> D::Arith {
        self.hazards -= 1;
        let operator = self.dice.pick(&[Role::Div, Role::Rem, Role::Var]);
        if operator == Role::Var || !self.has(operator) {
            let variable = self.scope.doubtful();
            return self.variable(variable);
        }
        let zero = if self.dice.one_in(2) { self.fixed_variable(Int::ZERO) } else { self.constant(Int::ZERO).0 };
        let dividend = if self.dice.one_in(4) { zero.clone() } else { self.leaf().0 };
        D::arith(operator, dividend, zero)
    }

    /// A condition of about `size` nodes.
    pub(super) fn condition(&mut self, size: usize) -> D::Cond {
        let roll = self.dice.byte();
        if self.profile.echoes
            && roll % 4 == 3
            && let Some((earlier, _)) = &self.cond_echo
        {
            self.nodes += 3;
            return earlier.clone();
        }
        let connective = if self.has(Role::Or) && roll & 1 == 1 { Role::Or } else { Role::And };
        let made = match roll {
            208.. if self.has(Role::Not) && size >= 2 => {
                self.nodes += 1;
                D::not(self.condition(size - 1))
            }
            _ if self.has(connective) && (size >= 9 && roll >= 40 || size >= 3 && roll >= 150) => {
                self.nodes += 1;
                let left_size = self.split(size - 1);
                let left = self.condition(left_size);
                D::connect(connective, left, self.condition(size - 1 - left_size))
            }
            0..32 if size < 9 => self.plain_truth(size),
            _ => self.comparison(size),
        };
        if self.profile.echoes && size <= 5 && self.cond_echo.is_none() {
            self.cond_echo = Some((made.clone(), self.scope.bound()));
        }
        made
    }

    fn plain_truth(&mut self, size: usize) -> D::Cond {
        if D::UNTYPED {
            return D::non_zero(self.arith(size).0);
        }
        let truth = self.dice.one_in(2);
        if self.has_truth(truth) { self.truth(truth) } else { self.comparison(size) }
    }

    pub(super) fn has_truth(&self, truth: bool) -> bool {
        self.has(Role::Truth) || self.has(if truth { Role::True } else { Role::False })
    }

    pub(super) fn truth(&mut self, truth: bool) -> D::Cond {
        self.nodes += 1;
        D::truth(truth)
    }

    fn comparison(&mut self, size: usize) -> D::Cond {
        let roles = self.profile.roles;
        let Some(operator) = self.dice.pick_if(&COMPARISONS, |role| roles.has(role)) else {
            return if D::UNTYPED { D::non_zero(self.arith(size).0) } else { self.truth(self.has_truth(true)) };
        };
        if size >= 4 && !self.endless && !self.profile.operators().is_empty() && self.dice.one_in(5) {
            return self.related_comparison(operator);
        }
        self.nodes += 1;
        let left_size = self.split(size.max(3) - 1);
        let left = self.arith(left_size).0;
        if left_size <= 5 && self.dice.one_in(10) {
            self.nodes += left_size;
            return D::compare(operator, left.clone(), left);
        }
        D::compare(operator, left, self.arith(size.saturating_sub(1 + left_size)).0)
    }

    /// Whether any condition at all can be written.
    pub(super) fn has_conditions(&self) -> bool {
        D::UNTYPED || self.profile.roles.has_any(TRUTHS) || self.profile.roles.has_any(Roles::of(&COMPARISONS))
    }

    /// A condition that is sure to be `truth`, if one can be written.
    pub(super) fn foregone(&mut self, truth: bool) -> Option<D::Cond> {
        let roles = self.profile.roles;
        let operator = self.dice.pick_if(&COMPARISONS, |role| roles.has(role));
        if self.has_truth(truth) && (operator.is_none() || self.dice.one_in(3)) {
            return Some(self.truth(truth));
        }
        let operator = operator?;
        self.nodes += 1;
        let holds_for_equals = matches!(operator, Role::Le | Role::Ge | Role::Eq);
        if holds_for_equals == truth {
            let operand = self.leaf().0;
            self.nodes += 1;
            return Some(D::compare(operator, operand.clone(), operand));
        }
        let low = self.dice.between(-1, 3);
        let lesser = if self.has(Role::Var) && self.scope.has_room() && self.nesting < 3 {
            self.fixed_variable(low.into())
        } else {
            self.constant(low.into()).0
        };
        let greater = self.constant((low + 1).into()).0;
        let ascending = matches!(operator, Role::Lt | Role::Le) == truth;
        Some(if ascending { D::compare(operator, lesser, greater) } else { D::compare(operator, greater, lesser) })
    }
}
