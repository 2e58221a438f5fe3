//! The list that a report opens with: a line for each distinct bug, in its author's terms.

use serde::{Deserialize, Serialize};

use super::{Counterexample, PropertyReport};
use crate::engine::{self, Aspect, Circumstance, Culprit, Diagnosis, Helpers, Judged, Pattern};
use crate::notation::constructors::Host;
use crate::property::{Kind, Language, Part, Spec};
use crate::run::Run;
use crate::subject::{Helper, Place};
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

/// Code that may hold a fault's slip, besides its place.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Related {
    pub name: String,
    pub place: Place,
}

pub(crate) fn of(properties: &[PropertyReport]) -> Vec<Fault> {
    let fault = |found: &Counterexample| Fault {
        summary: found.summary(),
        property: found.property.clone(),
        file: found.file.clone(),
        place: found.place.clone(),
        related: found.related.clone(),
        unwritten: found.unwritten,
    };
    counterexamples(properties).into_iter().map(fault).collect()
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

    /// Says what is wrong, by a diagnosis that covers all the findings of its fault.
    pub(super) fn diagnose(&mut self, spec: &Spec, diagnosis: &Diagnosis) {
        let symptom = match (diagnosis.aspect, diagnosis.circumstance) {
            (Some(Aspect::Control), _) if self.kind == Kind::WrongState => {
                "goes on at the wrong instruction".to_owned()
            }
            (Some(Aspect::Effects), _) => format!("{} when an operand has an effect", self.symptom),
            (_, Some(Circumstance::Bound)) => format!("{} when the variable already has a value", self.symptom),
            (_, Some(Circumstance::Unbound)) => format!("{} when the variable is new", self.symptom),
            (_, Some(Circumstance::Repeated)) => format!("{} when more than one is run", self.symptom),
            _ => self.symptom.clone(),
        };
        let function = self.function.as_deref();
        let it = function.map_or(format!("the {}", spec.part.name()), |function| format!("`{function}`"));
        let culprit = constructors(spec.lang, diagnosis.culprit_mask()).next().map(|constructor| constructor.name);
        self.topic = join([Some(&*spec.name), culprit].into_iter().flatten(), ": ");
        self.place = diagnosis.branch.clone().or_else(|| diagnosis.place.clone());
        self.unwritten = diagnosis.culprit == Culprit::Everything
            && spec.only_fault.is_none()
            && matches!(self.kind, Kind::Error | Kind::Crash);
        self.summary = match diagnosis.culprit {
            Culprit::Unknown => None,
            _ if spec.symmetric => None,
            Culprit::Everything if self.unwritten => {
                Some(format!("{it} is not written yet: whatever it is given, it {symptom}"))
            }
            Culprit::Everything => Some(
                spec.only_fault.map_or(format!("{it} fails whatever it is given; here it {symptom}"), str::to_owned),
            ),
            Culprit::Chance => Some(format!("{it} {symptom}")),
            Culprit::Name => Some(format!("{it} {symptom}, because of how a name is spelt")),
            Culprit::Size(_) | Culprit::Unshrunk => {
                Some(format!("{it} {symptom}, on a case of {}", counted(self.nodes as u64, "node")))
            }
            Culprit::Constructor(_) | Culprit::Emptiness => {
                // A function of statements cannot be applied to the expression that is at fault.
                let takes_it =
                    matches!(diagnosis.pattern, Pattern::Node(bit, _) if spec.shape.head_set().contains_bit(bit));
                let function = function.filter(|_| takes_it || diagnosis.culprit == Culprit::Emptiness);
                let pattern =
                    self.spelt.clone().unwrap_or_else(|| written(spec.lang, &diagnosis.pattern, function.is_some()));
                let flag = diagnosis.jump_if.map(|flag| spec.lang.notation.host.text(&Term::Bool(flag)));
                let call = join([function, Some(&pattern), flag.as_deref()].into_iter().flatten(), " ");
                let rule = self
                    .explanation
                    .rule
                    .as_ref()
                    .filter(|rule| culprit.is_none_or(|name| !rule.eq_ignore_ascii_case(name)));
                let rule = rule.map_or(String::new(), |rule| format!(" (rule {rule})"));
                let twins = match diagnosis.twins - (diagnosis.culprit_mask() | diagnosis.pattern.constructors()) {
                    ConstructorSet::EMPTY => String::new(),
                    others => format!("; the same goes for {}", quoted(spec.lang, others)),
                };
                Some(match function {
                    Some(_) => format!("`{}` {symptom}{rule}{twins}", clip(&call, 100)),
                    None => format!("on `{}`, {it} {symptom}{rule}{twins}", clip(&call, 100)),
                })
            }
        };
    }

    /// Says that the fault is in a helper, if it is, and which other clauses that breaks.
    pub(super) fn lay_to_helper(&mut self, spec: &Spec, fault: &engine::Fault, helpers: &Helpers) {
        let (Some(helper), Some(summary)) = (&helpers.blamed, &mut self.summary) else { return };
        let named = fault.main().culprit_mask() | fault.main().twins;
        let unnamed = (fault.culprits() & helper.callers) - named;
        let (others, name) = (quoted(spec.lang, unnamed), &helper.name);
        *summary += &match (unnamed.len(), named.len()) {
            (0, _) => format!("; its work is done by `{name}`"),
            (1, 1) => format!("; {others} fails too, and both call `{name}`"),
            (1, _) => format!("; {others} fails too, and all call `{name}`"),
            _ => format!("; {others} fail too, and all call `{name}`"),
        };
        self.place = helpers.is_sure.then(|| helper.place.clone());
    }

    /// Names the first of the `suspects` that are not at its place.
    pub(super) fn relate(&mut self, mut suspects: Vec<Helper>) {
        suspects.retain(|helper| self.place.as_ref() != Some(&helper.place));
        let related = suspects.into_iter().take(MOST_RELATED).map(|Helper { name, place, .. }| Related { name, place });
        self.related = related.collect();
    }
}

fn quoted(lang: &Language, mask: ConstructorSet) -> String {
    join(constructors(lang, mask).map(|constructor| format!("`{}`", constructor.name)), ", ")
}

fn constructors(lang: &Language, mask: ConstructorSet) -> impl Iterator<Item = &'static Constructor> {
    let with_bit = |bit| lang.grammar().0.iter().chain(&lang.instructions().0).copied().find(|it| it.bit == bit);
    mask.bits().filter_map(with_bit)
}

/// In the course's constructor notation, with `_` for a hole.
fn written(lang: &Language, pattern: &Pattern, as_argument: bool) -> String {
    let host = lang.notation.host;
    let each = |parts: &[Pattern], as_argument, separator| {
        join(parts.iter().map(|part| written(lang, part, as_argument)), separator)
    };
    let bracketed = |text: String| if as_argument { format!("({text})") } else { text };
    match pattern {
        Pattern::Hole | Pattern::OddName | Pattern::Acting => "_".to_owned(),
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
        Kind::Rejected => return "rejects a valid program".to_owned(),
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
