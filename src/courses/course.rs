//! A course project, built: its subjects, and the oracles that judge them.

use std::sync::{Arc, OnceLock};
use std::time::Instant;

use super::coverage::Coverage;
use super::haskell::Swap;
use super::native::{self, Native};
use super::probes::Probes;
use super::workshop::{Phase, Workshop};
use super::{CourseError, Project, Tasks};
use crate::engine::{Oracle, Plan};
use crate::languages::Selection;
use crate::property::{Language, Operation, Part, Property, Spec};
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
                             That is no fault, unless the assignment asks for them; jumps were checked through iexec";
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
    /// For saved cases. They are not asked what the project is excused.
    pub subjects: Subjects<'static>,
    pub warnings: Vec<String>,
    /// The constructors of the language that the project does without.
    pub lacks: ConstructorSet,
    /// The parts that did not build, with the compiler's message.
    pub(super) broken: Vec<(Part, String)>,
    /// The parts that cannot be run on this machine, with what to do about it.
    pub(super) unrunnable: Vec<(Part, String)>,
    pub(super) tasks: Tasks,
    pub(super) coverage: Arc<Coverage>,
    /// All that the project has, and that less what it is excused.
    scopes: [Scope; 2],
    own: Subjects<'static>,
    swap: Option<Swap>,
    swapped: OnceLock<Result<Option<Subjects<'static>>, String>>,
    limits: ProcessLimits,
    /// After the subjects, so that the drivers end before their folder goes.
    workshop: Arc<Workshop>,
}

/// Which lower functions a function calls.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Build {
    Own,
    /// Correct ones, in place of the project's.
    Swapped,
}

/// Why a property cannot be run on a project.
pub(crate) enum Obstacle {
    /// The project has no such part, or it does not build.
    Theirs(String),
    /// This machine cannot run it.
    Ours(String),
}

