//! A whole campaign, from Rust.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use super::closure::{Closure, ClosureLimits};
use super::{Error, Lang, Ran};
use crate::engine::{Campaign, Observer, Plan};
use crate::languages::Selection;
use crate::limits::with_deep_stack;
use crate::property::{Observe, Part, Spec};
use crate::report::{Counterexample, Progress, PropertyReport, Status, files, known, replay};
use crate::subject::{Subject, Subjects};
use crate::term::Case;

/// Runs many generated cases on all cores, and shrinks those that fail.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Check {
    cases: Option<u64>,
    seed: Option<u64>,
    without: Vec<String>,
    int_bits: Option<u32>,
    regressions: Option<PathBuf>,
    known: Option<PathBuf>,
    jobs: Option<usize>,
    fail_fast: bool,
    time: Option<Duration>,
    observe: Observe,
    limits: ClosureLimits,
}

/// The counts of a check that passed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// The cases run: the sum of the other three.
    pub cases: u64,
    /// Those on which both sides ended alike.
    pub agreed: u64,
    /// Those that provably loop, and whose other side did not halt either.
    pub diverged: u64,
    /// Those that could not be judged. A check passes only if they are at most half.
    pub inconclusive: u64,
}

impl Check {
    /// A check of 10,000 cases from a fresh seed.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the number of cases.
    pub fn cases(self, cases: u64) -> Self {
        Self { cases: Some(cases), ..self }
    }

