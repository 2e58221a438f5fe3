//! `verify --toolchain`, against small compilers with planted faults. This executable is those compilers too.

#[path = "../benches/blind/cinder/mod.rs"]
#[allow(dead_code, reason = "the benchmark uses the rest")]
mod cinder;
mod common;
#[path = "toolchains/compiler.rs"]
mod compiler;
#[path = "toolchains/descriptions.rs"]
mod descriptions;
#[path = "toolchains/families.rs"]
mod families;
#[path = "toolchains/features.rs"]
mod features;
#[path = "toolchains/in_ci.rs"]
mod in_ci;
#[path = "toolchains/machine.rs"]
mod machine;
#[path = "toolchains/verdicts.rs"]
mod verdicts;

use std::process::ExitCode;

use common::{Ran, Workspace};
use libtest_mimic::{Arguments, Trial};
use serde_json::Value;

const PEBBLE: &str = include_str!("toolchains/pebble.toml");
const WRONG: &[&str] = &["wrong-output", "wrong-state"];

/// The tests that always run, and then those that need another tool or start thousands of processes.
macro_rules! trials {
    ($($test:ident),*; $($ignored:ident),*) => {{
        let trial = |name: &str, test: fn()| libtest_mimic::Trial::test(name, move || Ok(test()));
        vec![$(trial(stringify!($test), $test),)* $(trial(stringify!($ignored), $ignored).with_ignored_flag(true)),*]
    }};
}
use trials;

fn main() -> ExitCode {
    let read = |file: &str| std::fs::read_to_string(file).unwrap();
    match std::env::args().skip(1).collect::<Vec<_>>().iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["--compile", quirk, file] => println!("{}", compiler::compile(&read(file), quirk)),
        ["--execute", arithmetic, file] => machine::run(&read(file), arithmetic),
        ["--unreliably", how, folder, file] => return verdicts::run_unreliably(how, folder, &read(file)),
        ["--cinder", fault, file] => return features::run_cinder(fault, &read(file)),
        _ => {
            let own: Vec<Trial> = trials![
                a_correct_compiler_holds_however_little_its_language_has,
                planted_faults_are_told_apart_and_shrunk,
                a_counterexample_shows_all_that_it_takes_and_replays;
                faults_of_the_front_end_are_found_and_shrunk,
                a_hang_is_told_from_a_crash,
                floored_division_and_saturation_are_tested_and_not_avoided,
                a_fault_that_shows_only_joined_or_only_alone_is_found
            ];
            let all = [
                own,
                verdicts::trials(),
                descriptions::trials(),
                families::trials(),
                features::trials(),
                in_ci::trials(),
            ]
            .into_iter()
            .flatten();
            return libtest_mimic::run(&Arguments::from_args(), all.collect()).exit_code();
        }
    }
    ExitCode::SUCCESS
}

/// This executable, as a word of a command.
fn this() -> String {
    shlex::try_quote(std::env::current_exe().unwrap().to_str().unwrap()).unwrap().into_owned()
}

/// A folder with pebble.toml, for the compiler with this `quirk`, after each `(old, new)` replacement.
fn described(quirk: &str, changes: &[(&str, &str)]) -> Workspace {
    let this = this();
    let commands = format!(
        "file = 'main.pb'\nbuild = '''{this} --compile {quirk} {{file}} > main.code'''\n\
         run = '''{this} --execute {quirk} main.code'''\noutput = '> (-?\\d+)'\n"
    );
    let change = |text: String, (old, new): &(&str, &str)| {
        assert!(text.contains(old), "no `{old}` to change");
        text.replacen(old, new, 1)
    };
    let workspace = Workspace::new();
    workspace.write("pebble.toml", changes.iter().fold(commands + PEBBLE, change));
    workspace
}

fn campaign(workspace: &Workspace, more: &str) -> Ran {
    workspace.verify(&format!("--toolchain pebble.toml --seed 1 {more}"))
}

/// Nearly every case is judged, and agrees.
#[track_caller]
fn assert_holds(ran: Ran) {
    let report = ran.exits(0).json();
    let count = |name: &str| report["properties"][0][name].as_u64().unwrap();
    assert!(count("agreed") * 100 >= count("cases") * 95, "{report}");
}

fn first_counterexample(workspace: &Workspace, more: &str) -> Value {
    let cases = if more.contains("--cases") { "" } else { "--cases 5000" };
    let report = campaign(workspace, &format!("{cases} --fail-fast --json {more}")).exits(1).json();
    report["properties"][0]["counterexamples"][0].clone()
}

fn shown<'c>(counterexample: &'c Value, label: &str) -> &'c str {
    let mut fields = counterexample["reproduction"].as_array().unwrap().iter();
    fields.find(|field| field[0] == label).unwrap_or_else(|| panic!("no {label} in {counterexample}"))[1]
        .as_str()
        .unwrap()
}

