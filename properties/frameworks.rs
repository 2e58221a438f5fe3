//! The compiler theorems again, driven by proptest, quickcheck and arbitrary; and each library finding a fault.

use arbitrary::{Arbitrary, Unstructured};
use proptest::strategy::check_strategy_sanity;
use proptest::test_runner::{Config, RngSeed, TestError, TestRunner};
use quickcheck::{Gen, QuickCheck};
use whilecheck::{B, Case, Imp, Lang, Sample, Sm, SmFlow, Verdict, While, b, cases, imp, judge, sm, while_lang};

const CASES: u32 = 500;

fn proptest_runner() -> TestRunner {
    TestRunner::new(Config {
        cases: CASES,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    })
}

fn quickcheck_runner() -> QuickCheck {
    QuickCheck::new().rng(Gen::from_size_and_seed(100, 1)).tests(CASES.into())
}

fn holds_under_all_three<L: Lang>(
    lang: L,
    compile: fn(&L::Program) -> Vec<L::Instruction>,
    property: fn(Sample<L>) -> bool,
) {
    let agreed = std::cell::Cell::new(0);
    let count = |case: &Case<L::Program>| {
        judge(lang, case, compile).map(|verdict| agreed.set(agreed.get() + u32::from(verdict == Verdict::Agreed)))
    };
    proptest_runner().run(&cases(lang), |case| Ok(count(&case)?)).unwrap();

    quickcheck_runner().quickcheck(property);

    let mut random = fastrand::Rng::with_seed(1);
    for length in 0..CASES {
        let bytes: Vec<u8> = (0..length).map(|_| random.u8(..)).collect();
        count(&Sample::<L>::arbitrary(&mut Unstructured::new(&bytes)).unwrap().0).unwrap();
    }
    assert!(agreed.get() >= 2 * CASES * 9 / 10, "{} agreed", agreed.get());
}

macro_rules! theorems {
    ($($test:ident: $lang:ident, $compile:path;)*) => {$(
        #[test]
        fn $test() {
            holds_under_all_three($lang, $compile, |Sample(case)| judge($lang, &case, $compile).is_ok());
        }
    )*};
}

theorems! {
    while_translation_is_correct: While, while_lang::compile;
    imp_compiler_is_correct: Imp, imp::ccomp;
    sm_compiler_is_correct: Sm, sm::compile;
    sm_flow_compiler_is_correct: SmFlow, sm::compile;
    b_compiler_is_correct: B, b::compile;
}

fn without_additions(program: &imp::Com) -> Vec<imp::Instr> {
    let replace = |instr| if instr == imp::Instr::Add { imp::Instr::Store("lost".into()) } else { instr };
    imp::ccomp(program).into_iter().map(replace).collect()
}

#[test]
fn proptest_shrinks_a_fault_to_one_line() {
    let failure = proptest_runner().run(&cases(Imp), |case| Ok(judge(Imp, &case, without_additions).map(drop)?));
    let Err(TestError::Fail(_, case)) = failure else { panic!("the fault was missed") };
    assert_eq!(case.program.to_string(), "x := 0 + 0");
}

#[test]
#[ignore = "takes long"]
fn the_strategy_keeps_proptests_contract() {
    check_strategy_sanity(cases(Imp), None);
}

#[test]
fn quickcheck_shrinks_a_fault_to_one_line() {
    let property: fn(Sample<Imp>) -> bool = |Sample(case)| judge(Imp, &case, without_additions).is_ok();
    let failure = format!("{:?}", quickcheck_runner().quicktest(property).unwrap_err());
    assert!(failure.contains("`x := 0 + 0` in state []"), "{failure}");
}
