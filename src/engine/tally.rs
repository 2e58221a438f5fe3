//! The counts of a campaign. They take constant room, and add up the same in any order.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::excuse;
use crate::property::{CaseStats, Kind, Verdict};
use crate::term::ConstructorSet;

/// Distinct cases are counted by HyperLogLog with 2^12 registers, to within about 2%.
const REGISTER_BITS: u32 = 12;
const BUCKETS: usize = 24;

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Tally {
    pub agreed: u64,
    pub diverged: u64,
    pub inconclusive: u64,
    /// Those, by their reasons.
    #[serde(default)]
    excuses: BTreeMap<String, u64>,
    /// The constructors that no judged case has had.
    #[serde(default)]
    pub unseen: ConstructorSet,
    pub failures: BTreeMap<Kind, u64>,
    /// The index of the first case that failed.
    pub first_failure: Option<u64>,
    /// Sums over agreed cases.
    pub nodes: u64,
    pub steps: u64,
    /// Bucket `k` counts the values of `k` binary digits.
    pub sizes: [u64; BUCKETS],
    pub step_counts: [u64; BUCKETS],
    /// For each rule's bit, the judged cases that used it.
    rules: [[u64; 32]; 2],
    /// One printable character a register, which keeps a checkpoint short.
    #[serde(with = "registers")]
    registers: Box<[u8; 1 << REGISTER_BITS]>,
}

impl Default for Tally {
    fn default() -> Self {
        Self {
            agreed: 0,
            diverged: 0,
            inconclusive: 0,
            excuses: BTreeMap::new(),
            unseen: ConstructorSet::ALL,
            failures: BTreeMap::new(),
            first_failure: None,
            nodes: 0,
            steps: 0,
            sizes: [0; BUCKETS],
            step_counts: [0; BUCKETS],
            rules: [[0; 32]; 2],
            registers: Box::new([0; 1 << REGISTER_BITS]),
        }
    }
}

impl Tally {
    pub fn failed(&self) -> u64 {
        self.failures.values().fold(0, |sum, count| sum.saturating_add(*count))
    }

    pub fn cases(&self) -> u64 {
        [self.agreed, self.diverged, self.inconclusive].into_iter().fold(self.failed(), u64::saturating_add)
    }

    /// Counts a case that is not judged.
    #[cold]
    pub fn excuse(&mut self, reason: &str) {
        self.inconclusive += 1;
        *self.excuses.entry(reason.to_owned()).or_default() += 1;
    }

    /// The same counts for a run whose only faults are accepted ones, so that its failures are not held against it.
    pub fn with_failures_excused(&self) -> Self {
        let mut tally = Self { failures: BTreeMap::new(), first_failure: None, ..self.clone() };
        (0..self.failed()).for_each(|_| tally.excuse(excuse::ACCEPTED));
        tally
    }

    /// The inconclusive cases, by their reasons.
    pub fn not_judged(&self) -> BTreeMap<String, u64> {
        let unexplained = self.excuses.values().fold(self.inconclusive, |left, count| left.saturating_sub(*count));
        self.excuses
            .clone()
            .into_iter()
            .chain((unexplained > 0).then(|| (excuse::NOT_RECORDED.into(), unexplained)))
            .collect()
    }

    pub fn uses_of(&self, rule_bit: u8) -> u64 {
        self.rules.as_flattened()[usize::from(rule_bit)]
    }

    /// Moves the counts of later rules down over these.
    pub fn drop_rule_bits(&mut self, unused: std::ops::Range<usize>) {
        self.rules.as_flattened_mut()[unused.start..].rotate_left(unused.len());
    }

