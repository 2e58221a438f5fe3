//! What a teacher takes away: the table, `class.csv` and Gradescope's results.

use std::collections::BTreeMap;
use std::fs;

use serde_json::Value;

use super::project::{Course, Workspace};
use super::{ILL_TYPED, SWAPPED_SUB};

fn rows(workspace: &Workspace) -> Vec<BTreeMap<String, String>> {
    let mut reader = csv::Reader::from_path(workspace.path("reports/class.csv")).unwrap();
    reader.deserialize().map(Result::unwrap).collect()
}

fn results(workspace: &Workspace) -> Value {
    serde_json::from_slice(&fs::read(workspace.path("results.json")).unwrap()).unwrap()
}

#[test]
#[ignore = "needs OCaml"]
fn a_class_gets_lists_a_table_and_a_row_for_each_project() {
    let workspace = Workspace::new();
    fs::create_dir(workspace.path("empty")).unwrap();
    workspace.project("broken", Course::While, &[ILL_TYPED]);
    workspace.project("wrong", Course::While, &[SWAPPED_SUB]);
    workspace.project("right", Course::While, &[]);
    let text = workspace.verify("check absent empty broken wrong right --cases 300 --seed 1").exits(1).text();
    assert!(text.contains("1. hw3/translation.ml:8: ") && text.contains("2/3") && !text.contains("paste"), "{text}");
    let rows = rows(&workspace);
    let cells =
        rows.iter().map(|row| ["project", "outcome", "marks", "faults", "while/compile"].map(|name| &*row[name]));
    assert_eq!(rows.iter().map(|row| &*row["trans (while/compile)"]).collect::<Vec<_>>(), ["", "", "0", "0", "1"]);
    assert_eq!(
        cells.collect::<Vec<_>>(),
        [
            ["absent", "not checked", "", "0", ""],
            ["empty", "not recognised", "", "0", ""],
            ["broken", "does not build", "2", "0", "skipped"],
            ["wrong", "checked", "2", "1", "failed"],
            ["right", "checked", "3", "0", "held"],
        ]
    );
}

#[test]
fn no_cell_is_a_formula_even_where_a_semicolon_splits_cells() {
    let workspace = Workspace::new();
    workspace.verify("check =1+1 a;=2+2 b;\"@x").exits(2);
    let text = fs::read_to_string(workspace.path("reports/class.csv")).unwrap();
    let mut cells = text.split([',', ';', '\n']).map(|cell| cell.trim_start_matches('"'));
    assert!(text.contains("2+2") && cells.all(|cell| !cell.starts_with(['=', '+', '-', '@'])), "{text}");
}

#[test]
#[ignore = "needs OCaml"]
fn gradescope_gets_a_test_for_each_function_and_no_path_of_the_grader_s() {
    let workspace = Workspace::new();
    let scores = |edits: &[_]| {
        workspace.project("project", Course::While, edits);
        let mut command = workspace.command("check --cases 300 --seed 41 --gradescope results.json");
        command.arg(workspace.path("project")).arg("--regressions").arg(workspace.path("saved")).output().unwrap();
        let results = results(&workspace);
        let folder = workspace.path("").file_name().unwrap().to_str().unwrap().to_owned();
        assert!(
            !results.to_string().contains(&folder) && results["output"].to_string().contains("seed 41"),
            "{results:#}"
        );
        let tests = results["tests"].as_array().unwrap();
        assert!(tests[0]["output"].to_string().contains("hw3/translation.ml"), "{results:#}");
        tests.iter().map(|test| format!("{}: {}", test["name"].as_str().unwrap(), test["score"])).collect::<Vec<_>>()
    };
    let expected = ["trans (while/compile): 0", "eval_stmt (while/interpreter): 1", "next (while/machine): 1"];
    assert_eq!([scores(&[SWAPPED_SUB]), scores(&[ILL_TYPED])], [expected, expected]);
}

#[test]
#[cfg(unix)]
fn a_missing_or_broken_toolchain_is_no_zero() {
    use std::os::unix::fs::PermissionsExt;
    let workspace = Workspace::new();
    workspace.project("project", Course::B, &[]);
    fs::create_dir(workspace.path("tools")).unwrap();
    for (is_there, advice) in [(false, "apt install"), (true, "the toolchain does not work here")] {
        if is_there {
            fs::write(workspace.path("tools/ocamlc"), "#!/bin/sh\necho 'no standard library' >&2; exit 2\n").unwrap();
            fs::set_permissions(workspace.path("tools/ocamlc"), fs::Permissions::from_mode(0o755)).unwrap();
        }
        let mut command = workspace.command("check project --gradescope results.json");
        super::project::Run(command.env("PATH", workspace.path("tools")).output().unwrap()).exits(2);
        let results = results(&workspace);
        assert!(results["output"].to_string().contains(advice), "{results:#}");
        assert!(results.get("tests").is_none() && results.get("score").is_none(), "{results:#}");
        assert_eq!(["outcome", "marks"].map(|name| rows(&workspace)[0][name].clone()), ["not checked", ""]);
    }
}

