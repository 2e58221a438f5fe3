//! Where a mistake may be in a clause or in what the clause relies on, a report names both.

use std::fs;

use super::project::Edit::{self, Replace};
use super::project::{Course, Workspace};

/// The names in the only fault's `related`, each of which must be on the line that is given for it.
fn related(course: Course, edits: &[Edit]) -> Vec<String> {
    let workspace = Workspace::new();
    let project = workspace.check(course, edits, "--cases 1500 --timeout 300ms", 1);
    let [fault] = &project["faults"].as_array().unwrap()[..] else { panic!("{:#}", project["faults"]) };
    let name = |it: &serde_json::Value| {
        let (name, place) = (it["name"].as_str().unwrap(), &it["place"]);
        let text = fs::read_to_string(workspace.path("project").join(place["file"].as_str().unwrap())).unwrap();
        assert!(text.lines().nth(place["line"].as_u64().unwrap() as usize - 1).unwrap().contains(name), "{fault:#}");
        name.to_owned()
    };
    fault["related"].as_array().unwrap().iter().map(name).collect()
}

#[test]
#[ignore = "needs ghc"]
fn a_helper_is_named_unless_a_sound_clause_calls_it() {
    let edits = [
        Replace("Compiler.hs", "overElse = [JMP (length elseCode)]", "overElse = jump (length elseCode)"),
        Replace("Compiler.hs", "[JMP (negate (length test + length bodyCode + 1))]", "jump (back test bodyCode)"),
        Replace(
            "Compiler.hs",
            "ccomp :: Com",
            "jump n = [JMP n]\nback a b = negate (length a + length b)\nccomp :: Com",
        ),
    ];
    assert_eq!(related(Course::Imp, &edits), ["back"]);
}

#[test]
#[ignore = "needs ghc"]
fn a_helper_of_another_clause_for_the_same_constructor_is_not_named() {
    let edits = [
        Replace(
            "Compiler.hs",
            "ccomp (Assign name a) = acomp a ++ [STORE name]",
            "ccomp (Assign name (N n)) = [LOADI 1, STORE name]\nccomp (Assign name a) = acomp a ++ store name",
        ),
        Replace("Compiler.hs", "ccomp :: Com", "store name = [STORE name]\nccomp :: Com"),
    ];
    assert_eq!(related(Course::Imp, &edits), [""; 0]);
}

#[test]
#[ignore = "needs OCaml"]
fn a_fault_of_both_kinds_of_call_names_the_definition_and_their_helper() {
    let edits = [
        Replace("b.ml", "Procedure (parameters, body, env)) :: env", "Procedure (parameters, body, [])) :: env"),
        Replace(
            "b.ml",
            "    call env memory name places\n",
            "    let result = call env memory name places in result\n",
        ),
    ];
    assert_eq!(related(Course::B, &edits)[..2], ["LETF", "call"]);
}

#[test]
#[ignore = "needs OCaml"]
fn a_clause_and_a_helper_of_its_size_are_both_named() {
    let edits = [
        Replace(
            "SM.ml",
            "let rec eval",
            "let jumps n = function \"z\" -> n = 0 | \"nz\" -> n = 1 | _ -> false\nlet rec eval",
        ),
        Replace("SM.ml", "(n = 0) = (on = \"z\")", "jumps n on"),
    ];
    assert_eq!(related(Course::Sm, &edits), ["jumps", "CJMP"]);
}

#[test]
#[ignore = "needs OCaml"]
fn the_terminal_and_the_page_show_them() {
    let workspace = Workspace::new();
    let edits = [
        Replace("b.ml", "Unit, Unit -> true\n  | _ -> false", "Unit, Unit -> true\n  | _ -> false\nlet flip b = b"),
        Replace("b.ml", "(not (truth a))", "(flip (truth a))"),
    ];
    workspace.project("project", Course::B, &edits);
    let text = workspace.verify("check project --seed 1 --cases 300").exits(1).text();
    assert!(text.contains("  perhaps in  `flip` at b.ml:50\n"), "{text}");
    assert!(
        fs::read_to_string(workspace.path("reports/report.html")).unwrap().contains("<code>flip</code> at b.ml:50")
    );
}
