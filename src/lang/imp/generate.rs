//! IMP as a dialect of the imperative generator, and hand-made code for its machine.

use super::{AExp, BExp, Com, Instr, ccomp};
use crate::generate::code::{self, Branches, Op};
use crate::generate::imperative::{self, Dialect};
use crate::generate::{Dice, Knobs};
use crate::term::{Case, Role, Roles};
use crate::value::{Int, Name};

pub(super) struct Imp;

impl Dialect for Imp {
    type Arith = AExp;
    type Cond = BExp;
    type Stmt = Com;

    fn num(n: Int) -> AExp {
        AExp::N(n)
    }
    fn var(x: Name) -> AExp {
        AExp::V(x)
    }
    fn arith(_: Role, left: AExp, right: AExp) -> AExp {
        AExp::Plus(left.into(), right.into())
    }
    fn compare(_: Role, left: AExp, right: AExp) -> BExp {
        BExp::Less(left, right)
    }
    fn connect(_: Role, left: BExp, right: BExp) -> BExp {
        BExp::And(left.into(), right.into())
    }
    fn truth(truth: bool) -> BExp {
        BExp::Bc(truth)
    }
    fn not(b: BExp) -> BExp {
        BExp::Not(b.into())
    }
    fn skip() -> Com {
        Com::Skip
    }
    fn assign(x: Name, value: AExp) -> Com {
        Com::Assign(x, value)
    }
    fn seq(first: Com, second: Com) -> Com {
        Com::Seq(first.into(), second.into())
    }
    fn branch(guard: BExp, yes: Com, no: Com) -> Com {
        Com::If(guard, yes.into(), no.into())
    }
    fn while_loop(guard: BExp, body: Com) -> Com {
        Com::While(guard, body.into())
    }
}

/// Compiled code on some stack, or hand-made code.
pub(super) fn machine_case(dice: &mut Dice<'_, '_>, knobs: &Knobs) -> Case<Vec<Instr>> {
    let jumps = Roles::of(&[Role::Jump, Role::Lt, Role::Ge]);
    if dice.one_in(2) && knobs.instructions.has_all(jumps) {
        let compiled = imperative::program::<Imp>(dice, knobs).map(|program| ccomp(&program));
        return code::on_some_stack(dice, compiled, false);
    }
    let available = [Role::Ge, Role::Lt].map(|role| knobs.instructions.has(role));
    code::jumping(dice, knobs, Branches { operands: 2, available }).map(assemble)
}

/// Turns labels into offsets.
fn assemble(ops: Vec<Op>) -> Vec<Instr> {
    let (mut places, mut place) = (vec![0; ops.len() + 1], 0);
    for op in &ops {
        match op {
            Op::Label(label) => places[*label as usize] = place,
            _ => place += 1,
        }
    }
    let instructions = ops.into_iter().filter(|op| !matches!(op, Op::Label(_))).zip(1..);
    let translate = |(op, next): (Op, i64)| match op {
        Op::Const(n) => Instr::LoadI(n),
        Op::Load(x) => Instr::Load(x),
        Op::Store(x) => Instr::Store(x),
        Op::Jump(label) => Instr::Jmp(places[label as usize] - next),
        Op::JumpIf(true, label) => Instr::JmpLess(places[label as usize] - next),
        Op::JumpIf(false, label) => Instr::JmpGe(places[label as usize] - next),
        _ => Instr::Add,
    };
    instructions.map(translate).collect()
}
