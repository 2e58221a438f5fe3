//! The list that a report opens with: a line for each distinct bug, in its author's terms.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{Counterexample, PropertyReport};
use crate::engine::{self, Culprit, Diagnosis, Judged, Pattern};
use crate::notation::constructors::Host;
use crate::property::{Kind, Language, Part, Spec};
use crate::run::Run;
use crate::subject::Place;
use crate::term::{Constructor, ConstructorSet, Term};
use crate::text::{clip, counted, join};

/// The most related places that one fault has.
const MOST_RELATED: usize = 3;

#[derive(Clone, Serialize)]
pub(crate) struct Fault {
    pub summary: String,
    pub property: String,
    /// Its counterexample's.
    pub file: Option<String>,
    pub place: Option<Place>,
    pub related: Vec<Related>,
    /// Whether the function refuses every case.
    pub unwritten: bool,
}

/// Code that may hold the bug, besides its place.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Related {
    pub name: String,
    pub place: Place,
}

impl Fault {
    pub(super) fn of(found: &Counterexample) -> Self {
        Self {
            summary: found.summary(),
            property: found.property.clone(),
            file: found.file.clone(),
            place: found.place.clone(),
            related: found.related.clone(),
            unwritten: found.unwritten,
        }
    }
}

pub(crate) fn of(properties: &[PropertyReport]) -> Vec<Fault> {
    counterexamples(properties).into_iter().map(Fault::of).collect()
}

/// One for each fault, those of the lowest layer first.
pub(super) fn counterexamples(properties: &[PropertyReport]) -> Vec<&Counterexample> {
    let mut layered: Vec<&PropertyReport> = properties.iter().collect();
    layered.sort_by_key(|property| property.layer);
    layered.into_iter().flat_map(|property| &property.counterexamples).filter(|found| found.follows.is_none()).collect()
}

impl Counterexample {
    pub fn summary(&self) -> String {
        match &self.summary {
            Some(summary) => summary.clone(),
            None if self.program.is_empty() => self.meaning.clone(),
            None => format!("on `{}`, {}", clip(&self.program, 60), self.meaning),
        }
    }

    /// Says what is wrong and where. The constructors are known to the subject's author by these `names`.
    pub(super) fn diagnose(&mut self, spec: &Spec, fault: &engine::Fault, names: &BTreeMap<u8, String>) {
        let diagnosis = &fault.widened(fault.main());
        let culprit = match diagnosis.culprit {
            Culprit::Constructor(bit) => constructors(spec.lang, ConstructorSet::of_bit(bit)).next(),
            _ => None,
        };
        self.topic = join([Some(&*spec.name), culprit.map(|it| it.name)].into_iter().flatten(), ": ");
        self.unwritten = diagnosis.culprit == Culprit::Everything
            && spec.only_fault.is_none()
            && matches!(self.kind, Kind::Error | Kind::Crash);
        let helper = diagnosis.helpers.first().filter(|it| Some(&it.place) == diagnosis.instead.as_ref());
        let missing_from = diagnosis.missing_from.as_ref().filter(|_| self.kind == Kind::Error);
        let place = diagnosis.instead.as_ref().or(diagnosis.place.as_ref()).filter(|_| !diagnosis.is_guess);
        self.place = missing_from.or(place).cloned();
        self.related = candidates(spec.lang, diagnosis, self.place.as_ref());
        self.summary = self.sentence(spec, diagnosis, culprit).map(|mut summary| {
            let named = |bit| {
                names
                    .get(&bit)
                    .cloned()
                    .or_else(|| Some(constructors(spec.lang, ConstructorSet::of_bit(bit)).next()?.name.to_owned()))
            };
            if let Pattern::Naming(user, _) = diagnosis.pattern {
                summary.extend(names.get(&user).map(|user| format!(", where that type is in `{user}`")));
            }
            let others = diagnosis.alike | helper.map_or(ConstructorSet::EMPTY, |it| it.callers & fault.blamed());
            let others = Vec::from_iter(
                (others - culprit.into_iter().collect())
                    .bits()
                    .filter_map(named)
                    .filter(|it| Some(it) != self.spelt.as_ref())
                    .map(|it| format!("`{it}`")),
            );
            summary.extend((!others.is_empty()).then(|| format!("; the same goes for {}", join(&others, ", "))));
            summary.extend(
                helper
                    .filter(|_| !diagnosis.is_guess && helper.is_some_and(|it| it.size > 0))
                    .map(|it| format!("; the work is done by `{}`", it.name)),
            );
            summary.extend(missing_from.zip(culprit).map(|(_, it)| format!("; it has no clause for `{}`", it.name)));
            summary
        });
    }

