//! How well `verify check` counts and places bugs. docs/measurements.md gives the method and the current figures.
//!
//! A model wrote the projects and their bugs without sight of the diagnosis. `scored` is held out, so only its totals are
//! shown. The benchmark needs GHC and OCaml.

mod bugs;
mod hard;
#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../../tests/courses/project.rs"]
mod project;
#[path = "../../tests/courses/scenario.rs"]
mod scenario;
mod score;

use std::fmt::Write;
use std::path::PathBuf;
use std::process::Command;

use clap::Parser;
use rayon::prelude::*;

use crate::bugs::{Bug, Original};
use crate::project::{Run, Workspace};
use crate::score::{Place, Report, Score};

const CHECK: &str = "check project --seed 1 --cases 2000 --timeout 300ms --jobs 1 --json";

#[derive(Parser)]
struct Options {
    #[arg(value_parser = ["working", "scored", "hard"], default_values = ["working", "scored", "hard"])]
    sets: Vec<String>,
    /// How many times each project's bugs are dealt out to copies of it
    #[arg(long, default_value_t = 4)]
    deals: u64,
    /// Only the projects whose names start so
    #[arg(long, default_value = "")]
    only: String,
    /// The full path of another build to measure
    #[arg(long, default_value = env!("CARGO_BIN_EXE_verify"))]
    verify: PathBuf,
    /// Cargo passes this to every benchmark
    #[arg(long, hide = true)]
    bench: bool,
}

impl Options {
    /// The faults that are reported of a copy of `original` with these `bugs`.
    fn check(&self, original: &Original, bugs: &[&Bug]) -> Vec<Report> {
        let workspace = Workspace::new();
        original.plant(bugs, &workspace.path("project"));
        let run =
            Run(Command::new(&self.verify).args(CHECK.split(' ')).current_dir(workspace.path("")).output().unwrap());
        let run = if bugs.is_empty() { run.exits(0) } else { run };
        let mut project = run.project();
        assert_ne!(project["status"], "unbuildable", "{}", original.name);
        serde_json::from_value(project["faults"].take()).unwrap()
    }

    fn measure(&self, set: &str) {
        let originals: Vec<_> = Original::all(set).into_iter().filter(|it| it.name.starts_with(&self.only)).collect();
        // The labels mean nothing unless the originals hold.
        originals.par_iter().for_each(|original| drop(self.check(original, &[])));
        let hands = |original| (1..=self.deals).flat_map(move |seed| Original::deal(original, seed));
        let copies = originals.iter().flat_map(|original| hands(original).map(move |bugs| (original, bugs)));
        let score = |(original, bugs): (&Original, Vec<&Bug>)| {
            let reports = self.check(original, &bugs);
            let score = Score::of(&bugs, &reports);
            if set != "scored" && score.right_throughout == 0 {
                println!("{}", listing(original, &bugs, &reports));
            }
            score
        };
        print_totals(set, Vec::from_iter(copies).into_par_iter().map(score).sum());
    }
}

fn listing(original: &Original, bugs: &[&Bug], reports: &[Report]) -> String {
    let mut text = original.name.clone();
    for Bug { name, file, lines, .. } in bugs {
        let lines = lines.map_or(String::new(), |[first, last]| format!(":{first}-{last}"));
        write!(text, "\n  bug    {file}{lines} {name}").unwrap();
    }
    for Report { summary, place, .. } in reports {
        let place = place.as_ref().map_or("-".to_owned(), |Place { file, line }| format!("{file}:{line}"));
        write!(text, "\n  report {place} {summary}").unwrap();
    }
    text
}

fn print_totals(set: &str, score: Score) {
    let Score { copies, right_throughout, bugs, reports, hidden, repeats, right_lines, wrong_lines, .. } = score;
    println!("{set}: {right_throughout} of {copies} copies are right throughout");
    println!("{set}: {bugs} bugs get {reports} reports; {hidden} bugs are hidden, and {repeats} reports are repeats");
    println!("{set}: {right_lines} reports are at the right line and {wrong_lines} at a wrong one");
    println!("{set}: {} more name the right line among their candidates", score.right_candidates);
}

fn main() {
    let options = Options::parse();
    options.sets.iter().for_each(|set| if set == "hard" { hard::measure() } else { options.measure(set) });
}
