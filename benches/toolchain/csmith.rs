//! Gives Csmith and `verify` the same processor time on tcc, and lists the failures of each.

use std::path::Path;
use std::process::Command;

use crate::TCC;
use crate::run::{times, verify};

const FLAGS: &str = "-w -I/usr/include/csmith program.c -o program -lm";

/// What a command prints, if it succeeds within a few seconds.
fn output(folder: &Path, seconds: &str, command: &str) -> Option<String> {
    let ended = Command::new("timeout").arg(seconds).args(command.split(' ')).current_dir(folder).output();
    let ended = ended.expect("timeout, which Linux has");
    ended.status.success().then(|| String::from_utf8_lossy(&ended.stdout).into_owned())
}

/// Csmith has no reference of its own, so gcc's time counts as its time.
fn csmith(seconds: f64) {
    let (folder, end) = (tempfile::tempdir().expect("a temporary folder"), times("self").2 + seconds);
    let (folder, mut judged, mut failed) = (folder.path(), 0, 0);
    for seed in (1..).take_while(|_| times("self").2 < end) {
        let program = output(folder, "60", &format!("csmith --seed {seed}")).expect("csmith, from Debian");
        std::fs::write(folder.join("program.c"), &program).expect("a program");
        output(folder, "60", &format!("gcc {FLAGS}")).expect("gcc, and Debian's libcsmith-dev");
        // Some of its programs never end.
        let Some(right) = output(folder, "0.5", "./program") else { continue };
        judged += 1;
        let symptom = match output(folder, "60", &format!("tcc {FLAGS}")).map(|_| output(folder, "5", "./program")) {
            Some(Some(printed)) if printed == right => continue,
            Some(Some(_)) => "a wrong checksum",
            Some(None) => "the program crashes or hangs",
            None => "tcc rejects it or crashes",
        };
        failed += 1;
        println!("  seed {seed}: {} lines: {symptom}", program.lines().count());
    }
    println!("Csmith: {failed} of {judged} programs fail");
}

pub fn compare(seconds: u32) {
    let run = verify(TCC, &format!("--seed 1 --jobs 1 --time {seconds}s"));
    let found = run.report["properties"][0]["counterexamples"].as_array().expect("a list");
    for counterexample in found {
        let source = counterexample["reproduction"][0][1].as_str().unwrap_or_default();
        println!("  {} lines: {}\n{source}\n", source.lines().count(), counterexample["summary"]);
    }
    let used = run.own + run.commands;
    println!("verify: {} faults, and {} cases agree, in {used:.0} s of processor time", found.len(), run.agreed());
    csmith(used);
}
