//! A program with all that it needs to run.

use super::{Syntax, Term};
use crate::value::{Int, State, Value};

/// A program, the state it starts in, and its input.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Case<P> {
    /// The program.
    pub program: P,
    /// The variables bound at the start.
    pub state: State,
    /// What `read` will yield, in order.
    pub input: Vec<Int>,
    /// The stack that a machine starts with, top last.
    pub(crate) stack: Vec<Value>,
    pub(crate) jump: Option<Jump>,
}

/// What the code of a condition is to do: skip `offset` further instructions if the condition is `when`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Jump {
    pub when: bool,
    pub offset: i64,
}

/// What the term of a case is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Content {
    Program,
    Expression,
    Code,
    /// The case is only a state and an input.
    Nothing,
}

impl Content {
    /// The member of a case's JSON that holds the term.
    pub fn key(self) -> &'static str {
        match self {
            Self::Program | Self::Nothing => "program",
            Self::Expression => "expr",
            Self::Code => "code",
        }
    }
}

impl<P> Case<P> {
    /// A case with no variable bound and no input.
    pub fn new(program: P) -> Self {
        Self { program, state: State::default(), input: Vec::new(), stack: Vec::new(), jump: None }
    }

    /// Another program in the same surroundings.
    pub(crate) fn with<Q>(&self, program: Q) -> Case<Q> {
        Case {
            program,
            state: self.state.clone(),
            input: self.input.clone(),
            stack: self.stack.clone(),
            jump: self.jump,
        }
    }

    pub(crate) fn map<Q>(self, change: impl FnOnce(P) -> Q) -> Case<Q> {
        Case { program: change(self.program), state: self.state, input: self.input, stack: self.stack, jump: self.jump }
    }
}

impl Case<Term> {
    pub(crate) fn typed<P: Syntax>(&self) -> Case<P> {
        self.with(P::from_term(&self.program))
    }

    /// The same condition, to jump on the other truth value. `None` if the case has no jump.
    pub(crate) fn with_jump_flipped(&self) -> Option<Self> {
        self.jump.map(|jump| Self { jump: Some(Jump { when: !jump.when, ..jump }), ..self.clone() })
    }

    /// Every integer written in the case.
    pub(crate) fn ints(&self) -> impl Iterator<Item = &Int> {
        let surroundings = self.state.iter().map(|(_, n)| n).chain(&self.input);
        self.program.ints().chain(surroundings).chain(self.stack.iter().rev().filter_map(Value::as_int))
    }
}
