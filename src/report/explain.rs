//! Why a case fails: both traces, the first point at which they part, and the code beside the reference's.

use serde::{Deserialize, Serialize};

use super::cause;
use super::outcome::{place_text, stack_text, state_text};
use crate::engine::{Culprit, Diagnosis, Judged, Oracle};
use crate::property::Part;
use crate::property::{Kind, Language, target_budget};
use crate::run::{Budget, Effect, Event, Run, Stop};
use crate::term::listing::{self, Target};
use crate::term::{Content, Role, Term};
use crate::text::clip;

/// The steps that are kept before the marked one, and after it.
const BEFORE: usize = 120;
const AFTER: usize = 30;
const MOST_LINES: usize = 600;
/// A trace is cut off long before this, so a longer run would add nothing to it.
const MOST_FUEL: u64 = 200_000;

#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct Explanation {
    /// What is wrong, in a sentence.
    pub cause: Option<String>,
    /// The rule of the semantics that the subject breaks.
    #[serde(default)]
    pub rule: Option<String>,
    /// Where the two runs part, which is where the fault shows.
    #[serde(default)]
    pub parting: Option<String>,
    /// The subject's code, or the code that a machine was given.
    pub code: Vec<Line>,
    pub reference_code: Vec<Line>,
    /// The reference side's trace, and the other's if it was run here.
    pub traces: [Vec<Step>; 2],
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Line {
    pub text: String,
    /// Where it jumps to.
    pub target: Option<String>,
    /// Whether the other listing has no such line.
    pub differs: bool,
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Step {
    /// Counted from 1.
    pub number: usize,
    pub text: String,
    /// The instruction's number.
    pub at: Option<usize>,
    pub writes: Option<String>,
    /// How many writes there have been, this step's included. Two traces are in step where this is equal.
    pub written: usize,
    /// The configuration, or the value, after the step.
    pub after: String,
    pub marked: bool,
}

impl Explanation {
    pub(super) fn new(
        oracle: &Oracle<'_>,
        judged: &Judged,
        code: Option<&Term>,
        diagnosis: Option<&Diagnosis>,
    ) -> Self {
        let (property, spec, case) = (oracle.property, oracle.spec(), &judged.case);
        let traced = |budget: Budget| Budget { fuel: budget.fuel.min(MOST_FUEL), ..budget }.traced();
        let expected = property.expected(case, traced(oracle.budget));
        let budget = target_budget(spec, oracle.budget, code.map_or(0, Term::size) as u64, &judged.expected);
        let actual = judged.ran_here.then(|| property.actual(case, code, traced(budget)));

        let given_code = code.or((spec.content == Content::Code).then_some(&case.program));
        let mut code = given_code.map_or(Vec::new(), |code| lines(spec.lang, code));
        let mut reference_code = judged
            .code
            .as_ref()
            .and_then(|_| property.compile(case))
            .map_or(Vec::new(), |code| lines(spec.lang, &code));
        if judged.code.is_some() {
            mark_differences(&mut code, &mut reference_code);
        }
        let sides = [Side::new(&expected), actual.as_ref().map_or_else(Side::default, Side::new)];
        let parting = judged.actual.as_ref().filter(|_| judged.ran_here).and_then(|actual| {
            Parting {
                sides: &sides,
                names: spec.sides,
                kind: judged.kind()?,
                actual,
                expected: &judged.expected,
                code: &code,
            }
            .find()
        });
        let (parting, marks) = parting.map_or((None, [None; 2]), |(text, marks)| (Some(text), marks));
        let blamed = diagnosis.filter(|diagnosis| {
            matches!(diagnosis.culprit, Culprit::Constructor(_))
                && matches!(spec.part, Part::Interpreter | Part::Machine)
        });
        let culprit = blamed.and_then(|diagnosis| diagnosis.pattern.find_in(&case.program));
        let (rule, cause) = match (&judged.code, culprit) {
            (Some(code), _) => (None, cause::in_code(oracle, judged, code)),
            (None, Some(culprit)) => cause::in_rule(oracle, judged, culprit, &expected),
            (None, None) => (None, parting.clone()),
        };
        Self {
            cause,
            rule: rule.map(str::to_owned),
            parting,
            code,
            reference_code,
            traces: [0, 1].map(|side| sides[side].steps(marks[side])),
        }
    }
}

fn lines(lang: &Language, code: &Term) -> Vec<Line> {
    let all = listing::lines(code);
    let mut parents: Vec<Role> = Vec::new();
    let mut line = |line: &listing::Line<'_>| {
        parents.truncate(line.depth);
        let blocks = if parents.last() == Some(&Role::While) { ["test: ", "body: "] } else { ["then: ", "else: "] };
        let label = line.opens.map_or(if line.depth > 0 { "      " } else { "" }, |block| blocks[block.min(1)]);
        parents.push(line.instruction.role());
        let has_blocks = (0..line.instruction.children().len()).any(|field| listing::is_block(line.instruction, field));
        let name =
            || line.instruction.constructor().map_or(String::new(), |constructor| constructor.name.to_lowercase());
        let text = if has_blocks { name() } else { lang.instruction_text(line.instruction) };
        let target = line.target.map(|target| match target {
            Target::Line(place) if place == all.len() => "end".to_owned(),
            Target::Line(place) => place.to_string(),
            Target::Outside(place) => format!("{place}, outside the code"),
            Target::Missing => "no such label".to_owned(),
        });
        Line { text: format!("{}{label}{}", "  ".repeat(line.depth.min(20)), clip(&text, 100)), target, differs: false }
    };
    all.iter().take(MOST_LINES).map(&mut line).collect()
}

