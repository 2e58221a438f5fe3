//! Measures how many optimiser faults a check finds, and how far it shrinks them.
//!
//! A model wrote each fault without sight of the generator, and all but the `recalled` restate a public report. `scored`
//! is held out, so only its totals are shown unless `--each` is given. It is every second fault of each kind in a batch
//! of 64, in the order in which their reports were found, and was chosen before any was run. `working` has the rest of
//! that batch, at the end of each of its files, and 32 other faults.

mod convert;
mod fault;
mod options;
mod pattern;
mod recalled;
mod rule;
mod scored;
mod tree;
mod working;

use std::process::ExitCode;

use whilecheck::Check;

use crate::fault::Fault;
use crate::options::{Options, USAGE};

/// A counterexample is well shrunk if it has at most this many nodes more than the witness.
const SLACK: usize = 2;

fn main() -> ExitCode {
    match Options::parse(std::env::args().skip(1)).and_then(|options| run(&options)) {
        Ok(()) => ExitCode::SUCCESS,
        Err(why) => {
            eprintln!("{why}\nusage: {USAGE}");
            ExitCode::FAILURE
        }
    }
}

fn run(options: &Options) -> Result<(), String> {
    let mut sets = vec![("working", working::faults()), ("recalled", recalled::faults()), ("scored", scored::faults())];
    sets.retain_mut(|(set, faults)| {
        faults.retain(|fault| options.name.as_ref().is_none_or(|name| name == fault.name));
        options.set.as_ref().is_none_or(|chosen| chosen == set) && !faults.is_empty()
    });
    if sets.is_empty() {
        return Err("no fault has that name".to_owned());
    }
    for (set, faults) in &sets {
        let witnesses: Vec<_> = faults.iter().map(|fault| fault.compiler().confirm_witness()).collect();
        if options.witnesses {
            println!("{set}: confirmed {} witnesses", witnesses.len());
        } else {
            measure(set, faults, &witnesses, options);
        }
    }
    Ok(())
}

/// Prints a set's results beside the nodes of its `witnesses`. The totals count each fault once for each seed.
fn measure(set: &str, faults: &[Fault], witnesses: &[usize], options: &Options) {
    let each = options.each || set != "scored";
    if each {
        println!("{:<28} {:>7} {:>6} {:>8}", "fault", "seeds", "nodes", "witness");
    }
    let (mut found, mut shrunk) = (0, 0);
    for (fault, &witness) in faults.iter().zip(witnesses) {
        let search = |seed| fault.compiler().search(&Check::new().seed(seed).cases(options.cases).fail_fast());
        let sizes: Vec<_> = (1..=options.seeds).filter_map(search).collect();
        found += sizes.len();
        shrunk += sizes.iter().filter(|&&nodes| nodes <= witness + SLACK).count();
        if each {
            let seeds = format!("{}/{}", sizes.len(), options.seeds);
            let nodes = sizes.iter().min().map_or("-".to_owned(), usize::to_string);
            println!("{:<28} {seeds:>7} {nodes:>6} {witness:>8}", fault.name);
            if options.name.is_some() {
                println!("{}\n{}\n{}", fault.about, fault.report, fault.witness.program);
            }
        }
    }
    let runs = faults.len() as u64 * options.seeds;
    println!("{set}: found {found} of {runs}, and {shrunk} within {SLACK} nodes of the witness");
}
