//! The claim that two given programs behave alike. Its cases are states and inputs.

use std::collections::{BTreeSet, HashMap};

use super::{CaseStats, Domain, Language, Property, Spec, judge};
use crate::generate::{Choices, Config, Numbers, Rng};
use crate::run::{Budget, Run, Stop};
use crate::term::{Case, ConstructorSet, Content, Digest, Role, Shape, Term, fold};
use crate::value::{Int, Name, Value};

/// Input supplied beyond one value for each `read` in the text, for those in loops.
const SPARE_INPUT: usize = 24;

pub(crate) struct Equivalence {
    spec: Spec,
    programs: [Term; 2],
    variables: Vec<Name>,
    constants: Vec<Int>,
    /// The constants that each variable is compared or combined with.
    partners: HashMap<Name, Vec<Int>>,
    inputs: usize,
}

/// A case on which only the program on this `side` is still running after so many `steps`.
pub(crate) struct Endless {
    pub case: Case<Term>,
    pub side: usize,
    pub steps: u64,
}

impl Equivalence {
    pub fn new(lang: &'static Language, programs: [Term; 2]) -> Self {
        let parts = || programs.iter().flat_map(Term::walk);
        let variables: BTreeSet<Name> = programs.iter().flat_map(lang.variables).collect();
        // `x == 1000 * 73 + 411` has its constant only once folded.
        let folded = parts().filter(|part| part.size() <= 16).filter_map(fold::constant);
        let constants: BTreeSet<Int> =
            folded.filter_map(|value| Value::as_int(&value).cloned()).chain([Int::ZERO]).collect();
        let mut partners: HashMap<Name, Vec<Int>> = HashMap::new();
        for part in parts().filter(|part| part.size() == 3 && fold::is_operator(part.view().0)) {
            part.names().for_each(|name| partners.entry(name).or_default().extend(part.ints().cloned()));
        }
        let reads = parts().filter(|part| part.role() == Role::Read).count();
        let spec = Spec {
            content: Content::Nothing,
            shape: Shape::Tuple(&[]),
            domain: Domain::Either,
            symmetric: true,
            enumerates: false,
            sides: ["first", "second"],
            well_formed: |_| true,
            rules: lang.source_rules.concat(),
            ..Spec::named(lang, "equiv", "the two programs behave alike")
        };
        Self {
            spec,
            programs,
            variables: variables.into_iter().collect(),
            constants: constants.into_iter().collect(),
            partners,
            inputs: if reads == 0 { 0 } else { reads + SPARE_INPUT },
        }
    }

    /// A case of modest values on which one program halts and the other outlasts much more fuel, without repeating
    /// itself. That is no proof of a difference, but it would be wrong to say that none was seen.
    pub fn endless_run(&self, budget: Budget, seed: u64) -> Option<Endless> {
        let mut rng = Rng::new(seed);
        let config = self.spec.config(ConstructorSet::EMPTY, None, false);
        let runs = |case: &Case<Term>, fuel| {
            [self.expected(case, Budget { fuel, ..budget }), self.actual(case, None, Budget { fuel, ..budget })]
        };
        let endless = |runs: &[Run; 2]| {
            (0..2).find(|side| runs[1 - side].halted() && matches!(runs[*side].stop, Some(Stop::Exhausted(_))))
        };
        let drawn = (0..200).map(|_| rng.with_choices(0, &mut Vec::new(), |choices| self.draw(choices, &config)));
        let mut cases: Vec<_> = drawn.filter(|case| self.is_modest(case)).collect();
        cases.sort_by_cached_key(|case| case.state.iter().map(|(_, n)| n.abs()).max());
        cases.dedup();
        cases.into_iter().filter(|case| endless(&runs(case, budget.fuel / 8)).is_some()).take(3).find_map(|mut case| {
            let runs = runs(&case, budget.fuel.saturating_mul(40));
            case.input.truncate(runs[0].inputs_read.max(runs[1].inputs_read));
            endless(&runs).map(|side| Endless { case, side, steps: runs[side].steps })
        })
    }

