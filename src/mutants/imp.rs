//! Faulty compilers, interpreters and machines for IMP. Most of the plain ones were seen in published solutions.

use super::Mutation::{Custom, Everywhere, Whole};
use super::propagation::{Lapse, propagated};
use super::{Mutant, flow, loops, optimiser, recoded, refusing};
use crate::languages::imp::{AExp, BExp, Com, Instr, machine};
use crate::property::Operation;
use crate::run::{Flow, Stuck, World};
use crate::subject::{Answer, Request};
use crate::term::{Role, Syntax};

const WITH_LEMMAS: &[Operation] = &[Operation::Compile, Operation::Acomp, Operation::Bcomp];

pub(super) const MUTANTS: &[Mutant] = &[
    Mutant::compiler(
        "imp-no-skip",
        "there is no case for SKIP",
        Custom(|request| refusing(request, "non-exhaustive patterns in ccomp", |term| term.role() == Role::Skip)),
    ),
    Mutant::compiler(
        "imp-no-double-not",
        "there is no case for Not (Not b)",
        Custom(|request| {
            refusing(
                request,
                "non-exhaustive patterns in bcomp",
                |term| matches!(term.view(), (Role::Not, [b]) if b.role() == Role::Not),
            )
        }),
    )
    .answering(WITH_LEMMAS),
    Mutant::compiler("imp-skip-jumps", "SKIP compiles to JMP 1", Custom(|request| Mistake::SkipJumps.answer(request))),
    Mutant::compiler(
        "imp-first-instruction",
        "only the first instruction of an operand is kept",
        Custom(|request| Mistake::FirstInstruction.answer(request)),
    )
    .answering(WITH_LEMMAS),
    Mutant::compiler(
        "imp-copied-offsets",
        "the offsets of If are those of the handout's example",
        Custom(|request| Mistake::CopiedOffsets.answer(request)),
    ),
    Mutant::compiler(
        "imp-and-jump",
        "a false left side of And jumps only past the right side",
        Custom(|request| Mistake::AndJump.answer(request)),
    )
    .answering(WITH_LEMMAS),
    Mutant::compiler(
        "imp-back-jump",
        "the jump back is measured without the guard",
        Custom(|request| Mistake::BackJump.answer(request)),
    ),
    Mutant::compiler(
        "imp-no-jump-over-else",
        "there is no jump over else when the guard has no code",
        Custom(|request| Mistake::NoJumpOverElse.answer(request)),
    ),
    Mutant::compiler(
        "imp-seq-reversed",
        "Seq is compiled second command first",
        Everywhere(|_, term| match term.view() {
            (Role::Seq, [first, second]) => Some(term.with_children([second.clone(), first.clone()])),
            _ => None,
        }),
    ),
    Mutant::compiler(
        "imp-dead-store",
        "a store is dropped though the next one reads it",
        Everywhere(flow::dead_store::<true>),
    )
    .hard(),
    Mutant::compiler(
        "imp-early-constant",
        "a constant assignment is moved above a read of its variable",
        Everywhere(flow::early_constant),
    )
    .hard(),
    Mutant::compiler(
        "imp-constant-into-loop",
        "constants are propagated into a loop that changes them",
        Whole(|_, program| propagated(program, Lapse::LoopBody)),
    )
    .hard(),
    Mutant::compiler(
        "imp-constant-past-join",
        "constants of one branch are propagated past the join",
        Whole(|_, program| propagated(program, Lapse::Join)),
    )
    .hard(),
    Mutant::compiler(
        "imp-one-round",
        "constants are followed round a loop once, not to a fixed point",
        Whole(|_, program| propagated(program, Lapse::OneRound)),
    )
    .hard(),
    Mutant::compiler(
        "imp-turns-rounded-down",
        "a loop is unrolled entirely, a turn short if it steps past its limit",
        Everywhere(loops::turns_rounded_down),
    )
    .hard(),
    Mutant::compiler("imp-self-comparison", "a < a is simplified to true", Everywhere(optimiser::self_comparison))
        .hard(),
    Mutant::compiler(
        "imp-untested-entry",
        "a loop is rotated without a test on entry",
        Everywhere(loops::untested_entry),
    )
    .hard(),
    Mutant::compiler("imp-immediate-16", "LOADI has a 16-bit field", Everywhere(optimiser::narrow_literals::<16>))
        .hard(),
    Mutant::compiler("imp-slots-16", "variables share 16 slots", Whole(optimiser::few_slots::<16>)).hard(),
    Mutant::compiler(
        "imp-offset-8",
        "jumps have an 8-bit field",
        Custom(|request| {
            let narrow = |instr| match instr {
                Instr::Jmp(i) => Instr::Jmp((i as i8).into()),
                Instr::JmpLess(i) => Instr::JmpLess((i as i8).into()),
                Instr::JmpGe(i) => Instr::JmpGe((i as i8).into()),
                other => other,
            };
            recoded(request, |code| code.into_iter().map(narrow).collect())
        }),
    )
    .hard(),
    Mutant::interpreter(
        "imp-and-compares",
        "And tests its operands for equality",
        Everywhere(|grammar, term| {
            let (Role::And, [a, b]) = term.view() else { return None };
            let not = |b| grammar.make(Role::Not, &[b]);
            let only = |this: &crate::term::Term, other: &crate::term::Term| {
                not(grammar.make(Role::And, &[this.clone(), not(other.clone())?])?)
            };
            (term.size() <= 60).then(|| grammar.make(Role::And, &[only(a, b)?, only(b, a)?]))?
        }),
    ),
    Mutant::machine(
        "imp-ignores-jumps",
        "exec ignores the program counter",
        Custom(|request| stepping(request, |instr, world| machine::iexec(instr, world).and(Ok(0)))),
    ),
    Mutant::machine(
        "imp-strict-ge",
        "JMPGE does not jump on equal values",
        Custom(|request| {
            stepping(request, |instr, world| match instr {
                Instr::JmpGe(i) => Ok(if world.pop_int()? < world.pop_int()? { *i } else { 0 }),
                _ => machine::iexec(instr, world),
            })
        }),
    ),
    Mutant::machine(
        "imp-add-drops-stack",
        "ADD drops the rest of the stack",
        Custom(|request| {
            stepping(request, |instr, world| {
                if *instr == Instr::Add {
                    world.stack.drain(..world.stack.len().saturating_sub(2));
                }
                machine::iexec(instr, world)
            })
        }),
    ),
    Mutant::machine(
        "imp-empty-code",
        "empty code crashes",
        Custom(|request| refusing(request, "head: empty list", |_| request.case.program.size() == 0)),
    ),
    Mutant::machine(
        "imp-add-32",
        "ADD wraps at 32 bits",
        Custom(|request| {
            stepping(request, |instr, world| match instr {
                Instr::Add => {
                    let (x, y) = world.pop_two()?;
                    world.push_result(optimiser::wrapped(&(x + y), 32)).and(Ok(0))
                }
                _ => machine::iexec(instr, world),
            })
        }),
    )
    .hard(),
    Mutant::machine(
        "imp-stack-16",
        "the stack holds 16 values",
        Custom(|request| {
            stepping(request, |instr, world| {
                if world.stack.len() > 16 { Err(Stuck::Reported.into()) } else { machine::iexec(instr, world) }
            })
        }),
    )
    .hard(),
];

