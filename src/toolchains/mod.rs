//! A compiler that takes source text, as a subject. A description says how its language is written and which commands
//! build and run a program; each sm-flow case is rewritten into that language, and what it prints is compared.

mod batch;
mod capacity;
mod commands;
mod description;
mod evaluate;
mod integers;
mod joined;
mod key_checks;
mod keys;
mod lower;
mod measure;
mod names;
mod operators;
mod print;
mod program;
mod runner;
mod shipped;
mod show;
mod slips;
mod symptoms;
mod template;

use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::{Arc, Mutex, PoisonError};

pub(crate) use commands::split_command;
pub(crate) use shipped::{SHIPPED, STARTER, Shipped};

use self::description::{Description, Limits};
use self::keys::Author;
use self::program::Program;
use self::runner::{Halt, Outcome, Runner, Wait};
use self::slips::Doubt;
use crate::languages::sm::FLOW;
use crate::property::Property;
use crate::run::{Budget, Run};
use crate::subject::{CannotStart, Implementation, Mode, ProcessLimits, Reply, Request, Subject};
use crate::term::{Case, ConstructorSet, Term};

/// How many of the latest failures are kept for the report. An older one is run again.
const REMEMBERED: usize = 256;

pub(crate) struct Toolchain {
    description: Description,
    property: &'static dyn Property,
    runner: Runner,
    /// Those of the description, lowered to what the toolchain was seen to take.
    limits: Limits,
    /// The most nodes in a joined program. It falls when one turns out to be too large.
    joined_nodes: AtomicUsize,
    /// Whether the failure that is being shrunk goes away in a joined program, so that each case must be run alone.
    joining_hides_fault: AtomicBool,
    /// Whether a program has outlasted the whole time-out though its parts were quick.
    hangs_when_joined: AtomicBool,
    /// Those that the campaign has yet to be told of.
    doubts: Mutex<VecDeque<Doubt>>,
    failures: Mutex<VecDeque<(Case<Term>, Outcome)>>,
}

impl Toolchain {
    /// Reads the shipped description called `name`, or else the file. It runs nothing.
    /// `int_bits` stands in for the description's own width.
    pub fn load(name: &str, int_bits: Option<u32>, process_limits: ProcessLimits) -> Result<Self, String> {
        let description = Description::load(name, int_bits)?;
        let property = FLOW.properties().find(|property| property.spec().name == "sm-flow/toolchain");
        Ok(Self {
            property: property.ok_or("sm-flow has no property for a toolchain")?,
            runner: Runner::new(process_limits),
            limits: description.limits,
            joined_nodes: description.limits.nodes.into(),
            joining_hides_fault: false.into(),
            hangs_when_joined: false.into(),
            doubts: Mutex::default(),
            failures: Mutex::default(),
            description,
        })
    }

    /// Tries the description on tiny programs, and finds how large one may be. Gives what the user should know.
    /// The constructors named in `without` are not tried.
    pub fn calibrate(&mut self, without: &[String]) -> Result<Vec<String>, String> {
        let without = without.iter().map(|name| FLOW.constructors_named(name)).collect();
        let (doubts, (limits, sizes)) =
            match slips::check(self, without).and_then(|doubts| Ok((doubts, capacity::measure(self)?))) {
                Ok(learnt) => learnt,
                // Whoever goes on sees the request to stop too.
                Err(Halt::Abandoned { .. }) => return Ok(Vec::new()),
                Err(Halt::CannotStart(why)) => return Err(why),
            };
        let Description { name, keys, .. } = &self.description;
        let doubted = doubts.iter().map(|doubt| &doubt.key).filter(|key| keys.author(key) != Author::Standard);
        let note =
            |key| format!("{name}: a tiny program for `{key}` fails; check that key before you blame the compiler");
        let notes = doubted.map(note).chain(sizes).collect();
        (self.limits, self.joined_nodes) = (limits, limits.nodes.into());
        self.doubts = Mutex::new(doubts.into());
        Ok(notes)
    }

    pub fn property(&self) -> &'static dyn Property {
        self.property
    }

    pub fn into_subject(self: Arc<Self>) -> Subject<'static> {
        Subject { int_bits: self.description.integers.bits, source: self.clone(), ..Subject::new(self) }
    }

    fn reference(&self, case: &Case<Term>, limits: &Limits) -> Run {
        self.property.expected(case, Budget::campaign(limits.steps as u64))
    }

    fn program(&self, case: &Case<Term>) -> Option<Program<'_>> {
        self.program_within(case, &self.limits)
    }

    fn program_within(&self, case: &Case<Term>, limits: &Limits) -> Option<Program<'_>> {
        Program::new(&self.description, limits, case, &self.reference(case, limits))
    }

    fn run(&self, program: &Program<'_>, wait: Wait) -> Result<Outcome, Halt> {
        self.runner.run(&self.description, program, wait)
    }

    fn remember(&self, case: &Case<Term>, outcome: Outcome) {
        let mut failures = self.failures.lock().unwrap_or_else(PoisonError::into_inner);
        failures.truncate(REMEMBERED - 1);
        failures.push_front((case.clone(), outcome));
    }

    fn recall(&self, case: &Case<Term>) -> Option<Outcome> {
        let failures = self.failures.lock().unwrap_or_else(PoisonError::into_inner);
        failures.iter().find(|(failed, _)| failed == case).map(|(_, outcome)| outcome.clone())
    }
}

impl Implementation for Toolchain {
    fn ask(&self, requests: &[Request<'_>], mode: Mode) -> Result<Vec<Reply>, CannotStart> {
        batch::answer(self, requests, mode)
    }

    fn batch_size(&self) -> usize {
        self.limits.cases
    }

    fn lacks(&self) -> ConstructorSet {
        key_checks::lacking(self).into_iter().map(|name| FLOW.constructors_named(name)).collect()
    }

    fn adapt(&self, case: Case<Term>) -> Case<Term> {
        let mut case = if self.program(&case).is_some() { case } else { self.description.integers.bend(&case) };
        // What the program never sees would only cost builds to shrink away.
        case.state = case.program.names().filter_map(|name| Some((name, case.state.get(name)?.clone()))).collect();
        case.input.truncate(self.reference(&case, &self.limits).inputs_read);
        case
    }

    fn admits(&self, case: &Case<Term>, expected: &Run) -> bool {
        expected.halted() && self.program(case).is_some()
    }
}
