//! The x86 back end of an sm project as a subject: a batch of programs is assembled, linked once, and run.

mod assembly;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use assembly::Joined;

use super::workshop::{BUILD_LIMITS, Phase, Ran, Workshop};
use super::{CourseError, probes};
use crate::notation::json;
use crate::property::{Kind, Spec, target_budget};
use crate::run::{Resource, Run, Stop, Stuck};
use crate::subject::{Answer, CannotStart, Implementation, Mode, NoReply, ProcessLimits, Reply, Request, decode_reply};
use crate::term::{Case, Role, Term};
use crate::text::{clip, join, written};

pub(super) const INT_BITS: u32 = 32;
const PROGRAMS_PER_LINK: usize = 256;
const LINK: &str = "gcc -m32 -no-pie -Wa,--noexecstack -Wl,--wrap=main -x assembler - -x none runtime.o -o";
/// Right code takes a few nanoseconds for a step of the source, so these leave it a hundred times as long.
const LEAST_MILLISECONDS: u64 = 12;
const STEPS_PER_MILLISECOND: u64 = 200;
pub(super) const OVERRUN: &str = "its code runs past its end: `main` must return, or call `exit`";
const REJECTS: &str = "the assembler rejects `";
const SIGFPE: &str = "8";
const SIGVTALRM: &str = "26";

pub(super) struct Native {
    workshop: Arc<Workshop>,
    driver: Vec<String>,
    limits: ProcessLimits,
    links: AtomicU64,
    /// Set once a program has failed among others and not alone.
    needs_to_be_alone: AtomicBool,
}

/// A request whose assembly is known, by its position in the batch.
struct Program<'r> {
    at: usize,
    request: &'r Request<'r>,
    lines: Vec<String>,
}

impl Program<'_> {
    fn is_answered_by(&self, answer: &Answer) -> bool {
        let Request { property, case, budget, .. } = self.request;
        match answer {
            Answer::Ran(run) => run.halted() && run.output == probes::expected(property.spec(), case, *budget).output,
            Answer::Refused(..) | Answer::Broke(..) => false,
            _ => true,
        }
    }
}

/// The line of assembly that a complaint says was rejected.
pub(super) fn rejected_line(complaint: &str) -> Option<&str> {
    Some(complaint.strip_prefix(REJECTS)?.split_once("`: ")?.0)
}

/// The case's program, after assignments that give it its state.
pub(super) fn closed(spec: &Spec, case: &Case<Term>) -> Term {
    let grammar = spec.lang.grammar();
    let assign =
        |(name, n): (_, &crate::value::Int)| grammar.make(Role::Assign, &[Term::Name(name), grammar.num(n.clone())?]);
    let statements = case.state.iter().filter_map(assign).chain([case.program.clone()]);
    grammar.sequence(statements.collect()).unwrap_or_else(|| case.program.clone())
}

impl Native {
    /// The inner error says what this machine lacks.
    pub fn new(
        workshop: Arc<Workshop>,
        driver: Vec<String>,
        limits: ProcessLimits,
    ) -> Result<Result<Self, String>, CourseError> {
        if !cfg!(all(target_os = "linux", any(target_arch = "x86_64", target_arch = "x86"))) {
            return Ok(
                Err("32-bit x86 code runs only on Linux with an x86 processor; check the project on one".into()),
            );
        }
        workshop.write("runtime.c", include_str!("runtime.c"))?;
        let compiled = workshop.build("gcc", &["-m32", "-O1", "-fno-pie", "-c", "runtime.c"])?;
        let native = Self { workshop, driver, limits, links: 0.into(), needs_to_be_alone: false.into() };
        let works = matches!(compiled, Ran::Succeeded { .. })
            && native.link_and_run(&Joined::new(&[]), "", None)?.is_ok_and(|printed| printed.is_some());
        let advice = "gcc cannot build and run a 32-bit program here (on Debian or Ubuntu: apt install gcc-multilib)";
        Ok(if works { Ok(native) } else { Err(advice.to_owned()) })
    }

