//! A Rust function as the subject.
//!
//! A function cannot be stopped as a process can, and an overflow of its stack ends the whole test. So it runs on a
//! thread of its own, which is watched, and which is named after a file that always holds the current case.

use std::cell::RefCell;
use std::io::{Seek, Write};
use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, Mutex, Once, PoisonError};
use std::time::Duration;

use tempfile::NamedTempFile;

use super::{Lang, Ran};
use crate::engine::Size;
use crate::interrupt;
use crate::notation::json;
use crate::property::Kind;
use crate::report::FORMAT;
use crate::run::Run;
use crate::subject::{Answer, CannotStart, Implementation, Mode, Reply, Request};
use crate::term::{Case, Syntax, Term};
use crate::text::{clip, counted, written};

/// Enough for a recursive function, unoptimised, on the deepest case. It is only reserved.
const STACK: usize = 256 << 20;
/// What a test that panics exits with.
const FAILURE: i32 = 101;

#[derive(Clone, Copy, Debug)]
pub(super) struct ClosureLimits {
    pub timeout: Duration,
    pub most_nodes: usize,
}

impl Default for ClosureLimits {
    fn default() -> Self {
        Self { timeout: Duration::from_secs(30), most_nodes: usize::MAX }
    }
}

type Answering<'a> = dyn Fn(&Case<Term>) -> Answer + Send + Sync + 'a;

pub(super) struct Closure<'a> {
    answer: Box<Answering<'a>>,
    limits: ClosureLimits,
    /// Files for the current case, between uses.
    idle: Mutex<Vec<NamedTempFile>>,
}

impl<'a> Closure<'a> {
    pub fn compiler<L: Lang>(
        compile: impl Fn(&L::Program) -> Vec<L::Instruction> + Send + Sync + 'a,
        limits: ClosureLimits,
    ) -> Arc<Self> {
        Self::new(move |case| Answer::Code(compile(&L::Program::from_term(&case.program)).to_term()), limits)
    }

    /// An interpreter or a machine.
    pub fn runner<P: Syntax>(run: impl Fn(&Case<P>) -> Ran + Send + Sync + 'a, limits: ClosureLimits) -> Arc<Self> {
        let answer = move |case: &Case<Term>| match run(&case.typed()) {
            Ok(outcome) => Answer::Ran(Box::new(outcome.into_run())),
            Err(error) => Answer::Refused(Kind::Error, error.to_string()),
        };
        Self::new(answer, limits)
    }

    pub fn new(answer: impl Fn(&Case<Term>) -> Answer + Send + Sync + 'a, limits: ClosureLimits) -> Arc<Self> {
        Arc::new(Self { answer: Box::new(answer), limits, idle: Mutex::default() })
    }

    /// Waits until `done` is dropped. If the function stays on one request for the whole time-out, ends the process.
    fn watch(&self, requests: &[Request<'_>], current: &AtomicUsize, done: &Receiver<()>, file: &str) {
        const LOOKS: u32 = 10;
        let (mut seen, mut looks) = (0, 0);
        while done.recv_timeout(self.limits.timeout / LOOKS) == Err(RecvTimeoutError::Timeout) {
            let now = current.load(Relaxed);
            (seen, looks) = (now, if now == seen { looks + 1 } else { 0 });
            if looks >= LOOKS {
                // Not `eprintln!`, whose text the test harness would hold back.
                let _ = std::io::stderr().write_all(self.complaint(&requests[now], file).as_bytes());
                std::process::exit(FAILURE);
            }
        }
    }

    fn complaint(&self, request: &Request<'_>, file: &str) -> String {
        let (spec, case) = (request.property.spec(), request.case);
        let meaning = match (Size { nodes: case.program.size(), steps: 0 }).is_within(Size::SMALL) {
            true => String::new(),
            false => format!(
                "It has {}, so the function may only be slow: see `Check::most_nodes` and `Check::timeout`.\n",
                counted(case.program.size() as u64, "node")
            ),
        };
        format!(
            "\nwhilecheck: the {} has not returned for {:?}, and cannot be stopped, so this process ends.\n\
             The case is `{}`, in state {} with input {:?}; {file}.\n{meaning}",
            spec.part.name(),
            self.limits.timeout,
            clip(&readable(request), 2000),
            case.state,
            case.input,
        )
    }
}

impl Implementation for Closure<'_> {
    fn ask(&self, requests: &[Request<'_>], mode: Mode) -> Result<Vec<Reply>, CannotStart> {
        let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        let new = || tempfile::Builder::new().prefix("whilecheck-case-").suffix(".json").tempfile().ok();
        let mut file = idle().pop().or_else(new);
        let place = file.as_ref().map_or("no file could be made for the case".to_owned(), |file| {
            format!("the case is in {}", file.path().display())
        });
        let (current, (running, done)) = (AtomicUsize::new(0), mpsc::channel::<()>());
        let work = || {
            let _running = running;
            let in_time = requests.iter().enumerate().take_while(|_| !interrupt::requested_or_past(mode.deadline()));
            let answer = |(index, request): (usize, &Request<'_>)| {
                current.store(index, Relaxed);
                file.iter_mut().for_each(|file| _ = overwrite(file, request));
                quietly(|| (self.answer)(request.case)).unwrap_or_else(|why| Answer::Refused(Kind::Crash, why)).into()
            };
            in_time.map(answer).collect()
        };
        let replies = std::thread::scope(|scope| {
            let thread = std::thread::Builder::new().name(format!("whilecheck: {place}")).stack_size(STACK);
            let worker = thread
                .spawn_scoped(scope, work)
                .map_err(|error| CannotStart(format!("cannot start a thread: {error}")))?;
            self.watch(requests, &current, &done, &place);
            Ok(worker.join().unwrap_or_else(|panic| panic::resume_unwind(panic)))
        });
        idle().extend(file);
        replies
    }

    /// Each batch costs a thread.
    fn batch_size(&self) -> usize {
        64
    }

    fn admits(&self, case: &Case<Term>, _: &Run) -> bool {
        case.program.size() <= self.limits.most_nodes
    }
}

fn readable(request: &Request<'_>) -> String {
    request.property.spec().text(&request.case.program)
}

/// Leaves the case in `file`, as a counterexample is saved.
fn overwrite(file: &mut NamedTempFile, request: &Request<'_>) -> std::io::Result<()> {
    let spec = request.property.spec();
    let text = written(|out| {
        out.push_str(&format!(r#"{{"format":{FORMAT},"property":"{}","case":{{"#, spec.name));
        json::case_fields(out, request.case, spec.content);
        out.push_str("}}\n");
    });
    file.rewind()?;
    file.write_all(text.as_bytes())?;
    file.as_file().set_len(text.len() as u64)
}

thread_local! {
    /// `Some` while this thread is inside a user's function; it then receives the message of a panic.
    static PANIC: RefCell<Option<String>> = const { RefCell::new(None) };
}

/// Runs `work`, and gives the message of its panic in place of printing it. Other panics are printed as before.
fn quietly<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let previous = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            let kept =
                PANIC.try_with(|message| message.borrow_mut().as_mut().map(|message| *message = format!("it {info}")));
            if !matches!(kept, Ok(Some(()))) {
                previous(info);
            }
        }));
    });
    PANIC.set(Some("it panicked".to_owned()));
    let result = panic::catch_unwind(AssertUnwindSafe(work));
    let message = PANIC.take().unwrap_or_default();
    result.map_err(|_| message)
}
