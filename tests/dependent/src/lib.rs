//! The library from another crate. Each test runs on a thread with 2 MiB of stack, and nothing is optimised.
#![cfg(test)]

use arbitrary::{Arbitrary, Unstructured};
use proptest::prelude::*;
use proptest::test_runner::{RngSeed, TestError, TestRunner};
use whilecheck::{B, Check, Imp, Lang, Sample, SmFlow, While, b, cases, imp, judge, sm, while_lang};

fn runner(cases: u32) -> TestRunner {
    TestRunner::new(ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    })
}

/// Enough cases that several would be hundreds of levels deep.
fn fits_the_stack<L: Lang>(lang: L, compile: fn(&L::Program) -> Vec<L::Instruction>) {
    let use_it = |case: whilecheck::Case<L::Program>| {
        assert!(!format!("{:?} {}", case.clone(), case.program).is_empty() && compile(&case.program).len() < 1 << 20);
        judge(lang, &case, compile).map(drop)
    };
    runner(1500).run(&cases(lang), |case| Ok(use_it(case)?)).unwrap();
    for byte in (0..=255).step_by(15) {
        use_it(Sample::<L>::arbitrary(&mut Unstructured::new(&[byte; 10_000])).unwrap().0).unwrap();
    }
    Check::new().seed(1).cases(600).compiler(lang, compile).unwrap();
}

#[test]
fn nothing_overflows_the_stack() {
    fits_the_stack(While, while_lang::compile);
    fits_the_stack(Imp, imp::ccomp);
    fits_the_stack(SmFlow, sm::compile);
    fits_the_stack(B, b::compile);
}

#[test]
fn a_deep_program_reads_compiles_and_prints() {
    let text = format!("{}skip", "while false do ".repeat(1000));
    let program: imp::Com = text.parse().unwrap();
    assert_eq!((imp::ccomp(&program).len(), program.to_string()), (2000, text));
}

#[test]
fn a_fault_that_needs_a_deep_program_is_shrunk_and_reported() {
    let shallow = |program: &imp::Com| if imp::ccomp(program).len() > 600 { Vec::new() } else { imp::ccomp(program) };
    let error = Check::new().seed(1).fail_fast().compiler(Imp, shallow).unwrap_err();
    assert!(imp::ccomp(&error.cases(Imp)[0].program).len() > 600);
}

#[test]
fn a_filtered_strategy_in_a_tuple_shrinks_every_member() {
    let loops = cases(Imp).prop_filter("has a loop", |case| case.program.to_string().contains("while"));
    let failure = runner(10).run(&(loops, 0..1000), |(_, n)| if n < 7 { Ok(()) } else { Err(TestCaseError::fail("")) });
    let Err(TestError::Fail(_, (case, n))) = failure else { panic!("it did not fail") };
    assert_eq!((case.program.to_string().as_str(), n), ("while false do skip", 7));
}

#[test]
fn quickchecks_size_is_followed() {
    let longest = |size| {
        let mut source = quickcheck::Gen::from_size_and_seed(size, 1);
        let draw = |_| imp::ccomp(&<Sample<Imp> as quickcheck::Arbitrary>::arbitrary(&mut source).0.program).len();
        (0..200).map(draw).max().unwrap()
    };
    assert!(longest(8) <= 8 && (50..=100).contains(&longest(100)) && longest(1000) > 300);
}
