//! Running a program: the world it runs in, the budgets that bound it, and how it ended.

mod loops;
mod meter;
mod rule;
mod steps;
mod trace;
mod world;

use std::fmt;

pub(crate) use loops::Schedule;
pub(crate) use rule::{Rule, rules};
pub(crate) use trace::{Effect, Event, Trace};
pub(crate) use world::{World, as_bool, as_int};

use crate::value::{Int, Name, State, Value};

/// What a piece of semantics gives: its result, or why the whole run stops here.
pub(crate) type Flow<T = ()> = Result<T, Stopped>;

/// A [`Stop`] on its way out of a run. Boxed, it lets a `Flow` of one word be returned in registers.
#[derive(Debug, PartialEq)]
pub(crate) struct Stopped(Box<Stop>);

impl Stopped {
    pub fn why(self) -> Stop {
        *self.0
    }
}

impl<Why: Into<Stop>> From<Why> for Stopped {
    #[cold]
    #[inline(never)]
    fn from(why: Why) -> Self {
        Self(Box::new(why.into()))
    }
}

/// Every way to stop short of halting.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stop {
    Stuck(Stuck),
    /// A configuration repeated. If the cycle is `silent`, the output so far is all there will ever be.
    Loops {
        silent: bool,
    },
    Exhausted(Resource),
}

/// Why no rule applies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Stuck {
    #[error("{0} is unbound")]
    Unbound(Name),
    #[error("the input has run out")]
    NoInput,
    #[error("division by zero")]
    DivisionByZero,
    #[error("the stack is empty")]
    EmptyStack,
    #[error("an integer is needed")]
    NotAnInteger,
    #[error("a truth value is needed")]
    NotABoolean,
    #[error("a record is needed")]
    NotARecord,
    #[error("the record has no field {0}")]
    NoField(Name),
    #[error("{0} is not a variable")]
    NotAVariable(Name),
    #[error("{0} is not a procedure")]
    NotAProcedure(Name),
    #[error("{0} is called with the wrong number of arguments")]
    Arity(Name),
    #[error("{0} is unbound, or is used as what it is not")]
    Misused(Name),
    #[error("only an integer can be written")]
    Unwritable,
    #[error("a jump has no target")]
    MissingLabel,
    #[error("a label is defined twice")]
    DuplicateLabel,
    #[error("the instruction refers to a frame or slot that does not exist")]
    BadAddress,
    /// The language leaves the result undefined. The reason is interned, since every step returns a `Stop` and a wider
    /// one took a fifth more stack.
    #[error("{0}")]
    Undefined(Name),
    /// A subject answered with an error.
    #[error("it reports an error")]
    Reported,
}

impl From<Stuck> for Stop {
    fn from(why: Stuck) -> Self {
        Self::Stuck(why)
    }
}

/// The budget that ran out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Resource {
    #[error("steps")]
    Steps,
    #[error("integer size")]
    Integers,
    #[error("output")]
    Output,
    #[error("memory")]
    Memory,
    #[error("recursion depth")]
    Depth,
}

/// The budgets of one run. None is a time, so no verdict depends on a clock.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Budget {
    pub fuel: u64,
    /// The widest integer, in bits.
    pub width: u64,
    /// The total size of all results past 64 bits, in words. It bounds their time and their memory.
    pub big_words: u64,
    /// The most entries in the output, in a stack or in a heap.
    pub cells: usize,
    /// The deepest evaluation, for languages with recursion.
    pub depth: usize,
    pub trace: bool,
}

impl Budget {
    /// For generated cases, where one in millions must not take long.
    pub const fn campaign(fuel: u64) -> Self {
        Self { fuel, width: 2048, big_words: 1 << 18, cells: 1 << 17, depth: 1 << 13, trace: false }
    }

    /// For a program that somebody wrote.
    pub const fn program(fuel: u64) -> Self {
        Self { fuel, width: 1 << 20, big_words: 1 << 26, cells: 10_000_000, depth: 1_500_000, trace: false }
    }

    /// With this much fuel, and `factor` times the other budgets, up to several times those of a written program.
    pub fn stretched(self, fuel: u64, factor: u64) -> Self {
        let most = Self::program(fuel);
        Self {
            fuel,
            width: (self.width * factor).min(4 * most.width),
            big_words: (self.big_words * factor).min(2 * most.big_words),
            cells: (self.cells * factor as usize).min(2 * most.cells),
            depth: (self.depth * factor as usize).min(most.depth),
            trace: self.trace,
        }
    }

    pub fn traced(self) -> Self {
        Self { trace: true, ..self }
    }
}

/// All that one run did.
#[derive(Clone, Debug, Default)]
pub(crate) struct Run {
    /// `None` if it halted.
    pub stop: Option<Stop>,
    pub state: State,
    /// Top last.
    pub stack: Vec<Value>,
    pub output: Vec<Int>,
    pub value: Option<Value>,
    /// Where the program counter ended, counted from the end of the code.
    pub exit: i64,
    pub steps: u64,
    pub inputs_read: usize,
    /// The widest integer computed, in bits.
    pub width: u64,
    /// The rules used, one bit each.
    pub rules: u64,
    pub trace: Option<Box<Trace>>,
}

impl Run {
    pub fn stuck(why: Stuck) -> Self {
        Self { stop: Some(why.into()), ..Self::default() }
    }

    pub fn halted(&self) -> bool {
        self.stop.is_none()
    }

    pub fn is_stuck(&self) -> bool {
        matches!(self.stop, Some(Stop::Stuck(_)))
    }

    /// The outcome's name in JSON.
    pub fn outcome(&self) -> &'static str {
        match self.stop {
            None => "halted",
            Some(Stop::Stuck(_)) => "stuck",
            Some(Stop::Loops { .. }) => "loops",
            Some(Stop::Exhausted(_)) => "out-of-fuel",
        }
    }
}

impl fmt::Display for Stop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Stuck(why) => write!(f, "is stuck: {why}"),
            Self::Loops { .. } => f.write_str("loops forever: a configuration repeats"),
            Self::Exhausted(budget) => write!(f, "runs out of fuel: its budget for {budget} is spent"),
        }
    }
}
