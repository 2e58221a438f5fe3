//! Expressions for given integers, in a language whose literals may not reach them.

use super::{Dialect, Expr, Form, IntType, Op};
use crate::value::Int;

impl Dialect {
    /// A literal for `n`, if there is one. That of a type without literals is a cast.
    pub(super) fn literal(&self, of: IntType, n: &Int) -> Option<Expr> {
        let is_literal = |of| self.integers.is_literal(of, n) && (!n.is_negative() || self.has(Form::Negative));
        match of.width {
            None => is_literal(of).then(|| Expr::Const(n.clone())),
            Some(width) if is_literal(of) => Some(Expr::Literal(width, n.clone())),
            Some(_) => (self.has(Form::Cast) && of.holds(n) && is_literal(self.integers.int))
                .then(|| Expr::Cast(of.as_type(), Box::new(Expr::Const(n.clone())))),
        }
    }

    /// A literal for `n`, or else arithmetic on literals that gives it.
    pub(super) fn constant(&self, of: IntType, n: &Int) -> Option<Expr> {
        if !self.integers.holds(of, n) {
            return None;
        }
        let of_two = |op, a: Int, b: Int| {
            let operands = self.operators.contains(&op).then(|| self.constant(of, &a).zip(self.constant(of, &b)))?;
            operands.map(|(a, b)| Expr::binop(op, a, b))
        };
        self.literal(of, n).or_else(|| match n.is_negative() {
            _ if self.integers.promoted(of) != of => None,
            // The most negative integer cannot be negated.
            true if !of.holds(&n.abs()) => of_two(Op::Sub, n.clone() + Int::ONE, Int::ONE),
            true => of_two(Op::Sub, Int::ZERO, n.abs()),
            false => {
                let base = self.integers.largest_literal.clone().filter(|base| of.width.is_none() && n > base)?;
                let rest = self.constant(of, &n.clone().checked_rem(base.clone())?)?;
                let multiple = of_two(Op::Mul, n.clone().checked_div(base.clone())?, base)?;
                self.operators.contains(&Op::Add).then(|| Expr::binop(Op::Add, multiple, rest))
            }
        })
    }
}
