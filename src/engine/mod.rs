//! Campaigns: draw cases, judge them, shrink and diagnose what fails. The engine knows no language by name.

mod block;
mod campaign;
mod circumstance;
mod control;
mod diagnose;
mod diagnosis;
mod enumerate;
pub(crate) mod excuse;
mod fault;
mod helpers;
mod hidden;
mod oracle;
mod pattern;
mod progress;
pub(crate) mod shrink;
mod steering;
mod stream;
mod tally;
mod triage;
mod turn;

pub(crate) use campaign::{Campaign, Observer, Plan, Shard, layer, rests_on};
pub(crate) use circumstance::Circumstance;
pub(crate) use diagnosis::{Aspect, Culprit, Diagnosis};
pub(crate) use fault::Fault;
pub(crate) use helpers::{Helpers, lay_to_helpers};
pub(crate) use oracle::{Judged, Oracle, Prepared};
pub(crate) use pattern::Pattern;
pub(crate) use progress::{Origin, Progress, Record, Slow};
pub(crate) use steering::Size;
pub(crate) use stream::random_cases;
pub(crate) use tally::Tally;
