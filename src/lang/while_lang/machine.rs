//! The machine M: ⟨c, e, s⟩ ▷ ⟨c', e', s'⟩.
//!
//! The rules for `branch` and `loop` put code in front of `c`. Here `c` is the slice being run followed by a stack
//! of pieces, so that nothing is copied.

use std::collections::HashMap;

use super::Inst;
use super::text::configuration_code;
use crate::run::{Event, Flow, World, rules};

rules!(EXPRESSION_RULES from 20:
    PUSH "▷ push", FETCH "▷ fetch", ADD "▷ add", SUB "▷ sub", MULT "▷ mult",
    TRUE "▷ true", FALSE "▷ false", EQ "▷ eq", LE "▷ le", AND "▷ and", NEG "▷ neg");
rules!(STATEMENT_RULES from 31:
    STORE "▷ store", NOOP "▷ noop", READ "▷ read", PRINT "▷ print",
    BRANCH_TT "▷ branch-tt", BRANCH_FF "▷ branch-ff", LOOP "▷ loop");

#[derive(Clone, Copy)]
enum Piece<'c> {
    Code(&'c [Inst]),
    /// `branch(body :: loop(test, body), noop) :: c`, where `from_loop` is `loop(test, body) :: c`.
    Test {
        body: &'c [Inst],
        from_loop: &'c [Inst],
    },
}

pub(super) fn run(whole: &[Inst], world: &mut World<'_>) -> Flow {
    let numbers = if world.trace.is_some() { numbered(whole) } else { HashMap::new() };
    let (mut code, mut later) = (whole, Vec::new());
    loop {
        let Some((inst, rest)) = code.split_first() else {
            code = match later.pop() {
                None => return Ok(()),
                Some(Piece::Code(code)) => code,
                Some(test @ Piece::Test { body, from_loop }) => {
                    world.transition(|| describe(&numbers, &from_loop[0], test, &later))?;
                    if world.pop_bool()? {
                        later.push(Piece::Code(from_loop));
                        body
                    } else {
                        later.push(Piece::Code(&from_loop[1..]));
                        &[Inst::Noop]
                    }
                }
            };
            continue;
        };
        world.transition(|| describe(&numbers, inst, Piece::Code(code), &later))?;
        code = match inst {
            Inst::Branch(c1, c2) => {
                let (rule, chosen) = if world.pop_bool()? { (BRANCH_TT, c1) } else { (BRANCH_FF, c2) };
                world.by(rule);
                later.push(Piece::Code(rest));
                chosen
            }
            Inst::Loop(c1, c2) => {
                world.by(LOOP).turn_of(inst)?;
                later.push(Piece::Test { body: c2, from_loop: code });
                c1
            }
            _ => operate(inst, world).map(|()| rest)?,
        };
    }
}

/// The instructions that leave the code alone. Operands are popped left first, so the left one is the top.
#[inline(always)]
fn operate(inst: &Inst, world: &mut World<'_>) -> Flow {
    match inst {
        Inst::Push(n) => world.by(PUSH).push(n.clone()),
        Inst::True => world.by(TRUE).push(true),
        Inst::False => world.by(FALSE).push(false),
        Inst::Add => world.by(ADD).replace_two(|z1, z2| z1 + z2)?,
        Inst::Sub => world.by(SUB).replace_two(|z1, z2| z1 - z2)?,
        Inst::Mul => world.by(MULT).replace_two(|z1, z2| z1 * z2)?,
        Inst::Eq => {
            let truth = world.pop_int()? == world.pop_int()?;
            world.by(EQ).push(truth);
        }
        Inst::Le => {
            let truth = world.pop_int()? <= world.pop_int()?;
            world.by(LE).push(truth);
        }
        Inst::And => {
            let truth = world.pop_bool()? & world.pop_bool()?;
            world.by(AND).push(truth);
        }
        Inst::Neg => world.pop_bool().map(|t| world.by(NEG).push(!t))?,
        Inst::Fetch(x) => world.lookup(*x).map(|z| world.by(FETCH).push(z))?,
        Inst::Store(x) => world.pop_int().map(|z| world.by(STORE).assign(*x, z))?,
        Inst::Read => world.read().map(|z| world.by(READ).push(z))?,
        Inst::Print => world.pop_int().and_then(|z| world.by(PRINT).write(z))?,
        Inst::Noop => _ = world.by(NOOP),
        Inst::Branch(..) | Inst::Loop(..) => unreachable!("`run` has the rules that change the code"),
    }
    Ok(())
}

/// The number of each instruction in reading order, by its address.
fn numbered(code: &[Inst]) -> HashMap<*const Inst, usize> {
    let (mut numbers, mut pending) = (HashMap::new(), code.iter().rev().collect::<Vec<_>>());
    while let Some(inst) = pending.pop() {
        numbers.insert(std::ptr::from_ref(inst), numbers.len());
        if let Inst::Branch(c1, c2) | Inst::Loop(c1, c2) = inst {
            pending.extend(c1.iter().chain(c2).rev());
        }
    }
    numbers
}

#[cold]
fn describe(numbers: &HashMap<*const Inst, usize>, inst: &Inst, first: Piece<'_>, later: &[Piece<'_>]) -> Event {
    let mut code = Vec::new();
    for piece in std::iter::once(&first).chain(later.iter().rev()) {
        match piece {
            Piece::Code(piece) => code.extend_from_slice(piece),
            Piece::Test { body, from_loop } => {
                code.push(Inst::Branch([body, &from_loop[..1]].concat(), vec![Inst::Noop]));
                code.extend_from_slice(&from_loop[1..]);
            }
        }
    }
    let text = match &code[0] {
        Inst::Branch(..) => "branch(…)".to_owned(),
        Inst::Loop(..) => "loop(…)".to_owned(),
        simple => simple.to_string(),
    };
    let at = numbers.get(&std::ptr::from_ref(inst)).copied();
    Event { text, at, rest: Some(configuration_code(&code)), ..Event::default() }
}