    fn sentence(&self, spec: &Spec, diagnosis: &Diagnosis, culprit: Option<&Constructor>) -> Option<String> {
        let (function, symptom) = (self.function.as_deref(), &self.symptom);
        let it = function.map_or(format!("the {}", spec.part.name()), |function| format!("`{function}`"));
        Some(match diagnosis.culprit {
            _ if spec.symmetric => return None,
            Culprit::Unknown => return None,
            Culprit::Everything if self.unwritten => {
                format!("{it} is not written yet: whatever it is given, it {symptom}")
            }
            Culprit::Everything => {
                spec.only_fault.map_or(format!("{it} fails whatever it is given; here it {symptom}"), str::to_owned)
            }
            Culprit::Chance => format!("{it} {symptom}"),
            Culprit::Name => format!("{it} {symptom}, because of how a name is spelt"),
            Culprit::Depth(levels) => format!("{it} {symptom}, on a case that is nested {levels} deep"),
            Culprit::Size(_) => format!("{it} {symptom}, on a case of {}", counted(self.nodes as u64, "node")),
            Culprit::Unshrunk => format!(
                "{it} {symptom}, on a case of {} that could not be shrunk in time",
                counted(self.nodes as u64, "node")
            ),
            Culprit::Constructor(_) | Culprit::Emptiness => {
                // A function of statements cannot be applied to the expression that is at fault.
                let is_inner =
                    matches!(diagnosis.pattern, Pattern::Node(bit, _) if !spec.shape.head_set().contains_bit(bit));
                let function = function.filter(|_| !is_inner && self.spelt.is_none());
                let pattern =
                    self.spelt.clone().unwrap_or_else(|| written(spec.lang, &diagnosis.pattern, function.is_some()));
                let when = match (&diagnosis.pattern, diagnosis.long_run) {
                    (_, Some(steps)) => format!(" in a run of {}", counted(steps, "step")),
                    _ if !diagnosis.hiding.is_empty() => " when a name hides another".into(),
                    (Pattern::Node(_, parts), _) if parts.contains(&Pattern::Effects) => {
                        " when an operand has an effect".into()
                    }
                    _ => String::new(),
                };
                let is_news = |rule: &&String| {
                    self.spelt.is_none() && culprit.is_none_or(|it| !rule.eq_ignore_ascii_case(it.name))
                };
                let rule = self
                    .explanation
                    .rule
                    .as_ref()
                    .filter(is_news)
                    .map_or(String::new(), |rule| format!(" (rule {rule})"));
                match function {
                    Some(function) => format!("`{function} {}` {symptom}{when}{rule}", clip(&pattern, 100)),
                    None => format!("on `{}`, {it} {symptom}{when}{rule}", clip(&pattern, 100)),
                }
            }
        })
    }
}

/// The code that may hold the bug, besides the `place` that is given: helpers, and the clauses of a guess.
fn candidates(lang: &Language, diagnosis: &Diagnosis, place: Option<&Place>) -> Vec<Related> {
    let clause = |set, place: &Option<Place>| Some((constructors(lang, set).next()?.name.to_owned(), place.clone()?));
    let own = clause(diagnosis.blamed(), &diagnosis.place);
    let clauses = own.into_iter().chain(diagnosis.rivals.iter().filter_map(|it| clause(it.constructors, &it.place)));
    let helpers = diagnosis.helpers.iter().map(|it| (it.name.clone(), it.place.clone()));
    let mut related: Vec<Related> = Vec::new();
    for (name, at) in helpers.chain(clauses.filter(|_| diagnosis.is_guess)) {
        if place != Some(&at) && related.len() < MOST_RELATED && related.iter().all(|it| it.place != at) {
            related.push(Related { name, place: at });
        }
    }
    related
}

fn constructors(lang: &Language, set: ConstructorSet) -> impl Iterator<Item = &'static Constructor> {
    let with_bit = |bit| lang.grammar().0.iter().chain(&lang.instructions().0).copied().find(|it| it.bit == bit);
    set.bits().filter_map(with_bit)
}

