//! The main job: its report, its files, and that nothing in them depends on jobs, shards or interruptions.
#![cfg(feature = "cli")]

mod common;

use common::{Workspace, json};
#[cfg(unix)]
use common::{eventually, signal};
use serde_json::Value;

#[test]
fn a_bare_run_holds_and_reports() {
    let workspace = Workspace::new();
    let ran = workspace.verify("--cases 1_000 --json").exits(0);
    let report = ran.json();
    assert_eq!(report, json(&workspace.read("reports/report.json")));
    assert!(ran.stderr.contains(&format!("seed {}", report["seed"])));
    assert_ne!(report["seed"], workspace.verify("--cases 1 --property sm/compile --json").json()["seed"]);
    for property in report["properties"].as_array().unwrap() {
        let sum: u64 = ["agreed", "diverged", "inconclusive", "failed"]
            .iter()
            .map(|count| property[count].as_u64().unwrap())
            .sum();
        assert_eq!((&property["status"], &property["cases"], sum), (&"held".into(), &1000.into(), 1000));
    }
    assert!(workspace.list("regressions").is_empty());
}

#[test]
fn a_mutant_gives_a_line_that_is_saved_once_and_replays() {
    let workspace = Workspace::new();
    let shown = workspace.verify("--mutant while-sub-operands --seed 1 --fail-fast").exits(1);
    let shown =
        shown.says("program     x = 0 - 1").says("x should be -1, but is 1").says("push(0) push(1) sub store(x)");
    workspace.verify("--mutant while-sub-operands --seed 2 --fail-fast").exits(1);
    assert_eq!(workspace.list("regressions").len(), 1);
    assert!(
        workspace
            .read("reports/junit.xml")
            .contains(r#"<failure message="on `SUB (_, _)`, the compiler gives code that ends in the wrong state""#)
    );
    workspace
        .shell(shown.stdout.lines().find_map(|line| line.trim().strip_prefix("replay ")).unwrap())
        .exits(1)
        .says("x = 0 - 1");
    workspace.verify("replay").exits(0);
}

#[test]
fn the_cause_is_what_is_wrong_and_not_what_shows_it() {
    let (workspace, shown) = (Workspace::new(), |workspace: &Workspace, mutant| {
        workspace.verify(&format!("--seed 1 --fail-fast --mutant {mutant}"))
    });
    let causes = [
        ("imp-skip-jumps", "instruction 0 (`JMP 1`) should not be there"),
        ("imp-back-jump", "(`JMP (-"),
        ("while-sub-operands", "instruction 0 (`push(0)`) should come after the next (`push(1)`)"),
        ("while-read-no-store", "instruction 1 (`noop`) should be `store(x)`"),
        ("b-fields-backward", "by rule RECT"),
        ("sm-floor-remainder", "`1 % -2` should be 1"),
        ("imp-strict-ge", "(`JMPGE 1`) is not run as its rule says"),
    ];
    for (mutant, cause) in causes {
        let text = shown(&workspace, mutant).stdout;
        assert!(text.lines().any(|line| line.starts_with("  cause") && line.contains(cause)), "{text}");
        assert!(
            !text.contains("listing") && text.lines().filter(|line| line.starts_with("  ")).count() <= 13,
            "{text}"
        );
    }
    shown(&workspace, "imp-skip-jumps --verbose")
        .says("jumps to 1 past the end of the code")
        .says("→ 2, outside the code");
    shown(&workspace, "while-read-no-store").says("the usual convention");
    shown(&workspace, "while-branch-keeps").says("that the compiler never makes");
    assert!(!shown(&workspace, "imp-strict-ge").stdout.contains("that the compiler never makes"));
    assert!(!shown(&workspace, "imp-no-jump-over-else").stdout.contains("--observe"));
    shown(&workspace, "sm-times-zero").says("Only programs without a meaning").says("--property sm/compile");
}

fn faults(mutant: &str, cases: u64) -> Value {
    Workspace::new().verify(&format!("--mutant {mutant} --seed 1 --cases {cases} --json")).exits(1).json()
}

#[test]
fn a_fault_is_reported_once_at_its_lowest_layer() {
    let report = faults("imp-no-double-not", 1000);
    let only = &report["faults"].as_array().unwrap()[..];
    assert!(
        matches!(only, [fault] if fault["summary"].as_str().unwrap().starts_with("`bcomp (Not (Not _))` fails")),
        "{only:?}"
    );
    let above = &report["properties"][0];
    assert_eq!(
        (&above["name"], &above["status"], &above["follows"]),
        (&"imp/compile".into(), &"failed".into(), &true.into())
    );
    // Cases go on using `Not`, which is where a second fault could be.
    let uses = above["rules"].as_array().unwrap().iter().find(|rule| rule["name"] == "Not").unwrap();
    assert!(uses["cases"].as_u64().unwrap() > 50, "{uses}");
}

#[test]
#[ignore = "takes half a minute"]
fn all_but_a_handful_of_mutants_give_exactly_one_report() {
    let listed = Workspace::new().verify("list --json").json();
    let names = listed["mutants"].as_array().unwrap().iter().map(|mutant| mutant["name"].as_str().unwrap());
    // A few take longer to find, which `every_mutant_is_killed_and_shrunk` waits for.
    let reports = |name| {
        let ran = Workspace::new().verify(&format!("--mutant {name} --seed 1 --cases 400 --json"));
        (ran.code != 0).then(|| (name, ran.json()["faults"].as_array().unwrap().len()))
    };
    let counts: Vec<(&str, usize)> = names.filter_map(reports).collect();
    let others: Vec<_> = counts.iter().filter(|(_, count)| *count != 1).collect();
    assert!(counts.len() >= 75 && others.len() <= 6 && others.iter().all(|(_, count)| *count > 0), "{counts:?}");
}

#[test]
fn too_few_judged_is_no_verdict() {
    Workspace::new()
        .verify("--property while/compile --cases 500 --without skip,assign,print,read")
        .exits(3)
        .says("No verdict");
}

#[test]
fn a_pass_says_what_it_left_out() {
    let workspace = Workspace::new();
    workspace.verify("--property imp/compile --cases 500 --without If,While").exits(0).says("not tested: `Bc`");
    let untested = json(&workspace.read("reports/report.json"))["properties"][0]["untested"].take();
    assert_eq!(untested, serde_json::json!(["`Bc`", "`Not`", "`Less`", "`And`", "`If`", "`While`"]));
    assert!(workspace.read("reports/report.html").contains("Not tested: "));
    workspace.verify("--property imp/acomp --cases 500").exits(0).says("Everything held. ");
}

#[test]
fn resuming_a_finished_run_says_that_nothing_was_run() {
    let workspace = Workspace::new();
    assert!(!workspace.verify("--property imp/acomp --cases 100 --resume").exits(0).stdout.contains("nothing was run"));
    assert!(workspace.verify("--resume").exits(0).stdout.contains("nothing was run"));
}

fn properties(workspace: &Workspace, arguments: &str) -> Value {
    workspace.verify(&format!("{arguments} --json")).json()["properties"].take()
}

#[test]
fn jobs_and_shards_change_nothing() {
    // One fault is found in the warm-up, and with these small programs the other is too rare for that.
    for run in [
        "--lang imp --cases 9000",
        "--mutant imp-strict-ge --cases 9000",
        "--mutant imp-no-double-not --size 4 --cases 4500",
        "--mutant while-steps-1000 --size 8 --without read,print,if,mul --cases 30000",
    ] {
        let (workspace, run) = (Workspace::new(), format!("{run} --seed 5"));
        let whole = properties(&workspace, &format!("{run} --jobs 1"));
        assert_eq!(whole, properties(&workspace, &format!("{run} --jobs 5")));
        (1..=3).for_each(|shard| drop(workspace.verify(&format!("{run} --shard {shard}/3 --out part{shard}"))));
        assert_eq!(whole, properties(&workspace, "merge part3 part1 part2 --out all"), "{run}");
    }
}

#[test]
fn merge_names_what_is_wrong() {
    let workspace = Workspace::new();
    let shard = |arguments: &str| workspace.verify(&format!("--property imp/acomp {arguments}"));
    shard("--seed 1 --cases 100 --shard 1/3 --out a");
    shard("--seed 1 --cases 100 --shard 2/3 --out b");
    shard("--seed 2 --cases 100 --shard 3/3 --out other-seed");
    shard("--seed 1 --cases 1e12 --time 100ms --shard 1/1 --out cut-short");
    shard("--seed 1 --cases 100 --out whole");
    workspace.verify("merge a b --out all").exits(2).says("missing: shard 3/3");
    workspace.verify("merge a b b --out all").exits(2).says("shard 2/3 in b is repeated");
    workspace
        .verify("merge other-seed a b --out all")
        .exits(2)
        .says("shard 3/3 in other-seed does not match a: its seed is 2, not 1");
    workspace.verify("merge cut-short --out all").exits(2).says("shard 1/1 in cut-short is unfinished");
    workspace.verify("merge whole --out all").exits(2).says("without --shard");
    workspace.verify("merge a nowhere --out all").exits(2).says("nowhere");
    assert!(workspace.list("all").is_empty());
}

#[test]
fn a_run_to_a_deadline_is_not_bound_by_a_count() {
    let report = Workspace::new().verify("--lang imp --time 2s --json").exits(0).json();
    assert!(report["seconds"].as_f64().unwrap() >= 1.5 && report["properties"][0]["cases"] != 10_000);
}

#[cfg(unix)]
#[test]
fn a_signal_leaves_a_partial_report_and_the_counterexamples() {
    for name in ["INT", "TERM", "HUP"] {
        let workspace = Workspace::new();
        let run = workspace.start("--mutant imp-seq-reversed --cases 1e12");
        eventually(|| workspace.list("regressions").iter().any(|name| name.ends_with(".json")));
        signal(&run, name);
        common::Ran::from(run.wait_with_output().unwrap()).exits(130).says("Interrupted");
        let report = json(&workspace.read("reports/report.json"));
        assert_eq!((&report["interrupted"], &report["properties"][0]["status"]), (&true.into(), &"failed".into()));
    }
}

#[cfg(unix)]
#[test]
fn a_killed_run_resumes_to_the_same_result() {
    let (workspace, run) = (Workspace::new(), "--mutant imp-add-32 --cases 40000 --jobs 1");
    let mut killed = workspace.start(run);
    eventually(|| {
        workspace.path("reports/checkpoint.json").exists()
            && json(&workspace.read("reports/checkpoint.json"))["progress"][0]["next"] != 0
    });
    killed.kill().unwrap();
    killed.wait().unwrap();
    let seed = json(&workspace.read("reports/checkpoint.json"))["settings"]["seed"].take();
    workspace.verify("--resume").exits(2).says("it was run with --mutant imp-add-32");
    workspace.verify(&format!("{run} --resume --fuel 9")).exits(2).says("its fuel is 250000, not 9");
    assert_eq!(
        properties(&workspace, "--mutant imp-add-32 --resume"),
        properties(&workspace, &format!("{run} --seed {seed} --out unbroken"))
    );
}

#[test]
fn two_runs_share_a_folder() {
    let workspace = Workspace::new();
    let runs =
        ["a", "b"].map(|out| workspace.start(&format!("--mutant imp-and-jump --seed 1 --cases 500 --out {out}")));
    runs.into_iter().for_each(|run| drop(common::Ran::from(run.wait_with_output().unwrap()).exits(1)));
    assert!(workspace.list("regressions").iter().all(|name| name.starts_with("imp-") && name.ends_with(".json")));
    workspace.verify("replay").exits(0);
}

#[cfg(unix)]
#[test]
fn a_full_disk_leaves_the_old_files_whole() {
    let workspace = Workspace::new();
    workspace.verify("--lang imp --cases 100").exits(0);
    let before = (workspace.list("reports"), workspace.read("reports/report.html"));
    workspace.shell("trap '' XFSZ; ulimit -f 8; verify --lang imp --cases 200").exits(2).says("cannot write reports/");
    assert_eq!(before, (workspace.list("reports"), workspace.read("reports/report.html")));
}

#[test]
#[ignore = "takes half a minute"]
fn every_mutant_is_killed_and_shrunk() {
    let results = Workspace::new().verify("mutants --seed 1 --json").exits(0).json();
    let mutants = results["mutants"].as_array().unwrap();
    let hard = mutants.iter().filter(|mutant| mutant["hard"] == true).count();
    assert!(mutants.len() >= 60 && hard * 3 >= mutants.len());
    for mutant in mutants.iter().filter(|mutant| mutant["hard"] == false) {
        assert!(mutant["nodes"].as_u64().unwrap() <= 20, "{mutant}");
    }
    Workspace::new().verify("mutants --mutant imp-offset-8 --cases 5").exits(1).says("SURVIVED");
}

#[test]
#[ignore = "takes half a minute"]
fn a_fault_has_one_least_form_from_any_seed() {
    let plain = ["imp-back-jump", "while-fold-32", "b-stale-field"];
    let with_several_minima = ["b-value-shares", "b-reference-copies", "sm-flow-joined-ifs"];
    let limits = ["imp-slots-16", "imp-offset-8", "sm-flow-labels-16"];
    let mutants = [plain, with_several_minima, limits].concat().join(" --mutant ");
    let results = Workspace::new().verify(&format!("mutants --seeds 6 --seed 40 --json --mutant {mutants}")).json();
    for mutant in results["mutants"].as_array().unwrap() {
        assert_eq!(mutant["forms"].as_array().unwrap().len(), 1, "{mutant}");
    }
}
