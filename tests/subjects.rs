//! Other programs as subjects: correct ones are never blamed, and misbehaviour is blamed on the right case.

mod common;
#[path = "common/subject.rs"]
mod subject;

use common::{Ran, Workspace, eventually, signal};
use libtest_mimic::{Arguments, Trial};
use serde_json::Value;

fn main() {
    subject::serve_if_asked();
    macro_rules! tests {
        ($($test:ident),*) => { vec![$(Trial::test(stringify!($test), || Ok($test()))),*] };
    }
    let mut tests = tests![
        unusual_correct_subjects_hold,
        a_shallow_fault_does_not_hide_a_deep_one,
        without_and_fail_fast_narrow_a_run,
        a_crash_is_blamed_on_its_case_with_its_stderr,
        nonsense_is_shown,
        a_flaky_subject_is_called_flaky,
        a_failure_that_needs_an_earlier_request_is_reported_as_that,
        a_run_goes_on_below_the_size_of_a_fault,
        a_subject_that_cannot_start_is_not_blamed,
        a_slow_subject_is_still_judged_for_its_faults,
        a_skipped_case_never_counts_as_agreed,
        a_stub_is_reported_once,
        what_is_unsupported_is_not_passed,
        a_hang_at_the_deadline_is_not_a_pass
    ];
    // These are ignored for the time that they take: each starts hundreds of processes, or waits out many time-outs.
    let mut heavy = tests![
        a_crash_that_takes_a_while_is_shrunk_too,
        a_command_is_run_once_for_each_program,
        floods_are_stopped,
        a_hang_at_a_cliff_is_a_fault,
        slow_is_not_wrong
    ];
    if cfg!(target_os = "linux") {
        tests.extend(tests![shrinking_keeps_its_best_when_interrupted, no_subject_survives_a_signal]);
        heavy.extend(tests![
            a_hang_is_stopped_with_its_children,
            time_off_the_processor_is_not_charged,
            memory_is_bounded
        ]);
    }
    tests.extend(heavy.into_iter().map(|test| test.with_ignored_flag(true)));
    // Most of these wait on a subject that sleeps.
    let arguments = Arguments::from_args();
    libtest_mimic::run(&Arguments { test_threads: arguments.test_threads.or(Some(8)), ..arguments }, tests).exit();
}

fn arguments(behaviour: &str, more: &str) -> String {
    let size = if more.contains("--size") { "" } else { "--size 12" };
    format!(
        "--property imp/compile --seed 1 {size} --compiler {} {more}",
        shlex::try_quote(&subject::command(behaviour)).unwrap()
    )
}

fn try_out(workspace: &Workspace, behaviour: &str, more: &str) -> Ran {
    workspace.verify(&arguments(behaviour, &format!("--json {more}")))
}

fn counterexamples(ran: Ran) -> Vec<Value> {
    ran.exits(1).json()["properties"][0]["counterexamples"].as_array().unwrap().clone()
}

#[track_caller]
fn blamed_on_and(ran: Ran, kind: &str) -> Value {
    let found = counterexamples(ran).remove(0);
    assert_eq!((&found["kind"], &found["program"]), (&kind.into(), &"while false && false do skip".into()));
    found
}

fn unusual_correct_subjects_hold() {
    for behaviour in ["plain", "padded", "windows"] {
        let report = try_out(&Workspace::new(), behaviour, "--cases 800").exits(0).json();
        assert_eq!(report["properties"][0]["cases"], 800);
    }
    try_out(&Workspace::new(), "invents-names", "--cases 2500 --jobs 1 --size 2").exits(0);
    try_out(&Workspace::new(), "slow-start", "--cases 100 --timeout 1s").exits(0);
}

fn a_shallow_fault_does_not_hide_a_deep_one() {
    let workspace = Workspace::new();
    let found = counterexamples(try_out(&workspace, "two-faults", "--cases 1000"));
    assert_eq!((&found[0]["program"], &found[0]["kind"]), (&"skip".into(), &"error".into()));
    assert!(found.len() == 2 && found[1]["program"].as_str().unwrap().contains('!'), "{found:#?}");
    assert_eq!(found, counterexamples(try_out(&workspace, "two-faults", "--cases 1000 --jobs 1")));
    workspace.shell(found[1]["command"].as_str().unwrap()).exits(1);
    workspace.verify(&format!("replay --compiler {}", shlex::try_quote(&subject::command("plain")).unwrap())).exits(0);
}

fn without_and_fail_fast_narrow_a_run() {
    let workspace = Workspace::new();
    try_out(&workspace, "crash", "--cases 1000 --without And").exits(0);
    let report = try_out(&workspace, "two-faults", "--without skip --fail-fast").exits(1).json();
    let property = &report["properties"][0];
    assert_eq!((&property["failed"], &property["first_failure"]), (&1.into(), &property["cases"]));
    assert_eq!(property["counterexamples"].as_array().unwrap().len(), 1);
}