    /// Whether each value of `case` is small, or next to a constant. No loop is then long merely because a value is large.
    fn is_modest(&self, case: &Case<Term>) -> bool {
        let near = |n: &Int, constant: &Int| (n.clone() - constant.clone()).abs() <= 2.into();
        let read = case.input.iter().take(self.inputs.saturating_sub(SPARE_INPUT));
        case.state
            .unsorted()
            .map(|(_, n)| n)
            .chain(read)
            .all(|n| n.abs() <= 16.into() || self.constants.iter().any(|constant| near(n, constant)))
    }

    fn value(&self, choices: &mut Choices<'_>, numbers: &mut Numbers, earlier: &[Int]) -> Int {
        let constant = |choices: &mut Choices<'_>| self.constants[choices.below(self.constants.len())].clone();
        let nudge = Int::from(choices.pick(&[0, 0, 0, 1, -1, 0, 2, -2]));
        match choices.below(16) {
            0..5 => numbers.any(choices),
            5..10 => constant(choices) + nudge,
            10 => -constant(choices) + nudge,
            11 | 12 => {
                // Solves a guard such as `x + 7 == 100`, `3 * x == 219` or `x + y == 50`.
                let known = earlier.get(choices.below(2 * earlier.len())).cloned();
                let (a, b) = (constant(choices), known.unwrap_or_else(|| constant(choices)));
                let solved = match choices.below(5) {
                    0 => Some(a + b),
                    1 => Some(a - b),
                    2 => Some(a * b),
                    3 => a.checked_div(b),
                    _ => (a + constant(choices) * choices.pick(&[1, -1]).into()).checked_div(b),
                };
                solved.unwrap_or(Int::ZERO) + nudge
            }
            13 => choices.between(-50, 200).into(),
            _ => earlier.get(choices.below(earlier.len())).cloned().unwrap_or(Int::ZERO) + nudge,
        }
    }
}

impl Property for Equivalence {
    fn spec(&self) -> &Spec {
        &self.spec
    }

    fn draw(&self, choices: &mut Choices<'_>, config: &Config) -> Case<Term> {
        // The number of values is set by the programs and not by the size of the case, so the choices only give a seed.
        let count = self.variables.len() + self.inputs;
        let mut values = Vec::with_capacity(count);
        crate::generate::Rng::new(choices.word()).with_choices(4 * count, &mut Vec::new(), |choices| {
            let mut numbers = Numbers::new(choices, config);
            // A guard may need several variables to hit their constants at once.
            let aimed = choices.one_in(3);
            for index in 0..count {
                let partners = self
                    .variables
                    .get(index)
                    .and_then(|name| self.partners.get(name))
                    .filter(|_| aimed && !choices.one_in(8));
                values.push(match partners.and_then(|partners| partners.get(choices.below(partners.len()))) {
                    Some(partner) => partner.clone() + choices.pick(&[0, 0, 0, 0, 1, -1]).into(),
                    None => self.value(choices, &mut numbers, &values),
                });
            }
        });
        let input = values.split_off(self.variables.len());
        Case { state: self.variables.iter().copied().zip(values).collect(), input, ..Case::new(Term::Tuple([].into())) }
    }

    fn expected(&self, case: &Case<Term>, budget: Budget) -> Run {
        self.spec.lang.theorem().expected(&case.with(self.programs[0].clone()), budget)
    }

    fn compile(&self, _: &Case<Term>) -> Option<Term> {
        None
    }

    fn actual(&self, case: &Case<Term>, _: Option<&Term>, budget: Budget) -> Run {
        self.spec.lang.theorem().expected(&case.with(self.programs[1].clone()), budget)
    }

    fn sample(&self, choices: &mut Choices<'_>, config: &Config, budget: Budget) -> Option<CaseStats> {
        let case = self.draw(choices, config);
        let mut expected = self.expected(&case, budget);
        let rerun = |budget| self.expected(&case, budget);
        let (verdict, actual) =
            judge(&self.spec, budget, 0, &mut expected, rerun, |budget| self.actual(&case, None, budget));
        let mut digest = Digest::of_surroundings(&case);
        digest.nodes = self.programs.iter().map(|program| program.size() as u64).sum();
        Some(CaseStats { verdict, digest, steps: expected.steps, rules: expected.rules | actual.rules, excuse: None })
    }

    fn needs(&self) -> &[Name] {
        &self.variables
    }
}
