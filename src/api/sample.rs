//! The one generator and the one shrinker, behind the traits of proptest, quickcheck and arbitrary.

use std::fmt;
use std::marker::PhantomData;
use std::sync::Arc;

use arbitrary::Unstructured;
use proptest::prelude::Rng as _;
use proptest::strategy::{NewTree, Strategy, ValueTree};
use proptest::test_runner::TestRunner;

use super::Lang;
use crate::engine::{Oracle, Plan, random_cases, shrink};
use crate::generate::{Choices, Rng, USUAL_SIZE};
use crate::limits::with_deep_stack;
use crate::run::Budget;
use crate::subject::Subject;
use crate::term::{Case, ConstructorSet, Syntax, Term};

/// However many bytes a fuzzer brings, a case has about this many nodes at most.
const LARGEST: usize = 2000;
/// These cases are cloned, printed and compiled on the user's thread, which may have 2 MiB of stack and unoptimised
/// frames. A deeper one is drawn again, smaller.
const DEEPEST: usize = 128;
/// The size that quickcheck asks for by default.
const QUICKCHECK_SIZE: usize = 100;

fn oracle<L: Lang>() -> Oracle<'static> {
    let mut oracle = Oracle::new(L::language().theorem(), Subject::built_in(), Budget::campaign(Plan::USUAL_FUEL));
    oracle.portable = true;
    oracle
}

fn draw<L: Lang>(choices: &mut Choices<'_>) -> Case<Term> {
    let oracle = oracle::<L>();
    oracle.property.draw(choices, &oracle.config(ConstructorSet::EMPTY))
}

/// A case of at most `most` nodes, where there is one; the `mean` is that of a campaign's `--size`.
fn from_seed<L: Lang>(seed: u64, mean: u32, most: usize) -> Case<Term> {
    let (oracle, mut rng) = (oracle::<L>(), Rng::new(seed));
    let means = std::iter::successors(Some(mean), |mean| (*mean > 1).then(|| mean * 3 / 4)).chain([1; 8]);
    let mut drawn = means.filter_map(|mean| random_cases(&oracle, rng.word(), mean).next()?);
    let fitting = drawn.find(|case| case.program.size() <= most && case.program.depth() <= DEEPEST);
    fitting.unwrap_or_else(|| draw::<L>(&mut Choices::new(&[])))
}

/// A generated case of the language `L`, for quickcheck and for fuzzers.
#[derive(Clone)]
pub struct Sample<L: Lang>(pub Case<L::Program>);

impl<L: Lang> fmt::Debug for Sample<L> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "`{}` in state {} with input {:?}", self.0.program, self.0.state, self.0.input)
    }
}

/// The more bytes are left, the larger the case.
impl<'a, L: Lang> arbitrary::Arbitrary<'a> for Sample<L> {
    fn arbitrary(bytes: &mut Unstructured<'a>) -> arbitrary::Result<Self> {
        let mut offered = bytes.len().min(Choices::bytes_for(LARGEST));
        with_deep_stack(|| {
            loop {
                let mut choices = Choices::new(bytes.peek_bytes(offered).unwrap_or_default());
                let case = draw::<L>(&mut choices);
                if case.program.depth() <= DEEPEST {
                    return bytes.bytes(choices.bytes_used()).map(|_| Self(case.typed()));
                }
                offered /= 2;
            }
        })
    }
}

/// A program has at most `Gen::size` nodes, but for the few that the least program needs.
impl<L: Lang> quickcheck::Arbitrary for Sample<L> {
    fn arbitrary(source: &mut quickcheck::Gen) -> Self {
        // quickcheck favours edge values in its wide integers, which would repeat cases.
        let seed = (0..64).fold(0, |seed, _| seed << 1 | u64::from(<bool as quickcheck::Arbitrary>::arbitrary(source)));
        let mean = (source.size().min(LARGEST) * USUAL_SIZE as usize / QUICKCHECK_SIZE).max(USUAL_SIZE as usize / 4);
        with_deep_stack(|| Self(from_seed::<L>(seed, mean as u32, source.size()).typed()))
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        let smaller = with_deep_stack(|| shrink::neighbours(&oracle::<L>(), &self.0.with(self.0.program.to_term())));
        Box::new(smaller.into_iter().map(|case| with_deep_stack(|| Self(case.typed()))))
    }
}

/// A proptest strategy for the cases of a language.
pub fn cases<L: Lang>(_: L) -> Cases<L> {
    Cases(PhantomData)
}

/// The strategy that [`cases`] returns.
#[derive(Clone, Copy, Debug)]
pub struct Cases<L>(PhantomData<L>);

impl<L: Lang> Strategy for Cases<L> {
    type Tree = Box<Tree<L>>;
    type Value = Case<L::Program>;

    fn new_tree(&self, runner: &mut TestRunner) -> NewTree<Self> {
        let failing = with_deep_stack(|| from_seed::<L>(runner.rng().next_u64(), USUAL_SIZE, usize::MAX));
        Ok(Box::new(Tree { failing, smaller: None, trying: None, lang: PhantomData }))
    }
}

/// How proptest shrinks a case.
#[derive(Clone, Debug)]
pub struct Tree<L> {
    /// The least case known to fail.
    failing: Case<Term>,
    /// The cases one step smaller, once they have been asked for.
    smaller: Option<Arc<[Case<Term>]>>,
    /// Which of those is the current value. If none is, `failing` is.
    trying: Option<usize>,
    lang: PhantomData<L>,
}

impl<L> Tree<L> {
    fn case(&self) -> &Case<Term> {
        self.smaller.as_ref().zip(self.trying).map_or(&self.failing, |(smaller, at)| &smaller[at])
    }
}

impl<L: Lang> ValueTree for Tree<L> {
    type Value = Case<L::Program>;

    fn current(&self) -> Self::Value {
        with_deep_stack(|| self.case().typed())
    }

    fn simplify(&mut self) -> bool {
        let has_tried_all = self.smaller.is_some() && self.trying.is_none();
        if !has_tried_all {
            self.failing = self.case().clone();
            let smaller = with_deep_stack(|| shrink::neighbours(&oracle::<L>(), &self.failing));
            (self.trying, self.smaller) = ((!smaller.is_empty()).then_some(0), Some(smaller.into()));
        }
        self.trying.is_some()
    }

    /// Goes on to the next candidate; after the last, back to the case that fails.
    fn complicate(&mut self) -> bool {
        let Some((smaller, at)) = self.smaller.as_ref().zip(self.trying) else { return false };
        self.trying = Some(at + 1).filter(|next| *next < smaller.len());
        true
    }
}
