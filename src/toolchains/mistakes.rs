//! Tells a mistake in a description from a fault of the compiler.

use std::path::Path;

use super::description::{Author, Key};
use super::outcome::Outcome;
use super::program::Program;
use super::runner::Halt;
use super::symptoms::speaks_of_syntax;
use super::{Toolchain, opening};
use crate::languages::proc::{Feature, named};
use crate::property::Kind;
use crate::term::{Case, Term};
use crate::text::{clip, join};

impl Toolchain<'_> {
    /// After a failure, while no program has worked yet: ends the run if even the least one prints nothing.
    pub(super) fn ensure_something_works(
        &self,
        run: impl FnOnce(&Program<'_>) -> Result<Outcome, Halt>,
    ) -> Result<(), Halt> {
        let is_settled = self.is_trusted || !self.record.learnt().proven_keys.is_empty();
        let Some(least) = self.target.program(&opening::least()).filter(|_| !is_settled) else { return Ok(()) };
        let outcome = run(&least)?;
        let first = match &outcome.failure {
            None if outcome.printed.len() == 1 => return Ok(()),
            None => vec!["output"],
            Some(_) if outcome.printed == least.output => vec!["any_exit_code"],
            // A compiler that speaks of syntax has been reached, and has read the file.
            Some(failure) if speaks_of_syntax(&outcome.said) => vec![Key::Write.name(), failure.key],
            Some(failure) => vec![failure.key, Key::Write.name()],
        };
        let mut keys: Vec<&str> = first;
        keys.extend(self.unproven(&least).into_iter().filter(|key| *key != Key::Write.name()));
        Err(Halt::CannotStart(self.mistake(&keys, &least, &outcome)))
    }

    /// The templates in `program` that are given by someone who could be wrong, and that have never worked.
    pub(super) fn unproven<'p>(&self, program: &Program<'p>) -> Vec<&'p str> {
        let (keys, learnt) = (&self.target.description.keys, self.record.learnt());
        let is_doubtful = |key: &&str| {
            keys.is_given(key) && keys.author(key) != Author::Standard && !learnt.proven_keys.contains(*key)
        };
        program.templates.iter().map(|template| template.key.as_str()).filter(is_doubtful).collect()
    }

    /// The message for a failing `case` that is rejected, and has a template of the user's own that has never worked.
    pub fn rejected_template(&self, case: &Case<Term>) -> Option<String> {
        let (program, keys) = (self.target.program(case)?, &self.target.description.keys);
        let outcome = self.outcome_of(&program)?;
        // Without a build, a rejection cannot be told from a crash.
        let builds = self.commands().is_some_and(|commands| !commands.build.is_empty());
        outcome.failure.as_ref().filter(|it| it.kind == Kind::Rejected || !builds && it.is_refusal)?;
        let mut suspects = self.unproven(&program);
        suspects.retain(|key| keys.author(key) == Author::User);
        (!suspects.is_empty()).then(|| self.mistake(&suspects, &program, &outcome))
    }

    /// The message for a tiny program that failed, most likely because of one of the `keys`.
    fn mistake(&self, keys: &[&str], program: &Program<'_>, outcome: &Outcome) -> String {
        let what = outcome.failure.as_ref().map_or("it prints the wrong numbers", |failure| &failure.why);
        let mut lines =
            vec![format!("{}: check `{}`: a tiny program fails: {what}", self.target.description.name, keys[0])];
        for (label, text) in self.account(program, Some(outcome)) {
            lines.push(format!("  {label:<12} {}", clip(&text, 4000).replace('\n', &format!("\n{:15}", ""))));
        }
        if keys.len() > 1 {
            lines.push(format!(
                "The mistake may also be in {}.",
                join(keys[1..].iter().map(|key| format!("`{key}`")), " or ")
            ));
        }
        lines.push(match self.misplaced_word() {
            Some(word) if keys[0] == "build" || keys[0] == "run" => {
                format!(
                    "The commands run in a fresh folder: for the {word} beside the description, write {{here}}/{word}."
                )
            }
            _ => "If this is a correct program, the compiler is at fault.".to_owned(),
        });
        lines.join("\n")
    }

    /// A word of a command that names a file beside the description, and was probably meant to.
    fn misplaced_word(&self) -> Option<&str> {
        let description = &self.target.description;
        let words = self.commands()?.steps().flat_map(|step| &step.words).map(|word| word.trim_start_matches("./"));
        words
            .filter(|word| *word != description.file)
            .find(|word| Path::new(word).is_relative() && description.here.join(word).is_file())
    }

    /// Names the key of the first tiny program that has failed for each, unless the language has a standard.
    pub(super) fn doubts(&self) -> Vec<String> {
        let (description, mut doubted) =
            (&self.target.description, self.doubted.lock().map_or(Vec::new(), |it| it.clone()));
        doubted.retain(|key| description.keys.author(key) != Author::Standard || key.starts_with("limits."));
        let advice = |key: String| match key.starts_with("limits.") {
            true => format!(
                "a plain program as large as `{key}` allows fails; if that is a limit of the compiler, lower the key"
            ),
            false => format!("a tiny program for `{key}` fails; check that key before you blame the compiler"),
        };
        doubted.into_iter().map(|key| format!("{}: {}", description.name, advice(key))).collect()
    }

    /// Gives the line that turns off the features with which no program has worked.
    pub(super) fn lacking_features(&self) -> Option<String> {
        let (features, learnt) = (&self.target.description.dialect.features, self.record.learnt());
        let has_never_worked = |feature: &Feature| {
            let constructors = named(feature.constructors());
            learnt.suspected.intersects(constructors) && !learnt.proven.intersects(constructors)
        };
        let (lacking, others): (Vec<Feature>, Vec<Feature>) = features.iter().partition(|it| has_never_worked(it));
        let names = join(lacking.iter().map(|feature| feature.name()), " or ");
        (!lacking.is_empty()).then(|| {
            format!(
                "no program with {names} has worked; if the compiler lacks that, put this in the description: {}",
                Feature::line(others)
            )
        })
    }
}
