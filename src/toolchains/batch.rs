//! Answers many requests with few builds: cases are joined into one program, which is split if it fails.
//!
//! No failure is dropped. Each is traced to a case that fails alone, or to a program that fails only joined, or is
//! put down to a limit that the toolchain states or to its not bearing company.

use std::ops::Range;

use super::Toolchain;
use super::joined::{join, length_within};
use super::outcome::Outcome;
use super::program::Program;
use super::runner::{Halt, Runner, Wait};
use crate::property::Kind;
use crate::subject::{Answer, CannotStart, Mode, Reply, Request};

/// A batch ends after this many failures. Each costs builds, and the campaign steers round a fault once it knows of it.
const MOST_FAILURES: usize = 3;
/// A smaller batch is not worth a second program for its cases without jumps.
const FULL_BATCH: usize = 100;
/// The most builds spent on leaving cases out of a joined program that fails. The shrinker goes on from there.
const MOST_REDUCTIONS: usize = 24;
const IN_COMPANY: &str = "it failed while another program was being built or run, and passed alone";

pub(super) fn answer(
    toolchain: &Toolchain<'_>,
    runner: &Runner,
    requests: &[Request<'_>],
    mode: Mode,
) -> Result<Vec<Reply>, CannotStart> {
    let programs: Vec<_> = requests.iter().map(|request| toolchain.target.program(request.case)).collect();
    let members: Vec<Member<'_>> =
        (0..).zip(&programs).filter_map(|(at, it)| Some(Member { at, program: it.as_ref()? })).collect();
    let unwritten = || Answer::NotJudged("the description cannot write it".to_owned()).into();
    let replies = programs.iter().map(|program| program.is_none().then(unwritten)).collect();
    let mut batch = Batch { toolchain, runner, mode, replies, passed: vec![false; requests.len()], failures: 0 };
    match batch.settle_all(&members) {
        Err(Stop::Halt(Halt::CannotStart(why))) => return Err(CannotStart(why)),
        Err(Stop::Halt(Halt::Abandoned { may_hang: true })) if !crate::interrupt::requested() => {
            if let Some(unanswered) = batch.replies.iter_mut().find(|reply| reply.is_none()) {
                *unanswered = Some(Answer::Stalled.into());
            }
        }
        _ => {}
    }
    Ok(batch.replies.into_iter().map_while(|reply| reply).collect())
}

#[derive(Clone, Copy)]
struct Member<'a> {
    /// Its place among the requests.
    at: usize,
    program: &'a Program<'a>,
}

enum Stop {
    Halt(Halt),
    /// The failures found are all that the asker needs for now.
    Enough,
}

impl From<Halt> for Stop {
    fn from(halt: Halt) -> Self {
        Self::Halt(halt)
    }
}

struct Batch<'t, 'f> {
    toolchain: &'t Toolchain<'f>,
    runner: &'t Runner,
    mode: Mode,
    replies: Vec<Option<Reply>>,
    passed: Vec<bool>,
    failures: usize,
}

type Ran<'t> = (Program<'t>, Outcome);