/// In the course's constructor notation, with `_` for a hole.
fn written(lang: &Language, pattern: &Pattern, as_argument: bool) -> String {
    let host = lang.notation.host;
    let each = |parts: &[Pattern], as_argument, separator| {
        join(parts.iter().map(|part| written(lang, part, as_argument)), separator)
    };
    let bracketed = |text: String| if as_argument { format!("({text})") } else { text };
    match pattern {
        Pattern::Hole | Pattern::OddName | Pattern::Effects => "_".to_owned(),
        Pattern::Naming(_, of) => written(lang, of, as_argument),
        Pattern::Int(n @ ..0) => bracketed(n.to_string()),
        Pattern::Int(n) => n.to_string(),
        Pattern::Bool(truth) => host.text(&Term::Bool(*truth)),
        Pattern::List(items) => format!("[{}]", each(items, false, if host == Host::Haskell { ", " } else { "; " })),
        Pattern::Tuple(parts) => format!("({})", each(parts, false, ", ")),
        Pattern::Node(bit, fields) => {
            let Some(head) = constructors(lang, ConstructorSet::of_bit(*bit)).next() else { return "_".to_owned() };
            match (&fields[..], host) {
                ([], _) if head.sort.is_token => format!("{:?}", head.name),
                ([], _) => head.name.to_owned(),
                (_, Host::Haskell) | ([_], _) => bracketed(format!("{} {}", head.name, each(fields, true, " "))),
                _ => bracketed(format!("{} ({})", head.name, each(fields, false, ", "))),
            }
        }
    }
}

/// What the subject does wrong, to follow its name.
pub(super) fn symptom(spec: &Spec, judged: &Judged, kind: Kind) -> String {
    let exits = (judged.expected.exit, judged.actual.as_ref().map_or(0, |actual| actual.exit));
    // GHC adds a call stack to the message of an `error`.
    let first_line = judged.complaint.as_deref().and_then(|complaint| complaint.lines().next());
    let said = first_line.and_then(|line| line.split(" CallStack (").next()).map(|line| clip(line, 80));
    let of_a_run = match kind {
        Kind::WrongExit if spec.jumps => {
            return match exits {
                (0, _) => "jumps when it should not",
                (_, 0) => "does not jump when it should",
                _ => "jumps to the wrong place",
            }
            .to_owned();
        }
        Kind::WrongExit if spec.part == Part::Machine => "leaves the program counter wrong",
        Kind::WrongExit => "ends in the wrong place",
        // A toolchain's programs print their variables.
        Kind::WrongState if spec.part == Part::Toolchain => "prints the wrong output",
        Kind::WrongState => "ends in the wrong state",
        Kind::WrongOutput => "prints the wrong output",
        Kind::WrongValue => "leads to the wrong value",
        Kind::WrongStack => "leaves the wrong stack",
        Kind::Stuck => "gets stuck",
        Kind::Loops | Kind::OutOfFuel => "does not end",
        Kind::NotStuck => "runs on where the program has no meaning",
        Kind::LostDivergence if judged.actual.as_ref().is_some_and(Run::is_stuck) => "gets stuck",
        Kind::LostDivergence if exits.1 != 0 => "ends in the wrong place",
        Kind::LostDivergence => "stops where it should loop for ever",
        Kind::Error => return format!("fails with `{}`", said.unwrap_or_default()),
        Kind::Rejected => {
            // After its first step, a build is given the compiler's code and not the program.
            let step = first_line.and_then(|line| line.split_once(": ")).map(|(step, _)| step);
            return match step.filter(|step| step.starts_with("step ") && !step.starts_with("step 1 ")) {
                Some(step) => format!("gives code that {step} rejects"),
                None => "rejects a valid program".to_owned(),
            };
        }
        Kind::CompilerCrash => return "crashes while it compiles".to_owned(),
        Kind::Crash if spec.part == Part::Toolchain => "crashes",
        Kind::Crash => return "crashes".to_owned(),
        Kind::Timeout => return "hangs".to_owned(),
        Kind::Memory => return "fills memory".to_owned(),
        Kind::StackOverflow => return "overflows its stack".to_owned(),
        Kind::Flood => return "prints without end".to_owned(),
        Kind::Nonsense => return "gives an answer that cannot be read".to_owned(),
        Kind::Flaky => return "answers differently to the same case".to_owned(),
    };
    match spec.part {
        Part::Compiler | Part::Toolchain => format!("gives code that {of_a_run}"),
        Part::Interpreter | Part::Machine => of_a_run.to_owned(),
    }
}
