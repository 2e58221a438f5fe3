//! sm and sm-flow as a dialect of the imperative generator, and hand-made code for their machine.

use super::{Condition, Expr, Insn, Op, Stmt, compile};
use crate::generate::code::{self, Branches};
use crate::generate::imperative::{self, Dialect};
use crate::generate::{Choices, Config, Goal};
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
        Role::Or => Op::Or,
        _ => unreachable!("sm has no such operator"),
    }
}

impl Dialect for Sm {
    type Arith = Expr;
    type Cond = Expr;
    type Stmt = Stmt;
    const UNTYPED: bool = true;

    #[inline(always)]
    fn num(n: Int) -> Box<Expr> {
        Box::new(Expr::Const(n))
    }
    #[inline(always)]
    fn var(x: Name) -> Box<Expr> {
        Box::new(Expr::Var(x))
    }
    #[inline(always)]
    fn arith(role: Role, left: Box<Expr>, right: Box<Expr>) -> Box<Expr> {
        Box::new(Expr::Binop(operator(role), left, right))
    }
    #[inline(always)]
    fn compare(role: Role, left: Box<Expr>, right: Box<Expr>) -> Box<Expr> {
        Self::arith(role, left, right)
    }
    #[inline(always)]
    fn connect(role: Role, left: Box<Expr>, right: Box<Expr>) -> Box<Expr> {
        Self::arith(role, left, right)
    }
    #[inline(always)]
    fn non_zero(e: Box<Expr>) -> Box<Expr> {
        e
    }
    #[inline(always)]
    fn skip() -> Box<Stmt> {
        Box::new(Stmt::Skip)
    }
    #[inline(always)]
    fn assign(x: Name, value: Box<Expr>) -> Box<Stmt> {
        Box::new(Stmt::Assign(x, *value))
    }
    #[inline(always)]
    fn read(x: Name) -> Box<Stmt> {
        Box::new(Stmt::Read(x))
    }
    #[inline(always)]
    fn write(value: Box<Expr>) -> Box<Stmt> {
        Box::new(Stmt::Write(*value))
    }
    #[inline(always)]
    fn seq(first: Box<Stmt>, second: Box<Stmt>) -> Box<Stmt> {
        Box::new(Stmt::Seq(first, second))
    }
    #[inline(always)]
    fn branch(guard: Box<Expr>, yes: Box<Stmt>, no: Box<Stmt>) -> Box<Stmt> {
        Box::new(Stmt::If(*guard, yes, no))
    }
    #[inline(always)]
    fn while_loop(guard: Box<Expr>, body: Box<Stmt>) -> Box<Stmt> {
        Box::new(Stmt::While(*guard, body))
    }
    #[inline(always)]
    fn repeat(body: Box<Stmt>, guard: Box<Expr>) -> Box<Stmt> {
        Box::new(Stmt::Repeat(body, *guard))
    }
}

/// A program that halts, or now and then one that is stuck.
pub(super) fn ending_program(choices: &mut Choices<'_>, config: &Config) -> Case<Stmt> {
    let goal = if choices.one_in(12) { Goal::GetStuck } else { Goal::Halt };
    imperative::program::<Sm>(choices, &config.aiming(goal))
}

/// Compiled code on some stack, or hand-made code.
pub(super) fn machine_case(choices: &mut Choices<'_>, config: &Config) -> Case<Vec<Insn>> {
    if choices.one_in(2) {
        let compiled = ending_program(choices, config).map(|program| compile(&program));
        return code::on_some_stack(choices, compiled, false);
    }
    let has = |role| config.instructions.has(role);
    let available = [Role::False, Role::True].map(|condition| has(condition) && has(Role::If) && has(Role::Label));
    // Spellings that a machine may mistake for one another, or for a variable.
    let prefix = choices.pick(&["L", "L", "l", "x", "a_label_with_a_long_name_"]);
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
    code::jumping(choices, config, Branches { operands: 1, available })
        .map(|ops| ops.into_iter().map(translate).collect())
}
