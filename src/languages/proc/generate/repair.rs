//! Makes a program defined: runs it, changes the expression at which it is stuck, and runs it again.
//!
//! Wrapping each operation in a safe one would hide the very expressions that are under test.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::Generator;
use crate::languages::proc::semantics::{self, Findings, ORDER_MATTERS};
use crate::languages::proc::tree::address;
use crate::languages::proc::{Conversions, Expr, Facts, IntType, Op, Restriction, Stmt, check};
use crate::run::{Budget, Stop, Stuck, World};
use crate::term::Case;
use crate::value::Int;

const MOST_REPAIRS: usize = 40;
/// Enough for the longest loop.
const FUEL: u64 = 40_000;

/// What is known of a program that is not defined.
struct Trouble {
    /// How often the same expression has been blamed before.
    earlier: usize,
    is_of_order: bool,
    wanted: Option<Range<i64>>,
    values: FxHashMap<usize, Int>,
    facts: Facts,
}

impl Generator<'_, '_> {
    pub(super) fn repaired(&mut self, mut case: Case<Stmt>) -> Option<Case<Stmt>> {
        let mut blamed_before = Vec::new();
        for _ in 0..MOST_REPAIRS {
            let mut findings = Findings { values: Some(FxHashMap::default()), ..Findings::default() };
            let (facts, why) = match check(self.dialect, &case.program) {
                Err(broken) => {
                    findings.blamed = broken.blamed;
                    (Facts::default(), Stuck::Undefined(broken.rule.into()))
                }
                Ok(facts) => {
                    let run = |world: &mut World<'_>| {
                        semantics::run(self.dialect, &facts, &case.program, world, &mut findings)
                    };
                    match World::run(&case, Budget::campaign(FUEL), run).stop {
                        None => return Some(case),
                        Some(Stop::Stuck(why)) => (facts, why),
                        Some(_) => return None,
                    }
                }
            };
            let blamed = findings.blamed?;
            let earlier = blamed_before.iter().filter(|other| **other == blamed).count();
            if without_statement(&mut case.program, blamed, earlier) {
                continue;
            }
            let is_of_order = why == Stuck::Undefined(ORDER_MATTERS.into());
            let trouble = Trouble { earlier, is_of_order, wanted: findings.wanted, values: findings.values?, facts };
            let mut pending = Some(trouble);
            case.program.visit(&mut |e| {
                pending.take_if(|_| address(e) == blamed).into_iter().for_each(|it| self.repair(e, &it))
            });
            blamed_before.push(blamed);
        }
        None
    }

    fn repair(&mut self, e: &mut Expr, trouble: &Trouble) {
        let of = trouble.facts.type_of(e, self.dialect);
        if let Some(wanted) = trouble.wanted.clone() {
            let target = self.choices.between(wanted.start, (wanted.end - 1).min(self.largest_plain()));
            let nudged = trouble
                .values
                .get(&address(e))
                .filter(|_| trouble.earlier == 0)
                .and_then(|value| self.nudged(e, of, value, target));
            *e = nudged.unwrap_or_else(|| self.plain(of, target));
            return;
        }
        if trouble.is_of_order && self.fix_an_operand(e, trouble) {
            return;
        }
        if let Expr::Binop(op, left, right) = e
            && (op.is_connective() || !op.is_test() && trouble.earlier < 2)
        {
            match self.operator(|other| other != *op && !other.is_test() && other.shifts() == op.shifts()) {
                Some(other) if !op.is_connective() => *op = other,
                _ if op.is_connective() => *e = std::mem::replace(&mut **left, Expr::Nothing),
                _ => **right = self.plain(trouble.facts.type_of(right, self.dialect), 1),
            }
        } else {
            *e = self.plain(of, i64::from(trouble.earlier.is_multiple_of(2)));
        }
    }

    /// `e`, which had this `value`, with a constant added that makes it the `target`.
    fn nudged(&self, e: &Expr, of: IntType, value: &Int, target: i64) -> Option<Expr> {
        let difference = Int::from(target) - value.clone();
        let op = if difference.is_negative() { Op::Sub } else { Op::Add };
        let may_grow =
            !matches!(e, Expr::Const(_)) && !self.demands(Restriction::OneOperator) && self.operators.contains(&op);
        let constant =
            self.dialect.literal(self.dialect.integers.promoted(of), &difference.abs()).filter(|_| may_grow)?;
        Some(Expr::binop(op, e.clone(), constant))
    }

    /// Puts the value of one operand in its place, and says whether there was one that is not a literal.
    fn fix_an_operand(&mut self, e: &mut Expr, trouble: &Trouble) -> bool {
        let has_value = |operand: &&mut Expr| trouble.values.contains_key(&address(&**operand));
        let is_fixable =
            |operand: &&mut Expr| !matches!(operand, Expr::Const(_) | Expr::Literal(..)) && !operand.is_test();
        let mut operands: Vec<&mut Expr> = e.operands().into_iter().filter(has_value).filter(is_fixable).collect();
        // Of two that conflict, the call is the more worth keeping.
        let at = self.choices.below(operands.len());
        let at = operands.iter().rposition(|it| it.is_place()).filter(|_| self.choices.percent(70)).unwrap_or(at);
        let Some(operand) = operands.get_mut(at) else { return false };
        let (of, value) = (trouble.facts.type_of(operand, self.dialect), &trouble.values[&address(&**operand)]);
        **operand = self.dialect.literal(of, value).unwrap_or_else(|| self.plain(of, 1));
        true
    }

    /// A literal that can stand for a value of the type `of`.
    fn plain(&self, of: IntType, n: i64) -> Expr {
        let needs_type = self.dialect.integers.conversions != Conversions::C;
        needs_type.then(|| self.dialect.literal(of, &n.into())).flatten().unwrap_or(Expr::number(n))
    }
}

/// Drops the step or the update whose operand is `blamed`, if no other operand can help it. Says whether it did.
fn without_statement(program: &mut Stmt, blamed: usize, earlier: usize) -> bool {
    let mut is_dropped = false;
    program.visit_statements(&mut |statement| {
        let is_hopeless = match statement {
            Stmt::Do(e @ Expr::Step(..)) => address(e) == blamed,
            Stmt::Update(.., e) => address(e) == blamed && earlier >= 3,
            _ => false,
        };
        if is_hopeless {
            (*statement, is_dropped) = (Stmt::Write(Expr::number(0)), true);
        }
    });
    is_dropped
}
