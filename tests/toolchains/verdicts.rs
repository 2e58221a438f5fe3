//! What a pass means: no failure is dropped, a limit is only what the toolchain says it is, and correct code is not
//! blamed for how it is run.

use std::fs::{File, OpenOptions};
use std::io::Write;
use std::process::ExitCode;

use libtest_mimic::Trial;
use serde_json::Value;

use super::common::Workspace;
use super::{assert_holds, campaign, described, first_counterexample, machine, shown, this, trials};

pub fn trials() -> Vec<Trial> {
    trials![
        a_machine_that_is_wrong_on_just_one_run_never_holds,
        a_crash_on_a_long_file_or_a_wide_product_is_a_fault,
        a_refusal_is_a_limit_only_in_the_words_of_the_description,
        a_broken_construct_is_reported_once_and_the_run_goes_on,
        a_toolchain_that_cannot_run_twice_at_once_holds_and_says_so,
        a_full_disk_is_no_fault,
        the_step_of_the_build_that_fails_is_named;
    ]
}

/// A machine that is wrong on the run whose number is `how`; or, with `exclusive`, whenever another is running.
pub fn run_unreliably(how: &str, folder: &str, code: &str) -> ExitCode {
    let lock = format!("{folder}/lock");
    let is_right = if how == "exclusive" {
        let is_alone = File::create_new(&lock).is_ok();
        std::thread::sleep(std::time::Duration::from_millis(40));
        is_alone && std::fs::remove_file(&lock).is_ok()
    } else {
        let mut runs = OpenOptions::new().append(true).create(true).open(format!("{folder}/runs")).unwrap();
        runs.write_all(b".").unwrap();
        runs.metadata().unwrap().len().to_string() != how
    };
    machine::run(code, "none");
    if !is_right {
        println!("> 99");
    }
    ExitCode::SUCCESS
}

fn unreliable(how: &str) -> Workspace {
    described("none", &[("--execute none", &format!("--unreliably {how} {{here}}"))])
}

fn a_machine_that_is_wrong_on_just_one_run_never_holds() {
    let never = unreliable("0");
    assert_holds(campaign(&never, "--cases 130 --jobs 1 --json"));
    let runs = never.read("runs").len();
    assert!(runs > 5);
    for wrong in 1..=runs {
        campaign(&unreliable(&wrong.to_string()), "--cases 130 --jobs 1").exits(1).says("answers differently");
    }
}

fn a_crash_on_a_long_file_or_a_wide_product_is_a_fault() {
    let long = described("long-file", &[("steps = 2000", "")]);
    campaign(&long, "--cases 100 --time 3s").exits(1).says("compiler-crash");
    let source = long.list("regressions").into_iter().find(|file| file.ends_with(".pb")).unwrap();
    assert!(long.read(&format!("regressions/{source}")).lines().count() > 3000);
    let found = first_counterexample(&described("wide-product", &[]), "");
    assert!(found["kind"] == "compiler-crash" && shown(&found, "main.pb").contains(" * "), "{found}");
}

fn a_refusal_is_a_limit_only_in_the_words_of_the_description() {
    let says_so = |workspace: Workspace| {
        let report = campaign(&workspace, "--cases 300 --json").exits(0).json();
        assert!(report["properties"][0]["untested"].to_string().contains("says are too large"), "{report}");
    };
    says_so(described("few-labels", &[]));
    says_so(described("few-loops", &[]));
    says_so(described("small-table", &[("file =", "too_large = 'error 31'\nfile =")]));
    assert_eq!(first_counterexample(&described("small-table", &[]), "--time 2s")["kind"], "rejected");
}

fn a_broken_construct_is_reported_once_and_the_run_goes_on() {
    let report = campaign(&described("strict-and-no-read", &[]), "--cases 300 --json").exits(1).json();
    let summaries: Vec<&Value> = report["faults"].as_array().unwrap().iter().map(|fault| &fault["summary"]).collect();
    let about = |part: &str| summaries.iter().filter(|summary| summary.as_str().unwrap().contains(part)).count();
    assert_eq!((summaries.len(), about("`read _;`"), about(" <= ")), (2, 1, 1), "{summaries:?}");
    assert!(report["properties"][0]["agreed"].as_u64() > Some(250), "{report}");
}

fn a_toolchain_that_cannot_run_twice_at_once_holds_and_says_so() {
    campaign(&unreliable("exclusive"), "--cases 300 --jobs 4").exits(0).says("one at a time");
}

fn a_full_disk_is_no_fault() {
    let full = "sh -c 'echo ld: No space left on device >&2; exit 1'";
    campaign(&described("none", &[(&format!("{} --compile", this()), full)]), "--cases 10").exits(2).says("disk full");
}

fn the_step_of_the_build_that_fails_is_named() {
    let second = "main.code''', \"sh -c '! grep -q % main.code'\"]\nrun";
    let workspace = described("none", &[("build = ", "build = ["), ("main.code'''\nrun", second)]);
    campaign(&workspace, "--cases 50 --fail-fast").exits(1).says("step 2 of 2 of the build");
}
