//! Runs `verify` on a description, and reads from Linux's /proc what that took.

use std::fs::{File, read_to_string};
use std::process::{Command, Stdio};
use std::time::Duration;

use serde_json::Value;

/// The unit of the times in /proc.
const TICKS_A_SECOND: f64 = 100.0;

pub struct Run {
    pub report: Value,
    /// The processor seconds of `verify` itself, and of the commands that it ran.
    pub own: f64,
    pub commands: f64,
    pub peak_megabytes: f64,
}

/// Whether a process has ended, its own processor seconds, and those of the children that it has waited for.
pub fn times(process: &str) -> (bool, f64, f64) {
    let stat = read_to_string(format!("/proc/{process}/stat")).expect("/proc, which Linux has");
    let fields = Vec::from_iter(stat.rsplit(')').next().unwrap_or_default().split_whitespace());
    let seconds = |at: usize| fields[at].parse::<f64>().expect("a number") / TICKS_A_SECOND;
    (fields[0] == "Z" && fields[17] == "1", seconds(11) + seconds(12), seconds(13) + seconds(14))
}

fn peak_megabytes(process: &str) -> Option<f64> {
    let status = read_to_string(format!("/proc/{process}/status")).ok()?;
    let kilobytes = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?.trim_end_matches("kB").trim();
    Some(kilobytes.parse::<f64>().ok()? / 1024.0)
}

pub fn verify(description: &str, arguments: &str) -> Run {
    let folder = tempfile::tempdir().expect("a temporary folder");
    std::fs::write(folder.path().join("c.toml"), description).expect("a description");
    let mut child = Command::new(env!("CARGO_BIN_EXE_verify"))
        .args(["--toolchain", "c.toml", "--json"])
        .args(arguments.split(' '))
        .current_dir(folder.path())
        .stdout(File::create(folder.path().join("stdout")).expect("a file"))
        .stderr(Stdio::null())
        .spawn()
        .expect("verify");
    let (process, mut peak) = (child.id().to_string(), 0.0);
    // Until it is waited for, a process that has ended keeps its times.
    while !times(&process).0 {
        peak = peak_megabytes(&process).unwrap_or(peak);
        std::thread::sleep(Duration::from_millis(50));
    }
    let (_, own, commands) = times(&process);
    child.wait().expect("its end");
    let output = read_to_string(folder.path().join("stdout")).expect("its output");
    // A counterexample may be nested deeply.
    let mut reader = serde_json::Deserializer::from_str(&output);
    reader.disable_recursion_limit();
    Run { report: serde::Deserialize::deserialize(&mut reader).expect("a report"), own, commands, peak_megabytes: peak }
}

impl Run {
    pub fn agreed(&self) -> f64 {
        self.report["properties"][0]["agreed"].as_f64().expect("a count")
    }
}