/// Runs the request's code with another `iexec`.
fn stepping(request: &Request<'_>, iexec: fn(&Instr, &mut World<'_>) -> Flow<i64>) -> Answer {
    let code = Vec::<Instr>::from_term(&request.case.program);
    let exec = |world: &mut World<'_>| {
        let mut pc = 0i64;
        while let Some(instr) = usize::try_from(pc).ok().and_then(|pc| code.get(pc)) {
            world.tick()?;
            pc = (pc + 1).saturating_add(iexec(instr, world)?);
            world.turn(pc as usize)?;
        }
        world.exit = pc.saturating_sub(code.len() as i64);
        Ok(())
    };
    Answer::Ran(Box::new(World::run(request.case, request.budget, exec)))
}

/// A compiler as a student writes it, by joining lists, with one mistake.
#[derive(Clone, Copy, PartialEq)]
enum Mistake {
    SkipJumps,
    FirstInstruction,
    CopiedOffsets,
    AndJump,
    BackJump,
    NoJumpOverElse,
}

fn length(code: &[Instr]) -> i64 {
    code.len() as i64
}

impl Mistake {
    fn answer(self, request: &Request<'_>) -> Answer {
        let (term, jump) = (&request.case.program, request.case.jump.unwrap_or_default());
        let code = match request.property.spec().op {
            Operation::Acomp => self.acomp(&AExp::from_term(term)),
            Operation::Bcomp => self.bcomp(&BExp::from_term(term), jump.when, jump.offset),
            _ => self.ccomp(&Com::from_term(term)),
        };
        Answer::Code(code.to_term())
    }

    fn acomp(self, a: &AExp) -> Vec<Instr> {
        let AExp::Plus(a1, a2) = a else { return crate::languages::imp::acomp(a) };
        let kept = if self == Self::FirstInstruction { 1 } else { usize::MAX };
        [a1, a2].into_iter().flat_map(|a| self.acomp(a).into_iter().take(kept)).chain([Instr::Add]).collect()
    }

    fn bcomp(self, b: &BExp, jump_if: bool, n: i64) -> Vec<Instr> {
        match b {
            BExp::Bc(_) => crate::languages::imp::bcomp(b, jump_if, n),
            BExp::Not(b) => self.bcomp(b, !jump_if, n),
            BExp::Less(a1, a2) => {
                [self.acomp(a1), self.acomp(a2), vec![if jump_if { Instr::JmpLess(n) } else { Instr::JmpGe(n) }]]
                    .concat()
            }
            BExp::And(b1, b2) => {
                let second = self.bcomp(b2, jump_if, n);
                let beyond = if jump_if || self == Self::AndJump { 0 } else { n };
                [self.bcomp(b1, false, length(&second).saturating_add(beyond)), second].concat()
            }
        }
    }

    fn ccomp(self, c: &Com) -> Vec<Instr> {
        match c {
            Com::Skip => Vec::from_iter((self == Self::SkipJumps).then_some(Instr::Jmp(1))),
            Com::Assign(x, a) => [self.acomp(a), vec![Instr::Store(*x)]].concat(),
            Com::Seq(c1, c2) => [self.ccomp(c1), self.ccomp(c2)].concat(),
            Com::If(b, c1, c2) => {
                let (yes, no) = (self.ccomp(c1), self.ccomp(c2));
                let (over_yes, over_no) =
                    if self == Self::CopiedOffsets { (5, 2) } else { (length(&yes) + 1, length(&no)) };
                let test = self.bcomp(b, false, over_yes);
                let jump = (self != Self::NoJumpOverElse || !test.is_empty()).then_some(Instr::Jmp(over_no));
                [test, yes, Vec::from_iter(jump), no].concat()
            }
            Com::While(b, c) => {
                let body = self.ccomp(c);
                let test = self.bcomp(b, false, length(&body) + 1);
                let back = length(&body) + 1 + if self == Self::BackJump { 0 } else { length(&test) };
                [test, body, vec![Instr::Jmp(-back)]].concat()
            }
        }
    }
}
