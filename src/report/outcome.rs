//! How one run ended, as JSON and as a sentence.

use serde_json::value::RawValue;

use crate::notation::json;
use crate::property::Part;
use crate::property::{Kind, Spec};
use crate::run::Run;
use crate::term::{Case, Content, Term};
use crate::text::{clip, count, counted, join};
use crate::value::{Int, Value};

/// How much of a long state, stack or output a sentence shows.
const SHOWN: usize = 12;

/// The members of an outcome's object, without the braces. At most `most_output` values of the output are given.
pub(crate) fn fields(out: &mut String, run: &Run, most_output: usize) {
    out.extend([r#""outcome":""#, run.outcome(), r#"","state":"#]);
    json::state(out, &run.state);
    out.push_str(r#","output":"#);
    json::ints(out, &run.output[..run.output.len().min(most_output)]);
    if let Some(value) = &run.value {
        out.push_str(r#","value":"#);
        json::result(out, value);
    }
    if let Some(stop) = run.stop {
        out.push_str(r#","reason":"#);
        json::string(out, &format!("it {stop}"));
    } else if !run.stack.is_empty() {
        out.push_str(r#","stack":"#);
        json::stack(out, &run.stack);
    }
    if run.exit != 0 {
        out.push_str(&format!(r#","exit":{}"#, run.exit));
    }
}

pub(super) fn raw(run: &Run) -> Box<RawValue> {
    json::raw(|out| {
        out.push('{');
        fields(out, run, 1000);
        out.push('}');
    })
}

fn some_of(items: impl ExactSizeIterator<Item = String>) -> String {
    let more = if items.len() > SHOWN { format!(", … {} in all", items.len()) } else { String::new() };
    format!("[{}{more}]", join(items.take(SHOWN).map(|item| clip(&item, 90)), ", "))
}

/// Top first.
pub(super) fn stack_text(stack: &[Value]) -> String {
    some_of(stack.iter().rev().map(Value::to_string))
}

pub(super) fn ints_text(ints: &[Int]) -> String {
    some_of(ints.iter().map(Int::to_string))
}

pub(crate) fn state_text(state: &crate::value::State) -> String {
    some_of(state.iter().map(|(name, n)| format!("{name} ↦ {n}")).collect::<Vec<_>>().into_iter())
}

pub(super) fn place_text(exit: i64) -> String {
    match exit {
        0 => "the end of the code".to_owned(),
        1.. => format!("{exit} past the end of the code"),
        _ => "a place before the start of the code".to_owned(),
    }
}

/// As in "halts with state [x ↦ 1]".
pub(super) fn sentence(spec: &Spec, run: &Run) -> String {
    let mut parts = Vec::new();
    if run.halted() {
        parts.push(run.value.as_ref().map_or_else(
            || format!("state {}", state_text(&run.state)),
            |value| format!("value {}", clip(&value.to_string(), 90)),
        ));
        parts.extend(
            (spec.compares_stack && (spec.starts_with_stack || !run.stack.is_empty()))
                .then(|| format!("stack {}", stack_text(&run.stack))),
        );
    }
    parts.extend((!run.output.is_empty()).then(|| format!("output {}", ints_text(&run.output))));
    match run.stop {
        // A single step of a machine can leave the counter within the code.
        None if run.exit < 0 && spec.part == Part::Machine => {
            format!("stops {} before the end of the code, with {}", run.exit.unsigned_abs(), parts.join(", "))
        }
        None if run.exit != 0 || spec.jumps => format!("halts at {}, with {}", place_text(run.exit), parts.join(", ")),
        None => format!("halts with {}", parts.join(", ")),
        Some(stop) if parts.is_empty() => stop.to_string(),
        Some(stop) => format!("{stop}, after {}", parts.join(", ")),
    }
}

/// The very thing on which the two runs differ.
pub(super) fn difference(spec: &Spec, kind: Kind, case: &Case<Term>, expected: &Run, actual: &Run) -> Option<String> {
    let shown = |value: Option<String>, absent: &str| value.map_or(absent.to_owned(), |value| clip(&value, 200));
    let (what, expected, actual) = match kind {
        Kind::WrongState => {
            let name = expected.state.difference(&actual.state)?;
            let [expected, actual] =
                [expected, actual].map(|run| shown(run.state.get(name).map(Int::to_string), "unbound"));
            (name.to_string(), expected, actual)
        }
        Kind::WrongOutput => {
            let at = expected.output.iter().zip(&actual.output).take_while(|(a, b)| a == b).count();
            if let (None, Some(extra), false) = (expected.output.get(at), actual.output.get(at), spec.symmetric) {
                return Some(format!(
                    "output number {} is {}, and should not be there",
                    at + 1,
                    clip(&extra.to_string(), 200)
                ));
            }
            let [expected, actual] =
                [expected, actual].map(|run| shown(run.output.get(at).map(Int::to_string), "missing"));
            (format!("output number {}", at + 1), expected, actual)
        }
        Kind::WrongValue => {
            let [expected, actual] =
                [expected, actual].map(|run| shown(run.value.as_ref().map(Value::to_string), "missing"));
            ("the value".to_owned(), expected, actual)
        }
        Kind::WrongStack => ("the stack".to_owned(), stack_text(&expected.stack), stack_text(&actual.stack)),
        Kind::WrongExit if spec.content == Content::Code => {
            let counter = |run: &Run| run.exit.saturating_add(case.program.children().len() as i64).to_string();
            ("the program counter".to_owned(), counter(expected), counter(actual))
        }
        Kind::WrongExit => (
            "the program counter".to_owned(),
            format!("at {}", place_text(expected.exit)),
            format!("at {}", place_text(actual.exit)),
        ),
        Kind::OutOfFuel => {
            return Some(format!(
                "the {} ends after {}; the {} was stopped after {}",
                spec.sides[0],
                counted(expected.steps, "step"),
                spec.sides[1],
                count(actual.steps)
            ));
        }
        _ => return None,
    };
    Some(match spec.symmetric {
        true => format!("{what} is {expected} in the first, and {actual} in the second"),
        false => format!("{what} should be {expected}, but is {actual}"),
    })
}