/// The properties that a project of this course can answer for, if there is such a course.
pub(crate) fn properties_of(lang: &'static Language) -> Vec<&'static dyn Property> {
    let names: &[&str] = match lang.name {
        "imp" => &["acomp", "bcomp", "compile", "aval", "bval", "interpreter", "machine", "exec"],
        "while" => &["compile", "interpreter", "machine"],
        "sm" | "sm-flow" => &["interpreter", "compile", "undefined", "machine", "x86"],
        "b" => &["interpreter", "undefined", "collector"],
        _ => &[],
    };
    let is_asked = |spec: &Spec| lang.name != "imp" || IMP_OPERATIONS.contains(&spec.op);
    let named = |name| lang.properties().find(|it| it.spec().short_name() == name && is_asked(it.spec()));
    names.iter().copied().filter_map(named).collect()
}

/// The properties that a project answers for, each with the constructors that it is not asked about.
#[derive(Clone)]
struct Scope(Vec<(&'static str, ConstructorSet)>);

impl Scope {
    fn without(&self, spec: &Spec) -> Option<ConstructorSet> {
        self.0.iter().find(|(property, _)| *property == spec.short_name()).map(|(_, without)| *without)
    }

    fn leave_out(&mut self, property: &str, more: ConstructorSet) {
        self.0.iter_mut().filter(|(name, _)| *name == property).for_each(|(_, without)| *without |= more);
    }
}

impl Course {
    pub fn build(project: &Project, conditions: &Conditions) -> Result<Self, CourseError> {
        let workshop = Arc::new(Workshop::new(conditions.confinement, conditions.deadline)?);
        let built = project.build(&workshop)?;
        let ops = (built.lang.name == "imp").then_some(IMP_OPERATIONS);
        let scope = Scope(built.tasks.0.iter().map(|task| (task.property, built.lacks)).collect());
        let mut course = Self {
            lang: built.lang,
            subjects: Subjects { lang: Some(built.lang), ops, is_course: true, ..Subjects::default() },
            warnings: built.warnings,
            lacks: built.lacks,
            broken: Vec::new(),
            unrunnable: Vec::new(),
            tasks: built.tasks,
            coverage: Arc::new(Coverage::new(project, conditions.confinement, conditions.deadline)),
            scopes: [scope.clone(), scope],
            own: Subjects::default(),
            swap: built.swap,
            swapped: OnceLock::new(),
            limits: conditions.limits,
            workshop: workshop.clone(),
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
                Ok(words) => Ok(Subject { int_bits: built.int_bits, ..Subject::new(course.process(&words)?) }),
            };
            match subject {
                Ok(subject) => course
                    .subjects
                    .parts
                    .push((part, Subject { flags: conditions.flags.clone(), source: built.source.clone(), ..subject })),
                Err((list, why)) => list.push((part, why)),
            }
        }
        course.own = course.scoped(&course.subjects, &course.scopes[0]);
        course.excuse();
        course.subjects = course.scoped(&course.subjects, &course.scopes[1]);
        course.warn_of_own_constructors(&built.variants);
        Ok(course)
    }

    fn process(&self, words: &[String]) -> Result<Arc<dyn Implementation>, CourseError> {
        let (words, folder) = (self.workshop.command(Phase::Run, words)?, self.workshop.folder().to_owned());
        Ok(Arc::new(Process::new(words, Some(folder), self.limits)))
    }

    fn scoped(&self, subjects: &Subjects<'static>, scope: &Scope) -> Subjects<'static> {
        let mut subjects = subjects.clone();
        for (part, subject) in &mut subjects.parts {
            let has_slow_states = self.lang.name.starts_with("sm") && matches!(part, Part::Interpreter | Part::Machine);
            let most_steps = if has_slow_states { MOST_SM_STEPS } else { u64::MAX };
            let (inner, coverage) = (subject.implementation.clone(), self.coverage.clone());
            subject.implementation = Arc::new(Scoped { inner, scope: scope.clone(), most_steps, coverage });
        }
        subjects
    }

    /// Whether the function of this property can be judged with correct lower functions. The first call builds those.
    pub fn can_swap(&self, spec: &Spec) -> Result<bool, String> {
        let Some(swap) = self.swap.as_ref().filter(|_| !spec.rests_on.is_empty()) else { return Ok(false) };
        let build = || {
            let Ok(words) = swap.build(&self.workshop)? else { return Ok(None) };
            let (process, mut subjects) = (self.process(&words)?, self.own.clone());
            subjects.parts.iter_mut().for_each(|(_, subject)| subject.implementation = process.clone());
            Ok(Some(self.scoped(&subjects, &self.scopes[0])))
        };
        let swapped = self.swapped.get_or_init(|| build().map_err(|error: CourseError| error.to_string()));
        swapped.as_ref().map(Option::is_some).map_err(Clone::clone)
    }

    fn subjects_of(&self, build: Build) -> &Subjects<'static> {
        match self.swapped.get() {
            Some(Ok(Some(swapped))) if build == Build::Swapped => swapped,
            _ => &self.own,
        }
    }

    pub(super) fn probes(&self, build: Build) -> Probes<'_> {
        Probes { lang: self.lang, subjects: self.subjects_of(build) }
    }

    /// The jumps, if `exec` ignores them though `iexec` does not.
    pub fn ignored_jumps(&self, build: Build) -> ConstructorSet {
        let probes = self.probes(build);
        let iexec_jumps = || build == Build::Swapped || probes.iexec_jumps();
        if probes.ignores_jumps("exec") && iexec_jumps() { self.jumps() } else { ConstructorSet::EMPTY }
    }

    fn jumps(&self) -> ConstructorSet {
        self.lang.instructions().with_roles(&[Role::Jump, Role::Lt, Role::Ge])
    }

    /// Leaves out what the course does not ask for, and what would only repeat a fault of another part.
    fn excuse(&mut self) {
        if self.tasks.named("exec").is_some() && self.probes(Build::Own).ignores_jumps("exec") {
            let jumps = self.jumps();
            self.scopes[1].leave_out("exec", jumps);
            let is_its_own_doing = self.probes(Build::Own).iexec_jumps();
            self.warnings.extend(is_its_own_doing.then(|| IGNORES_JUMPS.to_owned()));
        }
        let Some(machine) = self.tasks.named("machine").filter(|_| self.lang.grammar().find(Role::Operation).is_some())
        else {
            return;
        };
        let words = machine.file.as_ref().map(|file| file.words(machine.bare_name())).unwrap_or_default();
        let is_shared = |operator: &&Constructor| !words.contains(&*format!("{:?}", operator.name));
        let shared: Vec<_> = self.probes(Build::Own).wrong_operators().into_iter().filter(is_shared).collect();
        if !shared.is_empty() {
            let names = join(shared.iter().map(|operator| operator.name), " ");
            self.warnings
                .push(format!("SM.eval is not tried on {names}, which it has from the interpreter's faulty code"));
        }
        self.scopes[1].leave_out("machine", shared.into_iter().collect());
    }

    /// The constructors on which a failure of this property is not worth a report.
    pub fn excused(&self, spec: &Spec) -> ConstructorSet {
        self.scopes[1].without(spec).unwrap_or_default() - self.lacks
    }

    /// A type is taken for one of the course's if at least half of its constructors are the course's.
    fn warn_of_own_constructors(&mut self, variants: &[Vec<String>]) {
        let known: Vec<_> = self.specs().iter().flat_map(|spec| spec.shape.constructors()).map(|it| it.name).collect();
        for names in variants {
            let own: Vec<_> = names.iter().filter(|name| !known.contains(&name.as_str())).collect();
            for name in own.iter().filter(|_| 2 * own.len() <= names.len()) {
                let warning =
                    format!("`{name}` is not checked: it is no constructor of the course, so no case holds it");
                self.warnings.extend((!self.warnings.contains(&warning)).then_some(warning));
            }
        }
    }

    /// The properties that the project has functions for, lowest first, whether or not their parts were built.
    pub fn specs(&self) -> Vec<&'static Spec> {
        let specs = properties_of(self.lang).into_iter().map(Property::spec);
        specs.filter(|spec| self.tasks.of(spec).is_some()).collect()
    }

    /// The name of the function that answers for this property.
    pub fn function(&self, spec: &Spec) -> String {
        self.tasks.function(spec).unwrap_or_else(|| spec.short_name().to_owned())
    }

    pub fn oracle(&self, spec: &Spec, build: Build) -> Result<Oracle<'static>, Obstacle> {
        let part = part_name(spec.part);
        if let Some((_, why)) = self.unrunnable.iter().find(|(other, _)| *other == spec.part) {
            return Err(Obstacle::Ours(why.clone()));
        } else if self.broken.iter().any(|(other, _)| *other == spec.part) {
            return Err(Obstacle::Theirs(format!("the {part} does not build")));
        }
        let oracles = Selection::default().oracles(self.subjects_of(build), Plan::USUAL_FUEL).unwrap_or_default();
        let oracle =
            oracles.into_iter().find(|oracle| oracle.spec().name == spec.name && self.tasks.of(spec).is_some());
        let missing = if spec.only_fault.is_some() { spec.short_name() } else { part };
        oracle
            .map(|oracle| oracle.avoiding(self.lacks))
            .ok_or(Obstacle::Theirs(format!("the project has no {missing}")))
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
