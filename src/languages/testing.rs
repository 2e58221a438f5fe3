//! What the languages' own tests share, and the tests that every language must pass.

use std::collections::HashSet;
use std::sync::Arc;

use super::LANGUAGES;
use super::proc::{WITH_FEATURES, WITHOUT_FEATURES};
use crate::engine::{Campaign, Oracle, Plan, Prepared, random_cases};
use crate::generate::{Rng, packed};
use crate::notation::infix;
use crate::notation::json::{self, Document};
use crate::property::{Domain, Language, Operation, Property};
use crate::run::{Budget, Run, Stop};
use crate::subject::{Answer, Function, Mode, Request, Subject};
use crate::term::{Case, ConstructorSet, Content, Digest, Role, Term, fold};
use crate::text::written;
use crate::value::{Int, State};

pub(super) const BUDGET: Budget = Budget::program(10_000_000);

pub(super) fn state(bindings: &[(&str, i64)]) -> State {
    bindings.iter().copied().collect()
}

pub(super) fn ints(values: &[i64]) -> Vec<Int> {
    values.iter().map(|n| (*n).into()).collect()
}

pub(super) fn parse(lang: &Language, text: &str) -> Term {
    lang.read_program(text).unwrap_or_else(|error| panic!("{error}")).program
}

/// Runs `text` by the semantics and on the machine, insists that the two end alike, and returns the first.
pub(super) fn run(lang: &'static Language, text: &str, bindings: &[(&str, i64)], input: &[i64]) -> Run {
    let case = Case { state: state(bindings), input: ints(input), ..Case::new(parse(lang, text)) };
    let (source, machine) = (
        lang.theorem().expected(&case, BUDGET),
        lang.theorem().actual(&case, None, Budget { fuel: 100_000_000, ..BUDGET }),
    );
    assert_eq!(source.outcome(), machine.outcome(), "{text}");
    if source.halted() {
        assert_eq!(
            (&source.state, &source.output, &source.value),
            (&machine.state, &machine.output, &machine.value),
            "{text}"
        );
    }
    source
}

/// Runs code on the reference machine. The stacks are top first.
pub(super) fn execute(lang: &'static Language, code: &str, bindings: &[(&str, i64)], stack: &[i64]) -> Run {
    let stack = stack.iter().rev().map(|n| Int::from(*n).into()).collect();
    let (code, case) =
        (lang.read_code(code).unwrap(), Case { state: state(bindings), stack, ..Case::new(Term::Bool(true)) });
    let mut run = lang.theorem().actual(&case, Some(&code), BUDGET);
    run.stack.reverse();
    run
}

pub(super) fn error(lang: &Language, text: &str) -> String {
    lang.read_program(text).map(|case| lang.text(&case.program)).unwrap_err().to_string()
}

/// proc's toolchain properties are only patterns, until a description gives them a dialect.
fn properties() -> impl Iterator<Item = &'static dyn Property> {
    super::properties().filter(|property| ![WITH_FEATURES, WITHOUT_FEATURES].contains(&&*property.spec().name))
}

