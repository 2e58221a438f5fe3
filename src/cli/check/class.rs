//! Checks the projects side by side, and writes what each one gets for itself.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc;
use std::time::Instant;

use super::Options;
use super::resumable::Checkpoint;
use crate::cli::monitor::Monitor;
use crate::cli::{Outcome, tell};
use crate::courses::Conditions;
use crate::engine::Plan;
use crate::marking::{Assignment, Marker};
use crate::report::class::{Entry, Name, ProjectReport};
use crate::report::files;
use crate::report::terminal::Paint;
use crate::text::counted;
use crate::{interrupt, limits};

/// The folder of the students' pages, in the folder of the reports.
pub(super) const FEEDBACK: &str = "feedback";

pub(super) struct Class<'a> {
    options: &'a Options,
    assignment: Option<&'a Assignment>,
    plan: Plan,
    checkpoint: Option<&'a Checkpoint>,
    out: &'a Path,
    regressions: &'a Path,
    names: Vec<Name>,
    hidden: Vec<PathBuf>,
    /// Gathers what could not be written.
    monitor: Monitor,
}

impl<'a> Class<'a> {
    pub fn new(
        options: &'a Options,
        assignment: Option<&'a Assignment>,
        plan: Plan,
        checkpoint: Option<&'a Checkpoint>,
        [out, regressions]: [&'a Path; 2],
    ) -> Self {
        let (names, monitor) = (Name::all(&options.paths), Monitor::new(None));
        let hidden = [&options.paths[..], &[out.into(), regressions.into()]].concat();
        Self { options, assignment, plan, checkpoint, out, regressions, names, hidden, monitor }
    }

    pub fn note(&self, written: Result<(), String>) {
        self.monitor.note(written);
    }

    pub fn errors(&self) -> Vec<String> {
        self.monitor.errors()
    }

    fn is_class(&self) -> bool {
        self.names.len() > 1
    }

    /// A job for each project, since a build keeps only one core busy.
    pub fn check_all(&self) -> Outcome<Vec<Entry>> {
        let (count, next) = (self.names.len(), &AtomicUsize::new(0));
        let workers = self.plan.jobs.min(count);
        let plan = Plan { jobs: self.plan.jobs / workers, ..self.plan };
        let (done, entries) = mpsc::channel();
        let mut entries: Vec<(usize, Outcome<Entry>)> = std::thread::scope(|scope| {
            let work = move || {
                let claimed = std::iter::repeat_with(|| next.fetch_add(1, Relaxed)).take_while(|at| *at < count);
                claimed.for_each(|at| drop(done.send((at, self.entry(at, plan)))));
            };
            let thread = || std::thread::Builder::new().stack_size(limits::stack_for(limits::REPLY_NESTING));
            // Where memory is capped, fewer workers give the same result.
            let started =
                std::iter::repeat_n(work, workers).filter_map(|work| thread().spawn_scoped(scope, work).ok()).count();
            let announce = |(number, (at, entry)): (usize, (usize, Outcome<Entry>))| {
                if let Some(Entry { summary, .. }) =
                    entry.as_ref().ok().filter(|_| count > 1 && !interrupt::requested())
                {
                    let faults = counted(summary.faults.len() as u64, "fault");
                    tell(&format!("[{number}/{count}] {}: {}, {faults}", summary.path, summary.status.name()));
                }
                (at, entry)
            };
            (started > 0).then(|| (1..).zip(entries).map(announce).collect()).ok_or("cannot start a thread")
        })?;
        entries.sort_by_key(|(at, _)| *at);
        entries.into_iter().map(|(_, entry)| entry).collect()
    }

    fn entry(&self, at: usize, plan: Plan) -> Outcome<Entry> {
        let (path, name) = (&self.options.paths[at], &self.names[at]);
        let place = self.checkpoint.map(|checkpoint| checkpoint.place_of(path, name));
        if let Some(entry) = place.as_ref().and_then(|(file, stamp)| Entry::stored(file, stamp)) {
            tell(&format!("{} is kept from the earlier run", path.display()));
            return Ok(entry);
        }
        let report = self.check(path, name, plan);
        let mut entry = Entry::new(&report, name, !self.is_class() || Paint::for_stdout().verbose)?;
        if let Some((file, stamp)) = place {
            self.note(entry.store(&file, stamp));
        }
        let report = report.for_student(&private_paths(path));
        let page = self.out.join(FEEDBACK).join(format!("{}.html", name.file));
        self.note(report.page(&name.label).and_then(|html| files::write(&page, &html)));
        if let Some(file) = &self.options.gradescope {
            self.note(files::write(file, &report.gradescope(plan.seed)));
        }
        Ok(entry)
    }

    fn check(&self, path: &Path, name: &Name, plan: Plan) -> ProjectReport {
        let (options, started) = (self.options, Instant::now());
        let (time, feedback_time) = options.times();
        let deadline = time.and_then(|time| started.checked_add(time));
        let saved = if self.is_class() { self.regressions.join(&name.file) } else { self.regressions.to_owned() };
        let monitor = Monitor::new(Some(saved));
        let assignment = options.assignment.as_deref().zip(self.assignment);
        let marker = Marker {
            assignment: self.assignment,
            without: &options.narrowing.without,
            plan: Plan { deadline, ..plan },
            feedback_time,
            conditions: Conditions { deadline, ..options.process.conditions(path, &options.confinement, assignment) },
            hidden: &self.hidden,
            observer: &monitor,
        };
        let report = match () {
            () if interrupt::requested() => marker.passed_over(path),
            () if self.is_class() => marker.check(path),
            () => monitor.showing(&format!("{}: ", path.display()), Some(marker.about_how_many_cases()), time, || {
                marker.check(path)
            }),
        };
        monitor.errors().into_iter().for_each(|error| self.note(Err(error)));
        let report = ProjectReport { seconds: started.elapsed().as_millis() as f64 / 1000.0, ..report };
        if interrupt::requested() { report.interrupted() } else { report }
    }
}

/// The folders of this machine that a message about the project at `path` may name, the longest first.
fn private_paths(path: &Path) -> Vec<String> {
    let folder = if path.is_file() { path.parent().unwrap_or(path) } else { path };
    let tools = std::env::current_exe().ok().and_then(|verify| Some(verify.parent()?.to_owned()));
    let folders = [Some(folder.to_owned()), folder.canonicalize().ok(), tools, Some(std::env::temp_dir())];
    let texts = folders.into_iter().flatten().map(|folder| folder.to_string_lossy().trim_end_matches('/').to_owned());
    let mut texts: Vec<String> = texts.filter(|text| !text.trim_matches('.').is_empty()).collect();
    texts.sort_by_key(|text| std::cmp::Reverse(text.len()));
    texts
}