fn a_correct_compiler_holds_however_little_its_language_has() {
    let (all, bits) = (r#""||", "&&", "== != < <= > >=", "+ -", "* / %""#, "bits = 32");
    let restricted =
        "[restrictions]\nseparate_conditions = true\none_operator = true\nwrite_variables = true\n[integers]";
    let dialects: [&[(&str, &str)]; 6] = [
        &[],
        &[(all, r#""<", "+ -", "*""#), ("\nwhile", "\n#"), ("\nif_else", "\n#"), ("[integers]", restricted)],
        &[(all, r#""&&", "!= >=", "+ -""#), ("\nrepeat", "\n#"), ("\nif =", "\n#"), ("\nnegative", "\n#")],
        &[("[A-Za-z][A-Za-z0-9_]*", "[A-Z]{1,2}"), (bits, "bits = 16\nlargest_literal = 99\nsmallest_input = 0")],
        &[
            ("\nread", "\nas_number = '({condition})'\n#"),
            ("\nrepeat", "\ndo_while = 'repeat { {body} } until 0 == ({condition});'\n#"),
        ],
        &[(all, r#""+ -", "* /""#), ("\nif =", "\n#"), ("\nif_else", "\n#"), ("\nwhile", "\n#"), ("\nrepeat", "\n#")],
    ];
    for changes in dialects {
        assert_holds(campaign(&described("none", changes), "--cases 250 --json"));
    }
}

/// The fault is found as one of the `kinds`, in a file of at most so many lines that has the `sign`.
#[track_caller]
fn assert_found(quirk: &str, kinds: &[&str], sign: &str, most_lines: usize) {
    let found = first_counterexample(&described(quirk, &[]), "");
    let source = shown(&found, "main.pb");
    assert!(kinds.iter().any(|kind| found["kind"] == *kind), "{found}");
    assert!(source.contains(sign) && source.lines().count() <= most_lines, "{source}");
}

fn planted_faults_are_told_apart_and_shrunk() {
    assert_found("strict", WRONG, "<=", 3);
    assert_found("aborts", &["compiler-crash"], "* 0", 3);
    assert_found("underflows", &["crash"], "+ 0", 3);
}

fn faults_of_the_front_end_are_found_and_shrunk() {
    assert_found("right-associative", WRONG, " - ", 3);
    // Where one of the two names counts a loop, the input runs out.
    assert_found("short-names", &[WRONG, &["crash"]].concat(), "_", 13);
    assert_found("no-if-in-loop", &["rejected"], "  if ", 8);
}

fn a_hang_is_told_from_a_crash() {
    let found = first_counterexample(&described("endless", &[]), "--timeout 100ms --without *,Read");
    assert_eq!(found["kind"], "timeout");
    assert!(shown(&found, "main.pb").contains(" > "), "{found}");
}

fn a_counterexample_shows_all_that_it_takes_and_replays() {
    let workspace = described("strict", &[]);
    workspace.write(
        "case.json",
        r#"{"format":1,"property":"sm-flow/toolchain",
            "case":{"program":{"Write":{"Binop":["<=",{"Var":"x"},{"Const":5}]}},"state":{"x":5}}}"#,
    );
    let report = workspace.verify("replay case.json --toolchain pebble.toml --json").exits(1).json();
    let found = &report["properties"][0]["counterexamples"][0];
    assert_eq!(report["properties"][0]["name"], "sm-flow/toolchain");
    assert_eq!(shown(found, "main.pb"), "var x;\nread x;\nwrite x <= 5;\nwrite x;");
    assert_eq!(["stdin", "expected", "printed"].map(|label| shown(found, label)), ["5", "1 5", "0 5"]);
    workspace.write("main.pb", shown(found, "main.pb"));
    workspace.shell(&format!("echo 5 | ({})", shown(found, "commands"))).exits(0).says("> 0\n> 5\n");

    campaign(&workspace, "--cases 500 --fail-fast").exits(1).says(" <= ");
    let saved = workspace.list("regressions");
    let beside = |extension| format!("regressions/{}.{extension}", saved[0].split('.').next().unwrap());
    assert!(saved.len() == 4 && workspace.read(&beside("pb")).contains(" <= "), "{saved:?}");
    let mended =
        format!("{0} --compile none {1} > code && {0} --execute none code < {2}", this(), beside("pb"), beside("in"));
    let printed = workspace.shell(&mended).exits(0).stdout.replace("pebble 1.0\n", "").replace("> ", "");
    assert_eq!(printed, workspace.read(&beside("out")));
    workspace.verify("replay --toolchain pebble.toml").exits(1);
    workspace.write("pebble.toml", workspace.read("pebble.toml").replace("strict", "mended"));
    workspace.verify("replay --toolchain pebble.toml").exits(0);
}

fn floored_division_and_saturation_are_tested_and_not_avoided() {
    for (arithmetic, key, signs) in
        [("floored", "division = 'floored'", "/%"), ("saturating", "saturating = true", "-")]
    {
        assert_holds(campaign(&described(arithmetic, &[("bits = 32", key)]), "--cases 250 --json"));
        let found = first_counterexample(&described("none", &[("bits = 32", key)]), "");
        let source = shown(&found, "main.pb");
        assert!(source.contains(|c| signs.contains(c)) && source.lines().count() <= 7, "{source}");
    }
}

fn a_fault_that_shows_only_joined_or_only_alone_is_found() {
    let workspace = described("late-reads", &[]);
    let found = first_counterexample(&workspace, "--size 4 --without If,While,Repeat");
    assert!(shown(&found, "main.pb").matches("read ").count() > 20, "{found}");
    workspace.verify("replay --toolchain pebble.toml").exits(1);

    let found = first_counterexample(&described("late-hang", &[]), "--size 4 --timeout 200ms --time 60s");
    assert!(found["kind"] == "out-of-fuel" || found["kind"] == "timeout", "{found}");

    // A wrong product may be a divisor of zero.
    assert_found("straight-line", &[WRONG, &["crash"]].concat(), " * ", 3);
}
