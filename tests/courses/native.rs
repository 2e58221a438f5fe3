//! A back end is judged by what its code does when it is built alone, however we join programs to save time.

use super::project::Edit::Replace;
use super::project::{Course, Workspace, each};

const ENDING: &str = r#""movl $0, %eax"; "ret\n""#;

#[test]
#[ignore = "needs OCaml and gcc -m32"]
fn any_way_of_ending_and_any_directive_is_accepted() {
    let endings = [
        r#""pushl $0"; "call exit\n""#,
        r#""movl $1, %eax"; "movl $0, %ebx"; "int $0x80"; ".end"; "not assembly\n""#,
        r#"".macro done"; "ret"; ".endm"; "done\n""#,
        // Nothing gives this symbol a new name, so two such programs cannot be joined.
        r#"".equiv nothing, 0"; "movl $nothing, %eax"; "ret\n""#,
    ];
    for ending in endings {
        Workspace::new().check(Course::Sm, &[Replace("X86.ml", ENDING, ending)], "--cases 40", 0);
    }
}

#[test]
#[ignore = "needs OCaml and gcc -m32"]
fn code_that_runs_past_its_end_is_told_so() {
    let project = Workspace::new().check(Course::Sm, &[Replace("X86.ml", ENDING, r#""nop\n""#)], "--cases 40", 1);
    assert_eq!(each(&project, "faults", "property"), ["sm-flow/x86"]);
    assert_eq!(each(&project, "faults", "summary"), ["`X86.genasm` gives code that runs past its end"]);
}

#[test]
#[ignore = "needs OCaml and gcc -m32"]
fn a_rejected_line_is_the_fault_of_the_clause_that_wrote_it() {
    let direct = r#"[ Printf.sprintf "movl global_%s, %s" name (home depth) ]"#;
    let edit = Replace("X86.ml", r#"move ("global_" ^ name) (home depth)"#, direct);
    let project = Workspace::new().check(Course::Sm, &[edit], "", 1);
    let [fault] = &project["faults"].as_array().unwrap()[..] else { panic!("{:#}", project["faults"]) };
    assert!(fault["place"]["text"].as_str().unwrap().contains("| LD name"), "{fault:#}");
}
