//! Dry runs of a fragment, which tell the generator what it does. No verdict rests on them.

use super::{Tree, VARIABLES, Variable};
use crate::term::{Operator, Role};

/// A run that reads more, or whose loops turn more often in all, is given up.
const MOST_READS: usize = 8;
const MOST_TURNS: u32 = 40;

/// A state and an input for one fragment.
#[derive(Clone, Copy, Default)]
pub(crate) struct Start {
    pub values: [i64; VARIABLES],
    pub input: [i64; MOST_READS],
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Stop {
    /// A turn of a loop changed nothing, so the loop never ends.
    Loops,
    /// It is stuck, runs too long or computes too wide a value.
    GivenUp,
}

#[derive(Default)]
pub(crate) struct DryRun {
    pub start: Start,
    /// `None` if it halted.
    pub stop: Option<Stop>,
    pub reads: usize,
    pub turns: u32,
    /// A hash of how each comparison came out (less, equal or greater), and of the signs in each division.
    pub path: u64,
    /// How many runs before this one took its path.
    pub repeats: usize,
    /// How far the first few comparisons were from equality.
    pub distances: [i64; 4],
    /// What each probe saw.
    pub watched: Vec<(Variable, i64)>,
    comparisons: usize,
    values: [i128; VARIABLES],
    bits: u32,
}

impl DryRun {
    /// Runs `block` with integers of `bits` bits, which are at most 127.
    pub fn run(block: &Tree, start: Start, bits: u32) -> Self {
        let mut run = Self { start, values: start.values.map(i128::from), bits, ..Self::default() };
        run.stop = run.execute(block).err();
        run
    }

    fn execute(&mut self, statement: &Tree) -> Result<(), Stop> {
        match statement {
            Tree::Probe(x) => self.watched.extend(i64::try_from(self.values[*x]).map(|value| (*x, value))),
            Tree::Num(_) | Tree::Var(_) => return Err(Stop::GivenUp),
            Tree::Node(role, parts) => match (role, &parts[..]) {
                (Role::Assign, [Tree::Var(x), value]) => self.values[*x] = self.value(value)?,
                (Role::Read, [Tree::Var(x)]) => {
                    self.values[*x] = (*self.start.input.get(self.reads).ok_or(Stop::GivenUp)?).into();
                    self.reads += 1;
                }
                (Role::Write, [value]) => drop(self.value(value)?),
                (Role::If, [guard, yes, no]) => {
                    self.holds(guard).and_then(|it| self.execute(if it { yes } else { no }))?
                }
                (Role::While, [guard, body]) => self.turn_while(guard, true, body)?,
                (Role::Repeat, [body, guard]) => {
                    self.execute(body).and_then(|()| self.turn_while(guard, false, body))?
                }
                _ => parts.iter().try_for_each(|part| self.execute(part))?,
            },
        }
        Ok(())
    }

    fn turn_while(&mut self, guard: &Tree, truth: bool, body: &Tree) -> Result<(), Stop> {
        while self.holds(guard)? == truth {
            let before = (self.values, self.reads);
            self.turns += 1;
            self.execute(body)?;
            if before == (self.values, self.reads) {
                return Err(Stop::Loops);
            } else if self.turns >= MOST_TURNS {
                return Err(Stop::GivenUp);
            }
        }
        Ok(())
    }

    fn holds(&mut self, guard: &Tree) -> Result<bool, Stop> {
        self.value(guard).inspect(|value| self.note_sign(*value)).map(|value| value != 0)
    }

    fn value(&mut self, expr: &Tree) -> Result<i128, Stop> {
        Ok(match expr {
            Tree::Num(n) => (*n).into(),
            Tree::Var(x) | Tree::Probe(x) => self.values[*x],
            Tree::Node(role, parts) => match &parts[..] {
                [] => (*role == Role::True).into(),
                [negated] => (self.value(negated)? == 0).into(),
                [left, right, ..] => {
                    let (a, b) = (self.value(left)?, self.value(right)?);
                    match role {
                        Role::Add | Role::Sub | Role::Mul => {}
                        Role::Div | Role::Rem | Role::And | Role::Or => {
                            [a, b].into_iter().for_each(|n| self.note_sign(n))
                        }
                        _ => self.note_comparison(a - b),
                    }
                    apply(*role, a, b).filter(|n| matches!(n >> (self.bits - 1), 0 | -1)).ok_or(Stop::GivenUp)?
                }
            },
        })
    }

    fn note_comparison(&mut self, distance: i128) {
        self.note_sign(distance);
        if let Some(slot) = self.distances.get_mut(self.comparisons) {
            *slot = distance.try_into().unwrap_or(0);
        }
        self.comparisons += 1;
    }

    fn note_sign(&mut self, n: i128) {
        self.path = self.path.wrapping_mul(5).wrapping_add((n.signum() + 2) as u64);
    }
}

/// Truth values are 0 and 1. `None` on overflow, or on a division by zero.
pub(super) fn apply(operator: Role, a: i128, b: i128) -> Option<i128> {
    Operator::of(operator)?.apply(a, b)
}
