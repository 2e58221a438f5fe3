//! What a campaign is to run, and the fixed indices at which its work is cut.

use std::time::Instant;

use serde::{Deserialize, Serialize};

/// The cases below this index are run by every shard, so that all learn of the same faults and steer alike.
pub(super) const WARM_UP: u64 = 4096;
/// Of the failures after the warm-up, this many of each kind are looked into.
pub(super) const LATE_QUOTA: usize = 3;
pub(super) const FIRST_ROUND: u64 = 32;
const LONGEST_ROUND: u64 = 1 << 20;

/// One of `count` equal parts of a run, counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Shard {
    pub index: u32,
    pub count: u32,
}

impl Shard {
    pub const WHOLE: Self = Self { index: 1, count: 1 };

    pub fn owns(self, case: u64) -> bool {
        self.count == 1 || case % u64::from(self.count) + 1 == u64::from(self.index)
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Plan {
    pub seed: u64,
    pub cases: u64,
    /// The mean size of a case.
    pub size: u32,
    pub jobs: usize,
    pub shard: Shard,
    pub fail_fast: bool,
    /// If not, a failure is only confirmed, and kept as it was found. With `fail_fast` that gives a plain pass or fail.
    pub shrinks: bool,
    /// Whether a subject that cannot be started ends only its own property.
    pub keep_going: bool,
    pub deadline: Option<Instant>,
    /// The depth of the deepest term that the properties bring with them.
    pub depth: usize,
}

impl Plan {
    pub const USUAL_CASES: u64 = 10_000;
    /// The cases of a run that only the clock ends.
    pub const UNBOUNDED: u64 = 1 << 60;
    /// Enough for the longest loop that is generated.
    pub const USUAL_FUEL: u64 = 250_000;

    pub fn new(seed: u64, cases: u64) -> Self {
        let jobs = std::thread::available_parallelism().map_or(1, usize::from);
        let size = crate::generate::USUAL_SIZE;
        Self {
            seed,
            cases,
            size,
            jobs,
            shard: Shard::WHOLE,
            fail_fast: false,
            shrinks: true,
            keep_going: false,
            deadline: None,
            depth: 0,
        }
    }
}

/// Rounds double in length, so that steering starts early and costs little.
pub(super) fn round_end(next: u64) -> u64 {
    if next >= LONGEST_ROUND {
        (next + 1).next_multiple_of(LONGEST_ROUND)
    } else {
        (next + 1).next_power_of_two().max(FIRST_ROUND)
    }
}
