//! The features beyond While, against a compiler that has them all, and against real ones.

use std::process::ExitCode;

use libtest_mimic::Trial;
use whilecheck::Check;

use super::common::Workspace;
use super::{assert_holds, campaign, cinder, first_counterexample, shown, this, trials};

const CINDER: &str = include_str!("../../benches/blind/cinder.toml");

pub fn trials() -> Vec<Trial> {
    trials![
        a_correct_compiler_holds_with_every_feature,
        a_function_is_checked_with_no_process,
        a_feature_that_the_compiler_lacks_gets_a_line_to_paste;
        a_bug_in_hiding_a_name_is_one_fault_whatever_the_types,
        a_type_that_fails_in_one_place_is_still_tested_elsewhere,
        a_fault_of_each_feature_is_found_shrunk_and_replayed,
        real_compilers_raise_no_false_alarm,
        c_is_clean_under_the_sanitizers
    ]
}

/// `none` is no fault, and `no-records` a compiler that has none.
pub fn run_cinder(fault: &str, source: &str) -> ExitCode {
    let input = std::io::read_to_string(std::io::stdin()).unwrap();
    let ran = match fault {
        "no-records" if source.contains("struct") => Err("syntax error at `struct`".to_owned()),
        _ => cinder::run(source, &input, Some(fault).filter(|it| !["none", "no-records"].contains(it))),
    };
    ran.map(|output| print!("{output}"))
        .map_err(|error| eprintln!("{error}"))
        .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

fn with_cinder(fault: &str) -> Workspace {
    let workspace = Workspace::new();
    workspace
        .write("pebble.toml", format!("build = false\nrun = '''{} --cinder {fault} {{file}}'''\n{CINDER}", this()));
    workspace
}

fn a_correct_compiler_holds_with_every_feature() {
    assert_holds(campaign(&with_cinder("none"), "--cases 500 --json"));
}

fn a_function_is_checked_with_no_process() {
    let check = Check::new().seed(1).cases(200).fail_fast();
    assert_eq!(check.toolchain(CINDER, |source, input| cinder::run(source, input, None)).unwrap().agreed, 200);
    let wrong = |source: &str, input: &str| cinder::run(&source.replace(" >= ", " > "), input, None);
    let report = check.toolchain(CINDER, wrong).unwrap_err().to_string();
    assert!(report.contains("int main(void)") && report.contains(" >= "), "{report}");
    let mistake = check.toolchain("[syntax]\nwrit = ''", wrong).unwrap_err().to_string();
    assert!(mistake.contains("did you mean `write`?"), "{mistake}");
}

fn a_feature_that_the_compiler_lacks_gets_a_line_to_paste() {
    campaign(&with_cinder("no-records"), "--cases 200 --features functions,records")
        .exits(1)
        .says(r#"features = ["functions"]"#);
}

/// The report on cinder with this `fault`, behind a parser that `refuses` some programs.
fn report(cases: u64, fault: Option<&str>, refuses: impl Fn(&str) -> bool + Send + Sync) -> String {
    let run = |source: &str, input: &str| {
        if refuses(source) { Err("syntax error".to_owned()) } else { cinder::run(source, input, fault) }
    };
    Check::new().seed(1).cases(cases).toolchain(CINDER, run).unwrap_err().to_string()
}

fn a_bug_in_hiding_a_name_is_one_fault_whatever_the_types() {
    let report = report(1500, Some("global-hides-parameter"), |_| false);
    assert!(report.starts_with("1 fault") && report.contains("when a name hides another"), "{report}");
}

fn a_type_that_fails_in_one_place_is_still_tested_elsewhere() {
    let has_a_record_field = |source: &str| {
        let definitions = source
            .split("\nstruct ")
            .skip(1)
            .filter(|rest| rest.lines().next().is_some_and(|it| it.ends_with(" {") && !it.contains('(')));
        definitions.filter_map(|rest| rest.split("};").next()).any(|fields| fields.contains("struct "))
    };
    let report = report(600, None, has_a_record_field);
    assert!(report.contains("where that type is in") && !report.contains("`_._`"), "{report}");
}

fn a_fault_of_each_feature_is_found_shrunk_and_replayed() {
    let one_of_each = "xor-binds-like-or negative-label-unsigned stack-arguments-reversed for-variable-leaks \
                       stride-from-rows result-not-narrowed copy-misses-tail pointer-store-spares-locals outer-capture-copied";
    for fault in one_of_each.split(' ') {
        let workspace = with_cinder(fault);
        let found = first_counterexample(&workspace, "--cases 20000");
        assert!(shown(&found, "program.c").lines().count() <= 20, "{fault}: {}", shown(&found, "program.c"));
        workspace.verify("replay --toolchain pebble.toml").exits(1);
        workspace.write("pebble.toml", with_cinder("none").read("pebble.toml"));
        workspace.verify("replay --toolchain pebble.toml").exits(0);
    }
}

/// These are the reference's independent check.
fn real_compilers_raise_no_false_alarm() {
    let workspace = Workspace::new();
    workspace.write("starter.toml", workspace.verify("toolchain").stdout);
    for (name, cases) in [("c", 500), ("python", 500)] {
        assert_holds(workspace.verify(&format!("--toolchain {name} --cases {cases} --seed 1 --json")));
    }
    for (name, cases) in
        [("c", 1000), ("python", 1500), ("lua", 2000), ("javascript", 1500), ("java", 600), ("starter.toml", 500)]
    {
        assert_holds(workspace.verify(&format!("--toolchain {name} --features all --cases {cases} --seed 1 --json")));
    }
}

fn c_is_clean_under_the_sanitizers() {
    let workspace = Workspace::new();
    let build = "cc -fsanitize=address,undefined -fno-sanitize-recover=all -o program program.c";
    // With this sanitizer, GCC takes exponential time over nested divisions.
    workspace.write("sanitised.toml", format!("like = 'c'\nfeatures = 'all'\nbuild = '{build}'\nlimits.depth = 9"));
    assert_holds(workspace.verify("--toolchain sanitised.toml --cases 1000 --seed 2 --json"));
}