    #[inline]
    pub fn add(&mut self, index: u64, sample: &CaseStats) {
        match sample.verdict {
            Verdict::Agreed => {
                self.agreed += 1;
                self.nodes += sample.digest.nodes;
                self.steps += sample.steps;
            }
            Verdict::Diverged => self.diverged += 1,
            Verdict::Inconclusive => self.excuse(sample.excuse.as_deref().unwrap_or(excuse::OUT_OF_FUEL)),
            Verdict::Failed(kind) => {
                *self.failures.entry(kind).or_default() += 1;
                self.first_failure.get_or_insert(index);
            }
        }
        let bucket = |n: u64| ((u64::BITS - n.leading_zeros()) as usize).min(BUCKETS - 1);
        self.sizes[bucket(sample.digest.nodes)] += 1;
        self.step_counts[bucket(sample.steps)] += 1;
        let mut rules = 0;
        if sample.verdict != Verdict::Inconclusive {
            (rules, self.unseen) = (sample.rules, self.unseen - sample.digest.constructors);
        }
        while rules != 0 {
            self.rules.as_flattened_mut()[rules.trailing_zeros() as usize] += 1;
            rules &= rules - 1;
        }
        let hash = crate::generate::Rng::new(sample.digest.fingerprint()).word();
        let register = &mut self.registers[(hash >> (64 - REGISTER_BITS)) as usize];
        *register = (*register).max(1 + (hash | 1 << 48).trailing_zeros() as u8);
    }

    pub fn merge(&mut self, other: &Self) {
        let add = |into: &mut [u64], from: &[u64]| {
            into.iter_mut().zip(from).for_each(|(sum, n)| *sum = sum.saturating_add(*n))
        };
        let mut sums = [self.agreed, self.diverged, self.inconclusive, self.nodes, self.steps];
        add(&mut sums, &[other.agreed, other.diverged, other.inconclusive, other.nodes, other.steps]);
        [self.agreed, self.diverged, self.inconclusive, self.nodes, self.steps] = sums;
        for (kind, count) in &other.failures {
            add(std::slice::from_mut(self.failures.entry(*kind).or_default()), &[*count]);
        }
        for (reason, count) in &other.excuses {
            add(std::slice::from_mut(self.excuses.entry(reason.clone()).or_default()), &[*count]);
        }
        self.unseen = self.unseen & other.unseen;
        self.first_failure = self.first_failure.into_iter().chain(other.first_failure).min();
        add(&mut self.sizes, &other.sizes);
        add(&mut self.step_counts, &other.step_counts);
        add(self.rules.as_flattened_mut(), other.rules.as_flattened());
        self.registers.iter_mut().zip(other.registers.iter()).for_each(|(mine, theirs)| *mine = (*mine).max(*theirs));
    }

    /// An estimate of how many of the cases differ from each other.
    pub fn distinct(&self) -> u64 {
        let count = self.registers.len() as f64;
        let harmonic: f64 = self.registers.iter().map(|rank| 0.5f64.powi((*rank).into())).sum();
        let (raw, empty) =
            (0.7213 * count * count / harmonic, self.registers.iter().filter(|rank| **rank == 0).count() as f64);
        let estimate = if raw <= 2.5 * count && empty > 0.0 { count * (count / empty).ln() } else { raw };
        (estimate.round() as u64).min(self.cases())
    }
}

mod registers {
    use serde::de::Error;
    use serde::{Deserialize, Deserializer, Serializer};

    const ZERO: u8 = b'#';

    pub fn serialize<S: Serializer, const N: usize>(registers: &[u8; N], out: S) -> Result<S::Ok, S::Error> {
        out.serialize_str(&registers.iter().map(|rank| char::from(ZERO + rank)).collect::<String>())
    }

    pub fn deserialize<'de, D: Deserializer<'de>, const N: usize>(from: D) -> Result<Box<[u8; N]>, D::Error> {
        let ranks: Box<[u8]> =
            String::deserialize(from)?.bytes().map(|byte| byte.saturating_sub(ZERO).min(64)).collect();
        ranks.try_into().map_err(|_| Error::custom("the wrong number of registers"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::term::Digest;

    #[test]
    fn distinct_cases_are_estimated_within_five_percent() {
        for distinct in [100, 5_000, 200_000] {
            let mut tally = Tally::default();
            for index in 0..3 * distinct {
                let mut digest = Digest::default();
                digest.leaf(&(index % distinct));
                tally.add(index, &CaseStats { verdict: Verdict::Agreed, digest, steps: 0, rules: 0, excuse: None });
            }
            assert!(tally.distinct().abs_diff(distinct) <= distinct / 20, "{} for {distinct}", tally.distinct());
        }
    }
}
