//! How well `verify check` counts and places bugs. docs/measurements.md gives the method and the current figures.
//!
//! A model wrote the projects and their bugs without sight of the diagnosis. `scored` is held out, so only its totals are
//! shown. The benchmark needs GHC and OCaml.

mod bugs;
#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../../tests/courses/project.rs"]
mod project;

use std::cmp::Ordering;
use std::fmt::Write;
use std::ops::RangeInclusive;

use clap::Parser;
use rayon::prelude::*;
use serde::Deserialize;

use crate::bugs::{Bug, Original};
use crate::project::Workspace;

const CHECK: &str = "check project --seed 1 --cases 2000 --timeout 300ms --jobs 1 --json";

#[derive(Parser)]
struct Options {
    #[arg(value_parser = ["working", "scored"], default_values = ["working", "scored"])]
    sets: Vec<String>,
    /// How many times each project's bugs are dealt out to copies of it
    #[arg(long, default_value_t = 4)]
    deals: u64,
    /// Only the projects whose names start so
    #[arg(long, default_value = "")]
    only: String,
    /// Cargo passes this to every benchmark
    #[arg(long, hide = true)]
    bench: bool,
}

#[derive(Deserialize)]
struct Report {
    summary: String,
    place: Option<Place>,
    related: Vec<Related>,
}

#[derive(Deserialize)]
struct Related {
    place: Place,
}

#[derive(Deserialize)]
struct Place {
    file: String,
    line: u64,
}

/// One copy's bugs, and the faults that are reported of it.
struct Trial<'o> {
    original: &'o Original,
    bugs: Vec<&'o Bug>,
    reports: Vec<Report>,
}

impl<'o> Trial<'o> {
    fn run(original: &'o Original, bugs: Vec<&'o Bug>) -> Self {
        let workspace = Workspace::new();
        original.plant(&bugs, &workspace.path("project"));
        let run = workspace.verify(CHECK);
        let run = if bugs.is_empty() { run.exits(0) } else { run };
        let mut project = run.project();
        assert_ne!(project["status"], "unbuildable", "{}", original.name);
        Self { original, bugs, reports: serde_json::from_value(project["faults"].take()).unwrap() }
    }

    /// For each report that has a line, whether some bug is there.
    fn lines(&self) -> impl Iterator<Item = bool> {
        let places = self.reports.iter().filter_map(|report| report.place.as_ref());
        places.map(|place| self.has_a_bug_at(place))
    }

    fn has_a_bug_at(&self, place: &Place) -> bool {
        self.bugs.iter().any(|bug| bug.is_at(&place.file, place.line))
    }

    /// How many reports have a bug at one of their related places, and not at their own.
    fn right_by_related(&self) -> usize {
        let missed = self.reports.iter().filter(|it| !it.place.as_ref().is_some_and(|place| self.has_a_bug_at(place)));
        missed.filter(|report| report.related.iter().any(|it| self.has_a_bug_at(&it.place))).count()
    }

    /// Whether the count is right, and there is a report at the line of each bug that has one.
    fn is_perfect(&self) -> bool {
        let places = || self.reports.iter().filter_map(|report| report.place.as_ref());
        let is_placed = |bug: &&Bug| bug.lines.is_none() || places().any(|place| bug.is_at(&place.file, place.line));
        self.reports.len() == self.bugs.len() && self.bugs.iter().all(is_placed) && self.lines().all(|right| right)
    }

    fn listing(&self) -> String {
        let mut text = self.original.name.clone();
        for Bug { name, file, lines, .. } in &self.bugs {
            let lines = lines.map_or(String::new(), |[first, last]| format!(":{first}-{last}"));
            write!(text, "\n  bug    {file}{lines} {name}").unwrap();
        }
        for Report { summary, place, .. } in &self.reports {
            let place = place.as_ref().map_or("-".to_owned(), |Place { file, line }| format!("{file}:{line}"));
            write!(text, "\n  report {place} {summary}").unwrap();
        }
        text
    }
}

fn print_totals(set: &str, trials: &[Trial<'_>]) {
    let sum = |count: &dyn Fn(&Trial<'_>) -> usize| trials.iter().map(count).sum::<usize>();
    let counted = |order| sum(&|trial| usize::from(trial.reports.len().cmp(&trial.bugs.len()) == order));
    let [fewer, exact, more] = [Ordering::Less, Ordering::Equal, Ordering::Greater].map(counted);
    let [right, wrong] = [true, false].map(|wanted| sum(&|trial| trial.lines().filter(|it| *it == wanted).count()));
    let (bugs, reports) = (sum(&|trial| trial.bugs.len()), sum(&|trial| trial.reports.len()));
    println!("{set}: of {} copies, {exact} get as many reports as bugs, {fewer} fewer, {more} more", trials.len());
    println!("{set}: {bugs} bugs get {reports} reports, {right} at the right line and {wrong} at a wrong one");
    let related = sum(&|trial| trial.reports.iter().map(|report| report.related.len()).sum());
    let helped = sum(&|trial| trial.right_by_related());
    println!("{set}: {related} related places give {helped} more reports a right one");
}

fn measure(set: &str, only: &str, deals: RangeInclusive<u64>) {
    let originals: Vec<_> = Original::all(set).into_iter().filter(|it| it.name.starts_with(only)).collect();
    // The labels mean nothing unless the originals hold.
    originals.par_iter().for_each(|original| drop(Trial::run(original, Vec::new())));
    let hands = |original| deals.clone().flat_map(move |seed| Original::deal(original, seed));
    let copies = originals.iter().flat_map(|original| hands(original).map(move |bugs| (original, bugs)));
    let trials: Vec<_> = Vec::from_iter(copies).into_par_iter().map(|(it, bugs)| Trial::run(it, bugs)).collect();
    if set != "scored" {
        trials.iter().filter(|trial| !trial.is_perfect()).for_each(|trial| println!("{}", trial.listing()));
    }
    print_totals(set, &trials);
}

fn main() {
    let Options { sets, deals, only, .. } = Options::parse();
    sets.iter().for_each(|set| measure(set, &only, 1..=deals));
}
