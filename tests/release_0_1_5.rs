//! What 0.1.5 stored still opens. Its toolchain's files are tried in toolchains.rs, which has their compiler.
#![cfg(feature = "cli")]

mod common;

use common::Workspace;

const FIXTURES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/release-0.1.5");

#[test]
fn an_unfinished_run_goes_on_with_its_fault() {
    let workspace = Workspace::new();
    let text = std::fs::read_to_string(format!("{FIXTURES}/mutant-checkpoint.json")).unwrap();
    workspace.write("reports/checkpoint.json", &text);
    let old = common::json(&text);
    let new = workspace.verify("--resume --mutant imp-add-32 --time 60s --json").exits(1).json();
    assert_eq!(new["properties"][0]["cases"], old["settings"]["cases"]);
    assert_eq!(new["faults"].as_array().unwrap().len(), 1);
    let found = &old["progress"][0]["findings"][0]["counterexample"];
    assert_eq!(new["properties"][0]["counterexamples"][0]["case"], found["case"]);
}

#[test]
fn shards_merge_with_their_fault() {
    let merge = format!("merge '{FIXTURES}/shard-1' '{FIXTURES}/shard-2' --out merged --json");
    let merged = Workspace::new().verify(&merge).exits(1).json();
    assert_eq!(merged["properties"][0]["cases"], 300);
    assert_eq!(merged["faults"].as_array().unwrap().len(), 1);
}
