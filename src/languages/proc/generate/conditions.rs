//! Expressions that are taken as true or false.

use super::Generator;
use super::table::{NOT, Row, always, row};
use crate::languages::proc::{Expr, Form, Op, Restriction};

#[rustfmt::skip]
static CONDITIONS: [Row<Expr>; 4] = [
    row("Binop", 0, 12, always,     |g, size| g.comparison(size)),
    row("Binop", 3,  8, may_nest,   |g, size| g.connective(size)),
    row("Not",   2,  3, always,     |g, size| g.not(size)),
    row("",      0,  4, |g| g.dialect.numbers_are_tests(), |g, size| Some(g.operand(size).0)),
];

fn may_nest(g: &Generator<'_, '_>) -> bool {
    !g.demands(Restriction::OneOperator)
}

impl Generator<'_, '_> {
    pub(super) fn condition(&mut self, size: usize) -> Option<Expr> {
        self.choose(&CONDITIONS, size).or_else(|| self.comparison(size))
    }

    /// A comparison or a connective.
    pub(super) fn test(&mut self, size: usize) -> Option<Expr> {
        if may_nest(self) && self.choices.one_in(2) { self.connective(size) } else { self.comparison(size) }
    }

    fn comparison(&mut self, size: usize) -> Option<Expr> {
        let op = self.operator(Op::is_comparison)?;
        self.operands(op, size).map(|(left, right, _)| Expr::binop(op, left, right))
    }

    fn connective(&mut self, size: usize) -> Option<Expr> {
        let (op, sizes) = (self.operator(Op::is_connective)?, self.split(size + 1));
        let (left, right) = (self.connected(sizes.0.min(size - 1))?, self.connected(sizes.1.min(size - 1))?);
        if !self.demands(Restriction::BareConditions) {
            return Some(Expr::binop(op, left, right));
        }
        // Without parentheses, `a || b && c` and `a && b || c` are all that can be mixed.
        let third = self.operator(Op::is_connective).filter(|_| self.choices.one_in(2));
        Some(match third.zip(self.connected(3)) {
            Some((Op::And, last)) if op == Op::Or => Expr::binop(op, left, Expr::binop(Op::And, right, last)),
            Some((outer, last)) => Expr::binop(outer, Expr::binop(op, left, right), last),
            None => Expr::binop(op, left, right),
        })
    }

    fn connected(&mut self, size: usize) -> Option<Expr> {
        let made = match self.demands(Restriction::BareConditions) {
            true if self.has(Form::AsCondition) && self.choices.one_in(3) => self.number_as_condition(size),
            true => self.comparison(size),
            false => self.condition(size),
        };
        made.filter(|e| e.is_test() || self.dialect.connects_numbers()).or_else(|| self.comparison(size))
    }

    fn number_as_condition(&mut self, size: usize) -> Option<Expr> {
        if self.allows(NOT.get()) && self.choices.one_in(2) {
            self.not(size.max(1))
        } else {
            Some(self.operand(size).0)
        }
    }

    pub(super) fn not(&mut self, size: usize) -> Option<Expr> {
        let operand = match self.demands(Restriction::BareConditions) {
            _ if !may_nest(self) => None,
            true => self.has(Form::AsCondition).then(|| self.operand(size - 1).0).filter(|e| !e.is_test()),
            false => self.condition(size - 1),
        };
        operand.map(|e| Expr::Not(e.into()))
    }

    /// `low < high`, by whichever comparison the case has.
    pub(super) fn less(&mut self, low: Expr, high: Expr) -> Option<Expr> {
        Some(match self.operator(|op| matches!(op, Op::Lt | Op::Gt))? {
            Op::Lt => Expr::binop(Op::Lt, low, high),
            _ => Expr::binop(Op::Gt, high, low),
        })
    }
}
