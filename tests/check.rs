//! `verify check`, on projects built by real compilers. Run with `--include-ignored` where GHC and OCaml are installed.
#![cfg(feature = "cli")]

#[path = "courses/any_course.rs"]
mod any_course;
#[path = "courses/assignments.rs"]
mod assignments;
#[allow(dead_code, reason = "the benchmark uses the rest")]
#[path = "../benches/planted/bugs.rs"]
mod bugs;
#[path = "courses/confinement.rs"]
mod confinement;
#[path = "courses/faults.rs"]
mod faults;
#[path = "courses/hand_ins.rs"]
mod hand_ins;
#[path = "courses/marks.rs"]
mod marks;
#[path = "courses/native.rs"]
mod native;
#[path = "courses/pasting.rs"]
mod pasting;
#[path = "courses/project.rs"]
mod project;
#[path = "courses/related.rs"]
mod related;
#[path = "courses/scenario.rs"]
mod scenario;
#[path = "courses/stubs.rs"]
mod stubs;
#[path = "courses/unusual.rs"]
mod unusual;

use std::fs;
use std::path::Path;

use project::Edit::{self, Remove, Replace};
use project::{Course, Workspace, contents, with_status};

const SWAPPED_SUB: Edit = Replace("translation.ml", "b @ trans_aexp a @ [ Sub ]", "a @ trans_aexp b @ [ Sub ]");
const ILL_TYPED: Edit = Replace("translation.ml", "[ Noop ]", "[ 0 ]");

fn assert_holds_untouched(course: Course) {
    let workspace = Workspace::new();
    workspace.project("project", course, &[]);
    let before = contents(&workspace.path("project"));
    let project = workspace.verify("check project --cases 2000 --seed 1 --out out --json").exits(0).project();
    assert!(course.properties()[0].starts_with(&format!("{}/", project["lang"].as_str().unwrap())));
    assert!(
        project["files"].as_array().unwrap().iter().all(|file| before.contains_key(Path::new(file.as_str().unwrap())))
    );
    assert_eq!(project["status"], "held");
    assert_eq!(with_status(&project, "held"), course.properties());
    assert_eq!(contents(&workspace.path("project")), before);
    for report in ["report.json", "report.html", "junit.xml", "class.csv"] {
        assert!(workspace.path("out").join(report).is_file(), "no {report}");
    }
}

#[test]
#[ignore = "needs ghc"]
fn a_correct_imp_project_holds_and_is_left_untouched() {
    assert_holds_untouched(Course::Imp);
}

#[test]
#[ignore = "needs OCaml"]
fn a_correct_while_project_holds_and_is_left_untouched() {
    assert_holds_untouched(Course::While);
}

#[test]
#[ignore = "needs OCaml"]
fn a_correct_b_project_holds_and_is_left_untouched() {
    assert_holds_untouched(Course::B);
}

#[test]
#[ignore = "needs OCaml and gcc -m32"]
fn a_correct_sm_project_holds_and_is_left_untouched() {
    assert_holds_untouched(Course::Sm);
}

#[test]
fn a_file_that_only_shares_a_name_with_a_course_s_is_no_project() {
    let workspace = Workspace::new();
    fs::write(workspace.path("m.ml"), "let infer term = term").unwrap();
    assert_eq!(workspace.verify("check . --json").exits(2).project()["outcome"], "not recognised");
}

#[test]
#[cfg(unix)]
fn a_stage_of_sm_with_arrays_gets_one_message() {
    let edits = [Replace("Language.ml", "Read of string | Write of Expr.t", "Call of string * Expr.t list")];
    let project = Workspace::new().check(Course::Sm, &edits, "", 2);
    assert_eq!(project["outcome"], "not checked");
    assert!(matches!(&project["errors"].as_array().unwrap()[..], [only] if only.to_string().contains("later stage")));
}

#[test]
fn a_folder_with_no_project_is_told_what_was_looked_for() {
    let workspace = Workspace::new();
    fs::create_dir(workspace.path("empty")).unwrap();
    let text = workspace.verify("check empty").exits(2).text();
    assert!(["Machine.hs", "translation.ml", "SM.ml", "b.ml"].iter().all(|file| text.contains(file)), "{text}");
}

#[test]
fn a_folder_of_several_projects_names_them() {
    let workspace = Workspace::new();
    workspace.project("class/first", Course::B, &[]);
    workspace.project("class/second", Course::B, &[Edit::Append("b.ml", "(* newer *)")]);
    let project = workspace.verify("check class --json").exits(2).project();
    let text = project["errors"][0].as_str().unwrap().replace('\\', "/");
    assert!(text.contains("class/first") && text.contains("class/second") && project["score"].is_null(), "{text}");
}

#[test]
fn a_folder_for_reports_that_cannot_be_written_is_found_out_first() {
    let workspace = Workspace::new();
    fs::write(workspace.path("file"), "").unwrap();
    for option in ["--out file/marks", "--regressions file", "--gradescope file/results.json"] {
        let text = workspace.verify(&format!("check absent {option}")).exits(2).text();
        assert!(text.contains("cannot make the folder") && !text.contains("seed"), "{text}");
    }
}

#[test]
#[cfg(unix)]
fn a_missing_toolchain_says_what_to_install() {
    for (course, advice) in [(Course::Imp, "apt install ghc"), (Course::B, "apt install ocaml-nox")] {
        let workspace = Workspace::new();
        workspace.project("project", course, &[]);
        let run =
            project::Run(workspace.command("check project").env("PATH", workspace.path("no-tools")).output().unwrap());
        let text = run.exits(2).text();
        assert!(text.contains(advice), "{text}");
    }
}

