//! Every theorem, as a quick seeded campaign. `verify --cases 1e6` runs the same at length.

use whilecheck::Check;

macro_rules! theorems {
    ($($test:ident: $property:literal,)*) => {
        $(#[test]
        fn $test() {
            let summary = Check::new().cases(10_000).seed(1).property($property).unwrap();
            assert!(summary.agreed >= 9_000, "{summary:?}");
        })*

        #[test]
        fn none_is_left_out() {
            let listed = std::process::Command::new(env!("CARGO_BIN_EXE_verify")).arg("list").output().unwrap().stdout;
            let listed = String::from_utf8(listed).unwrap();
            let built_in = listed.lines().filter(|line| line.contains("  built-in")).filter_map(|line| line.split_whitespace().next());
            assert_eq!(built_in.collect::<Vec<_>>(), [$($property),*]);
        }
    };
}

theorems! {
    while_code_does_what_its_statement_does: "while/compile",
    while_expression_code_pushes_the_value: "while/expressions",
    while_statement_code_leaves_the_stack_alone: "while/stack",
    while_big_and_small_steps_agree: "while/small-step",
    while_a_loop_is_its_unrolling: "while/unroll",
    imp_ccomp_is_correct: "imp/compile",
    imp_acomp_pushes_the_value: "imp/acomp",
    imp_bcomp_jumps_exactly_when_it_should: "imp/bcomp",
    sm_code_does_what_its_program_does: "sm/compile",
    sm_code_is_stuck_where_its_program_is: "sm/undefined",
    sm_flow_code_does_what_its_program_does: "sm-flow/compile",
    sm_flow_code_is_stuck_where_its_program_is: "sm-flow/undefined",
    b_code_does_what_its_program_does: "b/compile",
    b_code_is_stuck_where_its_program_is: "b/undefined",
}