/// Marks the lines that are not in the longest common subsequence of the two listings.
fn mark_differences(left: &mut [Line], right: &mut [Line]) {
    let mut common = vec![vec![0u16; right.len() + 1]; left.len() + 1];
    for (i, j) in (0..left.len()).rev().flat_map(|i| (0..right.len()).rev().map(move |j| (i, j))) {
        common[i][j] = if left[i].text == right[j].text {
            common[i + 1][j + 1] + 1
        } else {
            common[i + 1][j].max(common[i][j + 1])
        };
    }
    let (mut i, mut j) = (0, 0);
    while i < left.len() || j < right.len() {
        if i < left.len() && j < right.len() && left[i].text == right[j].text {
            (i, j) = (i + 1, j + 1);
        } else if j == right.len() || i < left.len() && common[i + 1][j] >= common[i][j + 1] {
            left[i].differs = true;
            i += 1;
        } else {
            right[j].differs = true;
            j += 1;
        }
    }
}

/// One side's trace, without the judgements that only join others.
#[derive(Default)]
struct Side<'r> {
    events: Vec<&'r Event>,
    run: Option<&'r Run>,
    whole: bool,
}

impl<'r> Side<'r> {
    fn new(run: &'r Run) -> Self {
        let events = run.trace.iter().flat_map(|trace| &trace.events).filter(|event| !event.only_joins).collect();
        Self { events, run: Some(run), whole: run.trace.as_ref().is_some_and(|trace| !trace.truncated) }
    }

    fn writes(&self) -> impl Iterator<Item = (usize, &'r Effect)> {
        self.events.iter().enumerate().filter_map(|(at, event)| Some((at, event.effect.as_ref()?)))
    }

    fn steps(&self, mark: Option<usize>) -> Vec<Step> {
        let (centre, mut written) = (mark.unwrap_or(BEFORE), 0);
        let steps = self.events.iter().enumerate().take(centre + AFTER + 1).filter_map(|(at, event)| {
            written += usize::from(event.effect.is_some());
            (at + BEFORE >= centre).then(|| Step {
                number: at + 1,
                text: clip(&if event.text.is_empty() { "write".to_owned() } else { event.text.clone() }, 160),
                at: event.at,
                writes: event.effect.as_ref().map(|effect| clip(&effect_text(effect), 120)),
                written,
                after: self.after(at),
                marked: mark == Some(at),
            })
        });
        steps.collect()
    }

    fn after(&self, at: usize) -> String {
        let event = self.events[at];
        let (state, stack) = match (self.events.get(at + 1), self.run) {
            _ if event.evaluates || event.text.is_empty() => {
                return event.result.as_ref().map_or(String::new(), |value| format!("⇒ {}", clip(value, 90)));
            }
            (Some(next), _) => (&next.state, &next.stack),
            (None, Some(run)) if run.halted() && self.whole => (&run.state, &run.stack),
            (None, run) => {
                return run
                    .and_then(|run| run.stop)
                    .filter(|_| self.whole)
                    .map_or(String::new(), |stop| format!("it {stop}"));
            }
        };
        match event.at {
            Some(_) if state.is_empty() => format!("stack {}", stack_text(stack)),
            Some(_) => format!("stack {}, state {}", stack_text(stack), state_text(state)),
            None => format!("state {}", state_text(state)),
        }
    }
}

