//! Speed and memory. docs/measurements.md gives the method and the current figures.
//!
//! `cargo bench --bench speed -- [PEER]...`, where each peer is an executable that takes a number of cases and prints
//! a line of JSON with `peer`, `judged`, `mean_nodes`, `mean_steps` and `cpu_seconds`.

mod peer_programs;
#[path = "../../tests/common/subject.rs"]
mod subject;

use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use serde_json::Value;
use whilecheck::internal::run_distribution;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

const ROUNDS: usize = 5;

#[derive(Clone, Copy)]
struct Speed {
    cases_a_second: f64,
    nodes: f64,
    steps: f64,
}

impl Speed {
    fn work_a_second(self) -> f64 {
        self.cases_a_second * (self.nodes + self.steps)
    }
}

/// The median of several rounds. The `rival` runs just before and after each, since a machine's speed drifts.
fn measure(label: &str, rival: Option<&str>, mut round: impl FnMut() -> Speed) -> Speed {
    let rival_work = || rival.map(|rival| peer(rival).work_a_second());
    let (mut rounds, mut leads, mut before) = (Vec::new(), Vec::new(), rival_work());
    for _ in 0..ROUNDS {
        let (speed, after) = (round(), rival_work());
        leads.extend(before.zip(after).map(|(before, after)| speed.work_a_second() / before.midpoint(after)));
        rounds.push(speed);
        before = after;
    }
    rounds.sort_by(|a, b| a.cases_a_second.total_cmp(&b.cases_a_second));
    leads.sort_by(f64::total_cmp);
    let speed = rounds[ROUNDS / 2];
    let lead = leads.get(ROUNDS / 2).map_or(String::new(), |lead| format!("{lead:>7.1}x"));
    println!(
        "{label:<44}{:>10.0}{:>8.1}{:>8.1}{:>10.1}{lead}",
        speed.cases_a_second,
        speed.nodes,
        speed.steps,
        speed.work_a_second() / 1e6
    );
    speed
}

fn number(value: &Value) -> f64 {
    value.as_f64().expect("a number")
}

/// Runs `verify`, and gives its report, its wall time in seconds and its peak resident memory in MB (on Linux).
fn verify(arguments: &str) -> (Value, f64, f64) {
    let (folder, started) = (tempfile::tempdir().expect("a folder"), Instant::now());
    let mut command = Command::new(env!("CARGO_BIN_EXE_verify"));
    command
        .args(shlex::split(arguments).expect("words"))
        .args(["--seed", "1"])
        .current_dir(&folder)
        .stdout(Stdio::null())
        .stderr(Stdio::null());
    let (mut child, mut peak) = (command.spawn().expect("verify starts"), 0.0f64);
    while child.try_wait().expect("verify runs").is_none() {
        let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
        let kilobytes = status
            .lines()
            .find_map(|line| line.strip_prefix("VmHWM:")?.trim_end_matches("kB").trim().parse::<f64>().ok());
        peak = peak.max(kilobytes.unwrap_or(0.0) / 1000.0);
        std::thread::sleep(Duration::from_millis(5));
    }
    let seconds = started.elapsed().as_secs_f64();
    let report: Value =
        serde_json::from_slice(&std::fs::read(folder.path().join("reports/report.json")).expect("a report"))
            .expect("JSON");
    assert_eq!(report["status"], "held");
    (report, seconds, peak)
}

fn campaign(arguments: &str) -> Speed {
    let (report, seconds, _) = verify(arguments);
    let property = &report["properties"][0];
    Speed {
        cases_a_second: number(&property["agreed"]) / seconds,
        nodes: number(&property["mean_nodes"]),
        steps: number(&property["mean_steps"]),
    }
}

fn peer(executable: &str) -> Speed {
    let line: Value =
        serde_json::from_slice(&Command::new(executable).arg("100000").output().expect("the peer runs").stdout)
            .expect("JSON");
    Speed {
        cases_a_second: number(&line["judged"]) / number(&line["cpu_seconds"]),
        nodes: number(&line["mean_nodes"]),
        steps: number(&line["mean_steps"]),
    }
}

fn on_peer_programs(jobs: usize) -> Speed {
    let started = Instant::now();
    let (agreed, nodes, steps) =
        run_distribution::<peer_programs::PeerPrograms>(1_000_000, jobs).expect("the campaign runs");
    Speed { cases_a_second: agreed as f64 / started.elapsed().as_secs_f64(), nodes, steps }
}

fn main() {
    subject::serve_if_asked();
    println!("{:<44}{:>10}{:>8}{:>8}{:>10}{:>8}", "", "cases/s", "nodes", "steps", "M work/s", "lead");
    let peers = std::env::args().skip(1).filter(|argument| !argument.starts_with('-'));
    let faster = peers
        .map(|path| (measure(&path, None, || peer(&path)), path))
        .max_by(|a, b| a.0.cases_a_second.total_cmp(&b.0.cases_a_second));
    let faster = faster.as_ref().map(|(_, path)| path.as_str());
    for jobs in [1, 2] {
        measure(&format!("the peers' programs, {jobs} thread(s)"), faster, || on_peer_programs(jobs));
    }
    let runs =
        ["while", "imp", "sm", "sm-flow", "b"].map(|lang| format!("--property {lang}/compile --jobs 1 --cases 3e5"));
    let more = ["--jobs 2 --cases 3e5", "--jobs 1 --cases 3e4 --size 400"]
        .map(|flags| format!("--property imp/compile {flags}"));
    for arguments in runs.iter().chain(&more) {
        measure(&arguments.replace("--property ", "").replace("--", ""), faster, || campaign(arguments));
    }
    let quoted = |behaviour| shlex::try_quote(&subject::command(behaviour)).expect("a word").into_owned();
    let compiler = quoted("plain");
    measure("a subject over pipes, all cores", None, || {
        campaign(&format!("--property imp/compile --cases 1e4 --compiler {compiler}"))
    });
    let compiler = quoted("invents-names");
    for cases in ["1e5", "1e6"] {
        let (.., peak) = verify(&format!("--property imp/compile --size 2 --cases {cases} --compiler {compiler}"));
        println!("a compiler that invents names, --cases {cases}: peak memory {peak:.0} MB");
    }
    for cases in ["1e5", "1e6", "1e7"] {
        let (_, seconds, peak) = verify(&format!("--cases {cases}"));
        println!("every property, --cases {cases}: {seconds:.1} s, peak memory {peak:.0} MB");
    }
}
