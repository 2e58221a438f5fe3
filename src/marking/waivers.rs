//! Rules of a course that a teacher may choose not to enforce.

use std::sync::Arc;

use serde::Deserialize;

use crate::engine::{Oracle, random_cases};
use crate::property::{Observe, Operation, Part, Property, Spec, target_budget};
use crate::run::Run;
use crate::subject::{Answer, CannotStart, Implementation, Mode, Reply, Request, Subject};
use crate::term::{Case, ConstructorSet, Content, Term};

#[derive(Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Waiver {
    /// Values may be left on the stack.
    Stack,
    /// Compiled code may leave variables of its own in the state.
    Temporaries,
    /// imp's `exec` may ignore jumps.
    Jumps,
    /// b's collector stays off.
    Collector,
}

impl std::fmt::Display for Waiver {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            Self::Stack => "stack",
            Self::Temporaries => "temporaries",
            Self::Jumps => "jumps",
            Self::Collector => "collector",
        })
    }
}

impl Waiver {
    pub fn bears_on(self, spec: &Spec) -> bool {
        match self {
            Self::Stack => spec.compares_stack && matches!(spec.op, Operation::Compile | Operation::Exec),
            Self::Temporaries => spec.op == Operation::Compile && spec.short_name() == "compile",
            Self::Jumps => spec.op == Operation::ExecWhole,
            Self::Collector => spec.lang.name == "b" && spec.short_name() == "interpreter",
        }
    }

    /// The oracle, as it judges under this waiver.
    pub fn soften(self, mut oracle: Oracle<'static>) -> Oracle<'static> {
        match self {
            Self::Stack if oracle.spec().part == Part::Machine => return on_compiled_code(oracle),
            Self::Stack => oracle.subject.implementation = Arc::new(LeavesValues(oracle.subject.implementation)),
            Self::Temporaries => oracle.subject.observe = Observe::Variables,
            // These two change which cases and properties are run, and not how they are judged.
            Self::Jumps | Self::Collector => {}
        }
        oracle
    }
}

/// A compiler whose code is judged as if it had left the stack as it found it.
struct LeavesValues(Arc<dyn Implementation>);

impl Implementation for LeavesValues {
    fn ask(&self, requests: &[Request<'_>], mode: Mode) -> Result<Vec<Reply>, CannotStart> {
        let mut replies = self.0.ask(requests, mode)?;
        for (Request { property, case, budget, .. }, reply) in requests.iter().zip(&mut replies) {
            let Answer::Code(code) = &reply.answer else { continue };
            let budget = target_budget(property.spec(), *budget, code.size() as u64, &property.expected(case, *budget));
            let run = property.actual(case, Some(code), budget);
            reply.answer = Answer::Ran(Box::new(Run { stack: case.stack.clone(), ..run }));
        }
        Ok(replies)
    }

    fn batch_size(&self) -> usize {
        self.0.batch_size()
    }
}

/// Arbitrary code would trip over what a machine leaves on its stack, and compiled code does not. So the machine is
/// judged behind the reference compiler, as an interpreter is.
fn on_compiled_code(machine: Oracle<'static>) -> Oracle<'static> {
    const SAMPLES: usize = 2000;
    const SAMPLE_NODES: u32 = 8;
    let lang = machine.spec().lang;
    let is_interpreter = |spec: &Spec| spec.op == Operation::Eval && spec.content == Content::Program;
    let Some(property) = lang.properties().find(|it| is_interpreter(it.spec())) else { return machine };
    let runner = OnCompiledCode {
        machine: machine.subject.implementation.clone(),
        property: machine.property,
        without: machine.without,
    };
    // The sub-language is whatever compiles to the machine's own.
    let samples = random_cases(&Oracle::new(property, Subject::built_in(), machine.budget), 0, SAMPLE_NODES)
        .take(SAMPLES)
        .flatten()
        .filter(|case| runner.code_for(case).is_some())
        .map(|case| case.program.constructors())
        .collect::<ConstructorSet>();
    let without = lang.grammar().0.iter().copied().collect::<ConstructorSet>() - samples;
    let subject = Subject { int_bits: machine.subject.int_bits, ..Subject::new(Arc::new(runner)) };
    Oracle { property, subject, without, ..machine }
}

struct OnCompiledCode {
    machine: Arc<dyn Implementation>,
    property: &'static dyn Property,
    without: ConstructorSet,
}

impl OnCompiledCode {
    fn code_for(&self, case: &Case<Term>) -> Option<Case<Term>> {
        let code = self.property.spec().lang.theorem().compile(case)?;
        (!code.constructors().intersects(self.without)).then(|| case.with(code))
    }
}

impl Implementation for OnCompiledCode {
    fn ask(&self, requests: &[Request<'_>], mode: Mode) -> Result<Vec<Reply>, CannotStart> {
        let cases: Vec<_> = requests.iter().map_while(|request| self.code_for(request.case)).collect();
        let request = |(Request { budget, .. }, case): (&Request<'_>, _)| {
            let steps = self.property.expected(case, *budget).steps;
            Request { property: self.property, case, budget: *budget, steps }
        };
        self.machine.ask(&requests.iter().zip(&cases).map(request).collect::<Vec<_>>(), mode)
    }

    fn batch_size(&self) -> usize {
        self.machine.batch_size()
    }

    fn admits(&self, case: &Case<Term>, expected: &Run) -> bool {
        self.code_for(case).is_some_and(|code| self.machine.admits(&code, expected))
    }
}
