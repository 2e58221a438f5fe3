//! A mark rests on passing, and on nothing else.

use std::fs;

use serde_json::Value;

use super::bugs::Original;
use super::project::Edit::{self, Remove, Replace, ReplaceRest};
use super::project::{Course, Workspace, each, marks_lost, rows_lost};

const MARK: &str = "--assignment assignment.toml --json";
const WRONG_ACOMP: Edit = Replace("Compiler.hs", "acomp b ++ [ADD]", "acomp b");
const WRONG_BCOMP: Edit = Replace("Compiler.hs", "truth == wanted", "truth /= wanted");
const WRONG_LOOP: Edit = Replace("Compiler.hs", "length test + length bodyCode + 1", "length bodyCode");

fn marked(course: Course, keys: &str, edits: &[Edit]) -> Value {
    let workspace = Workspace::new();
    let name = if course.name() == "sm" { "sm-flow" } else { course.name() };
    workspace.assignment(name, &format!("cases = 200\n{keys}"));
    workspace.project("project", course, edits);
    workspace.verify(&format!("check project {MARK}")).project()
}

fn reason<'p>(project: &'p Value, row: &str) -> &'p str {
    project["marks"].as_array().unwrap().iter().find(|mark| mark["name"] == row).unwrap()["reason"].as_str().unwrap()
}

#[test]
#[ignore = "needs ghc, OCaml and gcc -m32"]
fn a_correct_project_earns_every_row_of_its_shipped_rubric() {
    for course in [Course::Imp, Course::While, Course::Sm, Course::B] {
        let project = marked(course, "", &[]);
        assert!(project["score"] == project["out_of"] && project["status"] == "held", "{:#}", project["marks"]);
    }
}

#[test]
#[ignore = "needs ghc"]
fn a_fault_in_a_lower_function_costs_once() {
    let edits = [
        WRONG_ACOMP,
        Replace("Interpreter.hs", "state + aval b state", "state - aval b state"),
        Replace("Machine.hs", "(pc + 1 + offset, state, stack)", "(pc + 1, state, stack)"),
    ];
    let project = Workspace::new().check(Course::Imp, &edits, "", 1);
    assert_eq!(marks_lost(&project), ["imp/acomp", "imp/aval", "imp/machine"]);
    assert_eq!(project["faults"].as_array().unwrap().len(), 3, "{:#}", project["faults"]);
}

#[test]
#[ignore = "needs ghc"]
fn a_fault_above_a_faulty_function_comes_to_light_and_costs_its_own_rows() {
    let project = marked(Course::Imp, "", &[WRONG_BCOMP, WRONG_LOOP]);
    let lost = ["bcomp, without And", "bcomp", "ccomp, without If", "ccomp, without SKIP", "ccomp"];
    assert_eq!((rows_lost(&project), &project["score"], &project["out_of"]), (lost.into(), &15.into(), &20.into()));
    assert_eq!(each(&project, "faults", "property"), ["imp/bcomp", "imp/compile"]);
    assert!(project["faults"][1]["place"]["text"].as_str().unwrap().contains("While"), "{:#}", project["faults"]);
}

#[test]
#[ignore = "needs ghc"]
fn a_wrong_function_earns_nothing_over_unwritten_ones() {
    let stubs = "acomp :: AExp -> [Instr]\nacomp = undefined\nbcomp :: BExp -> Bool -> Int -> [Instr]\nbcomp = undefined\n\
                 ccomp :: Com -> [Instr]\nccomp (Assign _ a) = acomp a\nccomp (If b _ _) = bcomp b True 0\nccomp _ = []\n";
    let project = Workspace::new().check(Course::Imp, &[ReplaceRest("Compiler.hs", "acomp ::", stubs)], "", 1);
    assert_eq!(marks_lost(&project), ["imp/acomp", "imp/bcomp", "imp/compile"]);
}

#[test]
#[ignore = "needs OCaml and gcc -m32"]
fn a_missing_part_or_construct_loses_its_rows_and_a_blocked_row_names_the_cause() {
    let last_week = [
        Remove("X86.ml"),
        Replace("Language.ml", "    | Skip | If of Expr.t * t * t | While of Expr.t * t | Repeat of t * Expr.t\n", ""),
        ReplaceRest("Language.ml", "    | Skip -> config", "end\n"),
        ReplaceRest(
            "SM.ml",
            "  | Stmt.Skip",
            "and block body = statement \"\" body\nlet compile = block\nlet eval = eval (object method labeled _ = [] end)\n",
        ),
    ];
    let project = marked(Course::Sm, "", &last_week);
    assert_eq!((&project["score"], &project["out_of"]), (&3.into(), &15.into()), "{:#}", project["marks"]);
    assert!(reason(&project, "Stmt.eval").contains("has no `Skip`, `If`") && project["status"] == "failed");
    assert_eq!(reason(&project, "X86.genasm, straight-line"), "the project has no back end");

    let project = marked(Course::Sm, "", &[Replace("SM.ml", "CJMP (\"z\", top)", "CJMP (\"nz\", top)")]);
    assert_eq!(rows_lost(&project), ["SM.compile", "SM.compile, undefined programs", "X86.genasm"]);
    assert!(reason(&project, "X86.genasm").contains("blocked by a fault in `SM.compile`"));
}

