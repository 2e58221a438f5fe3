//! sm and sm-flow as a dialect of the imperative generator, and hand-made code for their machine.

use super::{Condition, Expr, Insn, Op, Stmt, compile};
use crate::generate::code::{self, Branches};
use crate::generate::imperative::{self, Dialect};
use crate::generate::{Dice, Goal, Knobs};
use crate::term::{Case, Label, Role};
use crate::value::{Int, Name};

pub(super) struct Sm;

fn operator(role: Role) -> Op {
    match role {
        Role::Add => Op::Add,
        Role::Sub => Op::Sub,
        Role::Mul => Op::Mul,
        Role::Div => Op::Div,
        Role::Rem => Op::Rem,
        Role::Lt => Op::Lt,
        Role::Le => Op::Le,
        Role::Gt => Op::Gt,
        Role::Ge => Op::Ge,
        Role::Eq => Op::Eq,
        Role::Ne => Op::Ne,
        Role::And => Op::And,
        _ => Op::Or,
    }
}

impl Dialect for Sm {
    type Arith = Expr;
    type Cond = Expr;
    type Stmt = Stmt;
    const UNTYPED: bool = true;

    fn num(n: Int) -> Expr {
        Expr::Const(n)
    }
    fn var(x: Name) -> Expr {
        Expr::Var(x)
    }
    fn arith(role: Role, left: Expr, right: Expr) -> Expr {
        Expr::Binop(operator(role), left.into(), right.into())
    }
    fn compare(role: Role, left: Expr, right: Expr) -> Expr {
        Self::arith(role, left, right)
    }
    fn connect(role: Role, left: Expr, right: Expr) -> Expr {
        Self::arith(role, left, right)
    }
    fn non_zero(e: Expr) -> Expr {
        e
    }
    fn skip() -> Stmt {
        Stmt::Skip
    }
    fn assign(x: Name, value: Expr) -> Stmt {
        Stmt::Assign(x, value)
    }
    fn read(x: Name) -> Stmt {
        Stmt::Read(x)
    }
    fn write(value: Expr) -> Stmt {
        Stmt::Write(value)
    }
    fn seq(first: Stmt, second: Stmt) -> Stmt {
        Stmt::Seq(first.into(), second.into())
    }
    fn branch(guard: Expr, yes: Stmt, no: Stmt) -> Stmt {
        Stmt::If(guard, yes.into(), no.into())
    }
    fn while_loop(guard: Expr, body: Stmt) -> Stmt {
        Stmt::While(guard, body.into())
    }
    fn repeat(body: Stmt, guard: Expr) -> Stmt {
        Stmt::Repeat(body.into(), guard)
    }
}

/// A program that halts, or now and then one that is stuck.
pub(super) fn ending_program(dice: &mut Dice<'_, '_>, knobs: &Knobs) -> Case<Stmt> {
    let goal = if dice.one_in(12) { Goal::GetStuck } else { Goal::Halt };
    imperative::program::<Sm>(dice, &knobs.aiming(goal))
}

/// Compiled code on some stack, or hand-made code.
pub(super) fn machine_case(dice: &mut Dice<'_, '_>, knobs: &Knobs) -> Case<Vec<Insn>> {
    if dice.one_in(2) {
        let compiled = ending_program(dice, knobs).map(|program| compile(&program));
        return code::on_some_stack(dice, compiled, false);
    }
    let has = |role| knobs.instructions.has(role);
    let available = [Role::False, Role::True].map(|condition| has(condition) && has(Role::If) && has(Role::Label));
    // Spellings that a machine may mistake for one another, or for a variable.
    let prefix = dice.pick(&["L", "L", "l", "x", "a_label_with_a_long_name_"]);
    let label = |number: u32| Label::from(format!("{prefix}{number}").as_str());
    let translate = |op| match op {
        code::Op::Const(n) => Insn::Const(n),
        code::Op::Load(x) => Insn::Ld(x),
        code::Op::Store(x) => Insn::St(x),
        code::Op::Binary(role) => Insn::Binop(operator(role)),
        code::Op::Read => Insn::Read,
        code::Op::Write => Insn::Write,
        code::Op::Label(number) => Insn::Label(label(number)),
        code::Op::Jump(number) => Insn::Jmp(label(number)),
        code::Op::JumpIf(true, number) => Insn::Cjmp(Condition::NonZero, label(number)),
        code::Op::JumpIf(false, number) => Insn::Cjmp(Condition::Zero, label(number)),
    };
    code::jumping(dice, knobs, Branches { operands: 1, available }).map(|ops| ops.into_iter().map(translate).collect())
}