#[test]
#[ignore = "needs OCaml"]
#[cfg(unix)]
fn bytecode_serves_where_there_is_no_native_compiler() {
    let workspace = Workspace::new();
    workspace.project("project", Course::While, &[]);
    let folders = std::env::var_os("PATH").unwrap();
    let ocamlc = std::env::split_paths(&folders).map(|folder| folder.join("ocamlc")).find(|path| path.is_file());
    fs::create_dir(workspace.path("tools")).unwrap();
    std::os::unix::fs::symlink(ocamlc.unwrap(), workspace.path("tools/ocamlc")).unwrap();
    let run = project::Run(
        workspace.command("check project --cases 500 --json").env("PATH", workspace.path("tools")).output().unwrap(),
    );
    assert_eq!(with_status(&run.exits(0).project(), "held"), Course::While.properties());
}

fn assert_only_the_compiler_is_unbuildable(course: Course, edit: Edit, message: &[&str], skipped: &[&str]) {
    let workspace = Workspace::new();
    workspace.project("project", course, &[edit]);
    let project = workspace.verify("check project --cases 200 --json").exits(2).project();
    assert_eq!(project["status"], "unbuildable");
    assert_eq!(with_status(&project, "skipped"), skipped);
    assert_eq!(with_status(&project, "held").len(), course.properties().len() - skipped.len());
    let errors = project["errors"].to_string();
    assert!(message.iter().all(|text| errors.contains(text)), "{errors}");
}

#[test]
#[ignore = "needs ghc"]
fn a_haskell_build_error_is_shown_and_the_other_parts_are_checked() {
    assert_only_the_compiler_is_unbuildable(
        Course::Imp,
        Replace("Compiler.hs", "SKIP = []", "SKIP = nothingAtAll"),
        &["project/src/Compiler.hs:21:14", "nothingAtAll"],
        &["imp/acomp", "imp/bcomp", "imp/compile"],
    );
}

#[test]
#[ignore = "needs OCaml"]
fn an_ocaml_build_error_is_shown_and_the_other_parts_are_checked() {
    let message = ["project/hw3/translation.ml", "line 20", "but an expression was expected"];
    assert_only_the_compiler_is_unbuildable(Course::While, ILL_TYPED, &message, &["while/compile"]);
}

#[test]
#[ignore = "needs OCaml"]
fn a_missing_file_is_named_and_the_other_parts_are_checked() {
    let message = ["has no translation.ml"];
    assert_only_the_compiler_is_unbuildable(Course::While, Remove("translation.ml"), &message, &["while/compile"]);
}

#[test]
#[ignore = "needs ghc"]
fn missing_functions_wrong_types_and_invented_instructions_are_named() {
    let workspace = Workspace::new();
    let edits = [
        Replace("Compiler.hs", "acomp", "arithmetic"),
        Replace("Machine.hs", "data Instr = ", "data Instr = NOP | "),
        Replace("Compiler.hs", "SKIP = []", "SKIP = [NOP]"),
        Replace("Machine.hs", "\nexec :: ", "\nexec :: Int\nexec = 0\n\nrun :: "),
        Replace("Machine.hs", "exec code", "run code"),
    ];
    workspace.project("project", Course::Imp, &edits);
    let run = workspace.verify("check project --cases 200 --seed 1 --json").exits(1);
    assert_eq!(project::marks_lost(&run.project()), ["imp/acomp", "imp/compile", "imp/exec"]);
    let text = run.text();
    for explanation in ["does not define acomp", "holds NOP", "exec must have the type"] {
        assert!(text.contains(explanation), "{text}");
    }
}

#[test]
#[ignore = "needs OCaml"]
fn constructors_can_be_left_out_and_the_first_fault_can_be_the_last() {
    let edits = [SWAPPED_SUB, Replace("translation.ml", "  | SKIP -> [ Noop ]\n", "")];
    let faults =
        |options| Workspace::new().check(Course::While, &edits, options, 1)["faults"].as_array().unwrap().len();
    assert_eq!(["", "--without SKIP", "--fail-fast"].map(faults), [2, 1, 1]);
}

#[test]
#[ignore = "needs ghc"]
fn cases_that_an_earlier_release_saved_of_the_imp_machine_still_replay() {
    let workspace = Workspace::new();
    let code = r#"[{"LOADI":0},{"LOADI":0},{"JMPGE":1},{"LOADI":7}]"#;
    let case = format!(r#"{{"format":1,"property":"imp/machine","case":{{"code":{code},"stack":[]}}}}"#);
    fs::write(workspace.path("case.json"), case).unwrap();
    workspace.project("project", Course::Imp, &[Replace("Machine.hs", "y >= x", "y > x")]);
    workspace.verify("replay case.json --project project").exits(1);
}

#[test]
#[ignore = "needs OCaml"]
fn a_build_that_outlasts_the_time_limit_is_no_verdict() {
    let project = Workspace::new().check(Course::B, &[], "--time 1ms", 3);
    assert_eq!((&project["outcome"], &project["marks"]), (&"not checked".into(), &serde_json::json!([])));
}

#[test]
#[ignore = "needs OCaml"]
fn a_counterexample_replays_until_the_fault_is_fixed() {
    let workspace = Workspace::new();
    workspace.project("project", Course::While, &[SWAPPED_SUB]);
    workspace.verify("check project --cases 300 --seed 1 --regressions saved").exits(1);
    workspace.verify("replay saved --project project").exits(1);
    workspace.project("project", Course::While, &[]);
    workspace.verify("replay saved --project project").exits(0);
}
