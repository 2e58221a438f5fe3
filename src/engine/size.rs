//! How much a case asks of a subject.

use serde::{Deserialize, Serialize};

use super::judged::Prepared;
use crate::property::{Part, Spec};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Size {
    pub nodes: usize,
    /// Zero for a compiler, which does not run the case.
    pub steps: u64,
}

impl Size {
    pub const ANY: Self = Self { nodes: u32::MAX as usize, steps: 1 << 52 };
    /// No correct subject runs out of time or room on a case within this, though it be exponential.
    pub const SMALL: Self = Self { nodes: 20, steps: 20 };

    pub fn of(spec: &Spec, Prepared { case, expected, .. }: &Prepared) -> Self {
        Self { nodes: case.program.size(), steps: if spec.part == Part::Compiler { 0 } else { expected.steps } }
    }

    pub fn is_within(self, most: Self) -> bool {
        self.nodes <= most.nodes && self.steps <= most.steps
    }
}