fn a_crash_is_blamed_on_its_case_with_its_stderr() {
    let workspace = Workspace::new();
    let found = blamed_on_and(try_out(&workspace, "crash", "--cases 1000"), "crash");
    assert!(found["stderr"].as_str().unwrap().starts_with("boom <script>"));
    let shown = workspace.verify(&arguments("crash", "--cases 100")).says("boom").stdout;
    for text in [shown, workspace.read("reports/report.html"), workspace.read("reports/junit.xml")] {
        assert!(text.contains("boom") && !text.contains('\u{1B}'));
    }
    assert!(!workspace.read("reports/report.html").contains("<script>document"));
}

fn a_crash_that_takes_a_while_is_shrunk_too() {
    blamed_on_and(try_out(&Workspace::new(), "slow-crash", "--cases 300 --fail-fast --jobs 1"), "crash");
}

fn nonsense_is_shown() {
    let found = blamed_on_and(try_out(&Workspace::new(), "nonsense", "--cases 300"), "nonsense");
    assert!(found["outcomes"][1][1].as_str().unwrap().contains("expected an instruction, found `PUSH`"));
}

fn a_flaky_subject_is_called_flaky() {
    let found = counterexamples(try_out(&Workspace::new(), "flaky", "--cases 300"));
    assert_eq!(found.iter().map(|found| &found["kind"]).collect::<Vec<_>>(), ["flaky"]);
}

fn a_failure_that_needs_an_earlier_request_is_reported_as_that() {
    let found = counterexamples(try_out(&Workspace::new(), "wrong-once-warm", "--cases 300 --jobs 1")).remove(0);
    assert!(found["kind"] == "flaky" && found["outcomes"][1][1].as_str().unwrap().contains("needs an earlier request"));
}

/// Gives the only fault of a run that goes on to its end with smaller cases.
fn fault_on_long_code(behaviour: &str) -> Value {
    let mut report = try_out(&Workspace::new(), behaviour, "--cases 300 --timeout 1s").exits(1).json();
    let property = &report["properties"][0];
    assert!(property["agreed"].as_u64() > Some(250) && report["faults"].as_array().unwrap().len() == 1, "{report:#}");
    report["properties"][0].take()
}

fn a_run_goes_on_below_the_size_of_a_fault() {
    let untested = fault_on_long_code("wrong-when-long")["untested"].to_string();
    assert!(untested.contains("cases of more than"), "{untested}");
}

fn a_hang_at_a_cliff_is_a_fault() {
    let found = fault_on_long_code("hangs-when-long")["counterexamples"][0].take();
    assert!(found["kind"] == "timeout" && found["nodes"].as_u64() > Some(20), "{found:#}");
}

