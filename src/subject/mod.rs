//! What is under test: the built-in implementation, a Rust function, or a process.

mod assignment;
#[cfg(feature = "cli")]
pub(crate) mod confine;
mod exhaustion;
pub(crate) mod group;
mod log;
mod one_shot;
mod pace;
mod process;
mod protocol;
mod server;
mod source;
mod usage;
mod watchdog;

use std::sync::Arc;
use std::time::Instant;

pub(crate) use assignment::Subjects;
pub(crate) use exhaustion::exhaustion;
pub(crate) use one_shot::{Ended, run_once};
pub(crate) use pace::Pace;
pub(crate) use process::Process;
pub(crate) use protocol::{decode_reply, encode_request};
pub(crate) use source::{Branch, Handler, Helper, Place, Source};
pub(crate) use watchdog::{NoReply, ProcessLimits};

use crate::property::{Kind, Observe, Property};
use crate::run::{Budget, Run};
use crate::term::{Case, ConstructorSet, Term};

pub(crate) struct Request<'a> {
    pub property: &'a dyn Property,
    pub case: &'a Case<Term>,
    /// For a subject that runs the case in this process.
    pub budget: Budget,
    /// The steps that the reference took, by which a time-out is scaled.
    pub steps: u64,
}

pub(crate) enum Answer {
    /// Whatever the property's own other side does.
    BuiltIn,
    Code(Term),
    Ran(Box<Run>),
    /// It finds no meaning in the case, or caught a crash; which is right if the reference is stuck.
    Refused(Kind, String),
    /// It misbehaved, which is never right.
    Broke(Kind, String),
    Unsupported,
    /// The case is outside its range, or could not be put to it.
    Skipped,
    /// The same, with the reason. Cases are counted by this text, so it holds no detail of the case.
    NotJudged(String),
    /// The run's time was up when it had been silent for suspiciously long.
    Stalled,
}

pub(crate) struct Reply {
    pub answer: Answer,
    /// The end of what else it printed. Only gathered when asked `Isolated`.
    pub noise: String,
    /// The case that the answer is to, if not that of the request: cases that passed alone may fail when joined.
    pub instead: Option<Case<Term>>,
}

impl From<Answer> for Reply {
    fn from(answer: Answer) -> Self {
        Self { answer, noise: String::new(), instead: None }
    }
}

/// How to put requests to a process. None is waited for past its `until`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Mode {
    /// For a campaign: with a second try before any blame. Once the subject has been stopped on some case, a `quick`
    /// time-out keeps further hangs cheap.
    Batch { quick: bool, until: Option<Instant> },
    /// For shrinking: with a short time-out, and no further than the first request that costs the process.
    Quick { until: Option<Instant> },
    /// For a report: with the whole time-out, in a new process with no other beside it, listening to all that it prints.
    Isolated { until: Option<Instant> },
}

impl Mode {
    pub const PATIENT: Self = Self::Batch { quick: false, until: None };

    pub fn deadline(self) -> Option<Instant> {
        let (Self::Batch { until, .. } | Self::Quick { until } | Self::Isolated { until }) = self;
        until
    }

    pub fn no_later_than(mut self, deadline: Option<Instant>) -> Self {
        let (Self::Batch { until, .. } | Self::Quick { until } | Self::Isolated { until }) = &mut self;
        *until = until.iter().copied().chain(deadline).min();
        self
    }
}

/// The subject cannot be started, which is no fault of any case.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub(crate) struct CannotStart(pub String);

pub(crate) trait Implementation: Send + Sync {
    /// Answers in order. There are fewer replies than requests if it ran away, time is up, or a stop is requested.
    fn ask(&self, requests: &[Request<'_>], mode: Mode) -> Result<Vec<Reply>, CannotStart>;

    /// How many requests it takes at once with little more delay than one.
    fn batch_size(&self) -> usize {
        1
    }

    /// The constructors that it can never be asked about.
    fn lacks(&self) -> ConstructorSet {
        ConstructorSet::EMPTY
    }

    /// What else a run leaves out for its sake, such as a feature or a size. It is read after every turn.
    fn untested(&self) -> Vec<String> {
        Vec::new()
    }

    /// What it has learnt so far that its user should know.
    fn warnings(&self) -> Vec<String> {
        Vec::new()
    }

    /// The cases that a campaign starts with, in order. One that has a constructor in `without`, or a known fault, or
    /// that it does not admit, gives way to a random one.
    fn opening_cases(&self, _without: ConstructorSet) -> Vec<Case<Term>> {
        Vec::new()
    }

    /// Whether it can be asked about this case, on which the reference does as `expected`. Others are drawn again.
    fn admits(&self, _case: &Case<Term>, _expected: &Run) -> bool {
        true
    }

    /// The branches of its source that each request runs, in the order of their first runs, if it can tell.
    fn branches(&self, _requests: &[Request<'_>]) -> Option<Vec<Vec<Branch>>> {
        None
    }

    fn is_built_in(&self) -> bool {
        false
    }
}

pub(crate) struct BuiltIn;

impl Implementation for BuiltIn {
    fn ask(&self, requests: &[Request<'_>], _: Mode) -> Result<Vec<Reply>, CannotStart> {
        Ok(requests.iter().map(|_| Answer::BuiltIn.into()).collect())
    }

    fn is_built_in(&self) -> bool {
        true
    }
}

/// A subject in this process.
pub(crate) struct Function<F>(pub F);

impl<F: Fn(&Request<'_>) -> Answer + Send + Sync> Implementation for Function<F> {
    fn ask(&self, requests: &[Request<'_>], _: Mode) -> Result<Vec<Reply>, CannotStart> {
        Ok(requests
            .iter()
            .take_while(|_| !crate::interrupt::requested())
            .map(|request| self.0(request).into())
            .collect())
    }
}

/// A subject, with what the engine and the report must know of it.
#[derive(Clone)]
pub(crate) struct Subject<'a> {
    pub implementation: Arc<dyn Implementation + 'a>,
    pub int_bits: Option<u32>,
    pub observe: Observe,
    /// The arguments that select it on the command line.
    pub flags: Vec<String>,
    pub source: Arc<dyn Source + 'a>,
}

impl<'a> Subject<'a> {
    pub fn new(implementation: Arc<dyn Implementation + 'a>) -> Self {
        Self { implementation, int_bits: None, observe: Observe::State, flags: Vec::new(), source: Arc::new(()) }
    }

    pub fn built_in() -> Self {
        Self::new(Arc::new(BuiltIn))
    }
}
