//! A case as a file in the user's language, with what it should print.

use super::description::{Description, Printed, Template};
use super::print::Printer;
use crate::languages::proc::{Stmt, check};
use crate::run::Run;
use crate::term::{Case, Syntax, Term};
use crate::value::{Int, Name};

/// Up to this size, a "too large" error is a compiler bug.
const SMALL: usize = 60;

pub(super) struct Program<'d> {
    pub case: Case<Term>,
    pub text: String,
    /// The templates that the text uses.
    pub templates: Vec<&'d Template>,
    /// What it should show: the case's output, then the values of `finals`.
    pub output: Vec<Printed>,
    pub nodes: usize,
    /// The most names that are in scope at once, but for the variables of the state.
    pub declared: usize,
    /// Whether it has no branch, no loop and no function.
    pub is_straight: bool,
    pub finals: Vec<Name>,
    pub reference: Run,
}

impl<'d> Program<'d> {
    /// `None` unless the language can write the case within its limits. The `reference` run says that it is defined.
    pub fn new(description: &'d Description, case: &Case<Term>, reference: &Run) -> Option<Self> {
        let limits = &description.limits;
        // The `Seq`s of a case are not nodes of a program.
        let is_within = case.program.size() <= 3 * limits.nodes && reference.steps <= limits.steps as u64;
        (reference.halted() && case.state.is_empty() && is_within).then_some(())?;
        let typed = Stmt::from_term(&case.program);
        let facts = check(&description.dialect, &typed).ok()?;
        let nodes = facts.nodes + 2 * facts.finals.len();
        let is_within = nodes <= limits.nodes
            && facts.state.len() + facts.most_names <= limits.variables
            && facts.nesting <= limits.nesting
            && facts.depth <= limits.depth;
        let values: Vec<Int> = facts.finals.iter().map(|x| reference.state.get(*x).cloned()).collect::<Option<_>>()?;
        let is_printable = values.iter().all(|value| description.dialect.integers.prints_exactly(value));
        (is_within && is_printable && facts.needed.is_empty() && facts.finals.len() == facts.state.len())
            .then_some(())?;

        let mut printer = Printer::new(description, &facts, case.program.names())?;
        let text = printer.program(&typed).filter(|text| text.lines().all(|line| line.len() <= limits.line))?;
        Some(Self {
            case: case.clone(),
            text,
            templates: printer.used,
            output: description.output.shown([&reference.output[..], &values].concat()),
            nodes,
            declared: facts.most_names,
            is_straight: facts.nesting == 0,
            finals: facts.finals.clone(),
            reference: reference.clone(),
        })
    }

    pub fn is_small(&self) -> bool {
        self.nodes <= SMALL
    }

    pub fn steps(&self) -> usize {
        self.reference.steps as usize
    }

    pub fn input(&self) -> &[Int] {
        &self.case.input[..self.reference.inputs_read]
    }

    pub fn stdin(&self, description: &Description) -> String {
        description.output.stdin(self.input())
    }

    /// The run of the case that having `printed` this amounts to.
    pub fn as_run(&self, printed: &[Printed]) -> Run {
        let Run { output, state, .. } = &self.reference;
        let mut run = Run { output: output.clone(), state: state.clone(), ..Run::default() };
        if printed == self.output {
            return run;
        }
        let integers: Vec<Int> = printed.iter().map_while(Printed::integer).collect();
        let (written, values) = integers.split_at(integers.len().saturating_sub(self.finals.len()));
        if written == output && integers.len() == printed.len() && self.output.len() == output.len() + values.len() {
            self.finals.iter().zip(values).for_each(|(x, n)| run.state.set(*x, n.clone()));
        } else {
            // What is wrong may be a fraction, or a checksum that looks like the output. It must still differ.
            run.output = if integers == *output { [&integers[..], &[Int::ZERO]].concat() } else { integers };
        }
        run
    }
}