impl<'t> Batch<'t, '_> {
    fn settle_all(&mut self, members: &[Member<'_>]) -> Result<(), Stop> {
        let may_join = match self.mode {
            Mode::Batch { .. } => true,
            Mode::Quick { .. } => !self.toolchain.record.learnt().joining_hides_fault,
            Mode::Isolated { .. } => false,
        };
        // A replay, or a second try before shrinking.
        if let (Mode::Batch { .. }, [only]) = (self.mode, members) {
            return self.study(*only);
        }
        let mut rest = members;
        while !rest.is_empty() {
            let (group, later) = rest.split_at(if may_join { self.fitting(rest) } else { 1 });
            self.settle(group)?;
            rest = later;
        }
        match self.mode {
            Mode::Batch { .. } if self.toolchain.target.description.limits.cases > 1 => self.try_apart(members),
            _ => Ok(()),
        }
    }

    /// Answers for one member. If it fails, finds out whether cases like it may be joined while it is shrunk.
    fn study(&mut self, member: Member<'_>) -> Result<(), Stop> {
        if !self.alone(member)? {
            let copies = [member; 16];
            let copies = &copies[..self.fitting(&copies)];
            let joined = if copies.len() > 1 { self.run_joined(copies)? } else { None };
            self.toolchain.record.learnt().joining_hides_fault =
                joined.is_some_and(|(program, it)| it.is_right(&program));
        }
        Ok(())
    }

    /// A joined program hides the faults of a program that is small, or has no jumps, or starts or ends in some way.
    /// So one member that has passed is run again alone, and those without jumps as a program of their own.
    fn try_apart(&mut self, members: &[Member<'_>]) -> Result<(), Stop> {
        let passed: Vec<Member<'_>> = members.iter().copied().filter(|member| self.passed[member.at]).collect();
        let straight: Vec<Member<'_>> = passed.iter().copied().filter(|member| member.program.is_straight).collect();
        if let Some(middle) = passed.get(passed.len() / 2) {
            self.alone(*middle)?;
        }
        if members.len() >= FULL_BATCH && (1..passed.len()).contains(&straight.len()) {
            self.settle(&straight[..self.fitting(&straight)])?;
        }
        Ok(())
    }

    /// How many of the first `members` go into one program. A tenth is left for printing the variables at its end.
    fn fitting(&self, members: &[Member<'_>]) -> usize {
        let limits = &self.toolchain.target.description.limits;
        let most_nodes = self.toolchain.record.learnt().joined_nodes.min(limits.nodes) * 9 / 10;
        let (mut nodes, mut steps) = (0, 0);
        let fits = |member: &&Member<'_>| {
            (nodes, steps) = (nodes + member.program.nodes, steps + member.program.steps());
            nodes <= most_nodes && steps <= limits.steps * 9 / 10
        };
        members.iter().take(limits.cases).take_while(fits).count().max(1)
    }

    fn run(&self, program: &Program<'_>, quick: bool, alone: bool) -> Result<Outcome, Halt> {
        let alone =
            alone || matches!(self.mode, Mode::Isolated { .. }) || self.toolchain.record.learnt().is_one_at_a_time;
        let outcome = self.runner.run(
            &self.toolchain.target.description,
            program,
            Wait { quick, alone, until: self.mode.deadline() },
        )?;
        self.toolchain.record.note(program, &outcome);
        Ok(outcome)
    }

    /// `None` if the language's limits forbid the joined program.
    fn run_joined(&self, group: &[Member<'_>]) -> Result<Option<Ran<'t>>, Halt> {
        let parts: Vec<&Program<'_>> = group.iter().map(|member| member.program).collect();
        let Some(program) = join(&self.toolchain.target.description, &parts) else { return Ok(None) };
        // Nobody is blamed for this time-out, so a short one will do.
        self.run(&program, true, false).map(|outcome| Some((program, outcome)))
    }

    /// Answers for each member of `group`, and says whether all passed.
    fn settle(&mut self, group: &[Member<'_>]) -> Result<bool, Stop> {
        match group {
            [] => return Ok(true),
            [only] => return self.alone(*only),
            _ => {}
        }
        let joined = self.run_joined(group)?;
        let parts = match &joined {
            Some((program, outcome)) if outcome.is_right(program) => {
                group.iter().for_each(|member| self.pass(*member));
                return Ok(true);
            }
            Some((program, outcome)) if !outcome.is_a_stated_limit(program) => {
                self.read_off(group, program, outcome)?
            }
            _ => vec![0..group.len() / 2, group.len() / 2..group.len()],
        };
        let mut all_pass = true;
        for part in parts {
            all_pass &= self.settle(&group[part])?;
        }
        match joined.filter(|(program, outcome)| all_pass && !outcome.is_a_stated_limit(program)) {
            Some(joined) if group.iter().all(|member| self.passed[member.at]) => self.fails_only_joined(group, joined),
            _ => Ok(all_pass && group.iter().all(|member| self.passed[member.at])),
        }
    }

    fn pass(&mut self, member: Member<'_>) {
        self.passed[member.at] = true;
        self.replies[member.at] = Some(Answer::Ran(Box::new(member.program.as_run(&member.program.output))).into());
    }

    /// Answers for the members whose share of a failing program's output tells enough, and gives the others in parts.
    fn read_off(
        &mut self,
        group: &[Member<'_>],
        joined: &Program<'_>,
        outcome: &Outcome,
    ) -> Result<Vec<Range<usize>>, Stop> {
        let (mut start, mut shares) = (0, Vec::new());
        for member in group.iter().take_while(|_| !self.toolchain.target.description.output.is_exit_code) {
            shares.push(outcome.printed.get(start..start + length_within(member.program)));
            start += length_within(member.program);
        }
        let is_right = |at: &usize| shares[*at] == Some(&group[*at].program.output[..]);
        if outcome.failure.is_some() || outcome.printed.len() != joined.output.len() || shares.is_empty() {
            // The last that looks right may have printed more than its share.
            let sure = (0..shares.len()).take_while(is_right).count().saturating_sub(1);
            group[..sure].iter().for_each(|member| self.pass(*member));
            let (near, rest) = (group.len().min(sure + 2), group.len());
            return Ok(match outcome.failure.is_none() && !shares.is_empty() {
                true => vec![sure..sure + 1, sure + 1..near, near..rest],
                false => vec![sure..sure.midpoint(rest), sure.midpoint(rest)..rest],
            });
        }
        let (right, wrong): (Vec<usize>, Vec<usize>) = (0..group.len()).partition(is_right);
        right.into_iter().for_each(|at| self.pass(group[at]));
        // While shrinking, many are wrong. If the first is so alone too, the join is not to blame for the others.
        // That is not so for one that reads, since a wrong one before it may have left it the wrong input.
        if let (Mode::Quick { .. }, [first, others @ ..]) = (self.mode, &wrong[..]) {
            let passes = self.alone(group[*first]);
            if !matches!(passes, Ok(true) | Err(Stop::Halt(_))) {
                let shown = others.iter().filter_map(|at| Some((group[*at], shares[*at]?)));
                for (member, share) in shown.filter(|(member, _)| member.program.input().is_empty()) {
                    self.replies[member.at] = Some(Answer::Ran(Box::new(member.program.as_run(share))).into());
                }
            }
            return Ok(if passes? { others.iter().map(|at| *at..at + 1).collect() } else { Vec::new() });
        }
        Ok(wrong.into_iter().map(|at| at..at + 1).collect())
    }

    fn alone(&mut self, member: Member<'_>) -> Result<bool, Stop> {
        let (program, quick) =
            (member.program, matches!(self.mode, Mode::Quick { .. } | Mode::Batch { quick: true, .. }));
        let mut outcome = self.run(program, quick, false)?;
        if outcome.is_right(program) {
            self.pass(member);
            return Ok(true);
        }
        self.passed[member.at] = false;
        if outcome.had_company && !outcome.is_a_stated_limit(program) {
            outcome = self.run(program, quick, true)?;
            if outcome.is_right(program) {
                self.toolchain.record.learnt().is_one_at_a_time = true;
                self.replies[member.at] = Some(Answer::NotJudged(IN_COMPANY.to_owned()).into());
                return Ok(false);
            }
        }
        self.toolchain.ensure_something_works(|least| self.run(least, false, true))?;
        self.replies[member.at] = Some(outcome.answer(program).into());
        if outcome.is_a_stated_limit(program) { Ok(false) } else { self.note_failure(program, outcome) }
    }

    /// The members of `group` pass, and the program that joins them did not. Says whether that is excused.
    fn fails_only_joined(&mut self, group: &[Member<'_>], (program, first): Ran<'t>) -> Result<bool, Stop> {
        let again = self.run(&program, first.hangs() && first.has_gone_astray(&program), true)?;
        let (program, outcome, answer) = match (again.is_right(&program), first.kind()) {
            // It had only a short time-out.
            (true, Some(Kind::Timeout)) => return Ok(true),
            (true, _) if first.had_company => {
                self.toolchain.record.learnt().is_one_at_a_time = true;
                self.passed[group[0].at] = false;
                self.replies[group[0].at] = Some(Answer::NotJudged(IN_COMPANY.to_owned()).into());
                return Ok(false);
            }
            (true, _) => {
                (program, first, Answer::Broke(Kind::Flaky, "it failed on one try, and passed on the next".to_owned()))
            }
            (false, _) => {
                let is_worth_it =
                    matches!(self.mode, Mode::Batch { .. }) && !again.kind().is_some_and(Kind::is_runaway);
                let (program, outcome) =
                    if is_worth_it { self.reduce(group, (program, again))? } else { (program, again) };
                self.toolchain.record.keep_joins_below(program.nodes);
                let answer = outcome.answer(&program);
                (program, outcome, answer)
            }
        };
        self.passed[group[0].at] = false;
        self.replies[group[0].at] = Some(Reply { instead: Some(program.case.clone()), ..answer.into() });
        // Each further one would cost as many builds again.
        self.failures = MOST_FAILURES;
        self.note_failure(&program, outcome)
    }

    /// Leaves out ever shorter runs of the members for as long as the rest fail alike.
    fn reduce(&self, group: &[Member<'_>], mut least: Ran<'t>) -> Result<Ran<'t>, Halt> {
        let (mut kept, mut length, mut start) = (group.to_vec(), group.len() / 2, 0);
        for _ in 0..MOST_REDUCTIONS {
            if start >= kept.len() {
                (length, start) = (length / 2, 0);
            }
            length = length.min(kept.len() / 2);
            if length == 0 {
                break;
            }
            let rest = [&kept[..start], &kept[kept.len().min(start + length)..]].concat();
            let is_alike = |(program, it): &Ran<'_>| {
                !it.is_right(program) && !it.is_a_stated_limit(program) && it.kind() == least.1.kind()
            };
            match self.run_joined(&rest) {
                Ok(Some(other)) if is_alike(&other) => (kept, least) = (rest, other),
                Ok(_) => start += length,
                Err(Halt::Abandoned { .. }) => break,
                Err(halt) => return Err(halt),
            }
        }
        Ok(least)
    }

    fn note_failure(&mut self, program: &Program<'_>, outcome: Outcome) -> Result<bool, Stop> {
        self.failures += 1;
        let is_enough = self.failures >= MOST_FAILURES
            || matches!(self.mode, Mode::Quick { .. })
            || outcome.kind().is_some_and(Kind::is_runaway);
        self.toolchain.record.remember(program, outcome);
        if is_enough { Err(Stop::Enough) } else { Ok(false) }
    }
}