fn a_subject_that_cannot_start_is_not_blamed() {
    let workspace = Workspace::new();
    workspace.verify("--compiler ./no-such-program").exits(2).says("cannot start `./no-such-program`");
    workspace.verify("--lang imp --compiler './no-such-program {}'").exits(2).says("cannot start");
    workspace
        .verify(r#"--interpreter "sh -c 'echo no module named lexer >&2; exit 1'""#)
        .exits(2)
        .says("no module named lexer");
    workspace.verify("--machine \"unclosed '\"").exits(2).says("never closed");
    workspace.verify("--lang imp --compiler 'sh no-such-script {}'").exits(2).says("no-such-script");
    workspace.verify("--machine 'cat {}'").exits(2).says("only a compiler");
    assert!(workspace.list("regressions").is_empty());
}

fn a_command_is_run_once_for_each_program() {
    let workspace = Workspace::new();
    let run = |behaviour| {
        workspace.verify(&format!(
            "--lang imp --cases 150 --seed 1 --json --compiler {}",
            shlex::try_quote(&(subject::command(behaviour) + " {}")).unwrap()
        ))
    };
    let statuses = run("plain").exits(0).json()["properties"]
        .as_array()
        .unwrap()
        .iter()
        .map(|p| p["status"].clone())
        .collect::<Vec<_>>();
    assert_eq!(statuses, ["held", "skipped", "skipped"]);
    blamed_on_and(run("gives-up"), "nonsense");
    for lang in ["while", "sm-flow", "b"] {
        workspace
            .verify(&format!(
                "--lang {lang} --cases 100 --compiler \"'{}' compile --lang {lang} -e {{}}\"",
                common::VERIFY
            ))
            .exits(0);
    }
}

fn slow_is_not_wrong() {
    for (behaviour, resource) in [("slow", "ran out of time"), ("shallow-stack", "ran out of stack")] {
        let report = try_out(&Workspace::new(), behaviour, "--cases 600 --timeout 200ms").exits(0).json();
        let property = &report["properties"][0];
        assert!(property["warnings"][0].as_str().unwrap().contains(resource) && property["inconclusive"] != 0);
        assert_eq!((&property["cases"], &property["failed"]), (&600.into(), &0.into()));
    }
}

fn a_slow_subject_is_still_judged_for_its_faults() {
    let report = try_out(&Workspace::new(), "no-skip-and-slow", "--cases 600 --timeout 200ms").exits(1).json();
    assert_eq!((report["faults"].as_array().unwrap().len(), &report["properties"][0]["cases"]), (1, &600.into()));
    assert!(report["faults"][0]["summary"].as_str().unwrap().contains("`SKIP`"));
}

fn a_skipped_case_never_counts_as_agreed() {
    let report = try_out(&Workspace::new(), "skips-loops", "--cases 100").exits(0).json();
    let property = &report["properties"][0];
    assert!(
        property["inconclusive"] != 0 && property["not_judged"]["the subject skipped it"] == property["inconclusive"]
    );
    assert_eq!(try_out(&Workspace::new(), "skips-all", "--cases 100").exits(3).json()["properties"][0]["agreed"], 0);
}

fn a_stub_is_reported_once() {
    let faults = try_out(&Workspace::new(), "stub", "").exits(1).json()["faults"].take();
    assert!(faults[0]["summary"].as_str().unwrap().contains("not written yet") && faults[1].is_null(), "{faults}");
}

/// A process that is stopped stands for one that a busy machine does not run.
fn time_off_the_processor_is_not_charged() {
    let script = "read -r request; (sleep 1; kill -CONT $$) & kill -STOP $$; echo '{\"code\":[]}'";
    let workspace = Workspace::new();
    workspace.write("starved.sh", format!("read -r first; echo '{{\"code\":[]}}'; {script}; cat >/dev/null"));
    ["a", "b"].iter().for_each(|name| {
        workspace.write(
            &format!("regressions/{name}.json"),
            r#"{"format":1,"property":"imp/compile","case":{"program":"SKIP"}}"#,
        )
    });
    let replayed = workspace.verify("replay --compiler 'sh starved.sh' --timeout 100ms --json").exits(0).json();
    assert_eq!(replayed["properties"][0]["agreed"], 2);
    blamed_on_and(try_out(&workspace, "spin", "--fail-fast --timeout 200ms"), "timeout");
}

fn shrinking_keeps_its_best_when_interrupted() {
    let workspace = Workspace::new();
    let run = workspace.start(&arguments("stalls-when-shrunk", "--timeout 10m --fail-fast --jobs 1"));
    eventually(|| workspace.path("reached").exists());
    signal(&run, "INT");
    Ran::from(run.wait_with_output().unwrap()).exits(130);
    let report = common::json(&workspace.read("reports/report.json"));
    let found = &report["properties"][0]["counterexamples"][0];
    assert!(found["nodes"].as_u64() < found["original_nodes"].as_u64(), "{found}");
    assert_eq!(workspace.list("regressions").len(), 1);
}

fn floods_are_stopped() {
    for behaviour in ["flood-stdout", "flood-stderr"] {
        let found = blamed_on_and(try_out(&Workspace::new(), behaviour, "--fail-fast"), "flood");
        assert!(found["stderr"].as_str().unwrap().len() < 5000);
    }
}

fn what_is_unsupported_is_not_passed() {
    let command = shlex::try_quote(&subject::command("plain")).unwrap().into_owned();
    let report = Workspace::new().verify(&format!("--lang while --json --compiler {command}")).exits(3).json();
    assert_eq!((&report["properties"][0]["status"], &report["properties"][0]["cases"]), (&"skipped".into(), &0.into()));
    Workspace::new().verify(&arguments("declines", "")).exits(3).says("declines case").says("--without");
}

fn a_hang_at_the_deadline_is_not_a_pass() {
    let report = try_out(&Workspace::new(), "hang", "--time 4s --timeout 10m").exits(3).json();
    assert!(report["properties"][0]["note"].as_str().unwrap().contains("may hang"));
}

fn all_have_ended(workspace: &Workspace) -> bool {
    let runs =
        |pid: &str| std::fs::read_to_string(format!("/proc/{pid}/stat")).is_ok_and(|stat| !stat.contains(") Z "));
    !workspace.read("pids").lines().any(runs)
}

fn a_hang_is_stopped_with_its_children() {
    let workspace = Workspace::new();
    let ran = try_out(&workspace, "hang", "--cases 1000 --timeout 300ms");
    assert_eq!(ran.json()["properties"][0]["cases"], 1000, "the run steers round the hang and goes on");
    // Each hang costs a time-out, so the shrinker may stop short of the very least case.
    let found = &ran.exits(1).json()["properties"][0]["counterexamples"][0];
    assert!(found["kind"] == "timeout" && found["nodes"].as_u64() <= Some(8), "{found}");
    assert!(found["program"].as_str().unwrap().contains(" && "), "{found}");
    assert!(all_have_ended(&workspace));
}

fn memory_is_bounded() {
    blamed_on_and(try_out(&Workspace::new(), "memory", "--fail-fast --memory 100"), "memory");
}

fn no_subject_survives_a_signal() {
    for (name, code) in [("INT", Some(130)), ("KILL", None)] {
        let workspace = Workspace::new();
        let mut run = workspace.start(&arguments("hang", "--timeout 10m"));
        eventually(|| workspace.path("pids").exists() && !workspace.read("pids").is_empty());
        signal(&run, name);
        assert_eq!(run.wait().unwrap().code(), code);
        eventually(|| all_have_ended(&workspace));
    }
}
