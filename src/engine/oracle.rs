//! One property against one subject: which cases may be put to it, and what its answers come to.

use std::sync::Arc;
use std::time::Instant;

use super::excuse;
use super::judged::{Judged, Prepared, Unanswered, Verdicts};
use super::ledger::Ledger;
use crate::generate::Config;
use crate::property::{Kind, Part, Property, Spec, Verdict, judge, target_budget};
use crate::run::{Budget, Run, Stop, Stuck};
use crate::subject::{Answer, CannotStart, Mode, Reply, Request, Subject};
use crate::term::{Case, ConstructorSet, Content, Role, Term, fold};
use crate::value::State;

/// The most steps of a run from another start. Those that never end would otherwise take most of the time.
const OTHER_FUEL: u64 = 1000;

#[derive(Clone)]
pub(crate) struct Oracle<'a> {
    pub property: &'a dyn Property,
    pub subject: Subject<'a>,
    pub budget: Budget,
    /// Whether to keep to what all correct implementations agree on.
    pub portable: bool,
    /// Whether to spend several times the effort on the faults of an optimiser.
    pub thorough: bool,
    /// The constructors that the user wants left out.
    pub without: ConstructorSet,
    /// No request is waited for past this, whatever it is for.
    pub deadline: Option<Instant>,
    pub ledger: Arc<Ledger>,
}

impl<'a> Oracle<'a> {
    pub fn new(property: &'a dyn Property, subject: Subject<'a>, budget: Budget) -> Self {
        Self {
            property,
            portable: !subject.implementation.is_built_in(),
            thorough: true,
            subject,
            budget,
            without: ConstructorSet::EMPTY,
            deadline: None,
            ledger: Arc::default(),
        }
    }

    /// The same, with a ledger of its own.
    pub(super) fn afresh(&self, deadline: Option<Instant>) -> Self {
        Self { deadline, ledger: Arc::default(), ..self.clone() }
    }

    /// The same, with these constructors left out too.
    pub fn avoiding(&self, constructors: ConstructorSet) -> Self {
        Self { without: self.without | constructors, ..self.clone() }
    }

