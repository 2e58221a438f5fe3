//! The big-step semantics of sm and sm-flow.

use super::{Expr, Op, Stmt};
use crate::run::{Flow, Stuck, World, rules};
use crate::term::Operator;
use crate::value::Int;

rules!(OPERATOR_RULES:
    ADD "+", SUB "-", MUL "*", DIV "/", REM "%", LT "<", LE "<=", GT ">", GE ">=", EQ "==", NE "!=", AND "&&", OR "!!");
rules!(RULES after OPERATOR_RULES: CONST "Const", VAR "Var", ASSIGN "Assign", READ "Read", WRITE "Write", SEQ "Seq"(2));
rules!(FLOW_RULES after RULES:
    SKIP "Skip", IF_TRUE "If-True"(1), IF_FALSE "If-False"(1), WHILE_TRUE "While-True"(2), WHILE_FALSE "While-False",
    REPEAT "Repeat"(2), UNTIL_TRUE "Until-True", UNTIL_FALSE "Until-False"(1));

/// `x ⊗ y`. The definition gives the language and the machine this one table.
pub(super) fn apply(op: Op, x: Int, y: Int, world: &mut World<'_>) -> Flow<Int> {
    let (rule, result) = match op {
        Op::Add => (ADD, Operator::Add.apply(x, y)),
        Op::Sub => (SUB, Operator::Sub.apply(x, y)),
        Op::Mul => (MUL, Operator::Mul.apply(x, y)),
        Op::Div => (DIV, Operator::Div.apply(x, y)),
        Op::Rem => (REM, Operator::Rem.apply(x, y)),
        Op::Lt => (LT, Operator::Lt.apply(x, y)),
        Op::Le => (LE, Operator::Le.apply(x, y)),
        Op::Gt => (GT, Operator::Gt.apply(x, y)),
        Op::Ge => (GE, Operator::Ge.apply(x, y)),
        Op::Eq => (EQ, Operator::Eq.apply(x, y)),
        Op::Ne => (NE, Operator::Ne.apply(x, y)),
        Op::And => (AND, Operator::And.apply(x, y)),
        Op::Or => (OR, Operator::Or.apply(x, y)),
    };
    let result = result.ok_or(Stuck::DivisionByZero)?;
    world.by(rule).fit(result)
}

fn value(e: &Expr, world: &mut World<'_>) -> Flow<Int> {
    match e {
        Expr::Const(n) => world.by(CONST).gives(n.clone()),
        Expr::Var(x) => world.by(VAR).lookup(*x),
        Expr::Binop(op, left, right) => apply(*op, value(left, world)?, value(right, world)?, world),
    }
}

fn holds(e: &Expr, world: &mut World<'_>) -> Flow<bool> {
    Ok(!value(e, world)?.is_zero())
}

pub(super) fn execute(stmt: &Stmt, world: &mut World<'_>) -> Flow {
    match stmt {
        Stmt::Assign(x, e) => {
            world.step(ASSIGN, stmt)?;
            value(e, world).map(|z| world.assign(*x, z))
        }
        Stmt::Read(x) => {
            world.step(READ, stmt)?;
            world.read().map(|z| world.assign(*x, z))
        }
        Stmt::Write(e) => {
            world.step(WRITE, stmt)?;
            value(e, world).and_then(|z| world.write(z))
        }
        Stmt::Seq(s1, s2) => {
            world.derive(SEQ, stmt);
            execute(s1, world)?;
            execute(s2, world)
        }
        Stmt::Skip => world.step(SKIP, stmt),
        Stmt::If(e, s1, s2) => {
            let (rule, chosen) = if holds(e, world)? { (IF_TRUE, s1) } else { (IF_FALSE, s2) };
            world.step(rule, stmt)?;
            execute(chosen, world)
        }
        Stmt::While(e, body) => {
            while holds(e, world)? {
                world.step(WHILE_TRUE, stmt)?;
                execute(body, world)?;
                world.turn_of(stmt)?;
            }
            world.step(WHILE_FALSE, stmt)
        }
        Stmt::Repeat(body, e) => loop {
            world.derive(REPEAT, stmt);
            execute(body, world)?;
            if holds(e, world)? {
                return world.step(UNTIL_TRUE, e);
            }
            world.step(UNTIL_FALSE, e)?;
            world.turn_of(stmt)?;
        },
    }
}