fn effect_text(effect: &Effect) -> String {
    match effect {
        Effect::Store(name, value) => format!("{name} := {value}"),
        Effect::Output(value) => format!("output {value}"),
    }
}

/// Finds the first point at which two runs part.
struct Parting<'p> {
    sides: &'p [Side<'p>; 2],
    names: [&'static str; 2],
    kind: Kind,
    expected: &'p Run,
    actual: &'p Run,
    code: &'p [Line],
}

impl Parting<'_> {
    /// A sentence, and the step to mark on each side.
    fn find(&self) -> Option<(String, [Option<usize>; 2])> {
        let ([source, target], [first, second]) = (self.sides, self.names);
        let same = source.writes().zip(target.writes()).take_while(|(a, b)| a.1 == b.1).count();
        let (due, done) = (source.writes().nth(same), target.writes().nth(same));
        let last = target.events.len().checked_sub(1).filter(|_| target.whole);
        let shown = |effect| clip(&effect_text(effect), 120);
        let (cause, mark) = match (due, done, self.actual.stop) {
            (.., None) if self.kind == Kind::WrongExit => {
                let (is, should) = (place_text(self.actual.exit), place_text(self.expected.exit));
                let verb = if self.actual.exit == 0 { "runs on" } else { "jumps" };
                (format!("{} {verb} to {is}; control should reach {should}", self.step(last)), last)
            }
            (Some((_, due)), Some((at, done)), _) => (
                format!(
                    "{} does `{}` where the {first} does `{}`{}",
                    self.step(Some(at)),
                    shown(done),
                    shown(due),
                    self.route(at)
                ),
                Some(at),
            ),
            (None, Some((at, done)), _) if source.whole && !matches!(self.expected.stop, Some(Stop::Loops { .. })) => (
                format!(
                    "{} does `{}`, which the {first} never does{}",
                    self.step(Some(at)),
                    shown(done),
                    self.route(at)
                ),
                Some(at),
            ),
            (.., Some(stop @ (Stop::Stuck(_) | Stop::Loops { .. }))) if self.expected.stop != Some(stop) => {
                (format!("at {} the {second} {stop}{}", self.place(last), self.route(last.unwrap_or(0))), last)
            }
            (Some((_, due)), None, None) => {
                (format!("the {second} ends without doing `{}`{}", shown(due), self.route(target.events.len())), last)
            }
            (None, None, None) if !self.expected.halted() => {
                (format!("the {second} ends where the {first} {}", self.expected.stop?), last)
            }
            _ => return None,
        };
        let source_mark = due.map(|(at, _)| at).or_else(|| source.events.len().checked_sub(1).filter(|_| source.whole));
        Some((cause, [source_mark, mark]))
    }

    /// A step of the second side, as the subject of a sentence. A statement cannot be said to do itself.
    fn step(&self, at: Option<usize>) -> String {
        match at.map(|at| self.sides[1].events[at]) {
            Some(Event { at: None, .. }) => format!("the {}", self.names[1]),
            _ => self.place(at),
        }
    }

    fn place(&self, at: Option<usize>) -> String {
        match at.map(|at| self.sides[1].events[at]) {
            Some(Event { at: Some(line), text, .. }) => format!("instruction {line} (`{}`)", clip(text, 60)),
            Some(event) => format!("`{}`", clip(&event.text, 60)),
            None => "the code".to_owned(),
        }
    }

    /// The last jump taken before step `before`, which is often the instruction to mend.
    fn route(&self, before: usize) -> String {
        let events = &self.sides[1].events;
        let jumped = |at: &usize| {
            let line = events[*at].at.filter(|line| self.code.get(*line).is_some_and(|line| line.target.is_some()));
            line.is_some_and(|line| events.get(at + 1).map_or(Some(self.code.len()), |next| next.at) != Some(line + 1))
        };
        let mut jumps =
            (0..before.min(events.len())).rev().take_while(|at| events[*at].effect.is_none()).filter(jumped);
        // Of several, one that the reference's code lacks is the likeliest.
        let is_new = |at: &usize| events[*at].at.is_some_and(|line| self.code[line].differs);
        let jump = jumps.clone().find(is_new).or_else(|| jumps.next());
        jump.map_or(String::new(), |at| format!(", after the jump at {}", self.step(Some(at))))
    }
}
