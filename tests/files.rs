//! Files as people save them, files that are damaged, and files that earlier releases stored.
#![cfg(feature = "cli")]

mod common;

use common::{ROOT, Workspace};
use serde_json::Value;

const PROGRAM: &str = "/* sum */\nx = 7 - 2 * 3; // one\nprint(x)\n";
const SAVED: &str = "{\"format\": 1, \"property\": \"imp/compile\",\n \"case\": {\"program\": {\"Assign\": [\"x\", {\"N\": -40000}]}}}\n";

fn as_people_save(text: &str) -> Vec<Vec<u8>> {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    let marked = format!("\u{FEFF}{}", text.replace('\n', "\r\n"));
    let mut quotes = ['“', '”'].into_iter().cycle();
    let pasted: String = text.chars().map(|c| if c == '"' { quotes.next().unwrap() } else { c }).collect();
    let pasted = pasted.replace('-', "−").replace(" * ", " ∗ ").replace(' ', "\u{A0}");
    vec![
        marked.clone().into(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
        text.replace('\n', "\r").into(),
        pasted.into(),
    ]
}

#[test]
fn a_program_reads_however_it_was_saved() {
    let workspace = Workspace::new();
    // Comments in CP949 and CP1251.
    let legacy = [&b"/* \xC7\xD5\xB0\xE8 */ "[..], b"/* \xF1\xF3\xEC\xEC\xE0 \xD7/ */"]
        .map(|comment| [comment, PROGRAM.as_bytes()].concat());
    for bytes in as_people_save(PROGRAM).into_iter().chain(legacy) {
        workspace.write("sum.WHILE", &bytes);
        assert_eq!(workspace.verify("run sum.WHILE --json").exits(0).json()["output"][0], 1, "{bytes:?}");
    }
    workspace.write("name.while", b"skip;\n\xF1 = 1");
    workspace.verify("run name.while").exits(2).says("name.while:2:1: this byte is not UTF-8");
}

#[test]
fn a_saved_case_reads_however_it_was_saved() {
    let workspace = Workspace::new();
    for bytes in as_people_save(SAVED) {
        workspace.write("case.json", &bytes);
        workspace.verify("replay case.json --mutant imp-immediate-16").exits(1).says("x := -40000");
    }
}

#[test]
fn a_misspelt_member_is_an_error_and_any_other_unknown_one_a_warning() {
    let workspace = Workspace::new();
    let with = |outer: &str, inner: &str| {
        let case = format!(r#"{{"format":1,"property":"imp/compile",{outer}"case":{{{inner}"program":"SKIP"}}}}"#);
        workspace.write("case.json", case);
        workspace.verify("replay case.json")
    };
    with("", r#""State":{"x":1},"#).exits(2).says("case.json:1:").says("no member `State`: did you mean `state`?");
    with("", r#""inputs":[1],"#).exits(2).says("did you mean `input`?");
    with(r#""state":{},"#, r#""why":"","#).exits(0).says("`state` is unknown").says("`why` is unknown");
}

#[test]
fn an_offset_that_no_machine_could_add_is_refused() {
    let workspace = Workspace::new();
    let case = format!(r#"{{"expr":{{"Bc":true}},"jump_if":true,"offset":{}}}"#, i64::MAX);
    workspace.write("case.json", format!(r#"{{"format":1,"property":"imp/bcomp","case":{case}}}"#));
    workspace.verify("replay case.json").exits(2).says("`offset`");
}

#[test]
fn an_unfinished_checkpoint_is_set_aside_and_can_still_be_resumed() {
    let workspace = Workspace::new();
    workspace.verify("--property imp/acomp --cases 1e12 --time 100ms --seed 7");
    workspace.verify("--property imp/acomp --cases 10").exits(0).says("set aside").says("unfinished-1");
    workspace.verify("--property imp/acomp --cases 10").exits(0);
    assert!(!workspace.path("reports/unfinished-2").exists());
    assert_eq!(workspace.verify("--resume --out reports/unfinished-1 --time 100ms --json").json()["seed"], 7);
}

#[test]
fn long_programs_and_wide_integers_replay() {
    let workspace = Workspace::new();
    let add = r#"{"Seq":[{"Assign":["x",{"Plus":[{"V":"x"},{"N":18446744073709551617}]}]},"#;
    let program = format!(r#"{}"SKIP"{}"#, add.repeat(900), "]}".repeat(900));
    workspace.write(
        "long.json",
        format!(r#"{{"format":1,"property":"imp/compile","case":{{"program":{program},"state":{{"x":1}}}}}}"#),
    );
    workspace.verify("replay long.json").exits(0);
    workspace
        .verify("replay long.json --mutant imp-immediate-16")
        .exits(1)
        .says("x should be 16602069666338596455301, but is 901");
}

#[test]
fn damaged_files_are_named_and_the_rest_still_run() {
    let workspace = Workspace::new();
    let damaged = [
        ("cut", SAVED[..60].to_owned(), "cut.json:2:"),
        ("empty", String::new(), "empty.json:1:1: the JSON ends too early"),
        ("later", r#"{"format": 2, "anything": []}"#.to_owned(), "later.json:1:12: this file is in format 2"),
        ("property", SAVED.replace("imp/compile", "imp/compiler"), "did you mean `imp/compile`?"),
        ("term", SAVED.replace(r#""N""#, r#""NUM""#), "expected an arithmetic expression, found `NUM`"),
        ("float", SAVED.replace("-40000", "1.5"), "`1.5` is not an integer"),
        ("keyless", SAVED.replace("program", "programme"), "this case has no `program`"),
    ];
    damaged.iter().for_each(|(name, text, _)| workspace.write(&format!("regressions/{name}.json"), text));
    workspace.write("regressions/sound.json", SAVED);
    let ran = damaged.iter().fold(workspace.verify("replay --json").exits(2), |ran, (.., cause)| ran.says(cause));
    assert_eq!(ran.json()["properties"][0]["agreed"], 1);
}

#[test]
fn replay_runs_no_command_from_a_file_and_passes_nothing_unjudged() {
    let workspace = Workspace::new();
    workspace.write(
        "case.json",
        SAVED.replacen('{', r#"{"found_with": ["--compiler", "touch ran"], "command": "touch ran", "#, 1),
    );
    workspace.verify("replay case.json").exits(0).says("tests the built-in implementation, and not your own");
    assert!(!workspace.path("ran").exists());
    workspace.verify("replay case.json --mutant sm-sub-operands").exits(3).says("skipped");
    workspace.verify("replay case.json --mutant imp-immediate-16 --int-bits 16").exits(3).says("inconclusive");
}

/// The fixtures were written by the release that introduced each format, and are never regenerated.
#[test]
fn format_1_still_opens() {
    let (workspace, fixtures) = (Workspace::new(), format!("'{ROOT}/tests/fixtures/format-1'"));
    let replayed = workspace.verify(&format!("replay {fixtures}/cases --json")).exits(0).json();
    assert_eq!(replayed["properties"].as_array().unwrap().len(), 8);

    let merged =
        workspace.verify(&format!("merge {fixtures}/shard-1 {fixtures}/shard-2 --out merged --json")).exits(1).json();
    let stored = common::json(&std::fs::read_to_string(format!("{ROOT}/tests/fixtures/format-1/report.json")).unwrap());
    assert_holds_all_of(&merged["properties"][0], &stored["properties"][0]);

    let checkpoint = std::fs::read_to_string(format!("{ROOT}/tests/fixtures/format-1/checkpoint.json")).unwrap();
    workspace.write("reports/checkpoint.json", &checkpoint);
    let resumed =
        workspace.verify("--resume --mutant imp-seq-reversed --json").exits(1).says("0.1.0 began this run").json();
    assert_holds_all_of(&resumed["properties"][0]["counterexamples"], &stored["properties"][0]["counterexamples"]);
}

#[test]
fn an_unfinished_run_of_0_1_1_keeps_what_it_had_and_goes_on() {
    let workspace = Workspace::new();
    let text = std::fs::read_to_string(format!("{ROOT}/tests/fixtures/format-1/unfinished.json")).unwrap();
    workspace.write("reports/checkpoint.json", &text);
    let (old, resumed) = (common::json(&text), workspace.verify("--resume --mutant imp-add-32 --json"));
    let new = &resumed.exits(1).says("0.1.1 began this run").json()["properties"][0];
    let (before, tally) = (&old["progress"][0], &old["progress"][0]["tally"]);
    assert!(before["next"].as_u64() < new["cases"].as_u64() && new["cases"] == old["settings"]["cases"]);
    assert!(
        new["agreed"].as_u64() > tally["agreed"].as_u64()
            && new["first_failure"] == tally["first_failure"].as_u64().unwrap() + 1
    );
    let reported = before["findings"].as_array().unwrap().iter().map(|finding| &finding["counterexample"]);
    for found in reported.filter(|found| found["file"].is_string()) {
        assert!(new["counterexamples"].as_array().unwrap().iter().any(|kept| kept["case"] == found["case"]), "{found}");
    }
}

#[test]
fn the_rule_counts_of_0_1_1_keep_their_rules() {
    let shard = format!("{ROOT}/tests/fixtures/format-1/small-step-shard.json");
    let merged = Workspace::new().verify(&format!("merge '{shard}' --out merged --json")).exits(0).json();
    assert_holds_all_of(&merged["properties"], &common::json(&std::fs::read_to_string(shard).unwrap())["properties"]);
}

/// A later release may add members, and change none.
#[track_caller]
fn assert_holds_all_of(new: &Value, old: &Value) {
    match old {
        Value::Object(members) => members.iter().for_each(|(name, old)| assert_holds_all_of(&new[name], old)),
        Value::Array(items) => {
            assert_eq!(new.as_array().map(Vec::len), Some(items.len()), "{new} is not {old}");
            items.iter().enumerate().for_each(|(index, old)| assert_holds_all_of(&new[index], old));
        }
        _ => assert_eq!(new, old),
    }
}
