//! Asks the properties that a failing one rests on about its case, and about the parts of it that are theirs.

use crate::engine::enumerate::{Alphabet, Enumerator};
use crate::engine::judged::Prepared;
use crate::engine::oracle::Oracle;
use crate::property::Spec;
use crate::subject::Mode;
use crate::term::{Case, ConstructorSet, Content, Term};
use crate::value::State;

pub(super) struct Below<'b, 'a> {
    /// The property that fails, and its case.
    pub spec: &'b Spec,
    pub failing: &'b Prepared,
    pub oracles: &'b [&'b Oracle<'a>],
}

impl<'a> Below<'_, 'a> {
    /// The lower property that is about expressions such as `part`.
    pub fn owner_of(&self, part: &Term) -> Option<&Oracle<'a>> {
        let takes_it =
            |lower: &&Oracle<'_>| lower.spec().content == Content::Expression && lower.spec().shape.fits(part);
        self.oracles.iter().copied().find(takes_it).filter(|_| !self.spec.shape.fits(part))
    }

    /// Whether `part` fails its own property, from a small state or from one in which the case has it.
    pub fn fails_part(&self, part: &Term) -> bool {
        let Some(lower) = self.owner_of(part) else { return false };
        let small = Enumerator::new(Alphabet::smallest(ConstructorSet::EMPTY)).surround(lower.spec(), part);
        let in_state = |case: &Case<Term>, seen: &State| {
            let state = case.state.unsorted().map(|(x, n)| (x, seen.get(x).unwrap_or(n).clone()));
            Case { state: state.collect(), ..case.clone() }
        };
        let states = [&State::default(), &self.failing.case.state, &self.failing.expected.state];
        fails(lower, states.iter().flat_map(|seen| small.iter().map(|case| in_state(case, seen))))
    }

    /// Whether the very same case fails a lower property.
    pub fn fails_whole(&self) -> bool {
        let case = &self.failing.case;
        let takes_it = |lower: &Spec| lower.content == self.spec.content && lower.shape.fits(&case.program);
        self.oracles.iter().any(|lower| takes_it(lower.spec()) && fails(lower, [case.clone()]))
    }
}

/// A part that does not start is reported by its own property, and gives no verdicts here.
fn fails(oracle: &Oracle<'_>, cases: impl IntoIterator<Item = Case<Term>>) -> bool {
    let fair = cases.into_iter().filter_map(|case| oracle.prepare_drawn(case, oracle.budget)).collect();
    oracle.judge_all(fair, Mode::Quick { until: None }).unwrap_or_default().judged.iter().any(|it| it.kind().is_some())
}