    /// Fixes the seed, so that every run has the same cases.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed: Some(seed), ..self }
    }

    /// Leaves out a constructor, by its name in JSON: one that the compiler does not handle yet.
    pub fn without(mut self, constructor: &str) -> Self {
        self.without.push(constructor.to_owned());
        self
    }

    /// Says that the function has integers of this width. Cases that leave that range are not held against it.
    pub fn int_bits(self, bits: u32) -> Self {
        Self { int_bits: Some(bits.clamp(2, 1 << 20)), ..self }
    }

    /// Saves counterexamples in this folder, and first replays those of the same property that are in it.
    pub fn regressions(self, folder: impl Into<PathBuf>) -> Self {
        Self { regressions: Some(folder.into()), ..self }
    }

    /// Accepts the bugs whose counterexamples are saved in this folder. The check goes round them and fails only on new
    /// ones. It says on stderr when one is mended.
    pub fn known(self, folder: impl Into<PathBuf>) -> Self {
        Self { known: Some(folder.into()), ..self }
    }

    /// Sets the number of threads, which is otherwise that of the cores. No result depends on it.
    pub fn jobs(self, jobs: usize) -> Self {
        Self { jobs: Some(jobs.clamp(1, 1024)), ..self }
    }

    /// Stops at the first fault, instead of looking for each distinct one.
    pub fn fail_fast(self) -> Self {
        Self { fail_fast: true, ..self }
    }

    /// Stops after this long. Unless [`Check::cases`] is set too, the check goes on until then.
    pub fn time(self, limit: Duration) -> Self {
        Self { time: Some(limit), ..self }
    }

    /// Sets how long the function may take over one case, which is otherwise 30 seconds. A function cannot be stopped,
    /// so after that long the case is printed and the process exits with 101.
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { limits: ClosureLimits { timeout, ..self.limits }, ..self }
    }

    /// Keeps to programs of at most this many nodes, for a function that is too slow on those of thousands.
    pub fn most_nodes(self, most_nodes: usize) -> Self {
        Self { limits: ClosureLimits { most_nodes, ..self.limits }, ..self }
    }

    /// Sets how much of the end of a run must agree, for an optimiser that leaves temporaries or drops dead stores.
    pub fn observe(self, observe: Observe) -> Self {
        Self { observe, ..self }
    }

    /// Checks that the code which `compile` makes does what each program does, on the reference machine.
    /// A panic in `compile` is a counterexample. Programs that are stuck are left to [`Check::undefined`].
    ///
    /// # Errors
    ///
    /// If there is a counterexample, or too few cases could be judged.
    pub fn compiler<L: Lang>(
        &self,
        _: L,
        compile: impl Fn(&L::Program) -> Vec<L::Instruction> + Send + Sync,
    ) -> Result<Summary, Error> {
        self.run(
            &L::language().theorem().spec().name,
            &self.subjects(Part::Compiler, Closure::compiler::<L>(compile, self.limits)),
        )
    }

    /// Checks that where a program is stuck, as on an unbound variable or a division by zero, its code is stuck too,
    /// or `compile` panics. An optimiser that takes every program to have a meaning will fail this.
    ///
    /// # Errors
    ///
    /// If there is a counterexample, or too few cases could be judged; and for While and IMP, which lack this property.
    pub fn undefined<L: Lang>(
        &self,
        _: L,
        compile: impl Fn(&L::Program) -> Vec<L::Instruction> + Send + Sync,
    ) -> Result<Summary, Error> {
        self.run(
            &format!("{}/undefined", L::language().name),
            &self.subjects(Part::Compiler, Closure::compiler::<L>(compile, self.limits)),
        )
    }

    /// Checks that `run` does what each program does, from its state and input. It may interpret the program, or compile
    /// it for any target and run that. It is given only cases on which the reference halts or is stuck.
    ///
    /// # Errors
    ///
    /// If there is a counterexample, or too few cases could be judged.
    pub fn interpreter<L: Lang>(
        &self,
        _: L,
        run: impl Fn(&Case<L::Program>) -> Ran + Send + Sync,
    ) -> Result<Summary, Error> {
        let subjects = self.subjects(Part::Interpreter, Closure::runner(run, self.limits));
        self.run(&format!("{}/interpreter", L::language().name), &subjects)
    }

    /// Checks that `run` does what the reference machine does with each piece of code, from its state, input and
    /// [stack](Case::stack).
    ///
    /// # Errors
    ///
    /// If there is a counterexample, or too few cases could be judged.
    pub fn machine<L: Lang>(
        &self,
        _: L,
        run: impl Fn(&Case<Vec<L::Instruction>>) -> Ran + Send + Sync,
    ) -> Result<Summary, Error> {
        let subjects = self.subjects(Part::Machine, Closure::runner(run, self.limits));
        self.run(&format!("{}/machine", L::language().name), &subjects)
    }

    /// Checks a compiler that reads source text, with no process. The `description` is the text of a TOML file, as for
    /// `verify --toolchain`, and needs no commands. `run` is given a program and its input, and gives what the program
    /// prints, or else an error. A panic in it is a counterexample too.
    ///
    /// # Errors
    ///
    /// If the description has a mistake, if there is a counterexample, or if too few cases could be judged.
    #[cfg(feature = "toolchain")]
    pub fn toolchain<E: std::fmt::Display>(
        &self,
        description: &str,
        run: impl Fn(&str, &str) -> Result<String, E> + Send + Sync,
    ) -> Result<Summary, Error> {
        use crate::toolchains::{Description, Overrides, Toolchain};

        let overrides = Overrides { int_bits: self.int_bits, ..Overrides::default() };
        let description = Description::parse(description, &overrides).map_err(Error::of_message)?;
        let run = move |source: &str, input: &str| run(source, input).map_err(|error| error.to_string());
        let toolchain = Toolchain::by_function(description, run, |answer| Closure::new(answer, self.limits));
        let property = &toolchain.target().property().spec().name;
        self.run(property, &Arc::new(toolchain).subjects(Vec::new()))
    }

    fn subjects<'a>(&self, part: Part, closure: Arc<Closure<'a>>) -> Subjects<'a> {
        let subject = Subject { int_bits: self.int_bits, observe: self.observe, ..Subject::new(closure) };
        Subjects { parts: vec![(part, subject)], ..Subjects::default() }
    }

    fn plan(&self) -> Plan {
        let cases = self.cases.unwrap_or(if self.time.is_some() { Plan::UNBOUNDED } else { Plan::USUAL_CASES });
        let plan = Plan::new(self.seed.unwrap_or_else(crate::generate::fresh_seed), cases);
        let deadline = self.time.and_then(|time| Instant::now().checked_add(time));
        Plan { jobs: self.jobs.unwrap_or(plan.jobs), fail_fast: self.fail_fast, deadline, ..plan }
    }

    /// Checks one of the built-in theorems, such as `imp/acomp`.
    ///
    /// # Errors
    ///
    /// If there is no such property, if there is a counterexample, or if too few cases could be judged.
    pub fn property(&self, name: &str) -> Result<Summary, Error> {
        self.run(name, &Subjects::default())
    }

    /// Replays a counterexample file, or a folder of them, against the built-in implementation.
    ///
    /// # Errors
    ///
    /// If a file cannot be read, if a case fails or cannot be judged, or if there is no case.
    pub fn replay(path: impl AsRef<Path>) -> Result<Summary, Error> {
        with_deep_stack(|| summarise(&replayed(path.as_ref(), &Subjects::default(), None)?, None))
    }

    fn run(&self, property: &str, subjects: &Subjects<'_>) -> Result<Summary, Error> {
        with_deep_stack(|| self.run_here(property, subjects))
    }

    fn run_here(&self, property: &str, subjects: &Subjects<'_>) -> Result<Summary, Error> {
        let selection =
            Selection { properties: &[property.to_owned()], without: &self.without, ..Selection::default() };
        let oracles = selection.oracles(subjects, Plan::USUAL_FUEL).map_err(Error::of_message)?;
        selection.check_without(oracles.iter().map(|oracle| oracle.spec().lang)).map_err(Error::of_message)?;
        if let Some(folder) = self.regressions.as_deref().filter(|folder| folder.exists()) {
            let saved = replayed(folder, subjects, Some(property))?;
            if saved.iter().any(|property| property.failed > 0) {
                return summarise(&saved, None);
            }
        }
        let plan = self.plan();
        let keeper = Keeper { folder: self.regressions.as_deref(), errors: Mutex::default() };
        let mut progress = Vec::from_iter(oracles.iter().map(Progress::new));
        if let Some(folder) = &self.known {
            known::accept(folder, subjects, &oracles, &mut progress).map_err(Error::of_message)?;
        }
        let campaign = Campaign { plan, oracles: &oracles, observer: &keeper };
        let properties = campaign.reports(&campaign.run(progress).map_err(Error::of_message)?);
        properties.iter().flat_map(PropertyReport::accepted_bugs).for_each(|line| eprintln!("{line}"));
        summarise(&properties, Some(plan.seed)).map_err(|mut error| {
            error.report.extend(keeper.errors.into_inner().unwrap_or_else(PoisonError::into_inner));
            error
        })
    }
}

