//! How many of cinder's planted faults a default run finds, and what checking in one process gains.
//! docs/measurements.md gives the current figures.
//!
//! `cargo bench --bench blind`. With `-- CASES SEED`, a default run is taken to have that many cases. With
//! `-- reports [FAULT...]`, each fault gets a run of its own, to see how often it is reported and how small it gets.

mod cinder;

use std::process::{Command, ExitCode};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use cinder::{FAULTS, Fault};
use serde_json::Value;
use whilecheck::Check;

const DESCRIPTION: &str = include_str!("cinder.toml");
/// The lines of a program that has only its frame, with a variable that nothing uses.
const FRAME: usize = 4;
const CASES_FOR_REPORTS: u64 = 2000;

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).filter(|word| word != "--bench").collect();
    match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["--cinder", fault, file] => return as_a_command(fault, file),
        ["reports", ref names @ ..] => reports(names),
        [cases, seed] => reach(cases.parse().expect("a number of cases"), seed.parse().expect("a seed")),
        _ => {
            let cases = verify("none", "", &[])["properties"][0]["cases"].as_u64().expect("a count");
            println!("a default run has {cases} cases");
            reach(cases, 1);
            gain();
        }
    }
    ExitCode::SUCCESS
}

fn as_a_command(fault: &str, file: &str) -> ExitCode {
    let input = std::io::read_to_string(std::io::stdin()).expect("the input");
    match cinder::run(
        &std::fs::read_to_string(file).expect("the program"),
        &input,
        Some(fault).filter(|it| *it != "none"),
    ) {
        Ok(output) => (print!("{output}"), ExitCode::SUCCESS).1,
        Err(error) => (eprintln!("{error}"), ExitCode::FAILURE).1,
    }
}

/// The report of `verify` on cinder as a command.
fn verify(fault: &str, more_keys: &str, arguments: &[&str]) -> Value {
    let (folder, this) = (tempfile::tempdir().expect("a folder"), std::env::current_exe().expect("this executable"));
    let commands = format!("build = false\nrun = '''\"{}\" --cinder {fault} {{file}}'''\n", this.display());
    std::fs::write(folder.path().join("cinder.toml"), commands + DESCRIPTION + more_keys).expect("a description");
    let mut command = Command::new(env!("CARGO_BIN_EXE_verify"));
    command.args(["--toolchain", "cinder.toml", "--seed", "1", "--json"]).args(arguments).current_dir(folder.path());
    serde_json::from_slice(&command.output().expect("verify").stdout).expect("a report")
}

/// One campaign serves all the faults: each program is compiled with each that has not shown yet.
fn reach(cases: u64, seed: u64) {
    let (run, shown_at): (AtomicU64, Vec<AtomicU64>) = (0.into(), FAULTS.iter().map(|_| 0.into()).collect());
    let with_each_fault = |source: &str, input: &str| {
        let (right, number) = (cinder::run(source, input, None), run.fetch_add(1, Relaxed) + 1);
        for (fault, shown_at) in FAULTS.iter().zip(&shown_at).filter(|(_, at)| at.load(Relaxed) == 0) {
            shown_at.store(if cinder::run(source, input, Some(fault.name)) == right { 0 } else { number }, Relaxed);
        }
        right
    };
    Check::new()
        .cases(cases)
        .seed(seed)
        .jobs(1)
        .toolchain(DESCRIPTION, with_each_fault)
        .expect("the correct compiler holds");

    let all: Vec<(&Fault, u64)> = FAULTS.iter().zip(shown_at.into_iter().map(AtomicU64::into_inner)).collect();
    println!("{:<12}{:>7}{:>8}{:>14}  missed, or found late", "feature", "found", "faults", "median case");
    for faults in all.chunk_by(|a, b| a.0.feature == b.0.feature) {
        let mut found: Vec<u64> = faults.iter().map(|it| it.1).filter(|at| *at > 0).collect();
        found.sort_unstable();
        let name = |(fault, at): &(&Fault, u64)| {
            if *at == 0 { fault.name.to_owned() } else { format!("({} {at})", fault.name) }
        };
        let late: Vec<String> = faults.iter().filter(|(_, at)| *at == 0 || *at > cases / 8).map(name).collect();
        let (feature, median) = (faults[0].0.feature, found.get(found.len() / 2).unwrap_or(&0));
        println!("{feature:<12}{:>7}{:>8}{median:>14}  {}", found.len(), faults.len(), late.join(" "));
    }
}

fn reports(names: &[&str]) {
    let (mut counts, mut lengths) = (Vec::new(), Vec::new());
    for fault in FAULTS.iter().filter(|fault| names.is_empty() || names.contains(&fault.name)) {
        assert_ne!(cinder::run(fault.witness, "", Some(fault.name)), cinder::run(fault.witness, "", None));
        let check = Check::new().cases(CASES_FOR_REPORTS).time(Duration::from_secs(20)).seed(1).jobs(1);
        let Err(error) = check.toolchain(DESCRIPTION, |source, input| cinder::run(source, input, Some(fault.name)))
        else {
            continue;
        };
        let report = error.to_string();
        // A counterexample starts with its source, whose later lines have no label.
        let source = report.lines().skip_while(|line| !line.starts_with("  program.c")).skip(1);
        let length = (1 + source.take_while(|line| line.starts_with("   ")).count()).saturating_sub(FRAME);
        println!("{}: {}; {length} lines", fault.name, fault.what);
        let summaries = report.lines().take_while(|line| !line.is_empty() || !names.is_empty());
        summaries.skip(1).for_each(|line| println!("{line}"));
        counts.push(error.programs().len());
        lengths.push(length);
    }
    lengths.sort_unstable();
    let (found, once) = (counts.len(), counts.iter().filter(|count| **count == 1).count());
    println!("{found} faults get {} reports, and {once} get just one", counts.iter().sum::<usize>());
    println!("the median counterexample has {} lines beyond the frame", lengths.get(found / 2).unwrap_or(&0));
}

/// Cases a second on one core: in one process, by a command for each case, and by a command for many joined.
fn gain() {
    const CASES: u64 = 3000;
    let started = Instant::now();
    let check = Check::new().cases(CASES).seed(1).jobs(1);
    check.toolchain(DESCRIPTION, |source, input| cinder::run(source, input, None)).expect("it holds");
    println!("in one process: {:.0} cases a second", CASES as f64 / started.elapsed().as_secs_f64());
    for (how, keys) in [("a command for each case", "\n[limits]\ncases = 1"), ("a command for many", "")] {
        let seconds = verify("none", keys, &["--jobs", "1", "--cases", &CASES.to_string()])["seconds"].as_f64();
        println!("{how}: {:.0} cases a second", CASES as f64 / seconds.expect("a time"));
    }
}