    /// Asks the driver for the assembly of the first of these requests, and of as many more as it gets to.
    fn generate(
        &self,
        requests: &[Request<'_>],
        until: Option<Instant>,
    ) -> Result<Vec<Result<Vec<String>, Answer>>, CourseError> {
        let request = |out: &mut String, request: &Request<'_>| {
            out.push_str(r#"{"op":"genasm","program":"#);
            json::write(out, &closed(request.property.spec(), request.case));
            out.push_str("}\n");
        };
        let input = written(|out| requests.iter().for_each(|one| request(out, one)));
        let ended = self.workshop.run(Phase::Run, &self.driver, &input, (self.limits, until))?;
        let printed = String::from_utf8_lossy(&ended.output.stdout);
        let replies = printed.split_inclusive('\n').filter(|line| line.starts_with('{') && line.ends_with('\n'));
        let generated: Vec<_> =
            requests.iter().zip(replies).map(|(request, line)| assembly_of(request, line)).collect();
        Ok(match ended.stopped {
            _ if !generated.is_empty() => generated,
            Some(NoReply::Fault(kind, why)) => vec![Err(Answer::Broke(kind, format!("genasm was stopped: {why}")))],
            _ => vec![Err(Answer::Broke(Kind::CompilerCrash, format!("genasm crashed ({})", ended.output.status)))],
        })
    }

    /// Gives the tools' message if they reject the text; and otherwise what the runtime prints, if it gets to its end.
    fn link_and_run(
        &self,
        joined: &Joined,
        input: &str,
        until: Option<Instant>,
    ) -> Result<Result<Option<String>, String>, CourseError> {
        let executable = format!("./programs{}", self.links.fetch_add(1, Relaxed));
        let words: Vec<&str> = LINK.split(' ').chain([&*executable]).collect();
        let linked = self.workshop.run(Phase::Run, &words, &joined.text, (BUILD_LIMITS, until))?.output;
        if !linked.status.success() {
            return Ok(Err(String::from_utf8_lossy(&linked.stderr).into_owned()));
        }
        let limits = ProcessLimits { timeout: Duration::from_secs(60), ..self.limits };
        let ran = self.workshop.run(Phase::Run, &[&executable], input, (limits, until));
        let _ = std::fs::remove_file(self.workshop.folder().join(executable));
        let output = ran?.output;
        Ok(Ok(output.status.success().then(|| String::from_utf8_lossy(&output.stdout).into_owned())))
    }

    /// Puts the answer of each program at its position.
    fn execute(
        &self,
        programs: &[&Program<'_>],
        answers: &mut [Answer],
        until: Option<Instant>,
    ) -> Result<(), CourseError> {
        if programs.is_empty() {
            return Ok(());
        }
        let joined = Joined::new(&programs.iter().map(|program| &program.lines[..]).collect::<Vec<_>>());
        let job = |Program { request: Request { steps, case, .. }, .. }: &&Program<'_>| {
            let milliseconds = LEAST_MILLISECONDS + steps / STEPS_PER_MILLISECOND;
            format!("{milliseconds} {} {} {}\n", 2 * steps + 100, case.input.len(), join(&case.input, " "))
        };
        let message = match self.link_and_run(&joined, &programs.iter().map(job).collect::<String>(), until)? {
            Ok(Some(printed)) if printed.lines().count() == programs.len() => {
                programs
                    .iter()
                    .zip(printed.lines())
                    .for_each(|(one, line)| answers[one.at] = outcome(one.request, line));
                return Ok(());
            }
            Ok(_) => None,
            Err(message) => Some(message),
        };
        let mut rest: Vec<_> = programs.iter().copied().map(Some).collect();
        for (index, line, error) in joined.errors(message.as_deref().unwrap_or_default()) {
            if let Some(program) = rest[index].take() {
                let line = join(program.lines[line].split_whitespace(), " ");
                answers[program.at] = Answer::Refused(Kind::Rejected, format!("{REJECTS}{line}`: {error}"));
            }
        }
        match (rest.into_iter().flatten().collect::<Vec<_>>(), programs) {
            (rest, _) if rest.len() < programs.len() => self.execute(&rest, answers, until),
            // Any other trouble with the tools is no fault of the project's, and leaves the case unjudged.
            (_, [only]) => {
                answers[only.at] = Answer::NotJudged("gcc could not build or run the assembly".to_owned());
                if let Some((_, symbol)) =
                    message.as_deref().and_then(|text| text.split_once("undefined reference to "))
                {
                    let symbol = assembly::without_prefix(symbol.lines().next().unwrap_or_default(), 0);
                    let why = format!("the linker rejects its code: undefined reference to {}", clip(&symbol, 200));
                    answers[only.at] = Answer::Refused(Kind::Rejected, why);
                }
                Ok(())
            }
            _ => programs.chunks(programs.len().div_ceil(2)).try_for_each(|half| self.execute(half, answers, until)),
        }
    }

    fn answer(&self, requests: &[Request<'_>], mode: Mode) -> Result<Vec<Answer>, CourseError> {
        let (mut answers, mut programs, until) = (Vec::new(), Vec::new(), mode.deadline());
        let ran_away = |answers: &[Answer]| matches!(answers.last(), Some(Answer::Broke(kind, _)) if kind.is_runaway());
        while answers.len() < requests.len() && !ran_away(&answers) {
            for generated in self.generate(&requests[answers.len()..], until)? {
                let at = answers.len();
                answers.push(generated.map_or_else(
                    |answer| answer,
                    |lines| {
                        programs.push(Program { at, request: &requests[at], lines });
                        Answer::Skipped
                    },
                ));
            }
        }
        self.execute_fairly(&programs.iter().collect::<Vec<_>>(), &mut answers, mode)?;
        Ok(answers)
    }

    /// Runs the programs joined, unless that is itself what makes them fail.
    fn execute_fairly(&self, programs: &[&Program<'_>], answers: &mut [Answer], mode: Mode) -> Result<(), CourseError> {
        let until = mode.deadline();
        if programs.len() > 1 && !self.needs_to_be_alone.load(Relaxed) {
            self.execute(programs, answers, until)?;
            let fails = |program: &Program<'_>, answers: &[Answer]| !program.is_answered_by(&answers[program.at]);
            // What shrinking ends with is run alone anyway.
            let first = programs.iter().find(|program| !matches!(mode, Mode::Quick { .. }) && fails(program, answers));
            let Some(first) = first else { return Ok(()) };
            self.execute(&[first], answers, until)?;
            if fails(first, answers) {
                return Ok(());
            }
            self.needs_to_be_alone.store(true, Relaxed);
        }
        programs.iter().try_for_each(|program| self.execute(&[program], answers, until))
    }
}

/// The lines of a reply's assembly. A case whose stack code is already wrong says nothing of the back end.
fn assembly_of(request: &Request<'_>, reply: &str) -> Result<Vec<String>, Answer> {
    #[derive(serde::Deserialize)]
    struct Generated {
        assembly: Vec<String>,
    }
    let (theorem, case) = (request.property.spec().lang.theorem(), request.case);
    let code = match decode_reply(theorem.spec(), reply) {
        Answer::Code(code) => code,
        Answer::Broke(..) => return Err(Answer::Skipped),
        other => return Err(other),
    };
    let expected = theorem.expected(case, request.budget);
    let actual =
        theorem.actual(case, Some(&code), target_budget(theorem.spec(), request.budget, code.size() as u64, &expected));
    if !actual.halted() || actual.output != expected.output || actual.width > INT_BITS.into() {
        return Err(Answer::NotJudged("the stack code is already wrong, or needs more than 32 bits".to_owned()));
    }
    serde_json::from_str(reply).map(|Generated { assembly }| assembly).map_err(|_| Answer::Skipped)
}

/// What a line of the runtime's says.
fn outcome(request: &Request<'_>, line: &str) -> Answer {
    let stopped = |stop| Answer::Ran(Box::new(Run { stop: Some(stop), ..Run::default() }));
    // The remainder of the least integer by -1 fits, but the processor traps on it.
    let may_trap = || {
        let widest = probes::expected(request.property.spec(), request.case, request.budget).width;
        let widest = request.case.ints().map(|n| n.width()).fold(widest, u64::max);
        request.case.program.contains(Role::Rem) && widest == u64::from(INT_BITS)
    };
    match line.split_once(' ').unwrap_or((line, "")) {
        ("ok", numbers) => {
            let output = numbers.split_whitespace().filter_map(|n| n.parse().ok()).collect();
            Answer::Ran(Box::new(Run { output, ..Run::default() }))
        }
        ("input", _) => stopped(Stuck::NoInput.into()),
        ("output", _) => stopped(Stop::Exhausted(Resource::Output)),
        ("signal", SIGVTALRM) => stopped(Stop::Exhausted(Resource::Steps)),
        ("signal", SIGFPE) if may_trap() => Answer::Skipped,
        ("signal", SIGFPE) => Answer::Refused(Kind::Crash, "its code traps in a division (SIGFPE)".to_owned()),
        ("signal", number) => Answer::Refused(Kind::Crash, format!("its code is killed by signal {number}")),
        ("overrun", _) => Answer::Refused(Kind::Crash, OVERRUN.to_owned()),
        _ => Answer::Refused(Kind::Nonsense, format!("its code prints without `Lwrite`: {}", clip(line, 100))),
    }
}

impl Implementation for Native {
    fn ask(&self, requests: &[Request<'_>], mode: Mode) -> Result<Vec<Reply>, CannotStart> {
        let mut replies = Vec::new();
        for batch in requests.chunks(PROGRAMS_PER_LINK) {
            let answers = match self.answer(batch, mode) {
                Err(CourseError::Stopped) => break,
                answers => answers.map_err(|error| CannotStart(error.to_string()))?,
            };
            let is_whole = answers.len() == batch.len();
            replies.extend(answers.into_iter().map(Reply::from));
            if !is_whole {
                break;
            }
        }
        Ok(replies)
    }

    fn batch_size(&self) -> usize {
        if self.needs_to_be_alone.load(Relaxed) { 1 } else { PROGRAMS_PER_LINK }
    }
}
