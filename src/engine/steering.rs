//! Steers later cases round the faults already found, so that a shallow fault does not hide a deep one.
//!
//! A shrunk counterexample holds only constructors that its fault needs. Of these, the *culprit* is the one whose
//! presence has best foretold failure so far, and most later cases go without it.

use serde::{Deserialize, Serialize};

#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Steering {
    /// The constructors of each case seen since the first failure was in sight, and whether it failed.
    seen: Vec<(u64, bool)>,
    /// The constructors of each fault, and whether meeting it costs a process.
    faults: Vec<(u64, bool)>,
    culprits: u64,
    /// The culprits that no case is to have.
    costly: u64,
}

impl Steering {
    pub fn all(&self) -> u64 {
        self.culprits
    }

    /// The constructors that one case goes without. One in four keeps some culprits, which other faults may need.
    #[inline]
    pub fn avoided(&self, random: u64) -> u64 {
        if random >> 62 == 0 { self.culprits & random | self.costly } else { self.culprits }
    }

    pub fn observe(&mut self, cases: impl IntoIterator<Item = (u64, bool)>) {
        self.seen.extend(cases);
        self.choose_culprits();
    }

    pub fn add_fault(&mut self, constructors: u64, costly: bool) {
        self.faults.push((constructors, costly));
        self.choose_culprits();
    }

    /// Drops the evidence, and keeps the conclusion.
    pub fn settle(&mut self) {
        self.seen = Vec::new();
    }

    fn choose_culprits(&mut self) {
        (self.culprits, self.costly) = (0, 0);
        for &(constructors, costly) in &self.faults {
            let known = constructors & self.culprits;
            let candidates = (0..u64::BITS).map(|bit| 1 << bit).filter(|mask| constructors & mask != 0);
            let culprit = match known {
                0 => candidates.max_by(|a, b| self.blame(*a).total_cmp(&self.blame(*b))).unwrap_or(0),
                _ => known,
            };
            self.culprits |= culprit;
            self.costly |= if costly { culprit } else { 0 };
        }
    }

    /// How much likelier failure is with this constructor than without, among cases that no culprit explains.
    fn blame(&self, constructor: u64) -> f64 {
        let failure_rate = |present: bool| {
            let cases =
                self.seen.iter().filter(|(used, _)| used & self.culprits == 0 && (used & constructor != 0) == present);
            let (count, failed) =
                cases.fold((1.0, 0.0), |(count, failed), case| (count + 1.0, failed + f64::from(case.1)));
            failed / count
        };
        failure_rate(true) - failure_rate(false)
    }
}
