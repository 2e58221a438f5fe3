//! What a reader should know of a counterexample besides: how far it matters, and which option would accept it.

use crate::engine::{Judged, Oracle, Origin, Prepared, random_cases};
use crate::property::{Domain, Kind, Observe, Part, Verdict};
use crate::subject::{Mode, Subject};
use crate::term::{Case, Content, Role, Term};

/// How many compiled programs are run on a faulty machine, and their mean size.
const COMPILED: (usize, u32) = (400, 12);

pub(super) fn of(oracle: &Oracle<'_>, judged: &Judged, origin: Option<Origin<'_>>) -> Option<String> {
    let (spec, kind) = (oracle.spec(), judged.kind()?);
    let remarks = [
        (kind == Kind::Timeout && origin.is_some_and(|origin| origin.index == 0) && spec.part != Part::Toolchain)
            .then(|| "A subject must end each reply with a newline, and flush it.".to_owned()),
        (spec.lang.notation.remark)(&judged.case.program).map(str::to_owned),
        undefined_only(oracle, judged),
        unobserved(oracle, judged),
        origin.filter(|_| spec.part == Part::Machine && kind.is_wrong_answer()).and_then(|_| unreachable(oracle)),
    ];
    Some(crate::text::join(remarks.into_iter().flatten(), " ")).filter(|text| !text.is_empty())
}

fn undefined_only(oracle: &Oracle<'_>, judged: &Judged) -> Option<String> {
    let spec = oracle.spec();
    let way_out = match spec.part {
        Part::Compiler => {
            format!(" For a compiler that may assume they are defined, give --property {}/compile.", spec.lang.name)
        }
        _ => String::new(),
    };
    let claim = match spec.domain {
        Domain::Undefined => "Only programs without a meaning show this; the rule is that they get none.",
        _ => "This program has no meaning, and the rule is that it gets none.",
    };
    (judged.expected.is_stuck() && spec.domain != Domain::Defined && !spec.symmetric)
        .then(|| claim.to_owned() + &way_out)
}

/// An optimiser's choice that a weaker `--observe` accepts.
fn unobserved(oracle: &Oracle<'_>, judged: &Judged) -> Option<String> {
    let (spec, case) = (oracle.spec(), &judged.case);
    let actual = judged.actual.as_ref().filter(|_| judged.kind() == Some(Kind::WrongState))?;
    if spec.part != Part::Compiler || spec.content != Content::Program || spec.symmetric {
        return None;
    }
    let rule = "The rule is that the final states are equal";
    if Observe::Variables.agree(spec, &case.program, &judged.expected, actual) {
        return Some(format!("{rule}. If the code may leave temporaries, give --observe variables."));
    }
    if case.program.names().any(|name| actual.state.get(name).is_some() && judged.expected.state.get(name).is_none()) {
        return None;
    }
    // A store was dropped only because nothing reads it, if the code is right once the variables are printed.
    let grammar = spec.lang.grammar();
    let prints = judged.expected.state.iter().map(|(name, _)| grammar.make(Role::Write, &[grammar.var(name)?]));
    let program =
        grammar.sequence(std::iter::once(Some(case.program.clone())).chain(prints).collect::<Option<_>>()?)?;
    let lenient = Oracle { subject: Subject { observe: Observe::Output, ..oracle.subject.clone() }, ..oracle.clone() };
    let printed =
        lenient.judge_one(oracle.prepare_drawn(case.with(program), oracle.budget)?, Mode::Quick { until: None });
    (printed.ok()??.verdict == Verdict::Agreed)
        .then(|| format!("{rule}. If the code may drop a store that nothing prints, give --observe output."))
}

/// Whether a faulty machine runs what the compiler makes all the same.
fn unreachable(oracle: &Oracle<'_>) -> Option<String> {
    let theorem = oracle.spec().lang.theorem();
    let source =
        Oracle::new(theorem, Subject { int_bits: oracle.subject.int_bits, ..Subject::built_in() }, oracle.budget);
    let compiled = |case: Case<Term>| oracle.prepare_drawn(case.with(theorem.compile(&case)?), oracle.budget);
    let is_brief = |prepared: &Prepared| {
        prepared.expected.steps < 500 && !prepared.case.program.constructors().intersects(oracle.spec().without)
    };
    let cases: Vec<Prepared> =
        random_cases(&source, 0, COMPILED.1).take(COMPILED.0).flatten().filter_map(compiled).filter(is_brief).collect();
    let count = cases.len();
    let judged = oracle.judge_all(cases, Mode::Quick { until: None }).ok()?.judged;
    // Most languages let compiled code leave values on the stack.
    let is_right = |judged: &Judged| {
        judged.verdict == Verdict::Agreed || judged.kind() == Some(Kind::WrongStack) && !theorem.spec().compares_stack
    };
    let all_agree = judged.len() == count && judged.iter().all(is_right);
    (all_agree && count > COMPILED.0 / 2).then(|| {
        format!("It gets the result of each of {count} compiled programs right: to matter, this seems to need code, or a stack, that the compiler never makes.")
    })
}