fn oracle(property: &'static dyn Property) -> Oracle<'static> {
    Oracle::new(property, Subject::built_in(), Budget::campaign(Plan::USUAL_FUEL))
}

fn generated(property: &'static dyn Property, count: usize) -> Vec<Case<Term>> {
    random_cases(&oracle(property), 7, crate::generate::USUAL_SIZE).take(count).map(Option::unwrap).collect()
}

#[test]
fn bits_are_unique_within_a_language() {
    for lang in LANGUAGES {
        let constructors = Vec::from_iter(lang.shapes().flat_map(|shape| shape.constructors()));
        assert!(constructors.iter().all(|a| constructors.iter().all(|b| a.bit != b.bit || a == b)), "{}", lang.name);
        let rules: Vec<_> = lang.properties().flat_map(|property| &property.spec().rules).collect();
        assert!(
            rules.iter().all(|a| a.bit < 64 && rules.iter().all(|b| a.bit != b.bit || a.name == b.name)),
            "{}",
            lang.name
        );
    }
}

#[test]
fn random_cases_reach_every_constructor_instruction_and_rule() {
    for property in properties() {
        let (spec, cases) = (property.spec(), generated(property, 1500));
        let all = ConstructorSet::from_iter(spec.shape.constructors()) - spec.without;
        // `Fail` is stuck, and machines are sent only code that runs.
        let never =
            if spec.content == Content::Code { spec.lang.constructors_named("Fail") } else { ConstructorSet::EMPTY };
        let used = cases.iter().fold(never, |mask, case| mask | case.program.constructors());
        assert_eq!(used, all, "{}: constructors", spec.name);
        let budget = Budget::campaign(Plan::USUAL_FUEL);
        let rules = cases.iter().fold(0, |mask, case| {
            mask | property.expected(case, budget).rules | property.actual(case, None, budget).rules
        });
        let missed: Vec<_> =
            spec.rules.iter().filter(|rule| rules >> rule.bit & 1 == 0).map(|rule| rule.name).collect();
        assert!(missed.is_empty(), "{}: {missed:?}", spec.name);
    }
    for lang in LANGUAGES {
        let theorems = lang
            .properties()
            .filter(|property| property.spec().op == Operation::Compile && property.spec().content == Content::Program);
        let emitted = theorems
            .flat_map(|property| generated(property, 500).into_iter().filter_map(|case| property.compile(&case)))
            .map(|code| code.constructors())
            .collect::<ConstructorSet>();
        assert_eq!(emitted, lang.instructions().0.iter().copied().collect(), "{}", lang.name);
    }
}

/// Without the redrawing that a campaign does, which would hide a generator's mistakes.
#[test]
fn generators_make_well_formed_cases_at_the_first_try() {
    for property in properties().filter(|property| property.spec().domain == Domain::Defined) {
        let (mut oracle, mut rng) = (oracle(property), Rng::new(3));
        oracle.portable = true;
        let (spec, config, mut admitted) = (property.spec(), oracle.config(ConstructorSet::EMPTY), 0);
        for _ in 0..2000 {
            let size = rng.size(crate::generate::USUAL_SIZE);
            let case = rng.with_choices(size, &mut Vec::new(), |choices| property.draw(choices, &config));
            assert!(
                (spec.well_formed)(&case),
                "{}: {}",
                spec.name,
                written(|out| json::case_fields(out, &case, spec.content))
            );
            assert!(
                spec.content != Content::Program || (spec.lang.portable)(&case.program),
                "{}",
                spec.lang.text(&case.program)
            );
            let run = property.expected(&case, oracle.budget);
            admitted += u32::from(spec.admits(&run) && !matches!(run.stop, Some(Stop::Exhausted(_))));
        }
        assert!(admitted >= 1800, "{}: {admitted} of 2000", spec.name);
    }
}

#[test]
fn any_one_constructor_can_be_left_out() {
    for lang in LANGUAGES {
        for constructor in &lang.grammar().0 {
            let oracle = Oracle { without: constructor.set(), ..oracle(lang.theorem()) };
            let cases: Vec<_> = random_cases(&oracle, 1, 20).take(40).flatten().collect();
            assert!(cases.len() >= 30, "{} without {constructor:?}: {} cases", lang.name, cases.len());
            assert!(
                cases.iter().all(|case| !case.program.constructors().contains(constructor) && (lang.well_scoped)(case))
            );
        }
    }
}

#[test]
fn the_default_programs_do_real_work() {
    for lang in [&super::while_lang::LANGUAGE, &super::imp::LANGUAGE, &super::sm::FLOW] {
        let campaign = Campaign { plan: Plan::new(11, 3000), oracles: &[oracle(lang.theorem())], observer: &() };
        let report = campaign.run_afresh().unwrap().remove(0);
        assert!(
            report.mean_nodes >= 30.0 && report.mean_steps >= 15.0,
            "{}: {} {}",
            lang.name,
            report.mean_nodes,
            report.mean_steps
        );
        assert!(report.diverged * 200 >= report.cases && report.inconclusive * 20 <= report.cases, "{}", lang.name);
        assert!(report.exhaustive_up_to >= Some(3) && report.distinct > 0.9, "{}", lang.name);
    }
}

static IMPERATIVE: [&Language; 4] =
    [&super::while_lang::LANGUAGE, &super::imp::LANGUAGE, &super::sm::STRAIGHT, &super::sm::FLOW];

/// The packed program with this `number`, as one case for each of its starts.
fn packed_cases(lang: &'static Language, int_bits: Option<u32>, size: usize, number: u64) -> Vec<Case<Term>> {
    let (grammar, config) = (lang.grammar(), lang.theorem().spec().config(ConstructorSet::EMPTY, int_bits, true));
    let settings = packed::Settings { grammar, config, size, number, output_only: false, avoids: &|_| false };
    let (case, other_starts) = packed::program(&settings, &mut Rng::new(number)).unwrap();
    other_starts.iter().map(|start| start.with(case.program.clone())).chain([case.clone()]).collect()
}

/// A campaign passes over a start that is not like this, which would hide the generator's mistakes.
#[test]
fn every_start_of_a_packed_program_is_well_scoped_and_can_be_judged() {
    for (lang, bits) in IMPERATIVE.into_iter().flat_map(|lang| [(lang, 8), (lang, 128)]) {
        let mut looping = 0;
        for case in (0..60).flat_map(|number| packed_cases(lang, Some(bits), 600, number)) {
            let (run, text) = (lang.theorem().expected(&case, Budget::campaign(5000)), || lang.text(&case.program));
            assert!((lang.well_scoped)(&case) && matches!(run.stop, None | Some(Stop::Loops { .. })), "{}", text());
            assert!(case.ints().map(Int::width).chain([run.width]).all(|width| width <= bits.into()), "{}", text());
            looping += usize::from(!run.halted());
        }
        assert_eq!(looping > 0, lang.grammar().find(Role::While).is_some(), "{}", lang.name);
    }
}

#[test]
fn the_packed_programs_of_a_usual_run_hold_every_expression_of_five_nodes() {
    // An expression up to its constants and the names of its variables.
    let outline = |term: &Term| -> Vec<(u8, Option<usize>)> {
        let position = |part: &Term| term.names().position(|x| *part == Term::Name(x));
        term.walk().map(|part| (part.role() as u8, position(part))).collect()
    };
    // A division by an operation may have no value in any state.
    let may_be_stuck = |term: &Term| matches!(term.view(), (Role::Div | Role::Rem, [_, divisor]) if divisor.size() > 1);
    let mut seen = HashSet::new();
    for number in 0..4500 {
        let program = packed_cases(&super::sm::FLOW, None, 130, number).remove(0).program;
        let wanted = |term: &&Term| term.size() == 5 && fold::is_operator(term.view().0) && !may_be_stuck(term);
        seen.extend(program.walk().filter(wanted).map(outline));
    }
    // Three leaves can be constants, or variables that are the same or different, in 15 ways.
    assert_eq!(seen.len(), (13 * 13 + 11 * 13) * 15);
}

#[test]
fn the_packed_programs_of_a_usual_run_hold_every_three_copies_reads_and_writes() {
    let is_plain = |statement: &&Term| match statement.view() {
        (Role::Assign, [_, value]) | (Role::Write, [value]) => value.role() == Role::Var,
        (role, _) => role == Role::Read,
    };
    let mut seen = HashSet::new();
    for number in 0..4500 {
        let program = packed_cases(&super::sm::STRAIGHT, None, 250, number).remove(0).program;
        for run in program.statements().windows(3).filter(|run| run.iter().all(is_plain)) {
            let names: Vec<_> = run.iter().flat_map(|statement| statement.names()).collect();
            let sharing: Vec<_> = names.iter().map(|name| names.iter().position(|other| other == name)).collect();
            if sharing.iter().collect::<HashSet<_>>().len() <= 3 {
                seen.insert((run.iter().map(|statement| statement.role() as u8).collect::<Vec<_>>(), sharing));
            }
        }
    }
    // Three, four, five and six places can be filled with up to three variables in 5, 14, 41 and 122 ways.
    assert_eq!(seen.len(), 8 * 5 + 12 * 14 + 6 * 41 + 122);
}

#[test]
fn a_failure_from_another_start_is_reported_as_a_case_with_that_state() {
    let lang = &super::sm::STRAIGHT;
    let writes_zero =
        |_: &Request<'_>| Answer::Code(lang.theorem().compile(&Case::new(parse(lang, "write (0)"))).unwrap());
    let subject = Subject { int_bits: Some(8), ..Subject::new(Arc::new(Function(writes_zero))) };
    let oracle = Oracle::new(lang.theorem(), subject, BUDGET);
    let start = |x| Case { state: state(&[("x", x)]), ..Case::new(()) };
    let failing_state = |others: &[i64]| {
        let asked = oracle.run_reference(start(2).with(parse(lang, "write (1 / x)")));
        let asked = Prepared { other_starts: others.iter().copied().map(start).collect(), ..asked };
        let judged = oracle.judge_one(asked, Mode::PATIENT).unwrap().unwrap();
        judged.kind().map(|_| judged.case.state)
    };
    assert_eq!(failing_state(&[3, 0, -1, 1]), Some(state(&[("x", -1)])));
    // From 0 the program has no meaning, so the code may do as it likes.
    assert_eq!(failing_state(&[3, 0]), None);
}

#[test]
fn every_notation_round_trips() {
    for property in properties() {
        let (spec, lang) = (property.spec(), property.spec().lang);
        for case in generated(property, 400) {
            let text = format!("{{{}}}", written(|out| json::case_fields(out, &case, spec.content)));
            assert_eq!(Document::file(&text).case(&text, spec.content, spec.shape).unwrap(), case, "{text}");
            let constructors = lang.notation.host.text(&case.program);
            match spec.content {
                Content::Program => [lang.text(&case.program), constructors]
                    .iter()
                    .for_each(|text| assert_eq!(parse(lang, text), case.program, "{text}")),
                Content::Code => [lang.code_text(&case.program), constructors]
                    .iter()
                    .for_each(|text| assert_eq!(lang.read_code(text).unwrap(), case.program, "{text}")),
                _ => {}
            }
        }
    }
}

#[test]
fn a_course_is_given_programs_in_its_own_grammar_that_mean_the_same() {
    for lang in LANGUAGES.into_iter().filter(|lang| lang.machine.is_some()) {
        for case in generated(lang.theorem(), 300) {
            let given = parse(lang, &(lang.its_machine().notation.for_course)(lang.grammar(), &case.program));
            let [before, after] =
                [case.program.clone(), given].map(|program| lang.theorem().expected(&case.with(program), BUDGET));
            assert_eq!((before.outcome(), before.state, before.output), (after.outcome(), after.state, after.output));
        }
    }
    let lang = &super::sm::FLOW;
    let plain = infix::plainest(lang.grammar(), &parse(lang, "(write (-5); write (-128)); skip"));
    assert_eq!(lang.text(&plain), "write (0 - 5); write (0 - 127 - 1); skip");
}

#[test]
fn typed_trees_and_terms_have_one_digest() {
    for case in generated(super::b::LANGUAGE.theorem(), 200) {
        let (typed, untyped) = (Digest::of_typed(case.typed::<super::b::Exp>()), Digest::of(&case));
        assert_eq!(
            (typed.fingerprint(), typed.nodes, typed.constructors),
            (untyped.fingerprint(), case.program.size() as u64, case.program.constructors())
        );
    }
}

/// A seeded stand-in for the fuzz targets: damaged texts of every notation, and arbitrary bytes for the generators.
#[test]
fn readers_and_generators_survive_damaged_bytes() {
    let mut rng = Rng::new(5);
    for property in properties() {
        let spec = property.spec();
        for case in generated(property, 25).iter().filter(|case| case.program.size() < 60) {
            let fields = written(|out| json::case_fields(out, case, spec.content));
            let saved = format!(r#"{{"format":1,"property":"{}","case":{{{fields}}}}}"#, spec.name);
            let readable = if spec.content == Content::Code {
                spec.lang.code_text(&case.program)
            } else {
                spec.lang.text(&case.program)
            };
            for text in [saved, format!("{{{fields}}}"), readable, spec.lang.notation.host.text(&case.program)] {
                let mut bytes = text.into_bytes();
                crate::internal::fuzz_readers(&bytes);
                let (at, from) = (rng.word() as usize % (bytes.len() + 1), rng.word() as usize % (bytes.len() + 1));
                bytes.splice(at..bytes.len().min(at + 1), bytes[from..].iter().copied().take(3).collect::<Vec<_>>());
                crate::internal::fuzz_readers(&bytes);
                crate::internal::fuzz_theorems(&bytes);
            }
        }
    }
}
