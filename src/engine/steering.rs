//! Steers later cases round the faults already found, so that a shallow fault does not hide a deep one, and keeps them
//! below the size at which the subject fails or is too slow.

use super::diagnosis::{Culprit, Diagnosis};
use super::fault::Fault;
use super::size::Size;
use crate::term::{Case, ConstructorSet, Term};

/// What to leave out.
pub(crate) struct Steering {
    avoided: Vec<Diagnosis>,
    pub ceiling: Size,
    /// The constructors that no case is to have: all their uses fail, or some hang.
    pub banned: ConstructorSet,
}

pub(super) static UNSTEERED: Steering =
    Steering { avoided: Vec::new(), ceiling: Size::ANY, banned: ConstructorSet::EMPTY };

impl Steering {
    /// Steers round a property's `own` faults. Those of the properties below it are met once, and then avoided too.
    /// The `hanging` constructors have been in cases that hang.
    pub fn new(own: &[Fault], lower: &[Fault], mut ceiling: Size, hanging: ConstructorSet) -> Self {
        let (following, own): (Vec<&Fault>, Vec<_>) = own.iter().partition(|it| it.main().cause(lower).is_some());
        let inherited = lower.iter().filter(|_| !own.is_empty() || !following.is_empty());
        let mut avoided: Vec<Diagnosis> = own.iter().copied().chain(inherited).flat_map(Fault::avoided).collect();
        let banned = avoided.iter().filter(|it| is_total(it) || it.runs_away && it.long_run.is_none());
        let banned = hanging | banned.map(Diagnosis::blamed).collect();
        // A fault below may show in more ways than its own pattern has.
        avoided.extend(following.into_iter().flat_map(Fault::avoided).filter(|it| !is_total(it)));
        // A limit is seldom one of nodes or of steps exactly, so a quarter is left to spare.
        for finding in &avoided {
            if let Culprit::Size(nodes) = finding.culprit {
                ceiling.nodes = ceiling.nodes.min(nodes - nodes / 4);
            }
            ceiling.steps = finding.long_run.map_or(ceiling.steps, |steps| ceiling.steps.min(steps - steps / 4));
        }
        Self { avoided, ceiling, banned }
    }

    /// Whether `case` has a known fault.
    pub fn avoids(&self, case: &Case<Term>) -> bool {
        !self.banned.is_empty() && case.program.constructors().intersects(self.banned)
            || self.avoided.iter().any(|finding| finding.explains(case))
    }

    /// The constructors with some use that fails in a short run. A case without them has no known fault.
    pub fn culprits(&self) -> ConstructorSet {
        self.avoided.iter().filter(|it| it.long_run.is_none()).map(Diagnosis::blamed).collect()
    }
}

/// Whether every use of what it blames fails.
fn is_total(finding: &Diagnosis) -> bool {
    match finding.culprit {
        Culprit::Constructor(bit) => {
            finding.pattern.is_all_of(bit) && finding.long_run.is_none() && finding.hiding.is_empty()
        }
        culprit => culprit == Culprit::Everything,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::pattern::Pattern;
    use crate::languages::sm::FLOW;

    fn case(text: &str) -> Case<Term> {
        FLOW.read_program(text).unwrap()
    }

    fn write_of(n: i64) -> Diagnosis {
        fn exactly(term: &Term) -> Pattern {
            Pattern::of(term, |_, child| exactly(child))
        }
        let program = case(&format!("write ({n})")).program;
        let culprit = Culprit::Constructor(program.constructor().unwrap().bit);
        Diagnosis { pattern: exactly(&program), ..Diagnosis::blaming(culprit) }
    }

    fn round(findings: &[Diagnosis]) -> Steering {
        Steering::new(&Fault::group(findings, &[]), &[], Size::ANY, ConstructorSet::EMPTY)
    }

    #[test]
    fn a_pattern_is_widened_only_after_several_findings() {
        let avoided = |steering: Steering| ["write (1)", "write (9)", "write (x)"].map(|it| steering.avoids(&case(it)));
        assert_eq!(avoided(round(&[1, 2, 3].map(write_of))), [true, false, false]);
        assert_eq!(avoided(round(&[1, 2, 3, 4].map(write_of))), [true, true, false]);
    }

    #[test]
    fn a_run_goes_on_below_the_size_of_a_fault() {
        let hang = Diagnosis { runs_away: true, long_run: Some(40), ..write_of(1) };
        let steering = round(&[hang, Diagnosis::blaming(Culprit::Size(400))]);
        assert!(steering.ceiling == Size { nodes: 300, steps: 30 } && !steering.avoids(&case("write (1)")));
    }
}
