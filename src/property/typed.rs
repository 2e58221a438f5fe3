//! A property stated over a language's own types.

use super::{CaseStats, Property, Spec, Verdict, judge};
use crate::generate::{Choices, Config};
use crate::run::{Budget, Flow, Run, Stop, World};
use crate::term::{Case, Digest, Syntax, Term};

pub(crate) type Semantics<P> = fn(&Case<P>, &mut World<'_>) -> Flow;

/// A property of programs `P`, which may be compiled to code `C`.
pub(crate) struct Typed<P, C> {
    pub spec: Spec,
    pub draw: fn(&mut Choices<'_>, &Config) -> Case<P>,
    pub reference: Semantics<P>,
    pub other: Other<P, C>,
}

/// The built-in side that is compared with the reference.
pub(crate) enum Other<P, C> {
    Compiled { compile: fn(&Case<P>) -> C, machine: fn(&C, &mut World<'_>) -> Flow },
    Direct(Semantics<P>),
}

impl<P: Syntax, C: Syntax> Typed<P, C> {
    pub fn boxed(self) -> Box<dyn Property> {
        Box::new(self)
    }

    #[inline]
    fn run_reference(&self, case: &Case<P>, budget: Budget) -> Run {
        World::run(case, budget, |world| (self.reference)(case, world))
    }

    #[inline]
    fn run_other(&self, case: &Case<P>, budget: Budget) -> Run {
        World::run(case, budget, |world| match self.other {
            Other::Compiled { compile, machine } => machine(&compile(case), world),
            Other::Direct(semantics) => semantics(case, world),
        })
    }
}

impl<C: Syntax> Typed<C, C> {
    /// A machine's property, for which the reference machine is all that is built in.
    pub fn of_machine(
        spec: Spec,
        draw: fn(&mut Choices<'_>, &Config) -> Case<C>,
        machine: Semantics<C>,
    ) -> Box<dyn Property> {
        Self { spec, draw, reference: machine, other: Other::Direct(machine) }.boxed()
    }
}

impl<P: Syntax, C: Syntax> Property for Typed<P, C> {
    fn spec(&self) -> &Spec {
        &self.spec
    }

    fn draw(&self, choices: &mut Choices<'_>, config: &Config) -> Case<Term> {
        (self.draw)(choices, config).map(|program| program.to_term())
    }

    fn expected(&self, case: &Case<Term>, budget: Budget) -> Run {
        self.run_reference(&case.typed(), budget)
    }

    fn compile(&self, case: &Case<Term>) -> Option<Term> {
        let Other::Compiled { compile, .. } = self.other else { return None };
        let code = compile(&case.typed());
        Some(code.to_term())
    }

    fn actual(&self, case: &Case<Term>, code: Option<&Term>, budget: Budget) -> Run {
        match (&self.other, code) {
            (Other::Compiled { machine, .. }, Some(code)) => {
                World::run(case, budget, |world| machine(&C::from_term(code), world))
            }
            _ => self.run_other(&case.typed(), budget),
        }
    }

    fn first_failing(&self, program: &Term, code: &Term, starts: &[Case<()>], budget: Budget) -> Option<usize> {
        let Other::Compiled { machine, .. } = self.other else { return None };
        // Converting the two terms costs more than running them, so it is done once.
        let (mut case, length, code) = (Case::new(P::from_term(program)), code.size() as u64, C::from_term(code));
        starts.iter().position(|start| {
            (case.state, case.input) = (start.state.clone(), start.input.clone());
            let mut expected = self.run_reference(&case, budget);
            if !self.spec.admits(&expected) || matches!(expected.stop, Some(Stop::Exhausted(_))) {
                return false;
            }
            let rerun = |budget| self.run_reference(&case, budget);
            let other = |budget| World::run(&case, budget, |world| machine(&code, world));
            matches!(judge(&self.spec, budget, length, &mut expected, rerun, other).0, Verdict::Failed(_))
        })
    }

    fn sample(&self, choices: &mut Choices<'_>, config: &Config, budget: Budget) -> Option<CaseStats> {
        // The built-in compilers emit at most a few instructions for each node that the choices pay for.
        let length = 8 * choices.nodes() as u64 + 64;
        let case = (self.draw)(choices, config);
        let mut expected = self.run_reference(&case, budget);
        if !self.spec.admits(&expected) {
            return None;
        }
        let rerun = |budget| self.run_reference(&case, budget);
        let other = |budget| self.run_other(&case, budget);
        let (verdict, actual) = judge(&self.spec, budget, length, &mut expected, rerun, other);
        let digest = Digest::of_typed(case);
        let sample =
            CaseStats { verdict, digest, steps: expected.steps, rules: expected.rules | actual.rules, excuse: None };
        (!sample.digest.constructors.intersects(config.without)).then_some(sample)
    }
}
