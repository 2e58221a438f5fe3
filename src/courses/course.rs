//! A course project, built: its subjects, and the oracles that judge them.

use std::sync::Arc;
use std::time::Instant;

use super::coverage::Coverage;
use super::native::{self, Native};
use super::probes::Probes;
use super::workshop::{Phase, Workshop};
use super::{CourseError, Project, Tasks};
use crate::engine::{Oracle, Plan};
use crate::languages::Selection;
use crate::property::{Language, Operation, Part, Spec};
use crate::run::Run;
use crate::subject::confine::Confinement;
use crate::subject::{
    Answer, Branch, CannotStart, Implementation, Mode, Process, ProcessLimits, Reply, Request, Subject, Subjects,
};
use crate::term::{Case, Constructor, ConstructorSet, Role, Term};
use crate::text::join;

/// An imp project's machine is asked for a step or for its own loop, and never as other machines are.
const IMP_OPERATIONS: &[Operation] = {
    use Operation::*;
    &[Acomp, Bcomp, Compile, Aval, Bval, Eval, Iexec, ExecWhole]
};
const IGNORES_JUMPS: &str = "exec ignores jumps: `exec [JMP 1,LOADI 7,LOADI 8]` should leave [8] and a counter of 3. \
                             The assignment allows this; jumps were checked through iexec";
/// The sm course's state is a chain of functions that only grows, so every correct project takes quadratic time.
const MOST_SM_STEPS: u64 = 3_000;

/// How a project is built and run.
pub(crate) struct Conditions {
    pub limits: ProcessLimits,
    pub confinement: Confinement,
    /// For the build.
    pub deadline: Option<Instant>,
    /// The arguments that select the project on the command line.
    pub flags: Vec<String>,
}

pub(crate) struct Course {
    pub lang: &'static Language,
    pub subjects: Subjects<'static>,
    pub warnings: Vec<String>,
    /// The parts that did not build, with the compiler's message.
    pub(super) broken: Vec<(Part, String)>,
    /// The parts that cannot be run on this machine, with what to do about it.
    pub(super) unrunnable: Vec<(Part, String)>,
    pub(super) tasks: Tasks,
    pub(super) coverage: Arc<Coverage>,
    scope: Scope,
    /// After `subjects`, so that the drivers end before their folder goes.
    _workshop: Arc<Workshop>,
}

