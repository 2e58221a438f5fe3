//! What happens while a campaign runs: progress is shown, counterexamples are saved, and checkpoints are written.

use std::io::IsTerminal;
use std::path::PathBuf;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use super::tell;
use crate::engine::Observer;
use crate::report::resumable::Checkpoint;
use crate::report::{Counterexample, Progress, files};
use crate::text::{count, counted};

/// Checkpoints start this close together, and draw apart as a run goes on.
const CHECKPOINT_GAPS: (Duration, Duration) = (Duration::from_millis(500), Duration::from_secs(30));
/// The same for plain lines of progress.
const LINE_GAPS: (Duration, Duration) = (Duration::from_secs(1), Duration::from_secs(600));

pub(super) struct Monitor {
    /// Where counterexamples go, if they are to be saved.
    regressions: Option<PathBuf>,
    cases: AtomicU64,
    found: AtomicU64,
    errors: Mutex<Vec<String>>,
    started: Instant,
    resting: Option<Mutex<Resting>>,
}

/// The last state that can be resumed from.
struct Resting {
    checkpoint: Checkpoint,
    folder: PathBuf,
    earlier_seconds: f64,
    written: Instant,
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Monitor {
    pub fn new(regressions: Option<PathBuf>) -> Self {
        Self {
            regressions,
            cases: 0.into(),
            found: 0.into(),
            errors: Mutex::default(),
            started: Instant::now(),
            resting: None,
        }
    }

    pub fn with_checkpoints(self, checkpoint: Checkpoint, folder: PathBuf) -> Self {
        let cases =
            checkpoint.progress.iter().map(|property| property.tally.cases()).fold(0, u64::saturating_add).into();
        let resting = Resting { earlier_seconds: checkpoint.seconds, checkpoint, folder, written: self.started };
        Self { cases, resting: Some(Mutex::new(resting)), ..self }
    }

    /// Writes the last state that can be resumed from, and returns it.
    pub fn write_checkpoint(&self, finished: bool) -> Option<Checkpoint> {
        let mut resting = locked(self.resting.as_ref()?);
        resting.checkpoint.seconds = resting.earlier_seconds + self.started.elapsed().as_secs_f64();
        (resting.checkpoint.finished, resting.written) = (finished, Instant::now());
        self.note(resting.checkpoint.write_to(&resting.folder));
        Some(resting.checkpoint.clone())
    }

    /// A file that cannot be written does not stop the run, whose results can still be printed.
    pub fn note(&self, written: Result<(), String>) {
        let mut errors = locked(&self.errors);
        if let Err(error) = written
            && !errors.contains(&error)
        {
            errors.push(error);
        }
    }

    pub fn errors(&self) -> Vec<String> {
        locked(&self.errors).clone()
    }

    /// Does `work`, with a bar on a terminal and an occasional line elsewhere. It ends at `total` cases or after `time`.
    pub fn showing<T>(&self, label: &str, total: Option<u64>, time: Option<Duration>, work: impl FnOnce() -> T) -> T {
        let (done, waiting) = mpsc::channel::<()>();
        std::thread::scope(|scope| {
            // Without this thread there is only less to look at.
            let _ = std::thread::Builder::new().spawn_scoped(scope, move || self.show(label, total, time, &waiting));
            let _done = done;
            work()
        })
    }

    fn show(&self, label: &str, total: Option<u64>, time: Option<Duration>, waiting: &mpsc::Receiver<()>) {
        let bar = std::io::stderr().is_terminal().then(|| {
            let style = ProgressStyle::with_template("{bar:30} {percent:>3}% {wide_msg}")
                .unwrap_or_else(|_| ProgressStyle::default_bar());
            ProgressBar::new(1000).with_style(style)
        });
        let (mut next_line, cases_before) = (LINE_GAPS.0, self.cases.load(Relaxed));
        while waiting.recv_timeout(Duration::from_millis(100)) == Err(RecvTimeoutError::Timeout) {
            let (cases, elapsed) = (self.cases.load(Relaxed), self.started.elapsed());
            let shares =
                [total.map(|total| cases as f64 / total as f64), time.map(|time| elapsed.div_duration_f64(time))];
            let share = shares.into_iter().flatten().fold(0.0, f64::max).min(1.0);
            let rate = count(((cases - cases_before) as f64 / elapsed.as_secs_f64()) as u64);
            let status = format!(
                "{label}{}, {rate} a second, {}",
                counted(cases, "case"),
                counted(self.found.load(Relaxed), "counterexample")
            );
            if let Some(bar) = &bar {
                bar.set_position((share * 1000.0) as u64);
                bar.set_message(crate::text::printable(&status));
            } else if elapsed >= next_line {
                tell(&format!(
                    "{:.0}% after {}: {status}",
                    share * 100.0,
                    humantime::format_duration(Duration::from_secs(elapsed.as_secs()))
                ));
                next_line = elapsed + elapsed.min(LINE_GAPS.1);
            }
        }
        bar.iter().for_each(ProgressBar::finish_and_clear);
    }
}

impl Observer<Counterexample> for Monitor {
    fn ran(&self, cases: u64) {
        self.cases.fetch_add(cases, Relaxed);
    }

    fn found(&self, counterexample: &mut Counterexample) {
        self.found.fetch_add(1, Relaxed);
        if let Some(folder) = &self.regressions {
            self.note(files::save(folder, counterexample));
        }
    }

    fn checkpoint(&self, progress: &[Progress], changed: usize) {
        let Some(mut resting) = self.resting.as_ref().map(locked) else { return };
        resting.checkpoint.progress[changed] = progress[changed].clone();
        let due = resting.written.elapsed() >= (self.started.elapsed() / 8).clamp(CHECKPOINT_GAPS.0, CHECKPOINT_GAPS.1);
        drop(resting);
        if due {
            self.write_checkpoint(false);
        }
    }
}