    pub fn spec(&self) -> &'a Spec {
        self.property.spec()
    }

    /// What the generator may use, when it is to leave out the `avoided` constructors too.
    pub fn config(&self, avoided: ConstructorSet) -> Config {
        self.spec().config(self.without | avoided, self.subject.int_bits, self.portable)
    }

    pub fn run_reference(&self, case: Case<Term>) -> Prepared {
        Prepared { expected: self.property.expected(&case, self.budget), case, other_starts: Vec::new() }
    }

    /// Runs the reference on a generated case. `None` if the property is not about it, or it would be unfair to ask.
    pub fn prepare_drawn(&self, case: Case<Term>, budget: Budget) -> Option<Prepared> {
        let prepared = Prepared { expected: self.property.expected(&case, budget), case, other_starts: Vec::new() };
        let brief = prepared.expected.steps <= self.spec().most_steps;
        (brief && self.spec().admits(&prepared.expected) && self.is_fair(&prepared)).then_some(prepared)
    }

    /// As `prepare_drawn`, for a case that is not well formed by construction.
    pub fn prepare(&self, case: Case<Term>, budget: Budget) -> Option<Prepared> {
        let spec = self.spec();
        let prepared = self.prepare_drawn(case, budget)?;
        let excused = prepared.expected.is_stuck() && spec.part != Part::Machine;
        let bound = self.property.needs().iter().all(|name| prepared.case.state.get(*name).is_some());
        (bound && (excused || (spec.well_formed)(&prepared.case))).then_some(prepared)
    }

    /// Whether every correct subject of the stated kind must agree with the reference on this case.
    pub fn is_fair(&self, Prepared { case, expected, .. }: &Prepared) -> bool {
        let spec = self.spec();
        let fits = |bits: u32| expected.width <= bits.into() && case.ints().all(|n| n.width() <= bits.into());
        let portable = || {
            expected.stop != Some(Stop::Stuck(Stuck::Unwritable))
                && (spec.content != Content::Program || (spec.lang.portable)(&case.program))
        };
        spec.can_ask(expected)
            && self.subject.int_bits.is_none_or(fits)
            && (!self.portable || portable())
            && self.subject.implementation.admits(case, expected)
    }

    pub fn judge_all(&self, cases: Vec<Prepared>, mode: Mode) -> Result<Verdicts, CannotStart> {
        let requests = cases.iter().map(|Prepared { case, expected, .. }| {
            let budget = target_budget(self.spec(), self.budget, 4 * case.program.size() as u64, expected);
            Request { property: self.property, case, budget, steps: expected.steps }
        });
        let replies =
            self.subject.implementation.ask(&requests.collect::<Vec<_>>(), mode.no_later_than(self.deadline))?;
        let supported =
            replies.iter().take_while(|reply| !matches!(reply.answer, Answer::Unsupported | Answer::Stalled)).count();
        let unanswered = replies.get(supported).map(|reply| match reply.answer {
            Answer::Stalled => Unanswered::Stalled,
            _ => Unanswered::Unsupported(cases[supported].case.program.clone()),
        });
        let judged =
            cases.into_iter().zip(replies).take(supported).map(|(prepared, reply)| self.judge(prepared, reply));
        Ok(Verdicts { judged: judged.inspect(|judged| self.ledger.note(judged)).collect(), unanswered })
    }

    /// `None` if no answer came, for a reason that is no fault of the subject's.
    pub fn judge_one(&self, prepared: Prepared, mode: Mode) -> Result<Option<Judged>, CannotStart> {
        Ok(self.judge_all(vec![prepared], mode)?.judged.pop())
    }

    /// A failure from one of the other starts takes the place of the case that was asked about.
    fn judge(&self, mut asked: Prepared, Reply { answer, noise, instead }: Reply) -> Judged {
        let other_starts = std::mem::take(&mut asked.other_starts);
        let judged = self.judge_answer(instead.map_or(asked, |case| self.run_reference(case)), answer, noise);
        let passed = judged.kind().is_none() && !other_starts.is_empty();
        passed.then(|| self.failure_from(&other_starts, &judged)).flatten().unwrap_or(judged)
    }

    fn failure_from(&self, mut starts: &[Case<()>], passed: &Judged) -> Option<Judged> {
        let (program, code) = (&passed.case.program, passed.code.as_ref()?);
        let budget = Budget { fuel: self.budget.fuel.min(OTHER_FUEL), ..self.budget };
        loop {
            let at = self.property.first_failing(program, code, starts, budget)?;
            // That was a quick look. The case must also be fair, and differ in what is observed.
            let prepared = self.prepare(starts[at].with(program.clone()), self.budget);
            let judged = prepared.map(|it| self.judge_answer(it, Answer::Code(code.clone()), passed.noise.clone()));
            if judged.as_ref().is_some_and(|judged| judged.kind().is_some()) {
                return judged;
            }
            starts = &starts[at + 1..];
        }
    }

    fn judge_answer(&self, Prepared { case, mut expected, .. }: Prepared, answer: Answer, noise: String) -> Judged {
        let (property, budget) = (self.property, self.budget);
        let mut against = |length: usize, other: &dyn Fn(Budget) -> Run| {
            let (verdict, actual) =
                judge(self.spec(), budget, length as u64, &mut expected, |more| property.expected(&case, more), other);
            (verdict, Some(actual))
        };
        let ran_here = matches!(answer, Answer::BuiltIn | Answer::Code(_));
        let was_stopped = matches!(answer, Answer::Broke(..));
        let (mut code, mut complaint) = (None, None);
        let (verdict, actual) = match answer {
            Answer::BuiltIn => against(4 * case.program.size(), &|budget| property.actual(&case, None, budget)),
            Answer::Code(made) => {
                let made = code.insert(made);
                against(made.size(), &|budget| property.actual(&case, Some(made), budget))
            }
            Answer::Ran(run) => against(0, &|_| (*run).clone()),
            Answer::Refused(kind, why) => {
                let (verdict, _) = against(0, &|_| Run::stuck(Stuck::Reported));
                complaint = Some(why).filter(|_| verdict != Verdict::Inconclusive);
                (if matches!(verdict, Verdict::Failed(_)) { Verdict::Failed(kind) } else { verdict }, None)
            }
            Answer::Broke(kind, why) => {
                complaint = Some(why);
                (Verdict::Failed(kind), None)
            }
            Answer::NotJudged(why) => {
                complaint = Some(why);
                (Verdict::Inconclusive, None)
            }
            Answer::Unsupported | Answer::Skipped | Answer::Stalled => {
                complaint = Some(excuse::SKIPPED.to_owned());
                (Verdict::Inconclusive, None)
            }
        };
        let mut judged = Judged { case, verdict, expected, actual, code, ran_here, complaint, noise, was_stopped };
        if matches!(judged.kind(), Some(Kind::WrongState | Kind::WrongStack)) && self.differs_only_unobserved(&judged) {
            judged.verdict = Verdict::Agreed;
        }
        if judged.kind().is_some() && self.subject.int_bits.is_some_and(|bits| self.overflowed(&judged, bits.into())) {
            (judged.verdict, judged.complaint) = (Verdict::Inconclusive, Some(excuse::TOO_WIDE.to_owned()));
        }
        judged
    }

    fn differs_only_unobserved(&self, judged: &Judged) -> bool {
        let (spec, Some(actual)) = (self.spec(), &judged.actual) else { return false };
        spec.content == Content::Program
            && self.subject.observe.agree(spec, &judged.case.program, &judged.expected, actual)
    }

    /// Whether a failure may come of the subject's integers being narrow: its own code computes a value that is too
    /// wide, or it refuses a program in which folding constants does, or a strict `and`, though the reference never does.
    fn overflowed(&self, judged: &Judged, bits: u64) -> bool {
        let Judged { case, expected, .. } = judged;
        let is_too_wide = |term: &Term, state: &State| fold::widest(term, state) > bits;
        let in_a_strict_and = |part: &Term| match part.view() {
            (Role::And, [_, right]) => is_too_wide(right, &case.state) || is_too_wide(right, &expected.state),
            _ => false,
        };
        let would_trap = || {
            is_too_wide(&case.program, &State::default())
                || self.spec().part == Part::Interpreter && case.program.walk().any(in_a_strict_and)
        };
        expected.width > bits
            || judged.ran_here && judged.actual.as_ref().is_some_and(|actual| actual.width > bits)
            || matches!(judged.kind(), Some(Kind::Error | Kind::Crash)) && would_trap()
    }
}
