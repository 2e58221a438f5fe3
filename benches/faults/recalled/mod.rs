//! More faults to study. They are of kinds that wrong-code reports describe, but restate no particular report.

mod dataflow;
mod expressions;
mod loops;

use crate::fault::Fault;

const RECALLED: &str = "no report is cited";

pub fn faults() -> Vec<Fault> {
    [expressions::faults(), dataflow::faults(), loops::faults()].into_iter().flatten().collect()
}
