//! The search for states and inputs that take a fragment down each path, and to the boundary of each comparison.

use super::dry_run::{DryRun, Start, Stop};
use super::{Builder, Tree};
use crate::term::Role;

const TRIES: usize = 28;
/// A fragment that halts on none of the first few tries is given up.
const FIRST_TRIES: usize = 8;
const SMALL_VALUES: [i64; 20] = [0, 1, -1, 2, 0, 1, -1, -2, 3, -3, 0, 2, 4, 5, -4, -5, 7, -7, 12, 0];

pub(crate) struct Starts {
    /// Not empty. Each path has one before any has two.
    pub halting: Vec<DryRun>,
    pub looping: Option<DryRun>,
}

impl Builder<'_, '_> {
    pub(super) fn search(&mut self, block: &Tree) -> Option<Starts> {
        let (values, reads) = (self.candidate_values(), block.has(Role::Read));
        let (mut halting, mut looping) = (Vec::<DryRun>::with_capacity(TRIES), None);
        for tried in 0..TRIES {
            if tried == FIRST_TRIES && halting.is_empty() {
                return None;
            }
            let base = halting.get(self.choices.below(halting.len())).filter(|_| tried % 3 == 2);
            let start = base.and_then(|base| self.toward_boundary(base)).unwrap_or_else(|| {
                let mut start = Start::default();
                self.parts.shared.iter().for_each(|x| start.values[*x] = self.choices.pick(&values));
                start.input.iter_mut().filter(|_| reads).for_each(|value| *value = self.choices.pick(&values));
                start
            });
            let mut run = DryRun::run(block, start, self.style.bits);
            run.repeats = halting.iter().filter(|other| other.path == run.path).count();
            match run.stop {
                None => halting.push(run),
                Some(Stop::Loops) => looping = Some(run),
                Some(Stop::GivenUp) => {}
            }
        }
        // A subject that runs the program itself is given only the first start, so that one should turn the loops.
        halting.sort_by_cached_key(|run| (run.repeats, run.turns == 0));
        Some(Starts { halting, looping })
    }

    /// Small values, and those at and beside the fragment's constants and their products.
    fn candidate_values(&self) -> Vec<i64> {
        let constants = &self.parts.constants;
        let centres = constants.iter().copied().chain(constants.windows(2).map(|pair| pair[0].saturating_mul(pair[1])));
        let beside = centres.map(i128::from).flat_map(|k| [k, k - 1, k + 1, -k]);
        SMALL_VALUES.map(i128::from).into_iter().chain(beside).map(|n| self.clamped(n)).collect()
    }

    /// Moves one variable by the distance that some comparison had to go, which closes it if that is a sum.
    fn toward_boundary(&mut self, base: &DryRun) -> Option<Start> {
        let distance = self.choices.pick_if(&base.distances, |distance| distance != 0)?;
        let (mut start, x) = (base.start, self.choices.earlier(&self.parts.shared, 100)?);
        let moved = i128::from(start.values[x]) + self.choices.pick(&[1, -1]) * i128::from(distance);
        start.values[x] = self.clamped(moved);
        Some(start)
    }
}
