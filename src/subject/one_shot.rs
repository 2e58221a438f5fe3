//! A command that is run once and to its end: a compiler given one program, or a build tool.

use std::io::{self, Write};
use std::process::{Command, Output};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use super::group::Group;
use super::log::{Log, drain, helper, pump};
use super::watchdog::{NoReply, POLL, Watchdog};
use super::{Answer, ProcessLimits};
use crate::limits;
use crate::notation::decode;
use crate::property::{Kind, Language};

/// What a command printed, and how it ended or why it was stopped.
pub(crate) struct Ended {
    pub output: Output,
    pub stopped: Option<NoReply>,
    pub noise: String,
}

/// Runs `command` within its `limits`, and no later than the `deadline`.
pub(crate) fn run_once(
    mut command: Command,
    input: &[u8],
    limits: ProcessLimits,
    deadline: Option<Instant>,
) -> io::Result<Ended> {
    let mut watchdog = Watchdog::new(limits, deadline);
    let mut group = Group::spawn(&mut command)?;
    let log = Log::default();
    if let Some((mut stdin, input)) = group.child.stdin.take().zip((!input.is_empty()).then(|| input.to_vec())) {
        helper(move || _ = stdin.write_all(&input))?;
    }
    let streams: [Arc<Mutex<Vec<u8>>>; 2] = Default::default();
    // Nothing is sent: the channel closes when both streams have.
    let (open, closed) = mpsc::channel::<()>();
    let collect = |into: &Arc<Mutex<Vec<u8>>>, log: Option<Log>| {
        let (into, open) = (into.clone(), open.clone());
        move |bytes: &[u8]| {
            let _held = &open;
            let mut kept = into.lock().unwrap_or_else(PoisonError::into_inner);
            if kept.len() <= limits::REPLY_BYTES {
                kept.extend_from_slice(bytes);
            }
            log.iter().for_each(|log| log.add(bytes));
        }
    };
    let mut readers = Vec::new();
    readers.extend(group.child.stdout.take().map(|stdout| pump(stdout, collect(&streams[0], None))).transpose()?);
    readers.extend(
        group.child.stderr.take().map(|stderr| pump(stderr, collect(&streams[1], Some(log.clone())))).transpose()?,
    );

    drop(open);

    let too_long = || streams[0].lock().unwrap_or_else(PoisonError::into_inner).len() > limits::REPLY_BYTES;
    let (mut stopped, mut nap) = (None, Duration::from_micros(50));
    while stopped.is_none() && !too_long() && !group.has_exited() {
        // A command most often ends just after it closes its streams, so the naps are short at first.
        if closed.recv_timeout(POLL) == Err(RecvTimeoutError::Disconnected) && !group.has_exited() {
            std::thread::sleep(nap);
            nap = POLL.min(2 * nap);
        }
        stopped = watchdog.check(&group, log.total()).err();
    }
    let status = group.stop();
    drain(&readers);
    let stopped = stopped.or_else(|| too_long().then(NoReply::overlong));
    let [stdout, stderr] =
        streams.map(|stream| std::mem::take(&mut *stream.lock().unwrap_or_else(PoisonError::into_inner)));
    Ok(Ended { output: Output { status, stdout, stderr }, stopped, noise: log.text() })
}

/// The code that a compiler printed, in the course's notation, perhaps among other lines.
pub(super) fn printed_code(lang: &Language, output: &Output) -> Answer {
    let text = decode::text(&output.stdout);
    let said = crate::text::clip(text.trim(), 500);
    if !output.status.success() {
        return Answer::Refused(
            Kind::Crash,
            format!("it failed ({}){}{said}", output.status, if said.is_empty() { "" } else { ": " }),
        );
    }
    lang.read_code(&text).map(Answer::Code).unwrap_or_else(|error| {
        let lines: Vec<&str> = text.lines().filter(|line| !line.trim().is_empty()).collect();
        // The code may follow some chatter, or be one line in the midst of it.
        let after_chatter = (1..lines.len().min(50)).map(|skipped| lines[skipped..].join("\n"));
        let mut guesses = after_chatter.chain(lines.iter().rev().take(50).map(ToString::to_string));
        match guesses.find_map(|guess| lang.read_code(&guess).ok()) {
            Some(code) => Answer::Code(code),
            // Many course executables report an error this way, and exit 0.
            None => Answer::Refused(Kind::Nonsense, format!("it printed no code: {error}")),
        }
    })
}