/// The properties that a project answers for, each with the constructors that it is not asked about.
#[derive(Clone)]
struct Scope(Vec<(&'static str, ConstructorSet)>);

impl Scope {
    fn without(&self, spec: &Spec) -> Option<ConstructorSet> {
        self.0.iter().find(|(property, _)| *property == spec.short_name()).map(|(_, without)| *without)
    }

    fn leave_out(&mut self, property: &str, constructors: impl IntoIterator<Item = &'static Constructor>) {
        let more = ConstructorSet::from_iter(constructors);
        self.0.iter_mut().filter(|(name, _)| *name == property).for_each(|(_, without)| *without |= more);
    }
}

impl Course {
    pub fn build(project: &Project, conditions: &Conditions) -> Result<Self, CourseError> {
        let workshop = Arc::new(Workshop::new(conditions.confinement, conditions.deadline)?);
        let built = project.build(&workshop)?;
        let ops = (built.lang.name == "imp").then_some(IMP_OPERATIONS);
        let mut course = Self {
            lang: built.lang,
            subjects: Subjects { lang: Some(built.lang), ops, is_course: true, ..Subjects::default() },
            warnings: built.warnings,
            broken: Vec::new(),
            unrunnable: Vec::new(),
            scope: Scope(built.tasks.0.iter().map(|task| (task.property, built.lacks)).collect()),
            tasks: built.tasks,
            coverage: Arc::new(Coverage::new(project, conditions.confinement, conditions.deadline)),
            _workshop: workshop.clone(),
        };
        for (part, driver) in built.drivers {
            let subject = match driver {
                Err(why) => Err((&mut course.broken, why)),
                Ok(words) if part == Part::Toolchain => {
                    match Native::new(workshop.clone(), words, conditions.limits)? {
                        Ok(native) => {
                            Ok(Subject { int_bits: Some(native::INT_BITS), ..Subject::new(Arc::new(native)) })
                        }
                        Err(why) => Err((&mut course.unrunnable, why)),
                    }
                }
                Ok(words) => {
                    let (words, folder) = (workshop.command(Phase::Run, &words)?, workshop.folder().to_owned());
                    let process = Process::new(words, Some(folder), conditions.limits);
                    Ok(Subject { int_bits: built.int_bits, ..Subject::new(Arc::new(process)) })
                }
            };
            match subject {
                Ok(subject) => {
                    course.subjects.parts.push((part, Subject { flags: conditions.flags.clone(), ..subject }))
                }
                Err((list, why)) => list.push((part, why)),
            }
        }
        course.narrow();
        let coverage = course.coverage.clone();
        for (part, subject) in &mut course.subjects.parts {
            let has_slow_states =
                course.lang.name.starts_with("sm") && matches!(part, Part::Interpreter | Part::Machine);
            let most_steps = if has_slow_states { MOST_SM_STEPS } else { u64::MAX };
            subject.source = built.source.clone();
            let (inner, scope, coverage) = (subject.implementation.clone(), course.scope.clone(), coverage.clone());
            subject.implementation = Arc::new(Scoped { inner, scope, most_steps, coverage });
        }
        Ok(course)
    }

    pub(super) fn probes(&self) -> Probes<'_> {
        Probes { lang: self.lang, subjects: &self.subjects }
    }

    /// Leaves out what the assignment does not ask for, and what would only repeat a fault of another part.
    fn narrow(&mut self) {
        if self.tasks.named("exec").is_some() && self.probes().ignores_jumps("exec") {
            let instructions = self.lang.instructions().0.iter().copied();
            self.scope
                .leave_out("exec", instructions.filter(|one| matches!(one.role, Role::Jump | Role::Lt | Role::Ge)));
            let is_its_own_doing = self.probes().iexec_jumps();
            self.warnings.extend(is_its_own_doing.then(|| IGNORES_JUMPS.to_owned()));
        }
        let Some(machine) = self.tasks.named("machine").filter(|_| self.lang.grammar().find(Role::Operation).is_some())
        else {
            return;
        };
        let words = machine.file.as_ref().map(|file| file.words(machine.bare_name())).unwrap_or_default();
        let is_shared = |operator: &&Constructor| !words.contains(&*format!("{:?}", operator.name));
        let shared: Vec<_> = self.probes().wrong_operators().into_iter().filter(is_shared).collect();
        if !shared.is_empty() {
            let names = join(shared.iter().map(|operator| operator.name), " ");
            self.warnings
                .push(format!("SM.eval is not tried on {names}, which it has from the interpreter's faulty code"));
        }
        self.scope.leave_out("machine", shared);
    }

    /// The properties of the assignment, lowest first, whether or not their parts were built.
    pub(super) fn specs(&self) -> Vec<&'static Spec> {
        let parts = [Part::Compiler, Part::Interpreter, Part::Machine, Part::Toolchain];
        let all = Subjects { parts: parts.map(|part| (part, Subject::built_in())).into(), ..self.subjects.clone() };
        let oracles = Selection::default().oracles(&all, Plan::USUAL_FUEL).unwrap_or_default();
        let spec = |property| oracles.iter().map(Oracle::spec).find(|spec| spec.short_name() == property);
        self.tasks.0.iter().filter_map(|task| spec(task.property)).collect()
    }

    /// An oracle for each property whose part can be run.
    pub fn oracles(&self, without: &[String]) -> Vec<Oracle<'static>> {
        let selection = Selection { without, ..Selection::default() };
        let (oracles, specs) = (selection.oracles(&self.subjects, Plan::USUAL_FUEL).unwrap_or_default(), self.specs());
        let scoped = |spec: &&Spec| {
            let oracle =
                oracles.iter().find(|oracle| oracle.spec().name == spec.name && oracle.spec().op == spec.op)?;
            Some(Oracle { without: oracle.without | self.scope.without(spec)?, ..oracle.clone() })
        };
        specs.iter().filter_map(scoped).collect()
    }

    /// Each distinct reason why a part did not build.
    pub fn errors(&self) -> Vec<String> {
        let mut errors = Vec::new();
        for (_, why) in &self.broken {
            let parts = self.broken.iter().filter(|(_, other)| other == why).map(|(part, _)| part_name(*part));
            let error = format!("the {} did not build:\n{}", join(parts, " and the "), why.trim_end());
            errors.extend((!errors.contains(&error)).then_some(error));
        }
        errors
    }

    /// The files that hold the functions of the assignment, from the project's folder.
    pub fn files(&self) -> Vec<String> {
        let files = self.tasks.0.iter().filter_map(|task| Some(task.file.as_ref()?.file.clone()));
        files.collect::<std::collections::BTreeSet<_>>().into_iter().collect()
    }
}

pub(super) fn part_name(part: Part) -> &'static str {
    if part == Part::Toolchain { "back end" } else { part.name() }
}

/// Keeps a saved case, which no generator chose, within a project's scope.
struct Scoped {
    inner: Arc<dyn Implementation>,
    scope: Scope,
    most_steps: u64,
    coverage: Arc<Coverage>,
}

impl Implementation for Scoped {
    fn ask(&self, requests: &[Request<'_>], mode: Mode) -> Result<Vec<Reply>, CannotStart> {
        let refusal = |request: &Request<'_>| match self.scope.without(request.property.spec()) {
            None => Some(Answer::Unsupported),
            Some(ConstructorSet::EMPTY) => None,
            Some(without) => request.case.program.constructors().intersects(without).then_some(Answer::Skipped),
        };
        let mut replies = Vec::new();
        for run in requests.chunk_by(|a, b| refusal(a).is_none() && refusal(b).is_none()) {
            let given = refusal(&run[0]).map_or_else(|| self.inner.ask(run, mode), |answer| Ok(vec![answer.into()]))?;
            let is_whole = given.len() == run.len();
            replies.extend(given);
            if !is_whole {
                break;
            }
        }
        Ok(replies)
    }

    fn batch_size(&self) -> usize {
        self.inner.batch_size()
    }

    fn admits(&self, _: &Case<Term>, expected: &Run) -> bool {
        expected.steps <= self.most_steps
    }

    fn branches(&self, requests: &[Request<'_>]) -> Option<Vec<Vec<Branch>>> {
        self.coverage.branches(requests)
    }
}
