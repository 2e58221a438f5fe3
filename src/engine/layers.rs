//! Which properties rest on which.

use crate::property::{Domain, Spec};

/// Whether a fault of `lower` is bound to show in `upper` too.
pub(crate) fn rests_on(upper: &Spec, lower: &Spec) -> bool {
    let is_named = |name: &&str| lower.name.split_once('/') == Some((upper.lang.name, name));
    // A compiler's faults say nothing of an interpreter's, but a project's native code comes from its compiler.
    let is_related = upper.part == lower.part || upper.domain != Domain::Undefined;
    is_related && upper.rests_on.iter().any(is_named)
}

/// How many properties lie below this one, each resting on the next.
pub(crate) fn layer(spec: &Spec, specs: &[&Spec]) -> usize {
    specs.iter().filter(|lower| rests_on(spec, lower)).map(|lower| 1 + layer(lower, specs)).max().unwrap_or(0)
}
