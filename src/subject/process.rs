//! A subject given as a command: how it is started, how long it is waited for, and which case is blamed for a crash.

use std::path::PathBuf;
use std::process::Command;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use super::one_shot::{Ended, printed_code, run_once};
use super::protocol::{decode_reply, encode_request};
use super::server::Server;
use super::watchdog::{NoReply, Watchdog};
use super::{Answer, CannotStart, Implementation, Mode, Pace, ProcessLimits, Reply, Request, exhaustion};
use crate::property::{Kind, Operation, Part};
use crate::text::written;

/// The word of a command that stands for the program.
const PLACEHOLDER: &str = "{}";
/// The time-out is for a case of this many steps, and grows in proportion for a longer one.
const STEPS_PER_TIMEOUT: u64 = 10_000;
/// Extra time for a subject that has yet to give its first answer, since it may only be slow to start.
const FIRST_START: Duration = Duration::from_secs(5);
/// A native program overflows its stack without a word. That is suspected past this depth, or this many steps.
const DEEP: (usize, u64) = (200, 2_000);

pub(crate) struct Process {
    words: Vec<String>,
    folder: Option<PathBuf>,
    limits: ProcessLimits,
    /// Instances between requests. A job takes one or starts one, so there is at most one a job.
    idle: Mutex<Vec<Server>>,
    /// Whether it has been given the extra time of a first start in vain.
    waited_for_start: AtomicBool,
    /// Of an instance's first answer, and of any other.
    starts: Pace,
    answers: Pace,
}

/// A reply; or why there is none, with what was printed instead.
type Attempt = Result<Reply, (NoReply, String)>;

impl Process {
    /// `words` is not empty.
    pub fn new(words: Vec<String>, folder: Option<PathBuf>, limits: ProcessLimits) -> Self {
        let (idle, waited_for_start, starts, answers) = Default::default();
        Self { words, folder, limits, idle, waited_for_start, starts, answers }
    }

    pub fn runs_once_per_program(&self) -> bool {
        self.words.iter().any(|word| word == PLACEHOLDER)
    }

    fn command(&self, program: &str) -> Command {
        let mut command = Command::new(&self.words[0]);
        command.args(self.words[1..].iter().map(|word| if word == PLACEHOLDER { program } else { word }));
        if let Some(folder) = &self.folder {
            command.current_dir(folder);
        }
        command
    }

    fn cannot_start(&self, why: impl std::fmt::Display) -> CannotStart {
        CannotStart(format!("cannot start `{}`: {why}", self.words.join(" ")))
    }

    fn start(&self) -> Result<Server, CannotStart> {
        Server::start(self.command("")).map_err(|error| self.cannot_start(error))
    }

    fn take_server(&self) -> Result<Server, CannotStart> {
        let idle = self.idle.lock().unwrap_or_else(PoisonError::into_inner).pop();
        idle.and_then(|mut server| server.is_ready().then_some(server)).map_or_else(|| self.start(), Ok)
    }

