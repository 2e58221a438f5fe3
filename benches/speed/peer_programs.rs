//! The distribution of programs that the QuickCheck and proptest baselines draw from: commands three levels deep over
//! four variables, with counted loops of up to five turns.

use std::sync::LazyLock;

use fastrand::Rng;
use whilecheck::imp::{AExp, BExp, Com};
use whilecheck::internal::Distribution;
use whilecheck::{Case, Name};

/// Four variables, and a counter for each depth. They are names of the generator's own, for which states are short.
static NAMES: LazyLock<[Name; 7]> = LazyLock::new(|| ["a", "b", "c", "d", "i", "j", "k"].map(Name::new));

pub struct PeerPrograms;

impl Distribution for PeerPrograms {
    fn draw(seed: u64) -> Case<Com> {
        let mut draw = Draw { random: Rng::with_seed(seed), names: *NAMES };
        let mut case = Case::new(draw.command(3));
        case.state = NAMES[..4].iter().map(|name| (*name, draw.random.i64(-10..=10))).collect();
        case
    }
}

struct Draw {
    random: Rng,
    names: [Name; 7],
}

impl Draw {
    fn variable(&mut self) -> Name {
        self.names[self.random.usize(..4)]
    }

    fn arith(&mut self, depth: usize) -> AExp {
        match self.random.u32(..if depth == 0 { 2 } else { 3 }) {
            0 => AExp::N(self.random.i64(-10..=10).into()),
            1 => AExp::V(self.variable()),
            _ => AExp::Plus(self.arith(depth - 1).into(), self.arith(depth - 1).into()),
        }
    }

    fn condition(&mut self, depth: usize) -> BExp {
        match self.random.u32(..if depth == 0 { 5 } else { 8 }) {
            0 => BExp::Bc(self.random.bool()),
            1..=4 => BExp::Less(self.arith(1), self.arith(1)),
            5 => BExp::Not(self.condition(depth - 1).into()),
            _ => BExp::And(self.condition(depth - 1).into(), self.condition(depth - 1).into()),
        }
    }

    fn command(&mut self, depth: usize) -> Com {
        let then = |first: Com, second: Com| Com::Seq(first.into(), second.into());
        match if depth == 0 { 0 } else { self.random.u32(..9) } {
            0 if self.random.u32(..7) == 0 => Com::Skip,
            0 => Com::Assign(self.variable(), self.arith(2)),
            1..=4 => then(self.command(depth - 1), self.command(depth - 1)),
            5..=6 => Com::If(self.condition(2), self.command(depth - 1).into(), self.command(depth - 1).into()),
            _ => {
                let (counter, number) = (self.names[3 + depth], |n: i64| AExp::N(n.into()));
                let guard = BExp::Less(AExp::V(counter), number(self.random.i64(0..=5)));
                let advance = Com::Assign(counter, AExp::Plus(AExp::V(counter).into(), number(1).into()));
                then(Com::Assign(counter, number(0)), Com::While(guard, then(self.command(depth - 1), advance).into()))
            }
        }
    }
}
