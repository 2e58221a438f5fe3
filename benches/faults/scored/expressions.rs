//! Faults in rewrites of expressions.

use crate::fault::Fault;

pub fn faults() -> Vec<Fault> {
    vec![]
}