#[test]
#[ignore = "needs ghc and OCaml"]
fn a_waived_rule_costs_nothing_and_hides_no_other_fault() {
    let keeps = Replace("SM.ml", "eval env (rest, world) (if", "eval env (stack, world) (if");
    let inverts = Replace("SM.ml", "(on = \"z\")", "(on = \"nz\")");
    let lost = |keys, edits: &[Edit]| {
        let project = marked(Course::Sm, keys, &[edits, &[Remove("X86.ml")]].concat());
        rows_lost(&project).into_iter().filter(|row| !row.starts_with("X86")).collect::<Vec<_>>().join("; ")
    };
    let waived = "waive = ['stack']";
    assert_eq!(
        [lost("", &[keeps]), lost(waived, &[keeps]), lost(waived, &[keeps, inverts])],
        ["SM.eval", "", "SM.eval"]
    );

    let workspace = Workspace::new();
    let row = |name, waived| {
        format!("[[row]]\nname = '{name}'\nproperty = 'imp/compile'\npoints = 0.5\nwaive = [{waived}]\n")
    };
    let rows = [row("strict", ""), row("stack", "'stack'"), row("both", "'stack', 'temporaries'")];
    fs::write(workspace.path("assignment.toml"), format!("course = 'imp'\ncases = 100\n{}", rows.concat())).unwrap();
    workspace.project(
        "untidy",
        Course::Imp,
        &[Replace("Compiler.hs", "SKIP = []", "SKIP = [LOADI 0, LOADI 0, STORE \"#\"]")],
    );
    let project = workspace.verify(&format!("check untidy {MARK}")).project();
    assert_eq!((rows_lost(&project), &project["score"]), (vec!["strict", "stack"], &0.5.into()));
}

#[test]
fn everyone_has_one_denominator_and_only_an_empty_hand_in_gets_a_zero() {
    let workspace = Workspace::new();
    workspace.assignment("imp", "cases = 10");
    workspace.project("other-course", Course::B, &[]);
    let run = workspace.verify(&format!("check other-course absent --seed 9 {MARK}")).exits(2);
    assert!(run.text().contains("--seed is ignored") && run.json()["seed"] == 1);
    let totals = [0, 1].map(|at| ["score", "out_of"].map(|key| run.json()["projects"][at][key].as_u64()));
    assert_eq!(totals, [[Some(0), Some(20)], [None, Some(20)]]);
}

#[test]
fn a_mistake_in_the_file_stops_everything() {
    let workspace = Workspace::new();
    workspace.assignment("b", "casse = 10");
    let text = workspace.verify(&format!("check absent {MARK}")).exits(2).text();
    assert!(text.contains("assignment.toml") && text.contains("`casse`") && !workspace.path("reports").exists());
}

/// Each chain adds planted bugs to a correct project one at a time.
#[test]
#[ignore = "needs ghc and OCaml"]
fn no_added_bug_raises_a_mark() {
    for original in Original::all("working").iter().filter(|original| original.name.ends_with("-1")) {
        let workspace = Workspace::new();
        workspace.assignment(&original.name.replace("-1", "").replace("sm", "sm-flow"), "cases = 150");
        let bugs: Vec<_> = original.deal(1).concat();
        let chains: Vec<_> = bugs.chunks(4).take(2).flat_map(|chain| (1..=chain.len()).map(|n| &chain[..n])).collect();
        let copies: Vec<String> = (0..chains.len()).map(|at| format!("copy-{at}")).collect();
        chains.iter().zip(&copies).for_each(|(bugs, copy)| original.plant(bugs, &workspace.path(copy)));
        let report = workspace.verify(&format!("check {} --fail-fast --timeout 300ms {MARK}", copies.join(" "))).json();
        let projects = report["projects"].as_array().unwrap();
        assert!(projects.iter().all(|project| project["score"].is_number()), "{}", original.name);
        assert!(projects.iter().any(|project| project["score"] != projects[0]["score"]), "{}", original.name);
        for (pair, bugs) in projects.windows(2).zip(&chains[1..]).filter(|(_, bugs)| bugs.len() > 1) {
            let (before, after) = (rows_lost(&pair[0]), rows_lost(&pair[1]));
            let added = &bugs[bugs.len() - 1].name;
            assert!(before.iter().all(|row| after.contains(row)), "{}, {added}: {before:?}, {after:?}", original.name);
        }
    }
}
