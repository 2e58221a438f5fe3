//! Asks the properties that a failing one rests on about its case, or about a part of it.

use crate::engine::enumerate::{Alphabet, Enumerator};
use crate::engine::{Judged, Oracle};
use crate::property::{Spec, Verdict};
use crate::subject::Mode;
use crate::term::{Case, ConstructorSet, Content, Term};
use crate::value::State;

pub(super) struct Below<'b, 'a> {
    /// The property that fails.
    pub spec: &'b Spec,
    pub oracles: &'b [&'b Oracle<'a>],
}

impl<'a> Below<'_, 'a> {
    /// The lower property that is about expressions such as `part`.
    pub fn judge_of(&self, part: &Term) -> Option<&Oracle<'a>> {
        let takes_it =
            |lower: &&Oracle<'_>| lower.spec().content == Content::Expression && lower.spec().shape.fits(part);
        self.oracles.iter().copied().find(takes_it).filter(|_| !self.spec.shape.fits(part))
    }

    /// Whether `part` has a lower property, and passes it from each small state and from the one in which it is `seen`.
    pub fn passes(&self, part: &Term, seen: &State) -> bool {
        let Some(lower) = self.judge_of(part) else { return false };
        let mut cases = Enumerator::new(Alphabet::smallest(ConstructorSet::EMPTY)).surround(lower.spec(), part);
        let as_seen = |case: &Case<Term>| {
            let state = case.state.unsorted().map(|(x, n)| (x, seen.get(x).unwrap_or(n).clone()));
            Case { state: state.collect(), ..case.clone() }
        };
        cases.extend(Vec::from_iter(cases.iter().map(as_seen)));
        let (count, judged) = (cases.len(), judge(lower, cases));
        judged.len() == count && judged.iter().all(|judged| judged.verdict == Verdict::Agreed)
    }

    /// Whether the very same case fails a lower property.
    pub fn fails(&self, case: &Case<Term>) -> bool {
        let takes_it =
            |lower: &&&Oracle<'_>| lower.spec().content == self.spec.content && lower.spec().shape.fits(&case.program);
        let mut judged = self.oracles.iter().filter(takes_it).flat_map(|lower| judge(lower, vec![case.clone()]));
        judged.any(|judged| judged.kind().is_some())
    }
}

/// A part that does not start is reported by its own property, and gives no verdicts here.
fn judge(oracle: &Oracle<'_>, cases: Vec<Case<Term>>) -> Vec<Judged> {
    let fair = cases.into_iter().filter_map(|case| oracle.prepare_drawn(case, oracle.budget)).collect();
    oracle.judge_all(fair, Mode::Quick { until: None }).unwrap_or_default().judged
}