fn replayed(path: &Path, subjects: &Subjects<'_>, only: Option<&str>) -> Result<Vec<PropertyReport>, Error> {
    let wanted = |spec: &Spec| only.is_none_or(|name| name == spec.name);
    let mut replayed =
        replay::replay(&[path.to_owned()], subjects, replay::USUAL_FUEL, &wanted).map_err(Error::of_message)?;
    if !replayed.errors.is_empty() {
        return Err(Error::of_message(replayed.errors.join("\n")));
    }
    replayed.properties.iter_mut().flat_map(|property| &mut property.counterexamples).for_each(point_to_file);
    Ok(replayed.properties)
}

/// No command line can name a closure, so the file is all there is to point to.
fn point_to_file(counterexample: &mut Counterexample) {
    counterexample.command =
        counterexample.file.as_ref().map(|file| format!("run this check again; the case is in {file}"));
}

fn summarise(properties: &[PropertyReport], seed: Option<u64>) -> Result<Summary, Error> {
    if properties.is_empty() {
        return Err(Error::of_message("there is no case to judge"));
    }
    if Status::overall(properties.iter().map(|property| property.status)) != Status::Held {
        return Err(Error::of_properties(properties, seed));
    }
    let sum = |count: fn(&PropertyReport) -> u64| properties.iter().map(count).sum();
    Ok(Summary {
        cases: sum(|p| p.cases),
        agreed: sum(|p| p.agreed),
        diverged: sum(|p| p.diverged),
        inconclusive: sum(|p| p.inconclusive),
    })
}

struct Keeper<'k> {
    folder: Option<&'k Path>,
    errors: Mutex<Vec<String>>,
}

impl Observer<Counterexample> for Keeper<'_> {
    fn found(&self, counterexample: &mut Counterexample) {
        let saved = self.folder.map_or(Ok(()), |folder| files::save(folder, counterexample));
        self.errors.lock().unwrap_or_else(PoisonError::into_inner).extend(saved.err().map(|why| why + "\n"));
        point_to_file(counterexample);
    }
}
