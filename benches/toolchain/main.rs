//! What testing a toolchain costs, and what Csmith finds in the same time. docs/measurements.md gives the current figures.
//!
//! `cargo bench --bench toolchain`, on Linux with `cc` and `tcc`. With `-- csmith SECONDS`, it needs Csmith too.

mod csmith;
mod run;

use run::verify;

const CC: &str = "like = 'c'\nfeatures = 'all'";
const TCC: &str = "like = 'c'\nfeatures = 'all'\nbuild = 'tcc -o program {file}'";
/// tcc has bugs with the other features and with `||`, and shrinking them is not what is measured.
const SOUND_IN_TCC: &str = "--features jumps,functions,scopes,arrays --without !!";
/// The first cases of a run are the smallest, so having fewer of them can only flatter one build for each.
const CASES_JOINED: u32 = 4096;
const CASES_ALONE: u32 = 256;

/// The cases that agree for each second of processor time, the compiler's included.
fn speed(description: &str, cases: u32) -> f64 {
    let run = verify(description, &format!("--seed 1 --cases {cases}"));
    run.agreed() / (run.own + run.commands)
}

fn costs() {
    for (name, description) in [("no features", "like = 'c'"), ("all features", CC)] {
        let joined = speed(description, CASES_JOINED);
        let alone = speed(&format!("{description}\nlimits.cases = 1"), CASES_ALONE);
        println!("cc -O1, {name}: {joined:.0} cases a second joined, {alone:.1} alone: {:.1} times", joined / alone);
    }
    for (features, cases) in [("--features none --without !!", 10_000), (SOUND_IN_TCC, 10_000), (SOUND_IN_TCC, 100_000)]
    {
        let run = verify(TCC, &format!("--seed 1 --cases {cases} {features}"));
        let (all, status) = (run.own + run.commands, &run.report["status"]);
        println!(
            "tcc, {features}, {cases} cases ({status}): {:.0} a second, {:.0}% of it verify's, {:.0} MB",
            run.agreed() / all,
            100.0 * run.own / all,
            run.peak_megabytes
        );
    }
}

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).filter(|word| word != "--bench").collect();
    match &arguments[..] {
        [mode, seconds] if mode == "csmith" => csmith::compare(seconds.parse().expect("a number of seconds")),
        _ => costs(),
    }
}
