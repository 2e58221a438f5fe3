//! What a run has learnt of its toolchain.

use std::collections::{BTreeSet, VecDeque};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::outcome::Outcome;
use super::program::Program;
use crate::term::{Case, ConstructorSet, Term};

/// How many of the latest failures are kept for the report. An older one is run again.
const REMEMBERED: usize = 64;

#[derive(Default)]
pub(super) struct Record(Mutex<Learnt>);

pub(super) struct Learnt {
    /// The most nodes in a joined program. It falls when one turns out to be too large.
    pub joined_nodes: usize,
    /// The fewest nodes in a program that the toolchain has called too large.
    pub least_refused: Option<usize>,
    /// Whether the failure that is being shrunk goes away in a joined program, so that each case must be run alone.
    pub joining_hides_fault: bool,
    /// Whether a program has failed beside another and passed alone, as when a compiler writes to a fixed path.
    pub is_one_at_a_time: bool,
    /// The keys of the templates, and the constructors, that have been in a program that worked.
    pub proven_keys: BTreeSet<String>,
    pub proven: ConstructorSet,
    /// The constructors that have been in a case that failed alone.
    pub suspected: ConstructorSet,
    failures: VecDeque<(Case<Term>, Outcome)>,
}

impl Default for Learnt {
    fn default() -> Self {
        let (least_refused, joining_hides_fault, is_one_at_a_time, proven_keys, proven, suspected, failures) =
            Default::default();
        Self {
            joined_nodes: usize::MAX,
            least_refused,
            joining_hides_fault,
            is_one_at_a_time,
            proven_keys,
            proven,
            suspected,
            failures,
        }
    }
}

impl Record {
    pub fn learnt(&self) -> MutexGuard<'_, Learnt> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Notes how any program has done.
    pub fn note(&self, program: &Program<'_>, outcome: &Outcome) {
        if outcome.is_right(program) {
            let (constructors, mut learnt) = (program.case.program.constructors(), self.learnt());
            learnt.proven |= constructors;
            for template in &program.templates {
                if !learnt.proven_keys.contains(&template.key) {
                    learnt.proven_keys.insert(template.key.clone());
                }
            }
        } else if outcome.is_a_stated_limit(program) {
            self.keep_joins_below(program.nodes);
            let least = &mut self.learnt().least_refused;
            *least = Some(least.map_or(program.nodes, |least| least.min(program.nodes)));
        }
    }

    pub fn keep_joins_below(&self, nodes: usize) {
        let most = &mut self.learnt().joined_nodes;
        *most = (nodes / 2).min(*most);
    }

    /// Keeps the failure of one case.
    pub fn remember(&self, program: &Program<'_>, outcome: Outcome) {
        let mut learnt = self.learnt();
        learnt.suspected |= program.case.program.constructors();
        learnt.failures.truncate(REMEMBERED - 1);
        learnt.failures.push_front((program.case.clone(), outcome));
    }

    pub fn recall(&self, case: &Case<Term>) -> Option<Outcome> {
        self.learnt().failures.iter().find(|(failed, _)| failed == case).map(|(_, outcome)| outcome.clone())
    }
}