#[test]
#[ignore = "needs OCaml"]
#[cfg(unix)]
fn without_a_32_bit_toolchain_the_back_end_is_skipped_and_costs_nothing() {
    let workspace = Workspace::new();
    workspace.project("project", Course::Sm, &[]);
    let folders = std::env::var_os("PATH").unwrap();
    let ocamlc = std::env::split_paths(&folders).map(|folder| folder.join("ocamlc")).find(|path| path.is_file());
    fs::create_dir(workspace.path("tools")).unwrap();
    std::os::unix::fs::symlink(ocamlc.unwrap(), workspace.path("tools/ocamlc")).unwrap();
    let mut command = workspace.command("check project --cases 200 --gradescope results.json");
    let run = super::project::Run(command.env("PATH", workspace.path("tools")).output().unwrap());
    assert!(run.exits(0).text().contains("the back end is not checked"));
    assert!(results(&workspace).get("tests").is_none() && results(&workspace).get("score").is_none());
    let row = &rows(&workspace)[0];
    assert_eq!(["marks", "out_of", "unjudged", "sm-flow/x86"].map(|name| &*row[name]), ["4", "4", "1", "skipped"]);
}

#[test]
#[ignore = "needs OCaml"]
#[cfg(unix)]
fn an_interrupted_class_has_a_row_without_marks_for_each_project_that_it_did_not_finish() {
    use std::io::{BufRead, BufReader};
    use std::process::{Command, Stdio};
    let workspace = Workspace::new();
    workspace.project("project", Course::B, &[]);
    let mut command = workspace.command("check project project --cases 1e9 --jobs 1");
    let mut child = command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
    // Signals are caught by the time that the seed is printed.
    let mut lines = BufReader::new(child.stderr.take().unwrap()).lines();
    assert!(lines.next().unwrap().unwrap().starts_with("seed"));
    Command::new("sh").args(["-c", &format!("kill -s INT {}", child.id())]).status().unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(130));
    let rows = rows(&workspace);
    assert_eq!(rows.iter().map(|row| [&*row["outcome"], &*row["marks"]]).collect::<Vec<_>>(), [["interrupted", ""]; 2]);
    assert!(workspace.verify("check project project --cases 5").text().contains("set aside"));
}

#[test]
#[ignore = "needs OCaml"]
fn each_student_gets_a_page_and_saved_cases_with_nothing_of_anyone_else() {
    let workspace = Workspace::new();
    workspace.assignment("while", "cases = 100");
    workspace.project("autumn/ann/hw", Course::While, &[SWAPPED_SUB]);
    workspace.project("autumn/bob/hw", Course::While, &[SWAPPED_SUB]);
    let report = workspace.verify("check autumn/ann/hw autumn/bob/hw --assignment assignment.toml --json").json();
    for (project, name) in report["projects"].as_array().unwrap().iter().zip(["ann", "bob"]) {
        let saved = project["faults"][0]["file"].as_str().unwrap();
        assert!(saved.starts_with(&format!("regressions/{name}/")) && workspace.read(saved).contains(name), "{saved}");
    }
    let page = workspace.read("reports/feedback/ann.html");
    assert!(["ann: 8/12", "translation.ml:8", "<code>trans", "paste"].iter().all(|it| page.contains(it)), "{page}");
    assert!(["bob", "autumn", "regressions", "distinct", "src="].iter().all(|it| !page.contains(it)), "{page}");
    let class = workspace.read("reports/report.html");
    assert!(class.contains(">ann</a>") && class.contains(">8/12</a>") && class.contains("trans, without loops"));
    assert_eq!(workspace.read("reports/junit.xml").matches(r#"file="hw3/translation.ml""#).count(), 2);
}

#[test]
#[ignore = "needs OCaml"]
fn a_resumed_class_checks_only_what_has_no_score_or_has_changed() {
    let workspace = Workspace::new();
    workspace.project("ann", Course::While, &[SWAPPED_SUB]);
    workspace.project("bob", Course::While, &[SWAPPED_SUB]);
    let check = |options: &str| workspace.verify(&format!("check ann bob cy --json {options}"));
    let first = check("--cases 100").json();
    assert!(first["projects"][2]["score"].is_null());
    workspace.project("bob", Course::While, &[]);
    workspace.project("cy", Course::While, &[]);
    assert!(check("--resume --cases 99").exits(2).text().contains("its number of cases is 100, not 99"));
    let second = check("--resume").exits(1).json();
    assert_eq!((&second["seed"], &second["projects"][0]), (&first["seed"], &first["projects"][0]));
    assert_eq!([0, 1, 2].map(|at| second["projects"][at]["score"].as_u64().unwrap()), [2, 3, 3]);
}

#[test]
#[ignore = "needs OCaml, and Debian's packages"]
#[cfg(target_os = "linux")]
fn the_gradescope_scripts_work_in_its_layout() {
    let workspace = Workspace::new();
    workspace.assignment("while", "cases = 100");
    workspace.project("source/solution", Course::While, &[]);
    workspace.project("submission", Course::While, &[SWAPPED_SUB]);
    let scripts = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("deploy/gradescope");
    fs::copy(scripts.join("setup.sh"), workspace.path("source/setup.sh")).unwrap();
    fs::copy(scripts.join("run_autograder"), workspace.path("run_autograder")).unwrap();
    fs::copy(env!("CARGO_BIN_EXE_verify"), workspace.path("source/verify")).unwrap();
    fs::rename(workspace.path("assignment.toml"), workspace.path("source/assignment.toml")).unwrap();
    for script in ["source/setup.sh", "run_autograder"] {
        super::project::Run(std::process::Command::new("bash").arg(workspace.path(script)).output().unwrap()).exits(0);
    }
    assert!(!workspace.path("source/solution").exists());
    let results: Value = workspace.read("results/results.json").parse().unwrap();
    let total = |key| results["tests"].as_array().unwrap().iter().map(|test| test[key].as_u64().unwrap()).sum();
    assert_eq!([results["score"].as_u64().unwrap(), total("score"), total("max_score")], [8, 8, 12]);
}