    fn release(&self, server: Server) {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner).push(server);
    }

    fn has_answered(&self) -> bool {
        self.starts.usual().is_some()
    }

    fn timeout(&self, mode: Mode) -> Duration {
        match mode {
            Mode::Quick { .. } => self.answers.short_timeout(self.limits.timeout),
            Mode::Batch { quick: true, .. } => self.generous_timeout(),
            _ => self.limits.timeout,
        }
    }

    /// Ample for a large case too. A request that keeps a pipeline waiting longer is tried again alone.
    fn generous_timeout(&self) -> Duration {
        (8 * self.answers.short_timeout(self.limits.timeout)).min(self.limits.timeout)
    }

    /// The limits for one request: `timeout` for a case of usual length, and more if the process is `starting`.
    fn limits_for(&self, request: &Request<'_>, timeout: Duration, starting: bool) -> ProcessLimits {
        let start = match self.starts.usual() {
            Some(usual) if starting => 3 * usual,
            None if starting && !self.waited_for_start.load(Relaxed) => FIRST_START,
            _ => Duration::ZERO,
        };
        ProcessLimits { timeout: timeout.saturating_mul(scale(request)).saturating_add(start), ..self.limits }
    }

    /// Whether a wait that the deadline cut short was already far longer than usual.
    fn is_suspicious(&self, waited: Duration) -> bool {
        let usual = self.answers.usual().unwrap_or_default() + self.starts.usual().unwrap_or_default();
        waited > Duration::from_millis(300) + 20 * usual && !crate::interrupt::requested()
    }

    fn note_answer(&self, request: &Request<'_>, asked: Instant, starting: bool) {
        let pace = if starting { &self.starts } else { &self.answers };
        pace.note(asked.elapsed() / scale(request));
    }

    fn receive(
        &self,
        server: &mut Server,
        request: &Request<'_>,
        timeout: Duration,
        mode: Mode,
    ) -> Result<Answer, NoReply> {
        let (asked, starting) = (Instant::now(), !server.answered);
        let line = server.receive(Watchdog::new(self.limits_for(request, timeout, starting), mode.deadline()))?;
        self.note_answer(request, asked, starting);
        match decoded(mode, || decode_reply(request.property.spec(), &String::from_utf8_lossy(&line))) {
            // What follows may be out of step, so the instance is not used again.
            Answer::Broke(kind, why) => Err(NoReply::Fault(kind, why)),
            Answer::Refused(kind, why) => Ok(Answer::Refused(exhaustion(&why).unwrap_or(kind), why)),
            answer => Ok(answer),
        }
    }

    /// One try at one request.
    fn try_once(&self, request: &Request<'_>, mode: Mode, fresh: bool) -> Result<Attempt, CannotStart> {
        if self.runs_once_per_program() {
            return self.run_on(request, mode);
        }
        let (asked, mut server) = (Instant::now(), if fresh { self.start()? } else { self.take_server()? });
        server.send(written(|out| encode_request(out, request)));
        Ok(match self.receive(&mut server, request, self.timeout(mode), mode) {
            Ok(answer) if matches!(mode, Mode::Isolated { .. }) => {
                Ok(Reply { noise: server.finish(), ..answer.into() })
            }
            Ok(answer) => {
                self.release(server);
                Ok(answer.into())
            }
            Err(NoReply::Fault(Kind::Crash, how)) => {
                let noise = server.finish();
                self.insist_that_it_starts(asked.elapsed())?;
                Err((NoReply::Fault(kind_of_crash(request, &how, &noise), how), noise))
            }
            Err(no_reply) => Err((no_reply, server.finish())),
        })
    }

    /// A command that has never answered and ends even when asked nothing is not crashing on any case.
    fn insist_that_it_starts(&self, lived: Duration) -> Result<(), CannotStart> {
        if self.has_answered() || self.waited_for_start.load(Relaxed) {
            return Ok(());
        }
        let (mut server, timeout) = (self.start()?, lived + Duration::from_millis(100));
        match server.receive(Watchdog::new(ProcessLimits { timeout, ..self.limits }, None)) {
            Err(NoReply::Fault(Kind::Crash, how)) => {
                Err(self.cannot_start(format!("{how}, before it was asked anything\n{}", server.finish()).trim_end()))
            }
            _ => Ok(()),
        }
    }

    fn run_on(&self, request: &Request<'_>, mode: Mode) -> Result<Attempt, CannotStart> {
        let spec = request.property.spec();
        if spec.op != Operation::Compile {
            return Ok(Ok(Answer::Unsupported.into()));
        }
        let program = (spec.lang.its_machine().notation.for_course)(spec.lang.grammar(), &request.case.program);
        let (asked, limits) = (Instant::now(), self.limits_for(request, self.timeout(mode), true));
        let ended = match run_once(self.command(&program), &[], limits, mode.deadline()) {
            Err(error) if error.kind() == std::io::ErrorKind::ArgumentListTooLong => {
                return Ok(Ok(Answer::NotJudged("the program is too long for a command line".to_owned()).into()));
            }
            ended => ended.map_err(|error| self.cannot_start(error))?,
        };
        if let Some(no_reply) = ended.stopped {
            return Ok(Err((no_reply, ended.noise)));
        }
        if !self.has_answered() && self.is_missing(&ended) {
            return Err(self.cannot_start(ended.noise));
        }
        self.note_answer(request, asked, true);
        let answer = match decoded(mode, || printed_code(spec.lang, &ended.output)) {
            Answer::Refused(Kind::Crash, how) => Answer::Refused(kind_of_crash(request, &how, &ended.noise), how),
            answer => answer,
        };
        Ok(Ok(Reply { noise: ended.noise, ..answer.into() }))
    }

    /// Whether a shell or an interpreter failed because it could not find what it was to run.
    fn is_missing(&self, ended: &Ended) -> bool {
        let names_an_argument = self.words[1..].iter().any(|word| word != PLACEHOLDER && ended.noise.contains(word));
        match ended.output.status.code() {
            Some(126 | 127) => true,
            Some(1..) => names_an_argument && ended.noise.contains("No such file"),
            _ => false,
        }
    }

    /// Sends all the requests at once, and takes replies until one fails to come.
    fn pipeline(
        &self,
        requests: &[Request<'_>],
        mode: Mode,
        replies: &mut Vec<Reply>,
    ) -> Result<Option<NoReply>, CannotStart> {
        let mut server = self.take_server()?;
        // In pieces, so that the subject can start while the rest is being written.
        for piece in requests.chunks(16) {
            server.send(written(|out| piece.iter().for_each(|request| encode_request(out, request))));
        }
        let timeout = self.timeout(mode).min(self.generous_timeout());
        for request in requests {
            match self.receive(&mut server, request, timeout, mode) {
                Ok(answer) => replies.push(answer.into()),
                Err(no_reply) => return Ok(Some(no_reply)),
            }
            if crate::interrupt::requested_or_past(mode.deadline()) {
                return Ok(Some(NoReply::Abandoned(Duration::ZERO)));
            }
        }
        self.release(server);
        Ok(None)
    }

    fn ask_in_batch(&self, requests: &[Request<'_>], mode: Mode) -> Result<Vec<Reply>, CannotStart> {
        let (mut replies, is_quick) = (Vec::with_capacity(requests.len()), matches!(mode, Mode::Quick { .. }));
        // A crash that its case does not repeat. Replies lost in a buffer can put the true culprit later.
        let mut unexplained: Option<(usize, String)> = None;
        while replies.len() < requests.len() {
            let rest = &requests[replies.len()..];
            let first_try = if unexplained.is_some() || self.runs_once_per_program() {
                self.try_once(&rest[0], mode, false)?
                    .map(|reply| replies.push(reply))
                    .err()
                    .map(|(no_reply, _)| no_reply)
            } else {
                self.pipeline(rest, mode, &mut replies)?
            };
            let (kind, why) = match first_try {
                None => continue,
                Some(NoReply::Abandoned(waited)) => {
                    replies.extend(self.is_suspicious(waited).then(|| Answer::Stalled.into()));
                    break;
                }
                Some(NoReply::Fault(kind, why)) => (kind, why),
            };
            self.waited_for_start.fetch_or(kind.is_runaway(), Relaxed);
            // A batch of candidates is not sent in search of a hang, so nothing rests on which of them it was.
            if is_quick && kind.is_runaway() {
                replies.push(Answer::Broke(kind, why).into());
                break;
            }
            match self.try_once(&requests[replies.len()], mode, true)? {
                Ok(reply) => {
                    if !kind.is_runaway() && unexplained.is_none() {
                        unexplained = Some((replies.len(), why));
                    }
                    replies.push(reply);
                }
                Err((NoReply::Abandoned(_), _)) => {
                    replies.extend((!crate::interrupt::requested()).then(|| Answer::Stalled.into()));
                    break;
                }
                Err((NoReply::Fault(kind, why), noise)) => {
                    unexplained = None;
                    replies.push(Reply { answer: Answer::Broke(kind, why), noise, instead: None });
                    if kind.is_runaway() || is_quick {
                        break;
                    }
                }
            }
        }
        if let Some((index, why)) = unexplained {
            replies[index].answer =
                Answer::Broke(Kind::Flaky, format!("on the first try {why}; on the second it answered"));
        }
        Ok(replies)
    }
}

/// Only an answer that is to be shown needs its names as they were spelt.
fn decoded(mode: Mode, decode: impl FnOnce() -> Answer) -> Answer {
    if matches!(mode, Mode::Isolated { .. }) { decode() } else { crate::value::with_aliases(decode) }
}

fn scale(request: &Request<'_>) -> u32 {
    1 + (steps_to_run(request) / STEPS_PER_TIMEOUT).min(1000) as u32
}

fn steps_to_run(request: &Request<'_>) -> u64 {
    if request.property.spec().part == Part::Compiler { 0 } else { request.steps }
}

/// `how` says how the process ended, and `noise` is the last that it printed.
fn kind_of_crash(request: &Request<'_>, how: &str, noise: &str) -> Kind {
    let is_deep = request.case.program.depth() > DEEP.0 || steps_to_run(request) > DEEP.1;
    let silent_overflow = is_deep && (how.contains("SIGSEGV") || how.contains("SIGBUS"));
    exhaustion(how).or(exhaustion(noise)).unwrap_or(if silent_overflow { Kind::StackOverflow } else { Kind::Crash })
}

impl Implementation for Process {
    fn ask(&self, requests: &[Request<'_>], mode: Mode) -> Result<Vec<Reply>, CannotStart> {
        let ([request], Mode::Quick { .. } | Mode::Isolated { .. }) = (requests, mode) else {
            return self.ask_in_batch(requests, mode);
        };
        let is_isolated = matches!(mode, Mode::Isolated { .. });
        if is_isolated {
            self.idle.lock().unwrap_or_else(PoisonError::into_inner).clear();
        }
        Ok(match self.try_once(request, mode, is_isolated)? {
            Ok(reply) => vec![reply],
            Err((NoReply::Fault(kind, why), noise)) => vec![Reply { noise, ..Answer::Broke(kind, why).into() }],
            Err((NoReply::Abandoned(_), _)) => Vec::new(),
        })
    }

    fn batch_size(&self) -> usize {
        if self.runs_once_per_program() { 1 } else { 128 }
    }
}
