//! Faults in analyses and transformations of loops.

use crate::fault::Fault;

pub fn faults() -> Vec<Fault> {
    vec![]
}
