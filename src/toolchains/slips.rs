//! Tries a description on tiny programs, so that a slip in it is not taken for a fault of the compiler.

use std::collections::BTreeSet;

use super::Toolchain;
use super::joined::Joined;
use super::key_checks::{KeyCheck, Sort, case, key_checks};
use super::keys::Author;
use super::program::Program;
use super::runner::{Halt, Outcome, Wait};
use super::symptoms::speaks_of_syntax;
use crate::property::Kind;
use crate::term::{Case, ConstructorSet, Term};

/// A tiny program that fails, and not plainly because of the description.
pub(super) struct Doubt {
    pub key: String,
    pub case: Case<Term>,
    pub outcome: Outcome,
}

/// The error is a slip that makes a campaign pointless. No program has a constructor of those to do `without`.
pub(super) fn check(toolchain: &Toolchain, without: ConstructorSet) -> Result<Vec<Doubt>, Halt> {
    let written = |check: KeyCheck| {
        let cases = check.programs.iter().filter_map(|text| case(text));
        let cases = cases.filter(|case| !case.program.constructors().intersects(without));
        let examples = cases.filter_map(|case| Some(Example { program: toolchain.program(&case)?, case }));
        let is_telling =
            |example: &Example<'_>| check.sort == Sort::Setting || example.program.keys.contains(&*check.key);
        let examples: Vec<Example<'_>> = examples.filter(is_telling).collect();
        (check, examples)
    };
    let checks: Vec<_> = key_checks(toolchain).into_iter().map(written).collect();
    let mut checker = Checker { toolchain, quick: false, proven: BTreeSet::new(), doubts: Vec::new() };
    checker.in_halves(&checks)?;
    Ok(checker.doubts)
}

struct Example<'t> {
    case: Case<Term>,
    program: Program<'t>,
}

struct Checker<'t> {
    toolchain: &'t Toolchain,
    quick: bool,
    /// The keys of the templates that have worked.
    proven: BTreeSet<&'t str>,
    doubts: Vec<Doubt>,
}

impl<'t> Checker<'t> {
    fn run(&mut self, program: &Program<'t>) -> Result<Outcome, Halt> {
        let outcome = self.toolchain.run(program, Wait { quick: self.quick, until: None })?;
        self.quick |= outcome.kind().is_some_and(Kind::is_runaway);
        if outcome.is_right(program) {
            self.proven.extend(&program.keys);
        }
        Ok(outcome)
    }

    /// Usually one build shows that all is well.
    fn in_halves(&mut self, checks: &[(KeyCheck, Vec<Example<'t>>)]) -> Result<(), Halt> {
        // A standard language's description has no slips, so one failure is all that is worth the builds.
        if self.toolchain.description.keys.is_standard() && !self.doubts.is_empty() {
            return Ok(());
        }
        if let [(check, examples)] = checks {
            return self.one_by_one(check, examples);
        }
        let parts: Vec<_> = checks.iter().flat_map(|(_, examples)| examples).map(|example| &example.program).collect();
        if let Some(joined) = Joined::run(self.toolchain, &parts, None)?.filter(Joined::is_right) {
            self.proven.extend(&joined.program.keys);
            return Ok(());
        }
        let (first, second) = checks.split_at(checks.len() / 2);
        self.in_halves(first).and_then(|()| self.in_halves(second))
    }

    fn one_by_one(&mut self, check: &KeyCheck, examples: &[Example<'t>]) -> Result<(), Halt> {
        let keys = &self.toolchain.description.keys;
        let is_first = self.proven.is_empty() && self.doubts.is_empty();
        let mut failures = Vec::new();
        for example in examples {
            if self.doubts.iter().all(|doubt| doubt.key != check.key && !example.program.keys.contains(&*doubt.key)) {
                let outcome = self.run(&example.program)?;
                failures.extend((!outcome.is_right(&example.program)).then_some((example, outcome)));
            }
        }
        // Without a build, a rejection cannot be told from a crash.
        let builds = !self.toolchain.description.commands.build.is_empty();
        let is_rejection = |outcome: &Outcome| {
            outcome.failure.as_ref().is_some_and(|it| it.kind == Kind::Rejected || !builds && it.is_refusal)
        };
        let rejected = failures.iter().find(|(_, outcome)| is_rejection(outcome));
        let Some((Example { case, program }, outcome)) = rejected.or(failures.first()) else { return Ok(()) };
        let suspects = self.suspects(check, program, outcome);
        let is_written_by = |author| suspects.iter().any(|key| keys.author(key) == author);
        let is_slip = match check.sort {
            _ if is_first => rejected.is_some() || !keys.is_standard(),
            _ if !is_written_by(Author::User) && !is_written_by(Author::Family) => false,
            Sort::Basic => true,
            Sort::Template => rejected.is_some() || failures.len() == examples.len() && is_written_by(Author::User),
            Sort::Setting => rejected.is_some(),
        };
        if is_slip {
            return Err(Halt::CannotStart(self.toolchain.slip(&suspects, program, outcome)));
        }
        self.doubts.push(Doubt { key: check.key.clone(), case: case.clone(), outcome: outcome.clone() });
        Ok(())
    }

    /// The keys that may be wrong, the likeliest first.
    fn suspects(&self, check: &KeyCheck, program: &Program<'t>, outcome: &Outcome) -> Vec<String> {
        let keys = &self.toolchain.description.keys;
        let mut suspects = vec![check.key.as_str()];
        let is_given = |key: &&str| key.starts_with("operators.") || keys.text(key).is_ok_and(|text| text.is_some());
        suspects.extend(program.keys.difference(&self.proven).copied().filter(is_given));
        match &outcome.failure {
            Some(failure) if failure.key == "run" && outcome.printed == program.output => {
                suspects = vec!["any_exit_code"]
            }
            // A compiler that speaks of syntax has been reached, and has read the file.
            Some(failure) if self.proven.is_empty() && speaks_of_syntax(&outcome.said) => suspects.push(failure.key),
            Some(failure) if self.proven.is_empty() => suspects.insert(0, failure.key),
            None if self.proven.is_empty() => suspects.insert(0, "output"),
            _ if check.key == "syntax.write" => suspects.push("syntax.separator"),
            _ if check.key == "syntax.read" => suspects.push("input"),
            _ if check.key == "syntax.assign" => suspects.push("syntax.declare"),
            _ => {}
        }
        let mut seen = BTreeSet::new();
        suspects.into_iter().filter(|key| seen.insert(*key)).map(str::to_owned).collect()
    }
}
