//! Tells a function that is not written yet from one that is wrong. Templates raise, return a constant, or hand back
//! what they were given.

use super::{BUDGET, Probes};
use crate::courses::Task;
use crate::generate::Rng;
use crate::subject::Answer;
use crate::term::{Case, ConstructorSet, Term};

const SAMPLES: usize = 60;
/// What a template's exception says, in lower case and without spaces.
const PLACEHOLDERS: [&str; 6] =
    ["prelude.undefined", "notimplemented", "notyet", "unimplemented", "todo", "doesnotdefine"];

/// Why a function does nothing, whatever it is given.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(in crate::courses) enum Idle {
    Unwritten,
    /// It needs this other function, which is not written.
    Waiting(String),
}

impl Probes<'_> {
    /// `unwritten` has the functions below this one that are not written.
    pub fn idleness(&self, task: &Task, unwritten: &[&Task]) -> Option<Idle> {
        let cases = self.samples(task.property)?;
        let answers = self.answers(task.property, &cases);
        let is_idle =
            answers.len() == cases.len() && cases.iter().zip(&answers).all(|(c, a)| does_nothing(c, a, &answers[0]));
        let words = task.file.as_ref().filter(|_| is_idle)?.words(task.bare_name());
        if let Some(lower) =
            unwritten.iter().find(|lower| lower.bare_name() != task.bare_name() && words.contains(lower.bare_name()))
        {
            return Some(Idle::Waiting(lower.function.clone()));
        }
        let said = |answer: &Answer| match answer {
            Answer::Refused(_, why) => why.to_lowercase().replace([' ', '_'], ""),
            _ => String::new(),
        };
        let is_placeholder = answers.iter().map(said).all(|why| PLACEHOLDERS.iter().any(|word| why.contains(word)));
        // A function that is written may still fail on every case, as one does that lacks its base case.
        let constructors = self.lang.grammar().0.iter().chain(&self.lang.instructions().0);
        let is_begun = words.contains("iexec") && task.property == "exec"
            || constructors.filter(|constructor| words.contains(constructor.name)).count() > 1
            || said(answers.first()?).contains("musthavethetype");
        (is_placeholder || !is_begun).then_some(Idle::Unwritten)
    }

    /// Small cases on which the reference halts.
    fn samples(&self, name: &str) -> Option<Vec<Case<Term>>> {
        let (property, mut rng) = (self.property(name)?.0, Rng::new(0));
        let (spec, config) = (property.spec(), property.spec().config(ConstructorSet::EMPTY, Some(16), true));
        let drawn = (0..4 * SAMPLES)
            .map(|at| rng.with_choices(at % 8, &mut Vec::new(), |choices| property.draw(choices, &config)));
        let is_plain = |case: &Case<Term>| {
            let run = property.expected(case, BUDGET);
            run.halted() && spec.admits(&run) && run.width < 32
        };
        Some(drawn.filter(is_plain).take(SAMPLES).collect())
    }
}

fn does_nothing(case: &Case<Term>, answer: &Answer, first: &Answer) -> bool {
    match (answer, first) {
        (Answer::Refused(..), Answer::Refused(..)) => true,
        (Answer::Code(code), Answer::Code(first)) => code == first,
        (Answer::Ran(run), Answer::Ran(first)) => {
            let keeps_state = run.state.is_empty() || run.state == case.state;
            let keeps_stack = run.stack.is_empty() || run.stack == case.stack;
            keeps_state && keeps_stack && run.output.is_empty() && run.value == first.value
        }
        _ => false,
    }
}
