//! `verify check`.

mod class;
mod resumable;

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use clap::Args;

use self::class::Class;
use self::resumable::{Checkpoint, Settings};
use super::arguments::{Destinations, Narrowing};
use super::process_options::{ConfinementOptions, ProcessOptions};
use super::{Exit, Outcome, catch_signals, numbers, print, print_with, tell};
use crate::courses::{Wanted, recognise};
use crate::engine::Plan;
use crate::interrupt;
use crate::languages::{LANGUAGES, Selection};
use crate::marking::Assignment;
use crate::report::class::ClassReport;
use crate::report::{FORMAT, Status, files};

const USUAL_TIME: Duration = Duration::from_secs(60);

/// Check and mark course projects. This builds and runs their code
///
/// It knows imp in Haskell, and while, sm and b in OCaml. With --assignment it marks any compiler or interpreter.
#[derive(Args)]
#[command(after_help = "Examples:\n  verify check coursework\n  \
                        verify check submissions/* --assignment assignment.toml --out marks")]
pub(super) struct Options {
    /// A project's folder, one of its files, or a .zip or .tar.gz file
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,
    /// Mark by the rows of this file; `verify assignment` prints one to start from
    #[arg(long, value_name = "FILE", conflicts_with = "without")]
    assignment: Option<PathBuf>,
    /// Cases for each function, as 1000000, 1e6 or 1_000_000 [default: 10000, or the assignment's]
    #[arg(long, value_name = "N", value_parser = numbers::positive)]
    cases: Option<u64>,
    /// The seed of the cases [default: a fresh one, which is printed, or the assignment's]
    #[arg(long, value_name = "S", value_parser = numbers::natural)]
    seed: Option<u64>,
    /// How many projects to check at once. One project gets all the jobs [default: all cores]
    #[arg(long, short, value_name = "J", value_parser = clap::value_parser!(u16).range(1..=1024))]
    jobs: Option<u16>,
    /// The most time for each project, its build included [default: 1m; none with --cases, --assignment or --gradescope]
    #[arg(long, value_name = "TIME", value_parser = numbers::duration)]
    time: Option<Duration>,
    #[command(flatten)]
    narrowing: Narrowing,
    /// Carry on with the class in the --out folder. Projects that have a score, and have not changed, are kept
    #[arg(long, conflicts_with = "gradescope")]
    resume: bool,
    /// Write Gradescope's results.json here; for one project only
    #[arg(long, value_name = "FILE")]
    gradescope: Option<PathBuf>,
    /// Check nothing, and print one OCaml project as a file that the plain toplevel loads
    #[arg(long, conflicts_with_all = ["gradescope", "json"])]
    plain_ocaml: bool,
    #[command(flatten)]
    destinations: Destinations,
    #[command(flatten)]
    process: ProcessOptions,
    #[command(flatten)]
    confinement: ConfinementOptions,
}

pub(super) fn run(options: &Options) -> Outcome {
    catch_signals()?;
    let is_class = options.paths.len() > 1;
    if is_class && (options.gradescope.is_some() || options.plain_ocaml) {
        let flag = if options.plain_ocaml { "--plain-ocaml" } else { "--gradescope" };
        return Err(format!("{flag} is for one project, and several paths are given"));
    }
    if options.plain_ocaml {
        let text = recognise(&options.paths[0], Wanted::default())
            .and_then(|project| project.plain_ocaml())
            .map_err(|error| error.to_string())?;
        return print(&text.ok_or("--plain-ocaml is for a project in OCaml, and this one is in Haskell")?)
            .and(Ok(Exit::Held));
    }
    Selection { without: &options.narrowing.without, ..Selection::default() }.check_without(LANGUAGES.into_iter())?;
    let assignment = options.assignment.as_deref().map(Assignment::read).transpose()?;
    let (out, regressions) = options.folders()?;
    let earlier = if options.resume { Checkpoint::read_from(&out)? } else { None };
    let settings = options.settings(assignment.as_ref(), earlier.as_ref().map(|earlier| &earlier.settings));
    let checkpoint = (is_class || options.resume).then(|| Checkpoint::start(&out, &settings, earlier)).transpose()?;
    tell(&format!("seed {}", settings.seed));

    let (started, plan) = (Instant::now(), Plan::new(settings.seed, settings.cases));
    let jobs = options.jobs.map_or(plan.jobs, usize::from);
    let plan = Plan { fail_fast: settings.fail_fast, keep_going: true, jobs, ..plan };
    let class = Class::new(options, assignment.as_ref(), plan, checkpoint.as_ref(), [&out, &regressions]);
    let projects = class.check_all()?;
    let report = ClassReport {
        format: FORMAT,
        seed: plan.seed,
        seconds: started.elapsed().as_secs_f64(),
        status: Status::overall(projects.iter().map(|project| project.summary.status)),
        interrupted: interrupt::requested(),
        confinement: options.confinement.in_force(),
        has_assignment: assignment.is_some(),
        projects,
    };
    class.note(report.write_to(&out));
    if let Some(checkpoint) = checkpoint.as_ref().filter(|_| !report.interrupted) {
        class.note(checkpoint.finish());
    }
    print_with(&|stdout| {
        if options.destinations.json { report.write_json(stdout) } else { text(&report, &out, stdout) }
    })?;
    let _ = report.write_errors(&mut io::stderr());
    let errors = class.errors();
    errors.iter().for_each(|error| tell(&format!("error: {error}")));
    Ok(if errors.is_empty() { report.status.into() } else { Exit::Trouble })
}

fn text(report: &ClassReport, out: &Path, stdout: &mut dyn Write) -> io::Result<()> {
    report.write_text(stdout)?;
    if report.interrupted && report.projects.len() > 1 {
        writeln!(stdout, "Interrupted. To carry on, give the same command with --resume.")?;
    }
    writeln!(stdout, "{} The reports are in {}.", report.confinement.sentence(), out.display())
}

impl Options {
    /// The assignment has the last word, then the command line, and then the run that is resumed.
    fn settings(&self, assignment: Option<&Assignment>, earlier: Option<&Settings>) -> Settings {
        let choose = |key: &str, pinned: Option<u64>, given: Option<u64>| {
            if let Some((pinned, _)) = pinned.zip(given).filter(|(pinned, given)| pinned != given) {
                tell(&format!("warning: --{key} is ignored, since the assignment has `{key} = {pinned}`"));
            }
            pinned.or(given)
        };
        let seed = choose("seed", assignment.and_then(|it| it.seed), self.seed).or(earlier.map(|it| it.seed));
        let cases = choose("cases", assignment.and_then(|it| it.cases), self.cases).or(earlier.map(|it| it.cases));
        Settings {
            version: crate::report::resumable::VERSION.to_owned(),
            seed: seed.or(assignment.map(|_| Assignment::USUAL_SEED)).unwrap_or_else(crate::generate::fresh_seed),
            cases: cases.or(assignment.map(Assignment::usual_cases)).unwrap_or(Plan::USUAL_CASES),
            assignment: assignment.map(|assignment| resumable::digest(&assignment.text)),
            without: self.narrowing.without.clone(),
            fail_fast: self.narrowing.fail_fast,
            limits: self.process.flags(),
        }
    }

    /// The most time for a project, and for its feedback alone.
    fn times(&self) -> (Option<Duration>, Option<Duration>) {
        match self.time {
            _ if self.assignment.is_some() || self.gradescope.is_some() => (self.time, Some(USUAL_TIME)),
            None if self.cases.is_none() => (Some(USUAL_TIME), None),
            time => (time, None),
        }
    }

    /// The folders for reports and for counterexamples. By default neither is inside a project.
    fn folders(&self) -> Outcome<(PathBuf, PathBuf)> {
        let here = std::env::current_dir().and_then(|here| here.canonicalize()).unwrap_or_default();
        let inside_project =
            self.paths.iter().any(|path| path.canonicalize().is_ok_and(|project| here.starts_with(project)));
        let out = match &self.destinations.out {
            None if inside_project => {
                let folder = tempfile::Builder::new().prefix("whilecheck-reports-").tempdir();
                folder.map_err(|error| format!("cannot make a folder for the reports: {error}"))?.keep()
            }
            _ => self.destinations.out(),
        };
        files::try_folder(&out)?;
        files::try_folder(&out.join(class::FEEDBACK))?;
        if let Some(file) = &self.gradescope {
            files::try_folder(&Path::new(".").join(file).with_file_name(""))?;
        }
        let beside_reports = inside_project && self.destinations.regressions.is_none();
        let regressions = if beside_reports { out.join("regressions") } else { self.destinations.regressions() };
        if regressions.exists() {
            files::try_folder(&regressions)?;
        }
        Ok((out, regressions))
    }
}
