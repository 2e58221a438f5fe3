//! Faults in dataflow over statements.

use crate::fault::Fault;

pub fn faults() -> Vec<Fault> {
    vec![]
}
