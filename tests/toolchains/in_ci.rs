//! Keeping `verify` in a compiler's CI: accepted bugs, and suites of files.

use std::process::{Command, Stdio};

use libtest_mimic::Trial;

use super::{campaign, described, this, trials};

pub fn trials() -> Vec<Trial> {
    trials![only_a_new_bug_fails_a_run_with_known_ones, a_suite_covers_the_constructs_and_passes_a_correct_compiler, a_variable_may_be_spelt_otherwise_where_it_is_set;]
}

fn only_a_new_bug_fails_a_run_with_known_ones() {
    let workspace = described("strict-and-no-read", &[]);
    let first = campaign(&workspace, "--cases 200 --json --regressions known").exits(1).json();
    let again =
        |more: &str| workspace.verify(&format!("--toolchain pebble.toml --seed 2 --cases 200 --known known {more}"));
    let report = again("--json").exits(0).json();
    let count = |report: &serde_json::Value, list: &str| report[list].as_array().unwrap().len();
    assert_eq!((count(&report, "faults"), count(&report, "known")), (0, 2), "{report}");
    again("--fail-fast").exits(0).says("known bug: on `read _;`").says("No new bug");

    let is_comparison = |fault: &&serde_json::Value| fault["summary"].as_str().unwrap().contains(" <= ");
    let comparison = first["faults"].as_array().unwrap().iter().find(is_comparison).unwrap();
    std::fs::remove_file(workspace.path(comparison["file"].as_str().unwrap())).unwrap();
    let report = again("--json").exits(1).json();
    assert!(count(&report, "faults") == 1 && is_comparison(&&report["faults"][0]), "{report}");

    workspace.write("pebble.toml", described("none", &[]).read("pebble.toml"));
    again("").exits(0).says("no longer fails");
    workspace.verify("--toolchain pebble.toml --known nowhere").exits(2).says("nowhere");
}

fn a_suite_covers_the_constructs_and_passes_a_correct_compiler() {
    let workspace = described("none", &[]);
    workspace.verify("generate --toolchain pebble.toml --cases 6 --seed 1 --out suite").exits(0);
    assert_eq!(workspace.list("suite").len(), 18);
    let mut sources = String::new();
    for number in 1..=6 {
        let file = |extension: &str| format!("suite/test{number:03}.{extension}");
        sources += &workspace.read(&file("pb"));
        workspace.write("code", super::compiler::compile(&workspace.read(&file("pb")), "none"));
        let input = Stdio::from(std::fs::File::open(workspace.path(file("in"))).unwrap());
        let mut machine = Command::new(shlex::split(&this()).unwrap().remove(0));
        let ran = machine.args(["--execute", "none"]).arg(workspace.path("code")).stdin(input).output().unwrap();
        let printed = String::from_utf8(ran.stdout).unwrap();
        let numbers = Vec::from_iter(printed.lines().filter_map(|line| Some(line.split_once("> ")?.1)));
        assert_eq!(numbers, Vec::from_iter(workspace.read(&file("out")).lines()));
    }
    for construct in "while if read || && == != <= >= + - * / %".split(' ') {
        assert!(sources.contains(&format!("{construct} ")), "no `{construct}`");
    }
}

fn a_variable_may_be_spelt_otherwise_where_it_is_set() {
    let workspace = super::Workspace::new();
    workspace.write(
        "tcl.toml",
        "[syntax]\nassign = 'set {name} {value}'\nwrite = 'puts {value}'\nvariable = '${name}'\ntarget = '{name}'\n[operators]\nprecedence = ['+ -']",
    );
    let programs = workspace.verify("generate --toolchain tcl.toml --cases 20 --seed 1").exits(0).stdout;
    assert!(programs.contains("set ") && programs.contains("puts $") && !programs.contains("set $"), "{programs}");
}
