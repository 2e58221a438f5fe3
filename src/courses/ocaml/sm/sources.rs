//! Speaks of an sm project in its author's terms: functions, lines, and what to type into the toplevel.

use super::super::binding::looked_up;
use super::super::{START_ON_PLAIN_OCAML, arms, labelled};
use super::binding::Binder;
use super::stage::{Fork, Signature};
use crate::courses::clauses::{Call, Functions, Pattern};
use crate::courses::{Tasks, native};
use crate::notation::constructors::Host;
use crate::property::{Part, Spec};
use crate::subject::{Handler, Helper, Source};
use crate::term::{Case, Role, Syntax, Term};
use crate::text::join;

pub(super) struct Sources {
    tasks: Tasks,
    fork: Fork,
    /// The phrases that bring the constructors into scope. Older toplevels read only one from a line.
    opens: String,
    state_module: (String, bool),
    interpreter: &'static Signature,
    machine: &'static Signature,
}

impl Sources {
    /// `signatures` has the index of the interpreter's, and of the machine's.
    pub fn new(tasks: Tasks, binder: Binder<'_>, signatures: [usize; 2]) -> Self {
        let (fork, homes) = (binder.fork.clone(), binder.homes().collect::<Vec<_>>());
        let file = homes.first().and_then(|home| home.split('.').next()).map(str::to_owned);
        let opens = join(file.iter().chain(&homes).map(|home| format!("open {home};;")), "\n");
        let (interpreter, machine) = (&fork.stage.interpreters()[signatures[0]], &fork.stage.machines()[signatures[1]]);
        Self { tasks, fork, opens, state_module: binder.state_module(), interpreter, machine }
    }

    /// An operator may have an arm of its own, in a table of them; or be named in a way that leaves the line open.
    fn clause(&self, file: &Functions, function: &str, culprit: &Term) -> Option<Handler> {
        let general =
            || file.handler(&Call { term: arms::value(&self.fork.text(culprit)), ..Call::of(function, culprit) });
        let operator = culprit.children().first().filter(|_| culprit.role() == Role::Operation).map(Pattern::from);
        let table = || {
            let operators = culprit.children()[0].constructor()?.sort.constructors;
            file.table(function, &Vec::from_iter(operators.iter().map(|it| format!("{:?}", it.name))))
        };
        match &operator {
            Some(operator @ Pattern::Literal(text)) if file.words(function).contains(&**text) => {
                let names_it = |found: &Handler| found.place.as_ref().is_some_and(|place| place.text.contains(text));
                let listed = || Some(Handler { place: Some(file.entry(function, text)?), ..Handler::default() });
                // A clause that names the operator comes before a table of them all.
                general()
                    .filter(names_it)
                    .or_else(|| file.handler(&Call::new(function, operator.clone())))
                    .or_else(listed)
            }
            // The function has a table of the operators, which lacks this one.
            Some(_) if table().is_some() => Some(Handler { function: table(), ..Handler::default() }),
            _ => general(),
        }
    }
}

impl Source for Sources {
    fn function(&self, spec: &Spec) -> Option<String> {
        self.tasks.function(spec)
    }

    fn handler(&self, spec: &Spec, case: &Case<Term>, culprit: &Term) -> Option<Handler> {
        let task = self.tasks.of(spec)?;
        let file = task.file.as_ref()?;
        if spec.part != Part::Toolchain {
            return self.clause(file, task.bare_name(), culprit);
        }
        // The back end sees no statements: all of these are the same few jumps to it.
        let control = spec.lang.grammar().with_roles(&[Role::If, Role::While, Role::Repeat]);
        match culprit.role() {
            // After a jump, it may be the jump that has left the registers or the symbolic stack wrong.
            Role::Operation if !case.program.constructors().intersects(control) => {
                file.handler(&Call::of("compile", culprit.children().first()?))
            }
            _ if control.contains(culprit.constructor()?) => {
                Some(Handler { unfolds_into: control, ..Handler::default() })
            }
            _ => None,
        }
    }

    fn helpers(&self, spec: &Spec) -> Vec<Helper> {
        self.tasks.helpers(spec)
    }

    fn reproduction(&self, spec: &Spec, case: &Case<Term>) -> Vec<(String, String)> {
        let (stage, (home, is_record)) = (self.fork.stage, &self.state_module);
        let term = self.fork.text(&case.program);
        let bind = |rest, (name, n): (_, &crate::value::Int)| {
            format!("{home}.update {name:?} {} ({rest})", Host::OCaml.argument(&n.to_term()))
        };
        let state = case.state.iter().fold(format!("{home}.empty"), bind);
        let [input, stack] =
            [join(&case.input, "; "), join(case.stack.iter().rev(), "; ")].map(|all| format!("[{all}]"));
        let shown = looked_up(case, &if *is_record { format!("{home}.eval s x") } else { "s x".to_owned() });
        let load = self.opens.clone() + if spec.part == Part::Interpreter { "" } else { "\nopen SM;;" };
        let mut run = String::new();
        let paste = match spec.part {
            Part::Compiler => format!("SM.compile {};;", stage.program(&term)),
            Part::Interpreter => format!("{}output, {shown};;", self.interpreter.with(&term, &state, &input, "")),
            Part::Machine => {
                let call = self.machine.with("", &state, &input, &stack);
                format!("let code = {term} in {}{call}stack, output, {shown};;", stage.environment())
            }
            Part::Toolchain => {
                run = format!("gcc -m32 -no-pie case.s runtime/runtime.c && echo {} | ./a.out", join(&case.input, " "));
                let program = stage.program(&self.fork.text(&native::closed(spec, case)));
                format!("let file = open_out \"case.s\" in output_string file (X86.genasm {program}); close_out file;;")
            }
        };
        labelled([("start", START_ON_PLAIN_OCAML.into()), ("load", load), ("paste", paste), ("run", run)])
    }
}
