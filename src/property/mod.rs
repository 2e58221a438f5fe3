//! What a property is: a way to draw cases, a reference side, another side, and the table that compares the two.

pub(crate) mod equivalence;
mod kind;
mod language;
mod observe;
mod reading;
mod spec;
mod typed;
mod verdict;

pub(crate) use kind::Kind;
pub(crate) use language::{Cache, CodeNotation, Language, Machine, Notation};
pub use observe::Observe;
pub(crate) use spec::{Against, Domain, Operation, Part, Spec};
pub(crate) use typed::{Other, Typed};
pub(crate) use verdict::{Verdict, judge, target_budget};

use crate::generate::{Choices, Config};
use crate::run::{Budget, Run};
use crate::term::{Case, Digest, Term, scope};
use crate::value::Name;

/// The well-scopedness of a first-order program: the state binds all that some path reads before binding it.
pub(crate) fn state_binds_enough(case: &Case<Term>) -> bool {
    scope::needed(&case.program).into_iter().all(|name| case.state.get(name).is_some())
}

/// What a campaign counts about one case.
#[derive(Clone)]
pub(crate) struct CaseStats {
    pub verdict: Verdict,
    pub digest: Digest,
    pub steps: u64,
    pub rules: u64,
    /// Why it is inconclusive, if that is not for want of fuel.
    pub excuse: Option<Box<str>>,
}

/// A property, with its types erased.
pub(crate) trait Property: Send + Sync {
    fn spec(&self) -> &Spec;

    fn draw(&self, choices: &mut Choices<'_>, config: &Config) -> Case<Term>;

    /// Makes a case that was just drawn or enumerated into one of this property's, if it is not.
    fn adapt(&self, case: Case<Term>, _config: &Config) -> Case<Term> {
        case
    }

    /// A saved case as it is run today. It is unchanged unless an earlier release saved it.
    fn upgrade(&self, case: Case<Term>) -> Case<Term> {
        case
    }

    /// Cases that may be smaller, beyond those that the shrinker can find by itself.
    fn simpler(&self, _case: &Case<Term>, _budget: Budget) -> Vec<Case<Term>> {
        Vec::new()
    }

    /// The reference side.
    fn expected(&self, case: &Case<Term>, budget: Budget) -> Run;

    /// The built-in compiler's code, if the other side is compiled code.
    fn compile(&self, case: &Case<Term>) -> Option<Term>;

    /// The other side: `code` on the reference machine, or without it, all that is built in.
    fn actual(&self, case: &Case<Term>, code: Option<&Term>, budget: Budget) -> Run;

    /// The first of `starts`, each a state and an input, from which `code` fails to do what `program` does. Those from
    /// which the reference needs more than `budget` are passed over.
    fn first_failing(&self, _program: &Term, _code: &Term, _starts: &[Case<()>], _budget: Budget) -> Option<usize> {
        None
    }

    /// Draws a case and judges the built-in implementation on it, without making a term of it.
    /// `None` if the property does not admit the case.
    fn sample(&self, choices: &mut Choices<'_>, config: &Config, budget: Budget) -> Option<CaseStats>;

    /// The variables that every state must bind, under these very names.
    fn needs(&self) -> &[Name] {
        &[]
    }
}
