//! How long a class takes, in units of one correct project, and how its memory grows.
//! docs/measurements.md gives the method and the current figures.
//!
//! `cargo bench --bench class` needs GHC and OCaml, and takes a few minutes.

#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../tests/courses/project.rs"]
mod project;

use std::process::Stdio;
use std::time::{Duration, Instant};

use project::Edit::{self, Replace};
use project::{Course, Workspace};

const CLASS: usize = 24;

const WRONG: [Edit; 12] = [
    Replace("Compiler.hs", "ccomp SKIP = []\n", ""),
    Replace("Compiler.hs", "acomp b ++ [ADD]", "take 1 (acomp b) ++ [ADD]"),
    Replace("Machine.hs", "y >= x", "y > x"),
    Replace("Compiler.hs", "else length right + offset", "else offset"),
    Replace("Interpreter.hs", "bval (Bc truth) _ = truth\n", ""),
    Replace("Compiler.hs", "(length thenCode + 1)", "5"),
    Replace("Machine.hs", "y + x : rest)", "[y + x])"),
    Replace("Compiler.hs", "length bodyCode + 1))]", "length bodyCode + 2))]"),
    Replace("Interpreter.hs", "then yes else no", "then yes else SKIP"),
    Replace("Compiler.hs", "(not wanted) offset", "wanted offset"),
    Replace("Machine.hs", "name x state, rest)", "name x state, x : rest)"),
    Replace("Compiler.hs", "ccomp first ++ ccomp second", "ccomp second ++ ccomp first"),
];

/// Each makes some function loop, or fill memory, on a case that should end.
const HANGING: [Edit; 4] = [
    Replace("Interpreter.hs", "eval loop (eval body state)", "eval loop state"),
    Replace("Interpreter.hs", "state < aval b", "state <= aval b"),
    Replace("Machine.hs", "(pc + 1 + offset, state, stack)", "(pc + offset, state, stack)"),
    Replace("Compiler.hs", "acomp (V name) = [LOAD name]", "acomp (V name) = LOAD name : acomp (V name)"),
];

/// Two projects are correct, four hang, and the rest have one to three other bugs, as do those four.
fn edits(student: usize) -> Vec<Edit> {
    let wrong = (0..1 + student % 3).map(|bug| WRONG[(student + 5 * bug) % WRONG.len()]);
    let hanging = HANGING.get(student / 6).filter(|_| student % 6 == 3).copied();
    wrong.chain(hanging).filter(|_| !student.is_multiple_of(12)).collect()
}

/// The processor time of all the children that have ended, where the system tells.
fn children_s_time() -> Option<f64> {
    let stat = std::fs::read_to_string("/proc/self/stat").ok()?;
    let ticks = stat.rsplit_once(')')?.1.split_whitespace().skip(13).take(2).map(|field| field.parse::<f64>().ok());
    Some(ticks.sum::<Option<f64>>()? / 100.0)
}

/// The seconds of the clock and of the processor that a check takes. It must find the correct projects correct.
fn timed(workspace: &Workspace, students: &[usize]) -> [f64; 2] {
    let paths: Vec<_> = students.iter().map(|student| format!("student-{student}")).collect();
    let (started, used) = (Instant::now(), children_s_time());
    let report = workspace.verify(&format!("check {} --assignment assignment.toml --json", paths.join(" "))).json();
    let times =
        [started.elapsed().as_secs_f64(), children_s_time().zip(used).map_or(f64::NAN, |(now, then)| now - then)];
    for (student, project) in students.iter().zip(report["projects"].as_array().expect("a list of projects")) {
        assert_eq!(project["status"], if edits(*student).is_empty() { "held" } else { "failed" }, "student {student}");
    }
    times
}

/// The most memory that `verify` itself holds, in MiB, while it marks this many small projects with a bug each.
fn peak_memory(projects: usize) -> Option<f64> {
    let workspace = Workspace::new();
    workspace.assignment("while", "cases = 50");
    let paths: Vec<_> = (0..projects).map(|student| format!("student-{student}")).collect();
    let bug = Replace("translation.ml", "[ Sub ]", "[ Add ]");
    paths.iter().for_each(|path| workspace.project(path, Course::While, &[bug]));
    let mut command = workspace.command(&format!("check {} --assignment assignment.toml", paths.join(" ")));
    let mut child = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().ok()?;
    let mut peak = None;
    while child.try_wait().ok()?.is_none() {
        let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
        let kib = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.split_whitespace().next()?.parse().ok());
        peak = kib.or(peak);
        std::thread::sleep(Duration::from_millis(5));
    }
    assert_eq!(workspace.read("reports/class.csv").matches(",checked,8,12,").count(), projects);
    peak.map(|kib: f64| kib / 1024.0)
}

fn main() {
    let (workspace, students) = (Workspace::new(), Vec::from_iter(0..CLASS));
    workspace.assignment("imp", "cases = 2000");
    students.iter().for_each(|student| workspace.project(&format!("student-{student}"), Course::Imp, &edits(*student)));
    let mut rounds = [(); 3].map(|()| timed(&workspace, &[0]));
    rounds.sort_by(|a, b| a[0].total_cmp(&b[0]));
    let show = |label: &str, [clock, processor]: [f64; 2]| {
        let [unit, processor_unit] = rounds[1];
        println!(
            "{label:<34}{clock:>7.1} s{:>6.1}x{processor:>10.1} s{:>6.1}x",
            clock / unit,
            processor / processor_unit
        );
    };
    println!("{:<34}{:>16}{:>19}", "", "clock", "processor");
    show("one correct project", rounds[1]);
    show("the class of 24", timed(&workspace, &students));
    for projects in [20, 200] {
        println!("{:<34}{:>7.1} MiB", format!("{projects} small projects"), peak_memory(projects).unwrap_or(f64::NAN));
    }
}
