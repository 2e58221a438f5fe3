//! A compiler that takes source text, as a subject. A description says how its language is written, what its programs
//! mean, and which commands build and run one. Each case is a program of proc in that dialect.

mod batch;
mod description;
mod joined;
mod mistakes;
mod opening;
mod outcome;
mod print;
mod program;
mod record;
mod runner;
mod show;
mod symptoms;
mod target;

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use self::description::Commands;
pub(crate) use self::description::{Description, Overrides, SHIPPED, STARTER, Shipped, split_command};
use self::opening::Opening;
use self::outcome::Outcome;
use self::program::Program;
use self::record::Record;
pub(crate) use self::runner::Conditions;
use self::runner::{Runner, Wait};
pub(crate) use self::target::Target;
use crate::property::Part;
use crate::run::Run;
use crate::subject::{Answer, CannotStart, Implementation, Mode, Reply, Request, Subject, Subjects};
use crate::term::{Case, ConstructorSet, Term};
use crate::text::{counted, join};

pub(crate) struct Toolchain<'f> {
    target: Arc<Target>,
    means: Means<'f>,
    record: Arc<Record>,
    /// Whether the description is beyond doubt, so that a compiler which can print nothing simply fails.
    is_trusted: bool,
    openings: OnceLock<Vec<Opening>>,
    /// The keys whose opening cases have failed.
    doubted: Mutex<Vec<String>>,
}

/// What answers for a toolchain.
enum Means<'f> {
    Commands(Box<Runner>),
    /// A function in this process, which is given each case by [`answering`].
    Function(Arc<dyn Implementation + 'f>),
    /// Nothing, for one that is only to say which cases there are.
    None,
}

impl<'f> Toolchain<'f> {
    fn new(target: Arc<Target>, record: Arc<Record>, means: Means<'f>) -> Self {
        Self { target, means, record, is_trusted: false, openings: OnceLock::new(), doubted: Mutex::default() }
    }

    /// One that runs the description's commands. Nothing is run yet.
    pub fn by_commands(description: Description, conditions: Conditions) -> Result<Self, String> {
        let means = Means::Commands(Box::new(Runner::new(description.commands()?, conditions)));
        Ok(Self::new(Arc::new(Target::new(description)), Arc::default(), means))
    }

    /// One that calls `compile_and_run` with a program and its input. `guard` makes a subject of a function on cases.
    pub fn by_function(
        description: Description,
        compile_and_run: impl Fn(&str, &str) -> Result<String, String> + Send + Sync + 'f,
        guard: impl FnOnce(Box<dyn Fn(&Case<Term>) -> Answer + Send + Sync + 'f>) -> Arc<dyn Implementation + 'f>,
    ) -> Self {
        let (target, record) = (Arc::new(Target::new(description)), Arc::<Record>::default());
        let (own_target, own_record) = (target.clone(), record.clone());
        let answer = move |case: &Case<Term>| {
            let (description, Some(program)) = (&target.description, target.program(case)) else {
                return Answer::Skipped;
            };
            let result = compile_and_run(&program.text, &program.stdin(description));
            let outcome = Outcome::of_function(&description.output, &program, result);
            let answer = outcome.answer(&program);
            record.note(&program, &outcome);
            if !outcome.is_right(&program) {
                record.remember(&program, outcome);
            }
            answer
        };
        Self::new(own_target, own_record, Means::Function(guard(Box::new(answer))))
    }

    /// One that answers nothing.
    pub fn idle(description: Description) -> Self {
        Self::new(Arc::new(Target::new(description)), Arc::default(), Means::None)
    }

    /// The same, with a description that is beyond doubt.
    pub fn trusted(self) -> Self {
        Self { is_trusted: true, ..self }
    }

    pub fn target(&self) -> &Target {
        &self.target
    }

    /// `flags` select it on the command line.
    pub fn subjects(self: Arc<Self>, flags: Vec<String>) -> Subjects<'f> {
        let (own, usual) = (self.target.properties().into(), Some(self.target.property()));
        let subject = Subject { flags, source: self.clone(), ..Subject::new(self) };
        Subjects { parts: vec![(Part::Toolchain, subject)], own, usual, ..Subjects::default() }
    }

    fn commands(&self) -> Option<&Commands> {
        if let Means::Commands(runner) = &self.means { Some(&runner.commands) } else { None }
    }

    /// What came of a program that has failed.
    fn outcome_of(&self, program: &Program<'_>) -> Option<Outcome> {
        self.record.recall(&program.case).or_else(|| {
            let Means::Commands(runner) = &self.means else { return None };
            runner.run(&self.target.description, program, Wait { quick: true, alone: true, until: None }).ok()
        })
    }

    /// Notes the keys of the opening cases that have just failed.
    fn note_doubts(&self, requests: &[Request<'_>]) {
        let has_failed = |it: &&Opening| {
            requests.iter().any(|asked| *asked.case == it.case) && self.record.recall(&it.case).is_some()
        };
        let mut doubted = self.doubted.lock().unwrap_or_else(PoisonError::into_inner);
        // A later one may fail only for needing what an earlier one shows to be broken.
        let first = self.openings.get().into_iter().flatten().find(has_failed).filter(|it| !doubted.contains(&it.key));
        doubted.extend(first.map(|opening| opening.key.clone()));
    }
}

impl Implementation for Toolchain<'_> {
    fn ask(&self, requests: &[Request<'_>], mode: Mode) -> Result<Vec<Reply>, CannotStart> {
        let replies = match &self.means {
            Means::Commands(runner) => batch::answer(self, runner, requests, mode),
            Means::Function(function) => function.ask(requests, mode),
            Means::None => Ok(Vec::new()),
        };
        if matches!(mode, Mode::Batch { .. }) {
            self.note_doubts(requests);
        }
        replies
    }

    fn batch_size(&self) -> usize {
        if let Means::Function(function) = &self.means {
            function.batch_size()
        } else {
            self.target.description.limits.cases
        }
    }

    fn lacks(&self) -> ConstructorSet {
        self.target.lacks()
    }

    fn admits(&self, case: &Case<Term>, expected: &Run) -> bool {
        Program::new(&self.target.description, case, expected).is_some()
            && if let Means::Function(function) = &self.means { function.admits(case, expected) } else { true }
    }

    fn opening_cases(&self, without: ConstructorSet) -> Vec<Case<Term>> {
        self.openings.get_or_init(|| opening::cases(&self.target, without)).iter().map(|it| it.case.clone()).collect()
    }

    fn untested(&self) -> Vec<String> {
        let dialect = &self.target.description.dialect;
        let unused =
            join(dialect.possible_features().difference(&dialect.features).map(|feature| feature.name()), ", ");
        let features = (!unused.is_empty()).then(|| format!("features that `--features all` would turn on: {unused}"));
        let refused = self.record.learnt().least_refused;
        let sizes = refused.map(|nodes| {
            format!(
                "some programs of {} or more, which the toolchain says are too large",
                counted(nodes as u64, "node")
            )
        });
        features.into_iter().chain(sizes).collect()
    }

    fn warnings(&self) -> Vec<String> {
        const ONE_AT_A_TIME: &str = "a program failed while another was being built or run, and passed alone, so \
            programs were then run one at a time; the toolchain may write to a fixed path";
        let one_at_a_time = self.record.learnt().is_one_at_a_time.then(|| ONE_AT_A_TIME.to_owned());
        // A student cannot change the description of an assignment.
        let advice = self.doubts().into_iter().chain(self.lacking_features()).filter(|_| !self.is_trusted);
        advice.chain(one_at_a_time).collect()
    }
}
